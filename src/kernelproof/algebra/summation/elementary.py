"""The series of exp and log, as infinite sums of hypergeometric terms."""

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.fields.univariate import signed_factors
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.family import indices_in
from kernelproof.algebra.summation.geometric import is_small
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    gamma,
    gather,
    power,
)
from kernelproof.errors import UnsupportedError


def _powers(small: Algebraic, first: int) -> HypergeometricTerm:
    if indices_in(small) or not small.variables or not is_small(small):
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    return power(small, AffineForm.of(K) + first)


def exponential(argument: Algebraic) -> list[HypergeometricTerm]:
    if not argument:
        return [HypergeometricTerm(ONE)]
    return [replace(_powers(argument, 0) * gamma(AffineForm.of(K) + 1, -1), length=ENDLESS)]


def logarithm(argument: Algebraic) -> list[HypergeometricTerm]:
    """Expand the logarithm of a rational function that is 1 at the origin, factor by factor."""
    if not argument or argument.roots:
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    found, rest = [], argument
    for factor, repeats in signed_factors(argument):
        unit = factor / number(factor.num.coeffs()[-1])
        rest /= unit**repeats
        term = _powers(1 - unit, 1).scaled(-repeats / (variable(K) + 1))
        found.append(replace(term, length=ENDLESS))
    if rest != 1:
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    return gather(found)
