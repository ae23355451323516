"""A claim for all indices at once: level recursions, symbolic powers, coefficients and sums.

Both sides become sums of terms c·B^n, some under residues. Where a formula changes its shape
at a small index, that case is split off and proved by itself.
"""

from __future__ import annotations

from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import CaseSplit, add, negate
from kernelproof.algebra.summation.residues import vanishes
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.evaluate.ranges import Cell, within
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.meaning.model_names import Levels
from kernelproof.meaning.scope import taken_variables
from kernelproof.prove import sampling

# Each step splits off one value of an index. The hypergeometric prover takes longer steps.
MAX_CASES = 100


def prove(relation: Relation) -> Outcome | None:
    domain = relation.domain
    if relation.sign == "\\sim" or not domain.indices:
        return None
    if any(n.letters for s in (relation.left, relation.right) for n in s.find_all("factorial")):
        return None
    pending, excluded, proved = domain.cells(), list[str](), False
    for _ in range(MAX_CASES):
        if not pending:
            return _proof(relation, excluded) if proved else None
        cell = pending.pop()
        try:
            if _holds_throughout(relation, cell):
                proved = True
                continue
        except CaseSplit as split:
            if not any(line.slope(split.index) for line in cell.values()):
                raise UnsupportedError("a denominator may vanish") from None
            images = (AffineForm.of(split.index) + 1, AffineForm())
            pending += (within(cell, {split.index: image}) for image in images)
            continue
        except ZeroDivisionError:
            excluded.append(_excused(relation, cell))
            continue
        witness = sampling.counterexample(relation, domain.points([cell], 2))
        if witness is None:
            raise UnsupportedError("we found no proof for all indices")
        return sampling.refute(relation, witness)
    raise UnsupportedError(f"a proof would need more than {MAX_CASES} cases")


def _holds_throughout(relation: Relation, cell: Cell) -> bool:
    evaluate = Evaluator(relation.scope, {name: line.value for name, line in cell.items()})
    return vanishes(add(evaluate(relation.left), negate(evaluate(relation.right))))


def _excused(relation: Relation, cell: Cell) -> str:
    """An author who states no range means the formula from where it has a meaning."""
    fixed = {name: line.constant for name, line in cell.items() if not line.slopes}
    at = ", ".join(f"${name}={k}$" for name, k in fixed.items())
    if not fixed or any(n in relation.domain.stated or k < 0 or k > 1 for n, k in fixed.items()):
        raise UnsupportedError(f"a side divides by zero{f' at {at}' if at else ''}")
    return at


def _proof(relation: Relation, excluded: list[str]) -> Outcome:
    aside = f", but for {' and '.join(excluded)}, where a side is undefined" * bool(excluded)
    return Outcome("proved", f"for all {relation.domain.description}{aside}: {_method(relation)}")


def _method(relation: Relation) -> str:
    sides, scope = (relation.left, relation.right), relation.scope
    kinds = {node.kind for side in sides for node in side.find_all("series", "binomial")}
    if "series" in kinds and "binomial" in kinds:
        return "the sum is a convolution, and both sides are the same residue"
    takers = (node for side in sides for node in side.find_all("contour", "extraction"))
    taken = {name for node in takers for name in taken_variables(node)}
    if "binomial" in kinds or taken - {"u"}:
        return "both sides are the same residue, up to a change of variable"
    if any(isinstance(meaning, Levels) for side in sides for meaning in scope.meanings(side)):
        return "each level is a power of a root of the kernel, and the powers agree term by term"
    return "both sides are the same combination of powers"
