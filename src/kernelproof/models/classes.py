"""What paths, level recursions and grammars have in common. The results know nothing else."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from math import factorial, prod
from typing import TypeAlias

from flint import fmpq, fmpz

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, polynomial, variable
from kernelproof.algebra.fields.univariate import primitive
from kernelproof.algebra.recurrences.holonomic import Coefficient, N, Recurrence
from kernelproof.algebra.recurrences.unrolling import in_decimal, unrolled
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.models.generating import GeneratingFunction

MAX_TERMS = 200_000
# About a second of plain counting, in operations on machine words.
QUICK_WORK = 300_000_000

# The objects of one size. Only an area below the axis makes it more than a polynomial.
Count: TypeAlias = Coefficient | Algebraic


def exact(count: Count) -> Algebraic:
    if isinstance(count, fmpz | fmpq):
        return number(count)
    return count if isinstance(count, Algebraic) else polynomial(count)


class NotAlgebraicError(UnsupportedError):
    """We know no one polynomial equation for the generating function. The message says why."""


class CombinatorialClass(ABC):
    """Objects with a size, which z marks. A labelled class has an exponential function."""

    markers: tuple[str, ...]
    is_labelled = False
    # What one object and its size are called.
    nouns = ("path", "length")
    # The letters beside the markers that it has a use for.
    letters: tuple[str, ...] = ()

    @abstractmethod
    def counted(self, count: int) -> Iterator[Count]:
        """Yield the first numbers of objects, by a route that knows nothing of `function`."""

    @abstractmethod
    def _solve(self) -> GeneratingFunction: ...

    @cached_property
    def function(self) -> GeneratingFunction:
        """The generating function, compared with plain counting, or else a NotAlgebraicError."""
        return self._solve()

    @property
    def counts_objects(self) -> bool:
        """Whether no weight is negative, so that a marker has a distribution."""
        return True

    @cached_property
    def recurrence(self) -> Recurrence:
        """The recurrence of the numbers of objects."""
        found = self.function.recurrence
        if not self.is_labelled:
            return found
        later = [variable(N) + k for k in range(1, found.order + 1)]
        scaled = primitive(
            [p * prod(later[k:], start=ONE) for k, p in enumerate(found.coefficients)]
        )
        sign = scaled[-1].coefficients(N)[-1].sign()
        return Recurrence(tuple(sign * p for p in scaled), found.start)

    @property
    def initial(self) -> list[Algebraic]:
        """The first numbers of objects, from which the recurrence gives all others."""
        first = self.function.series.terms(0, self.recurrence.determined_after)
        return [c * factorial(n) for n, c in enumerate(first)] if self.is_labelled else first

    def terms(self, count: int) -> Iterator[Count]:
        """Yield the first terms: a few by counting, and many by the recurrence if there is one."""
        if not self._unrolls(count):
            return self.counted(count)
        return islice(unrolled(self.recurrence, self.initial), count)

    def written(self, count: int) -> Iterator[Count | str]:
        """Yield the first terms for printing, where long integers come as their digits."""
        if self._has_integer_terms() and self._unrolls(count):
            return islice(in_decimal(self.recurrence, self.initial), count)
        return self.terms(count)

    def _has_integer_terms(self) -> bool:
        return not self.markers

    def _unrolls(self, count: int) -> bool:
        if count > MAX_TERMS:
            raise LimitError(f"{count} terms are past the limit of {MAX_TERMS}")
        try:
            return self._is_quicker_to_solve(count) and len(self.initial) <= count
        except UnsupportedError:
            return False

    def _is_quicker_to_solve(self, count: int) -> bool:
        return False
