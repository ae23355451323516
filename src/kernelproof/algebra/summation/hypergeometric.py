"""Hypergeometric terms in normal form, with their sums and residues.

A term is c · Π B^index · Π Γ(form)^e. Whoever builds one makes sure that, at every point where
it is used, no denominator of c vanishes and no Γ has a pole. All operations here keep that so.

Γ(x + a), with whole x, is divided by Γ(a₀), where a₀ = a mod 1 lies in (0, 1]. That makes it a
rising factorial, so that all constants stay rational.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import gcd, prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.fields.field import field_of
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.cones import AffineForm, K, require_whole_slopes
from kernelproof.algebra.summation.family import INDEX, indices_in, rational_power, without_ones
from kernelproof.errors import LimitError, UnsupportedError

MAX_SLOPE = 24
MAX_FACTORS = 5000
MAX_SYMBOLIC_FACTORS = 300

# The variable of a residue, and the length of an infinite sum.
T = family.dummy(0)
ENDLESS = AffineForm.of("_endless")


class KnownSequence(ABC):
    """A sequence with values, which is no hypergeometric term."""

    @abstractmethod
    def term(self, *subscripts: int) -> Algebraic: ...

    @abstractmethod
    def involves(self, name: str) -> bool:
        """Whether a variable may stand in its terms."""


# A factor with its subscripts. A sequence that nothing defines has just its name.
Unknown = tuple[str | KnownSequence, tuple[AffineForm, ...]]


@dataclass(frozen=True)
class HypergeometricTerm:
    """With a `length`, it is summed over K = 0, ..., length - 1. A `residue` is taken in T.

    No two forms in `gammas` differ by a whole number.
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
        coefficient, gammas = self.coefficient * other.coefficient, dict(self.gammas)
        for form, exponent in other.gammas.items():
            like = _congruent(form, gammas) or form
            if like != form:
                coefficient *= rising(like, int((form.constant - like.constant).p)) ** exponent
            gammas[like] = gammas.get(like, 0) + exponent
        return HypergeometricTerm(
            coefficient,
            family.multiplied_bases(self.bases, other.bases),
            {form: exponent for form, exponent in gammas.items() if exponent},
            tuple(sorted(self.unknowns + other.unknowns, key=repr)),
            self.length or other.length,
            self.residue or other.residue,
        )

    def __pow__(self, exponent: int) -> HypergeometricTerm:
        if not self.is_plain or self.unknowns:
            raise UnsupportedError("it divides by a sum, a coefficient or an unknown")
        return HypergeometricTerm(
            rational_power(self.coefficient, fmpq(exponent)),
            without_ones({index: base**exponent for index, base in self.bases.items()}),
            {form: e * exponent for form, e in self.gammas.items() if exponent},
        )

    @property
    def is_plain(self) -> bool:
        return self.length is None and not self.residue

    @property
    def summand(self) -> HypergeometricTerm:
        return replace(self, length=None)

    def part(self, coefficient: Algebraic, *, with_index: bool) -> HypergeometricTerm:
        """Its factors that have K, or those that lack it, after this coefficient."""
        return HypergeometricTerm(
            coefficient,
            {i: base for i, base in self.bases.items() if (i == K) == with_index},
            {x: power for x, power in self.gammas.items() if bool(x.slope(K)) == with_index},
            tuple(u for u in self.unknowns if any(x.slope(K) for x in u[1]) == with_index),
        )

    @property
    def indices(self) -> set[str]:
        forms = [*self.gammas, *(form for _, forms in self.unknowns for form in forms)]
        named = {index for form in (*forms, self.length or AffineForm()) for index in form.indices}
        return {*named, *self.bases, *indices_in(self.coefficient)} - {K}

    def over(self, other: HypergeometricTerm) -> Algebraic | None:
        """Find the coefficient c that would make the other term equal to this one, if any."""
        is_alike = self.residue == other.residue and self.unknowns == other.unknowns
        if not is_alike or len(self.gammas) != len(other.gammas) or self.bases != other.bases:
            return None
        pairs = [(form, _congruent(form, other.gammas)) for form in self.gammas]
        if any(like is None or other.gammas[like] != self.gammas[form] for form, like in pairs):
            return None
        found = self.coefficient
        for form, like in pairs:
            if like is not None and like != form:
                found *= rising(like, int((form.constant - like.constant).p)) ** self.gammas[form]
        return found

    def at(self, images: Mapping[str, AffineForm]) -> HypergeometricTerm:
        """Put whole linear forms in place of indices."""
        found = HypergeometricTerm(_with_images(self.coefficient, images))
        for index, base in self.bases.items():
            found *= power(base, images.get(index, AffineForm.of(index)))
        for form, exponent in self.gammas.items():
            found *= gamma(form.at(images), exponent)
        unknowns = ((name, tuple(x.at(images) for x in forms)) for name, forms in self.unknowns)
        return replace(
            found,
            unknowns=tuple(sorted(unknowns, key=repr)),
            length=self.length and self.length.at(images),
            residue=self.residue,
        )


def _congruent(form: AffineForm, forms: Iterable[AffineForm]) -> AffineForm | None:
    """Return the one of these forms that differs from `form` by a whole number, if any."""
    for other in forms:
        if other.slopes == form.slopes and (other.constant - form.constant).q == 1:
            return other
    return None


def _with_images(value: Algebraic, images: Mapping[str, AffineForm]) -> Algebraic:
    if not any(name in images for name in value.field.variables):
        return value
    names = {name for name in value.field.variables if name not in images}
    names |= {name for form in images.values() for name, _ in form.slopes}
    if any(name.startswith(INDEX) for root in value.field.roots for name in root.below.variables):
        raise UnsupportedError("an index stands under a root")
    target = field_of(names, value.field.roots)
    forms = (images.get(n, AffineForm.of(n)) for n in value.field.ring.names())
    parts = [sum((target.gen(n) * s for n, s in f.slopes), target.one * f.constant) for f in forms]
    num, den = (poly.compose(*parts, ctx=target.ring) for poly in (value.num, value.den))
    if den.is_zero():
        raise ZeroDivisionError("division by zero")
    return Algebraic(target, num, den)


@lru_cache(maxsize=4096)
def rising(form: AffineForm, count: int) -> Algebraic:
    """Return Γ(form + count)/Γ(form)."""
    if count < 0:
        return rising(form + count, -count).inverse()
    if count > (MAX_SYMBOLIC_FACTORS // len(form.slopes) ** 2 if form.slopes else MAX_FACTORS):
        raise UnsupportedError("a factorial is past the limit on size")
    if not form.slopes:
        return number(prod((form.constant + k for k in range(count)), start=fmpq(1)))
    start = form.value
    return prod((start + k for k in range(count)), start=ONE)


def power(base: Algebraic, exponent: AffineForm) -> HypergeometricTerm:
    """Return base^exponent, for a base that is not 0 and has no index."""
    bases = {index: rational_power(base, slope) for index, slope in exponent.slopes}
    return HypergeometricTerm(rational_power(base, exponent.constant), without_ones(bases))


@lru_cache(maxsize=4096)
def gamma(form: AffineForm, exponent: int = 1) -> HypergeometricTerm:
    """Return Γ(form)^exponent, through Gauss's multiplication formula and the reflection formula.

    >>> n = AffineForm.of(INDEX + "n")
    >>> (gamma(n * 2 + 1) * gamma(n + 1, -1) * gamma(n + fmpq(1, 2), -1)).bases
    {'_in': 4}
    """
    if exponent != 1:
        return gamma(form) ** exponent
    require_whole_slopes(form)
    slopes = tuple((index, form.slope(index)) for index in form.indices)
    steps = AffineForm(slopes, fmpq(form.constant.ceil() - 1))
    origin = form - steps
    if not steps.slopes:
        return HypergeometricTerm(rising(origin, int(steps.constant.p)))
    if (m := gcd(*(int(slope.p) for _, slope in steps.slopes))) > MAX_SLOPE:
        raise UnsupportedError(f"a factorial grows in steps of more than {MAX_SLOPE}")
    if m > 1:
        parts = (gamma((form + j) * fmpq(1, m)) for j in range(m))
        return prod(parts, start=power(number(m), steps))
    if not form.is_whole and steps.slopes[0][1] < 0:
        return power(-ONE, steps) * gamma(-origin + 1) * gamma(-form + 1, -1)
    return HypergeometricTerm(ONE, gammas={form: 1})


def from_family(value: family.Value) -> list[HypergeometricTerm]:
    terms = family.terms_of(value)
    if any(term.residues > 1 for term in terms):
        raise UnsupportedError("it multiplies two sums or coefficients")
    return [HypergeometricTerm(t.coefficient, t.bases, residue=bool(t.residues)) for t in terms]


def consecutive_terms(
    term: HypergeometricTerm, start: AffineForm, count: int
) -> Iterator[HypergeometricTerm]:
    """Yield `count` consecutive terms of a sum, from K = start."""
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
            pending += consecutive_terms(term, AffineForm(), int(term.length.constant.p))
            continue
        if term.unknowns:
            term = _with_fixed_unknowns(term)
        if term.residue and not any(T in base.variables for base in term.bases.values()):
            term = replace(term, coefficient=expand(term.coefficient, T)[-1], residue=False)
        if term.coefficient:
            pending += _merge(term, merged)
    return [term for term in merged if term.coefficient]


def _with_fixed_unknowns(term: HypergeometricTerm) -> HypergeometricTerm:
    """Give each factor whose subscripts are numbers its value, or a variable of its own."""
    coefficient, moving = term.coefficient, []
    for name, forms in term.unknowns:
        if any(form.slopes for form in forms):
            moving.append((name, forms))
        elif isinstance(name, KnownSequence):
            coefficient *= name.term(*(int(form.constant.p) for form in forms))
        else:
            script = ",".join(str(form.constant) for form in forms)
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
            shed += consecutive_terms(term if excess >= 0 else other, length, abs(excess))
        merged[i] = replace(other, coefficient=other.coefficient + coefficient, length=length)
        return shed
    merged.append(term)
    return []


def product(
    first: Iterable[HypergeometricTerm], second: list[HypergeometricTerm]
) -> list[HypergeometricTerm]:
    return gather(a * b for a in first for b in second)


def substituted(
    terms: Iterable[HypergeometricTerm], images: Mapping[str, AffineForm]
) -> list[HypergeometricTerm]:
    return gather(term.at(images) for term in terms)
