"""Products and inverses of Riordan arrays, by the rule (g, f)·(h, l) = (g·h(f), l(f)).

See Shapiro, Getu, Woan and Woodson, "The Riordan group", 1991.
"""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.series.laurent import valuation
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.substitution import substituted
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ZERO, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

_MAX_POWER = 6


class Factor(NamedTuple):
    name: str
    g: Algebraic
    f: Algebraic
    is_inverse: bool = False


@dataclass(frozen=True)
class SamePair(Proof):
    pair: Factor

    def method(self) -> Phrase:
        return ("multiplied out in the Riordan group, both sides are the same pair",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    arrays = (part for part in walk_through(*relation.sides) if isinstance(part, e.Array))
    if relation.indices or not any(array.last is e.Infinity() for array in arrays):
        return None
    left, right = (_factors(side, NormalForm(relation.roles)) for side in relation.sides)
    # An inverse at either end of one side goes to that end of the other.
    for own, other in ((left, right), (right, left)):
        while own and own[0].is_inverse:
            other.insert(0, own.pop(0)._replace(is_inverse=False))
        while own and own[-1].is_inverse:
            other.append(own.pop()._replace(is_inverse=False))
    names = {factor.name for factor in left + right}
    if len(names) != 1 or any(factor.is_inverse for factor in left + right):
        return None
    unit = Factor(min(names), ONE, variable(min(names)))
    first, second = (reduce(_times, side, unit) for side in (left, right))
    return SamePair(relation, first) if first == second else None


def _times(a: Factor, b: Factor) -> Factor:
    h, inner = (substituted(part, {a.name: a.f}) for part in (b.g, b.f))
    assert isinstance(h, Algebraic) and isinstance(inner, Algebraic)
    return Factor(a.name, a.g * h, inner)


def _factors(expr: Expr, evaluate: NormalForm) -> list[Factor]:
    match expr:
        case e.Abbreviation(formula=formula, subscripts=()):
            return _factors(formula.body, evaluate)
        case e.Multiply(factors):
            return [factor for part in factors for factor in _factors(part, evaluate)]
        case e.Power(base, exponent) if abs(k := evaluate.integer(exponent)) <= _MAX_POWER:
            found = _factors(base, evaluate) * abs(k)
            return (
                found if k > 0 else [x._replace(is_inverse=not x.is_inverse) for x in found[::-1]]
            )
        case e.Array(row, column, first, e.Infinity(), e.Coefficient((x,), (at,), entry)):
            match entry:
                case e.Multiply((g, e.Power(f, j))) if (first, at, j) == (ZERO, row, column):
                    if e.Add((g, f)).letters.isdisjoint(row.letters | column.letters):
                        return [
                            _proper(Factor(x.letter, evaluate.function(g), evaluate.function(f)))
                        ]
    raise UnsupportedError("it is no product of Riordan arrays")


def _proper(factor: Factor) -> Factor:
    name, g, f, _ = factor
    if not (g and f) or (valuation(g, name), valuation(f, name)) != (0, 1):
        raise UnsupportedError("a Riordan array in it has no inverse")
    return factor
