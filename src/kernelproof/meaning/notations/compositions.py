"""Sums over compositions and partitions, and multinomial coefficients.

The tuples are numbered, so such a sum is a plain one over their numbers.
"""

from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import accumulate, islice

from flint import fmpq

from kernelproof.errors import LimitError, UndefinedError
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE, ZERO, integer, minus
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.conditions import whole_number
from kernelproof.meaning.notations.context import Lowering, Rule
from kernelproof.meaning.tuples import tuples_below

MAX_TUPLES = 2000


def _solutions(weights: tuple[int, ...], total: int, least: int) -> Iterator[tuple[int, ...]]:
    if not weights:
        yield from [()] * (total == 0)
        return
    *rest, last = weights
    most = (total - least * sum(rest)) // last
    for k in range(least if rest else max(most, least), most + 1):
        yield from ((*head, k) for head in _solutions(tuple(rest), total - k * last, least))


@lru_cache(maxsize=256)
def _listed(kind: str, total: int, count: int, least: int) -> list[tuple[int, ...]]:
    if not 0 <= count <= 100:
        raise UndefinedError("a sum has fewer than no indices")
    weights = (1,) * count if kind == "composition" else tuple(range(1, count + 1))
    found = list(islice(_solutions(weights, total, least), MAX_TUPLES + 1))
    if len(found) > MAX_TUPLES:
        raise LimitError(f"a sum has more than {MAX_TUPLES} compositions or partitions")
    if kind != "partition":
        return found
    return [tuple(k for k in weights[::-1] for _ in range(times[k - 1])) for times in found]


def _entry(kind: str, *values: fmpq) -> int:
    """How many tuples there are; with a number, the length of one; with a place too, its part."""
    total, count, least, *rest = map(whole_number, values)
    found = _listed(kind, total, count, least)
    if rest and not 0 <= rest[0] < len(found):
        raise UndefinedError("a sum has no such term")
    if len(rest) < 2:
        return len(found[rest[0]] if rest else found)
    parts, place = found[rest[0]], rest[1]
    if place < 1 or (place > len(parts) and kind != "partition"):
        raise UndefinedError("a sum has no such index")
    return parts[place - 1] if place <= len(parts) else 0


@cache
def _operation(kind: str) -> e.Operation:
    return e.Operation(kind, partial(_entry, kind), counts=True)


def _ranged(node: Node, lower: Lowering) -> Expr | None:
    below, above, body = node.children
    if node.text != "\\sum" or above.kind != "blank" or (tuples := tuples_below(below)) is None:
        return None
    if any(key.letter == tuples.letter for key in lower.scope.names):
        return None
    term, operation = lower(body), _operation(tuples.kind)
    size = (*lower.each((tuples.total, tuples.length)), integer(tuples.least or 0))
    number = fresh_index(term, *size)

    def filled(part: Expr) -> Expr:
        match part:
            case e.Unknown(letter, _, (place,)) if letter == tuples.letter:
                return e.Apply(operation, (*size, number, filled(place)))
            case e.Call(function=e.Variable("\\ell"), arguments=(e.Variable(letter),)):
                if letter == tuples.letter:
                    return e.Apply(operation, (*size, number))
        return part.mapped(filled)

    if tuples.letter in (term := filled(term)).letters - e.Add(size).letters:
        return None
    return e.Sum(number, ZERO, minus(e.Apply(operation, size), ONE), term)


def _multinomial(node: Node, lower: Lowering) -> Expr | None:
    """Books differ on it where its parts do not add up."""
    top, bottom, *weights = node.children
    if bottom.kind != "sequence" or weights or bottom.find("dots"):
        return None
    parts = lower.each(bottom.children)
    totals = list(accumulate(parts, lambda a, b: e.Add((a, b))))
    value = e.Multiply(tuple(e.Binomial(n, k, ()) for n, k in zip(totals, parts, strict=True)))
    return e.When(e.Iverson(totals[-1], "=", lower(top)), value, e.Divide(ONE, ZERO))


RULES: dict[Kind, Rule] = {"ranged": _ranged, "binomial": _multinomial}
