"""Matrices over a field of algebraic functions, as lists of rows."""

from typing import TypeAlias

from flint import fmpq_mat

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, total
from kernelproof.errors import LimitError, UndefinedError, UnsupportedError

Rows: TypeAlias = list[list[Algebraic]]
_MAX_TERMS = 100


def diagonal(value: Algebraic, size: int) -> Rows:
    return [[value if i == j else ZERO for j in range(size)] for i in range(size)]


def shape(rows: Rows) -> tuple[int, int]:
    return len(rows), len(rows[0]) if rows else 0


def added(a: Rows, b: Rows) -> Rows:
    _require(shape(a) == shape(b))
    return [list(map(Algebraic.__add__, *pair)) for pair in zip(a, b, strict=True)]


def scaled(factor: Algebraic, rows: Rows) -> Rows:
    return [[factor * entry if entry else ZERO for entry in row] for row in rows]


def product(a: Rows, b: Rows) -> Rows:
    _require(shape(a)[1] == len(b))
    columns = list(zip(*b, strict=True))
    sparse = ([(k, x) for k, x in enumerate(row) if x] for row in a)
    return [[total(x * c[k] for k, x in row if c[k]) for c in columns] for row in sparse]


def power(rows: Rows, exponent: int) -> Rows:
    _require(shape(rows)[1] == len(rows))
    if exponent < 0:
        return power(inverse(rows), -exponent)
    if exponent < 2:
        return rows if exponent else diagonal(ONE, len(rows))
    half = power(rows, exponent // 2)
    return product(product(half, half), rows) if exponent % 2 else product(half, half)


def determinant(rows: Rows) -> Algebraic:
    """
    >>> determinant([[number(1), number(2)], [number(3), number(4)]])
    -2
    """
    _require(shape(rows)[1] == len(rows))
    numbers = [value for row in rows for entry in row if (value := entry.rational()) is not None]
    if len(numbers) == len(rows) ** 2 > 0:
        return number(fmpq_mat(len(rows), len(rows), numbers).det())
    variables = {name for row in rows for entry in row for name in entry.variables}
    if len(variables) > 1 and sum(entry.size for row in rows for entry in row) > _MAX_TERMS:
        raise LimitError("a determinant in several variables is too large")
    return _reduce([list(row) for row in rows])


def trace(rows: Rows) -> Algebraic:
    _require(shape(rows)[1] == len(rows))
    return total(row[k] for k, row in enumerate(rows))


def inverse(rows: Rows) -> Rows:
    _require(shape(rows)[1] == len(rows))
    wide = [row + unit for row, unit in zip(rows, diagonal(ONE, len(rows)), strict=True)]
    if not _reduce(wide):
        raise UndefinedError("a matrix has no inverse")
    return [row[len(rows) :] for row in wide]


def _reduce(rows: Rows) -> Algebraic:
    """Turn the square at the left into the identity, and return its determinant."""
    found = ONE
    for k in range(len(rows)):
        if (place := next((i for i in range(k, len(rows)) if rows[i][k]), None)) is None:
            return ZERO
        rows[k], rows[place] = rows[place], rows[k]
        pivot = rows[k][k]
        found *= pivot if place == k else -pivot
        rows[k] = [entry / pivot for entry in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [a - row[k] * b for a, b in zip(row, rows[k], strict=True)]
    return found


def _require(fits: bool) -> None:
    if not fits:
        raise UnsupportedError("the sizes of its matrices do not fit")
