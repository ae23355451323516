"""Trace faults to their causes: one follows from another if taking that as true proves it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce

from kernelproof.algebra.series.laurent import valuation
from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.relations import holds
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import pattern_of
from kernelproof.meaning.shapes import indices_of, is_model_name, is_truncated
from kernelproof.meaning.syntax import letter_of, sum_of
from kernelproof.models.solution import SolvedModel
from kernelproof.process.limits import limited
from kernelproof.repair.counted import endings
from kernelproof.repair.names import known_names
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

# How many earlier faults each fault is tried against, besides the first few of its part.
MAX_SUSPECTS = 16
_DEAD_END = ", and cancelling it cannot fix the values at level $0$"


@dataclass(eq=False)
class _Fault:
    claim: Claim
    link: Link
    truths: Callable[[], list[Link]]
    # An earlier fault that says the same of the same name.
    twin: _Fault | None = None
    # Whether its reason says by now that nothing can be computed from it.
    is_dead_end: bool = False

    @cached_property
    def premise(self) -> Premise | None:
        return None if self.is_implicit else premise_of(self.claim, self.link.right.node)

    @cached_property
    def carried(self) -> Premise | None:
        further = self.premise and self.premise.carried(self.truths())
        return None if further is self.premise else further

    @cached_property
    def is_series(self) -> bool:
        return prints_series(self.link.assertion)

    @cached_property
    def is_implicit(self) -> bool:
        """Whether it is an equation for its names, and no formula for its left side."""
        left, right = self.link.left, self.link.right
        subject, scope = self.claim.chain.nodes[0], self.claim.chain.scope
        if pattern_of(subject) or subject.kind == "call" or is_model_name(subject, scope):
            return left.node in right.parts
        return counts_paths(left) and left.node.kind != "extraction"

    def explains(self, later: _Fault) -> bool:
        if self.twin is not None:
            return self.twin.claim in later.claim.follows_from
        if self.is_implicit:
            return later.solves(self.link)
        # First terms imply only first terms, and add nothing to a cause of their own.
        if self.is_series and (self.claim.follows_from or not later.is_series):
            return False
        if self.premise is not None and self.premise.explains(later.link):
            return True
        return self.carried is not None and self.carried.explains(later.link)

    def solves(self, equation: Link) -> bool:
        """Whether what this prints for a name satisfies an earlier equation."""
        if not self.is_series:
            return self.premise is not None and self.premise.explains(equation)
        assertion = self.link.assertion
        with suppress(*FAILURES):
            evaluate = Calculator(assertion.scope)
            printed = evaluate.read_series(assertion.right, evaluate.function(assertion.left))
            terms = assertion.right.children[: len(printed.terms)]
            premise = premise_of(self.claim, sum_of(*terms))
            if premise is not None and not equation.assertion.range.indices:
                ours, true = premise.applied(equation), equation.assertion
                return _order(ours, printed.name) > printed.last >= _order(true, printed.name)
        return False


def _order(assertion: Assertion, name: str) -> float:
    """The first power in which the sides differ."""
    evaluate = Calculator(assertion.scope)
    gap = evaluate.function(assertion.left) - evaluate.function(assertion.right)
    return valuation(gap, name) if gap else float("inf")


def _truths(chains: list[Chain]) -> list[Link]:
    """The true formulas that give a name its value."""
    return [
        Link.of(chain.link(0, 1))
        for chain in chains
        if chain.signs[:1] == ("=",)
        and chain.claims[0].outcome.verdict == "proved"
        and chain.nodes[0].kind in ("call", "subscript", "letter")
        and is_model_name(chain.nodes[0], chain.scope)
        and not is_truncated(chain.nodes[1])
        and not indices_of(chain.nodes[0], chain.scope)
    ]


def trace(chains: list[Chain]) -> None:
    """Fill in `follows_from` and `serves` for the chains of one part."""
    truths, earlier = cache(lambda: _truths(chains)), list[_Fault]()
    for chain in chains:
        before: Claim | None = None
        for claim in (claim for claim in chain.claims if claim.outcome.is_fault):
            if before is not None and _returns_to_truth(before, claim):
                claim.follows_from.append(before)
            elif (link := _link(claim)) is not None:
                fault = _Fault(claim, link, truths)
                if chain.judge is None and not claim.follows_from:
                    suspects = dict.fromkeys(earlier[:4] + earlier[-MAX_SUSPECTS:])
                    with suppress(LimitError), limited():
                        _find_causes(fault, [f for f in suspects if f.claim.chain is not chain])
                if before is None and claim.outcome.verdict == "refuted":
                    earlier.append(fault)
            before = claim
    _mark_servants(chains)


def _link(claim: Claim) -> Link | None:
    assertion, witness = claim.assertion, claim.outcome.witness
    if assertion is None or assertion.find("malformed"):
        return None
    return Link.of(assertion, witness.indices if witness else None)


def _returns_to_truth(before: Claim, claim: Claim) -> bool:
    """Whether a link is false only because an earlier link of its chain left the truth."""
    chain = claim.chain
    if not chain.edits or claim.correction is None:
        with suppress(LimitError), limited():
            return holds(chain.link(before.index, claim.index + 1))
        return False
    # The repair has compared these members already.
    spans = (chain.spans[i] or (-1, -1) for i in (before.index, claim.index + 1))
    return not any(a <= edit.span[0] <= b for a, b in spans for edit in chain.edits)


def _find_causes(fault: _Fault, suspects: list[_Fault]) -> None:
    claim = fault.claim
    readings = [fault] if claim.outcome.verdict == "refuted" else list(_without_stray_name(fault))
    for cause in suspects:
        if any(cause.explains(reading) for reading in readings):
            claim.follows_from.append(cause.claim)
            same = cause.claim.chain.nodes[0] == claim.chain.nodes[0] and not cause.is_implicit
            if same and fault.twin is None and not fault.is_series and not cause.is_series:
                fault.twin = cause
    if readings == [fault] and not claim.follows_from:
        claim.follows_from += _joint_causes(fault, suspects) or _dead_ends(fault, suspects)


def _without_stray_name(fault: _Fault) -> Iterator[_Fault]:
    """A formula with a mistyped name may have a second fault, which has its cause elsewhere."""
    assertion = fault.link.assertion
    if len(assertion.unknown) != 1 or assertion.range.indices:
        return
    (stray,), screen = assertion.unknown, NumericScreen(Calculator(assertion.scope))
    for name in known_names(assertion.scope, assertion.sides):
        if name.kind == "subscript" and letter_of(name) == letter_of(stray):
            mended = assertion.between(assertion.left, swapped(assertion.right, {stray: name}))
            if not may_hold(mended, screen):
                yield _Fault(fault.claim, Link.of(mended), fault.truths)


def _joint_causes(fault: _Fault, suspects: list[_Fault]) -> list[Claim]:
    """The faults that explain this one together, where none does alone."""
    sides = fault.link.left, fault.link.right
    premises = {
        cause.claim: cause.premise
        for cause in suspects
        if cause.premise is not None and not cause.twin and any(map(cause.premise.touches, sides))
    }

    def suffice(claims: list[Claim]) -> bool:
        joint = (premises[claim] for claim in claims)
        return len(claims) > 1 and reduce(operator.or_, joint).explains(fault.link)

    needed = list(premises) if suffice(list(premises)) else []
    for claim in list(needed):
        rest = [other for other in needed if other is not claim]
        if suffice(rest):
            needed = rest
    return needed


def _dead_ends(fault: _Fault, suspects: list[_Fault]) -> list[Claim]:
    """The wrong cancellations that were to fix this value at level 0, and cannot fix any.

    Nothing can be computed from such a step. So a value that a small edit puts right was found
    in another way, and has a slip of its own.
    """
    chain, found = fault.claim.chain, []
    for cause in suspects if fault.claim.repair != "edit" else ():
        solved = cause.premise.unfixed if cause.premise else None
        if not isinstance(solved, SolvedModel):
            continue
        counted = endings(chain.nodes[0], chain.scope, solved)
        if counted and all(level == 0 for level, _ in counted):
            found.append(cause.claim)
            if not cause.is_dead_end:
                cause.is_dead_end, outcome = True, cause.claim.outcome
                cause.claim.outcome = replace(outcome, remarks=outcome.remarks + _DEAD_END)
    return found


def _mark_servants(chains: list[Chain]) -> None:
    """A true formula serves a fault if it only works out a piece of that fault's wrong value."""
    pieces: dict[Node, Claim] = {}
    for chain in chains:
        fault: Claim | None = None
        for claim in chain.claims:
            fault = claim if claim.outcome.is_fault and fault is None else fault
            if fault is not None and claim.rewritten is not None and claim.outcome.holds:
                claim.serves = [fault]
                pieces |= dict.fromkeys(_pieces(chain.nodes[claim.index + 1]), fault)
        if fault is not None or not chain.nodes or not all(c.outcome.holds for c in chain.claims):
            continue
        first = chain.nodes[0]
        operand = first.children[1] if first.kind == "extraction" else first
        if (cause := pieces.get(first) or pieces.get(operand)) is None:
            continue
        if not any(counts_paths(Formula.of(node, chain.scope)) for node in chain.nodes):
            for claim in chain.claims:
                claim.serves = [cause]


def _pieces(node: Node) -> Iterator[Node]:
    """The parts that are large enough to belong to this formula alone."""
    return (part for part in node.walk() if sum(1 for _ in part.walk()) >= 12 and part.letters)
