"""The total area of the paths of each length, by the kernel method."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, total
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.models.classes import CombinatorialClass, Count, exact
from kernelproof.models.counting import count_with_area
from kernelproof.models.derivation import Derivation
from kernelproof.models.generating import GeneratingFunction
from kernelproof.models.model import PathModel
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import LevelSystem, Move, State

COMPARED_TERMS = 12
# They stand before the name of a layer whose paths count as often as their level, or their area.
_BY_LEVEL, _BY_AREA = "i·", "a·"


class TotalArea(CombinatorialClass):
    """The derivative at 1 in the area's marker. Each path counts as often as its area says.

    >>> from kernelproof.models.model import parse_model
    >>> TotalArea(parse_model(["U=1", "D=-1"], area="q")).function.series.terms(0, 7)
    [0, 0, 1, 0, 6, 0, 29]
    """

    def __init__(self, model: PathModel) -> None:
        assert model.area is not None
        self.model, self._area = model, model.area
        self.markers = tuple(marker for marker in model.markers if marker != model.area)

    def counted(self, count: int) -> Iterator[Count]:
        for paths in count_with_area(self.model, count):
            yield substitute(derivative(exact(paths), self._area), {self._area: ONE}).num

    def _solve(self) -> GeneratingFunction:
        return GeneratingFunction.of(self.value)

    @cached_property
    def value(self) -> Algebraic:
        model, parts = self.model, []
        solved = SolvedModel(replace(model, area=None))
        derivation = Derivation(_with_area(solved.derivation.system))
        layers = [_BY_AREA + layer for layer in solved.layers(model.last)]
        for end in model.ends or (None,):
            alone = TotalArea(replace(model, end=end, also=()))
            counts = map(exact, alone.counted(COMPARED_TERMS + abs(end or 0)))
            parts.append(derivation.confirmed(layers, end, counts, "counting"))
        return total(parts)


def _copies(source: str, target: str, rise: int) -> list[tuple[str, str, int]]:
    """Return what one move becomes, with the factor of each weight: i = (i - rise) + rise."""
    same = [(kind + source, kind + target, 1) for kind in ("", _BY_LEVEL, _BY_AREA)]
    return [*same, (source, _BY_LEVEL + target, rise)] if rise else same


def _with_area(system: LevelSystem) -> LevelSystem:
    """Give each layer two copies. The area gains the level whenever a step is complete."""
    shown = [layer for layer in system.layers if layer not in system.hidden]
    moves = [Move(_BY_LEVEL + layer, _BY_AREA + layer, 0, ONE) for layer in shown]
    for move in system.moves:
        copies = _copies(move.source, move.target, move.rise)
        moves += (Move(source, target, move.rise, k * move.weight) for source, target, k in copies)
    exceptions: dict[State, Form[State]] = {}
    kinds = ("", _BY_LEVEL, _BY_AREA)
    for (layer, level), form in system.exceptions.items():
        gains: dict[str, Form[State]] = {kind + layer: {} for kind in kinds}
        if layer in shown:
            gains[_BY_AREA + layer] = {State(_BY_LEVEL + layer, level): ONE}
        for (origin, before), weight in form.items():
            for source, target, k in _copies(origin, layer, level - before):
                gains[target] = combine(gains[target], k * weight, {State(source, before): ONE})
        exceptions |= {State(target, level): gain for target, gain in gains.items()}
    return replace(
        system,
        layers=tuple(kind + layer for kind in kinds for layer in system.layers),
        moves=tuple(moves),
        exceptions=exceptions,
        homes={kind + layer: home for kind in kinds for layer, home in system.homes.items()},
    )
