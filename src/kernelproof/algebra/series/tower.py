"""Power series that are built by exp, log, powers and integrals, with a test for 0.

Each such series is a new variable, whose derivative is rational in itself and the earlier ones.
So a value is a rational function, though it may be 0 as a series and not as a function.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import prod
from typing import NamedTuple

from flint import fmpq

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    evaluate,
    generator,
    total,
    variable,
)
from kernelproof.algebra.fields.field import Root
from kernelproof.algebra.fields.linear import dependency
from kernelproof.algebra.fields.univariate import by_monomial, degree, divide, factors, primitive
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.algebra.series.transcendental import (
    binomial_power,
    composed,
    constant,
    elementary_series,
    exponential,
    integrated,
    logarithm,
    starting_with,
    tree_function,
    without_poles,
)
from kernelproof.errors import UnsupportedError
from kernelproof.lexicon.letters import EULER

MAX_GENERATORS, MAX_ORDER, _MAX_SIZE, _MAX_MULTIPLE = 10, 8, 600, 6
# So many zeros make us try to prove that a series is 0, and so many make us give up on it.
_FEW_ZEROS, _MANY_ZEROS = 8, 40
_NUMBERS = frozenset((*EULER, "\\pi"))


@dataclass(frozen=True)
class Generator:
    """`kind` of `arguments`, with its series and its derivative."""

    kind: str
    arguments: tuple[Algebraic, ...]
    series: Series
    slope: Algebraic


class Vanishing(NamedTuple):
    """zero' = quotient·zero, as series. So it could only start at one power, which it lacks."""

    zero: Algebraic
    quotient: Algebraic
    remainder: Algebraic


class Tower:
    """With `is_linear`, sine and cosine are variables. That serves `equation`, not `vanishes`."""

    def __init__(self, name: str, *, is_linear: bool = False) -> None:
        self.name, self.is_linear = name, is_linear
        self.generators: dict[str, Generator] = {}
        self._roots: dict[Root, Algebraic] = {}
        self._powers: dict[tuple[tuple[str, int], ...], Series] = {}

    def adjoin(
        self,
        kind: str,
        arguments: tuple[Algebraic, ...],
        series: Callable[[], Series],
        slope: Callable[[Algebraic], Algebraic],
    ) -> Algebraic:
        for name, known in self.generators.items():
            if (known.kind, known.arguments) == (kind, arguments):
                return variable(name)
        if len(self.generators) >= MAX_GENERATORS:
            raise UnsupportedError(f"it has more than {MAX_GENERATORS} transcendental parts")
        own = variable(name := f"_f{len(self.generators)}")
        self.generators[name] = Generator(kind, arguments, series(), slope(own))
        return own

    def _small(self, value: Algebraic) -> Series:
        return starting_with(0, self.series(value))

    def _unit(self, value: Algebraic) -> Series:
        return starting_with(1, self.series(value))

    def _of(self, outer: Series, value: Algebraic) -> Series:
        return composed(lambda k: constant(outer.at(k)), outer.start, self._small(value))

    def exp(self, value: Algebraic) -> Algebraic:
        for name, known in self.generators.items():
            if known.kind == "exp" and (k := (value / known.arguments[0]).integer()) is not None:
                return variable(name) ** k
        if not value:
            return ONE
        if parts := self._constant_parts(value):
            rest = self.exp(value - total(x * k for x, k in parts))
            return prod((self._constant("exp", x) ** k for x, k in parts), start=rest)
        slope = self.derivative(value)
        return self.adjoin("exp", (value,), lambda: exponential(self._small(value)), slope.__mul__)

    def _constant_parts(self, value: Algebraic) -> list[tuple[Algebraic, int]]:
        """Its constant term, as whole multiples of monomials in the parameters.

        Their exponentials and tangents are algebraically independent (Ax, "On Schanuel's
        conjectures", 1971), so the terms of a series can have them as new variables.
        """
        first = ZERO + self.series(value)[0]
        if self.is_linear or first.roots or not first.den.is_one() or self._in(first):
            return []
        parts = [
            (prod(map(pow, map(variable, first.variables), powers), start=ONE), c.integer() or 0)
            for powers, c in by_monomial(first, list(first.variables)).items()
        ]
        is_generic = _NUMBERS.isdisjoint(first.variables)
        return parts if is_generic and all(0 < abs(k) <= _MAX_MULTIPLE for _, k in parts) else []

    def _constant(self, kind: str, value: Algebraic) -> Algebraic:
        if kind == "exp" and value == 1:
            return variable(EULER[0])
        own = variable(f"_f{len(self.generators)}")
        return self.adjoin(kind, (value,), lambda: constant(own), lambda _: ZERO)

    def log(self, value: Algebraic) -> Algebraic:
        slope = self.derivative(value) / value
        return self.adjoin("log", (value,), lambda: logarithm(self._unit(value)), lambda _: slope)

    def power(self, base: Algebraic, exponent: Algebraic) -> Algebraic:
        if self.derivative(exponent):
            return self.exp(exponent * self.log(base))
        slope = exponent * self.derivative(base) / base
        # The terms need the exponent's value, where it is written with a generator such as √2.
        series = binomial_power(self._unit(base), exponent.rational() or self.series(exponent)[0])
        return self.adjoin("power", (base, exponent), lambda: series, slope.__mul__)

    def integral(self, value: Algebraic) -> Algebraic:
        """From 0."""
        series = integrated(without_poles(self.series(value)))
        return self.adjoin("integral", (value,), lambda: series, lambda _: value)

    def arc(self, value: Algebraic, slope: Algebraic) -> Algebraic:
        """The function of the value that is 0 at 0, and has this derivative there."""
        self._small(value)
        return self.integral(slope * self.derivative(value))

    def tree(self, value: Algebraic) -> Algebraic:
        """The T with T = value·exp(T)."""
        slope = self.derivative(value) * self.inverse(value)
        series = self._of(tree_function(), value)
        return self.adjoin("tree", (value,), lambda: series, lambda t: slope * t / (1 - t))

    def sine_and_cosine(self, value: Algebraic) -> tuple[Algebraic, Algebraic]:
        if not self.is_linear:
            t = self._half_tangent(value)
            return 2 * t / (1 + t * t), (1 - t * t) / (1 + t * t)
        slope, known = self.derivative(value), elementary_series()
        sine, cosine = (self._of(known[name], value) for name in ("sin", "cos"))
        following = variable(f"_f{len(self.generators) + 1}")
        s = self.adjoin("sin", (value,), lambda: sine, lambda _: slope * following)
        return s, self.adjoin("cos", (value,), lambda: cosine, lambda _: -slope * s)

    def _half_tangent(self, value: Algebraic) -> Algebraic:
        parts, slope = self._constant_parts(value), self.derivative(value) / 2
        t = half = (value - total(x * k for x, k in parts)) / 2
        if half:
            series = self._of(elementary_series()["tan"], half)
            t = self.adjoin("tan", (half,), lambda: series, lambda t: slope * (1 + t * t))
        for x, k in parts:
            step = self._constant("tan", x / 2) * (1 if k > 0 else -1)
            for _ in range(abs(k)):
                t = (t + step) / (1 - t * step)
        return t

    def inverse(self, value: Algebraic) -> Algebraic:
        """It makes sure that the series is not 0."""
        self.series(inverse := value.inverse())
        return inverse

    def lifted(self, value: Algebraic) -> Algebraic:
        """An algebraic function, with a variable for each of its roots."""
        value = value.shrunk()
        images = {root.name: self._root(root) for root in value.field.roots}
        return evaluate(value.num, value.field, images) / value.denominator.shrunk()

    def _root(self, root: Root) -> Algebraic:
        if root not in self._roots:
            lower = tuple(self.lifted(Algebraic(root.below, c)) for c in root.lower)

            def slope(y: Algebraic) -> Algebraic:
                if root.branch is None:
                    return self.derivative(lower[0]) / (2 * lower[0]) * y
                equation = sum((c * y**k for k, c in enumerate(lower)), y**root.degree)
                return -self.derivative(equation) / derivative(equation, y.variables[0])

            series = expand(generator(root), self.name)
            self._roots[root] = self.adjoin(root.name, lower, lambda: series, slope)
        return self._roots[root]

    def involves(self, value: Algebraic, name: str) -> bool:
        inside = (x for own in self._in(value) for x in self.generators[own].arguments)
        return name in value.variables or any(self.involves(x, name) for x in inside)

    def derivative(self, value: Algebraic) -> Algebraic:
        found = derivative(value, self.name)
        for name in self._in(value):
            found += derivative(value, name) * self.generators[name].slope
        return found.shrunk()

    def _in(self, value: Algebraic) -> list[str]:
        return [name for name in self.generators if name in value.variables]

    def series(self, value: Algebraic) -> Series:
        top = self._polynomial(value.numerator)
        if value.den.is_one():
            return top
        below = self._polynomial(value.denominator)
        if not any(below.at(below.start + n) for n in range(_MANY_ZEROS)):
            raise UnsupportedError("a divisor may be 0")
        return top / below

    def _polynomial(self, poly: Algebraic) -> Series:
        names = self._in(poly)
        parts = [
            expand(c, self.name) * self._monomial(tuple(zip(names, powers, strict=True)))
            for powers, c in by_monomial(poly, names).items()
        ]
        start = min((part.start for part in parts), default=0)
        return Series(start, lambda n: sum((part.at(n) for part in parts), fmpq(0)))

    def _monomial(self, powers: tuple[tuple[str, int], ...]) -> Series:
        if not (powers := tuple(pair for pair in powers if pair[1])):
            return constant(fmpq(1))
        if powers not in self._powers:
            (name, k), *rest = powers
            self._powers[powers] = (
                self._monomial(((name, k - 1), *rest)) * self.generators[name].series
            )
        return self._powers[powers]

    def _seems_zero(self, poly: Algebraic) -> bool:
        series = self._polynomial(poly)
        count = _FEW_ZEROS + int(poly.num.total_degree())
        return not any(series.at(series.start + n) for n in range(count))

    def vanishes(self, value: Algebraic) -> list[Vanishing] | None:
        """The steps that prove it 0, as in Shackell, "Zero-equivalence in function fields defined
        by algebraic differential equations", 1993. None says that we found none.

        >>> tower = Tower("z")
        >>> tower.vanishes(tower.exp(tower.log(1 + variable("z"))) - 1 - variable("z")) is None
        False
        """
        assert not self.is_linear
        if not value:
            return []
        if value.size > _MAX_SIZE:
            raise UnsupportedError("a proof would be past the limit on size")
        zero = next((f for f, _ in factors(value) if self._in(f) and self._seems_zero(f)), None)
        if zero is None:
            return None
        top = self._in(zero)[-1]
        lead = zero.coefficients(top)[-1]
        if self._in(lead) and self._seems_zero(lead):
            first = self.vanishes(lead)
            rest = self.vanishes(zero - lead * variable(top) ** degree(zero, top))
            return None if first is None or rest is None else first + rest
        slope = self.derivative(zero)
        quotient, remainder = (p / slope.denominator for p in divide(slope.numerator, zero, top))
        # This shows too that no divisor of either is 0.
        power = self.series(quotient)[-1].integer()
        self.series(remainder)
        if power is not None and self._polynomial(zero).at(power):
            return None
        later = self.vanishes(remainder)
        return None if later is None else [Vanishing(zero, quotient, remainder), *later]

    def equation(self, value: Algebraic) -> tuple[Algebraic, ...]:
        """Polynomials p with p[0]·value + p[1]·value' + ... = 0."""
        if (weights := dependency(islice(self._derivatives(value), MAX_ORDER + 1))) is None:
            raise UnsupportedError("we found no linear differential equation for a part of it")
        return tuple(primitive(weights))

    def _derivatives(self, value: Algebraic) -> Iterator[dict[tuple[int, ...], Algebraic]]:
        names = list(self.generators)
        while True:
            below = by_monomial(value.denominator, names)
            if len(below) > 1 or value.size > _MAX_SIZE:
                return
            ((low, divisor),) = below.items()
            yield {
                tuple(a - b for a, b in zip(powers, low, strict=True)): c / divisor
                for powers, c in by_monomial(value.numerator, names).items()
            }
            value = self.derivative(value)
