"""The functions that every reader knows: factorials and their kin, exp, log, Iverson's bracket."""

import math
import operator
from collections.abc import Callable

from kernelproof.errors import because
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.conditions import SIGNS, whole_number
from kernelproof.meaning.notations.context import Lowering, Rule

_OPERATIONS = {"\\exp": e.EXP, "\\log": e.LOG, "\\ln": e.LOG}


def _of_whole_numbers(name: str, function: Callable[..., int]) -> e.Operation:
    return e.Operation(name, lambda *values: function(*map(whole_number, values)), counts=True)


_OF_LISTS = {
    "\\max": e.Operation("\\max", lambda *values: max(values)),
    "\\min": e.Operation("\\min", lambda *values: min(values)),
    "\\gcd": _of_whole_numbers("\\gcd", math.gcd),
    "\\operatorname{lcm}": _of_whole_numbers("\\operatorname{lcm}", math.lcm),
}
_REMAINDER = _of_whole_numbers("\\bmod", operator.mod)


def _function(node: Node, lower: Lowering) -> Expr:
    operand = node.children[-1]
    if node.text in _OF_LISTS:
        if len(operand.children) < 2:
            return lower.ambiguous(because("${}$ is taken over a set", node.text), node)
        return e.Apply(_OF_LISTS[node.text], lower.each(operand.children))
    if node.children[1:]:
        return e.Apply(e.LOG_TO_BASE, lower.each(node.children))
    return e.Apply(_OPERATIONS.get(node.text, e.Operation(node.text)), (lower(operand),))


def _customary(node: Node, lower: Lowering) -> Expr | None:
    """Γ(n), ζ(2), Kronecker's δ and Euler's γ, where the paper gives these no other meaning."""
    if not lower.scope.is_customary(node):
        return None
    if node.kind == "subscript":
        left, right = lower.each(node.children[1:])
        return e.Iverson(left, "=", right)
    name = (node.children or (node,))[0].text
    return e.Apply(e.Operation(name), lower.each(node.children[1:]))


def _remainder(node: Node, lower: Lowering) -> Expr | None:
    match node.children:
        case (left, sign, right) if sign.text == "\\bmod" and not node.find("sum", "signed"):
            return e.Apply(_REMAINDER, lower.each((left, right)))
    return None


def _absolute(node: Node, lower: Lowering) -> Expr:
    if node.children[0].kind == "number":
        return lower.ambiguous("bars round digits may give the length of a word", node)
    return e.Apply(e.ABSOLUTE, lower.each(node.children))


def _binomial(node: Node, lower: Lowering) -> Expr:
    top, bottom, *weights = lower.each(node.children)
    return e.Binomial(top, bottom, tuple(weights))


def _pochhammer(node: Node, lower: Lowering) -> Expr:
    base, count = lower.each(node.children)
    return e.Pochhammer(base, count, node.kind == "rising")


def _iverson(node: Node, lower: Lowering) -> Expr:
    left, right = lower.each(node.children)
    if node.text not in SIGNS:
        return lower.ambiguous(because("we cannot decide {} in a bracket", node.text), node)
    return e.Iverson(left, SIGNS[node.text], right)


RULES: dict[Kind, Rule] = {
    "function": _function,
    "binomial": _binomial,
    "factorial": lambda node, lower: e.Factorial(lower(node.children[0]), len(node.text)),
    "falling": _pochhammer,
    "rising": _pochhammer,
    "iverson": _iverson,
    "absolute": _absolute,
    "operation": _remainder,
    **dict.fromkeys(("letter", "call", "subscript"), _customary),
}
