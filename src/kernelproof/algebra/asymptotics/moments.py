"""The mean and variance of a marker for large lengths, down to their constant terms.

They are ratios of coefficients of f and of its derivatives in the marker. Each of those is
expanded at the dominant singularities, so no limit law is assumed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

from flint import fmpq

from kernelproof.algebra.asymptotics.growth import reduced_gamma
from kernelproof.algebra.asymptotics.puiseux import PuiseuxExpansion, at_point
from kernelproof.algebra.asymptotics.singularities import Curve, DominantSingularities
from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.numbers.number_fields import Number, as_number, power_of, with_precision
from kernelproof.algebra.recurrences.holonomic import Y
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import UnsupportedError

# The coefficient of n^(a/2)·π^(b/2), under the key (a, b).
_Expansion: TypeAlias = dict[tuple[int, int], Number]
Terms: TypeAlias = dict[tuple[int, int], Constant]
# Each expansion is known for this many half powers of n below its highest possible one.
_DEPTH = 4


@dataclass(frozen=True)
class Moments:
    """For lengths n ≡ residue modulo the period, each up to o(1).

    The key (a, b) holds the coefficient of n^(a/2)·π^(b/2).
    """

    period: int
    residue: int
    mean: Terms
    variance: Terms


def moments(curve: Curve, marked: Algebraic, marker: str) -> list[Moments]:
    """Find the moments from the equation `marked`, and the `curve` that has 1 for the marker.

    The series must count objects, each with at most a constant times its length in marks.
    Classes of lengths with few objects are left out.
    """
    plain = substitute(marked, {marker: ONE})
    if degree_in(plain.num.gcd(plain.num.derivative(Y)), Y) > 0:
        raise UnsupportedError(f"its equation has a repeated root at {marker} = 1")

    def work() -> list[Moments]:
        circle = DominantSingularities(curve)
        circle.add(curve.discriminant_factors(plain, None))
        return _by_class(circle, [_derivatives(curve, p, marked, marker) for p in circle.points])

    return with_precision(work)


def _derivatives(
    curve: Curve, local: PuiseuxExpansion, marked: Algebraic, marker: str
) -> list[Series]:
    """Expand g and its first two derivatives in the marker at 1, by implicit differentiation."""

    def partial(*names: str) -> Series:
        poly = marked
        for name in names:
            poly = derivative(poly, name)
        parts = curve.deflated(substitute(poly, {marker: ONE}), names.count(Y))
        return value_at([at_point(p, local.point, local.ramification) for p in parts], local.series)

    slope = partial(Y) * Series(0, lambda _: fmpq(-1), 1)
    first, mixed = partial(marker) / slope, partial(marker, Y)
    second = partial(marker, marker) + (mixed + mixed + partial(Y, Y) * first) * first
    return [local.series, first, second / slope]


def _by_class(circle: DominantSingularities, functions: list[list[Series]]) -> list[Moments]:
    curve, period = circle.curve, circle.period(circle.points)
    if any(local.ramification > 2 for local in circle.points):
        raise UnsupportedError("it has a singularity beyond poles and square roots")
    top = max(int((-2 * p.singular[0]).p) - 2 for p in circle.points if p.singular)
    parts = [
        [_transferred(series, local.ramification, top + 2 * k) for k, series in enumerate(three)]
        for local, three in zip(circle.points, functions, strict=True)
    ]
    half = power_of(curve.step, fmpq(-1, 2))
    found = []
    for residue in range(period):
        weights = [(circle.points[0].point / p.point) ** residue for p in circle.points]
        count, first, second = (_weighted(weights, column) for column in zip(*parts, strict=True))
        if any(a == top for a, _ in count):
            mean = _quotient(first, count, -2)
            pieces = [_quotient(second, count, 0), mean, _product(mean, mean, 0)]
            variance = _weighted([1, 1, -1], pieces)
            both = (_in_length(e, curve.offset, half) for e in (mean, variance))
            found.append(Moments(period * curve.step, curve.offset + curve.step * residue, *both))
    if len(found) == period and all(_alike(m, found[0]) for m in found):
        return [Moments(curve.step, curve.offset, found[0].mean, found[0].variance)]
    return found


def _alike(a: Moments, b: Moments) -> bool:
    exact = all(c.minimal for c in (*a.mean.values(), *a.variance.values()))
    return exact and (a.mean, a.variance) == (b.mean, b.variance)


def _transferred(series: Series, ramification: int, top: int) -> _Expansion:
    """Expand σ^j·[x^j] of a local expansion, by Flajolet and Sedgewick's theorem VI.1."""
    terms = []
    for n in range(series.start, (_DEPTH - top - 2) * ramification // 2 + 1):
        alpha = fmpq(-n, ramification)
        # A term with a whole power that is not negative is analytic, and adds nothing.
        if (alpha <= 0 and alpha.q == 1) or as_number(series.at(n)).is_exact_zero:
            continue
        factor, gamma = reduced_gamma(alpha)
        pair = alpha * (alpha - 1)
        for k, e in enumerate((fmpq(1), pair / 2, pair * (alpha - 2) * (3 * alpha - 1) / 24)):
            key = int((2 * alpha).p) - 2 - 2 * k, 0 if gamma == 1 else -1
            if key[0] >= top - _DEPTH:
                terms.append((key, as_number(series.at(n)) * (e / factor)))
    return _sum(terms)


def _sum(terms: Iterable[tuple[tuple[int, int], Number]]) -> _Expansion:
    found: _Expansion = {}
    for key, c in terms:
        found[key] = found[key] + c if key in found else c
    return {key: c for key, c in found.items() if c}


def _weighted(weights: Iterable[Number | int], expansions: Iterable[_Expansion]) -> _Expansion:
    pairs = zip(weights, expansions, strict=True)
    return _sum((key, c * weight) for weight, terms in pairs for key, c in terms.items())


def _product(left: _Expansion, right: _Expansion, lowest: int) -> _Expansion:
    return _sum(
        ((a + c, b + d), x * y)
        for (a, b), x in left.items()
        for (c, d), y in right.items()
        if a + c >= lowest
    )


def _quotient(rest: _Expansion, divisor: _Expansion, lowest: int) -> _Expansion:
    (a, b), found = max(divisor), _sum([])
    scale, lower = 1 / divisor[a, b], {k: -c for k, c in divisor.items() if k != (a, b)}
    rest = dict(rest)
    while rest and (key := max(rest))[0] - a >= lowest:
        term = {(key[0] - a, key[1] - b): rest.pop(key) * scale}
        rest = _sum([*rest.items(), *_product(term, lower, lowest + a).items()])
        found |= term
    return found


def _in_length(expansion: _Expansion, offset: int, half: Number) -> Terms:
    """Put (n - offset)/step for the index of g. `half` is step^(-1/2)."""
    terms = _sum(
        ((a - 2 * k, b), c * half**a * (_binomial(fmpq(a, 2), k) * (-offset) ** k))
        for (a, b), c in expansion.items()
        for k in range(a // 2 + 1)
    )
    return {key: Constant.of(terms[key]) for key in sorted(terms, reverse=True)}


def _binomial(top: fmpq, k: int) -> fmpq:
    return prod(((top - i) / (i + 1) for i in range(k)), start=fmpq(1))
