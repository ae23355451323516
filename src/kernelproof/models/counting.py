"""Plain step-by-step counting: the second route, which shares no code with the kernel method."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_poly

from kernelproof.errors import LimitError
from kernelproof.models.model import PathModel, Step

MAX_LEVELS = 1_000_000


class Paths(NamedTuple):
    """For each past and set of marks, the paths by level. u^0 stands for the `lowest` level."""

    by_level: dict[tuple[str, tuple[int, ...]], fmpz_poly]
    lowest: int


class Walker:
    """What a path must remember of its past, and what each next step does to that."""

    def __init__(self, model: PathModel) -> None:
        self.model = model
        self._beginnings = {word[:k] for word in model.patterns for k in range(len(word))}
        self.start = self._remember(model.start_after)
        self.options = cache(self._options)

    def _remember(self, word: str) -> str:
        tails = (word[k:] for k in range(len(word)))
        return next((tail for tail in tails if tail in self._beginnings), word[-1:])

    def _options(self, past: str) -> list[tuple[Step, str, list[str]]]:
        """Return each allowed step, with the new past and the markers that it earns."""
        found = []
        for step in self.model.steps:
            word = past + step.name
            if not word.endswith(self.model.forbid):
                earned = [marker for marked, marker in self.model.marks if word.endswith(marked)]
                if step.marker:
                    earned.append(step.marker)
                found.append((step, self._remember(word), earned))
        return found

    def window(self, length: int) -> tuple[int, int]:
        """Return the lowest and highest level that a path of at most this length can visit."""
        model, ends = self.model, self.model.ends or (0,)
        up = length * max(0, *(step.rise for step in model.steps))
        down = length * max(0, *(-step.rise for step in model.steps))
        rises_freely = any(step.family and step.rise > 0 for step in model.steps)
        falls_freely = any(step.family and step.rise < 0 for step in model.steps)
        low = min(0, min(ends) - up) if falls_freely else -down
        high = max(0, max(ends) + down) if rises_freely else up
        any_distance = (rises_freely and falls_freely) or model.end is None
        if model.floor is not None:
            low = model.floor if falls_freely and any_distance else max(low, model.floor)
        if model.ceiling is not None:
            high = model.ceiling if rises_freely and any_distance else min(high, model.ceiling)
        if high - low > MAX_LEVELS:
            raise LimitError(f"the paths span {high - low} levels; the limit is {MAX_LEVELS}")
        return low, high

    def highest_useful(self, remaining: int, otherwise: int) -> int:
        """Return the level above which the end is out of reach."""
        steps, ends = self.model.steps, self.model.ends
        if not ends or any(step.family and step.rise < 0 for step in steps):
            return otherwise
        return max(ends) + remaining * max(0, *(-step.rise for step in steps))


def may_stop(model: PathModel, past: str) -> bool:
    return model.last is None or past.endswith(tuple(model.last))


def count_paths(model: PathModel, terms: int) -> Iterator[fmpq_mpoly]:
    """Count the paths of each length from 0, as a polynomial in the markers.

    >>> from kernelproof.models.model import parse_model
    >>> list(count_paths(parse_model(["U=1", "D=-1"], mark=["UD:w"]), 5))
    [1, 0, w, 0, w^2 + w]
    """
    return (tally(paths, model) for paths in walk(model, terms))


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
    ahead: dict[int, dict[tuple[str, tuple[int, ...]], fmpz_poly]] = defaultdict(dict)
    if model.allows(0):
        ahead[0][walker.start, (0,) * max(len(markers), 1)] = fmpz_poly([1]).left_shift(-low)
    for length in range(terms):
        here = ahead.pop(length, {})
        yield Paths(here, low)
        size = min(high, walker.highest_useful(terms - length - 2, high)) - low + 1
        for (past, marks), paths in here.items():
            for step, future, earned in walker.options(past):
                if length + step.length < terms and (moved := _moved(paths, step, size)):
                    more = tuple(k + earned.count(m) for k, m in zip(marks, markers, strict=False))
                    later, key = ahead[length + step.length], (future, more or marks)
                    later[key] = later[key] + moved if key in later else moved


def _moved(paths: fmpz_poly, step: Step, size: int) -> fmpz_poly:
    """Return the paths after one more step, on the lowest `size` levels."""
    paths = paths.left_shift(step.rise) if step.rise > 0 else paths.right_shift(-step.rise)
    if step.family and step.rise > 0:
        paths = fmpz_poly(list(accumulate(paths[level] for level in range(size))))
    elif step.family:
        paths = fmpz_poly(list(accumulate(paths.coeffs()[::-1]))[::-1])
    return paths.truncate(max(size, 0)) if paths.length() > size else paths
