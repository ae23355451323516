"""The values over which the indices of a claim range, as a union of cones."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from kernelproof.algebra.summation.cones import AffineForm, Cone, Split
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError

# A value for each index.
Point = Mapping[str, int]
# Each index as an affine form in variables that range over 0, 1, 2, ...
Cell = dict[str, AffineForm]
_MAX_CELLS = 200


class Sieve(NamedTuple):
    keeps: Callable[[Point], bool]
    # Whether it makes its letter a whole number, as "prime" and "odd" do.
    names_a_kind: bool = False
    # Where it keeps one class of one index: the modulus, and the remainder.
    progression: tuple[int, int] | None = None


@dataclass(frozen=True)
class IndexRange:
    """The points at which every form in `bounds` is at least 0, and that all sieves keep."""

    indices: tuple[str, ...]
    bounds: tuple[AffineForm, ...]
    # The indices that the paper itself restricts, and its conditions as it writes them.
    stated: frozenset[str]
    shown: tuple[str, ...]
    # The indices that start at 0 since nothing else is said, and those that have no bound at all.
    natural: tuple[str, ...]
    unbounded: tuple[str, ...]
    # A side condition that we could not use.
    unread: str | None
    # Whether the claim is about more than integers.
    continuous: bool
    sieves: tuple[Sieve, ...] = ()

    @property
    def unstated(self) -> list[str]:
        return [name for name in self.indices if name not in self.stated]

    def contains(self, point: Point) -> bool:
        return all(sieve.keeps(point) for sieve in self.sieves) and all(
            sum((s * point[v.removeprefix(INDEX)] for v, s in form.slopes), form.constant) >= 0
            for form in self.bounds
        )

    def is_inside(self, cell: Cell) -> bool:
        """It raises Split for a cell that lies across the edge."""
        images = {INDEX + name: form for name, form in cell.items()}
        return all(Cone().nonnegative(form.at(images)) for form in self.bounds)

    def cells(self) -> list[Cell]:
        """Cones that cover the range. Only if it is very ragged do they reach beyond it."""
        return list(self._cells)

    @cached_property
    def _cells(self) -> list[Cell]:
        found, pending = list[Cell](), self._cover()[::-1]
        for _ in range(_MAX_CELLS):
            if not pending:
                return found
            cell = pending.pop()
            try:
                found += [cell] * self.is_inside(cell)
            except Split as split:
                pending += (within(cell, case) for case in reversed(split.cases))
            except UnsupportedError:
                break
        return self._cover()

    def _cover(self) -> list[Cell]:
        cell = {name: AffineForm.of(INDEX + name) for name in self.indices}
        free = [INDEX + name for name in self.indices]
        # A bound that ties two indices first, as 0 ≤ k ≤ n gives n = k + n'.
        for bound in sorted(self.bounds, key=lambda b: (-len(b.slopes), b.slopes[0][1] < 0)):
            own = next((n for slope in (1, -1) for n in free if bound.slope(n) == slope), None)
            # The other bounds are in the old variables, so only one tie is used.
            if own is not None and (len(bound.slopes) == 1 or len(free) == len(self.indices)):
                slope, slack = bound.slope(own), AffineForm.of(own)
                cell = within(cell, {own: (slack - (bound - slack * slope)) * slope})
                free.remove(own)
        cells = [cell]
        for own in free:
            cells += [within(c, {own: -AffineForm.of(own) - 1}) for c in cells]
        return cells

    def points(self, reach: int, stride: int = 1, cell: Cell | None = None) -> list[Point]:
        """The points of the range within `reach` strides of a cell's corner, nearest first."""
        found: dict[tuple[int, ...], int] = {}
        for cone in self._cells if cell is None else [cell]:
            forms = [cone[name] for name in self.indices]
            moving = sorted({index for form in forms for index in form.indices})
            rows = [(int(x.constant.p), [int(x.slope(v).p) for v in moving]) for x in forms]
            for steps in itertools.product(
                range(0, reach * stride + 1, stride), repeat=len(moving)
            ):
                point = tuple(sum(map(int.__mul__, slopes, steps), c) for c, slopes in rows)
                found.setdefault(point, sum(steps))
        ordered = sorted(found, key=lambda point: (found[point], sum(map(abs, point))))
        points = (dict(zip(self.indices, point, strict=True)) for point in ordered)
        return [point for point in points if self.contains(point)]


def within(cell: Cell, case: Mapping[str, AffineForm]) -> Cell:
    return {name: form.at(case) for name, form in cell.items()}
