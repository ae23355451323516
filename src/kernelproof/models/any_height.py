"""The levels of a strip, at one height or for all heights at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, number, variable
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.family import Value
from kernelproof.errors import InternalError, LimitError, UndefinedError, UnsupportedError
from kernelproof.models.model import PathModel
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.rules import Recursion, RecursionsError
from kernelproof.models.solution import SolvedModel
from kernelproof.models.strips import InHeight, Power, TwoWalls
from kernelproof.models.system import State
from kernelproof.models.variables import LENGTH

MAX_HEIGHT = 100
# From this height on, the rules for the floor must be clear of those for the ceiling.
_ROOMY = 12

Solved = SolvedModel | SolvedRecursions


class AnyHeight(ABC):
    """Each height from `least` on has a strip. `last` chooses layers, as in its `function`."""

    least: int
    # Its walls have their ceiling so many levels above the height.
    _headroom = 0

    def __init__(self) -> None:
        self.at_height: Callable[[int], Solved] = cache(self._at_height)
        self._confirmed = cache(self._confirm)

    @abstractmethod
    def _at_height(self, height: int) -> Solved: ...

    @property
    @abstractmethod
    def unbounded(self) -> Solved:
        """The same with no ceiling."""

    @abstractmethod
    def _walls(self) -> TwoWalls: ...

    @abstractmethod
    def span(self, last: str | None) -> tuple[int, int]:
        """Return the lowest level that has a value, and how far above the height the highest is."""

    def restore(self, value: Algebraic) -> Algebraic:
        return value

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(
            self.restore(variable(x)).variables[0] for x in (LENGTH, *self.unbounded.markers)
        )

    def value(self, last: str | None, level: int, height: int) -> Algebraic:
        lowest, headroom = self.span(last)
        if height < self.least or not lowest <= level <= height + headroom:
            raise UndefinedError("a level lies outside the strip")
        if height > MAX_HEIGHT:
            raise LimitError(f"a strip would be needed beyond the height {MAX_HEIGHT}")
        return self.restore(self.at_height(height).function(level, last))

    @cached_property
    def walls(self) -> TwoWalls:
        return self._walls()

    @property
    def first(self) -> int:
        """The height from which `numerator` and `determinant` hold."""
        return max(self.least, self.walls.first - self._headroom)

    def closed_form(self, last: str | None = None, level: int = 0) -> InHeight:
        """Return one level, in the engine's letters."""
        found = self.walls.function(self.unbounded.layers(last), [level])
        above, below = (
            tuple(Power(c * base**self._headroom, base) for c, base in side)
            for side in (found.above, found.below)
        )
        shifted = InHeight(above, below, found.start - self._headroom)
        return shifted.confirmed(lambda k: self.at_height(k).function(level, last), self.least)

    def clearance(self, last: str | None) -> int:
        """Return how far below the height the levels start to follow one formula."""
        return self.walls.irregular(self.unbounded.layers(last)) - self._headroom

    def determinant(self, height: Algebraic) -> Value:
        return self._restored(_at(self.walls.determinant, height + self._headroom))

    def numerator(
        self, last: str | None, level: Algebraic, height: Algebraic, *, is_clear: bool = False
    ) -> Value:
        """Return a level times the determinant. With `is_clear`, it is known to lie low enough."""
        self._confirmed(last)
        return self._numerator(last, level, height, is_clear)

    def _numerator(
        self, last: str | None, level: Algebraic, height: Algebraic, is_clear: bool
    ) -> Value:
        lowest, headroom = self.span(last)
        if not family.at_least(level, lowest):
            raise UndefinedError("a level lies outside the strip")
        layers, ceiling = self.unbounded.layers(last), height + self._headroom
        found = self.walls.from_floor(layers, level, ceiling)
        if not is_clear and not family.at_least(height - level, self.clearance(last)):
            if not family.at_least(height + headroom - level):
                raise UndefinedError("a level lies outside the strip")
            if (depth := (ceiling - level).integer()) is None:
                raise UnsupportedError("a level lies near the ceiling")
            found = family.add(found, _at(self.walls.from_top(layers, depth), ceiling))
        return self._restored(found)

    def _restored(self, value: Value) -> Value:
        return family.transform(value, self.restore)

    def _confirm(self, last: str | None) -> None:
        """Compare the formula with a strip that is solved by itself."""
        height, (lowest, headroom) = self.first + 1, self.span(last)
        for level in range(lowest, height + headroom + 1):
            true = family.multiply(
                self.value(last, level, height), self.determinant(number(height))
            )
            if true != self._numerator(last, number(level), number(height), False):
                raise InternalError("this is a bug in kernelproof: a strip contradicts its formula")


def _at(powers: Iterable[Power], height: Algebraic) -> Value:
    found: Value = ZERO
    for coefficient, base in powers:
        found = family.add(found, family.multiply(coefficient, family.power(base, height)))
    return found


class ModelAtAnyHeight(AnyHeight):
    """The paths of a model whose ceiling is the symbol h."""

    def __init__(self, model: PathModel) -> None:
        super().__init__()
        if model.floor is None:
            raise UnsupportedError("a ceiling that is a symbol needs a floor")
        self._model, self._floor, self.least = model, model.floor, max(model.floor, 0)

    def _at_height(self, height: int) -> Solved:
        model = replace(self._model, ceiling=height, is_strip_in_h=False)
        return SolvedModel(model, by_last_step=True)

    @cached_property
    def unbounded(self) -> SolvedModel:
        return SolvedModel(self._model, by_last_step=True)

    def _walls(self) -> TwoWalls:
        return TwoWalls(self.unbounded.derivation.system)

    def span(self, last: str | None) -> tuple[int, int]:
        return self._floor, 0


class Bounded(NamedTuple):
    """A recursion whose index goes up to the height plus `last`, or with `is_single`, is just that.

    Where `last` is None, the recursion's own bounds hold.
    """

    recursion: Recursion
    last: int | None = None
    is_single: bool = False

    def at(self, height: int) -> Recursion:
        if self.last is None:
            return self.recursion
        first = height + self.last if self.is_single else self.recursion.first
        return replace(self.recursion, first=first, last=height + self.last)


class RecursionsAtAnyHeight(AnyHeight):
    """Recursions in a strip. A level that is used and has no rule is 0, and is among `assumed`."""

    def __init__(self, rules: Sequence[Bounded]) -> None:
        super().__init__()
        self.rules, self._length = rules, None
        self.least = _ROOMY + max(abs(k or 0) for r, *_ in rules for k in (r.first, r.last))
        self._roomy, self.assumed = self._completed([rule.at(self.least) for rule in rules])
        self._tall, self._length, self.letters = self.least, self._roomy.length, self._roomy.letters
        self._headroom = (self._roomy.derivation.system.ceiling or 0) - self._tall
        while self.least and self._is_alike(self.least - 1):
            self.least -= 1

    @property
    def length(self) -> str:
        return self._roomy.length

    @property
    def is_cut_off(self) -> bool:
        """Whether a strip has just those paths of the unbounded recursions that stay low enough."""
        tall, free = self._roomy.rules, self.unbounded.rules
        states = (s for s in tall.states(0) if s.level <= self._tall)
        return all(
            {x: c for x, c in tall.sources(state).items() if x.level <= self._tall}
            == {x: c for x, c in free.sources(state).items() if x.level <= self._tall}
            for state in states
        )

    def from_top(self, level: int) -> int | None:
        """Return how far above the height a level of `assumed` is, unless it is at the floor."""
        return level - self._tall if 2 * level > self._tall else None

    def _completed(self, rules: list[Recursion]) -> tuple[SolvedRecursions, tuple[State, ...]]:
        try:
            return SolvedRecursions(rules, self._length), ()
        except RecursionsError as error:
            if not (missing := error.missing):
                raise
        zeros = [Recursion.at(layer, level, ZERO) for layer, level in missing]
        return SolvedRecursions([*rules, *zeros], self._length), missing

    def _is_alike(self, height: int) -> bool:
        """Say whether a low strip has one rule for each level, and lacks what a high one does."""
        try:
            solved, missing = self._completed([rule.at(height) for rule in self.rules])
        except RecursionsError:
            return False
        near = ((state, self.from_top(state.level)) for state in self.assumed)
        usual = {s if top is None else State(s.layer, height + top) for s, top in near}
        highest = solved.derivation.system.ceiling or 0
        has_all = solved.rules.layers == self._roomy.rules.layers and solved.letters == self.letters
        return has_all and set(missing) <= usual and highest <= height + self._headroom

    def _at_height(self, height: int) -> Solved:
        return self._completed([rule.at(height) for rule in self.rules])[0]

    def restore(self, value: Algebraic) -> Algebraic:
        return self._roomy.restore(value)

    def span(self, last: str | None) -> tuple[int, int]:
        rules = self._roomy.rules
        levels = [s.level for s in rules.states(0) if s.layer == last and rules.rule(s)]
        return min(levels), max(levels) - self._tall

    @cached_property
    def unbounded(self) -> SolvedRecursions:
        return self._completed([rule.recursion for rule in self.rules if not rule.is_single])[0]

    def _walls(self) -> TwoWalls:
        rules = [rule for rule in self.rules if rule.last is not None]
        endless = (
            r._replace(recursion=replace(r.recursion, first=None, impulses={})) for r in rules
        )
        try:
            lower = self.unbounded
            upper = self._completed([rule.at(-self._headroom) for rule in endless])[0]
        except RecursionsError as error:
            raise UnsupportedError(f"without one of its walls, {error}") from None
        bottom, top = lower.derivation.system, upper.derivation.system
        is_renamed = any(x.letters.items() - self.letters.items() for x in (lower, upper))
        if set(bottom.layers) != set(top.layers) or top.ceiling != 0 or is_renamed:
            raise UnsupportedError("a layer of the strip lies at one of its walls only")
        return TwoWalls(bottom, top)
