"""Plain step-by-step counting: the second route, which shares no code with the kernel method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from kernelproof.kernel.model import PathModel, Step


class Walker:
    """What a path must remember of its past, and what each next step does to that."""

    def __init__(self, model: PathModel) -> None:
        self.model = model
        words = [*model.forbid, *(word for word, _ in model.marks)]
        self._beginnings = {word[:k] for word in words for k in range(len(word))}
        self.start = self._remember(model.start_after)
        self.options = cache(self._options)

    def _remember(self, word: str) -> str:
        tails = (word[k:] for k in range(len(word)))
        return next((tail for tail in tails if tail in self._beginnings), word[-1:])

    def _options(self, past: str) -> list[tuple[Step, str, list[str]]]:
        """Each allowed step, with the new past and the markers that it earns."""
        found = []
        for step in self.model.steps:
            word = past + step.name
            if not word.endswith(self.model.forbid):
                earned = [marker for marked, marker in self.model.marks if word.endswith(marked)]
                found.append((step, self._remember(word), [*earned, step.marker or ""]))
        return [(step, past, [m for m in earned if m]) for step, past, earned in found]

    def may_stop(self, past: str) -> bool:
        return self.model.last is None or past.endswith(tuple(self.model.last))

    def window(self, length: int) -> tuple[int, int]:
        """The lowest and highest level that a counted path of at most this length can visit."""
        model, end = self.model, self.model.end or 0
        up = length * max(0, *(step.rise for step in model.steps))
        down = length * max(0, *(-step.rise for step in model.steps))
        soars = any(step.family and step.rise > 0 for step in model.steps)
        dives = any(step.family and step.rise < 0 for step in model.steps)
        low, high = min(0, end - up) if dives else -down, max(0, end + down) if soars else up
        if model.floor is not None:
            low = model.floor if dives and (soars or model.end is None) else max(low, model.floor)
        if (ceiling := model.ceiling) is not None:
            high = ceiling if soars and (dives or model.end is None) else min(high, ceiling)
        return low, high


def count_paths(model: PathModel, terms: int) -> Iterator[fmpq_mpoly]:
    """For each length from 0, the number of paths, as a polynomial in the markers.

    >>> from kernelproof.kernel.model import parse_model
    >>> list(count_paths(parse_model(["U=1", "D=-1"], mark=["UD:w"]), 5))
    [1, 0, w, 0, w^2 + w]
    """
    ring = fmpq_mpoly_ctx.get(("u", *model.markers), "lex")
    u, zero, gens = ring.gen(0), ring.constant(0), dict(zip(ring.names(), ring.gens(), strict=True))
    walker = Walker(model)
    low, high = walker.window(terms)
    # ahead[length][past] counts paths by level, with u^0 standing for the lowest one.
    ahead: dict[int, dict[str, fmpq_mpoly]] = defaultdict(dict)
    if model.allows(0):
        ahead[0][walker.start] = u**-low

    @cache
    def rises(step: Step) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The step's rises as a Laurent polynomial: its numerator and its denominator."""
        sizes = range(abs(step.rise), high - low + 1) if step.family else [abs(step.rise)]
        drop = max(sizes, default=0) if step.rise < 0 else 0
        return sum((u ** (drop - k if drop else k) for k in sizes), zero), u**drop

    for length in range(terms):
        here = ahead.pop(length, {})
        counted = sum((paths for past, paths in here.items() if walker.may_stop(past)), zero)
        if model.end is None:
            yield counted.subs({"u": 1})
        else:
            yield counted // u ** (model.end - low) % u if low <= model.end <= high else zero
        for past, paths in here.items():
            for step, future, earned in walker.options(past):
                weight, drop = rises(step)
                for marker in earned:
                    weight = weight * gens[marker]
                moved = paths * weight // drop % u ** (high - low + 1)
                later = ahead[length + step.length]
                later[future] = later[future] + moved if future in later else moved
