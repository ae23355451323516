"""How far the reading of a paper has come: its statements, and the names in force."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import takewhile
from typing import Any

from kernelproof.errors import because
from kernelproof.expr.definitions import Definition, StandardSequence
from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.definitions import Placed
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.bindings import Binding, Bindings, Loan
from kernelproof.meaning.inference.experiments import Truth, assertion_of
from kernelproof.meaning.inference.extents import Extent, extents_of
from kernelproof.meaning.inference.forms import equations_of, is_equation
from kernelproof.meaning.inference.runs import Rule, Run
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.shapes import is_truncated

# How many of the statements that follow are asked when two readings compete.
WITNESSES = 36

Walk = Callable[["Reading", Iterable[int]], None]


class _Copies(Sequence[Placed]):
    """A trial touches few statements, so each is copied when it is first asked for."""

    def __init__(self, placed: Sequence[Placed]) -> None:
        self.placed, self.copied = placed, dict[int, Placed]()

    def __len__(self) -> int:
        return len(self.placed)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[k] for k in range(len(self))[at]]
        if at not in self.copied:
            here = self.placed[at]
            self.copied[at] = Placed(here.block, here.statement, here.scope)
        return self.copied[at]


class Reading:
    """Statements are known by their number. `placed` gains the scope and role of each."""

    def __init__(
        self, said: Sequence[Said], base: Scope, walk: Walk, truth: Truth, loans: Sequence[Loan]
    ) -> None:
        self._walk, self.truth, self.loans = walk, truth, loans
        self.said = [(block, equations_of(statement)) for block, statement in said]
        self.bindings = Bindings(base)
        self.extents = extents_of(dict.fromkeys(block for block, _ in said))
        self.placed: Sequence[Placed] = [
            Placed(block, statement, base) for block, statement in said
        ]
        self._lines = [block.source.line_at(statement.span[0]) for block, statement in said]
        # The statements on each line of a file, and those with each letter, in order.
        self.on_line: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._with_letter: dict[str, list[int]] = defaultdict(list)
        for at, (block, statement) in enumerate(self.said):
            self.on_line[block.source.name, self._lines[at]].append(at)
            for letter in statement.letters if is_equation(statement) else ():
                self._with_letter[letter].append(at)
        # For each statement, the meanings that may no longer be meant there.
        self.stale: dict[Statement | None, frozenset[Definition]] = {}
        self.visited: set[int] = set()
        # The starting values of the last recursions, which the next set need not repeat.
        self.starts: list[Rule] = []
        self.last_run: Run | None = None
        # Where each set of recursions begins.
        self.stops: set[int] = set()
        self._is_scoring = False
        # For each F of an F(z) = Σ a_n z^n whose coefficients are yet to be named, that statement.
        self.ties: dict[Key, int] = {}
        # The names that an "if" has given, which are sure to hold for the next display only.
        self.supposed: tuple[Key, ...] = ()

    def trial(self) -> Reading:
        """A copy in which to try something out."""
        other = copy(self)
        other.bindings, other.visited, other.ties = self.bindings.copy(), set(), dict(self.ties)
        other.placed = _Copies(self.placed)
        other.stale = {}
        return other

    def borrow(self, at: int) -> None:
        for key, binding, first in self.loans:
            if first == at:
                self.bindings.bind(key, binding)

    def is_lent(self, binding: Binding) -> bool:
        return any(loan.binding.meaning is binding.meaning for loan in self.loans)

    def give_back(self, at: int) -> None:
        """Where the paper comes to the definition that was borrowed, it makes that anew."""
        for key, binding, _ in self.loans:
            held = self.bindings.current.get(key)
            is_own = (
                self.block(at).source.name == binding.file
                and self.line(at) in binding.meaning.given
            )
            is_named = isinstance(binding.meaning, StandardSequence)
            if is_own and not is_named and held and held.meaning is binding.meaning:
                self.bindings.forget(key)

    def doubt(self, at: int, line: int) -> None:
        """The statement will rebind a name of that line, but may as well be a faulty claim."""
        self.placed[at].doubt = because(
            "it differs from line {}, but the letter may be reused", line
        )
        self.placed[at].as_claim = self.bindings.scope

    def score(self, at: int) -> int:
        """How many formulas after one are true, up to the next recursions."""
        if self._is_scoring:
            return 0
        trial, later = self.trial(), list(takewhile(lambda k: k not in self.stops, self.later(at)))
        trial._is_scoring = True
        self._walk(trial, later)
        equations = (k for k in later if is_equation(self.statement(k)))
        claims = (k for k in equations if not trial.placed[k].defines)
        return sum(self._bears_out(self.statement(k), trial.placed[k].scope) for k in claims)

    def _bears_out(self, statement: Statement, scope: Scope) -> bool:
        """Whether it is true, or a printed series that is true but for one slip."""
        assertion = assertion_of(statement, scope)
        return self.agrees(statement, scope) or (
            is_truncated(assertion.right) and is_near_miss(assertion)
        )

    def agrees(self, statement: Statement, scope: Scope) -> bool:
        """Whether the first member of a chain equals one of the others."""
        first, *others = statement.nodes
        return any(self.holds(assertion_of(statement, scope, first, other)) for other in others)

    def holds(self, assertion: Assertion) -> bool:
        return self.truth(assertion) is True

    def fails(self, assertion: Assertion) -> bool:
        return self.truth(assertion) is False

    def block(self, at: int) -> Block:
        return self.said[at][0]

    def statement(self, at: int) -> Statement:
        return self.said[at][1]

    def assertion(self, at: int) -> Assertion:
        """The first link of a statement, under the names that are in force now."""
        return assertion_of(self.statement(at), self.bindings.scope)

    def extent(self, at: int) -> Extent:
        return self.extents[self.block(at)]

    def line(self, at: int) -> int:
        return self._lines[at]

    def binding(self, at: int, meaning: Definition) -> Binding:
        block = self.block(at)
        return Binding(
            meaning, self.extent(at), block.source.name, is_in_text=block.kind == "inline"
        )

    def strong(self, at: int, meaning: Definition, variables: Iterable[str] = ()) -> Binding:
        """The binding of what recursions or equations fix."""
        return replace(self.binding(at, meaning), strong=True, variables=frozenset(variables))

    def is_recalled(self, at: int) -> bool:
        """Whether "recall that" leads to a formula for a letter that its section has used."""
        block, letter = self.block(at), self.statement(at).nodes[0].find("letter")
        if letter is None or not cues.recalls(block):
            return False
        places = self._with_letter[letter.text]
        earlier = (self.block(places[k]) for k in reversed(range(bisect_left(places, at))))
        return next((b.section is block.section for b in earlier if b is not block), False)

    def equations_with(self, letter: str, start: int = 0) -> Iterator[int]:
        """The equations that have a letter, from a statement on."""
        places = self._with_letter[letter]
        return (places[k] for k in range(bisect_left(places, start), len(places)))

    def later(self, at: int) -> Iterator[int]:
        """The statements that follow one in its section."""
        for k in range(at + 1, min(at + 1 + WITNESSES, len(self.said))):
            if self.extent(k).section is not self.extent(at).section:
                return
            yield k
