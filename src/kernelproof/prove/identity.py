"""An identity of algebraic functions with no free index: compare the normal forms."""

from __future__ import annotations

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.witness import first_difference, refutation
from kernelproof.meaning.model_names import Parameter
from kernelproof.meaning.scope import Key


def evaluator(relation: Relation) -> Evaluator:
    """A formula in the parameter alone is read with the parameter free, as its reader would."""
    scope, sides = relation.scope, (relation.left, relation.right)
    letters = relation.left.letters | relation.right.letters
    if not any(isinstance(scope.names.get(Key(letter)), Parameter) for letter in letters):
        return Evaluator(scope)
    uses = [use for side in sides for use in scope.uses(side)]
    parameters = {name.text: m for name, m in uses if isinstance(m, Parameter)}
    lengths = {"z", *(parameter.conic().length for parameter in parameters.values())}
    alone = all(
        isinstance(m, Parameter) or (not m and name.text not in lengths) for name, m in uses
    )
    if (
        len(parameters) == 1
        and alone
        and not any(s.find("extraction", "contour", "root", "fraction") for s in sides)
    ):
        return Evaluator(scope, {name: variable(name) for name in parameters})
    return Evaluator(scope)


def prove(relation: Relation) -> Outcome | None:
    if relation.sign == "\\sim" or relation.domain.indices:
        return None
    evaluate = evaluator(relation)
    left, right = evaluate.function(relation.left), evaluate.function(relation.right)
    if left == right:
        sides = (relation.left, relation.right)
        summed = any(n.find("infinity") for s in sides for n in s.find_all("series"))
        method = "with each infinite sum in closed form, both" if summed else "both"
        return Outcome("proved", f"{method} sides have the same normal form")
    if evaluate.conventions:
        return Outcome("unchecked", f"it hangs on a convention for {evaluate.conventions[0]}")
    if not relation.explained:
        return Outcome("refuted", "the sides differ")
    return refutation(relation, first_difference(left, right, {}))
