"""Algebraic functions in normal form, so that equality is decided and not searched for.

A square root is the root that is positive when every variable is small and positive. That
orders the field, so two spellings of one function always get the same branch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from flint import fmpq, fmpz
from flint.utils.flint_exceptions import DomainError

from kernelproof.algebra.fields.field import (
    Field,
    Poly,
    Root,
    coefficients_in,
    degree_in,
    field_of,
    names_in,
)
from kernelproof.errors import LimitError, UnsupportedError

Scalar: TypeAlias = int | fmpz | fmpq

MAX_SQUARE_ROOTS = 6
_LARGE = 400
_NUMBERS = field_of(())


class Algebraic:
    """num/den, with num reduced by the field's relations, and den monic and free of roots.

    >>> z = variable("z")
    >>> 1 / (1 - sqrt(1 - 4 * z)) == (1 + sqrt(1 - 4 * z)) / (4 * z)
    True
    >>> sqrt((z - 1) ** 2) == 1 - z
    True
    """

    __slots__ = ("_least", "_moved", "den", "field", "memo", "num")

    def __init__(self, field: Field, num: Poly, den: Poly | None = None) -> None:
        if den is None:
            den = field.one
        elif not den.is_one():
            common = num.gcd(den) if len(num) < _LARGE else _large_gcd(field, num, den)
            if not common.is_one():
                num, den = num / common, den / common
            lead = den.leading_coefficient()
            if lead != 1:
                num, den = num / lead, den / lead
        self.field, self.num, self.den = field, num, den
        self._least: Field | None = None
        # The same function in the field that it was last moved to.
        self._moved: Algebraic | None = None
        # What has been worked out about this function, which never changes. See `cached`.
        self.memo: Any = None

    def __repr__(self) -> str:
        return str(self.num) if self.den.is_one() else f"({self.num})/({self.den})"

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | fmpz | fmpq):
            return self.den.is_one() and self.num == other
        if not isinstance(other, Algebraic):
            return NotImplemented
        a, b = unify(self, other)
        return a.num == b.num and a.den == b.den

    def __neg__(self) -> Algebraic:
        return _normal(self.field, -self.num, self.den)

    def __add__(self, other: Algebraic | Scalar) -> Algebraic:
        if not isinstance(other, Algebraic):
            return _normal(self.field, self.num + self.den * other, self.den)
        if other.field is _NUMBERS:
            return _normal(self.field, self.num + self.den * _constant(other), self.den)
        if self.field is _NUMBERS:
            return other + self
        a, b = (self, other) if self.field is other.field else unify(self, other)
        if a.den == b.den:
            return Algebraic(a.field, a.num + b.num, a.den)
        if a.den.is_one() or b.den.is_one():
            return _normal(a.field, a.num * b.den + b.num * a.den, a.den * b.den)
        common = a.den.gcd(b.den)
        left, right = b.den / common, a.den / common
        return Algebraic(a.field, a.num * left + b.num * right, a.den * left)

    __radd__ = __add__

    def __sub__(self, other: Algebraic | Scalar) -> Algebraic:
        return self + -other

    def __rsub__(self, other: Scalar) -> Algebraic:
        return -self + other

    def __mul__(self, other: Algebraic | Scalar) -> Algebraic:
        if not isinstance(other, Algebraic):
            return _normal(self.field, self.num * other, self.den if other else self.field.one)
        if other.field is _NUMBERS:
            return self * _constant(other)
        if self.field is _NUMBERS:
            return other * _constant(self)
        a, b = (self, other) if self.field is other.field else unify(self, other)
        num = a.num * b.num
        den = b.den if a.den.is_one() else a.den if b.den.is_one() else a.den * b.den
        return Algebraic(a.field, a.field.reduce(num) if a.field.roots else num, den)

    __rmul__ = __mul__

    def __truediv__(self, other: Algebraic | Scalar) -> Algebraic:
        return self * (other.inverse() if isinstance(other, Algebraic) else 1 / fmpq(other))

    def __rtruediv__(self, other: Scalar) -> Algebraic:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Algebraic:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1:
            return self
        if not self.field.roots:
            return _normal(self.field, self.num**exponent, self.den**exponent)
        result = self if exponent else _normal(self.field, self.field.one, self.field.one)
        for bit in f"{exponent:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def inverse(self) -> Algebraic:
        if not self:
            raise ZeroDivisionError("division by zero")
        field, top, bottom = self.field, self.den, self.num
        if field.roots and field.roots[0].branch and self.roots:
            # By Cayley and Hamilton.
            (norm, *higher), powers = characteristic_polynomial(self)
            return -total(c * power for c, power in zip(higher, powers, strict=True)) / norm
        for root in reversed(field.roots):
            if degree_in(bottom, root.name) > 0:
                cofactor = 2 * coefficients_in(bottom, root.name)[0] - bottom
                top, bottom = field.reduce(top * cofactor), field.reduce(bottom * cofactor)
        return Algebraic(field, top, bottom)

    def shrunk(self) -> Algebraic:
        """Return the same function, in the least field that holds it."""
        return _projected(self, self._least_field())

    def _least_field(self) -> Field:
        if self._least is None:
            self._least = self.field.least(self.num, self.den)
        return self._least

    @property
    def variables(self) -> tuple[str, ...]:
        return self._least_field().variables

    @property
    def roots(self) -> tuple[Root, ...]:
        return self._least_field().roots if self.field.roots else ()

    @property
    def numerator(self) -> Algebraic:
        return Algebraic(self.field, self.num)

    @property
    def denominator(self) -> Algebraic:
        return Algebraic(self.field, self.den)

    @property
    def size(self) -> int:
        return len(self.num) + len(self.den)

    def rational(self) -> fmpq | None:
        """Return the value, if it is a rational number."""
        return _constant(self) if self.den.is_one() and self.num.is_constant() else None

    def integer(self) -> int | None:
        value = self.rational()
        return int(value.p) if value is not None and value.q == 1 else None

    def coefficients(self, name: str) -> list[Algebraic]:
        """Return its coefficients as a polynomial in a variable or root, constant first."""
        if degree_in(self.den, name) > 0 or any(r.depends_on(name) for r in self.roots):
            raise UnsupportedError(f"this is not a polynomial in {name}")
        return [Algebraic(self.field, c, self.den) for c in coefficients_in(self.num, name)]

    def sign(self) -> int:
        """Return the sign near the origin, where every variable is small and positive."""
        if not self:
            return 0
        if not (roots := self.roots):
            return 1 if self.num.coeffs()[-1] * self.den.coeffs()[-1] > 0 else -1
        p, q = _split(self, roots[-1])
        if not p or p.sign() == q.sign():
            return q.sign()
        return p.sign() * (p * p - q * q * radicand(roots[-1])).sign()


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesRoot(Root):
    """A root of degree above 2, which only its series tells from its conjugates.

    It is the only root of its field, so any other root that meets it must be written by it.
    That takes series, so its maker supplies `express(host, other, other's lower coefficients)`.
    """

    express: Callable[[Root, Root, list[Algebraic]], Algebraic]


def _large_gcd(field: Field, num: Poly, den: Poly) -> Poly:
    """Take the gcd by the coefficients of a root, on which FLINT is far quicker."""
    common = den
    for part in coefficients_in(num, field.roots[-1].name) if field.roots else [num]:
        if not (part % common).is_zero():
            common = common.gcd(part)
    return common


def _normal(field: Field, num: Poly, den: Poly) -> Algebraic:
    """Skip the gcd, for parts that are known to be in normal form."""
    value = object.__new__(Algebraic)
    value.field, value.num, value.den = field, num, den
    value._least = value._moved = value.memo = None
    return value


def number(value: Scalar) -> Algebraic:
    return _normal(_NUMBERS, _NUMBERS.ring.constant(value), _NUMBERS.one)


def _constant(value: Algebraic) -> fmpq:
    return fmpq(0) if value.num.is_zero() else value.num.leading_coefficient()


@cache
def variable(name: str) -> Algebraic:
    field = field_of((name,))
    return _normal(field, field.gen(name), field.one)


def polynomial(poly: Poly) -> Algebraic:
    """Wrap a FLINT polynomial whose names are all variables."""
    field = _NUMBERS if poly.is_constant() else field_of(names_in(poly))
    return Algebraic(field, field.project(poly))


@cache
def generator(root: Root) -> Algebraic:
    field = field_of(root.below.variables, (*root.below.roots, root))
    return Algebraic(field, field.gen(root.name))


def radicand(root: Root) -> Algebraic:
    if root.branch is not None:
        raise UnsupportedError(f"this function has degree {root.degree}, and no square-root form")
    return Algebraic(root.below, -root.lower[0])


ZERO, ONE = number(0), number(1)


def total(values: Iterable[Algebraic]) -> Algebraic:
    return sum(values, ZERO)


def horner(coefficients: Iterable[Algebraic], at: Algebraic) -> Algebraic:
    """Evaluate the polynomial with these coefficients, constant first."""
    value = ZERO
    for coefficient in reversed(list(coefficients)):
        value = value * at + coefficient if value else coefficient
    return value


def evaluate(poly: Poly, field: Field, images: dict[str, Algebraic]) -> Algebraic:
    """Put the images in place of their names in a polynomial of the field's ring."""
    for name, image in images.items():
        if name not in field.position:
            continue
        if (constant := image.rational()) is not None:
            poly = poly.subs({name: constant})
        elif degree_in(poly, name) > 0:
            parts = coefficients_in(poly, name)
            return horner((evaluate(part, field, images) for part in parts), image)
    return Algebraic(field, poly).shrunk()


def power_sums(lower: list[Algebraic], last: int) -> list[Algebraic]:
    """Sum the powers 0, ..., last of the roots of the monic polynomial with these coefficients."""
    n = len(lower)
    sums = [number(n)]
    for k in range(1, last + 1):
        earlier = total(lower[n - i] * sums[k - i] for i in range(1, min(k, n + 1)))
        sums.append(-earlier - k * lower[n - k] if k <= n else -earlier)
    return sums


def from_power_sums(sums: list[Algebraic]) -> list[Algebraic]:
    """Return the monic polynomial whose roots have the power sums p_1, p_2, ..., constant first."""
    found = [ONE]
    for k in range(1, len(sums) + 1):
        found.insert(0, total(c * p for c, p in zip(found, sums, strict=False)) / -k)
    return found


def characteristic_polynomial(value: Algebraic) -> tuple[list[Algebraic], list[Algebraic]]:
    """Return the product of Y - c over the n conjugates c of a value, and its powers below n.

    Newton's identities make it from traces. Each power is put in lowest terms, since most of a
    denominator comes from the basis and does not grow.
    """
    root = value.field.roots[-1]
    traces = power_sums([Algebraic(root.below, c) for c in root.lower], root.degree - 1)
    powers, sums = [ONE], []
    for _ in range(root.degree):
        powers.append(power := powers[-1] * value)
        parts = zip(coefficients_in(power.num, root.name), traces, strict=False)
        sums.append(total(Algebraic(power.field, c) * t for c, t in parts) / power.denominator)
    return from_power_sums(sums), powers[:-1]


def _split(value: Algebraic, root: Root) -> tuple[Algebraic, Algebraic]:
    """Return p and q in value = p + q·root, for a square root."""
    radicand(root)
    p, q, *_ = *coefficients_in(value.num, root.name), value.field.one * 0
    return Algebraic(value.field, p, value.den), Algebraic(value.field, q, value.den)


def _square_root_in(value: Algebraic, roots: tuple[Root, ...]) -> Algebraic | None:
    """Return a square root of either sign in the tower that these roots span, if it has one."""
    if not roots:
        try:
            return Algebraic(value.field, (value.num * value.den).sqrt(), value.den)
        except DomainError:
            return None
    *rest, top = roots
    below, (p, q), d = tuple(rest), _split(value, top), radicand(top)
    if not q:
        if (plain := _square_root_in(p, below)) is not None:
            return plain
        scaled = _square_root_in(p / d, below)
        return None if scaled is None else scaled * generator(top)
    norm = _square_root_in(p * p - q * q * d, below)
    if norm is None:
        return None
    for half in ((p + norm) / 2, (p - norm) / 2):
        if s := _square_root_in(half, below):
            return s + q / (2 * s) * generator(top)
    return None


def sqrt(value: Algebraic) -> Algebraic:
    """Return the square root that is positive near the origin."""
    value = value.shrunk()
    if value.sign() < 0:
        raise UnsupportedError("a square root of something negative has no preferred branch")
    field = value.field
    if (found := _square_root_in(value, field.roots)) is not None:
        return found * found.sign()
    content, factors = (value.num * value.den).factor_squarefree()
    inside, outside = field.one * (1 if content > 0 else -1), field.one / content.q
    # A square left inside a huge integer costs only elegance: joining fields finds it.
    whole = abs(content.p * content.q)
    primes = whole.factor() if whole.bit_length() < 100 else [(whole, 1)]
    for factor, power in [(field.one * prime, k) for prime, k in primes] + factors:
        inside, outside = inside * factor ** (power % 2), outside * factor ** (power // 2)
    scale = Algebraic(field, field.reduce(outside), value.den)
    return scale * scale.sign() * generator(_square_root(Algebraic(field, field.reduce(inside))))


_square_roots: dict[tuple[Field, str], Root] = {}


def _square_root(value: Algebraic) -> Root:
    value = value.shrunk()
    key = value.field, str(value.num)
    if key not in _square_roots:
        _square_roots[key] = Root.over(value.field, [-value.num, value.field.one * 0])
    return _square_roots[key]


def unify(a: Algebraic, b: Algebraic) -> tuple[Algebraic, Algebraic]:
    """Move two functions into one field."""
    if a.field is b.field:
        return a, b
    if a.field.roots and _host(b.field) and not _host(a.field):
        b, a = unify(b, a)
        return a, b
    field, embed = _join(a.field, b.field)
    return _projected(a, field), embed(b)


def _host(field: Field) -> SeriesRoot | None:
    return field.roots[0] if field.roots and isinstance(field.roots[0], SeriesRoot) else None


def _projected(value: Algebraic, field: Field) -> Algebraic:
    if value.field is field:
        return value
    if (moved := value._moved) is None or moved.field is not field:
        den = field.one if value.den.is_one() else field.project(value.den)
        moved = value._moved = _normal(field, field.project(value.num), den)
    return moved


@cache
def _join(first: Field, second: Field) -> tuple[Field, Callable[[Algebraic], Algebraic]]:
    """Extend `first` to a field that holds `second`, and give the map from `second` into it."""
    roots, images = first.roots, dict[str, Algebraic]()
    variables = {*first.variables, *second.variables}
    for root in second.roots:
        if root in roots:
            continue
        if (host := _host(first)) is not None:
            lower = [evaluate(c, root.below, images) for c in root.lower]
            images[root.name] = host.express(host, root, lower)
            continue
        if root.branch is None:
            inside = evaluate(-root.lower[0], root.below, images)
            inside = _projected(inside.shrunk(), field_of(variables, roots))
            if (found := _square_root_in(inside, roots)) is not None:
                images[root.name] = (found * found.sign()).shrunk()
                continue
            if any(r.name in images for r in root.below.roots):
                moved = _square_root(inside.numerator * inside.denominator)
                scale = inside.denominator * inside.denominator.sign()
                images[root.name], root = generator(moved) / scale, moved
        roots = (*roots, root)
    if len(roots) > MAX_SQUARE_ROOTS:
        raise LimitError(f"more than {MAX_SQUARE_ROOTS} independent square roots")
    field = field_of(variables, roots)

    def embed(value: Algebraic) -> Algebraic:
        if images:
            value = (evaluate(value.num, second, images) / value.denominator.shrunk()).shrunk()
        return _projected(value, field)

    return field, embed
