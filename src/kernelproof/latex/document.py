"""A paper as its formulas, in order, and the structure around them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kernelproof.latex.macros import Macro
from kernelproof.latex.prose import Prose
from kernelproof.latex.source import Source
from kernelproof.latex.tokens import Token

BlockKind = Literal["display", "inline", "figure"]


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
class Environment:
    """One instance of an environment. Each \\item of a list is one too, named "item".

    `title` is the heading that \\newtheorem gives it, or else its name.
    """

    name: str
    title: str


@dataclass(frozen=True, eq=False)
class Block:
    """One display, inline formula or figure. `tokens` is its content, with macros expanded."""

    kind: BlockKind
    environment: str
    tokens: list[Token]
    source: Source
    start: int
    end: int
    position: int
    section: Section | None
    theorem: Theorem | None
    macros: Mapping[str, Macro]
    # For each numbered row, the offset at which it ends and its number.
    numbers: tuple[tuple[int, str], ...] = ()
    # The environments round it, outermost first, without "document".
    environments: tuple[Environment, ...] = ()
    # The paper's running text, and this block's place in it.
    prose: tuple[Prose, int] | None = field(default=None, repr=False)
    # Why TeX may print something else here, or nothing. Such a block is never accused.
    doubt: str | None = None
    # Whether a user asks us to prove it, so that it is no equation to solve.
    is_asserted: bool = False

    @property
    def before(self) -> str:
        """Its sentence up to here, or the sentence before if it starts one.

        Inline formulas stand in it as in the source, and each display as $$…$$.
        """
        return self.prose[0].before(self.prose[1]) if self.prose else ""

    @property
    def paragraph_before(self) -> str:
        return self.prose[0].paragraph_before(self.prose[1]) if self.prose else ""

    @property
    def after(self) -> str:
        """The running text from here to the next end of a sentence."""
        return self.prose[0].after(self.prose[1]) if self.prose else ""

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
    # The files that its body asks for, and that are not there.
    missing: list[str] = field(default_factory=list)
    # Where \begin{document} starts and \end{document} starts, if the main file has them.
    body: tuple[int, int] | None = None

    @property
    def main(self) -> Source:
        return self.sources[0]
