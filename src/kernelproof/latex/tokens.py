"""TeX's tokens, each with its place in the source."""

from __future__ import annotations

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


_TOKEN = re.compile(
    r"""
    (?P<skip>
        %[^\r\n]*(?:(?:\r\n|\r|\n)[ \t]*)?
      | \\begin\s*\{(?P<verbatim>verbatim\*?|Verbatim|lstlisting|minted|comment|alltt|filecontents\*?)\}
        (?s:.*?)(?:\\end\s*\{(?P=verbatim)\}|\Z)
      | \\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{\[])[^\r\n]*?(?P=fence)
      | \\(?:url|href)\s*\{[^{}\r\n]*\}
    )
  | (?P<space>\s+)
  | (?P<control_space>\\\s)
  | \\[A-Za-z]+ | \\. | .
    """,
    re.VERBOSE | re.DOTALL,
)
_BLANK_LINE = re.compile(r"(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]")


def tokenize(source: Source) -> list[Token]:
    """Leave out comments and verbatim text, and fold white space to a space or a paragraph.

    >>> [token.text for token in tokenize(Source("", r"\\frac12 % half"))]
    ['\\\\frac', '1', '2', ' ']
    """
    tokens = []
    for match in _TOKEN.finditer(source.text):
        kind, text = match.lastgroup, match.group()
        if kind == "space":
            text = PAR if len(text) > 1 and _BLANK_LINE.search(text) else SPACE
        elif kind == "control_space":
            text = "\\ "
        elif kind == "skip":
            continue
        tokens.append(Token(text, match.start(), match.end(), source))
    return tokens


def spell(tokens: Iterable[Token]) -> str:
    """The tokens as text that TeX would cut the same way."""
    parts: list[str] = []
    for token in tokens:
        if parts and token.text[0].isalpha() and parts[-1][0] == "\\" and parts[-1][-1].isalpha():
            parts.append(" ")
        parts.append(token.text)
    return "".join(parts)
