"""Functions that are typed in several tokens, or in several ways, each under one spelling."""

import re

from kernelproof.latex.rows import is_enclosed, split
from kernelproof.latex.symbols import CLOSERS, OPENERS, is_digit, is_letter
from kernelproof.latex.tokens import Token, placed

# The letters of "ln" are too likely a product.
_BARE_FUNCTION = re.compile(
    r"(?<![A-Za-z])(?:arc(?:sin|cos|tan)|(?:sin|cos|tan)h?|log|exp)(?=[ ({^_\\\d])"
)
_HYPERGEOMETRIC = re.compile(r"(?:\{\})?_(?:(\d)|\{(\d)\})(?:F|\{F\})_(?:(\d)|\{(\d)\})(?=[(\[])")
_BETWEEN_LISTS = (";", "\\atop", "\\\\", "|", "\\mid")
_ONLY_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:(?:small)?matrix|array)\}|\\quad")
_MAX_ARGUMENTS = 400


def with_functions(tokens: list[Token]) -> list[Token]:
    shape = _shape(tokens)
    if "F" in shape:
        tokens = _with_hypergeometric(tokens, shape)
        shape = _shape(tokens)
    return _with_backslashes(tokens, shape)


def _shape(tokens: list[Token]) -> str:
    """One character for each token."""
    return "".join([token.text[0] for token in tokens])


def _touch(first: Token, second: Token) -> bool:
    """Whether nothing was typed between them. Tokens of one macro have the same place."""
    return first.end >= second.start


def _with_backslashes(tokens: list[Token], shape: str) -> list[Token]:
    """sin(z) and log\\,z are functions, and no products of three letters."""
    if not re.search("sin|cos|tan|log|exp", shape):
        return tokens
    places, spaced = dict[int, int](), list[str]()
    for at, token in enumerate(tokens):
        if at and shape[at].isalpha() and not _touch(tokens[at - 1], token):
            spaced.append(" ")
        places[len(spaced)] = at
        spaced.append(shape[at])
    found, done = list[Token](), 0
    for match in _BARE_FUNCTION.finditer("".join(spaced)):
        start = places[match.start()]
        stop = start + len(match[0])
        follows = tokens[stop].text
        has_operand = is_letter(follows) or follows in ("(", "{", "^", "_", "\\frac")
        if (has_operand or is_digit(follows)) and shape[start - 1 : start] not in ("_", "^"):
            name = tokens[start]._replace(text=f"\\{match[0]}", end=tokens[stop - 1].end)
            found += [*tokens[done:start], name]
            done = stop
    return found + tokens[done:]


def _with_hypergeometric(tokens: list[Token], shape: str) -> list[Token]:
    """Each way to set the parameters of pFq becomes {}_pF_q(a, b; c; z)."""
    found, done = list[Token](), 0
    for match in _HYPERGEOMETRIC.finditer(shape):
        p, q = match[1] or match[2], match[3] or match[4]
        start, opening = match.span()
        closing = _partner(tokens, opening)
        if start < done or closing is None:
            continue
        lists = _lists(tokens[opening + 1 : closing])
        if [len(items) for items in lists] != [int(p), int(q), 1]:
            continue
        found += tokens[done:start] + placed(tokens[start], "{", "}", "_", p)
        found += placed(tokens[opening - 1], "F", "_", q) + placed(tokens[opening], "(")
        for item in (item for items in lists for item in items):
            found += placed(item[-1], item, ",")
        found[-1], done = tokens[closing]._replace(text=")"), closing + 1
    return found + tokens[done:]


def _partner(tokens: list[Token], opening: int) -> int | None:
    depth = 0
    for at in range(opening, min(len(tokens), opening + _MAX_ARGUMENTS)):
        depth += (tokens[at].text in OPENERS) - (tokens[at].text in CLOSERS)
        if not depth:
            return at
    return None


def _lists(tokens: list[Token]) -> list[list[list[Token]]]:
    """The upper parameters, the lower ones and the argument. A dash stands for an empty list."""
    shown = [t for t in tokens if not _ONLY_LAYOUT.fullmatch(t.text) and t.text != "\\left."]
    shown = [token._replace(text="|") if token.text == "\\right|" else token for token in shown]
    found: list[list[list[Token]]] = []
    for part in split(shown, _BETWEEN_LISTS)[0]:
        if part and part[0].text == "{" and is_enclosed(part) and len(found) < 2:
            inside = split(part[1:-1], _BETWEEN_LISTS)[0]
        else:
            inside = [part]
        for listed in filter(None, inside):
            is_empty = [token.text for token in listed] == ["-"]
            found.append([] if is_empty else list(filter(None, split(listed, (",", "&"))[0])))
    return found
