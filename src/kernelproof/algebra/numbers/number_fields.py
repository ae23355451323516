"""Algebraic numbers: exact in a number field, with a complex ball that says which root is meant.

The balls have FLINT's working precision, so work with these inside `with_precision`.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from kernelproof.algebra.fields.algebraic import Scalar
from kernelproof.errors import LimitError

# An extension that might pass these limits is not made. Its numbers keep their balls alone.
MAX_FIELD_DEGREE = 48
MAX_FIELD_BITS = 60_000
PRECISIONS = (320, 1280)

T = TypeVar("T")
_X = fmpq_poly([0, 1])


class PrecisionError(ArithmeticError):
    """The balls are too wide to decide."""


def with_precision(work: Callable[[], T]) -> T:
    """Run the work, again with more bits if its balls grow too wide."""
    for bits in PRECISIONS:
        try:
            with ctx.workprec(bits):
                return work()
        except PrecisionError:
            continue
    raise LimitError(f"{PRECISIONS[-1]} bits do not tell the singularities apart")


class NumberField:
    """Q(γ), where γ = c + shift·θ for the parent's generator θ and a root c of `relation`."""

    def __init__(
        self,
        modulus: fmpq_poly,
        parent: NumberField | None = None,
        relation: Sequence[fmpq_poly] = (),
        root: acb | None = None,
        shift: int = 0,
    ) -> None:
        self.modulus, self.parent, self.relation, self.shift = modulus, parent, relation, shift
        self.root = acb(0) if root is None else root
        self.ball: acb = self.root + shift * parent.ball if parent else self.root
        # The generators of the subfields that we know, as polynomials in γ.
        self.images: dict[NumberField, fmpq_poly] = {}
        self.joins: dict[NumberField, NumberField | None] = {}

    def image(self, poly: fmpq_poly, source: NumberField) -> fmpq_poly:
        if source is self or poly.degree() < 1:
            return poly
        if source is RATIONALS:
            return poly % _X
        if source not in self.images:
            assert self.parent is not None
            self.images[source] = self.image(self.parent.image(_X, source), self.parent)
        found = fmpq_poly()
        for coefficient in reversed(poly.coeffs()):
            found = (found * self.images[source] + coefficient) % self.modulus
        return found

    def matrix(self, poly: fmpq_poly) -> fmpq_mat:
        """Return the matrix of multiplication by an element, on the powers of γ."""
        columns = []
        for _ in range(size := self.modulus.degree()):
            columns.append([poly[k] for k in range(size)])
            poly = poly * _X % self.modulus
        return fmpq_mat(columns).transpose()

    def inverse(self, poly: fmpq_poly) -> fmpq_poly:
        # Many times faster than the extended gcd, whose bound on the answer is far too large.
        one = fmpq_mat([[int(k == 0)] for k in range(self.modulus.degree())])
        return fmpq_poly(self.matrix(poly).solve(one).entries())

    def holds(self, other: NumberField) -> bool:
        known = other is self or other is RATIONALS or other in self.images
        return known or (self.parent is not None and self.parent.holds(other))


RATIONALS = NumberField(_X)


class Number:
    """A polynomial in its field's generator. With no field, only the ball is known.

    >>> def golden():
    ...     root = adjoin([as_number(-5), as_number(0), as_number(1)], acb(5).sqrt())
    ...     return ((1 + root) / 2).minimal()
    >>> with_precision(golden)
    x^2 + (-1)*x + (-1)
    """

    __slots__ = ("ball", "field", "poly")

    def __init__(self, ball: acb, field: NumberField | None = None, poly: fmpq_poly = _X) -> None:
        if field is not None and poly.degree() < 1:
            ball, field = acb(poly[0]), RATIONALS
        self.ball, self.field, self.poly = ball, field, poly

    def __bool__(self) -> bool:
        if self.field is not None:
            return not self.poly.is_zero()
        if self.ball.contains(acb(0)):
            raise LimitError("it needs a number field past our limit on size")
        return True

    @property
    def is_exact_zero(self) -> bool:
        return self.field is not None and self.poly.is_zero()

    def __add__(self, other: Number | Scalar) -> Number:
        other = as_number(other)
        field, a, b = _together(self, other)
        return Number(self.ball + other.ball, field, a + b)

    __radd__ = __add__

    def __mul__(self, other: Number | Scalar) -> Number:
        other = as_number(other)
        if self.is_exact_zero or other.is_exact_zero:
            return as_number(0)
        field, a, b = _together(self, other)
        return Number(self.ball * other.ball, field, a * b % field.modulus if field else _X)

    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return Number(-self.ball, self.field, -self.poly)

    def __sub__(self, other: Number | Scalar) -> Number:
        return self + -other

    def __truediv__(self, other: Number | Scalar) -> Number:
        return self * as_number(other) ** -1

    def __rtruediv__(self, other: Scalar) -> Number:
        return self**-1 * other

    def inverse(self) -> Number:
        if not self:
            raise ZeroDivisionError("division by zero")
        if self.ball.contains(acb(0)):
            raise PrecisionError
        poly = self.field.inverse(self.poly) if self.field else _X
        return Number(1 / self.ball, self.field, poly)

    def __pow__(self, exponent: int) -> Number:
        if exponent < 0:
            return self.inverse() ** -exponent
        result = as_number(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def minimal(self) -> fmpz_poly | None:
        """Return the minimal polynomial over the integers, if the number is exact."""
        if self.field is None:
            return None
        ((factor, _),) = self.field.matrix(self.poly).charpoly().numer().factor_squarefree()[1]
        return factor


def as_number(value: Number | Scalar) -> Number:
    return value if isinstance(value, Number) else Number(acb(0), RATIONALS, fmpq_poly([value]))


def _together(a: Number, b: Number) -> tuple[NumberField | None, fmpq_poly, fmpq_poly]:
    if a.field is None or b.field is None or (field := _join(a.field, b.field)) is None:
        return None, _X, _X
    return field, field.image(a.poly, a.field), field.image(b.poly, b.field)


def _join(first: NumberField, second: NumberField) -> NumberField | None:
    if first.holds(second):
        return first
    if second.holds(first):
        return second
    if second not in first.joins:
        first.joins[second] = second.joins[first] = _compositum(first, second)
    return first.joins[second]


def _compositum(first: NumberField, second: NumberField) -> NumberField | None:
    """Repeat over the first field the last extension that made the second."""
    assert second.parent is not None
    if (base := _join(first, second.parent)) is None or base.holds(second):
        return base
    relation = [base.image(c, second.parent) for c in second.relation]
    if (root := _extend(base, relation, second.root)).field is None:
        return None
    field = base if root.field is RATIONALS else root.field
    field.images[second] = root.poly + second.shift * field.image(_X, second.parent)
    return field


def root_of(minimal: fmpq_poly, ball: acb) -> Number:
    """Return the root in this ball of an irreducible polynomial."""
    monic = minimal / minimal.leading_coefficient()
    if monic.degree() == 1:
        return as_number(-monic[0])
    relation = [fmpq_poly([c]) for c in monic.coeffs()[:-1]]
    return Number(ball, NumberField(monic, RATIONALS, relation, ball))


def adjoin(poly: Sequence[Number], ball: acb) -> Number:
    """Return the root in this ball of a polynomial without repeated roots, given constant first."""
    scale = poly[-1] ** -1
    lower = [c * scale for c in poly[:-1]]
    if len(lower) == 1:
        return -lower[0]
    field: NumberField | None = RATIONALS
    for c in lower:
        field = _join(field, c.field) if field and c.field else None
    if field is None:
        return Number(ball)
    return _extend(field, [field.image(c.poly, c.field or field) for c in lower], ball)


def _extend(base: NumberField, lower: list[fmpq_poly], ball: acb) -> Number:
    """Find a primitive element by linear algebra in base[c]/(c^e + lower)."""
    n, e = base.modulus.degree(), len(lower)
    bits = max(c.numer().height_bits() + c.denom().bit_length() for c in lower)
    if (size := n * e) > MAX_FIELD_DEGREE or size * n * bits > MAX_FIELD_BITS:
        return Number(ball)

    def flat(element: Sequence[fmpq_poly]) -> list[fmpq]:
        return [c[k] for c in (*element, *[fmpq_poly()] * (e - len(element))) for k in range(n)]

    for shift in itertools.count():
        power, rows = [fmpq_poly([1]), *[fmpq_poly()] * (e - 1)], []
        for _ in range(size):
            rows.append(flat(power))
            triples = zip([fmpq_poly(), *power], lower, power, strict=False)
            power = [(a - c * power[-1] + shift * _X * b) % base.modulus for a, c, b in triples]
        wanted = fmpq_mat([flat(power), flat([_X % base.modulus])]).transpose()
        try:
            top, theta = fmpq_mat(rows).transpose().solve(wanted).transpose().tolist()
        except ZeroDivisionError:
            continue
        break
    modulus = factor_with_root(_X**size - fmpq_poly(top), ball + shift * base.ball)
    field = NumberField(modulus, base, lower, ball, shift)
    field.images[base] = fmpq_poly(theta) % modulus
    return Number(ball, field, (_X - shift * field.images[base]) % modulus)


def factor_with_root(poly: fmpq_poly, ball: acb) -> fmpq_poly:
    found = [f for f, _ in poly.factor()[1] if acb_poly(f)(ball).contains(acb(0))]
    if len(found) != 1:
        raise PrecisionError
    return found[0] / found[0].leading_coefficient()


def power_of(base: int, exponent: fmpq) -> Number:
    """Return a rational power of a positive integer."""
    degree = int(exponent.q)
    relation = [as_number(-base), *[as_number(0)] * (degree - 1), as_number(1)]
    return adjoin(relation, acb(arb(base).root(degree))) ** int(exponent.p)


def polished(poly: acb_poly, guess: acb) -> acb:
    """Enclose a root in a small ball: some root lies within degree·|p/p'| of any point."""
    slope, point = poly.derivative(), guess.mid()
    for _ in range(ctx.prec.bit_length() + 2):
        point = (point - poly(point).mid() / slope(point).mid()).mid()
    radius = (poly(point) / slope(point)).abs_upper() * poly.degree()
    if not radius.is_finite():
        raise PrecisionError
    return point + acb(arb(0, radius), arb(0, radius))


def complex_roots(poly: fmpz_poly | fmpq_poly) -> list[acb]:
    """Enclose the distinct roots in disjoint balls. A real root's has no imaginary part."""
    found: list[Any] = fmpq_poly(poly).complex_roots()
    return [root for root, _ in found]


def isolated_roots(poly: Sequence[Number]) -> list[acb]:
    """Return disjoint balls round the roots of a polynomial without repeated roots."""
    numeric = acb_poly([c.ball for c in poly])
    try:
        rough = numeric.roots(tol=1e-20, maxprec=4 * ctx.prec)
    except ValueError:
        raise PrecisionError from None
    found = [polished(numeric, root) for root in rough]
    if any(a.overlaps(b) for a, b in itertools.combinations(found, 2)):
        raise PrecisionError
    return found


def squarefree_parts(poly: list[Number]) -> list[tuple[list[Number], int]]:
    """Split into coprime factors without repeated roots, with multiplicities (Musser)."""
    repeated = _gcd(poly, [c * k for k, c in enumerate(poly)][1:])
    distinct, found = _divide(poly, repeated)[0], []
    for multiplicity in range(1, len(poly)):
        if len(distinct) == 1:
            break
        again = _gcd(distinct, repeated)
        if len(part := _divide(distinct, again)[0]) > 1:
            found.append((part, multiplicity))
        distinct, repeated = again, _divide(repeated, again)[0]
    return found


def _divide(a: list[Number], monic: list[Number]) -> tuple[list[Number], list[Number]]:
    rest, quotient = list(a), list[Number]()
    while len(rest) >= len(monic):
        quotient.insert(0, top := rest.pop())
        for i, c in enumerate(monic[:-1], len(rest) - len(monic) + 1):
            rest[i] -= top * c
    while rest and not rest[-1]:
        rest.pop()
    return quotient, rest


def _gcd(a: list[Number], b: list[Number]) -> list[Number]:
    while len(b) > 1:
        scale = b[-1] ** -1
        b = [*(c * scale for c in b[:-1]), as_number(1)]
        a, b = b, _divide(a, b)[1]
    return [as_number(1)] if b else a
