"""Factorials and their kin as hypergeometric terms, on a region where each has one form.

A list with no term is 0. ZeroDivisionError says that the value is undefined on all the region.
"""

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, number, sqrt, variable
from kernelproof.algebra.fields.univariate import degree, signed_factors
from kernelproof.algebra.summation.cones import AffineForm, Cone, floor, require_whole_slopes
from kernelproof.algebra.summation.family import indices_in
from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    gamma,
    gather,
    power,
    product,
)
from kernelproof.algebra.summation.residues import falling_binomial
from kernelproof.errors import UndefinedError, UnsupportedError

# Up to here a binomial coefficient is taken as a polynomial, which needs no cases.
_SHORT = 8


class NegativeFactorialError(UndefinedError):
    def __init__(self) -> None:
        super().__init__("it has the factorial of a negative number")


def whole_form(form: AffineForm) -> AffineForm:
    require_whole_slopes(form)
    if not form.is_whole:
        raise UnsupportedError("a subscript or bound is not a whole number")
    return form


def factorial(n: AffineForm, region: Cone) -> HypergeometricTerm:
    if not region.nonnegative(whole_form(n)):
        raise NegativeFactorialError
    return gamma(n + 1)


def gamma_function(x: AffineForm, region: Cone) -> HypergeometricTerm:
    if x.is_whole:
        return factorial(x - 1, region)
    whole_form(x + fmpq(1, 2))
    # `gamma` leaves Γ(1/2) out.
    return gamma(x) * HypergeometricTerm(sqrt(variable(PI)))


def double_factorial(n: AffineForm, region: Cone) -> HypergeometricTerm:
    if not region.nonnegative(whole_form(n) + 1):
        raise NegativeFactorialError
    half = n * fmpq(1, 2)
    return power(number(2), -floor(-half)) * gamma(half + 1)


def pochhammer(first: AffineForm, count: AffineForm, region: Cone) -> list[HypergeometricTerm]:
    """Return first·(first+1)···(first+count-1), where the count is not negative."""
    require_whole_slopes(first)
    if not first.is_whole or region.nonnegative(first - 1):
        return [gamma(first + count) * gamma(first, -1)]
    if region.nonnegative(first + count - 1):
        return []
    return [power(-ONE, count) * gamma(-first + 1) * gamma(-first - count + 1, -1)]


def binomial(top: AffineForm, bottom: AffineForm, region: Cone) -> list[HypergeometricTerm]:
    """Return top·(top-1)···(top-bottom+1)/bottom!, and 0 for a negative bottom."""
    if not region.nonnegative(whole_form(bottom)):
        return []
    if not bottom.slopes and bottom.constant <= _SHORT:
        return gather([HypergeometricTerm(falling_binomial(top.value, int(bottom.constant.p)))])
    return product(pochhammer(top - bottom + 1, bottom, region), [gamma(bottom + 1, -1)])


def rational_product(
    factor: HypergeometricTerm, index: str, count: AffineForm, region: Cone
) -> list[HypergeometricTerm]:
    """Multiply a rational function with linear factors over index = 0, ..., count - 1."""
    rest = factor.coefficient
    if factor.bases or factor.gammas or factor.unknowns or not factor.is_plain or rest.roots:
        raise UnsupportedError("the factors of a product are not rational in its index")
    found = [HypergeometricTerm(ONE)]
    for poly, repeats in signed_factors(rest):
        if degree(poly, index) > 1:
            raise UnsupportedError("a factor of a product is not linear in its index")
        if degree(poly, index) == 1:
            constant, slope = poly.coefficients(index)
            rest /= (poly / slope) ** repeats
            run = pochhammer(AffineForm.of(constant / slope), count, region)
            if not run and repeats < 0:
                raise ZeroDivisionError("division by zero")
            found = product(found, [term**repeats for term in run])
    if indices_in(rest):
        raise UnsupportedError("both the base and the exponent depend on an index")
    return product(found, [power(rest, count)])
