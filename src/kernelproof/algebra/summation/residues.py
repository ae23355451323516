"""Coefficients and binomial coefficients with symbolic indices, as formal residues.

The method is Egorychev's ("Integral representation and the computation of combinatorial
sums", 1984): [t^n]f is the residue of f/t^(n+1), and a residue survives a change of variable.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from math import comb, factorial, gcd, prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    horner,
    number,
    radicand,
    total,
    variable,
)
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.fields.univariate import factors, roots_of
from kernelproof.algebra.series.calculus import deflate, derivative, substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.family import (
    Family,
    PowerTerm,
    Value,
    add,
    at_least,
    dummy,
    gather,
    indices_in,
    linear_form,
    multiply,
    power,
    terms_of,
    whole,
)
from kernelproof.errors import LimitError, UnsupportedError

MAX_BINOMIAL_STEPS = 20_000


def falling_binomial(top: Algebraic, bottom: int) -> Algebraic:
    """top·(top-1)···(top-bottom+1)/bottom!, and 0 for a negative bottom."""
    if (n := top.integer()) is not None and 0 <= n < 2 * bottom:
        bottom = n - bottom
    if bottom > (MAX_BINOMIAL_STEPS if top.rational() is not None else 300):
        raise LimitError("a binomial coefficient is past the limit on size")
    if n is not None and bottom >= 0:
        return number(comb(n, bottom) if n >= 0 else (-1) ** bottom * comb(bottom - n - 1, bottom))
    if (fraction := top.rational()) is not None and bottom >= 0:
        p, q = int(fraction.p), int(fraction.q)
        return number(fmpq(prod(range(p, p - bottom * q, -q)), q**bottom * factorial(bottom)))
    value = ONE if bottom >= 0 else ZERO
    for k in range(bottom):
        value = value * (top - k) / (k + 1)
    return value


def binomial(top: Algebraic, bottom: Algebraic, weights: list[Algebraic]) -> Value:
    """[t^bottom] (1+t)^top, or with other weights in place of 1, 1."""
    if not weights and (k := bottom.integer()) is not None:
        return falling_binomial(top, k)
    base = horner(weights or [ONE, ONE], variable("_b"))
    return coefficient(power(base, top), "_b", bottom)


def coefficient(value: Value, name: str, position: Algebraic) -> Value:
    """The coefficient of name^position, in the expansion at name = 0."""
    whole(position)
    if isinstance(value, Algebraic) and (k := position.integer()) is not None:
        require_uniform(value, name)
        return expand(value, name)[k]
    return residue(multiply(value, power(variable(name), -1 - position)), name)


def residue(value: Value, name: str) -> Value:
    found: Value = ZERO
    for term in terms_of(value):
        require_uniform(term.coefficient, name)
        closed = _closed_residue(term, name) if not term.residues else None
        if closed is None:
            renamed = term.renamed({name: dummy(term.residues)})
            closed = Family((PowerTerm(renamed.coefficient, renamed.bases, term.residues + 1),))
        found = add(found, closed)
    return found


@cached
def require_uniform(value: Algebraic, name: str) -> None:
    """An expansion must not change its shape at some value of an index."""
    if indices_in(value):
        suspects = [factor for factor, _ in factors(value.denominator)]
        suspects += [Algebraic(root.below, root.lower[0]) for root in value.roots]
        if any(name in suspect.variables and indices_in(suspect) for suspect in suspects):
            raise UnsupportedError("the place of a singularity depends on an index")


def _closed_residue(term: PowerTerm, name: str) -> Value | None:
    """The residue in closed form, where only a power of the variable depends on the indices."""
    t, position, outside = variable(name), -ONE, dict[str, Algebraic]()
    for index, base in term.bases.items():
        order = valuation(base, name)
        if name in (rest := base / t**order).variables:
            return None
        position -= order * variable(index)
        if rest != 1:
            outside[index] = rest
    scale = gather([PowerTerm(ONE, outside)])
    if position == -1:
        return multiply(scale, expand(term.coefficient, name)[-1])
    try:
        if all(slope < 0 for slope in linear_form(position)[0].values()):
            return None if at_least(position, valuation(term.coefficient, name)) else ZERO
        return multiply(scale, rational_tail(term.coefficient, name).at(position))
    except UnsupportedError:
        return None


@dataclass(frozen=True)
class Tail:
    """From `start` on, the coefficient of t^p is the sum of polynomial(p)·base^p."""

    start: int
    poles: tuple[tuple[Algebraic, tuple[Algebraic, ...]], ...]

    def at(self, position: Algebraic) -> Value:
        if not at_least(position, self.start):
            raise UnsupportedError("the position lies before the regular part of the series")
        found: Value = ZERO
        for base, weights in self.poles:
            weight = total(c * falling_binomial(-1 - position, k) for k, c in enumerate(weights))
            found = add(found, multiply(weight, power(base, position)))
        return found


@cached
def rational_tail(value: Algebraic, name: str) -> Tail:
    """By partial fractions: for large p, the residues of value/t^(p+1) add up to 0."""
    if any(root.depends_on(name) for root in value.roots):
        raise UnsupportedError(f"it is not rational in {name}")
    poles = []
    for factor, repeats in factors(value.denominator):
        for pole in roots_of(factor, name) if factor != variable(name) else ():
            if repeats == 1:
                slope = substitute(derivative(value.denominator, name), {name: pole})
                weights = [-substitute(value.numerator, {name: pole}) / (slope * pole)]
            else:
                near = expand(substitute(value, {name: pole * (1 + variable("_s"))}), "_s")
                weights = [-near[-1 - k] for k in range(repeats)]
            if any(weights):
                poles.append((pole.inverse().shrunk(), tuple(w.shrunk() for w in weights)))
    return Tail(degree_in(value.num, name) - degree_in(value.den, name) + 1, tuple(poles))


def deflated(term: PowerTerm) -> PowerTerm:
    """Write a single residue in t^d in place of t, with d as large as its powers allow."""
    name = dummy(0)
    t, period = variable(name), reduce(gcd, (valuation(b, name) for b in term.bases.values()), 0)
    if period < 2:
        return term
    tried = [deflate(p, name, period, name) for p in (term.coefficient * t, *term.bases.values())]
    parts = [part for part in tried if part is not None]
    if len(parts) < len(tried):
        return term
    first, *bases = parts
    return PowerTerm(first / t, dict(zip(term.bases, bases, strict=True)), 1)


def composed(value: Algebraic, name: str, image: Algebraic) -> Algebraic:
    """Put something small into the series of a function, which keeps the branch of each root."""
    if image.sign() < 0 and not has_two_sides(value, name):
        raise UnsupportedError("a root may change its branch under the substitution")
    return substitute(value, {name: image})


def has_two_sides(value: Algebraic, name: str) -> bool:
    """Whether its roots stay positive as the variable passes through 0."""
    return not any(valuation(radicand(r), name) for r in value.roots if r.depends_on(name))


def change_variable(term: PowerTerm, image: Algebraic) -> PowerTerm:
    """The same single residue, after t ↦ image(t), which must have a simple zero at 0."""
    name = dummy(0)
    if valuation(image, name) != 1:
        raise UnsupportedError("the substitution cannot be inverted at 0")
    moved = term.map(lambda part: composed(part, name, image))
    return PowerTerm(moved.coefficient * derivative(image, name), moved.bases, 1)


@dataclass(frozen=True)
class Change:
    """The single residue with these bases, once deflated, gets `image` for its variable."""

    bases: Mapping[str, Algebraic]
    image: Algebraic


def _transport(term: PowerTerm, target: PowerTerm) -> tuple[PowerTerm, Change] | None:
    """A change of variable that gives a residue the powers of the target, and what it makes."""
    name = dummy(0)
    for index, base in term.bases.items():
        scale, wanted = base * variable(name), target.bases.get(index)
        if name not in scale.variables and wanted and valuation(wanted, name) == -1:
            with suppress(UnsupportedError):
                moved = change_variable(term, scale / wanted)
                if moved.bases == target.bases:
                    return moved, Change(term.bases, scale / wanted)
    return None


def cancelling_changes(value: Value) -> tuple[Change, ...] | None:
    """Changes of variable after which all terms cancel, so that the value is 0 for all indices.

    None does not say that it is not 0.
    """
    if isinstance(value, Algebraic):
        return None if value else ()
    singles = [deflated(term) for term in value.terms if term.residues == 1]
    others = [term for term in value.terms if term.residues != 1]
    for target in sorted(singles, key=lambda term: -sum(b.size for b in term.bases.values())):
        moved, changes = list(singles), list[Change]()
        for place, term in enumerate(singles):
            if term.bases != target.bases and (found := _transport(term, target)):
                moved[place] = found[0]
                changes.append(found[1])
        rest = gather(others)
        for term in terms_of(gather(moved)):
            rest = add(rest, residue(gather([PowerTerm(term.coefficient, term.bases)]), dummy(0)))
        if isinstance(rest, Algebraic) and not rest:
            return tuple(changes)
    return None
