"""Choose among the candidates. Each is read back from the edited source, and judged."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from kernelproof.algebra.algebraic import Algebraic, number, total, variable
from kernelproof.algebra.family import CaseSplit
from kernelproof.algebra.series import expand
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import join
from kernelproof.latex.tree import Node
from kernelproof.notation.functions import first_terms
from kernelproof.verify.claims import Chain, Outcome, Relation
from kernelproof.verify.derive import derive, style_of
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.judge import holds, judge
from kernelproof.verify.provers.identity import evaluator
from kernelproof.verify.provers.printed_series import is_series, is_truncated, read_series
from kernelproof.verify.repair.draft import Candidate, Draft, apply_edits
from kernelproof.verify.repair.solving import Solver
from kernelproof.verify.repair.tokens import moved_braces, renamings, slips
from kernelproof.verify.scope import letters_in
from kernelproof.verify.witness import is_model_name

# The most symbols that a small edit changes.
SMALL = 6
MAX_CANDIDATES = 1500
_FAILURES = (UnsupportedError, ZeroDivisionError, CaseSplit)


@dataclass(frozen=True)
class Repair:
    """The members to change, each with its edits."""

    changes: dict[int, Candidate]
    surcharge: float = 0

    @property
    def cost(self) -> float:
        return self.surcharge + sum(candidate.cost for candidate in self.changes.values())


def repair(chain: Chain, others: frozenset[Node] = frozenset()) -> None:
    """Record the corrections of a faulty chain. `others` has the left sides beside it."""
    if not chain.signs:
        return
    options = [_trusting(chain, 0)]
    if chain.claims[0].outcome.is_fault and chain.spans[0] is not None:
        cheapest = options[0].cost if options[0] else SMALL
        if cheapest > 1.4 or chain.nodes[0] in others:
            options += [_first_member(chain, others), _both_arguments(chain)]
    if found := [option for option in options if option is not None]:
        _record(chain, min(found, key=lambda option: option.cost))


def _test(chain: Chain, relation: Relation) -> bool:
    return chain.judge(relation).holds if chain.judge else holds(relation)


def _trusting(chain: Chain, trusted: int) -> Repair | None:
    """Make each later member equal to the trusted one."""
    changes: dict[int, Candidate] = {}
    for i in range(trusted + 1, len(chain.nodes)):
        outcome, shifted = chain.claims[i - 1].outcome, i - 1 in changes
        if outcome.verdict == "definition" or (not outcome.is_fault and not shifted):
            continue
        # The nearest member that is right and complete, since its form is the likeliest to match.
        right = [
            j for j in range(trusted, i) if j not in changes and not is_truncated(chain.nodes[j])
        ]
        relation = chain.link(right[-1] if right else trusted, i)
        if shifted and not (outcome := (chain.judge or judge)(relation)).is_fault:
            continue
        draft, follows = Draft(chain, i), shifted and chain.claims[i - 1].outcome.holds
        if follows and relation.domain.indices:
            before = Draft(chain, i - 1).reread(changes[i - 1])
            found = _derived(draft, replace(relation, left=chain.nodes[trusted]), before)
        else:
            found = _smallest(draft, relation, outcome)
            if found is None or found.cost > SMALL:
                derived = _derived(draft, replace(relation, left=chain.nodes[trusted]))
                found = min(filter(None, (derived, found)), key=lambda c: c.cost, default=None)
        if found is None:
            return None
        changes[i] = found
    return Repair(changes)


def _first_member(chain: Chain, others: frozenset[Node]) -> Repair | None:
    """The left side may be what is mistyped, if the rest agrees with itself."""
    if any(claim.outcome.is_fault for claim in chain.claims[1:]):
        return None
    draft = Draft(chain, 0)
    found = _smallest(draft, chain.link(1, 0), chain.claims[0].outcome)
    if found is None or found.cost > SMALL:
        return None
    # A list of formulas does not give one left side twice.
    repeats = ((node := draft.reread(found)) in others) - (draft.node in others)
    # A formula for a name should stay one.
    spoils = is_model_name(draft.node, chain.scope) and not is_model_name(node, chain.scope)
    return Repair({0: found}, 0.4 + repeats + 3 * spoils)


def _both_arguments(chain: Chain) -> Repair | None:
    """F(u) = G(u) may hold at u = 0 or u = 1 alone."""
    if len(chain.nodes) != 2 or any(n.kind != "call" or len(n.children) != 2 for n in chain.nodes):
        return None
    for value in "01":
        drafts = Draft(chain, 0), Draft(chain, 1)
        changes = [draft.replace(draft.node.children[1], value) for draft in drafts]
        left, right = (draft.reread(change) for draft, change in zip(drafts, changes, strict=True))
        if left != right and _test(chain, chain.link(0, 1).between(left, right)):
            return Repair(dict(enumerate(changes)))
    return None


def _derived(draft: Draft, relation: Relation, before: Node | None = None) -> Candidate | None:
    with suppress(*_FAILURES):
        candidate = draft.whole(derive(relation, before))
        if _test(draft.chain, _amended(draft, relation, candidate)):
            return replace(candidate, cost=max(candidate.cost, SMALL + 1))
    return None


def _amended(draft: Draft, relation: Relation, candidate: Candidate) -> Relation:
    return relation.between(relation.left, draft.reread(candidate))


def _smallest(draft: Draft, relation: Relation, outcome: Outcome) -> Candidate | None:
    """The cheapest edit of the right side that makes the relation true."""
    solvable = (
        not relation.domain.indices and relation.sign != "\\sim" and not is_truncated(relation.left)
    )
    solvable = solvable and draft.chain.judge is None
    at = outcome.witness.indices if outcome.witness else {}
    probe = Evaluator(relation.scope, {name: number(value) for name, value in at.items()})
    best = _first_true(draft, relation, _solved(draft, relation), None) if solvable else None
    if best is not None and best.cost <= 1:
        return best
    tried = [*slips(draft, not solvable), *moved_braces(draft)]
    tried += (
        [] if solvable else [*_secants(draft, relation, probe), *(c for c, _ in renamings(draft))]
    )
    cheaper = [c for c in tried if best is None or c.cost < best.cost]
    return _first_true(draft, relation, iter(cheaper), probe if at else None) or best


def _preference(candidate: Candidate) -> tuple[float, int]:
    """Of two equal repairs take the later: a slip is likelier in a copy than in its original."""
    return candidate.cost, -max((edit.span[0] for edit in candidate.edits), default=0)


def _first_true(
    draft: Draft, relation: Relation, candidates: Iterator[Candidate], probe: Evaluator | None
) -> Candidate | None:
    for candidate in sorted(dict.fromkeys(candidates), key=_preference)[:MAX_CANDIDATES]:
        with suppress(*_FAILURES):
            amended = _amended(draft, relation, candidate)
            if amended.right == amended.left or amended.right.find("malformed", "unreadable"):
                continue
            if probe is not None and probe.function(amended.left) != probe.function(amended.right):
                continue
            same = amended.domain.indices == relation.domain.indices and set(
                amended.unknown
            ) <= set(relation.unknown)
            if same and _test(draft.chain, amended):
                return candidate
    return None


def _solved(draft: Draft, relation: Relation) -> Iterator[Candidate]:
    evaluate = evaluator(relation)
    style = style_of(relation.scope, letters_in(draft.node))
    with suppress(*_FAILURES):
        for wanted in _targets(relation, evaluate):
            if draft.node.kind == "sequence":
                yield from _sequence(draft, wanted, relation, evaluate)
                continue
            yield from Solver(draft, evaluate, style).candidates(draft.node, wanted)
            for renaming, tree in renamings(draft):
                yield renaming
                chain = replace(
                    draft.chain,
                    nodes=tuple(tree if n is draft.node else n for n in draft.chain.nodes),
                )
                taken = frozenset(edit.span for edit in renaming.edits)
                solver = Solver(Draft(chain, draft.index), evaluate, style, taken)
                if solver.value(tree) != wanted:
                    yield from (
                        renaming + candidate for candidate in solver.candidates(tree, wanted)
                    )


def _targets(relation: Relation, evaluate: Evaluator) -> Iterator[Algebraic]:
    """The value that the right side should have. A series may have either of two lengths."""
    value, node = evaluate.function(relation.left), relation.right
    if node.find("malformed") or node.kind == "sequence" or not is_series(node, value, evaluate):
        yield value
        return
    printed = read_series(node, value, evaluate)
    t, series = variable(printed.name), expand(value, printed.name)
    yield total(c * t**n for n, c in first_terms(value, printed.name, len(printed.terms)))
    yield total(series[n] * t**n for n in range(series.start, printed.last + 1))


def _sequence(
    draft: Draft, wanted: Algebraic, relation: Relation, evaluate: Evaluator
) -> Iterator[Candidate]:
    printed, series = read_series(relation.right, wanted, evaluate), expand(wanted, "z")
    true = [series[printed.step * n] for n in range(len(printed.terms))]
    changes = [
        draft.replace(t, str(c))
        for t, c in zip(printed.terms, true, strict=True)
        if evaluate(t) != c
    ]
    yield sum(changes, Candidate(0, ()))


def _secants(draft: Draft, relation: Relation, probe: Evaluator) -> Iterator[Candidate]:
    """A coefficient enters linearly, so two values of it give the right one."""
    for node in draft.node.walk() if probe.bound else ():
        parent = draft.parents.get(id(node), node)
        if (
            node.kind == "number"
            and node.text.isdigit()
            and parent.kind in ("product", "sum", "signed")
        ):
            with suppress(*_FAILURES):
                now, n = probe.function(draft.node), int(node.text)
                slope = probe.function(draft.node.swap(node, Node("number", str(n + 1)))) - now
                shift = ((probe.function(relation.left) - now) / slope).integer()
                if shift and n + shift > 0:
                    yield draft.replace(node, str(n + shift))


def _record(chain: Chain, found: Repair) -> None:
    source = chain.block.source.text
    chain.edits = [edit for candidate in found.changes.values() for edit in candidate.edits]

    def text(i: int) -> str:
        span, edits = chain.spans[i], found.changes[i].edits if i in found.changes else ()
        return "" if span is None else one_line(apply_edits(source, edits, span))

    for claim in chain.claims:
        i = claim.index
        if changed := [found.changes[j] for j in (i, i + 1) if j in found.changes]:
            latex = join([text(i), chain.signs[i] if text(i) else "", text(i + 1)])
            if claim.outcome.is_fault:
                claim.correction = latex
                claim.repair = "edit" if all(c.cost <= SMALL for c in changed) else "derived"
            else:
                claim.rewritten = latex


def one_line(latex: str) -> str:
    """A formula without its comments, line breaks and alignment marks."""
    latex = re.sub(
        r"\\\\\*?(?:\[[^\]]*(?:pt|ex|em|mm)\])?|(\\.)|&|%[^\r\n]*", lambda m: m[1] or " ", latex
    )
    return " ".join(latex.split())
