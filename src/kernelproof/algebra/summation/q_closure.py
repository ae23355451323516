"""Decide whether a combination of q-hypergeometric terms and their sums is always 0.

Sums are removed by the q-analogue of Zeilberger's algorithm (Koornwinder, "On Zeilberger's
algorithm and its q-analogue", 1993). The certificate is a Laurent polynomial in q^K times the
greatest common divisor of the shifted terms, so it has no pole where that has a value.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.closure import NEXT, Closure, Telescoping
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.family import indices_in
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    power,
    product,
    substituted,
)
from kernelproof.algebra.summation.q_terms import (
    POWER,
    Origins,
    Powers,
    Terms,
    as_terms,
    powers_in,
    unrolled,
    with_powers,
    with_variables,
)
from kernelproof.algebra.summation.recurrent import Coordinates
from kernelproof.algebra.summation.telescoping import MAX_UNKNOWNS, screened_weights
from kernelproof.errors import UnsupportedError

_SLACK = 3


class QClosure(Closure):
    def __init__(self, nome: str) -> None:
        super().__init__()
        self.nome = nome

    def is_open(self, term: HypergeometricTerm) -> bool:
        return bool(term.unknowns) or (term.length is not None and not term.gammas)

    def is_like(self, term: HypergeometricTerm, other: HypergeometricTerm) -> bool:
        origins = Origins()
        a, b = (with_variables(x, self.nome, origins) for x in (term, other))
        return a.over(b) is not None

    def shifts(self, terms: Terms, index: str) -> Iterator[dict[int, Algebraic]]:
        coordinates, origins = Coordinates(), Origins()
        while True:
            yield coordinates([with_variables(term, self.nome, origins) for term in terms])
            terms = substituted(terms, {index: AffineForm.of(index) + 1})

    def telescoping(self, summand: Terms, index: str, order: int) -> Telescoping:
        return _QTelescoping(summand, index, order, self.nome)

    def stalls(self, leading: Algebraic, index: str) -> list[int]:
        plain = ONE
        for factor, _ in factors(leading):
            powers = [name for name in factor.variables if name.startswith(POWER)]
            at_one = substitute(factor, dict.fromkeys((*powers, self.nome), ONE))
            if not powers or at_one:
                plain *= at_one if powers else factor
            elif len(factor.num) == 2:
                first, second = self._exponents(factor)
                plain *= (first - second).value
            else:
                self._require_lone_term(factor)
        return super().stalls(plain, index)

    def _exponents(self, poly: Algebraic) -> list[AffineForm]:
        """Those of q in each term."""
        forms = [
            AffineForm.of(name.removeprefix(POWER) if name != self.nome else 1)
            * (name == self.nome or name.startswith(POWER))
            for name in poly.field.ring.names()
        ]
        rows = poly.num.monoms()
        return [
            sum((x * int(k) for x, k in zip(forms, ks, strict=True)), AffineForm()) for ks in rows
        ]

    def _require_lone_term(self, poly: Algebraic) -> None:
        """Nothing can cancel a term whose exponent is below all others, or above."""
        exponents = self._exponents(poly)
        for sign, own in itertools.product((1, -1), range(len(exponents))):
            gaps = [(x - exponents[own]) * sign for k, x in enumerate(exponents) if k != own]
            rises = not indices_in(poly) and all(s > 0 for gap in gaps for _, s in gap.slopes)
            if rises and all(Cone().nonnegative(gap - 1) for gap in gaps):
                return
        raise UnsupportedError("a recurrence for it may divide by zero")


class _QTelescoping(Telescoping):
    def __init__(self, summand: Terms, index: str, order: int, nome: str) -> None:
        super().__init__(summand, index, order)
        self.nome, self.origins = nome, Origins()

    def as_terms(self, weight: Algebraic) -> Terms:
        return as_terms(weight, self.nome)

    def reduced(self, terms: Terms) -> Terms:
        return [with_variables(term, self.nome, self.origins) for term in terms]

    def lengths(self, term: HypergeometricTerm) -> list[AffineForm]:
        own = [form for (name, form), k in powers_in(term).items() if name.needs_room]
        return super().lengths(term) + own

    def _divisor(self) -> HypergeometricTerm:
        terms = [term for shift in self.shifts for term in shift]
        wholes, singles = zip(*(unrolled(term, self.origins) for term in terms), strict=True)
        powers = wholes[0]
        for name, form in {key for single in singles for key in single}:
            least = min(single[name, form] for single in singles)
            powers.update(Powers({(name, form): least, (name, form - 1): -least}))
        return with_powers(replace(terms[0], coefficient=ONE), powers)

    def solve(self) -> tuple[list[Algebraic], Terms] | None:
        sides, divisor = list(map(self.vector, self.shifts)), self._divisor()
        q, name = variable(self.nome), POWER + K
        now, later = self.vector([divisor]), self.vector([divisor.at(NEXT)])
        # Only like terms can be divided. The next term may be the first that is unlike.
        if len(self.coordinates.basis) > 1:
            return None
        quotients = [side / now for side in sides if side]
        low = min((valuation(x, name) for x in quotients), default=0) - _SLACK
        high = max((degree(x, name) - degree(x.denominator, name) for x in quotients), default=0)
        # The index itself may be a factor, as in K·q^K. No weight may depend on it.
        plain = max((degree(x, K) for x in quotients), default=0)
        degrees = range(plain + 2 if plain else 1)
        exponents, k = list(itertools.product(range(low, high + _SLACK), degrees)), variable(K)
        if len(exponents) > MAX_UNKNOWNS:
            raise UnsupportedError("a certificate would be past the limit on size")
        step = later / now
        columns = [(step * q**j * (k + 1) ** i - k**i) * variable(name) ** j for j, i in exponents]
        if (found := screened_weights(columns, [side / now for side in sides], [K, name])) is None:
            return None
        certificate: Terms = []
        for (j, i), weight in zip(exponents, found[0], strict=True):
            own = divisor.scaled(k**i) * power(q**j, AffineForm.of(K))
            certificate += product(self.as_terms(weight), [own])
        return found[1], certificate
