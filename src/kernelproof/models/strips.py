"""Paths below a ceiling h that is a symbol: the kernel method with two walls.

Below a ceiling each layer's function is a polynomial in u, so every root of the kernel cancels,
and h enters only as the exponent of those roots.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import prod
from typing import NamedTuple, TypeAlias

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.linear import Form, combine, eliminate
from kernelproof.algebra.fields.linear import replace as put_in
from kernelproof.algebra.fields.univariate import (
    by_monomial,
    common_denominator,
    degree,
    factors,
    roots_of,
)
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.conic import Parametrisation
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.family import Value
from kernelproof.algebra.summation.residues import rational_tail
from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.models.equations import Equations, Symbol
from kernelproof.models.system import LevelSystem, State
from kernelproof.models.variables import LENGTH, LEVEL

_U = variable(LEVEL)


class Power(NamedTuple):
    """coefficient·base^h."""

    coefficient: Algebraic
    base: Algebraic


@dataclass(frozen=True)
class InHeight:
    """One sum of powers over another, for each h from `start` on. The bases ascend in order."""

    above: tuple[Power, ...]
    below: tuple[Power, ...]
    start: int

    def at(self, height: int) -> Algebraic:
        above, below = (total(c * b**height for c, b in side) for side in (self.above, self.below))
        return above / below

    def rewritten(self, conic: Parametrisation, letter: str) -> InHeight:
        """Write it by the parameter of a conic."""
        above, below = (
            tuple(Power(*(conic.rewrite(value, letter) for value in power)) for power in side)
            for side in (self.above, self.below)
        )
        return InHeight(above, below, self.start)

    def confirmed(self, strip: Callable[[int], Algebraic], least: int) -> InHeight:
        """Compare it with the strips, and go down to `least` for as long as they bear it out."""

        def holds(height: int) -> bool:
            try:
                return self.at(height) == strip(height)
            except ZeroDivisionError:
                return False

        start = max(self.start, least)
        if not (holds(start) and holds(start + 1)):
            raise InternalError(
                "this is a bug in kernelproof: a strip contradicts the formula in h"
            )
        while start > least and holds(start - 1):
            start -= 1
        return replace(self, start=start)


@dataclass(frozen=True)
class Top:
    """As a symbol, a layer's value so many levels below the ceiling."""

    layer: str
    depth: int


_Unknown: TypeAlias = Symbol | Top


class TwoWalls:
    """A system with a floor, under a ceiling at any height h from `first` on.

    `system` has no ceiling. `top` has the same moves, with its ceiling at level 0 and no floor,
    and what is special near the ceiling. Each F(u) is the sum of what either wall brings about.
    """

    def __init__(self, system: LevelSystem, top: LevelSystem | None = None) -> None:
        if system.floor is None:
            raise UnsupportedError("a ceiling that is a symbol needs a floor")
        if system.homes:
            raise UnsupportedError("the rules look at residues, so no one formula serves every h")
        top = top or replace(system, starts={}, exceptions={}, floor=None, ceiling=0)
        self.system, self._top, self._floor = system, top, system.floor
        self._lower, self._upper = Equations(system, self._floor), Equations(top.mirrored(), 0)
        self._from_top = {
            layer: {key: substitute(c, {LEVEL: 1 / _U}) for key, c in _seen_from_top(form).items()}
            for layer, form in self._upper.solved.items()
        }
        forms = [*map(_seen_from_floor, self._lower.solved.values()), *self._from_top.values()]
        denominator = common_denominator(c for form in forms for c in form.values())
        self._kernel = denominator / _U ** valuation(denominator, LEVEL)
        self.roots = _simple_roots(self._kernel)
        self._names = [f"_R{k}" for k in range(len(self.roots))]
        self._values = self._boundary_values()
        self.first = self._first_height()
        self._parts = cache(self._in_level)

    def _boundary_values(self) -> dict[_Unknown, Algebraic]:
        """Return each times a determinant, which has the key None.

        They are polynomials in the roots' h-th powers, for which variables stand.
        """
        unknowns: list[_Unknown] = [*self._lower.boundary]
        unknowns += (Top(*state) for state in self._upper.boundary)
        own = [*map(_seen_from_floor, self._lower.conditions(ONE))]
        own += map(_seen_from_top, self._upper.conditions(ONE))
        solved = eliminate(own, unknowns)
        free = [key for key in unknowns if key not in solved]
        cancellations = [
            put_in(self._cancellation(layer, k), solved)
            for layer in self.system.layers
            for k in range(len(self.roots))
        ]
        choices = combinations(filter(None, cancellations), len(free))
        values = next((found for rows in choices if (found := _cramer(rows, free))[None]), None)
        if values is None:
            raise UnsupportedError("the cancellation does not fix the values at both walls")
        values |= {
            key: total(c * values[x] for x, c in form.items()) for key, form in solved.items()
        }
        # Then these values solve the recursions wherever the determinant is not 0.
        if any(total(c * values[key] for key, c in form.items()) for form in own + cancellations):
            raise InternalError("this is a bug in kernelproof: the two walls contradict each other")
        return values

    def _cancellation(self, layer: str, k: int) -> Form[_Unknown]:
        root = self.roots[k]
        lower, upper = (
            {key: substitute(c * self._kernel, {LEVEL: root}) for key, c in form.items()}
            for form in (_seen_from_floor(self._lower.solved[layer]), self._from_top[layer])
        )
        return combine(lower, variable(self._names[k]) / root**self._floor, upper)

    def _first_height(self) -> int:
        """Return a height from which neither wall's part reaches what the other one looks at."""
        near = [_extent(self._lower), _extent(self._upper)]
        forms = [*self._lower.solved.values(), *self._upper.solved.values()]
        degrees = [
            degree(c, LEVEL) - degree(c.denominator, LEVEL) for f in forms for c in f.values()
        ]
        self._excess = max([0, *degrees])
        reach = max([1, *(abs(move.rise) for move in self.system.moves)])
        first = self._floor + sum(near) + self._excess + reach + 1
        # Where one term of the determinant has a lower order than all others, it is not 0.
        lead, *others = self._powers(self._values[None])
        for c, base in others:
            if (slope := valuation(base / lead.base, LENGTH)) <= 0:
                raise UnsupportedError("two roots of the kernel have the same order in z")
            first = max(first, -valuation(c / lead.coefficient, LENGTH) // slope + 1)
        return first

    def _powers(self, poly: Algebraic) -> list[Power]:
        found: list[Power] = []
        for exponents, c in by_monomial(poly, self._names).items():
            base = prod((r**k for r, k in zip(self.roots, exponents, strict=True)), start=ONE)
            same = [power.coefficient for power in found if power.base == base]
            found = [power for power in found if power.base != base]
            found.append(Power(total([c, *same]).shrunk(), base.shrunk()))
        return sorted((p for p in found if p.coefficient), key=lambda p: valuation(p.base, LENGTH))

    def _part(self, forms: Iterable[Form[Symbol]] | Iterable[Form[_Unknown]]) -> Algebraic:
        return total(c * self._values[key] for form in forms for key, c in form.items())

    @property
    def determinant(self) -> list[Power]:
        return self._powers(self._values[None])

    def _in_level(self, layers: tuple[str, ...]) -> tuple[list[Power], list[Power]]:
        """Return either wall's part of the sum over the levels, times the determinant."""
        lower = self._part(self._lower.solved[layer] for layer in layers)
        return self._powers(lower), self._powers(self._part(self._from_top[x] for x in layers))

    def irregular(self, layers: tuple[str, ...]) -> int:
        """Return how many of the highest levels have a part from the ceiling."""
        return max([0, *(1 - valuation(c, LEVEL) for c, _ in self._parts(layers)[1])])

    def from_floor(self, layers: tuple[str, ...], level: Algebraic, ceiling: Algebraic) -> Value:
        """Return the floor's part of a level, which is all of it but for the irregular ones."""
        found: Value = ZERO
        for c, base in self._parts(layers)[0]:
            place = level - self._floor
            fixed = place.integer()
            term = rational_tail(c, LEVEL).at(place) if fixed is None else expand(c, LEVEL)[fixed]
            found = family.add(found, family.multiply(term, family.power(base, ceiling)))
        return found

    def from_top(self, layers: tuple[str, ...], depth: int) -> list[Power]:
        """Return the ceiling's part of the level so far below it."""
        return [Power(expand(c, LEVEL)[-depth], base) for c, base in self._parts(layers)[1]]

    def function(self, layers: Sequence[str], ends: Sequence[int]) -> InHeight:
        """Return the sum of some layers at these levels, or at all levels if none is given."""
        lower = self._part(self._lower.solved[layer] for layer in layers)
        if ends:
            series = expand(lower, LEVEL)
            value = total(series[end - self._floor] for end in ends if end >= self._floor)
        else:
            whole = (lower, self._part(self._from_top[layer] for layer in layers))
            try:
                value = total(substitute(part, {LEVEL: ONE}) for part in whole)
            except ZeroDivisionError:
                raise UnsupportedError("the kernel has the root 1") from None
        above, below = self._powers(value), self._powers(self._values[None])
        scale, unit = below[0]
        top, bottom = (
            tuple(Power((c / scale).shrunk(), (b / unit).shrunk()) for c, b in side)
            for side in (above, below)
        )
        return InHeight(top, bottom, max([self.first, *(e + self._excess + 1 for e in ends)]))


def _seen_from_floor(form: Form[Symbol]) -> Form[_Unknown]:
    return dict(form.items())


def _seen_from_top(form: Form[Symbol]) -> Form[_Unknown]:
    return {Top(*key) if isinstance(key, State) else key: c for key, c in form.items()}


def _cramer(rows: Sequence[Form[_Unknown]], unknowns: list[_Unknown]) -> dict[_Unknown, Algebraic]:
    """Solve with no division, which would put the conjugate roots into the denominator."""
    keys = [None, *unknowns]
    return {key: (-1) ** k * _minor(rows, keys[:k] + keys[k + 1 :]) for k, key in enumerate(keys)}


def _minor(rows: Sequence[Form[_Unknown]], keys: list[_Unknown]) -> Algebraic:
    terms = (
        (-1) ** k * rows[0][key] * _minor(rows[1:], keys[:k] + keys[k + 1 :])
        for k, key in enumerate(keys)
        if key in rows[0]
    )
    return total(terms) if keys else ONE


def _extent(equations: Equations) -> int:
    """Return how many levels from its wall are in any way special."""
    system = equations.system
    sources = (source for form in system.exceptions.values() for source in form)
    states = (*equations.boundary, *system.starts, *system.exceptions, *sources)
    return max([0, *(state.level - (equations.origin or 0) for state in states)])


def _simple_roots(kernel: Algebraic) -> list[Algebraic]:
    found = [(factor, k) for factor, k in factors(kernel) if LEVEL in factor.variables]
    # Only a catastrophe's factor 1 - u may come on top.
    if (count := sum(k * degree(factor, LEVEL) for factor, k in found if factor != 1 - _U)) > 2:
        raise UnsupportedError(f"the kernel has degree {count}, and is not quadratic")
    if any(k > 1 for _, k in found):
        raise UnsupportedError("the kernel has a repeated root")
    return [root for factor, _ in found for root in roots_of(factor, LEVEL)]
