"""An expression as an asymptotic expansion in one index. Each O-term becomes an unknown."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count
from typing import TypeVar

from flint import fmpq

from kernelproof.algebra.asymptotics.expansion import (
    Expansion,
    TooShortError,
    constant,
    dominant,
    merged,
    of_coefficient,
    of_gamma,
    of_growth,
)
from kernelproof.algebra.asymptotics.growth import Growth, gamma
from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX, CaseSplit, indices_in
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    T,
    from_family,
    substituted,
)
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles

_Result = TypeVar("_Result")
# The prefix of the bounded unknown in an O-term.
SLACK = "_o"
_MAX_SHIFT = 200


def has_slack(value: Algebraic) -> bool:
    return any(name.startswith(SLACK) for name in value.variables)


def deepening(attempt: Callable[[int], _Result]) -> _Result:
    """Keep more terms only where the first ones cancel."""
    for depth in (1, 3):
        with suppress(TooShortError):
            return attempt(depth)
    return attempt(9)


def leading_term(expr: Expr, roles: Roles, index: str) -> Growth:
    found = deepening(lambda depth: Expansions(roles, index, depth).one(expr).leading)
    if has_slack(found.constant):
        raise UnsupportedError("an O-term stands for its leading term")
    return found


@dataclass(frozen=True)
class Expansions(Domain[list[Expansion]]):
    """A value has one expansion for each rate of growth in it.

    `depth` is how many whole powers of the index are kept below a leading term.
    """

    roles: Roles
    index: str
    depth: int
    slacks: Iterator[int] = field(default_factory=count)

    def __call__(self, expr: Expr) -> list[Expansion]:
        if self.index in expr.letters or expr.has(e.Order):
            return super().__call__(expr)
        value = NormalForm(self.roles).function(expr)
        if self.index in value.variables:
            raise UnsupportedError("a name in it depends on the index")
        return merged([constant(value)])

    def one(self, expr: Expr) -> Expansion:
        return dominant(self(expr), self.depth)

    def add(self, terms: list[list[Expansion]]) -> list[Expansion]:
        return merged(part for term in terms for part in term)

    def negate(self, value: list[Expansion]) -> list[Expansion]:
        return _product(value, [constant(-ONE)])

    def multiply(self, factors: list[list[Expansion]]) -> list[Expansion]:
        return reduce(_product, factors)

    def reciprocal(self, expr: Expr) -> list[Expansion]:
        return self._raised(expr, fmpq(-1))

    def variable(self, expr: e.Variable) -> list[Expansion]:
        return [constant(ONE, 1)]

    def truncated(self, expr: e.Add) -> list[Expansion]:
        *terms, tail = expr.terms
        if tail.has(e.Order):
            return super().truncated(expr)
        growths = [self.one(term).leading for term in terms[-2:]]
        if len(growths) < 2 or growths[0].compare(growths[1]) <= 0:
            raise UnsupportedError("the terms before the dots do not get smaller")
        return self.add([*map(self, terms), self._slack(terms[-1], fmpq(-1, 4))])

    def _slack(self, size: Expr, shift: fmpq) -> list[Expansion]:
        lead = self.one(size).leading
        unknown = variable(f"{SLACK}{next(self.slacks)}")
        return [of_growth(replace(lead, constant=unknown, exponent=lead.exponent + shift))]

    def _form(self, expr: Expr) -> AffineForm:
        form = AffineForm.of(self._from(0).function(expr))
        if len(form.indices) < len(form.slopes):
            raise UnsupportedError("an exponent or a factorial depends on a second letter")
        return form

    def _from(self, start: int) -> NormalForm:
        return NormalForm(self.roles, {self.index: variable(INDEX + self.index) + start})

    def _raised(self, base: Expr, exponent: fmpq) -> list[Expansion]:
        if exponent.q == 1 and 0 < exponent <= 12:
            return self.multiply([self(base)] * int(exponent.p))
        expansion = self.one(base)
        if has_slack(expansion.leading.constant):
            raise UnsupportedError("it divides by an O-term, or takes a root of one")
        return [expansion.raised(exponent, self.depth)]

    def power(self, expr: e.Power) -> list[Expansion]:
        exponent = self._form(expr.exponent)
        if not (slope := exponent.slope(INDEX + self.index)):
            return self._raised(expr.base, exponent.constant)
        expansion = self.one(expr.base)
        lead, exact = expansion.leading, expansion.remainder is None and len(expansion.terms) == 1
        stirling = lead.exponent * slope
        is_power = exact and lead.rate == 1 and not lead.stirling and not has_slack(lead.constant)
        if not is_power or stirling.q != 1:
            raise UnsupportedError("both a base and its exponent grow")
        rate = constant(lead.constant).raised(slope, self.depth).leading.constant
        if stirling:
            rate *= variable("e") ** int(stirling.p)
        scale = of_growth(Growth(ONE, rate, fmpq(0), stirling))
        return [scale * expansion.raised(exponent.constant, self.depth)]

    def binomial(self, expr: e.Binomial) -> list[Expansion]:
        if expr.weights:
            return self.other(expr)
        top, bottom = self._form(expr.top), self._form(expr.bottom)
        if not all(map(self._grows, (top, bottom, top - bottom))):
            return self.other(expr)
        below = self._factorial(bottom) * self._factorial(top - bottom)
        return [self._factorial(top) * below.raised(fmpq(-1), self.depth)]

    def factorial(self, expr: e.Factorial) -> list[Expansion]:
        return [self._factorial(self._form(expr.operand))] if expr.step == 1 else self.other(expr)

    def _grows(self, form: AffineForm) -> bool:
        slope = form.slope(INDEX + self.index)
        small = max(slope, abs(form.constant)) <= _MAX_SHIFT
        return form.is_whole and small and (slope > 0 or (slope == 0 and form.constant >= 0))

    def _factorial(self, form: AffineForm) -> Expansion:
        if not self._grows(form):
            raise UnsupportedError("a factorial does not grow with the index")
        if slope := form.slope(INDEX + self.index):
            return of_gamma(int(slope.p), form.constant + 1, self.depth)
        return constant(gamma(form.constant + 1))

    def abbreviation(self, expr: e.Abbreviation) -> list[Expansion]:
        if expr.subscripts != (e.Variable(self.index),):
            return self.other(expr)
        formula = expr.formula
        return replace(self, roles=formula.roles, index=formula.indices[0])(formula.body)

    def other(self, expr: Expr) -> list[Expansion]:
        """An O-term, or else the exact form from some index on."""
        if isinstance(expr, e.Order):
            return self._slack(expr.size, fmpq(0))
        index = INDEX + self.index
        for start in (0, 1, 2, 4, 8, 30):
            try:
                terms = from_family(self._from(start)(expr))
            except (CaseSplit, ZeroDivisionError):
                continue
            return merged(
                map(self._term, substituted(terms, {index: AffineForm.of(index) - start}))
            )
        raise UnsupportedError("we know no leading term for a part of it")

    def _term(self, term: HypergeometricTerm) -> Expansion:
        index = INDEX + self.index
        base = term.bases.get(index, ONE)
        if self.index in (*base.variables, *term.coefficient.variables):
            raise UnsupportedError("a name in it depends on the index")
        if not term.residue:
            series = expand(substitute(term.coefficient, {index: 1 / variable("_r")}), "_r")
            exact = index not in term.coefficient.denominator.variables and not any(
                root.depends_on(index) for root in term.coefficient.roots
            )
            stop = 1 if exact else series.valuation() + self.depth
            terms = {fmpq(-k): series[k] for k in range(series.start, stop)}
            return Expansion(terms, None if exact else fmpq(-stop), base).cut(None)
        slope = -valuation(base, T)
        rate = (base * variable(T) ** slope).shrunk()
        if slope <= 0 or T in rate.variables or indices_in(term.coefficient):
            raise UnsupportedError("the function under the coefficient changes with the index")
        found = of_coefficient(term.coefficient * variable(T), T, slope, self.depth)
        return replace(found, rate=found.rate * rate)


def _product(first: list[Expansion], second: list[Expansion]) -> list[Expansion]:
    return merged(a * b for a in first for b in second)
