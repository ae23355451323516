"""The paths that end at each level, by their area. We know these only term by term."""

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import Algebraic, total, variable
from kernelproof.errors import UnsupportedError
from kernelproof.models.classes import exact
from kernelproof.models.counting import Walker, count_with_area
from kernelproof.models.model import ModelError, PathModel
from kernelproof.models.variables import LEVEL


class AreaCounts:
    """The counts of a model with an area, for paths whose last step is among `last`."""

    def __init__(self, model: PathModel, last: str | None) -> None:
        self._model, self._known = replace(model, last=last), dict[int | None, list[Algebraic]]()

    def ending_at(self, end: int | None) -> PathModel:
        try:
            return replace(self._model, end=end, also=())
        except ModelError as error:
            raise UnsupportedError(error.cause) from None

    def term(self, end: int | None, length: int) -> Algebraic:
        if length >= len(self._known.get(end, ())):
            counts = count_with_area(self.ending_at(end), length + 1 + max(6, length // 3))
            self._known[end] = list(map(exact, counts))
        return self._known[end][length]

    def by_level(self, direction: int, length: int) -> Algebraic:
        """Return the sum of these terms against u^level, or over one side against u^|level|."""
        low, high = Walker(self.ending_at(None)).window(length)
        levels = (k for k in range(low, high + 1) if k * direction >= 0)
        return total(
            self.term(k, length) * variable(LEVEL) ** (k * (direction or 1)) for k in levels
        )
