"""Exact division of large polynomials, by Kronecker's substitution.

FLINT multiplies in several variables in nearly linear time, but divides in quadratic time.
"""

from itertools import accumulate
from math import prod
from operator import mul

from flint import fmpq, fmpq_poly

from kernelproof.algebra.fields.field import Poly

_SHORT = 500


def exact_quotient(a: Poly, b: Poly) -> Poly:
    """Return a/b, where b is known to divide a."""
    sizes = [int(degree) + 1 for degree in a.degrees()]
    if len(b) < _SHORT or a.is_zero() or prod(sizes) > 30 * len(a):
        return a / b
    strides = [1, *accumulate(sizes, mul)]

    def packed(poly: Poly) -> fmpq_poly:
        places = [sum(map(mul, map(int, powers), strides)) for powers in poly.monoms()]
        dense = [fmpq(0)] * (max(places) + 1)
        for place, coefficient in zip(places, poly.coeffs(), strict=True):
            dense[place] = coefficient
        return fmpq_poly(dense)

    top, bottom = packed(a), packed(b)
    content = bottom.numer().content()
    quotient = top.numer() / (bottom.numer() / content)
    terms = {
        tuple(place // stride % size for stride, size in zip(strides, sizes, strict=False)): c
        for place, c in enumerate(quotient.coeffs())
        if c
    }
    return a.context().from_dict(terms) * fmpq(bottom.denom(), top.denom() * content)
