"""A linear system that is printed as a band matrix with dots: each of its rows is a claim."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.bands import BandSystem, band_system
from kernelproof.expr.relations import Condition, Relation
from kernelproof.expr.shapes import integer, minus
from kernelproof.prove.evidence import (
    Counterexample,
    Decide,
    Disproof,
    Evidence,
    Phrase,
    Proof,
    places,
)


@dataclass(frozen=True)
class RowByRow(Proof):
    rows: tuple[Proof, ...]

    @property
    def has_gaps(self) -> bool:
        return any(row.has_gaps for row in self.rows)

    def extent(self) -> Phrase:
        return ()

    def method(self) -> Phrase:
        return ("with the dots read as rows that repeat, each row holds",)


@dataclass(frozen=True)
class FalseRow(Disproof):
    which: str
    witness: Witness

    def finding(self) -> Phrase:
        at = (" at ", *places([self.witness.indices])) if self.witness.indices else ()
        return f"{self.which} is false", *at


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    system = None if relation.is_asymptotic else band_system(*relation.sides)
    if system is None or not isinstance(system.name, e.Named):
        return None
    proofs = []
    for which, row in _rows(system, relation):
        if isinstance(found := decide(row), Counterexample):
            return FalseRow(relation, which, found.witness)
        proofs.append(found)
    rows = tuple(proof for proof in proofs if isinstance(proof, Proof))
    return RowByRow(relation, rows) if len(rows) == len(proofs) else None


def _rows(system: BandSystem, relation: Relation) -> Iterator[tuple[str, Relation]]:
    used = relation.left.letters | relation.right.letters
    i, start = (
        next(x for x in ("i", "j", "k", "m", "p") if x not in used),
        system.first + len(system.head),
    )
    between, conditions = [Condition.at_least(i, start)], relation.conditions
    if (last := system.last) is not None:
        bound = {letter: variable(INDEX + letter) for letter in last.letters}
        stop = AffineForm.of(NormalForm(relation.roles, bound).function(last)) - len(system.tail)
        conditions += (Condition(last.letters, (stop - (start - 1),)),)
        between.append(Condition(last.letters | {i}, (stop - AffineForm.of(INDEX + i),)))
    inside = replace(relation, conditions=conditions)
    for k, row in enumerate(system.head):
        yield f"row {k + 1}", inside.between(*system.sides(row, integer(system.first + k)))
    for k, row in enumerate(system.tail):
        assert last is not None
        which = f"row {k + 1} from the end" if k else "the last row"
        yield which, inside.between(*system.sides(row, minus(last, integer(k))))
    usual = replace(relation, conditions=(*relation.conditions, *between))
    yield f"the row for level ${i}$", usual.between(*system.sides(system.usual, e.Variable(i)))
