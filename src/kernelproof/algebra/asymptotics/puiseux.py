"""The expansion of an algebraic series at a point σ, in powers of t = 1 - x/σ.

Newton's polygon gives each possible next term exactly. Rouché's theorem, on the certified
continuation of the series, says which of them is ours.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import comb

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from kernelproof.algebra.fields.dense import shifted, value_at
from kernelproof.algebra.numbers.continuation import Branch, Majorant
from kernelproof.algebra.numbers.number_fields import (
    Number,
    PrecisionError,
    as_number,
    isolated_roots,
    squarefree_parts,
)
from kernelproof.algebra.numbers.surds import root_in
from kernelproof.algebra.series.laurent import Series

# Off the ray to σ, on which other singular points often lie.
_SLANT = 1 + 0.3183j
_TRIES_FOR_REGULAR = 5
_ZERO = as_number(0)


class Approach:
    """The series at points ever nearer to σ, inside the disc on which it is analytic."""

    def __init__(self, branch: Branch, point: acb, distance: arb) -> None:
        self.branch, self.point, self._next = branch, point, distance
        self.closer()

    def closer(self) -> None:
        if self._next < arb(2) ** (-ctx.prec // 4):
            raise PrecisionError
        self.branch = self.branch.moved(self.point * (1 - self._next * acb(_SLANT)))
        self.t, self._next = 1 - self.branch.point / self.point, self._next / 8

    def finds_regular(self) -> bool:
        """Try a cheap test that clears most points at which only other branches are singular."""
        for _ in range(_TRIES_FOR_REGULAR):
            if self.branch.is_regular_at(self.point):
                return True
            self.closer()
        return False


def at_point(poly: fmpq_poly, point: Number, ramification: int = 1) -> Series:
    """Write poly(σ(1 - t)) as a series in t^(1/ramification)."""

    def rule(n: int) -> Number:
        k, rest = divmod(n, ramification)
        if rest or not poly:
            return _ZERO
        found = value_at([as_number(c * comb(i, k)) for i, c in enumerate(poly.coeffs())], point)
        return -found if k % 2 else found

    return Series(0, rule, max(poly.degree(), 0) * ramification + 1)


@dataclass(frozen=True)
class _NextTerm:
    """Y = τ^slope·(c + ...), for the root c in `ball` of one factor of an edge's polynomial."""

    slope: fmpq
    level: int
    factor: list[Number]
    multiplicity: int
    ball: acb
    numeric: list[acb_poly]


class PuiseuxExpansion:
    """The terms up to the one that sets our branch apart, and from these all later ones."""

    def __init__(self, curve: Sequence[fmpq_poly], point: Number, approach: Approach | None):
        self.point, self.ramification, self._approach = point, 1, approach
        self.head: list[tuple[fmpq, Number]] = []
        self._exact = [at_point(p, point) for p in curve]
        self._numeric = [acb_poly(p)(acb_poly([point.ball, -point.ball])) for p in curve]
        count = len(curve) - 1
        while count > 1 or not self.head:
            choice = self._ours(list(self._choices(count)))
            self._take(choice)
            count = choice.multiplicity

    @property
    def singular(self) -> tuple[fmpq, Number] | None:
        """The first term that is not analytic."""
        return next(((e, c) for e, c in self.head if e < 0 or e.q != 1), None)

    def _exponent(self, choice: _NextTerm) -> fmpq:
        return (self.head[-1][0] if self.head else 0) + choice.slope / self.ramification

    def _choices(self, count: int) -> Iterator[_NextTerm]:
        orders = {}
        for j in range(count + 1):
            with suppress(ZeroDivisionError):
                orders[j] = self._exact[j].valuation()
        left = min(orders)
        while left < count:
            slope, right = max(
                (fmpq(orders[left] - v, j - left), j) for j, v in orders.items() if j > left
            )
            p, q = int(slope.p), int(slope.q)
            level = q * orders[left] + p * left
            edge = [
                as_number(_stretched(self._exact[j], q, p * j - level).at(0))
                for j in range(left, right + 1)
            ]
            numeric = [_stretched_ball(c, q, p * j - level) for j, c in enumerate(self._numeric)]
            for factor, multiplicity in squarefree_parts(edge):
                for ball in isolated_roots(factor):
                    yield _NextTerm(slope, level, factor, multiplicity, ball, numeric)
            left = right

    def _ours(self, choices: list[_NextTerm]) -> _NextTerm:
        if (approach := self._approach) is None:
            return choices[0]
        while True:
            t, rest = approach.t, approach.branch.value
            for exponent, c in self.head:
                rest -= c.ball * t ** acb(exponent)
            gaps = [(abs(rest / t ** acb(self._exponent(c)) - c.ball), c) for c in choices]
            gap, choice = min(gaps, key=lambda pair: float(pair[0] / abs(pair[1].ball)))
            bounds = Majorant(shifted(choice.numeric, choice.ball), choice.multiplicity)
            others = bounds.rest(t.abs_upper().root(self.ramification * int(choice.slope.q)))
            # No root crosses this circle on the rest of the way, so ours tends to its centre.
            radii = (abs(choice.ball).mid() / 2**k for k in range(ctx.prec // 4))
            if any(bounds.holds(others, radius) for radius in radii if radius > gap):
                return choice
            approach.closer()

    def _take(self, choice: _NextTerm) -> None:
        c, p, q = root_in(choice.factor, choice.ball), int(choice.slope.p), int(choice.slope.q)
        self.head.append((self._exponent(choice), c))
        self.ramification *= q
        self._numeric = shifted(choice.numeric, choice.ball)
        exact = [_stretched(s, q, p * j - choice.level) for j, s in enumerate(self._exact)]
        self._exact = shifted(exact, Series(0, lambda _: c, 1))

    @cached_property
    def series(self) -> Series:
        """The whole expansion, in t^(1/ramification)."""
        first, linear, *higher = self._exact
        scale = -1 / as_number(linear.at(0))
        tail = Series(1, lambda n: others.at(n) * scale)
        others, power = first + Series(1, linear.at, linear.stop) * tail, tail
        for coefficient in higher:
            power = power * tail
            others = others + coefficient * power
        known = {int((e * self.ramification).p): c for e, c in self.head}
        last = max(known)
        return Series(min(known), lambda n: tail.at(n - last) if n > last else known.get(n, _ZERO))


def _stretched(series: Series, q: int, shift: int) -> Series:
    """Return τ^shift·series(τ^q), which has no negative powers."""
    assert series.stop is not None
    stop = max(series.stop * q + shift, 1)
    return Series(0, lambda n: _ZERO if (n - shift) % q else series.at((n - shift) // q), stop)


def _stretched_ball(poly: acb_poly, q: int, shift: int) -> acb_poly:
    length = poly.length() * q + shift
    steps = (divmod(n - shift, q) for n in range(length))
    return acb_poly([acb(0) if rest or k < 0 else poly[k] for k, rest in steps])
