"""Two sides that are written alike but for some parts are equal if those parts are.

This reaches into infinite products and unknown functions. It proves, and never refutes.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.ranges import FRESH_INDEX
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.statements import Member, Statement
from kernelproof.latex.tree import Node
from kernelproof.prove import Decide, sampling

_FRAMES = ("sum", "signed", "product", "fraction", "power", "root", "group", "call", "function")
_MAX_PARTS = 4


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    sides, domain = (relation.left, relation.right), relation.domain
    if relation.sign == "\\sim" or domain.continuous or not _is_frame(*sides):
        return None
    if any(side.find("dots", "order") for side in sides):
        return None
    parts = list(_differences(relation))
    if not 0 < len(parts) <= _MAX_PARTS or not all(_is_proved(part, decide) for part in parts):
        return None
    if len(domain.indices) <= sampling.MAX_INDICES:
        with suppress(UnsupportedError):
            if sampling.try_point(relation, domain.points(domain.cells(), 2)[-1]) != "holds":
                return None
    extent = f"for all {domain.description}, " * bool(domain.indices)
    return Outcome("proved", f"{extent}wherever they are defined, the sides are equal part by part")


def _is_frame(left: Node, right: Node) -> bool:
    if (left.kind, left.text, len(left.children)) != (right.kind, right.text, len(right.children)):
        return False
    if left.kind == "series":
        return left.children[:3] == right.children[:3] and left.children[1].kind == "number"
    return left.kind in _FRAMES and (left.kind != "call" or left.children[0] == right.children[0])


def _differences(relation: Relation) -> Iterator[Relation]:
    left, right = relation.left, relation.right
    if left.kind == "series":
        # A fresh letter, since what the index means outside the sum does not hold inside it.
        fresh = Node("letter", FRESH_INDEX + "a" * len(relation.conditions))
        left, right = (side.replaced({left.children[0]: fresh}) for side in (left, right))
        bound = Statement((Member(fresh, (0, 0)), Member(left.children[1], (0, 0))), ("\\ge",))
        relation = replace(relation, conditions=(*relation.conditions, bound))
    for a, b in zip(left.children, right.children, strict=True):
        part = relation.between(a, b)
        if (
            a != b
            and _is_frame(a, b)
            and (a.kind in ("series", "call", "group") or a.find("series"))
        ):
            yield from _differences(part)
        elif a != b:
            yield part


def _is_proved(part: Relation, decide: Decide) -> bool:
    domain = part.domain
    try:
        # One undefined term would leave a whole sum undefined.
        first = (
            domain.points(domain.cells(), 1)[:3]
            if len(domain.indices) <= sampling.MAX_INDICES
            else []
        )
        if any(sampling.try_point(part, point) != "holds" for point in first):
            return False
        outcome = decide(replace(part, explained=False))
    except (UnsupportedError, ZeroDivisionError):
        return False
    return outcome is not None and outcome.verdict == "proved" and "but for" not in outcome.reason
