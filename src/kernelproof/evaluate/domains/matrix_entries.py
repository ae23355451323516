"""Compare two matrices entry by entry. One that ends in dots is compared where it is printed."""

from kernelproof.algebra.fields.matrices import diagonal, shape
from kernelproof.errors import UnsupportedError, because
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.matrices import Matrices, Multiple, is_unit_vector
from kernelproof.evaluate.taylor import is_opaque
from kernelproof.evaluate.witness import Agreement, Case, Witness, agrees
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ZERO, is_matrix, walk_through

# How many rows of two infinite arrays are compared.
_CORNER = 10


def compare(relation: Relation, point: Point, _order: int) -> Case | None:
    if not any(map(is_matrix, relation.sides)):
        return None
    if not unit_vectors(relation):
        return _compared(relation, point, None)
    if (first := first_unit(relation, point)) is None:
        raise UnsupportedError(
            because("nothing says what ${}$ means", unit_vectors(relation)[0].name)
        )
    return _compared(relation, point, first)


def unit_vectors(relation: Relation) -> list[e.Unknown]:
    products = (part for side in relation.sides for part in side.find_all(e.Multiply))
    return [last for p in products if is_unit_vector(last := p.factors[-1]) and is_matrix(p)]


def first_unit(relation: Relation, point: Point) -> int | None:
    """Whether unit vectors are counted from 1 or from 0, if the relation holds either way."""
    has_zero = any(unit.subscripts == (ZERO,) for unit in unit_vectors(relation))
    for first in (0,) if has_zero else (1, 0):
        if agrees(_compared(relation, point, first)):
            return first
    return None


def _compared(relation: Relation, point: Point, first: int | None) -> Case:
    exact = NormalForm.at_point(relation.roles, point)
    corners = [corner for corner in map(printed_corner, relation.sides) if corner is not None]
    arrays = (part for part in walk_through(*relation.sides) if isinstance(part, e.Array))
    if is_infinite := any(isinstance(array.last, e.Infinity) for array in arrays):
        corners = corners or [side for side in relation.sides if isinstance(side, e.Matrix)]
    size = max((max(len(c.rows), len(c.rows[0].items)) for c in corners), default=None)
    if is_cut := size is None and is_infinite:
        size = _CORNER
    sides = (printed_corner(side) or side for side in relation.sides)
    values = list(map(Matrices(exact, size, first), sides))
    rows = next((value for value in values if not isinstance(value, Multiple)), [])
    for k, value in enumerate(values):
        if isinstance(value, Multiple) and (value.is_matrix or not value.value):
            values[k] = diagonal(value.value, len(rows))
    left, right = values
    if isinstance(left, Multiple) or isinstance(right, Multiple):
        raise UnsupportedError("one side is a matrix, and the other a number")
    if not corners and shape(left) != shape(right):
        raise UnsupportedError("the sizes of its matrices do not fit")
    for i, pair in enumerate(zip(left, right, strict=False), 1):
        for j, (a, b) in enumerate(zip(*pair, strict=False), 1):
            if a != b:
                if is_opaque(a) or is_opaque(b):
                    raise UnsupportedError("we cannot compare its entries that are not algebraic")
                return "undefined" if exact.conventions else Witness(point, (), a, b, entry=(i, j))
    return Agreement(None, _CORNER, of_rows=True) if is_cut else "holds"


def printed_corner(side: Expr) -> e.Matrix | None:
    """A matrix without its last row and column, if these just hold dots."""
    if not isinstance(side, e.Matrix) or not side.has(e.Dots):
        return None
    rows = [row.items for row in side.rows]
    rows = rows[:-1] if _just_dots(rows[-1]) else rows
    rows = [row[:-1] for row in rows] if _just_dots([row[-1] for row in rows]) else rows
    if not rows or not rows[0]:
        return None
    return e.Matrix(tuple(e.Listing(row, None) for row in rows))


def _just_dots(entries: list[Expr] | tuple[Expr, ...]) -> bool:
    return e.Dots() in entries and set(entries) <= {e.Dots(), ZERO}
