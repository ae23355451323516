"""A claim for all indices about factorials, binomials, powers, their sums, and coefficients.

Like terms must cancel. Each sum or coefficient is first removed by a recurrence, which creative
telescoping finds and a certificate proves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from kernelproof.algebra.summation.induction import Induction
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms, Terms
from kernelproof.evaluate.witness import Witness
from kernelproof.expr.ranges import Cell, Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase
from kernelproof.prove.first_cases import MAX_INDICES
from kernelproof.prove.survey import Survey, Surveyed


class Method(NamedTuple):
    """How the sides are read, and how their difference is proved to be 0."""

    domain: Callable[[Roles, Cell], HypergeometricTerms] = HypergeometricTerms
    induction: Callable[[], Induction] = Induction

    def difference(self, relation: Relation, cell: Cell) -> Terms:
        read = self.domain(relation.roles, cell)
        return [*read(relation.left), *read.negate(read(relation.right))]


@dataclass(frozen=True)
class Telescoped(Surveyed):
    def method(self) -> Phrase:
        if not self.survey.induction.searches:
            return ("both sides are the same hypergeometric terms",)
        return ("by creative telescoping, both sides have the same recurrence and starting values",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    return surveyed(relation, Method())


def surveyed(relation: Relation, method: Method) -> Evidence | None:
    if relation.is_asymptotic or not 0 < len(relation.indices) <= MAX_INDICES:
        return None

    def is_excused(point: Point) -> bool:
        return try_point(relation, point) == "undefined"

    survey = Survey(relation.range, method.induction())
    survey.run(relation.range.cells(), partial(method.difference, relation), is_excused)
    if survey.counterexample is None:
        return Telescoped(relation, survey)
    # The plain evaluation of both sides is a second route, and it has the last word.
    if isinstance(witness := try_point(relation, survey.counterexample), Witness):
        return Counterexample(relation, witness)
    raise UnsupportedError("it fails only where books define a part of it differently")
