"""The functions that every reader knows: factorials and their kin, exp, log, Iverson's bracket."""

from kernelproof.errors import because
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule

_OPERATIONS = {"\\exp": e.EXP, "\\log": e.LOG, "\\ln": e.LOG}
_SIGNS: dict[str, e.Comparison] = {
    "=": "=",
    "\\ne": "!=",
    "<": "<",
    "\\le": "<=",
    ">": ">",
    "\\ge": ">=",
}


def _function(node: Node, lower: Lowering) -> Expr:
    return e.Apply(_OPERATIONS.get(node.text, e.Operation(node.text)), lower.each(node.children))


def _binomial(node: Node, lower: Lowering) -> Expr:
    top, bottom, *weights = lower.each(node.children)
    return e.Binomial(top, bottom, tuple(weights))


def _pochhammer(node: Node, lower: Lowering) -> Expr:
    base, count = lower.each(node.children)
    return e.Pochhammer(base, count, node.kind == "rising")


def _iverson(node: Node, lower: Lowering) -> Expr:
    left, right = lower.each(node.children)
    if node.text not in _SIGNS:
        return lower.ambiguous(because("we cannot decide {} in a bracket", node.text), node)
    return e.Iverson(left, _SIGNS[node.text], right)


RULES: dict[Kind, Rule] = {
    "function": _function,
    "binomial": _binomial,
    "factorial": lambda node, lower: e.Factorial(lower(node.children[0]), len(node.text)),
    "falling": _pochhammer,
    "rising": _pochhammer,
    "iverson": _iverson,
    "absolute": lambda node, lower: e.Apply(e.ABSOLUTE, lower.each(node.children)),
}
