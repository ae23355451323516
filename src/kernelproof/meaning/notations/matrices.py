"""Matrices, written out or by a formula for their entries, and their determinants."""

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ZERO, is_matrix
from kernelproof.latex.symbols import MATRIX_FUNCTIONS
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import TRANSPOSED
from kernelproof.meaning.binders import array_of
from kernelproof.meaning.notations.conditions import Box
from kernelproof.meaning.notations.context import Lowering, Rule


def _written(node: Node, lower: Lowering) -> Expr | None:
    if node.kind != "matrix" or node.text == "cases" or not node.children:
        return None
    width = max(len(row.children) for row in node.children)
    rows = []
    for row in node.children:
        # The empty places of a triangular matrix are zeros.
        cells = (ZERO if c.kind == "blank" else lower(c) for c in row.children)
        rows.append(e.Listing((*cells, *[ZERO] * (width - len(row.children))), None))
    return e.Matrix(tuple(rows))


def _matrix(node: Node, lower: Lowering) -> Expr | None:
    if node.text not in ("pmatrix", "bmatrix", "vmatrix") or not (found := _written(node, lower)):
        return None
    if node.text == "pmatrix" and [len(row.children) for row in node.children] == [1, 1]:
        return lower.ambiguous("a column of two may be a binomial coefficient", node)
    return e.Apply(e.DETERMINANT, (found,)) if node.text == "vmatrix" else found


def _enclosed(node: Node, lower: Lowering) -> Expr | None:
    if node.kind == "absolute":
        # Round any other matrix, bars may be a norm.
        inside = _written(node.children[0], lower) if node.children[0].text == "matrix" else None
        return e.Apply(e.DETERMINANT, (inside,)) if inside else None
    if node.text not in ("(", "[") or len(node.children) != 1 or node.children[0].kind != "matrix":
        return None
    (grid,) = node.children
    kind = "pmatrix" if node.text == "(" else "bmatrix"
    return _matrix(Node("matrix", kind, grid.children), lower) if grid.text != "cases" else None


def _array(node: Node, lower: Lowering) -> Expr | None:
    if (found := array_of(node)) is None:
        return None
    entry, ranged = found
    box = Box(ranged, inside := lower.hiding(ranged.indices))
    if box.tests or len(box.bounds) != 2 or len(set(box.bounds.values())) != 1:
        return None
    row, column = map(e.Variable, ranged.indices)
    return e.Array(row, column, *box.bounds[row.letter], inside(entry))


def _power(node: Node, lower: Lowering) -> Expr | None:
    base, exponent = node.children
    if exponent.text in TRANSPOSED and is_matrix(matrix := lower(base)):
        return e.Apply(e.TRANSPOSE, (matrix,))
    return _array(node, lower) if base.kind == "indexed" else None


def _determinant(node: Node, lower: Lowering) -> Expr | None:
    if node.text not in MATRIX_FUNCTIONS:
        return None
    operand = _array(node, lower) if node.children[1:] else lower(node.children[0])
    if operand is None:
        return lower.ambiguous("we cannot read the range of a determinant", node)
    return e.Apply(e.DETERMINANT if node.text == "\\det" else e.TRACE, (operand,))


RULES: dict[Kind, Rule] = {
    "matrix": _matrix,
    "group": _enclosed,
    "absolute": _enclosed,
    "indexed": _array,
    "power": _power,
    "function": _determinant,
}
