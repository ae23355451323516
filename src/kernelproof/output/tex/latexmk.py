"""latexmk says which step comes next, and we run it. It reads no rc file, and starts no program."""

import subprocess
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from kernelproof.output.tex import installation
from kernelproof.output.tex.scratch import Scratch

_SETUP = (
    '$pdflatex = $latex = "internal ask tex"; $bibtex = $biber = "internal ask bibliography"; '
    '$makeindex = "internal ask index"; $kpsewhich = "NONE"; @cus_dep_list = ();'
)


def follow(
    scratch: Scratch, root: str, job: str, makes_dvi: bool, steps: Mapping[str, Callable[[], None]]
) -> None:
    """Run the steps that latexmk asks for, if it is installed, until it is content or gives up."""
    if (program := installation.find("latexmk")) is None:
        return
    guard = {"PERL5LIB": str(Path(__file__).parent), "PERL5OPT": "-MLatexmkGuard"}
    flags = ("-norc", "-dvi" if makes_dvi else "-pdf", "-bibtex", "-silent", f"-jobname={job}")
    with subprocess.Popen(
        [program, *flags, "-e", _SETUP, root],
        cwd=scratch.folder,
        env=installation.environment() | guard,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
    ) as process:
        assert process.stdin and process.stdout
        clock = threading.Timer(scratch.seconds_left, process.kill)
        try:
            clock.start()
            for request in process.stdout:
                if step := steps.get(request.decode(errors="replace").strip()):
                    step()
                    with suppress(BrokenPipeError):
                        process.stdin.write(b"0\n")
        finally:
            clock.cancel()
            process.kill()
