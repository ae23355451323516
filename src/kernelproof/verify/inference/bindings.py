"""The names in force while a paper is read, with where each came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from kernelproof.verify.inference.homes import Home
from kernelproof.verify.meanings import Levels, Meaning
from kernelproof.verify.scope import SERIES_LETTERS, Key, Scope

# Where a name stands that was carried over to new recursions, and so has yet to be seen at work.
NOWHERE = Home(None, "nowhere")


@dataclass(frozen=True)
class Binding:
    """A `strong` name is fixed by recursions or equations, and no formula for it replaces it.

    `rebuild` says the same of new meanings for the letters in `rests_on`.
    """

    meaning: Meaning
    home: Home
    file: str
    strong: bool = False
    variables: frozenset[str] = frozenset()
    rests_on: frozenset[str] = frozenset()
    rebuild: Callable[[Scope], Meaning] | None = None
    hides: Binding | None = None


@dataclass
class Bindings:
    """`base` has what a spec fixes. `history` keeps every binding that was ever made."""

    base: Scope
    current: dict[Key, Binding] = field(default_factory=dict)
    history: dict[Meaning, Binding] = field(default_factory=dict)
    _scope: Scope | None = None

    def copy(self) -> Bindings:
        return Bindings(self.base, dict(self.current), dict(self.history))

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

    def enter(self, home: Home) -> None:
        """What an example has hidden comes back after it."""
        for key, binding in list(self.current.items()):
            if binding.hides and not binding.home.covers(home):
                self.current[key], self._scope = binding.hides, None

    def bind(self, key: Key, binding: Binding) -> None:
        old = self.current.pop(key, None)
        if old and binding.home.setting is not None and old.home.setting is None:
            binding = replace(binding, hides=old if old.home.covers(binding.home) else None)
        elif old and old.home == binding.home:
            binding = replace(binding, hides=old.hides)
        if None in key.slots:
            for other in [k for k in self.current if _overlap(k, key)]:
                del self.current[other]
        self.current[key], self._scope = binding, None
        self.history[binding.meaning] = binding

    def bind_family(self, bindings: Mapping[Key, Binding]) -> None:
        """Bind sequences. What was built on their letters follows them; other levels end."""
        ended = set[str]()
        if any(isinstance(binding.meaning, Levels) for binding in bindings.values()):
            old = (key for key, b in self.current.items() if isinstance(b.meaning, Levels))
            ended = {key.letter for key in old if key not in bindings}
        earlier = {key: b for key, b in self.current.items() if key not in bindings}
        changed, home = {key.letter for key in bindings}, next(iter(bindings.values())).home
        for key, binding in bindings.items():
            self.bind(key, binding)
        for key, binding in earlier.items():
            if self.current.get(key) is not binding:
                continue
            if binding.rests_on & ended or (
                isinstance(binding.meaning, Levels) and key.letter in ended
            ):
                ended.add(key.letter)
                del self.current[key]
                self._scope = None
            elif binding.rests_on & changed and binding.rebuild:
                changed.add(key.letter)
                meaning = binding.rebuild(self.without([key]))
                direct = binding.rests_on <= {k.letter for k in bindings}
                strong = any(b.strong for b in bindings.values())
                where = home if direct else NOWHERE
                self.bind(key, replace(binding, meaning=meaning, home=where, strong=strong))

    def confirm(self, key: Key, home: Home) -> None:
        """The name has been seen to mean the same here."""
        if (binding := self.current.get(key)) and not binding.home.covers(home):
            self.current[key] = replace(binding, home=home, hides=None)

    def key_of(self, meaning: Meaning) -> Key | None:
        return next((key for key, b in self.current.items() if b.meaning is meaning), None)


def _overlap(a: Key, b: Key) -> bool:
    if a.letter != b.letter or len(a.slots) != len(b.slots):
        return False
    return all(x is None or y is None or x == y for x, y in zip(a.slots, b.slots, strict=True))
