"""The coefficient of a power in hypergeometric terms, sums of them included."""

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.cones import AffineForm, Cone, K, floor
from kernelproof.algebra.summation.family import renamed
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    KnownSequence,
    T,
    gather,
    power,
)
from kernelproof.algebra.summation.residues import require_uniform
from kernelproof.errors import UnsupportedError


def extract(
    terms: list[HypergeometricTerm], name: str, position: AffineForm, region: Cone
) -> list[HypergeometricTerm]:
    found: list[HypergeometricTerm] = []
    for term in terms:
        parts = [term.coefficient, *term.bases.values()]
        known = (sequence for sequence, _ in term.unknowns if isinstance(sequence, KnownSequence))
        if (
            any(form.slope(name) for form in term.gammas)
            or any(sequence.involves(name) for sequence in known)
            or (term.residue and any(_is_tied(part, name) for part in parts))
        ):
            raise UnsupportedError(f"we cannot take coefficients in ${name}$ of a part of it")
        if (monomials := _monomials(term, name)) is not None:
            for exponent, rest in monomials:
                found += _matching(rest, exponent - position, region)
        elif term.is_plain:
            found += _residue(term, name, position, region)
        else:
            raise UnsupportedError("we know no closed form for this sum of coefficients")
    return gather(found)


def _is_tied(value: Algebraic, name: str) -> bool:
    spans = [value.denominator.variables, *(root.below.variables for root in value.roots)]
    return any(name in span and T in span for span in spans)


def _monomials(
    term: HypergeometricTerm, name: str
) -> list[tuple[AffineForm, HypergeometricTerm]] | None:
    """Return the term as a sum of powers of the variable, each times a term free of it."""
    t, exponent, bases = variable(name), AffineForm(), dict[str, Algebraic]()
    for index, base in term.bases.items():
        order = valuation(base, name)
        exponent += AffineForm.of(index) * order
        if name in (rest := base / t**order).variables:
            return None
        if rest != 1:
            bases[index] = rest
    low = valuation(term.coefficient.denominator, name)
    poly = term.coefficient * t**low
    if name in poly.denominator.variables or any(root.depends_on(name) for root in poly.roots):
        return None
    return [
        (exponent + (k - low), replace(term, coefficient=c.shrunk(), bases=bases))
        for k, c in enumerate(poly.coefficients(name))
        if c
    ]


def _matching(term: HypergeometricTerm, gap: AffineForm, region: Cone) -> list[HypergeometricTerm]:
    """Return the part of the term for which the gap is 0."""
    slope = gap.slope(K)
    if term.length == ENDLESS and slope <= 0:
        raise UnsupportedError("the sum does not converge as a formal series")
    if term.length is None or not slope:
        return [term] if region.is_zero(gap) else []
    k = gap.at({K: AffineForm()}) * (-1 / slope)
    if floor(k) != k or not region.nonnegative(k):
        return []
    inside = term.length == ENDLESS or region.nonnegative(term.length - 1 - k)
    return [term.summand.at({K: k})] if inside else []


def _residue(
    term: HypergeometricTerm, name: str, position: AffineForm, region: Cone
) -> list[HypergeometricTerm]:
    require_uniform(term.coefficient, name)
    inverses = [base.inverse() for base in term.bases.values()]
    for part in (term.coefficient, *term.bases.values(), *inverses):
        for factor, _ in factors(part.denominator):
            # 1/(u - z) has one expansion if u is the smaller, and another if z is.
            if name in factor.variables and factor.variables[1:] and any(factor.num.monoms()[-1]):
                raise UnsupportedError(f"it has several expansions in ${name}$")
    integrand = term * power(variable(name), -position - 1)
    order = AffineForm.of(valuation(integrand.coefficient, name))
    for index, base in integrand.bases.items():
        order += AffineForm.of(index) * valuation(base, name)
    if all(slope > 0 for _, slope in order.slopes) and region.nonnegative(order):
        return []
    bases = {index: renamed(base, {name: T}) for index, base in integrand.bases.items()}
    coefficient = renamed(integrand.coefficient, {name: T})
    return [replace(integrand, coefficient=coefficient, bases=bases, residue=True)]
