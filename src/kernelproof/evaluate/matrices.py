"""Matrices of exact functions, with their products, powers, inverses and determinants."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeAlias

from kernelproof.algebra.fields import matrices
from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number
from kernelproof.algebra.fields.matrices import Rows
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.reals import Exact
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import is_endless, is_matrix
from kernelproof.lexicon.letters import IDENTITY

MAX_SIZE, _MAX_POWER = 40, 500


@dataclass(frozen=True)
class Multiple:
    """A scalar, or that multiple of the identity matrix of whatever size fits."""

    value: Algebraic
    is_matrix: bool = False


Entries: TypeAlias = Rows | Multiple


@dataclass(frozen=True)
class Matrices(Domain[Entries]):
    exact: Exact
    # How many rows and columns of an infinite array are wanted.
    corner: int | None = None

    def __call__(self, expr: Expr) -> Entries:
        if isinstance(expr, e.Variable) and expr.letter in IDENTITY:
            return Multiple(ONE, is_matrix=True)
        if is_matrix(expr) or not expr.letters.isdisjoint(IDENTITY):
            return super().__call__(expr)
        return self.other(expr)

    def other(self, expr: Expr) -> Entries:
        value = self.exact.function(expr)
        if not all(name.split("_")[0].lstrip("\\").islower() for name in value.variables):
            raise UnsupportedError("a letter with no meaning may be a matrix too")
        return Multiple(value)

    def rows(self, expr: Expr) -> Rows:
        if isinstance(value := self(expr), Multiple):
            raise UnsupportedError("a number stands where we need a matrix")
        return value

    def matrix(self, expr: e.Matrix) -> Entries:
        return [list(map(self._entry, row.items)) for row in expr.rows]

    def _entry(self, expr: Expr) -> Algebraic:
        if not isinstance(value := self(expr), Multiple) or value.is_matrix:
            raise UnsupportedError("a matrix has blocks")
        return value.value

    def array(self, expr: e.Array) -> Entries:
        first = self.exact.integer(expr.first)
        is_cut = isinstance(expr.last, e.Infinity)
        size = self.corner if is_cut else self.exact.integer(expr.last) - first + 1
        if size is None or size < 0:
            raise UnsupportedError("a matrix has no finite size")
        if size > MAX_SIZE:
            raise LimitError(f"a matrix has more than {MAX_SIZE} rows")
        indices = [number(first + k) for k in range(size)]
        rows = (self.exact.with_index(expr.row, i) for i in indices)
        return [[r.with_index(expr.column, j).function(expr.entry) for j in indices] for r in rows]

    def abbreviation(self, expr: e.Abbreviation) -> Entries:
        return replace(self, exact=self.exact.inside(expr))(expr.formula.body)

    def add(self, terms: list[Entries]) -> Entries:
        return reduce(_plus, terms)

    def negate(self, value: Entries) -> Entries:
        return _times(Multiple(-ONE), value)

    def multiply(self, factors: list[Entries]) -> Entries:
        for factor in factors[:-1]:
            self._require_triangular(factor)
        return reduce(_times, factors)

    def reciprocal(self, expr: Expr) -> Entries:
        if not isinstance(value := self(expr), Multiple):
            raise UnsupportedError("it divides by a matrix")
        return replace(value, value=1 / value.value)

    def power(self, expr: e.Power) -> Entries:
        base, exponent = self.rows(expr.base), self.exact.integer(expr.exponent)
        self._require_triangular(base)
        if abs(exponent) > _MAX_POWER:
            raise LimitError(f"a matrix is raised past the power {_MAX_POWER}")
        base = base if exponent >= 0 else matrices.inverse(base)
        return reduce(matrices.product, [base] * abs(exponent), matrices.diagonal(ONE, len(base)))

    def apply(self, expr: e.Apply) -> Entries:
        if expr.operation == e.TRANSPOSE:
            return [list(column) for column in zip(*self.rows(expr.arguments[0]), strict=True)]
        return self.other(expr)

    def sum(self, expr: e.Sum) -> Entries:
        if is_endless(expr):
            return self.other(expr)
        indices = range(self.exact.integer(expr.first), self.exact.integer(expr.last) + 1)
        inner = (replace(self, exact=self.exact.with_index(expr.index, number(k))) for k in indices)
        return self.add([Multiple(number(0), is_matrix=True), *(each(expr.term) for each in inner)])

    def _require_triangular(self, value: Entries) -> None:
        """The corner of a product is that of the corners, if the left one is lower triangular."""
        if self.corner is None or isinstance(value, Multiple):
            return
        if any(any(row[k:]) for k, row in enumerate(value, 1)):
            raise UnsupportedError("the corner of a product needs more than its factors' corners")


def _plus(a: Entries, b: Entries) -> Entries:
    if isinstance(a, Multiple):
        if not isinstance(b, Multiple):
            return _plus(b, a)
        if a.is_matrix == b.is_matrix:
            return replace(a, value=a.value + b.value)
    elif not isinstance(b, Multiple):
        return matrices.added(a, b)
    elif b.is_matrix or not b.value:
        return matrices.added(a, matrices.diagonal(b.value, len(a)))
    raise UnsupportedError("it adds a number to a matrix")


def _times(a: Entries, b: Entries) -> Entries:
    if not isinstance(a, Multiple):
        return _times(b, a) if isinstance(b, Multiple) else matrices.product(a, b)
    if isinstance(b, Multiple):
        return Multiple(a.value * b.value, a.is_matrix or b.is_matrix)
    return [[a.value * entry for entry in row] for row in b]
