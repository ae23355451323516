"""a + b·√d over a number field.

Local expansions nearly always need just one square root. Keeping it apart avoids a primitive
element, in whose powers every number has many times the digits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, fmpq_poly, fmpz_poly

from kernelproof.algebra.fields.algebraic import Scalar
from kernelproof.algebra.numbers.number_fields import Number, adjoin, as_number, factor_with_root


@dataclass(eq=False)
class _Radical:
    square: Number
    ball: acb

    @cached_property
    def adjoined(self) -> Number:
        return adjoin([-self.square, as_number(0), as_number(1)], self.ball)


class Surd(Number):
    """even + odd·radical, where odd is not 0."""

    __slots__ = ("even", "odd", "radical")

    def __init__(self, even: Number, odd: Number, radical: _Radical) -> None:
        super().__init__(even.ball + odd.ball * radical.ball)
        self.even, self.odd, self.radical = even, odd, radical

    def _with(self, even: Number, odd: Number) -> Number:
        return even if odd.is_exact_zero else Surd(even, odd, self.radical)

    def __bool__(self) -> bool:
        return not self.ball.contains(acb(0)) or bool(in_one_field(self))

    def __neg__(self) -> Number:
        return Surd(-self.even, -self.odd, self.radical)

    def __add__(self, other: Number | Scalar) -> Number:
        if not isinstance(other, Surd):
            return Surd(self.even + other, self.odd, self.radical)
        if other.radical is not self.radical:
            return in_one_field(self) + in_one_field(other)
        return self._with(self.even + other.even, self.odd + other.odd)

    __radd__ = __add__

    def __mul__(self, other: Number | Scalar) -> Number:
        if not isinstance(other, Surd):
            return self._with(self.even * other, self.odd * other)
        if other.radical is not self.radical:
            return in_one_field(self) * in_one_field(other)
        even = self.even * other.even + self.odd * other.odd * self.radical.square
        return self._with(even, self.even * other.odd + self.odd * other.even)

    __rmul__ = __mul__

    def inverse(self) -> Number:
        conjugate = Surd(self.even, -self.odd, self.radical)
        norm = self * conjugate
        return in_one_field(self).inverse() if norm.is_exact_zero else conjugate * norm.inverse()

    def minimal(self) -> fmpz_poly | None:
        if not self.even.is_exact_zero:
            return in_one_field(self).minimal()
        square = (self * self).minimal()
        return square and factor_with_root(fmpq_poly(square.inflate(2)), self.ball).numer()


def in_one_field(value: Number) -> Number:
    """Return the same number in one field."""
    return value.even + value.odd * value.radical.adjoined if isinstance(value, Surd) else value


def root_in(poly: Sequence[Number], ball: acb) -> Number:
    """Return the root in this ball as `adjoin` does, but keep a square root apart."""
    poly = [in_one_field(c) for c in poly]
    if len(poly) == 3 and poly[1].is_exact_zero:
        return Surd(as_number(0), as_number(1), _Radical(-poly[0] / poly[2], ball))
    return adjoin(poly, ball)
