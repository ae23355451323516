"""A limit as an index grows, or as the variable of an algebraic function tends to a point."""

from dataclasses import dataclass

from kernelproof.algebra.asymptotics.growth import LOCAL, Growth, at_singularity
from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.transcendental import without_poles
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.series_shapes import needs_series
from kernelproof.evaluate.substitution import require_continuous
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import integer, is_endless, is_root, walk_through
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase, Proof


@dataclass(frozen=True)
class SameLimit(Proof):
    value: Algebraic

    def extent(self) -> Phrase:
        return ()

    def method(self) -> Phrase:
        return ("the limit is that of the exact leading term",)


@dataclass(frozen=True)
class OtherLimit(Disproof):
    left: Algebraic
    right: Algebraic

    def finding(self) -> Phrase:
        return "the value is ", self.left, " on the left, ", self.right, " on the right"


def prove(relation: Relation, _: Decide) -> Evidence | None:
    if relation.is_asymptotic or not any(isinstance(side, e.Limit) for side in relation.sides):
        return None
    if e.Infinity() in relation.sides:
        raise UnsupportedError("only finite limits are checked")
    left, right = (_value(side, relation.roles) for side in relation.sides)
    if set(left.variables + right.variables) - {PI}:
        raise UnsupportedError("a limit depends on a parameter")
    return SameLimit(relation, left) if left == right else OtherLimit(relation, left, right)


def _value(side: Expr, roles: Roles) -> Algebraic:
    evaluate = NormalForm(roles)
    if not isinstance(side, e.Limit):
        return evaluate.function(side)
    name = side.variable.letter
    if isinstance(side.target, e.Infinity):
        return _at_infinity(leading_term(side.operand, roles, name))
    if side.target is integer(0) and needs_series(side.operand, roles) and roles.is_small(name):
        if any(map(is_endless, walk_through(side.operand))):
            raise UnsupportedError("it is the limit of an infinite sum")
        lazy = LazySeries(name, evaluate)
        radicands = (part.parts[0] for part in walk_through(side.operand) if is_root(part))
        if not all(without_poles(lazy(radicand))[0] for radicand in radicands):
            raise UnsupportedError("a root may change its branch at the limit")
        return without_poles(lazy(side.operand))[0]
    function, point = evaluate.function(side.operand), evaluate.function(side.target)
    if set(function.variables) - {name, PI} or point.variables:
        raise UnsupportedError("a limit depends on a parameter")
    # From below, and away from 0 that is also the side on which a series converges.
    require_continuous(side.operand, {name: point - variable(name)}, roles, evaluate.nested)
    if not function:
        return ZERO
    series = (
        expand(at_singularity(function, name, point), LOCAL) if point else expand(function, name)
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
