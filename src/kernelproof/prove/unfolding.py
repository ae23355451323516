"""A formula for an array that rules define: put it into the rule that gives each entry."""

from dataclasses import dataclass

from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import put
from kernelproof.expr.definitions import Triangle
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ONE, ZERO, inside, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

_UNDEFINED = e.Divide(ONE, ZERO)


@dataclass(frozen=True)
class ByRules(Proof):
    """`step` has the rules on its left, with the formula for each earlier entry in the range."""

    step: Proof

    def method(self) -> Phrase:
        return ("by induction, since the formula obeys each rule of the array",)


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
    return None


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
