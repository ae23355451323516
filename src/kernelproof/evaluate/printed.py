"""Read a sum or a list as the first terms of a series."""

from dataclasses import dataclass
from itertools import pairwise

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, total, variable
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Length
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import factors_of, is_truncated, unsigned

# The fewest terms that make a polynomial look like a series whose dots were left out.
OPEN_SERIES_TERMS = 4


@dataclass(frozen=True)
class PrintedSeries:
    """The printed terms, which claim to be all of a series in `name` up to the power `last`.

    `letter` is the variable as printed: it stands for name^step.
    """

    terms: tuple[Expr, ...]
    value: Algebraic
    name: str
    last: int
    letter: str
    step: int


def read_series(expr: Expr, other: Algebraic, evaluate: NormalForm) -> PrintedSeries:
    """`other` is the function that it is said to start."""
    if isinstance(expr, e.Listing):
        return _listed(expr, evaluate)
    terms, tail = expr.parts[:-1] if is_truncated(expr) else expr.parts, unsigned(expr.parts[-1])
    values = [evaluate.function(term) for term in terms]
    bound = evaluate.function(tail.size).variables if isinstance(tail, e.Order) else ()
    present = [name for value in values for name in value.variables]
    if not (candidates := evaluate.roles.ordered(bound or present or other.variables)):
        raise UnsupportedError("the dots continue a sum of numbers, not a power series")
    name = min(candidates, key=lambda name: not _rises(values, name))
    exponents = [_exponent(term, name, evaluate) for term in terms]
    if len(terms) > 1 and all(a > b for a, b in pairwise(exponents)):
        raise UnsupportedError("its powers fall, so it may be an expansion at infinity")
    if len(terms) > 1 and len(set(exponents)) == 1:
        raise UnsupportedError("it is not clear in which variable the series runs")
    last = _exponent(tail.size, name, evaluate) - 1 if isinstance(tail, e.Order) else max(exponents)
    for short in expr.find_all(e.Named):
        if isinstance(length := short.definition, Length) and length.base == name:
            return PrintedSeries(terms, total(values), name, last, short.letter, length.power)
    return PrintedSeries(terms, total(values), name, last, name, 1)


def _listed(listing: e.Listing, evaluate: NormalForm) -> PrintedSeries:
    terms = listing.items[:-1] if isinstance(listing.items[-1], e.Dots) else listing.items
    letter = listing.variable.letter if listing.variable else evaluate.roles.lengths[0]
    name, step = letter, 1
    match listing.variable:
        case e.Named(definition=Length(base=name, power=step)):
            pass
    powers = (evaluate.function(c) * variable(name) ** (step * n) for n, c in enumerate(terms))
    return PrintedSeries(terms, total(powers), name, step * (len(terms) - 1), letter, step)


def degree_of(value: Algebraic, name: str) -> int:
    if value and not value.field.roots:
        return degree_in(value.num, name) - degree_in(value.den, name)
    return len(value.numerator.coefficients(name)) - len(value.denominator.coefficients(name))


def _rises(values: list[Algebraic], name: str) -> bool:
    """Whether the powers rise from term to term, but for at most one slip."""
    degrees = [degree_of(value, name) for value in values]
    return sum(a >= b for a, b in pairwise(degrees)) <= (len(values) > 3)


def _exponent(term: Expr, name: str, evaluate: NormalForm) -> int:
    value = evaluate.function(term)
    if len(value.num) == len(value.den) == 1 and not value.field.roots:
        return degree_of(value, name)
    # Without its number, so that a term with coefficient 0 keeps its place.
    value = ONE
    for factor in factors_of(unsigned(term)):
        value *= evaluate.function(factor) or 1
    exponent = expand(value, name).valuation()
    if name in (value / variable(name) ** exponent).variables:
        raise UnsupportedError("a term before the dots is not a single power")
    return exponent


def is_series(expr: Expr, other: Algebraic, evaluate: NormalForm) -> bool:
    """Whether a side gives the first terms of the other, with or without dots."""
    if is_truncated(expr) or isinstance(expr, e.Listing):
        return True
    if not may_be_open_series(expr):
        return False
    try:
        printed = read_series(expr, other, evaluate)
    except UnsupportedError:
        return False
    values = [evaluate.function(term) for term in printed.terms]
    ends = not other.roots and len(other.denominator.num) == 1
    return not ends and not printed.value.roots and _rises(values, printed.name)


def may_be_open_series(expr: Expr) -> bool:
    if not isinstance(expr, e.Add) or len(expr.terms) < OPEN_SERIES_TERMS:
        return False
    if expr.has(e.Call, e.Unknown, e.Root):
        return False
    names = (part for part in expr.walk() if isinstance(part, e.Named | e.Abbreviation))
    return not any(name.subscripts or name.name != name.letter for name in names)
