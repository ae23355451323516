"""Trace faults to their causes: a fault follows from another if taking that one as true proves it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial

from kernelproof.algebra.algebraic import ZERO, Algebraic, total
from kernelproof.algebra.linear import eliminate
from kernelproof.algebra.series import expand
from kernelproof.algebra.univariate import divide
from kernelproof.errors import UnsupportedError
from kernelproof.kernel.equations import Equations
from kernelproof.kernel.system import State
from kernelproof.latex.tree import Node
from kernelproof.verify.claims import Chain, Claim, Relation
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.judge import holds
from kernelproof.verify.meanings import Fixed, Levels, Meaning, Solved
from kernelproof.verify.provers.printed_series import is_truncated
from kernelproof.verify.scope import Key, Scope, letters_in, pattern_of
from kernelproof.verify.witness import is_model_name

# For a last step and a side of level 0, the sum over that side's levels.
_Halves = Mapping[tuple[str | None, int], Callable[[], Algebraic]]


@dataclass(frozen=True)
class _Premise:
    """What a fault asserts: new meanings for names, and new values for expressions."""

    names: Mapping[Key, Meaning]
    swaps: Mapping[Node, Node]

    def touches(self, node: Node, scope: Scope) -> bool:
        changed = [scope.names.get(key) for key in self.names]
        swapped = any(part in self.swaps for part in node.walk())
        return swapped or any(meaning in changed for meaning in scope.meanings(node))

    def explains(self, relation: Relation) -> bool:
        scope, sides = relation.scope, (relation.left, relation.right)
        if not any(self.touches(side, scope) for side in sides):
            return False
        if self.names:
            scope = replace(scope.with_names(self.names), assumed=self.names)
        left, right = (_swapped(side, self.swaps) for side in sides)
        return holds(replace(relation, left=left, right=right, scope=scope))

    def carried(self, truths: list[Relation]) -> _Premise:
        """Carry it on through the paper's true formulas, those that need nothing else first."""
        premise = self
        while usable := [
            truth
            for truth in truths
            if premise.touches(truth.right, truth.scope)
            and not premise.touches(truth.left, truth.scope)
        ]:
            truth = min(usable, key=premise._untouched)
            premise = replace(
                premise, swaps={**premise.swaps, truth.left: _swapped(truth.right, premise.swaps)}
            )
        return premise

    def _untouched(self, truth: Relation) -> int:
        names = {
            n
            for n in truth.right.walk()
            if n.kind in ("call", "subscript") and _counts_paths(n, truth.scope)
        }
        return sum(not self.touches(name, truth.scope) for name in names)


def _counts_paths(node: Node, scope: Scope) -> bool:
    return any(
        isinstance(m, Levels) or (isinstance(m, Fixed) and m.kind.startswith("level"))
        for m in scope.meanings(node)
    )


def _swapped(node: Node, swaps: Mapping[Node, Node]) -> Node:
    if (new := swaps.get(node)) is not None:
        return new if is_truncated(new) else Node("group", "(", (new,))
    kept = node.children[: node.kind in ("call", "subscript")]
    return node.with_children(kept + tuple(_swapped(c, swaps) for c in node.children[len(kept) :]))


def trace(chains: list[Chain]) -> None:
    """Fill in `follows_from` and `serves` for the chains of one part."""
    truths = [
        chain.link(0, 1)
        for chain in chains
        if chain.signs[:1] == ("=",)
        and chain.claims[0].outcome.verdict == "proved"
        and chain.nodes[0].kind in ("call", "subscript", "letter")
        and is_model_name(chain.nodes[0], chain.scope)
        and not chain.link(0, 1).domain.indices
        and not is_truncated(chain.nodes[1])
    ]
    premises: list[tuple[Claim, list[_Premise]]] = []
    for chain in chains:
        for claim in (claim for claim in chain.claims if claim.outcome.verdict == "refuted"):
            if (relation := claim.relation) is None:
                continue
            before = [c for c in chain.claims[: claim.index] if c.outcome.is_fault]
            # The chain comes back to the truth: this link is false only because that one is.
            if before and holds(chain.link(before[-1].index, claim.index + 1)):
                claim.follows_from.append(before[-1])
                continue
            for cause, readings in premises if chain.judge is None else ():
                if cause.chain is not chain and any(p.explains(relation) for p in readings):
                    claim.follows_from.append(cause)
            if not before and (premise := _premise(claim, relation)) is not None:
                further = premise.carried(truths)
                premises.append((claim, [premise, *[further] * (further is not premise)]))
    _mark_servants(chains)


def _premise(claim: Claim, relation: Relation) -> _Premise | None:
    scope, subject, printed = relation.scope, claim.chain.nodes[0], relation.right
    meaning, indices = scope.lookup(subject.children[0] if subject.kind == "call" else subject) or (
        None,
        (),
    )
    if isinstance(meaning, Fixed) and meaning.kind == "factor" and meaning.solved is not None:
        return _wrong_cancellation(meaning.solved, meaning.direction or 1, printed, scope)
    if not is_model_name(subject, scope) or printed.kind == "sequence":
        return None
    pattern = pattern_of(subject)
    if pattern is None or indices or is_truncated(printed) or meaning is None:
        return _Premise({}, {subject: printed})
    value = cache(lambda: Evaluator(scope).function(printed))
    names: dict[Key, Meaning] = {}
    if isinstance(meaning, Fixed) and meaning.kind == "levels" and meaning.solved is not None:
        own = meaning.last, meaning.direction or 1
        names = _rebound(scope, meaning.solved, {own: value}, levels_too=True)
    return _Premise(
        names | {pattern.key: Fixed(description="as printed", calls=meaning.calls, compute=value)},
        {},
    )


def _rebound(scope: Scope, solved: Solved, halves: _Halves, levels_too: bool) -> dict[Key, Meaning]:
    """Those of the model's names that take a new value from other generating functions."""

    def levels(old: Levels) -> Levels:
        def half(side: int) -> Algebraic:
            return halves[old.last, side]() if (old.last, side) in halves else old.half(side)

        return replace(old, half=half, one=lambda i: expand(half(-1 if i < 0 else 1), "u")[abs(i)])

    names: dict[Key, Meaning] = {}
    for key, meaning in scope.names.items():
        if isinstance(meaning, Levels) and meaning.solved is solved and levels_too:
            if any(last == meaning.last for last, _ in halves):
                names[key] = levels(meaning)
        elif isinstance(meaning, Fixed) and meaning.kind == "levels" and meaning.solved is solved:
            if (own := (meaning.last, meaning.direction or 1)) in halves:
                names[key] = replace(meaning, compute=halves[own])
    return names


def _wrong_cancellation(solved: Solved, side: int, factor: Node, scope: Scope) -> _Premise | None:
    """Divide each numerator by the factor that the paper names, and drop the remainder.

    Above a floor, that cancellation also fixes the boundary values anew.
    """
    derivation = solved.derivation
    system = derivation.system
    if system.floor not in (0, None) or system.ceiling is not None:
        return None
    equations = Equations(system if side > 0 else system.mirrored(), 0)
    try:
        bad = Evaluator(scope).function(factor)
        found = eliminate(equations.conditions(bad), equations.boundary)
        good = divide(equations.denominator, bad, "u")[0]
    except (UnsupportedError, ZeroDivisionError):
        return None
    anew = system.floor == 0 and len(found) == len(equations.boundary)

    def value(state: State) -> Algebraic:
        return (
            found[state].get(None, ZERO)
            if anew
            else derivation.level([state.layer], side * state.level)
        )

    def function(last: str | None) -> Algebraic:
        pairs = (pair for layer in solved.layers(last) for pair in equations.solved[layer].items())
        whole = total(c * value(symbol) if isinstance(symbol, State) else c for symbol, c in pairs)
        return divide(whole * equations.denominator, bad, "u")[0] / good

    halves = {(last, side): cache(partial(function, last)) for last in (None, *solved.steps)}
    return _Premise(_rebound(scope, solved, halves, levels_too=anew), {})


def _mark_servants(chains: list[Chain]) -> None:
    """A true formula serves a fault if it only works out a piece of that fault's wrong value."""
    pieces: dict[Node, Claim] = {}
    for chain in chains:
        fault: Claim | None = None
        for claim in chain.claims:
            fault = claim if claim.outcome.is_fault and fault is None else fault
            if fault is not None and claim.rewritten is not None:
                claim.serves = [fault]
                pieces |= dict.fromkeys(_pieces(chain.nodes[claim.index + 1]), fault)
        if fault is not None or not chain.nodes or not all(c.outcome.holds for c in chain.claims):
            continue
        first = chain.nodes[0]
        cause = pieces.get(first) or (
            pieces.get(first.children[1]) if first.kind == "extraction" else None
        )
        if cause is not None and not any(_counts_paths(node, chain.scope) for node in chain.nodes):
            for claim in chain.claims:
                claim.serves = [cause]


def _pieces(node: Node) -> Iterator[Node]:
    """The parts that are large enough to belong to this formula alone."""
    return (part for part in node.walk() if sum(1 for _ in part.walk()) >= 12 and letters_in(part))
