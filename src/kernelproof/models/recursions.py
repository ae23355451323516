"""Solve a model that is given as level recursions, and compare it with plain iteration."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.fields.field import smallness
from kernelproof.algebra.fields.linear import Form
from kernelproof.algebra.series.calculus import substitute
from kernelproof.errors import UnsupportedError
from kernelproof.models.classes import NotAlgebraicError
from kernelproof.models.conditions import Condition
from kernelproof.models.derivation import Derivation
from kernelproof.models.iteration import Iteration
from kernelproof.models.rules import HEAD, TAIL, Recursion, RecursionsError, Rules
from kernelproof.models.system import SPLIT, LevelSystem, Move, State, row_of
from kernelproof.models.variables import LENGTH, LEVEL

COMPARED_TERMS = 12
# Where several letters could mark the length, these are tried first.
_USUAL_LENGTHS = (LENGTH, "x", "t")


class SolvedRecursions:
    """Recursions with their derivation. A level that no rule defines or uses counts as 0.

    Results are in the engine's letters: z for the length and u for the level. `letters` maps
    each letter of the recursions to the engine's, and `restore` goes back.

    >>> from kernelproof.algebra.fields.algebraic import ONE
    >>> from kernelproof.algebra.series.laurent import expand
    >>> t = variable("t")
    >>> dyck = SolvedRecursions([
    ...     Recursion.at("f", 0, ONE, {("f", 1): t}),
    ...     Recursion("f", 0, {("f", -1): t, ("f", 1): t}, first=1),
    ... ])
    >>> expand(dyck.restore(dyck.function(0, "f")), "t").terms(0, 7)
    [1, 0, 1, 0, 2, 0, 5]
    """

    def __init__(self, recursions: Iterable[Recursion], length: str | None = None) -> None:
        given = Rules(recursions)
        weights = given.weights
        if odd := [weight for weight in weights if weight.roots or not weight.den.is_one()]:
            raise UnsupportedError(f"the weight {odd[0]} is not a polynomial")
        names = sorted({name for weight in weights for name in weight.variables}, key=smallness)
        bases = {x for rule in given.all for base, _ in rule.varying for x in base.variables}
        lengths = [length] if length else [name for name in names if name not in bases]
        self.length = _length(given, lengths or [LENGTH])
        self.letters = _engine_letters(names, self.length)
        self.markers = tuple(sorted(new for new in self.letters.values() if new != LENGTH))
        self.rules = Rules(map(self._renamed, given.all))
        # Each layer stands where a model has a last step.
        self.steps = tuple(x for x in self.rules.layers if not x.startswith((TAIL, HEAD)))
        self.derivation = Derivation(_compile(self.rules))
        self.iteration = Iteration(self.rules)
        self._function = cache(self._solve)

    def _renamed(self, rule: Recursion) -> Recursion:
        images = {old: variable(new) for old, new in self.letters.items() if old != new}
        return replace(
            rule,
            terms={
                key: substitute(c, images) for key, c in rule.terms.items() if c or rule.varying
            },
            varying=tuple(
                (substitute(base, images), {key: substitute(c, images) for key, c in more.items()})
                for base, more in rule.varying
            ),
            impulses={key: substitute(c, images) for key, c in rule.impulses.items() if c},
        )

    def restore(self, value: Algebraic, level: str = LEVEL) -> Algebraic:
        """Write a result in the recursions' own letters, with `level` as the level's variable."""
        if level in self.letters and LEVEL in value.variables:
            raise UnsupportedError(f"{level} is a weight, and cannot mark the level too")
        pairs = [*self.letters.items(), (level, LEVEL)]
        return substitute(value, {new: variable(old) for old, new in pairs if old != new})

    def layers(self, last: str | None) -> tuple[str, ...]:
        """Return the layers of the derivation that make up some rows."""
        layers = self.derivation.system.layers
        return tuple(layer for row in self.rows(last) for layer in layers if row_of(layer) == row)

    def rows(self, last: str | None) -> tuple[str, ...]:
        """Choose one layer by its name, several by their letters or with commas, or all."""
        if last is None:
            return self.steps
        names = last.split(",") if "," in last or last in self.steps else last
        chosen = tuple(dict.fromkeys(names))
        if not chosen or not set(chosen) <= set(self.steps):
            raise RecursionsError(f"{last!r} is none of the layers {', '.join(self.steps)}")
        return chosen

    def function(self, end: int | None, last: str | None) -> Algebraic:
        """Return the sum of some layers at one level, or over all levels for None."""
        return self._function(end, last)

    def _solve(self, end: int | None, last: str | None) -> Algebraic:
        rows, layers = self.rows(last), self.layers(last)
        if self.rules.is_varying:
            raise NotAlgebraicError("a weight of the recursions depends on the level")
        if end is None and any(layer.startswith(HEAD) for layer in self.rules.layers):
            raise UnsupportedError("one step reaches every level above, so their sum diverges")
        counted = list(self.iteration.terms(rows, end, COMPARED_TERMS + abs(end or 0)))
        return self.derivation.confirmed(layers, end, counted, "iterating the recursions")


def _length(rules: Rules, candidates: list[str]) -> str:
    """Return the first letter in whose powers the recursions can be iterated."""
    failures = []
    for letter in sorted(candidates, key=lambda name: name not in _USUAL_LENGTHS):
        try:
            rules.check_founded(letter)
        except RecursionsError as error:
            failures.append(error)
        else:
            return letter
    raise failures[0]


def _engine_letters(names: list[str], length: str) -> dict[str, str]:
    spare = (f"w{k}" for k in itertools.count(1) if f"w{k}" not in names)
    others = {x: next(spare) if x in (LENGTH, LEVEL) else x for x in names if x != length}
    return {length: LENGTH, **others}


def _compile(rules: Rules) -> LevelSystem:
    """Make each layer's widest rule its moves, and its other levels exceptions.

    Where rules hold for some residues only, each layer is split by the residue of its level.
    """
    defined = [state.level for state in rules.states(0) if rules.rule(state)]
    floor = None if any(rule.first is None for rule in rules.all) else min(defined)
    ceiling = None if any(rule.last is None for rule in rules.all) else max(defined)
    firsts = [State(row, k) for row in rules.layers for k in range(rules.period)]
    homes = {_split(rules, s).layer: Condition(None, None, rules.period, s.level) for s in firsts}
    moves = [move for first in firsts for move in _moves(rules, first, floor, ceiling)]
    starts = {
        _split(rules, State(rule.layer, i + rule.shift)): impulse
        for rule in rules.all
        for i, impulse in rule.impulses.items()
        if rule.holds_at(i + rule.shift)
    }
    tails = frozenset(layer for layer in homes if layer.startswith(TAIL))
    system = LevelSystem(tuple(homes), tuple(moves), starts, floor, ceiling, tails)
    system = replace(system, homes=homes if rules.period > 1 else {})
    gains = {
        _split(rules, s): _sources(rules, s) for s in rules.states(0) if system.allows(s.level)
    }
    return replace(system, exceptions={s: f for s, f in gains.items() if f != system.inflow(s)})


def _split(rules: Rules, state: State) -> State:
    row, level = state
    return state if rules.period == 1 else State(f"{row}{SPLIT}{level % rules.period}", level)


def _sources(rules: Rules, state: State) -> Form[State]:
    return {_split(rules, source): weight for source, weight in rules.sources(state).items()}


def _moves(rules: Rules, first: State, floor: int | None, ceiling: int | None) -> list[Move]:
    """Return the moves into the levels of a row that leave the residue of this state."""
    row, period = first.layer, rules.period
    beyond = ((rules.low - period, floor), (rules.high + 1, ceiling))
    levels = [level for level, bound in beyond if bound is None]
    if not levels:
        own = [rule for rule in rules.all if rule.layer == row]
        widest = max(own, key=lambda rule: (rule.last or 0) - (rule.first or 0))
        levels = [widest.shift + (widest.first or 0)]
    levels = [level + (first.level - level) % period for level in levels]
    usual, *others = (
        {(source, level - i): c for (source, i), c in _sources(rules, State(row, level)).items()}
        for level in levels
    )
    if others and others[0] != usual:
        raise UnsupportedError(f"{row} follows one rule far above level 0, and another far below")
    layer = _split(rules, first).layer
    return [Move(source, layer, rise, weight) for (source, rise), weight in usual.items()]
