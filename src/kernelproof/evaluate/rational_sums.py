"""A finite sum of rational numbers, worked out with no normal form, which is many times quicker.

It gives up at whatever is undefined, large or a matter of convention. The normal form knows what
to do there.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeAlias

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr

_Function: TypeAlias = Callable[[dict[str, fmpq]], fmpq]
_LARGEST, _MAX_BITS = 2000, 100_000
_ZERO, _ONE = fmpq(0), fmpq(1)


class _UnusualError(Exception):
    pass


def rational_sum(expr: e.Sum, bound: Mapping[str, Algebraic]) -> fmpq | None:
    if (function := _compiled(expr)) is None:
        return None
    values = {x: value for x in bound if (value := bound[x].rational()) is not None}
    try:
        return function(values)
    except (_UnusualError, KeyError, ZeroDivisionError):
        return None


@lru_cache(maxsize=1024)
def _compiled(expr: Expr) -> _Function | None:
    match expr:
        case e.Number(digits, 0):
            constant = fmpq(digits)
            return lambda _: constant
        case e.Variable(letter):
            return lambda values: values[letter]
    parts = [function for part in expr.parts if (function := _compiled(part))]
    if len(parts) < len(expr.parts):
        return None
    match expr, parts:
        case e.Add(), _:
            return lambda values: sum([part(values) for part in parts], _ZERO)
        case e.Multiply(), _:
            return lambda values: math.prod([part(values) for part in parts], start=_ONE)
        case e.Negate(), [operand]:
            return lambda values: -operand(values)
        case e.Divide(), [top, bottom]:
            return lambda values: top(values) / bottom(values)
        case e.Power(), [base, exponent]:
            return lambda values: _power(base(values), exponent(values))
        case e.Binomial(), [top, bottom]:
            return lambda values: _binomial(top(values), bottom(values))
        case e.Factorial(step=1), [operand]:
            return lambda values: fmpq(math.factorial(_natural(operand(values))))
        case e.Sum(index), [_, first, last, term]:
            return lambda values: _sum(term, index.letter, first(values), last(values), values)
    return None


def _whole(value: fmpq) -> int:
    if value.q != 1 or not -_LARGEST <= (n := int(value.p)) <= _LARGEST:
        raise _UnusualError
    return n


def _natural(value: fmpq) -> int:
    if (n := _whole(value)) < 0:
        raise _UnusualError
    return n


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if abs(n := _whole(exponent)) * base.height_bits() > _MAX_BITS or (n < 0 and not base):
        raise _UnusualError
    return base**n


def _binomial(top: fmpq, bottom: fmpq) -> fmpq:
    if (k := _natural(bottom)) * top.height_bits() > _MAX_BITS:
        raise _UnusualError
    p, q = int(top.p), int(top.q)
    if q == 1 and p >= 0:
        return fmpq(math.comb(p, k))
    return fmpq(math.prod(range(p, p - k * q, -q)), q**k * math.factorial(k))


def _sum(term: _Function, index: str, first: fmpq, last: fmpq, values: dict[str, fmpq]) -> fmpq:
    start, inner, total = _whole(first), dict(values), _ZERO
    for k in range(start, start + _natural(last - first + 1)):
        inner[index] = fmpq(k)
        total += term(inner)
    return total
