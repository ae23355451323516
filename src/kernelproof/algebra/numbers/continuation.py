"""Follow one root y(x) of a polynomial through the complex plane, with each step certified."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from kernelproof.algebra.fields.dense import shifted
from kernelproof.algebra.numbers.number_fields import PrecisionError, polished
from kernelproof.errors import LimitError

MAX_STEPS = 3000
_PREDICTED_TERMS = 6
_X = fmpq_poly([0, 1])


def separated(
    curve: Sequence[fmpq_poly], term: Callable[[int], fmpq]
) -> tuple[list[fmpq], list[fmpq_poly]]:
    """Find the first terms that set a series apart from its conjugates, and the rest's equation.

    With m terms, the series is those terms plus x^(m-1)·Y, and Y is a simple root 0 at x = 0.
    """
    head, rest = list[fmpq](), list(curve)
    while True:
        head.append(term(len(head)))
        rest = shifted(rest, head[-1])
        low = min(next(k for k, c in enumerate(p.coeffs()) if c) for p in rest if p)
        rest = [p.right_shift(low) for p in rest]
        if rest[1][0]:
            return head, rest
        rest = [p * _X**j for j, p in enumerate(rest)]


class Majorant:
    """Bounds for Rouché's theorem: does one power of y outweigh the rest of a polynomial?"""

    def __init__(self, curve: Sequence[acb_poly], power: int) -> None:
        self.power, self.main = power, curve[power][0].abs_lower()
        sizes = [[c.abs_upper() for c in poly.coeffs()] for poly in curve]
        sizes[power][0] = arb(0)
        self._sizes = [arb_poly(row) for row in sizes]

    def rest(self, reach: arb) -> arb_poly:
        """Return a bound on the other terms for |x| ≤ reach, as a polynomial in |y|."""
        return arb_poly([size(reach) for size in self._sizes])

    def holds(self, rest: arb_poly, radius: arb) -> bool:
        """Say whether exactly `power` roots are sure to lie within the radius, and none on it."""
        return bool(self.main * radius**self.power > rest(radius))


class Branch:
    """The power series that solves the curve, continued along straight lines from x = 0."""

    def __init__(self, curve: Sequence[fmpq_poly], term: Callable[[int], fmpq]) -> None:
        head, rest = separated(curve, term)
        self._head, self._order = acb_poly(fmpq_poly(head)), len(head) - 1
        self._curve = [acb_poly(p) for p in rest]
        self.point, self._root = acb(0), acb(0)
        self._prepare()

    @property
    def value(self) -> acb:
        return self._head(self.point) + self.point**self._order * self._root

    def _prepare(self) -> None:
        local = [p(acb_poly([self.point, 1])) for p in self._curve]
        slope = acb_poly([p[0] for p in local]).derivative()(self._root).mid()
        short = [p.truncate(_PREDICTED_TERMS) for p in reversed(local)]
        terms = [self._root.mid()]
        for k in range(1, _PREDICTED_TERMS):
            residual, guess = acb_poly([]), acb_poly(terms)
            for p in short:
                residual = (residual * guess + p).truncate(k + 1)
            terms.append((-residual[k] / slope).mid())
        self._predicted = acb_poly(terms)
        self._bounds = Majorant(shifted(local, self._predicted), 1)

    def _tube(self, reach: arb) -> arb | None:
        """Find a distance from the prediction within which our root stays alone, up to `reach`."""
        rest = self._bounds.rest(reach)
        least = 4 * self._root.rad() + self._root.abs_upper() * arb(2) ** (-ctx.prec // 2)
        radius = (4 * rest[0] / self._bounds.main + least + arb(2) ** -ctx.prec).upper()
        return radius if self._bounds.holds(rest, radius) else None

    def is_regular_at(self, point: acb) -> bool:
        """Say whether the root is sure to be analytic on a disc round here that holds the point."""
        return self._tube((point - self.point).abs_upper()) is not None

    def moved(self, target: acb) -> Branch:
        branch, target, share = copy(self), target.mid(), 1.0
        for _ in range(MAX_STEPS):
            ahead = target if share >= 1 else (branch.point + (target - branch.point) * share).mid()
            if not branch._step(ahead):
                share = min(share, 1) / 2
                if share < 1e-12:
                    raise PrecisionError
            elif share >= 1:
                return branch
            else:
                share *= 1.5 / (1 - share)
        raise LimitError(f"following the function takes more than {MAX_STEPS} steps")

    def _step(self, ahead: acb) -> bool:
        if (radius := self._tube((ahead - self.point).abs_upper())) is None:
            return False
        guess = self._predicted(ahead - self.point)
        root = polished(acb_poly([p(ahead) for p in self._curve]), guess)
        if not abs(root - guess) < radius:
            return False
        self.point, self._root = ahead, root
        self._prepare()
        return True
