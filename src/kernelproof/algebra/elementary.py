"""The series of exp and log, as infinite sums of hypergeometric terms."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.cones import K, Line
from kernelproof.algebra.family import indices_in
from kernelproof.algebra.hypergeometric import ENDLESS, Term, gamma, gather, power
from kernelproof.algebra.summation import is_small
from kernelproof.algebra.univariate import factors
from kernelproof.errors import UnsupportedError


def _powers(small: Algebraic, first: int) -> Term:
    if indices_in(small) or not small.variables or not is_small(small):
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    return power(small, Line.of(K) + first)


def exponential(argument: Algebraic) -> list[Term]:
    if not argument:
        return [Term(ONE)]
    return [replace(_powers(argument, 0) * gamma(Line.of(K) + 1, -1), length=ENDLESS)]


def logarithm(argument: Algebraic) -> list[Term]:
    """Of a rational function that is 1 at the origin, factor by factor."""
    if not argument or argument.roots:
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    found, rest = [], argument
    for part, sign in ((argument.numerator, 1), (argument.denominator, -1)):
        for factor, repeats in factors(part):
            unit = factor / number(factor.num.coeffs()[-1])
            rest /= unit ** (sign * repeats)
            term = _powers(1 - unit, 1).scaled(-sign * repeats / (variable(K) + 1))
            found.append(replace(term, length=ENDLESS))
    if rest != 1:
        raise UnsupportedError("an exponential or a logarithm in it is no power series")
    return gather(found)
