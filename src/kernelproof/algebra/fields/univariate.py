"""Polynomials in one variable whose coefficients are algebraic functions of the others."""

from collections.abc import Iterable

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, horner, sqrt, unify, variable
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import content, degree_in, field_of
from kernelproof.errors import UnsupportedError


def degree(poly: Algebraic, name: str) -> int:
    return degree_in(poly.num, name)


def divide(a: Algebraic, b: Algebraic, name: str) -> tuple[Algebraic, Algebraic]:
    """Return the quotient and the remainder."""
    rest, (*lower, lead) = a.coefficients(name), b.coefficients(name)
    scale, quotient = lead.inverse(), list[Algebraic]()
    while len(rest) > len(lower):
        quotient.insert(0, top := rest.pop() * scale)
        for i, coefficient in enumerate(lower if top else (), len(rest) - len(lower)):
            rest[i] -= top * coefficient
    return horner(quotient, variable(name)), horner(rest, variable(name))


def extended_gcd(a: Algebraic, b: Algebraic, name: str) -> tuple[Algebraic, Algebraic]:
    """Return the monic gcd g, and s with s·a = g modulo b."""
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


def primitive(values: list[Algebraic]) -> list[Algebraic]:
    """Scale rational functions to coprime integer polynomials, the last one positive near 0."""
    scale = common_denominator(values)
    field = field_of({v for value in (scale, *values) for v in value.field.variables})
    whole = field.project(scale.num)
    polys = [field.project(v.num) * (whole / field.project(v.den)) for v in values]
    common = field.one * 0
    for poly in sorted(polys, key=len):
        common = common if common.is_one() else common.gcd(poly)
    polys = [poly / common for poly in polys]
    divisor = content(polys) if polys[-1].coeffs()[-1] > 0 else -content(polys)
    return [Algebraic(field, poly / divisor).shrunk() for poly in polys]


def primitive_part(poly: Algebraic, name: str) -> Algebraic:
    """Scale a polynomial in one variable so that its coefficients are `primitive`."""
    return horner(primitive(poly.coefficients(name)), variable(name))


def by_monomial(poly: Algebraic, names: list[str]) -> dict[tuple[int, ...], Algebraic]:
    """Map the exponents of each monomial in these variables or roots to its coefficient."""
    found: dict[tuple[int, ...], Algebraic] = {(): poly}
    for name in names:
        found = {
            (*powers, k): c.shrunk()
            for powers, part in found.items()
            for k, c in enumerate(part.coefficients(name))
            if c
        }
    return found


@cached
def factors(poly: Algebraic) -> list[tuple[Algebraic, int]]:
    """Return the irreducible factors of the numerator over Q, each positive near the origin."""
    found = [(Algebraic(poly.field, f).shrunk(), int(k)) for f, k in poly.num.factor()[1]]
    signed = [(f if f.num.coeffs()[-1] > 0 else -f, k) for f, k in found]
    return sorted(signed, key=lambda pair: (pair[0].size, pair[0].num.total_degree(), str(pair[0])))


def signed_factors(value: Algebraic) -> list[tuple[Algebraic, int]]:
    """Return the factors of the numerator, then those of the denominator with negative powers."""
    return factors(value) + [(factor, -k) for factor, k in factors(value.denominator)]


@cached
def roots_of(poly: Algebraic, name: str) -> list[Algebraic]:
    """Return the roots of a polynomial of degree at most 2."""
    match poly.coefficients(name):
        case [_]:
            return []
        case [c, b]:
            return [-c / b]
        case [c, b, a]:
            radical = sqrt(b * b - 4 * a * c)
            return [(-b - radical) / (2 * a), (-b + radical) / (2 * a)]
    raise UnsupportedError(f"a polynomial of degree {degree(poly, name)} has no square-root form")
