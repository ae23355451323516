"""Plain counting for a grammar: each coefficient from those before it."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from kernelproof.algebra.series.laurent import Series
from kernelproof.models.grammars.cycle_indices import by_components
from kernelproof.models.grammars.grammar import (
    CYCLE,
    POWERSET,
    SEQUENCE,
    Construction,
    Expression,
    Grammar,
    Letter,
    Product,
    Reference,
    Union,
)
from kernelproof.models.variables import LENGTH


class Counter:
    """`series` gives an expression's function. Its terms are numbers, or polynomials in markers.

    No term waits for itself, since each series starts at the smallest size of its class.

    >>> from kernelproof.models.grammars.parsing import parse_grammar
    >>> trees = Counter(parse_grammar(["T=Z*MSet(T)"])).series(Reference("T"))
    >>> [trees.at(n) for n in range(8)]
    [0, 1, 1, 2, 4, 9, 20, 48]
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.series: Callable[[Expression], Series] = cache(self._series)

    def _series(self, expression: Expression) -> Series:
        start = self.grammar.smallest(expression)
        match expression:
            case int():
                return _constant(fmpq(expression))
            case Letter(name) if name == LENGTH:
                return Series(1, lambda _: fmpq(1), 2)
            case Letter(name):
                markers = self.grammar.markers
                return _constant(fmpq_mpoly_ctx.get(markers, "lex").gen(markers.index(name)))
            case Reference(rule):
                return Series(start, lambda n: self.series(self.grammar.rules[rule]).at(n))
            case Union(parts):
                return _sum([self.series(part) for part in parts])
            case Product(parts):
                return _product([self.series(part) for part in parts])
            case Construction():
                found = self._constructed(expression)
                return Series(start, found.at, found.stop)

    def _constructed(self, construction: Construction) -> Series:
        kind, least, most = construction.kind, construction.least, construction.most
        component, is_labelled = self.series(construction.component), self.grammar.is_labelled
        copies = cache(partial(dilated, component))
        exactly = by_components(kind, copies, _constant, is_labelled=is_labelled)
        if most is not None:
            return _sum(list(islice(exactly, least, most + 1)))
        if kind == SEQUENCE:
            return _product([*[component] * least, _sequences(component)])
        # Those with one component stand apart, since a rule may have no use for them at this size.
        few = list(islice(exactly, max(least, 2)))
        several = (_cycles if kind == CYCLE else partial(_sets, kind))(component, is_labelled)
        return _sum([*few[least:2], several, *(_constant(fmpq(-1)) * part for part in few[2:])])


def dilated(series: Series, k: int) -> Series:
    """Put the k-th power for z, and for each marker."""
    if k == 1:
        return series
    stop = None if series.stop is None else k * series.stop
    return Series(k * series.start, lambda n: fmpq(0) if n % k else _term(series, n, k), stop)


def _term(series: Series, n: int, k: int) -> Any:
    """Return the coefficient of z^n in the k-th dilation, for a divisor k of n."""
    term = series.at(n // k)
    return term.inflate([k] * term.context().nvars()) if isinstance(term, fmpq_mpoly) else term


def _constant(value: Any) -> Series:
    return Series(0, lambda _: value, 1)


def _sum(parts: Sequence[Series]) -> Series:
    half = len(parts) // 2
    return _sum(parts[:half]) + _sum(parts[half:]) if half else parts[0]


def _product(parts: Sequence[Series]) -> Series:
    half = len(parts) // 2
    return _product(parts[:half]) * _product(parts[half:]) if half else parts[0]


def _sequences(component: Series) -> Series:
    found: Series = Series(0, lambda n: longer.at(n) if n else fmpq(1))
    longer = component * found
    return found


def _pointed(first: Series, rest: Series) -> Series:
    """The series whose derivative is first′·rest, without the constant term of `rest`."""
    product = Series(first.start, lambda n: n * first.at(n)) * Series(1, rest.at)
    return Series(2, lambda n: product.at(n) / n)


def _symmetric(series: Series, weight: Callable[[int], Any], is_labelled: bool) -> Series:
    """The sum of weight(k)/k times the k-th dilation, over k ≥ 2."""

    def rule(n: int) -> Any:
        divisors = () if is_labelled else (k for k in range(2, n + 1) if n % k == 0)
        return sum((_term(series, n, k) * fmpq(weight(k), k) for k in divisors), fmpq(0))

    return Series(2, rule)


def _sets(kind: str, component: Series, is_labelled: bool) -> Series:
    """Those of two components or more. All of them are exp(component + repeated)."""
    sign = -1 if kind == POWERSET else 1
    repeated = _symmetric(component, lambda k: sign ** (k - 1), is_labelled)
    every = Series(0, lambda n: component.at(n) + several.at(n) if n else fmpq(1))
    several: Series = repeated + _pointed(component + repeated, every)
    return several


def _cycles(component: Series, is_labelled: bool) -> Series:
    """Those of two components or more. The labelled cycles are log(1/(1 - component))."""
    labelled = _pointed(component, _sequences(component))
    return labelled + _symmetric(component + labelled, lambda k: fmpz(k).euler_phi(), is_labelled)
