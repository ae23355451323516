"""A claim that divides by a sum with an index in it, such as 1 - q^n: multiply that out."""

from dataclasses import dataclass

from kernelproof.evaluate.cases import try_point
from kernelproof.expr import nodes as e
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof
from kernelproof.prove.first_cases import MAX_INDICES

_MAX_DIVISORS = 8


@dataclass(frozen=True)
class MultipliedOut(Proof):
    divisors: tuple[Expr, ...]
    cleared: Proof

    @property
    def has_gaps(self) -> bool:
        return self.cleared.has_gaps

    def extent(self) -> Phrase:
        return *self.cleared.extent(), ", where no divisor is 0"

    def method(self) -> Phrase:
        return "multiplied out, ", *self.cleared.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.is_asymptotic or not 0 < len(relation.indices) <= MAX_INDICES:
        return None
    left, below_left = _quotient(relation.left, relation.roles)
    right, below_right = _quotient(relation.right, relation.roles)
    if not 0 < len(divisors := below_left + below_right) <= _MAX_DIVISORS:
        return None
    cleared = relation.between(e.Multiply((left, *below_right)), e.Multiply((right, *below_left)))
    if cleared.range != relation.range or not isinstance(proof := decide(cleared), Proof):
        return None
    # A divisor that is always 0 would make the cleared claim true, and the claim itself void.
    if try_point(relation, relation.range.points(2)[-1]) != "holds":
        return None
    return MultipliedOut(relation, divisors, proof)


def _quotient(expr: Expr, roles: Roles) -> tuple[Expr, tuple[Expr, ...]]:
    """A numerator, and the factors of its denominator."""
    if not isinstance(expr, e.Divide | e.Multiply | e.Add | e.Negate):
        return expr, ()
    parts = [_quotient(part, roles) for part in expr.parts]
    tops, below = [top for top, _ in parts], tuple(f for _, divisors in parts for f in divisors)
    if isinstance(expr, e.Divide):
        (top, over), (bottom, under) = parts
        if under or any(_varies(part, roles) for part in bottom.find_all(e.Add)):
            return e.Multiply((top, *under)), (*over, bottom)
    if isinstance(expr, e.Add) and below:
        for i, top in enumerate(tops):
            others = (f for j, (_, divisors) in enumerate(parts) if j != i for f in divisors)
            tops[i] = e.Multiply((top, *others))
    return expr.mapped(lambda _: tops.pop(0)), below


def _varies(total: Expr, roles: Roles) -> bool:
    """Whether a sum depends on an index, and is no polynomial in it."""
    kinds = (e.Power, e.Binomial, e.Named, e.Abbreviation, e.Unknown)
    return total.has(*kinds) and bool(free_indices(total, roles))
