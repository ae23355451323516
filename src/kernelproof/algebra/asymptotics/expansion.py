"""Asymptotic expansions as n grows: Stirling's series, and the transfer theorem.

The sources are Flajolet and Sedgewick, "Analytic combinatorics" (2009), section VI.4, and
DLMF 5.11.8. Coefficients are exact, and each expansion knows the order of its remainder.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce
from math import factorial

from flint import fmpq, fmpq_poly

from kernelproof.algebra.asymptotics.growth import (
    LOCAL,
    Growth,
    at_singularity,
    dominant_singularity,
    gamma,
)
from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, sqrt, variable
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import rational_power
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError

_HALF = fmpq(1, 2)


@dataclass(frozen=True)
class Expansion:
    """rate^n · (n/e)^(stirling·n) · (Σ terms[e]·n^e + O(n^remainder)), or exact without one.

    No term is 0, and each lies above the remainder.
    """

    terms: dict[fmpq, Algebraic]
    remainder: fmpq | None = None
    rate: Algebraic = field(default_factory=lambda: ONE)
    stirling: fmpq = field(default_factory=fmpq)

    @property
    def top(self) -> fmpq:
        return max(self.terms, default=self.remainder or fmpq(0))

    @property
    def scale(self) -> Growth:
        return Growth(ONE, self.rate, fmpq(0), self.stirling)

    @property
    def leading(self) -> Growth:
        if not self.terms:
            raise TooShortError("the leading terms of a sum cancel")
        return Growth(self.terms[self.top], self.rate, self.top, self.stirling)

    def cut(self, remainder: fmpq | None) -> Expansion:
        known = [r for r in (remainder, self.remainder) if r is not None]
        kept = {e: c for e, c in self.terms.items() if c and all(e > r for r in known)}
        return replace(self, terms=kept, remainder=max(known, default=None))

    def __add__(self, other: Expansion) -> Expansion:
        """Add an expansion that has the same scale."""
        exponents = self.terms | other.terms
        terms = {e: self.terms.get(e, ZERO) + other.terms.get(e, ZERO) for e in exponents}
        return replace(self, terms=terms).cut(other.remainder)

    def __mul__(self, other: Expansion) -> Expansion:
        pairs = ((self, other), (other, self))
        remainders = [a.remainder + b.top for a, b in pairs if a.remainder is not None]
        remainder, terms = max(remainders, default=None), dict[fmpq, Algebraic]()
        for e, c in self.terms.items():
            for f, d in other.terms.items():
                if remainder is None or e + f > remainder:
                    terms[e + f] = terms.get(e + f, ZERO) + c * d
        scale = self.scale * other.scale
        return Expansion(terms, remainder, scale.rate, scale.stirling).cut(None)

    def raised(self, exponent: fmpq, depth: int) -> Expansion:
        lead = self.leading
        if exponent.q != 1 and not all(map(is_positive, (lead.constant, lead.rate))):
            raise UnsupportedError("we cannot tell that a root is taken of something positive")
        rest = self * of_growth(lead ** fmpq(-1)) + constant(-ONE)
        weights = [fmpq(1)]
        for k in range(int((depth / -rest.top).ceil()) if rest.terms else 1):
            weights.append(weights[-1] * (exponent - k) / (k + 1))
        return of_growth(lead**exponent) * _composed(weights, rest, depth)


class TooShortError(UnsupportedError):
    """More terms might settle it."""


def is_positive(value: Algebraic) -> bool:
    """Say whether it is positive. With π or a parameter in it, nothing may be subtracted."""
    return value.sign() > 0 and (
        not value.variables or all(c > 0 for c in (*value.num.coeffs(), *value.den.coeffs()))
    )


def constant(value: Algebraic, exponent: fmpq | int = 0) -> Expansion:
    return Expansion({fmpq(exponent): value}).cut(None)


def of_growth(growth: Growth) -> Expansion:
    return Expansion({growth.exponent: growth.constant}, None, growth.rate, growth.stirling)


def _composed(weights: list[fmpq], small: Expansion, depth: int) -> Expansion:
    """Return Σ weights[k]·small^k, where enough weights are given for this depth."""
    if not small.terms and small.remainder is None:
        return constant(number(weights[0]))
    small, found = small.cut(fmpq(-depth)), constant(ZERO)
    for weight in reversed(weights):
        found = (found * small if found.terms else found) + constant(number(weight))
    return found.cut(fmpq(-depth))


def merged(parts: Iterable[Expansion]) -> list[Expansion]:
    """Add up the expansions that have the same scale."""
    found: list[Expansion] = []
    for part in parts:
        scales = [other.scale for other in found]
        if part.scale in scales:
            found[scales.index(part.scale)] += part
        else:
            found.append(part)
    return [part for part in found if part.terms or part.remainder is not None]


def dominant(parts: list[Expansion], depth: int) -> Expansion:
    """Add up expansions to one, whose remainder takes in all that is exponentially smaller."""
    if not parts:
        raise UnsupportedError("a side or a term is 0")
    top = reduce(lambda a, b: b if b.scale.compare(a.scale) > 0 else a, parts)
    if any(part is not top and not part.scale.compare(top.scale) for part in parts):
        raise UnsupportedError("the leading terms of a sum oscillate")
    return top.cut(top.top - depth) if parts[1:] else top


def of_gamma(slope: int, shift: fmpq, depth: int) -> Expansion:
    """Expand Γ(slope·n + shift) by Stirling's series."""
    logarithm = {
        fmpq(-k): number(fmpq_poly.bernoulli_poly(k + 1)(shift) / (-k * (k + 1) * (-slope) ** k))
        for k in range(1, depth)
    }
    exponential = [fmpq(1, factorial(k)) for k in range(depth + 1)]
    series = _composed(exponential, Expansion(logarithm, fmpq(-depth)).cut(None), depth)
    lead = sqrt(2 * variable(PI)) * rational_power(number(slope), shift - _HALF)
    return of_growth(Growth(lead, number(slope**slope), shift - _HALF, fmpq(slope))) * series


def of_coefficient(value: Algebraic, name: str, slope: int, depth: int) -> Expansion:
    """Expand the coefficient of name^(slope·n) in a function, by the transfer theorem.

    >>> z = variable("z")
    >>> found = of_coefficient((1 - sqrt(1 - 4 * z)) / (2 * z), "z", 1, 2)
    >>> found.rate, found.remainder
    (4, -7/2)
    >>> sorted((e, c * sqrt(variable(PI))) for e, c in found.terms.items())
    [(-5/2, -9/8), (-3/2, 1)]
    """
    if any(root.branch for root in value.roots):
        from kernelproof.algebra.asymptotics.higher_degree import local_expansion

        step, point, order, terms = local_expansion(value, name, slope, 2 * depth)
        slope //= step
    else:
        if slope > 1 and (short := deflate(value, name, slope, name)) is not None:
            value, slope = short, 1
        point, order, _ = dominant_singularity(value, name)
        terms = expand(at_singularity(value, name, point), LOCAL).terms(order, order + 2 * depth)
    below = of_gamma(slope, fmpq(1), depth).raised(fmpq(-1), depth)
    found = Expansion({}, fmpq(-order, 2) - 1 - depth)
    for k, term in enumerate(terms, order):
        if (k < 0 or k % 2) and term:
            weight = constant((term / gamma(fmpq(-k, 2))).shrunk())
            found += of_gamma(slope, fmpq(-k, 2), depth) * below * weight
    return replace(found, rate=(point**-slope).shrunk())
