"""A sum whose terms depend on the indices through its length alone, as a sequence of that length.

As a sequence it can stand inside another sum, or be multiplied by one.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, total
from kernelproof.algebra.fields.univariate import signed_factors
from kernelproof.algebra.summation.closure import Closure
from kernelproof.algebra.summation.cones import AffineForm, Cut, K, Split, SummationRange
from kernelproof.algebra.summation.family import INDEX
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    gamma,
    gather,
    substituted,
)
from kernelproof.algebra.summation.recurrent import M, Recurrent, Rule, Terms, solved_for_last
from kernelproof.errors import BeforeStartError, UndefinedError, UnsupportedError

# How many first terms of a sequence may follow a rule of their own.
MAX_START = 8
_LENGTH, _POWER = INDEX + "_l", INDEX + "_s"
_NO_RULE = "we know no recurrence for a sum of sums"
_sequences: dict[str, Recurrent] = {}


def rule_of_sum(own: Recurrent, read: Callable[[AffineForm], Terms]) -> Rule:
    """`read` gives the terms of the sequence at a subscript."""
    for start in range(MAX_START):
        n = AffineForm.of(M) + start
        with suppress(Split, Cut, ZeroDivisionError):
            step, rest = Closure().without_sum(read(n))
            image = (own.at(n + i).scaled(-c) for i, c in enumerate(step.coefficients))
            return solved_for_last(own, gather([*image, *rest]))
    raise UnsupportedError(_NO_RULE)


def as_sequence(term: HypergeometricTerm) -> HypergeometricTerm:
    """The term with a sequence in place of its finite sum, if it has one."""
    if term.is_plain:
        return term
    if (length := term.length) is None or not length.indices or term.residue:
        raise UnsupportedError(_NO_RULE)
    # The subscript counts the terms in blocks, if their number grows in steps.
    index = min(length.indices, key=lambda index: abs(length.slope(index)))
    blocks = length * (1 / abs(length.slope(index)))
    subscript = AffineForm(blocks.slopes, fmpq(blocks.constant.ceil()))
    if not subscript.is_whole:
        raise UnsupportedError(_NO_RULE)
    outer, inner = _parted(term)
    shift = (AffineForm.of(_LENGTH) - subscript) * subscript.slope(index)
    inner = inner.at({index: AffineForm.of(index) + shift})
    if inner.indices != {_LENGTH} or any(isinstance(name, str) for name, _ in inner.unknowns):
        raise UnsupportedError(_NO_RULE)
    # A power of a factorial makes the terms grow as binomials do, which keeps certificates small.
    excess = int(sum(k * form.slope(_LENGTH) for form, k in inner.gammas.items()))
    inner, outer = inner * gamma(AffineForm.of(_LENGTH), -excess), outer * gamma(subscript, excess)
    return outer * _sequences.setdefault(repr(inner), _by_length(inner)).at(subscript)


def _parted(term: HypergeometricTerm) -> tuple[HypergeometricTerm, HypergeometricTerm]:
    """The factors that can stand before the sum, and the sum over the others."""
    own = prod((f**k for f, k in signed_factors(term.coefficient) if K in f.variables), start=ONE)
    outer = term.part(term.coefficient / own, with_index=False)
    return outer, replace(term.part(own, with_index=True), length=term.length)


def _by_length(term: HypergeometricTerm) -> Recurrent:
    def entry(n: int) -> Algebraic:
        if n < 1:
            raise BeforeStartError
        return total(part.coefficient for part in substituted([term], {_LENGTH: AffineForm.of(n)}))

    def read(n: AffineForm) -> Terms:
        # The formula may have had just some lengths, so the others must be shown to be defined.
        own = term.at({_LENGTH: n})
        region = SummationRange(own.length)
        forms = [n - 1, *(form - 1 for form in own.gammas if form.is_whole)]
        forms += [subscripts[0] for _, subscripts in own.unknowns]
        if not all(map(region.nonnegative, forms)):
            raise UndefinedError("a term of a sum is undefined")
        region.require_nonzero(own.coefficient.denominator)
        return [own]

    return Recurrent("sum", entry, lambda own: rule_of_sum(own, read))


def product_of_sums(a: HypergeometricTerm, b: HypergeometricTerm) -> HypergeometricTerm:
    """Two infinite sums are multiplied by Cauchy's rule."""
    if a.is_plain or b.is_plain:
        return a * b
    if a.length != ENDLESS or b.length != ENDLESS:
        a, b = (term if term.length == ENDLESS else as_sequence(term) for term in (a, b))
        return a * b
    n, k = AffineForm.of(_POWER), AffineForm.of(K)
    diagonal = replace(a.summand * b.summand.at({K: n - k}), length=n + 1)
    return replace(as_sequence(diagonal).at({_POWER: k}), length=ENDLESS)
