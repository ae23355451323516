"""Series with one index, such as the generating function of column k of a triangle.

They are read as hypergeometric terms in that index, whose bases and coefficients lie in a tower.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.series.transcendental import starting_with
from kernelproof.algebra.summation.cones import K
from kernelproof.algebra.summation.factorials import whole_form
from kernelproof.algebra.summation.family import without_ones
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    gamma,
    gather,
    power,
)
from kernelproof.algebra.summation.recurrent import Recurrent, Terms
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.elementary import Elementary
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr

_UNKNOWN = "we know no generating function for a part of it"


@dataclass(frozen=True)
class Columns(Domain[Terms]):
    """It takes formulas that are `written_out`."""

    series: Elementary
    terms: HolonomicTerms

    def __call__(self, expr: Expr) -> Terms:
        if expr.letters.isdisjoint(self.terms.bound):
            return gather([HypergeometricTerm(self.series(expr))])
        return super().__call__(expr)

    def other(self, expr: Expr) -> Terms:
        return gather(map(self._closed, self.terms(expr)))

    def add(self, terms: list[Terms]) -> Terms:
        return self.terms.add(terms)

    def negate(self, value: Terms) -> Terms:
        return self.terms.negate(value)

    def multiply(self, factors: list[Terms]) -> Terms:
        return self.terms.multiply(factors)

    def reciprocal(self, expr: Expr) -> Terms:
        if expr.letters.isdisjoint(self.terms.bound):
            return [HypergeometricTerm(self.series.reciprocal(expr))]
        return gather(map(self._closed, self.terms.reciprocal(expr)))

    def power(self, expr: e.Power) -> Terms:
        if not expr.base.letters.isdisjoint(self.terms.bound):
            return self.other(expr)
        exponent = whole_form(self.terms.form(expr.exponent))
        return [power(self.series.reciprocal(expr.base), -exponent)]

    def _closed(self, term: HypergeometricTerm) -> HypergeometricTerm:
        bases = {index: self.series.lifted(base) for index, base in term.bases.items()}
        term = replace(term, coefficient=self.series.lifted(term.coefficient), bases=bases)
        if term.length == ENDLESS and len(term.unknowns) == 1 and not term.residue:
            term = self._column(term)
        name = self.series.tower.name
        if not term.is_plain or term.unknowns or any(x.slope(name) for x in term.gammas):
            raise UnsupportedError(_UNKNOWN)
        return term

    def _column(self, term: HypergeometricTerm) -> HypergeometricTerm:
        """The sum of T(n, k)·u^n/n! from n = k on is f(u)^k/k!."""
        match term.unknowns[0]:
            case Recurrent(series=function), (row, column) if function and K in term.bases:
                u, tower = term.bases[K], self.series.tower
                rest = replace(term, unknowns=(), length=None) * gamma(row + 1) * power(u, -row)
                is_free = K not in rest.coefficient.variables and not any(
                    x.slope(K) for x in rest.gammas
                )
                if is_free and (row - column).value == variable(K) and not column.slope(K):
                    starting_with(0, tower.series(u))
                    return rest * power(function(u, tower), column) * gamma(column + 1, -1)
        raise UnsupportedError(_UNKNOWN)

    def coefficients(self, terms: Terms) -> Iterator[Algebraic]:
        """What stands before each of the unlike terms, once equal bases are written alike."""
        tower, known = self.series.tower, [ONE]

        def first_equal(base: Algebraic) -> Algebraic:
            known.append(base)
            return next(x for x in known if tower.vanishes(x - base) is not None)

        alike = (
            replace(t, bases=without_ones({i: first_equal(x) for i, x in t.bases.items()}))
            for t in terms
        )
        return (term.coefficient.numerator for term in gather(alike))
