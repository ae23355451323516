"""Real algebraic constants, as results: a minimal polynomial, radicals, and certified digits."""

from __future__ import annotations

from dataclasses import dataclass
from math import gcd

from flint import arb, fmpz_poly

from kernelproof.algebra.fields.algebraic import Algebraic, number, sqrt
from kernelproof.algebra.numbers.number_fields import Number, PrecisionError, complex_roots

DIGITS = 15


@dataclass(frozen=True)
class Constant:
    """The real root of `minimal` that has `rank` smaller ones, with its first digits.

    `minimal` is None where the exact form is past our limit. Where radicals can say it, the
    constant is sign·radicand^(1/index).
    """

    decimal: str
    sign: int
    minimal: tuple[int, ...] | None = None
    rank: int = 0
    radicand: Algebraic | None = None
    index: int = 1

    def __bool__(self) -> bool:
        return self.sign != 0

    @staticmethod
    def of(value: Number) -> Constant:
        """Describe a number that is known to be real."""
        if not value:
            return Constant("0", 0, (0, 1), 0, number(0))
        ball, minimal = value.ball.real, value.minimal()
        if ball.rel_accuracy_bits() < 4 * DIGITS:
            raise PrecisionError
        decimal, sign = ball.str(DIGITS, radius=False), 1 if ball > 0 else -1
        if minimal is None:
            return Constant(decimal, sign)
        coefficients = tuple(map(int, minimal.coeffs()))
        index = gcd(*(k for k, c in enumerate(coefficients) if c))
        radicand = _quadratic(fmpz_poly(list(coefficients[::index])), ball**index)
        if radicand is not None:
            radicand *= radicand.sign()
            if index == 2:
                radicand, index = sqrt(radicand), 1
        return Constant(decimal, sign, coefficients, _rank(minimal, ball), radicand, index)


def _rank(poly: fmpz_poly, ball: arb) -> int:
    real = sorted((r.real for r in complex_roots(poly) if r.imag.is_zero()), key=arb.mid)
    ranks = [k for k, root in enumerate(real) if root.overlaps(ball)]
    if len(ranks) != 1:
        raise PrecisionError
    return ranks[0]


def _quadratic(poly: fmpz_poly, ball: arb) -> Algebraic | None:
    if poly.degree() > 2:
        return None
    c, b, a = poly[0], poly[1], poly[2]
    if not a:
        return number(-c) / b
    return (sqrt(number(b * b - 4 * a * c)) * (2 * _rank(poly, ball) - 1) - b) / (2 * a)
