"""Leading asymptotic terms, exactly, for the sequences that square roots can describe."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import cast

from flint import acb, arb, fmpq, fmpq_poly

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, radicand, sqrt, variable
from kernelproof.algebra.fields.univariate import degree, factors, roots_of
from kernelproof.algebra.series.calculus import deflate, substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.family import rational_power
from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.residues import has_two_sides
from kernelproof.errors import UnsupportedError

# The variable of an expansion at a singularity ρ: the square root of 1 - t/ρ.
LOCAL = "_s"
_FLATTEST = 40


@dataclass(frozen=True)
class Growth:
    """constant · rate^n · n^exponent · (n/e)^(stirling·n), with a constant that is not 0."""

    constant: Algebraic
    rate: Algebraic = field(default_factory=lambda: ONE)
    exponent: fmpq = field(default_factory=fmpq)
    stirling: fmpq = field(default_factory=fmpq)

    def __mul__(self, other: Growth) -> Growth:
        return Growth(
            self.constant * other.constant,
            self.rate * other.rate,
            self.exponent + other.exponent,
            self.stirling + other.stirling,
        )

    def __pow__(self, k: fmpq) -> Growth:
        constant, rate = rational_power(self.constant, k), rational_power(self.rate, k)
        return Growth(constant, rate, self.exponent * k, self.stirling * k)

    def compare(self, other: Growth) -> int:
        """Return the sign of the difference in order of magnitude."""
        gap = self.rate**2 - other.rate**2
        if gap.variables:
            raise UnsupportedError("a growth rate depends on a parameter")
        gaps = (self.stirling - other.stirling, gap.sign(), self.exponent - other.exponent)
        return next((1 if g > 0 else -1 for g in gaps if g), 0)


def gamma(x: fmpq) -> Algebraic:
    """Return Γ(x) for a positive integer x, or for half an odd integer."""
    factor, rest = reduced_gamma(x)
    return number(factor) if rest == 1 else sqrt(variable(PI)) * factor


def reduced_gamma(x: fmpq) -> tuple[fmpq, fmpq]:
    """Return c and y in Γ(x) = c·Γ(y), with 0 < y ≤ 1. x must be no pole."""
    factor = fmpq(1)
    while x > 1:
        x -= 1
        factor *= x
    while x < 0:
        factor /= x
        x += 1
    return factor, x


def dominant_singularity(value: Algebraic, name: str) -> tuple[Algebraic, int, Algebraic]:
    """Find the one singularity ρ nearest to 0, and k and c in its first term c(1-t/ρ)^(k/2).

    >>> z = variable("z")
    >>> dominant_singularity((1 - sqrt(1 - 4 * z)) / (2 * z), "z")
    (1/4, 1, -2)
    """
    if value.variables != (name,):
        raise UnsupportedError("asymptotics here need a function of one variable")
    valuation(value, name)  # A function with fractional powers at 0 has no coefficients.
    points = _zeros_by_size([value.denominator, *_norms(value)], name)
    for i, (point, factor) in enumerate(points):
        exact = _exact(point, factor, name)
        if (singular := _singular_term(at_singularity(value, name, exact))) is not None:
            if not all(abs(other) > abs(point) for other, _ in points[i + 1 :]):
                raise UnsupportedError("several singularities may be nearest to 0")
            return exact, *singular
    raise UnsupportedError("the function has no singularity")


def at_singularity(value: Algebraic, name: str, point: Algebraic) -> Algebraic:
    """Return the function at point·(1 - LOCAL²), as continued from 0 along the real axis."""
    if point.sign() < 0 and not has_two_sides(value, name):
        raise UnsupportedError("a root may change its branch at 0")
    if any(root.below.variables != (name,) for root in value.roots if root.depends_on(name)):
        raise UnsupportedError("the place of a singularity depends on a parameter")
    for zero, factor in _zeros_by_size(_norms(value), name):
        if zero.imag.is_zero() and (zero.real > 0) == (point.sign() > 0):
            if not abs(zero) < abs(_ball(point)).upper() * 1.001:
                break
            passed = _exact(zero, factor, name)
            if (1 - passed / point).sign() > 0 and not all(
                substitute(radicand(root), {name: passed}) for root in value.roots
            ):
                raise UnsupportedError("a root changes its branch on the way to that point")
    return substitute(value, {name: point * (1 - variable(LOCAL) ** 2)})


def _ball(constant: Algebraic) -> arb:
    if (rational := constant.rational()) is not None:
        return arb(rational)
    if constant.variables:
        raise UnsupportedError("the place of a singularity depends on a parameter")
    root = constant.roots[-1]
    p, q = constant.coefficients(root.name)
    return _ball(p) + _ball(q) * _ball(radicand(root)).sqrt()


def _norms(value: Algebraic) -> list[Algebraic]:
    """Return polynomials that vanish wherever one of its radicands does."""
    return [radicand(root).inverse().denominator for root in value.roots]


def _zeros_by_size(polys: list[Algebraic], name: str) -> list[tuple[acb, Algebraic]]:
    """Return their zeros other than 0, nearest first, each with its minimal polynomial."""
    found: list[Algebraic] = []
    for poly in polys:
        found += [f for f, _ in factors(poly) if f not in found and f != variable(name)]
    points = [(point, f) for f in found if f.variables == (name,) for point in _zeros(f, name)]
    return sorted(points, key=lambda pair: float(abs(pair[0]).mid()))


def _exact(point: acb, factor: Algebraic, name: str) -> Algebraic:
    if not point.imag.is_zero() or degree(factor, name) > 2:
        raise UnsupportedError("the dominant singularity is not a real square-root number")
    rank = sum(bool(other.real < point.real) for other in _zeros(factor, name))
    return sorted(roots_of(factor, name), key=_lower_first)[rank]


def _lower_first(value: Algebraic) -> int:
    """Order the roots of a quadratic, with p - q√d before p + q√d."""
    return value.coefficients(value.roots[0].name)[1].sign() if value.roots else 0


def _zeros(factor: Algebraic, name: str) -> list[acb]:
    poly = fmpq_poly([c.rational() or 0 for c in factor.coefficients(name)])
    return [zero for zero, _ in cast("list[tuple[acb, int]]", poly.complex_roots())]


def _singular_term(local: Algebraic) -> tuple[int, Algebraic] | None:
    series = expand(local, LOCAL)
    # A root of something that vanishes here may be odd although it is written in LOCAL².
    regular = series.valuation() >= 0 and has_two_sides(local, LOCAL)
    if regular and deflate(local, LOCAL, 2, LOCAL) is not None:
        return None
    for k in range(series.valuation(), _FLATTEST):
        if (k < 0 or k % 2) and series[k]:
            return k, series[k]
    raise UnsupportedError("we cannot tell whether a point is singular")
