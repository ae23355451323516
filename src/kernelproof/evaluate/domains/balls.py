"""An expression's value at one point near the origin, as an interval. It decides nothing.

The point is real, so each root keeps its branch. Each variable is 1/p for a large prime p of
its own, so a monomial can be read off its value.
"""

import itertools
import math
import zlib
from contextlib import AbstractContextManager
from functools import cache

from flint import arb, ctx, fmpq, fmpz

from kernelproof.algebra.fields.algebraic import Algebraic, generator, number
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.fields.field import (
    Field,
    Poly,
    Root,
    coefficients_in,
    degree_in,
    smallness,
)
from kernelproof.algebra.series.laurent import expand
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import is_infinite_sum, unsigned

BITS = 4096
_SUMMED_TERMS = 6
# The largest number that is taken for a coefficient, and not for a polynomial in disguise.
MAX_COEFFICIENT = 1 << 20


def precisely() -> AbstractContextManager[object]:
    """The context in which every interval here is to be made and used."""
    return ctx.workprec(BITS)  # type: ignore[no-untyped-call,no-any-return,unused-ignore]


class Balls(Domain[arb]):
    """Names and operators are evaluated exactly, and only then rounded.

    What has no value here is not finite, and so is all that it is a part of.
    """

    def __init__(self, exact: NormalForm) -> None:
        self.exact = exact
        self._known: dict[Expr, arb] = {}

    def __call__(self, expr: Expr) -> arb:
        if (value := self._known.get(expr)) is None:
            value = self._known[expr] = super().__call__(expr)
        return value

    def add(self, terms: list[arb]) -> arb:
        return sum(terms[1:], terms[0])

    def negate(self, value: arb) -> arb:
        return -value

    def multiply(self, factors: list[arb]) -> arb:
        return math.prod(factors[1:], start=factors[0])

    def reciprocal(self, expr: Expr) -> arb:
        return 1 / self(expr)

    def power(self, expr: e.Power) -> arb:
        return half_power(self(expr.base), self(expr.exponent))

    def truncated(self, expr: e.Add) -> arb:
        """The terms that are left out widen the interval."""
        *terms, tail = expr.terms
        if isinstance(order := unsigned(tail), e.Order):
            error = abs(self(order.size)) * MAX_COEFFICIENT**2
        else:
            error = abs(self(terms[-1])) / 256
        return self.add([*map(self, terms), arb(0, error)])

    def other(self, expr: Expr) -> arb:
        if isinstance(expr, e.PlusMinus):
            return self(expr.upper)
        try:
            return ball(self.exact.function(expr))
        except (*NO_VALUE, RecursionError):
            return self._first_terms(expr) if is_infinite_sum(expr) else arb.nan()

    def _first_terms(self, expr: Expr) -> arb:
        """An endless sum with no closed form. Its terms fall fast at so small a point."""
        assert isinstance(expr, e.Sum)
        if (first := small_integer(self(expr.first))) is None:
            return arb.nan()
        terms = []
        for k in range(first, first + _SUMMED_TERMS):
            bound = {**self.exact.bound, expr.index.letter: number(k)}
            term = Balls(NormalForm(self.exact.roles, bound))(expr.term)
            if not term.is_finite():
                return term
            if not is_zero(term):
                terms.append(term)
        if len(terms) < 2 or not abs(terms[-1]) * MAX_COEFFICIENT < abs(terms[-2]):
            return arb.nan()
        return sum(terms, arb(0, abs(terms[-1]) / 256))


def half_power(base: arb, exponent: arb) -> arb:
    """The power, if the exponent is a small multiple of a half."""
    twice = small_integer(exponent * 2)
    if twice is None or not base.is_finite():
        return arb.nan()
    return base.sqrt() ** twice if twice % 2 else base ** (twice // 2)


def is_sharp(value: arb) -> bool:
    """Whether no terms were left out of it."""
    return value.rad() < arb(2) ** (-BITS // 2) * (1 + abs(value))


def is_zero(value: arb) -> bool:
    return value.contains(0)


def small_integer(value: arb, limit: int = MAX_COEFFICIENT) -> int | None:
    whole = value.unique_fmpz() if abs(float(value)) <= limit else None
    return None if whole is None else int(whole)


@cache
def prime_of(name: str) -> fmpz:
    """The variable is 1/p for this p, so the variables keep the order of the normal form."""
    bits = (52, 44, 27)[smallness(name)[0]]
    start = (1 << bits) + (zlib.crc32(name.encode()) >> 6)
    return next(p for p in map(fmpz, itertools.count(start)) if p.is_prime())


@cached
def ball(value: Algebraic) -> arb:
    top = _polynomial(value.num, value.field)
    return top if value.den.is_one() else top / _polynomial(value.den, value.field)


@cache
def _point(field: Field) -> tuple[fmpq, ...]:
    return tuple(fmpq(1, prime_of(n)) if n in field.variables else fmpq(0) for n in field.position)


def _polynomial(poly: Poly, field: Field) -> arb:
    for root in reversed(field.roots):
        if degree_in(poly, root.name) > 0:
            parts = [_polynomial(part, field) for part in coefficients_in(poly, root.name)]
            return value_at(parts, _root(root))
    return arb(poly(*_point(field)))


@cache
def _root(root: Root) -> arb:
    lower = [_polynomial(c, root.below) for c in root.lower]
    if root.branch is None:
        return (-lower[0]).sqrt()
    # Newton's method, from the first terms of the branch.
    series, point = expand(generator(root), root.main), arb(fmpq(1, prime_of(root.main)))
    value, whole = value_at([ball(c) for c in series.terms(0, 12)], point), [*lower, arb(1)]
    slope = [c * k for k, c in enumerate(whole)][1:]
    for _ in range(10):
        value = value.mid() - value_at(whole, value.mid()) / value_at(slope, value.mid())
    return value
