"""A step of a derivation: an equation follows from earlier ones, whatever its names stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.algebra.fields.constraints import Constraints
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.atoms import WithAtoms
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.prove.evidence import Disproof, Phrase, Proof, Trials, places

# How far from its least value each index goes, by the number of indices.
_REACH = {1: 8, 2: 3, 3: 2}


@dataclass(frozen=True)
class Consequence(Proof):
    premises: tuple[Relation, ...]

    def method(self) -> Phrase:
        return ("with its names as unknowns, it follows by elimination",)

    def extent(self) -> Phrase:
        return ()


@dataclass(frozen=True)
class ConsequenceInCases(Trials):
    premises: tuple[Relation, ...] = ()


@dataclass(frozen=True)
class FalseStep(Disproof):
    """It does not follow at these indices. Its sides differ by `gap`, if that can be written."""

    premises: tuple[Relation, ...]
    indices: Point
    gap: Algebraic | None

    def finding(self) -> Phrase:
        at = ("at ", *places([self.indices]), " ") if self.indices else ()
        if self.gap is None:
            return *at, "it does not follow" if self.premises else "it is no identity"
        return *at, "its left side less its right side comes to ", self.gap, ", and not to 0"


class Premises:
    """Earlier equations, the nearest first, as they bear on the indices of one relation."""

    def __init__(self, relations: Sequence[Relation], claim: Relation) -> None:
        self.relations, self.claim = relations, claim
        self._known: dict[tuple[tuple[str, int], ...] | None, Constraints] = {}

    def follows(self, relation: Relation) -> Consequence | ConsequenceInCases | None:
        if self.is_general(relation):
            used = self.at(None).implies(gap_of(relation, {}))
            if used is not None:
                return Consequence(relation, self._chosen(used))
        held, used = list[Point](), frozenset[int]()
        points = self.points(relation)
        for point in points:
            try:
                found = self.at(point).implies(gap_of(relation, point))
            except ZeroDivisionError:
                continue
            if found is None:
                return None
            held.append(point)
            used |= found
        if 2 * len(held) <= len(points):
            return None
        skipped = tuple(point for point in points if point not in held)
        return ConsequenceInCases(relation, tuple(held), skipped, None, (), self._chosen(used))

    def is_general(self, relation: Relation) -> bool:
        """Whether its indices can stay letters, which they cannot as a bound or an exponent."""
        if relation.indices and any(
            isinstance(part, e.Sum | e.Product | e.Iverson | e.When | e.Binomial | e.Named)
            and not part.letters.isdisjoint(relation.indices)
            for part in walk_through(*relation.sides)
        ):
            return False
        try:
            gap_of(relation, {})
        except NO_VALUE:
            return False
        return True

    def points(self, relation: Relation) -> list[Point]:
        count = len(relation.indices)
        return relation.range.points(_REACH[count]) if count in _REACH else []

    def at(self, point: Point | None) -> Constraints:
        """The premises that hold at a point, or with None, wherever the claim is made."""
        key = None if point is None else tuple(point.items())
        if key not in self._known:
            found = self._known[key] = Constraints(self._is_unknown, is_index=self._is_index)
            for k, premise in enumerate(self.relations):
                try:
                    if self._applies(premise, point):
                        found.add(k, gap_of(premise, point or {}))
                except NO_VALUE:
                    continue
        return self._known[key]

    def _applies(self, premise: Relation, point: Point | None) -> bool:
        if premise.range.unread:
            return False
        if point is not None:
            return set(premise.indices) <= set(point) and premise.range.contains(point)
        is_within = set(premise.range.shown) <= set(self.claim.range.shown)
        return is_within and not self.claim.range.unbounded and self.is_general(premise)

    def _is_index(self, name: str) -> bool:
        return name in INDEX_LETTERS or name in self.claim.indices

    def _is_unknown(self, name: str) -> bool:
        return not (name in self.claim.roles.free or name == PI or self._is_index(name))

    def _chosen(self, used: frozenset[int]) -> tuple[Relation, ...]:
        return tuple(self.relations[k] for k in sorted(used))


def gap_of(relation: Relation, point: Mapping[str, int]) -> Algebraic:
    evaluate = WithAtoms(relation.roles, {name: number(value) for name, value in point.items()})
    gap = evaluate.function(relation.left) - evaluate.function(relation.right)
    if evaluate.conventions:
        raise UnsupportedError(f"it hangs on a convention for {evaluate.conventions[0]}")
    return gap
