"""A formula for a sequence that a recurrence defines: it starts right, and obeys the recurrence."""

from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.summation.family import INDEX, CaseSplit, require_nonzero
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import RecurrentSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Condition, Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof, Setting

_MAX_START = 50


@dataclass(frozen=True)
class ByInduction(Proof):
    """The formula holds at the `starts`, and `step` proves that it obeys the recurrence."""

    starts: range
    step: Proof

    def extent(self) -> Phrase:
        first = Setting(self.relation.indices[0], self.starts.start, onward=True)
        return "for all ", first, ", by induction"

    def method(self) -> Phrase:
        return ("the formula starts right and obeys the recurrence",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.is_asymptotic or len(relation.indices) != 1:
        return None
    n = e.Variable(relation.indices[0])
    for name, formula in (relation.sides, relation.sides[::-1]):
        match name:
            case e.Named(definition=RecurrentSequence() as sequence) if name.subscripts == (n,):
                used = (part for part in walk_through(formula) if isinstance(part, e.Named))
                is_own = any(part.definition is sequence for part in used)
                if not is_own and not formula.has(e.Sum, e.Product):
                    return _by_induction(relation, sequence, formula, decide)
    return None


def _by_induction(
    relation: Relation, sequence: RecurrentSequence, formula: Expr, decide: Decide
) -> Evidence | None:
    (n,), index = relation.indices, sequence.index
    shifts = _shifts(sequence)
    if shifts is None or (index != n and index in formula.letters):
        return None
    candidates = range(sequence.first, _MAX_START)
    low = next((k for k in candidates if relation.range.contains({n: k})), None)
    if low is None:
        return None
    start = max(sequence.start, low - min(shifts.values()))
    starts = range(low, start + sequence.shift)
    if any(try_point(relation, {n: k}) != "holds" for k in starts):
        return None
    if not _fixes_its_top_term(sequence, shifts, start):
        return None
    images = {term: formula.replaced({e.Variable(n): term.parts[0]}) for term in shifts}
    left, right = (side.replaced(images) for side in sequence.recurrence())
    since = (Condition.at_least(index, start),)
    step = decide(replace(relation, left=left, right=right, conditions=since))
    if not isinstance(step, Proof) or step.has_gaps:
        return None
    return ByInduction(relation, starts, step)


def _shifts(sequence: RecurrentSequence) -> dict[Expr, int] | None:
    """The shift of each term, if the recurrence has no other name and no sum."""
    whole = e.Add(sequence.recurrence())
    terms = list(whole.find_all(e.Named))
    if whole.has(e.Sum, e.Product, e.Call, e.Abbreviation):
        return None
    if not all(term.definition is sequence and sequence.index in term.letters for term in terms):
        return None
    at_zero = NormalForm.at_point(Roles(), {sequence.index: 0})
    return {term: at_zero.integer(term.subscripts[0]) for term in terms}


def _fixes_its_top_term(sequence: RecurrentSequence, shifts: dict[Expr, int], start: int) -> bool:
    """Whether the top term has a coefficient that is never 0, and free of the other terms."""
    letters = {term: e.Variable(f"_shift{shift}") for term, shift in shifts.items()}
    evaluate = NormalForm(Roles(), {sequence.index: variable(INDEX + sequence.index) + start})
    try:
        left, right = (evaluate.function(side.replaced(letters)) for side in sequence.recurrence())
        weight = derivative(left - right, f"_shift{sequence.shift}")
        require_nonzero(weight)
    except CaseSplit:
        return False
    others = (*weight.variables, *(left - right).denominator.variables)
    return bool(weight) and not any(name.startswith("_shift") for name in others)
