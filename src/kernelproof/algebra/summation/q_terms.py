"""q-hypergeometric terms: products of q-shifted factorials and of q to a quadratic exponent.

A term keeps each q^n among its bases. Only to compare terms do we write a variable for it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from math import prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.univariate import by_monomial
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.cones import AffineForm, Cone
from kernelproof.algebra.summation.factorials import whole_form
from kernelproof.algebra.summation.family import indices_in, without_ones
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    KnownSequence,
    power,
)
from kernelproof.errors import UnsupportedError

# The variable for q^n has this before the name of n.
POWER = "_q"
_MAX_FACTORS = 60
Terms = list[HypergeometricTerm]


@dataclass(frozen=True, repr=False)
class QProduct(KnownSequence):
    """Π (1 - a·q^(step·j)) over j = 1, ..., m, to the power `sign`. With no a it is q^(m choose 2).

    Only for a = 1 can a factor be 0, so only then must m be at least 0.
    """

    nome: str
    a: str | None
    step: int
    sign: int = 1

    def __repr__(self) -> str:
        return f"({self.a};{self.nome}^{self.step})^{self.sign}"

    @property
    def needs_room(self) -> bool:
        return self.a == "1"

    def factor(self, q_power: Algebraic) -> Algebraic:
        """Factor j, given q^j."""
        if self.a is None:
            return q_power / variable(self.nome)
        return 1 - _VALUES[self.a] * q_power**self.step

    def term(self, *subscripts: int) -> Algebraic:
        (m,), q = subscripts, variable(self.nome)
        factors = (self.factor(q**j) for j in _between(m))
        return prod(factors, start=ONE) ** (self.sign if m >= 0 else -self.sign)

    def involves(self, name: str) -> bool:
        return name == self.nome or (self.a is not None and name in _VALUES[self.a].variables)


# Each a under its text, since a value has no hash.
_VALUES: dict[str, Algebraic] = {}
Powers = Counter[tuple[QProduct, AffineForm]]
# For each q-product and slopes of its length, the first such length that was met.
Origins = dict[object, AffineForm]


def _between(m: int) -> range:
    if abs(m) > _MAX_FACTORS:
        raise UnsupportedError("a factorial is past the limit on size")
    return range(1, m + 1) if m >= 0 else range(m + 1, 1)


def powers_in(term: HypergeometricTerm) -> Powers:
    found = Powers()
    for name, forms in term.unknowns:
        if isinstance(name, QProduct):
            found[replace(name, sign=1), forms[0]] += name.sign
    return found


def with_powers(
    term: HypergeometricTerm, powers: Mapping[tuple[QProduct, AffineForm], int]
) -> HypergeometricTerm:
    """The term with these in place of its own q-products."""
    factors = [factor for factor in term.unknowns if not isinstance(factor[0], QProduct)]
    for (name, form), k in powers.items():
        if abs(k) > _MAX_FACTORS:
            raise UnsupportedError("a factorial is past the limit on size")
        factors += [(replace(name, sign=1 if k > 0 else -1), (form,))] * abs(k)
    return replace(term, unknowns=tuple(sorted(factors, key=repr)))


def inverse(term: HypergeometricTerm) -> HypergeometricTerm:
    opposite = {key: -k for key, k in powers_in(term).items()}
    return with_powers(with_powers(term, {}) ** -1, opposite)


def nome_to(nome: str, exponent: Algebraic) -> HypergeometricTerm:
    """q^exponent, for a polynomial of degree at most 2 with whole values."""
    if not exponent.den.is_one() or exponent.roots or exponent.num.total_degree() > 2:
        raise UnsupportedError("an exponent is not quadratic in the indices")
    indices, powers, theta = indices_in(exponent), Powers(), QProduct(nome, None, 1)
    # xy is (x + y choose 2) and so on, so the products of two indices go first.
    pairs = [(x, y) for x in indices for y in indices if x < y] + [(x, x) for x in indices]
    for x, y in pairs:
        key = tuple((name == x) + (name == y) for name in indices)
        if (weight := by_monomial(exponent, indices).get(key)) is not None:
            if (k := (weight * (2 if x == y else 1)).integer()) is None:
                raise UnsupportedError("an exponent is not a whole number")
            form = AffineForm.of(x) if x == y else AffineForm.of(x) + AffineForm.of(y)
            powers[theta, form] += k
            exponent -= form.value * (form.value - 1) * k / 2
    return with_powers(power(variable(nome), whole_form(AffineForm.of(exponent))), powers)


def as_monomial(term: HypergeometricTerm, nome: str) -> tuple[Algebraic, AffineForm]:
    """The c and the form of c·q^form."""
    q, exponent = variable(nome), AffineForm.of(valuation(term.coefficient, nome))
    constant = term.coefficient / q ** int(exponent.constant.p)
    for index, base in term.bases.items():
        exponent += AffineForm.of(index) * (k := valuation(base, nome))
        if base != q**k:
            raise UnsupportedError("a factor of a product is no power of q")
    if term.gammas or term.unknowns or not term.is_plain or indices_in(constant):
        raise UnsupportedError("a factor of a product is no power of q")
    return constant, exponent


def shifted_factorial(
    nome: str, a: Algebraic, first: AffineForm, step: int, count: AffineForm, region: Cone
) -> Terms:
    """Π (1 - a·q^(first + step·j)) over j < count. Here a has no factor q, and count ≥ 1."""
    q = variable(nome)
    if step < 0:
        return shifted_factorial(nome, a, first + (count - 1) * step, -step, count, region)
    spare = int(first.constant.p) % step
    below = whole_form((first - spare) * (1 / fmpq(step))) - 1
    a = (a * q**spare).shrunk()
    if a == 1 and not region.nonnegative(below):
        if region.nonnegative(below + count):
            return []
        # Each exponent is negative, and 1 - x is -x·(1 - 1/x).
        exponents = (first.value + (count.value - 1) * step / 2) * count.value
        mirrored = shifted_factorial(nome, a, -first, -step, count, region)
        return [t * power(-ONE, count) * nome_to(nome, exponents) for t in mirrored]
    _VALUES[str(a)] = a
    name = QProduct(nome, str(a), step)
    return [with_powers(HypergeometricTerm(ONE), {(name, below + count): 1, (name, below): -1})]


def unrolled(term: HypergeometricTerm, origins: Origins) -> tuple[Powers, Powers]:
    """Its q-products with the lengths in `origins`, and the single factors that this leaves."""
    whole, single = Powers(), Powers()
    for (name, form), k in powers_in(term).items():
        line = origins.setdefault((name, form.slopes), form)
        constant = int((form.constant - line.constant).p)
        whole[name, line] += k
        for j in _between(constant):
            single[name, line + j] += k if constant > 0 else -k
    return whole, single


def with_variables(term: HypergeometricTerm, nome: str, origins: Origins) -> HypergeometricTerm:
    """A form in which terms are alike if their quotient is rational in the powers of q."""
    whole, single = unrolled(term, origins)
    bases, weight = dict[str, Algebraic](), ONE
    for index, base in term.bases.items():
        part, bases[index] = _parted(base, index, nome)
        weight *= part
    weight *= _multiplied(frozenset(pair for pair in single.items() if pair[1]))
    return with_powers(replace(term, bases=without_ones(bases)), whole).scaled(weight)


@cached
def _parted(base: Algebraic, index: str, nome: str) -> tuple[Algebraic, Algebraic]:
    """base^index is the first of these, times the second to the index."""
    k = valuation(base, nome)
    return variable(POWER + index) ** k, base / variable(nome) ** k


@lru_cache(maxsize=1024)
def _multiplied(singles: frozenset[tuple[tuple[QProduct, AffineForm], int]]) -> Algebraic:
    above = below = ONE
    for (name, form), k in singles:
        factor = _single(name, form) ** abs(k)
        top, bottom = factor.numerator, factor.denominator
        # Polynomials multiply with no greatest common divisor.
        above, below = (above * top, below * bottom) if k > 0 else (above * bottom, below * top)
    return above / below


@lru_cache(maxsize=1024)
def _single(name: QProduct, form: AffineForm) -> Algebraic:
    factors = (variable(POWER + index) ** int(slope.p) for index, slope in form.slopes)
    return name.factor(prod(factors, start=variable(name.nome) ** int(form.constant.p)))


def as_terms(poly: Algebraic, nome: str) -> Terms:
    """A polynomial in the variables for the powers of q."""
    names, q = [name for name in poly.variables if name.startswith(POWER)], variable(nome)
    return [
        HypergeometricTerm(
            c, {x.removeprefix(POWER): q**k for x, k in zip(names, ks, strict=True) if k}
        )
        for ks, c in by_monomial(poly, names).items()
    ]
