"""Laurent series of algebraic functions. Terms are made on demand, so none is ever cut off."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, number, polynomial, radicand, sqrt
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import Field, Poly, Root, coefficients_in, degree_in
from kernelproof.algebra.series.quadratic import quadratic_terms
from kernelproof.errors import LimitError, UnsupportedError

MAX_ORDER = 5000
# A batch starts again from the first term, and for long series the linear rule is quicker.
_FEW, _MANY = 12, 400

# An fmpq where that is enough, since it is ten times as fast, and otherwise an Algebraic.
_Term = Any
_ZERO = fmpq(0)


class Series:
    """The sum of rule(n)·t^n from n = start, up to but excluding `stop` if there is one.

    >>> from kernelproof.algebra.fields.algebraic import variable
    >>> z = variable("z")
    >>> expand((1 - sqrt(1 - 4 * z)) / (2 * z), "z").terms(0, 6)
    [1, 1, 2, 5, 14, 42]
    """

    def __init__(self, start: int, rule: Callable[[int], _Term], stop: int | None = None) -> None:
        self.start, self.stop, self._rule = start, stop, rule
        self._known: list[_Term] = []
        self._nonzero: list[tuple[int, _Term]] = []
        # Gives the terms from one exponent up to another faster than the rule does, if it can.
        self.batch: Callable[[int, int], list[fmpq] | None] | None = None

    def __getitem__(self, n: int) -> Algebraic:
        term = self.at(n)
        return term if isinstance(term, Algebraic) else number(term) if term else ZERO

    def terms(self, start: int, stop: int) -> list[Algebraic]:
        if start < stop:
            self.at(stop - 1 if self.stop is None else min(stop, self.stop) - 1)
        return [self[n] for n in range(start, stop)]

    def nonzero_terms(self, count: int, stop: int | None = None) -> list[tuple[int, Algebraic]]:
        """Return the first terms that are not 0, with their exponents, which lie below `stop`."""
        stop = self.stop if stop is None else stop
        exponents = itertools.count(self.start) if stop is None else range(self.start, stop)
        return [(n, self[n]) for n in itertools.islice(filter(self.at, exponents), count)]

    def valuation(self) -> int:
        """Return the exponent of the first term. The series must not be zero."""
        n = self.start
        while not self.at(n):
            n += 1
            if self.stop is not None and n >= self.stop:
                raise ZeroDivisionError("division by zero")
        return n

    def at(self, n: int) -> _Term:
        """Return a term as the rule gave it, which serves series over other rings too."""
        if n < self.start or (self.stop is not None and n >= self.stop):
            return _ZERO
        known = self._known
        if n - self.start >= len(known):
            if n - self.start > MAX_ORDER:
                raise LimitError(f"a series would be needed beyond {MAX_ORDER} terms")
            first = self.start + len(known)
            pays = max(_FEW, len(known)) < n - first < _MANY
            batch = self.batch(first, n + 1) if self.batch and pays else None
            for k in range(first, n + 1):
                term = batch[k - first] if batch else self._rule(k)
                # In this order, a time limit that strikes between the two leaves the series whole.
                if term and not (self._nonzero and self._nonzero[-1][0] == k):
                    self._nonzero.append((k, term))
                known.append(term)
        return known[n - self.start]

    def _upto(self, last: int) -> list[tuple[int, _Term]]:
        """Return the terms that are not 0, with their exponents."""
        if len(self._known) + self.start != self.stop:
            self.at(last if self.stop is None else min(last, self.stop - 1))
        found = self._nonzero
        return found if not found or found[-1][0] <= last else [t for t in found if t[0] <= last]

    def __add__(self, other: Series) -> Series:
        stop = None if self.stop is None or other.stop is None else max(self.stop, other.stop)
        return Series(min(self.start, other.start), lambda n: self.at(n) + other.at(n), stop)

    def __mul__(self, other: Series) -> Series:
        a, b = (self, other) if self.stop is not None else (other, self)
        stop = None if a.stop is None or b.stop is None else a.stop + b.stop - 1
        return Series(a.start + b.start, lambda n: _dot(a._upto(n - b.start), b, n), stop)

    def __truediv__(self, other: Series) -> Series:
        low = other.valuation()
        lead = 1 / other.at(low)

        def rule(n: int) -> _Term:
            if other.stop == low + 1:
                return self.at(n + low) * lead
            later = other._upto(n + low - result.start)[1:]
            return (self.at(n + low) - _dot(later, result, n + low)) * lead

        stop = self.stop - low if self.stop is not None and other.stop == low + 1 else None
        result = Series(self.start - low, rule, stop)
        return result

    def sqrt(self) -> Series:
        """Take the root by J. C. P. Miller's recurrence, which is linear for a polynomial."""
        low = self.valuation()
        if low % 2:
            raise UnsupportedError("its expansion has fractional powers")
        half, lead = low // 2, 1 / self.at(low)

        def rule(n: int) -> _Term:
            m = n - half
            if m == 0:
                return _term(sqrt(self[low]))
            weighted = _ZERO
            for k, term in self._upto(low + m)[1:]:
                weighted = weighted + term * (3 * (k - low) - 2 * m) * result.at(n - k + low)
            return weighted * lead / (2 * m)

        result = Series(half, rule)
        return result


def _dot(terms: list[tuple[int, _Term]], other: Series, n: int) -> _Term:
    found = _ZERO
    for k, x in tuple(terms):
        if y := other.at(n - k):
            found = found + x * y
    return found


def _plain_term(poly: Poly, field: Field) -> _Term:
    if not poly.is_constant():
        return Algebraic(field, poly)
    return _ZERO if poly.is_zero() else poly.leading_coefficient()


def _term(value: Algebraic) -> _Term:
    constant = value.rational()
    return value if constant is None else constant


@cached
def expand(value: Algebraic, name: str) -> Series:
    """Expand in one variable at 0. The coefficients are functions of the others."""
    series = _expand_polynomial(value.num, value.field, name)
    if not value.den.is_one():
        series /= _expand_polynomial(value.den, value.field, name)
    if series.stop is None:
        series.batch = partial(quadratic_terms, value, name)
    return series


def valuation(value: Algebraic, name: str) -> int:
    """Return the exponent of the first term of a function that is not zero."""
    return expand(value, name).valuation()


def _expand_polynomial(poly: Poly, field: Field, name: str) -> Series:
    for root in reversed(field.roots):
        if root.depends_on(name) and degree_in(poly, root.name) > 0:
            parts = [_expand_polynomial(c, field, name) for c in coefficients_in(poly, root.name)]
            series = parts[0]
            for power, part in enumerate(parts[1:], 1):
                series = series + part * _expand_root(root, name, power)
            return series
    terms = [_plain_term(c, field) for c in coefficients_in(poly, name)]
    start = next((n for n, term in enumerate(terms) if term), 0)
    return Series(start, terms.__getitem__, len(terms))


@cache
def _expand_root(root: Root, name: str, power: int) -> Series:
    if power > 1:
        return _expand_root(root, name, power - 1) * _expand_root(root, name, 1)
    if (branch := root.branch) is None:
        return expand(radicand(root), name).sqrt()
    if name != root.main:
        raise UnsupportedError(f"a function of degree {root.degree} expands in {root.main} alone")
    return Series(0, lambda n: _term(polynomial(branch(n))))
