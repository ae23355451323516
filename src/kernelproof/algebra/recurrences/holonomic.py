"""From an algebraic function to its minimal polynomial, differential equation and recurrence.

Each step is exact linear algebra (Comtet, "Calcul pratique des coefficients de Taylor d'une
fonction algébrique", 1964), so nothing here is guessed.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpz
from flint.utils.flint_exceptions import DomainError

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    characteristic_polynomial,
    evaluate,
    horner,
    number,
    polynomial,
    total,
    variable,
)
from kernelproof.algebra.fields.field import Poly, coefficients_in, pseudo_divide, pseudo_inverse
from kernelproof.algebra.fields.packing import exact_quotient
from kernelproof.algebra.fields.univariate import (
    degree,
    factors,
    primitive,
    primitive_part,
    roots_of,
)
from kernelproof.algebra.series.calculus import derivative

# The function's value and the recurrence's index. No marker or paper can take these names.
Y, N = "_y", "_n"
# One term of a series: a number, or a polynomial in the markers.
Coefficient: TypeAlias = fmpz | fmpq | Poly


def minimal_polynomial(value: Algebraic) -> Algebraic:
    """Return the irreducible polynomial in the variables and Y that the function satisfies.

    >>> from kernelproof.algebra.fields.algebraic import sqrt
    >>> z = variable("z")
    >>> minimal_polynomial((1 - sqrt(1 - 4 * z)) / (2 * z)).coefficients(Y)
    [1, -1, z]
    """
    value = value.shrunk()
    y = variable(Y)
    if len(value.field.roots) == 1:
        norm = horner(characteristic_polynomial(value)[0], y)
    else:
        norm = y * value.denominator - value.numerator
        while norm.roots:
            norm = characteristic_polynomial(norm.shrunk())[0][0]
    # A norm is a power of the minimal polynomial, times something free of Y.
    norm = primitive_part(norm.shrunk(), Y)
    radical = Algebraic(norm.field, norm.num / norm.num.gcd(norm.num.derivative(Y)))
    return primitive_part(radical, Y)


@dataclass(frozen=True)
class DifferentialEquation:
    """coefficients[0]·y + coefficients[1]·y' + ... + constant = 0."""

    coefficients: tuple[Algebraic, ...]
    constant: Algebraic

    def homogeneous(self, name: str = "z") -> DifferentialEquation:
        """Divide by the constant term, and differentiate."""
        if not self.constant:
            return self
        own = [c / self.constant for c in self.coefficients]
        pairs = zip([*own, ZERO], [ZERO, *own], strict=True)
        found = primitive([derivative(c, name) + lower for c, lower in pairs])
        return DifferentialEquation(tuple(found), ZERO)


def differential_equation(
    minimal: Algebraic, name: str, value: Algebraic | None
) -> DifferentialEquation:
    """Return the linear equation of least order, with a polynomial constant term allowed.

    Give the function's `value` too where it is known: its root has the smaller equation.
    """
    *lower, lead = minimal.coefficients(Y)
    if len(lower) == 1:
        constant, coefficient = primitive([lower[0], lead])
        return DifferentialEquation((coefficient,), constant)
    y = start = variable(Y)
    if value is not None and len(roots := value.roots) == 1 and roots[0].degree == len(lower):
        minimal = horner([*(Algebraic(roots[0].below, c) for c in roots[0].lower), ONE], y)
        parts = coefficients_in(value.num, roots[0].name)
        start = horner((polynomial(part) for part in parts), y) / polynomial(value.den)
    field, size = _FunctionField(minimal, name, start), len(lower)
    derivatives = [field.start]
    rows: list[tuple[int, list[Poly]]] = []
    while True:
        # The coordinates of y^(k) beside y, y², ..., followed by k's place in a unit vector.
        row = coefficients_in(derivatives[-1][0], Y)[1:]
        row += [field.ring.constant(0)] * (2 * size - 1 - len(row))
        row[size - 2 + len(derivatives)] = field.ring.constant(1)
        row = field.reduced(row, rows)
        pivots = [k for k in range(size - 1) if not row[k].is_zero()]
        if not pivots:
            break
        rows.append((min(pivots, key=lambda k: len(row[k])), row))
        derivatives.append(field.derivative(*derivatives[-1]))
    pairs = list(zip(row[size - 1 :], derivatives, strict=False))
    rest = sum((c * coefficients_in(top, Y)[0] for c, (top, _) in pairs), field.ring.constant(0))
    found = field.stripped([-rest, *(c * bottom for c, (_, bottom) in pairs)])
    constant, *coefficients = primitive([polynomial(poly) for poly in found])
    return DifferentialEquation(tuple(coefficients), constant)


class _FunctionField:
    """Arithmetic modulo P(z, y). Its denominators are a few known primes, so it needs no gcd."""

    def __init__(self, minimal: Algebraic, name: str, start: Algebraic) -> None:
        self.name = name
        names = dict.fromkeys((Y, name, *minimal.variables, *start.variables))
        self.ring = fmpq_mpoly_ctx.get(tuple(names), "lex")
        self.equation = p = minimal.num.project_to_context(self.ring)
        inverse, norm = pseudo_inverse(p.derivative(Y), p, Y)
        lead = coefficients_in(p, Y)[-1]
        top, bottom = (poly.project_to_context(self.ring) for poly in (start.num, start.den))
        self.start = top, bottom
        found = (prime for poly in (norm, lead, bottom) for prime, _ in poly.factor()[1])
        self.primes = list({str(prime): prime for prime in found}.values())
        scale, _, slope = pseudo_divide(-p.derivative(name) * inverse, p, Y)
        slope, below = self.stripped([slope, scale * norm])
        absent = (prime for prime in self.primes if not (below % prime).is_zero())
        missing = prod(absent, start=self.ring.constant(1))
        # y' = slope/below, and each prime divides `below`.
        self.slope, self.below = slope * missing, below * missing

    def stripped(self, polys: list[Poly]) -> list[Poly]:
        """Return the polynomials without the known primes that divide them all."""
        order = sorted(range(len(polys)), key=lambda k: len(polys[k]))
        for prime in self.primes:
            with suppress(DomainError):
                while any(polys):
                    divided = {k: polys[k] / prime for k in order}
                    polys = [divided[k] for k in range(len(polys))]
        return polys

    def derivative(self, top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
        shrink = bottom.derivative(self.name) * self.below / bottom
        whole = (
            top.derivative(self.name) * self.below - top * shrink + top.derivative(Y) * self.slope
        )
        scale, _, rest = pseudo_divide(whole, self.equation, Y)
        top, bottom = self.stripped([rest, scale * bottom * self.below])
        return top, bottom

    def reduced(self, row: list[Poly], rows: list[tuple[int, list[Poly]]]) -> list[Poly]:
        """Eliminate as Bareiss does: up to known primes, a step divides by the pivot before."""
        previous = self.ring.constant(1)
        for pivot, other in rows:
            a, b = other[pivot], row[pivot]
            row = self.stripped(
                [exact_quotient(a * x - b * y, previous) for x, y in zip(row, other, strict=True)]
            )
            (previous,) = self.stripped([a])
        return row


@dataclass(frozen=True)
class Recurrence:
    """p0(n)·a(n) + ... + pr(n)·a(n+r) = 0 for all n ≥ start, with polynomials in N."""

    coefficients: tuple[Algebraic, ...]
    start: int

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def determined_after(self) -> int:
        """How many first terms fix all the others."""
        stalls = integer_roots(self.coefficients[-1], N)
        return max([self.start, *(n + 1 for n in stalls)]) + self.order

    def residual(self, n: int, term: Callable[[int], Algebraic]) -> Algebraic:
        """Return the left side at n, for the sequence that has these terms."""
        weights = [evaluate(p.num, p.field, {N: number(n)}) for p in self.coefficients]
        return total(weight * term(n + k) for k, weight in enumerate(weights) if weight)


def integer_roots(poly: Algebraic, name: str) -> list[int]:
    """Return the integers at which a polynomial vanishes, whatever its other variables are."""
    linear = [f for f, _ in factors(poly) if f.variables == (name,) and degree(f, name) == 1]
    roots = [roots_of(factor, name)[0].integer() for factor in linear]
    return [root for root in roots if root is not None]


def recurrence(
    equation: DifferentialEquation, term: Callable[[int], Algebraic], name: str
) -> Recurrence:
    """Return the recurrence of a power series that solves the equation, from its earliest start."""
    n = variable(N)
    columns = [c.coefficients(name) for c in equation.coefficients]
    low = min(k - power for k, column in enumerate(columns) for power, c in enumerate(column) if c)
    by_shift: dict[int, Algebraic] = {}
    for k, column in enumerate(columns):
        for power, c in enumerate(column):
            if c:
                falling = prod((n + (k - power - low - i) for i in range(k)), start=ONE)
                by_shift[k - power] = by_shift.get(k - power, ZERO) + c * falling
    raw = [by_shift.get(s, ZERO) for s in range(low, max(by_shift) + 1)]
    coefficients = primitive(raw)
    # The constant term, and any factor divided out, spoil finitely many first cases.
    spoilt = integer_roots(raw[-1] / coefficients[-1], N)
    start = max([0, degree(equation.constant, name) + low + 1, *(root + 1 for root in spoilt)])
    if coefficients[-1].coefficients(N)[-1].sign() < 0:
        coefficients = [-p for p in coefficients]
    found = Recurrence(tuple(coefficients), start)
    while start > 0 and not found.residual(start - 1, term):
        start -= 1
    return Recurrence(found.coefficients, start)
