"""A claim for all indices about factorials, binomials, powers, their sums, and coefficients.

Like terms must cancel. Each sum or coefficient is first removed by a recurrence, which creative
telescoping finds and a certificate proves.
"""

from __future__ import annotations

from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm
from kernelproof.algebra.summation.induction import Induction
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.ranges import Cell
from kernelproof.judge.claims import Outcome, Relation, Witness
from kernelproof.prove import sampling
from kernelproof.prove.cases import Survey
from kernelproof.prove.terms import Reader


def prove(relation: Relation) -> Outcome | None:
    domain = relation.domain
    if relation.sign == "\\sim" or not 0 < len(domain.indices) <= sampling.MAX_INDICES:
        return None

    def is_excused(point: dict[str, int]) -> bool:
        return sampling.try_point(relation, point) == "undefined"

    survey = Survey(domain)
    survey.run(domain.cells(), lambda cell: difference(relation, cell), is_excused)
    if survey.counterexample is None:
        return Outcome("proved", f"{survey.extent}: {method(survey.induction)}")
    # The plain evaluation of both sides is a second route, and it has the last word.
    if isinstance(witness := sampling.try_point(relation, survey.counterexample), Witness):
        return sampling.refute(relation, witness)
    raise UnsupportedError("it fails only where books define a part of it differently")


def difference(relation: Relation, cell: Cell) -> list[HypergeometricTerm]:
    read = Reader(relation.scope, cell)
    return [*read(relation.left), *(term.scaled(-1) for term in read(relation.right))]


def method(induction: Induction) -> str:
    if not induction.searches:
        return "both sides are the same hypergeometric terms"
    return "by creative telescoping, both sides have the same recurrence and starting values"
