"""A formula for a sequence that a recurrence defines: it starts right, and obeys the recurrence."""

from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import ONE, variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.family import (
    INDEX,
    CaseSplit,
    indices_in,
    require_nonzero,
    terms_of,
)
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import RecurrentSequence
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Condition, Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import factors_of, walk_through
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


class ByIteration(ByInduction):
    """The recurrence is not linear, but gives its top term outright."""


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
    is_linear = _fixes_its_top_term(sequence, shifts, start)
    if not is_linear and not (
        _is_explicit(sequence, shifts) and _has_values(formula, relation.roles, n, low)
    ):
        return None
    images = {term: formula.replaced({e.Variable(n): term.parts[0]}) for term in shifts}
    left, right = (side.replaced(images) for side in sequence.recurrence())
    since = (Condition.at_least(index, start),)
    step = decide(replace(relation, left=left, right=right, conditions=since))
    if not isinstance(step, Proof) or step.has_gaps:
        return None
    return (ByInduction if is_linear else ByIteration)(relation, starts, step)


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


def _is_explicit(sequence: RecurrentSequence, shifts: dict[Expr, int]) -> bool:
    left, right = sequence.recurrence()
    earlier = all(shifts[term] < sequence.shift for term in right.find_all(e.Named))
    return shifts.get(left) == sequence.shift and earlier


def _has_values(formula: Expr, roles: Roles, n: str, low: int) -> bool:
    """Whether no divisor is ever 0. One gap would break the induction for all later terms."""
    evaluate = NormalForm(roles, {n: variable(INDEX + n) + low})
    for part in (part for part in formula.walk() if free_indices(part, roles)):
        match part:
            case e.Divide(_, divisor):
                try:
                    if not all(_is_never_zero(x, evaluate, n) for x in factors_of(divisor)):
                        return False
                except (CaseSplit, UnsupportedError):
                    return False
            case e.Power(base, exponent):
                if free_indices(base, roles) and not isinstance(exponent, e.Number):
                    return False
            case e.Add() | e.Multiply() | e.Negate() | e.Variable() | e.Named():
                pass
            case _:
                return False
    return True


def _is_never_zero(expr: Expr, evaluate: NormalForm, n: str) -> bool:
    """As a series, 1 - v^(n+1) is not: one of its powers has the least order for every n."""
    terms = terms_of(evaluate(expr))
    if not terms or any(term.residues for term in terms):
        return False
    if len(terms) == 1:
        require_nonzero(terms[0].coefficient)
        return True
    if any(indices_in(term.coefficient) for term in terms):
        return False
    pairs = [(term.coefficient, term.bases.get(INDEX + n, ONE)) for term in terms]
    for name in {name for pair in pairs for value in pair for name in value.variables}:
        (first, slope), *others = sorted([valuation(x, name) for x in pair] for pair in pairs)
        if all(first < start and slope <= step for start, step in others):
            return True
    return False
