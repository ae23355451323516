"""What all rules of the grammar share: a place in the tokens, and the ways to stop parsing."""

import re
from abc import ABC, abstractmethod
from typing import NoReturn

from kernelproof.errors import because
from kernelproof.latex.tokens import Token
from kernelproof.latex.tree import Kind, Node, Span, UnknownSymbol

MAX_DEPTH = 40
_COLOUR = re.compile(r"\\(?:text|math)?color(?![A-Za-z])")


class StopError(Exception):
    """`node` says why the formula is not read."""

    def __init__(self, node: Node) -> None:
        self.node = node


def hull(*spans: Span) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)


class Cursor(ABC):
    """The grammar is recursive, so the rules that its modules call back are declared here."""

    # Whether dv is a differential, and no product.
    in_contour = False

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.texts = tokens, [token.text for token in tokens] + [""] * 4
        self.at = self.depth = 0

    @abstractmethod
    def signed(self) -> Node: ...
    @abstractmethod
    def term(self) -> Node: ...
    @abstractmethod
    def juxtaposition(self) -> Node: ...
    @abstractmethod
    def product(self, text: str, factors: list[Node]) -> Node: ...
    @abstractmethod
    def argument(self) -> Node: ...
    @abstractmethod
    def script(self) -> Node: ...
    @abstractmethod
    def number(self) -> Node: ...

    def peek(self, ahead: int = 0) -> str:
        return self.texts[self.at + ahead]

    def take(self) -> str:
        if not (text := self.texts[self.at]):
            self.unexpected()
        self.at += 1
        return text

    def accept(self, *texts: str) -> str:
        return self.take() if self.texts[self.at] in texts else ""

    def expect(self, text: str) -> None:
        if not self.accept(text):
            self.unexpected()

    def is_spaced(self) -> bool:
        """Tell whether a space that prints comes before the next token."""
        before, token = self.tokens[self.at - 1 : self.at + 1]
        between = token.source.text[before.end : token.start]
        return bool(between) and any(char in _COLOUR.sub("", between) for char in "\\~&")

    def since(self, start: int) -> Span:
        if start < self.at:
            first, last = self.tokens[start], self.tokens[self.at - 1]
            # A macro's arguments lie inside its call, so the last token need not end last.
            if first.end <= last.start or first is last:
                return first.start, last.end
        if not self.tokens:
            return 0, 0
        first = self.tokens[min(start, len(self.tokens) - 1)]
        last = self.tokens[self.at - 1] if self.at > start else first
        return min(first.start, last.start), max(first.end, last.end)

    def node(self, kind: Kind, text: str, start: int, *children: Node) -> Node:
        return Node(kind, text, children, self.since(start))

    def blank(self) -> Node:
        return self.node("blank", "", self.at - 1)

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.stop(f"it is nested more than {MAX_DEPTH} deep")

    def stop(self, reason: str, kind: Kind = "unreadable", start: int | None = None) -> NoReturn:
        raise StopError(self.node(kind, reason, self.at if start is None else start))

    def unexpected(self) -> NoReturn:
        text = self.peek()
        if not text:
            self.stop("the formula breaks off")
        if text.startswith("\\") and " " in text and "{" not in text:
            # An earlier pass has left a description in place of what it could not read.
            reason = f"it has {'an' if text[1] in 'aiu' else 'a'} {text[1:]}"
        elif "$" in text:
            self.stop("we cannot read a dollar sign here")
        else:
            reason = because("we cannot read {} here", text[:40])
        if text.startswith("\\") or not text[0].isascii():
            raise StopError(UnknownSymbol(text, reason, self.since(self.at)))
        self.stop(reason)
