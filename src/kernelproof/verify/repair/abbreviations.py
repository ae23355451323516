"""Repairs of a definition. It cannot be false, so its slip shows in the formulas that use it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from kernelproof.algebra.algebraic import number
from kernelproof.latex.tree import Node
from kernelproof.verify.claims import Chain, Claim, Relation
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.judge import holds
from kernelproof.verify.meanings import Defined
from kernelproof.verify.repair.brackets import moved_terms
from kernelproof.verify.repair.draft import Candidate, Draft, Slip, flaws_in_layout
from kernelproof.verify.repair.gauge import FAILURES, Gauge
from kernelproof.verify.repair.member import Guess, Member, preference
from kernelproof.verify.repair.premises import may_hold
from kernelproof.verify.repair.solving import Solver
from kernelproof.verify.repair.tokens import dropped_factors, slips
from kernelproof.verify.scope import Key, Scope

MAX_GUESSES = 400
_ONE_SLIP = 1.6


@dataclass
class Definition:
    """`claim` introduces the name, and `draft` is the member that gives it its value."""

    claim: Claim
    key: Key
    meaning: Defined
    draft: Draft
    # The other claims that rest on it.
    users: list[Claim]

    def scope_with(self, reading: Node, scope: Scope) -> Scope:
        names = {**scope.assumed, self.key: replace(self.meaning, readings=(reading,))}
        return replace(scope.with_names(names), assumed=names)

    def _under(self, reading: Node, user: Claim) -> Relation:
        relation = user.chain.link(user.index, user.index + 1)
        return replace(relation, scope=self.scope_with(reading, relation.scope))

    @cached_property
    def failing(self) -> list[Claim]:
        """A user may have been let off by another member of a faulty defining chain."""
        if not any(claim.outcome.is_fault for claim in self.claim.chain.claims):
            return [user for user in self.users if user.outcome.is_fault]
        return [user for user in self.users if not holds(self._under(self.draft.node, user))]

    def repair(self, limit: float) -> tuple[Candidate, list[Claim]] | None:
        """An edit that spoils no user and puts most failing ones right, with those."""
        guesses: list[Guess] = []
        with suppress(*FAILURES):
            guesses.extend(guess for guess in self._guesses() if guess.cost < limit)
        for guess in sorted(guesses, key=preference)[:MAX_GUESSES]:
            with suppress(*FAILURES):
                if isinstance(guess, Slip):
                    if not self._fits(self.draft.swapped(guess.old, guess.new)):
                        continue
                    guess = Candidate(guess.cost, guess.write().edits)
                if mended := self._mends(guess):
                    return guess, mended
        return None

    def _mends(self, candidate: Candidate) -> list[Claim]:
        draft, node = self.draft, self.draft.reread(candidate)
        broken = flaws_in_layout(draft.edited(candidate)) > flaws_in_layout(draft.whole_text)
        if broken or node.find("malformed", "unreadable") or not self._fits(node):
            return []
        true = [user for user in self.users if holds(self._under(node, user))]
        mended = [user for user in self.failing if user in true]
        spoilt = any(u not in true and u not in self.failing for u in self.users)
        return [] if spoilt or 2 * len(mended) < len(self.failing) else mended

    def _fits(self, reading: Node) -> bool:
        # A name that is new to the definition may itself rest on it.
        if self.meaning in self.draft.chain.scope.meanings(reading):
            return False
        for user in self.failing[:2]:
            relation, witness = self._under(reading, user), user.outcome.witness
            at = {x: number(k) for x, k in witness.indices.items()} if witness else {}
            gauge = Gauge(Evaluator(relation.scope, at))
            if gauge(reading) is None and not self.meaning.indices:
                return False
            if (relation.domain.indices and not at) or may_hold(relation, gauge):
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
        yield from self._solved()
        yield from itertools.chain(slips(draft, True), moved_terms(draft))
        yield from dropped_factors(draft, True)

    def _solved(self) -> Iterator[Candidate]:
        """Where a user has the name just once, that fixes its value."""
        for user in self.failing[:3]:
            sides, scope = user.chain.nodes[user.index : user.index + 2], user.chain.scope
            solver = Solver(Gauge(Evaluator(scope)), self.draft.chain.nodes, thorough=True)
            for side, other in (sides, sides[::-1]):
                target = solver.gauge(other)
                for node, wanted in () if target is None else solver.required(side, target):
                    if node == self.claim.chain.nodes[self.name_index]:
                        yield from solver.candidates(self.draft, self.draft.node, wanted)

    @property
    def name_index(self) -> int:
        return 2 * self.claim.index + 1 - self.draft.index


def definitions(chains: list[Chain]) -> Iterator[Definition]:
    """Those that a fault stands in or rests on."""
    rests: dict[Claim, frozenset[object]] = {}

    def meanings(claim: Claim) -> frozenset[object]:
        if claim not in rests:
            sides = claim.chain.nodes[claim.index : claim.index + 2]
            rests[claim] = frozenset(m for side in sides for m in claim.chain.scope.meanings(side))
        return rests[claim]

    links = [c for chain in chains if chain.signs and chain.judge is None for c in chain.claims]
    faults = [claim for claim in links if claim.outcome.verdict == "refuted"]
    for claim in (claim for claim in links if claim.outcome.verdict == "definition"):
        chain = claim.chain
        for key, meaning in chain.scope.names.items():
            if not isinstance(meaning, Defined) or not _is_home(claim, meaning):
                continue
            at = [
                i for i in (claim.index + 1, claim.index) if chain.nodes[i] == meaning.readings[0]
            ]
            if at and any(fault.chain is chain or meaning in meanings(fault) for fault in faults):
                others = (c for c in links if c.chain is not chain)
                decided = (
                    c for c in others if c.outcome.verdict in ("proved", "checked", "refuted")
                )
                users = [c for c in decided if meaning in meanings(c)]
                yield Definition(claim, key, meaning, Draft(chain, at[0]), users)


def _is_home(claim: Claim, meaning: Defined) -> bool:
    start, end = meaning.origin.span
    return claim.span[0] <= start and end <= claim.span[1]


def is_worth_trying(definition: Definition, elsewhere: float) -> bool:
    """`elsewhere` is the cost of repairing the failing users one by one."""
    vouching = len(definition.users) - len(definition.failing)
    return len(definition.failing) > vouching / 2 and elsewhere > _ONE_SLIP
