"""The cheapest edit of one member that makes it equal to another.

Candidates come from solving and from trying. Those that fit at a point are read back from the
edited source and judged exactly, cheapest first. Every bound is a count, never the clock.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import arb

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.evaluate.domains.balls import is_sharp, is_zero, small_integer
from kernelproof.expr.ranges import Point
from kernelproof.judge.relations import judge
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import atom, is_digits
from kernelproof.notation.functions import Style
from kernelproof.prove.asymptotic import LargerError, OtherGrowth
from kernelproof.prove.evidence import Proof
from kernelproof.prove.order import decide
from kernelproof.repair.brackets import misplaced_brackets, moved_terms, unread_brackets
from kernelproof.repair.draft import (
    SMALL,
    Candidate,
    Draft,
    Guess,
    Slip,
    edits_between,
    likeliest,
    symbols,
)
from kernelproof.repair.idle import is_idle
from kernelproof.repair.names import renamings, siblings
from kernelproof.repair.polynomials import polynomial_edits, series_edits
from kernelproof.repair.rederive import style_of
from kernelproof.repair.screen import FAILURES, NumericScreen
from kernelproof.repair.solving import Solver
from kernelproof.repair.tokens import dropped_factors, slips

# The guesses that are measured in one round, and those that are judged for one member.
MAX_GUESSES = 1200
MAX_JUDGED = 160
# Judging a formula with a sum or with dots counts so many times.
_HEAVY = 8
# How many parts are solved for in all, in the search for two slips at once.
MAX_PAIR_WORK = 15_000
_MAX_POINTS = 40
_MAX_MACROS = 4
_SCREENING_POINTS = 2
_OPERATORS: tuple[Kind, ...] = ("extraction", "contour")


@dataclass
class Member:
    """The search for one draft, which is the right side of `relation`.

    `point` may give the indices at which it is known to fail.
    """

    draft: Draft
    assertion: Assertion
    point: Point | None = None
    _refused: set[str] = field(default_factory=set)
    _judged: int = 0

    def solved(self) -> Candidate | None:
        """A slip that shows in the value of one part, or one name mistaken throughout."""
        renamed = list(renamings(self.draft))
        plain = (edit for edit, tree in renamed if self._screens and self._fits(tree))
        rounds: list[Iterable[Guess]] = [plain, self._solved(), self._renamed(renamed)]
        return next(filter(None, (self._first_true(r, SMALL + 1) for r in rounds)), None)

    def quick(self, limit: float = SMALL + 1) -> Candidate | None:
        """One slip, at a cost below the limit."""
        malformed = self.draft.node.kind == "malformed"
        if malformed and (best := self._first_true(unread_brackets(self.draft), limit)):
            return best
        best = self.solved()
        if self._is_series or (best is not None and (best.cost <= 1.25 or len(best.edits) > 2)):
            return best
        guesses = itertools.chain[Guess](
            slips(self.draft, everywhere=not self._is_solvable),
            moved_terms(self.draft),
            siblings(self.draft, self.assertion.unknown),
        )
        return self._first_true(guesses, best.cost if best else limit) or best

    def thorough(self, limit: float = SMALL + 1) -> Candidate | None:
        """A moved bracket, a missing factor, two slips at once, or a slip inside a macro."""
        best = None
        rounds: list[tuple[float, Callable[[], Iterable[Guess]]]] = [
            (1, self._resolved),
            (1, self._retried),
            (1.5, lambda: misplaced_brackets(self.draft)),
            (2, self._pairs),
            (2, self._in_macros),
        ]
        for least, guesses in rounds:
            if least < (best.cost if best else limit):
                best = self._first_true(guesses(), best.cost if best else limit) or best
        return best

    def accepts(self, candidate: Candidate) -> bool:
        """Whether the edited source, read afresh, makes a true claim of the same kind."""
        draft, assertion = self.draft, self.assertion
        if (text := draft.edited(candidate)) in self._refused:
            return False
        self._refused.add(text)
        node = draft.reread(candidate)
        # We have no tree of a malformed member to compare with, but it may keep all its symbols.
        kept = draft.node.kind == "malformed" and symbols(text) == symbols(draft.whole_text)
        if (not kept and is_idle(assertion, node)) or node.flaw or draft.spoils_layout(candidate):
            return False
        if not self._is_series and not self._fits(node):
            return False
        amended = assertion.between(assertion.left, node)
        if amended.unknown and not set(amended.unknown) <= set(assertion.unknown):
            return False
        if not set(amended.range.indices) <= set(assertion.range.indices):
            return assertion.right.find("malformed") is not None and self._holds(amended)
        return self._holds(amended)

    def _holds(self, assertion: Assertion) -> bool:
        own, sides = self.draft.chain.judge, assertion.sides
        self._judged += _HEAVY if any(side.find("series", "dots") for side in sides) else 1
        evidence = (x for claim in self.draft.chain.claims for x in claim.outcome.evidence)
        # Where an expansion is known exactly, a repair that can only be extrapolated is none.
        if any(isinstance(piece, OtherGrowth | LargerError) for piece in evidence):
            if not isinstance(decide(assertion.relation, with_trials=False), Proof):
                return False
        elif assertion.sign == "\\sim" or assertion.find("limit"):
            self._judged += _HEAVY
        outcome = own(assertion) if own else judge(replace(assertion, explained=False))
        # An edit can make a sum empty, or a term 0, in just the cases that are tried.
        vacuous = outcome.verdict == "checked" and not all(side.letters for side in sides)
        if not outcome.holds or outcome.has_gaps or vacuous:
            return False
        self._refused.clear()
        return True

    def _first_true(self, guesses: Iterable[Guess], limit: float) -> Candidate | None:
        for guess in likeliest(guesses, limit, MAX_GUESSES):
            if self._judged >= MAX_JUDGED:
                break
            with suppress(*FAILURES):
                if isinstance(guess, Slip):
                    if not self._fits(self.draft.swapped(guess.old, guess.new)):
                        continue
                    written = guess.write()
                    surcharge = 1 if written.cost > SMALL else 0
                    guess = Candidate(guess.cost + surcharge, written.edits)
                if guess.cost < limit and self.accepts(guess):
                    return guess
        return None

    @cached_property
    def _screens(self) -> list[tuple[NumericScreen, arb]]:
        """Each with the value that the member should have. The first shows the fault."""
        assertion, own = self.assertion, self.draft.node
        unmeasured = own.find("function") or (own.find("dots") and not is_truncated(own))
        if assertion.sign == "\\sim" or self.draft.chain.judge is not None or unmeasured:
            return []
        if not assertion.range.indices:
            screens = [NumericScreen(assertion.calculator)]
        elif (first := self.point or self._failing_point()) is None:
            return []
        else:
            others = [point for point in assertion.range.points(1)[:4][::-1] if point != first]
            screens = [self._screen_at(point) for point in [first, *others][:_SCREENING_POINTS]]
        measured = ((screen, screen(assertion.left)) for screen in screens)
        return [(screen, target) for screen, target in measured if target is not None]

    def _screen_at(self, point: Point) -> NumericScreen:
        return NumericScreen(Calculator.at_point(self.assertion.scope, point))

    def _failing_point(self) -> Point | None:
        for point in self.assertion.range.points(3)[:_MAX_POINTS]:
            screen = self._screen_at(point)
            target, value = screen(self.assertion.left), screen(self.assertion.right)
            if target is not None and (value is None or not value.overlaps(target)):
                return point
        return None

    def _fits(self, tree: Node) -> bool:
        for i, (screen, target) in enumerate(self._screens):
            value = screen(tree)
            # Away from the fault, a formula need not have a value.
            if (value is None and i == 0) or (value is not None and not value.overlaps(target)):
                return False
        return True

    @cached_property
    def _is_solvable(self) -> bool:
        if not self._screens or not is_sharp(self._screens[0][1]):
            return False
        own = self._screens[0][0](self.draft.node)
        return own is None or is_truncated(self.draft.node) or is_sharp(own)

    @cached_property
    def _true(self) -> Algebraic:
        return self._solver.screen.evaluate.function(self.assertion.left)

    @cached_property
    def _is_series(self) -> bool:
        node = self.draft.node
        if node.kind not in ("sum", "sequence") or self.assertion.range.indices:
            return False
        with suppress(*FAILURES):
            if self._is_solvable and not node.find("malformed"):
                return self._solver.screen.evaluate.is_series(node, self._true)
        return False

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._screens[0][0], self.draft.chain.nodes)

    @cached_property
    def _style(self) -> Style:
        return style_of(self.assertion.scope, self.draft.node.letters)

    def _solved(self, thorough: bool = False) -> Iterator[Guess]:
        draft = self.draft
        if self._is_series:
            yield from series_edits(draft, self._true, self._solver, self._style)
        elif self._is_solvable:
            solver = replace(self._solver, thorough=True) if thorough else self._solver
            yield from solver.candidates(draft, draft.node, self._screens[0][1])

    def _resolved(self) -> Iterator[Guess]:
        if not self._is_solvable or self._is_series:
            return
        yield from self._solved(thorough=True)
        yield from self._under_operators()
        yield from self._secants()
        if not self.assertion.range.indices:
            target = self._screens[0][1]
            yield from polynomial_edits(self.draft, self._true, target, self._solver, self._style)

    def _retried(self) -> Iterator[Guess]:
        """At one index, solving cannot tell 2 from j+1, so trying has the last word."""
        blind = not self._is_solvable or bool(self.assertion.range.indices)
        if blind and self._is_solvable:
            yield from slips(self.draft)
        if not self._is_series:
            yield from dropped_factors(self.draft, everywhere=blind)

    def _under_operators(self) -> Iterator[Candidate]:
        """[x^n]A = [x^n]B is most often meant as A = B."""
        theirs = self.assertion.left.find_all(*_OPERATORS)
        screen = self._screen_at({x: 2 + i for i, x in enumerate(self.assertion.range.indices)})
        for node, other in itertools.product(self.draft.node.find_all(*_OPERATORS), theirs):
            is_alike = other == node.with_children((*node.children[:-1], other.children[-1]))
            if is_alike and (wanted := screen(other.children[-1])) is not None:
                solver = Solver(screen, self.draft.chain.nodes, thorough=True)
                yield from solver.candidates(self.draft, node.children[-1], wanted)

    def _secants(self) -> Iterator[Candidate]:
        """A coefficient under an operator enters linearly, so two values give the right one."""
        draft, (screen, target) = self.draft, self._screens[0]
        if not draft.node.find(*_OPERATORS, "series") or (now := screen(draft.node)) is None:
            return
        for node in draft.parts:
            if is_digits(node) and draft.role(node) in ("product", "sum", "signed"):
                moved = screen(draft.swapped(node, atom(int(node.text) + 1)))
                if moved is not None and not is_zero(moved - now):
                    shift = small_integer((target - now) / (moved - now))
                    if shift and int(node.text) + shift > 0:
                        yield draft.replace(node, str(int(node.text) + shift))

    def _after(self, first: Guess, tree: Node) -> Iterator[Candidate]:
        """The first edit, with whatever else the tree that it gives still needs."""
        for second in self._solver.candidates(
            self.draft.with_tree(tree), tree, self._screens[0][1]
        ):
            edit = first.write() if isinstance(first, Slip) else first
            if not edit.clashes(second):
                yield edit + second

    def _renamed(self, renamed: list[tuple[Candidate, Node]]) -> Iterator[Candidate]:
        for renaming, tree in renamed:
            if self._fits(tree):
                yield renaming
            elif self._is_solvable:
                yield from self._after(renaming, tree)

    def _pairs(self) -> Iterator[Candidate]:
        if not self._is_solvable or self._is_series:
            return
        count = MAX_PAIR_WORK // max(len(self.draft.parts), 30)
        for slip in likeliest(slips(self.draft), SMALL, count):
            yield from self._after(slip, self.draft.swapped(slip.old, slip.new))

    def _in_macros(self) -> Iterator[Candidate]:
        """A macro may be right elsewhere, so it is spelt out here and put right in place."""
        draft = self.draft
        for plain in itertools.islice(draft.spelt_out(), _MAX_MACROS):
            member = Member(plain, replace(self.assertion, right=plain.node), self.point)
            if found := member.quick():
                edits = edits_between(draft.whole_text, plain.edited(found), draft.span[0])
                yield Candidate(found.cost + 1, edits)
