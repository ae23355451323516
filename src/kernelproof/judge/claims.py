"""A claim is one relation of a paper. An outcome is what became of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.evaluate.ranges import IndexRange, domain_of
from kernelproof.latex.caveats import Caveat
from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node, Span
from kernelproof.meaning.model_names import Defined
from kernelproof.meaning.scope import Scope

Verdict: TypeAlias = Literal["proved", "checked", "definition", "refuted", "malformed", "unchecked"]
VERDICTS: tuple[Verdict, ...] = (
    "proved",
    "checked",
    "definition",
    "refuted",
    "malformed",
    "unchecked",
)


@dataclass(frozen=True)
class Witness:
    """Where two sides differ: at these indices, in the coefficient of this monomial."""

    indices: Mapping[str, int]
    monomial: tuple[tuple[str, int], ...]
    left: Algebraic
    right: Algebraic


@dataclass(frozen=True)
class Outcome:
    """`reason` is one sentence. In it, mathematics stands between dollar signs."""

    verdict: Verdict
    reason: str
    witness: Witness | None = None
    # Set if it was checked only where both sides have a value.
    has_gaps: bool = False
    # The abbreviation that it reads by another member of its faulty chain, and that member.
    reading: tuple[Defined, int] | None = None

    @property
    def is_fault(self) -> bool:
        return self.verdict in ("refuted", "malformed")

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "checked", "definition")


@dataclass(frozen=True)
class Relation:
    """Two resolved sides, with all that is needed to judge them."""

    left: Node
    sign: str
    right: Node
    scope: Scope
    conditions: tuple[Statement, ...] = ()
    caveat: Caveat | None = None
    # Whether a refutation is worth a full witness. A search that tries many relations needs none.
    explained: bool = True

    @cached_property
    def domain(self) -> IndexRange:
        return domain_of((self.left, self.right), self.conditions, self.scope)

    @cached_property
    def unknown(self) -> list[Node]:
        indices = frozenset(self.domain.indices)
        sides = (self.scope.unknown(side, indices) for side in (self.left, self.right))
        return list(dict.fromkeys(name for side in sides for name in side))

    def between(self, left: Node, right: Node) -> Relation:
        return replace(self, left=left, right=right)


@dataclass(eq=False)
class Chain:
    """A statement of the paper in its scope. `nodes` are its members, resolved.

    Where the sentence round a bare formula says what it is, that stands first, with no span.
    """

    block: Block
    part: str
    scope: Scope
    statement: Statement | None
    nodes: tuple[Node, ...]
    spans: tuple[Span | None, ...]
    signs: tuple[str, ...]
    # How to judge it, where the sentence says more than that two sides are equal.
    judge: Callable[[Relation], Outcome] | None = None
    # Set where more formulas fit a sentence than the spec expects, so a mismatch accuses no one.
    doubt: str | None = None
    claims: list[Claim] = field(default_factory=list)
    # The changes to the source that put it right.
    edits: list[Edit] = field(default_factory=list)
    # Of a faulty chain that defines a name, the member that the uses of the name bear out.
    trusted: int | None = None

    def link(self, i: int, j: int) -> Relation:
        conditions = self.statement.conditions if self.statement else ()
        caveat = self.statement.caveat if self.statement else None
        sign = "\\sim" if "\\sim" in self.signs[min(i, j) : max(i, j)] else self.signs[min(i, j)]
        return Relation(self.nodes[i], sign, self.nodes[j], self.scope, conditions, caveat)


@dataclass(frozen=True)
class Edit:
    span: Span
    text: str


@dataclass(eq=False)
class Claim:
    """The link of a chain that starts at member `index`, or a formula or figure by itself."""

    chain: Chain
    index: int
    span: Span
    outcome: Outcome
    id: str = ""
    correction: str | None = None
    # How the correction was found: "edit" for a small change, "derived" for a new formula.
    repair: Literal["edit", "derived"] | None = None
    follows_from: list[Claim] = field(default_factory=list)
    # The faults that a true formula only serves.
    serves: list[Claim] = field(default_factory=list)
    # A neighbouring model for which a wrong result is right.
    true_of: str | None = None
    # The paths that the witness counts, if they are few.
    paths: tuple[str, ...] = ()
    # A true link between two wrong members, as it stands once its chain is rederived.
    rewritten: str | None = None

    @property
    def block(self) -> Block:
        return self.chain.block

    @property
    def relation(self) -> Relation | None:
        linked = self.index + 1 < len(self.chain.nodes)
        return self.chain.link(self.index, self.index + 1) if linked else None

    @property
    def given(self) -> list[int]:
        """The lines of the paper that its verdict takes as true."""
        sides = self.chain.nodes[self.index : self.index + 2]
        meanings = (meaning for side in sides for meaning in self.chain.scope.meanings(side))
        return sorted({line for meaning in meanings for line in meaning.given})

    @property
    def text(self) -> str:
        return self.block.source.text[self.span[0] : self.span[1]]

    @property
    def first_line(self) -> int:
        return self.block.source.line_at(self.span[0])

    @property
    def last_line(self) -> int:
        return self.block.source.line_at(max(self.span[0], self.span[1] - 1))
