"""What acts on a function: a difference operator, a derivative at a point, and the inverse."""

from functools import lru_cache
from itertools import pairwise

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.transcendental import reverted
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index, put
from kernelproof.expr.definitions import Fixed
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ONE, ZERO, integer, minus
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.scope import Difference
from kernelproof.meaning.syntax import base_of, is_bracket

_FIRST_RUNS = ("power", "falling", "rising")


def _product(node: Node, lower: Lowering) -> Expr | None:
    factors = node.children
    for k, (first, second) in enumerate(pairwise(factors)):
        rest = (*factors[:k], *factors[k + 2 :])
        if base_of(first).text in lower.scope.differences:
            if any(_running(second, None) & later.letters for later in factors[k + 2 :]):
                return lower.ambiguous("it is not clear how far a difference reaches", node)
            return e.Multiply((_difference(first, second, lower), *lower.each(rest)))
        if (value := _derivative_at(first, second, lower)) is not None:
            return e.Multiply((value, *lower.each(rest)))
    return None


def _slot(operand: Node) -> Node | None:
    """The one place that a difference acts on, as in Δf(0), Δa_n and Δx^m."""
    if operand.kind in ("call", "subscript") and len(operand.children) == 2:
        return operand.children[1]
    if operand.kind == "binomial":
        return operand.children[0]
    if operand.kind not in _FIRST_RUNS:
        return None
    base = operand.children[0]
    return base if base.kind == "letter" or base.text == "0" else None


def _number_below(operand: Node, difference: Difference) -> Node | None:
    """The 2 of Δ(2³), and of Δ2^m in a paper that has Δx^m."""
    power = operand.children[0] if is_bracket(operand) else operand
    if power.kind != "power" or power.children[0].kind != "number":
        return None
    return power.children[0] if power.letters <= difference.exponents else None


def _running(operand: Node, letter: str | None) -> frozenset[str]:
    if (slot := _slot(operand)) is not None:
        return slot.letters
    return frozenset([letter]) if letter and letter in operand.letters else operand.letters


def _difference(operator: Node, operand: Node, lower: Lowering) -> Expr:
    """Δ^k f(x) is Σ (-1)^j C(k, j) f(x + (k - j)·a + j·b), where Δf(x) is f(x + a) - f(x + b)."""
    difference: Difference = lower.scope.differences[base_of(operator).text]
    times = lower(operator.children[1]) if operator.kind == "power" else ONE
    slot = _slot(operand) or _number_below(operand, difference)
    letters = _running(operand, difference.letter)
    if (operand.children[0] if is_bracket(operand) else operand).kind == "letter":
        return lower.ambiguous("a difference of a letter may be an increment or a name", operand)
    if slot is not None and difference.letter in operand.letters - slot.letters:
        return lower.ambiguous("we cannot tell in which letter a difference is taken", operand)
    if slot is not None and slot.kind in ("letter", "number"):
        hole = Node("letter", "\\cdot")
        if slot.letters & (operand := operand.swap(slot, hole)).letters:
            return lower.ambiguous("we cannot tell in which letter a difference is taken", operand)
        variable, place = e.Variable(hole.text), lower(slot)
    elif slot is None and len(letters) == 1 and not lower.scope.meanings(operand):
        variable = place = e.Variable(min(letters))
    else:
        return lower.ambiguous("we cannot tell in which letter a difference is taken", operand)
    function = lower(operand)
    j = fresh_index(function, times, place)
    a, b = (e.Divide(integer(halves), integer(2)) for halves in difference.halves)
    moved = e.Add((place, e.Multiply((minus(times, j), a)), e.Multiply((j, b))))
    weight = e.Multiply((e.Power(integer(-1), j), e.Binomial(times, j, ())))
    try:
        return e.Sum(j, ZERO, times, e.Multiply((weight, put(function, {variable: moved}))))
    except UnsupportedError as obstacle:
        return lower.ambiguous(obstacle.args[0], operand)


def _derivative_at(derivative: Node, point: Node, lower: Lowering) -> Expr | None:
    """∂F/∂y (x, 1)"""
    if derivative.kind != "derivative" or not is_bracket(point):
        return None
    meaning, _ = lower.scope.lookup(derivative.children[2]) or (None, ())
    letters = meaning.calls.get(len(point.children)) if meaning else None
    if not letters or not (point.children[1:] or point.children[0].kind in ("letter", "number")):
        return None
    return e.At(lower(derivative), tuple(map(e.Variable, letters)), lower.each(point.children))


def _applied(node: Node, lower: Lowering) -> Expr | None:
    head, *arguments = node.children
    if base_of(head).text in lower.scope.differences and len(arguments) == 1:
        return _difference(head, Node("group", "(", tuple(arguments)), lower)
    if head.kind not in ("power", "decorated"):
        return None
    meaning, _ = lower.scope.lookup(head.children[0]) or (None, ())
    if meaning is None or 1 not in meaning.calls:
        return lower.ambiguous("the exponent on a function may not be a power", node)
    (letter,) = meaning.calls[1]
    if head.kind == "decorated":
        x, (function, order) = e.Variable(letter), lower.each(head.children)
        return e.At(e.Derivative(x, order, function), (x,), lower.each(arguments))
    inverse = _inverse(lower(head.children[0]), letter, lower.scope.roles)
    name = e.Named(head.children[0].text, to_latex(head), inverse, ())
    return e.Call(to_latex(node), name, 0, (letter,), lower.each(arguments))


@lru_cache(maxsize=64)
def _inverse(function: Expr, letter: str, roles: Roles) -> Fixed:
    def closed_form() -> Algebraic:
        raise UnsupportedError("we know an inverse function only as a series")

    series = lru_cache(lambda: reverted(LazySeries(letter, NormalForm(roles))(function)))
    return Fixed(
        description="an inverse function",
        compute=closed_form,
        length_variable=letter,
        terms=lambda n: series()[n],
    )


RULES: dict[Kind, Rule] = {"product": _product, "call": _applied}
