"""A term before the start of a sequence, as the F_{-1} of the Fibonacci numbers.

Authors mean what the recurrence gives when it is run backwards. Since some mean 0, a claim must
fail both ways to be refuted.
"""

from dataclasses import dataclass

from flint import fmpq

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import COUNTER, RecurrentSequence, StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ZERO, integer
from kernelproof.prove.evidence import (
    Counterexample,
    Decide,
    Doubt,
    Evidence,
    Phrase,
    Proof,
    Reduction,
)

_FURTHEST = 100


@dataclass(frozen=True)
class EarlierTerms(Reduction):
    def method(self) -> Phrase:
        return "with the recurrence run backwards, ", *self.rest.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    names = (name for side in relation.sides for name in side.find_all(e.Named))
    early = {name: steps for name in names if (steps := _steps_before(name, relation))}
    if not early:
        return None
    try:
        backwards: dict[Expr, Expr] = {name: _continued(name, k) for name, k in early.items()}
    except UnsupportedError:
        return None
    found, with_zeros = (
        decide(relation.between(*(side.replaced(images) for side in relation.sides)))
        for images in (backwards, dict.fromkeys(backwards, ZERO))
    )
    if isinstance(found, Proof):
        return EarlierTerms(relation, found)
    if isinstance(with_zeros, Proof):
        return Doubt(relation, ("it holds if a sequence is taken to be 0 before its start",))
    # With open starting values, the formula may well be meant to fix them.
    is_open = any(isinstance(x.definition, RecurrentSequence) and x.definition.free for x in early)
    if is_open or not all(isinstance(evidence, Counterexample) for evidence in (found, with_zeros)):
        return None
    return found


def _first(name: e.Named) -> int | None:
    match name.definition:
        case RecurrentSequence(first=first):
            return first
        case StandardSequence(meant=meant) if meant.generating and not meant.first:
            return 0
    return None


def _steps_before(name: e.Named, relation: Relation) -> int:
    """How many places before the start of its sequence it stands, if that is a fixed number."""
    if (first := _first(name)) is None or len(name.subscripts) != 1 or name.subscripts[0].letters:
        return 0
    try:
        steps = first - NormalForm(relation.roles).integer(name.subscripts[0])
    except NO_VALUE:
        return 0
    return steps if 0 < steps <= _FURTHEST else 0


def _continued(name: e.Named, steps: int) -> Expr:
    """The term as a combination of the first ones."""
    recurrence, first = _recurrence(name), _first(name) or 0
    weights = [fmpq(1), *[fmpq(0)] * (len(recurrence) - 1)]
    for _ in range(steps):
        lowest, *rest = weights
        weights = [*(w - lowest * c for w, c in zip(rest, recurrence[1:], strict=True)), fmpq(0)]
    terms = (
        (integer(int(weight.p)), e.Named(name.letter, name.name, name.definition, (integer(n),)))
        for n, weight in enumerate(weights, first)
    )
    pairs = zip(map(e.Multiply, terms), weights, strict=True)
    return e.Add(tuple(e.Divide(term, integer(int(w.q))) for term, w in pairs if w))


def _recurrence(name: e.Named) -> list[fmpq]:
    """The numbers c with c_0 = 1 and Σ c_k·a_{n+k} = 0 from the first term on."""
    if isinstance(sequence := name.definition, RecurrentSequence):
        function = sequence.generating()
    else:
        assert isinstance(sequence, StandardSequence) and sequence.meant.generating
        function = sequence.meant.generating(variable(COUNTER))
    top, bottom = function.numerator, function.denominator
    if function.roots or bottom.variables != (COUNTER,):
        raise UnsupportedError("its recurrence has no constant coefficients")
    if degree(top, COUNTER) >= degree(bottom, COUNTER):
        raise UnsupportedError("its first terms do not obey its recurrence")
    coefficients = bottom.coefficients(COUNTER)[::-1]
    return [(c / coefficients[0]).rational() or fmpq(0) for c in coefficients]
