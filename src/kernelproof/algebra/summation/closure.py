"""Decide whether a combination of holonomic sequences, and of sums over them, is always 0.

The shifts of such a combination lie in a space of finite dimension, so they are dependent, which
is a recurrence (Kauers and Paule, "The Concrete Tetrahedron", 2011, 7.2). A sum is first removed
by creative telescoping in that space (Chyzak, "An extension of Zeilberger's fast algorithm to
general holonomic functions", 2000). We guess the certificate's denominator, and check the result.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from math import prod

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.linear import dependency
from kernelproof.algebra.fields.univariate import common_denominator, degree, factors, primitive
from kernelproof.algebra.summation.cones import AffineForm, Cone, Cut, K, SummationRange
from kernelproof.algebra.summation.generating import transforms
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    consecutive_terms,
    gather,
    product,
    substituted,
)
from kernelproof.algebra.summation.induction import (
    MAX_MARGIN,
    Induction,
    Recurrence,
    Step,
)
from kernelproof.algebra.summation.recurrent import (
    Coordinates,
    M,
    Recurrent,
    Reduction,
    Terms,
    without_zeros,
)
from kernelproof.algebra.summation.telescoping import MAX_UNKNOWNS, screened_weights
from kernelproof.errors import InternalError, UnsupportedError

MAX_ORDER, MAX_TELESCOPER_ORDER, MAX_DIMENSION = 12, 4, 9
# How far the degree of a certificate may pass that of the terms.
_SLACK, _MAX_TERMS = 3, 60
_PLACE = "_place"
NEXT = {K: AffineForm.of(K) + 1}


class Closure(Induction):
    max_searches = 80

    def step(self, terms: Terms) -> Step | None:
        if len(inside := without_zeros(terms, Cone())) < len(terms):
            return _identity(terms, inside)
        known = [name for term in terms for name, _ in term.unknowns if not isinstance(name, str)]
        sequences = (name for name in known if isinstance(name, Recurrent))
        needs_series = any(x.series and (x.is_triangle or not x.find_rule) for x in sequences)
        if needs_series and (found := self._by_generating_function(terms)) is not None:
            return found
        if not all(term.is_plain for term in terms):
            return self.without_sum(terms)
        if not known:
            return None
        self.count_search()
        moving = {
            i for term in terms for _, forms in term.unknowns for x in forms for i in x.indices
        }
        for index in sorted(moving, key=lambda i: (sum(i in term.indices for term in terms), i)):
            if (weights := dependency(self._counted(self.shifts(terms, index)))) is not None:
                return Recurrence(index, primitive(weights), ONE, ONE, None), []
        raise UnsupportedError(f"we found no recurrence of order up to {MAX_ORDER} for it")

    def _counted(self, shifts: Iterator[dict[int, Algebraic]]) -> Iterator[dict[int, Algebraic]]:
        """A long recurrence is as much work as several searches."""
        for order, shift in enumerate(islice(shifts, MAX_ORDER + 1)):
            if order > MAX_TELESCOPER_ORDER:
                self.count_search()
            yield shift

    def shifts(self, terms: Terms, index: str) -> Iterator[dict[int, Algebraic]]:
        """The coordinates of the terms at the index, at the next one, and so on."""
        reduction, coordinates = Reduction(terms), Coordinates()
        while len(terms) <= _MAX_TERMS:
            terms = without_zeros(reduction(terms), Cone())
            yield coordinates(terms)
            terms = substituted(terms, {index: AffineForm.of(index) + 1})

    def is_open(self, term: HypergeometricTerm) -> bool:
        """Whether a sum is beyond Zeilberger's algorithm."""
        return bool(term.unknowns)

    def is_like(self, term: HypergeometricTerm, other: HypergeometricTerm) -> bool:
        return replace(term, unknowns=()).over(replace(other, unknowns=())) is not None

    def telescoping(self, summand: Terms, index: str, order: int) -> Telescoping:
        return Telescoping(summand, index, order)

    def _by_generating_function(self, terms: Terms) -> Step | None:
        index, *others = {index for term in terms for index in term.indices}
        for tower, function in () if others else transforms(terms, index):
            self.count_search()
            if (steps := tower.vanishes(function)) is not None:
                return Recurrence(index, [ONE], ONE, ONE, None, vanishing=(tower, *steps)), []
        return None

    def without_sum(self, terms: Terms) -> Step:
        """An operator that removes one sum, and the others that are like it."""
        first = next((term for term in terms if term.length and self.is_open(term)), None)
        if first is None or first.length is None:
            return super().step(terms) or _identity(terms, terms)
        if any(isinstance(x, Recurrent) and not x.find_rule for x, _ in first.unknowns):
            raise UnsupportedError("we know no recurrence for one of its sums")
        lengths = {
            k: term.length
            for k, term in enumerate(terms)
            if term.length and term.length.slopes == first.length.slopes
            if self.is_like(term, first)
        }
        length = min(lengths.values(), key=lambda length: length.constant)
        # Most certificates need a term to spare, and it is cheaper to learn so now.
        Cone().nonnegative(length - 2)
        summand = [terms[k].summand for k in lengths]
        others = [term for k, term in enumerate(terms) if k not in lengths]
        for k, own in lengths.items():
            others += consecutive_terms(terms[k], length, int((own - length).constant.p))
        for order in range(MAX_TELESCOPER_ORDER + 1):
            for index in length.indices if order else length.indices[:1]:
                self.count_search()
                search = self.telescoping(summand, index, order)
                if (found := search.solve()) is not None:
                    weights, certificate = found
                    parts = certificate or [HypergeometricTerm(ZERO)]
                    whole = tuple(replace(term, length=length) for term in parts)
                    step = Recurrence(index, weights, ONE, ONE, None, whole)
                    rest = chain(*search.weighted(weights, others))
                    return step, [*rest, *search.image(weights, certificate, length)]
        raise UnsupportedError("we know no recurrence for one of its sums")


def _identity(terms: Terms, same: Terms) -> Step:
    index = min((index for term in terms for index in term.indices), default=M)
    return Recurrence(index, [ONE], ONE, ONE, None), same


class Telescoping:
    """Looks for Σ weights[i]·F(index + i, K) = G(K+1) - G(K), where F is the summand."""

    def __init__(self, summand: Terms, index: str, order: int) -> None:
        self.summand, self.index = summand, index
        self.shifts = [self._shifted(summand, i) for i in range(order + 1)]
        self.reduction = Reduction([*summand, *substituted(summand, NEXT)], formal=True)
        self.coordinates = Coordinates()

    def _shifted(self, terms: Terms, step: int) -> Terms:
        return substituted(terms, {self.index: AffineForm.of(self.index) + step})

    def as_terms(self, weight: Algebraic) -> Terms:
        return [HypergeometricTerm(weight)]

    def reduced(self, terms: Terms) -> Terms:
        return self.reduction(terms)

    def lengths(self, term: HypergeometricTerm) -> list[AffineForm]:
        """The forms that must be at least 0 for the term to have a value."""
        return [form - 1 for form in term.gammas if form.is_whole]

    def weighted(self, weights: list[Algebraic], terms: Terms) -> list[Terms]:
        return [product(self.as_terms(w), self._shifted(terms, i)) for i, w in enumerate(weights)]

    def vector(self, terms: Terms) -> Algebraic:
        """Its coordinates, as the coefficients of a polynomial."""
        found = self.coordinates(self.reduced(terms))
        return total(weight * variable(_PLACE) ** k for k, weight in found.items())

    def _span(self) -> Terms:
        """What G may be made of: the terms of F, and those that their later terms reduce to."""
        basis, found = self.coordinates.basis, list[HypergeometricTerm]()
        for term in basis:
            if len(basis) > MAX_DIMENSION:
                raise UnsupportedError("a certificate would be past the limit on size")
            factors = list(term.unknowns)
            for k, (sequence, (form, *rest)) in enumerate(term.unknowns):
                if isinstance(sequence, Recurrent) and not rest:
                    later = (*term.unknowns[:k], (sequence, (form + 1,)), *term.unknowns[k + 1 :])
                    self.vector([replace(term, unknowns=later).at({})])
                # A falling subscript must not leave its window at the next K.
                factors[k] = sequence, (form - min(int(form.slope(K).p), 0), *rest)
            found.append(replace(term, unknowns=tuple(factors)).at({}))
        return found

    def solve(self) -> tuple[list[Algebraic], Terms] | None:
        sides = list(map(self.vector, self.shifts))
        poles = factors(common_denominator(sides))
        below = prod((f**k for f, k in poles if K in f.variables), start=ONE)
        count = max(max(degree(side * below, K) for side in sides), degree(below, K)) + _SLACK
        span = [term.scaled(1 / below) for term in self._span()]
        if count * len(span) > MAX_UNKNOWNS:
            raise UnsupportedError("a certificate would be past the limit on size")
        k, images = variable(K), [(self.vector([g.at(NEXT)]), self.vector([g])) for g in span]
        columns = [u * (k + 1) ** j - v * k**j for j in range(count) for u, v in images]
        if (found := screened_weights(columns, sides, [_PLACE, K])) is None:
            return None
        parts = (g.scaled(k**j) for j in range(count) for g in span)
        return found[1], gather(g.scaled(x) for g, x in zip(parts, found[0], strict=True))

    def image(self, weights: list[Algebraic], certificate: Terms, length: AffineForm) -> Terms:
        """What the operator makes of the sum, in plain terms. This checks the certificate."""
        weighted = self.weighted(weights, self.summand)
        self.reduction = self.reduction.afresh()
        taken = (term.scaled(-1) for term in chain(certificate, *weighted))
        moves = any(name.endswith((K, _PLACE)) for weight in weights for name in weight.variables)
        if moves or self.vector([*substituted(certificate, NEXT), *taken]):
            raise InternalError("the certificate of a sum is wrong")
        lengths = [form for term in certificate for form in self.lengths(term)]
        margin = _margin(certificate, lengths, self.reduction.needs, length)
        last, slope = length - margin - 1, int(length.slope(self.index).p)
        found = substituted(certificate, {K: last})
        found += (t.scaled(-1) for t in substituted(certificate, {K: AffineForm.of(margin)}))
        for i, terms in enumerate(weighted):
            for term in terms:
                found += consecutive_terms(term, AffineForm(), margin)
                found += consecutive_terms(term, last, margin + 1 + i * slope)
        return found


def _margin(
    certificate: Terms, forms: list[AffineForm], needs: list[AffineForm], length: AffineForm
) -> int:
    """How many terms to add by hand at each end, so that all is defined and true between."""
    poles = HypergeometricTerm(common_denominator(term.coefficient for term in certificate))
    for margin in range(MAX_MARGIN):
        if not Cone().nonnegative(length - 2 * margin - 2):
            break
        inside, moved = SummationRange(length - 2 * margin), {K: AffineForm.of(K) + margin}
        steps = SummationRange(length - 2 * margin - 1)
        try:
            inside.require_nonzero(poles.at(moved).coefficient)
            is_defined = all(inside.nonnegative(form.at(moved)) for form in forms)
            if is_defined and all(steps.nonnegative(form.at(moved)) for form in needs):
                return margin
        except (Cut, ZeroDivisionError):
            continue
    raise UnsupportedError("the certificate of a sum has a pole inside its range")
