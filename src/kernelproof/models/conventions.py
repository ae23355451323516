"""The ways in which the terms of a standard sequence are given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from kernelproof.algebra.fields.algebraic import Algebraic, horner, number, variable
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.errors import BeforeStartError, LimitError

MAX_INDEX = 2000
# The variable of the standard polynomials.
ARGUMENT = "x"
Term = int | fmpz | fmpq | fmpz_poly | fmpq_poly
Weights = Callable[[Algebraic, Algebraic], tuple[Algebraic | int, Algebraic | int]]


@dataclass(frozen=True, eq=False)
class Convention:
    """`words` tell it from its rivals. It has a rule for its terms, or a generating function."""

    words: str = ""
    rule: Callable[..., Term] | None = None
    generating: Callable[[Algebraic], Algebraic] | None = None
    first: int = 0
    # The generating function in a tower, where it is not algebraic. With `is_exponential`, term n
    # is divided by n!. For a triangle it is the f for which column k has f^k/k!.
    elementary: Callable[..., Algebraic] | None = None
    is_exponential: bool = True
    # Whether `elementary` takes the argument of the polynomials too.
    is_polynomial: bool = False
    # The a, b and c of s(n+1) = a·s(n) + b·c^n.
    step: Callable[[Algebraic], tuple[Algebraic, ...]] | None = None
    # The e for which its generating function is the product of all (1 - t^m)^e.
    euler_exponent: int | None = None
    # For a triangle, the a and b of T(n+1, k) = a·T(n, k) + b·T(n, k-1).
    weights: Weights | None = None

    def term(self, n: int, *others: int) -> Algebraic:
        if n < self.first:
            raise BeforeStartError
        if n > MAX_INDEX and not self.generating:
            raise LimitError(f"a standard sequence is needed beyond the index {MAX_INDEX}")
        if self.rule is None:
            return _series(self)[n]
        value = self.rule(n, *others)
        if isinstance(value, fmpz_poly | fmpq_poly):
            return horner(map(number, value.coeffs()), variable(ARGUMENT))
        return number(value)


@cache
def _series(convention: Convention) -> Series:
    assert convention.generating is not None
    return expand(convention.generating(variable("t")), "t")
