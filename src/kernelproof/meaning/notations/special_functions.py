"""Pochhammer's symbol, the hypergeometric series, and the sums of powers of divisors."""

import re

from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.conditions import DIVIDES
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.syntax import is_bracket


def _pochhammer(node: Node, lower: Lowering) -> Expr | None:
    """(a)_n rises in analysis and falls in much of combinatorics, so the paper must say which."""
    base, count = node.children
    if lower.scope.pochhammer is None or not is_bracket(base) or base.children[1:]:
        return None
    if count.find("relation", "sequence", "infinity"):
        return None
    if count.kind == "number" and re.fullmatch(r"\d\d+", base.children[0].text):
        return lower.ambiguous("its digits may be those of another base", node)
    return e.Pochhammer(lower(base), lower(count), lower.scope.pochhammer == "rising")


def _function(node: Node, lower: Lowering) -> Expr | None:
    if node.text == "\\sigma":
        power, n = lower.each(node.children)
        d = fresh_index(power, n)
        total = e.Sum(d, ONE, n, e.When(e.Apply(DIVIDES, (d, n)), e.Power(d, power), ZERO))
        # Authors differ on σ_k(0).
        return e.When(e.Iverson(ONE, "<=", n), total, e.Divide(ONE, ZERO))
    if not (found := re.fullmatch(r"\{\}_(\d)F_\d", node.text)):
        return None
    *parameters, z = arguments = lower.each(node.children[0].children)
    k, count = fresh_index(*arguments), int(found[1])
    if any(a.has(e.Negate) and a in parameters[count:] for a in parameters[:count]):
        return lower.ambiguous("a parameter above and below may end its series, or cancel", node)
    rising: list[Expr] = [e.Pochhammer(a, k, True) for a in parameters]
    top = e.Multiply((*rising[:count], e.Power(z, k)))
    bottom = e.Multiply((*rising[count:], e.Factorial(k, 1)))
    return e.Sum(k, ZERO, e.Infinity(), e.Divide(top, bottom))


RULES: dict[Kind, Rule] = {"indexed": _pochhammer, "function": _function}
