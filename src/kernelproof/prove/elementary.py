"""An identity between power series that are built by exp, log, any root, tan and integrals."""

from dataclasses import dataclass
from functools import partial

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.tower import Tower, Vanishing
from kernelproof.algebra.summation.induction import Induction
from kernelproof.algebra.summation.recurrent import Terms
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.columns import Columns
from kernelproof.evaluate.domains.elementary import Elementary
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Cell
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_infinite_sum, minus, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof
from kernelproof.prove.survey import Survey, Surveyed


@dataclass(frozen=True)
class ZeroInTower(Proof):
    tower: Tower
    difference: Algebraic
    steps: tuple[Vanishing, ...]

    def method(self) -> Phrase:
        if not self.steps:
            return ("as power series, both sides are the same combination of elementary functions",)
        return ("as power series, both sides obey one differential equation, and start alike",)


@dataclass(frozen=True)
class SameColumns(Surveyed):
    """In each cell of the survey, the sides are equal combinations of powers in the tower."""

    tower: Tower

    def method(self) -> Phrase:
        return ("by the generating function of a column, both sides are the same power series",)


def _has_column(relation: Relation) -> bool:
    parts = list(walk_through(*relation.sides))
    has_array = any(isinstance(p, e.Named | e.Apply) and len(p.parts) == 2 for p in parts)
    is_simple = len(relation.indices) == 1 and not relation.range.continuous
    return is_simple and has_array and any(map(is_infinite_sum, parts))


def _for_all_columns(relation: Relation, difference: Expr, series: Elementary) -> SameColumns:
    def remainder(cell: Cell) -> Terms:
        read = Columns(series, HolonomicTerms(relation.roles, cell))
        if any(series.tower.vanishes(c) is None for c in read.coefficients(read(difference))):
            raise UnsupportedError("its sides are different combinations of powers")
        return []

    survey = Survey(relation.range, Induction())
    survey.run(relation.range.cells(), remainder)
    return SameColumns(relation, survey, series.tower)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    roles = relation.roles
    if relation.is_asymptotic or relation.has(
        e.Dots, e.Order, e.Obstacle, e.Unknown, e.Coefficient
    ):
        return None
    if not (names := series_variables(roles, *relation.sides)):
        return None
    if relation.indices and not _has_column(relation):
        return None
    # Series say nothing of a stated range, which may reach past a branch point.
    if any(not condition.letters.isdisjoint(names) for condition in relation.conditions):
        return None
    tower = Tower(names[0])
    read = Elementary(tower, roles, partial(HolonomicTerms, roles))
    left, right = map(read.written_out, relation.sides)
    if relation.indices:
        return _for_all_columns(relation, minus(left, right), read)
    steps = tower.vanishes(difference := read(left) - read(right))
    return None if steps is None else ZeroInTower(relation, tower, difference, tuple(steps))
