"""Guess the algebraic function that has some first terms. A guess still needs its proof."""

from flint import fmpq, fmpq_mat, fmpq_poly

from kernelproof.algebra.fields.algebraic import Algebraic, horner, number, variable
from kernelproof.algebra.fields.univariate import roots_of
from kernelproof.algebra.series.laurent import expand

TERMS = 36
_SPARE = 6


def quadratic_guess(terms: list[fmpq], name: str) -> Algebraic | None:
    """Return a root of p₀ + p₁y + p₂y² = 0, with polynomials of the least degree that fits.

    >>> from math import comb
    >>> found = quadratic_guess([fmpq(comb(2 * n, n)) for n in range(TERMS)], "z")
    >>> found**-2
    -4*z + 1
    """
    powers = [fmpq_poly(terms) ** k for k in range(3)]
    for size in range(1, (len(terms) - _SPARE) // 3 + 1):
        rows = [
            [power[n - j] if n >= j else 0 for power in powers for j in range(size)]
            for n in range(len(terms))
        ]
        kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
        if nullity:
            polys = (
                horner((number(kernel[k * size + j, 0]) for j in range(size)), variable(name))
                for k in range(3)
            )
            roots = roots_of(horner(polys, variable("_y")), "_y")
            wanted = list(map(number, terms))
            return next((r for r in roots if expand(r, name).terms(0, len(terms)) == wanted), None)
    return None
