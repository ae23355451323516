"""The running text of a paper, for the sentence round each formula."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from kernelproof.latex.tokens import PAR, Token
from kernelproof.lexicon.punctuation import END_OF_SENTENCE

DISPLAY = "$$…$$"
# How many tokens to look at on either side of a formula.
_REACH = 500
_MARKUP = re.compile(r"[{}]|\\(?:emph|text[a-z]{2}|em|bf|it|rm|noindent|[a-z]+skip|maketitle)")


class Prose:
    """`pieces` has one entry for each token of text, and for each formula."""

    def __init__(self) -> None:
        self.pieces: list[str] = []

    def add_formula(self, source: str | None, tokens: list[Token]) -> None:
        """Add an inline formula as its source, or a display, with its full stop if it has one."""
        if source is None:
            text = "".join([token.text for token in tokens[-60:]])
            ending = re.sub(r"\\label\{.*?\}|\\end\{.*?\}|\\\\|\s", "", text)
            stop = ending.endswith(".") and not ending.endswith(("\\right.", ".."))
            source = f" {DISPLAY}. " if stop else f" {DISPLAY} "
        self.pieces.append(source)

    def paragraph_before(self, place: int) -> str:
        backwards = reversed(self.pieces[max(0, place - _REACH) : place])
        return _text(reversed(_first_paragraph(backwards)))

    def before(self, place: int) -> str:
        text = self.paragraph_before(place)
        ends = [end.end() for end in END_OF_SENTENCE.finditer(text) if end.end() < len(text)]
        return text[ends[-1] if ends else 0 :].strip()

    def after(self, place: int) -> str:
        text = _text(_first_paragraph(self.pieces[place + 1 : place + _REACH]))
        return text[: end.end()] if (end := END_OF_SENTENCE.search(text)) else text


def _first_paragraph(pieces: Iterable[str]) -> list[str]:
    """The pieces of the first paragraph that has any text."""
    paragraphs = (list(run) for is_break, run in groupby(pieces, PAR.__eq__) if not is_break)
    return next((run for run in paragraphs if any(map(str.strip, map(_plain, run)))), [])


def _text(pieces: Iterable[str]) -> str:
    return " ".join("".join(map(_plain, pieces)).split())


@lru_cache(maxsize=1 << 12)
def _plain(piece: str) -> str:
    if piece in ("~", "\\ ", "\\,", "\\\\", "\\quad"):
        return " "
    return "" if _MARKUP.fullmatch(piece) else piece
