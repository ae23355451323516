"""A paper as its formulas, in order, and the structure around them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from kernelproof.latex.macros import Macro
from kernelproof.latex.source import Source
from kernelproof.latex.tokens import Token


@dataclass(frozen=True)
class Section:
    """`number` is as LaTeX prints it, and empty where it prints none."""

    title: str
    number: str
    position: int


@dataclass(frozen=True, eq=False)
class Theorem:
    name: str
    number: str
    source: Source
    start: int


@dataclass(frozen=True, eq=False)
class Block:
    """One display, inline formula or figure. `tokens` is its content, with macros expanded."""

    kind: Literal["display", "inline", "figure"]
    environment: str
    tokens: list[Token]
    source: Source
    start: int
    end: int
    position: int
    section: Section | None
    theorem: Theorem | None
    macros: dict[str, Macro]
    # For each numbered row, the offset at which it ends and its number.
    numbers: tuple[tuple[int, str], ...] = ()

    @property
    def first_line(self) -> int:
        return self.source.line_at(self.start)

    @property
    def last_line(self) -> int:
        return self.source.line_at(self.end - 1)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]


@dataclass
class Document:
    """`skeleton` has the places of the commands that give the main file its structure."""

    sources: list[Source]
    title: str = ""
    authors: list[str] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    theorems: list[Theorem] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    labels: dict[str, int] = field(default_factory=dict)
    skeleton: list[tuple[int, int]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Where \begin{document} starts and \end{document} starts, if the main file has them.
    body: tuple[int, int] | None = None

    @property
    def main(self) -> Source:
        return self.sources[0]
