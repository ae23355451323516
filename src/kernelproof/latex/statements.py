"""Cut a display into statements: chains of relations, with their side conditions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from kernelproof.latex.expression import BRACKETS, SIGNS, parse_expression
from kernelproof.latex.source import Source
from kernelproof.latex.symbols import CONNECTIVES, RELATIONS, clean, words_of
from kernelproof.latex.tokens import Token, tokenize
from kernelproof.latex.tree import Node, Span

EQUALITIES = ("=", ":=", "=:")
_OPERATORS = frozenset((*SIGNS, *RELATIONS, "\\cdot", "/"))
_PUNCTUATION = (",", ";", ".")
_LAYOUT = ("&", "\\quad", "\\\\")
_TRANSPARENT = re.compile(r"\\(?:begin|end)\{(?:split|aligned|gathered|multlined|alignedat)\}")
# Words that join formulas, or announce a side condition, and restrict nothing by themselves.
_NEUTRAL = re.compile(
    r"(?:and|then|so|thus|hence|therefore|whence|i\.e\.|that is|for|for all|for every|for each"
    r"|for any|all|with|where|if|when|whenever|etc|c|[ ,.;()])*"
)


@dataclass(frozen=True)
class Member:
    """One side of a relation. `span` covers all of it, even where `node` is only its flaw."""

    node: Node
    span: Span


@dataclass(frozen=True)
class Statement:
    """members[0] relations[0] members[1] ..., or one bare expression.

    `caveat` quotes something beside it that we could not read, and that may restrict it.
    """

    members: tuple[Member, ...]
    relations: tuple[str, ...] = ()
    conditions: tuple[Statement, ...] = ()
    caveat: str | None = None

    @property
    def span(self) -> Span:
        return self.members[0].span[0], self.members[-1].span[1]

    @property
    def nodes(self) -> tuple[Node, ...]:
        return tuple(member.node for member in self.members)


@dataclass
class _Row:
    statements: list[Statement] = field(default_factory=list)
    conditions: list[Statement] = field(default_factory=list)
    caveat: str | None = None


def parse_formula(text: str) -> list[Statement]:
    """Parse the content of a display.

    >>> [s] = parse_formula(r"f_{i+1}=zf_i,\\quad i\\ge0")
    >>> s.relations, s.conditions[0].relations
    (('=',), ('\\\\ge',))
    """
    tokens, merged = tokenize(Source("", text)), list[Token]()
    for token in tokens:
        opened = merged and re.fullmatch(r"\\(?:begin|end)(?:\{[A-Za-z*]*)?", merged[-1].text)
        if opened:
            merged[-1] = merged[-1]._replace(text=merged[-1].text + token.text, end=token.end)
        else:
            merged.append(token)
    return parse_statements(merged)


def parse_statements(tokens: list[Token], environment: str = "") -> list[Statement]:
    cleaned = _unwrapped(clean(tokens))
    one_formula = environment.startswith("multline")
    rows = [_read_row(row) for row in _logical_rows(cleaned, one_formula)]
    found: list[Statement] = []
    for i, row in enumerate(rows):
        # A condition on the last row, or on a row of its own, also governs the rows above it.
        later = next((r for r in rows[i + 1 :] if not r.statements or r is rows[-1]), row)
        conditions = tuple(row.conditions or later.conditions)
        caveat = row.caveat or later.caveat
        found += [replace(s, conditions=conditions, caveat=caveat) for s in row.statements]
    return found or [condition for row in rows for condition in row.conditions]


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Drop the environments that only lay out rows, and put braces round a bare \\over."""
    found: list[Token] = []
    skip = 0
    for i, token in enumerate(tokens):
        if skip:
            skip -= 1
        elif not _TRANSPARENT.fullmatch(token.text):
            found.append(token)
        elif token.text.startswith("\\begin"):
            following = "".join(t.text for t in tokens[i + 1 : i + 4])
            skip = 3 if re.fullmatch(r"\[[tbc]\]|\{\d\}", following) else 0
    # An empty group only steers the spacing round a sign.
    texts = [token.text for token in found]
    empty = {
        j
        for i in range(len(found) - 1)
        if texts[i : i + 2] == ["{", "}"]
        and (i == 0 or texts[i - 1] in (*_LAYOUT, *_OPERATORS))
        and texts[i + 2 : i + 3] not in (["^"], ["_"])
        for j in (i, i + 1)
    }
    found = [token for i, token in enumerate(found) if i not in empty]
    if any(depth == 0 and t.text in ("\\over", "\\choose") for t, depth in _depths(found, False)):
        return [found[0]._replace(text="{"), *found, found[-1]._replace(text="}")]
    return found


def _depths(tokens: list[Token], brackets: bool = True) -> list[tuple[Token, int]]:
    """Each token with how deeply it is enclosed. Brackets count only if they all match."""
    found, depth, opened = [], 0, 0
    for token in tokens:
        text = token.text
        if text == "}" or text.startswith("\\end{"):
            depth -= 1
        elif brackets and depth == 0 and text in BRACKETS.values():
            opened -= 1
        found.append((token, depth + opened))
        if text == "{" or text.startswith("\\begin{"):
            depth += 1
        elif brackets and depth == 0 and text in BRACKETS:
            opened += 1
    return _depths(tokens, False) if opened else found


def _split(
    tokens: list[Token], separators: frozenset[str]
) -> tuple[list[list[Token]], list[Token]]:
    parts, cuts = [list[Token]()], []
    for token, depth in _depths(tokens):
        if depth == 0 and token.text in separators:
            parts.append([])
            cuts.append(token)
        else:
            parts[-1].append(token)
    return parts, cuts


def _content(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.text not in _LAYOUT]


def _logical_rows(tokens: list[Token], one_formula: bool) -> list[list[Token]]:
    rows: list[list[Token]] = []
    for row in _split(tokens, frozenset(("\\\\",)))[0]:
        if not _content(row):
            continue
        if rows and _continues(rows[-1], row, one_formula):
            before = _content(rows[-1])[-1]
            # A sign or relation may be written on both sides of the break, and counts once.
            if before.text in ("+", "=", "\\cdot", *_PUNCTUATION) and (
                before.text in _PUNCTUATION or before.text == _content(row)[0].text
            ):
                rows[-1].remove(before)
            rows[-1] += row
        else:
            rows.append(row)
    return rows


def _continues(above: list[Token], row: list[Token], one_formula: bool) -> bool:
    last, first = _content(above)[-1].text, _content(row)[0].text
    if first in RELATIONS or last in _OPERATORS:
        return True
    if last in _PUNCTUATION or words_of(first) is not None:
        return False
    has_relation = len(_split(row, RELATIONS)[0]) > 1
    if first in _OPERATORS:
        return one_formula or first != "-" or not has_relation or row[0].text in ("&", "\\quad")
    return one_formula or (not has_relation and row[0].text in ("&", "\\quad"))


def _read_row(tokens: list[Token]) -> _Row:
    if (sequence := _sequence(tokens)) is not None:
        return _Row([sequence])
    row, pieces = _Row(), _pieces(tokens)
    for piece in pieces:
        if len(piece) == 1 and (words := words_of(piece[0].text)) is not None:
            if not _NEUTRAL.fullmatch(words.lower()):
                row.caveat = f"the words {words!r}"
        elif piece[0].text in CONNECTIVES:
            row.caveat = "an implication, which need not assert its sides"
        elif (condition := _condition(piece)) is not None:
            row.conditions.append(condition)
        else:
            row.statements.append(_statement(piece))
    related = [statement for statement in row.statements if statement.relations]
    if related and len(related) < len(row.statements):
        row.caveat = row.caveat or "a remark beside it"
    return row


def _pieces(tokens: list[Token]) -> list[list[Token]]:
    """Cut a row at punctuation, at words, and at a wide gap between two whole formulas."""
    pieces, marked = [list[Token]()], _depths(tokens)
    for i, (token, depth) in enumerate(marked):
        text, piece = token.text, pieces[-1]
        after = next((t.text for t in tokens[i + 1 : i + 9] if t.text not in _LAYOUT), "")
        if depth:
            piece.append(token)
        elif text in ("\\&", "\\forall") or (text in _LAYOUT and not piece):
            pieces.append([])
        elif words_of(text) is not None or text in CONNECTIVES:
            subscript = bool(piece) and piece[-1].text in ("_", "^")
            if subscript or (piece and piece[-1].text in _OPERATORS) or after in _OPERATORS:
                piece.append(token)
            else:
                pieces += [[token], []]
        elif text in _PUNCTUATION:
            decimal = text == "." and after.isdigit()
            listed = text == "," and _is_enumeration(piece, after)
            pieces[-1:] = [[*piece, token]] if decimal or listed else [piece, []]
        elif text in _LAYOUT:
            whole = piece[-1].text not in _OPERATORS and after not in _OPERATORS
            if whole and _starts_formula(text, piece, marked[i + 1 :]):
                pieces.append([])
        else:
            piece.append(token)
    return [piece for piece in pieces if piece]


def _starts_formula(gap: str, piece: list[Token], rest: list[tuple[Token, int]]) -> bool:
    if gap == "\\quad":
        return True
    related = any(token.text in RELATIONS for token in piece)
    return related and any(depth == 0 and token.text in RELATIONS for token, depth in rest)


def _is_enumeration(piece: list[Token], after: str) -> bool:
    """Whether a comma goes on with i = 0, 1, 2, ... or with m, n ≥ 0."""
    text = " ".join(token.text for token in piece)
    if re.fullmatch(r"[a-zA-Z](?: , [a-zA-Z])*", text):
        return len(after) == 1 and after.isalpha()
    return bool(re.fullmatch(r"[a-zA-Z] = -? ?\d[\d ,]*(?:\\dots)?", text)) and (
        after.isdigit() or after == "\\dots" or text.endswith("\\dots")
    )


def _condition(piece: list[Token]) -> Statement | None:
    """A restriction on an index, such as i ≥ 0. A list of letters has one member for them all."""
    if piece[0].text == "(" and all(depth for _, depth in _depths(piece)[1:-1]):
        piece = piece[1:-1]
    parts, cuts = _split(piece, RELATIONS)
    relations = tuple(cut.text for cut in cuts)
    if not cuts or not all(parts):
        return None
    listed = relations == ("=",) and any(t.text in (",", "\\dots") for t in parts[1])
    if listed and re.fullmatch(r"[a-zA-Z]", "".join(t.text for t in parts[0])):
        listed = all(t.text.isalnum() or t.text in (",", "-", "\\dots") for t in parts[1])
    if not (listed and len(parts[0]) == 1) and not set(relations) <= {
        "<",
        ">",
        "\\le",
        "\\ge",
        "\\in",
        "\\ne",
    }:
        return None
    if len(piece) > 40:
        return None
    return Statement(tuple(_listing(part) for part in parts), relations)


def _listing(tokens: list[Token]) -> Member:
    items = [_member(item) for item in _split(tokens, frozenset(","))[0] if item]
    if len(items) == 1:
        return items[0]
    span = tokens[0].start, tokens[-1].end
    return Member(Node("sequence", "", tuple(item.node for item in items), span), span)


def _sequence(tokens: list[Token]) -> Statement | None:
    text = "".join(token.text for token in _content(tokens))
    if not re.fullmatch(r"(?:-?\d+,){3,}(?:-?\d+|,?\\dots)?[,.;]?(?:\\dots)?[,.;]?", text):
        return None
    content = _content(tokens)
    while content[-1].text in _PUNCTUATION:
        content.pop()
    return Statement((_listing(content),))


def _statement(piece: list[Token]) -> Statement:
    parts, cuts = _split(piece, RELATIONS)
    edges = [piece[0], *cuts]
    members = [_member(part, edge) for part, edge in zip(parts, edges, strict=True)]
    texts = [token.text for token in piece]
    odd = {"[", "]", "\\invisible bracket", "\\{", "\\}", "|"}
    if texts.count("(") != texts.count(")") and "=" in texts:
        for i, part in enumerate(parts):
            inside = [token.text for token in part]
            balance = inside.count("(") - inside.count(")")
            paired = inside.count("[") == inside.count("]") and not odd - {"[", "]"} & set(inside)
            if balance and paired and members[i].node.kind == "unreadable":
                reason = "a ( is never closed" if balance > 0 else "a ) closes nothing"
                members[i] = Member(Node("malformed", reason, (), members[i].span), members[i].span)
    return Statement(tuple(members), tuple(cut.text for cut in cuts))


def _member(tokens: list[Token], edge: Token | None = None) -> Member:
    if not (content := _content(tokens)):
        span = (edge.start, edge.end) if edge else (0, 0)
        return Member(Node("unreadable", "one side of a relation is empty", (), span), span)
    span = min(t.start for t in content), max(t.end for t in content)
    return Member(parse_expression(content), span)
