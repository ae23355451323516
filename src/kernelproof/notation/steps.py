"""The steps of a derivation as rows of LaTeX, under whatever names the layers have."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.linear import Form, combine
from kernelproof.algebra.fields.univariate import divide
from kernelproof.algebra.summation.family import INDEX
from kernelproof.models.equations import Equations, Symbol
from kernelproof.models.system import LevelSystem, State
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
            return (
                self.boundary(symbol)
                if self.boundary
                else self.level(symbol.layer, str(symbol.level))
            )
        return "" if symbol is None else self.function(symbol, "u")

    def pairs(self, form: Form[Symbol], system: LevelSystem) -> list[tuple[Algebraic, str]]:
        def place(symbol: Symbol) -> tuple[int, int, int]:
            if isinstance(symbol, State):
                return 2, system.layers.index(symbol.layer), symbol.level
            return (0, 0, 0) if symbol is None else (1, system.layers.index(symbol), 0)

        return [(form[symbol], self.symbol(symbol)) for symbol in sorted(form, key=place)]


def _index(value: Algebraic) -> str:
    return expanded(value, {})


def _shift(system: LevelSystem, layer: str) -> int:
    return 0 if system.floor is None else max([0, *(move.rise for move in system.into(layer))])


def recursions(system: LevelSystem, naming: Naming, sign: int = 1) -> list[str]:
    """One row for each layer. With sign -1, the level is written as -i."""
    rows, i = [], sign * _I
    for layer in system.layers:
        shift, floor = _shift(system, layer), system.floor or 0
        firsts = [
            f"{naming.level(layer, str(level))}="
            + signed_sum(
                linear_terms(
                    naming.pairs(dict(system.recursion(State(layer, level)).items()), system), PLAIN
                )
            )
            for level in range(floor, floor + shift)
            if system.allows(level)
        ]
        terms = [
            times(value, f"[{_index(i + shift)}={level}]")
            for (start, level), value in system.starts.items()
            if start == layer and (system.floor is None or level >= floor + shift)
        ]
        moves = [
            (m.weight, naming.level(m.source, _index(i + shift - m.rise)))
            for m in system.into(layer)
        ]
        right = signed_sum(terms + linear_terms(moves, PLAIN))
        rule = f"{naming.level(layer, _index(i + shift))}={right}"
        top = None if system.ceiling is None else system.ceiling - shift
        if system.floor is not None:
            bounds = [f"i\\ge{floor}" if top is None else f"{floor}\\le i\\le{top}"]
        else:
            bounds = [] if top is None else [f"i\\le{top}"]
        rows.append(",\\quad ".join([*firsts, rule, *bounds]))
    return rows


def sums(layers: Iterable[str], naming: Naming, argument: str = "u", origin: int = 0) -> list[str]:
    """The definitions of the generating functions."""
    return [
        f"{naming.function(layer, argument)}=\\sum_{{i\\ge0}}"
        f"{naming.level(layer, _index(_I + origin))}u^i"
        for layer in layers
    ]


def summed(equations: Equations, naming: Naming) -> list[str]:
    """Each recursion, summed against u^i."""
    rows, system, origin = [], equations.system, equations.origin or 0

    def series(layer: str, level: int) -> str:
        return f"\\sum_{{i\\ge0}}u^i{naming.level(layer, _index(_I + level))}"

    for layer in system.layers:
        first = max(equations.first_level(layer), origin + _shift(system, layer))
        terms = [
            write(value * variable("u") ** (level - first))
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
        f"{naming.symbol(layer)}="
        + signed_sum(linear_terms(naming.pairs(form, equations.system), PLAIN))
        for layer, form in equations.right_sides.items()
    ]


def isolated(equations: Equations, layer: str, naming: Naming) -> str:
    """A layer's own equation, solved for its function."""
    form = dict(equations.right_sides[layer])
    scale = 1 / (1 - form.pop(layer, ONE * 0))
    return write_linear(naming.pairs(combine({}, scale, form), equations.system), PLAIN)


def solved(equations: Equations, layers: Iterable[str], naming: Naming) -> str:
    """The sum of these layers' functions, by the boundary values."""
    return write_linear(naming.pairs(equations.sum_of(layers), equations.system), PLAIN)


def cancelled(equations: Equations, layers: Iterable[str], root: str, naming: Naming) -> str:
    """The same, once numerator and denominator are divided by u - root."""
    bad = variable("u") - variable("_r")
    good = divide(equations.denominator, bad, "u")[0]
    form = {
        s: divide(c * equations.denominator, bad, "u")[0] / good
        for s, c in equations.sum_of(layers).items()
    }
    return write_linear(naming.pairs(form, equations.system), replace(PLAIN, names={"_r": root}))


def kernel(equations: Equations) -> str:
    return signed_sum(by_powers(equations.kernel, "u", {}))


def factored_kernel(equations: Equations, roots: Sequence[str], style: Style = PLAIN) -> str:
    lead = equations.kernel.coefficients("u")[-1]
    return write(lead, style, above=[f"(u-{root})" for root in roots])
