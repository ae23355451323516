"""The names in force while a paper is read, with where each came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from kernelproof.expr.definitions import Definition, Length, Levels, Parameter, RecurrentSequence
from kernelproof.expr.nodes import Obstacle
from kernelproof.lexicon.letters import SERIES_LETTERS
from kernelproof.meaning.definitions import overlap
from kernelproof.meaning.inference.extents import Extent
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Defined, Key, Scope
from kernelproof.meaning.syntax import atom

MAX_IDLE = 15
# The extent of a name that must be seen at work before anything is refuted by it.
NOWHERE = Extent(None, "nowhere")


@dataclass(frozen=True)
class Binding:
    """A `strong` name is fixed by recursions or equations, and no formula for it replaces it.

    `rebuild` says the same of new meanings for the letters in `rests_on`.
    """

    meaning: Definition
    extent: Extent
    file: str
    strong: bool = False
    variables: frozenset[str] = frozenset()
    rests_on: frozenset[str] = frozenset()
    rebuild: Callable[[Scope], Definition] | None = None
    hides: Binding | None = None
    is_in_text: bool = False
    # Whether the paper has said the same of the name in another place.
    is_confirmed: bool = False

    def is_near(self, extent: Extent) -> bool:
        """Whether it is sure to hold there. An example may use any letter anew."""
        return self.extent.covers(extent) and (self.extent == extent or not extent.is_example)


class Loan(NamedTuple):
    """A meaning from elsewhere, for statement `first` on, until the paper binds the name."""

    key: Key
    binding: Binding
    first: int


@dataclass
class Bindings:
    """`base` has what a spec fixes. `history` keeps every binding that was ever made."""

    base: Scope
    current: dict[Key, Binding] = field(default_factory=dict)
    history: dict[Definition, Binding] = field(default_factory=dict)
    # For each name, how many equations have gone by without it.
    idle: dict[Key, int] = field(default_factory=dict)
    # For each name, how many meanings the paper has given it.
    times_bound: Counter[Key | None] = field(default_factory=Counter)
    _scope: Scope | None = None

    def copy(self) -> Bindings:
        return Bindings(
            self.base,
            dict(self.current),
            dict(self.history),
            dict(self.idle),
            self.times_bound.copy(),
        )

    @property
    def used(self) -> frozenset[str]:
        """The variables of the functions in force."""
        return frozenset[str]().union(*(binding.variables for binding in self.current.values()))

    @property
    def scope(self) -> Scope:
        if self._scope is None:
            self._scope = self.without(())
        return self._scope

    def without(self, keys: Iterable[Key]) -> Scope:
        hidden = set(keys)
        names = {key: b.meaning for key, b in self.current.items() if key not in hidden}
        names |= self.base.names
        letters = frozenset(x for x in SERIES_LETTERS | self.used if Key(x) not in names)
        return replace(self.base, names=names, variables=letters, declared=False)

    def enter(self, extent: Extent) -> None:
        """What an example has hidden comes back after it, and a small letter's value lapses."""
        for key, binding in list(self.current.items()):
            if binding.extent.covers(extent):
                continue
            if binding.hides:
                self.current[key], self._scope = binding.hides, None
            elif _is_local_fact(binding) or (
                key == Key(key.letter.lower()) and _is_constant(binding)
            ):
                del self.current[key]
                self._scope = None

    def mention(self, letters: frozenset[str]) -> None:
        """Note one equation. A name that has long been idle may come back as something else."""
        for key in self.current:
            self.idle[key] = 0 if key.letter in letters else self.idle.get(key, 0) + 1
            if self.idle[key] == MAX_IDLE:
                self.doubt(key)

    def doubt(self, key: Key) -> None:
        if key in self.current:
            self.current[key] = replace(self.current[key], extent=NOWHERE)

    def forget(self, key: Key) -> None:
        del self.current[key]
        self._scope = None

    def stale(self, extent: Extent) -> frozenset[Definition]:
        return frozenset(b.meaning for b in self.current.values() if not b.is_near(extent))

    def is_strong(self, meaning: Definition) -> bool:
        """What a spec fixes is strong too."""
        binding = self.history.get(meaning)
        return not isinstance(meaning, Length | Parameter) if binding is None else binding.strong

    def is_vague(self, binding: Binding) -> bool:
        """Whether it is defined by things that have no meaning themselves."""
        return _is_vague(binding.meaning)

    def bind(self, key: Key, binding: Binding) -> None:
        old = self.current.pop(key, None)
        self.times_bound[key] += binding.extent is not NOWHERE
        if old and binding.extent.setting is not None and old.extent.setting is None:
            binding = replace(binding, hides=old if old.extent.covers(binding.extent) else None)
        elif old and old.extent == binding.extent:
            binding = replace(binding, hides=old.hides)
        if None in key.slots:
            for other in [k for k in self.current if overlap(k, key)]:
                del self.current[other]
        self.current[key], self._scope = binding, None
        self.history[binding.meaning], self.idle[key] = binding, 0

    def bind_family(self, bindings: Mapping[Key, Binding]) -> None:
        """Bind sequences. What was built on their letters follows them; other levels end."""
        ended = set[str]()
        if any(isinstance(binding.meaning, Levels) for binding in bindings.values()):
            old = (key for key, b in self.current.items() if isinstance(b.meaning, Levels))
            ended = {key.letter for key in old if key not in bindings}
        earlier = {key: b for key, b in self.current.items() if key not in bindings}
        changed, extent = {key.letter for key in bindings}, next(iter(bindings.values())).extent
        for key, binding in bindings.items():
            self.bind(key, binding)
        self._end(ended, earlier)
        for key, binding in earlier.items():
            if self.current.get(key) is binding and binding.rests_on & changed and binding.rebuild:
                changed.add(key.letter)
                meaning = binding.rebuild(self.without([key]))
                direct = binding.rests_on - SERIES_LETTERS <= {k.letter for k in bindings}
                strong = any(b.strong for b in bindings.values())
                where = extent if direct else NOWHERE
                self.bind(key, replace(binding, meaning=meaning, extent=where, strong=strong))

    def _end(self, letters: set[str], among: Mapping[Key, Binding]) -> None:
        """Forget the levels with these letters, and all that rests on them, in whatever order."""
        while gone := [
            key
            for key, binding in among.items()
            if self.current.get(key) is binding
            and (
                binding.rests_on & letters
                or (isinstance(binding.meaning, Levels) and key.letter in letters)
            )
        ]:
            letters = letters | {key.letter for key in gone}
            for key in gone:
                self.forget(key)

    def confirm(self, key: Key, extent: Extent) -> None:
        """The name has been seen to mean the same here."""
        if (binding := self.current.get(key)) and not binding.is_near(extent):
            self.current[key] = replace(binding, extent=extent, hides=None, is_confirmed=True)

    def key_of(self, meaning: Definition) -> Key | None:
        return next((key for key, b in self.current.items() if b.meaning is meaning), None)


def _is_local_fact(binding: Binding) -> bool:
    """Inside a proof, p_{j+1} = p_j + 1 with no starting value is no sequence of the paper."""
    is_open = isinstance(binding.meaning, RecurrentSequence) and bool(binding.meaning.free)
    return is_open and binding.is_in_text and binding.extent.setting is not None


def _is_constant(binding: Binding) -> bool:
    return isinstance(binding.meaning, Defined) and not binding.variables


@lru_cache(maxsize=4096)
def _is_vague(meaning: Definition) -> bool:
    if not isinstance(meaning, Defined):
        return False
    formula = meaning.readings[0]
    # The bar of a derivative at q = 1 has such parts, and a meaning.
    if formula.find("symbol", "words", "blank") and (
        not formula.find("evaluated") or lower(formula, meaning.scope()).has(Obstacle)
    ):
        return True
    probe = atom("\\probe")
    return bool(Scope({Key(probe.text): meaning}).unknown(probe))
