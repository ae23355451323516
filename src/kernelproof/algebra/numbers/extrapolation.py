"""The sum of a series of numbers from its first terms, by Levin's u-transformation.

See Levin, "Development of non-linear transformations for improving convergence of sequences", 1973.
The transformation also "sums" divergent series, so the terms must be seen to fall fast enough.
"""

import math
from collections.abc import Callable
from itertools import accumulate, pairwise

from flint import arb

from kernelproof.errors import UnsupportedError

_TERMS = 90
# The fewest binary digits on which the estimates must agree.
_AGREEMENT = 50


def sum_of_series(term: Callable[[int], arb]) -> arb:
    """Its radius is a wide multiple of the spread of three estimates, and no proof.

    >>> from flint import ctx
    >>> with ctx.workprec(700):
    ...     sum_of_series(lambda k: 1 / arb(k + 1) ** 2).overlaps(arb.pi() ** 2 / 6)
    True
    """
    terms = [value for value in map(term, range(_TERMS)) if not value.contains(0)]
    if len(terms) < _TERMS // 2 - 5 or not _converges(terms):
        raise UnsupportedError("a series of numbers diverges, or we cannot tell its sum")
    *earlier, best = (_levin(terms[: len(terms) - fewer]) for fewer in (11, 4, 0))
    spread = sum((abs(best - other) for other in earlier), arb(0)).abs_upper()
    if not spread < abs(best) * arb(2) ** -_AGREEMENT:
        raise UnsupportedError("a series of numbers converges too irregularly for us to sum")
    return best + arb(0, spread * 1000)


def _converges(terms: list[arb]) -> bool:
    """Whether the terms fall like a power of 1/n: any, if they alternate, and else above 1."""
    late = terms[len(terms) // 2 :]
    alternates = all(a * b < 0 for a, b in pairwise(late))
    # Two neighbours, since the terms of k²/1.1^k rise at first, and those of 1.01^k/k² fall.
    rates = [(abs(terms[k - 1] / terms[k]) - 1) * k for k in (len(terms) // 2, len(terms) - 1)]
    least = arb(0.1) if alternates else arb(1.2)
    return rates[1] > least and 2 * rates[1] - rates[0] > least and rates[1] > rates[0] * 0.95


def _levin(terms: list[arb]) -> arb:
    order, top, bottom = len(terms) - 1, arb(0), arb(0)
    for j, (partial, term) in enumerate(zip(accumulate(terms), terms, strict=True)):
        weight = (-1) ** j * math.comb(order, j) * (j + 1) ** (order - 2) / term
        top, bottom = top + weight * partial, bottom + weight
    return top / bottom
