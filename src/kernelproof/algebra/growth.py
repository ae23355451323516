"""Leading asymptotic terms, exactly, for the sequences that square roots can describe."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import factorial

from flint import acb, fmpq, fmpq_poly

from kernelproof.algebra.algebraic import ONE, ZERO, Algebraic, number, radicand, sqrt, variable
from kernelproof.algebra.calculus import substitute
from kernelproof.algebra.family import power
from kernelproof.algebra.series import expand
from kernelproof.algebra.summation import PI
from kernelproof.algebra.univariate import degree, factors, roots_of
from kernelproof.errors import UnsupportedError


def _raised(base: Algebraic, exponent: fmpq) -> Algebraic:
    value = power(base, number(exponent))
    assert isinstance(value, Algebraic)
    return value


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
        constant, rate = _raised(self.constant, k), _raised(self.rate, k)
        return Growth(constant, rate, self.exponent * k, self.stirling * k)

    def compare(self, other: Growth) -> int:
        """The sign of the difference in order of magnitude."""
        gap = self.rate**2 - other.rate**2
        if gap.variables:
            raise UnsupportedError("a growth rate depends on a parameter")
        gaps = (self.stirling - other.stirling, gap.sign(), self.exponent - other.exponent)
        return next((1 if g > 0 else -1 for g in gaps if g), 0)


def dominant(terms: list[Growth]) -> Growth:
    """The leading term of a sum."""
    top = terms[:1]
    for term in terms[1:]:
        order = term.compare(top[0])
        top = [term] if order > 0 else [*top, term] if order == 0 else top
    constant = sum((term.constant for term in top), ZERO)
    if not constant or any(term.rate != top[0].rate for term in top):
        raise UnsupportedError("the leading terms of a sum cancel or oscillate")
    return Growth(constant, top[0].rate, top[0].exponent, top[0].stirling)


def stirling(slope: int, shift: int) -> Growth:
    """The growth of (slope·n + shift)!."""
    constant = sqrt(2 * slope * variable(PI)) * number(slope) ** shift
    return Growth(constant, number(slope**slope), shift + fmpq(1, 2), fmpq(slope))


def gamma(x: fmpq) -> Algebraic:
    """Γ at a positive integer, or at half an odd one."""
    if x.q == 1:
        return number(factorial(int(x.p) - 1))
    if x == fmpq(1, 2):
        return sqrt(variable(PI))
    return gamma(x + 1) / x if x < 0 else gamma(x - 1) * (x - 1)


def dominant_singularity(value: Algebraic, name: str) -> tuple[Algebraic, int, Algebraic]:
    """The one singularity ρ nearest to 0, and k and c in its first singular term c·(1-t/ρ)^(k/2)."""
    if value.variables != (name,) or any(root.below.roots for root in value.roots):
        raise UnsupportedError("asymptotics here need one variable, and no nested square root")
    suspects: list[Algebraic] = []
    for poly in (value.denominator, *map(radicand, value.roots)):
        suspects += [f for f, _ in factors(poly) if f not in suspects and f != variable(name)]
    points = [(point, factor) for factor in suspects for point in _zeros(factor, name)]
    points.sort(key=lambda pair: float(abs(pair[0]).mid()))
    for i, (point, factor) in enumerate(points):
        if not point.imag.is_zero() or degree(factor, name) > 2:
            raise UnsupportedError("the dominant singularity is not a real square-root number")
        exact = sorted(roots_of(factor, name), key=_lower_first)
        rank = sum(bool(other.real < point.real) for other in _zeros(factor, name))
        if (singular := _singular_term(value, name, exact[rank])) is not None:
            if not all(abs(other) > abs(point) for other, _ in points[i + 1 :]):
                raise UnsupportedError("several singularities may be nearest to 0")
            return exact[rank], *singular
    raise UnsupportedError("the function has no singularity")


def _lower_first(value: Algebraic) -> int:
    """A key that puts p - q√d before p + q√d."""
    return value.coefficients(value.roots[0].name)[1].sign() if value.roots else 0


def _zeros(factor: Algebraic, name: str) -> list[acb]:
    poly = fmpq_poly([c.rational() or 0 for c in factor.coefficients(name)])
    return [zero for zero, _ in poly.complex_roots()]


def _singular_term(value: Algebraic, name: str, point: Algebraic) -> tuple[int, Algebraic] | None:
    s = variable("_s")
    local = substitute(value, {name: point * (1 - s * s)})
    if (order := (series := expand(local, "_s")).valuation()) < 0:
        return order, series[order]
    if odd := (local - substitute(local, {"_s": -s})) / 2:
        order = (series := expand(odd, "_s")).valuation()
        return order, series[order]
    return None


def coefficient_growth(value: Algebraic, name: str) -> Growth:
    """The growth of [t^n]value, by the transfer theorem of Flajolet and Odlyzko (1990).

    >>> z = variable("z")
    >>> catalan = coefficient_growth((1 - sqrt(1 - 4 * z)) / (2 * z), "z")
    >>> catalan.constant == 1 / sqrt(variable(PI)), catalan.rate, catalan.exponent
    (True, 4, -3/2)
    """
    point, order, weight = dominant_singularity(value, name)
    half = fmpq(-order, 2)
    return Growth((weight / gamma(half)).shrunk(), (1 / point).shrunk(), half - 1)
