"""Compare the sides of a relation in one case, in whichever domain gives them values."""

from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import TypeAlias

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.witness import Case, Witness
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_matrix

# It is told up to which power to compare series. Its None says that it has nothing to add.
Compare: TypeAlias = Callable[[Relation, Point, int], Case | None]
# The modules of `domains` that can refute, each with its `compare`, in the order of asking.
# Matrices have one of their own.
DOMAINS = (
    "normal_form",
    "series_terms",
    "real_numbers",
    "atoms",
)
# The power up to which series are compared at first, and just to confirm an exact result.
_FEW_TERMS, _CONFIRMING_TERMS = 6, 2


class RoutesDisagreeError(UnsupportedError):
    """Two domains differ on one case, so one of them has a bug, and neither can be trusted."""


@cache
def _comparison(domain: str) -> Compare:
    compare: Compare = import_module(f"{__package__}.domains.{domain}").compare
    return compare


def try_point(
    relation: Relation, point: Point, order: int = _FEW_TERMS, *, every_route: bool = False
) -> Case:
    """The answer of the first domain that has one. With `every_route`, the others must agree."""
    if relation.sign != "=":
        from kernelproof.evaluate import comparisons

        return comparisons.compare(relation, point, order)
    found: Case | None = None
    obstacles: list[UnsupportedError] = []
    has_matrix = any(map(is_matrix, relation.sides))
    for compare in map(_comparison, ("matrix_entries",) if has_matrix else DOMAINS):
        try:
            case = compare(relation, point, _CONFIRMING_TERMS if found else order)
        except ZeroDivisionError:
            case = "undefined"
        except UnsupportedError as obstacle:
            obstacles.append(obstacle)
            continue
        if found == "holds" and isinstance(case, Witness):
            raise RoutesDisagreeError("two of our own evaluations disagree on it, which is a bug")
        found = found or case
        if found and not (every_route and found == "holds"):
            break
    if found is None:
        raise obstacles[0]
    return found


def counterexample(relation: Relation, points: Iterable[Point]) -> Witness | None:
    cases = (try_point(relation, point) for point in points)
    return next((case for case in cases if isinstance(case, Witness)), None)
