"""An expression as a power series in one variable, whose terms are made on demand.

The coefficients are exact functions of the other variables. A series that an equation F = Φ(F)
defines is made from its own earlier terms (McIlroy, "Power series, power serious", 1999).
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.series.laurent import MAX_ORDER, Series, expand
from kernelproof.algebra.series.transcendental import (
    binomial_power,
    composed,
    constant,
    differentiated,
    exponential,
    integrated,
    logarithm,
    starting_with,
    without_poles,
)
from kernelproof.algebra.summation.periods import mean
from kernelproof.errors import LimitError, UnsupportedError, because
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.domains.orders import (
    DIVERGES,
    Orders,
    Reach,
    excess,
    may_involve,
    valuation,
)
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.guards import hangs_on_order, require_explicit
from kernelproof.evaluate.series_shapes import (
    elementary_of,
    is_self_defined,
    needs_series,
    series_variables,
)
from kernelproof.evaluate.substitution import substituted
from kernelproof.expr import nodes as e
from kernelproof.expr.angles import TURN, periodic_integrand
from kernelproof.expr.definitions import Definition, Fixed, Levels
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import (
    integer,
    is_endless,
    is_exponential,
    walk_through,
)

# Series are nested as deeply as a sum or a product is long.
_MAX_PARTS = 200
# Terms beyond those that should count are made too, and each is seen to lack so many low powers.
_SPARE, _SEEN = 2, 30
_NO_VARIABLE = "_none"


@dataclass(frozen=True)
class LazySeries(Domain[Series]):
    name: str
    # Gives the parts that have a normal form, and holds the values of the indices.
    exact: NormalForm
    # The furthest coefficient that is worth its time. The provers are quicker beyond it.
    reach: int = MAX_ORDER
    # The series of the names that equations define.
    own: dict[Definition, Series] = field(default_factory=dict)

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
        if len(factors) < 2:
            return factors[0] if factors else expand(ONE, self.name)
        half = len(factors) // 2
        return self.multiply(factors[:half]) * self.multiply(factors[half:])

    def reciprocal(self, expr: Expr) -> Series:
        roles = self.exact.roles
        beside = set(series_variables(roles, expr)).intersection(roles.lengths) - {self.name}
        if self.name != roles.lengths[0] and beside and may_involve(expr, self.name):
            raise UnsupportedError(because("it may have several expansions in ${}$", self.name))
        valuation(divisor := self(expr))
        return expand(ONE, self.name) / divisor

    def named(self, expr: e.Named) -> Series:
        definition = expr.definition
        if not is_self_defined(expr) or definition.length_variable != self.name:
            return self.other(expr)
        if isinstance(definition, Levels) and (terms := definition.terms):
            level = self.exact.integer(expr.subscripts[0]) * definition.direction
            return Series(0, lambda n: terms(level, n).rational() or terms(level, n))
        if definition not in self.own:
            self.own[definition] = self._fixed_point(expr)
        return self.own[definition]

    def _fixed_point(self, expr: e.Named) -> Series:
        assert isinstance(expr.definition, Fixed)
        if (terms := expr.definition.terms) is not None:
            return Series(0, lambda n: terms(n).rational() or terms(n))
        assert expr.definition.fixed_point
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

    def when(self, expr: e.When) -> Series:
        return self(expr.then if self.exact.integer(expr.condition) else expr.otherwise)

    def call(self, expr: e.Call) -> Series:
        if not isinstance(expr.function, e.Named | e.Abbreviation):
            return self.other(expr)
        letters = expr.variables or tuple(series_variables(self.exact.roles, expr.function))
        if len(expr.arguments) not in (0, len(letters)) or (expr.primes and len(letters) != 1):
            return self.other(expr)
        function: Expr = expr.function
        if expr.primes:
            function = e.Derivative(e.Variable(letters[0]), integer(expr.primes), function)
        return self._at_values(function, dict(zip(letters, expr.arguments, strict=False)))

    def at(self, expr: e.At) -> Series:
        pairs = zip(expr.variables, expr.values, strict=True)
        return self._at_values(expr.operand, {name.letter: value for name, value in pairs})

    def _at_values(self, function: Expr, values: dict[str, Expr]) -> Series:
        """The function is expanded in one variable. Its other variables are set in each term."""
        bound = self.exact.bound
        letters = [*values, *series_variables(self.exact.roles, function)]
        main = self.name if self.name in letters else letters[0]
        if isinstance(function, e.Named) and is_self_defined(function):
            main = function.definition.length_variable or main
        values = {x: v for x, v in values.items() if v is not e.Variable(x) or x in bound}
        if not values:
            return self(function)
        free = self.exact.nested(self.exact.roles, {x: bound[x] for x in bound.keys() - values})
        if not needs_series(function, self.exact.roles) and len(values) == 1:
            ((letter, value),) = values.items()
            if not (closed := free.function(function)).roots:
                return self._rational_in(closed, letter, self(value))
        whole = replace(self, name=main, exact=free)(function)
        images = {x: self.exact.function(value) for x, value in values.items() if x != main}
        if not all(image.den.is_one() for image in images.values()):
            raise UnsupportedError("a series is taken at a point where it may not converge")

        def term(n: int) -> Series:
            if not whole[n].den.is_one() and any(images.values()) and whole[n].variables:
                raise UnsupportedError("a series is taken at a point where it may not converge")
            value = substituted(whole[n], images)
            assert isinstance(value, Algebraic)
            return without_poles(self._expanded(value, self.name))

        inner = self(values.get(main, e.Variable(main)))
        return composed(term, whole.start, starting_with(0, inner))

    def _rational_in(self, function: Algebraic, letter: str, value: Series) -> Series:
        def at_value(polynomial: Algebraic) -> Series:
            found = expand(ZERO, self.name)
            for coefficient in reversed(polynomial.coefficients(letter)):
                found = found * value + self._expanded(coefficient, self.name)
            return found

        valuation(divisor := at_value(function.denominator))
        return at_value(function.numerator) / divisor

    def derivative(self, expr: e.Derivative) -> Series:
        letter, series = expr.variable.letter, self(expr.operand)
        if not isinstance(expr.variable, e.Variable) or letter in self.exact.bound:
            return self.other(expr)
        if not 0 <= (times := self.exact.integer(expr.order)) <= _MAX_PARTS:
            raise LimitError(f"a derivative has an order past the limit of {_MAX_PARTS}")
        for _ in range(times):
            series = differentiated(series) if letter == self.name else _in_each(series, letter)
        return series

    def integral(self, expr: e.Integral) -> Series:
        if (periodic := periodic_integrand(expr)) is not None:
            series, turn = self(periodic), self.exact.function(TURN)
            return Series(series.start, lambda n: turn * mean(series[n]), series.stop)
        if expr.start is not e.Number(0, 0):
            return self.other(expr)
        letter = expr.variable.letter
        integrand = without_poles(replace(self, name=letter)(expr.integrand))
        if expr.end is e.Variable(self.name) is expr.variable:
            return integrated(integrand)
        primitive = integrated(integrand)

        def term(n: int) -> Series:
            return without_poles(self._expanded(primitive[n], self.name))

        return composed(term, primitive.start, starting_with(0, self(expr.end)))

    def power(self, expr: e.Power) -> Series:
        if is_exponential(expr):
            return exponential(starting_with(0, self(expr.exponent)))
        if may_involve(expr.exponent, self.name) and self.name in series_variables(
            self.exact.roles, expr.exponent
        ):
            log = logarithm(starting_with(1, self(expr.base)))
            return exponential(starting_with(0, log * self(expr.exponent)))
        exponent = self.exact.function(expr.exponent)
        if (whole := exponent.integer()) is None or not needs_series(expr.base, self.exact.roles):
            with suppress(UnsupportedError):
                return self.other(expr)
        if whole is None:
            require_explicit(exponent)
            return binomial_power(
                starting_with(1, self(expr.base)), exponent.rational() or exponent
            )
        base = self(expr.base) if whole >= 0 else self.reciprocal(expr.base)
        return self.multiply([base] * min(abs(whole), _MAX_PARTS + 1))

    def apply(self, expr: e.Apply) -> Series:
        if expr.operation == e.EXP:
            return exponential(starting_with(0, self(expr.arguments[0])))
        if expr.operation == e.LOG:
            return logarithm(starting_with(1, self(expr.arguments[0])))
        if (outer := elementary_of(expr)) is None or not may_involve(expr, self.name):
            return self.other(expr)
        inner = starting_with(0, self(expr.arguments[0]))
        return composed(lambda k: constant(outer.at(k)), outer.start, inner)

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
        if (finite := self.exact.finite_part(expr)) is not None:
            return self.add([self._at(expr.index, k)(expr.term) for k in finite])
        if expr.first is e.Negate(e.Infinity()):
            mirrored = expr.term.replaced({expr.index: e.Negate(expr.index)})
            below = e.Sum(expr.index, integer(1), e.Infinity(), mirrored)
            return self(below) + self(e.Sum(expr.index, integer(0), expr.last, expr.term))
        if not is_endless(expr):
            return self.add(self._each(expr))
        reach, term = self._endless(expr, [expr.term], expand(ZERO, self.name))

        def rule(n: int) -> Any:
            return sum((term(k).at(n) for k in range(reach.count(n) + _SPARE)), fmpq(0))

        return Series(reach.start, rule)

    def product(self, expr: e.Product) -> Series:
        if not is_endless(expr):
            return self.multiply(self._each(expr))
        reach, factor = self._endless(expr, excess(expr.term), expand(-ONE, self.name))
        if reach.start < 0:
            raise UnsupportedError("a factor of an infinite product has a negative power")
        partial = [expand(ONE, self.name)]

        def rule(n: int) -> Any:
            for k in range(len(partial) - 1, reach.count(n) + _SPARE):
                partial.append(partial[-1] * factor(k))
            # In this order, no term waits for a long chain of others.
            return [product.at(n) for product in partial][-1]

        return Series(0, rule)

    def _endless(
        self, expr: e.Sum | e.Product, small: list[Expr], offset: Series
    ) -> tuple[Reach, Callable[[int], Series]]:
        """Its terms by number. With the offset, each must be as small as its `small` parts."""
        first = self.exact.integer(expr.first)
        orders = Orders(self.name, self.exact, lambda part, exact: replace(self, exact=exact)(part))
        reach = Reach(
            lambda k: min(map(orders.with_index(expr.index, first + k), small), default=0)
        )

        @cache
        def term(k: int) -> Series:
            made = self._at(expr.index, first + k)(expr.term)
            rest = made + offset
            if any(rest.terms(rest.start, min(reach.order(k), max(k, 0) + _SEEN))):
                raise UnsupportedError(DIVERGES)
            return made

        return reach, term

    def _each(self, expr: e.Sum | e.Product) -> list[Series]:
        indices = range(self.exact.integer(expr.first), self.exact.integer(expr.last) + 1)
        if not 0 <= indices.stop - indices.start <= _MAX_PARTS:
            raise UnsupportedError("a sum or product of series is too long, or runs backwards")
        return [self._at(expr.index, k)(expr.term) for k in indices]

    def _at(self, index: e.Variable, value: int) -> LazySeries:
        return replace(self, exact=self.exact.with_index(index, number(value)))


def _in_each(series: Series, letter: str) -> Series:
    """The derivative in another variable than that of the series."""
    return Series(series.start, lambda n: derivative(series[n], letter), series.stop)


def rests_on_a_cut(expr: Expr, exact: NormalForm) -> bool:
    """Whether its value needs an infinite sum or product to be cut off, which proves nothing."""
    with suppress(UnsupportedError, ZeroDivisionError):
        exact.function(expr)
        return False
    parts = list(walk_through(expr))
    names = (part.definition for part in parts if isinstance(part, e.Named))
    equations = (d.fixed_point() for d in names if isinstance(d, Fixed) and d.fixed_point)
    return any(map(is_endless, (*parts, *walk_through(*(eq.right_side for eq in equations)))))


def exact_value(expr: Expr, exact: NormalForm) -> Algebraic:
    """The normal form, which a coefficient has even where its series has none."""
    try:
        return exact.function(expr)
    except UnsupportedError:
        if not needs_series(expr, exact.roles):
            raise
        series = LazySeries(_NO_VARIABLE, exact)(expr)
        if series.stop is None or series.stop > 1:
            raise
        return series[0]
