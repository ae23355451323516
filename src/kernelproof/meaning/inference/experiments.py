"""Small experiments that tell a slip of the pen from another meaning. They decide no verdict."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, takewhile
from typing import Protocol

from kernelproof.algebra.fields.algebraic import Algebraic, number, total
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.lazy_series import exact_value
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.series_shapes import needs_series
from kernelproof.evaluate.witness import Witness, agrees
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.forms import GeneratingSum
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Scope, plain_letters
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import atom, grouped, is_digits, raised_to, signed, with_value

MAX_SLIPS = 200
_TRIED_POINTS = 8


class Truth(Protocol):
    """Says whether a formula is true or false, if it can tell. The judge lends one."""

    def __call__(self, assertion: Assertion, surely: bool = False) -> bool | None:
        """Unless `surely`, a formula that holds in all the cases tried counts as true."""


def assertion_of(statement: Statement, scope: Scope, *sides: Node) -> Assertion:
    """Two members of a chain, by default its first, set equal."""
    plain = plain_letters(*statement.nodes)
    left, right = (scope.resolve(side, plain) for side in sides or statement.nodes[:2])
    return Assertion(left, "=", right, scope, statement.conditions, explained=False)


def solves(statement: Statement, assertion: Assertion, truth: Truth) -> bool:
    """Whether it is x = a for a root of the equation, or x ≈ a for a letter of it."""
    sides, (name, *values) = assertion.sides, statement.nodes
    if statement.relations[:1] not in (("=",), ("\\approx",)):
        return False
    if name.kind != "letter" or name.text in assertion.range.indices:
        return False
    if values[0].letters or not any(name.text in side.letters for side in sides):
        return False
    at_value = assertion.between(*(with_value(side, name, values[0]) for side in sides))
    return statement.relations[0] == "\\approx" or truth(at_value) is not False


def has_endless_series(node: Node, assertion: Assertion) -> bool:
    """Whether it is a function with no end to its expansion."""
    value = value_of(node, assertion)
    if value is None:
        return needs_series(lower(node, assertion.scope), assertion.scope.roles)
    return bool(value.variables) and bool(value.roots or len(value.den) > 1)


def value_of(node: Node, assertion: Assertion, index: int = 3) -> Algebraic | None:
    """A side at one value of its indices, without its dots."""
    evaluate = Calculator.at_point(assertion.scope, dict.fromkeys(assertion.range.indices, index))
    try:
        terms = map(evaluate.lower, node.children[:-1] if is_truncated(node) else (node,))
        return total(exact_value(term, evaluate.exact) for term in terms)
    except NO_VALUE:
        return None


def stray_power(total: GeneratingSum, function: Node, scope: Scope) -> str | None:
    """An early power of the function that the sum over its coefficients does not reach."""
    base, exponent = total.power.children
    with suppress(*NO_VALUE):
        points = ({total.index: number(total.first + n)} for n in range(_TRIED_POINTS))
        reached = [Calculator(scope, point).function(exponent) for point in points]
        for k in (k for k in range(_TRIED_POINTS) if k not in reached):
            power = raised_to(base, atom(k))
            term = Node("extraction", "", (power, grouped(function)))
            if Calculator(scope).function(scope.resolve(term)):
                return to_latex(power)
    return None


def share_a_radical(assertion: Assertion) -> bool:
    left, right = (value_of(side, assertion) for side in assertion.sides)
    if left is None or right is None or not any(root.below.variables for root in left.roots):
        return False
    return left.roots == right.roots


def holds_eventually(assertion: Assertion, witness: Witness | None) -> bool:
    """Whether a formula with no stated range fails only before it has got going."""
    index_range = assertion.range
    if len(index_range.indices) != 1 or index_range.stated or witness is None:
        return False
    (index,) = index_range.indices
    try:
        later = (try_point(assertion.relation, {index: n}) for n in range(4, 4 + _TRIED_POINTS))
        return witness.indices.get(index, 4) < 4 and all(map(agrees, later))
    except (UnsupportedError, CaseSplit):
        return False


def is_near_miss(assertion: Assertion) -> bool:
    """Whether one other sign, digit or exponent would make it true, and not trivially so."""
    sides = assertion.sides
    if any(map(is_truncated, sides)):
        return _starts_right(assertion)
    # Some neighbour of an entry is all too likely to be a given small number.
    is_small = any(side.kind == "number" and len(side.text) < 3 for side in sides)
    if is_small and any(side.kind == "subscript" for side in sides):
        return False
    return _is_one_term_off(assertion) or any(
        _spelling(left) != _spelling(right) and _holds_further_on(assertion.between(left, right))
        for left, right in islice(_slips(*sides), MAX_SLIPS)
    )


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
        return sum(a[n] != b[n] for n in range(b.start, b.stop or 0)) <= 1
    except UnsupportedError:
        return False


def _spelling(node: Node) -> list[str]:
    terms = (to_latex(term).removeprefix("+") for term in node.terms)
    return sorted(term.replace("^1", "").removeprefix("1") or "1" for term in terms)


def _slips(left: Node, right: Node) -> Iterator[tuple[Node, Node]]:
    for node in right.walk():
        yield from ((left, right.swap(node, new)) for new in _neighbours(node, right))
    for node in left.walk():
        yield from ((left.swap(node, new), right) for new in _neighbours(node, left))


def _neighbours(node: Node, side: Node) -> Iterator[Node]:
    if is_digits(node) and len(node.text) < 30 and node is not side:
        yield from (atom(k) for k in (int(node.text) + 1, int(node.text) - 1) if k > 0)
    elif node.kind == "product" and node.children[0].kind == "number":
        yield node.with_children(node.children[1:])
    elif node.kind == "signed" and node.text in "+-":
        yield signed("-" if node.text == "+" else "+", node.unsigned)
    elif node.kind == "letter" and node is not side and node.text.islower():
        yield raised_to(node, atom(2))


def _holds_further_on(assertion: Assertion) -> bool:
    try:
        index_range = assertion.range
        points = index_range.points(4)[-_TRIED_POINTS:] if index_range.indices else [{}]
        # A recurrence has no value where it reaches back before the start.
        results = (try_point(assertion.relation, point) for point in points)
        agreeing = list(takewhile(lambda result: not isinstance(result, Witness), results))
        if len(agreeing) < len(points) or 2 * agreeing.count("undefined") >= len(points):
            return False
        values = (value_of(assertion.left, assertion, index) for index in (2, 3, 4))
        return not index_range.indices or not assertion.right.letters or any(values)
    except (UnsupportedError, CaseSplit):
        return False
