"""Repairs of a definition. It cannot be false, so its slip shows in the formulas that use it."""

import itertools
import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce

from kernelproof.expr.definitions import Definition, Length, Parameter
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.relations import holds
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Defined, Key
from kernelproof.meaning.shapes import is_truncated, with_sign
from kernelproof.meaning.syntax import grouped
from kernelproof.repair.brackets import moved_brackets, moved_terms
from kernelproof.repair.draft import Candidate, Draft, Guess, Slip, likeliest
from kernelproof.repair.idle import oddities
from kernelproof.repair.member import Member
from kernelproof.repair.premises import (
    Formula,
    Link,
    Premise,
    counts_paths,
    may_hold,
    premise_of,
    prints_series,
    swapped,
)
from kernelproof.repair.screen import FAILURES, NumericScreen
from kernelproof.repair.solving import Solver
from kernelproof.repair.tokens import dropped_factors, slips

MAX_GUESSES = 400
_MOST_FOR_EQUATION = 2


@dataclass
class Suspect(ABC):
    """`claim` gives a name its meaning, and `users` are the other claims that rest on that."""

    claim: Claim
    users: list[Claim]

    @cached_property
    def failing(self) -> list[Claim]:
        return [user for user in self.users if user.outcome.is_fault]

    @abstractmethod
    def candidates(self, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        """Edits below this cost that promise to put the users right, the cheapest first."""


@dataclass
class Abbreviation(Suspect):
    """An explicit definition. `draft` is the member that gives the name its value."""

    # Each name with its meaning, and with the sign that it takes of a ±.
    names: list[tuple[Key, Defined, int]]
    draft: Draft

    @property
    def name_index(self) -> int:
        return 2 * self.claim.index + 1 - self.draft.index

    def _under(self, reading: Node, user: Claim) -> Assertion:
        assertion = user.chain.link(user.index, user.index + 1)
        names = {
            key: replace(meaning, readings=(with_sign(reading, sign, meaning.origin),))
            for key, meaning, sign in self.names
        }
        return replace(assertion, scope=replace(assertion.scope.with_names(names), assumed=names))

    @cached_property
    def failing(self) -> list[Claim]:
        """A user may have been let off by another member of a faulty defining chain."""
        if not any(claim.outcome.is_fault for claim in self.claim.chain.claims):
            return [user for user in self.users if user.outcome.is_fault]
        return [user for user in self.users if not holds(self._under(self.draft.node, user))]

    def candidates(self, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        for guess in likeliest(self._guesses(), limit, MAX_GUESSES):
            with suppress(*FAILURES):
                if isinstance(guess, Slip):
                    if not self._fits(self.draft.swapped(guess.old, guess.new)):
                        continue
                    guess = Candidate(guess.cost, guess.write().edits)
                if self._helps(guess):
                    yield self.draft, guess

    def _helps(self, candidate: Candidate) -> bool:
        draft, node = self.draft, self.draft.reread(candidate)
        if draft.spoils_layout(candidate) or oddities(node) > oddities(draft.node):
            return False
        if self._dies_out(node) or node.flaw or not self._fits(node):
            return False
        return 2 * sum(holds(self._under(node, u)) for u in self.failing) >= len(self.failing)

    def _dies_out(self, reading: Node) -> bool:
        """A sequence of zeros satisfies almost any recurrence."""
        indices, scope = self.names[0][1].indices, self.draft.chain.scope
        values = (Calculator.at_point(scope, dict.fromkeys(indices, n))(reading) for n in (3, 4))
        return bool(indices) and not any(values)

    def _fits(self, reading: Node) -> bool:
        # A name that is new to the definition may itself rest on it.
        rests_on = self.draft.chain.scope.meanings(reading)
        if any(meaning in rests_on for _, meaning, _ in self.names):
            return False
        for user in self.failing[:2]:
            assertion, witness = self._under(reading, user), user.outcome.witness
            at = witness.indices if witness else {}
            screen = NumericScreen(Calculator.at_point(assertion.scope, at))
            if screen(reading) is None and not self.names[0][1].indices:
                return False
            if (assertion.range.indices and not at) or may_hold(assertion, screen):
                return True
        return False

    def _guesses(self) -> Iterator[Guess]:
        draft, chain = self.draft, self.draft.chain
        beyond = 2 * draft.index - self.name_index
        if 0 <= beyond < len(chain.nodes):
            # The rest of its own chain says what it should be.
            if chain.claims[min(beyond, draft.index)].outcome.is_fault:
                member = Member(draft, chain.link(beyond, draft.index))
                yield from filter(None, [member.quick() or member.thorough()])
            return
        yield from itertools.chain(self._solved(), slips(draft), moved_terms(draft))
        yield from itertools.chain(dropped_factors(draft), moved_brackets(draft))

    def _solved(self) -> Iterator[Candidate]:
        """Where a user has the name just once, that fixes its value."""
        for user in self.failing[:3]:
            sides, scope = user.chain.nodes[user.index : user.index + 2], user.chain.scope
            solver = Solver(NumericScreen(Calculator(scope)), self.draft.chain.nodes, thorough=True)
            for side, other in (sides, sides[::-1]):
                target = solver.screen(other)
                for node, wanted in () if target is None else solver.required(side, target):
                    if node == self.claim.chain.nodes[self.name_index]:
                        yield from solver.candidates(self.draft, self.draft.node, wanted)


class Equation(Suspect):
    """A recursion or an equation that fixes names. The printed results say what it should be."""

    def candidates(self, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        # One result against its equation is as likely to be the slip as the equation is.
        if len({user.chain for user in self.failing}) < 2:
            return
        if premises := self._premises():
            yield from self._from_formulas(reduce(operator.or_, premises), limit)
        yield from self._from_series(limit)

    def _from_series(self, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        chain, i = self.claim.chain, self.claim.index
        links = (user.chain.link(0, user.index + 1) for user in self.failing)
        printed = (link.sides for link in links if is_truncated(link.right))
        series = {name: grouped(terms) for name, terms in printed if len(terms.children) > 5}
        screen, draft = NumericScreen(Calculator(self.failing[0].chain.scope)), Draft(chain, i + 1)
        if not series.keys() & {*chain.nodes[i].walk(), *draft.parts}:
            return
        if (target := screen(swapped(chain.nodes[i], series))) is None:
            return
        for slip in likeliest([*slips(draft), *dropped_factors(draft)], limit, MAX_GUESSES):
            value = screen(swapped(draft.swapped(slip.old, slip.new), series))
            if value is not None and value.overlaps(target):
                yield draft, slip.write()

    def _from_formulas(self, printed: Premise, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        i = self.claim.index
        chain = replace(self.claim.chain, scope=self.failing[0].chain.scope)
        assertion = printed.applied(Link.of(chain.link(i, i + 1)))
        if holds(assertion):
            return
        chain = replace(chain, scope=assertion.scope)
        for trusted, edited in ((i, i + 1), (i + 1, i)):
            draft = Draft(chain, edited)
            member = Member(draft, chain.link(trusted, edited))
            found = member.quick() or (member.thorough(_MOST_FOR_EQUATION) if edited > i else None)
            if found is not None and found.cost < limit:
                yield Draft(self.claim.chain, edited), found

    def _premises(self) -> list[Premise]:
        found = []
        for user in reversed(self.failing):
            assertion = user.chain.link(0, user.index + 1)
            value = Formula.of(assertion.right, assertion.scope)
            if prints_series(assertion) or counts_paths(value):
                continue
            if (premise := premise_of(user, assertion.right)) is not None and premise.names:
                found.append(replace(premise, swaps={}))
        return found


class Substitution(Suspect):
    """z = v/φ(v) may be meant for x, the name of a power of z."""

    def candidates(self, limit: float) -> Iterator[tuple[Draft, Candidate]]:
        draft = Draft(self.claim.chain, 0)
        for key, meaning in draft.chain.scope.names.items():
            if isinstance(meaning, Length) and meaning.base == draft.node.text:
                yield draft, draft.replace(draft.node, key.letter)


def definitions(chains: list[Chain]) -> Iterator[Suspect]:
    """Those that a fault stands in or rests on."""
    links = [c for chain in chains if chain.signs and chain.judge is None for c in chain.claims]
    decided = [c for c in links if c.outcome.verdict in ("proved", "checked", "refuted")]

    @cache
    def meanings(claim: Claim) -> frozenset[Definition]:
        return frozenset(claim.chain.link(claim.index, claim.index + 1).meanings)

    def users(of: set[Definition], defining: Chain) -> list[Claim]:
        return [c for c in decided if c.chain is not defining and not of.isdisjoint(meanings(c))]

    faults = [claim for claim in decided if claim.outcome.is_fault]
    for claim in (claim for claim in links if claim.outcome.verdict == "definition"):
        chain, line = claim.chain, claim.first_line
        suspect = {m for fault in faults for m in meanings(fault) if line in m.given}
        is_faulty = any(fault.chain is chain for fault in faults)
        if not suspect and not is_faulty:
            continue
        if (named := _named_by(claim)) is not None:
            own: set[Definition] = {meaning for _, meaning, _ in named[0]}
            if own & suspect or is_faulty:
                yield Abbreviation(claim, users(own, chain), *named)
        elif parameters := {m for m in suspect if isinstance(m, Parameter) and m.given[-1] == line}:
            yield Substitution(claim, users({*parameters}, chain))
        elif implicit := {m for m in suspect if not isinstance(m, Defined | Parameter)}:
            yield Equation(claim, users(implicit, chain))


def _named_by(claim: Claim) -> tuple[list[tuple[Key, Defined, int]], Draft] | None:
    chain = claim.chain
    own = [
        (key, meaning)
        for key, meaning in chain.scope.names.items()
        if isinstance(meaning, Defined)
        and any(chain.block.first_line <= n <= claim.last_line for n in meaning.given)
    ]
    for i in (claim.index + 1, claim.index) if own else ():
        cases = [with_sign(chain.nodes[i], sign, own[0][1].origin) for sign in (0, 1)]
        if names := [(k, m, cases.index(m.readings[0])) for k, m in own if m.readings[0] in cases]:
            return names, Draft(chain, i)
    return None
