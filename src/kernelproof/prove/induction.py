"""A formula for a sequence that a recurrence defines: it starts right, and obeys the recurrence."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.summation.family import INDEX, CaseSplit, require_nonzero
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import RecurrentSequence
from kernelproof.meaning.scope import Scope, letters_in
from kernelproof.prove import Decide
from kernelproof.prove.sampling import try_point

_MAX_START = 50


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    scope, domain = relation.scope, relation.domain
    if relation.sign == "\\sim" or len(domain.indices) != 1:
        return None
    (n,) = domain.indices
    for name, formula in ((relation.left, relation.right), (relation.right, relation.left)):
        sequence, indices = scope.lookup(name) or (None, ())
        if isinstance(sequence, RecurrentSequence) and indices == (Node("letter", n),):
            simple = not any(side.find("series", "call") for side in sequence.recurrence)
            if simple and sequence not in scope.meanings(formula) and not formula.find("series"):
                return _by_induction(relation, sequence, formula, decide)
    return None


def _by_induction(
    relation: Relation, sequence: RecurrentSequence, formula: Node, decide: Decide
) -> Outcome | None:
    (n,), scope, index = relation.domain.indices, relation.scope, sequence.index
    names = [use for side in sequence.recurrence for use in scope.uses(side)]
    terms = list(dict.fromkeys(node for node, meaning in names if meaning is sequence))
    if any(meaning not in (None, sequence) for _, meaning in names) or (
        index != n and index in letters_in(formula)
    ):
        return None
    at_zero = Evaluator(Scope(), {index: variable(index) * 0})
    shifts = {term: at_zero.integer(term.children[1]) for term in terms}
    span = range(min(sequence.first, 0), _MAX_START)
    low = next((k for k in span if k >= sequence.first and relation.domain.contains({n: k})), None)
    if low is None or not all(index in letters_in(term) for term in terms):
        return None
    start = max(sequence.start, low - min(shifts.values()))
    if any(try_point(relation, {n: k}) != "holds" for k in range(low, start + sequence.shift)):
        return None
    if not _fixes_its_top_term(sequence, shifts, start):
        return None
    images = {
        term: _bracketed(formula.replaced({Node("letter", n): _bracketed(term.children[1])}))
        for term in terms
    }
    left, right = (side.replaced(images) for side in sequence.recurrence)
    since = tuple(parse_formula(f"0=0,\\quad {index}\\ge{start}")[0].conditions)
    step = decide(replace(relation, left=left, right=right, conditions=since, explained=False))
    if step is None or step.verdict != "proved":
        return None
    method = "the formula starts right and obeys the recurrence"
    return Outcome("proved", f"for all ${n}\\ge{low}$, by induction: {method}")


def _fixes_its_top_term(sequence: RecurrentSequence, shifts: dict[Node, int], start: int) -> bool:
    """Whether the top term has a coefficient that is never 0, and free of the other terms."""
    letters = {term: Node("letter", f"_shift{shift}") for term, shift in shifts.items()}
    evaluate = Evaluator(Scope(), {sequence.index: variable(INDEX + sequence.index) + start})
    try:
        left, right = (evaluate.function(side.replaced(letters)) for side in sequence.recurrence)
        weight = derivative(left - right, f"_shift{sequence.shift}")
        require_nonzero(weight)
    except CaseSplit:
        return False
    return bool(weight) and not any(
        v.startswith("_shift") for v in (*weight.variables, *(left - right).denominator.variables)
    )


def _bracketed(node: Node) -> Node:
    return Node("group", "(", (node,))
