"""Turn moves that depend on the level into layers with the same moves at almost every level.

A row of the automaton is split into one layer for each residue that the rules look at. If paths
go both far up and far down, and the rules differ there, it is split at level 0 too. What still
differs lies at finitely many levels, and becomes the system's exceptions.
"""

from collections.abc import Callable
from dataclasses import replace
from math import lcm

from kernelproof.algebra.fields.algebraic import ONE
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.errors import LimitError
from kernelproof.models.conditions import Condition
from kernelproof.models.model import PathModel
from kernelproof.models.system import SPLIT, LevelSystem, Move, State, row_of

MAX_LAYERS = 60
MAX_LEVEL = 200

# The ways out of a row at a level.
Moves = Callable[[str, int], list[Move]]


def check_level(level: int) -> None:
    if abs(level) > MAX_LEVEL:
        raise LimitError(f"level {level} lies more than {MAX_LEVEL} from the start")


class Placement:
    """`samples` are levels among which every kind of level occurs that a path can reach."""

    def __init__(self, model: PathModel) -> None:
        self._model, conditions = model, model.conditions
        self._period = lcm(*(condition.modulus for condition in conditions))
        if self._period > MAX_LAYERS:
            raise LimitError(f"the rules need {self._period} layers; the limit is {MAX_LAYERS}")
        bounds = [bound for condition in conditions for bound in condition.bounds]
        is_lopsided = any(len(condition.bounds) == 1 for condition in conditions)
        wall = model.ceiling if model.floor is None else model.floor
        self._is_cut = is_lopsided and wall is None
        if is_lopsided:
            bounds.append(wall or 0)
        for bound in bounds:
            check_level(bound)
        self._reach = max(1, *(abs(step.rise) for step in model.steps))
        margin = self._reach if self._is_cut else 1
        near = range(min(bounds) - margin, max(bounds) + margin + 1) if bounds else ()
        self._special = [level for level in near if model.allows(level)]
        self._far = (MAX_LEVEL + 2 * self._reach + 1) * self._period
        sides = (1, -1) if self._is_cut else (-1 if model.floor is None else 1,)
        self._usual = [side * self._far + k for side in sides for k in range(self._period)]
        self.samples = [*self._usual, *self._special]

    def _home(self, level: int) -> Condition:
        home = Condition(modulus=self._period, residue=level % self._period)
        if not self._is_cut:
            return home
        return home._replace(high=-1) if level < 0 else home._replace(low=0)

    def _layer(self, row: str, level: int) -> str:
        if (home := self._home(level)) == Condition():
            return row
        return f"{row}{SPLIT}{home.residue}{'-' if home.high else ''}"

    def _placed(self, moves: Moves, layer: str, level: int) -> list[Move]:
        return [
            replace(move, source=layer, target=self._layer(move.target, level + move.rise))
            for move in moves(row_of(layer), level)
        ]

    def _homes(self, start: str, moves: Moves) -> dict[str, Condition]:
        """Return the layers that the start leads to."""
        homes = {self._layer(start, 0): self._home(0)}
        waiting = list(homes)
        for layer in waiting:
            for level in filter(homes[layer].holds, self.samples):
                for move in self._placed(moves, layer, level):
                    if move.target not in homes:
                        homes[move.target] = self._home(level + move.rise)
                        waiting.append(move.target)
        return homes

    def system(self, rows: list[str], hidden: list[str], moves: Moves) -> LevelSystem:
        """Paths start in the first row, and end in none of the hidden ones."""
        model, homes, order = self._model, self._homes(rows[0], moves), [*rows, *hidden]
        layers = sorted(homes, key=lambda layer: order.index(row_of(layer)))
        slides = frozenset(layer for layer in layers if row_of(layer) in hidden)
        if (count := len(layers) - len(slides)) > MAX_LAYERS:
            raise LimitError(f"the rules need {count} layers; the limit is {MAX_LAYERS}")
        usual = {
            layer: self._placed(moves, layer, next(filter(homes[layer].holds, self._usual)))
            for layer in layers
        }
        system = LevelSystem(
            tuple(layers),
            tuple(move for layer in layers for move in usual[layer]),
            {State(layers[0], 0): ONE} if model.allows(0) else {},
            model.floor,
            model.ceiling,
            slides,
            homes={layer: home for layer, home in homes.items() if home != Condition()},
        )
        surplus: dict[State, Form[State]] = {}
        states = (State(layer, level) for level in self._special for layer in layers)
        for state in filter(system.has, states):
            for sign, ways in ((1, self._placed(moves, *state)), (-1, usual[state.layer])):
                for move in ways:
                    target, gain = State(move.target, state.level + move.rise), sign * move.weight
                    surplus[target] = combine(surplus.get(target, {}), gain, {state: ONE})
        exceptions = {
            state: combine(system.inflow(state), ONE, form)
            for state, form in surplus.items()
            if form and system.allows(state.level)
        }
        return replace(system, exceptions=exceptions)
