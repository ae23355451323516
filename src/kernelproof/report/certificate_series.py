"""Checks of first terms, and counterexamples, where only a lazy series gives a side its value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import cast

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, sqrt, variable
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.algebra.series.transcendental import (
    binomial_power,
    composed,
    constant,
    differentiated,
    elementary_series,
    exponential,
    integrated,
    logarithm,
    starting_with,
    without_poles,
)
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ZERO as NOUGHT
from kernelproof.expr.shapes import integer, is_endless, is_exponential, unsigned, walk_through
from kernelproof.prove.printed_series import FirstTerms, WrongTerm
from kernelproof.report.certificate_code import require_plain, require_small
from kernelproof.report.certificate_core import Check, as_sum
from kernelproof.report.certificate_points import (
    Rehearsal,
    plain_witness,
    require_witness,
    spelling_for,
    weight_of,
)
from kernelproof.report.certificate_spelling import ELEMENTARY, Spelling

_MAX_POWER, _MAX_TERMS = 30, 60
# The script always takes so many terms of an infinite sum, and knows these counters.
_SKIPPED, _COUNTERS = 2, ("_first", "_second")
_HIDDEN = "#h"
_IN_EXPONENTS = (e.Number, e.Variable, e.Add, e.Negate, e.Multiply, e.Divide, e.Power, e.Binomial)
_NO_CUT = "the script cannot tell where to cut off an infinite sum or product"


def branch_of(expr: Expr) -> Algebraic | None:
    """The value of a name, if it has a root that only its series fixes."""
    match expr:
        case e.Named(definition=d.Fixed(value=value)) if any(r.branch for r in value.roots):
            return value
    return None


def may_be_algebraic(expr: Expr) -> bool:
    """Whether the script asks its core checker first."""
    for part in walk_through(expr):
        is_function = isinstance(part, e.Apply) and part.operation.word in ELEMENTARY
        if is_function or is_exponential(part) or is_endless(part) or branch_of(part) is not None:
            return False
    return True


def algebraic_value(expr: Expr, exact: Rehearsal) -> Algebraic | None:
    try:
        return exact.function(expr) if may_be_algebraic(expr) else None
    except LimitError:
        raise
    except UnsupportedError:
        return None


def without_calls(expr: e.Call, spell: Spelling) -> Expr:
    """A call as the derivatives and the substitution that are spelled for it."""
    if not expr.variables or not isinstance(expr.function, e.Named | e.Abbreviation):
        raise UnsupportedError("we cannot tell which variables a name is taken at")
    found: Expr = expr.function
    if expr.primes:
        found = e.Derivative(e.Variable(expr.variables[0]), integer(expr.primes), found)
    return without_identities(
        e.At(found, tuple(map(e.Variable, expr.variables)), expr.arguments), spell
    )


def without_identities(expr: e.At, spell: Spelling) -> Expr:
    pairs = zip(expr.variables, expr.values, strict=False)
    moved = [(x, value) for x, value in pairs if value is not x or x.letter in spell.bound]
    if moved[1:]:
        raise UnsupportedError("it sets several variables of a series at once")
    return e.At(expr.operand, (moved[0][0],), (moved[0][1],)) if moved else expr.operand


@dataclass(frozen=True)
class SeriesRehearsal(Domain[Series]):
    """It expands as the script would, up to about the power `reach`."""

    name: str
    exact: Rehearsal
    spell: Spelling
    reach: int

    def __call__(self, expr: Expr) -> Series:
        if (value := algebraic_value(expr, self.exact)) is not None:
            return self._expanded(value)
        return super().__call__(expr)

    def _expanded(self, value: Algebraic) -> Series:
        if self.name in value.denominator.variables or value.roots:
            self._spend(value.size * len(value.variables) ** 2 // 2)
        return expand(value, self.name)

    def _spend(self, products: int = 1) -> None:
        self.exact.work.spend(products * (self.reach + 2) ** 2 // 4)

    def _with(self, bound: dict[str, Algebraic]) -> SeriesRehearsal:
        exact = self.exact.nested(self.exact.roles, bound)
        return replace(self, exact=exact, spell=self.spell.within(bound))

    def where(self, index: e.Variable, value: Algebraic) -> SeriesRehearsal:
        return self._with({**self.exact.bound, index.letter: value})

    def add(self, terms: list[Series]) -> Series:
        return reduce(Series.__add__, terms, constant(fmpq(0)))

    def negate(self, value: Series) -> Series:
        return value * constant(fmpq(-1))

    def multiply(self, factors: list[Series]) -> Series:
        require_small(len(factors) <= _MAX_TERMS)
        self._spend(sum(factor.stop is None for factor in factors))
        return reduce(Series.__mul__, factors, constant(fmpq(1)))

    def order(self, series: Series) -> int:
        found = next((n for n in range(series.start, series.start + 20) if series.at(n)), None)
        if found is None:
            raise UnsupportedError("a divisor may be 0")
        return found

    def reciprocal(self, expr: Expr) -> Series:
        self._spend()
        self.order(divisor := self(expr))
        return constant(fmpq(1)) / divisor

    def named(self, expr: e.Named) -> Series:
        value = branch_of(expr)
        if value is None or any(root.main != self.name for root in value.roots):
            return self.other(expr)
        self._spend(
            self.reach * value.roots[0].degree * len(value.variables) ** 2 // 2 + value.size
        )
        return expand(value, self.name)

    def abbreviation(self, expr: e.Abbreviation) -> Series:
        inside = self.exact.inside(expr)
        require_small(not any(self.name in value.variables for value in inside.bound.values()))
        spell = self.spell.within(inside.bound, inside.roles)
        return replace(self, exact=cast(Rehearsal, inside), spell=spell)(expr.formula.body)

    def when(self, expr: e.When) -> Series:
        return self(expr.then if self.exact.integer(expr.condition) else expr.otherwise)

    def power(self, expr: e.Power) -> Series:
        self._spend(2)
        if is_exponential(expr):
            return exponential(starting_with(0, self(expr.exponent)))
        base, value = self(expr.base), algebraic_value(expr.exponent, self.exact)
        if value is None or self.name in value.variables:
            return exponential(
                starting_with(0, logarithm(starting_with(1, base)) * self(expr.exponent))
            )
        if (whole := value.integer()) is not None:
            require_small(abs(whole) <= _MAX_TERMS)
            return self.multiply([base if whole >= 0 else self.reciprocal(expr.base)] * abs(whole))
        low, exponent = self.order(base), value.rational()
        lead, shift = base[low], (value * low).integer()
        is_square_root = exponent is not None and exponent.q == 2 and (lead.rational() or 0) > 0
        if shift is None or value.roots or not (lead == 1 or is_square_root):
            raise UnsupportedError("a root has no plain power series")
        first = sqrt(require_plain(lead, 60)) ** int(exponent.p) if exponent and lead != 1 else ONE
        unit = binomial_power(Series(0, lambda n: base[n + low] / lead), exponent or value)
        return Series(shift, lambda n: unit[n - shift] * first)

    def apply(self, expr: e.Apply) -> Series:
        if (word := expr.operation.word) not in ELEMENTARY:
            return self.other(expr)
        self._spend(2)
        if word == "log":
            return logarithm(starting_with(1, self(expr.arguments[0])))
        inner = starting_with(0, self(expr.arguments[0]))
        if word in ("cot", "csc", "coth"):
            self.order(inner)
        return exponential(inner) if word == "exp" else self._of(elementary_series()[word], inner)

    def _of(self, outer: Series, inner: Series) -> Series:
        self._spend(self.reach)
        first = -1 if outer.at(-1) else 0
        return composed(lambda k: constant(outer.at(k)), first, starting_with(0, inner))

    def _each(self, series: Series, change: Callable[[Algebraic], Algebraic]) -> Series:
        self._spend()
        return Series(series.start, lambda n: change(series[n]))

    def derivative(self, expr: e.Derivative) -> Series:
        x, times = expr.variable.letter, self.exact.integer(expr.order)
        series = replace(self, reach=self.reach + times)(expr.operand)
        for _ in range(times):
            is_own = x == self.name
            series = (
                differentiated(series) if is_own else self._each(series, lambda c: derivative(c, x))
            )
        return series

    def coefficient(self, expr: e.Coefficient) -> Series:
        (taken, *others), position = expr.variables, self.exact.integer(expr.positions[0])
        require_small(not others and isinstance(taken, e.Variable) and position <= _MAX_POWER)
        whole = replace(self, name=taken.letter, reach=position)(expr.operand)
        return self._expanded(self.term(whole, position))

    def term(self, series: Series, n: int) -> Algebraic:
        """Terms with other variables in them are that much slower."""
        self.exact.work.spend((weight_of(value := require_plain(series[n])) - 1) * (n + 2) ** 2 * 4)
        return value

    def _in_variable(self, t: e.Variable, expr: Expr) -> Series:
        if t.letter != self.name and self.spell.mentions(expr, self.name):
            raise UnsupportedError("it composes a series in two variables")
        bound = {x: value for x, value in self.exact.bound.items() if x != t.letter}
        return without_poles(replace(self._with(bound), name=t.letter)(expr))

    def integral(self, expr: e.Integral) -> Series:
        if expr.start is not NOUGHT:
            return self.other(expr)
        return self._of(
            integrated(self._in_variable(expr.variable, expr.integrand)), self(expr.end)
        )

    def call(self, expr: e.Call) -> Series:
        return self(without_calls(expr, self.spell))

    def at(self, expr: e.At) -> Series:
        if (plain := without_identities(expr, self.spell)) is not expr:
            return self(plain)
        (x,), (image,) = expr.variables, expr.values
        if x.letter == self.name or self.name in image.letters:
            return self._of(self._in_variable(x, expr.operand), self(image))
        require_small(not self.spell.mentions(image, self.name))
        value = self.exact.function(image)

        def set_in(c: Algebraic) -> Algebraic:
            if c.roots or x.letter in c.denominator.variables:
                raise UnsupportedError("a series is taken at a point where it may not converge")
            return substitute(c, {x.letter: value})

        return self._each(self(expr.operand), set_in)

    def sum(self, expr: e.Sum | e.Product) -> Series:
        first, is_sum = self.exact.integer(expr.first), isinstance(expr, e.Sum)
        join = self.add if is_sum else self.multiply
        each = cache(lambda k: self.where(expr.index, number(k))(expr.term))

        def up_to(end: int) -> Series:
            require_small(end - first <= _MAX_TERMS)
            return join(list(map(each, range(first, end))))

        if not is_endless(expr):
            return up_to(self.exact.integer(expr.last) + 1)
        inside = _Orders(self.where(expr.index, variable(_COUNTERS[0]) + first + _SKIPPED))
        orders = inside.lower(expr.term) if is_sum else inside.excess(expr.term)

        @cache
        def part(n: int) -> Series:
            for k in range(_MAX_TERMS):
                later = {_COUNTERS[0]: variable(_COUNTERS[0]) + k}
                if all(_is_above(substitute(order, later), n) for order in orders):
                    return up_to(first + _SKIPPED + k)
            raise UnsupportedError(_NO_CUT)

        start = min(part(0).start, 0)
        if is_sum:
            return Series(start, lambda n: part(max(n, self.reach))[n])
        return Series(start, lambda n: part((1 << max(n, 4).bit_length()) - start)[n])

    def product(self, expr: e.Product) -> Series:
        return self.sum(expr)


def _is_above(polynomial: Algebraic, n: int) -> bool:
    excess = (polynomial - n).num
    return bool(excess) and not any(excess.monoms()[-1]) and all(c > 0 for c in excess.coeffs())


@dataclass(frozen=True)
class _Orders:
    """The least power in a term, as the script bounds it by polynomials in the counters."""

    read: SeriesRehearsal

    @property
    def moving(self) -> set[str]:
        return {
            x for x, value in self.read.exact.bound.items() if set(value.variables) & {*_COUNTERS}
        }

    def _varies(self, expr: Expr) -> bool:
        return self.read.spell.mentions(expr, self.read.name)

    def _polynomial(self, expr: Expr) -> Algebraic:
        if all(isinstance(part, _IN_EXPONENTS) for part in expr.walk()):
            value = NormalForm(self.read.exact.roles, self.read.exact.bound, shared=False).function(
                expr
            )
            if value.den.is_one() and set(value.variables) <= {*_COUNTERS} and not value.roots:
                return value
        raise UnsupportedError(_NO_CUT)

    def lower(self, expr: Expr) -> list[Algebraic]:
        match expr:
            case e.Add() | e.Negate():
                return [order for part in expr.parts for order in self.lower(part)]
            case e.Multiply(factors):
                found = [ZERO]
                for factor in factors:
                    found = [p + q for q in self.lower(factor) for p in found]
                    require_small(len(found) <= _MAX_TERMS)
                return found
            case e.Divide(top, bottom):
                return [order - self.exact(bottom) for order in self.lower(top)]
        return [self.exact(expr)]

    def exact(self, expr: Expr) -> Algebraic:
        if not self._varies(expr):
            return ZERO
        if expr.letters.isdisjoint(self.moving):
            return number(self.read.order(self.read(expr)))
        match expr:
            case e.Multiply() | e.Negate():
                return sum(map(self.exact, expr.parts), ZERO)
            case e.Divide(top, bottom):
                return self.exact(top) - self.exact(bottom)
            case e.Power(base, exponent) if not is_exponential(expr):
                return self.exact(base) * self._polynomial(exponent)
            case e.Add(terms):
                first, orders = self._split(terms)
                if first and all(_is_above(order, 0) for order in orders):
                    return ZERO
            case e.Product(index, first, _, term) if len(self.moving) == 1:
                running = variable(_COUNTERS[1]) + self._polynomial(first)
                if index.letter not in self.moving and not _Orders(
                    self.read.where(index, running)
                ).exact(term):
                    return ZERO
        raise UnsupportedError(_NO_CUT)

    def _split(self, terms: tuple[Expr, ...]) -> tuple[int, list[Algebraic]]:
        numbers = [term for term in terms if isinstance(unsigned(term), e.Number)]
        orders = [order for term in terms if term not in numbers for order in self.lower(term)]
        return sum(map(self.read.exact.integer, numbers)), orders

    def excess(self, expr: Expr) -> list[Algebraic]:
        match expr:
            case e.Number(1, 0):
                return []
            case e.Multiply() | e.Divide():
                return [order for part in expr.parts for order in self.excess(part)]
            case e.Power(base, exponent) if not (is_exponential(expr) or self._varies(exponent)):
                return self.excess(base)
            case e.Add(terms) if (parts := self._split(terms))[0] == 1:
                return parts[1]
        raise UnsupportedError(_NO_CUT)


def _with_hidden_levels(expr: Expr, name: str) -> Expr:
    """The dots of a continued fraction hide a small tail, or else a whole denominator."""
    hidden = e.Variable(_HIDDEN)
    match expr:
        case e.Divide(top, e.Dots()):
            return e.Divide(top, hidden)
        case e.Divide(top, e.Add((*terms, last))) if unsigned(last) is e.Dots():
            return e.Divide(top, e.Add((*terms, e.Multiply((e.Variable(name), hidden)))))
    return expr.mapped(lambda part: _with_hidden_levels(part, name)) if expr.has(e.Dots) else expr


def first_terms(check: Check) -> str:
    proof, spell = cast(FirstTerms, check.evidence), spelling_for(check, series=True)
    printed, terms = proof.printed, as_sum(proof.printed, check.relation)
    code, exact = spell.all(proof.function, terms), Rehearsal.of(check.relation.roles, {})
    require_small(printed.last <= _MAX_POWER)
    read = SeriesRehearsal(printed.name, exact, spell, printed.last)
    true, given = read(proof.function), expand(exact.function(terms), printed.name)
    read.term(true, printed.last)
    if any(true[n] != given[n] for n in range(min(true.start, given.start), printed.last + 1)):
        raise UnsupportedError("the script would read its sides in another way")
    return f"series_terms({code}, {check.up_to(printed)})"


def counterexample(check: Check) -> str | None:
    evidence, relation, witness = check.evidence, check.relation, plain_witness(check)
    if witness.entry:
        return None
    name, power = witness.monomial[0] if witness.monomial else (_HIDDEN, 0)
    sides, last = [_with_hidden_levels(side, name) for side in relation.sides], ""
    if isinstance(evidence, WrongTerm):
        terms, last = as_sum(evidence.printed, relation), f", last={evidence.printed.last}"
        sides = [side if side is evidence.function else terms for side in relation.sides]
    spell, exact = spelling_for(check, series=True), Rehearsal.of(relation.roles, witness.indices)
    code = spell.all(*sides, e.Variable(name))
    require_small(power <= _MAX_POWER)
    both = list(map(read := SeriesRehearsal(name, exact, spell, power), sides))
    if any(_HIDDEN in c.variables for side in both for c in side.terms(side.start, power + 1)):
        raise UnsupportedError("the dots may change the term that differs")
    require_witness([read.term(side, power) for side in both], witness, exact.work, taken=1)
    return f"series_counterexample({code}, {check.witness(witness)}{last})"
