"""Matrices with no free index, entry by entry, and a formula for the powers of a matrix."""

from dataclasses import dataclass

from kernelproof.evaluate.cases import try_point
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ONE, is_matrix
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof


@dataclass(frozen=True)
class SameEntries(Proof):
    def method(self) -> Phrase:
        which = "printed entry" if self.relation.has(e.Dots) else "entry"
        return (f"each {which} has the same normal form on both sides",)


@dataclass(frozen=True)
class MatrixInduction(Proof):
    steps: tuple[Proof, ...]

    def method(self) -> Phrase:
        return ("it starts right, and one more factor gives the next case, entry by entry",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.is_asymptotic or not any(map(is_matrix, relation.sides)):
        return None
    if not relation.indices:
        return SameEntries(relation) if try_point(relation, {}) == "holds" else None
    n = e.Variable(relation.indices[0])
    if relation.indices[1:] or len(relation.range.bounds) != 1 or relation.range.continuous:
        return None
    for power, formula in (relation.sides, relation.sides[::-1]):
        if isinstance(power, e.Power) and power.exponent is n and isinstance(formula, e.Matrix):
            base = written_out(power.base) if isinstance(power.base, e.Abbreviation) else power.base
            if isinstance(base, e.Matrix) and n.letter not in base.letters:
                return _by_induction(relation, base, formula, decide)
    return None


def _by_induction(
    relation: Relation, base: e.Matrix, formula: e.Matrix, decide: Decide
) -> Evidence | None:
    (index,), (start,) = relation.indices, relation.range.points(0)
    rises = relation.range.contains({index: start[index] + 1})
    if not rises or formula.has(e.Sum, e.Product, e.Dots) or try_point(relation, start) != "holds":
        return None
    n, steps = e.Variable(index), []
    for row, factors in zip(formula.rows, base.rows, strict=True):
        for j, entry in enumerate(row.items):
            pairs = zip(factors.items, (other.items[j] for other in formula.rows), strict=True)
            product = e.Add(tuple(map(e.Multiply, pairs)))
            step = decide(relation.between(entry.replaced({n: e.Add((n, ONE))}), product))
            if not isinstance(step, Proof) or step.has_gaps:
                return None
            steps.append(step)
    return MatrixInduction(relation, tuple(steps))
