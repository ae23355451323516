"""The factor of a polynomial K(z, u) that holds its small roots, as an exact object.

Its coefficients are symmetric functions of e of the n roots, so they lie in a field of degree
at most C(n, e). Power sums give that field without ever naming a single root: the product of
the e roots generates it (Banderier and Flajolet, "Basic analytic combinatorics of directed
lattice paths", 2002), and traces express the other coefficients by that product.
"""

from __future__ import annotations

import itertools
from functools import reduce
from math import comb, gcd

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    SeriesRoot,
    generator,
    horner,
    total,
    variable,
)
from kernelproof.algebra.fields.field import coefficients_in
from kernelproof.algebra.fields.univariate import (
    common_denominator,
    degree,
    divide,
    extended_gcd,
    factors,
    roots_of,
)
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.embedding import embedded
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.errors import InternalError, LimitError

MAX_DEGREE = 20

_U, _T = variable("u"), variable("_t")


def small_factor(kernel: Algebraic, *, finite: bool = False) -> Algebraic:
    """The monic factor of the kernel whose roots u(z) tend to 0 with z.

    With `finite`, it holds every root that stays finite.

    >>> z, u = variable("z"), variable("u")
    >>> expand(u - small_factor(z - u + z * u**2), "z").terms(0, 6)
    [0, 1, 0, 1, 0, 2]
    """
    stride = reduce(gcd, (k for k, c in enumerate(kernel.coefficients("u")) if c), 0)
    if stride > 1:
        short = horner(kernel.coefficients("u")[::stride], _U)
        return horner(small_factor(short, finite=finite).coefficients("u"), _U**stride)
    found, mixed = ONE, list[tuple[Algebraic, int]]()
    for factor, power in factors(kernel):
        small = degree(_at_origin(factor, finite), "u")
        if small == degree(factor, "u"):
            found *= (factor / factor.coefficients("u")[-1]) ** power
        elif small:
            mixed.append((factor, power))
    if not mixed:
        return found
    product = ONE
    for factor, _ in mixed:
        product *= factor
    part = _split(product, _at_origin(product, finite))
    if len({power for _, power in mixed}) == 1:
        return found * part ** mixed[0][1]
    for factor, power in mixed:
        found *= extended_gcd(factor, part, "u")[0] ** power
    return found


def _at_origin(poly: Algebraic, finite: bool) -> Algebraic:
    """The wanted factor at z = 0."""
    first = poly.coefficients("z")[0]
    if finite:
        return first / first.coefficients("u")[-1]
    return _U ** expand(first, "u").valuation()


class _Lifting:
    """K = P·Q, lifted from z = 0 one power of z at a time (Hensel's lemma)."""

    def __init__(self, kernel: Algebraic, origin: Algebraic) -> None:
        self.kernel = expand(kernel, "z")
        # The terms of P and Q go in as pairs, so that no time limit can strike between them.
        self.terms = [(origin, divide(self.kernel[0], origin, "u")[0])]
        self.inverse = extended_gcd(self.terms[0][1], origin, "u")[1]

    def __getitem__(self, n: int) -> Algebraic:
        terms, (p0, q0) = self.terms, self.terms[0]
        for m in range(len(terms), n + 1):
            pairs = zip(terms[1:], terms[:0:-1], strict=True)
            error = self.kernel[m] - total(p * q for (p, _), (_, q) in pairs if p)
            p = divide(error * self.inverse, p0, "u")[1]
            terms.append((p, divide(error - p * q0, p0, "u")[0]))
        return terms[n][0]


def _split(kernel: Algebraic, origin: Algebraic) -> Algebraic:
    n, e = degree(kernel, "u"), degree(origin, "u")
    if comb(n, e) > MAX_DEGREE:
        raise LimitError(
            f"the kernel has {e} small roots among {n}, so the degree may reach C({n}, {e}); "
            f"the limit is {MAX_DEGREE}"
        )
    lifting = _Lifting(kernel, origin)
    # The product of the roots may be shared with another subset; a shift separates them.
    for shift in (0, 1, -1, 2, -2, 3, -3, 4, 5, 6, 7):
        moved = substitute(kernel, {"u": _U + shift})
        if (found := _split_by_product(moved, e, lifting, shift)) is not None:
            return substitute(found, {"u": _U - shift})
    raise InternalError("no shift separates the small roots of the kernel")


def _split_by_product(kernel: Algebraic, e: int, lifting: _Lifting, shift: int) -> Algebraic | None:
    *lower, lead = kernel.coefficients("u")
    subsets = comb(len(lower), e)
    sums = _power_sums([c / lead for c in lower], e * (subsets + 1))
    sign = (-1) ** e
    # theta = P(0) for each subset's factor P, and these are the traces of theta^k.
    traces = [
        sign**k * _elementary([sums[k * m] for m in range(1, e + 1)])[e]
        for k in range(1, subsets + 1)
    ]
    resolvent = [(-1) ** k * c for k, c in enumerate(_elementary(traces))][::-1]

    def theta_term(k: int) -> Algebraic:
        return substitute(lifting[k], {"u": ZERO + shift})

    minimal, repeats = vanishing(factors(horner(resolvent, _T)), Series(0, theta_term))
    if repeats > 1:
        return None
    theta = adjoin(minimal, Series(0, theta_term))
    if e == 1:
        return _U + theta
    weighted = [sign**k * _factor_trace(sums, e, k) for k in range(subsets)]
    numerator = [
        total(resolvent[i + k + 1] * weighted[k] for k in range(subsets - i))
        for i in range(subsets)
    ]
    slope = derivative(horner(resolvent, _T), "_t").coefficients("_t")
    return horner(numerator, theta) / horner(slope, theta)


def _factor_trace(sums: list[Algebraic], e: int, k: int) -> Algebraic:
    """The sum, over all e-subsets of the roots r, of the product of r^k·(u - r)."""
    powers = [
        total((-1) ** i * comb(m, i) * sums[k * m + i] * _U ** (m - i) for i in range(m + 1))
        for m in range(1, e + 1)
    ]
    return _elementary(powers)[e]


def _power_sums(lower: list[Algebraic], last: int) -> list[Algebraic]:
    n = len(lower)
    sums = [ZERO + n]
    for k in range(1, last + 1):
        earlier = total(lower[n - i] * sums[k - i] for i in range(1, min(k, n + 1)))
        sums.append(-earlier - k * lower[n - k] if k <= n else -earlier)
    return sums


def _elementary(sums: list[Algebraic]) -> list[Algebraic]:
    """Newton's identities: e_0, e_1, ... from p_1, p_2, ..."""
    found = [ONE]
    for k in range(1, len(sums) + 1):
        found.append(total((-1) ** i * found[k - 1 - i] * sums[i] for i in range(k)) / k)
    return found


def vanishing(
    candidates: list[tuple[Algebraic, int]], theta: Series, name: str = "_t"
) -> tuple[Algebraic, int]:
    """The one factor that has theta as a root: each other one shows a term sooner or later."""
    values = []
    for factor, _ in candidates:
        *lower, lead = (expand(c, "z") for c in factor.coefficients(name))
        for coefficient in reversed(lower):
            lead = lead * theta + coefficient
        values.append(lead)
    alive = list(range(len(candidates)))
    for n in itertools.count():
        if len(alive) <= 1:
            break
        alive = [i for i in alive if not values[i][n]]
    if not alive:
        raise InternalError("the small roots satisfy no factor of their resolvent")
    return candidates[alive[0]]


def in_radicals(minimal: Algebraic, theta: Series, name: str) -> Algebraic:
    """The root with this expansion of an irreducible polynomial of degree 1 or 2."""
    first, *others = roots_of(minimal, name)
    if not others:
        return first
    n = expand(first - others[0], "z").valuation()
    return first if expand(first, "z")[n] == theta[n] else others[0]


def adjoin(minimal: Algebraic, theta: Series) -> Algebraic:
    """The root of an irreducible polynomial in _t that has this expansion."""
    if degree(minimal, "_t") <= 2:
        return in_radicals(minimal, theta, "_t")
    *lower, lead = minimal.coefficients("_t")
    scale = _integral_scale([c / lead for c in lower])
    monic = horner((c / lead * scale ** (len(lower) - k) for k, c in enumerate(lower)), _T)
    parts = coefficients_in(monic.num, "_t")
    parts += [monic.field.one * 0] * (len(lower) - len(parts))
    scaled = expand(scale, "z") * theta
    root = SeriesRoot.over(
        monic.field, parts, branch=lambda n: scaled[n].num, main="z", express=embedded
    )
    return generator(root) / scale


def _integral_scale(lower: list[Algebraic]) -> Algebraic:
    """The least polynomial s such that s·theta satisfies a monic polynomial."""
    scale = ONE
    for prime, _ in factors(common_denominator(lower)):
        while any(
            ((c * scale ** (len(lower) - k)).denominator / prime).den.is_one()
            for k, c in enumerate(lower)
        ):
            scale *= prime
    return scale
