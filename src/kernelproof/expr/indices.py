"""Which letters of an expression are indices."""

from collections.abc import Iterator
from functools import lru_cache

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import factors_of, unsigned
from kernelproof.lexicon.letters import EULER, GROWING, SERIES_LETTERS


@lru_cache(maxsize=4096)
def free_indices(expr: Expr, roles: Roles, counting: bool = False) -> tuple[str, ...]:
    """The letters that stand where only a whole number can: exponents, subscripts, bounds.

    With `counting`, the whole expression stands in such a place.
    """
    if expr.letters - roles.free <= SERIES_LETTERS:
        return ()
    return tuple(_indices(expr, roles, counting))


def _indices(expr: Expr, roles: Roles, counting: bool) -> Iterator[str]:
    match expr:
        case e.Variable(letter):
            if counting and letter[-1].isalpha():
                yield letter
        case e.Unknown(subscripts=subscripts):
            # A capital in a subscript that nothing explains is more likely a label.
            for subscript in subscripts:
                yield from (i for i in free_indices(subscript, roles, True) if not i.isupper())
        case e.Sum(index, first, last, term) | e.Product(index, first, last, term):
            yield from free_indices(first, roles, True)
            yield from free_indices(last, roles, True)
            yield from (i for i in free_indices(term, roles, counting) if i != index.letter)
        case e.Array(row, column, first, last, entry):
            yield from free_indices(e.Add((first, last)), roles, True)
            yield from set(free_indices(entry, roles)) - {row.letter, column.letter}
        case e.Integral(variable) | e.Limit(variable, e.Infinity()):
            inside = (i for part in expr.parts for i in free_indices(part, roles, counting))
            yield from (i for i in inside if i != variable.letter)
        case e.At(operand, variables, values):
            own = e.Add(variables).letters
            yield from (i for i in free_indices(operand, roles, counting) if i not in own)
            yield from free_indices(e.Add(values), roles, counting)
        case e.Power(e.Variable(letter), exponent) if letter in EULER:
            yield from free_indices(exponent, roles, True)
        case e.Order(size):
            yield from {v.letter for v in size.find_all(e.Variable)} & GROWING - roles.free
            yield from free_indices(size, roles, counting)
        case _:
            whole = _whole_parts(expr)
            for k, part in enumerate(expr.parts):
                yield from free_indices(part, roles, counting or k in whole)
            if expr.has(e.Dots):
                yield from _after_dots(expr.parts, roles)


def _whole_parts(expr: Expr) -> range:
    """The places of the parts that must be whole numbers."""
    match expr:
        case e.Power() | e.Pochhammer() | e.Derivative():
            return range(1, 2)
        case e.Binomial() | e.Iverson() | e.Factorial():
            return range(2)
        case e.Named() | e.Abbreviation() | e.Apply(e.Operation(counts=True) | e.GAMMA):
            return range(len(expr.parts))
        case e.Coefficient(variables):
            return range(len(variables), 2 * len(variables))
    return range(0)


def _after_dots(parts: tuple[Expr, ...], roles: Roles) -> Iterator[str]:
    """The term after dots says how many there are, as in 1 + 2 + ⋯ + n."""
    for k in range(1, len(parts)):
        if k > 1 and isinstance(unsigned(parts[k - 1]), e.Dots):
            yield from set(free_indices(parts[k], roles, True)) - parts[k - 2].letters
        elif isinstance(factors_of(parts[k - 1])[-1], e.Dots):
            yield from set(free_indices(parts[k], roles, True)) - parts[k - 1].letters
