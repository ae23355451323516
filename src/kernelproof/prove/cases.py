"""Run through the cones that make up the range of a claim, and prove a difference 0 on each."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from kernelproof.algebra.summation.cones import Split
from kernelproof.algebra.summation.factorials import NegativeFactorialError
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm
from kernelproof.algebra.summation.induction import Induction, position
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.ranges import Cell, IndexRange, within

MAX_CASES = 1500


@dataclass
class Survey:
    """What became of the cones. A `counterexample` ends the survey."""

    domain: IndexRange
    induction: Induction = field(default_factory=Induction)
    excluded: list[Cell] = field(default_factory=list)
    counterexample: dict[str, int] | None = None

    def run(
        self,
        cells: list[Cell],
        difference: Callable[[Cell], list[HypergeometricTerm]],
        is_excused: Callable[[dict[str, int]], bool] = lambda _: False,
    ) -> None:
        """`is_excused` says whether a mismatch at one point only hangs on a convention."""
        pending = cells[::-1]
        widest = proved = -1
        for _ in range(MAX_CASES):
            if not pending:
                if proved < max(widest, 0):
                    raise UnsupportedError("a side is undefined on most of its range")
                return
            cell = pending.pop()
            dimension = len({index for line in cell.values() for index in line.indices})
            try:
                if not self.domain.is_inside(cell):
                    continue
                terms = difference(cell)
            except Split as split:
                pending += (within(cell, case) for case in reversed(split.cases))
                continue
            except ZeroDivisionError as error:
                self._exclude(cell, isinstance(error, NegativeFactorialError))
                widest = max(widest, dimension)
                continue
            try:
                point = self.induction.nonzero_point(terms)
            except ZeroDivisionError:
                raise UnsupportedError("a recurrence for it divides by zero") from None
            if point is None:
                proved = max(proved, dimension)
                continue
            found = {name: position(line, point) for name, line in cell.items()}
            if dimension or not is_excused(found):
                self.counterexample = found
                return
            self._exclude(cell, False)
        raise UnsupportedError(f"a proof would need more than {MAX_CASES} cases")

    def _exclude(self, cell: Cell, by_factorial: bool) -> None:
        """An author who states no range means the formula where it has a meaning."""
        free = [line for name, line in cell.items() if name in self.unstated]
        early = any(not line.slopes and 0 <= line.constant <= 1 for line in free)
        if not free or not (early or by_factorial or len(self.domain.indices) > 1):
            raise UnsupportedError(f"a side is undefined{self._place(cell, ' at ')}")
        self.excluded.append(cell)

    @property
    def unstated(self) -> list[str]:
        return [name for name in self.domain.indices if name not in self.domain.stated]

    def _place(self, cell: Cell, lead: str = "") -> str:
        lines = {name: cell[name] for name in self.domain.indices}
        if any(line.slopes for line in lines.values()):
            return ""
        return lead + ", ".join(f"${name}={line.constant}$" for name, line in lines.items())

    @property
    def extent(self) -> str:
        """The range on which the claim was proved, in words."""
        places = list(dict.fromkeys(map(self._place, self.excluded)))
        whole = f"for all {self.domain.description}"
        if len(places) > 3 or "" in places:
            return f"{whole} at which both sides are defined"
        return whole + f", but for {' and '.join(places)}, where a side has no agreed value" * bool(
            places
        )
