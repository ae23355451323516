"""The q-difference equations for the area, from cutting a path into arches.

An arch is a step up, a path that stays at least so high, and a step down. Lifting a path by one
level multiplies each of its steps by q (Flajolet, "Combinatorial aspects of continued fractions",
1980). Patterns and level rules make this a system, which is then reduced to few unknowns.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from math import prod
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.linear import Form, combine, dependency, eliminate
from kernelproof.algebra.fields.univariate import by_monomial, factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import InternalError, LimitError, UnsupportedError
from kernelproof.models.classes import exact
from kernelproof.models.counting import count_with_area
from kernelproof.models.model import PathModel
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import State
from kernelproof.models.variables import LENGTH

MAX_TIERS, MAX_UNKNOWNS_IN_TIER = 24, 16
COMPARED_TERMS = 10


def lifted(k: int) -> str:
    """Name the variable that stands for the k-th unknown, lifted by one level."""
    return f"_X{k}"


@dataclass(frozen=True)
class DifferenceEquations:
    """Unknown k equals sides[k], in which lifted(j) is unknown j with `area`·`step` for `step`.

    Unknown 0 is the generating function. `step` marks each step. It is z if all have length 1,
    and else a variable of its own, for which 1 is put in the end.
    """

    area: str
    step: str
    sides: tuple[Algebraic, ...]

    def lift(self, value: Algebraic, levels: int = 1) -> Algebraic:
        return substitute(value, {self.step: variable(self.area) ** levels * variable(self.step)})

    def uses(self, k: int) -> list[int]:
        return [j for j in range(len(self.sides)) if lifted(j) in self.sides[k].variables]

    def by_length(self, value: Algebraic) -> Algebraic:
        return value if self.step == LENGTH else substitute(value, {self.step: ONE})


class _Piece(NamedTuple):
    """The paths from a state that stay at its level or above, with the area above that level.

    They stop as the model's paths do. Or else a step down into the layer `exit` follows, whose
    weight counts, but not as a step that is lifted.
    """

    level: int
    layer: str
    exit: str | None


def difference_equations(model: PathModel, spare: str) -> DifferenceEquations:
    """Derive the equations, and compare them with counting. `spare` may mark the steps.

    >>> from kernelproof.models.model import parse_model
    >>> difference_equations(parse_model(["U=1", "D=-1"], area="q"), "t").sides
    ((-1)/(z^2*_X0*q - 1),)
    """
    if any(step.family or abs(step.rise) > 1 for step in model.steps):
        raise UnsupportedError("a step may rise or fall by more than 1")
    if model.floor != 0 or not model.allows(0):
        raise UnsupportedError("the floor is not level 0")
    arches = _Arches(model, LENGTH if all(s.length == 1 for s in model.steps) else spare)
    pieces, found = arches.reduced()
    series = [arches.counted(piece) for piece in pieces]
    images = {lifted(k): found.lift(value) for k, value in enumerate(series)}
    for value, side in zip(series, found.sides, strict=True):
        gap = substitute(side.numerator, images) - value * substitute(side.denominator, images)
        if any(expand(gap, found.step).terms(0, COMPARED_TERMS)):
            raise InternalError("this is a bug in kernelproof: an equation for the area is false")
    require_counts(model, found.by_length(series[0]), "the equations for the area")
    return found


def require_counts(model: PathModel, value: Algebraic, what: str) -> None:
    counts = [exact(paths) for paths in count_with_area(model, COMPARED_TERMS)]
    if expand(value, LENGTH).terms(0, COMPARED_TERMS) != counts:
        raise InternalError(f"this is a bug in kernelproof: counting contradicts {what}")


class _Arches:
    """Far enough up, the levels repeat. So the first few tiers stand for all."""

    def __init__(self, model: PathModel, step: str) -> None:
        assert model.area is not None
        solved = SolvedModel(replace(model, area=None))
        self._model, self._system = model, solved.derivation.system
        self._stops = solved.layers(model.last)
        self._blank = DifferenceEquations(model.area, step, ())
        self._q, self._step = variable(model.area), variable(step)
        self._period = self._system.period
        special = [0, *model.ends, *(state.level + 1 for state in self._system.exceptions)]
        self._tiers = (
            max(special) + 1 + self._period if model.ceiling is None else model.ceiling + 1
        )
        if self._tiers > MAX_TIERS:
            raise LimitError(f"it has {self._tiers} kinds of level; the limit is {MAX_TIERS}")
        self._ways = cache(self._ways_out)

    def _ways_out(self, layer: str, level: int, rise: int) -> dict[str, Algebraic]:
        system, source = self._system, State(layer, level)
        targets = filter(system.has, (State(target, level + rise) for target in system.layers))
        weights = {target.layer: system.recursion(target).get(source) for target in targets}
        mark = ONE if self._blank.step == LENGTH else self._step
        return {target: weight * mark for target, weight in weights.items() if weight}

    def _layers(self, level: int) -> list[str]:
        return [layer for layer in self._system.layers if self._system.has(State(layer, level))]

    def _may_stop(self, layer: str, level: int) -> bool:
        return layer in self._stops and (not self._model.ends or level in self._model.ends)

    def _tier(self, level: int) -> int:
        return level if level < self._tiers else level - self._period

    def _pieces(self) -> list[_Piece]:
        first, ends = _Piece(0, self._system.layers[0], None), self._model.ends
        found = {first: None}
        for level in range(1, self._tiers + (self._model.ceiling is None)):
            entries = (
                x for layer in self._layers(level - 1) for x in self._ways(layer, level - 1, 1)
            )
            downs = (x for layer in self._layers(level) for x in self._ways(layer, level, -1))
            exits = [*dict.fromkeys(downs), *([None] if level <= max(ends, default=level) else [])]
            own = {_Piece(self._tier(level), x, way): None for x in entries for way in exits}
            if len(own) > MAX_UNKNOWNS_IN_TIER:
                raise LimitError(f"it needs more than {MAX_UNKNOWNS_IN_TIER} unknowns for a level")
            found |= own
        # Of related pieces the first is kept, and those far from the floor are the plainest.
        return sorted(found, key=lambda piece: (piece != first, -piece.level))

    def _sides(self, images: dict[_Piece, Algebraic]) -> dict[_Piece, Algebraic]:
        """Write each piece by the lifted pieces of the next level, which have these values."""
        solved = cache(lambda level, way: self._solved(level, way, images))
        return {piece: solved(piece.level, piece.exit)[piece.layer] for piece in images}

    def _solved(
        self, level: int, way: str | None, images: dict[_Piece, Algebraic]
    ) -> dict[str, Algebraic]:
        """A path ends at once, or begins with a flat step or an arch, or never comes back."""
        layers, above, equations = self._layers(level), self._tier(level + 1), []
        for layer in layers:
            form: Form[str | None] = {layer: -ONE}
            if way is None:
                form[None] = ONE * self._may_stop(layer, level)
            else:
                form[None] = self._ways(layer, level, -1).get(way, ZERO) / self._step
            form = combine(form, ONE, {**self._ways(layer, level, 0)})  # type: ignore[dict-item]
            for entry, weight in self._ways(layer, level, 1).items():
                for back in (*layers, *([None] if way is None else [])):
                    inner = images.get(_Piece(above, entry, back), ZERO)
                    down = ONE if back is None else self._step
                    form = combine(form, weight * self._q * down, {back: inner})
            equations.append(form)
        found = eliminate(equations, layers)
        return {layer: found[layer].get(None, ZERO).shrunk() for layer in layers}

    def reduced(self) -> tuple[list[_Piece], DifferenceEquations]:
        """Write some pieces as affine in the others, which may show more such relations."""
        pieces = basis = self._pieces()
        images = {piece: variable(lifted(k)) for k, piece in enumerate(pieces)}
        names = {piece: lifted(k) for k, piece in enumerate(pieces)}
        while True:
            sides = self._sides(images)
            relations = _affine_relations(sides, names)
            if len(basis) - len(pieces) + len(relations) <= 0:
                return self._needed({piece: sides[piece] for piece in basis}, names)
            basis = [piece for piece in pieces if piece not in relations]
            images = {piece: variable(names[piece]) for piece in pieces}
            images |= {piece: self._blank.lift(value) for piece, value in relations.items()}

    def _needed(
        self, sides: dict[_Piece, Algebraic], names: dict[_Piece, str]
    ) -> tuple[list[_Piece], DifferenceEquations]:
        kept = [next(iter(sides))]
        for piece in kept:
            kept += [x for x in sides if names[x] in sides[piece].variables and x not in kept]
        renamed = {names[piece]: variable(lifted(k)) for k, piece in enumerate(kept)}
        return kept, replace(self._blank, sides=tuple(substitute(sides[x], renamed) for x in kept))

    def counted(self, piece: _Piece) -> Algebraic:
        """Return the paths of a piece that have only a few steps."""
        found, paths = ZERO, {State(piece.layer, piece.level): ONE}
        for _ in range(COMPARED_TERMS):
            longer: dict[State, Algebraic] = defaultdict(lambda: ZERO)
            for (layer, level), weight in paths.items():
                if piece.exit is None:
                    found += weight * self._may_stop(layer, level)
                elif level == piece.level:
                    found += (
                        weight * self._ways(layer, level, -1).get(piece.exit, ZERO) / self._step
                    )
                for reached in range(max(level - 1, piece.level), level + 2):
                    for target, step in self._ways(layer, level, reached - level).items():
                        area = self._q ** (reached - piece.level)
                        longer[State(target, reached)] += weight * step * area
            paths = longer
        return found


def _affine_relations(
    sides: dict[_Piece, Algebraic], names: dict[_Piece, str]
) -> dict[_Piece, Algebraic]:
    """Write each side, if that can be done, as affine in earlier ones with its denominator.

    The first side stays as it is. In the result, a piece's name stands for that piece.
    """
    unknowns, found = set(names.values()), {}
    groups: dict[str, list[_Piece]] = defaultdict(list)
    for k, (piece, side) in enumerate(sides.items()):
        moving = (f**m for f, m in factors(side.denominator) if unknowns & set(f.variables))
        below = prod(moving, start=ONE).shrunk()
        basis = groups[str(below)]
        values = [below * value for value in (ONE, *(sides[x] for x in basis), side)]
        weights = dependency(_vectors(values, unknowns))
        if weights is None or not k:
            basis += [piece] if weights is None else []
            continue
        terms = zip(weights, (ONE, *(variable(names[x]) for x in basis)), strict=False)
        found[piece] = -total(weight * term for weight, term in terms)
    return found


def _vectors(values: list[Algebraic], unknowns: set[str]) -> Iterable[Form[tuple[int, ...]]]:
    present = sorted(unknowns & {name for value in values for name in value.variables})
    return (by_monomial(value, present) for value in values)
