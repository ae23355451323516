"""Functional equations: the level recursions, summed against the powers of u."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TypeAlias

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.linear import Form, combine, eliminate
from kernelproof.algebra.fields.univariate import (
    common_denominator,
    degree,
    divide,
    factors,
    primitive_part,
)
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.errors import UnsupportedError
from kernelproof.models.system import LevelSystem, State
from kernelproof.models.variables import LENGTH, LEVEL

# A layer's name stands for its generating function, a state for a boundary value, None for 1.
Symbol: TypeAlias = str | State | None

_U = variable(LEVEL)


@dataclass(frozen=True)
class Equations:
    """For each layer, F(u) = the sum of f(origin + i)·u^i over i ≥ 0, as a form in the symbols.

    With no origin, F(u) is the sum of f(i)·u^i over all integers i.
    """

    system: LevelSystem
    origin: int | None

    def _power(self, level: int) -> Algebraic:
        return _U ** (level - (self.origin or 0))

    def first_level(self, layer: str) -> int:
        """Find the level from which a layer's rule looks at no allowed level below the origin."""
        origin = self.origin or 0
        if self.origin is None or not self.system.allows(origin - 1):
            return origin
        return origin + max([0, *(move.rise for move in self.system.into(layer))])

    def head(self, layer: str, stop: int) -> Form[Symbol]:
        """Return the terms of F(u) below a level, with the values that the start alone fixes."""
        form: Form[Symbol] = {}
        for level in () if self.origin is None else range(self.origin, stop):
            form = combine(form, self._power(level), self._value(State(layer, level)))
        return form

    @cached_property
    def right_sides(self) -> dict[str, Form[Symbol]]:
        sides = {}
        for layer in self.system.layers:
            first = self.first_level(layer)
            form = self.head(layer, first)
            for (start, level), value in self.system.starts.items():
                if start == layer and (self.origin is None or level >= first):
                    form = combine(form, self._power(level), {None: value})
            for move in self.system.into(layer):
                whole: Form[Symbol] = {move.source: ONE}
                tail = combine(whole, -ONE, self.head(move.source, first - move.rise))
                form = combine(form, move.weight * _U**move.rise, tail)
            for state in self.system.exceptions:
                if state.layer == layer and (self.origin is None or state.level >= first):
                    form = combine(form, self._power(state.level), self._surplus(state))
            sides[layer] = form
        return sides

    def _surplus(self, state: State) -> Form[Symbol]:
        """Return what an exceptional state gains beyond what the moves would bring it."""
        form: Form[Symbol] = {}
        surplus = combine(self.system.exceptions[state], -ONE, self.system.inflow(state))
        for source, weight in surplus.items():
            form = combine(form, weight, self._value(source))
        return form

    def _value(self, state: State) -> Form[Symbol]:
        recursion = self.system.recursion(state)
        if recursion.keys() <= {None}:
            return {None: recursion[None]} if recursion.get(None) else {}
        return {state: ONE}

    @cached_property
    def solved(self) -> dict[str, Form[Symbol]]:
        """Each F(u) by the boundary values alone."""
        forms = [combine(side, -ONE, {layer: ONE}) for layer, side in self.right_sides.items()]
        found = eliminate(sorted(forms, key=len), self.system.layers)
        if len(found) < len(self.system.layers):
            raise UnsupportedError("the recursions do not fix every layer")
        return {layer: found[layer] for layer in self.system.layers}

    def sum_of(self, layers: Iterable[str]) -> Form[Symbol]:
        """Return the sum of these layers' functions, by the boundary values alone."""
        form: Form[Symbol] = {}
        for layer in layers:
            form = combine(form, ONE, self.solved[layer])
        return form

    @cached_property
    def boundary(self) -> list[State]:
        states = {s for form in self.solved.values() for s in form if isinstance(s, State)}
        return sorted(states, key=lambda s: (s.level, self.system.layers.index(s.layer)))

    @cached_property
    def denominator(self) -> Algebraic:
        """The solved system's common denominator, less any factor that is free of u."""
        common = common_denominator(c for form in self.solved.values() for c in form.values())
        return primitive_part(common, LEVEL)

    @property
    def kernel(self) -> Algebraic:
        """The denominator without its power of u."""
        return self.denominator / _U ** valuation(self.denominator, LEVEL)

    @cached_property
    def moving_kernel(self) -> Algebraic:
        """The kernel without the factors that are free of z, such as a catastrophe's 1 - u."""
        fixed = (f**k for f, k in factors(self.kernel) if LENGTH not in f.variables)
        return self.kernel / prod(fixed, start=ONE)

    def conditions(self, bad: Algebraic) -> Iterator[Form[Symbol]]:
        """Yield linear equations for the boundary values, those without radicals first.

        They say that each F(u) is a power series that starts with its own boundary values,
        and that the bad factor divides each numerator.
        """
        for layer, form in self.solved.items():
            series = {symbol: expand(c, LEVEL) for symbol, c in form.items()}
            for power in range(min([0, *(s.start for s in series.values())]), 0):
                yield {symbol: s[power] for symbol, s in series.items()}
            for state in self.boundary:
                if state.layer == layer:
                    low = {k: s[state.level - (self.origin or 0)] for k, s in series.items()}
                    yield combine(low, -ONE, {state: ONE})
        for layer in self.solved:
            yield from self.cancellation(layer, bad)

    def cancellation(self, layer: str, bad: Algebraic) -> Iterator[Form[Symbol]]:
        rests = {
            symbol: expand(divide(c * self.denominator, bad, LEVEL)[1], LEVEL)
            for symbol, c in self.solved[layer].items()
        }
        for power in range(degree(bad, LEVEL)):
            yield {symbol: rest[power] for symbol, rest in rests.items()}
