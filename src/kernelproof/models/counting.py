"""Plain step-by-step counting: the second route, which shares no code with the kernel method."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_poly

from kernelproof.algebra.fields.algebraic import Algebraic, polynomial, variable
from kernelproof.errors import LimitError
from kernelproof.models.conditions import Kind
from kernelproof.models.model import ABOVE_AXIS, PathModel, Step

MAX_LEVELS = 1_000_000


class Past(NamedTuple):
    """The last steps of a path and, if there are level rules, the kind of level before each."""

    word: str
    kinds: tuple[Kind, ...] = ()


class Paths(NamedTuple):
    """For each past and set of marks, the paths by level. u^0 stands for the `lowest` level."""

    by_level: dict[tuple[Past, tuple[int, ...]], fmpz_poly]
    lowest: int


class Walker:
    """What a path must remember of its past, and what each next step does to that."""

    def __init__(self, model: PathModel) -> None:
        model.require_numeric_ceiling()
        self.model = model
        self._beginnings = {word[:k] for word in model.patterns for k in range(len(word))}
        before = model.start_after
        self.start = self._remember(before, (model.kind_of(0),) * len(before))
        self.options, self.kind_of = cache(self._options), cache(model.kind_of)

    def _remember(self, word: str, kinds: tuple[Kind, ...]) -> Past:
        tails = (word[k:] for k in range(len(word)))
        tail = next((tail for tail in tails if tail in self._beginnings), word[-1:])
        return Past(tail, kinds[len(kinds) - len(tail) :] if self.model.level_rules else ())

    def _options(self, past: Past, kind: Kind) -> list[tuple[Step, Past, list[str]]]:
        """Return each allowed step, with the new past and the markers that it earns."""
        found, kinds = [], (*past.kinds, kind)
        for step in self.model.steps:
            word = past.word + step.name
            met = [
                rule.marker
                for rule in self.model.level_rules
                if word.endswith(rule.word) and rule.condition in kinds[-len(rule.word)]
            ]
            is_possible = not step.is_catastrophe or ABOVE_AXIS in kind
            if is_possible and not word.endswith(self.model.forbid) and None not in met:
                earned = [marker for marked, marker in self.model.marks if word.endswith(marked)]
                earned += filter(None, [step.marker, *met])
                found.append((step, self._remember(word, kinds), earned))
        return found

    def moves(
        self, past: Past, level: int, window: tuple[int, int]
    ) -> Iterator[tuple[Step, int, Past, list[str]]]:
        """Yield each option once for every rise by which it stays in the window."""
        low, high = window
        for step, future, earned in self.options(past, self.kind_of(level)):
            rise = -level if step.is_catastrophe else step.rise
            while low <= level + rise <= high:
                yield step, rise, future, earned
                if not step.family or step.is_catastrophe:
                    break
                rise += 1 if rise > 0 else -1

    def by_kind(self, paths: fmpz_poly, lowest: int) -> dict[Kind, fmpz_poly]:
        """Sort paths by the kind of their last level."""
        if not self.model.conditions:
            return {frozenset(): paths}
        parts: dict[Kind, fmpz_poly] = defaultdict(fmpz_poly)
        for k, count in enumerate(paths.coeffs()):
            if count:
                parts[self.kind_of(lowest + k)][k] = count
        return parts

    def window(self, length: int) -> tuple[int, int]:
        """Return the lowest and highest level that a path of at most this length can visit."""
        model, ends = self.model, self.model.ends or (0,)
        up = length * max(0, *(step.rise for step in model.steps))
        down = length * max(0, *(-step.rise for step in model.steps))
        rises_freely, falls_freely = model.slides(1), model.slides(-1)
        low = min(0, min(ends) - up) if falls_freely else -down
        high = max(0, max(ends) + down) if rises_freely else up
        any_distance = (rises_freely and falls_freely) or model.end is None
        if model.floor is not None:
            low = model.floor if falls_freely and any_distance else max(low, model.floor)
        if model.ceiling is not None:
            may_be_reached = rises_freely and (any_distance or model.has_catastrophes)
            high = model.ceiling if may_be_reached else min(high, model.ceiling)
        if high - low > MAX_LEVELS:
            raise LimitError(f"the paths span {high - low} levels; the limit is {MAX_LEVELS}")
        return low, high

    def highest_useful(self, remaining: int, otherwise: int) -> int:
        """Return the level above which the end is out of reach."""
        steps, ends = self.model.steps, self.model.ends
        if not ends or any(step.family and step.rise < 0 for step in steps):
            return otherwise
        return max(ends) + remaining * max(0, *(-step.rise for step in steps))


def may_stop(model: PathModel, past: Past) -> bool:
    return model.last is None or past.word.endswith(tuple(model.last))


def count_paths(model: PathModel, terms: int) -> Iterator[fmpq_mpoly]:
    """Count the paths of each length from 0, as a polynomial in the markers.

    >>> from kernelproof.models.model import parse_model
    >>> list(count_paths(parse_model(["U=1", "D=-1"], mark=["UD:w"]), 5))
    [1, 0, w, 0, w^2 + w]
    """
    return (tally(paths, model) for paths in walk(model, terms))


def count_with_area(model: PathModel, terms: int) -> Iterator[fmpq_mpoly | Algebraic]:
    """Count as `count_paths` does, with the area too. Below the axis its powers are negative.

    >>> from kernelproof.models.model import parse_model
    >>> list(count_with_area(parse_model(["U=1", "D=-1"], area="q"), 5))
    [1, 0, q, 0, q^4 + q^2]
    """
    walker, ring = Walker(model), fmpq_mpoly_ctx.get(model.markers, "lex")
    letters, area = dict(zip(model.markers, ring.gens(), strict=True)), model.area or ""
    low, high = walker.window(terms)
    # Each unit of length is lifted by so much, so that no power is negative on the way.
    lift, zero = max(0, -low), ring.constant(0)
    ahead: dict[int, dict[tuple[Past, int], fmpq_mpoly]] = defaultdict(dict)
    if model.allows(0):
        ahead[0][walker.start, 0] = ring.constant(1)
    for length in range(terms):
        here, found = ahead.pop(length, {}), zero
        for (past, level), paths in here.items():
            if may_stop(model, past) and (model.end is None or level in model.ends):
                found = found + paths
        yield polynomial(found) / variable(area) ** (lift * length) if lift else found
        top = min(high, walker.highest_useful(terms - length - 2, high))
        for (past, level), paths in here.items():
            for step, rise, future, earned in walker.moves(past, level, (low, high)):
                if length + step.length < terms and level + rise <= top:
                    weight = letters[area] ** (level + rise + lift * step.length)
                    later, key = ahead[length + step.length], (future, level + rise)
                    weight = prod(map(letters.__getitem__, earned), start=weight)
                    later[key] = later.get(key, zero) + paths * weight


def tally(found: Paths, model: PathModel) -> fmpq_mpoly:
    """Return the number of those paths that end as the model's do."""
    counted: dict[tuple[int, ...], fmpz] = defaultdict(fmpz)
    ends = model.ends
    places = [end - found.lowest for end in ends if end >= found.lowest]
    for (past, marks), paths in found.by_level.items():
        if may_stop(model, past):
            counted[marks] += sum(map(paths.__getitem__, places)) if ends else paths(1)
    ring = fmpq_mpoly_ctx.get(model.markers or ("_none",), "lex")
    return ring.from_dict({marks: n for marks, n in counted.items() if n})


def walk(model: PathModel, terms: int) -> Iterator[Paths]:
    """Yield the paths of each length from 0, as far as they may yet reach the model's end."""
    markers, walker = model.markers, Walker(model)
    low, high = walker.window(terms)
    ahead: dict[int, dict[tuple[Past, tuple[int, ...]], fmpz_poly]] = defaultdict(dict)
    if model.allows(0):
        ahead[0][walker.start, (0,) * max(len(markers), 1)] = fmpz_poly([1]).left_shift(-low)
    for length in range(terms):
        here = ahead.pop(length, {})
        yield Paths(here, low)
        size = min(high, walker.highest_useful(terms - length - 2, high)) - low + 1
        for (past, marks), paths in here.items():
            parts = walker.by_kind(paths, low).items()
            options = ((part, *way) for kind, part in parts for way in walker.options(past, kind))
            for part, step, future, earned in options:
                if length + step.length < terms and (moved := _moved(part, step, low, size)):
                    more = tuple(k + earned.count(m) for k, m in zip(marks, markers, strict=False))
                    later, key = ahead[length + step.length], (future, more or marks)
                    later[key] = later[key] + moved if key in later else moved


def _moved(paths: fmpz_poly, step: Step, lowest: int, size: int) -> fmpz_poly:
    """Return the paths after one more step, on the lowest `size` levels."""
    if step.is_catastrophe:
        return fmpz_poly([paths(1)]).left_shift(-lowest)
    paths = paths.left_shift(step.rise) if step.rise > 0 else paths.right_shift(-step.rise)
    if step.family and step.rise > 0:
        paths = fmpz_poly(list(accumulate(paths[level] for level in range(size))))
    elif step.family:
        paths = fmpz_poly(list(accumulate(paths.coeffs()[::-1]))[::-1])
    return paths.truncate(max(size, 0)) if paths.length() > size else paths
