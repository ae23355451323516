"""Compare two sides as power series, term by term."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.series_shapes import needs_series, series_variables
from kernelproof.evaluate.witness import Agreement, Case, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import (
    is_endless,
    walk_through,
)

_DEGREE = e.Variable("_degree")
_BIND_A_VARIABLE = (e.Named, e.Abbreviation, e.Call, e.Coefficient, e.Derivative, e.Integral, e.At)
# A comparison up to some power computes at most so many times as many terms.
_STRETCH = 30


def compare(relation: Relation, point: Point, order: int) -> Case | None:
    if not any(needs_series(side, relation.roles) for side in relation.sides):
        return None
    names = series_variables(relation.roles, *relation.sides) or _greek_variables(relation)
    for name in names:
        with suppress(UnsupportedError, CaseSplit):
            return _compared(relation, point, order, name)
    if names[1:] and not relation.has(*_BIND_A_VARIABLE):
        # By total degree, for a series such as exp(x + y), which has none in x or y alone.
        images: dict[Expr, Expr] = {v: e.Multiply((v, _DEGREE)) for v in map(e.Variable, names)}
        scaled = relation.between(*(side.replaced(images) for side in relation.sides))
        scaled = replace(scaled, roles=scaled.roles._replace(lengths=(_DEGREE.letter,)))
        with suppress(UnsupportedError, CaseSplit):
            case = _compared(scaled, point, order, _DEGREE.letter)
            if isinstance(case, Agreement):
                return replace(case, variable="+".join(names))
            return replace(case, monomial=()) if isinstance(case, Witness) else case
    return None


def _greek_variables(relation: Relation) -> list[str]:
    """The α of Σ c_n·αⁿ."""
    sums = filter(is_endless, walk_through(*relation.sides))
    powers = (p for s in sums for p in s.term.find_all(e.Power) if s.index.letter in p.letters)
    bases = {power.base.letter for power in powers if isinstance(power.base, e.Variable)}
    return sorted(x for x in bases - {PI, *relation.indices} if x[0] == "\\" and x.islower())


def _compared(relation: Relation, point: Point, order: int, name: str) -> Case:
    evaluate = LazySeries(name, NormalForm.at_point(relation.roles, point), _STRETCH * order)
    left, right = map(evaluate, relation.sides)
    start = min(left.start, right.start)
    if -start > evaluate.reach:
        raise LimitError(f"a series would be needed beyond {evaluate.reach} terms")
    last = max(start, 0) + order
    for n in range(start, last + 1):
        if left[n] != right[n]:
            witness = Witness(point, ((name, n),), left[n], right[n])
            return "undefined" if evaluate.exact.conventions else witness
    is_whole = all(side.stop is not None and side.stop <= last + 1 for side in (left, right))
    return "holds" if is_whole else Agreement(name, last)
