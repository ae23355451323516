"""All the terms of a sequence, from its recurrence and at least `determined_after` first terms."""

import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from flint import fmpq, fmpz, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.field import Poly, field_of
from kernelproof.algebra.recurrences.holonomic import Coefficient, N, Recurrence


def unrolled(recurrence: Recurrence, first: Sequence[Algebraic]) -> Iterator[Coefficient]:
    """Yield the terms without end. They must be polynomials in the markers."""
    polys = recurrence.coefficients
    field = field_of({N, *(name for c in (*polys, *first) for name in c.variables)})
    known: list[Any] = [field.project(c.num) for c in first]
    weights: list[Callable[[int], Any]] = [partial(_at, field.project(p.num)) for p in polys]
    if field.variables == (N,) and all(c.integer() is not None for c in first):
        # Plain integers are many times faster.
        known, weights = [fmpz(c.integer() or 0) for c in first], [*map(_in_index, polys)]
    yield from known
    used = [(k, weights[k]) for k, p in enumerate(polys[:-1]) if p]
    order, lead = recurrence.order, weights[-1]
    window = deque(known[len(known) - order :], order)
    for n in itertools.count(len(known) - order):
        parts = [weight(n) * window[k] for k, weight in used if window[k]]
        term = _quotient(sum(parts[1:], parts[0]), -lead(n)) if parts else fmpz(0)
        window.append(term)
        yield term


def in_decimal(recurrence: Recurrence, first: Sequence[Algebraic]) -> Iterator[str]:
    """Yield the digits of terms that are all integers.

    Converting from binary would cost more than the recurrence does, so it runs in base ten.
    """
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact, zero, order = Context(prec=MAX_PREC, Emax=MAX_EMAX), Decimal(0), recurrence.order
    known = [Decimal(str(c)) for c in first]
    yield from map(str, known)
    *lower, lead = map(_in_index, recurrence.coefficients)
    used = [(k, -weight) for k, weight in enumerate(lower) if weight]
    window = deque(known[len(known) - order :], order)
    for n in itertools.count(len(known) - order):
        total = zero
        for k, weight in used:
            if window[k]:
                total = exact.fma(int(weight(n)), window[k], total)
        term = exact.divide_int(total, int(lead(n))) if total else zero
        window.append(term)
        yield str(term)


def _in_index(poly: Algebraic) -> fmpz_poly:
    return fmpz_poly([c.integer() or 0 for c in poly.coefficients(N)])


def _at(poly: Poly, n: int) -> Poly:
    return poly.subs({N: n})


def _quotient(top: Any, bottom: Any) -> Any:
    try:
        return top / bottom
    except DomainError:
        return fmpq(top, bottom)
