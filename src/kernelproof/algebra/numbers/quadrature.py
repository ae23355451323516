"""An integral of a real function by the double exponential rule, which minds no singular ends.

See Takahasi and Mori, "Double exponential formulas for numerical integration", 1974.
"""

from collections.abc import Callable, Iterator
from functools import cache

from flint import arb

from kernelproof.errors import UnsupportedError

# The nodes lie 1/_FINE apart, on either side up to _REACH/_FINE.
_FINE, _REACH = 32, 144
# The fewest binary digits on which the estimates must agree.
_AGREEMENT = 50


@cache
def _nodes(falls_fast: bool) -> list[tuple[arb, arb]]:
    """Points of (0, ∞) with their weights, for a function that falls like 1/x² or 1/exp."""
    step = arb(4) / (3 * _FINE) if falls_fast else arb(1) / _FINE
    places = [step * k for k in range(-_REACH, _REACH + 1)]
    if falls_fast:
        pairs = [(t - (-t).exp(), 1 + (-t).exp()) for t in places]
    else:
        pairs = [(arb.pi() * t.sinh(), arb.pi() * t.cosh()) for t in places]
    return [(x.exp(), x.exp() * slope * step) for x, slope in pairs]


def integral(function: Callable[[arb], arb], start: arb, end: arb | None) -> arb:
    """With no end it runs to infinity. Its radius is a wide multiple of an estimate, and no proof.

    >>> from flint import ctx
    >>> with ctx.workprec(700):
    ...     integral(lambda x: 4 / (1 + x * x), arb(0), arb(1)).overlaps(arb.pi())
    True
    """
    for terms in _rules(function, start, end):
        fine, coarse = sum(terms, arb(0)), 2 * sum(terms[::2], arb(0))
        # Where it diverges, the terms at one end are not small.
        spread = (abs(fine - coarse) + abs(terms[0]) + abs(terms[-1])).abs_upper()
        if spread < sum(map(abs, terms), arb(0)) * arb(2) ** -_AGREEMENT:
            return fine + arb(0, spread * 1000)
    raise UnsupportedError("an integral diverges, or we cannot tell its value")


def _rules(function: Callable[[arb], arb], start: arb, end: arb | None) -> Iterator[list[arb]]:
    if end is None:
        for falls_fast in (True, False):
            yield [function(start + x) * weight for x, weight in _nodes(falls_fast)]
    else:
        width = end - start
        yield [
            function(start + width * x / (1 + x)) * width * w / (1 + x) ** 2
            for x, w in _nodes(False)
        ]
