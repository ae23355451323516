"""From FILE:LINE on the command line to the claims that it means."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from kernelproof.errors import InputError

if TYPE_CHECKING:
    from kernelproof.judge.claims import Claim
    from kernelproof.report.checking import Checked


def split_place(place: str) -> tuple[Path, int | None]:
    """Split FILE:LINE, as an editor or `check` prints it. The line may be missing.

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
    report, main, wanted = found.report, found.report.document.main, file.resolve()
    sources = [s for s in report.document.sources if (found.home / s.name).resolve() == wanted]
    if file.is_dir() or wanted == found.home.resolve():
        sources = [main]
    if not sources:
        names = ", ".join(str(found.home / s.name) for s in report.document.sources[:5])
        raise InputError(f"{file}: {main.name} does not include this file; it has {names}")
    own = [c for c in (report.faults if faults else report.claims) if c.block.source in sources]
    starting = [c for c in own if c.first_line == line]
    crossing = [c for c in own if c.first_line <= line <= c.last_line]
    around = [] if faults else [c for c in own if c.block.first_line <= line <= c.block.last_line]
    if claims := starting or crossing or around:
        return claims
    nearest = min((c.first_line for c in own), key=lambda first: abs(first - line), default=None)
    hint = f"; the nearest is at line {nearest}" if nearest else ""
    raise InputError(f"{file}:{line}: there is no {'fault' if faults else 'claim'} here{hint}")
