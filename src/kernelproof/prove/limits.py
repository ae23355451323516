"""A limit as an index grows, or as the variable of an algebraic function tends to a point."""

from __future__ import annotations

from kernelproof.algebra.asymptotics.growth import LOCAL, Growth, near
from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import Key, Scope
from kernelproof.notation.functions import write
from kernelproof.prove.asymptotic import Leading


def prove(relation: Relation) -> Outcome | None:
    sides = (relation.left, relation.right)
    if relation.sign == "\\sim" or not any(side.text == "\\lim" for side in sides):
        return None
    if any(side.kind == "infinity" for side in sides):
        raise UnsupportedError("only finite limits are checked")
    left, right = (_value(side, relation.scope) for side in sides)
    if set(left.variables + right.variables) - {PI}:
        raise UnsupportedError("a limit depends on a parameter")
    if left == right:
        return Outcome("proved", "the limit is that of the exact leading term")
    return Outcome(
        "refuted", f"the value is ${write(left)}$ on the left, ${write(right)}$ on the right"
    )


def _value(side: Node, scope: Scope) -> Algebraic:
    if side.text != "\\lim":
        return Evaluator(scope).function(side)
    below, _, operand = side.children
    if below.kind != "relation" or [n.text for n in below.children[1:-1]] != ["\\to"]:
        raise UnsupportedError("we cannot read where this limit is taken")
    letter, _, target = below.children
    if letter.kind != "letter" or Key(letter.text) in scope.names:
        raise UnsupportedError("we cannot read where this limit is taken")
    if target.kind == "infinity":
        return _at_infinity(Leading(scope, letter.text)(operand))
    function, point = (Evaluator(scope).function(node) for node in (operand, target))
    if set(function.variables) - {letter.text, PI} or point.variables:
        raise UnsupportedError("a limit depends on a parameter")
    # From below, and away from 0 that is also the side on which a series converges.
    Evaluator(scope).require_continuous(operand, {letter.text: point - variable(letter.text)})
    if not function:
        return ZERO
    series = (
        expand(near(function, letter.text, point), LOCAL)
        if point
        else expand(function, letter.text)
    )
    if series.valuation() < 0:
        raise UnsupportedError("the limit is not finite")
    return series[0]


def _at_infinity(growth: Growth) -> Algebraic:
    if set(growth.constant.variables) - {PI}:
        raise UnsupportedError("a limit depends on a parameter")
    order = growth.compare(Growth(ONE))
    if order > 0 or (order == 0 and growth.rate != 1):
        raise UnsupportedError("the limit is not finite, or the sequence oscillates")
    return growth.constant if order == 0 else ZERO
