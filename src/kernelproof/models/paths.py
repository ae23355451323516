"""The paths themselves: all those of one length, or one of them at random."""

import random
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from kernelproof.errors import LimitError
from kernelproof.models.counting import Past, Walker, may_stop
from kernelproof.models.model import PathModel, Step

MAX_PLACES = 1_100_000


class Taken(NamedTuple):
    """One step of a path. `rise` differs from the step's own only in a family."""

    step: Step
    rise: int


Path: TypeAlias = tuple[Taken, ...]
# Length so far, level, and what the patterns remember.
_Place: TypeAlias = tuple[int, int, Past]


def word(path: Path) -> str:
    """Spell a path by its steps. A step of a family has the size of its rise after it."""
    return "".join(f"{step.name}{abs(rise) if step.family else ''}" for step, rise in path)


class PathSet:
    """The paths of one length, numbered in the order of the model's steps.

    >>> from kernelproof.models.model import parse_model
    >>> [word(path) for path in PathSet(parse_model(["U=1", "D=-1"]), 4)]
    ['UUDD', 'UDUD']
    """

    def __init__(self, model: PathModel, length: int) -> None:
        self.model, self.length, self._walker = model, length, Walker(model)
        self._low, self._high = self._walker.window(length)
        if (size := (length + 1) * (self._high - self._low + 1)) > MAX_PLACES:
            raise LimitError(
                f"paths of length {length} pass {size} points; the limit is {MAX_PLACES}"
            )
        self._start = (0, 0, self._walker.start)
        places: dict[int, set[_Place]] = defaultdict(set)
        places[0] = {self._start} if model.allows(0) else set()
        for done in range(length):
            for place in places[done]:
                for _, after in self._moves(place):
                    places[after[0]].add(after)
        # How many ways each place has to finish a path.
        self._ways = {
            (length, level, past): 1
            for _, level, past in places[length]
            if (model.end is None or level in model.ends) and may_stop(model, past)
        }
        for done in reversed(range(length)):
            for place in places.pop(done):
                if ways := sum(self._ways.get(after, 0) for _, after in self._moves(place)):
                    self._ways[place] = ways
        self.count = self._ways.get(self._start, 0)

    def _moves(self, place: _Place) -> Iterator[tuple[Taken, _Place]]:
        done, level, past = place
        for step, rise, future, _ in self._walker.moves(past, level, (self._low, self._high)):
            if done + step.length <= self.length:
                yield Taken(step, rise), (done + step.length, level + rise, future)

    def __iter__(self) -> Iterator[Path]:
        return map(self._unrank, range(self.count))

    def sample(self, generator: random.Random) -> Path:
        """Draw a path uniformly at random. There must be one."""
        return self._unrank(generator.randrange(self.count))

    def _unrank(self, rank: int) -> Path:
        place, path = self._start, list[Taken]()
        while place[0] < self.length:
            for taken, after in self._moves(place):
                if rank < (ways := self._ways.get(after, 0)):
                    place = after
                    path.append(taken)
                    break
                rank -= ways
        return tuple(path)
