"""Run through the cones that make up the range of a claim, and prove a difference 0 on each."""

from abc import ABC
from collections.abc import Callable
from dataclasses import dataclass, field

from kernelproof.algebra.summation.cones import Split
from kernelproof.algebra.summation.factorials import NegativeFactorialError
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm
from kernelproof.algebra.summation.induction import Induction, Part, position
from kernelproof.errors import UnsupportedError
from kernelproof.expr.ranges import Cell, IndexRange, Point, within
from kernelproof.prove.evidence import Phrase, Proof, places

MAX_CASES = 1500


@dataclass
class Survey:
    """What became of the cones. A `counterexample` ends the survey."""

    range: IndexRange
    induction: Induction
    proved: list[tuple[Cell, list[Part]]] = field(default_factory=list)
    excluded: list[Cell] = field(default_factory=list)
    # Whether a cell is excluded since books differ on it, though both sides have a value.
    has_convention: bool = False
    counterexample: Point | None = None

    def run(
        self,
        cells: list[Cell],
        difference: Callable[[Cell], list[HypergeometricTerm]],
        is_excused: Callable[[Point], bool] = lambda _: False,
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
            dimension = len({index for form in cell.values() for index in form.indices})
            try:
                if not self.range.is_inside(cell):
                    continue
                terms = difference(cell)
            except Split as split:
                pending += (within(cell, case) for case in reversed(split.cases))
                continue
            except ZeroDivisionError as error:
                self._exclude(cell, isinstance(error, NegativeFactorialError))
                widest = max(widest, dimension)
                continue
            earlier = len(self.induction.parts)
            try:
                point = self.induction.nonzero_point(terms)
            except ZeroDivisionError:
                raise UnsupportedError("a recurrence for it divides by zero") from None
            if point is None:
                proved = max(proved, dimension)
                self.proved.append((cell, self.induction.parts[earlier:]))
                continue
            found = {name: position(form, point) for name, form in cell.items()}
            if dimension or not is_excused(found):
                self.counterexample = found
                return
            self._exclude(cell, False)
            self.has_convention = True
        raise UnsupportedError(f"a proof would need more than {MAX_CASES} cases")

    def _exclude(self, cell: Cell, by_factorial: bool) -> None:
        """An author who states no range means the formula where it has a meaning."""
        free = [cell[name] for name in self.range.unstated]
        early = any(not form.slopes and 0 <= form.constant <= 1 for form in free)
        if not free or not (early or by_factorial or len(self.range.indices) > 1):
            at = ", ".join(f"${name}={k}$" for name, k in self._place(cell).items())
            raise UnsupportedError(f"a side is undefined at {at}" if at else "a side is undefined")
        self.excluded.append(cell)

    def _place(self, cell: Cell) -> Point:
        """Its one point, or nothing if it has more."""
        forms = {name: cell[name] for name in self.range.indices}
        if any(form.slopes for form in forms.values()):
            return {}
        return {name: int(form.constant.p) for name, form in forms.items()}

    def proviso(self) -> Phrase:
        """What was left out of the range."""
        points = list({tuple(p.values()): p for p in map(self._place, self.excluded)}.values())
        if len(points) > 3 or {} in points:
            return (" at which both sides are defined",)
        aside = ", but for ", *places(points), ", where a side has no agreed value"
        return aside if points else ()


@dataclass(frozen=True)
class Surveyed(Proof, ABC):
    """A proof that went through the range cone by cone."""

    survey: Survey

    @property
    def has_gaps(self) -> bool:
        return bool(self.survey.excluded)

    def extent(self) -> Phrase:
        return super().extent() + self.survey.proviso()
