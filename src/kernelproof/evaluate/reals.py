"""A real number as a ball that is sure to hold it, with π, e and the elementary functions.

An infinite sum or a limit is extrapolated instead, and its radius is then an estimate.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

from flint import arb, ctx, fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.algebra.numbers.extrapolation import sum_of_series
from kernelproof.algebra.numbers.quadrature import integral
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import LimitError, UndefinedError, UnsupportedError, because, symptom
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.rational_sums import rational_sum
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import is_endless, walk_through
from kernelproof.lexicon.letters import EULER

_BITS, _MAX_TERMS, _LATE = 700, 5000, 30
# Arb's names for these.
_FUNCTIONS = {
    **{
        f"\\{f}": f
        for f in ["exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"]
    },
    "\\arcsin": "asin",
    "\\arccos": "acos",
    "\\arctan": "atan",
    "\\Gamma": "gamma",
    "\\zeta": "zeta",
    "\\log": "log",
}


class Exact(Protocol):
    """The normal form, which holds the indices and gives each part that is rational."""

    @property
    def bound(self) -> Mapping[str, Algebraic]: ...

    def function(self, expr: Expr) -> Algebraic: ...

    def integer(self, expr: Expr) -> int: ...

    def inside(self, expr: e.Abbreviation) -> Self: ...

    def with_index(self, index: e.Variable, value: Algebraic) -> Self: ...


def working_precision() -> AbstractContextManager[object]:
    return ctx.workprec(_BITS)  # type: ignore[no-untyped-call,no-any-return,unused-ignore]


@dataclass(frozen=True)
class Reals(Domain[arb]):
    exact: Exact
    # Gains each sum or limit that was extrapolated.
    estimated: list[Expr] = field(default_factory=list)
    # The values of the variables of the integrals round it.
    points: Mapping[str, arb] = field(default_factory=dict)

    @property
    def extrapolates(self) -> bool:
        """Whether a value so far rests on terms that we have not seen."""
        return any(not isinstance(expr, e.Integral) for expr in self.estimated)

    def __call__(self, expr: Expr) -> arb:
        if not (value := super().__call__(expr)).is_finite():
            raise UndefinedError("a part is no real number")
        return value

    def other(self, expr: Expr) -> arb:
        if isinstance(expr, e.Limit) and isinstance(expr.target, e.Infinity):
            return self._limit(expr)
        if (value := self.exact.function(expr).rational()) is None:
            raise UnsupportedError(symptom("a part of it is not a number"))
        return arb(value)

    def variable(self, expr: e.Variable) -> arb:
        if expr.letter in self.points:
            return self.points[expr.letter]
        if expr.letter not in self.exact.bound and expr.letter in (PI, *EULER):
            return arb.pi() if expr.letter == PI else arb(1).exp()
        return self.other(expr)

    def add(self, terms: list[arb]) -> arb:
        return sum(terms, arb(0))

    def negate(self, value: arb) -> arb:
        return -value

    def multiply(self, factors: list[arb]) -> arb:
        return math.prod(factors, start=arb(1))

    def reciprocal(self, expr: Expr) -> arb:
        return 1 / self(expr)

    def power(self, expr: e.Power) -> arb:
        base, exponent = self(expr.base), self(expr.exponent)
        if exponent.is_exact() and (whole := exponent.unique_fmpz()) is not None:
            return base ** int(whole)
        match expr.exponent:
            case e.Divide(e.Number(1, 0), e.Number(degree, 0)) if degree % 2 and base < 0:
                return -((-base) ** exponent)
        return base**exponent

    def abbreviation(self, expr: e.Abbreviation) -> arb:
        return replace(self, exact=self.exact.inside(expr), points={})(expr.formula.body)

    def when(self, expr: e.When) -> arb:
        return self(expr.then if self.exact.function(expr.condition) else expr.otherwise)

    def apply(self, expr: e.Apply) -> arb:
        if expr.operation == e.LOG_TO_BASE:
            base, argument = map(self, expr.arguments)
            return argument.log() / base.log()
        if expr.operation == e.ABSOLUTE:
            return abs(self(expr.arguments[0]))
        if expr.operation == e.EULER_MASCHERONI:
            return arb.const_euler()
        if (name := _FUNCTIONS.get(expr.operation.name)) is None:
            return self.other(expr)
        value: arb = getattr(self(expr.arguments[0]), name)()
        return value

    def sum(self, expr: e.Sum) -> arb:
        if not self.points and (quick := rational_sum(expr, self.exact.bound)) is not None:
            return arb(quick)
        if not is_endless(expr):
            return self.add(self._each(expr))
        with suppress(UnsupportedError):
            return self.other(expr)
        self._extrapolate(expr)
        return sum_of_series(self._terms(expr.index, self.exact.integer(expr.first), expr.term))

    def product(self, expr: e.Product) -> arb:
        if not is_endless(expr):
            return self.multiply(self._each(expr))
        self._extrapolate(expr)
        factor = self._terms(expr.index, self.exact.integer(expr.first), expr.term)
        return sum_of_series(lambda k: factor(k).log()).exp()

    def integral(self, expr: e.Integral) -> arb:
        with suppress(UnsupportedError):
            return self.other(expr)
        if (
            self.points
            or expr.integrand.has(e.Infinity)
            or expr.variable.letter in self.exact.bound
        ):
            raise UnsupportedError("an integral holds another, or an infinite sum")
        self._extrapolate(expr)
        if expr.start is e.Negate(e.Infinity()) and expr.end is e.Infinity():
            return self._integral(expr, arb(0), None) + self._integral(expr, arb(0), None, -1)
        end = None if expr.end is e.Infinity() else self(expr.end)
        return self._integral(expr, self(expr.start), end)

    def _integral(self, expr: e.Integral, start: arb, end: arb | None, sign: int = 1) -> arb:
        def function(x: arb) -> arb:
            return replace(self, points={expr.variable.letter: x * sign})(expr.integrand)

        return integral(function, start, end)

    def _limit(self, expr: e.Limit) -> arb:
        self._extrapolate(expr)
        value = self._terms(expr.variable, 3, expr.operand)
        return value(0) + sum_of_series(lambda k: value(k + 1) - value(k))

    def _extrapolate(self, expr: e.Sum | e.Product | e.Limit | e.Integral) -> None:
        require_regular(expr.parts[-1])
        self.estimated.append(expr)

    def _each(self, expr: e.Sum | e.Product) -> list[arb]:
        first, last = self.exact.integer(expr.first), self.exact.integer(expr.last)
        if not -1 <= last - first < _MAX_TERMS:
            raise LimitError("a sum or product is too long, or runs backwards")
        return list(map(self._terms(expr.index, first, expr.term), range(last - first + 1)))

    def _terms(self, index: e.Variable, first: int, term: Expr) -> Callable[[int], arb]:
        return lambda k: replace(self, exact=self.exact.with_index(index, number(first + k)))(term)


def require_regular(expr: Expr) -> None:
    """The first values must tell how all the others go on."""
    for part in walk_through(expr):
        match part:
            case e.Apply(operation):
                is_regular = operation.at_numbers is None
            case e.Negate(e.Number(digits, places)):
                is_regular = digits <= _LATE * 10**places
            case _:
                is_nested = is_endless(part) and part.term.has(e.Infinity)
                is_regular = not (is_nested or isinstance(part, e.When | e.Iverson))
        if not is_regular:
            raise UnsupportedError("the first terms of a series of numbers do not fix its sum")


def rounded(expr: e.Apply, exact: Exact) -> Algebraic:
    """The floor or the ceiling of a number that is not rational."""
    with working_precision():
        reals = Reals(exact)
        value = reals(expr.arguments[0])
        whole = (value.floor() if expr.operation == e.FLOOR else value.ceil()).unique_fmpz()
    if whole is None or reals.estimated:
        raise UnsupportedError(because("${}$ holds a number too near an integer", "\\lfloor"))
    return number(whole)


def to_places(value: arb, places: int) -> fmpq:
    """The decimal with so many places that is nearest to its middle."""
    mantissa, exponent = value.mid().man_exp()
    middle = fmpq(mantissa) * fmpq(2) ** int(exponent)
    return fmpq((middle * 10**places + fmpq(1, 2)).floor(), 10**places)
