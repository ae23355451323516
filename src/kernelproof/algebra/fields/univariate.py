"""Polynomials in one variable whose coefficients are algebraic functions of the others."""

from __future__ import annotations

from collections.abc import Iterable

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    horner,
    sqrt,
    unify,
    variable,
)
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import degree_in
from kernelproof.errors import UnsupportedError


def degree(poly: Algebraic, name: str) -> int:
    return degree_in(poly.num, name)


def divide(a: Algebraic, b: Algebraic, name: str) -> tuple[Algebraic, Algebraic]:
    """The quotient and the remainder."""
    rest, (*lower, lead) = a.coefficients(name), b.coefficients(name)
    scale, quotient = lead.inverse(), list[Algebraic]()
    while len(rest) > len(lower):
        quotient.insert(0, top := rest.pop() * scale)
        for i, coefficient in enumerate(lower if top else (), len(rest) - len(lower)):
            rest[i] -= top * coefficient
    return horner(quotient, variable(name)), horner(rest, variable(name))


def extended_gcd(a: Algebraic, b: Algebraic, name: str) -> tuple[Algebraic, Algebraic]:
    """The monic gcd g, and s with s·a = g modulo b."""
    s, t = ONE, ZERO
    while b:
        if degree(b, name) == 0:
            return ONE, t / b
        quotient, remainder = divide(a, b, name)
        a, b, s, t = b, remainder, t, s - quotient * t
    scale = a.coefficients(name)[-1].inverse()
    return a * scale, s * scale


def common_denominator(values: Iterable[Algebraic]) -> Algebraic:
    found = ONE
    for value in values:
        a, b = unify(found, value.denominator.shrunk())
        found = Algebraic(a.field, a.num * (b.num / a.num.gcd(b.num)))
    return found


@cached
def factors(poly: Algebraic) -> list[tuple[Algebraic, int]]:
    """The irreducible factors of the numerator over Q, each positive near the origin."""
    found = [(Algebraic(poly.field, f).shrunk(), int(k)) for f, k in poly.num.factor()[1]]
    signed = [(f if f.num.coeffs()[-1] > 0 else -f, k) for f, k in found]
    return sorted(signed, key=lambda pair: (pair[0].size, pair[0].num.total_degree(), str(pair[0])))


@cached
def roots_of(poly: Algebraic, name: str) -> list[Algebraic]:
    """The roots of a polynomial of degree at most 2."""
    match poly.coefficients(name):
        case [_]:
            return []
        case [c, b]:
            return [-c / b]
        case [c, b, a]:
            radical = sqrt(b * b - 4 * a * c)
            return [(-b - radical) / (2 * a), (-b + radical) / (2 * a)]
    raise UnsupportedError(f"a polynomial of degree {degree(poly, name)} has no square-root form")
