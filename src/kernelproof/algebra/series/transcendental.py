"""Functions of a lazy series, and calculus. Each term needs only earlier terms of its own."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq

from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import UnsupportedError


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


def binomial_power(base: Series, exponent: Any) -> Series:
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


def differentiated(series: Series) -> Series:
    return Series(series.start - 1, lambda n: series.at(n + 1) * (n + 1))


def integrated(series: Series) -> Series:
    """From 0, for a series with no negative power."""
    return Series(max(series.start, 0) + 1, lambda n: series.at(n - 1) / n)


def composed(outer: Callable[[int], Series], first: int, inner: Series) -> Series:
    """The sum of outer(k)·inner^k over k ≥ first. `inner` starts at t¹, and outer(k) at t⁰."""

    @cache
    def power(k: int) -> Series:
        if k == 0:
            return constant(fmpq(1))
        return power(k - 1) * inner if k > 0 else power(k + 1) / inner

    term = cache(lambda k: outer(k) * power(k))
    start = power(first).start
    return Series(
        start, lambda n: sum((term(k).at(n) for k in range(first, max(n, 0) + 1)), fmpq(0))
    )


def reverted(series: Series) -> Series:
    """The inverse under composition, by Lagrange's formula."""
    if not starting_with(0, series).at(1):
        raise UnsupportedError("a series with no linear term has no inverse")
    quotient, powers = Series(1, lambda _: fmpq(1), 2) / series, [constant(fmpq(1))]

    def rule(n: int) -> Any:
        while len(powers) <= n:
            powers.append(powers[-1] * quotient)
        return [power.at(n - 1) for power in powers[: n + 1]][-1] / n

    return Series(1, rule)


def constant(value: Any) -> Series:
    return Series(0, lambda _: value, 1)


def without_poles(series: Series) -> Series:
    if any(series.terms(series.start, 0)):
        raise UnsupportedError("a series has a negative power where we need none")
    return series


def starting_with(first: int, series: Series) -> Series:
    if any(series.terms(series.start, 0)) or series[0] != first:
        raise UnsupportedError("a function is taken where it has no plain power series")
    return Series(1, series.at, series.stop) if not first and series.start < 1 else series


@cache
def tree_function() -> Series:
    """The T with T = t·exp(T)."""
    tree: Series = Series(1, lambda n: image.at(n - 1))
    image = exponential(tree)
    return tree


def _taylor(*derivatives: int) -> Series:
    """Of a function whose derivatives at 0 repeat."""
    return Series(0, lambda n: fmpq(derivatives[n % len(derivatives)], math.factorial(n)))


def _arc(sign: int, exponent: fmpq) -> Series:
    """The integral of (1 ± t²)^exponent."""
    return integrated(binomial_power(Series(0, lambda n: fmpq((1, 0, sign)[n]), 3), exponent))


@cache
def elementary_series() -> dict[str, Series]:
    """The circular and hyperbolic functions, each at 0.

    >>> elementary_series()["tan"].terms(1, 6)
    [1, 0, 1/3, 0, 2/15]
    """
    one, sin, cos = constant(fmpq(1)), _taylor(0, 1, 0, -1), _taylor(1, 0, -1, 0)
    sinh, cosh = _taylor(0, 1), _taylor(1, 0)
    return {
        "sin": sin,
        "cos": cos,
        "tan": sin / cos,
        "cot": cos / sin,
        "sec": one / cos,
        "csc": one / sin,
        "sech": one / cosh,
        "sinh": sinh,
        "cosh": cosh,
        "tanh": sinh / cosh,
        "coth": cosh / sinh,
        "arcsin": _arc(-1, fmpq(-1, 2)),
        "arctan": _arc(1, fmpq(-1)),
        "arcsinh": _arc(1, fmpq(-1, 2)),
        "arctanh": _arc(-1, fmpq(-1)),
    }
