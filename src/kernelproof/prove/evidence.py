"""What a prover hands over. Each method has a kind of evidence of its own, built on one of these.

Evidence holds the relation as it was read, so whoever rechecks it needs nothing else.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from flint import fmpq

from kernelproof.algebra.asymptotics.growth import Growth
from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.evaluate.witness import Agreement, Witness
from kernelproof.expr.ranges import IndexRange, Point
from kernelproof.expr.relations import Relation


class Raised(NamedTuple):
    base: str | Algebraic
    exponent: int | fmpq | str


class Setting(NamedTuple):
    """n = 3, or with `onward`, n ≥ 3."""

    subject: str | Raised
    value: int | Algebraic
    onward: bool = False


class GrowthIn(NamedTuple):
    growth: Growth
    index_letter: str


# Plain words and exact values in turn. The judge writes the values out.
Phrase: TypeAlias = tuple[str | Algebraic | Raised | Setting | GrowthIn | IndexRange, ...]


def places(points: Iterable[Point]) -> Phrase:
    """n = 0, k = 0 and n = 1, k = 0"""
    words: list[str | Setting] = []
    for point in points:
        for k, (name, value) in enumerate(point.items()):
            words += [", " if k else " and ", Setting(name, value)]
    return tuple(words[1:])


@dataclass(frozen=True)
class Evidence:
    relation: Relation

    @property
    def is_extrapolated(self) -> bool:
        """Whether it speaks against the claim just by the trend of some values."""
        return False


@dataclass(frozen=True)
class Proof(Evidence, ABC):
    @abstractmethod
    def method(self) -> Phrase: ...

    def extent(self) -> Phrase:
        """The values of the indices that it covers."""
        return ("for all ", self.relation.range) if self.relation.indices else ()

    @property
    def has_gaps(self) -> bool:
        """Whether it leaves out cases of the range, in which a side has no value."""
        return False


@dataclass(frozen=True)
class Reduction(Proof, ABC):
    """The claim was rewritten, and `rest` proves what became of it."""

    rest: Proof

    @property
    def has_gaps(self) -> bool:
        return self.rest.has_gaps

    def extent(self) -> Phrase:
        return self.rest.extent()


@dataclass(frozen=True)
class Disproof(Evidence, ABC):
    """The sides differ in a way that no single coefficient shows."""

    @abstractmethod
    def finding(self) -> Phrase: ...

    @property
    def is_one_term(self) -> bool:
        """Whether all the other terms of a list are right, or the earlier ones of an expansion."""
        return False


@dataclass(frozen=True)
class Counterexample(Evidence):
    """The witness is for both sides times `scale`."""

    witness: Witness
    scale: Algebraic = field(default_factory=lambda: ONE)

    @property
    def is_extrapolated(self) -> bool:
        return self.witness.is_estimate


@dataclass(frozen=True)
class Trials(Evidence):
    """These cases held, and those were undefined. That is no proof."""

    held: tuple[Point, ...]
    skipped: tuple[Point, ...]
    # How far series were compared, where a case was not settled exactly.
    agreement: Agreement | None
    # Single cases that held too, far beyond those.
    further: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Estimate(Evidence):
    """Its values point to it. That is no proof."""

    how: Phrase


@dataclass(frozen=True)
class Doubt(Evidence):
    """Why nothing can be said."""

    why: Phrase


# All the provers in turn, for one that rewrites a relation.
Decide: TypeAlias = Callable[[Relation], Evidence]
# A prover gives None for "not mine". It raises UnsupportedError where the relation is of its kind
# but beyond it. The message is then the reason, unless a later prover settles the claim.
Prover: TypeAlias = Callable[[Relation, Decide], Evidence | None]
