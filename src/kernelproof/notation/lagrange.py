"""Coefficients by Lagrange inversion: each link from [x^n]f to an explicit binomial sum."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.conic import Parametrisation
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.family import INDEX, PowerTerm, Value, dummy, gather, terms_of
from kernelproof.algebra.summation.residues import deflated
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import join
from kernelproof.notation.functions import Style, times, write, write_family, write_powers
from kernelproof.notation.polynomials import (
    bracketed,
    expanded,
    factored,
    multiplied,
    operand,
    raised,
    signed_sum,
)

_CONTOUR = "\\frac{1}{2\\pi i}\\oint"


@dataclass(frozen=True)
class Lagrange:
    """[x^n] of `operand`, a term in z whose powers may have further indices."""

    operand: PowerTerm
    index: str
    conic: Parametrisation
    x: str
    v: str

    @staticmethod
    def of(value: Value, conic: Parametrisation, x: str = "x", v: str = "v") -> Lagrange:
        """Recognise a coefficient of a power of x, in a value that came out as a residue."""
        terms, t = terms_of(value), variable(dummy(0))
        if len(terms) == 1 and terms[0].residues == 1:
            term = deflated(terms[0])
            for index in (i for i, base in term.bases.items() if base * t == 1):
                rest = term.other_powers(index, term.coefficient * t)
                length = {dummy(0): variable(conic.length) ** conic.period}
                return Lagrange(rest.map(partial(substitute, images=length)), index, conic, x, v)
        raise UnsupportedError("it is not one coefficient of one function")

    @property
    def _n(self) -> Algebraic:
        return variable(self.index)

    @cached_property
    def _rational(self) -> PowerTerm:
        term = self.operand.map(lambda part: self.conic.rewrite(part, self.v))
        if any(part.roots for part in term.parts):
            raise UnsupportedError("the substitution leaves a square root")
        return term

    @cached_property
    def _integrand(self) -> tuple[Algebraic, PowerTerm]:
        """p and T in [v^p]T, where T has no factor v."""
        v, phi = variable(self.v), self.conic.phi(self.v)
        term = self._rational * PowerTerm(derivative(v / phi, self.v) * phi, {self.index: phi})
        position = self._n - valuation(term.coefficient, self.v)
        for index, base in term.bases.items():
            position -= valuation(base, self.v) * variable(index)
        return position, term.map(lambda part: part / v ** valuation(part, self.v))

    def _extract(self, name: str, position: Algebraic, latex: str) -> str:
        return f"[{raised(name, expanded(position))}]{operand(latex)}"

    def _written(self, term: PowerTerm) -> str:
        return write_powers(term, aside=self.conic.phi(self.v))

    def in_length(self, style: Style) -> str:
        """Write [x^n] with the radical, or [z^2n] where the style has no name for z²."""
        latex = write_family(gather([self.operand]), style)
        if style.short is None:
            return self._extract(self.conic.length, self._n * self.conic.period, latex)
        return self._extract(self.x, self._n, latex)

    def substituted(self) -> str:
        return self._extract(self.x, self._n, self._written(self._rational))

    def contour_in_length(self) -> str:
        return self._contour(self.x, self._n, self._rational)

    def contour_in_parameter(self) -> str:
        return self._contour(self.v, *self._integrand)

    def _contour(self, name: str, position: Algebraic, term: PowerTerm) -> str:
        measure = f"\\frac{{d{name}}}{{{raised(name, expanded(position + 1))}}}"
        return join([_CONTOUR, measure, operand(self._written(term))])

    def in_parameter(self) -> str:
        position, term = self._integrand
        return self._extract(self.v, position, self._written(term))

    def chain(self) -> list[str]:
        steps = self.substituted, self.contour_in_length, self.contour_in_parameter
        return [*(step() for step in steps), self.in_parameter()]

    @cached_property
    def _parts(self) -> tuple[Algebraic, list[tuple[Algebraic, Algebraic]], Algebraic]:
        """The integrand as a polynomial, further powers, and the exponent of φ."""
        term, phi = self._integrand[1], self.conic.phi(self.v)
        exponent = self._n - 1
        for index, base in term.bases.items():
            # φ may be reducible, so it is divided out whole, and not found among the factors.
            while index != self.index and (base.numerator / phi).den.is_one():
                base, exponent = base / phi, exponent + variable(index)
                term = term * PowerTerm(ONE, {index: 1 / phi})
        polynomial, pairs = (term * PowerTerm(phi, {self.index: 1 / phi})).factored()
        powers = []
        for factor, power in pairs:
            if (k := power.integer()) is not None and (k > 0 or self.v not in factor.variables):
                polynomial *= factor**k
            else:
                powers.append((factor, power))
        return polynomial, powers, exponent

    def _trinomial(self, top: Algebraic, bottom: Algebraic) -> str:
        weights = ",".join(write(weight) for weight in self.conic.weights)
        return f"\\binom{{{expanded(top)};{weights}}}{{{expanded(bottom)}}}"

    @property
    def _linear_factor(self) -> tuple[Algebraic, Algebraic]:
        powers = self._parts[1]
        if len(powers) != 1 or degree(powers[0][0], self.v) != 1:
            raise UnsupportedError("the integrand is not a polynomial times two powers")
        return powers[0]

    def _by_linear_factor(self) -> list[Algebraic]:
        a, b = self._linear_factor[0].coefficients(self.v)
        return substitute(self._parts[0], {self.v: (variable("_l") - a) / b}).coefficients("_l")

    def polynomial(self) -> str:
        return str(factored(self._parts[0], {}, fully=True))

    def expansion(self) -> str:
        """Write the polynomial factor, in powers of the linear one."""
        linear = expanded(self._linear_factor[0])
        terms = enumerate(self._by_linear_factor())
        parts = (times(c, raised(linear, str(k))) if k else write(c) for k, c in terms if c)
        return signed_sum(parts)

    def in_expanded_form(self) -> str:
        (linear, power), exponent = self._linear_factor, self._parts[2]
        parts = [bracketed(self.expansion()), raised(expanded(linear), expanded(power))]
        parts.append(raised(expanded(self.conic.phi(self.v)), expanded(exponent)))
        return self._extract(self.v, self._integrand[0], multiplied(parts))

    def weight(self, k: str) -> tuple[str, str]:
        """Write [v^k] of all but the power of φ, and the same as binomial coefficients."""
        (linear, power), index = self._linear_factor, variable(INDEX + k)
        a, b = linear.coefficients(self.v)
        polynomial = factored(self._parts[0], {}, fully=True)
        if all(c < 0 for c in power.num.coeffs()):
            function = polynomial.times(below=[raised(expanded(linear), expanded(-power))])
        else:
            function = polynomial.times(raised(expanded(linear), expanded(power)))
        terms = []
        for i, c in enumerate(self._by_linear_factor()):
            scale = "" if a == 1 else raised(write(a), expanded(power + i - index))
            if c:
                terms.append(times(c, f"\\binom{{{expanded(power + i)}}}{{{k}}}{scale}"))
        total = signed_sum(terms)
        whole = total if b == 1 else raised(write(b), k) + bracketed(total)
        return self._extract(self.v, index, str(function)), whole

    def convolution(self, weight: str, k: str) -> str:
        position, exponent = self._integrand[0], self._parts[2]
        trinomial = self._trinomial(exponent, position - variable(INDEX + k))
        return f"\\sum_{{{k}=0}}^{{{expanded(position)}}}{weight}{trinomial}"

    def explicit(self) -> str:
        """Write trinomial coefficients alone where that is enough, or else a sum of them."""
        powers = self._parts[1]
        if not powers:
            return self._trinomials(self._integrand[0])
        taken = {self.index, *self.operand.bases, self.x, self.v}
        taken.update(name for part in self.operand.parts for name in part.variables)
        k, *spare = (s for s in "klrspq" if not {s, INDEX + s} & taken)
        if len(powers) == 1 and degree(powers[0][0], self.v) == 1:
            return self.convolution(operand(self.weight(k)[1]), k)
        return self._multiple_sum([k, *spare])

    def _trinomials(self, position: Algebraic) -> str:
        """Write [v^position] of the polynomial factor times the power of φ."""
        polynomial, _, exponent = self._parts
        terms = enumerate(polynomial.coefficients(self.v))
        return signed_sum(times(c, self._trinomial(exponent, position - i)) for i, c in terms if c)

    def _multiple_sum(self, letters: list[str]) -> str:
        powers, position = self._parts[1], self._integrand[0]
        if len(powers) > len(letters):
            raise UnsupportedError("the explicit formula would need too many sums")
        sums, weights = list[str](), list[str]()
        for (factor, power), k in zip(powers, letters, strict=False):
            if self.v not in factor.variables:
                weights.append(raised(write(factor), expanded(power)))
                continue
            shown = ",".join(write(c) for c in factor.coefficients(self.v))
            sums.append(f"\\sum_{{{k}=0}}^{{{expanded(position)}}}")
            weights.append(f"\\binom{{{expanded(power)};{shown}}}{{{k}}}")
            position -= variable(INDEX + k)
        return "".join([*sums, *weights, operand(self._trinomials(position))])
