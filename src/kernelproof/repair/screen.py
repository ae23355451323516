"""Tell cheaply, by a formula's value at one point, which repairs are worth an exact proof."""

import math
from collections.abc import Iterable

from flint import arb, fmpq, fmpz

from kernelproof.algebra.fields.field import smallness
from kernelproof.evaluate.domains.balls import MAX_COEFFICIENT, Balls, half_power, is_zero, prime_of
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator

FAILURES = (*NO_VALUE, RecursionError)

Monomial = tuple[int, dict[str, int]]


class NumericScreen:
    """Measures the formulas of one scope. With ± a formula is measured at its upper sign."""

    def __init__(self, evaluate: Calculator) -> None:
        self.evaluate, self._balls = evaluate, Balls(evaluate.exact)

    def __call__(self, node: Node) -> arb | None:
        """None if the formula has no value here."""
        value = self._balls(self.evaluate.lower(node))
        return value if value.is_finite() else None


def is_negative(term: Node) -> bool:
    return term.kind == "signed" and term.text in ("-", "\\mp")


def is_transparent(node: Node) -> bool:
    """Whether its value follows from the values of its parts at the same point."""
    if node.kind in ("group", "root"):
        return len(node.children) == 1 and node.text not in ("\\lfloor", "\\lceil")
    return node.kind in ("sum", "signed", "product", "fraction", "power")


def logarithm(value: arb, base: arb) -> fmpq | None:
    """The whole or half exponent that takes the base to the value."""
    if is_zero(value) or is_zero(base):
        return None
    above, below = _log(value), _log(base)
    twice = 2 * above / below if below else math.inf
    if abs(twice) > MAX_COEFFICIENT or abs(twice - round(twice)) > 1e-6:
        return None
    exponent = fmpq(round(twice), 2)
    found = half_power(base, arb(exponent))
    return exponent if found.is_finite() and found.overlaps(value) else None


def _log(value: arb) -> float:
    if abs(excess := float(abs(value) - 1)) < 0.5:
        return math.log1p(excess)
    mantissa, exponent = abs(value).mid().man_exp()
    return math.log(int(mantissa)) + int(exponent) * math.log(2)


class Monomials:
    """Reads c·z^a·u^b··· off its value, for a small whole c and powers of either sign.

    Just the first four names count, so that the precision is enough.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._primes = {name: prime_of(name) for name in list(dict.fromkeys(names))[:4]}
        self._reach = {name: 24 if smallness(name)[0] < 2 else 8 for name in self._primes}
        scale = math.prod((p ** self._reach[n] for n, p in self._primes.items()), start=fmpz(1))
        self._scale, self._square = arb(scale), scale * scale

    def cleared(self, value: arb) -> fmpz | None:
        """The value without its denominator, if it may be a polynomial over a monomial."""
        scaled = value * self._scale
        return scaled.unique_fmpz() if scaled.rad() < 1e-9 else None

    def __call__(self, value: arb) -> Monomial | None:
        if not (whole := self.cleared(value)):
            return None
        powers = whole.gcd(self._square)
        if abs(coefficient := whole // powers) > MAX_COEFFICIENT:
            return None
        found = {}
        for name, prime in self._primes.items():
            exponent = self._reach[name]
            while powers % prime == 0:
                powers, exponent = powers // prime, exponent - 1
            if exponent:
                found[name] = exponent
        return int(coefficient), found
