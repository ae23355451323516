"""exp, log and powers of a lazy series. Each term needs only earlier terms of its own."""

from typing import Any

from flint import fmpq

from kernelproof.algebra.series.laurent import Series


def exponential(argument: Series) -> Series:
    """For an argument with no term below t¹, by E' = A'·E."""

    def rule(n: int) -> Any:
        terms = (argument.at(k) * result.at(n - k) * k for k in range(1, n + 1))
        return sum(terms, fmpq(0)) / n if n else fmpq(1)

    result = Series(0, rule)
    return result


def logarithm(argument: Series) -> Series:
    """For an argument that starts with 1, by A' = L'·A."""

    def rule(n: int) -> Any:
        terms = (result.at(k) * argument.at(n - k) * k for k in range(1, n))
        return argument.at(n) - sum(terms, fmpq(0)) / n

    result = Series(1, rule)
    return result


def binomial_power(base: Series, exponent: fmpq) -> Series:
    """For a base that starts with 1, by J. C. P. Miller's recurrence.

    >>> cube_root = binomial_power(Series(0, lambda n: fmpq(1), 2), fmpq(1, 3))
    >>> cube_root.terms(0, 4)
    [1, 1/3, -1/9, 5/81]
    """

    def rule(n: int) -> Any:
        terms = (base.at(k) * result.at(n - k) * (exponent * k - n + k) for k in range(1, n + 1))
        return sum(terms, fmpq(0)) / n if n else fmpq(1)

    result = Series(0, rule)
    return result
