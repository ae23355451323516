"""Functional equations with a catalytic variable, as papers print them before the kernel method."""

from collections.abc import Mapping

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.fields.linear import Form, eliminate
from kernelproof.algebra.fields.univariate import common_denominator, degree, divide
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.splitting import small_factor
from kernelproof.errors import UnsupportedError
from kernelproof.latex.tree import Node
from kernelproof.models.variables import LENGTH, LEVEL


def by_kernel(
    equations: list[Algebraic],
    letters: list[str],
    boundary: Mapping[str, tuple[str, Node, tuple[str, ...]]],
    main: str,
) -> dict[str, Algebraic]:
    """Solve linear equations in F(z,u) and F(z,0), in power series of both variables.

    The factor of the kernel whose roots tend to 0 must cancel, and that fixes each F(z,0).
    """
    level = {_level_set_to_zero(node, arguments) for _, node, arguments in boundary.values()}
    if len(level) != 1 or main in level or any(equation.roots for equation in equations):
        raise UnsupportedError("the boundary values are not all taken at 0 in one variable")
    there = _swaps(main, level.pop())
    symbols = [*letters, *boundary]
    rows = [linear_form(substitute(equation, there), symbols) for equation in equations]
    solved = eliminate(rows, letters)
    if len(solved) < len(letters):
        raise UnsupportedError("the equations are not independent")
    conditions: list[Form[str | None]] = []
    for letter, form in solved.items():
        denominator = common_denominator(form.values())
        bad = small_factor(denominator)
        rests = {key: divide(c * denominator, bad, LEVEL)[1] for key, c in form.items()}
        conditions += [
            {key: expand(rest, LEVEL)[k] for key, rest in rests.items()}
            for k in range(degree(bad, LEVEL))
        ]
        for name in (name for name, (of, _, _) in boundary.items() if of == letter):
            at_zero = {key: expand(c, LEVEL)[0] for key, c in form.items()}
            conditions.append({**at_zero, name: at_zero.get(name, ZERO) - 1})
    values = eliminate(conditions, list(boundary))
    if len(values) < len(boundary):
        raise UnsupportedError("the cancellation does not fix the boundary values")
    known = {None: ZERO + 1} | {name: form.get(None, ZERO) for name, form in values.items()}
    if any(sum((c * known[key] for key, c in row.items()), ZERO) for row in conditions):
        raise UnsupportedError("the equations have no solution in power series")
    back = {str(new): variable(old) for old, new in there.items()}
    return {
        letter: substitute(sum((c * known[key] for key, c in form.items()), ZERO), back)
        for letter, form in solved.items()
        if letter
    }


def _level_set_to_zero(node: Node, arguments: tuple[str, ...]) -> str:
    written = [argument.text for argument in node.children[1:]]
    changed = [(a, w) for a, w in zip(arguments, written, strict=False) if a != w]
    if len(written) != len(arguments) or [w for _, w in changed] != ["0"]:
        raise UnsupportedError("an unknown function has an argument other than 0")
    return changed[0][0]


def _swaps(main: str, level: str) -> dict[str, Algebraic]:
    """A permutation of letters that takes these two to z and u."""
    names = {main: LENGTH, level: LEVEL}
    vacant = [letter for letter in (main, level) if letter not in (LENGTH, LEVEL)]
    names |= zip((x for x in (LENGTH, LEVEL) if x not in names), vacant, strict=True)
    return {old: variable(new) for old, new in names.items()}


def linear_form(value: Algebraic, symbols: list[str]) -> Form[str | None]:
    form: Form[str | None] = {symbol: derivative(value, symbol) for symbol in symbols}
    if any(symbol in c.variables for c in form.values() for symbol in symbols):
        raise UnsupportedError("an equation is not linear in its unknowns")
    return {**form, None: substitute(value, dict.fromkeys(symbols, ZERO))}
