"""A polynomial in ∂_x, which ∘ applies to a function."""

from kernelproof.errors import UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE
from kernelproof.latex.tree import LOOSE, Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule

_ALONE = "we cannot tell on what a differential operator acts"


def _partial(node: Node, lower: Lowering) -> Expr | None:
    sign, letter = node.children
    if sign.text != "\\partial" or letter.kind != "letter":
        return None
    return e.Obstacle("notation", _ALONE, (lower(letter),))


def _composed(node: Node, lower: Lowering) -> Expr | None:
    match node.children:
        case (left, sign, right) if sign.text == "\\circ":
            if left.kind in LOOSE or right.kind in LOOSE:
                return None
            try:
                operator = written_out(lower(left))
            except UnsupportedError:
                return None
            return _applied(operator, lower(right)) if _is_operator(operator) else None
    return None


def _is_operator(expr: Expr) -> bool:
    return any(obstacle.reason == _ALONE for obstacle in expr.find_all(e.Obstacle))


def _applied(operator: Expr, function: Expr) -> Expr:
    """The last factor of a product acts first."""
    match operator:
        case e.Add() | e.Negate():
            return operator.mapped(lambda term: _applied(term, function))
        case e.Multiply(factors) if _is_operator(operator):
            for factor in reversed(factors):
                function = _applied(factor, function)
            return function
        case e.Obstacle(_, reason, (e.Variable() as x,)) if reason == _ALONE:
            return e.Derivative(x, ONE, function)
        case e.Power(e.Obstacle(_, reason, (e.Variable() as x,)), order) if reason == _ALONE:
            return e.Derivative(x, order, function)
    return e.Multiply((operator, function))


RULES: dict[Kind, Rule] = {"indexed": _partial, "operation": _composed}
