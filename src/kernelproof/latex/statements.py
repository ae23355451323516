"""Cut a display into statements: chains of relations, with their side conditions."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.cleaning import clean
from kernelproof.latex.congruences import with_plain_conditions
from kernelproof.latex.expression import parse_expression
from kernelproof.latex.headings import Setting, headed, written
from kernelproof.latex.notes import with_notes_last
from kernelproof.latex.printer import to_latex
from kernelproof.latex.rows import (
    ASIDES,
    LAYOUT,
    PUNCTUATION,
    REMARK,
    Row,
    content,
    depths,
    is_enclosed,
    logical_rows,
    pieces_of,
    split,
    trimmed,
    typed_rows,
)
from kernelproof.latex.source import Source
from kernelproof.latex.spellings import with_functions
from kernelproof.latex.symbols import RELATIONS, RESTRICTIONS, SIGNS, is_digit, is_letter, words_of
from kernelproof.latex.tabular import as_matrix
from kernelproof.latex.tokens import Stream, Token, placed, span_of, tokenize
from kernelproof.latex.tree import Kind, Node, Span
from kernelproof.lexicon import displays
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.lexicon.ranges import KIND_OF_NUMBER

EQUALITIES = ("=", ":=", "=:")
# The relation of the side condition that holds a modulus, as its second member.
MODULO = ("\\pmod",)
MAX_TOKENS = 100_000
_MAX_CONDITIONS = _MAX_BRACKETS = 20
_OPPOSITES = {"=": "\\ne", "\\ne": "=", "<": "\\ge", "\\ge": "<", ">": "\\le", "\\le": ">"}
_OPPOSITES |= {"\\mid": "\\nmid", "\\nmid": "\\mid"}
_OTHER_PARITY = {"even": "odd", "odd": "even"}
_ASIDES = {
    "\\iff": CaveatKind.EQUIVALENCE,
    "?": CaveatKind.QUESTION_MARK,
    "\\pmod": CaveatKind.MODULUS,
    REMARK: CaveatKind.REMARK,
}
_UNREAD_CASE = Caveat(CaveatKind.CONDITION_OF_CASE)
_INLINE = ("$", "\\(", "math")
_CASES = ("\\begin{cases}", "\\begin{dcases}")
_OPENING = re.compile(r"\\(?:begin|end)(?:\{[A-Za-z*]*)?")


@dataclass(frozen=True)
class Member:
    """One side of a relation. `span` covers all of it, even where `node` is only its flaw."""

    node: Node
    span: Span


@dataclass(frozen=True)
class Statement:
    """members[0] relations[0] members[1] ..., or one bare expression.

    `caveat` quotes something beside it that we could not read, and that may restrict it.
    `branch` counts from 1 in a list of cases, whose statements share their left side. A branch
    says nothing outside its conditions, so it defines no name by itself. `setting` has the values
    that the heading of its row gives.
    """

    members: tuple[Member, ...]
    relations: tuple[str, ...] = ()
    conditions: tuple[Statement, ...] = ()
    caveat: Caveat | None = None
    branch: int | None = None
    setting: Setting = ()

    @property
    def span(self) -> Span:
        return self.members[0].span[0], self.members[-1].span[1]

    @property
    def nodes(self) -> tuple[Node, ...]:
        return tuple(member.node for member in self.members)

    @property
    def links(self) -> list[tuple[Node, str, Node]]:
        """Each sign with the members on either side of it."""
        return list(zip(self.nodes, self.relations, self.nodes[1:], strict=False))

    @property
    def letters(self) -> frozenset[str]:
        return frozenset[str]().union(*(node.letters for node in self.nodes))

    def mapped(self, change: Callable[[Node], Node]) -> Statement:
        """Return the same statement, with each member changed in its place."""
        return replace(self, members=tuple(Member(change(m.node), m.span) for m in self.members))


@dataclass
class _Reading:
    statements: list[Statement] = field(default_factory=list)
    conditions: list[Statement] = field(default_factory=list)
    caveat: Caveat | None = None


def parse_formula(text: str) -> list[Statement]:
    """Parse the content of a display.

    >>> [s] = parse_formula(r"f_{i+1}=zf_i,\\quad i\\ge0")
    >>> s.relations, s.conditions[0].relations
    (('=',), ('\\\\ge',))
    """
    return list(_parsed(text))


@lru_cache(maxsize=1024)
def _parsed(text: str) -> list[Statement]:
    merged: list[Token] = []
    for token in tokenize(Source("", text)):
        if merged and _OPENING.fullmatch(merged[-1].text):
            merged[-1] = merged[-1]._replace(text=merged[-1].text + token.text, end=token.end)
        else:
            merged.append(token)
    return parse_statements(merged)


def parse_statements(tokens: list[Token], environment: str = "") -> list[Statement]:
    if len(tokens) > MAX_TOKENS:
        reason = f"it is longer than the limit of {MAX_TOKENS} tokens"
        return [Statement((_flawed("unreadable", reason, (tokens[0].start, tokens[-1].end)),))]
    if environment == "tabular":
        table = as_matrix(tokens)
        return [Statement((Member(table, table.span),))]
    cleaned = with_plain_conditions(with_functions(clean(tokens)))
    if environment in _INLINE:
        cleaned = _without_stray_bracket(cleaned)
    typed = with_notes_last(typed_rows(cleaned))
    rows = list(_read_rows(logical_rows(typed, environment.startswith("multline"))))
    found: list[Statement] = []
    later = _Reading()
    for row in reversed(rows):
        # A condition on the last row, or on a row of its own, also governs the rows above it.
        conditions, caveat = tuple(row.conditions or later.conditions), row.caveat or later.caveat
        found += [
            replace(s, conditions=s.conditions + conditions, caveat=s.caveat or caveat)
            for s in reversed(row.statements)
        ]
        if not row.statements:
            later = _Reading([], row.conditions + later.conditions, caveat)
            if len(later.conditions) > _MAX_CONDITIONS:
                later = _Reading([], row.conditions, Caveat(CaveatKind.CONDITIONS_BELOW))
        elif row is rows[-1]:
            later = _Reading([], [c for c in row.conditions if not _is_one_value(c)], row.caveat)
    if environment not in _INLINE and _odd_braces(tokens):
        found = [_blame_brace(statement, tokens) for statement in found]
    return found[::-1] or [condition for row in rows for condition in row.conditions]


def _is_one_value(condition: Statement) -> bool:
    return condition.relations == ("=",) and condition.nodes[1].kind != "sequence"


def _without_stray_bracket(tokens: list[Token]) -> list[Token]:
    """In "(so $x=1)$" the bracket belongs to the sentence, or may do."""
    texts = [token.text for token in trimmed(tokens)]
    surplus = texts.count("(") - texts.count(")")
    if (surplus == 1 and texts[0] == "(") or (surplus == -1 and texts[-1] == ")"):
        stray = trimmed(tokens)[0 if surplus > 0 else -1]
        return [t._replace(text="\\bracket with no partner") if t is stray else t for t in tokens]
    return tokens


def _read_rows(rows: list[Row]) -> Iterator[_Reading]:
    """A heading that gives values governs its own row, and may govern those below it."""
    above: Caveat | None = None
    for row in rows:
        setting, tokens = headed(row.tokens)
        if setting is not None:
            above = Caveat(CaveatKind.VALUES_IN_HEADING, written(setting)) if setting else None
        reading = _read_row(replace(row, tokens=tokens))
        for k, statement in enumerate(reading.statements if above else ()):
            if not (setting and _shows(statement, setting)):
                caveat = statement.caveat or above
                reading.statements[k] = replace(statement, caveat=caveat, setting=setting or ())
        yield reading


def _shows(statement: Statement, setting: Setting) -> bool:
    """In "n = 2: a_2 = ...", the heading only repeats the subscript."""
    left = statement.nodes[0]
    shown = [index.text for index in left.children[1:]] if left.kind == "subscript" else []
    is_gone = statement.letters.isdisjoint(letter for letter, _ in setting)
    return is_gone and shown == [str(value) for _, value in setting]


def _read_row(row: Row) -> _Reading:
    if (sequence := _sequence(row.tokens) or _named_sequence(row.tokens)) is not None:
        return _Reading([sequence])
    (head, *_), gaps = split(row.tokens, ("\\quad",))
    if gaps and (sequence := _named_sequence(head)) is not None:
        beside = _read_pieces(row.tokens[len(head) :], supposed=True)
        return replace(beside, statements=[sequence, *beside.statements])
    if (congruence := _with_modulus(row.tokens)) is not None:
        return congruence
    reading = _read_pieces(row.tokens, supposed=False)
    reading.statements = list(_with_notes_marked(reading.statements))
    related = [statement for statement in reading.statements if statement.relations]
    # Dots after a list of equations only say that it goes on.
    bare = [s.nodes[0].kind for s in reading.statements if not s.relations]
    if related and bare and not (bare == ["dots"] and related[1:]):
        reading.caveat = reading.caveat or Caveat(CaveatKind.REMARK)
    if _are_alternatives(related):
        reading.caveat = reading.caveat or Caveat(CaveatKind.ALTERNATIVES)
    if any(token.text.startswith(displays.MODULI) for token in row.tokens):
        reading.caveat = reading.caveat or Caveat(CaveatKind.MODULUS)
    if row.caveat:
        reading.statements = [replace(s, caveat=s.caveat or row.caveat) for s in reading.statements]
    return reading


def _with_notes_marked(statements: list[Statement]) -> Iterator[Statement]:
    """An equation in the margin of a chain is recalled, so it defines nothing."""
    for k, statement in enumerate(statements):
        is_note = k and statement.span[1] < statements[0].span[1] and not statement.branch
        is_note = is_note and not statement.conditions and not statement.caveat
        yield replace(statement, caveat=Caveat(CaveatKind.NOTE)) if is_note else statement


def _are_alternatives(statements: list[Statement]) -> bool:
    """In "f = A, f = B and f = C", the name may be meant to take each value in turn."""
    plain = (s for s in statements if s.relations == ("=",) and not s.conditions and not s.branch)
    closed = (s.nodes[0] for s in plain if not s.nodes[1].find("subscript", "series", "dots"))
    names = [left for left in closed if left.factors[0].kind in ("letter", "subscript")]
    return len(set(names)) < len(names)


def _with_modulus(tokens: list[Token]) -> _Reading | None:
    """A row of congruences with one modulus, however that is spelt."""
    texts = [token.text for token in tokens]
    marks = [k for k, text in enumerate(texts) if text.startswith(("\\pmod", *displays.MODULI))]
    if "\\equiv" not in texts or len(marks) != 1 or marks[0] < texts.index("\\equiv"):
        return None
    (at,) = marks
    start = at - (texts[at - 1] == "(")
    rest = tokens[at + 1 :]
    if texts[at] == "\\pmod" and texts[at + 1 : at + 2] == ["{"]:
        end = depths(rest).index(0, 1) + 1 if 0 in depths(rest)[1:] else len(rest)
        modulus, rest = rest[:end], rest[end:]
    else:
        modulus = split(rest, (")", "\\text{)}", "\\quad", "&", *PUNCTUATION), brackets=False)[0][0]
        rest = rest[len(modulus) + 1 :]
    if not modulus:
        return None
    reading = _read_pieces([*tokens[:start], tokens[at]._replace(text=","), *rest], supposed=False)
    member = _member(modulus, tokens[at])
    condition = Statement((Member(Node("blank"), member.span), member), MODULO)
    reading.statements = [
        replace(s, conditions=(*s.conditions, condition), caveat=s.caveat or _hidden_modulus(s))
        for s in reading.statements
    ]
    return reading


def _hidden_modulus(statement: Statement) -> Caveat | None:
    """Beside a congruence, an equation may hold only modulo the same."""
    return None if "\\equiv" in statement.relations else Caveat(CaveatKind.MODULUS)


def of_kind(name: Node, kind: str) -> Statement:
    """The condition that a number is even, odd or prime."""
    return Statement((Member(name, name.span), Member(Node("words", kind), name.span)), ("\\in",))


def _with_kinds(pieces: list[list[Token]]) -> list[list[Token]]:
    """Join "n" and "is even" to one piece, which reads as n ∈ even."""
    found: list[list[Token]] = []
    shown = [(words_of(p[0].text) or "§") if len(p) == 1 else "" for p in pieces]
    k = 0
    while k < len(pieces):
        for size in (3, 2):
            run, text = pieces[k : k + size], " ".join(shown[k : k + size])
            if len(run) == size and (kind := KIND_OF_NUMBER.fullmatch(text)):
                (name,) = run[shown[k : k + size].index("§")]
                word = f"\\operatorname{{{kind['before'] or kind['after']}}}"
                found.append([name, name._replace(text="\\in"), name._replace(text=word)])
                k += size
                break
        else:
            found.append(pieces[k])
            k += 1
    return found


def _read_pieces(tokens: list[Token], supposed: bool) -> _Reading:
    """After "if" or "for", and beside a case, an equation is `supposed` and not asserted."""
    reading, announced = _Reading(), False
    # For each condition, how many statements come before it.
    places: list[int] = []
    denied = modulus = False
    pieces = [part for whole in pieces_of(tokens) for part in _unbracketed(whole)]
    for i, piece in enumerate(_with_kinds(pieces) if pieces[1:] else pieces):
        first = piece[0].text
        if modulus:
            modulus = False
        elif len(piece) == 1 and (words := words_of(first)) is not None:
            goes_on = announced and words == displays.ANOTHER_CONDITION
            announced = goes_on or bool(displays.ANNOUNCES_CONDITION.search(words.lower()))
            denied = denied or bool(displays.UPSETS_CONDITIONS.search(words.lower()))
            if not displays.NEUTRAL.fullmatch(words.lower()) or displays.APPROXIMATES.search(words):
                reading.caveat = Caveat(CaveatKind.WORDS, words.replace("$", "")[:80])
        elif first in ASIDES:
            reading.caveat = Caveat(_ASIDES.get(first, CaveatKind.IMPLICATION))
            modulus = first == "\\pmod"
        elif piece[-1].text == ":":
            reading.caveat = Caveat(CaveatKind.HEADING)
        elif (supposed or i or _is_simple(piece)) and (
            condition := _condition(piece, supposed or _is_supposed(piece, announced, reading))
        ):
            reading.conditions.append(condition)
            places.append(len(reading.statements))
            announced = announced and bool(reading.statements)
        else:
            reading.statements += _branches(piece) or [_statement(piece)]
            announced = False
    if denied and reading.statements:
        return _Reading(reading.statements, [], reading.caveat)
    return _shared_out(reading, places) if len(set(places)) > 1 else reading


def _unbracketed(piece: list[Token]) -> list[list[Token]]:
    """(n ≥ 1, k ≥ 0) is two conditions, and no chain. Braces round an equation do not print."""
    if piece[0].text == "{" and is_enclosed(piece) and split(piece[1:-1], ("=",))[1]:
        return pieces_of(piece[1:-1])
    if piece[0].text == "(" and is_enclosed(piece) and len(piece) <= 80:
        parts = pieces_of(piece[1:-1])
        if sum(bool(split(part, RELATIONS)[1]) for part in parts) > 1:
            return parts
    return [piece]


def _is_simple(piece: list[Token]) -> bool:
    """Tell whether it could restrict an index. An inequality that starts a row is else a claim."""
    return all(token.text not in ("_", "^", "\\frac", "\\sum", "|", "\\lvert") for token in piece)


def _shared_out(reading: _Reading, places: list[int]) -> _Reading:
    """In "A if a, B if b" and in "for a, A; for b, B", each formula has its own conditions."""
    runs: dict[int, list[Statement]] = {}
    for place, condition in zip(places, reading.conditions, strict=True):
        runs.setdefault(place, []).append(condition)
    statements = []
    for k, statement in enumerate(reading.statements):
        nearest = bisect_right(places, k) - (places[0] == 0)
        own = runs[places[nearest]] if nearest < len(places) else []
        statements.append(replace(statement, conditions=(*statement.conditions, *own)))
    return _Reading(statements, [], reading.caveat)


def _is_supposed(piece: list[Token], announced: bool, reading: _Reading) -> bool:
    """In "A if n = 0, k = 1, a_n = 2 if ...", the conditions end before a_n."""
    further = bool(reading.conditions) and [token.text for token in piece[1:2]] != ["="]
    return (announced and not further) or _picks(piece, reading) or _is_coprime(piece, reading)


def _is_coprime(piece: list[Token], reading: _Reading) -> bool:
    """Tell whether it is gcd(m, n) = 1, beside a formula in m and n."""
    match [token.text for token in piece[piece[0].text == "\\gcd" :]]:
        case ["(", m, ",", n, ")", "=", "1"]:
            return any({m, n} <= statement.letters for statement in reading.statements[-5:])
    return False


def _picks(piece: list[Token], reading: _Reading) -> bool:
    """Tell whether it is n = 0, beside a formula in n."""
    texts = [token.text for token in piece if token.text not in "()"]
    if texts[1:2] != ["="] or texts[0] not in INDEX_LETTERS or not all(map(is_digit, texts[2:])):
        return False
    return any(texts[0] in statement.letters for statement in reading.statements[-5:])


def _condition(piece: list[Token], supposed: bool) -> Statement | None:
    """A restriction on an index, such as i ≥ 0. A list of letters has one member for them all."""
    if len(piece) > 40:
        return None
    if piece[0].text == "(" and is_enclosed(piece):
        piece = piece[1:-1]
    parts, cuts = split(piece, RELATIONS | {"\\mid"} if supposed else RELATIONS)
    relations = tuple(cut.text for cut in cuts)
    if not cuts or not all(parts) or any(part[0].text in "_^" for part in parts):
        return None
    listed = (
        relations == ("=",)
        and len(parts[0]) == 1
        and len(split(parts[1], (",",))[0]) > 1
        and is_letter(parts[0][0].text)
    )
    if listed or supposed or set(relations) <= RESTRICTIONS:
        return Statement(tuple(_listing(part) for part in parts), relations)
    return None


def _branches(piece: list[Token]) -> list[Statement] | None:
    """A = cases gives one statement for each case, after any links that come before."""
    if not piece[-1].text.endswith("cases}"):
        return None
    parts, cuts = split(piece, RELATIONS)
    if not cuts or not parts[-1] or parts[-1][0].text not in _CASES or not is_enclosed(parts[-1]):
        return None
    head = _statement(piece[: len(piece) - len(parts[-1]) - 1], cuts[-1])
    found, earlier = list[Statement](), list[_Reading]()
    for row in filter(content, split(parts[-1][1:-1], ("\\\\",))[0]):
        value, *rest = split(row, ("&",))[0]
        if not rest or split(value, RELATIONS)[1]:
            return _chained_cases(piece, parts[-1])
        for tokens in _alternatives([token for cell in rest for token in cell]):
            earlier.append(reading := _case(tokens, earlier))
            members = head.members[-1], _member(trimmed(value), row[0])
            branch = Statement(members, (cuts[-1].text,), tuple(reading.conditions), reading.caveat)
            if not all(condition.letters & branch.letters for condition in branch.conditions):
                branch = replace(branch, caveat=branch.caveat or _UNREAD_CASE)
            found.append(replace(branch, branch=len(earlier)))
    if found and head.relations:
        return [head, *found]
    return found or None


def _chained_cases(piece: list[Token], cases: list[Token]) -> list[Statement] | None:
    """Of a chain inside a case, one member is the value, and the links are claims of their own."""
    kept, chains = piece[: len(piece) - len(cases) + 1], list[Statement]()
    earlier: list[_Reading] = []
    for row in filter(content, split(cases[1:-1], ("\\\\",))[0]):
        value = split(row, ("&",))[0][0]
        members, cuts = split(trimmed(value), RELATIONS)
        if len(value) == len(row) or not all(members) or any(cut.text != "=" for cut in cuts):
            return None
        earlier.append(case := _case(row[len(value) + 1 :], earlier))
        if cuts:
            chain = _statement(trimmed(value))
            chains.append(replace(chain, conditions=tuple(case.conditions), caveat=case.caveat))
        closed = (m for m in members if all(token.text != "\\dots" for token in m))
        kept += placed(row[-1], next(closed, members[0]), row[len(value) :], "\\\\")
    return [_statement([*kept, cases[-1]]), *chains]


def _alternatives(tokens: list[Token]) -> list[list[Token]]:
    """A case "if n = 0 or n = 1" is two. Beside "and", we cannot tell how far "or" reaches."""
    marks = [t.text for t in tokens if (words_of(t.text) or "").strip() == displays.ALTERNATIVE]
    parts = split(tokens, marks)[0] if marks else [tokens]
    is_simple = all(len(split(trimmed(part), (",",))[0]) == 1 for part in parts)
    is_simple &= all(len(split(part, RELATIONS)[1]) == 1 for part in parts)
    return parts if is_simple else [tokens]


def _case(tokens: list[Token], earlier: list[_Reading]) -> _Reading:
    """The condition of one case. "Otherwise" denies each earlier one, if these are simple."""
    texts = [token.text for token in trimmed(tokens)]
    if len(texts) == 1 and displays.LAST_CASE.fullmatch((words_of(texts[0]) or "").lower()):
        single = [r.conditions[0] for r in earlier if len(r.conditions) == 1 and not r.caveat]
        if len(earlier) == len(single) == 1 and single[0].nodes[1].text in _OTHER_PARITY:
            name, kind = single[0].nodes
            return _Reading(conditions=[of_kind(name, _OTHER_PARITY[kind.text])])
        simple = [c for c in single if len(c.relations) == 1 and c.relations[0] in _OPPOSITES]
        listed = any(node.kind == "sequence" for c in simple for node in c.nodes)
        if earlier and len(simple) == len(earlier) and not listed:
            denied = [replace(c, relations=(_OPPOSITES[c.relations[0]],)) for c in simple]
            return _Reading(conditions=denied)
    nested = any(text in _CASES for text in texts)
    reading = _Reading() if nested else _read_pieces(tokens, supposed=True)
    if reading.statements or not reading.conditions or reading.caveat:
        # With "or" among them, the conditions do not all hold at once.
        return _Reading(caveat=_UNREAD_CASE)
    if len(reading.conditions) > 1 and any(c.relations == ("=",) for c in reading.conditions[1:]):
        reading.caveat = _UNREAD_CASE
    return reading


def _listing(tokens: list[Token]) -> Member:
    items = [_member(item, item[0]) for item in split(tokens, (",",))[0] if item]
    if len(items) == 1:
        return items[0]
    span = tokens[0].start, tokens[-1].end
    return Member(Node("sequence", "", tuple(item.node for item in items), span), span)


def _sequence(tokens: list[Token]) -> Statement | None:
    text = "".join([token.text for token in tokens if token.text not in LAYOUT])
    if not re.fullmatch(r"(?:-?\d+,){3,}(?:-?\d+|,?\\dots)?[,.;]?(?:\\dots)?[,.;]?", text):
        return None
    return Statement((_listing(content(trimmed(tokens))),))


def _named_sequence(tokens: list[Token]) -> Statement | None:
    """a_n = 1, 1, 2, 5, ..., but not the n = 0, 1, 2, ... of a range."""
    if sum(token.text == "," for token in tokens) < 3:
        return None
    parts, cuts = split(tokens, RELATIONS)
    if [cut.text for cut in cuts] != ["="] or len(content(parts[0])) < 2:
        return None
    terms, name = _sequence(parts[1]), _member(parts[0], cuts[0])
    # With no index on the left, the commas may part the thousands of one number.
    if terms is None or name.node.kind == "unreadable" or not name.node.letters & INDEX_LETTERS:
        return None
    return Statement((name, *terms.members), ("=",))


def _statement(piece: list[Token], edge: Token | None = None) -> Statement:
    parts, cuts = split(piece, RELATIONS)
    relations = []
    for i, cut in enumerate(cuts, 1):
        label, parts[i] = _label(parts[i])
        relations.append(cut.text + label)
    edges = [edge or piece[0], *cuts]
    members = [_member(part, beside) for part, beside in zip(parts, edges, strict=True)]
    texts = [token.text for token in piece]
    if texts.count("(") != texts.count(")") and "=" in texts:
        members = list(map(_blame_bracket, members, parts))
    match members[0].node.children if members[0].node.kind == "relation" and not cuts else ():
        case (divisor, sign, multiple) if sign.text == "\\mid":
            return Statement(tuple(Member(n, n.span) for n in (divisor, multiple)), ("\\mid",))
    return Statement(tuple(members), tuple(relations))


def _label(tokens: list[Token]) -> tuple[str, list[Token]]:
    """Take the scripts of a relation, such as the 2 of ≡₂, from the side that follows it."""
    stream, label = Stream(tokens), ""
    while stream.peek() in ("_", "^") and (mark := stream.raw()):
        label += f"{mark.text}{{{to_latex(parse_expression(stream.argument()))}}}"
    return label, stream.rest() if label else tokens


def _blame_bracket(member: Member, tokens: list[Token]) -> Member:
    """An odd bracket is malformed only where nothing that we cannot read could be its partner."""
    texts = [token.text for token in tokens]
    balance = texts.count("(") - texts.count(")")
    paired = texts.count("[") == texts.count("]") and not {"\\{", "\\}", "|"} & set(texts)
    # With several odd brackets, or with nothing else, they may be the letters of a word.
    if abs(balance) != 1 or not paired or member.node.kind != "unreadable":
        return member
    # A formula may go on in the next display, and close its bracket there.
    source = tokens[0].source.text[max(0, member.span[0] - 20) : member.span[1] + 20]
    if texts[-1] in (*SIGNS, "\\cdot") or re.search(r"\\(?:left|right)\s*\.", source):
        return member
    # It is the bracket's fault if the side can be read without it.
    if all(parse_expression(rest).flaw for rest in _without_odd_bracket(tokens, balance)):
        return member
    reason = "a ( is never closed" if balance > 0 else "a ) closes nothing"
    return _flawed("malformed", reason, member.span)


def _without_odd_bracket(tokens: list[Token], balance: int) -> Iterator[list[Token]]:
    """The side without one of the brackets that may be the odd one, and then with no brackets."""
    places = [at for at, token in enumerate(tokens) if token.text == "()"[balance < 0]]
    for at in places[:_MAX_BRACKETS]:
        yield tokens[:at] + tokens[at + 1 :]
    yield [token for token in tokens if token.text not in ("(", ")")]


def _odd_braces(tokens: list[Token]) -> int:
    texts = [token.text for token in tokens]
    return 0 if {"\\bgroup", "\\egroup"} & set(texts) else texts.count("{") - texts.count("}")


def _blame_brace(statement: Statement, tokens: list[Token]) -> Statement:
    """TeX itself stops at a display with an odd brace."""

    def blamed(member: Member) -> Member:
        start, end = member.span
        balance = _odd_braces([t for t in tokens if start <= t.start and t.end <= end])
        if not balance or member.node.kind != "unreadable":
            return member
        reason = "a brace is never closed" if balance > 0 else "a brace closes nothing"
        return _flawed("malformed", reason, member.span)

    return replace(statement, members=tuple(map(blamed, statement.members)))


def _flawed(kind: Kind, reason: str, span: Span) -> Member:
    return Member(Node(kind, reason, (), span), span)


def _member(tokens: list[Token], edge: Token) -> Member:
    if not (shown := content(tokens)):
        return _flawed("unreadable", "one side of a relation is empty", (edge.start, edge.end))
    return Member(parse_expression(tokens), span_of(shown))
