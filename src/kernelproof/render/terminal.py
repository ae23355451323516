"""The verdicts for a terminal: findings as file:line, with the wrong token underlined."""

from __future__ import annotations

import difflib
import re
import textwrap
from collections.abc import Callable, Iterator

from kernelproof.render.escape import capitalised, plain
from kernelproof.verify.claims import Claim
from kernelproof.verify.cutting import subject_of
from kernelproof.verify.repair.search import one_line
from kernelproof.verify.report import Report

# Given text and a colour's name, the text to print.
Paint = Callable[[str, str], str]

COLOURS = {
    "proved": "green",
    "checked": "cyan",
    "definition": "blue",
    "refuted": "red",
    "malformed": "magenta",
    "unchecked": "yellow",
}
WIDTH = 100
_INDENT = " " * 13


def harmless(text: str) -> str:
    """A paper's control characters must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", "?", text)


def place(claim: Claim) -> str:
    return f"{claim.block.source.name}:{claim.first_line}"


def _changed(old: str, new: str) -> list[bool]:
    """For each character of the old text, whether it is changed or stands beside an insertion."""
    a, b = (re.findall(r"\\[A-Za-z]+|\d+|.", text) for text in (old, new))
    marks = [False] * len(a)
    for tag, i, j, _, _ in difflib.SequenceMatcher(None, a, b, False).get_opcodes():
        if tag != "equal" and a:
            start = min(i, len(a) - 1) if i < j or a[i : i + 1] != ["}"] else i - 1
            marks[start : max(j, start + 1)] = [True] * (max(j, start + 1) - start)
    return [mark for token, mark in zip(a, marks, strict=True) for _ in token]


def _formula(label: str, text: str, marks: list[bool], paint: Paint) -> Iterator[str]:
    room = WIDTH - len(_INDENT)
    for start in range(0, len(text), room):
        yield (f"    {label:9}" if not start else _INDENT) + text[start : start + room]
        if any(under := marks[start : start + room]):
            yield _INDENT + paint("".join("^" if mark else " " for mark in under).rstrip(), "red")


def finding(claim: Claim, paint: Paint) -> Iterator[str]:
    verdict, printed = claim.outcome.verdict, harmless(one_line(claim.text))
    subject = claim.block.environment if claim.block.kind == "figure" else subject_of(claim.chain)
    yield f"{harmless(place(claim))}: {paint(verdict, COLOURS[verdict])}: {harmless(subject)}"
    if claim.block.kind != "figure":
        corrected = harmless(claim.correction or "")
        yield from _formula(
            "printed", printed, _changed(printed, corrected) if corrected else [], paint
        )
        yield from _formula("derived", corrected, [], paint)
    notes = [capitalised(claim.outcome.reason)]
    if claim.follows_from:
        notes.append(f"It follows from line {claim.follows_from[0].first_line}.")
    if claim.true_of:
        notes.append(f"As printed, it counts {claim.true_of}.")
    yield from textwrap.wrap(
        harmless(" ".join(map(plain, notes))),
        WIDTH,
        initial_indent="    ",
        subsequent_indent="    ",
    )


def _numbers(claims: list[Claim]) -> str:
    return ", ".join(dict.fromkeys(str(claim.first_line) for claim in claims))


def headline(report: Report, paint: Paint) -> Iterator[str]:
    for theorem in report.theorems:
        words, colour = {
            "stands": ("stands: each of its formulas is proved", "green"),
            "fails": ("has a faulty formula", "red"),
            "unchecked": ("is not fully checked", "yellow"),
        }[theorem.status]
        if theorem.claims:
            yield f"{harmless(theorem.name)} {paint(words, colour)}."
    if report.root_causes:
        yield f"Root causes, the most serious first: lines {_numbers([c.claim for c in report.root_causes])}."


def summary(report: Report, paint: Paint) -> Iterator[str]:
    counts = ", ".join(f"{n} {paint(v, COLOURS[v]) if n else v}" for v, n in report.counts.items())
    yield f"{len(report.claims)} claim{'s' * (len(report.claims) != 1)}: {counts}"
    for kind, label in (
        ("display", "Faults in displays"),
        ("inline", "Faults in the text"),
        ("figure", "Faults in figures"),
    ):
        for source in report.document.sources:
            if faults := [
                c for c in report.faults if c.block.kind == kind and c.block.source is source
            ]:
                blocks = len({claim.block for claim in faults})
                where = f" of {harmless(source.name)}" * (source is not report.document.main)
                yield from textwrap.wrap(
                    f"{label}{where} ({blocks}), by line: {_numbers(faults)}",
                    WIDTH,
                    subsequent_indent="    ",
                )


def text_report(report: Report, paint: Paint, everything: bool = False) -> Iterator[str]:
    """Root causes by rank, each with what it explains, then what was left unchecked."""
    yield from (
        top := [
            line
            for text in headline(report, paint)
            for line in (
                [text] if "\x1b" in text else textwrap.wrap(text, WIDTH, subsequent_indent="    ")
            )
        ]
    )
    yield from [""] * bool(top)
    for claim in dict.fromkeys(
        c for cause in report.root_causes for c in (cause.claim, *cause.consequences)
    ):
        yield from finding(claim, paint)
        if servants := [
            c for c in report.claims if claim in c.serves and c.block is not claim.block
        ]:
            yield f"    Lines {_numbers(servants)} are true, but serve only this step."
        yield ""
    shown = ("proved", "definition") * everything + ("checked", "unchecked")
    rest = [claim for claim in report.claims if claim.outcome.verdict in shown]
    for claim in rest:
        verdict = claim.outcome.verdict
        yield f"{harmless(place(claim))}: {paint(verdict, COLOURS[verdict])}: {harmless(plain(claim.outcome.reason))}"
    yield from [""] * bool(rest)
    yield from summary(report, paint)
