"""The indices, beyond the smallest, at which a formula may start to behave otherwise."""

from collections.abc import Iterator
from contextlib import suppress

from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import unsigned, walk_through

# The furthest index for a formula whose work grows with it, and for one whose work does not.
_MIDDLE, _FAR, _VERY_FAR = 100, 500, 10**12
_GROWING_WORK = (
    *(e.Sum, e.Product, e.Binomial, e.Factorial, e.Pochhammer, e.Named),
    *(e.Coefficient, e.Derivative, e.Array, e.Call),
)


def far_indices(relation: Relation, reach: int, is_nested: bool) -> list[int]:
    """At most three of them, in ascending order."""
    parts = list(walk_through(*relation.sides))
    found = {n for n in _thresholds(relation, parts) if reach <= n < _FAR}
    # One side of an inequality often overtakes the other late.
    if relation.sign in ("<", "<=", ">", ">=") and not is_nested:
        found |= {_MIDDLE, _FAR}
    # A number in a case, as the 7 of ⌊√n/7⌋, may take effect much later than it says.
    cases = filter(_has_cases, parts)
    largest = max((n for case in cases for n in _numbers(case, relation, is_deep=True)), default=0)
    if largest > 2 and not is_nested:
        found |= {_MIDDLE, _FAR} if largest >= _MIDDLE else {_MIDDLE}
    if largest > 2 and not any(map(_is_more_work_further_out, parts)):
        found.add(max(_VERY_FAR, largest))
    return sorted(n + 1 for n in found)[-3:]


def _has_cases(part: Expr) -> bool:
    if isinstance(part, e.Apply):
        return part.operation.at_numbers is not None and part.operation.triangle is None
    return isinstance(part, e.Iverson)


def _is_more_work_further_out(part: Expr) -> bool:
    if isinstance(part, e.Apply):
        return not _has_cases(part)
    return isinstance(part, _GROWING_WORK) or (
        isinstance(part, e.Power) and bool(part.exponent.letters)
    )


def _thresholds(relation: Relation, parts: list[Expr]) -> Iterator[int]:
    """The numbers that it prints as a shift, a bound or the end of a case."""
    for part in parts:
        is_shift = isinstance(part, e.Add) and any(
            unsigned(term) is e.Variable(index) for term in part.terms for index in relation.indices
        )
        if is_shift or isinstance(part, e.Sum | e.Product | e.Binomial | e.Iverson | e.Apply):
            yield from _numbers(part, relation, is_deep=_has_cases(part))


def _numbers(expr: Expr, relation: Relation, is_deep: bool) -> Iterator[int]:
    for part in map(unsigned, expr.parts):
        if isinstance(part, e.Number | e.Power) and not part.letters:
            with suppress(*NO_VALUE):
                yield NormalForm(relation.roles).integer(part)
        elif is_deep:
            yield from _numbers(part, relation, is_deep)
