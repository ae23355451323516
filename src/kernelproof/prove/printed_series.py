"""A printed series or sequence: each term is right, and none is missing before the last."""

from contextlib import suppress
from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import ZERO
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries, rests_on_a_cut
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.printed import (
    PrintedSeries,
    degree_of,
    is_series,
    may_be_open_series,
    read_series,
)
from kernelproof.evaluate.series_shapes import needs_series
from kernelproof.evaluate.witness import Agreement, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_truncated
from kernelproof.prove.evidence import (
    Counterexample,
    Decide,
    Doubt,
    Evidence,
    Phrase,
    Proof,
    Raised,
    Trials,
)

# How far each index goes from its least value.
_REACH = 12


@dataclass(frozen=True)
class FirstTerms(Proof):
    """`function` is the side that is not printed as a series."""

    function: Expr
    printed: PrintedSeries

    def method(self) -> Phrase:
        return "each term up to ", _last_power(self.printed), " is that of the exact expansion"


@dataclass(frozen=True, kw_only=True)
class WrongTerm(Counterexample):
    function: Expr
    printed: PrintedSeries


def prove(relation: Relation, _: Decide) -> Evidence | None:
    left, right = relation.sides
    marked = [side for side in (right, left) if is_truncated(side) or isinstance(side, e.Listing)]
    if relation.is_asymptotic or not (marked or may_be_open_series(right)):
        return None
    if isinstance(left, e.Listing) and len(left.items) == 1:
        return None
    if len(marked) > 1:
        raise UnsupportedError("both sides are cut off by dots")
    side = marked[0] if marked else right
    function = left if side is right else right
    if relation.indices:
        return _in_first_cases(relation, function, side) if is_truncated(side) else None
    if (found := _expansion(function, side, NormalForm(relation.roles))) is None:
        return None
    true, printed = found
    given = expand(printed.value, printed.name)
    if (n := _first_wrong_power(true, given, printed)) is not None:
        values = (true[n], given[n]) if side is right else (given[n], true[n])
        witness = Witness({}, ((printed.name, n),), *values)
        return WrongTerm(relation, witness, function=function, printed=printed)
    if rests_on_a_cut(function, NormalForm(relation.roles)):
        from kernelproof.prove import power_series

        with suppress(UnsupportedError, CaseSplit):
            if isinstance(proof := power_series.prove(relation), Proof):
                return proof
        return Trials(relation, ({},), (), Agreement(printed.name, printed.last))
    if marked or relation.open_series:
        return FirstTerms(relation, function, printed)
    advice = ", but the series goes on and no dots say so; add them, or set open_series in the spec"
    return Doubt(relation, ("the terms are right up to ", _last_power(printed), advice))


def _in_first_cases(relation: Relation, function: Expr, side: Expr) -> Evidence | None:
    """(1+x)ⁿ = 1 + nx + ⋯, whose powers do not depend on the index. It never refutes."""
    powers = (power for power in side.find_all(e.Power) if power.base.letters - {*relation.indices})
    is_plain = not any(power.exponent.letters for power in powers) and not side.has(e.Order)
    if not is_plain or relation.indices[2:] or relation.range.continuous:
        return None
    held, agreement = [], None
    for point in (points := relation.range.points(_REACH)):
        with suppress(UnsupportedError, ZeroDivisionError):
            if found := _expansion(function, side, NormalForm.at_point(relation.roles, point)):
                true, printed = found
                given = expand(printed.value, printed.name)
                if _first_wrong_power(true, given, printed) is not None:
                    return None
                held.append(point)
                agreement = Agreement(printed.name, printed.last)
    if 2 * len(held) <= len(points):
        return None
    return Trials(relation, tuple(held), tuple(p for p in points if p not in held), agreement)


def _expansion(
    function: Expr, side: Expr, evaluate: NormalForm
) -> tuple[Series, PrintedSeries] | None:
    try:
        value = evaluate.function(function)
    except UnsupportedError:
        if not (is_truncated(side) and needs_series(function, evaluate.roles)):
            raise
        printed = read_series(side, ZERO, evaluate)
        return LazySeries(printed.name, evaluate)(function), printed
    if not is_series(side, value, evaluate):
        return None
    printed = read_series(side, value, evaluate)
    return expand(value, printed.name), printed


def _first_wrong_power(true: Series, given: Series, printed: PrintedSeries) -> int | None:
    highest = max(printed.last, degree_of(printed.value, printed.name))
    for n in range(min(true.start, given.start), highest + 1):
        if true[n] == given[n]:
            continue
        if len(printed.terms) == 1 and n < given.start:
            raise UnsupportedError("its one term may be the leading term at infinity")
        if n > printed.last:
            raise UnsupportedError("its O-term swallows a term, so it may be meant at infinity")
        if true[n].variables and (true[n].roots or len(true[n].denominator.num) > 1):
            raise UnsupportedError("the series may run in several variables at once")
        return n
    return None


def _last_power(printed: PrintedSeries) -> Raised:
    return Raised(printed.letter, printed.last // printed.step)
