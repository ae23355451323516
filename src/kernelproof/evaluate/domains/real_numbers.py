"""Compare two numbers that have no normal form, as balls."""

from dataclasses import replace
from functools import lru_cache

from flint import arb

from kernelproof.algebra.fields.algebraic import number
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.reals import Reals, to_places, working_precision
from kernelproof.evaluate.witness import Agreement, Case, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.lexicon.letters import EULER

MAX_DIGITS = 40
_LEAST_DIGITS = 10


def compare(relation: Relation, point: Point, _order: int) -> Case | None:
    return _compared(relation, tuple(point.items()))


@lru_cache(maxsize=64)
def _compared(relation: Relation, indices: tuple[tuple[str, int], ...]) -> Case | None:
    """A series takes long, and is asked for twice: before the provers, and after them."""
    point = dict(indices)
    parts = list(walk_through(*relation.sides))
    letters = {part.letter for part in parts if isinstance(part, e.Variable)}
    letters -= {part.variable.letter for part in parts if isinstance(part, e.Integral)}
    is_transcendental = any(
        isinstance(p, e.Apply | e.Infinity | e.Root | e.Integral) for p in parts
    )
    if any(map(relation.roles.is_small, letters)) or not (is_transcendental or letters & {*EULER}):
        return None
    exact = NormalForm.at_point(relation.roles, point)
    reals = Reals(exact)
    with working_precision():
        try:
            left, right = map(reals, relation.sides)
        except (UnsupportedError, ZeroDivisionError):
            return None
        if not left.overlaps(right):
            # To some authors log is to the base 2 or 10.
            is_disputed = any(isinstance(p, e.Apply) and p.operation == e.LOG for p in parts)
            if exact.conventions or (is_disputed and _holds_in_another_base(relation, exact)):
                return "undefined"
            return replace(approximate_witness(point, left, right), is_estimate=reals.extrapolates)
        error = abs(left - right).abs_upper() / (1 + abs(left))
        digits = next((k for k in range(MAX_DIGITS) if not error * 10 ** (k + 1) < 1), MAX_DIGITS)
    return Agreement(None, digits) if digits >= _LEAST_DIGITS else None


def approximate_witness(point: Point, left: arb, right: arb) -> Witness:
    """With enough places to show the difference."""
    places = next((k for k in range(3, 200) if abs(left - right) * 10**k > 20), 200)
    values = (number(to_places(side, places)) for side in (left, right))
    return Witness(point, (), *values, places=places)


def to_base(expr: e.Expr, base: int) -> e.Expr:
    expr = expr.mapped(lambda part: to_base(part, base))
    if isinstance(expr, e.Apply) and expr.operation == e.LOG:
        return e.Apply(e.LOG_TO_BASE, (e.Number(base, 0), *expr.arguments))
    return expr


def _holds_in_another_base(relation: Relation, exact: NormalForm) -> bool:
    readings = ([Reals(exact)(to_base(side, b)) for side in relation.sides] for b in (2, 10))
    return any(left.overlaps(right) for left, right in readings)
