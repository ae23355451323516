"""A formula for an array that rules define: put it into the rule that gives each entry."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import put
from kernelproof.expr.definitions import StandardSequence, Triangle
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ONE, ZERO, as_expression, inside, integer, minus, walk_through
from kernelproof.models.conventions import Weights
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

_UNDEFINED = e.Divide(ONE, ZERO)


@dataclass(frozen=True)
class ByRules(Proof):
    """`step` has the rules on its left, with the formula for each earlier entry in the range."""

    step: Proof

    def method(self) -> Phrase:
        return ("by induction, since the formula obeys each rule of the array",)


@dataclass(frozen=True)
class ByRows(Proof):
    """`step` has a standard triangle's rule on its left, with the formula for the row above."""

    step: Proof

    def method(self) -> Phrase:
        return ("by induction on the row, since the formula obeys the rule of the triangle",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    indices = relation.range
    if relation.is_asymptotic or indices.continuous or indices.unread or indices.sieves:
        return None
    for name, formula in (relation.sides, relation.sides[::-1]):
        match name:
            case e.Named(definition=Triangle(by_rules=by_rules) as array) if by_rules:
                is_general = {*name.subscripts} == set(map(e.Variable, indices.indices))
                used = (getattr(part, "definition", None) for part in walk_through(formula))
                if (
                    is_general
                    and len(indices.indices) == len(name.subscripts)
                    and array not in used
                ):
                    return _by_rules(relation, name, formula, decide)
            case e.Named(definition=StandardSequence(meant=triangle)) | e.Apply(
                e.Operation(triangle=triangle)
            ) if triangle and triangle.weights and formula.has(e.Sum):
                # The step is itself a claim about the array, and must not come here again.
                if not isinstance(formula, e.When):
                    return _by_rows(relation, name, triangle.weights, formula, decide)
    return None


def _by_rows(
    relation: Relation, entry: Expr, weights: Weights, formula: Expr, decide: Decide
) -> Evidence | None:
    """For T(n + a, k + b) in a standard triangle, by induction on the row."""
    at = NormalForm(relation.roles, {x: variable(INDEX + x) for x in relation.indices})
    row, column = (AffineForm.of(at.function(part)) for part in entry.parts)
    letters = [e.Variable(x.removeprefix(INDEX)) for x in (*row.indices, *column.indices)]
    is_plain = all(x.is_whole and [s for _, s in x.slopes] == [1] for x in (row, column))
    if not is_plain or len(relation.indices) != 2 or letters[0] is letters[1]:
        return None
    terms = []
    for back, weight in enumerate(weights((row - 1).value, column.value)):
        steps = zip(letters, (ONE, integer(back)), strict=True)
        images: dict[Expr, Expr] = {x: minus(x, step) for x, step in steps}
        earlier = put(e.When(inside(relation.range.bounds), formula, entry), images)
        terms.append(e.Multiply((as_expression(AffineForm.of(weight)), earlier)))
    step = relation.between(e.When(inside([row - 1]), e.Add(tuple(terms)), entry), formula)
    if step.range != relation.range:
        return None
    proof = decide(step)
    return ByRows(relation, proof) if isinstance(proof, Proof) and not proof.has_gaps else None


def _by_rules(relation: Relation, name: e.Named, formula: Expr, decide: Decide) -> Evidence | None:
    array = name.definition
    assert isinstance(array, Triangle) and array.by_rules
    by_rules = array.by_rules
    # Each rule leads to earlier entries, so the induction needs a range that is bounded below.
    forms = (form for cell in relation.range.cells() for form in cell.values())
    if any(slope < 0 for form in forms for _, slope in form.slopes):
        return None

    def earlier(subscripts: tuple[Expr, ...]) -> Expr:
        images = dict(zip(name.subscripts, subscripts, strict=True))
        outside = by_rules(subscripts, lambda _: _UNDEFINED, True)
        return e.When(put(inside(relation.range.bounds), images), put(formula, images), outside)

    step = relation.between(by_rules(name.subscripts, earlier, False), formula)
    if step.range != relation.range:
        return None
    proof = decide(step)
    return ByRules(relation, proof) if isinstance(proof, Proof) and not proof.has_gaps else None
