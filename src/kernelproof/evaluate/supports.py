"""Where the terms of an infinite sum are 0, since a binomial coefficient or its like is."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ZERO
from kernelproof.models.conventions import Convention


def support(term: Expr, running: str, value: Callable[[Expr], Algebraic]) -> tuple[float, float]:
    """The least and the greatest index at which it may not be 0. `value` keeps the index free."""
    low, high = -math.inf, math.inf
    for form in _nonnegative(term, running, value):
        if form.variables != (running,) or not form.den.is_one() or form.num.total_degree() != 1:
            continue
        constant, slope = (c.rational() for c in form.coefficients(running))
        assert constant is not None and slope is not None
        if slope > 0:
            low = max(low, int((-constant / slope).ceil()))
        else:
            high = min(high, int((-constant / slope).floor()))
    return low, high


def _nonnegative(
    term: Expr, running: str, value: Callable[[Expr], Algebraic]
) -> Iterator[Algebraic]:
    """Forms that are at least 0 wherever the term is not 0."""
    match term:
        case e.Multiply() | e.Negate():
            for part in term.parts:
                yield from _nonnegative(part, running, value)
        case e.Divide(part) | e.Power(part, e.Number(digits=1 | 2 | 3 | 4 | 5, places=0)):
            yield from _nonnegative(part, running, value)
        case e.When(e.Multiply(tests), part, otherwise) if otherwise is ZERO:
            yield from _nonnegative(part, running, value)
            for test in tests:
                with suppress(UnsupportedError):
                    if isinstance(test, e.Iverson) and test.sign == "<=":
                        yield value(test.right) - value(test.left)
        case e.Pochhammer(base, count, True):
            with suppress(UnsupportedError):
                if (first := value(base).integer()) is not None and first <= 0:
                    yield -value(count) - first
        case (
            e.Binomial(top, bottom, ())
            | e.Apply(e.Operation(triangle=Convention()), (top, bottom))
            | e.Named(definition=StandardSequence(is_triangle=True), subscripts=(top, bottom))
        ):
            with suppress(UnsupportedError):
                n, k = value(top), value(bottom)
                yield k
                if not isinstance(term, e.Binomial) or (n.integer() is not None and n.sign() >= 0):
                    yield n - k
