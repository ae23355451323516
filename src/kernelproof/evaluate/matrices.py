"""Matrices of exact functions, with their products, powers, inverses and functions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeAlias, TypeGuard

from kernelproof.algebra.fields import matrices
from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number
from kernelproof.algebra.fields.matrices import Rows
from kernelproof.algebra.fields.matrix_functions import Taylor, applied
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.fold import Domain, obstacle_in
from kernelproof.evaluate.reals import Exact
from kernelproof.evaluate.taylor import FUNCTIONS, of_power
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import (
    integer,
    is_endless,
    is_exponential,
    is_matrix,
    is_root,
    walk_through,
)
from kernelproof.lexicon.letters import BOLD, EULER, IDENTITY, UNIT_VECTORS

MAX_SIZE, _MAX_POWER = 40, 500
# A scalar of these kinds that has no normal form may be made of values such as log 2.
_ARITHMETIC = (e.Add, e.Negate, e.Multiply, e.Divide, e.Power, e.Apply, e.Sum, e.Abbreviation)


@dataclass(frozen=True)
class Multiple:
    """A scalar, or that multiple of the identity matrix of whatever size fits."""

    value: Algebraic
    is_matrix: bool = False


Entries: TypeAlias = Rows | Multiple


def is_unit_vector(expr: Expr) -> TypeGuard[e.Unknown]:
    match expr:
        case e.Unknown(letter, _, (e.Number(_, 0),)):
            return letter in UNIT_VECTORS
    return False


def has_functions(expr: Expr) -> bool:
    """Whether it goes beyond sums, products and whole powers of matrices with algebraic entries."""
    for part in walk_through(expr):
        if isinstance(part, e.Apply) and part.operation.name in FUNCTIONS:
            return True
        if is_exponential(part) or is_unit_vector(part):
            return True
        if isinstance(part, e.Unknown) and part.letter in IDENTITY:
            return True
        if isinstance(part, e.Divide) and is_matrix(part.denominator):
            return True
        if (isinstance(part, e.Call) or is_root(part)) and is_matrix(part):
            return True
    return False


@dataclass(frozen=True)
class Matrices(Domain[Entries]):
    exact: Exact
    # How many rows and columns of an infinite array are wanted.
    corner: int | None = None
    # The subscript of the first unit vector, if e_i is to be read as one.
    first_unit: int | None = None
    # Inside a function that is taken at a matrix: its variable, and that matrix.
    argument: tuple[str, Rows] | None = None

    def __call__(self, expr: Expr) -> Entries:
        if isinstance(expr, e.Variable) and self.argument and expr.letter == self.argument[0]:
            return self.argument[1]
        if isinstance(expr, e.Multiply) and self.first_unit is not None:
            *others, last = expr.factors
            if is_unit_vector(last) and any(map(is_matrix, others)):
                return self._column(self.rows(e.Multiply(tuple(others))), last)
        if self._has_matrix(expr):
            return super().__call__(expr)
        try:
            return self._scalar(expr)
        except UnsupportedError:
            if not isinstance(expr, _ARITHMETIC) or is_endless(expr):
                raise
        return super().__call__(expr)

    def _has_matrix(self, expr: Expr) -> bool:
        if self.argument and any(self.argument[0] in part.letters for part in walk_through(expr)):
            return True
        return is_matrix(expr) or not expr.letters.isdisjoint(IDENTITY)

    def _scalar(self, expr: Expr) -> Multiple:
        value = self.exact.function(expr)
        if self.argument and self.argument[0] in value.variables:
            raise UnsupportedError("a function with no formula is taken at a matrix")
        for name in value.variables:
            if name.startswith(BOLD) or not name.split("_")[0].lstrip("\\").islower():
                raise UnsupportedError(because("${}$ has no meaning, and may be a matrix", name))
        return Multiple(value)

    def other(self, expr: Expr) -> Entries:
        if isinstance(expr, e.Variable | e.Unknown) and expr.letter in IDENTITY:
            return Multiple(ONE, is_matrix=True)
        return self._scalar(expr)

    def rows(self, expr: Expr) -> Rows:
        if isinstance(value := self(expr), Multiple):
            raise UnsupportedError("a number stands where we need a matrix")
        return value

    def matrix(self, expr: e.Matrix) -> Entries:
        if expr.has(e.Dots):
            raise UnsupportedError(obstacle_in(e.Dots()))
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

    def call(self, expr: e.Call) -> Entries:
        name, primes = expr.function, expr.primes
        if isinstance(name, e.Variable | e.Unknown):
            raise UnsupportedError(because("nothing says what ${}$ means", name.letter))
        if not any(map(self._has_matrix, expr.arguments)):
            return self(written_out(expr))
        if not isinstance(name, e.Abbreviation) or primes or len(expr.variables) != 1:
            raise UnsupportedError("a function with no formula is taken at a matrix")
        (letter,), (given,) = expr.variables, expr.arguments
        rows = self.rows(given)
        self._require_triangular(rows)
        inner = replace(self, exact=self.exact.inside(name), argument=(letter, rows))
        if isinstance(value := inner._at_argument(name.formula.body), Multiple):
            return matrices.diagonal(value.value, len(rows))
        return value

    def _at_argument(self, function: Expr) -> Entries:
        """A polynomial is expanded first, which saves most of the products."""
        assert self.argument
        letter, rows = self.argument
        try:
            polynomial = replace(self, argument=None)._scalar(function).value
        except UnsupportedError:
            return self(function)
        has_root = any(is_root(p) and letter in p.letters for p in walk_through(function))
        has_root = has_root or any(root.depends_on(letter) for root in polynomial.roots)
        if has_root or letter in polynomial.denominator.variables:
            return self(function)
        found: Entries = Multiple(number(0), is_matrix=True)
        for coefficient in reversed(polynomial.coefficients(letter)):
            found = _plus(_times(found, rows), Multiple(coefficient, is_matrix=True))
        return found

    def add(self, terms: list[Entries]) -> Entries:
        if self.argument:
            # In a function of a matrix, a constant is that multiple of the identity.
            terms = [replace(x, is_matrix=True) if isinstance(x, Multiple) else x for x in terms]
        return reduce(_plus, terms)

    def negate(self, value: Entries) -> Entries:
        return _times(Multiple(-ONE), value)

    def multiply(self, factors: list[Entries]) -> Entries:
        for factor in factors[:-1]:
            self._require_triangular(factor)
        return reduce(_times, factors)

    def _column(self, rows: Rows, unit: e.Unknown) -> Rows:
        assert self.first_unit is not None
        if not 0 <= (k := self.exact.integer(unit.subscripts[0]) - self.first_unit) < len(rows[0]):
            raise UnsupportedError(because("${}$ is no unit vector of this size", unit.name))
        return [[row[k]] for row in rows]

    def divide(self, expr: e.Divide) -> Entries:
        top, bottom = self(expr.numerator), self(expr.denominator)
        if isinstance(bottom, Multiple):
            return _times(top, replace(bottom, value=1 / bottom.value))
        # All functions of one matrix commute.
        if not (isinstance(top, Multiple) or self.argument):
            raise UnsupportedError("it divides by a matrix")
        return _times(top, self.reciprocal(expr.denominator))

    def reciprocal(self, expr: Expr) -> Entries:
        return self.power(e.Power(expr, integer(-1)))

    def power(self, expr: e.Power) -> Entries:
        if is_exponential(expr) and EULER[0] not in self.exact.bound:
            return self._function(FUNCTIONS[e.EXP.name], self(expr.exponent))
        base, exponent = self(expr.base), self._scalar(expr.exponent).value
        if (whole := exponent.integer()) is None:
            if isinstance(base, Multiple) and not base.is_matrix:
                return self.other(expr)
            return self._function(of_power(exponent), base)
        if abs(whole) > _MAX_POWER:
            raise LimitError(f"a matrix is raised past the power {_MAX_POWER}")
        if isinstance(base, Multiple):
            return replace(base, value=base.value**whole)
        self._require_triangular(base)
        return matrices.power(base, whole)

    def _function(self, taylor: Taylor, argument: Entries) -> Entries:
        if isinstance(argument, Multiple):
            return replace(argument, value=taylor(argument.value, 0))
        self._require_triangular(argument)
        return applied(taylor, argument)

    def apply(self, expr: e.Apply) -> Entries:
        if expr.operation == e.TRANSPOSE:
            return [list(column) for column in zip(*self.rows(expr.arguments[0]), strict=True)]
        if expr.operation.name in FUNCTIONS:
            return self._function(FUNCTIONS[expr.operation.name], self(expr.arguments[0]))
        return self.other(expr)

    def sum(self, expr: e.Sum) -> Entries:
        if is_endless(expr):
            return self.other(expr)
        indices = range(self.exact.integer(expr.first), self.exact.integer(expr.last) + 1)
        if not 0 <= indices.stop - indices.start <= _MAX_POWER:
            raise UnsupportedError("a sum of matrices is too long, or runs backwards")
        inner = (replace(self, exact=self.exact.with_index(expr.index, number(k))) for k in indices)
        zero = Multiple(number(0), is_matrix=self._has_matrix(expr))
        return self.add([zero, *(each(expr.term) for each in inner)])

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
    return matrices.scaled(a.value, b)
