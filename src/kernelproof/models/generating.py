"""All that follows from one algebraic generating function."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, primitive_part
from kernelproof.algebra.recurrences import holonomic
from kernelproof.algebra.recurrences.holonomic import Coefficient, Recurrence, Y
from kernelproof.algebra.recurrences.unrolling import unrolled
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.implicit import UNKNOWN, adjoin, in_radicals, vanishing_factor
from kernelproof.algebra.series.laurent import MAX_ORDER, Series, expand
from kernelproof.errors import InternalError, LimitError, UnsupportedError
from kernelproof.models.variables import LENGTH

# Number fields take a while to load, and `check` seldom needs them.
if TYPE_CHECKING:
    from kernelproof.algebra.asymptotics.moments import Moments
    from kernelproof.algebra.asymptotics.singularities import Asymptotics, Curve


# About a minute's work. See `differential` for the measure.
MAX_EQUATION_SIZE = 2_000_000
_CHECKED_TERMS = 3


class RecurrenceLimitError(LimitError):
    """The minimal polynomial is known, but the differential equation is out of reach."""


class GeneratingFunction:
    """A power series in z, with its minimal polynomial in Y.

    >>> from kernelproof.algebra.fields.algebraic import sqrt, variable
    >>> z = variable("z")
    >>> catalan = GeneratingFunction.of((1 - sqrt(1 - 4 * z)) / (2 * z))
    >>> catalan.recurrence.coefficients, catalan.asymptotics.exponent
    ((-4*_n - 2, _n + 2), -3/2)
    """

    def __init__(self, minimal: Algebraic, series: Series, value: Algebraic | None = None) -> None:
        self.minimal, self.series, self._value = minimal, series, value
        self.degree = degree(minimal, Y)
        self.markers = tuple(name for name in minimal.variables if name not in (LENGTH, Y))

    @staticmethod
    def of(value: Algebraic, series: Series | None = None) -> GeneratingFunction:
        """Describe a function. Give its `series` where there is a quicker source than expansion."""
        minimal = holonomic.minimal_polynomial(value)
        return GeneratingFunction(minimal, series or expand(value, LENGTH), value)

    @cached_property
    def closed_form(self) -> Algebraic | None:
        if self.degree > 2:
            return None
        return in_radicals(self.minimal, Y, self.series, LENGTH).shrunk()

    @cached_property
    def value(self) -> Algebraic:
        """The function as a root of its minimal polynomial, whatever the degree."""
        if self._value is not None:
            return self._value
        return adjoin(
            substitute(self.minimal, {Y: variable(UNKNOWN)}), self.series, LENGTH
        ).shrunk()

    @property
    def is_polynomial(self) -> bool:
        return self.degree == 1 and LENGTH not in self.minimal.coefficients(Y)[1].variables

    @cached_property
    def differential(self) -> holonomic.DifferentialEquation:
        degrees = (degree(self.minimal, name) for name in (LENGTH, *self.markers))
        size = self.degree**2 * prod(self.degree**2 * k // 2 + 1 for k in degrees)
        if self.degree > 2 and size > MAX_EQUATION_SIZE:
            raise RecurrenceLimitError(
                f"the function has degree {self.degree}, and its recurrence would have a size of "
                f"about {size}; the limit is {MAX_EQUATION_SIZE}"
            )
        return holonomic.differential_equation(self.minimal, LENGTH, self._value)

    @cached_property
    def recurrence(self) -> Recurrence:
        found = holonomic.recurrence(self.differential, self.series.__getitem__, LENGTH)
        for n in range(found.start, found.start + _CHECKED_TERMS):
            if found.residual(n, self.series.__getitem__):
                raise InternalError(f"this is a bug in kernelproof: the recurrence fails at {n}")
        return found

    @cached_property
    def initial(self) -> list[Algebraic]:
        """The first terms, from which the recurrence gives all others."""
        return self.series.terms(0, self.recurrence.determined_after)

    def terms(self) -> Iterator[Coefficient]:
        return unrolled(self.recurrence, self.initial)

    def first_terms(self, count: int) -> list[tuple[int, Algebraic]]:
        """Return the first terms that are not 0, with their exponents."""
        last = degree(self.minimal, LENGTH) if self.is_polynomial else MAX_ORDER // 2
        return self.series.nonzero_terms(count, last + 1)

    def without(self, markers: Iterable[str]) -> GeneratingFunction:
        """Return the series with 1 for these markers."""
        found = self
        for marker in markers:
            found = found._at_one(marker) if marker in found.markers else found
        return found

    def _at_one(self, marker: str) -> GeneratingFunction:
        series = Series(0, lambda n: substitute(self.series[n], {marker: ONE}))
        factor, _ = vanishing_factor(substitute(self.minimal, {marker: ONE}), Y, series, LENGTH)
        return GeneratingFunction(primitive_part(factor, Y), series)

    @cached_property
    def _curve(self) -> Curve:
        from kernelproof.algebra.asymptotics.singularities import Curve

        plain = self.without(self.markers)
        if plain.is_polynomial:
            raise UnsupportedError("only finitely many terms are not 0")
        suspects = plain.differential.coefficients[-1]
        return Curve(
            plain.minimal, LENGTH, lambda n: plain.series[n].rational() or fmpq(0), suspects
        )

    @cached_property
    def asymptotics(self) -> Asymptotics:
        """The growth of the terms, with 1 for every marker."""
        from kernelproof.algebra.asymptotics.singularities import asymptotics

        return asymptotics(self._curve)

    def moments(self, marker: str) -> list[Moments]:
        """Return the mean and variance of a marker. The series must count objects."""
        from kernelproof.algebra.asymptotics.moments import moments

        others = (name for name in self.markers if name != marker)
        return moments(self._curve, self.without(others).minimal, marker)
