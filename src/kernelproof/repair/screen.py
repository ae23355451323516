"""A formula's value at one point near the origin, as an interval.

This tells cheaply which repairs and causes are worth an exact proof. It decides nothing.
The point is real, so each root keeps its branch. Each variable is 1/p for a large prime p of
its own, so a monomial can be read off its value.
"""

from __future__ import annotations

import itertools
import math
import zlib
from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cache, lru_cache

from flint import arb, ctx, fmpq, fmpz

from kernelproof.algebra.fields.algebraic import Algebraic, generator, number
from kernelproof.algebra.fields.field import Field, Poly, Root, coefficients_in, degree_in
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.latex.tree import Node

BITS = 4096
_SUMMED_TERMS = 6
# The largest number that is taken for a coefficient, and not for a polynomial in disguise.
MAX_COEFFICIENT = 1 << 20
FAILURES = (UnsupportedError, ZeroDivisionError, CaseSplit, RecursionError)

Monomial = tuple[int, dict[str, int]]


def precisely() -> AbstractContextManager[object]:
    """The context in which every interval here is to be made and used."""
    return ctx.workprec(BITS)  # type: ignore[no-untyped-call,no-any-return,unused-ignore]


@cache
def _prime(name: str) -> fmpz:
    bits = {"z": 52, "x": 44}.get(name, 27)
    start = (1 << bits) + (zlib.crc32(name.encode()) >> 6)
    return next(p for p in map(fmpz, itertools.count(start)) if p.is_prime())


class _Same(tuple[Algebraic]):
    """A key for that very value, since comparing two values is work."""

    def __hash__(self) -> int:
        return id(self[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self[0] is other[0]


def ball(value: Algebraic) -> arb:
    return _ball(_Same((value,)))


@lru_cache(maxsize=1024)
def _ball(key: _Same) -> arb:
    (value,) = key
    top = _polynomial(value.num, value.field)
    return top if value.den.is_one() else top / _polynomial(value.den, value.field)


@cache
def _point(field: Field) -> tuple[fmpq, ...]:
    return tuple(fmpq(1, _prime(n)) if n in field.variables else fmpq(0) for n in field.position)


def _polynomial(poly: Poly, field: Field) -> arb:
    for root in reversed(field.roots):
        if degree_in(poly, root.name) > 0:
            parts = [_polynomial(part, field) for part in coefficients_in(poly, root.name)]
            return _horner(parts, _root(root))
    return arb(poly(*_point(field)))


def _horner(coefficients: list[arb], at: arb) -> arb:
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * at + coefficient
    return value


@cache
def _root(root: Root) -> arb:
    lower = [_polynomial(c, root.below) for c in root.lower]
    if root.branch is None:
        return (-lower[0]).sqrt()
    # Newton's method, from the first terms of the branch.
    series, z = expand(generator(root), root.main), arb(fmpq(1, _prime(root.main)))
    value, whole = _horner([ball(c) for c in series.terms(0, 12)], z), [*lower, arb(1)]
    slope = [c * k for k, c in enumerate(whole)][1:]
    for _ in range(10):
        value = value.mid() - _horner(whole, value.mid()) / _horner(slope, value.mid())
    return value


def is_negative(term: Node) -> bool:
    """With ± a formula is measured at its upper sign."""
    return term.kind == "signed" and term.text in ("-", "\\mp")


class NumericScreen:
    """Measures formulas. Names and operators are evaluated exactly, and only then rounded."""

    def __init__(self, evaluate: Evaluator) -> None:
        self.evaluate = evaluate
        # By identity, since an edited tree shares all but one path with its original.
        self._known: dict[int, tuple[Node, arb | None]] = {}
        self._leaves: dict[Node, arb | None] = {}

    def __call__(self, node: Node) -> arb | None:
        """None if the formula has no value here."""
        if (known := self._known.get(id(node))) is None:
            value = self._measure(node)
            known = node, value if value is not None and value.is_finite() else None
            self._known[id(node)] = known
        return known[1]

    def _measure(self, node: Node) -> arb | None:
        kind = node.kind
        if kind == "number" and node.text.isdigit():
            return arb(fmpz(node.text))
        if not is_transparent(node):
            return self._leaf(node)
        if kind == "sum" and node.children[-1].unsigned.kind in ("dots", "order"):
            return self._cut_off(node)
        values = [value for child in node.children if (value := self(child)) is not None]
        if len(values) < len(node.children):
            return None
        if kind == "sum":
            return sum(values[1:], values[0])
        if kind == "product":
            return math.prod(values[1:], start=values[0])
        if kind == "fraction":
            return values[0] / values[1]
        if kind == "power":
            return _power(*values)
        if kind == "root":
            return values[0].sqrt()
        return -values[0] if is_negative(node) else values[0]

    def _cut_off(self, node: Node) -> arb | None:
        """The terms that are left out widen the interval."""
        *terms, tail = node.children
        bound = tail.unsigned.children
        value, last = self(node.with_children(tuple(terms))), self(bound[0] if bound else terms[-1])
        if value is None or last is None:
            return None
        return value + arb(0, abs(last) * (MAX_COEFFICIENT**2 if bound else fmpq(1, 256)))

    def _leaf(self, node: Node) -> arb | None:
        if node not in self._leaves:
            name = node
            paired = node.kind == "subscript" and len(node.children) == 3
            if paired and self.evaluate.scope.lookup(node) is None:
                name = Node("subscript", "", node.children[:2])
            try:
                self._leaves[node] = ball(self.evaluate.function(name))
            except FAILURES:
                self._leaves[node] = self._first_terms(node)
        return self._leaves[node]

    def _first_terms(self, node: Node) -> arb | None:
        """An endless sum with no closed form. Its terms fall fast at so small a point."""
        if node.text != "\\sum" or node.children[2].kind != "infinity":
            return None
        index, lower, _, body = node.children
        scope, bound = self.evaluate.scope, self.evaluate.bound
        if (start := self(lower)) is None or (first := small_integer(start)) is None:
            return None
        terms = []
        for k in range(first, first + _SUMMED_TERMS):
            if (
                term := NumericScreen(Evaluator(scope, {**bound, index.text: number(k)}))(body)
            ) is None:
                return None
            terms += [term] * (not is_zero(term))
        if len(terms) < 2 or not abs(terms[-1]) * MAX_COEFFICIENT < abs(terms[-2]):
            return None
        return sum(terms, arb(0, abs(terms[-1]) / 256))


def is_transparent(node: Node) -> bool:
    """Whether its value follows from the values of its parts at the same point."""
    if node.kind in ("group", "root"):
        return len(node.children) == 1 and node.text not in ("\\lfloor", "\\lceil")
    return node.kind in ("sum", "signed", "product", "fraction", "power")


def _power(base: arb, exponent: arb) -> arb | None:
    twice = small_integer(exponent * 2)
    if twice is None:
        return None
    return base.sqrt() ** twice if twice % 2 else base ** (twice // 2)


def is_sharp(value: arb) -> bool:
    """Whether no terms were left out of it."""
    return value.rad() < arb(2) ** (-BITS // 2) * (1 + abs(value))


def is_zero(value: arb) -> bool:
    return value.contains(0)


def small_integer(value: arb, limit: int = MAX_COEFFICIENT) -> int | None:
    whole = value.unique_fmpz() if abs(float(value)) <= limit else None
    return None if whole is None else int(whole)


def logarithm(value: arb, base: arb) -> fmpq | None:
    """The whole or half exponent that takes the base to the value."""
    if is_zero(value) or is_zero(base):
        return None
    above, below = _log(value), _log(base)
    if not below or abs(twice := 2 * above / below) > MAX_COEFFICIENT:
        return None
    if abs(twice - round(twice)) > 1e-6:
        return None
    found = _power(base, arb(exponent := fmpq(round(twice), 2)))
    return exponent if found is not None and found.is_finite() and found.overlaps(value) else None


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
        self._primes = {name: _prime(name) for name in list(dict.fromkeys(names))[:4]}
        self._reach = {name: 24 if name in ("z", "x") else 8 for name in self._primes}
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
