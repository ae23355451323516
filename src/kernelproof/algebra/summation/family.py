"""Values that depend on indices: sums of c(n)·B^n, each perhaps under residues.

An index is a variable whose name starts with INDEX, and it ranges over 0, 1, 2, ... Every
operation here is valid for all of those values. Where one is valid only from some value on,
it raises CaseSplit, and the caller treats the smallest value apart.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, sqrt, variable
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.field import field_of
from kernelproof.algebra.fields.univariate import factors, signed_factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.errors import LimitError, UnsupportedError, symptom

INDEX = "_i"
MAX_POWER_TERMS = 200_000
MAX_POWER_BITS = 1_000_000


class CaseSplit(Exception):
    """The form of a value changes with this index, and does not settle before `start`."""

    def __init__(self, index: str, start: int = 1) -> None:
        self.index, self.start = index, start


def indices_in(value: Algebraic) -> list[str]:
    if not any(name.startswith(INDEX) for name in value.field.variables):
        return []
    return [name for name in value.variables if name.startswith(INDEX)]


def dummy(k: int) -> str:
    return f"_t{k}"


@cached
def renamed(value: Algebraic, names: dict[str, str]) -> Algebraic:
    source = value.field
    if names.keys().isdisjoint(source.variables):
        return value
    if any(root.depends_on(name) for root in source.roots for name in names):
        return substitute(value, {old: variable(new) for old, new in names.items()})
    target = field_of((names.get(name, name) for name in source.variables), source.roots)
    images = [target.gen(names.get(name, name)) for name in source.ring.names()]
    return Algebraic(target, *(p.compose(*images, ctx=target.ring) for p in (value.num, value.den)))


def without_ones(bases: Mapping[str, Algebraic]) -> dict[str, Algebraic]:
    return {index: base for index, base in bases.items() if base != 1}


def multiplied_bases(
    a: Mapping[str, Algebraic], b: Mapping[str, Algebraic]
) -> dict[str, Algebraic]:
    """Return the base of each index in the product of two products of powers."""
    return without_ones({**a, **{i: a[i] * base if i in a else base for i, base in b.items()}})


@dataclass(frozen=True)
class PowerTerm:
    """coefficient · Π base^index, under the residues at 0 in the first `residues` dummies.

    The residue in dummy 0 is taken first. No base is 0 or 1, or depends on an index.
    """

    coefficient: Algebraic
    bases: dict[str, Algebraic] = field(default_factory=dict)
    residues: int = 0

    def map(self, change: Callable[[Algebraic], Algebraic]) -> PowerTerm:
        bases = {index: change(base) for index, base in self.bases.items()}
        if not all(bases.values()):
            raise UnsupportedError("the base of a power becomes 0")
        return PowerTerm(change(self.coefficient), without_ones(bases), self.residues)

    def other_powers(self, index: str, coefficient: Algebraic) -> PowerTerm:
        """Return the coefficient times this term's powers of all other indices."""
        return PowerTerm(coefficient, {i: base for i, base in self.bases.items() if i != index})

    def renamed(self, names: dict[str, str]) -> PowerTerm:
        names = {old: new for old, new in names.items() if old != new}
        return self.map(lambda value: renamed(value, names)) if names else self

    def __mul__(self, other: PowerTerm) -> PowerTerm:
        shift = self.residues
        other = other.renamed({dummy(k): dummy(k + shift) for k in range(other.residues)})
        bases = multiplied_bases(self.bases, other.bases)
        return PowerTerm(self.coefficient * other.coefficient, bases, shift + other.residues)

    @property
    def parts(self) -> list[Algebraic]:
        return [self.coefficient, *self.bases.values()]

    @property
    def powers(self) -> list[tuple[Algebraic, Algebraic]]:
        """Each part with its exponent, the coefficient first."""
        return list(zip(self.parts, [ONE, *map(variable, self.bases)], strict=True))

    def factored(self) -> tuple[Algebraic, list[tuple[Algebraic, Algebraic]]]:
        """Split a term without roots into a constant, and irreducible factors with exponents.

        A constant factor of a base counts as a factor.
        """
        found: list[tuple[Algebraic, Algebraic]] = []
        constant = ONE
        for value, exponent in self.powers:
            pairs = signed_factors(value)
            for factor, k in pairs:
                value /= factor**k
            if exponent is ONE:
                constant = value
            elif value != 1:
                pairs.append((value, 1))
            for factor, k in pairs:
                at = next((i for i, (f, _) in enumerate(found) if f == factor), len(found))
                earlier = found[at][1] if at < len(found) else ZERO
                found[at : at + 1] = [(factor, earlier + k * exponent)]
        return constant, [(factor, exponent) for factor, exponent in found if exponent]


@dataclass(frozen=True)
class Family:
    """A sum of unlike terms, at least one of which has a power or a residue."""

    terms: tuple[PowerTerm, ...]


Value: TypeAlias = Algebraic | Family


def terms_of(value: Value) -> tuple[PowerTerm, ...]:
    if isinstance(value, Family):
        return value.terms
    return (PowerTerm(value),) if value else ()


def gather(terms: Iterable[PowerTerm]) -> Value:
    merged: list[PowerTerm] = []
    for term in terms:
        for i, other in enumerate(merged):
            if other.residues == term.residues and other.bases == term.bases:
                coefficient = other.coefficient + term.coefficient
                merged[i] = PowerTerm(coefficient, term.bases, term.residues)
                break
        else:
            merged.append(term)
    kept = tuple(term for term in merged if term.coefficient)
    if any(term.bases or term.residues for term in kept):
        return Family(kept)
    return kept[0].coefficient if kept else ZERO


def add(a: Value, b: Value) -> Value:
    if isinstance(a, Algebraic) and isinstance(b, Algebraic):
        return a + b
    return gather((*terms_of(a), *terms_of(b)))


def multiply(a: Value, b: Value) -> Value:
    if isinstance(a, Algebraic) and isinstance(b, Algebraic):
        return a * b
    return gather(x * y for x in terms_of(a) for y in terms_of(b))


def negate(a: Value) -> Value:
    return -a if isinstance(a, Algebraic) else multiply(a, -ONE)


def transform(value: Value, change: Callable[[Algebraic], Algebraic]) -> Value:
    """Apply a ring homomorphism that fixes the indices and dummies."""
    if isinstance(value, Algebraic):
        return change(value)
    return gather(term.map(change) for term in value.terms)


def invert(value: Value) -> Value:
    if isinstance(value, Algebraic):
        require_nonzero(value)
        return value.inverse()
    term, *others = value.terms
    if others or term.residues:
        raise UnsupportedError("it divides by a sum that depends on an index")
    require_nonzero(term.coefficient)
    return gather([term.map(Algebraic.inverse)])


def require_nonzero(value: Algebraic) -> None:
    """Make sure that a divisor vanishes for no value of its indices."""
    for part in vanishing_parts(value):
        indices = indices_in(part)
        if len(indices) > 1 and len({c > 0 for c in part.num.coeffs()}) > 1:
            raise UnsupportedError("a denominator may vanish")
        raise CaseSplit(indices[0])


def vanishing_parts(value: Algebraic) -> Iterator[Algebraic]:
    """Yield irreducible polynomials in the indices alone, one of which is 0 where the value is."""
    if not indices_in(value):
        return
    # Its norm vanishes whenever it does.
    for factor, _ in factors(value.inverse().denominator if value.roots else value):
        if not (indices := indices_in(factor)) or is_definite(factor):
            continue
        if others := [name for name in factor.variables if name not in indices]:
            parts = [list(vanishing_parts(c)) for c in factor.coefficients(others[0]) if c]
            yield from min(parts, key=len)
        elif len(indices) > 1 or factor.num.total_degree() == 1:
            yield factor


def is_definite(poly: Algebraic) -> bool:
    """Say whether its coefficients have one sign, and it is not 0 at the origin."""
    return len({c > 0 for c in poly.num.coeffs()}) == 1 and not any(poly.num.monoms()[-1])


def linear_form(value: Value) -> tuple[Mapping[str, fmpq], fmpq]:
    """Return the slopes and the constant of an exponent or a bound."""
    if isinstance(value, Algebraic):
        if (constant := value.rational()) is not None:
            return {}, constant
        if (found := _linear_form(value)) is not None:
            return found
        if free := [name for name in value.variables if not name.startswith("_")]:
            why = "${}$ stands in an exponent, subscript or bound, and is no whole number"
            raise UnsupportedError(symptom(why, free[0]))
    raise UnsupportedError(symptom("an exponent, subscript or bound is not linear in the indices"))


@cached
def _linear_form(value: Algebraic) -> tuple[Mapping[str, fmpq], fmpq] | None:
    names = value.variables
    linear = value.den.is_one() and not value.roots and value.num.total_degree() == 1
    if not (linear and all(name.startswith(INDEX) for name in names)):
        return None
    slopes = {name: value.num.derivative(name).leading_coefficient() for name in names}
    return slopes, value.num.coeffs()[-1] if len(value.num) > len(names) else fmpq(0)


def whole(value: Value) -> Algebraic:
    """Return the value, which must be an integer for all indices."""
    slopes, constant = linear_form(value)
    if any(c.q != 1 for c in (*slopes.values(), constant)):
        raise UnsupportedError("a subscript or bound is not a whole number")
    assert isinstance(value, Algebraic)
    return value


def at_least(value: Algebraic, bound: int = 0) -> bool:
    """Return True if value ≥ bound for all indices, and False if it is so for none."""
    slopes, constant = linear_form(value)
    constant = constant - bound
    if constant >= 0 and all(slope > 0 for slope in slopes.values()):
        return True
    if constant < 0 and all(slope < 0 for slope in slopes.values()):
        return False
    if len({slope > 0 for slope in slopes.values()}) == 1:
        index = min(slopes)
        raise CaseSplit(index, max(1, int(abs(constant / slopes[index]).floor())))
    raise UnsupportedError("it depends on which of two indices is the larger")


def surely_at_least(value: Algebraic, bound: int = 0) -> bool:
    slopes, constant = linear_form(value)
    return constant >= bound and all(slope > 0 for slope in slopes.values())


def power(base: Value, exponent: Value) -> Value:
    slopes, constant = linear_form(exponent)
    if isinstance(base, Family):
        if slopes or constant.q != 1 or abs(constant) > 20:
            raise UnsupportedError("a power of something that depends on an index")
        result: Value = ONE
        for _ in range(abs(int(constant.p))):
            result = multiply(result, base)
        return invert(result) if constant < 0 else result
    if not slopes:
        if constant < 0:
            require_nonzero(base)
        return rational_power(base, constant)
    if indices_in(base):
        raise UnsupportedError(symptom("both the base and the exponent depend on an index"))
    if not base:
        if not at_least(whole(exponent), 1):
            raise UnsupportedError("a power of 0 has an exponent that may be 0 or less")
        return ZERO
    bases = {index: rational_power(base, slope) for index, slope in slopes.items()}
    return gather([PowerTerm(rational_power(base, constant), without_ones(bases))])


@cached
def rational_power(base: Algebraic, exponent: fmpq) -> Algebraic:
    top, bottom = int(exponent.p), int(exponent.q)
    while bottom % 2 == 0:
        base, bottom = sqrt(base), bottom // 2
    if bottom != 1:
        base = _odd_root(base, bottom)
    if abs(top) > 4:
        _check_size(base, abs(top))
    return base**top


def _odd_root(base: Algebraic, degree: int) -> Algebraic:
    if (value := base.rational()) is not None and value >= 0 and degree < MAX_POWER_BITS:
        root = fmpq(value.p.root(degree), value.q.root(degree))
        if root**degree == value:
            return number(root)
    raise UnsupportedError("it takes a root other than a square root")


def _check_size(base: Algebraic, exponent: int) -> None:
    terms = 1
    for degree in map(max, base.num.degrees(), base.den.degrees()):
        terms *= int(degree) * exponent + 1 if base.size > 2 or base.roots else 1
    height = max(c.height_bits() for c in (*base.num.coeffs(), *base.den.coeffs()))
    bits = (height + base.size - 2) * exponent
    if terms > MAX_POWER_TERMS or bits > MAX_POWER_BITS or terms * bits > 200 * MAX_POWER_BITS:
        raise LimitError(f"a power with exponent {exponent} is past the limit on size")
