"""Riordan arrays: (g, f) is the infinite lower triangular matrix with the entries [x^n] g·f^k."""

from collections.abc import Sequence

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ZERO, walk_through
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import RIORDAN
from kernelproof.meaning.notations.context import Lowering, Rule

# No paper can spell these.
_ROW, _COLUMN = e.Variable("\\row"), e.Variable("\\column")


def _pair(node: Node, lower: Lowering) -> Expr | None:
    return _array(node.children, lower) if node.text == "(" else None


def _named_pair(node: Node, lower: Lowering) -> Expr | None:
    """R(g, f)"""
    head, *pair = node.children
    is_unnamed = head.text in RIORDAN and lower.scope.lookup(head) is None
    return _array(pair, lower) if is_unnamed else None


def _array(pair: Sequence[Node], lower: Lowering) -> Expr | None:
    if len(pair) != 2 or not lower.scope.has_riordan_arrays:
        return None
    g, f = lower.each(pair)
    letters = {part.letter for part in walk_through(f) if isinstance(part, e.Variable)}
    if len(variables := letters.intersection(lower.scope.roles.lengths)) != 1:
        return None
    column = e.Multiply((g, e.Power(f, _COLUMN)))
    entry = e.Coefficient((e.Variable(min(variables)),), (_ROW,), column)
    return e.Array(_ROW, _COLUMN, ZERO, e.Infinity(), entry)


RULES: dict[Kind, Rule] = {"group": _pair, "call": _named_pair}
