"""Level recursions: finitely many layers, and linear rules between their levels."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.models.conditions import Condition, is_between
from kernelproof.models.variables import LENGTH

T = TypeVar("T")
# In the name of a layer that has only some of a row's levels, this ends the name of the row.
SPLIT = "@"


def row_of(layer: str) -> str:
    return layer.partition(SPLIT)[0]


class State(NamedTuple):
    """One layer at one level. As a symbol, the generating function of the paths that end there."""

    layer: str
    level: int


@dataclass(frozen=True)
class Move:
    """target(i + rise) gains weight·source(i). `step` names the model's step, if there is one."""

    source: str
    target: str
    rise: int
    weight: Algebraic
    step: str = ""


@dataclass(frozen=True)
class LevelSystem:
    """Each state is its start value plus all that moves into it, and 0 outside the bounds.

    No path ends in a `hidden` layer: it only carries a step family on its way. A state among
    the `exceptions` gains the combination of states given there, in place of what moves into it.
    A layer with one of the `homes` is 0 at all other levels. That follows from the rest, and
    only saves work.
    """

    layers: tuple[str, ...]
    moves: tuple[Move, ...]
    starts: dict[State, Algebraic]
    floor: int | None = 0
    ceiling: int | None = None
    hidden: frozenset[str] = frozenset()
    exceptions: dict[State, Form[State]] = field(default_factory=dict)
    homes: dict[str, Condition] = field(default_factory=dict)

    def allows(self, level: int) -> bool:
        return is_between(level, self.floor, self.ceiling)

    @property
    def period(self) -> int:
        """After so many levels, the layers that a level has repeat."""
        return max((home.modulus for home in self.homes.values()), default=1)

    def has(self, state: State) -> bool:
        """Say whether a state is allowed, and at a level that its layer has."""
        home = self.homes.get(state.layer)
        return self.allows(state.level) and (home is None or home.holds(state.level))

    def into(self, layer: str) -> list[Move]:
        return [move for move in self.moves if move.target == layer]

    def recursion(self, state: State) -> Form[State | None]:
        """Return the right-hand side of a state's recursion. The key None holds the constant."""
        form: Form[State | None] = {None: self.starts[state]} if state in self.starts else {}
        gains = self.exceptions[state] if state in self.exceptions else self.inflow(state)
        return {**form, **gains}  # type: ignore[dict-item]

    def inflow(self, state: State) -> Form[State]:
        """Return what the moves bring to a state."""
        form: Form[State] = {}
        for move in self.into(state.layer):
            if self.has(source := State(move.source, state.level - move.rise)):
                form = combine(form, move.weight, {source: ONE})
        return form

    def mirrored(self) -> LevelSystem:
        """Return the same system upside down."""
        return replace(
            self,
            moves=tuple(replace(move, rise=-move.rise) for move in self.moves),
            starts=_flipped(self.starts),
            exceptions=_flipped({s: _flipped(form) for s, form in self.exceptions.items()}),
            homes={layer: home.mirrored() for layer, home in self.homes.items()},
            floor=None if self.ceiling is None else -self.ceiling,
            ceiling=None if self.floor is None else -self.floor,
        )

    def free_drift(self) -> set[int]:
        """Find the directions in which a cycle of moves changes the level at no cost in length."""
        free = [move for move in self.moves if move.weight.coefficients(LENGTH)[0]]
        reach = {layer: {layer} for layer in self.layers}
        for _ in self.layers if free else ():
            for move in free:
                reach[move.source] |= reach[move.target]
        cyclic = [move.rise for move in free if move.rise and move.source in reach[move.target]]
        return {1 if rise > 0 else -1 for rise in cyclic}


def _flipped(by_state: dict[State, T]) -> dict[State, T]:
    return {State(layer, -level): value for (layer, level), value in by_state.items()}
