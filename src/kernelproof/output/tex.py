"""Run TeX on a stranger's text: no shell, no files outside a scratch folder, and not for long."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from kernelproof.errors import KernelproofError

TIME_LIMIT = 120
MAX_FILE_BYTES = 500_000_000
_FLAGS = (
    *("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"),
    *("-file-line-error", "-no-parse-first-line"),
)
_SETTINGS = {
    # "p" is paranoid: no absolute path, no parent folder and no dot file.
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    "max_print_line": "1000",
    # Trace each file that is opened.
    "KPATHSEA_DEBUG": "4",
}
_NOT_OPENED = (b"0x0", b"(nil)")
_COLLECTIONS = "texlive-collection-latexrecommended texlive-collection-fontsrecommended texlive-pgf"
_INSTALLERS = {
    "debian": "apt-get install -y --no-install-recommends texlive-latex-base "
    "texlive-latex-recommended texlive-pictures texlive-fonts-recommended latexmk",
    "fedora": f"dnf install -y {_COLLECTIONS}",
    "suse": f"zypper install -y {_COLLECTIONS}",
    "arch": "pacman -S --needed --noconfirm texlive-latexrecommended texlive-fontsrecommended "
    "texlive-pictures",
    "alpine": "apk add texlive texmf-dist-latexrecommended texmf-dist-fontsrecommended "
    "texmf-dist-pictures",
}


class TexError(KernelproofError):
    """TeX stopped. The message quotes its own."""


def install_command() -> str:
    """The command that installs what we need of TeX on this system."""
    if platform.system() == "Darwin":
        return "brew install --cask mactex-no-gui"
    if platform.system() == "Windows":
        return "winget install MiKTeX.MiKTeX"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = {release.get("ID", ""), *release.get("ID_LIKE", "").split()}
    known = (command for name, command in _INSTALLERS.items() if name in family)
    return "sudo " * (os.geteuid() != 0) + next(known, _INSTALLERS["debian"])


def is_installed() -> bool:
    return shutil.which("pdflatex") is not None


def typeset(name: str, files: Mapping[str, bytes], time_limit: float = TIME_LIMIT) -> bytes:
    """The PDF of one of these files. TeX runs again while its references change."""
    with tempfile.TemporaryDirectory(prefix="kernelproof-") as scratch:
        folder = Path(scratch)
        for path, data in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(data)
        for _ in range(3):
            log = _run(name, folder, time_limit)
            if not re.search(r"Rerun to get|Rerun LaTeX", log):
                break
        pdf = (folder / name).with_suffix(".pdf")
        if not pdf.is_file():
            raise TexError(f"TeX made no pages of {name}")
        return pdf.read_bytes()


def _run(name: str, folder: Path, time_limit: float) -> str:
    environment = {k: v for k, v in os.environ.items() if k not in ("TEXINPUTS", "TEXMFOUTPUT")}
    environment |= _SETTINGS | {"SOURCE_DATE_EPOCH": os.environ.get("SOURCE_DATE_EPOCH", "0")}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as trace:
        with subprocess.Popen(
            ["pdflatex", *_FLAGS, name],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=trace,
        ) as process:
            _limit_files(process.pid)
            # A wait with a time limit polls, and would see the end up to 50 ms late.
            waiter = threading.Thread(target=process.wait, daemon=True)
            try:
                waiter.start()
                waiter.join(time_limit)
                if (status := process.returncode) is None:
                    raise TexError(
                        f"TeX took more than {time_limit:g} s on {name}, and was stopped"
                    )
            finally:
                process.kill()
        trace.seek(0)
        if strangers := _strangers(trace, folder):
            raise TexError(
                f"{name} made TeX read {strangers[0]!r}, which lies outside the paper's folder, "
                "so its output was thrown away"
            )
        output.seek(max(0, output.seek(0, os.SEEK_END) - 200_000))
        log = output.read().decode(errors="replace")
    if status:
        lines = [line for line in log.splitlines() if line.strip()]
        first = next((i for i, line in enumerate(lines) if re.match(r"!|\S+:\d+: ", line)), -5)
        quoted = (f"    {line[:200]}" for line in lines[first:][:6] if "Fatal error" not in line)
        raise TexError("\n".join([f"TeX failed on {name}:", *quoted]))
    return log


def _limit_files(pid: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (MAX_FILE_BYTES, MAX_FILE_BYTES))


def _strangers(trace: Iterable[bytes], folder: Path) -> list[str]:
    """The files that TeX read, other than its own and the paper's.

    Its paranoid mode lets $VARIABLE/path and \\pdfobj through. Its trace shows them all, and
    goes to standard error, where no paper can write.
    """
    opened = (re.match(rb"kdebug:fopen\((.*?)(?:, ([rwa])b?\) => (\S+))?$", line) for line in trace)
    read = {os.fsdecode(m[1]) for m in opened if m and m[2] != b"w" and m[3] not in _NOT_OPENED}
    paths = [Path(os.path.normpath(folder / name)) for name in sorted(read)]
    outside = (path for path in paths if not path.is_relative_to(folder))
    foreign = (path for path in outside if not any(p.startswith("texmf") for p in path.parts))
    return [str(path) for path in foreign if not any(map(path.is_relative_to, _trees()))]


@cache
def _trees() -> list[Path]:
    """TeX's own folders, for the installations that do not call them texmf."""
    line = ["kpsewhich", "-expand-path=$TEXMF"]
    try:
        listed = subprocess.run(line, capture_output=True, text=True, timeout=20).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return [Path(name) for name in listed.strip().split(os.pathsep) if name]
