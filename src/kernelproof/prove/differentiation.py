"""A derivative of a closed form that has an index in it: differentiate, and ask again."""

from dataclasses import dataclass

from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_root, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof


@dataclass(frozen=True)
class WrittenOut(Proof):
    plain: Proof

    def method(self) -> Phrase:
        return "with derivatives and arguments written out, ", *self.plain.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    parts = walk_through(*relation.sides)
    if relation.is_asymptotic or not any(
        isinstance(p, e.Call | e.Derivative | e.At) for p in parts
    ):
        return None
    plain = relation.between(*map(written_out, relation.sides))
    # A root may have changed its branch on the way to a point.
    if any(map(is_root, walk_through(*plain.sides))):
        return None
    if plain == relation or plain.range != relation.range:
        return None
    try:
        proof = decide(plain)
    except ZeroDivisionError:
        return None
    return WrittenOut(relation, proof) if isinstance(proof, Proof) and not proof.has_gaps else None
