"""Parse what may follow a base: subscripts, exponents, primes and factorials."""

import re

from kernelproof.errors import because
from kernelproof.latex.cursor import Cursor
from kernelproof.latex.symbols import LABELS, is_digit, is_label, operator_of, words_of
from kernelproof.latex.tree import GREEDY, LOOSE, Kind, Node
from kernelproof.lexicon.letters import SERIES_LETTERS

MARKS = ("^", "_", "'", "!")
# After these a script would belong to their last operand, so only braces can have put it there.
_OPEN = (*LOOSE, *GREEDY, "product", "power")
# Computer algebra systems print z^{(n+1)} for a power.


def attach(parser: Cursor, base: Node, start: int) -> Node:
    if parser.peek() not in MARKS:
        return base
    if base.kind in _OPEN or base.text == "/":
        parser.stop("braces, which do not print, are the base of a script", start=start)
    node, depth = _scripts(parser, base, start), parser.depth
    while parser.accept("!"):
        parser.deeper()
        factorial = parser.node("factorial", "!" + parser.accept("!"), start, node)
        if parser.peek() == "!":
            parser.unexpected()
        node = _scripts(parser, factorial, start)
    parser.depth = depth
    return node


def _scripts(parser: Cursor, node: Node, start: int) -> Node:
    seen, primes, exponent = "", "", None
    while (mark := parser.peek()) in ("^", "_", "'"):
        # After a space, a script has an empty base of its own, as in 2\,_2F_1.
        if (mark == "_" or mark in seen) and parser.is_spaced():
            parser.stop("a script stands after a space")
        parser.take()
        if mark in seen:
            parser.stop(because("there are two {} on one base", mark), "malformed", start)
        if mark == "'":
            primes += mark
            continue
        seen += mark
        if mark == "_":
            node = _subscripted(parser, node, start)
        else:
            exponent = _exponent(parser, node)
    if primes:
        node = parser.node("prime", primes, start, node)
    return node if exponent is None else _raised(parser, node, exponent, start)


def _raised(parser: Cursor, base: Node, exponent: Node, start: int) -> Node:
    name = base.children[0] if base.kind == "subscript" else base
    if exponent.kind == "symbol" and is_label(exponent.text) and name.kind == "letter":
        # W^+ and f^* are names of their own.
        if "^" in name.text:
            parser.stop("a name has two superscripts", start=start)
        letter = Node("letter", f"{name.text}^{{{exponent.text}}}", (), name.span)
        return letter if base is name else base.swap(name, letter)
    kind: Kind = "power"
    if exponent.kind == "accented" and exponent.text in ("\\underline", "\\overline"):
        kind = "falling" if exponent.text == "\\underline" else "rising"
        exponent = exponent.children[0]
    elif exponent.kind == "letter" and exponent.text.startswith("\\overline{"):
        kind, exponent = "rising", Node("letter", exponent.text[10:-1], (), exponent.span)
    elif exponent.kind == "group" and exponent.text in "([" and name.kind in ("letter", "prime"):
        compound = exponent.text == "(" and exponent.children[0].kind not in ("letter", "number")
        kind = "power" if compound and base.text in SERIES_LETTERS else "decorated"
    return parser.node(kind, "", start, base, exponent)


def _subscripted(parser: Cursor, base: Node, start: int) -> Node:
    separator, indices = _indices(parser, base.kind == "letter")
    if indices[0].kind == "malformed":
        return parser.node("malformed", indices[0].text, start)
    if base.kind == "number" and indices[0].kind == "number":
        radix = indices[0].text
        if is_digit(radix) and radix <= max(base.text):
            return parser.node("malformed", f"the number {base.text} has a subscript", start)
    if base.kind == "letter":
        return parser.node("subscript", separator, start, base, *indices)
    index = indices[0] if len(indices) == 1 else parser.node("sequence", "", start, *indices)
    return parser.node("indexed", "", start, base, index)


def _indices(parser: Cursor, named: bool) -> tuple[str, list[Node]]:
    start, text = parser.at, parser.peek()
    if text in (")", "]", "(", "}", ""):
        missing = text in ("}", "")
        reason = "a subscript is missing" if missing else f"a subscript is {parser.take()!r}"
        return "", [parser.node("malformed", reason, start)]
    braced = text == "{"
    inside = parser.peek(braced)
    word = words_of(inside) or operator_of(inside) or ""
    if not braced or parser.peek(2) == "}":
        label = f"\\mathrm{{{word}}}" if re.fullmatch(r"[A-Za-z]+", word) else ""
        if label or inside in LABELS:
            parser.at += 3 if braced else 1
            shown = label.replace("mathrm", "text") if len(word) == 1 else label
            return "", [parser.node("letter", shown or inside, start)]
    index = parser.script()
    if named and not braced and _runs_on(parser, index):
        parser.stop("without braces, only the first digit is lowered", start=start)
    if index.kind != "sequence":
        return "", [index]
    separators = (text for text in parser.texts[start : parser.at] if text in (",", ";"))
    return next(separators, ","), list(index.children)


def _exponent(parser: Cursor, base: Node) -> Node:
    start, braced = parser.at, parser.peek() == "{"
    node = parser.script()
    if not braced and _runs_on(parser, node):
        parser.number()
        # No one raises 0 or 1 to a power, but the word 0^21 is 001.
        kind: Kind = "unreadable" if base.text in ("0", "1") else "malformed"
        parser.stop("without braces, only the first digit is raised", kind, start)
    if not braced and node.text == "-" and parser.peek().isalnum():
        parser.stop("without braces, only the sign is raised", start=start)
    return node


def _runs_on(parser: Cursor, script: Node) -> bool:
    """Whether a script of one digit has more digits after it, as z^10 has and 2^23^2 has not."""
    if script.kind != "number" or not is_digit(parser.peek()):
        return False
    end = parser.at
    while is_digit(parser.texts[end]):
        end += 1
    return parser.tokens[parser.at].start == script.span[1] and parser.texts[end] not in ("^", "!")
