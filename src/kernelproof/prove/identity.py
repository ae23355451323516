"""An identity of algebraic functions with no free index: the normal forms are the same."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Counterexample, Decide, Doubt, Evidence, Phrase, Proof


@dataclass(frozen=True)
class SameNormalForm(Proof):
    value: Algebraic

    def method(self) -> Phrase:
        lead = "with each infinite sum in closed form, " if self.relation.has(e.Infinity) else ""
        return (f"{lead}both sides have the same normal form",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    if relation.is_asymptotic or relation.indices:
        return None
    evaluate = NormalForm(relation.roles)
    left, right = map(evaluate.function, relation.sides)
    if left == right:
        return SameNormalForm(relation, left)
    if evaluate.conventions:
        return Doubt(relation, (f"it hangs on a convention for {evaluate.conventions[0]}",))
    return Counterexample(relation, Witness({}, (), left, right))
