"""Towers of algebraic extensions of Q(z, ...), as polynomial rings with relations."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, Self, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from kernelproof.algebra.fields.dense import value_at

Poly: TypeAlias = fmpq_mpoly

_serial = itertools.count()
# Up to this size, substituting is quicker than matching the names of two rings.
_FEW_TERMS = 20


@dataclass(frozen=True, eq=False)
class Root:
    """One generator of a tower: a root of a monic polynomial, irreducible over `below`.

    `lower` holds the polynomial's other coefficients, constant first. Without a `branch`
    the root is a positive square root. With one, it is a power series in the variable `main`,
    and `branch(n)` is its coefficient of main^n.
    """

    name: str
    below: Field
    lower: tuple[Poly, ...]
    branch: Callable[[int], Poly] | None = None
    main: str = ""

    @classmethod
    def over(cls, field: Field, lower: list[Poly], **details: Any) -> Self:
        """Make a new root, over the least subfield that holds its polynomial."""
        below = field.restricted({name for c in lower for name in names_in(c)})
        return cls(f"_root{next(_serial)}", below, tuple(map(below.project, lower)), **details)

    @property
    def degree(self) -> int:
        return len(self.lower)

    def depends_on(self, variable: str) -> bool:
        return variable in self.below.variables


class Field:
    """Q(variables)(roots). Build it with `field_of`, so that equal fields are one object."""

    def __init__(self, variables: tuple[str, ...], roots: tuple[Root, ...]) -> None:
        self.variables = variables
        self.roots = roots
        # In this lex order each relation leads with its own root, so `%` reduces by it.
        names = (*(root.name for root in reversed(roots)), *variables) or ("_none",)
        self.ring = fmpq_mpoly_ctx.get(names, "lex")
        self.position = {name: i for i, name in enumerate(names)}
        self.one = self.ring.constant(1)
        self._generators: dict[int, list[Poly]] = {}
        self._subfields: dict[tuple[bool, ...], Field] = {}
        self.relations = tuple(
            value_at([*map(self.project, root.lower), self.one], self.gen(root.name))
            for root in reversed(roots)
        )

    def gen(self, name: str) -> Poly:
        return self.ring.gen(self.position[name])

    def project(self, poly: Poly) -> Poly:
        """Move a polynomial into this ring, which must have every name that it uses."""
        if poly.context() is self.ring:
            return poly
        if poly.is_constant():
            return self.ring.constant(0 if poly.is_zero() else poly.leading_coefficient())
        if len(poly) > _FEW_TERMS:
            return poly.project_to_context(self.ring)
        return poly.compose(*self._images(poly), ctx=self.ring)

    def _images(self, poly: Poly) -> list[Poly]:
        if (found := self._generators.get(id(poly.context()))) is None:
            zero = self.one * 0
            found = [self.gen(x) if x in self.position else zero for x in _position(poly)]
            self._generators[id(poly.context())] = found
        return found

    def reduce(self, poly: Poly) -> Poly:
        for relation in self.relations:
            poly = poly % relation
        return poly

    def least(self, num: Poly, den: Poly) -> Field:
        """Return the least subfield that holds two polynomials of this ring."""
        present = tuple([a > 0 or b > 0 for a, b in zip(num.degrees(), den.degrees(), strict=True)])
        if (found := self._subfields.get(present)) is None:
            names = set(itertools.compress(self.position, present))
            found = self._subfields[present] = self.restricted(names)
        return found

    def restricted(self, names: set[str]) -> Field:
        """Return the least subfield that holds the given variables and roots."""
        roots = {r for root in self.roots if root.name in names for r in (root, *root.below.roots)}
        variables = {v for v in self.variables if v in names}
        variables.update(v for root in roots for v in root.below.variables)
        return field_of(variables, tuple(root for root in self.roots if root in roots))


def smallness(variable: str) -> tuple[int, str]:
    """Order variables so that each is infinitesimal beside the next. Length comes first."""
    return {"z": 0, "x": 1}.get(variable, 2), variable


def field_of(variables: Iterable[str], roots: tuple[Root, ...] = ()) -> Field:
    return _field(frozenset(variables), roots)


@cache
def _field(variables: frozenset[str], roots: tuple[Root, ...]) -> Field:
    return Field(tuple(sorted(variables, key=smallness)), roots)


# FLINT keeps each ring for ever, and is slow to spell out its names.
_positions: dict[int, dict[str, int]] = {}


def _position(poly: Poly) -> dict[str, int]:
    ring = poly.context()
    if (found := _positions.get(id(ring))) is None:
        found = _positions[id(ring)] = {name: i for i, name in enumerate(ring.names())}
    return found


def names_in(poly: Poly) -> set[str]:
    pairs = zip(_position(poly), poly.degrees(), strict=True)
    return {name for name, degree in pairs if degree > 0}


def degree_in(poly: Poly, name: str) -> int:
    """Return the degree in one name: 0 if it is absent, and -1 for the zero polynomial."""
    if (i := _position(poly).get(name)) is None:
        return -1 if poly.is_zero() else 0
    return int(poly.degrees()[i])


def coefficients_in(poly: Poly, name: str) -> list[Poly]:
    """Return the coefficients of the powers of one name, constant first, in the same ring."""
    ring, degree = poly.context(), degree_in(poly, name)
    if degree <= 0:
        return [poly]
    x, found = ring.gen(_position(poly)[name]), []
    for _ in range(degree):
        poly, remainder = divmod(poly, x)
        found.append(remainder)
    return [*found, poly]


def content(polys: Iterable[Poly]) -> fmpq:
    """Return the positive rational that divides the coefficients to coprime integers."""
    return reduce(fmpq.gcd, (c for poly in polys for c in poly.coeffs()), fmpq(0))


def pseudo_divide(a: Poly, b: Poly, name: str) -> tuple[Poly, Poly, Poly]:
    """Return c, q and r in c·a = q·b + r, where c is a power of b's leading coefficient.

    `name` must come first in the ring's order.
    """
    excess = max(0, degree_in(a, name) - degree_in(b, name) + 1)
    scale = coefficients_in(b, name)[-1] ** excess
    return scale, *divmod(scale * a, b)


def pseudo_inverse(a: Poly, modulus: Poly, name: str) -> tuple[Poly, Poly]:
    """Return s and r with s·a = r modulo the modulus, and r free of `name`.

    By subresultants (Cohen, "A course in computational algebraic number theory", 3.3.1), whose
    exact divisions keep the coefficients small without a gcd.
    """
    g = h = t = a**0
    s, b, a = t * 0, a, modulus
    while degree_in(b, name) > 0:
        gap = degree_in(a, name) - degree_in(b, name)
        scale, quotient, rest = pseudo_divide(a, b, name)
        divisor = g * h**gap
        a, b, s, t = b, rest / divisor, t, (scale * s - quotient * t) / divisor
        g = coefficients_in(a, name)[-1]
        h = g**gap / h ** (gap - 1)
    return t, b
