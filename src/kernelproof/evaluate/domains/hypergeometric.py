"""An expression as hypergeometric terms, with their sums and residues, on one region."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic
from kernelproof.algebra.summation import factorials
from kernelproof.algebra.summation.closed_forms import convolution, hypergeometric_form
from kernelproof.algebra.summation.cones import (
    AffineForm,
    Cone,
    Cut,
    K,
    SummationRange,
    floor,
    split_at,
)
from kernelproof.algebra.summation.elementary import exponential, logarithm
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.factorials import whole_form
from kernelproof.algebra.summation.family import INDEX, CaseSplit, indices_in
from kernelproof.algebra.summation.geometric import is_small
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    from_family,
    gather,
    product,
    substituted,
)
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.domains.normal_form import MAX_SUM_TERMS, NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import as_elementary, factors_of, formulas_in, walk_through
from kernelproof.lexicon.letters import EULER

# A sum of unlike terms.
Terms = list[HypergeometricTerm]

_MAX_PIECES = 60
_MAX_POWER = 12
# The index of a product, and a stand-in for a subscript.
FACTOR, _FRESH = INDEX + "_j", INDEX + "_f"
_UNIT = HypergeometricTerm(ONE)


class Factors(Cone):
    """The region inside a product. It notes each divisor, for the product to check."""

    def __init__(self, outer: Cone) -> None:
        self.outer, self.divisors = outer, list[Algebraic]()

    def nonnegative(self, form: AffineForm) -> bool:
        if form.slope(FACTOR):
            raise UnsupportedError("the factors of a product are not rational in its index")
        return self.outer.nonnegative(form)

    def require_nonzero(self, value: Algebraic) -> None:
        self.divisors.append(value)


@dataclass(frozen=True)
class HypergeometricTerms(Domain[Terms]):
    """`bound` gives each index letter its value. The answers hold on all of `region`."""

    roles: Roles
    bound: Mapping[str, AffineForm]
    region: Cone = field(default_factory=Cone)
    # Whether coefficients in a sum become factorials where they can.
    closes: bool = True

    def __call__(self, expr: Expr) -> Terms:
        if expr.letters.isdisjoint(self.bound):
            return _either(self.other, super().__call__, expr, blame=1)
        return super().__call__(expr)

    def form(self, expr: Expr) -> AffineForm:
        return AffineForm.of(rational(self(expr)))

    def _whole(self, expr: Expr) -> AffineForm:
        return whole_form(self.form(expr))

    def _with(self, letter: str, value: AffineForm, region: Cone | None = None) -> Self:
        return replace(self, bound={**self.bound, letter: value}, region=region or self.region)

    def other(self, expr: Expr) -> Terms:
        bound = {x: form.value for x, form in self.bound.items() if x in expr.letters}
        try:
            return from_family(NormalForm(self.roles, bound)(expr))
        except CaseSplit as split:
            if split.index == K:
                raise Cut(AffineForm.of(1)) from None
            if split.index == _FRESH:
                raise
            if split.index == FACTOR or not any(x.slope(split.index) for x in self.bound.values()):
                raise UnsupportedError("a part of it changes its form with an index") from None
            raise split_at(split.index, split.start) from None

    def add(self, terms: list[Terms]) -> Terms:
        return gather(term for part in terms for term in part)

    def negate(self, value: Terms) -> Terms:
        return [term.scaled(-1) for term in value]

    def multiply(self, factors: list[Terms]) -> Terms:
        return reduce(product, factors) if factors else [_UNIT]

    def reciprocal(self, expr: Expr) -> Terms:
        terms = self(expr)
        if len(terms) > 1:
            raise UnsupportedError("it divides by a sum that depends on an index")
        if not terms:
            raise ZeroDivisionError("division by zero")
        inverse = terms[0] ** -1
        self.region.require_nonzero(terms[0].coefficient)
        return [inverse]

    def variable(self, expr: e.Variable) -> Terms:
        if expr.letter not in self.bound:
            return self.other(expr)
        return gather([HypergeometricTerm(self.bound[expr.letter].value)])

    def power(self, expr: e.Power) -> Terms:
        if as_elementary(expr, self.roles):
            return self.apply(expr)
        base, exponent = self(expr.base), self.form(expr.exponent)
        if not exponent.slopes and exponent.is_whole:
            n = int(exponent.constant.p)
            base = self.reciprocal(expr.base) if n < 0 else base
            if len(base) == 1 and base[0].is_plain and not base[0].unknowns:
                return [base[0] ** abs(n)]
            if abs(n) <= _MAX_POWER:
                return self.multiply([base] * abs(n))
        if base or not exponent.is_whole:
            return self._with(_FRESH, exponent).other(e.Power(expr.base, e.Variable(_FRESH)))
        if not self.region.nonnegative(exponent):
            raise ZeroDivisionError("division by zero")
        return [_UNIT] if self.region.is_zero(exponent) else []

    def apply(self, expr: e.Apply | e.Power) -> Terms:
        if isinstance(expr, e.Apply) and expr.operation in (e.FLOOR, e.CEILING):
            sign = 1 if expr.operation == e.FLOOR else -1
            rounded = floor(self.form(expr.arguments[0]) * sign) * sign
            return gather([HypergeometricTerm(rounded.value)])
        if isinstance(expr, e.Apply) and expr.operation == e.GAMMA:
            return [factorials.gamma_function(self.form(expr.arguments[0]), self.region)]
        if type(self.region) is Cone and (found := as_elementary(expr, self.roles)):
            series = logarithm if found[0] == e.LOG else exponential
            return series(rational(self(found[1])))
        return self.other(expr)

    def binomial(self, expr: e.Binomial) -> Terms:
        if expr.weights:
            return self.other(expr)
        return factorials.binomial(self.form(expr.top), self.form(expr.bottom), self.region)

    def factorial(self, expr: e.Factorial) -> Terms:
        if expr.step > 2:
            return self.other(expr)
        rule = factorials.factorial if expr.step == 1 else factorials.double_factorial
        return [rule(self.form(expr.operand), self.region)]

    def pochhammer(self, expr: e.Pochhammer) -> Terms:
        base, count = self.form(expr.base), self._whole(expr.count)
        if not self.region.nonnegative(count):
            raise factorials.NegativeFactorialError
        first = base if expr.is_rising else base - count + 1
        return factorials.pochhammer(first, count, self.region)

    def iverson(self, expr: e.Iverson) -> Terms:
        gap = whole_form(self.form(expr.left) - self.form(expr.right))
        if expr.sign in ("=", "!="):
            holds = self.region.is_zero(gap)
        else:
            holds = self.region.nonnegative(gap if expr.sign in (">=", "<") else -gap)
        return [_UNIT] if holds == (expr.sign in ("=", ">=", "<=")) else []

    def unknown(self, expr: e.Unknown) -> Terms:
        subscripts = tuple(map(self._whole, expr.subscripts))
        return [HypergeometricTerm(ONE, unknowns=((expr.letter, subscripts),))]

    def named(self, expr: e.Named | e.Abbreviation) -> Terms:
        if len(expr.subscripts) != 1:
            return self.other(expr)
        return self._member(expr.mapped(lambda _: e.Variable(_FRESH)), expr.subscripts[0])

    def abbreviation(self, expr: e.Abbreviation) -> Terms:
        terms = self._unfolded(expr, {})
        return self.named(expr) if terms is None else terms

    def call(self, expr: e.Call) -> Terms:
        name, terms = expr.function, None
        if isinstance(name, e.Abbreviation) and name.formula.variables and not expr.primes:
            pairs = zip(expr.variables, expr.arguments, strict=False)
            moved = {x: a for x, a in pairs if a is not e.Variable(x) or x in self.bound}
            terms = self._unfolded(name, moved) if expr.variables else None
        return self.other(expr) if terms is None else terms

    def _unfolded(self, name: e.Abbreviation, arguments: Mapping[str, Expr]) -> Terms | None:
        """The formula of an abbreviation whose subscripts and arguments are all indices."""
        given = {**dict(zip(name.formula.indices, name.subscripts, strict=True)), **arguments}
        if not all(part.letters <= self.bound.keys() for part in given.values()):
            return None
        bound = {letter: self._whole(part) for letter, part in given.items()}
        return replace(self, roles=name.formula.roles, bound=bound)(name.formula.body)

    def _member(self, general: Expr, subscript: Expr) -> Terms:
        """A member of a known sequence. Its subscript may fall while an index rises."""
        form = self._whole(subscript)
        for start in range(_MAX_PIECES):
            if not form.slopes or not self.region.nonnegative(form - start):
                fixed = AffineForm.of(start - 1) if start else form
                return self._with(_FRESH, fixed).other(general)
            try:
                terms = self._with(_FRESH, AffineForm.of(_FRESH) + start).other(general)
                if self.closes and form.slope(K):
                    terms = [t for term in terms for t in hypergeometric_form(term, _FRESH)]
            except (CaseSplit, ZeroDivisionError):
                continue
            return substituted(terms, {_FRESH: form - start})
        raise UnsupportedError("the terms of a sequence follow no one rule")

    def coefficient(self, expr: e.Coefficient) -> Terms:
        return _either(self._coefficient, self.other, expr, blame=0)

    def _coefficient(self, expr: e.Coefficient) -> Terms:
        (taken, *others), (position, *_), operand = expr.variables, expr.positions, expr.operand
        if others or not isinstance(taken, e.Variable) or taken.letter in self.bound:
            raise UnsupportedError("we take coefficients here in one free variable only")
        if isinstance(operand, e.Add):
            # Term by term, so that a high power of the variable does not swell a certificate.
            parts = (e.Coefficient(expr.variables, expr.positions, t) for t in operand.terms)
            return self.add(list(map(self, parts)))
        in_sum, has_sum = isinstance(self.region, SummationRange), operand.has(e.Sum, e.Product)
        if in_sum and operand.letters.isdisjoint(self.bound):
            general = e.Coefficient(expr.variables, (e.Variable(_FRESH),), operand)
            return self._member(general, position)
        if not in_sum and not has_sum:
            with suppress(UnsupportedError):
                return self.other(expr)
        self._require_numbers(operand, taken, has_sum)
        if in_sum and has_sum:
            raise UnsupportedError("we know no recurrence for a sum of sums")
        return extract(self(operand), taken.letter, self._whole(position), self.region)

    def _require_numbers(self, operand: Expr, taken: e.Variable, has_sum: bool) -> None:
        """A name with no meaning may hide the variable, but not as the a_n of Σ a_n z^n."""
        plain = {taken.letter, *self.bound, *self.roles.free, *EULER}
        for formula in formulas_in(operand):
            plain.update(formula.indices, formula.variables)
        for part in walk_through(operand):
            if isinstance(part, e.Sum | e.Product):
                plain.add(part.index.letter)
            elif isinstance(part, e.Unknown) and not has_sum:
                raise UnsupportedError(because("nothing says what ${}$ means", part.name))
            elif isinstance(part, e.Variable) and not (
                part.letter in plain or part.letter.islower()
            ):
                raise UnsupportedError(because("nothing says what ${}$ means", part.letter))

    def sum(self, expr: e.Sum | e.Product) -> Terms:
        return _either(self._operator, self.other, expr, blame=0)

    product = sum

    def _operator(self, expr: e.Sum | e.Product) -> Terms:
        letter, first, count = expr.index.letter, self._whole(expr.first), None
        if not isinstance(expr.last, e.Infinity):
            count = self._whole(expr.last) - first + 1
            count = count if self.region.nonnegative(count - 1) else AffineForm()
        if count is not None and not count.slopes:
            each = self._each(letter, first, count, expr.term)
            return self.add(each) if isinstance(expr, e.Sum) else self.multiply(each)
        if isinstance(expr, e.Sum):
            return self._sum(letter, first, count, expr.term)
        if count is None or isinstance(self.region, Factors):
            raise UnsupportedError("a product has no fixed number of factors")
        return self._product(letter, first, count, expr.term)

    def _each(self, letter: str, first: AffineForm, count: AffineForm, body: Expr) -> list[Terms]:
        if count.constant > MAX_SUM_TERMS:
            raise LimitError(f"a sum or product has more than {MAX_SUM_TERMS} terms")
        return [self._with(letter, first + k)(body) for k in range(int(count.constant.p))]

    def _sum(self, letter: str, first: AffineForm, count: AffineForm | None, body: Expr) -> Terms:
        """Cut the range into stretches, on each of which the terms follow one rule."""
        if isinstance(self.region, SummationRange | Factors):
            raise UnsupportedError("we know no recurrence for a sum of sums")
        found, pending = list[Terms](), [(first, count)]
        for _ in range(_MAX_PIECES):
            if not pending:
                return self.add(found)
            start, length = pending.pop()
            if length is not None and not self.region.nonnegative(length - 1):
                continue
            if length is not None and not length.slopes:
                found += self._each(letter, start, length, body)
                continue
            try:
                region = SummationRange(length, self.region)
                inside = self._with(letter, start + AffineForm.of(K), region)
                found.append(inside._summed(body, length))
            except Cut as cut:
                rest = length and length - cut.position
                pending += [(start + cut.position, rest), (start, cut.position)]
        raise UnsupportedError("the terms of a sum follow no one rule")

    def _summed(self, body: Expr, length: AffineForm | None) -> Terms:
        factors = [self(factor) for factor in factors_of(body)]
        if any(term.residue for terms in factors for term in terms):
            return convolution(list(map(replace(self, closes=False), factors_of(body))), length)
        terms = self.multiply(factors)
        if not all(term.is_plain for term in terms):
            raise UnsupportedError("we know no recurrence for a sum of sums")
        if length is None and not all(map(_converges, terms)):
            raise UnsupportedError("the sum does not converge as a formal series")
        return [replace(term, length=length or ENDLESS) for term in terms]

    def _product(self, letter: str, first: AffineForm, count: AffineForm, body: Expr) -> Terms:
        def multiplied(factor: Algebraic) -> Terms:
            return factorials.rational_product(
                HypergeometricTerm(factor), FACTOR, count, self.region
            )

        inside = Factors(self.region)
        factor = rational(self._with(letter, first + AffineForm.of(FACTOR), inside)(body))
        for divisor in inside.divisors:
            if FACTOR not in indices_in(divisor):
                self.region.require_nonzero(divisor)
            elif not multiplied(divisor):
                raise ZeroDivisionError("division by zero")
        return multiplied(factor) if factor else []


def _either(
    first: Callable[..., Terms], second: Callable[..., Terms], expr: Expr, blame: int
) -> Terms:
    """The second way is tried if the first fails. `blame` picks the obstacle where both do."""
    obstacles = []
    for way in (first, second):
        try:
            return way(expr)
        except LimitError:
            raise
        except UnsupportedError as obstacle:
            obstacles.append(obstacle)
    raise obstacles[blame]


def _converges(term: HypergeometricTerm) -> bool:
    base = term.bases.get(K, ONE)
    return bool(base.variables) and is_small(base)


def rational(terms: Terms) -> Algebraic:
    if any(t.bases or t.gammas or t.unknowns or not t.is_plain for t in terms):
        raise UnsupportedError("an exponent, bound or factor is not rational in the indices")
    return terms[0].coefficient if terms else ZERO
