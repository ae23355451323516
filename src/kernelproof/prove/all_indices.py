"""A claim for all indices at once: level recursions, symbolic powers, coefficients and sums.

Both sides become sums of terms c·B^n, some under residues. Where a formula changes its shape
at a small index, that case is split off and proved by itself.
"""

from dataclasses import dataclass

from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.algebra.summation.residues import Change, cancelling_changes
from kernelproof.errors import BeforeStartError, UnsupportedError, why_undefined
from kernelproof.evaluate.cases import counterexample
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import obstacle_in
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Levels
from kernelproof.expr.ranges import Cell, Point, within
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase, Proof, places

# Each step splits off one value of an index. The hypergeometric prover takes longer steps.
MAX_CASES = 100


@dataclass(frozen=True)
class SamePowers(Proof):
    """On each cell of `cases`, the terms cancel after its changes of variable.

    With the cells on which a side is `undefined`, they cover the range.
    """

    cases: tuple[tuple[Cell, tuple[Change, ...]], ...]
    undefined: tuple[Cell, ...]

    @property
    def has_gaps(self) -> bool:
        return bool(self.undefined)

    def extent(self) -> Phrase:
        if len(self.undefined) > 3:
            return *super().extent(), " at which both sides are defined"
        aside = (", but for ", *places(map(_fixed, self.undefined)), ", where a side is undefined")
        return super().extent() + (aside if self.undefined else ())

    def method(self) -> Phrase:
        relation = self.relation
        if relation.has(e.Sum, e.Product) and relation.has(e.Binomial):
            return ("the sum is a convolution, and both sides are the same residue",)
        takers = (part for side in relation.sides for part in side.find_all(e.Coefficient))
        taken = {name.letter for part in takers for name in part.variables}
        if relation.has(e.Binomial) or taken.difference(relation.roles.levels):
            return ("both sides are the same residue, up to a change of variable",)
        names = (part for part in walk_through(*relation.sides) if isinstance(part, e.Named))
        if any(isinstance(name.definition, Levels) for name in names):
            return (
                "each level is a power of a root of the kernel, and the powers agree term by term",
            )
        return ("both sides are the same combination of powers",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    if relation.is_asymptotic or not relation.indices:
        return None
    for gap in (part for side in relation.sides for part in side.walk()):
        if isinstance(gap, e.Dots | e.Order):
            raise UnsupportedError(obstacle_in(gap))
    if any(part.letters for side in relation.sides for part in side.find_all(e.Factorial)):
        return None
    pending, undefined = relation.range.cells(), list[Cell]()
    proved: list[tuple[Cell, tuple[Change, ...]]] = []
    for _step in range(MAX_CASES):
        if not pending:
            return SamePowers(relation, tuple(proved), tuple(undefined)) if proved else None
        cell = pending.pop()
        evaluate = NormalForm(relation.roles, {name: form.value for name, form in cell.items()})
        try:
            changes = cancelling_changes(evaluate(e.Add((relation.left, e.Negate(relation.right)))))
        except CaseSplit as split:
            if not any(form.slope(split.index) for form in cell.values()):
                raise UnsupportedError("a denominator may vanish") from None
            images = (AffineForm.of(split.index) + 1, AffineForm())
            pending += (within(cell, {split.index: image}) for image in images)
            continue
        except ZeroDivisionError as error:
            _require_excuse(relation, cell, error)
            undefined.append(cell)
            continue
        if changes is None:
            return _refutation(relation, cell)
        proved.append((cell, changes))
    raise UnsupportedError(f"a proof would need more than {MAX_CASES} cases")


def _refutation(relation: Relation, cell: Cell) -> Counterexample:
    witness = counterexample(relation, relation.range.points(2, cell=cell))
    if witness is None:
        raise UnsupportedError("we found no proof for all indices")
    return Counterexample(relation, witness)


def _fixed(cell: Cell) -> Point:
    return {name: int(form.constant.p) for name, form in cell.items() if not form.slopes}


def _require_excuse(relation: Relation, cell: Cell, error: ZeroDivisionError) -> None:
    """An author who states no range means the formula from where it has a meaning."""
    fixed = _fixed(cell)
    is_early = isinstance(error, BeforeStartError) or set(fixed.values()) <= {0, 1}
    if not (fixed and is_early and relation.range.stated.isdisjoint(fixed)):
        at = ", ".join(f"${name}={k}$" for name, k in fixed.items())
        raise UnsupportedError(why_undefined(error) + (f" at {at}" if at else ""))
