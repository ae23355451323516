"""Hypergeometric terms in normal form, with their sums and residues.

A term is c · Π B^index · Π Γ(line)^e. Whoever builds one makes sure that, at every point where
it is used, no denominator of c vanishes and no Γ has a pole. All operations here keep that so.

Γ(x + a), with whole x, is divided by Γ(a₀), where a₀ = a mod 1 lies in (0, 1]. That makes it a
rising factorial, so that all constants stay rational.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from math import gcd

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.fields.field import field_of
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.cones import AffineForm, K, require_whole_slopes
from kernelproof.algebra.summation.family import (
    INDEX,
    Value,
    dummy,
    indices_in,
    rational_power,
    terms_of,
)
from kernelproof.errors import LimitError, UnsupportedError

MAX_SLOPE = 24
MAX_FACTORS = 5000
MAX_SYMBOLIC_FACTORS = 300

# The variable of a residue, and the length of an infinite sum.
T = dummy(0)
ENDLESS = AffineForm.of("_endless")

# A sequence that nothing defines, with its subscripts.
Unknown = tuple[str, tuple[AffineForm, ...]]


@dataclass(frozen=True)
class HypergeometricTerm:
    """With a `length`, it is summed over K = 0, ..., length - 1. A `residue` is taken in T.

    No two lines in `gammas` differ by a whole number.
    """

    coefficient: Algebraic
    bases: Mapping[str, Algebraic] = field(default_factory=dict)
    gammas: Mapping[AffineForm, int] = field(default_factory=dict)
    unknowns: tuple[Unknown, ...] = ()
    length: AffineForm | None = None
    residue: bool = False

    def scaled(self, scale: Algebraic | int) -> HypergeometricTerm:
        return replace(self, coefficient=self.coefficient * scale)

    def __mul__(self, other: HypergeometricTerm) -> HypergeometricTerm:
        if not (self.is_plain or other.is_plain):
            raise UnsupportedError("it multiplies two sums or coefficients")
        coefficient, bases = self.coefficient * other.coefficient, dict(self.bases)
        for index, base in other.bases.items():
            bases[index] = bases[index] * base if index in bases else base
        gammas = dict(self.gammas)
        for line, exponent in other.gammas.items():
            kin = _kin(line, gammas) or line
            if kin != line:
                coefficient *= rising(kin, int((line.constant - kin.constant).p)) ** exponent
            gammas[kin] = gammas.get(kin, 0) + exponent
        return HypergeometricTerm(
            coefficient,
            {index: base for index, base in bases.items() if base != 1},
            {line: exponent for line, exponent in gammas.items() if exponent},
            tuple(sorted(self.unknowns + other.unknowns, key=repr)),
            self.length or other.length,
            self.residue or other.residue,
        )

    def __pow__(self, exponent: int) -> HypergeometricTerm:
        if not self.is_plain or self.unknowns:
            raise UnsupportedError("it divides by a sum, a coefficient or an unknown")
        return HypergeometricTerm(
            rational_power(self.coefficient, fmpq(exponent)),
            {index: b for index, base in self.bases.items() if (b := base**exponent) != 1},
            {line: e * exponent for line, e in self.gammas.items() if exponent},
        )

    @property
    def is_plain(self) -> bool:
        return self.length is None and not self.residue

    @property
    def summand(self) -> HypergeometricTerm:
        return replace(self, length=None)

    @property
    def indices(self) -> set[str]:
        lines = [*self.gammas, *(line for _, lines in self.unknowns for line in lines)]
        named = {index for line in (*lines, self.length or AffineForm()) for index in line.indices}
        return {*named, *self.bases, *indices_in(self.coefficient)} - {K}

    def over(self, other: HypergeometricTerm) -> Algebraic | None:
        """The c for which this term is the other with c for its coefficient, if there is one."""
        if (self.residue, self.unknowns, len(self.gammas), self.bases) != (
            other.residue,
            other.unknowns,
            len(other.gammas),
            other.bases,
        ):
            return None
        pairs = [(line, _kin(line, other.gammas)) for line in self.gammas]
        if any(kin is None or other.gammas[kin] != self.gammas[line] for line, kin in pairs):
            return None
        found = self.coefficient
        for line, kin in pairs:
            if kin is not None and kin != line:
                found *= rising(kin, int((line.constant - kin.constant).p)) ** self.gammas[line]
        return found

    def at(self, images: Mapping[str, AffineForm]) -> HypergeometricTerm:
        """Put whole linear forms in place of indices."""
        found = HypergeometricTerm(_composed(self.coefficient, images))
        for index, base in self.bases.items():
            found *= power(base, images.get(index, AffineForm.of(index)))
        for line, exponent in self.gammas.items():
            found *= gamma(line.at(images), exponent)
        unknowns = ((name, tuple(x.at(images) for x in lines)) for name, lines in self.unknowns)
        return replace(
            found,
            unknowns=tuple(sorted(unknowns, key=repr)),
            length=self.length and self.length.at(images),
            residue=self.residue,
        )


def _kin(line: AffineForm, lines: Iterable[AffineForm]) -> AffineForm | None:
    for other in lines:
        if other.slopes == line.slopes and (other.constant - line.constant).q == 1:
            return other
    return None


def _composed(value: Algebraic, images: Mapping[str, AffineForm]) -> Algebraic:
    if not any(name in images for name in value.field.variables):
        return value
    names = {name for name in value.field.variables if name not in images}
    names |= {name for line in images.values() for name, _ in line.slopes}
    if any(name.startswith(INDEX) for root in value.field.roots for name in root.below.variables):
        raise UnsupportedError("an index stands under a root")
    target = field_of(names, value.field.roots)
    parts = [
        sum((target.gen(n) * s for n, s in line.slopes), target.one * line.constant)
        for line in (
            images.get(name, AffineForm.of(name))
            for name in value.field.ring.names()
            if name != "_none"
        )
    ]
    num, den = (poly.compose(*parts, ctx=target.ring) for poly in (value.num, value.den))
    if den.is_zero():
        raise ZeroDivisionError("division by zero")
    return Algebraic(target, num, den)


@lru_cache(maxsize=4096)
def rising(line: AffineForm, count: int) -> Algebraic:
    """Γ(line + count)/Γ(line)."""
    if count < 0:
        return rising(line + count, -count).inverse()
    if count > (MAX_SYMBOLIC_FACTORS // len(line.slopes) ** 2 if line.slopes else MAX_FACTORS):
        raise UnsupportedError("a factorial is past the limit on size")
    if not line.slopes:
        return number(reduce(fmpq.__mul__, (line.constant + k for k in range(count)), fmpq(1)))
    start = line.value
    return reduce(Algebraic.__mul__, (start + k for k in range(count)), ONE)


def power(base: Algebraic, exponent: AffineForm) -> HypergeometricTerm:
    """The base is not 0, and has no index."""
    bases = {index: rational_power(base, slope) for index, slope in exponent.slopes}
    kept = {index: b for index, b in bases.items() if b != 1}
    return HypergeometricTerm(rational_power(base, exponent.constant), kept)


@lru_cache(maxsize=4096)
def gamma(line: AffineForm, exponent: int = 1) -> HypergeometricTerm:
    """Γ(line)^exponent, through Gauss's multiplication formula and the reflection formula.

    >>> n = AffineForm.of(INDEX + "n")
    >>> (gamma(n * 2 + 1) * gamma(n + 1, -1) * gamma(n + fmpq(1, 2), -1)).bases
    {'_in': 4}
    """
    if exponent != 1:
        return gamma(line) ** exponent
    require_whole_slopes(line)
    steps = AffineForm(
        tuple((i, line.slope(i)) for i in line.indices), fmpq(line.constant.ceil() - 1)
    )
    origin = line - steps
    if not steps.slopes:
        return HypergeometricTerm(rising(origin, int(steps.constant.p)))
    if (m := gcd(*(int(slope.p) for _, slope in steps.slopes))) > MAX_SLOPE:
        raise UnsupportedError(f"a factorial grows in steps of more than {MAX_SLOPE}")
    if m > 1:
        parts = (gamma((line + j) * fmpq(1, m)) for j in range(m))
        return reduce(HypergeometricTerm.__mul__, parts, power(number(m), steps))
    if not line.is_whole and steps.slopes[0][1] < 0:
        return power(-ONE, steps) * gamma(-origin + 1) * gamma(-line + 1, -1)
    return HypergeometricTerm(ONE, gammas={line: 1})


def from_family(value: Value) -> list[HypergeometricTerm]:
    if any(term.residues > 1 for term in terms_of(value)):
        raise UnsupportedError("it multiplies two sums or coefficients")
    return [
        HypergeometricTerm(t.coefficient, t.bases, residue=bool(t.residues))
        for t in terms_of(value)
    ]


def each(term: HypergeometricTerm, start: AffineForm, count: int) -> Iterator[HypergeometricTerm]:
    """Some consecutive terms of a sum."""
    if count > MAX_FACTORS:
        raise LimitError(f"a sum or product has more than {MAX_FACTORS} terms")
    return (term.summand.at({K: start + k}) for k in range(count))


def gather(terms: Iterable[HypergeometricTerm]) -> list[HypergeometricTerm]:
    """Merge like terms. Of two sums whose lengths differ by a number, the longer sheds its end."""
    merged: list[HypergeometricTerm] = []
    pending = list(terms)[::-1]
    while pending:
        term = pending.pop()
        if term.length is not None and not term.length.slopes:
            pending += each(term, AffineForm(), int(term.length.constant.p))
            continue
        if term.unknowns:
            term = _with_fixed_unknowns(term)
        if term.residue and not any(T in base.variables for base in term.bases.values()):
            term = replace(term, coefficient=expand(term.coefficient, T)[-1], residue=False)
        if term.coefficient:
            pending += _merge(term, merged)
    return [term for term in merged if term.coefficient]


def _with_fixed_unknowns(term: HypergeometricTerm) -> HypergeometricTerm:
    """A member with numbers for its subscripts is a variable, named as LaTeX spells it."""
    coefficient, moving = term.coefficient, []
    for name, lines in term.unknowns:
        if any(line.slopes for line in lines):
            moving.append((name, lines))
        else:
            script = ",".join(str(line.constant) for line in lines)
            coefficient *= variable(f"{name}_{script if len(script) == 1 else f'{{{script}}}'}")
    return replace(term, coefficient=coefficient, unknowns=tuple(moving))


def _merge(term: HypergeometricTerm, merged: list[HypergeometricTerm]) -> list[HypergeometricTerm]:
    for i, other in enumerate(merged):
        if (term.length and term.length.slopes) != (other.length and other.length.slopes):
            continue
        if (coefficient := term.over(other)) is None:
            continue
        length, shed = other.length, list[HypergeometricTerm]()
        if term.length and other.length:
            excess = int((term.length.constant - other.length.constant).p)
            length = other.length if excess >= 0 else term.length
            shed += each(term if excess >= 0 else other, length, abs(excess))
        merged[i] = replace(other, coefficient=other.coefficient + coefficient, length=length)
        return shed
    merged.append(term)
    return []


def product(
    first: Iterable[HypergeometricTerm], second: list[HypergeometricTerm]
) -> list[HypergeometricTerm]:
    return gather(a * b for a in first for b in second)


def moved(
    terms: Iterable[HypergeometricTerm], images: Mapping[str, AffineForm]
) -> list[HypergeometricTerm]:
    return gather(term.at(images) for term in terms)
