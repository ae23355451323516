"""A formula that defines a_n for n ≥ 1 says nothing of a_0, though the provers apply it there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from kernelproof.algebra.fields.algebraic import number
from kernelproof.algebra.summation.family import INDEX, CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.evaluate.ranges import IndexRange, domain_of
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.witness import refutation
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined
from kernelproof.meaning.scope import Key, Scope, spelling
from kernelproof.prove.sampling import counterexample

# How far each index goes, by the number of indices, and how many terms count at each end of a sum.
_REACH = {1: 12, 2: 4}
_ENDS = 4
_DEPTH = 8
# An index that lies beyond any bound that a paper writes as a number.
_FAR = 200
_NO_NAMES = Scope()

Point = Mapping[str, int]


def range_of(meaning: object) -> IndexRange | None:
    """The range that the paper states for a definition."""
    if not isinstance(meaning, Defined) or not (meaning.indices and meaning.conditions):
        return None
    powers = (Node("power", "", (Node("number", "2"), Node("letter", x))) for x in meaning.indices)
    domain = domain_of(tuple(powers), meaning.conditions, _NO_NAMES)
    return domain if domain.stated & set(meaning.indices) else None


def is_outside(meaning: Defined, place: Point) -> bool:
    """Whether the paper may give no value there. A bound such as k < h may fail anywhere."""
    if (domain := range_of(meaning)) is None or (*place.values(),) in meaning.special:
        return False
    own = {INDEX + name for name in place}
    bounds = tuple(bound for bound in domain.bounds if own & set(bound.variables))
    if not all(own >= set(bound.variables) for bound in bounds):
        return True
    return not replace(domain, bounds=bounds).contains(place)


def strays(relation: Relation) -> list[tuple[Point, str | None]]:
    """Sample points, each with what it needs outside a range; none, if no name has a range."""
    sides, scope = (relation.left, relation.right), relation.scope
    if not any(range_of(meaning) for side in sides for meaning in scope.meanings(side)):
        return []
    domain = relation.domain
    near = domain.points(domain.cells(), _REACH.get(len(domain.indices), 2))
    far = domain.points(domain.cells(), 1, stride=_FAR)
    return [(point, _stray(relation, point)) for point in (*near, *far)]


def within_definitions(outcome: Outcome, relation: Relation) -> Outcome:
    """Withhold a verdict that hangs on a name outside the range of its definition."""
    if outcome.verdict not in ("proved", "checked", "refuted") or relation.sign == "\\sim":
        return outcome
    found = strays(relation)
    if (doubt := next((stray for _, stray in found if stray), None)) is None:
        return outcome
    domain, safe = relation.domain, [point for point, stray in found if stray is None]
    safe = [point for point in safe if max(point.values(), default=0) < _FAR]
    if outcome.holds:
        # An author who states no range means the formula where its names are defined.
        if not domain.stated >= set(domain.indices) and any(all(p.values()) for p in safe):
            return replace(outcome, reason=f"{outcome.reason}, where its names are defined")
    elif domain.indices:
        if outcome.witness and _stray(relation, outcome.witness.indices) is None:
            return outcome
        with suppress(UnsupportedError, CaseSplit):
            if witness := counterexample(relation, safe):
                return refutation(relation, witness)
    return Outcome("unchecked", doubt)


def _stray(relation: Relation, point: Point) -> str | None:
    """A use outside the range. A value of 0 is what most authors mean there."""
    evaluate = Evaluator(relation.scope, {name: number(value) for name, value in point.items()})
    for side in (relation.left, relation.right):
        for name, meaning, place, inner in _uses(side, evaluate, 0):
            if not is_outside(meaning, place):
                continue
            with suppress(UnsupportedError, ZeroDivisionError, CaseSplit):
                is_subject = name is side and not point
                if meaning.may_vanish and not (is_subject or inner.function(meaning.readings[0])):
                    continue
            term = spelling(Key(name.children[0].text, tuple(map(str, place.values()))))
            return f"it needs ${term}$, which line {meaning.given[-1]} may not give"
    return None


def _uses(
    node: Node, evaluate: Evaluator, depth: int
) -> Iterator[tuple[Node, Defined, Point, Evaluator]]:
    """Each defined name, with its indices and the evaluator for its formula."""
    if depth > _DEPTH or not any(map(range_of, evaluate.scope.meanings(node))):
        return
    with suppress(UnsupportedError, ZeroDivisionError, CaseSplit):
        meaning, indices = evaluate.scope.lookup(node) or (None, ())
        if isinstance(meaning, Defined):
            place = dict(zip(meaning.indices, map(evaluate.integer, indices), strict=True))
            inner = Evaluator(meaning.scope(), {x: number(k) for x, k in place.items()})
            yield node, meaning, place, inner
            yield from _uses(meaning.readings[0], inner, depth + 1)
        elif node.kind == "series":
            index, lower, upper, body = node.children
            first = evaluate.integer(lower)
            last = first + _FAR if upper.kind == "infinity" else evaluate.integer(upper)
            terms = range(first, last + 1)
            for k in dict.fromkeys((*terms[:_ENDS], *islice(reversed(terms), _ENDS))):
                inner = Evaluator(evaluate.scope, {**evaluate.bound, index.text: number(k)})
                yield from _uses(body, inner, depth + 1)
        else:
            for child in node.children:
                yield from _uses(child, evaluate, depth)
