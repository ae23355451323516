"""One member of a chain as source text, with edits to it and what they cost."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from kernelproof.latex.expression import parse_expression
from kernelproof.latex.macros import Expander
from kernelproof.latex.source import Source
from kernelproof.latex.statements import parse_statements
from kernelproof.latex.cleaning import clean
from kernelproof.latex.tokens import tokenize
from kernelproof.latex.tree import Node, Span
from kernelproof.verify.claims import Chain, Edit
from kernelproof.verify.scope import plain_letters

_SYMBOL = re.compile(r"\\(?:left|right|[bB]igg?|[,;!\\])|(\\[A-Za-z]+|\d+|[^\s{}^_&()])")


@dataclass(frozen=True)
class Candidate:
    """`cost` counts the symbols that a reader would see changed."""

    cost: float
    edits: tuple[Edit, ...]

    def __add__(self, other: Candidate) -> Candidate:
        return Candidate(self.cost + other.cost, self.edits + other.edits)


def symbols(text: str) -> list[str]:
    return [symbol for symbol in _SYMBOL.findall(text) if symbol]


def distance(old: str, new: str) -> float:
    matcher = difflib.SequenceMatcher(None, symbols(old), symbols(new), autojunk=False)
    changes = (max(j - i, m - k) for tag, i, j, k, m in matcher.get_opcodes() if tag != "equal")
    shape = sum(abs(old.count(mark) - new.count(mark)) for mark in "(_")
    return max(1, sum(changes)) + min(shape, 1) / 2


def apply_edits(text: str, edits: Iterable[Edit], span: Span | None = None) -> str:
    """The part of `text` within `span`, edited. The edits must not overlap."""
    done, stop = span or (0, len(text))
    parts = []
    for edit in sorted(edits, key=lambda edit: edit.span):
        parts += [text[done : edit.span[0]], edit.text]
        done = edit.span[1]
    return "".join([*parts, text[done:stop]])


@dataclass(frozen=True)
class Draft:
    chain: Chain
    index: int

    @property
    def node(self) -> Node:
        return self.chain.nodes[self.index]

    @property
    def span(self) -> Span:
        return self.chain.spans[self.index] or (0, 0)

    @property
    def source(self) -> str:
        return self.chain.block.source.text

    @cached_property
    def parents(self) -> dict[int, Node]:
        return {id(child): node for node in self.node.walk() for child in node.children}

    def text(self, node: Node) -> str:
        return self.source[node.span[0] : node.span[1]]

    def edited(self, candidate: Candidate) -> str:
        return apply_edits(self.source, candidate.edits, self.span)

    def reread(self, candidate: Candidate) -> Node:
        """Parse the edited source afresh, so that what is verified is what will be written."""
        tokens = Expander([], self.chain.block.macros).expanded(
            tokenize(Source("", self.edited(candidate)))
        )
        if self.node.kind == "sequence":
            listed = parse_statements(tokens)[0].nodes[0]
            return Node(listed.kind, self.node.text, listed.children)
        node = parse_expression(clean(tokens))
        return self.chain.scope.resolve(node, plain_letters(node, *self.chain.nodes))

    def replace(self, node: Node, text: str, surcharge: float = 0) -> Candidate:
        start, old, parent = node.span[0], self.text(node), self.parents.get(id(node))
        before = self.source[max(0, start - 20) : start].rstrip()
        argument = parent is not None and (
            parent.kind in ("root", "binomial") or parent.text == "\\frac"
        )
        bare = before.endswith(("^", "_")) or (
            argument and not before.endswith(("{", ";", ",")) and len(old) == 1
        )
        if bare and len(text) > 1:
            text = f"{{{text}}}"
        elif text[:1].isalpha() and re.search(
            r"\\[A-Za-z]+$", self.source[max(0, start - 20) : start]
        ):
            text = f" {text}"
        return Candidate(distance(old, text) + surcharge, (_trimmed(node.span, old, text),))

    def whole(self, text: str) -> Candidate:
        old = self.source[self.span[0] : self.span[1]]
        return Candidate(distance(old, text), (Edit(self.span, text),))


def _trimmed(span: Span, old: str, new: str) -> Edit:
    """Leave out the whole tokens at both ends that stay as they are."""
    a, b = (re.findall(r"\\[A-Za-z]+|\\.|\d+|.", text, re.DOTALL) for text in (old, new))
    start, stop = span
    while a and b and a[0] == b[0]:
        start += len(a.pop(0))
        b.pop(0)
    while a and b and a[-1] == b[-1]:
        stop -= len(a.pop())
        b.pop()
    return Edit((start, stop), "".join(b))
