"""The layout of a display: which rows belong to one formula, and where a row falls into pieces."""

import re
from collections.abc import Container
from dataclasses import dataclass
from itertools import pairwise

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.symbols import (
    CLOSERS,
    CONNECTIVES,
    INFIXES,
    OPENERS,
    OPERATIONS,
    RELATIONS,
    SIGNS,
    is_digit,
    is_letter,
    words_of,
)
from kernelproof.latex.tokens import Token

LAYOUT = ("&", "\\quad", "\\\\")
PUNCTUATION = (",", ";", ".")
# Each of these is a piece by itself, which qualifies the formula beside it.
REMARK = "\\remark beside a step"
ASIDES = CONNECTIVES | {"?", "\\pmod", REMARK}
OPERATORS = frozenset((*SIGNS, *RELATIONS, *OPERATIONS, "\\cdot", "/"))
_ENCLOSING = OPENERS | CLOSERS
_CUTTING = frozenset((*LAYOUT, *PUNCTUATION, *ASIDES, "\\&", "\\forall"))
_TRANSPARENT = re.compile(
    r"\\(?:begin|end)\{(?:split|aligned|[lr]?gathered|multlined|alignedat"
    r"|(?:align|gather|equation)\*?)\}"
)
_SYSTEM = re.compile(r"\\begin\{(?:array|matrix|d?cases)\}")


@dataclass
class Row:
    """One formula or list of formulas. `caveat` says why its rows may be joined wrongly."""

    tokens: list[Token]
    caveat: Caveat | None = None


def depths(tokens: list[Token], brackets: bool = True) -> list[int]:
    """Tell how deeply each token is enclosed. Brackets count only if they all match."""
    found, depth, opened = [], 0, 0
    for token in tokens:
        text = token.text
        if text not in _ENCLOSING and len(text) < 7:
            found.append(depth + opened)
            continue
        if text == "}" or text.startswith("\\end{"):
            depth -= 1
        elif depth == 0 and brackets and text in CLOSERS:
            opened -= 1
        found.append(depth + opened)
        if text == "{" or text.startswith("\\begin{"):
            depth += 1
        elif depth == 0 and brackets and text in OPENERS:
            opened += 1
    return depths(tokens, False) if opened else found


def split(
    tokens: list[Token], separators: Container[str], brackets: bool = True
) -> tuple[list[list[Token]], list[Token]]:
    """Return the parts between the separators that nothing encloses, and those separators."""
    if places := [i for i, token in enumerate(tokens) if token.text in separators]:
        levels = depths(tokens, brackets)
        places = [i for i in places if levels[i] == 0]
    parts = [tokens[i + 1 : j] for i, j in pairwise([-1, *places, len(tokens)])]
    return parts, [tokens[i] for i in places]


def content(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.text not in LAYOUT]


def trimmed(tokens: list[Token]) -> list[Token]:
    """Drop the gaps and the punctuation at either end."""
    start, stop = 0, len(tokens)
    while start < stop and tokens[start].text in LAYOUT + PUNCTUATION:
        start += 1
    while start < stop and tokens[stop - 1].text in LAYOUT + PUNCTUATION:
        stop -= 1
    return tokens[start:stop]


def is_enclosed(tokens: list[Token]) -> bool:
    """Tell whether the first token opens what the last one closes."""
    return len(tokens) > 2 and min(depths(tokens)[1:-1]) > 0


def typed_rows(tokens: list[Token]) -> list[list[Token]]:
    return [_with_conjunctions(row) for row in split(_unwrapped(tokens), ("\\\\",))[0]]


def _with_conjunctions(row: list[Token]) -> list[Token]:
    """Between two gaps, ∧ joins formulas and is no operation."""
    found = list(row)
    for at, token in enumerate(row[1:-1], 1):
        if token.text == "\\land" and row[at - 1].text == row[at + 1].text == "\\quad":
            found[at] = token._replace(text="\\text{and}")
    return found


def logical_rows(typed: list[list[Token]], one_formula: bool) -> list[Row]:
    rows: list[Row] = []
    last: Token | None = None
    for row in typed:
        texts = [token.text for token in content(row)]
        pending = last is not None and last.text in OPERATORS
        if not texts or (set(texts) <= {"\\vdots", "\\dots"} and last and not pending):
            # A row of dots stands for rows that are left out.
            if texts and "\\vdots" not in texts:
                rows[-1].caveat = Caveat(CaveatKind.ROW_OF_DOTS)
            continue
        if last is not None and _continues(last.text, row, one_formula):
            # A sign or relation may be written on both sides of the break, and counts once.
            if last.text in PUNCTUATION or last.text == texts[0] in ("+", "=", "\\cdot"):
                above = rows[-1].tokens
                del above[next(i for i in reversed(range(len(above))) if above[i] is last)]
            elif not (pending or one_formula or texts[0] in OPERATORS):
                rows[-1].caveat = Caveat(CaveatKind.ROW_WITHOUT_SIGN)
            start = next(i for i, token in enumerate(row) if token.text not in LAYOUT)
            rows[-1].tokens += row[start:]
        else:
            rows.append(Row(row))
        last = content(row)[-1]
    return [_without_last_gap(row) for row in rows]


def _without_last_gap(row: Row) -> Row:
    """In a = b \\quad (1+z), what follows the gap may be a factor, so a = b is not asserted."""
    parts, gaps = split(row.tokens, ("\\quad",))
    tail = trimmed(parts[-1])
    head = content(row.tokens[: len(row.tokens) - len(parts[-1])]) if gaps and tail else []
    if not head or head[-1].text in OPERATORS or tail[0].text in OPERATORS:
        return row
    if any(_parts_formulas(token.text) for token in (head[-1], *tail, parts[-1][0])):
        return row
    if not _has_relation(head) or not any(is_letter(token.text) for token in tail):
        return row
    start = next(i for i, token in enumerate(row.tokens) if token is head[-1]) + 1
    return Row(row.tokens[:start] + tail, Caveat(CaveatKind.GAP))


def _parts_formulas(text: str) -> bool:
    return text in RELATIONS or text in _CUTTING or text.startswith(("\\text{", "\\end{"))


def _has_relation(tokens: list[Token]) -> bool:
    return bool(split(tokens, RELATIONS)[1])


def _continues(last: str, row: list[Token], one_formula: bool) -> bool:
    texts = [token.text for token in content(row)]
    first = texts[0]
    if first in RELATIONS or last in OPERATORS:
        return True
    if words_of(first) is not None:
        in_margin = texts[1:2] == ["="] and row[0].text not in LAYOUT and row[1].text == "&"
        return in_margin and " " in first
    if last in PUNCTUATION or first in CONNECTIVES:
        return False
    indented = row[0].text in ("&", "\\quad")
    if first in OPERATORS:
        return one_formula or first != "-" or indented or not _has_relation(row)
    return one_formula or (indented and not _has_relation(row))


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Drop what only lays out rows, and put braces round each cell with a bare \\over."""
    found = [t for t in tokens if len(t.text) < 9 or not _TRANSPARENT.fullmatch(t.text)]
    for _ in range(3):
        inner = trimmed(found)
        if not inner or not (inner[0].text == "{" or _SYSTEM.fullmatch(inner[0].text)):
            break
        if not is_enclosed(inner) or not _has_relation(inner[1:-1]) or _is_grid(inner[1:-1]):
            break
        found = inner[1:-1]
    texts = [token.text for token in found]
    for i in reversed(range(len(texts) - 1)):
        if texts[i] == "{" and texts[i + 1] == "}" and _only_steers_spacing(texts, i):
            del found[i : i + 2]
    if INFIXES.isdisjoint(texts):
        return found
    cells, cuts = split(found, ("&", "\\\\"), brackets=False)
    found = []
    for i, cell in enumerate(cells):
        if split(cell, INFIXES, brackets=False)[1]:
            cell = trimmed(cell)
            cell = [cell[0]._replace(text="{"), *cell, cell[-1]._replace(text="}")]
        found += cell + cuts[i : i + 1]
    return found


def _only_steers_spacing(texts: list[str], at: int) -> bool:
    """Tell whether the empty group there stands beside a sign, and is no base or argument."""
    following = texts[at + 2] if at + 2 < len(texts) else "\\\\"
    if following in ("^", "_"):
        return False
    if at == 0 or texts[at - 1] in LAYOUT or texts[at - 1] in OPERATORS:
        return True
    is_argument = texts[at - 1] in ("^", "_", "\\sqrt")
    return not is_argument and (following in OPERATORS or following in LAYOUT)


def _is_grid(tokens: list[Token]) -> bool:
    """Whether an array is a table, since some row has cells side by side that no sign joins."""
    for row in split(tokens, ("\\\\",))[0]:
        cells = [cell for cell in map(content, split(row, ("&",))[0]) if cell]
        only_dots = all(token.text == "\\vdots" for token in content(row))
        if len(cells) > 2 and not only_dots and not _has_relation(row):
            return not any(cell[0].text in OPERATORS for cell in cells)
    return False


def pieces_of(tokens: list[Token]) -> list[list[Token]]:
    """Cut a row at punctuation, at words, and at a wide gap between two whole formulas."""
    if not any(t.text in _CUTTING or t.text.startswith("\\text{") for t in tokens):
        return [tokens] if tokens else []
    pieces, levels = [list[Token]()], depths(tokens)
    relations = [i for i, t in enumerate(tokens) if t.text in RELATIONS and not levels[i]]
    remarks: list[list[Token]] = []
    for i, token in enumerate(tokens):
        text, piece = token.text, pieces[-1]
        if levels[i] or not (text in _CUTTING or text.startswith("\\text{")):
            piece.append(token)
            continue
        after = next((t.text for t in tokens[i + 1 : i + 9] if t.text not in LAYOUT), "")
        pending = bool(piece) and (piece[-1].text in OPERATORS or piece[-1].text in ("_", "^"))
        if text in ("\\&", "\\forall") or (text in LAYOUT and not piece):
            pieces.append([])
        elif text in ASIDES:
            pieces += [[token], []]
        elif words_of(text) is not None:
            in_chain = not pending and after in RELATIONS and relations[0] < i
            if in_chain and tokens[i - 1].text in LAYOUT:
                # A reason in the margin of a chain, which goes on in the next row.
                remarks.append([token])
            elif pending or after in OPERATORS or after in ("_", "^") or _awaits(piece):
                piece.append(token)
            else:
                pieces += [[token], []]
        elif text in PUNCTUATION:
            decimal = text == "." and is_digit(after) and tokens[i + 1].start <= token.end
            listed = text == "," and (_is_enumeration(piece, after) or _is_in_number(tokens, i))
            pieces[-1:] = [[*piece, token]] if decimal or listed else [piece, []]
        elif text in LAYOUT:
            between = bool(relations) and relations[0] < i < relations[-1]
            related = any(t.text in RELATIONS for t in piece)
            new_column = [t.text for t in tokens[i : i + 2]] == ["&", "&"]
            starts = text == "\\quad" or (related and (between or new_column))
            starts = starts and (related or not relations or not _parts_matrices(piece, tokens[i:]))
            margin = words_of(after) is not None
            if starts and not pending and after not in OPERATORS and not margin:
                pieces.append([])
            elif between and related and not pending and _starts_negative(tokens, i):
                remarks.append([token._replace(text="\\text{a gap before a minus sign}")])
                pieces.append([])
    return [piece for piece in pieces + remarks if piece]


def _parts_matrices(before: list[Token], after: list[Token]) -> bool:
    """On the left side of an equation, a gap between two matrices only spaces their product."""
    ends = any(token.text.startswith("\\end{") for token in before[-3:])
    return ends and any(token.text.startswith("\\begin{") for token in after[1:4])


def _starts_negative(tokens: list[Token], gap: int) -> bool:
    """In a = b \\quad -c = d, a second formula starts. In a &=& b &-& c, none does."""
    sign, following = [*(token.text for token in tokens[gap + 1 : gap + 3]), "", ""][:2]
    return sign == "-" and following not in LAYOUT


def _is_in_number(tokens: list[Token], at: int) -> bool:
    """Whether a comma stands tight between digits, as in 1,000 or 0,5, and so ends no formula."""
    before, comma, after = [*tokens[at - 1 : at + 2], *tokens[:1] * 3][:3]
    return is_digit(before.text) and is_digit(after.text) and comma.end == after.start


def _awaits(piece: list[Token]) -> bool:
    """Tell whether it ends in a command that takes the next token as its argument."""
    return bool(piece) and piece[-1].text in ("\\frac", "\\sqrt", "\\binom", "\\#", "|")


def _is_enumeration(piece: list[Token], after: str) -> bool:
    """Tell whether a comma goes on with i = 0, 1, 2, ... or with m, n ≥ 0."""
    if not piece or not is_letter(piece[0].text) or len(piece) > 200:
        return False
    text = " ".join("x" if is_letter(token.text) else token.text for token in piece)
    if re.fullmatch(r"x(?: , x)*", text):
        return is_letter(after)
    goes_on = is_digit(after) or after == "\\dots" or text.endswith("\\dots")
    return goes_on and bool(re.fullmatch(r"x = -? ?\d[\d ,]*(?:\\dots)?", text))
