"""The kernel method: cancel the bad factor, and read off the generating functions."""

from collections.abc import Iterable
from functools import cache, cached_property

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total, variable
from kernelproof.algebra.fields.linear import Form, combine, eliminate
from kernelproof.algebra.fields.univariate import divide, extended_gcd
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.series.splitting import small_factor
from kernelproof.errors import InternalError, LimitError, UnsupportedError
from kernelproof.models.equations import Equations, Symbol
from kernelproof.models.placement import check_level
from kernelproof.models.system import LevelSystem, State
from kernelproof.models.variables import LENGTH, LEVEL

MAX_STRIP_STATES = 1500

_U = variable(LEVEL)


class Derivation:
    """The steps of the method for one system, each made when it is first asked for.

    >>> from kernelproof.models.automaton import compile_model
    >>> from kernelproof.models.model import parse_model
    >>> dyck = Derivation(compile_model(parse_model(["U=1", "D=-1"])))
    >>> dyck.equations.kernel
    z*u^2 + z - u
    >>> expand(dyck.level([""], 0), "z").terms(0, 7)
    [1, 0, 1, 0, 2, 0, 5]
    """

    def __init__(self, system: LevelSystem) -> None:
        self.system = system
        self._known_sides = cache(self._sides)

    @property
    def is_strip(self) -> bool:
        return self.system.floor is not None and self.system.ceiling is not None

    @property
    def is_mirrored(self) -> bool:
        """A ceiling with no floor is solved upside down."""
        return self.system.floor is None and self.system.ceiling is not None

    @cached_property
    def equations(self) -> Equations:
        system = self.system.mirrored() if self.is_mirrored else self.system
        check_level(system.floor or 0)
        return Equations(system, system.floor)

    @cached_property
    def bad_factor(self) -> Algebraic:
        """The factor of the kernel that has no inverse among the series that count paths.

        Its roots are those that tend to 0 with z. If a step can fall any distance, each
        coefficient of z is still a polynomial in u, and every root that stays finite is bad.
        """
        drift = self.equations.system.free_drift()
        if len(drift) > 1:
            raise UnsupportedError("steps of unbounded rise and fall need a floor and a ceiling")
        return small_factor(self.equations.kernel, LENGTH, LEVEL, finite=drift == {-1})

    @cached_property
    def boundary_values(self) -> dict[State, Algebraic]:
        """The boundary values that make the bad factor cancel from every numerator."""
        unknowns = self.equations.boundary
        if self.equations.origin is None:
            found = eliminate(map(self._own_coefficient, unknowns), unknowns)
        else:
            found = eliminate(self.equations.conditions(self.bad_factor), unknowns)
        if len(found) < len(unknowns):
            raise InternalError("the cancellation does not fix the boundary values")
        return {state: found[state].get(None, ZERO).shrunk() for state in unknowns}

    def _own_coefficient(self, state: State) -> Form[Symbol]:
        """With no floor, an exceptional value is fixed by being a coefficient of its own layer."""
        solved = self.equations.solved[state.layer]
        parts = {symbol: self._partial_fractions(c) for symbol, c in solved.items()}
        form = {symbol: _coefficient(*sides, state.level) for symbol, sides in parts.items()}
        return combine(form, -ONE, {state: ONE})

    def _evaluated(self, layers: Iterable[str]) -> Algebraic:
        return total(
            c * self.boundary_values[symbol] if isinstance(symbol, State) else c
            for symbol, c in self.equations.sum_of(layers).items()
        )

    @cached_property
    def strip_values(self) -> dict[State, Algebraic]:
        """Between a floor and a ceiling the recursions are a finite linear system."""
        system = self.system
        levels = range(system.floor or 0, (system.ceiling or 0) + 1)
        if (size := len(levels) * len(system.layers)) > MAX_STRIP_STATES:
            raise LimitError(f"the strip has {size} states; the limit is {MAX_STRIP_STATES}")
        states = [State(layer, level) for level in reversed(levels) for layer in system.layers]
        found = eliminate((combine(system.recursion(s), -ONE, {s: ONE}) for s in states), states)
        if len(found) < len(states):
            raise UnsupportedError("the recursions do not fix every state")
        return {state: found[state].get(None, ZERO) for state in states}

    def sides(self, layers: Iterable[str]) -> tuple[Algebraic, Algebraic]:
        """Return the sum of f(i)·u^i over these layers, in two parts.

        The first expands in powers of u and the second in powers of 1/u. Where the levels are
        bounded on one side, one part is the whole and the other is 0.
        """
        return self._known_sides(tuple(layers))

    def _sides(self, layers: tuple[str, ...]) -> tuple[Algebraic, Algebraic]:
        if not self.system.starts:
            return ZERO, ZERO
        if self.is_strip:
            values = self.strip_values.items()
            return total(c * _U**level for (layer, level), c in values if layer in layers), ZERO
        if (origin := self.equations.origin) is None:
            return self._partial_fractions(self._evaluated(layers))
        whole = _U**origin * self._evaluated(layers)
        return (ZERO, substitute(whole, {LEVEL: 1 / _U})) if self.is_mirrored else (whole, ZERO)

    @cached_property
    def _factors(self) -> tuple[Algebraic, Algebraic, Algebraic]:
        """The denominator as bad·good, and the inverse of good modulo bad."""
        denominator = self.equations.denominator
        bad = self.bad_factor * _U ** valuation(denominator, LEVEL)
        good = divide(denominator, bad, LEVEL)[0]
        return bad, good, extended_gcd(divide(good, bad, LEVEL)[1], bad, LEVEL)[1]

    def _partial_fractions(self, whole: Algebraic) -> tuple[Algebraic, Algebraic]:
        """With no floor, the part over the bad factor is what lies below level 0."""
        (bad, good, inverse), denominator = self._factors, self.equations.denominator
        below = divide(whole * denominator * inverse, bad, LEVEL)[1] * good / denominator
        return whole - below, below

    def level(self, layers: Iterable[str], level: int) -> Algebraic:
        """Return the generating function of the paths that end at one level."""
        if not self.system.allows(level):
            return ZERO
        if self.is_strip:
            return total(self.strip_values[State(layer, level)] for layer in layers)
        check_level(level)
        return _coefficient(*self.sides(layers), level)

    def any_level(self, layers: Iterable[str]) -> Algebraic:
        """Return the generating function of the paths that end anywhere."""
        if self.system.floor is None and self.system.ceiling is None:
            return substitute(self._evaluated(layers), {LEVEL: ONE})
        return substitute(total(self.sides(layers)), {LEVEL: ONE})

    def confirmed(
        self, layers: Iterable[str], end: int | None, terms: Iterable[Algebraic], route: str
    ) -> Algebraic:
        """Return the function at one level or at any, which must have another route's terms."""
        value = self.any_level(layers) if end is None else self.level(layers, end)
        series = expand(value, LENGTH)
        expected = [ZERO for _ in range(series.start, 0)] + list(terms)
        for n, term in enumerate(expected, min(series.start, 0)):
            if series[n] != term:
                raise InternalError(
                    f"this is a bug in kernelproof: for length {n} the kernel method gives "
                    f"{series[n]}, but {route} gives {term}"
                )
        return value

    def half(self, layers: Iterable[str], direction: int) -> Algebraic:
        """Return the sum of f(direction·i)·u^i over i ≥ 0."""
        layers = tuple(layers)
        near, far = self.sides(layers)
        if direction < 0:
            near, far = (substitute(side, {LEVEL: 1 / _U}) for side in (far, near))
        bound = self.system.ceiling if direction > 0 else self.system.floor
        if bound is not None:
            return total(self.level(layers, direction * i) * _U**i for i in range(abs(bound) + 1))
        series = expand(near, LEVEL)
        surplus = total(series[i] * _U**i for i in range(series.start, 1))
        return near - surplus + self.level(layers, 0)


def _coefficient(up: Algebraic, down: Algebraic, level: int) -> Algebraic:
    if down and (not up or level < 0):
        return expand(substitute(down, {LEVEL: 1 / _U}), LEVEL)[-level].shrunk()
    return expand(up, LEVEL)[level].shrunk()
