"""What a fault asserts, in a form that later formulas can be judged under."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.fields.univariate import divide
from kernelproof.algebra.series.laurent import expand
from kernelproof.expr.definitions import Definition, Fixed, Levels, Solved
from kernelproof.judge.claims import Claim
from kernelproof.judge.relations import holds
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.model_names import kernel_root
from kernelproof.meaning.scope import Defined, Key, Scope, pattern_of
from kernelproof.meaning.shapes import is_truncated
from kernelproof.meaning.syntax import callee_of, grouped
from kernelproof.models.equations import Equations
from kernelproof.models.system import State
from kernelproof.models.variables import LEVEL
from kernelproof.repair.screen import FAILURES, NumericScreen

# For a last step and a side of level 0, the sum over that side's levels.
_Halves = Mapping[tuple[str | None, int], Callable[[], Algebraic]]


@dataclass(frozen=True)
class Formula:
    """One side in its scope, with what it is made of."""

    node: Node
    parts: frozenset[Node]
    meanings: frozenset[Definition]

    @staticmethod
    def of(node: Node, scope: Scope) -> Formula:
        parts = frozenset(node.walk())
        names = (part for part in parts if part.kind in ("letter", "subscript"))
        return Formula(node, parts, frozenset(m for name in names for m in scope.meanings(name)))


@dataclass(frozen=True)
class Link:
    """A relation, made ready to be tried under many premises."""

    assertion: Assertion
    left: Formula
    right: Formula
    # The indices at which it fails.
    point: Mapping[str, int]

    @staticmethod
    def of(assertion: Assertion, point: Mapping[str, int] | None = None) -> Link:
        left, right = (Formula.of(n, assertion.scope) for n in assertion.sides)
        return Link(assertion, left, right, point or {})

    @cached_property
    def counting_names(self) -> list[Formula]:
        names = (n for n in self.right.parts if n.kind in ("call", "subscript"))
        return list(filter(counts_paths, (Formula.of(n, self.assertion.scope) for n in names)))


@dataclass(frozen=True, eq=False)
class Premise:
    """New meanings for names, which replace the `old` ones, and new values for expressions."""

    names: Mapping[Key, Definition] = field(default_factory=dict)
    old: frozenset[Definition] = frozenset()
    swaps: Mapping[Node, Node] = field(default_factory=dict)
    # The model whose boundary values a wrong cancellation was to fix, and cannot.
    unfixed: Solved | None = None
    _screens: dict[Scope, NumericScreen] = field(default_factory=dict)

    def __or__(self, other: Premise) -> Premise:
        names, swaps = {**self.names, **other.names}, {**self.swaps, **other.swaps}
        return Premise(names, self.old | other.old, swaps)

    def touches(self, side: Formula) -> bool:
        return not (self.old.isdisjoint(side.meanings) and side.parts.isdisjoint(self.swaps))

    def screen(self, scope: Scope) -> NumericScreen:
        if scope not in self._screens:
            # Whether a series has its dots is beside the point here.
            changed = replace(scope.with_names(self.names), assumed=self.names, open_series=True)
            self._screens[scope] = NumericScreen(Calculator(changed))
        return self._screens[scope]

    def applied(self, link: Link) -> Assertion:
        left, right = (
            side.node if side.parts.isdisjoint(self.swaps) else swapped(side.node, self.swaps)
            for side in (link.left, link.right)
        )
        scope = self.screen(link.assertion.scope).evaluate.scope
        return replace(link.assertion, left=left, right=right, scope=scope)

    def explains(self, link: Link) -> bool:
        """Whether the relation is true once this is taken as true."""
        if not self.touches(link.left) and not self.touches(link.right):
            return False
        assertion, screen = self.applied(link), self.screen(link.assertion.scope)
        if link.point:
            screen = NumericScreen(Calculator.at_point(assertion.scope, link.point))
        return may_hold(assertion, screen) and holds(assertion)

    def carried(self, truths: list[Link]) -> Premise:
        """Carry it on through the paper's true formulas, those that need nothing else first."""
        premise = self
        while True:
            usable = [t for t in truths if premise.touches(t.right) and not premise.touches(t.left)]
            if not usable:
                return premise
            truth = min(usable, key=premise._untouched)
            value = swapped(truth.right.node, premise.swaps)
            premise = replace(premise, swaps={**premise.swaps, truth.left.node: value})

    def _untouched(self, truth: Link) -> int:
        return sum(not self.touches(name) for name in truth.counting_names)


def may_hold(assertion: Assertion, screen: NumericScreen) -> bool:
    if assertion.sign == "\\sim":
        return True
    left, right = screen(assertion.left), screen(assertion.right)
    if left is None or right is None or left.overlaps(right):
        return True
    # A series without its dots is near the other side, but not equal to it.
    return assertion.right.kind == "sum" and abs(left - right) < abs(left) * 1e-30


def counts_paths(side: Formula) -> bool:
    return any(
        isinstance(m, Levels) or (isinstance(m, Fixed) and m.kind.startswith("level"))
        for m in side.meanings
    )


def swapped(node: Node, swaps: Mapping[Node, Node]) -> Node:
    """With a value for each of these parts. The F of F(0) and the f of f_1 are no parts."""
    if (new := swaps.get(node)) is not None:
        return new if is_truncated(new) else grouped(new)
    head = node.children[0] if node.kind in ("call", "subscript") else None
    return node.mapped(lambda child: child if child is head else swapped(child, swaps))


def prints_series(assertion: Assertion) -> bool:
    if assertion.right.kind in ("sum", "sequence") and not assertion.range.indices:
        with suppress(*FAILURES):
            evaluate = Calculator(assertion.scope)
            return evaluate.is_series(assertion.right, evaluate.function(assertion.left))
    return False


def premise_of(claim: Claim, printed: Node) -> Premise | None:
    """That the first member of the claim's chain equals `printed`."""
    scope, subject = claim.chain.scope, claim.chain.nodes[0]
    meaning, indices = scope.lookup(callee_of(subject)) or (None, ())
    if isinstance(meaning, Fixed) and meaning.kind == "factor" and meaning.solved is not None:
        with suppress(*FAILURES):
            return _wrong_cancellation(meaning.solved, meaning.direction or 1, printed, scope)
        return None
    if printed.kind == "sequence" or claim.chain.judge is not None or subject.kind == "number":
        return None
    equals = claim.chain.nodes[: claim.index + 1]
    swaps = {node: printed for node in equals[1:] if node.children}
    pattern = pattern_of(subject)
    if not (pattern and meaning and pattern.key in scope.names) or is_truncated(printed):
        return Premise(swaps={subject: printed} | swaps)
    new: Definition
    names: dict[Key, Definition] = {}
    if indices:
        new = Defined(
            description="as printed",
            calls=meaning.calls,
            readings=(printed,),
            indices=pattern.indices,
            scope=lambda: scope,
            origin=subject,
        )
    else:
        value = cache(lambda: Calculator(scope).function(printed))
        new = Fixed(description="as printed", calls=meaning.calls, compute=value)
        if isinstance(meaning, Fixed) and meaning.kind == "levels" and meaning.solved is not None:
            own = meaning.last, meaning.direction or 1
            names = _rebound(scope, meaning.solved, {own: value}, levels_too=True)
    return _renaming(scope, names | {pattern.key: new}) | Premise(swaps=swaps)


def _renaming(scope: Scope, names: Mapping[Key, Definition]) -> Premise:
    return Premise(names, frozenset(scope.names[key] for key in names))


def _rebound(
    scope: Scope, solved: Solved, halves: _Halves, levels_too: bool
) -> dict[Key, Definition]:
    """Those of the model's names that take a new value from other generating functions."""

    def levels(old: Levels) -> Levels:
        def half(side: int) -> Algebraic:
            return halves[old.last, side]() if (old.last, side) in halves else old.half(side)

        def one(i: int) -> Algebraic:
            sides = [side for side in (1, -1) if side * i >= 0 and (old.last, side) in halves]
            return expand(half(sides[0]), LEVEL)[abs(i)] if sides else old.one(i)

        return replace(old, half=half, one=cache(one))

    names: dict[Key, Definition] = {}
    for key, meaning in scope.names.items():
        if isinstance(meaning, Levels) and meaning.solved is solved and levels_too:
            if any(last == meaning.last for last, _ in halves):
                names[key] = levels(meaning)
        elif isinstance(meaning, Fixed) and meaning.kind == "levels":
            own = meaning.last, meaning.direction or 1
            if meaning.solved is solved and own in halves:
                names[key] = replace(meaning, compute=halves[own])
    return names


def _wrong_cancellation(solved: Solved, side: int, factor: Node, scope: Scope) -> Premise | None:
    """Divide each numerator by the factor that the paper names, and drop the remainder.

    That also fixes the boundary values anew, if the equations still have one solution. With no
    floor, those of the right cancellation on the other side of level 0 are among them.
    """
    derivation = solved.derivation
    system = derivation.system
    if system.floor not in (0, None) or system.ceiling is not None:
        return None
    bad = {side: Calculator(scope).function(factor)}
    if system.floor is None:
        bad[-side] = variable(LEVEL) - kernel_root(solved, True, -side)
    equations = {s: Equations(system if s > 0 else system.mirrored(), 0) for s in bad}
    states = list(dict.fromkeys(_unmirrored(x, s) for s in bad for x in equations[s].boundary))
    conditions = (
        {_unmirrored(x, s) if isinstance(x, State) else x: c for x, c in form.items()}
        for s in bad
        for form in equations[s].conditions(bad[s])
    )
    found = eliminate(conditions, states)
    anew = len(found) == len(states)
    if anew:
        values = {state: found[state].get(None, ZERO) for state in states}
    else:
        values = {state: derivation.level([state.layer], state.level) for state in states}

    def function(last: str | None, s: int) -> Algebraic:
        denominator, terms = equations[s].denominator, equations[s].sum_of(solved.layers(last))
        whole = total(
            c * values[_unmirrored(x, s)] if isinstance(x, State) else c for x, c in terms.items()
        )
        return divide(whole * denominator, bad[s], LEVEL)[0] / divide(denominator, bad[s], LEVEL)[0]

    halves = {
        (last, s): cache(partial(function, last, s))
        for last in (None, *solved.steps)
        for s in (bad if anew else [side])
    }
    premise = _renaming(scope, _rebound(scope, solved, halves, levels_too=anew))
    return replace(premise, unfixed=None if anew else solved)


def _unmirrored(state: State, side: int) -> State:
    return State(state.layer, side * state.level)
