"""Beside a wider matrix, a column of two in round brackets is a vector, and no binomial."""

from kernelproof.latex.tree import Node


def with_vectors(sides: tuple[Node, ...]) -> tuple[Node, ...]:
    matrices = (matrix for side in sides for matrix in side.find_all("matrix"))
    rows = (row for matrix in matrices if matrix.text != "cases" for row in matrix.children)
    if not any(row.children[1:] for row in rows) or not all(map(_is_column, sides)):
        return sides
    return tuple(map(_as_vectors, sides))


def _is_column(node: Node) -> bool:
    """Whether each of its terms ends in a column. Binomial coefficients need not."""
    if node.kind in ("sum", "signed"):
        return all(map(_is_column, node.children))
    if node.kind in ("product", "group"):
        return _is_column(node.children[-1])
    return node.kind == "matrix" and all(len(row.children) == 1 for row in node.children)


def _as_vectors(node: Node) -> Node:
    if node.kind == "group" and [child.kind for child in node.children] == ["matrix"]:
        node = node.children[0]
    if node.kind != "matrix":
        return (
            node.mapped(_as_vectors) if node.kind in ("sum", "signed", "product", "group") else node
        )
    is_round = node.text in ("pmatrix", "matrix", "array")
    return Node("matrix", "bmatrix", node.children, node.span) if is_round else node
