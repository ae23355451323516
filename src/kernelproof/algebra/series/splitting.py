"""The factor of a polynomial K(z, u) that holds its small roots, as an exact object.

Its coefficients are symmetric functions of e of the n roots, so they lie in a field of degree
at most C(n, e). Power sums give that field without ever naming a single root: the product of
the e roots generates it (Banderier and Flajolet, "Basic analytic combinatorics of directed
lattice paths", 2002), and traces express the other coefficients by that product.
"""

from math import comb, gcd, prod

from kernelproof.algebra.fields.algebraic import (
    ONE,
    Algebraic,
    from_power_sums,
    horner,
    number,
    power_sums,
    total,
    variable,
)
from kernelproof.algebra.fields.univariate import degree, divide, extended_gcd, factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.implicit import UNKNOWN, adjoin, vanishing_factor
from kernelproof.algebra.series.laurent import Series, expand, valuation
from kernelproof.errors import InternalError, LimitError

MAX_DEGREE = 20


def small_factor(
    kernel: Algebraic, length: str = "z", level: str = "u", *, finite: bool = False
) -> Algebraic:
    """Return the monic factor of the kernel whose roots in `level` tend to 0 with `length`.

    With `finite`, it holds every root that stays finite.

    >>> z, u = variable("z"), variable("u")
    >>> expand(u - small_factor(z - u + z * u**2, "z", "u"), "z").terms(0, 6)
    [0, 1, 0, 1, 0, 2]
    """
    u = variable(level)

    def at_origin(poly: Algebraic) -> Algebraic:
        first = poly.coefficients(length)[0]
        return first / first.coefficients(level)[-1] if finite else u ** valuation(first, level)

    stride = gcd(*(k for k, c in enumerate(kernel.coefficients(level)) if c))
    if stride > 1:
        short = horner(kernel.coefficients(level)[::stride], u)
        factor = small_factor(short, length, level, finite=finite)
        return horner(factor.coefficients(level), u**stride)
    found, mixed = ONE, list[tuple[Algebraic, int]]()
    for factor, power in factors(kernel):
        small = degree(at_origin(factor), level)
        if small == degree(factor, level):
            found *= (factor / factor.coefficients(level)[-1]) ** power
        elif small:
            mixed.append((factor, power))
    if not mixed:
        return found
    product = prod((factor for factor, _ in mixed), start=ONE)
    part = _split(product, at_origin(product), length, level)
    if len({power for _, power in mixed}) == 1:
        return found * part ** mixed[0][1]
    for factor, power in mixed:
        found *= extended_gcd(factor, part, level)[0] ** power
    return found


class _HenselLifting:
    """The terms of P in K = P·Q, lifted from P = `origin` one power of the length at a time."""

    def __init__(self, kernel: Algebraic, origin: Algebraic, length: str, level: str) -> None:
        self.kernel, self.length, self.level = expand(kernel, length), length, level
        # The terms of P and Q go in as pairs, so that no time limit can strike between them.
        self.terms = [(origin, divide(self.kernel[0], origin, level)[0])]
        self.inverse = extended_gcd(self.terms[0][1], origin, level)[1]

    def __getitem__(self, n: int) -> Algebraic:
        terms, (p0, q0) = self.terms, self.terms[0]
        for m in range(len(terms), n + 1):
            pairs = zip(terms[1:], terms[:0:-1], strict=True)
            error = self.kernel[m] - total(p * q for (p, _), (_, q) in pairs if p)
            p = divide(error * self.inverse, p0, self.level)[1]
            terms.append((p, divide(error - p * q0, p0, self.level)[0]))
        return terms[n][0]


def _split(kernel: Algebraic, origin: Algebraic, length: str, level: str) -> Algebraic:
    n, e, u = degree(kernel, level), degree(origin, level), variable(level)
    if comb(n, e) > MAX_DEGREE:
        raise LimitError(
            f"the kernel has {e} small roots among {n}, so the degree may reach C({n}, {e}); "
            f"the limit is {MAX_DEGREE}"
        )
    lifting = _HenselLifting(kernel, origin, length, level)
    # The product of the roots may be shared with another subset; a shift separates them.
    for shift in (0, 1, -1, 2, -2, 3, -3, 4, 5, 6, 7):
        moved = substitute(kernel, {level: u + shift})
        if (found := _split_by_product(moved, e, lifting, shift)) is not None:
            return substitute(found, {level: u - shift})
    raise InternalError("no shift separates the small roots of the kernel")


def _split_by_product(
    kernel: Algebraic, e: int, lifting: _HenselLifting, shift: int
) -> Algebraic | None:
    """Write the factor P of the e small roots by theta = P(0), unless another subset shares it."""
    length, level = lifting.length, lifting.level
    *lower, lead = kernel.coefficients(level)
    subsets, sign = comb(len(lower), e), (-1) ** e
    sums = power_sums([c / lead for c in lower], e * (subsets + 1))
    # Each subset of e roots has a theta of its own, and these are the sums of their powers.
    traces = [
        sign**k * _sum_of_products([sums[k * m] for m in range(1, e + 1)])
        for k in range(1, subsets + 1)
    ]
    resolvent = from_power_sums(traces)
    equation = horner(resolvent, variable(UNKNOWN))
    series = Series(0, lambda n: substitute(lifting[n], {level: number(shift)}))
    minimal, repeats = vanishing_factor(equation, UNKNOWN, series, length)
    if repeats > 1:
        return None
    theta, u = adjoin(minimal, series, length), variable(level)
    if e == 1:
        return u + theta
    weighted = [sign**k * _factor_trace(sums, e, k, u) for k in range(subsets)]
    numerator = [
        total(resolvent[i + k + 1] * weighted[k] for k in range(subsets - i))
        for i in range(subsets)
    ]
    slope = [k * c for k, c in enumerate(resolvent)][1:]
    return horner(numerator, theta) / horner(slope, theta)


def _factor_trace(sums: list[Algebraic], e: int, k: int, u: Algebraic) -> Algebraic:
    """Return the sum, over all subsets of e roots r, of the product of r^k·(u - r)."""
    powers = [
        total((-1) ** i * comb(m, i) * sums[k * m + i] * u ** (m - i) for i in range(m + 1))
        for m in range(1, e + 1)
    ]
    return _sum_of_products(powers)


def _sum_of_products(sums: list[Algebraic]) -> Algebraic:
    """Return the elementary symmetric function of degree e, from the first e power sums."""
    return from_power_sums(sums)[0] * (1 if len(sums) % 2 == 0 else -1)
