"""Linear forms in indices, and their signs.

Every index ranges over 0, 1, 2, ... A question whose answer depends on the indices raises Split,
with substitutions that share out the points among cones on which it is nearer to an answer.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import gcd, lcm

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, number, total, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.summation.family import INDEX, indices_in, is_definite, vanishing_parts
from kernelproof.errors import UnsupportedError

MAX_SPLIT = 1000
_MAX_SHIFT = 20

# The index of a sum. It starts at 0.
K = INDEX + "_k"


@dataclass(frozen=True)
class AffineForm:
    """A linear form. A variable in it that is no index is generic, so never a whole number."""

    slopes: tuple[tuple[str, fmpq], ...] = ()
    constant: fmpq = field(default_factory=fmpq)

    @staticmethod
    def of(value: Algebraic | int | str) -> AffineForm:
        if isinstance(value, int):
            return AffineForm((), fmpq(value))
        if isinstance(value, str):
            return AffineForm(((value, fmpq(1)),))
        if not value.den.is_one() or value.num.total_degree() > 1 or value.roots:
            raise UnsupportedError("an exponent, subscript or bound is not linear in the indices")
        names, terms = value.field.ring.names(), value.num.terms()
        found = {names[powers.index(1)] if any(powers) else "": c for powers, c in terms}
        constant = found.pop("", fmpq(0))
        return AffineForm(tuple(sorted(found.items())), constant)

    def __hash__(self) -> int:
        # FLINT hashes a rational number by way of a Fraction, which is slow.
        return hash((*(name for name, _ in self.slopes), str(self.constant)))

    def __add__(self, other: AffineForm | int | fmpq) -> AffineForm:
        if not isinstance(other, AffineForm):
            return AffineForm(self.slopes, self.constant + other)
        slopes = dict(self.slopes)
        for name, slope in other.slopes:
            slopes[name] = slopes.get(name, 0) + slope
        kept = sorted(pair for pair in slopes.items() if pair[1])
        return AffineForm(tuple(kept), self.constant + other.constant)

    def __mul__(self, scale: int | fmpq) -> AffineForm:
        slopes = tuple((name, slope * scale) for name, slope in self.slopes if scale)
        return AffineForm(slopes, self.constant * scale)

    def __neg__(self) -> AffineForm:
        return self * -1

    def __sub__(self, other: AffineForm | int | fmpq) -> AffineForm:
        return self + -other

    def slope(self, name: str) -> fmpq:
        return dict(self.slopes).get(name, fmpq(0))

    def at(self, images: Mapping[str, AffineForm]) -> AffineForm:
        kept = tuple(pair for pair in self.slopes if pair[0] not in images)
        found = AffineForm(kept, self.constant)
        for name, slope in self.slopes:
            if name in images:
                found += images[name] * slope
        return found

    @property
    def indices(self) -> list[str]:
        return [name for name, _ in self.slopes if name.startswith(INDEX)]

    @property
    def is_whole(self) -> bool:
        has_whole_slopes = all(n.startswith(INDEX) and s.q == 1 for n, s in self.slopes)
        return has_whole_slopes and self.constant.q == 1

    @property
    def value(self) -> Algebraic:
        return total(variable(name) * slope for name, slope in self.slopes) + number(self.constant)


Case = dict[str, AffineForm]


class Split(Exception):
    """Each point of the cone is the image of exactly one point of one of the cases."""

    def __init__(self, cases: list[Case]) -> None:
        self.cases = cases


class Cut(Exception):
    """The terms of a sum follow one rule before this position, and another from there on."""

    def __init__(self, position: AffineForm) -> None:
        self.position = position


class Strides(UnsupportedError):
    """The terms of a sum follow one rule in each class of K modulo this."""

    def __init__(self, modulus: int) -> None:
        super().__init__("its terms follow a different rule in each residue class")
        self.modulus = modulus


def split_at(index: str, start: int) -> Split:
    if start > MAX_SPLIT:
        raise UnsupportedError(f"a proof would need more than {MAX_SPLIT} cases")
    firsts = [{index: AffineForm.of(k)} for k in range(start)]
    return Split([*firsts, {index: AffineForm.of(index) + start}])


def require_whole_slopes(form: AffineForm) -> None:
    """Split the indices into residue classes, until each has a whole slope."""
    for index in form.indices:
        if (modulus := int(form.slope(index).q)) > 1:
            if index == K or modulus > MAX_SPLIT:
                raise Strides(modulus)
            raise Split([{index: AffineForm.of(index) * modulus + r} for r in range(modulus)])


def floor(form: AffineForm) -> AffineForm:
    if len(form.indices) < len(form.slopes):
        raise UnsupportedError("it rounds something that is not a number")
    require_whole_slopes(form)
    return AffineForm(form.slopes, fmpq(form.constant.floor()))


def polynomial_floor(poly: Algebraic) -> Algebraic:
    """In each residue class, only the constant term has a fractional part."""
    if not poly.den.is_one() or poly.roots or list(poly.variables) != indices_in(poly):
        raise UnsupportedError("it rounds something that is no polynomial in the indices")
    constant = fmpq(0)
    for powers, c in poly.num.terms():
        if not any(powers):
            constant = c
        for name in itertools.compress(poly.field.ring.names(), powers):
            require_whole_slopes(AffineForm.of(name) * c)
    return poly - constant + constant.floor()


class Cone:
    """All values of the indices."""

    def nonnegative(self, form: AffineForm) -> bool:
        """Return True if the form is at least 0 everywhere, and False if it is so nowhere."""
        if len(form.indices) < len(form.slopes):
            raise UnsupportedError("it depends on the sign of a variable")
        rising = [(slope, name) for name, slope in form.slopes if slope > 0]
        falling = [(-slope, name) for name, slope in form.slopes if slope < 0]
        if rising and falling:
            # As in Euclid's algorithm, the steepest slopes shrink on either side of x = y.
            (_, x), (_, y) = max(rising), max(falling)
            both = AffineForm.of(x) + AffineForm.of(y)
            raise Split([{x: both}, {y: both + 1}])
        if rising and form.constant < 0:
            slope, index = max(rising)
            raise split_at(index, int((-form.constant / slope).ceil()))
        if falling and form.constant >= 0:
            slope, index = max(falling)
            raise split_at(index, int((form.constant / slope).floor()) + 1)
        return bool(form.constant >= 0)

    def is_zero(self, form: AffineForm) -> bool:
        scale = lcm(int(form.constant.q), *(int(slope.q) for _, slope in form.slopes))
        step = gcd(*(int((slope * scale).p) for _, slope in form.slopes))
        if step and int((form.constant * scale).p) % step:
            return False
        return self.nonnegative(form) and self.nonnegative(-form)

    def require_nonzero(self, value: Algebraic) -> None:
        """Make sure that it vanishes at no point. ZeroDivisionError says that it does at all."""
        if not value:
            raise ZeroDivisionError("division by zero")
        for part in vanishing_parts(value):
            if part.num.total_degree() > 1:
                _require_definite(part)
            elif self.is_zero(AffineForm.of(part)):
                raise ZeroDivisionError("division by zero")


def _require_definite(poly: Algebraic) -> None:
    for start in range(1, _MAX_SHIFT):
        for index in indices_in(poly):
            if index != K and is_definite(substitute(poly, {index: variable(index) + start})):
                raise split_at(index, start)
    raise UnsupportedError("a denominator may vanish")


class SummationRange(Cone):
    """All values of the indices, with K = 0, ..., length - 1. The length is at least 1."""

    def __init__(self, length: AffineForm | None, outer: Cone | None = None) -> None:
        self.length, self.outer = length, outer or Cone()

    def nonnegative(self, form: AffineForm) -> bool:
        if not (slope := form.slope(K)):
            return self.outer.nonnegative(form)
        first = form.at({K: AffineForm()})
        begins = self.outer.nonnegative(first)
        if begins == (slope > 0):
            return begins
        if self.length and self.outer.nonnegative(form.at({K: self.length - 1})) == begins:
            return begins
        crossing = first * (-1 / slope)
        raise Cut(-floor(-crossing) if slope > 0 else floor(crossing) + 1)
