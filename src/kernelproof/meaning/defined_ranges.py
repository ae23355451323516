"""A formula that defines a_n for n ≥ 1 says nothing of a_0, though the provers apply it there."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from kernelproof.algebra.fields.algebraic import number
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import because
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.ranges import IndexRange, Point
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Defined, Key, Scope, spelling
from kernelproof.meaning.syntax import atom, sum_of

# How far each index goes, by the number of indices, and how many terms count at each end of a sum.
_REACH = {1: 12, 2: 4}
_ENDS = 4
_DEPTH = 8
# An index that lies beyond any bound that a paper writes as a number.
FAR = 200
_NO_NAMES = Scope()


def range_of(meaning: object) -> IndexRange | None:
    """The range that the paper states for a definition."""
    if not isinstance(meaning, Defined) or not (meaning.indices and meaning.conditions):
        return None
    term = Node("factorial", "!", (sum_of(*map(atom, meaning.indices)),))
    index_range = Assertion(term, "=", term, _NO_NAMES, meaning.conditions).range
    return index_range if index_range.stated & set(meaning.indices) or index_range.sieves else None


def is_outside(meaning: Defined, place: Point) -> bool:
    """Whether the paper may give no value there. A bound such as k < h may fail anywhere."""
    if (index_range := range_of(meaning)) is None or (*place.values(),) in meaning.special:
        return False
    own = {INDEX + name for name in place}
    bounds = tuple(bound for bound in index_range.bounds if own.intersection(bound.indices))
    if not all(own.issuperset(bound.indices) for bound in bounds):
        return True
    if index_range.sieves and not set(index_range.indices) <= set(place):
        return True
    return not replace(index_range, bounds=bounds).contains(place)


def strays(assertion: Assertion) -> list[tuple[Point, str | None]]:
    """Sample points, each with what it needs outside a range; none, if no name has a range."""
    if not any(map(range_of, assertion.meanings)):
        return []
    index_range = assertion.range
    near = index_range.points(_REACH.get(len(index_range.indices), 2))
    far = index_range.points(1, stride=FAR)
    return [(point, stray_use(assertion, point)) for point in (*near, *far)]


def stray_use(assertion: Assertion, point: Point) -> str | None:
    """A use outside the range. A value of 0 is what most authors mean there."""
    evaluate = Calculator.at_point(assertion.scope, point)
    for side in assertion.sides:
        for name, meaning, place, inner in _uses(side, evaluate, 0):
            if not is_outside(meaning, place):
                continue
            with suppress(*NO_VALUE):
                is_subject = name is side and not point
                if meaning.may_vanish and not (is_subject or inner.function(meaning.readings[0])):
                    continue
            term = spelling(Key(name.children[0].text, tuple(map(str, place.values()))))
            return because("it needs ${}$, which line {} may not give", term, meaning.given[-1])
    return None


def _uses(
    node: Node, evaluate: Calculator, depth: int
) -> Iterator[tuple[Node, Defined, Point, Calculator]]:
    """Each defined name, with its indices and the evaluator for its formula."""
    if depth > _DEPTH or not any(map(range_of, evaluate.scope.meanings(node))):
        return
    with suppress(*NO_VALUE):
        meaning, indices = evaluate.scope.lookup(node) or (None, ())
        if isinstance(meaning, Defined):
            place = dict(zip(meaning.indices, map(evaluate.integer, indices), strict=True))
            inner = Calculator.at_point(meaning.scope(), place)
            yield node, meaning, place, inner
            yield from _uses(meaning.readings[0], inner, depth + 1)
        elif node.kind == "series":
            index, lower, upper, body = node.children
            first = evaluate.integer(lower)
            last = first + FAR if upper.kind == "infinity" else evaluate.integer(upper)
            terms = range(first, last + 1)
            for k in dict.fromkeys((*terms[:_ENDS], *islice(reversed(terms), _ENDS))):
                inner = Calculator(evaluate.scope, {**evaluate.bound, index.text: number(k)})
                yield from _uses(body, inner, depth + 1)
        else:
            for child in node.children:
                yield from _uses(child, evaluate, depth)
