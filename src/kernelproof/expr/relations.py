"""A relation between two expressions, and the values over which its indices range."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, TypeAlias

from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Add, Comparison, Expr
from kernelproof.expr.ranges import IndexRange, Sieve
from kernelproof.expr.roles import Roles
from kernelproof.lexicon.letters import WHOLE_NUMBERS

Sign: TypeAlias = Comparison | Literal["congruent", "divides", "approximately"]


@dataclass(frozen=True)
class Condition:
    """A side condition. With no `bounds`, `number_set` or `sieve`, we could not read it."""

    letters: frozenset[str]
    # Forms in the indices that it keeps at 0 or above.
    bounds: tuple[AffineForm, ...] | None = None
    # How the paper writes it. A condition that a prover adds has no text.
    text: str = ""
    # The letters that it lets go below 0.
    signed: frozenset[str] = frozenset()
    # N, Z, Q, R or C, where it puts its letters in that set.
    number_set: str | None = None
    # Whether it is n ≠ 0, which means n ≥ 1 where nothing else is said of n.
    leaves_out_zero: bool = False
    # For a condition that no bounds express, such as "n is odd".
    sieve: Sieve | None = None

    @staticmethod
    def at_least(index: str, least: int) -> Condition:
        letters, bound = frozenset([index]), AffineForm.of(INDEX + index) - least
        return Condition(letters, (bound,), signed=letters if least < 0 else frozenset())


@dataclass(frozen=True)
class Relation:
    """That two sides are equal, or with `is_asymptotic`, that their ratio tends to 1."""

    left: Expr
    right: Expr
    roles: Roles
    conditions: tuple[Condition, ...] = ()
    is_asymptotic: bool = False
    # Whether a printed series may lack its dots.
    open_series: bool = False
    # Any other sign than = says something else of the sides. A congruence has a modulus.
    sign: Sign = "="
    modulus: Expr | None = None

    @property
    def sides(self) -> tuple[Expr, Expr]:
        return self.left, self.right

    @cached_property
    def range(self) -> IndexRange:
        return _range_of((*self.sides, *filter(None, [self.modulus])), self.conditions, self.roles)

    @property
    def indices(self) -> tuple[str, ...]:
        return self.range.indices

    def has(self, *kinds: type) -> bool:
        return self.left.has(*kinds) or self.right.has(*kinds)

    def between(self, left: Expr, right: Expr) -> Relation:
        return replace(self, left=left, right=right)


@lru_cache(maxsize=2048)
def _range_of(
    sides: tuple[Expr, ...], conditions: tuple[Condition, ...], roles: Roles
) -> IndexRange:
    """An index starts at 0, unless the spec or a side condition lets it be negative."""
    indices = {name for side in sides for name in free_indices(side, roles)}
    bounds, shown, unread = list[AffineForm](), list[str](), None
    signed, continuous = set(roles.integers), False
    sieves: list[Sieve] = []
    indices |= {x for c in conditions if c.sieve and c.sieve.names_a_kind for x in c.letters} & (
        Add(sides).letters
    )
    for condition in _bearing_on(Add(sides).letters, conditions):
        letters = condition.letters
        if condition.number_set:
            signed |= letters if condition.number_set != "N" else set()
            continuous |= condition.number_set in "QRC" and bool(letters & indices)
        elif condition.leaves_out_zero and letters <= indices - signed and len(conditions) == 1:
            bounds.append(AffineForm.of(INDEX + min(letters)) - 1)
            shown.append(f"{min(letters)}\\ge1")
        elif condition.sieve and (condition.sieve.names_a_kind or letters <= indices):
            indices |= letters
            sieves.append(condition.sieve)
            shown.append(condition.text)
        # A condition alone does not make a letter a whole number, as in 0 ≤ p ≤ 1.
        elif condition.bounds is None or (
            condition.text and letters.isdisjoint(indices | WHOLE_NUMBERS)
        ):
            unread = condition.text
        else:
            bounds += condition.bounds
            indices |= _indices_of(condition.bounds)
            signed |= condition.signed
            shown.append(condition.text)
    stated = frozenset(_indices_of(tuple(bounds)))
    has_start = {b.slopes for b in bounds}
    natural = [n for n in sorted(indices - signed) if _form(n).slopes not in has_start]
    return IndexRange(
        indices=tuple(sorted(indices)),
        bounds=(*bounds, *map(_form, natural)),
        stated=stated,
        shown=tuple(shown),
        natural=tuple(natural),
        unbounded=tuple(sorted(indices & signed - stated)),
        unread=unread,
        continuous=continuous,
        sieves=tuple(sieves),
    )


def _bearing_on(present: frozenset[str], conditions: tuple[Condition, ...]) -> list[Condition]:
    """With n ≥ m, what is said of m matters too."""
    for _ in conditions:
        present = present.union(*(c.letters for c in conditions if c.letters & present))
    return [condition for condition in conditions if condition.letters & present]


def _form(index: str) -> AffineForm:
    return AffineForm.of(INDEX + index)


def _indices_of(bounds: tuple[AffineForm, ...]) -> set[str]:
    return {name.removeprefix(INDEX) for bound in bounds for name, _ in bound.slopes}
