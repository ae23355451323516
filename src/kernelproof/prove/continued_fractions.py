"""A continued fraction that ends in dots.

If its last levels repeat, its tail solves a quadratic equation. Otherwise the printed levels fix
its first terms as a series, or two numbers between which it lies.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, sqrt, total, variable
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.domains.real_numbers import approximate_witness
from kernelproof.evaluate.reals import Reals, working_precision
from kernelproof.evaluate.witness import Agreement, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import unsigned
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase, Proof, Trials

_LEAST_AGREEMENT, _MAX_SHIFT = 3, 7


@dataclass(frozen=True)
class PeriodicFraction(Proof):
    value: Algebraic

    def method(self) -> Phrase:
        return ("its last levels repeat, and the equation of its tail gives the other side",)


@dataclass(frozen=True)
class ShiftedFraction(Proof):
    def method(self) -> Phrase:
        return ("its levels repeat with a shift, and its tail solves the q-difference equation",)


class Level(NamedTuple):
    """top/(bottom + the next level). The last level may have just dots for its bottom."""

    top: Algebraic
    bottom: Algebraic | None


def _tail(period: list[Level]) -> Algebraic:
    """The small or the positive x = (ax + b)/(cx + d), which levels that repeat give."""
    a, b, c, d = ONE, ZERO, ZERO, ONE
    for top, bottom in period:
        a, b, c, d = b, a * top + b * (bottom or ZERO), d, c * top + d * (bottom or ZERO)
    return (a - d + sqrt((a - d) ** 2 + 4 * b * c) * d.sign()) / (2 * c)


def _is_continued(expr: Expr) -> bool:
    last = unsigned(expr.terms[-1] if isinstance(expr, e.Add) else expr)
    return isinstance(last, e.Divide) and any(
        inner.denominator.has(e.Dots) for inner in last.denominator.find_all(e.Divide)
    )


def prove(relation: Relation, _: Decide) -> Evidence | None:
    if not relation.has(e.Dots) or relation.indices or relation.is_asymptotic:
        return None
    for fraction, other in (relation.sides, relation.sides[::-1]):
        if _is_continued(fraction) and not other.has(e.Dots, e.Order):
            return _Comparison(relation, fraction, other).evidence()
    return None


class _Comparison:
    def __init__(self, relation: Relation, fraction: Expr, other: Expr) -> None:
        self.relation, self.other, self.exact = relation, other, NormalForm(relation.roles)
        self.whole, rest = self._split(fraction)
        self.levels: list[Level] = []
        while isinstance(part := unsigned(rest), e.Divide):
            top = self.exact.function(part.numerator) * (1 if part is rest else -1)
            bottom, rest = self._split(part.denominator)
            self.levels.append(Level(top, None if part.denominator is e.Dots() else bottom))
        if part is not e.Dots():
            raise UnsupportedError("we cannot read the dots of a continued fraction")

    def _split(self, expr: Expr) -> tuple[Algebraic, Expr]:
        *terms, last = expr.terms if isinstance(expr, e.Add) else (expr,)
        return total(map(self.exact.function, terms)), last

    def _value(self, tail: Algebraic, unknown: Algebraic = ONE) -> Algebraic:
        for top, bottom in reversed(self.levels):
            tail = top / (unknown if bottom is None else bottom + tail)
        return self.whole + tail

    def evidence(self) -> Evidence:
        names = self.relation.roles.ordered(self.levels[-1].top.variables)
        with suppress(UnsupportedError):
            if (value := self._periodic(names)) == self.exact.function(self.other):
                return PeriodicFraction(self.relation, value)
        if not names:
            return self._as_number()
        found = self._as_series(names[0])
        if isinstance(found, Trials) and self.other.has(e.Named):
            with suppress(UnsupportedError, ZeroDivisionError):
                return ShiftedFraction(self.relation) if self._solves_equation(names[0]) else found
        return found

    def _solves_equation(self, length: str) -> bool:
        """Whether its levels repeat with qz for z, and the other side's tail does so too."""
        from kernelproof.prove.q_differences import equation_in

        equation = equation_in(self.relation.roles, self.other)
        if equation is None or equation.length != length:
            return False
        self._require_convergence([length], len(self.levels) - 1)
        tails = [equation.value(self.other) - self.whole]
        known = [(top, bottom) for top, bottom in self.levels if bottom is not None]
        for top, bottom in known:
            tails.append(top / tails[-1] - bottom)
        for period, shift in product(range(1, len(known)), range(1, _MAX_SHIFT)):
            start = max(len(known) - period - 1, 1)
            pairs = list(zip(self.levels[start:], self.levels[start + period :], strict=False))
            if (
                start + period > len(known)
                or not pairs
                or not all(
                    equation.shifted(a.top, shift) == b.top
                    and (b.bottom is None or equation.shifted(a.bottom or ZERO, shift) == b.bottom)
                    for a, b in pairs
                )
            ):
                continue
            # One small series alone is its own tail, shifted.
            if (equation.order_of(tails[start]) or 0) > 0:
                return equation.vanishes(
                    tails[start + period] - equation.shifted(tails[start], shift)
                )
        return False

    def _periodic(self, names: list[str]) -> Algebraic:
        known = [level for level in self.levels if level.bottom is not None]
        # A last level with just dots for its bottom repeats any, so it is asked last.
        for levels in (known, self.levels):
            for period in range(1, len(levels) // 2 + 1):
                pairs = zip(
                    self.levels[len(levels) - period :], levels[-2 * period :], strict=False
                )
                if all(a.top == b.top and a.bottom in (None, b.bottom) for a, b in pairs):
                    self._require_convergence(names, period + 1)
                    tail = _tail(known[-period:])
                    for top, bottom in reversed(known):
                        tail = top / (tail + (bottom or ZERO))
                    return self.whole + tail
        raise UnsupportedError("its levels do not repeat")

    def _require_convergence(self, names: list[str], count: int = 2) -> None:
        for top, bottom in self.levels[-count:]:
            if names:
                is_unit = bottom is None or (bottom and valuation(bottom, names[0]) == 0)
                converges = bool(top and is_unit and valuation(top, names[0]) > 0)
            else:
                parts = (top, ONE if bottom is None else bottom)
                converges = all(not part.variables and part.sign() > 0 for part in parts)
            if not converges:
                raise UnsupportedError("we cannot tell whether a continued fraction converges")

    def _as_series(self, name: str) -> Evidence:
        self._require_convergence([name])
        value = self._value(ZERO)
        # Whatever the dots hide changes nothing below the power at which these two differ.
        last = valuation(self._value(variable(name), ONE + ONE) - value, name) - 1
        true, given = LazySeries(name, self.exact)(self.other), expand(value, name)
        for n in range(min(true.start, given.start), last + 1):
            if true[n] != given[n]:
                values = (true[n], given[n])[:: 1 if self.other is self.relation.left else -1]
                return Counterexample(self.relation, Witness({}, ((name, n),), *values))
        return self._checked(Agreement(name, last))

    def _as_number(self) -> Evidence:
        """With positive levels, it lies between two convergents in a row."""
        self._require_convergence([])
        if self.levels[-1].bottom is None:
            del self.levels[-1]
        ends = [self._value(ZERO).rational()]
        del self.levels[-1]
        ends.append(self._value(ZERO).rational())
        if None in ends or any(level.top.sign() < 0 for level in self.levels[1:]):
            raise UnsupportedError("we cannot tell whether a continued fraction converges")
        with working_precision():
            value = Reals(self.exact)(self.other)
            low, high = sorted(value * 0 + end for end in ends if end is not None)
            if value < low or value > high:
                sides = (value, (low + high) / 2)[:: 1 if self.other is self.relation.left else -1]
                return Counterexample(self.relation, approximate_witness({}, *sides))
            digits = next(k for k in range(200) if not (high - low) * 10 ** (k + 1) < 1)
        return self._checked(Agreement(None, digits))

    def _checked(self, agreement: Agreement) -> Evidence:
        if agreement.order < _LEAST_AGREEMENT:
            raise UnsupportedError(
                "the printed levels of a continued fraction fix too little of it"
            )
        return Trials(self.relation, ({},), (), agreement)
