"""A claim is one relation of a paper: a link of a chain, or a formula or figure by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from kernelproof.judge.outcomes import Outcome
from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node, Span
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.scope import Scope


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
    judge: Callable[[Assertion], Outcome] | None = None
    # Set where more formulas fit a sentence than the spec expects, so a mismatch accuses no one.
    doubt: str | None = None
    claims: list[Claim] = field(default_factory=list)
    # The changes to the source that put it right.
    edits: list[Edit] = field(default_factory=list)
    # Of a faulty chain that defines a name, the member that the uses of the name bear out.
    trusted: int | None = None

    def link(self, i: int, j: int) -> Assertion:
        conditions = self.statement.conditions if self.statement else ()
        caveat = self.statement.caveat if self.statement else None
        sign = "\\sim" if "\\sim" in self.signs[min(i, j) : max(i, j)] else self.signs[min(i, j)]
        return Assertion(self.nodes[i], sign, self.nodes[j], self.scope, conditions, caveat)


@dataclass(frozen=True)
class Edit:
    span: Span
    text: str


def apply_edits(text: str, edits: Iterable[Edit], span: Span | None = None) -> str:
    """The part of `text` within `span`, edited. The edits must not overlap."""
    done, stop = span or (0, len(text))
    parts = []
    for edit in sorted(edits, key=lambda edit: edit.span):
        parts += [text[done : edit.span[0]], edit.text]
        done = edit.span[1]
    return "".join([*parts, text[done:stop]])


@dataclass(frozen=True)
class TermTable:
    """The places, the left terms and the right terms, each row with its label first.

    Mathematics stands between dollar signs. `differs` has one entry for each place.
    """

    rows: tuple[tuple[str, ...], ...]
    differs: tuple[bool, ...]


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
    # The first terms of both sides, if a false claim is about a sequence of numbers.
    terms: TermTable | None = None
    # A true link between two wrong members, as it stands once its chain is rederived.
    rewritten: str | None = None

    @property
    def block(self) -> Block:
        return self.chain.block

    @property
    def assertion(self) -> Assertion | None:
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
