"""The TeX that this machine has: its programs, its folders, and how to install it."""

import os
import platform
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

# Settings of the user's own TeX, and what a program needs to start. A paper sees no others.
_PASSED_ON = (
    *("TEXMF", "MIKTEX", "FONTCONFIG", "OSFONTDIR", "VARTEXFONTS", "LC_", "LANG", "HOME"),
    *("LD_LIBRARY_PATH", "SOURCE_DATE_EPOCH", "SYSTEMROOT", "WINDIR", "COMSPEC", "PATHEXT"),
    *("USERPROFILE", "APPDATA", "LOCALAPPDATA", "PROGRAMDATA"),
)
_FONTS = (
    *("/usr/share/fonts", "/usr/local/share/fonts", "~/.fonts", "~/.local/share/fonts"),
    *("/Library/Fonts", "/System/Library/Fonts", "~/Library/Fonts", "C:/Windows/Fonts"),
)
_SYSTEM = (
    *(f"{top}/{part}" for top in ("", "/usr", "/usr/local") for part in ("bin", "lib", "lib64")),
    *("/usr/libexec", "/usr/share", "/usr/local/share", "/nix/store", "/gnu/store"),
    *("/etc/ld.so.cache", "/etc/fonts", "/etc/perl", "/etc/ghostscript", "/etc/papersize"),
    *("/etc/localtime", "/var/cache/fontconfig", "/var/lib/ghostscript", "/dev/urandom"),
)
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


def environment() -> dict[str, str]:
    """The part of our environment that TeX gets. It looks for no program among a paper's files."""
    kept = {k: v for k, v in os.environ.items() if k.startswith(_PASSED_ON) and k != "TEXMFOUTPUT"}
    folders = filter(os.path.isabs, os.get_exec_path())
    return {"SOURCE_DATE_EPOCH": "0", **kept, "PATH": os.pathsep.join(folders)}


def find(program: str) -> str | None:
    path = environment()["PATH"]
    names = ("gs", "gswin64c", "mgs") if program == "gs" else (program,)
    return next(filter(None, (shutil.which(name, path=path) for name in names)), None)


def is_installed() -> bool:
    return find("pdflatex") is not None


def _kpsewhich(*arguments: str) -> list[str]:
    return list(_answer(find("kpsewhich"), arguments, tuple(environment().items())))


@cache
def _answer(
    program: str | None, arguments: tuple[str, ...], settings: tuple[tuple[str, str], ...]
) -> list[str]:
    if program is None:
        return []
    try:
        done = subprocess.run(
            [program, *arguments],
            cwd=tempfile.gettempdir(),
            env=dict(settings),
            capture_output=True,
            timeout=20,
        )
    except (OSError, subprocess.TimeoutExpired):
        return []
    return os.fsdecode(done.stdout).replace("!!", "").replace(os.pathsep, "\n").splitlines()


def trees() -> list[Path]:
    """The trees and configuration files that kpsewhich names, and the system's fonts."""
    variables = os.pathsep.join(["$TEXMF", "$VARTEXFONTS", "$OSFONTDIR"])
    named = _kpsewhich(f"-expand-braces={variables}", "-all", "texmf.cnf")
    paths = (Path(os.path.expanduser(name)) for name in (*named, *_FONTS))  # noqa: PTH111
    # A variable that is not set can leave a bare slash.
    return [path for path in paths if path.is_absolute() and len(path.parts) > 1]


def variable(name: str) -> str:
    return os.pathsep.join(_kpsewhich(f"-var-value={name}"))


def needed_to_run(program: str) -> list[Path]:
    """The trees, and the folders of programs and libraries. None holds a user's documents."""
    homes = {Path(path).resolve().parent for path in filter(None, map(find, (program, "gs")))}
    prefixes = {home.parent for home in homes} - {Path.home(), Path.home() / ".local"}
    parts = (prefix / part for prefix in prefixes for part in ("lib", "share", "etc/fonts"))
    return [*trees(), *map(Path, _SYSTEM), *homes, *parts]
