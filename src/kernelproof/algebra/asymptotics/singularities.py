"""The growth of an algebraic series' coefficients, by singularity analysis.

See Flajolet and Sedgewick, "Analytic combinatorics", 2009, theorems VI.5 and VII.8. Every choice
of a root or a branch is certified by ball arithmetic, and all else is exact.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import gcd, lcm, prod, tau

from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly

from kernelproof.algebra.asymptotics.growth import reduced_gamma
from kernelproof.algebra.asymptotics.puiseux import Approach, PuiseuxExpansion
from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.numbers.continuation import Branch, separated
from kernelproof.algebra.numbers.number_fields import (
    Number,
    as_number,
    complex_roots,
    power_of,
    root_of,
    with_precision,
)
from kernelproof.algebra.recurrences.holonomic import Y
from kernelproof.errors import LimitError, UnsupportedError

MAX_SUSPECTS = 400
MAX_POINT_DEGREE = 100
MAX_PERIOD = 60


@dataclass(frozen=True)
class Asymptotics:
    """a(period·m + r) = (constants[r]/Γ(gamma) + o(1))·rate^m·m^exponent, with 0 < gamma ≤ 1.

    A class that `constants` lacks has no term at all. One whose constant is 0 grows more slowly.
    """

    period: int
    rate: Constant
    exponent: fmpq
    gamma: fmpq
    constants: dict[int, Constant]


class Curve:
    """A series f = z^offset·g(z^step) that is no polynomial, with the equation of g.

    `name` is the variable z, and the polynomial `suspects` vanishes at each singularity of f.
    """

    def __init__(
        self, minimal: Algebraic, name: str, term: Callable[[int], fmpq], suspects: Algebraic
    ):
        self.name = name
        whole = self._by_powers(minimal)
        first = 0
        while not term(first):
            first += 1
        # Turning z by a root of unity maps f to a conjugate, which its first terms tell from f.
        weights = [i + first * j for j, p in enumerate(whole) for i in range(p.length()) if p[i]]
        gaps = [n - first for n, c in enumerate(separated(whole, term)[0]) if c]
        self.step = gcd(*(weight - weights[0] for weight in weights), *gaps)
        self.offset = first % self.step
        self.equation = self.deflated(minimal)
        self.term = lambda j: term(self.offset + self.step * j)
        self.suspects = self.discriminant_factors(minimal, self._by_powers(suspects)[0])

    def _by_powers(self, poly: Algebraic) -> list[fmpq_poly]:
        parts = (part.coefficients(self.name) for part in poly.coefficients(Y))
        return [fmpq_poly([c.rational() or 0 for c in part]) for part in parts]

    def deflated(self, poly: Algebraic, order: int = 0) -> list[fmpq_poly]:
        """Write for g the equation of f, or one of its derivatives of this order in Y."""
        parts = [p.left_shift(self.offset * j) for j, p in enumerate(self._by_powers(poly), order)]
        lowest = next((p.degree() % self.step for p in parts if p), 0)
        return [fmpq_poly(p.coeffs()[lowest :: self.step]) for p in parts]

    def discriminant_factors(self, poly: Algebraic, among: fmpq_poly | None) -> list[fmpq_poly]:
        """Return the values of z^step at which two roots Y meet, or one is infinite."""
        meeting = Algebraic(poly.field, poly.num.resultant(poly.num.derivative(Y), Y))
        (found,) = self._by_powers(meeting)
        found = found if among is None else found.gcd(among)
        found = prod((part for part, _ in found.factor_squarefree()[1]), start=fmpq_poly([1]))
        lowest = 0 if found[0] else 1
        found = fmpq_poly(found.coeffs()[lowest :: self.step])
        if found.degree() > MAX_SUSPECTS:
            raise LimitError(f"it may be singular at more than {MAX_SUSPECTS} points")
        return [factor for factor, _ in found.factor()[1]]


class DominantSingularities:
    """The singularities of g nearest to 0. `turns` gives each one's angle from the first."""

    def __init__(self, curve: Curve) -> None:
        self.curve, self.points, self.turns = curve, list[PuiseuxExpansion](), list[Fraction]()
        self._branch = Branch(curve.equation, curve.term) if len(curve.equation) > 2 else None
        self._unit = cache(_root_of_unity)
        waiting = _roots(curve.suspects)
        while not self.points:
            ring = [pair for pair in waiting if not abs(pair[1]) > abs(waiting[0][1])]
            waiting = waiting[len(ring) :]
            self._examine(ring, keep_regular=False)

    def add(self, factors: Iterable[fmpq_poly]) -> None:
        """Expand g also at those roots of these polynomials that lie on the circle."""
        radius = abs(self.points[0].point.ball)
        self._examine([p for p in _roots(factors) if abs(p[1]).overlaps(radius)], keep_regular=True)

    def _examine(self, ring: list[tuple[fmpq_poly, acb]], *, keep_regular: bool) -> None:
        for factor, ball in sorted(ring, key=lambda pair: abs(_angle(pair[1]))):
            if any(local.point.ball.overlaps(ball) for local in self.points):
                continue
            gaps = (abs(1 - other / ball).lower() for _, other in ring if other is not ball)
            distance = min([arb(1), *gaps]) / 4
            approach = Approach(self._branch, ball, distance) if self._branch else None
            if approach and not keep_regular and approach.finds_regular():
                continue
            point, turn = self._locate(factor, ball)
            try:
                local = PuiseuxExpansion(self.curve.equation, point, approach)
            except LimitError:
                # The point's own field is smaller, but sums over several points lose exactness.
                local = PuiseuxExpansion(self.curve.equation, root_of(factor, ball), approach)
            if keep_regular or local.singular:
                if turn is None:
                    raise UnsupportedError("its terms oscillate with no period that we can find")
                self.points.append(local)
                self.turns.append(turn)

    def _locate(self, factor: fmpq_poly, ball: acb) -> tuple[Number, Fraction | None]:
        """Return the point exactly, if possible as the first one times a root of unity."""
        if factor.degree() > MAX_POINT_DEGREE:
            raise LimitError(f"a singular point has a degree above {MAX_POINT_DEGREE}")
        if not self.points:
            return root_of(factor, ball), Fraction(0)
        first = self.points[0].point
        turn = Fraction(_angle(ball / first.ball)).limit_denominator(MAX_PERIOD)
        point = first * self._unit(turn.denominator) ** (turn.numerator % turn.denominator)
        near = [root for root in complex_roots(factor) if root.overlaps(ball)]
        is_isolated = len(near) == 1 and near[0].overlaps(point.ball)
        if is_isolated and not value_at([as_number(c) for c in factor.coeffs()], point):
            return point, turn
        return root_of(factor, ball), None

    def period(self, chosen: Iterable[PuiseuxExpansion]) -> int:
        """Return the least power of the chosen points that is one positive number."""
        first = self.points[0].point
        own = Fraction(_angle(first.ball)).limit_denominator(MAX_PERIOD)
        power = first**own.denominator
        if not power.ball.real > 0 or not _is_real(power):
            raise UnsupportedError("its terms oscillate with no period that we can find")
        return lcm(own.denominator, *(self.turns[self.points.index(p)].denominator for p in chosen))


def _angle(ball: acb) -> float:
    return float(ball.mid().arg()) / tau


def _is_real(value: Number) -> bool:
    if value.ball.imag.is_zero():
        return True
    minimal = value.minimal()
    near = [r for r in complex_roots(minimal) if r.overlaps(value.ball)] if minimal else []
    return len(near) == 1 and near[0].imag.is_zero()


def _roots(factors: Iterable[fmpq_poly]) -> list[tuple[fmpq_poly, acb]]:
    found = [(factor, root) for factor in factors for root in complex_roots(factor)]
    return sorted(found, key=lambda pair: abs(pair[1]).mid())


def _root_of_unity(order: int) -> Number:
    return root_of(fmpq_poly(fmpz_poly.cyclotomic(order)), (acb(2) / order).exp_pi_i())


def asymptotics(curve: Curve) -> Asymptotics:
    return with_precision(lambda: _leading(DominantSingularities(curve)))


def _leading(circle: DominantSingularities) -> Asymptotics:
    terms = [(local, *local.singular) for local in circle.points if local.singular]
    order = min(exponent for _, exponent, _ in terms)
    strongest = {local: c for local, exponent, c in terms if exponent == order}
    period, curve = circle.period(strongest), circle.curve
    factor, gamma = reduced_gamma(-order)
    scale = power_of(period, -order - 1) / factor
    constants = {}
    for k in range(period):
        weight = sum((c * local.point**-k for local, c in strongest.items()), as_number(0))
        constants[curve.offset + curve.step * k] = Constant.of(weight * scale)
    rate = Constant.of(circle.points[0].point ** -period)
    return Asymptotics(period * curve.step, rate, -order - 1, gamma, constants)
