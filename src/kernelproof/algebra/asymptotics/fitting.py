"""The first terms of a sequence's asymptotic expansion, from its values (Richardson, 1927).

Two fits on different points must agree. That gives an estimate of the error, and no proof.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, fmpq


class Scale(NamedTuple):
    """n^power · (log n)^logs. Of two scales, the greater grows faster."""

    power: fmpq
    logs: int = 0

    def at(self, n: int) -> arb:
        return arb(n) ** arb(self.power) * arb(n).log() ** self.logs


CONSTANT = Scale(fmpq(0))
# How many terms a fit has at most, and how closely two must agree.
_TERMS, _TOLERANCE = 34, 1e-6
# How many times their difference a fit may be off, and what rounding adds to that.
_MARGIN, _NOISE = 3, 1e-60


def families(top: int) -> Iterator[list[Scale]]:
    """The scales that expansions commonly run through, from n^top down."""
    for step, logs, depth in (
        (1, (0,), 14),
        (2, (0,), 9),
        # A short one suffers less from terms that are only a little smaller than any power.
        (2, (0,), 3),
        (2, (0,), 4),
        (1, (1, 0), 10),
        (1, (0, -1, -2), 6),
        (1, (2, 1, 0), 6),
    ):
        powers = (fmpq(k, step) for k in range(top * step, -depth * step - 1, -1))
        yield [Scale(power, count) for power in powers for count in logs]


def points(stretch: int) -> list[int]:
    """They fall into all residue classes, so that a periodic sequence fits nothing."""
    return [stretch * (40 + 3 * k) + k * k // 24 for k in range(_TERMS + 6)]


def leading(
    value: Callable[[int], arb], scales: Sequence[Scale], places: list[int]
) -> tuple[Scale, arb] | None:
    """The first term that does not tend to 0, or else the constant, as a ball.

    None is for a bad fit.
    """
    fewer = [scale for scale in scales if scale.power > scales[-1].power]
    first, second = (
        _fit(value, scales, _spread(places[6:], len(scales))),
        _fit(value, fewer, _spread(places[:-6], len(fewer))),
    )
    for scale in sorted((scale for scale in fewer if scale >= CONSTANT), reverse=True):
        c, error = first[scale].mid(), abs(first[scale] - second[scale])
        if not error < _TOLERANCE * (1 + abs(c)):
            return None
        weight = arb(c, _MARGIN * error + _NOISE)
        if abs(c) > 500 * _TOLERANCE or scale == CONSTANT:
            return scale, weight
        # A small term that both fits see is no 0.
        if not (abs(c) < _TOLERANCE and weight.contains(0)):
            return None
    return CONSTANT, arb(0)


def _spread(places: list[int], count: int) -> list[int]:
    return [places[k * (len(places) - 1) // (count - 1)] for k in range(count)]


def _fit(
    value: Callable[[int], arb], scales: Sequence[Scale], places: list[int]
) -> dict[Scale, arb]:
    solution = _inverse(tuple(scales), tuple(places)) * arb_mat([[value(n)] for n in places])
    return {scale: solution[k, 0] for k, scale in enumerate(scales)}


@lru_cache(maxsize=256)
def _inverse(scales: tuple[Scale, ...], places: tuple[int, ...]) -> arb_mat:
    matrix = arb_mat([[scale.at(n) for scale in scales] for n in places])
    unit = arb_mat([[int(i == j) for j in places] for i in places])
    return matrix.solve(unit, algorithm="approx")
