"""An expression as a power series in one variable, whose terms are made on demand.

The coefficients are exact functions of the other variables. A series that an equation F = Φ(F)
defines is made from its own earlier terms (McIlroy, "Power series, power serious", 1999).
"""

from __future__ import annotations

import operator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, reduce
from typing import Any

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.series.laurent import MAX_ORDER, Series, expand
from kernelproof.algebra.series.transcendental import binomial_power, exponential, logarithm
from kernelproof.algebra.summation.family import INDEX, CaseSplit, linear_form
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.guards import hangs_on_order, require_explicit
from kernelproof.evaluate.witness import Agreement, Case, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Definition, Fixed, Levels
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import (
    as_elementary,
    factors_of,
    is_infinite_sum,
    is_root,
    unsigned,
    walk_through,
)

# How many terms may vanish before we stop looking for the first of a series.
_MAX_ZEROS = 40
# Series are nested as deeply as a sum or a product is long.
_MAX_PARTS = 60
# A comparison up to some power computes at most so many times as many terms.
_STRETCH = 30


@dataclass(frozen=True)
class LazySeries(Domain[Series]):
    name: str
    # Gives the parts that have a normal form, and holds the values of the indices.
    exact: NormalForm
    # The furthest coefficient that is worth its time. The provers are quicker beyond it.
    reach: int = MAX_ORDER
    _own: dict[Definition, Series] = field(default_factory=dict)

    def __call__(self, expr: Expr) -> Series:
        if needs_series(expr, self.exact.roles):
            return super().__call__(expr)
        return self.other(expr)

    def other(self, expr: Expr) -> Series:
        return self._expanded(self.exact.function(expr), self.name)

    def _expanded(self, value: Algebraic, name: str) -> Series:
        require_explicit(value)
        if hangs_on_order(value, name, self.exact.roles):
            raise UnsupportedError(because("it has several expansions in ${}$", name))
        return expand(value, name)

    def add(self, terms: list[Series]) -> Series:
        start = min((term.start for term in terms), default=0)
        stops = [term.stop for term in terms if term.stop is not None]
        stop = max(stops, default=0) if len(stops) == len(terms) else None
        return Series(start, lambda n: sum((term.at(n) for term in terms), fmpq(0)), stop)

    def negate(self, value: Series) -> Series:
        return Series(value.start, lambda n: -value.at(n), value.stop)

    def multiply(self, factors: list[Series]) -> Series:
        if len(factors) > _MAX_PARTS:
            raise LimitError(f"a product of series has more than {_MAX_PARTS} factors")
        return reduce(operator.mul, factors) if factors else expand(ONE, self.name)

    def reciprocal(self, expr: Expr) -> Series:
        roles = self.exact.roles
        beside = set(series_variables(roles, expr)).intersection(roles.lengths) - {self.name}
        if self.name != roles.lengths[0] and beside and _may_involve(expr, self.name):
            raise UnsupportedError(because("it may have several expansions in ${}$", self.name))
        _valuation(divisor := self(expr))
        return expand(ONE, self.name) / divisor

    def named(self, expr: e.Named) -> Series:
        definition = expr.definition
        if not _is_self_defined(expr) or definition.length_variable != self.name:
            return self.other(expr)
        if definition not in self._own:
            self._own[definition] = self._fixed_point(expr)
        return self._own[definition]

    def _fixed_point(self, expr: e.Named) -> Series:
        assert isinstance(expr.definition, Fixed) and expr.definition.fixed_point
        right_side, start = expr.definition.fixed_point()
        inner = replace(self, exact=NormalForm(self.exact.roles))
        image, pending = cache(lambda: inner(right_side)), set[int]()

        def rule(n: int) -> Any:
            if n in pending:
                raise UnsupportedError(because("a term of ${}$ is defined by itself", expr.name))
            pending.add(n)
            try:
                return image().at(n)
            finally:
                pending.discard(n)

        return Series(start, rule)

    def abbreviation(self, expr: e.Abbreviation) -> Series:
        return replace(self, exact=self.exact.inside(expr))(expr.formula.body)

    def call(self, expr: e.Call) -> Series:
        """C(z) is C. Any other argument is left to the normal form."""
        is_plain = expr.arguments == tuple(map(e.Variable, expr.variables)) and not expr.primes
        if is_plain and self.exact.bound.keys().isdisjoint(expr.variables):
            return self(expr.function)
        return self.other(expr)

    def power(self, expr: e.Power) -> Series:
        if as_elementary(expr, self.exact.roles):
            return self.apply(expr)
        exponent = self.exact.function(expr.exponent).rational()
        if exponent is None or exponent.q > 1 or not needs_series(expr.base, self.exact.roles):
            with suppress(UnsupportedError):
                return self.other(expr)
        if exponent is None:
            raise UnsupportedError("an exponent is not a number")
        if exponent.q > 1:
            return binomial_power(_starting_with(1, self(expr.base)), exponent)
        base = self(expr.base) if exponent >= 0 else self.reciprocal(expr.base)
        return self.multiply([base] * min(abs(int(exponent.p)), _MAX_PARTS + 1))

    def apply(self, expr: e.Apply | e.Power) -> Series:
        match as_elementary(expr, self.exact.roles):
            case e.EXP, argument:
                return exponential(_starting_with(0, self(argument)))
            case e.LOG, argument:
                return logarithm(_starting_with(1, self(argument)))
        return self.other(expr)

    def coefficient(self, expr: e.Coefficient) -> Series:
        (taken, *others), roles = expr.variables, self.exact.roles
        is_free = isinstance(taken, e.Variable) and taken.letter not in self.exact.bound
        if others or not is_free or not needs_series(expr.operand, roles):
            return self.other(expr)
        if (position := self.exact.integer(expr.positions[0])) > self.reach:
            raise LimitError(f"a series would be needed beyond {self.reach} terms")
        if self.name == roles.lengths[0] != taken.letter:
            # The length comes first, as is the custom, if the operand is a series in it.
            with suppress(UnsupportedError):
                whole, name = self(expr.operand), taken.letter
                return Series(whole.start, lambda n: self._expanded(whole[n], name)[position])
        operand = LazySeries(taken.letter, self.exact, self.reach)(expr.operand)
        return expand(operand[position], self.name)

    def sum(self, expr: e.Sum) -> Series:
        if not is_infinite_sum(expr):
            return self.add(self._each(expr))
        first = self.exact.integer(expr.first)
        slope, start = self._least_order(expr.term, expr.index, first)
        if slope <= 0:
            raise UnsupportedError("the sum does not converge as a formal series")
        term = cache(lambda k: self._at(expr.index, number(first + k))(expr.term))

        def rule(n: int) -> Any:
            return sum((term(k).at(n) for k in range((n - start) // slope + 1)), fmpq(0))

        return Series(start, rule)

    def product(self, expr: e.Product) -> Series:
        if isinstance(expr.last, e.Infinity):
            return self.other(expr)
        return self.multiply(self._each(expr))

    def _each(self, expr: e.Sum | e.Product) -> list[Series]:
        indices = range(self.exact.integer(expr.first), self.exact.integer(expr.last) + 1)
        if not 0 <= indices.stop - indices.start <= _MAX_PARTS:
            raise UnsupportedError("a sum or product of series is too long, or runs backwards")
        return [self._at(expr.index, number(k))(expr.term) for k in indices]

    def _at(self, index: e.Variable, value: Algebraic) -> LazySeries:
        bound = {**self.exact.bound, index.letter: value}
        return replace(self, exact=self.exact.nested(self.exact.roles, bound))

    def _least_order(self, term: Expr, index: e.Variable, first: int) -> tuple[int, int]:
        """a and b such that the term for index = first + k has no power below a·k + b."""
        slope = start = 0
        for factor in factors_of(unsigned(term)):
            a = b = 0
            match factor:
                case _ if not _may_involve(factor, self.name):
                    pass
                case _ if index.letter not in factor.letters:
                    b = _valuation(self(factor))
                case e.Power(base, exponent) if index.letter not in base.letters:
                    running = self._at(index, variable(INDEX) + first).exact(exponent)
                    slopes, constant = linear_form(running)
                    order = _valuation(self(base))
                    a, b = (
                        int((c * order).floor()) for c in (slopes.get(INDEX, fmpq(0)), constant)
                    )
                case e.Divide(top, bottom) if not _may_involve(bottom, self.name):
                    a, b = self._least_order(top, index, first)
                case e.Multiply() | e.Negate():
                    a, b = self._least_order(factor, index, first)
                case _:
                    raise UnsupportedError("we cannot tell whether a sum converges as a series")
            slope, start = slope + a, start + b
        return slope, start


def _valuation(series: Series) -> int:
    for n in range(series.start, series.start + _MAX_ZEROS):
        if series.at(n):
            return n
    raise UnsupportedError(f"a series starts with {_MAX_ZEROS} zeros, so it may be 0")


def _starting_with(constant: int, series: Series) -> Series:
    if any(series.terms(series.start, 0)) or series[0] != constant:
        raise UnsupportedError("an exponential, logarithm or root has no plain power series")
    return series


def _may_involve(expr: Expr, name: str) -> bool:
    """False only if its value is free of the variable, whatever its indices are."""
    match expr:
        case e.Variable(letter):
            return letter == name
        case e.Named(definition=definition):
            return not (isinstance(definition, Levels) and definition.level_variable == name)
        case e.Abbreviation(formula=formula):
            return _may_involve(formula.body, name)
        case e.Coefficient(variables) if e.Variable(name) in variables:
            return False
        case e.Call() | e.Unknown():
            return True
    return any(_may_involve(part, name) for part in expr.parts)


def _is_self_defined(expr: Expr) -> bool:
    match expr:
        case e.Named(definition=Fixed(fixed_point=fixed_point)):
            return fixed_point is not None
    return False


@lru_cache(maxsize=4096)
def needs_series(expr: Expr, roles: Roles) -> bool:
    """Whether a part of it may have no normal form, or has one only by a clever rule."""
    if is_infinite_sum(expr) or _is_self_defined(expr) or as_elementary(expr, roles):
        return True
    if is_root(expr) and not _is_square_root(expr):
        return True
    if isinstance(expr, e.Abbreviation):
        return needs_series(expr.formula.body, expr.formula.roles)
    return any(
        needs_series(part, roles)
        for part in expr.parts
        if not isinstance(part, e.Number | e.Variable)
    )


def _is_square_root(expr: e.Root | e.Power) -> bool:
    two = e.Number(2, 0)
    if isinstance(expr, e.Root):
        return expr.degree is two
    return all(part.denominator is two for part in expr.exponent.find_all(e.Divide))


def series_variables(roles: Roles, *exprs: Expr) -> list[str]:
    """The variables in which these may be series, the likeliest first."""
    found = set[str]()
    for part in walk_through(*exprs):
        if isinstance(part, e.Variable) and roles.is_small(part.letter):
            found.add(part.letter)
        elif isinstance(part, e.Named) and part.definition.length_variable:
            found.add(part.definition.length_variable)
    return roles.ordered(found)


def compare(relation: Relation, point: Point, order: int) -> Case | None:
    if not any(needs_series(side, relation.roles) for side in relation.sides):
        return None
    for name in series_variables(relation.roles, *relation.sides):
        evaluate = LazySeries(name, NormalForm.at_point(relation.roles, point), _STRETCH * order)
        with suppress(UnsupportedError, CaseSplit):
            left, right = map(evaluate, relation.sides)
            start = min(left.start, right.start)
            if -start > evaluate.reach:
                continue
            last = max(start, 0) + order
            for n in range(start, last + 1):
                if left[n] != right[n]:
                    witness = Witness(point, ((name, n),), left[n], right[n])
                    return "undefined" if evaluate.exact.conventions else witness
            is_whole = all(
                side.stop is not None and side.stop <= last + 1 for side in (left, right)
            )
            return "holds" if is_whole else Agreement(name, last)
    return None
