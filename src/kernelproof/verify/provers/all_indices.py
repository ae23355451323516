"""A claim for all indices at once: level recursions, symbolic powers, coefficients and sums.

Both sides become sums of terms c·B^n, some under residues. Where a formula changes its shape
at a small index, that case is split off and proved by itself.
"""

from __future__ import annotations

from kernelproof.algebra.algebraic import ZERO, variable
from kernelproof.algebra.calculus import substitute
from kernelproof.algebra.family import INDEX, CaseSplit, add, negate, surely_at_least
from kernelproof.algebra.residues import vanishes
from kernelproof.errors import UnsupportedError
from kernelproof.verify.claims import Outcome, Relation
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.meanings import Levels
from kernelproof.verify.provers import sampling
from kernelproof.verify.ranges import Cell
from kernelproof.verify.scope import taken_variables

MAX_CASES = 2500


def prove(relation: Relation) -> Outcome | None:
    domain = relation.domain
    if relation.sign == "\\sim" or not domain.indices:
        return None
    pending, excluded = domain.cells(), list[str]()
    for _ in range(MAX_CASES):
        if not pending:
            aside = f", but for {' and '.join(excluded)}, where a side is undefined" * bool(
                excluded
            )
            return Outcome("proved", f"for all {domain.description}{aside}: {_method(relation)}")
        cell = pending.pop()
        fixed = {name: k for name, form in cell.items() if (k := form.integer()) is not None}
        if _lies_outside(cell, relation):
            continue
        try:
            if _holds_throughout(relation, cell):
                continue
        except CaseSplit as split:
            if not any(split.index in form.variables for form in cell.values()):
                raise UnsupportedError("a denominator may vanish") from None
            for image in (variable(split.index) + 1, ZERO):
                pending.append({n: substitute(f, {split.index: image}) for n, f in cell.items()})
            continue
        except ZeroDivisionError:
            # An author who states no range means the formula from where it has a meaning.
            early = [n for n, k in fixed.items() if n not in domain.stated and 0 <= k <= 1]
            if len(early) == len(fixed) > 0:
                excluded.append(", ".join(f"${name}={k}$" for name, k in fixed.items()))
                continue
            at = ", ".join(f"${name}={k}$" for name, k in fixed.items())
            raise UnsupportedError(f"a side divides by zero{f' at {at}' if at else ''}") from None
        witness = sampling.counterexample(relation, domain.points([cell], 2))
        if witness is None:
            raise UnsupportedError("we found no proof for all indices")
        return sampling.refute(relation, witness)
    raise UnsupportedError(f"a proof would need more than {MAX_CASES} cases")


def _lies_outside(cell: Cell, relation: Relation) -> bool:
    images = {INDEX + name: form for name, form in cell.items()}
    return any(surely_at_least(-1 - substitute(b, images)) for b in relation.domain.bounds)


def _holds_throughout(relation: Relation, cell: Cell) -> bool:
    evaluate = Evaluator(relation.scope, cell)
    return vanishes(add(evaluate(relation.left), negate(evaluate(relation.right))))


def _method(relation: Relation) -> str:
    sides, scope = (relation.left, relation.right), relation.scope
    kinds = {node.kind for side in sides for node in side.walk()}
    if "series" in kinds and "binomial" in kinds:
        return "the sum is a convolution, and both sides are the same residue"
    taken = {name for side in sides for node in side.walk() for name in taken_variables(node)}
    if "binomial" in kinds or taken - {"u"}:
        return "both sides are the same residue, up to a change of variable"
    if any(isinstance(meaning, Levels) for side in sides for meaning in scope.meanings(side)):
        return "each level is a power of a root of the kernel, and the powers agree term by term"
    return "both sides are the same combination of powers"
