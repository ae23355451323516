"""TeX's tokens, each with its place in the source."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from kernelproof.latex.source import Source

SPACE, PAR = " ", "\\par"


class Token(NamedTuple):
    """A token from a macro's body has the place of the macro's call."""

    text: str
    start: int
    end: int
    source: Source

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.source.line_at(self.start)}"


# By how much a token changes the depth of braces.
NESTING = {"{": 1, "}": -1}
_TOKEN = re.compile(
    r"""
    (?P<plain>[^\\%\s]+(?:[ ][^\\%\s]+)*)
  | (?P<skip>
        %[^\r\n]*(?:(?>\r\n|\r|\n)(?![ \t]*[\r\n])[ \t]*)?
      | \\verb\*?(?P<fence>[^A-Za-z@\s{}\\])[^\r\n]{0,1000}?(?P=fence)
      | \\(?:url|href|nolinkurl|path)\s*\{[^{}\r\n]*\}
      | \\(?:url|path)\|[^|\r\n]{0,1000}\|
    )
  | (?P<space>\s+)
  | (?P<control_space>\\(?:\r\n|\s))
  | \\[A-Za-z@]+ | \\. | .
    """,
    re.VERBOSE | re.DOTALL,
)
_BLANK_LINE = re.compile(r"(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]")


def tokenize(source: Source, first: int = 0, stop: int | None = None) -> list[Token]:
    """Leave out comments, and fold white space to a space or a paragraph. An @ is a letter.

    >>> [token.text for token in tokenize(Source("", r"\\frac12 % half"))]
    ['\\\\frac', '1', '2', ' ']
    """
    tokens: list[Token] = []
    # This is the reader's inner loop, so it goes round the named tuple's own constructor.
    new, add = tuple.__new__, tokens.append
    for match in _TOKEN.finditer(source.text, first, len(source.text) if stop is None else stop):
        kind, text, (start, end) = match.lastgroup, match.group(), match.span()
        if kind == "plain":
            tokens += [new(Token, (c, i, i + 1, source)) for i, c in enumerate(text, start)]
            continue
        if kind == "space":
            text = PAR if len(text) > 1 and _BLANK_LINE.search(text) else SPACE
        elif kind == "control_space":
            text = "\\ "
        elif kind == "skip":
            continue
        add(new(Token, (text, start, end, source)))
    return tokens


def spell(tokens: Iterable[Token]) -> str:
    """Return the tokens as text that TeX would cut the same way."""
    parts: list[str] = []
    for token in tokens:
        if parts and token.text[0].isalpha() and parts[-1][0] == "\\" and parts[-1][-1].isalpha():
            parts.append(" ")
        parts.append(token.text)
    return "".join(parts)


def is_word(text: str) -> bool:
    """Tell whether it is a command after which TeX skips spaces."""
    return text[0] == "\\" and (text[-1].isalpha() or text[-1] == "@")


def placed(like: Token, *parts: str | list[Token]) -> list[Token]:
    """Join tokens and texts. Each text becomes a token at the place of `like`."""
    lists = ([like._replace(text=part)] if isinstance(part, str) else part for part in parts)
    return [token for tokens in lists for token in tokens]


def span_of(tokens: list[Token]) -> tuple[int, int]:
    """A macro's arguments lie inside its call, so the last token need not end last."""
    return min(token.start for token in tokens), max(token.end for token in tokens)


class Stream:
    """Tokens to be read one by one, or as the arguments of a command."""

    def __init__(self, tokens: list[Token]) -> None:
        # The next token comes last.
        self.pending = tokens[::-1]
        self.last: Token | None = None
        # What was wrong with the tokens, for a warning.
        self.problems: list[tuple[Token, str]] = []

    def push(self, tokens: list[Token]) -> None:
        self.pending.extend(reversed(tokens))

    def raw(self) -> Token | None:
        if not self.pending:
            return None
        self.last = self.pending.pop()
        return self.last

    def rest(self) -> list[Token]:
        """Take all the tokens that are left."""
        return list(iter(self.raw, None))

    def peek(self) -> str:
        return self.pending[-1].text if self.pending else ""

    def ahead(self, count: int) -> list[str]:
        """Return the next tokens, without spaces."""
        return [t.text for t in self.pending[: -2 * count - 2 : -1] if t.text != SPACE][:count]

    def skip_spaces(self) -> None:
        while self.peek() == SPACE:
            self.pending.pop()

    def accept(self, text: str) -> bool:
        """Take a token if it comes next, after any space."""
        for depth, token in enumerate(self.pending[:-3:-1], 1):
            if token.text == text:
                self.last = token
                del self.pending[-depth:]
                return True
            if token.text != SPACE:
                break
        return False

    def argument(self) -> list[Token]:
        self.skip_spaces()
        if self.accept("{"):
            return self.until(("}",))
        token = None if self.peek() == "}" else self.raw()
        return [token] if token else []

    def optional(self) -> list[Token] | None:
        return self.until(("]",)) if self.accept("[") else None

    def until(self, stop: tuple[str, ...]) -> list[Token]:
        """Take the tokens up to a delimiter outside braces, and drop that delimiter."""
        found, depth, first = [], 0, self.last
        while (token := self.raw()) is not None:
            found.append(token)
            text = token.text
            if (
                text == stop[-1]
                and not depth
                and tuple(t.text for t in found[-len(stop) :]) == stop
            ):
                return found[: -len(stop)]
            if text in NESTING:
                depth += NESTING[text]
        return self._unclosed(first, stop, found)

    def _unclosed(
        self, first: Token | None, stop: tuple[str, ...], found: list[Token]
    ) -> list[Token]:
        """What an argument is taken to be if nothing closes it."""
        return found
