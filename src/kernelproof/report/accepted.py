"""Known findings that an author has accepted, each with a reason. See docs/authors.md."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.source import Source, decode, read_bytes
from kernelproof.meaning.toml_tables import Table
from kernelproof.repair.draft import one_line
from kernelproof.report.rounds import paired, wording

FORMAT = 1
_KEYS = ("id", "printed", "reason")
HEADER = f"# Known findings. `kernelproof check` fails on new ones alone.\nformat = {FORMAT}\n"


@dataclass(frozen=True, eq=False)
class Entry:
    table: Table
    id: str
    printed: str
    reason: str


@dataclass(frozen=True)
class Acceptance:
    """The reason for each accepted fault, and a message for each entry that fits none."""

    reasons: dict[Claim, str] = field(default_factory=dict)
    stale: list[str] = field(default_factory=list)


def accepted_beside(paper: Path) -> Path:
    """Name the file of accepted findings beside a paper's main file, or its archive."""
    return paper.with_suffix(".accepted.toml")


def parse_entries(source: Source) -> list[Entry]:
    top = Table.parse(source)
    if (version := top.require("format", int)) != FORMAT:
        raise top.error("format", f"this release reads format {FORMAT}, not {version}")
    top.allow("format", "accepted")
    entries = []
    for table in top.listed_tables("accepted"):
        table.allow(*_KEYS)
        entries.append(Entry(table, *(table.require(key, str) for key in _KEYS)))
        if not entries[-1].reason.strip():
            raise table.error("reason", "is empty; say why the finding may stay")
    return entries


def load_entries(paper: Path, file: Path | None = None) -> list[Entry]:
    """Read the entries of the given file, or else of the one beside the paper, if any."""
    path = file or accepted_beside(paper)
    return parse_entries(decode(str(path), read_bytes(path))) if file or path.is_file() else []


def accept(report: Report, entries: list[Entry]) -> Acceptance:
    """An entry covers one fault, and only while its formula stays as it was accepted."""
    pairs = paired(
        entries,
        report.faults,
        (lambda e: (e.id, wording(e.printed)), lambda c: (c.id, wording(c.text))),
        (lambda e: wording(e.printed), lambda c: wording(c.text)),
    )
    stale = (e.table.error(None, f"{e.id} is no longer found") for e in entries if e not in pairs)
    return Acceptance({claim: e.reason for e, claim in pairs.items()}, list(map(str, stale)))


def entries_text(faults: Iterable[Claim], reason: str) -> str:
    """Write entries to be added at the end of the file, so that its comments stay."""
    import tomli_w

    tables = ({"id": c.id, "printed": one_line(c.text), "reason": reason} for c in faults)
    return "".join(f"\n[[accepted]]\n{tomli_w.dumps(table)}" for table in tables)
