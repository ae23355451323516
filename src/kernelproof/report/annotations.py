"""What a code host is told of a claim, in any format."""

from pathlib import Path

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.output.escape import capitalised, harmless, plain, shortened
from kernelproof.output.findings import origin, remarks

LEVELS = {"refuted": "error", "malformed": "error", "unchecked": "note"}


def annotated(report: Report, everything: bool) -> list[Claim]:
    claims = report.claims if everything else report.faults
    return [claim for claim in claims if claim.outcome.verdict in LEVELS]


def message(claim: Claim) -> str:
    notes = (plain(shortened(capitalised(note))) for note in (*remarks(claim), *origin(claim)))
    correction = f"\nIt should read: {claim.correction}" if claim.correction else ""
    return harmless(" ".join(notes) + correction)


def from_here(path: Path) -> Path:
    """A code host knows a file by its path in the checkout."""
    inside = path.is_absolute() and path.is_relative_to(Path.cwd())
    return path.relative_to(Path.cwd()) if inside else path
