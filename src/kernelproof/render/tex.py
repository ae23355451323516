"""Run TeX on a stranger's text: no shell, no files outside a scratch folder, and not for long."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from kernelproof.errors import KernelproofError

TIME_LIMIT = 120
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
    environment = {
        **{
            key: value
            for key, value in os.environ.items()
            if key not in ("TEXINPUTS", "TEXMFOUTPUT")
        },
        # "p" is paranoid: no absolute path, no parent folder and no dot file.
        "openin_any": "p",
        "openout_any": "p",
        "shell_escape": "f",
        "max_print_line": "1000",
        "SOURCE_DATE_EPOCH": os.environ.get("SOURCE_DATE_EPOCH", "0"),
    }
    flags = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "-file-line-error"]
    output = folder / ".output"
    try:
        with output.open("wb") as sink:
            status = subprocess.run(
                ["pdflatex", *flags, "-no-parse-first-line", name],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=subprocess.STDOUT,
                timeout=time_limit,
                check=False,
            ).returncode
    except subprocess.TimeoutExpired:
        raise TexError(f"TeX took more than {time_limit:g} s on {name}, and was stopped") from None
    with output.open("rb") as file:
        file.seek(max(0, output.stat().st_size - 200_000))
        log = file.read().decode(errors="replace")
    if status:
        lines = [line for line in log.splitlines() if line.strip()]
        first = next((i for i, line in enumerate(lines) if re.match(r"!|\S+:\d+: ", line)), -5)
        quoted = "\n".join(
            f"    {line[:200]}" for line in lines[first:][:6] if "Fatal error" not in line
        )
        raise TexError(f"TeX failed on {name}:\n{quoted}")
    return log
