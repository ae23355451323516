"""Sequences that a recurrence gives, as factors of hypergeometric terms.

Each term of such a sequence reduces to a few in a window, so all the shifts of a product of them
span a space of finite dimension. That is what makes them holonomic.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count
from math import prod
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.recurrences.holonomic import N, Recurrence
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.tower import Tower
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.family import INDEX, indices_in
from kernelproof.algebra.summation.geometric import finite_sum
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    KnownSequence,
    Unknown,
    from_family,
    gather,
    power,
    product,
    substituted,
)
from kernelproof.errors import UndefinedError, UnsupportedError

Terms = list[HypergeometricTerm]
# The indices of a rule. M ranges over 0, 1, 2, ..., and COLUMN over all integers.
M, COLUMN = INDEX + "_m", INDEX + "_c"
_MAX_REDUCED, _MAX_DEPTH = 400, 60
_serial = count()


class Rule(NamedTuple):
    """The term with subscript start + M equals `value`, which reaches back `order` terms."""

    start: int
    order: int
    value: Terms


# No subscript lies so high. The first terms show which variables a sequence with no rule has.
_NO_RULE = Rule(4, sys.maxsize, [])


@dataclass(eq=False, repr=False)
class Recurrent(KnownSequence):
    """A triangle has a second subscript, and is 0 unless that lies between 0 and the first."""

    name: str
    entry: Callable[..., Algebraic]
    find_rule: Callable[[Recurrent], Rule] | None = None
    is_triangle: bool = False
    # Its generating function, as `Convention.elementary` has it. With that it needs no rule.
    series: Callable[[Algebraic, Tower], Algebraic] | None = None
    is_exponential: bool = True
    # What it was made from, so that a certificate can name it.
    source: object = None

    def __post_init__(self) -> None:
        self._serial = next(_serial)

    def __repr__(self) -> str:
        return f"{self.name}#{self._serial:06}"

    def term(self, *subscripts: int) -> Algebraic:
        return self.entry(*subscripts)

    def at(self, *subscripts: AffineForm) -> HypergeometricTerm:
        return HypergeometricTerm(ONE, unknowns=((self, subscripts),))

    @cached_property
    def rule(self) -> Rule:
        return self.find_rule(self) if self.find_rule else _NO_RULE

    def involves(self, name: str) -> bool:
        for sequence in sequences_in([self.at()]):
            start, _, value = sequence.rule
            parts = [part for term in value for part in (term.coefficient, *term.bases.values())]
            parts += [form.value for term in value for form in term.gammas]
            for n in () if sequence.is_triangle else range(-_MAX_DEPTH, start):
                with suppress(ZeroDivisionError):
                    parts.append(sequence.term(n))
            if any(name in part.variables for part in parts):
                return True
        return False


def sequences_in(terms: Terms) -> list[Recurrent]:
    """The sequences in these terms, and those that their rules need."""
    found: list[Recurrent] = []
    pending = list(terms)
    while pending:
        for sequence, _ in pending.pop().unknowns:
            if isinstance(sequence, Recurrent) and sequence not in found:
                found.append(sequence)
                pending += sequence.rule.value
    return found


def by_recurrence(
    name: str, term: Callable[[int], Algebraic], find: Callable[[], Recurrence]
) -> Recurrent:
    def rule(own: Recurrent) -> Rule:
        recurrence = find()
        first = recurrence.determined_after - recurrence.order
        *lower, lead = (substitute(p, {N: variable(M) + first}) for p in recurrence.coefficients)
        earlier = (
            own.at(AffineForm.of(M) + first + i).scaled(-p / lead) for i, p in enumerate(lower)
        )
        return Rule(first + recurrence.order, recurrence.order, gather(earlier))

    return Recurrent(name, term, rule)


def solved_for_last(own: Recurrent, zero: Terms) -> Rule:
    """The rule that terms in M give, if they add up to 0. It may raise Split."""
    subscripts = [forms[0] for term in zero for name, forms in term.unknowns if name is own]
    if not subscripts or any(x.slopes != AffineForm.of(M).slopes for x in subscripts):
        raise UnsupportedError("the recurrence skips terms")
    last = max(subscripts, key=lambda x: x.constant)
    tops = [term for term in zero if (own, (last,)) in term.unknowns]
    if tops[1:] or tops[0].unknowns[1:] or not all(term.is_plain for term in zero):
        raise UnsupportedError("a recurrence is not linear in its last term, or has a sum")
    Cone().require_nonzero(tops[0].coefficient)
    scale = replace(tops[0], unknowns=()).scaled(-1) ** -1
    order = max(int((last - x).constant.p) for x in subscripts)
    return Rule(
        int(last.constant.p), order, product([scale], [t for t in zero if t is not tops[0]])
    )


def first_order(own: Recurrent, step: Callable[[Algebraic], tuple[Algebraic, ...]]) -> Rule:
    """s(n+1) = a·s(n) + b·c^n, where `step` gives a, b and c."""
    m = AffineForm.of(M)
    a, b, c = step(m.value)
    return Rule(1, 1, [own.at(m).scaled(a), power(c, m).scaled(b)])


def by_rows(
    name: str,
    entry: Callable[[int, int], Algebraic],
    weights: Callable[[Algebraic, Algebraic], tuple[Algebraic | int, Algebraic | int]],
) -> Recurrent:
    """T(n+1, k) = a·T(n, k) + b·T(n, k-1), where `weights` gives a and b."""

    def rule(own: Recurrent) -> Rule:
        n, k = AffineForm.of(M), AffineForm.of(COLUMN)
        a, b = weights(n.value, k.value)
        return Rule(1, 1, [own.at(n, k).scaled(a), own.at(n, k - 1).scaled(b)])

    return Recurrent(name, entry, rule, is_triangle=True)


def without_zeros(terms: Terms, region: Cone) -> Terms:
    """Leave out the terms with an entry that lies outside its triangle."""

    def is_inside(factor: Unknown) -> bool:
        sequence, forms = factor
        if not (isinstance(sequence, Recurrent) and sequence.is_triangle):
            return True
        return region.nonnegative(forms[1]) and region.nonnegative(forms[0] - forms[1])

    return [term for term in terms if term.length or all(map(is_inside, term.unknowns))]


class Reduction:
    """Rewrites terms by the rules, down to a window that starts at the least subscript shown.

    A `formal` one applies a rule whether or not it holds there, and lists in `needs` the forms
    that must be at least 0 for that.
    """

    def __init__(self, shown: Iterable[HypergeometricTerm], *, formal: bool = False) -> None:
        self.formal, self.needs = formal, list[AffineForm]()
        self._lowest: dict[object, int] = {}
        self._reduced: dict[Unknown, Terms] = {}
        self._depth = 0
        factors = [factor for term in shown for factor in term.unknowns]
        for factor in sorted(factors, key=lambda factor: factor[1][0].constant):
            self._height(factor)

    def afresh(self) -> Reduction:
        """The same windows, with no needs so far."""
        other = Reduction((), formal=self.formal)
        other._lowest = self._lowest
        return other

    def __call__(self, terms: Iterable[HypergeometricTerm]) -> Terms:
        found: Terms = []
        for term in gather(terms):
            found += reduce(product, map(self._factor, term.unknowns), [replace(term, unknowns=())])
        return gather(found)

    def _height(self, factor: Unknown) -> int:
        sequence, (form, *_) = factor
        constant = int(form.constant.p)
        return constant - self._lowest.setdefault((sequence, form.slopes), constant)

    def _factor(self, factor: Unknown) -> Terms:
        sequence, forms = factor
        kept = [HypergeometricTerm(ONE, unknowns=(factor,))]
        if isinstance(sequence, Recurrent) and sequence.is_triangle:
            margins = forms[1], forms[0] - forms[1]
            if any(not margin.slopes and margin.constant < 0 for margin in margins):
                return []
        if not isinstance(sequence, Recurrent) or self._height(factor) < sequence.rule.order:
            return kept
        place = forms[0] - sequence.rule.start
        if place.constant < 0 or any(slope < 0 for _, slope in place.slopes):
            if not self.formal or not place.slopes:
                return kept
            self.needs.append(place)
        elif self.formal:
            self.needs.append(place)
        if factor not in self._reduced:
            if len(self._reduced) > _MAX_REDUCED or self._depth > _MAX_DEPTH:
                raise UnsupportedError("its recurrences do not reduce it")
            self._depth += 1
            images = dict(zip((M, COLUMN), (place, *forms[1:]), strict=False))
            self._reduced[factor] = self(substituted(sequence.rule.value, images))
            self._depth -= 1
        return self._reduced[factor]


class Coordinates:
    """Terms as combinations of unlike ones, which it collects in `basis`."""

    def __init__(self) -> None:
        self.basis: Terms = []

    def __call__(self, terms: Terms) -> dict[int, Algebraic]:
        found: dict[int, Algebraic] = {}
        for term in terms:
            weights = ((k, term.over(known)) for k, known in enumerate(self.basis))
            k, weight = next(
                ((k, w) for k, w in weights if w is not None), (len(self.basis), term.coefficient)
            )
            if k == len(self.basis):
                self.basis.append(replace(term, coefficient=ONE))
            found[k] = found.get(k, ZERO) + weight
        return found


_partial_sums: dict[str, Recurrent] = {}


def partial_sum(term: HypergeometricTerm, length: AffineForm) -> Terms | None:
    """The sum over K < length, if the other indices can be taken out of it."""
    if (pairs := separated(term)) is None:
        return None
    found: Terms = []
    for outer, inner in pairs:
        if inner.gammas or inner.unknowns or K in inner.coefficient.denominator.variables:
            summed = [_partial_sums.setdefault(repr(inner), _running_total(inner)).at(length)]
        else:
            body = family.gather([family.PowerTerm(inner.coefficient, dict(inner.bases))])
            general = from_family(finite_sum(body, K, variable(M)))
            summed = substituted(general, {M: length})
        found += product([outer], summed)
    return found


def _running_total(term: HypergeometricTerm) -> Recurrent:
    totals = [ZERO]

    def entry(n: int) -> Algebraic:
        if n < 0:
            raise UndefinedError("a sum has fewer than no terms")
        for k in range(len(totals) - 1, n):
            parts = substituted([term], {K: AffineForm.of(k)})
            totals.append(totals[-1] + total(part.coefficient for part in parts))
        return totals[n]

    m = AffineForm.of(M)
    return Recurrent(
        "sum", entry, lambda own: Rule(1, 1, [own.at(m), term.at({K: m})]), source=term
    )


def separated(term: HypergeometricTerm) -> list[tuple[HypergeometricTerm, ...]] | None:
    """Pairs whose products add up to the term. The first is free of K, the second of all else."""
    subscripts = [forms for _, forms in term.unknowns]
    below = [(f, k) for f, k in factors(term.coefficient.denominator) if K in f.variables]
    mixtures = [{i for x in xs for i in x.indices} for xs in (*subscripts, *zip(term.gammas))]
    mixtures += [set(indices_in(f)) for f, _ in below]
    if any(K in indices and len(indices) > 1 for indices in mixtures):
        return None
    divisor = prod((f**k for f, k in below), start=ONE)
    return [
        (term.part(a, with_index=False), term.part(b / divisor, with_index=True))
        for a, b in _split(term.coefficient * divisor)
    ]


def _split(poly: Algebraic) -> Iterator[tuple[Algebraic, Algebraic]]:
    """A polynomial in K as few products as is easily done, so that there are few new sequences."""
    rest = dict(enumerate(poly.coefficients(K)))
    while rest := {k: c for k, c in rest.items() if c}:
        lead = rest[max(rest)]
        alike = [k for k, c in rest.items() if not indices_in(c / lead)]
        yield lead, total(rest.pop(k) / lead * variable(K) ** k for k in alike).shrunk()
