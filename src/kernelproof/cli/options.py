"""What the commands that take a paper have in common."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kernelproof.cli.console import complain, progress
from kernelproof.errors import InputError, KernelproofError
from kernelproof.process.limits import supervise

if TYPE_CHECKING:
    from kernelproof.api.loading import Checked, Opened
    from kernelproof.judge.claims import Claim

# An unreadable file is reported where it is read, so that it stops no other paper.
PATH = click.Path(path_type=Path, readable=False)
paper_argument = click.argument("paper", type=PATH)
spec_option = click.option(
    "--spec",
    type=PATH,
    metavar="FILE",
    help="What the names mean. [default: kernelproof.toml beside the paper]",
)
accepted_option = click.option(
    "--accepted",
    type=PATH,
    metavar="FILE",
    help="The known findings. [default: NAME.accepted.toml beside NAME.tex]",
)
templates_option = click.option(
    "--templates",
    type=click.Path(path_type=Path, exists=True, file_okay=False),
    multiple=True,
    metavar="DIR",
    help="A folder of templates that replace the shipped ones.",
)
root_option = click.option(
    "--paper", "root", type=PATH, metavar="FILE", help="The main file, if FILE is included by one."
)


def format_option(*choices: str) -> Callable[[Any], Any]:
    kinds = click.Choice(["text", *choices])
    return click.option("--format", "form", type=kinds, default="text", show_default=True)


def failure(error: Exception) -> str:
    """What to tell the user in place of a traceback."""
    if isinstance(error, KernelproofError):
        return str(error)
    if os.environ.get("KERNELPROOF_DEBUG"):
        raise error
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, OSError):
        return f"{error.filename or 'the output'}: {error.strerror}"
    return f"this is a bug in kernelproof: {error!r}; KERNELPROOF_DEBUG=1 shows where"


def opened(paper: Path, spec: Path | None) -> Opened:
    from kernelproof.api.loading import open_paper

    supervise()
    return open_paper(paper, spec)


def checked(paper: Opened) -> Checked:
    with progress("formulas") as bar:
        found = paper.check(bar)
    for warning in found.report.document.warnings:
        complain(warning, "warning")
    return found


def split_place(place: str) -> tuple[Path, int | None]:
    """
    >>> split_place("a:b.tex:314")[1], split_place("a.tex")[1]
    (314, None)
    """
    match = re.fullmatch(r"(.+?):([0-9]{1,9})(?::[0-9]+)?:?", place, re.DOTALL)
    return (Path(match[1]), int(match[2])) if match else (Path(place), None)


def paper_of(file: Path) -> Path:
    """A file is its own paper, unless it is named through an archive, as in a.zip/main.tex."""
    return next((parent for parent in file.parents if parent.is_file()), file)


def claims_at(found: Checked, file: Path, line: int, faults: bool = False) -> list[Claim]:
    """The claims that start on a line, or else run through it, or else share its display."""
    report, wanted = found.report, file.resolve()
    sources = [s for s in report.document.sources if (found.home / s.name).resolve() == wanted]
    if file.is_dir() or wanted == found.home.resolve():
        sources = [report.document.main]
    if not sources:
        names = ", ".join(str(found.home / s.name) for s in report.document.sources[:5])
        raise InputError(
            f"{file}: {report.document.main.name} does not include this file; it has {names}"
        )
    own = [c for c in (report.faults if faults else report.claims) if c.block.source in sources]
    if claims := (
        [c for c in own if c.first_line == line]
        or [c for c in own if c.first_line <= line <= c.last_line]
        or [c for c in own if c.block.first_line <= line <= c.block.last_line and not faults]
    ):
        return claims
    nearest = min((c.first_line for c in own), key=lambda first: abs(first - line), default=None)
    hint = f"; the nearest is at line {nearest}" if nearest else ""
    raise InputError(f"{file}:{line}: there is no {'fault' if faults else 'claim'} here{hint}")
