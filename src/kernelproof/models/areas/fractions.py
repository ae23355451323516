"""The continued fraction of q-difference equations that each lead to one next unknown."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic
from kernelproof.algebra.fields.univariate import degree, primitive
from kernelproof.algebra.series.laurent import valuation
from kernelproof.errors import UnsupportedError
from kernelproof.models.areas.arches import (
    COMPARED_TERMS,
    DifferenceEquations,
    lifted,
    require_counts,
)
from kernelproof.models.model import PathModel

# A partial numerator, with its denominator.
Term = tuple[Algebraic, Algebraic]


@dataclass(frozen=True)
class ContinuedFraction:
    """constant + a1/(b1 + a2/(b2 + …)), with the (a, b) of `terms`.

    Each further term is the one `period` places before it, lifted by as many levels. With the
    period 0, there is none.
    """

    equations: DifferenceEquations
    constant: Algebraic
    terms: tuple[Term, ...]
    period: int

    def __iter__(self) -> Iterator[Term]:
        yield from self.terms
        lift = self.equations.lift
        for levels in count(self.period, self.period) if self.period else ():
            yield from ((lift(a, levels), lift(b, levels)) for a, b in self.terms[-self.period :])

    def first(self, depth: int) -> tuple[Algebraic, list[Term]]:
        """Return the constant and the first terms, with no variable for the number of steps."""
        plain = self.equations.by_length
        return plain(self.constant), [(plain(a), plain(b)) for a, b in islice(self, depth)]


class _Fraction(NamedTuple):
    """whole + top/(bottom + slope·x), where x is the next unknown, lifted."""

    whole: Algebraic
    top: Algebraic = ZERO
    bottom: Algebraic = ONE
    slope: Algebraic = ZERO


def _as_fraction(equations: DifferenceEquations, k: int) -> _Fraction:
    side, used = equations.sides[k], equations.uses(k)
    if not used:
        return _Fraction(side)
    x = lifted(used[0])
    if used[1:] or degree(side.denominator, x) != 1 or degree(side.numerator, x) > 1:
        raise UnsupportedError("its equations do not lead from one unknown to just one other")
    slope, bottom = primitive(side.denominator.coefficients(x)[::-1])
    a, b, *_ = *(side.numerator * slope / side.denominator.coefficients(x)[1]).coefficients(x), ZERO
    return _Fraction(b / slope, a - b / slope * bottom, bottom, slope)


def continued_fraction(model: PathModel, equations: DifferenceEquations) -> ContinuedFraction:
    """Put each equation into the one before, and compare the result with counting."""
    chain, period = [0], 0
    while not period and (used := equations.uses(chain[-1])):
        period = len(chain) - chain.index(used[0]) if used[0] in chain else 0
        chain.append(used[0])
    chain += [chain[-period]] if period else []
    steps = [
        _Fraction(*(equations.lift(part, k) for part in _as_fraction(equations, unknown)))
        for k, unknown in enumerate(chain)
    ]
    slopes = [ONE, *(step.slope for step in steps)]
    terms = [
        (slope * step.top, step.bottom + step.slope * after.whole)
        for slope, step, after in zip(slopes, steps, steps[1:], strict=False)
    ]
    found = ContinuedFraction(equations, steps[0].whole, tuple(terms), period)
    _confirm(model, found)
    return found


def _confirm(model: PathModel, fraction: ContinuedFraction) -> None:
    """Each term must fix more of the series than the one before it."""
    step, terms, order, below = fraction.equations.step, list[Term](), 0, ONE
    for a, b in fraction:
        gain = valuation(a / (b * below), step) if b else 0
        if not b or (terms and gain <= 0):
            raise UnsupportedError("the continued fraction does not converge as a power series")
        terms.append((a, b))
        order, below = order + gain, b
        if order >= COMPARED_TERMS and len(terms) > len(fraction.terms):
            break
    value = ZERO
    for a, b in reversed(terms):
        value = a / (b + value)
    require_counts(model, fraction.equations.by_length(fraction.constant + value), "the fraction")
