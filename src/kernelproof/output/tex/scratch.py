"""The folder in which a document is set, and the one way to run a program there."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from kernelproof.errors import KernelproofError
from kernelproof.output.tex import audit, installation
from kernelproof.process import confinement

TIME_LIMIT = 120
MAX_FILE_BYTES = 500_000_000
# The folder that is searched after all others.
LAST_RESORT = "../stand-ins"
_OUR_FILES = Path(__file__).parent
_MAX_OUTPUT = 2_000_000
_SETTINGS = {
    # "p" is paranoid: no absolute path, no parent folder and no dot file.
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    "max_print_line": "1000",
    "KPATHSEA_DEBUG": audit.TRACING,
    # These are looked for in the current folder first, and a driver's settings name commands.
    "TEXFORMATS": "$TEXMF/web2c{/$engine,}",
    "TEXCONFIG": "$TEXMF/dvips//",
    "DVIPDFMXINPUTS": "$TEXMF/dvipdfmx//",
    "XDVIPDFMXINPUTS": "$TEXMF/dvipdfmx//",
}
_SEARCH_PATHS = (
    *("TEXINPUTS", "TEXPICTS", "BIBINPUTS", "BSTINPUTS", "LUAINPUTS", "INDEXSTYLE"),
    *("TTFONTS", "OPENTYPEFONTS"),
)
# A paper can make these run its own Lua or Perl, so they run confined or not at all.
_RUN_CODE = ("lualatex", "biber")
# These open files through kpathsea alone, so the audit sees all that they do.
_PLAIN = ("pdflatex", "latex", "bibtex", "makeindex")


class TexError(KernelproofError):
    """TeX stopped. The message quotes its own."""


class BreachError(TexError):
    """A document took too long, or read what it may not. Another try would do the same."""


def why_not(program: str) -> str | None:
    """Say why a program cannot be used here, if it cannot."""
    if installation.find(program) is None:
        return f"{'Ghostscript' if program == 'gs' else program} is not installed"
    if program in _RUN_CODE and not confinement.is_available():
        return f"{program} can run a paper's own code, and only Linux's Landlock can confine that"
    return None


@dataclass
class Scratch:
    """`top` holds the document's `folder`, and what the programs write for themselves."""

    top: Path
    name: str
    time_limit: float
    search_folders: Sequence[str] = ()
    # Whether kpathsea's trace was seen. MiKTeX gives none.
    is_audited: bool = False
    started: float = field(default_factory=time.monotonic)

    @property
    def folder(self) -> Path:
        return self.top / "paper"

    @property
    def seconds_left(self) -> float:
        return max(0, self.started + self.time_limit - time.monotonic())

    def write(self, files: Mapping[str, bytes]) -> None:
        for name, data in files.items():
            # TeX will name a file that this disk cannot hold, if it needs it.
            with suppress(NotADirectoryError, IsADirectoryError, FileExistsError):
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self.folder / name).write_bytes(data)

    def read(self, name: str) -> bytes:
        path = self.folder / name
        return path.read_bytes() if path.is_file() else b""

    def too_slow(self) -> BreachError:
        return BreachError(
            f"TeX took more than {self.time_limit:g} s on {self.name}, and was stopped"
        )

    def run(self, program: str, *arguments: str) -> tuple[int, str]:
        """Return a program's status and its output."""
        if reason := why_not(program):
            raise TexError(reason)
        is_confined = program not in _PLAIN and confinement.is_available()
        path, environment = (
            installation.find(program) or program,
            self._environment(program, is_confined),
        )
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as trace:

            def start() -> subprocess.Popen[bytes]:
                return subprocess.Popen(
                    [path, *arguments],
                    cwd=self.folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=trace,
                )

            if is_confined:
                readable = [*installation.needed_to_run(program), _OUR_FILES]
                process = confinement.confined(start, readable, [self.top, Path(os.devnull)])
            else:
                process = start()
            with process:
                status = self._wait(process)
            said = self._audit(trace)
            output.seek(max(0, output.seek(0, os.SEEK_END) - _MAX_OUTPUT))
            return status, (output.read() + said).decode(errors="replace")

    def _audit(self, errors: IO[bytes]) -> bytes:
        """Refuse a run that read what it may not. Return what it said besides its trace."""
        errors.seek(0)
        allowed = [self.top, _OUR_FILES, *installation.trees()]
        if strangers := audit.strangers(errors, self.folder, allowed):
            raise BreachError(
                f"{self.name} made TeX read {strangers[0]!r}, which lies outside the paper's "
                "folder, so its output was thrown away"
            )
        errors.seek(0)
        said = [line for line in errors if not line.startswith(b"kdebug:")]
        self.is_audited |= errors.tell() > sum(map(len, said))
        return b"".join(said[-200:])

    def _wait(self, process: subprocess.Popen[bytes]) -> int:
        _limit(process.pid, self.time_limit)
        # A wait with a time limit polls, and would see the end up to 50 ms late.
        waiter = threading.Thread(target=process.wait, daemon=True)
        try:
            waiter.start()
            waiter.join(self.seconds_left)
            if process.returncode is None:
                raise self.too_slow()
            return process.returncode
        finally:
            process.kill()

    def _environment(self, program: str, is_confined: bool) -> dict[str, str]:
        settings = installation.environment() | _SETTINGS
        settings |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self.top / "tmp"))
        # The empty name stands for TeX's own trees.
        path = os.pathsep.join([".", *(f"./{folder}" for folder in self.search_folders), ""])
        settings |= dict.fromkeys(_SEARCH_PATHS, path)
        settings["TEXINPUTS"] += os.pathsep + LAST_RESORT
        if is_confined:
            # The user's caches hold code that their own runs will load, so they are only read.
            settings["TEXMFAUXTREES"] = installation.variable("TEXMFVAR") + ","
            caches = ("TEXMFVAR", "TEXMFCACHE", "VARTEXFONTS", "XDG_CACHE_HOME")
            settings |= dict.fromkeys(caches, str(self.top / "cache"))
        if program in ("lualatex", "makeindex"):
            # These open TeX's own fonts and styles by their whole paths.
            settings["openin_any"] = "a"
        if program == "lualatex":
            self._copy_font_names()
        return settings

    def _copy_font_names(self) -> None:
        """To list the fonts of a full TeX Live anew takes LuaLaTeX about a minute."""
        names = Path("luatex-cache/generic/names")
        with suppress(OSError):
            shutil.copytree(installation.variable("TEXMFVAR") / names, self.top / "cache" / names)


@contextmanager
def scratch_folder(
    name: str, time_limit: float = TIME_LIMIT, search_folders: Sequence[str] = ()
) -> Iterator[Scratch]:
    with tempfile.TemporaryDirectory(prefix="kernelproof-") as top:
        for part in ("paper", "tmp", "cache"):
            Path(top, part).mkdir()
        yield Scratch(Path(top).resolve(), name, time_limit, search_folders)


def _limit(pid: int, seconds: float) -> None:
    """These hold for the programs that it starts too, even if they outlive it."""
    if sys.platform == "linux":
        import resource

        most = {resource.RLIMIT_FSIZE: MAX_FILE_BYTES, resource.RLIMIT_CPU: int(seconds) + 2}
        for kind, limit in most.items():
            with suppress(OSError, ValueError):
                resource.prlimit(pid, kind, (limit, limit))
