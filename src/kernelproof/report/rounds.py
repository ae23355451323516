"""Recognise a fault again in a later version of its paper."""

import difflib
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar, get_args

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.repair.draft import one_line

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)
Fate: TypeAlias = Literal["new", "remains", "unchecked", "removed", "fixed"]
FATES: tuple[Fate, ...] = get_args(Fate)
# How alike two formulas with different left sides must be to count as one.
_ALIKE = 0.7


def wording(latex: str) -> str:
    """Strip a formula of the layout that an edit round it may change."""
    return re.sub(r"\s+|&|\\\\", "", one_line(latex))


def paired(
    old: Sequence[A],
    new: Sequence[B],
    *keys: tuple[Callable[[A], Hashable], Callable[[B], Hashable]],
) -> dict[A, B]:
    """Pair things off one to one and in order, by each key in turn."""
    pairs: dict[A, B] = {}
    for old_key, new_key in keys:
        taken, free = set(pairs.values()), dict[Hashable, list[B]]()
        for thing in (thing for thing in new if thing not in taken):
            free.setdefault(new_key(thing), []).append(thing)
        for other in (other for other in old if other not in pairs):
            if fits := free.get(old_key(other)):
                pairs[other] = fits.pop(0)
    return pairs


@dataclass(frozen=True)
class Change:
    """What became of one fault. A new fault may have an `old` claim, which was not faulty."""

    fate: Fate
    old: Claim | None
    new: Claim | None


def _text(claim: Claim) -> str:
    return wording(claim.text)


def _section(claim: Claim) -> str:
    return claim.id.split("/")[0]


def _stem(claim: Claim) -> str:
    """The id without its numbers, which an inserted display or link shifts."""
    return re.sub(r"(#\d+)?(=\d+)?$", "", claim.id)


def _placed(claim: Claim) -> tuple[str, str]:
    return _section(claim), _text(claim)


def counterparts(old: Sequence[Claim], new: Sequence[Claim]) -> dict[Claim, Claim]:
    """Unchanged formulas pair first, then corrected ones, then the likest of the rest."""
    pairs = paired(
        old,
        new,
        (_placed, _placed),
        (lambda claim: (_section(claim), wording(claim.correction or "")), _placed),
        (_text, _text),
    )
    taken = set(pairs.values())
    rest = [claim for claim in new if claim not in taken]
    scores = []
    for i, before in enumerate(old):
        for j, after in enumerate(rest if before not in pairs else ()):
            is_faulty = before.outcome.is_fault or after.outcome.is_fault
            if is_faulty and (score := _likeness(before, after)) >= _ALIKE:
                scores.append((-score, i, j))
    for _, i, j in sorted(scores):
        if old[i] not in pairs and rest[j] not in taken:
            pairs[old[i]] = rest[j]
            taken.add(rest[j])
    return pairs


def _likeness(old: Claim, new: Claim) -> float:
    if old.block.kind != new.block.kind:
        return 0
    ratio = difflib.SequenceMatcher(None, _text(old)[:600], _text(new)[:600], False).ratio()
    return ratio + (_stem(old) == _stem(new))


def compare_reports(old: Report, new: Report) -> list[Change]:
    """A fault counts as fixed only if what took its place is proved or checked."""
    pairs, changes = counterparts(old.claims, new.claims), []
    for fault in old.faults:
        now = pairs.get(fault)
        if now is None:
            changes.append(Change("removed", fault, None))
        elif now.outcome.is_fault:
            changes.append(Change("remains", fault, now))
        else:
            verified = now.outcome.verdict in ("proved", "checked")
            changes.append(Change("fixed" if verified else "unchecked", fault, now))
    before = {now: claim for claim, now in pairs.items()}
    for fault in new.faults:
        if (was := before.get(fault)) is None or not was.outcome.is_fault:
            changes.append(Change("new", was, fault))
    return sorted(changes, key=lambda change: FATES.index(change.fate))
