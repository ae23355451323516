"""The verdicts for a terminal: findings as file:line, with the wrong token underlined."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from kernelproof.judge.claims import Claim, TermTable
from kernelproof.judge.outcomes import Verdict
from kernelproof.judge.report import Report
from kernelproof.output.escape import capitalised, harmless, plain, shortened
from kernelproof.output.findings import (
    Overview,
    Share,
    aftermath,
    counted,
    line_list,
    origin,
    remarks,
    subject,
)
from kernelproof.repair.draft import one_line
from kernelproof.report.name_flags import ON_MEANING, flag_for
from kernelproof.report.underlining import changed

# ANSI codes.
RED, GREEN, YELLOW, BOLD = "1;31", "1;32", "1;33", "1"
COLOURS: dict[Verdict, str] = {
    "proved": GREEN,
    "checked": "1;36",
    "definition": "1;34",
    "refuted": RED,
    "malformed": "1;35",
    "unchecked": YELLOW,
}
# More checked or unchecked claims than this are summed up.
MAX_LISTED = 12
MAX_NAMES = 8
_INDENT = " " * 13


@dataclass(frozen=True)
class Terminal:
    """How findings are shown. Files are named from `folder`, so that an editor can open them."""

    folder: Path = Path()
    colour: bool = False
    width: int = 100

    def paint(self, text: str, code: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self.colour else text

    def verdict(self, verdict: Verdict) -> str:
        return self.paint(verdict, COLOURS[verdict])

    def place(self, claim: Claim) -> str:
        file = harmless(str(self.folder / claim.block.source.name)).replace("\n", "?")
        return f"{file}:{claim.first_line}"

    def wrap(self, text: str, first: str = "    ", rest: str = "    ") -> list[str]:
        return textwrap.wrap(
            harmless(text),
            self.width,
            initial_indent=first,
            subsequent_indent=rest,
            break_on_hyphens=False,
        )

    def sentences(self, notes: Iterable[str]) -> list[str]:
        return self.wrap(" ".join(plain(shortened(capitalised(note))) for note in notes))

    def formula(self, label: str, text: str, marks: Sequence[bool] = ()) -> Iterator[str]:
        """Long formulas break before a sign, and never inside a command."""
        room, start = self.width - len(_INDENT), 0
        while start < len(text):
            stop = start + room
            if stop < len(text):
                for pattern in (r"[-+= ]", r"[\\{(]"):
                    breaks = re.finditer(pattern, text[start + room // 2 : stop + 1])
                    if found := [match.start() for match in breaks]:
                        stop = start + room // 2 + found[-1]
                        break
            yield (_INDENT if start else f"    {label:9}") + harmless(text[start:stop]).rstrip()
            if any(under := marks[start:stop]):
                yield _INDENT + self.paint("".join(" ^"[mark] for mark in under).rstrip(), RED)
            start = stop

    def heading(self, claim: Claim) -> str:
        verdict = self.verdict(claim.outcome.verdict)
        return f"{self.paint(self.place(claim), BOLD)}: {verdict}: {harmless(subject(claim))}"

    def contrast(self, claim: Claim) -> Iterator[str]:
        if claim.block.kind != "figure":
            printed, derived = one_line(claim.text), one_line(claim.correction or "")
            yield from self.formula("printed", printed, changed(printed, derived or printed))
            yield from self.formula("derived", derived)

    def finding(self, claim: Claim, notes: Sequence[str] = ()) -> Iterator[str]:
        yield self.heading(claim)
        yield from self.contrast(claim)
        yield from self.sentences([*remarks(claim), *origin(claim), *notes])

    def terms(self, table: TermTable | None) -> Iterator[str]:
        """The first terms of both sides, one above the other, with the wrong ones underlined."""
        if table is None:
            return
        rows = [[harmless(plain(cell)) for cell in row] for row in table.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        marks = [
            "^" * size * differs for size, differs in zip(widths[1:], table.differs, strict=True)
        ]
        for label, *cells in [*rows, ["", *marks]]:
            aligned = "  ".join(map(str.rjust, cells, widths[1:])).rstrip()
            shown = aligned if label else self.paint(aligned, RED)
            yield f"    {label:{max(widths[0], 7)}}  {shown}"

    def brief(self, claim: Claim, word: str = "", note: str = "") -> str:
        text = " ".join((note or plain(shortened("; ".join(remarks(claim))))).split())
        word = word or self.verdict(claim.outcome.verdict)
        return f"{self.place(claim)}: {word}: {harmless(text)}"


def headline(report: Report, terminal: Terminal) -> Iterator[str]:
    overview = Overview(report)
    statuses = {theorem.status for theorem in overview.theorems}
    tone = RED if "fails" in statuses else GREEN if statuses == {"stands"} else YELLOW
    yield from (terminal.paint(line, tone) for line in terminal.wrap(overview.on_theorems, "", ""))
    yield from terminal.wrap(overview.on_faults, "", "")


def summary(report: Report, terminal: Terminal) -> Iterator[str]:
    counts = (f"{n} {terminal.verdict(v) if n else v}" for v, n in report.counts.items())
    yield f"{counted(len(report.claims), 'claim')}: {', '.join(counts)}"
    for kind, label in (("display", "displays"), ("inline", "the text"), ("figure", "figures")):
        for source in report.document.sources:
            faults = [c for c in report.faults if c.block.kind == kind and c.block.source is source]
            if faults:
                where = f" of {source.name}" * (source is not report.document.main)
                lines = ", ".join(dict.fromkeys(str(claim.first_line) for claim in faults))
                blocks = len({claim.block for claim in faults})
                text = f"Faults in {label}{where} ({blocks}), by line: {lines}"
                yield from terminal.wrap(text, "")


def _unchecked(claims: list[Claim], terminal: Terminal) -> Iterator[str]:
    """The commonest obstacles, each with one claim that meets it."""
    kinds: dict[str, list[Claim]] = {}
    for claim in claims:
        kinds.setdefault(claim.outcome.obstacle, []).append(claim)
    verdict = terminal.verdict("unchecked")
    yield f"{len(claims)} claims are {verdict}; --all lists them. The commonest reasons:"
    for found in sorted(kinds.values(), key=len, reverse=True)[:5]:
        text = f"as at {terminal.place(found[0])}: {plain(found[0].outcome.reason)}"
        yield from terminal.wrap(text, f"  {len(found):4} ", " " * 7)


def _missing(report: Report, terminal: Terminal, everything: bool) -> Iterator[str]:
    """The names with no meaning, each with the flag that would supply it."""
    shown = report.missing if everything else report.missing[:MAX_NAMES]
    flags = [flag_for(missing) for missing in shown]
    yield "Names with no meaning, by the claims that wait for them:"
    for missing, flag in zip(shown, flags, strict=True):
        text = f"{missing.name} at {terminal.place(missing.claims[0])}: "
        text += flag.text if flag else "needs a line in a spec"
        if flag and flag.guesses:
            text += f" (perhaps {' or '.join(flag.guesses)})"
        # Not wrapped, so that the flag can be copied.
        yield f"  {len(missing.claims):4} {harmless(text)}"
    if more := len(report.missing) - len(shown):
        yield f"       and {more} more; --all lists them."
    if any(flags):
        yield ON_MEANING


def _shares(report: Report, terminal: Terminal) -> Iterator[str]:
    runs = groupby(report.claims, lambda claim: claim.block.section)
    shares = [(section.number, Share.of(own)) for section, own in runs if section]
    parts = [f"{s.decided}/{s.total} in §{number}" for number, s in shares if number and s.total]
    if parts[1:]:
        yield from terminal.wrap(f"Decided, by section: {', '.join(parts)}", "")


def _others(report: Report, terminal: Terminal, everything: bool) -> Iterator[str]:
    """The claims that are neither faults nor queries. Many of one verdict are summed up."""
    claims = [c for c in report.claims if not (c.outcome.is_fault or c.outcome.is_query)]
    checked = [claim for claim in claims if claim.outcome.verdict == "checked"]
    unchecked = [claim for claim in claims if claim.outcome.verdict == "unchecked"]
    few = {claim for group in (checked, unchecked) if len(group) <= MAX_LISTED for claim in group}
    yield from (terminal.brief(claim) for claim in claims if everything or claim in few)
    if len(checked) > MAX_LISTED and not everything:
        verdict = terminal.verdict("checked")
        yield f"{len(checked)} claims are {verdict} in finitely many cases; --all lists them."
    if len(unchecked) > MAX_LISTED and not everything:
        yield from _unchecked(unchecked, terminal)


def text_report(
    report: Report,
    terminal: Terminal,
    everything: bool = False,
    accepted: Mapping[Claim, str] | None = None,
) -> Iterator[str]:
    """Root causes by rank with what they explain, queries, missing names, the rest, the upshot."""
    accepted, overview = accepted or {}, Overview(report)
    roots = {cause.claim: cause for cause in report.root_causes}
    ranked = (c for cause in report.root_causes for c in (cause.claim, *cause.consequences))
    for claim in dict.fromkeys((*ranked, *report.faults)):
        if claim not in accepted:
            notes = aftermath(roots[claim]) if claim in roots else []
            if lines := [servant.first_line for servant in overview.servants[claim]]:
                notes.append(f"what is true at {line_list(lines)} serves only this step")
            yield from (*terminal.finding(claim, notes), *terminal.terms(claim.terms), "")
    queries = [terminal.brief(c, terminal.paint("query", YELLOW)) for c in report.queries]
    is_long = len(overview.unchecked) > MAX_LISTED
    # The lines on a few unchecked claims name what they lack, though not its flag.
    has_names = bool(report.missing) and (is_long or any(map(flag_for, report.missing)))
    names = list(_missing(report, terminal, everything)) if has_names else []
    rest = list(_others(report, terminal, everything))
    rest += [terminal.brief(c, "accepted", accepted[c]) for c in report.faults if c in accepted]
    for part in filter(None, (queries, names, rest)):
        yield from (*part, "")
    yield from headline(report, terminal)
    yield from summary(report, terminal)
    if is_long:
        yield from _shares(report, terminal)
    if accepted:
        yield f"Faulty claims: {len(accepted)} accepted, {len(report.faults) - len(accepted)} new."
    if report.spec is None and overview.unchecked:
        yield "No spec says what the names mean. To check more, start one with kernelproof init."
