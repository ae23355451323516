"""Two matrices, entry by entry, and a formula for the powers of a matrix."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.matrix_entries import first_unit, unit_vectors
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ONE, ZERO, is_matrix, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

_Entries = list[list[Expr]]


@dataclass(frozen=True)
class SameEntries(Proof):
    def method(self) -> Phrase:
        parts = walk_through(*self.relation.sides)
        which = "printed entry" if {e.Dots(), e.Infinity()} & set(parts) else "entry"
        return (f"each {which} has the same normal form on both sides", _units(self.relation))


@dataclass(frozen=True)
class MatrixInduction(Proof):
    steps: tuple[Proof, ...]

    def method(self) -> Phrase:
        return ("it starts right, and one more factor gives the next case, entry by entry",)


@dataclass(frozen=True)
class SamePolynomials(Proof):
    """The entries are the same with a variable in place of each index."""

    def method(self) -> Phrase:
        return ("each entry is the same polynomial on both sides", _units(self.relation))


@dataclass(frozen=True)
class EachEntry(Proof):
    entries: tuple[Proof, ...]

    @property
    def has_gaps(self) -> bool:
        return any(proof.has_gaps for proof in self.entries)

    def extent(self) -> Phrase:
        return *super().extent(), " at which both sides are defined" * self.has_gaps

    def method(self) -> Phrase:
        return ("multiplied out, the sides are equal entry by entry",)


def _units(relation: Relation) -> str:
    if not unit_vectors(relation):
        return ""
    return f", with the unit vectors counted from {first_unit(relation, {})}"


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.is_asymptotic or not any(map(is_matrix, relation.sides)):
        return None
    if not relation.indices:
        return SameEntries(relation) if try_point(relation, {}) == "holds" else None
    return (
        _of_powers(relation, decide) or _as_polynomials(relation) or _each_entry(relation, decide)
    )


def _as_polynomials(relation: Relation) -> Proof | None:
    parts = list(walk_through(*relation.sides))
    names = (part for part in parts if isinstance(part, e.Abbreviation))
    pairs = (pair for x in names for pair in zip(x.formula.indices, x.subscripts, strict=True))
    indices = {*relation.indices, *(index for index, value in pairs if value.letters)}
    divisors = [part.denominator for part in parts if isinstance(part, e.Divide)]
    divisors += (p.base for p in parts if isinstance(p, e.Power) and p.exponent.has(e.Negate))
    if any(divisor.letters & indices for divisor in divisors):
        return None
    with suppress(UnsupportedError):
        return SamePolynomials(relation) if try_point(relation, {}) == "holds" else None
    return None


def _each_entry(relation: Relation, decide: Decide) -> Proof | None:
    left, right = map(_multiplied_out, relation.sides)
    if not left or not right or list(map(len, left)) != list(map(len, right)):
        return None
    proofs = []
    for pair in zip(chain(*left), chain(*right), strict=True):
        if not isinstance(proof := decide(relation.between(*pair)), Proof):
            return None
        proofs.append(proof)
    return EachEntry(relation, tuple(proofs))


def _multiplied_out(expr: Expr) -> _Entries | None:
    """The entries of a printed matrix, or of a product of such."""
    match expr:
        case e.Matrix(rows) if not expr.has(e.Dots) and not any(map(is_matrix, rows)):
            return [list(row.items) for row in rows]
        case e.Abbreviation(formula=formula, subscripts=()):
            return _multiplied_out(formula.body)
        case e.Multiply((first, *rest)) if rest:
            a = _multiplied_out(first)
            b = _multiplied_out(e.Multiply(tuple(rest)) if rest[1:] else rest[0])
            if a and b and len(a[0]) == len(b):
                return [[_dot(row, column) for column in zip(*b, strict=True)] for row in a]
    return None


def _dot(row: Sequence[Expr], column: Sequence[Expr]) -> Expr:
    pairs = zip(row, column, strict=True)
    return e.Add(tuple(e.Multiply(pair) for pair in pairs if ZERO not in pair) or (ZERO,))


def _of_powers(relation: Relation, decide: Decide) -> Evidence | None:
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
