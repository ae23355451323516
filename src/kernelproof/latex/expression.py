"""Parse one side of a relation. Every token ends up in the tree, or the side is not read."""

from __future__ import annotations

import re
from typing import NoReturn

from kernelproof.latex.symbols import FUNCTIONS, RELATIONS, is_letter, words_of
from kernelproof.latex.tokens import Token
from kernelproof.latex.tree import Kind, Node, Span

MAX_DEPTH = 60
MAX_DIGITS = 4000

SIGNS = ("+", "-", "\\pm", "\\mp")
BRACKETS = {"(": ")", "[": "]", "\\{": "\\}", "\\lfloor": "\\rfloor", "\\lceil": "\\rceil"}
_STOPS = frozenset(
    ("", "}", ",", ";", "/", "\\cdot", "\\over", "\\choose", *SIGNS, *RELATIONS, *BRACKETS.values())
)
_PREFIXES = ("extraction", "series", "contour")
_INFINITY = Node("infinity")


class _StopError(Exception):
    def __init__(self, node: Node) -> None:
        self.node = node


def parse_expression(tokens: list[Token]) -> Node:
    """Parse cleaned tokens. What cannot be read comes back as one node that says why."""
    parser = _Parser([token for token in tokens if token.text not in ("&", "\\\\", "\\quad")])
    try:
        node = parser.expression()
        if parser.peek():
            parser.unexpected()
    except _StopError as stop:
        return stop.node
    return node


def _hull(*spans: Span) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)


def _node(kind: Kind, text: str, *children: Node, span: Span | None = None) -> Node:
    return Node(kind, text, children, span or _hull(*(child.span for child in children)))


def _at(node: Node, span: Span) -> Node:
    return Node(node.kind, node.text, node.children, span)


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.texts = tokens, [token.text for token in tokens] + ["", "", ""]
        self.at = self.depth = 0
        self.in_integral = False

    def peek(self, ahead: int = 0) -> str:
        return self.texts[self.at + ahead]

    def take(self) -> str:
        if not self.peek():
            self.unexpected()
        self.at += 1
        return self.texts[self.at - 1]

    def accept(self, *texts: str) -> str:
        return self.take() if self.peek() in texts else ""

    def since(self, start: int) -> Span:
        taken = self.tokens[start : max(self.at, start + 1)] or self.tokens[-1:]
        return _hull(*((t.start, t.end) for t in (taken[0], taken[-1]))) if taken else (0, 0)

    def stop(self, reason: str, kind: Kind = "unreadable", start: int | None = None) -> NoReturn:
        raise _StopError(Node(kind, reason, (), self.since(self.at if start is None else start)))

    def unexpected(self) -> NoReturn:
        text = self.peek()
        if (words := words_of(text)) is not None:
            self.stop(f"the words {words!r} stand inside the formula")
        if text.startswith("\\") and " " in text:
            self.stop(f"it has a{'n' * (text[1] in 'iu')} {text[1:]}")
        self.stop(f"we cannot read {text} here" if text else "the formula breaks off")

    def expect(self, text: str) -> None:
        if not self.accept(text):
            self.unexpected()

    def expression(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.stop(f"it is nested more than {MAX_DEPTH} deep")
        start, terms = self.at, [self.signed()]
        while self.peek() in SIGNS:
            terms.append(self.signed())
        self.depth -= 1
        if len(terms) > 1 and any(term.unsigned.kind in ("sum", "signed") for term in terms):
            terms = self.unbrace(terms)
        return terms[0] if len(terms) == 1 else Node("sum", "", tuple(terms), self.since(start))

    def unbrace(self, terms: list[Node]) -> list[Node]:
        """Braces do not print, so a-{b+c} reads a-b+c."""
        found: list[Node] = []
        for term in terms:
            first, *rest = term.unsigned.terms
            if term.kind == "signed" and first.kind == "signed":
                self.stop("two signs stand in a row")
            found += [term.with_children((first,)) if term.kind == "signed" else first, *rest]
        return found

    def signed(self) -> Node:
        start = self.at
        if sign := self.accept(*SIGNS):
            if self.peek() in SIGNS:
                self.stop("two signs stand in a row")
            term = self.term()
            if term.kind in ("sum", "signed") and sign != "+":
                self.stop("braces, which do not print, hold a sum together", start=start)
            return Node("signed", sign, (term,), self.since(start))
        return self.term()

    def term(self) -> Node:
        factors = [self.quotient()]
        while self.accept("\\cdot"):
            factors.append(self.quotient())
        return self.product("\\cdot", factors)

    def product(self, text: str, factors: list[Node]) -> Node:
        if len(factors) == 1:
            return factors[0]
        if any(factor.kind in ("sum", "signed") for factor in factors):
            self.stop("braces, which do not print, hold a sum together")
        flat = [
            f
            for x in factors
            for f in (x.children if (x.kind, x.text) == ("product", text) else [x])
        ]
        return _node("product", text, *flat, span=_hull(*(factor.span for factor in factors)))

    def quotient(self) -> Node:
        node = self.juxtaposition()
        if self.accept("/"):
            start, below = self.at, self.juxtaposition()
            if below.kind == "product" or self.peek() == "/":
                self.stop("it is not clear how far the slash divides", start=start - 1)
            if {node.kind, below.kind} & {"sum", "signed"}:
                self.stop("braces, which do not print, hold a sum together")
            node = _node("fraction", "/", node, below)
        return node

    def juxtaposition(self) -> Node:
        factors = [self.factor()]
        while self.peek() not in _STOPS:
            if factors[-1].kind == "number" and self.peek() == "{" and self.peek(1).isdigit():
                self.stop("braces cut a number in two")
            factors.append(self.factor())
        return self.product("", factors)

    def factor(self) -> Node:
        start = self.at
        node = self.atom()
        if node.kind in _PREFIXES or self.peek() not in ("^", "_", "'", "!"):
            return node
        if node.kind in ("sum", "signed", "product", "power"):
            self.stop("braces, which do not print, are the base of a script", start=start)
        scripts: dict[str, list[Node]] = {}
        separator = primes = ""
        while mark := self.accept("^", "_", "'"):
            if mark in scripts:
                self.stop(f"there are two {mark} on one base", "malformed", start)
            if mark == "'":
                primes += mark
            elif mark == "_":
                separator, scripts[mark] = self.indices()
            else:
                scripts[mark] = [self.exponent()]
            if mark == "_":
                node = self.subscripted(node, separator, scripts[mark], start)
        if primes:
            node = Node("prime", primes, (node,), self.since(start))
        if "^" in scripts:
            node = Node("power", "", (node, *scripts["^"]), self.since(start))
        if self.accept("!"):
            node = Node("factorial", "!" + self.accept("!"), (node,), self.since(start))
        return node

    def subscripted(self, base: Node, separator: str, indices: list[Node], start: int) -> Node:
        span = self.since(start)
        if indices[0].kind == "malformed":
            return _at(indices[0], span)
        if base.kind == "number":
            radix = indices[0].text if indices[0].kind == "number" else ""
            if radix.isdigit() and int(radix) <= int(max(base.text.replace(".", ""))):
                return Node("malformed", f"the number {base.text} has a subscript", (), span)
        if base.kind != "letter":
            self.stop("a subscript stands on something other than a letter", start=start)
        return Node("subscript", separator, (base, *indices), span)

    def indices(self) -> tuple[str, list[Node]]:
        start, text = self.at, self.peek()
        if text in (")", "]", "(", "=", "}", ""):
            self.at += text not in ("}", "")
            reason = (
                f"a subscript is {text!r}" if text not in ("}", "") else "a subscript is missing"
            )
            return "", [Node("malformed", reason, (), self.since(start))]
        braced = text == "{"
        label = words_of(self.peek(braced)) or self.peek(braced)
        if re.fullmatch(r"[A-Za-z]{2,}|[-+*]", label) or words_of(self.peek(braced)):
            if re.fullmatch(r"[A-Za-z]+|[-+*]", label) and (not braced or self.peek(2) == "}"):
                self.at += 1 + 2 * braced
                shown = f"\\mathrm{{{label}}}" if label.isalpha() else label
                return "", [Node("letter", shown, (), self.since(start))]
        if not self.accept("{"):
            return "", [self.argument()]
        separator, items = "", [self.expression()]
        while mark := self.accept(",", ";"):
            separator = separator or mark
            items.append(self.expression())
        self.expect("}")
        return separator, items

    def exponent(self) -> Node:
        start, bare_digit = self.at, self.peek().isdigit()
        node = self.argument()
        if bare_digit and self.peek().isdigit() and self.tokens[self.at].start == node.span[1]:
            digits = self.number()
            if self.peek() != "^":
                self.stop("without braces, only the first digit is raised", "malformed", start)
            self.at -= len(digits.text)
        return node

    def argument(self) -> Node:
        """TeX's rule: a group, or else one token."""
        start, text = self.at, self.peek()
        if text.isdigit() and text.isascii():
            return Node("number", self.take(), (), self.since(start))
        if text == "{":
            if self.peek(1) == "}":
                self.stop("an argument is empty")
            return self.braces()
        if is_letter(text):
            return Node("letter", self.take(), (), self.since(start))
        if text not in ("\\frac", "\\infty", "\\sqrt"):
            self.unexpected()
        return self.atom()

    def braces(self) -> Node:
        """The content of a group. Its span leaves the braces out."""
        self.expect("{")
        start, node = self.at, self.expression()
        if infix := self.accept("\\over", "\\choose"):
            below = self.expression()
            kind: Kind = "fraction" if infix == "\\over" else "binomial"
            node = Node(kind, "\\frac" * (infix == "\\over"), (node, below), self.since(start))
        self.expect("}")
        return node

    def number(self) -> Node:
        start, digits = self.at, ""
        while (text := self.peek()).isascii() and (
            text.isdigit() or (text == "." and "." not in digits and self.peek(1).isdigit())
        ):
            digits += self.take()
            if len(digits) > MAX_DIGITS:
                self.stop(f"a number has more than {MAX_DIGITS} digits", start=start)
        return Node("number", digits, (), self.since(start))

    def atom(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.stop(f"it is nested more than {MAX_DEPTH} deep")
        start = self.at
        node = self.unplaced_atom()
        self.depth -= 1
        return _at(node, self.since(start))

    def unplaced_atom(self) -> Node:
        text = self.peek()
        if text.isdigit() and text.isascii():
            return self.number()
        if text == "{":
            return self.braces()
        if text == "d" and self.in_integral and is_letter(self.peek(1)):
            self.take()
            return Node("differential", self.take())
        if text in ("O", "\\mathcal{O}") and self.peek(1) == "(":
            self.take()
            return Node("order", "", self.group().children)
        if is_letter(text):
            return Node("letter", self.take())
        if text in BRACKETS:
            return self.bracket() if text == "[" else self.group()
        if text in ("\\sum", "\\prod"):
            return self.series()
        if text in FUNCTIONS:
            self.take()
            if self.peek() in ("^", "_"):
                self.unexpected()
            operand = self.group() if self.peek() == "(" else self.juxtaposition()
            return Node("function", text, (operand,))
        match self.take():
            case "\\frac":
                return Node("fraction", "\\frac", (self.argument(), self.argument()))
            case "\\sqrt":
                degree = self.group().children if self.peek() == "[" else ()
                inside = self.group().children[0] if self.peek() == "(" else self.argument()
                return Node("root", "", (inside, *degree))
            case "\\binom":
                return self.binomial()
            case "\\oint":
                return self.contour()
            case "\\dots":
                return Node("dots")
            case "\\infty":
                return _INFINITY
        self.at -= 1
        self.unexpected()
        return None

    def group(self) -> Node:
        start, opening = self.at, self.take()
        items = [self.expression()]
        while self.accept(",", ";"):
            items.append(self.expression())
        self.expect(BRACKETS[opening])
        return Node("group", opening, tuple(items), self.since(start))

    def bracket(self) -> Node:
        """An Iverson bracket, a coefficient extraction, or plain grouping."""
        start = self.at
        self.take()
        inside = self.expression()
        if self.peek() in RELATIONS:
            node = Node("iverson", self.take(), (inside, self.expression()))
            self.expect("]")
            return node
        if self.peek() != "]":
            self.at = start
            return self.group()
        self.take()
        if is_monomial(inside) and self.peek() not in (_STOPS - {"-"}) | {"^", "_", "!"}:
            if self.peek() == "-":
                return Node("extraction", "", (inside, self.signed()))
            return Node("extraction", "", (inside, self.term()))
        if is_monomial(inside):
            self.stop("a coefficient is taken of nothing", start=start)
        return Node("group", "[", (inside,))

    def binomial(self) -> Node:
        if self.peek() != "{":
            return Node("binomial", "", (self.argument(), self.argument()))
        self.take()
        top, weights = self.expression(), []
        if self.accept(";"):
            weights.append(self.expression())
            while self.accept(","):
                weights.append(self.expression())
        self.expect("}")
        return Node("binomial", "", (top, self.argument(), *weights))

    def contour(self) -> Node:
        start, outer, self.in_integral = self.at - 1, self.in_integral, True
        body = self.term()
        self.in_integral = outer
        found = [node for node in body.walk() if node.kind == "differential"]
        if len(found) != 1 or not _is_factor(found[0], body):
            self.stop("the integral needs one differential, as a factor", start=start)
        return Node("contour", found[0].text, (body,))

    def series(self) -> Node:
        start, operator = self.at, self.take()
        limits: list[Node] = []
        relations: list[str] = []
        last = None
        while mark := self.accept("_", "^"):
            if mark == "^":
                last = self.argument()
                continue
            self.expect("{")
            limits, relations = [self.expression()], []
            while self.peek() in RELATIONS:
                relations.append(self.take())
                limits.append(self.expression())
            self.expect("}")
        match relations, limits:
            case (["="], [index, first]) if last is not None:
                pass
            case (["\\ge" | ">" as r], [index, first]) if last is None:
                first, last = _shifted(first, "+", r == ">"), _INFINITY
            case (["\\le" | "<" as r, "\\le" | "<" as s], [first, index, top]) if last is None:
                first, last = _shifted(first, "+", r == "<"), _shifted(top, "-", s == "<")
            case _:
                self.stop("we cannot read the range of this sum or product", start=start)
        if index.kind != "letter":
            self.stop("we cannot read the index of this sum or product", start=start)
        return Node("series", operator, (index, first, last, self.term()))


def _shifted(node: Node, sign: str, strict: bool) -> Node:
    one = Node("signed", sign, (Node("number", "1", (), node.span),), node.span)
    return Node("sum", "", (*node.terms, one), node.span) if strict else node


def is_monomial(node: Node) -> bool:
    return all(
        (factor.children[0] if factor.kind == "power" else factor).kind == "letter"
        for factor in node.factors
    )


def _is_factor(part: Node, whole: Node) -> bool:
    if whole.kind == "fraction":
        return _is_factor(part, whole.children[0])
    return whole is part or (
        whole.kind == "product" and any(_is_factor(part, child) for child in whole.children)
    )
