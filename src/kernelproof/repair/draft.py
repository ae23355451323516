"""One member of a chain as source text, with edits to it and what they cost."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from kernelproof.judge.claims import Chain, Edit, apply_edits
from kernelproof.latex.cleaning import clean
from kernelproof.latex.document import Block
from kernelproof.latex.expansion.expander import Expander
from kernelproof.latex.expression import parse_expression
from kernelproof.latex.macros import Macro
from kernelproof.latex.rows import logical_rows, typed_rows
from kernelproof.latex.source import Source
from kernelproof.latex.spellings import with_functions
from kernelproof.latex.statements import parse_statements
from kernelproof.latex.tokens import Token, spell, tokenize
from kernelproof.latex.tree import Node, Span
from kernelproof.meaning.scope import plain_letters
from kernelproof.repair.rows import (
    cells,
    cuts,
    layout_of,
    spoilt_numbers,
    spread,
    without_anchors,
    without_loose_braces,
)
from kernelproof.repair.screen import FAILURES

_SYMBOL = re.compile(r"\\(?:left|right|[bB]igg?|[,;!\\])|(\\[A-Za-z]+|\d+|[^\s{}^_&()])")
_TOKEN = re.compile(r"%[^\r\n]*|\\[A-Za-z]+|\\.|\d+|.", re.DOTALL)
_GROUPED = re.compile(r"\d{1,3}(?:(\{,\}|\\,|~)\d{3})+")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")

# The most symbols that a small edit changes.
SMALL = 6


@dataclass(frozen=True)
class Candidate:
    """`cost` counts the symbols that a reader would see changed."""

    cost: float
    edits: tuple[Edit, ...]

    def __add__(self, other: Candidate) -> Candidate:
        return Candidate(self.cost + other.cost, self.edits + other.edits)

    def dearer_by(self, surcharge: float) -> Candidate:
        return Candidate(self.cost + surcharge, self.edits)

    def clashes(self, other: Candidate) -> bool:
        return any(
            (a < y and x < b) or (a == b and x < a < y) or (x == y and a < x < b)
            for a, b in (edit.span for edit in self.edits)
            for x, y in (edit.span for edit in other.edits)
        )


class Slip(NamedTuple):
    """A guess that `old` should be `new`. Its edit is only written out if the tree fits."""

    cost: float
    old: Node
    new: Node
    write: Callable[[], Candidate]


Guess = Slip | Candidate
G = TypeVar("G", bound=Guess)


def likeliest(guesses: Iterable[G], limit: float, count: int) -> list[G]:
    """The first guesses in order of preference, of those that cost less than the limit."""
    cheap: list[G] = []
    with suppress(*FAILURES):
        cheap.extend(guess for guess in guesses if guess.cost < limit)
    return sorted(cheap, key=_preference)[:count]


def _preference(guess: Guess) -> tuple[float, int]:
    """Of two equal repairs take the later: a slip is likelier in a copy than in its original."""
    if isinstance(guess, Slip):
        return guess.cost, -guess.old.span[0]
    return guess.cost, -max((edit.span[0] for edit in guess.edits), default=0)


def symbols(text: str) -> list[str]:
    return [symbol for symbol in _SYMBOL.findall(text) if symbol]


def _differences(old: list[str], new: list[str]) -> list[tuple[int, int, int, int]]:
    """Where the lists differ, as ranges in both. The common ends are set aside first."""
    start, end, most = 0, 0, min(len(old), len(new))
    while start < most and old[start] == new[start]:
        start += 1
    while start + end < most and old[-1 - end] == new[-1 - end]:
        end += 1
    a, b = old[start : len(old) - end], new[start : len(new) - end]
    if min(len(a), len(b)) <= 1 and not set(a) & set(b):
        return [(start, start + len(a), start, start + len(b))] if a or b else []
    blocks = difflib.SequenceMatcher(None, a, b, autojunk=False).get_opcodes()
    changed = (block[1:] for block in blocks if block[0] != "equal")
    return [(start + i, start + j, start + k, start + m) for i, j, k, m in changed]


def distance(old: str, new: str) -> float:
    changes = (max(j - i, m - k) for i, j, k, m in _differences(symbols(old), symbols(new)))
    shape = sum(abs(old.count(mark) - new.count(mark)) for mark in "(_")
    return max(1, sum(changes)) + min(shape, 1) / 2


def one_line(latex: str, macros: Mapping[str, Macro] | None = None) -> str:
    """A formula without its comments, labels, line breaks and alignment marks."""
    layout = [(start, stop) for start, stop in cuts(latex, macros) if latex[start:stop].strip("{}")]
    return without_anchors(" ".join(latex[start:stop] for start, stop in cells(latex, layout)))


@dataclass(frozen=True)
class Draft:
    chain: Chain
    index: int

    @cached_property
    def node(self) -> Node:
        return self.chain.nodes[self.index]

    @cached_property
    def span(self) -> Span:
        return self.chain.spans[self.index] or (0, 0)

    @cached_property
    def source(self) -> str:
        return self.chain.block.source.text

    @cached_property
    def parts(self) -> list[Node]:
        return list(self.node.walk())

    @cached_property
    def parents(self) -> dict[int, Node]:
        return {id(child): node for node in self.parts for child in node.children}

    def role(self, node: Node) -> str:
        """The kind of the part that holds it, which is empty for the whole member."""
        return self.parents[id(node)].kind if id(node) in self.parents else ""

    def is_first(self, node: Node) -> bool:
        """Whether nothing comes before it in the part that holds it."""
        return id(node) not in self.parents or self.parents[id(node)].children[0] is node

    @property
    def whole_text(self) -> str:
        return self.source[self.span[0] : self.span[1]]

    def text(self, node: Node) -> str:
        return self.source[node.span[0] : node.span[1]]

    def edited(self, candidate: Candidate) -> str:
        return apply_edits(self.source, candidate.edits, self.span)

    @cached_property
    def _layout(self) -> tuple[str, ...]:
        return layout_of(self.whole_text, self.chain.block.macros)

    def spoils_layout(self, candidate: Candidate) -> bool:
        """Whether TeX would stop at it, or it would change the author's rows or labels."""
        new, macros = self.edited(candidate), self.chain.block.macros
        if self.node.kind != "malformed" and layout_of(new, macros) != self._layout:
            return True
        lead = self.source[max(0, self.span[0] - 40) : self.span[0]]
        if spoilt_numbers(lead + new) > spoilt_numbers(lead + self.whole_text):
            return True
        flaws = flaws_in_layout(new)
        return flaws > 0 and flaws > flaws_in_layout(self.whole_text)

    def reread(self, candidate: Candidate) -> Node:
        """Parse the edited source afresh, so that what is verified is what will be written."""
        return self._parse(self.edited(candidate))

    @cached_property
    def is_its_own_text(self) -> bool:
        """Whether its text makes this member alone. A macro may make the whole formula."""
        if self.node.flaw or not self.uses_macros:
            return True
        return not self._parse(self.whole_text).flaw

    def edited_block(self, candidate: Candidate) -> Block:
        """Its block with the new tokens in it. The other tokens keep their places."""
        block, (start, end) = self.chain.block, self.span
        tokens = self._tokens(self.edited(candidate))
        new = [Token(t.text, start + t.start, start + t.end, block.source) for t in tokens]
        inside = [i for i, t in enumerate(block.tokens) if start <= t.start and t.end <= end]
        before, after = block.tokens[: inside[0]], block.tokens[inside[-1] + 1 :]
        return replace(block, tokens=before + new + after)

    def _tokens(self, text: str) -> list[Token]:
        return Expander([], self.chain.block.macros).expanded(tokenize(Source("", text)))

    def _parse(self, text: str) -> Node:
        tokens = self._tokens(text if self.node.flaw else without_loose_braces(text))
        if self.node.kind == "sequence":
            listed = parse_statements(tokens)[0].nodes[0]
            return Node(listed.kind, self.node.text, listed.children, listed.span)
        tokens = with_functions(clean(tokens))
        if ("\\\\" in text or "{}" in text or self.uses_macros) and (
            rows := logical_rows(typed_rows(tokens), True)
        ):
            tokens = rows[0].tokens if len(rows) == 1 else tokens
        node = parse_expression(tokens)
        if "(" not in text and not self.uses_macros and "\\pi" not in text:
            return node
        return self.chain.scope.resolve(node, plain_letters(node) | self._plain)

    @cached_property
    def _plain(self) -> frozenset[str]:
        return plain_letters(*(node for node in self.chain.nodes if node is not self.node))

    @cached_property
    def uses_macros(self) -> bool:
        macros = self.chain.block.macros
        return any(name in macros for name in re.findall(r"\\[A-Za-z]+|\\.", self.whole_text))

    def swapped(self, old: Node, new: Node) -> Node:
        """The tree with that very node replaced. All that is off its path is shared."""
        while (parent := self.parents.get(id(old))) is not None:
            children = tuple([new if child is old else child for child in parent.children])
            old, new = parent, parent.with_children(children)
        return new

    def with_tree(self, tree: Node) -> Draft:
        nodes = tuple(tree if i == self.index else n for i, n in enumerate(self.chain.nodes))
        return Draft(replace(self.chain, nodes=nodes), self.index)

    def spelt_out(self) -> Iterator[Draft]:
        """For each macro in turn, the member in a source of its own with that macro expanded."""
        old, macros = self.whole_text, self.chain.block.macros
        for name in dict.fromkeys(name for name in _TOKEN.findall(old) if name in macros):
            tokens = Expander([], {name: macros[name]}).expanded(tokenize(Source("", old)))
            calls = {(t.start, t.end) for t in tokens if old.startswith(name, t.start)}
            edits = [
                Edit((a, b), spell(t for t in tokens if a <= t.start and t.end <= b))
                for a, b in calls
                if not any(x < a and b <= y for x, y in calls)
            ]
            text = apply_edits(old, edits)
            block = replace(self.chain.block, source=Source("", text))
            chain = replace(self.chain, block=block, spans=((0, len(text)),) * (self.index + 1))
            yield Draft(chain, self.index).with_tree(self._parse(text))

    def replace(self, node: Node, text: str, surcharge: float = 0) -> Candidate:
        start, old, role = node.span[0], self.text(node), self.role(node)
        lead = self.source[max(0, start - 20) : start]
        before = lead.rstrip()
        if old[:1] == "{" and old[-1:] == "}" and not node.children and text:
            # The author's braces stay.
            inner = Node(node.kind, node.text, (), (start + 1, node.span[1] - 1))
            return self.replace(inner, text, surcharge)
        if (grouped := _GROUPED.fullmatch(old)) and text.isdigit():
            text = f"{int(text):,}".replace(",", grouped[1])
        argument = role in ("root", "binomial") or (
            role and self.parents[id(node)].text == "\\frac"
        )
        unbraced = argument and len(old) == 1 and not before.endswith(("{", ";", ",", "\\over"))
        if len(text) > 1 and (unbraced or before.endswith(("^", "_"))):
            text = f"{{{text}}}"
        elif text[:1].isalpha() and _ENDS_IN_COMMAND.search(lead):
            text = f" {text}"
        if self.source[node.span[1] : node.span[1] + 1].isalpha() and _ENDS_IN_COMMAND.search(text):
            text += " "
        macros = self.chain.block.macros
        if layout_of(old, macros) != layout_of(text, macros):
            edits = spread(self.source, node.span, one_line(text), macros)
            return Candidate(distance(one_line(old), text) + surcharge, edits)
        return Candidate(distance(old, text) + surcharge, edits_between(old, text, start))

    def whole(self, text: str, cost: float) -> Candidate:
        """A new formula in the member's place, in the same rows and with the same labels."""
        return Candidate(cost, spread(self.source, self.span, text, self.chain.block.macros))


def edits_between(old: str, new: str, start: int) -> tuple[Edit, ...]:
    """The whole tokens that differ, for an old text at this offset."""
    a, b = _TOKEN.findall(old), _TOKEN.findall(new)
    return tuple(
        Edit((start + len("".join(a[:i])), start + len("".join(a[:j]))), "".join(b[k:m]))
        for i, j, k, m in _differences(a, b)
    )


def flaws_in_layout(text: str) -> int:
    """How often TeX would stop: at a line break inside braces, or at \\left without \\right."""
    found, opened = 0, list[str]()
    for token in _TOKEN.findall(text):
        if token in ("{", "\\left", "\\begin"):
            opened.append(token)
        elif token in ("}", "\\right", "\\end"):
            wanted = {"}": "{", "\\right": "\\left", "\\end": "\\begin"}[token]
            found += not opened or opened.pop() != wanted
        elif token in ("&", "\\\\"):
            found += bool(opened) and opened[-1] != "\\begin"
    return found + len(opened)
