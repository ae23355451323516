"""What became of each fault between two versions of a paper, as text or JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence

from kernelproof.output.escape import harmless
from kernelproof.output.findings import subject
from kernelproof.report.json_report import SCHEMA, claim_data
from kernelproof.report.rounds import FATES, Change, Fate, wording
from kernelproof.report.terminal import GREEN, RED, YELLOW, Terminal

_HEADINGS: dict[Fate, tuple[str, str]] = {
    "new": ("New", RED),
    "remains": ("Remaining", RED),
    "unchecked": ("Changed, but not verified", YELLOW),
    "removed": ("Removed", YELLOW),
    "fixed": ("Fixed", GREEN),
}


def changes_data(changes: Sequence[Change]) -> dict[str, object]:
    counts = Counter(change.fate for change in changes)
    return {
        "schema": SCHEMA,
        "counts": {fate: counts[fate] for fate in FATES},
        "faults": [
            {"fate": c.fate, "old": c.old and claim_data(c.old), "new": c.new and claim_data(c.new)}
            for c in changes
        ],
    }


def _lines(change: Change, before: Terminal, after: Terminal) -> Iterator[str]:
    old, new = change.old, change.new
    if new is None:
        assert old is not None
        yield f"{before.place(old)}: {harmless(subject(old))}: nothing like it is left"
    elif old is None:
        yield from after.finding(new)
    elif change.fate == "new":
        earlier = f"its verdict at {before.place(old)} was {old.outcome.verdict}"
        yield from after.finding(new, [earlier])
    elif change.fate == "remains" and wording(old.text) != wording(new.text):
        yield from after.finding(new, [f"it was changed from {before.place(old)}"])
    else:
        yield f"{after.heading(new)} (was {before.place(old)})"
        if change.fate == "unchecked":
            yield from after.sentences([new.outcome.reason])


def changes_text(changes: Sequence[Change], before: Terminal, after: Terminal) -> Iterator[str]:
    counts = Counter(change.fate for change in changes)
    for fate in (fate for fate in FATES if counts[fate]):
        heading, tone = _HEADINGS[fate]
        yield after.paint(f"{heading} ({counts[fate]})", tone)
        for change in (change for change in changes if change.fate == fate):
            yield from _lines(change, before, after)
        yield ""
    fixed, remains, new = counts["fixed"], counts["remains"], counts["new"]
    total = f"Faulty claims: {fixed} fixed, {remains} remaining, {new} new"
    if counts["unchecked"]:
        total += f", {counts['unchecked']} changed but not verified"
    if counts["removed"]:
        total += f", {counts['removed']} removed"
    yield f"{total}."
