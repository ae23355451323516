"""Small experiments that tell a slip of the pen from another meaning. They decide no verdict."""

from contextlib import suppress
from typing import Protocol

from kernelproof.algebra.fields.algebraic import Algebraic, number, total
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.lazy_series import exact_value
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.series_shapes import needs_series
from kernelproof.evaluate.witness import agrees
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.forms import GeneratingSum
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Scope, plain_letters
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import atom, grouped, raised_to, with_value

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
    if statement.relations[:1] not in (("=",), ("\\approx",)) or name.kind != "letter":
        return False
    if values[0].letters or not any(name.text in side.letters for side in sides):
        return False
    at_value = assertion.between(*(with_value(side, name, values[0]) for side in sides))
    if name.text in assertion.range.indices:
        # Many a false formula holds at the very first indices.
        return values[0].text not in ("0", "1") and truth(at_value) is True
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


def holds_eventually(assertion: Assertion) -> bool:
    """Whether a formula with no stated range fails only before it has got going."""
    index_range = assertion.range
    if len(index_range.indices) != 1 or index_range.stated:
        return False
    (index,) = index_range.indices
    try:
        later = (try_point(assertion.relation, {index: n}) for n in range(4, 4 + _TRIED_POINTS))
        return all(map(agrees, later))
    except (UnsupportedError, CaseSplit):
        return False
