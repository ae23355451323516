"""A claim for just some indices, such as the odd ones. It is proved for more, or not at all."""

from contextlib import suppress
from dataclasses import dataclass, replace

from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import integer
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof


@dataclass(frozen=True)
class ForMoreIndices(Proof):
    wider: Proof

    def method(self) -> Phrase:
        return self.wider.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    images: dict[e.Expr, e.Expr] = {}
    for condition in relation.conditions:
        if condition.sieve and condition.sieve.progression and len(condition.letters) == 1:
            n, (step, first) = e.Variable(min(condition.letters)), condition.sieve.progression
            images[n] = e.Add((e.Multiply((integer(step), n)), integer(first)))
    moved = e.Add(tuple(images)).letters
    binders = (
        p for side in relation.sides for p in side.walk() if isinstance(p, e.Sum | e.Product)
    )
    if any(binder.index in images for binder in binders) or moved & relation.roles.integers:
        return None
    # Without a condition that lets an index go below 0, the range would shrink, and not widen.
    dropped = (c for c in relation.conditions if c.letters & moved)
    if any(c.signed or c.number_set for c in dropped):
        return None
    kept = tuple(c for c in relation.conditions if not c.sieve and c.letters.isdisjoint(moved))
    wider = replace(
        relation.between(*(s.replaced(images) for s in relation.sides)), conditions=kept
    )
    with suppress(ZeroDivisionError):
        if isinstance(proof := decide(wider), Proof) and not proof.has_gaps:
            return ForMoreIndices(relation, proof)
    return None
