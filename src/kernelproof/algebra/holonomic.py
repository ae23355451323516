"""From an algebraic function to its minimal polynomial, differential equation and recurrence.

Each step is exact linear algebra (Comtet, "Calcul pratique des coefficients de Taylor d'une
fonction algébrique", 1964), so nothing here is guessed.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from kernelproof.algebra.algebraic import (
    ZERO,
    Algebraic,
    characteristic,
    generator,
    horner,
    total,
    unify,
    variable,
)
from kernelproof.algebra.calculus import derivative, substitute
from kernelproof.algebra.field import Poly, coefficients_in, degree_in, new_root
from kernelproof.algebra.univariate import common_denominator, degree, factors
from kernelproof.errors import InternalError

# The function's value and the recurrence's index. No marker or paper can take these names.
Y, N = "_y", "_n"


def primitive(values: list[Algebraic]) -> list[Algebraic]:
    """Scale rational functions to coprime integer polynomials, the last one positive near 0."""
    scale = common_denominator(values)
    content = ZERO
    for value in values:
        a, b = unify(content, value * scale)
        content = Algebraic(a.field, a.num.gcd(b.num))
    values = [value * scale / content for value in values]
    common = fmpq(0)
    for coefficient in (c for value in values for c in value.num.coeffs()):
        common = common.gcd(coefficient)
    return [(value * values[-1].sign() / common).shrunk() for value in values]


def minimal_polynomial(value: Algebraic) -> Algebraic:
    """The irreducible polynomial in the variables and Y that the function satisfies.

    >>> from kernelproof.algebra.algebraic import sqrt
    >>> z = variable("z")
    >>> minimal_polynomial((1 - sqrt(1 - 4 * z)) / (2 * z)).coefficients(Y)
    [1, -1, z]
    """
    value = value.shrunk()
    y = variable(Y)
    if len(value.field.roots) == 1:
        product = characteristic(value.field, value.num, value.field.roots[0])
        norm = horner((Algebraic(value.field, c) for c in product[::-1]), y * value.denominator)
    else:
        norm = y * value.denominator - value.numerator
        for root in reversed(value.field.roots):
            norm = Algebraic(norm.field, characteristic(norm.field, norm.num, root)[-1])
    # A norm is a power of the minimal polynomial, times something free of Y.
    norm = horner(primitive(norm.shrunk().coefficients(Y)), y)
    radical = Algebraic(norm.field, norm.num / norm.num.gcd(norm.num.derivative(Y)))
    return horner(primitive(radical.coefficients(Y)), y)


@dataclass(frozen=True)
class DifferentialEquation:
    """coefficients[0]·y + coefficients[1]·y' + ... + constant = 0."""

    coefficients: tuple[Algebraic, ...]
    constant: Algebraic


def differential_equation(minimal: Algebraic, name: str = "z") -> DifferentialEquation:
    """The linear equation of least order, with a polynomial constant term allowed."""
    *lower, lead = minimal.coefficients(Y)
    if len(lower) == 1:
        constant, coefficient = primitive([lower[0], lead])
        return DifferentialEquation((coefficient,), constant)
    monic = horner((c * lead ** (len(lower) - 1 - k) for k, c in enumerate(lower)), variable(Y))
    parts = coefficients_in(monic.num, Y)
    parts += [monic.field.one * 0] * (len(lower) - len(parts))
    # Every branch satisfies the same equation, so this root is never expanded.
    root = new_root(monic.field, parts, _no_branch)
    derivatives = [generator(root) / lead]
    rows: list[tuple[int, list[Poly]]] = []
    while True:
        current = derivatives[-1]
        field = current.field
        row = coefficients_in(current.num, root.name)[1:]
        row += [field.one * 0] * (2 * root.degree - 1 - len(row))
        row[root.degree - 2 + len(derivatives)] = field.one
        row = _reduced(row, rows)
        pivots = [k for k in range(root.degree - 1) if not row[k].is_zero()]
        if not pivots:
            break
        rows.append((min(pivots, key=lambda k: len(row[k])), row))
        derivatives.append(derivative(current, name))
    weights = [
        Algebraic(field, c * d.den) for c, d in zip(row[root.degree - 1 :], derivatives, strict=False)
    ]
    rest = total(w * d.coefficients(root.name)[0] for w, d in zip(weights, derivatives, strict=True))
    constant, *coefficients = primitive([-rest, *weights])
    return DifferentialEquation(tuple(coefficients), constant)


def _no_branch(_: int) -> Poly:
    raise InternalError("a generic root has no expansion")


def _reduced(row: list[Poly], rows: list[tuple[int, list[Poly]]]) -> list[Poly]:
    for pivot, other in rows:
        if not row[pivot].is_zero():
            common = row[pivot].gcd(other[pivot])
            a, b = other[pivot] / common, row[pivot] / common
            row = [a * x - b * y for x, y in zip(row, other, strict=True)]
            content = row[0] * 0
            for entry in sorted(row, key=len):
                content = content.gcd(entry)
            row = [entry / content for entry in row]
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
        return total(_at(p, n) * term(n + k) for k, p in enumerate(self.coefficients) if p)

    def extend(self, first: list[Algebraic], count: int) -> list[Algebraic]:
        """Run on from at least `determined_after` first terms."""
        terms = first[:count]
        *lower, lead = self.coefficients
        for n in range(len(terms) - self.order, count - self.order):
            known = total(_at(p, n) * terms[n + k] for k, p in enumerate(lower) if p)
            terms.append(-known / _at(lead, n))
        return terms


def _at(poly: Algebraic, n: int) -> Algebraic:
    if degree_in(poly.num, N) <= 0:
        return poly
    return Algebraic(poly.field, poly.num.subs({N: n}))


def integer_roots(poly: Algebraic, name: str) -> list[int]:
    """The integers at which a polynomial vanishes, whatever its other variables are."""
    lines = [f for f, _ in factors(poly) if f.variables == (name,) and degree(f, name) == 1]
    roots = [(-line.coefficients(name)[0] / line.coefficients(name)[1]).integer() for line in lines]
    return [root for root in roots if root is not None]


def recurrence(
    equation: DifferentialEquation, term: Callable[[int], Algebraic], name: str = "z"
) -> Recurrence:
    """The recurrence of a power series that solves the equation, from its earliest start."""
    n = variable(N)
    by_shift: dict[int, Algebraic] = {}
    for k, coefficient in enumerate(equation.coefficients):
        for power, c in enumerate(coefficient.coefficients(name)):
            if c:
                for i in range(k):
                    c *= n + (k - power - i)
                by_shift[k - power] = by_shift.get(k - power, ZERO) + c
    low, high = min(by_shift), max(by_shift)
    raw = [substitute(by_shift.get(s, ZERO), {N: n - low}) for s in range(low, high + 1)]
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
