"""The exact value of an expression in normal form, at given indices or for all of them at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, reduce

from flint import fmpq, fmpz

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    horner,
    number,
    variable,
)
from kernelproof.algebra.fields.matrices import determinant, trace
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.family import INDEX, CaseSplit, Value, at_least, whole
from kernelproof.algebra.summation.geometric import PI, finite_sum, infinite_sum
from kernelproof.algebra.summation.periods import COSINE, SINE, mean
from kernelproof.algebra.summation.residues import binomial, coefficient
from kernelproof.algebra.summation.special_values import circular, gamma
from kernelproof.errors import (
    LimitError,
    Symptom,
    UndefinedError,
    UnsupportedError,
    because,
    symptom,
)
from kernelproof.evaluate.fold import Domain, obstacle_in
from kernelproof.evaluate.guards import hangs_on_order, require_branch, require_explicit
from kernelproof.evaluate.rational_sums import rational_sum
from kernelproof.evaluate.substitution import replaced_by, require_continuous, substituted
from kernelproof.evaluate.supports import support
from kernelproof.evaluate.witness import Case, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.angles import TURN, periodic_integrand
from kernelproof.expr.calculus import written_out
from kernelproof.expr.definitions import Length, Parameter
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_root, walk_through

MAX_SUM_TERMS = 5000
MAX_FACTORIAL = 20_000
_MAX_DERIVATIVE = 100
# How many first terms of a sum may follow a rule of their own.
_MAX_PEELED = 40
_NO_CLOSED_FORM = "we know no closed form for an infinite sum in it"
# The ways in which an expression can lack a value.
NO_VALUE = (UnsupportedError, ZeroDivisionError, CaseSplit)


@lru_cache(maxsize=64)
def _values_under(_: Roles) -> dict[Expr, Value]:
    """The values that depend on no bound letter. All the claims of a paper share them."""
    return {}


def forget_values() -> None:
    _values_under.cache_clear()


class NormalForm(Domain[Value]):
    """`bound` gives the letters that have a value here: a number, or a form in symbolic indices.

    >>> z, one = e.Variable("z"), e.Number(1, 0)
    >>> NormalForm(Roles())(e.Coefficient((z,), (e.Number(2, 0),), e.Root(e.Add((one, z)), one)))
    0
    """

    def __init__(
        self, roles: Roles, bound: Mapping[str, Algebraic] | None = None, *, shared: bool = True
    ) -> None:
        self.roles, self.bound = roles, bound or {}
        # Grows with each sum and definition entered, which keeps their indices apart.
        self.depth = 0
        # Notes on values that books define differently, shared with nested evaluators.
        self.conventions: list[str] = []
        self._own: dict[Expr, Value] = {}
        self._shared = _values_under(roles) if shared else {}
        # Inside a sum: its index, and the evaluator outside it, for the parts that lack the index.
        self._outside: tuple[str, NormalForm] | None = None

    @staticmethod
    def at_point(roles: Roles, point: Point) -> NormalForm:
        return NormalForm(roles, {name: number(value) for name, value in point.items()})

    def __call__(self, expr: Expr) -> Value:
        if self._outside and self._outside[0] not in expr.letters:
            return self._outside[1](expr)
        known = self._shared if expr.letters.isdisjoint(self.bound) else self._own
        if (value := known.get(expr)) is None:
            noted = len(self.conventions)
            value = super().__call__(expr)
            if len(self.conventions) == noted:
                known[expr] = value
        return value

    def function(self, expr: Expr) -> Algebraic:
        if not isinstance(value := self(expr), Algebraic):
            raise UnsupportedError(
                symptom("a power with a symbolic exponent stands where we need none")
            )
        return value

    def integer(self, expr: Expr) -> int:
        if (value := self.function(expr).integer()) is None:
            raise UnsupportedError(symptom("a factorial, bound or count has no fixed whole value"))
        return value

    def nested(self, roles: Roles, bound: Mapping[str, Algebraic]) -> NormalForm:
        inner = NormalForm(roles, bound)
        inner.depth, inner.conventions = self.depth + 1, self.conventions
        return inner

    def with_index(self, index: e.Variable, value: Algebraic) -> NormalForm:
        inner = self.nested(self.roles, {**self.bound, index.letter: value})
        inner._outside = index.letter, self
        return inner

    def add(self, terms: list[Value]) -> Value:
        return reduce(family.add, terms) if terms else ZERO

    def negate(self, value: Value) -> Value:
        return family.negate(value)

    def multiply(self, factors: list[Value]) -> Value:
        return reduce(family.multiply, factors) if factors else ONE

    def reciprocal(self, expr: Expr) -> Value:
        return family.invert(self(expr))

    def number(self, expr: e.Number) -> Value:
        if not expr.places:
            return number(expr.digits)
        self.conventions.append("the rounding of a decimal number")
        return number(fmpq(expr.digits, 10**expr.places))

    def variable(self, expr: e.Variable) -> Value:
        return self.bound[expr.letter] if expr.letter in self.bound else variable(expr.letter)

    def named(self, expr: e.Named) -> Value:
        return expr.definition.at(*map(self.function, expr.subscripts))

    def abbreviation(self, expr: e.Abbreviation) -> Value:
        return self.inside(expr)(expr.formula.body)

    def inside(self, expr: e.Abbreviation) -> NormalForm:
        """The evaluator for its formula."""
        indices, formula = list(map(self.function, expr.subscripts)), expr.formula
        for index in indices:
            is_whole = index.integer() is not None or family.indices_in(index)
            if is_whole and not at_least(whole(index), 0):
                self.conventions.append("an abbreviation at a negative index")
        bound = dict(zip(formula.indices, indices, strict=True))
        return self.nested(formula.roles, bound)

    def unknown(self, expr: e.Unknown | e.Call) -> Value:
        """An identity that holds for a free variable holds for whatever stands here."""
        for obstacle in expr.find_all(e.Obstacle):
            if obstacle.kind != "ambiguous":
                raise UnsupportedError(obstacle.reason)
        if not expr.letters.isdisjoint(self.bound):
            raise UnsupportedError(because("nothing says what ${}$ means", expr.name))
        return variable(expr.name)

    def call(self, expr: e.Call) -> Value:
        if isinstance(expr.function, e.Variable | e.Unknown):
            return self.unknown(expr)
        value = self(expr.function)
        letters = replaced_by(expr, value, self.roles)
        for _ in range(expr.primes):
            assert isinstance(value, Algebraic)
            require_explicit(value)
            value = derivative(value, letters[0])
        pairs = zip(letters, map(self.function, expr.arguments), strict=False)
        images = {letter: image for letter, image in pairs if image != variable(letter)}
        return self._substituted(expr.function, value, images)

    def at(self, expr: e.At) -> Value:
        images = {}
        for name, value in zip(expr.variables, expr.values, strict=True):
            self._require_free(name)
            images[name.letter] = self.function(value)
        try:
            operand = self(expr.operand)
        except UnsupportedError:
            # A letter in an exponent, as in e^α, may need its value first.
            if any(map(self.roles.is_small, images)):
                raise
            return self(written_out(expr))
        return self._substituted(expr.operand, operand, images)

    def _substituted(self, expr: Expr, value: Value, images: dict[str, Algebraic]) -> Value:
        if not images:
            return value
        require_continuous(expr, images, self.roles, self.nested)
        return substituted(value, images)

    def _require_free(self, name: e.Variable | e.Named) -> None:
        if name.letter in self.bound:
            raise UnsupportedError(because("${}$ is not a free variable here", name.letter))

    def derivative(self, expr: e.Derivative) -> Value:
        value, times = self.function(expr.operand), self.integer(expr.order)
        self._require_free(expr.variable)
        if times < 0:
            raise UndefinedError("a derivative has a negative order")
        if times > _MAX_DERIVATIVE:
            raise LimitError(f"a derivative has an order past the limit of {_MAX_DERIVATIVE}")
        require_explicit(value)
        if set(value.variables) - {expr.variable.letter, PI} - self.roles.free:
            raise UnsupportedError("a letter in a derivative may depend on its variable")
        # By the chain rule, where the letter is itself a function of one variable.
        inner = self.function(expr.variable)
        if len(inner.variables) != 1:
            raise UnsupportedError(
                because("${}$ depends on several variables", expr.variable.letter)
            )
        for _ in range(times):
            value = derivative(value, inner.variables[0]) / derivative(inner, inner.variables[0])
        return value

    def power(self, expr: e.Power) -> Value:
        base, exponent = self(expr.base), self(expr.exponent)
        slopes, constant = family.linear_form(exponent)
        if any(c.q != 1 for c in (constant, *slopes.values())) and isinstance(base, Algebraic):
            require_branch(base, self.roles)
        return family.power(base, exponent)

    def apply(self, expr: e.Apply) -> Value:
        match expr.operation:
            case e.DETERMINANT | e.TRACE:
                from kernelproof.evaluate.matrices import Matrices

                rows = Matrices(self).rows(expr.arguments[0])
                return trace(rows) if expr.operation == e.TRACE else determinant(rows)
            case e.Operation("\\sin" | "\\cos" as name) if expr.arguments[0].letters & {PI}:
                return circular(name[1:], self.function(expr.arguments[0]))
            case e.GAMMA:
                return gamma(self.function(expr.arguments[0]))
            case e.LOG_TO_BASE if (power := self._whole_logarithm(expr)) is not None:
                return number(power)
            case e.FLOOR | e.CEILING:
                with suppress(UnsupportedError):
                    return self._at_numbers(expr)
                from kernelproof.evaluate.reals import rounded

                return rounded(expr, self)
        return self.other(expr) if expr.operation.at_numbers is None else self._at_numbers(expr)

    def _at_numbers(self, expr: e.Apply) -> Algebraic:
        arguments = [self.function(argument).rational() for argument in expr.arguments]
        if None in arguments or expr.operation.at_numbers is None:
            if expr.operation == e.ABSOLUTE:
                raise UnsupportedError(obstacle_in(expr))
            raise UnsupportedError(
                because("${}$ holds something that is not a number", expr.operation.name)
            )
        return number(expr.operation.at_numbers(*arguments))

    def _whole_logarithm(self, expr: e.Apply) -> int | None:
        base, argument = map(self.integer, expr.arguments)
        power = round(math.log(argument, base)) if base > 1 and argument > 0 else 0
        return power if base**power == argument else None

    def when(self, expr: e.When) -> Value:
        return self(expr.then if self.integer(expr.condition) else expr.otherwise)

    def integral(self, expr: e.Integral) -> Value:
        """Of a polynomial, in its variable or in the sine and cosine of that."""
        if (periodic := periodic_integrand(expr)) is not None:
            if any(is_root(part) and part.letters & {COSINE, SINE} for part in periodic.walk()):
                return self.other(expr)
            require_explicit(integrand := self.function(periodic))
            return self.function(TURN) * mean(integrand)
        name, free = expr.variable.letter, variable(expr.variable.letter)
        # A root such as √(x²) is a polynomial on one side of a zero only.
        if any(is_root(part) and part.letters for part in walk_through(expr.integrand)):
            return self.other(expr)
        require_explicit(integrand := self.with_index(expr.variable, free).function(expr.integrand))
        if name in integrand.denominator.variables or integrand.roots:
            return self.other(expr)
        terms = [ZERO, *(c / k for k, c in enumerate(integrand.coefficients(name), 1))]
        return horner(terms, self.function(expr.end)) - horner(terms, self.function(expr.start))

    def binomial(self, expr: e.Binomial) -> Value:
        top, bottom, *weights = map(self.function, expr.parts)
        n, k = top.rational(), bottom.rational()
        if not weights and n is not None and k is not None and n < 0 and k < 0:
            self.conventions.append("a binomial coefficient of two negative numbers")
        return binomial(top, bottom, weights)

    def factorial(self, expr: e.Factorial) -> Value:
        n = self.integer(expr.operand)
        if n > MAX_FACTORIAL:
            raise LimitError(f"a factorial is past the limit of {MAX_FACTORIAL}")
        if n < 1 - expr.step:
            raise UndefinedError("it has the factorial of a negative number")
        return number(reduce(fmpz.__mul__, range(n, 0, -expr.step), fmpz(1)))

    def pochhammer(self, expr: e.Pochhammer) -> Value:
        if (count := self.integer(expr.count)) < 0:
            raise UndefinedError("a rising or falling power has a negative exponent")
        if count > MAX_FACTORIAL:
            raise LimitError(f"a rising or falling power is past the limit of {MAX_FACTORIAL}")
        top = self.function(expr.base) + (count - 1 if expr.is_rising else 0)
        return family.multiply(binomial(top, number(count), []), number(math.factorial(count)))

    def iverson(self, expr: e.Iverson) -> Value:
        gap = whole(self.function(expr.left) - self.function(expr.right))
        if expr.sign in ("=", "!="):
            holds = at_least(gap) and at_least(-gap)
        else:
            holds = at_least(gap if expr.sign in (">=", "<") else -gap)
        return ONE if holds == (expr.sign in ("=", ">=", "<=")) else ZERO

    def coefficient(self, expr: e.Coefficient) -> Value:
        if any(name.letter in self.bound for name in expr.variables):
            raise UnsupportedError("a square bracket may hold an index, not a variable")
        positions = dict(zip(expr.variables, map(self.function, expr.positions), strict=True))
        require_explicit(value := self(expr.operand))
        for taken in order_of_extraction(expr, value, self.roles):
            name, position = taken.letter, positions[taken]
            if hangs_on_order(value, name, self.roles):
                raise UnsupportedError(because("it has several expansions in ${}$", name))
            if isinstance(taken, e.Named) and isinstance(length := taken.definition, Length):
                name, position = length.base, position * length.power
            elif isinstance(taken, e.Named) and isinstance(taken.definition, Parameter):
                value = _in_parameter(value, taken.definition, name)
            value = coefficient(value, name, position)
        return value

    def sum(self, expr: e.Sum) -> Value:
        # A subclass has to see each part.
        if type(self) is NormalForm and (quick := rational_sum(expr, self.bound)) is not None:
            return number(quick)
        if (finite := self.finite_part(expr)) is not None:
            return self.add([self.with_index(expr.index, number(k))(expr.term) for k in finite])
        if (steps := self._steps_between_fractions(expr)) is not None:
            return self.add(list(self._each(expr, self.function(expr.first), steps + 1)))
        first = whole(self(expr.first))
        count = None if isinstance(expr.last, e.Infinity) else whole(self(expr.last)) - first + 1
        if count is not None and (terms := count.integer()) is not None:
            if terms < 0:
                self.conventions.append("a sum whose upper bound lies below its lower one")
            return self.add(list(self._each(expr, first, terms)))
        peeled: list[Value] = []
        k = f"{INDEX}_{self.depth}"
        for _ in range(_MAX_PEELED):
            if count is not None and not at_least(count, 0):
                raise UnsupportedError("the upper bound of a sum may lie below its lower one")
            try:
                term = self.with_index(expr.index, first + variable(k))(expr.term)
                rest = infinite_sum(term, k) if count is None else finite_sum(term, k, count)
                return self.add([*peeled, rest])
            except CaseSplit as split:
                if split.index != k:
                    raise
            except UnsupportedError as obstacle:
                if count is None and isinstance(obstacle.args[0], Symptom):
                    raise UnsupportedError(symptom(_NO_CLOSED_FORM)) from None
                raise
            peeled.append(self.with_index(expr.index, first)(expr.term))
            first, count = first + 1, None if count is None else count - 1
        raise UnsupportedError(symptom("the terms of a sum follow no one rule"))

    def _steps_between_fractions(self, expr: e.Sum) -> int | None:
        """From t + 1/2 to t + 5/2, an index takes three values."""
        if e.Add((expr.first, expr.last)).has(e.Infinity):
            return None
        first = self.function(expr.first)
        if first.integer() is not None or family.indices_in(first):
            return None
        if (steps := (self.function(expr.last) - first).integer()) is None or steps < -1:
            return None
        if not first.variables:
            self.conventions.append("a sum whose bounds are fractions")
        return steps

    def finite_part(self, expr: e.Sum) -> range | None:
        """The indices that count in an infinite sum, if there are just finitely many."""
        bounds = (expr.first, expr.last)
        if not any(bound.has(e.Infinity) for bound in bounds):
            return None
        if any(value.variables for value in self.bound.values()):
            return None
        running = self.with_index(expr.index, variable(INDEX))
        low, high = support(expr.term, INDEX, running.function)
        low = low if expr.first.has(e.Infinity) else max(low, self.integer(expr.first))
        high = high if expr.last.has(e.Infinity) else min(high, self.integer(expr.last))
        return range(int(low), int(high) + 1) if high - low < MAX_SUM_TERMS else None

    def product(self, expr: e.Product) -> Value:
        first, steps = whole(self(expr.first)), None
        if not isinstance(expr.last, e.Infinity):
            steps = (self.function(expr.last) - first).integer()
        if steps is None:
            raise UnsupportedError("a product has no fixed number of factors")
        if steps < -1:
            self.conventions.append("a product whose upper bound lies below its lower one")
        return self.multiply(list(self._each(expr, first, steps + 1)))

    def _each(self, expr: e.Sum | e.Product, first: Algebraic, count: int) -> Iterator[Value]:
        if count > MAX_SUM_TERMS:
            raise LimitError(f"a sum or product has more than {MAX_SUM_TERMS} terms")
        return (self.with_index(expr.index, first + k)(expr.term) for k in range(count))


def order_of_extraction(
    expr: e.Coefficient, operand: Value, roles: Roles
) -> list[e.Variable | e.Named]:
    """The length comes last where the order is of no account: most functions are rational in the
    other variables. Where it counts, the length comes first, as is the custom.
    """
    main, names = roles.lengths[0], expr.variables
    if names[1:] and any(hangs_on_order(operand, name.letter, roles) for name in names):
        lengths = [n for n in names if n.letter in roles.lengths or isinstance(n, e.Named)]
        return sorted(names, key=lambda name: (name.letter != main, name not in lengths))
    return sorted(names, key=lambda name: name.letter == main or isinstance(name, e.Named))


def _in_parameter(value: Value, parameter: Parameter, letter: str) -> Value:
    return family.transform(value, lambda part: parameter.conic().rewrite(part, letter))


def compare(relation: Relation, point: Point, _order: int) -> Case:
    evaluate = NormalForm.at_point(relation.roles, point)
    left, right = map(evaluate.function, relation.sides)
    if left == right:
        return "holds"
    return "undefined" if evaluate.conventions else Witness(point, (), left, right)
