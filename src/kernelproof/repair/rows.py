"""The author's rows inside one side of a formula, and how a new formula is spread over them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from kernelproof.judge.claims import Edit
from kernelproof.latex.expansion.expander import Expander
from kernelproof.latex.macros import Macro
from kernelproof.latex.source import Source
from kernelproof.latex.tokens import tokenize
from kernelproof.latex.tree import Span

_GROUP = r"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ANCHOR = (
    rf"\\(?:[a-z]?label|tag\*?|yesnumber|IEEEyes(?:sub)?number\*?){_GROUP}|\\(?:nonumber|notag)\b"
)
_OF_ROWS = r"(?:split|aligned|gathered|multlined|alignedat)"
_PIECE = re.compile(
    r"(?P<comment>%[^\r\n]*)"
    rf"|(?P<anchor>{_ANCHOR}|\\(?:qedhere|IEEEnonumber|IEEEyes(?:sub)?number)\b)"
    r"|(?P<cut>\\\\\*?(?:\[[^\]]*(?:[a-z]{2}|\\[a-z]+)\s*\])?|&|\\cr\b"
    rf"|\\(?:(?:short)?intertext|noalign){_GROUP}|\\displaybreak(?:\[\d\])?"
    rf"|\\begin\s*\{{{_OF_ROWS}\}}(?:\[[tbc]\])?(?:\{{\d\}})?|\\end\s*\{{{_OF_ROWS}\}})"
    r"|(?P<open>\{|\\left(?![A-Za-z])|\\begin\s*\{[^{}]*\})"
    r"|(?P<close>\}|\\right(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.)|\\end\s*\{[^{}]*\})"
    r"|(?P<command>\\[A-Za-z]+)|\\.",
    re.DOTALL,
)
_INDENT = re.compile(
    rf"(?:\s|%[^\r\n]*|~|\{{\}}|\\[,;:! ]|\\(?:q?quad|displaystyle)\b"
    rf"|\\(?:hspace\*?|h?phantom){_GROUP})*"
)
_OPENS_A_BOX = re.compile(r"\\[A-Za-z]+\*?(?:\[[^][]*\])?(?:\{[^{}]*\})*\s*\{$")
_CONDITIONAL = re.compile(r"\\if(?!f\b|thenelse|toggle|bool)[A-Za-z@]*|\\(?:else|fi)(?![A-Za-z])")
# siunitx and numprint stop at anything but a number.
NUMBER_COMMAND = re.compile(r"\\(?:num|numprint|tablenum)\s*(?:\[[^]]*\])?\{")
_NUMBER = re.compile(r"[-+]?\d(?:[\d.,\s~]|\\,|\{,\})*(?:[eEdD][-+]?\d+)?(?:\}|$)")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def cuts(text: str, macros: Mapping[str, Macro] | None = None) -> list[Span]:
    """Return the places in a formula of all that lays it out: breaks, tabs, labels and tags.

    A bracket whose partner lies outside the text counts too. A matrix's own rows do not.
    """
    if macros and any(name in macros for name in re.findall(r"\\[A-Za-z]+", text)):
        for start, stop in _layout_macros(text, macros):
            text = text[:start] + "&" * (stop - start) + text[stop:]
    merged: list[Span] = []
    for start, stop in _cuts(text):
        is_joined = merged and merged[-1][1] == start
        merged[len(merged) - bool(is_joined) :] = [(merged[-1][0] if is_joined else start, stop)]
    return merged


@lru_cache(maxsize=4096)
def _cuts(text: str) -> list[Span]:
    found, opened = list[Span](), list[int]()
    for piece in _PIECE.finditer(text):
        if piece.lastgroup == "close" and opened:
            del found[opened.pop() :]
        elif piece.lastgroup in ("anchor", "cut", "open", "close"):
            opened += [len(found)] * (piece.lastgroup == "open")
            found.append(piece.span())
    for k in opened:
        # A brace that stays open keeps its command, as in \textcolor{blue}{.
        if command := _OPENS_A_BOX.search(text, found[k - 1][1] if k else 0, found[k][1]):
            found[k] = command.span()
    return found


def _layout_macros(text: str, macros: Mapping[str, Macro]) -> Iterator[Span]:
    """The calls of macros such as \\nn, which stand for layout and nothing else."""
    tokens = Expander([], macros).expanded(tokenize(Source("", text)))
    for call in _PIECE.finditer(text):
        ends = [token.end for token in tokens if token.start == call.start()]
        if call[0] in macros and ends:
            stop = max(ends)
            own = "".join(
                t.text + " " * (t.text[-1:].isalpha())
                for t in tokens
                if call.start() <= t.start < stop
            )
            if _cuts(own) and not any(a < b for a, b in _formulas(own, _cuts(own))):
                yield call.start(), stop


def cells(text: str, layout: Sequence[Span]) -> list[Span]:
    """Return the stretches between the cuts."""
    ends = [0, *(end for cut in layout for end in cut), len(text)]
    return list(zip(ends[::2], ends[1::2], strict=True))


def indent_of(cell: str) -> str:
    found = _INDENT.match(cell)
    return found[0] if found else ""


def _formulas(text: str, layout: Sequence[Span]) -> Iterator[Span]:
    """Each cell without the space round its mathematics."""
    for start, stop in cells(text, layout):
        bare = re.sub(r"(?<!\\)%[^\r\n]*", lambda comment: " " * len(comment[0]), text[start:stop])
        first = start + len(indent_of(text[start:stop])) if start else start
        yield first, max(first, start + len(bare.rstrip()))


def anchors(text: str) -> list[str]:
    """Return the labels and tags of a formula, at any depth."""
    return [piece[0] for piece in _PIECE.finditer(text) if piece.lastgroup == "anchor"]


def without_anchors(text: str) -> str:
    """Return a formula on one line, without its comments, labels and tags."""
    bare = _PIECE.sub(lambda p: " " if p.lastgroup in ("comment", "anchor") else p[0], text)
    line = " ".join(bare.split())
    # A control space at the end must keep its space.
    return line + " " * ((len(line) - len(line.rstrip("\\"))) % 2)


def without_loose_braces(text: str) -> str:
    """Make whole a side that starts or ends inside a box, as it may in \\lefteqn or \\textcolor."""
    for start, stop in _cuts(text) if "{" in text or "}" in text else ():
        if text[start:stop] == "}":
            text = f"{text[:start]} {text[stop:]}"
        elif text[stop - 1] == "{":
            text += "}"
    return text


def layout_of(text: str, macros: Mapping[str, Macro]) -> tuple[str, ...]:
    """Return what a correction must leave as it is. That includes a part of a conditional."""
    parts = _CONDITIONAL.findall(text)
    closed = parts.count("\\fi")
    opened = len(parts) - closed - parts.count("\\else")
    is_whole = opened == closed and all(first.startswith("\\if") for first in parts[:1])
    rows = "".join(text[start:stop] for start, stop in cuts(text, macros))
    return rows, *anchors(text), *(() if is_whole else parts)


def spoilt_numbers(text: str) -> int:
    return sum(not _NUMBER.match(text, found.end()) for found in NUMBER_COMMAND.finditer(text))


def spread(source: str, span: Span, new: str, macros: Mapping[str, Macro]) -> tuple[Edit, ...]:
    """Return the edits that put a new formula in this place, in the rows of the old one.

    >>> [edit.text for edit in spread(r"a \\\\ &+b", (0, 8), "x+y-z", {})]
    ['x+y', '-z']
    """
    old = source[span[0] : span[1]]
    places = [(a, b) for a, b in _formulas(old, cuts(old, macros)) if a < b] or [(0, len(old))]
    # A label in the middle of a row makes no room for a further term.
    between = (old[before[1] : after[0]] for before, after in pairwise(places))
    rows = [0, *(k for k, gap in enumerate(between, 1) if _parts_rows(gap, macros))]
    # A box that the side ends in must not be left empty.
    ends_in_box = old[: places[-1][0]].rstrip().endswith("{")
    if ends_in_box and rows[-1] != len(places) - 1:
        rows.append(len(places) - 1)
    parts = _shares(new, len(rows))
    # A last row that would hold a full stop alone gets the last part.
    goes_on = re.match(
        r"(?:\s|&|\\\\|\\nonumber|\\notag)*(?:[=<>]|\\(?:sim|[lg]eq?|equiv|approx)\b)",
        source[span[1] : span[1] + 200],
    )
    chosen = (
        rows[: len(parts)] if goes_on and not ends_in_box else [*rows[: len(parts) - 1], rows[-1]]
    )
    texts = dict(zip(chosen, parts, strict=True))
    edits = []
    for k, (start, stop) in enumerate(places):
        text = texts.get(k, "") + "".join(anchors(old[start:stop]))
        start, stop = span[0] + start, span[0] + stop
        edits.append(Edit((start, stop), _apart(source[max(0, start - 40) : start], text)))
    return tuple(edits)


def _parts_rows(gap: str, macros: Mapping[str, Macro]) -> bool:
    tokens = Expander([], macros).expanded(tokenize(Source("", gap)))
    return any(token.text in ("\\\\", "\\cr") for token in tokens)


def _apart(before: str, text: str) -> str:
    """Keep a text from becoming part of the command before it."""
    if text[:1] in ("[", "*") and before.rstrip().endswith("\\\\"):
        return "{}" + text
    return " " + text if text and _ENDS_IN_COMMAND.search(before) else text


def _shares(formula: str, count: int) -> list[str]:
    """Break a formula before its outermost signs, into at most so many parts of like length."""
    depth, breaks = 0, list[int]()
    for token in re.finditer(r"\\[A-Za-z]+|\\?.", formula):
        depth += (token[0] in ("{", "(", "[", "\\{", "\\begin")) - (
            token[0] in ("}", ")", "]", "\\}", "\\end")
        )
        depth += (token[0] == "\\left") - (token[0] == "\\right")
        if depth == 0 and token[0] in ("+", "-") and token.start():
            breaks.append(token.start())
    chosen = [0]
    for k in range(1, min(count, len(breaks) + 1)):
        later = [place for place in breaks if place > chosen[-1]]
        free = later[: max(1, len(later) - (count - 1 - k))]
        chosen.append(min(free, key=lambda place: abs(place - k * len(formula) / count)))
    return [formula[a:b] for a, b in zip(chosen, [*chosen[1:], len(formula)], strict=True)]
