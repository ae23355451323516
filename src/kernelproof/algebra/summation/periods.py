"""The mean of a trigonometric polynomial over a whole period, by Wallis's integrals."""

from math import prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, total
from kernelproof.errors import UnsupportedError

# The cosine and the sine of the angle. No paper can spell them.
COSINE, SINE = "_cosine", "_sine"


def mean(polynomial: Algebraic) -> Algebraic:
    """
    >>> from kernelproof.algebra.fields.algebraic import variable
    >>> mean(variable(SINE) ** 4)
    3/8
    """
    names = (COSINE, SINE)
    has_root = any(root.depends_on(name) for root in polynomial.roots for name in names)
    if has_root or not set(names).isdisjoint(polynomial.denominator.variables):
        raise UnsupportedError("it integrates over an angle what is no trigonometric polynomial")
    return total(
        weight * fmpq(_double(a - 1) * _double(b - 1), _double(a + b))
        for a, part in enumerate(polynomial.coefficients(COSINE))
        for b, weight in enumerate(part.coefficients(SINE))
        if a % 2 == b % 2 == 0
    )


def _double(n: int) -> int:
    return prod(range(n, 0, -2))
