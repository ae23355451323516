"""Level recursions as a paper prints them, and whether they determine one solution."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from math import lcm

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.errors import InputError, LimitError
from kernelproof.models.conditions import Condition
from kernelproof.models.system import State

MAX_INDEX = 200
MAX_SHIFT = 20
TAIL, HEAD = "Σ", "σ"


class RecursionsError(InputError):
    """Recursions without a unique solution. `missing` lists the levels that need a rule."""

    def __init__(self, cause: str, missing: Iterable[State] = ()) -> None:
        super().__init__(cause)
        self.missing = tuple(missing)


@dataclass(frozen=True)
class Recursion:
    """layer[i + shift] = Σ weight·other[i + shift'] + Σ impulse·[i = k], for first ≤ i ≤ last.

    `terms` maps (other, shift') to its weight, and `impulses` maps k to its impulse. None
    stands for no bound. It holds only where i leaves `residue`. Each base B of `varying` adds
    its terms times B^i, as the area does.
    """

    layer: str
    shift: int = 0
    terms: Mapping[tuple[str, int], Algebraic] = field(default_factory=dict)
    impulses: Mapping[int, Algebraic] = field(default_factory=dict)
    first: int | None = None
    last: int | None = None
    modulus: int = 1
    residue: int = 0
    varying: tuple[tuple[Algebraic, Mapping[tuple[str, int], Algebraic]], ...] = ()

    @staticmethod
    def at(
        layer: str,
        level: int,
        constant: Algebraic,
        terms: Mapping[tuple[str, int], Algebraic] | None = None,
    ) -> Recursion:
        """Make a rule for one level, such as f_0 = 1 + z·g_1. Terms name levels, not shifts."""
        return Recursion(layer, level, terms or {}, {0: constant}, 0, 0)

    @staticmethod
    def tail(layer: str, first: int) -> Recursion:
        """Define the layer TAIL + layer, which at level i sums `layer` from i upwards."""
        return Recursion(TAIL + layer, 0, {(layer, 0): ONE, (TAIL + layer, 1): ONE}, first=first)

    @staticmethod
    def head(layer: str) -> list[Recursion]:
        """Define the layer HEAD + layer, which at level i sums `layer` from 0 to i."""
        own, name = {(layer, 0): ONE}, HEAD + layer
        return [
            Recursion.at(name, 0, ZERO, own),
            Recursion(name, 0, {**own, (name, -1): ONE}, first=1),
        ]

    def holds_at(self, level: int) -> bool:
        return Condition(self.first, self.last, self.modulus, self.residue).holds(
            level - self.shift
        )

    def sources(self, level: int) -> Form[State]:
        i = level - self.shift
        terms = self.terms
        for base, more in self.varying:
            terms = combine(terms, base**i, more)
        return {State(layer, i + k): c for (layer, k), c in terms.items() if c}

    @property
    def weights(self) -> list[Algebraic]:
        first = self.first or 0
        growing = (
            x for base, more in self.varying for c in more.values() for x in (base, c * base**first)
        )
        return [*self.terms.values(), *self.impulses.values(), *growing]


class Rules:
    """A set of recursions that gives each level that it mentions exactly one rule."""

    def __init__(self, recursions: Iterable[Recursion]) -> None:
        self.all = [r for r in recursions if r.first is None or r.last is None or r.first <= r.last]
        if not self.all:
            raise RecursionsError("there is no recursion")
        self.layers = tuple(dict.fromkeys(rule.layer for rule in self.all))
        self.weights = [weight for rule in self.all for weight in rule.weights]
        places = ((r.shift, i) for r in self.all for i in (r.first, r.last, *r.impulses))
        named = [shift + i for shift, i in places if i is not None] or [0]
        self.low, self.high = min(named), max(named)
        self.period = lcm(*(rule.modulus for rule in self.all))
        self.is_varying = any(rule.varying for rule in self.all)
        self.reach = max([1, *(abs(k - r.shift) for r in self.all for _, k in r.terms)])
        if max(-self.low, self.high) > MAX_INDEX or self.reach > MAX_SHIFT:
            raise LimitError(
                f"a recursion may name levels up to {MAX_INDEX}, at most {MAX_SHIFT} apart"
            )
        self._check_cover()

    def rule(self, state: State) -> Recursion | None:
        found = [r for r in self.all if r.layer == state.layer and r.holds_at(state.level)]
        if len(found) > 1:
            raise RecursionsError(f"{_name(state)} has {len(found)} rules")
        return found[0] if found else None

    def states(self, margin: int) -> list[State]:
        """Return the states around the levels that the rules name, the middle ones first."""
        levels = sorted(range(self.low - margin, self.high + margin + 1), key=abs)
        return [State(layer, level) for level in levels for layer in self.layers]

    def sources(self, state: State) -> Form[State]:
        rule = self.rule(state)
        return rule.sources(state.level) if rule else {}

    def _check_cover(self) -> None:
        # Beyond this margin, every level looks like its neighbour.
        used = (s for state in self.states(self.reach + self.period) for s in self.sources(state))
        if missing := [state for state in dict.fromkeys(used) if self.rule(state) is None]:
            raise RecursionsError(f"{_name(missing[0])} is used, but has no rule", missing)

    def check_founded(self, length: str) -> None:
        """Make sure that each coefficient follows from finitely many others."""
        margin = (len(self.layers) * self.period + 1) * self.reach
        graph: dict[State, list[State]] = {}
        for start in self.states(margin):
            waiting = [start]
            while waiting:
                if (state := waiting.pop()) in graph:
                    continue
                if not self.low - 2 * margin <= state.level <= self.high + 2 * margin:
                    raise RecursionsError(
                        f"{_name(start)} depends on ever more distant levels with no factor "
                        f"{length}, so the recursions do not fix it"
                    )
                sources = self.sources(state).items()
                free = [s for s, weight in sources if weight.coefficients(length)[0]]
                # A tail is a finite sum for each length, if whatever uses it costs length.
                if state.layer.startswith(TAIL):
                    free = [s for s in free if s.layer != state.layer]
                elif any(s.layer.startswith(TAIL) for s in free):
                    raise RecursionsError(
                        f"{_name(state)} has an endless sum with no factor {length}"
                    )
                graph[state] = free
                waiting += graph[state]
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            raise RecursionsError(
                f"{_name(error.args[1][0])} depends on itself with no factor {length}, "
                "so the recursions do not fix it"
            ) from None


def _name(state: State) -> str:
    return f"{state.layer}[{state.level}]"
