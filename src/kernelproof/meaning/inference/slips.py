"""Whether a false formula is one slip of the pen away from a true one.

A formula that we misread is hardly ever that close to the truth, so this bears our reading out.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.witness import Witness, agrees
from kernelproof.expr.ranges import Point
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.experiments import value_of
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import (
    atom,
    grouped,
    is_digits,
    letter_of,
    raised_to,
    signed,
    sum_of,
)

MAX_SLIPS = 1500
_CASES, _MAX_DIGITS = 8, 30
# Inside these a number counts something, so the formula need not be linear in it.
_COUNTING: tuple[Kind, ...] = ("subscript", "binomial", "factorial", "extraction", "stacked")

Gap = Callable[[Assertion], Algebraic | None]


@lru_cache(maxsize=64)
def is_near_miss(assertion: Assertion) -> bool:
    """Whether another digit, sign, index or factor would make it true, and not trivially so."""
    sides = assertion.sides
    if any(map(is_truncated, sides)):
        return _starts_right(assertion)
    # Some neighbour of an entry is all too likely to be a given small number.
    is_small = any(side.kind == "number" and len(side.text) < 3 for side in sides)
    if is_small and any(side.kind == "subscript" for side in sides):
        return False
    # Two terms of one sequence are always an edit from being the same term.
    if all(side.kind == "subscript" for side in sides) and len({*map(letter_of, sides)}) == 1:
        return False
    # A variable alone on a side is being set, or solved for.
    if any(side.kind == "letter" and side.text in assertion.scope.variables for side in sides):
        return False
    # Some neighbour of an inequality is all too likely to be true.
    if assertion.relation.sign not in ("=", "congruent", "approximately"):
        return False
    if _is_one_term_off(assertion):
        return True
    point = _failing_point(assertion)
    candidates = islice(edits(assertion, partial(_gap, point=point)), MAX_SLIPS)
    return any(_is_true(other, point) and not is_trivial(other) for other in candidates)


def size_of(assertion: Assertion) -> int:
    """The longer a formula is, the less likely it is to be one edit from another by chance."""
    return sum(1 for side in assertion.sides for _ in side.walk())


def holds_often(assertion: Assertion) -> bool:
    """Whether it is true in so many cases that a hypothesis, such as "n is even", may pick them."""
    try:
        cases = [try_point(assertion.relation, point) for point in _cases(assertion)]
    except NO_VALUE:
        return False
    return 0 < len(assertion.range.indices) < 3 and 3 * sum(map(agrees, cases)) >= len(cases)


def is_trivial(assertion: Assertion) -> bool:
    """Whether its terms cancel as they are written."""
    return not _terms(assertion)


def is_rearranged(equation: Assertion, other: Assertion) -> bool:
    """Whether two equations differ in more than the order and the sides of their terms."""
    return _terms(other) not in (_terms(equation), _terms(equation.between(*equation.sides[::-1])))


def _terms(assertion: Assertion) -> dict[str, int]:
    """Left less right, whatever the order of the factors, and with no idle 0 or 1."""
    found = Counter[str]()
    for side, sign in zip(assertion.sides, (1, -1), strict=True):
        for term in (term for term in side.terms if term.unsigned.text != "0"):
            factors = (to_latex(factor) for factor in term.unsigned.factors if factor.text != "1")
            kept = (re.sub(r"\^1(?!\d)|[-+]0(?![\d.])|[(){}]", "", factor) for factor in factors)
            found[" ".join(sorted(kept))] += (
                -sign if (term.kind, term.text) == ("signed", "-") else sign
            )
    return {term: count for term, count in found.items() if count}


def _is_one_term_off(assertion: Assertion) -> bool:
    """Whether a polynomial that is written out has two terms right, and just one wrong."""
    if assertion.range.indices or len(assertion.right.terms) < 3 or assertion.left.terms[1:]:
        return False
    true, given = (value_of(side, assertion) for side in assertion.sides)
    if true is None or given is None or not all(x.den.is_one() for x in (true, given)):
        return False
    return len((true - given).num) == 1 and len(true.num) >= len(given.num) >= 3


def _starts_right(assertion: Assertion) -> bool:
    """Whether a printed series has at least four terms right, and at most one wrong."""
    series, other = sorted(assertion.sides, key=is_truncated, reverse=True)
    true, given = value_of(other, assertion), value_of(series, assertion)
    if true is None or given is None or len(series.children) < 6 or not given.variables:
        return False
    name = given.variables[0]
    try:
        a, b = expand(true, name), expand(given, name)
        wrong = sum(a[n] != b[n] for n in range(b.start, b.stop or 0))
    except UnsupportedError:
        return False
    return wrong <= 1


def _cases(assertion: Assertion) -> list[Point]:
    """Beyond the very first, and beyond the start of each recurrence in it."""
    index_range = assertion.range
    if not index_range.indices:
        return [{}]
    if index_range.indices[1:]:
        return index_range.points(4 if len(index_range.indices) < 3 else 2)[-_CASES:]
    numbers = (n for name in assertion.find_all("subscript") for n in name.find_all("number"))
    furthest = max((int(n.text) for n in numbers if n.text.isdigit() and not n.text[2:]), default=0)
    return index_range.points(furthest + _CASES + 1)[-_CASES:]


def _failing_point(assertion: Assertion) -> Point:
    cases = _cases(assertion)
    with suppress(*NO_VALUE):
        return next(p for p in cases if p is cases[-1] or _fails(assertion, p))
    return cases[0] if cases else {}


def _fails(assertion: Assertion, point: Point) -> bool:
    return isinstance(try_point(assertion.relation, point), Witness)


def _is_true(assertion: Assertion, first: Point) -> bool:
    """In many cases. Most candidates fail in the `first`."""
    try:
        if set(assertion.range.indices) != set(first) or _fails(assertion, first):
            return False
        cases, held = _cases(assertion), 0
        for point in cases:
            if isinstance(case := try_point(assertion.relation, point), Witness):
                return False
            held += agrees(case)
        if 2 * held <= len(cases):
            return False
        if not first or not assertion.right.letters:
            return True
        # An edit may well empty a sum, or make both sides 0.
        return any(value_of(assertion.left, assertion, n) for n in {2, 3, *cases[-1].values()})
    except (UnsupportedError, CaseSplit):
        return False


def edits(assertion: Assertion, gap_of: Gap) -> Iterator[Assertion]:
    """Each formula that is one slip away. `gap_of` is 0 for a true one, and finds long numbers."""
    left, right = assertion.sides
    letters = left.letters | right.letters
    indices = sorted(letters & INDEX_LETTERS)
    variables = sorted(letters & (assertion.scope.variables | INDEX_LETTERS))

    def edited(old: Node, new: Node) -> Assertion:
        return assertion.between(left.swap(old, new), right.swap(old, new))

    places = [place for side in (right, left) for place in _places(side, None, False)]
    for node, parent, counts in places:
        yield from (edited(node, new) for new in _neighbours(node, parent, counts, indices))
    gap = gap_of(assertion)
    for node, parent, counts in places:
        if parent is None or not is_digits(node) or len(node.text) > _MAX_DIGITS:
            continue
        step = None if counts else gap_of(edited(node, _plus(node, 1)))
        if gap is not None and step is not None:
            yield from (edited(node, atom(k)) for k in _solved(int(node.text), gap, step))
        if len(node.text) <= 1 + (counts or step is None or parent.kind == "fraction"):
            yield from (edited(node, atom(k)) for k in _other_digits(node.text))
    for node, _, counts in places:
        for term in node.children if node.kind == "sum" and not counts else ():
            lost = (Node("product", "\\cdot", (term.unsigned, atom(x))) for x in variables)
            yield from (edited(term.unsigned, product) for product in lost)


def _places(
    node: Node, parent: Node | None, counts: bool
) -> Iterator[tuple[Node, Node | None, bool]]:
    """Each part with its parent, and whether it stands where a whole number must."""
    yield node, parent, counts
    for k, child in enumerate(node.children):
        if (node.kind, k) in (("subscript", 0), ("series", 0), ("call", 0)):
            continue
        is_place = node.kind in _COUNTING or (node.kind, k) in (("series", 1), ("series", 2))
        is_place |= k == 1 and node.kind in ("power", "falling", "rising")
        # A summand or an operand starts afresh.
        is_body = node.kind in ("series", "extraction") and child is node.children[-1]
        yield from _places(child, node, not is_body and (counts or is_place))


def _plus(node: Node, step: int) -> Node:
    if is_digits(node):
        return atom(int(node.text) + step)
    return sum_of(node, signed("+" if step > 0 else "-", atom(1)))


def _neighbours(
    node: Node, parent: Node | None, counts: bool, indices: list[str]
) -> Iterator[Node]:
    if node.kind == "signed" and node.text in "+-":
        yield signed("-" if node.text == "+" else "+", node.unsigned)
    elif node.kind == "product" and (node.children[0].kind == "number" or node.children[2:]):
        for k, factor in enumerate(node.children):
            if factor.kind in ("number", "letter"):
                yield node.with_children((*node.children[:k], *node.children[k + 1 :]))
    if parent is None:
        first, *rest = node.terms
        if first.kind not in ("signed", "number"):
            yield sum_of(signed("-", first), *rest)
    elif is_digits(node) and len(node.text) <= _MAX_DIGITS:
        yield _plus(node, 1)
        if int(node.text) > 1 or (node.text == "1" and counts):
            yield _plus(node, -1)
    elif node.kind == "letter" and node.text.islower():
        yield raised_to(node, atom(2))
        if counts:
            is_term = parent.kind in ("signed", "sum", "product", "power")
            yield from (grouped(x) if is_term else x for x in (_plus(node, 1), _plus(node, -1)))
        if node.text in indices:
            yield from (atom(other) for other in indices if other != node.text)


def _gap(assertion: Assertion, point: Point) -> Algebraic | None:
    evaluate = Calculator.at_point(assertion.scope, point)
    try:
        return evaluate.function(assertion.left) - evaluate.function(assertion.right)
    except LimitError:
        raise
    except NO_VALUE:
        return None


def _solved(number: int, gap: Algebraic, step: Algebraic) -> Iterator[int]:
    """What closes the gap, if that is linear in the number or in its reciprocal.

    `step` is the gap with the next number in its place.
    """
    if gap == step or (steps := (gap / (gap - step)).rational()) is None:
        return
    reciprocal = (number + 1 - steps) / (number * (number + 1)) if number else None
    for value in (number + steps, 1 / reciprocal if reciprocal else None):
        if value is not None and value.q == 1 and value > 0:
            yield int(value.p)


def _other_digits(digits: str) -> Iterator[int]:
    for k, own in enumerate(digits):
        others = (f"{digits[:k]}{other}{digits[k + 1 :]}" for other in "1234567890" if other != own)
        yield from (int(other) for other in others if other[0] != "0")
