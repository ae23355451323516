"""Sets of levels: an interval, or a class of residues."""

from __future__ import annotations

from typing import NamedTuple


def is_between(level: int, low: int | None, high: int | None) -> bool:
    """Say whether low ≤ level ≤ high, where None stands for no bound."""
    return (low is None or level >= low) and (high is None or level <= high)


class Condition(NamedTuple):
    """The levels from `low` to `high` that leave this residue. None stands for no bound."""

    low: int | None = None
    high: int | None = None
    modulus: int = 1
    residue: int = 0

    def holds(self, level: int) -> bool:
        return level % self.modulus == self.residue and is_between(level, self.low, self.high)

    @property
    def bounds(self) -> list[int]:
        return [bound for bound in (self.low, self.high) if bound is not None]

    def mirrored(self) -> Condition:
        low, high = (None if bound is None else -bound for bound in (self.high, self.low))
        return Condition(low, high, self.modulus, -self.residue % self.modulus)


# The conditions of a model that hold at some level. Levels of one kind allow the same steps.
Kind = frozenset[Condition]
