"""An identity between power series that are built by exp, log, any root, tan and integrals."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.tower import Tower, Vanishing
from kernelproof.evaluate.domains.elementary import Elementary
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.evaluate.domains.lazy_series import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof


@dataclass(frozen=True)
class ZeroInTower(Proof):
    tower: Tower
    difference: Algebraic
    steps: tuple[Vanishing, ...]

    def method(self) -> Phrase:
        if not self.steps:
            return ("as power series, both sides are the same combination of elementary functions",)
        return ("as power series, both sides obey one differential equation, and start alike",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    roles = relation.roles
    if relation.is_asymptotic or relation.has(
        e.Dots, e.Order, e.Obstacle, e.Unknown, e.Coefficient
    ):
        return None
    if not (names := series_variables(roles, *relation.sides)) or relation.indices:
        return None
    # Series say nothing of a stated range, which may reach past a branch point.
    if any(not condition.letters.isdisjoint(names) for condition in relation.conditions):
        return None
    left, right = map(written_out, relation.sides)
    tower = Tower(names[0])
    read = Elementary(tower, roles, HolonomicTerms(roles, {}))
    steps = tower.vanishes(difference := read(left) - read(right))
    return None if steps is None else ZeroInTower(relation, tower, difference, tuple(steps))
