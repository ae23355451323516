"""Sequences that recurrences give, sums over them, sums of sums, and their power series."""

from dataclasses import dataclass

from kernelproof.algebra.summation.closure import Closure
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_infinite_sum, walk_through
from kernelproof.prove import hypergeometric, power_series
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof
from kernelproof.prove.hypergeometric import Method, Telescoped

_HOLONOMIC = Method(HolonomicTerms, Closure)


@dataclass(frozen=True)
class ByClosure(Proof):
    """The survey of `inner` has each case with its recurrences and certificates."""

    inner: Telescoped

    @property
    def has_gaps(self) -> bool:
        return self.inner.has_gaps

    def extent(self) -> Phrase:
        return self.inner.extent()

    def method(self) -> Phrase:
        lead = "coefficient by coefficient, " * isinstance(
            self.inner, power_series.SameCoefficients
        )
        parts = self.inner.survey.induction.parts
        if any(step.vanishing for part in parts for step in part.recurrences):
            return (lead + "both sides have the same generating function",)
        if not any(part.recurrences for part in parts):
            return (lead + "case by case, both sides are the same terms",)
        return (lead + "both sides obey one linear recurrence, and start alike",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    parts = list(walk_through(*relation.sides))
    if relation.range.continuous or any(
        isinstance(p, e.Dots | e.Order | e.Obstacle) for p in parts
    ):
        return None
    found = None
    try:
        found = hypergeometric.surveyed(relation, _HOLONOMIC)
    except UnsupportedError:
        if not any(map(is_infinite_sum, parts)):
            raise
    if found is None and any(map(is_infinite_sum, parts)):
        found = power_series.surveyed(relation, _HOLONOMIC)
    return ByClosure(relation, found) if isinstance(found, Telescoped) else found
