"""What the commands of a paper mean, from group to group and from branch to branch."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter

from kernelproof.latex.tokens import Token

# TeX itself allows no more groups than this inside each other.
MAX_GROUPS = 255
# The conditional that a switch becomes when we cannot tell how it is set.
UNDECIDED = "\\ifundecided"
_SWITCHES = ("\\iftrue", "\\iffalse", UNDECIDED)


@dataclass(frozen=True)
class Parameter:
    """One argument of a document command. `kind` is its letter in xparse, such as m or O."""

    kind: str
    delimiters: tuple[str, ...] = ()
    default: tuple[str, ...] | None = None
    follows_at_once: bool = False
    # Each processor's name, and its own arguments.
    processors: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Macro:
    """`delimiters` has what follows the name, then what follows each parameter."""

    body: tuple[str, ...]
    delimiters: tuple[tuple[str, ...], ...] = ((),)
    default: tuple[str, ...] | None = None
    # \let to a character or to one of LaTeX's own commands, which no redefinition changes.
    primitive: bool = False
    signature: tuple[Parameter, ...] | None = None
    long: bool = False
    protected: bool = False
    # A register has its value for a body, or no body if we have lost track of it.
    register: bool = False
    # A constant of \chardef is a register too, but prints the character with that code.
    is_character: bool = False
    # The command on which this meaning hangs, if we cannot tell what that command does.
    doubt: str | None = field(default=None, compare=False)


AMBIGUOUS = Macro(("\\ambiguous macro",))


def alias(text: str) -> Macro:
    return Macro((text,), primitive=True)


def register(value: int | None) -> Macro:
    return Macro(() if value is None else (str(value),), register=True)


@dataclass(eq=False)
class Journal:
    """The definitions made in text that TeX may or may not run."""

    doubt: str
    # Whether its formulas are in doubt too. Those in a mere argument are taken to be printed.
    is_branch: bool
    depth: int
    before: dict[str, Macro | None] = field(default_factory=dict)
    branches: list[dict[str, Macro | None]] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Group:
    """`kind` is what opened it: a brace, a command, or the name of an environment."""

    kind: str
    opener: Token
    saved: dict[str, Macro | None] | None = None
    journal: Journal | None = None
    # The command whose argument it seems to be.
    caller: Token | None = None
    after: tuple[Token, ...] = ()


_History = dict[str, list[tuple[int, Macro | None]]]


class _Snapshot(Mapping[str, Macro]):
    def __init__(self, history: _History, time: int) -> None:
        self._history, self.time = history, time

    def __getitem__(self, name: str) -> Macro:
        changes = self._history[name]
        count = bisect_right(changes, self.time, key=itemgetter(0))
        if not count or (macro := changes[count - 1][1]) is None:
            raise KeyError(name)
        return macro

    @cached_property
    def _names(self) -> list[str]:
        return [name for name in self._history if name in self]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class MacroTable:
    """The macros in force. A definition ends with its group, unless it is global."""

    def __init__(self, macros: Mapping[str, Macro], is_standard: Callable[[str], bool]) -> None:
        self.macros, self._is_standard = dict(macros), is_standard
        self.groups: list[Group] = []
        self.journals: list[Journal] = []
        self._history: _History = {name: [(0, macro)] for name, macro in self.macros.items()}
        self._time, self._snapshot = 0, _Snapshot(self._history, 0)

    def snapshot(self) -> Mapping[str, Macro]:
        """The macros in force now. Later definitions do not change the result."""
        if self._snapshot.time != self._time:
            self._snapshot = _Snapshot(self._history, self._time)
        return self._snapshot

    def _put(self, name: str, macro: Macro | None) -> None:
        for journal in self.journals[-MAX_GROUPS:]:
            journal.before.setdefault(name, self.macros.get(name))
        self._time += 1
        self._history.setdefault(name, []).append((self._time, macro))
        if macro is None:
            self.macros.pop(name, None)
        else:
            self.macros[name] = macro

    def define(self, name: str, macro: Macro, is_global: bool = False) -> None:
        if is_global:
            self._forget_saved(name)
        elif self.groups:
            group = self.groups[-1]
            group.saved = group.saved or {}
            group.saved.setdefault(name, self.macros.get(name))
        self._put(name, macro)

    def _forget_saved(self, name: str) -> None:
        certain_from = self.journals[-1].depth if self.journals else 0
        for depth in range(max(0, len(self.groups) - MAX_GROUPS), len(self.groups)):
            group = self.groups[depth]
            if depth < certain_from:
                group.saved = group.saved or {}
                group.saved[name] = _unsure(self.macros.get(name), self.journals[-1].doubt)
            elif group.saved:
                group.saved.pop(name, None)

    def close_group(self) -> Group:
        group = self.groups.pop()
        # An argument's braces may be no group at all, so its definitions may outlive it.
        for name, macro in group.saved.items() if group.saved else ():
            if group.journal is None or group.journal.is_branch:
                self._put(name, macro)
            elif self.groups:
                outer = self.groups[-1]
                outer.saved = {name: macro} | (outer.saved or {})
        if group.journal is not None:
            self.merge(group.journal)
        return group

    def watch(self, doubt: str, is_branch: bool = True) -> Journal:
        self.journals.append(Journal(doubt, is_branch, len(self.groups)))
        return self.journals[-1]

    def next_branch(self, journal: Journal) -> None:
        """Each branch starts from the meanings that held before the first."""
        journal.branches.append({name: self.macros.get(name) for name in journal.before})
        for name, macro in journal.before.items():
            self._put(name, macro)

    def merge(self, journal: Journal, exhaustive: bool = False) -> None:
        """End a journal. Unless its branches are `exhaustive`, TeX may have run none of them."""
        if self.journals[-1] is journal:
            self.journals.pop()
        else:
            self.journals.remove(journal)
        for name, before in journal.before.items():
            meanings = [branch.get(name, before) for branch in journal.branches]
            meanings += [self.macros.get(name)] + [before] * (not exhaustive)
            self._put(name, self._merged(name, meanings, journal.doubt))

    def _merged(self, name: str, meanings: list[Macro | None], doubt: str) -> Macro | None:
        known = [macro for macro in meanings if macro is not None]
        if not known:
            return None
        if len(set(meanings)) == 1:
            return next((macro for macro in known if macro.doubt), known[0])
        if len(set(known)) > 1 or self._is_standard(name) or _is_switch(known[0]):
            return _unsure(known[0], doubt)
        return replace(known[0], doubt=doubt)


def _is_switch(macro: Macro) -> bool:
    return macro.primitive and macro.body[0] in _SWITCHES


def _unsure(like: Macro | None, doubt: str) -> Macro:
    """A meaning of the same sort, of which we know no more."""
    if like is not None and _is_switch(like):
        return replace(alias(UNDECIDED), doubt=doubt)
    return replace(register(None) if like and like.register else AMBIGUOUS, doubt=doubt)
