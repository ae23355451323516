"""The generating function of terms in one index, in a tower of elementary functions.

This is the method of Wilf, "generatingfunctionology", 1994, chapter 2: a shift is a derivative, a
convolution a product, and a sum along the row of a triangle a composition.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, sqrt, total, variable
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.tower import Tower
from kernelproof.algebra.series.transcendental import starting_with
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.family import INDEX, indices_in
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, gamma, substituted
from kernelproof.algebra.summation.recurrent import Recurrent, separated
from kernelproof.errors import UnsupportedError

_REST, _K = INDEX + "_r", AffineForm.of(K)
_MAX_SHIFT = 12
_UNKNOWN = "we know no generating function for a part of it"


def generating(term: HypergeometricTerm, t: Algebraic, tower: Tower) -> Algebraic:
    """The sum of term·t^K over all K. The term has no other index."""
    if term.indices or term.residue or len(term.unknowns) > 1:
        raise UnsupportedError(_UNKNOWN)
    known = (name for name, _ in term.unknowns if isinstance(name, Recurrent))
    if any(x.slope(tower.name) for x in term.gammas) or any(x.involves(tower.name) for x in known):
        raise UnsupportedError(_UNKNOWN)
    u, bare = tower.lifted(term.bases.get(K, ONE)) * t, replace(term, bases={}, length=None)
    for like, function in _prototypes(bare, tower):
        scale = tower.lifted(like.bases.get(K, ONE))
        if (weight := bare.over(replace(like, bases={}))) is not None:
            starting_with(0, tower.series(u))
            return _weighted(weight / like.coefficient, function(u / scale), u, tower)
    raise UnsupportedError(_UNKNOWN)


def _prototypes(
    term: HypergeometricTerm, tower: Tower
) -> Iterator[tuple[HypergeometricTerm, Callable[[Algebraic], Algebraic]]]:
    """Terms that may be like it, each with its generating function."""
    once, twice = gamma(_K + 1, -1), gamma(_K * 2 + 1, -1)
    if not term.unknowns:
        yield HypergeometricTerm(ONE), lambda u: 1 / (1 - u)
        yield once, tower.exp
        yield twice, lambda u: _even_part(tower.exp, u, tower)
        for form in term.gammas:
            if not form.is_whole and form.slope(K) == 1:
                a, rising = (form - _K).value, gamma(form) * gamma(form - _K, -1)
                yield rising * once, lambda u, a=a: tower.power(1 - u, -a)  # type: ignore[misc]
        return
    ((sequence, (form, *rest)),) = term.unknowns
    if rest or not isinstance(sequence, Recurrent) or not 0 <= form.constant <= _MAX_SHIFT:
        return
    own, shift = sequence.at(form), int(form.constant.p)
    if form.slope(K) == 1:
        shifted = own * once if sequence.is_exponential else own
        yield shifted, lambda u: _shifted(sequence, shift, u, tower)
    elif form.slope(K) == 2 and sequence.is_exponential:
        yield (
            own * twice,
            lambda u: _even_part(lambda v: _shifted(sequence, shift, v, tower), u, tower),
        )


def _shifted(sequence: Recurrent, shift: int, u: Algebraic, tower: Tower) -> Algebraic:
    if sequence.series is None:
        raise UnsupportedError(_UNKNOWN)
    found = sequence.series(u, tower)
    for n in range(shift):
        if sequence.is_exponential:
            found = tower.derivative(found) / tower.derivative(u)
        else:
            found = (found - tower.lifted(sequence.term(n))) / u
    return found


def _even_part(function: Callable[[Algebraic], Algebraic], u: Algebraic, tower: Tower) -> Algebraic:
    """The even part of a function, at the square root of u."""
    if any(name in tower.generators for name in u.variables) or u.sign() < 0:
        raise UnsupportedError(_UNKNOWN)
    v = tower.lifted(sqrt(u))
    return (function(v) + function(-v)) / 2


def _weighted(weight: Algebraic, function: Algebraic, u: Algebraic, tower: Tower) -> Algebraic:
    """Multiply the coefficient of each u^K by a rational function of K."""
    slope, rest = tower.derivative(u), weight
    for factor, repeats in factors(weight.denominator):
        if K in factor.variables:
            *lower, lead = factor.coefficients(K)
            if lower[1:] or not 0 < (j := (lower[0] / lead).integer() or 0) <= _MAX_SHIFT:
                raise UnsupportedError(_UNKNOWN)
            for _ in range(repeats):
                function = tower.integral(function * u ** (j - 1) * slope) / u**j
                rest *= variable(K) + j
    found = ZERO
    for c in rest.coefficients(K):
        found += tower.lifted(c) * function
        function = tower.derivative(function) * u / slope
    return found


def generating_all(
    terms: list[HypergeometricTerm], index: str, t: Algebraic, tower: Tower
) -> Algebraic:
    """The sum over the index of these terms and sums, times t^index."""
    return total(
        _of_sum(term, index, t, tower)
        if term.length
        else generating(term.at({index: _K}), t, tower)
        for term in terms
    )


def _of_sum(term: HypergeometricTerm, index: str, t: Algebraic, tower: Tower) -> Algebraic:
    assert term.length is not None
    if term.length.slopes != ((index, fmpq(1)),):
        raise UnsupportedError(_UNKNOWN)
    poles = factors(term.coefficient.denominator)
    outer = prod((f**k for f, k in poles if indices_in(f) == [index]), start=ONE)
    summand, extra = term.summand.scaled(outer), int(term.length.constant.p)
    is_row = any(len(forms) == 2 for _, forms in term.unknowns)
    found = (_along_rows if is_row else _convolution)(summand, index, extra, t, tower)
    return _weighted(1 / substitute(outer, {index: variable(K)}), found, t, tower)


def _convolution(
    term: HypergeometricTerm, index: str, extra: int, t: Algebraic, tower: Tower
) -> Algebraic:
    """With R for the number of terms after K, the index is K + R + 1 - extra."""
    pairs = separated(term.at({index: _K + AffineForm.of(_REST) + (1 - extra)}))
    if pairs is None or extra > _MAX_SHIFT:
        raise UnsupportedError(_UNKNOWN)
    pairs = [(outer.at({_REST: _K}), inner) for outer, inner in pairs]
    found = total(generating(a, t, tower) * generating(b, t, tower) for a, b in pairs)
    for size in range(extra - 1):
        early = (_value(a, k) * _value(b, size - k) for a, b in pairs for k in range(size + 1))
        found -= tower.lifted(total(early)) * t**size
    return found * t ** (1 - extra)


def _value(term: HypergeometricTerm, k: int) -> Algebraic:
    return total(part.coefficient for part in substituted([term], {K: AffineForm.of(k)}))


def _along_rows(
    term: HypergeometricTerm, index: str, extra: int, t: Algebraic, tower: Tower
) -> Algebraic:
    """Σ a(K)·T(index + s, K + c)/index!, where column k of T has the function f^k/k!."""
    factor = next(factor for factor in term.unknowns if len(factor[1]) == 2)
    triangle, (row, column) = factor
    s, c = row - AffineForm.of(index), column - _K
    is_known = isinstance(triangle, Recurrent) and triangle.series is not None
    if (
        not is_known
        or s.slopes
        or c.slopes
        or not 0 <= s.constant < extra + c.constant <= _MAX_SHIFT
    ):
        raise UnsupportedError(_UNKNOWN)
    assert isinstance(triangle, Recurrent) and triangle.series is not None
    others = list(term.unknowns)
    others.remove(factor)
    bare = replace(term, unknowns=tuple(others)) * gamma(AffineForm.of(index) + 1)
    if (pairs := separated(bare * gamma(column + 1, -1))) is None:
        raise UnsupportedError(_UNKNOWN)
    found = ZERO
    for outer, inner in pairs:
        if outer.gammas or outer.unknowns:
            raise UnsupportedError(_UNKNOWN)
        u = tower.lifted(outer.bases.get(index, ONE)) * t
        f = triangle.series(u, tower)
        part = generating(inner, f, tower) * f ** int(c.constant.p)
        for _ in range(int(s.constant.p)):
            part = tower.derivative(part) / tower.derivative(u)
        found += _weighted(substitute(outer.coefficient, {index: variable(K)}), part, u, tower)
    return found


def transforms(terms: list[HypergeometricTerm], index: str) -> Iterator[tuple[Tower, Algebraic]]:
    """Each generating function that these have: exponential, ordinary, or with (2n)!."""
    n, t = AffineForm.of(index), variable("_t")
    for scale, at in ((gamma(n + 1, -1), t), (gamma(n * 0 + 1), t), (gamma(n * 2 + 1, -1), t * t)):
        tower = Tower("_t")
        with suppress(UnsupportedError):
            yield tower, generating_all([term * scale for term in terms], index, at, tower)
