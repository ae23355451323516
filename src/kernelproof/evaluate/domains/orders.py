"""Which terms of an infinite sum or product reach down to a given power of the variable.

The least power of a term is found without making its series: a sum has the least of its terms'
orders, and a product their total.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from kernelproof.algebra.fields.algebraic import number
from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Levels
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, is_endless, is_exponential

# How many terms may vanish before we stop looking for the first of a series.
_MAX_ZEROS = 40
# So many terms in a row must lie above a power, and so must two that come much later.
_IN_A_ROW, _LATER = 8, (101, 150)
DIVERGES = "the sum or product does not converge as a formal series"


def valuation(series: Series) -> int:
    for n in range(series.start, series.start + _MAX_ZEROS):
        if series.at(n):
            return n
    raise UnsupportedError(f"a series starts with {_MAX_ZEROS} zeros, so it may be 0")


@dataclass(frozen=True)
class Orders(Domain[int]):
    """Terms that cancel in a denominator deceive it, so its user checks the terms that it makes."""

    name: str
    exact: NormalForm
    series: Callable[[Expr, NormalForm], Series]

    def __call__(self, expr: Expr) -> int:
        return super().__call__(expr) if may_involve(expr, self.name) else 0

    def other(self, expr: Expr) -> int:
        return self.series(expr, self.exact).start

    def variable(self, expr: e.Variable) -> int:
        return 1

    def named(self, expr: e.Named) -> int:
        return 0 if expr.subscripts else self.other(expr)

    def call(self, expr: e.Call) -> int:
        return 0 if expr.function.parts else self.other(expr)

    def coefficient(self, expr: e.Coefficient) -> int:
        return 0

    def add(self, terms: list[int]) -> int:
        return min(terms, default=0)

    def negate(self, value: int) -> int:
        return value

    def multiply(self, factors: list[int]) -> int:
        return sum(factors)

    def reciprocal(self, expr: Expr) -> int:
        return -self._exactly(expr)

    def power(self, expr: e.Power) -> int:
        if is_exponential(expr) or not (order := self._exactly(expr.base)):
            return 0
        if (exponent := self.exact.function(expr.exponent).rational()) is None:
            raise UnsupportedError("an exponent is not a number")
        return int((exponent * order).floor())

    def _exactly(self, expr: Expr) -> int:
        is_fixed = expr.letters.isdisjoint(self.exact.bound) and may_involve(expr, self.name)
        if is_fixed and not isinstance(expr, e.Variable):
            return valuation(self.series(expr, self.exact))
        return self(expr)

    def abbreviation(self, expr: e.Abbreviation) -> int:
        return replace(self, exact=self.exact.inside(expr))(expr.formula.body)

    def when(self, expr: e.When) -> int:
        return min(self(case) for case in (expr.then, expr.otherwise) if case is not ZERO)

    def sum(self, expr: e.Sum) -> int:
        return self.other(expr) if is_endless(expr) else self.add(self._each(expr))

    def product(self, expr: e.Product) -> int:
        return self.other(expr) if is_endless(expr) else self.multiply(self._each(expr))

    def _each(self, expr: e.Sum | e.Product) -> list[int]:
        indices: Sequence[int]
        indices = range(self.exact.integer(expr.first), self.exact.integer(expr.last) + 1)
        if isinstance(expr, e.Sum) and len(indices) > 4 * _IN_A_ROW:
            # So long a sum comes only far out, where its ends and its middle show the trend.
            indices = indices[0], indices[len(indices) // 2], indices[-1]
        return [self.with_index(expr.index, k)(expr.term) for k in indices]

    def with_index(self, index: e.Variable, value: int) -> "Orders":
        return replace(self, exact=self.exact.with_index(index, number(value)))


class Reach:
    """`order` gives the least power of the term with each number, from 0 on."""

    def __init__(self, order: Callable[[int], int]) -> None:
        self.order = cache(order)
        self.start = min(map(self.order, range(self.count(0) + _IN_A_ROW)))

    def count(self, power: int) -> int:
        """How many of the first terms may have this power, or a lower one."""
        count = k = 0
        while k < count + _IN_A_ROW:
            is_falling = self.order(k + _IN_A_ROW) < self.order(k)
            count = k + 1 if self.order(k) <= power or is_falling else count
            if (k := k + 1) > _IN_A_ROW * (abs(power) + 10):
                raise UnsupportedError(DIVERGES)
        if any(self.order(later) <= power for later in _LATER if later > k):
            raise UnsupportedError(DIVERGES)
        return count


def excess(factor: Expr) -> list[Expr]:
    """Parts whose least order is at most that of the factor less 1."""
    match factor:
        case _ if factor is ONE:
            return []
        case e.Add(terms) if ONE in terms:
            return [*terms[: terms.index(ONE)], *terms[terms.index(ONE) + 1 :]]
        case e.Power(_, argument) | e.Apply(_, (argument,)) if is_exponential(factor):
            return [argument]
        case e.Power(base) | e.Root(base):
            return excess(base)
        case e.Multiply() | e.Divide():
            return [small for part in factor.parts for small in excess(part)]
        case e.When(_, then, otherwise):
            return excess(then) + excess(otherwise)
    raise UnsupportedError("we cannot tell whether a product converges as a series")


@lru_cache(maxsize=4096)
def may_involve(expr: Expr, name: str) -> bool:
    """False only if its value is free of the variable, whatever its indices are."""
    if not expr.has(e.Named, e.Abbreviation, e.Call, e.Unknown) and name not in expr.letters:
        return False
    match expr:
        case e.Variable(letter):
            return letter == name
        case e.Named(definition=definition):
            return not (isinstance(definition, Levels) and definition.level_variable == name)
        case e.Abbreviation(formula=formula):
            return may_involve(formula.body, name)
        case e.Coefficient(variables) if e.Variable(name) in variables:
            return False
        case e.Unknown():
            return True
    return any(may_involve(part, name) for part in expr.parts)
