"""The steps of a derivation as rows of LaTeX, under whatever names the layers have."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.algebra.fields.univariate import divide
from kernelproof.algebra.summation.family import INDEX
from kernelproof.models.equations import Equations, Symbol
from kernelproof.models.system import LevelSystem, State
from kernelproof.models.variables import LEVEL
from kernelproof.notation.functions import PLAIN, Style, linear_terms, times, write, write_linear
from kernelproof.notation.polynomials import by_powers, expanded, signed_sum

_I = variable(INDEX + "i")


@dataclass(frozen=True)
class Naming:
    """How to write a layer at a level, and a layer's generating function at an argument."""

    level: Callable[[str, str], str]
    function: Callable[[str, str], str]
    # How to write a boundary value, where that is not as its level.
    boundary: Callable[[State], str] | None = None

    def symbol(self, symbol: Symbol) -> str:
        if isinstance(symbol, State):
            if self.boundary:
                return self.boundary(symbol)
            return self.level(symbol.layer, str(symbol.level))
        return "" if symbol is None else self.function(symbol, LEVEL)

    def pairs(self, form: Form[Symbol], system: LevelSystem) -> list[tuple[Algebraic, str]]:
        def place(symbol: Symbol) -> tuple[int, int, int]:
            if isinstance(symbol, State):
                return 2, system.layers.index(symbol.layer), symbol.level
            return (0, 0, 0) if symbol is None else (1, system.layers.index(symbol), 0)

        return [(form[symbol], self.symbol(symbol)) for symbol in sorted(form, key=place)]


def _right_side(form: Mapping[Any, Algebraic], system: LevelSystem, naming: Naming) -> str:
    return signed_sum(linear_terms(naming.pairs(dict(form), system), PLAIN))


def index_range(first: int | None, last: int | None) -> str:
    """Write the range of i as it follows a rule, or nothing where i has no bound."""
    if last is None:
        return "" if first is None else f",\\quad i\\ge{first}"
    return f",\\quad i\\le{last}" if first is None else f",\\quad {first}\\le i\\le{last}"


def _shift(system: LevelSystem, layer: str) -> int:
    return 0 if system.floor is None else max([0, *(move.rise for move in system.into(layer))])


def _exceptional(system: LevelSystem, layer: str) -> list[int]:
    return sorted(state.level for state in system.exceptions if state.layer == layer)


def recursions(system: LevelSystem, naming: Naming, sign: int = 1) -> list[str]:
    """Write a row for each layer, and one for each exception. With sign -1, the level is -i."""
    rows, i = list[str](), sign * _I

    def at(layer: str, level: int) -> str:
        right = _right_side(system.recursion(State(layer, level)), system, naming)
        return f"{naming.level(layer, str(level))}={right}"

    for layer in system.layers:
        shift, floor = _shift(system, layer), system.floor or 0
        first, exceptional = system.floor, _exceptional(system, layer)
        while first is not None and first + shift in exceptional:
            first += 1
        low = [k for k in range(floor, floor + shift) if system.allows(k) and k not in exceptional]
        terms = [
            times(value, f"[{expanded(i + shift)}={level}]")
            for (start, level), value in system.starts.items()
            if start == layer and level not in (*low, *exceptional)
        ]
        moves = [
            (m.weight, naming.level(m.source, expanded(i + shift - m.rise)))
            for m in system.into(layer)
        ]
        right = signed_sum(terms + linear_terms(moves, PLAIN))
        rule = f"{naming.level(layer, expanded(i + shift))}={right}"
        top = None if system.ceiling is None else system.ceiling - shift
        rule += index_range(first, top)
        for level in exceptional:
            if first is None or level - shift > first:
                rule += f",\\quad i\\ne{sign * (level - shift)}"
        rows += (at(layer, level) for level in exceptional)
        rows.append(",\\quad ".join([*(at(layer, level) for level in low), rule]))
    return rows


def sums(layers: Iterable[str], naming: Naming, argument: str) -> list[str]:
    """Write the definitions of the generating functions."""
    return [
        f"{naming.function(layer, argument)}=\\sum_{{i\\ge0}}{naming.level(layer, 'i')}{LEVEL}^i"
        for layer in layers
    ]


def summed(equations: Equations, naming: Naming) -> list[str]:
    """Write each recursion, summed against u^i."""
    rows, system, origin = [], equations.system, equations.origin or 0

    def series(layer: str, level: int) -> str:
        return f"\\sum_{{i\\ge0}}{LEVEL}^i{naming.level(layer, expanded(_I + level))}"

    for layer in system.layers:
        first = max(equations.first_level(layer), origin + _shift(system, layer))
        first = max([first, *(level + 1 for level in _exceptional(system, layer))])
        terms = [
            write(value * variable(LEVEL) ** (level - first))
            for (start, level), value in system.starts.items()
            if start == layer and level >= first
        ]
        terms += [
            times(m.weight, "@").replace("@", series(m.source, first - m.rise))
            for m in system.into(layer)
        ]
        rows.append(f"{series(layer, first)}={signed_sum(terms)}")
    return rows


def functional(equations: Equations, naming: Naming) -> list[str]:
    return [
        f"{naming.symbol(layer)}={_right_side(form, equations.system, naming)}"
        for layer, form in equations.right_sides.items()
    ]


def isolated(equations: Equations, layer: str, naming: Naming) -> str:
    """Write a layer's own equation, solved for its function."""
    form = dict(equations.right_sides[layer])
    scale = 1 / (1 - form.pop(layer, ZERO))
    return write_linear(naming.pairs(combine({}, scale, form), equations.system), PLAIN)


def solved(equations: Equations, layers: Iterable[str], naming: Naming) -> str:
    """Write the sum of these layers' functions, by the boundary values."""
    return write_linear(naming.pairs(equations.sum_of(layers), equations.system), PLAIN)


def cancelled(equations: Equations, layers: Iterable[str], root: str, naming: Naming) -> str:
    """Write what `solved` does, once numerator and denominator are divided by u - root."""
    bad = variable(LEVEL) - variable("_r")
    good = divide(equations.denominator, bad, LEVEL)[0]
    form = {
        s: divide(c * equations.denominator, bad, LEVEL)[0] / good
        for s, c in equations.sum_of(layers).items()
    }
    return write_linear(naming.pairs(form, equations.system), Style(names={"_r": root}))


def kernel(equations: Equations) -> str:
    return signed_sum(by_powers(equations.kernel, LEVEL, {}))


def factored_kernel(equations: Equations, roots: Sequence[str]) -> str:
    lead = equations.kernel.coefficients(LEVEL)[-1]
    return write(lead, above=[f"({LEVEL}-{root})" for root in roots])
