"""An expression as q-hypergeometric terms and their sums, on one region."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import ONE
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import indices_in
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, gather, power, product
from kernelproof.algebra.summation.q_terms import (
    Terms,
    as_monomial,
    inverse,
    nome_to,
    shifted_factorial,
)
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.evaluate.domains.hypergeometric import (
    FACTOR,
    Factors,
    HypergeometricTerms,
    rational,
)
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.lexicon.letters import NOME

_MAX_POWER = 8


@dataclass(frozen=True)
class QTerms(HolonomicTerms):
    nome: str = NOME

    def power(self, expr: e.Power) -> Terms:
        exponent = rational(self(expr.exponent))
        # Under a call such as f(2), the letter of the nome has a value.
        is_nome = expr.base is e.Variable(self.nome) and self.nome not in self.bound
        if not indices_in(exponent) or not is_nome:
            base = self(expr.base) if indices_in(exponent) else []
            if len(base) != 1 or not (base[0].bases or self.nome in base[0].coefficient.variables):
                return super().power(expr)
            constant, form = as_monomial(base[0], self.nome)
            rest = (
                HypergeometricTerm(ONE)
                if constant == 1
                else power(constant, self._whole(expr.exponent))
            )
            return gather([rest * nome_to(self.nome, form.value * exponent)])
        return gather([nome_to(self.nome, exponent)])

    def reciprocal(self, expr: Expr) -> Terms:
        match expr:
            case e.Multiply(factors):
                return self.multiply(list(map(self.reciprocal, factors)))
            case e.Power(base, e.Number(k, 0)) if k <= _MAX_POWER:
                return self.multiply([self.reciprocal(base)] * k)
        if len(terms := self(expr)) == 2:
            if any(FACTOR in term.indices for term in terms):
                raise UnsupportedError("a factor of a product has more than two terms")
            terms = self._run(terms, AffineForm.of(1))
        return self._inverse(terms)

    def _inverse(self, terms: Terms) -> Terms:
        if not terms:
            raise ZeroDivisionError("division by zero")
        if terms[1:]:
            raise UnsupportedError("it divides by a sum that depends on an index")
        self.region.require_nonzero(terms[0].coefficient)
        return [inverse(terms[0])]

    def _product(self, letter: str, first: AffineForm, count: AffineForm, body: Expr) -> Terms:
        if self.nome not in body.letters:
            return super()._product(letter, first, count, body)
        match body:
            case e.Multiply(factors):
                return self.multiply([self._product(letter, first, count, x) for x in factors])
            case e.Divide(top, bottom):
                above, below = (self._product(letter, first, count, x) for x in (top, bottom))
                return product(above, self._inverse(below))
            case e.Power(base, e.Number(k, 0)) if k <= _MAX_POWER:
                return self.multiply([self._product(letter, first, count, base)] * k)
            case e.Power(base, e.Negate(e.Number() as k)):
                return self._inverse(self._product(letter, first, count, e.Power(base, k)))
        inside = Factors(self.region)
        terms = self._with(letter, first + AffineForm.of(FACTOR), inside)(body)
        if not 0 < len(terms) <= 2 or any(map(indices_in, inside.divisors)):
            raise UnsupportedError("a factor of a product has more than two terms")
        return self._run(terms, count)

    def _run(self, terms: Terms, count: AffineForm) -> Terms:
        """The product of a monomial or a binomial, over so many values of the factors' index."""
        (constant, form), *others = (as_monomial(term, self.nome) for term in terms)
        start, step = form.at({FACTOR: AffineForm()}).value, form.slope(FACTOR)
        exponents = (start + (count.value - 1) * step / 2) * count.value
        lead = power(constant, count) * nome_to(self.nome, exponents)
        if not others:
            return gather([lead])
        ((weight, other),) = others
        gap = other - form
        if not (step := gap.slope(FACTOR)) and count != AffineForm.of(1):
            raise UnsupportedError("both the base and the exponent depend on an index")
        first = gap.at({FACTOR: AffineForm()})
        run = shifted_factorial(
            self.nome, -weight / constant, first, int(step.p) or 1, count, self.region
        )
        return product([lead], run)

    def _summed(self, body: Expr, length: AffineForm | None) -> Terms:
        return HypergeometricTerms._summed(self, body, length)
