"""Commands that we do not know, and drawings, where a paper uses them as names."""

import re
from collections.abc import Iterator, Sequence

from kernelproof.latex.document import Block
from kernelproof.latex.expansion.installation import is_standard
from kernelproof.latex.symbols import FOREIGN, is_symbol
from kernelproof.latex.tokens import SPACE, Token

_COMMAND = re.compile(r"\\[A-Za-z]{1,30}")
_BEFORE_A_SIDE = ("", "\\\\", "&", "=", ",", "\\quad", "\\qquad")
_INDEX = r"_(?:[^{}]|\{[^{}]*\})"
# What follows the head of a left side, or of a last side such as F(x). A command is an x here.
_REST_OF_SIDE = re.compile(rf"(?:{_INDEX})?(?:(?:\([^()=]*\))?&?:?=|\([a-z]\)[.,]?$)")
_MAX_SIDE = 30


def foreign_name(word: str) -> str:
    """The one token that stands for such a name."""
    return f"{FOREIGN}{{{word}}}"


def name_unknown_commands(blocks: Sequence[Block]) -> None:
    """A command that never has an argument, and heads a whole side somewhere, is a name."""
    heads, others = set[str](), set[str]()
    for block in blocks:
        for command, before, after in _unknown_commands(block):
            opens_a_side = before in _BEFORE_A_SIDE or before.startswith("\\begin{")
            if after.startswith(("{", "[")) or before == "\\in":
                others.add(command)
            elif opens_a_side and _REST_OF_SIDE.match(after):
                heads.add(command)
    names = {command: foreign_name(command[1:]) for command in heads - others}
    for block in blocks if names else ():
        block.tokens[:] = [_renamed(token, names) for token in block.tokens]


def _renamed(token: Token, names: dict[str, str]) -> Token:
    return token._replace(text=names[token.text]) if token.text in names else token


def _unknown_commands(block: Block) -> Iterator[tuple[str, str, str]]:
    """Each with the token before it, and the shape of what follows."""
    if block.kind == "figure":
        return
    texts = ["", *(token.text for token in block.tokens if token.text != SPACE)]
    unknown = {text for text in set(texts) if _is_unknown(text) and text not in block.macros}
    for at, text in enumerate(texts) if unknown else ():
        if text in unknown:
            following = (
                t for t in texts[at + 1 : at + _MAX_SIDE] if t not in ("\\left", "\\right")
            )
            yield text, texts[at - 1], "".join(t if len(t) == 1 else "x" for t in following)


def _is_unknown(text: str) -> bool:
    return bool(_COMMAND.fullmatch(text)) and not is_standard(text) and not is_symbol(text)
