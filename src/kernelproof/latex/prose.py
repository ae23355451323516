"""The running text of a paper, for the sentence round each formula."""

import re
from functools import lru_cache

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
        return _paragraph(self.pieces[max(0, place - _REACH) : place], -1)

    def before(self, place: int) -> str:
        text = self.paragraph_before(place)
        ends = [end.end() for end in END_OF_SENTENCE.finditer(text) if end.end() < len(text)]
        return text[ends[-1] if ends else 0 :].strip()

    def after(self, place: int) -> str:
        text = _paragraph(self.pieces[place + 1 : place + _REACH], 0)
        return text[: end.end()] if (end := END_OF_SENTENCE.search(text)) else text


def _paragraph(pieces: list[str], which: int) -> str:
    """The first or last paragraph that has any text."""
    parts = "".join(map(_plain, pieces)).split("\0")
    paragraph = next(filter(str.strip, parts[::-1] if which else parts), "")
    return " ".join(paragraph.split())


@lru_cache(maxsize=1 << 12)
def _plain(piece: str) -> str:
    if piece == PAR:
        return "\0"
    if piece in ("~", "\\ ", "\\,", "\\\\", "\\quad"):
        return " "
    return "" if _MARKUP.fullmatch(piece) else piece
