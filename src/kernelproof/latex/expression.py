"""Parse one side of a relation. Every token ends up in the tree, or the side is not read."""

import itertools
import math
import re
import string
from collections.abc import Callable, Container

from kernelproof.latex import operators, scripts
from kernelproof.latex.cursor import Cursor, StopError, hull
from kernelproof.latex.rows import LAYOUT, split
from kernelproof.latex.symbols import (
    ACCENTS,
    BRACKETS,
    CLOSERS,
    COMPARISONS,
    CONNECTIVES,
    FENCES,
    FONTS,
    FUNCTIONS,
    INFIXES,
    INTEGRALS,
    LABELS,
    LIMITS,
    LISTED_FUNCTIONS,
    MARKS,
    MATRIX_FUNCTIONS,
    OPAQUE,
    OPENERS,
    OPERATIONS,
    RANGED,
    RELATIONS,
    SIGNS,
    is_digit,
    is_letter,
    operator_of,
    plain_words,
    words_of,
)
from kernelproof.latex.tokens import NESTING, Token
from kernelproof.latex.tree import LOOSE, MONOMIAL, Kind, Node, OpenSlash, OpenSum, Span
from kernelproof.lexicon.letters import NEVER_FUNCTIONS

MAX_DIGITS = 4000
MAX_READINGS = 16

_LINKS = RELATIONS | CONNECTIVES | {":", "\\mid", "|"}
_STOPS = (_LINKS - {"|"}) | CLOSERS | OPERATIONS | INFIXES
_STOPS |= {"", ",", ";", "/", "\\cdot", "&", "\\\\", "\\end", *SIGNS}
_LONE_LETTERS = frozenset(string.ascii_letters) - set("doO")
_NAMES = ("letter", "subscript", "prime")
_BASE_FIRST = ("power", "factorial", "prime", "product", "indexed", "falling", "rising")
_MATRIX = re.compile(r"\\begin\{((?:[pbBvV]|small)?matrix|cases|dcases|array|subarray|tabular)\}")
_INVERSES = {
    **{f"\\{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"\\{name}": f"\\operatorname{{arc{name}}}" for name in ("sinh", "tanh")},
}
_HIDDEN_BRACES = "braces, which do not print, hold a sum or a relation together"


def parse_expression(tokens: list[Token]) -> Node:
    """Parse cleaned tokens. What cannot be read comes back as one node that says why."""
    tokens = _without_layout(tokens)
    parser = Parser(tokens)
    node = parser.whole()
    if parser.overreaches:
        # Just the reach of one sum at the top can be settled later.
        is_alone = not parser.slashes and parser.overreaches[0][0] is node
        return OpenSum(node if is_alone else Node("blank"), parser.overreaches[0][1])
    if not parser.slashes or node.kind in ("unreadable", "malformed"):
        return node
    counts, span = [count for count, _ in parser.slashes], parser.slashes[0][1]
    if math.prod(counts) > MAX_READINGS:
        return OpenSlash((), span)
    choices = itertools.product(*map(range, counts))
    return OpenSlash(tuple(Parser(tokens, chosen).whole() for chosen in choices), span)


def _without_layout(tokens: list[Token]) -> list[Token]:
    """Rows and columns mean something only in a matrix or a stack."""
    if not any(token.text in LAYOUT or len(token.text) > 6 for token in tokens):
        return tokens
    found, stacks, depth = list[Token](), list[int](), 0
    for token in tokens:
        text = token.text
        if text == "\\substack" or text.startswith("\\begin{"):
            stacks.append(depth)
        if text == "{" or text.startswith("\\begin{"):
            depth += 1
        elif text == "}" or text.startswith("\\end{"):
            depth -= 1
            token = token if text == "}" else token._replace(text="\\end")
            if stacks and stacks[-1] == depth:
                stacks.pop()
        elif text == "\\quad" or (text in ("&", "\\\\") and not stacks):
            continue
        if token.text in ("&", "\\\\", "\\end") and found and found[-1].text in (".", ","):
            found.pop()
        found.append(token)
    return found


class Parser(Cursor):
    # Whether the innermost bracket is a plain |, which the next | closes.
    in_bars = False

    def __init__(self, tokens: list[Token], choices: tuple[int, ...] = ()) -> None:
        super().__init__(tokens)
        # For each slash that has several readings: how many, and its place. `choices` picks one.
        self.slashes: list[tuple[int, Span]] = []
        self.choices = choices
        # The sums of terms in which an index has left its sum, each with the place of its end.
        self.overreaches: list[tuple[Node, Span]] = []

    def whole(self) -> Node:
        try:
            node = self.relation()
            if self.peek():
                self.unexpected()
        except StopError as stop:
            return stop.node
        return node

    def listing(self) -> list[Node]:
        """Parse formulas that commas or semicolons part."""
        outer, self.in_bars = self.in_bars, False
        items = [self.relation()]
        while self.accept(",", ";"):
            items.append(self.relation())
        self.in_bars = outer
        return items

    def listed(self) -> Node:
        start, items = self.at, self.listing()
        return items[0] if len(items) == 1 else self.node("sequence", "", start, *items)

    def relation(self) -> Node:
        return self.linked("relation", _LINKS, self.operation)

    def operation(self) -> Node:
        return self.linked("operation", OPERATIONS, self.expression)

    def linked(self, kind: Kind, links: Container[str], operand: Callable[[], Node]) -> Node:
        """Parse operands with symbols between them. The first may be absent, as in u^{<0}."""
        start = self.at
        opens = self.texts[start] in links and self.peek() != "|"
        parts = [] if opens else [operand()]
        if self.texts[self.at] not in links:
            return parts[0]
        while self.peek() in links and not (self.in_bars and self.peek() == "|"):
            at, text = self.at, self.take()
            symbol = self.node("symbol", "\\mid" if text == "|" else text, at)
            parts.append(scripts.attach(self, symbol, at))
            if len(parts) > 1 or self.peek() != "}":
                parts.append(operand())
        if len(parts) > 1 and any(part.kind in (kind, "relation") for part in parts):
            self.stop(_HIDDEN_BRACES)
        return parts[0] if len(parts) == 1 else self.node(kind, "", start, *parts)

    def expression(self) -> Node:
        start, terms = self.at, [self.signed()]
        while self.texts[self.at] in SIGNS:
            terms.append(self.signed())
        if len(terms) == 1:
            return terms[0]
        if any(term.unsigned.kind in LOOSE for term in terms):
            terms = self.unbrace(terms)
        whole = self.node("sum", "", start, *terms)
        self.check_reach(whole)
        return whole

    def unbrace(self, terms: list[Node]) -> list[Node]:
        """Braces do not print, so a+{b+c} reads a+b+c."""
        found: list[Node] = []
        for term in terms:
            first, *rest = term.unsigned.terms
            if term.kind == "signed" and first.kind == "signed":
                self.stop("two signs stand in a row")
            if first.kind in ("operation", "relation"):
                self.stop(_HIDDEN_BRACES)
            found += [term.with_children((first,)) if term.kind == "signed" else first, *rest]
        return found

    def check_reach(self, whole: Node) -> None:
        """In Σ a_k + b_k, the second term is meant to be summed too."""
        indices: set[str] = set()
        for term in whole.children:
            if indices and any(operators.mentions(term, index) for index in indices):
                self.overreaches.append((whole, self.node("blank", "", self.at).span))
                return
            if (last := term.unsigned.factors[-1]).kind == "series":
                indices.add(last.children[0].text)

    def signed(self) -> Node:
        start = self.at
        if (sign := self.texts[start]) in SIGNS:
            self.at += 1
            if self.peek() in SIGNS:
                self.stop("two signs stand in a row")
            term = self.term()
            if term.kind in LOOSE and sign != "+":
                self.stop(_HIDDEN_BRACES, start=start)
            return self.node("signed", sign, start, term)
        return self.term()

    def term(self) -> Node:
        factors = [self.quotient()]
        if self.texts[self.at] != "\\cdot":
            return factors[0]
        while self.accept("\\cdot"):
            factors.append(self.quotient())
        return self.product("\\cdot", factors)

    def product(self, text: str, factors: list[Node]) -> Node:
        if len(factors) == 1:
            return factors[0]
        if any(factor.kind in LOOSE for factor in factors):
            self.stop(_HIDDEN_BRACES)
        flat = [f for x in factors for f in (x.factors if x.text == text else [x])]
        for before, after in itertools.pairwise(flat) if not text else ():
            reason = _beside_number(after) if before.kind == "number" else None
            if reason and not self.is_coefficient(before, after):
                self.stop(reason)
        return Node("product", text, tuple(flat), hull(*(factor.span for factor in factors)))

    def is_coefficient(self, number: Node, power: Node) -> bool:
        """Maple writes 3\\,{2}^{n} and Mathematica 3\\ 2^n, where a partition has no letter."""
        gap = self.tokens[0].source.text[number.span[1] : power.span[0]]
        is_power = power.kind == "power" and power.children[0].kind == "number"
        is_spaced = gap.strip(" \r\n") in ("\\,", "\\") and number.text != "1"
        return is_power and is_spaced and bool(power.letters or power.find("fraction"))

    def quotient(self) -> Node:
        node, depth = self.juxtaposition(), self.depth
        if self.texts[self.at] != "/":
            return node
        while self.accept("/"):
            self.deeper()
            node = self.rational_coefficient(node) or self.divided(node)
        self.depth = depth
        return node

    def rational_coefficient(self, above: Node) -> Node | None:
        """Maple writes 1/2\\,z for half of z."""
        start = self.at
        if above.kind != "number" or not is_digit(self.peek()):
            return None
        below = self.number()
        if self.peek() in _STOPS | {"|", *scripts.MARKS} or not self.is_spaced():
            self.at = start
            return None
        return self.product("", [self.slashed(above, below), self.juxtaposition()])

    def divided(self, above: Node) -> Node:
        """In a/bc the slash may divide by b or by bc, and in a/b/c by b or by b/c."""
        start, below = self.at - 1, self.juxtaposition()
        factors = below.factors if below.kind == "product" and not _is_call(below) else (below,)
        count = len(factors) + (self.peek() == "/")
        if count == 1:
            return self.slashed(above, below)
        chosen = (*self.choices[len(self.slashes) :], 0)[0]
        self.slashes.append((count, self.since(start)))
        if chosen == len(factors):
            self.take()
            self.deeper()
            return self.slashed(above, self.divided(below))
        inside, rest = factors[: len(factors) - chosen], factors[len(factors) - chosen :]
        return self.product("", [self.slashed(above, self.product("", list(inside))), *rest])

    def slashed(self, above: Node, below: Node) -> Node:
        if above.kind in LOOSE or below.kind in LOOSE:
            self.stop(_HIDDEN_BRACES)
        return Node("fraction", "/", (above, below), hull(above.span, below.span))

    def juxtaposition(self) -> Node:
        start, factors = self.at, [self.factor()]
        while (text := self.texts[self.at]) not in _STOPS:
            if text == "|" and not self.in_bars and self.peek(1) == "_":
                operand = self.product("", factors)
                self.take()
                factors = [self.node("evaluated", "", start, operand, *operators.limits(self))]
                self.deeper()
            elif text == "|" and (self.in_bars or not self.bar_closes()):
                break
            else:
                factors.append(self.factor())
        return self.product("", factors)

    def bar_closes(self) -> bool:
        """Tell whether the | that comes next has a partner, before the bracket round it ends."""
        depth = 0
        for i in range(self.at + 1, len(self.tokens)):
            text = self.texts[i]
            depth += (text in OPENERS) - (text in CLOSERS)
            if depth < 0 or (depth == 0 and (text in _LINKS or text == ",")):
                return text == "|" and i > self.at + 1
        return False

    def factor(self) -> Node:
        start, node = self.at, self.atom()
        return scripts.attach(self, node, start) if self.texts[self.at] in scripts.MARKS else node

    def argument(self) -> Node:
        """Parse an argument by TeX's rule: it is a group, or else one token."""
        start, text = self.at, self.peek()
        if is_digit(text):
            return self.node("number", self.take(), start)
        if text == "{":
            if self.peek(1) == "}":
                self.stop("an argument is empty")
            return self.braces()
        if is_letter(text):
            return self.node("letter", self.take(), start)
        alone = text in OPAQUE or words_of(text) or operator_of(text)
        if not alone and text not in ("\\frac", "\\infty", "\\sqrt", "\\binom", "\\underline"):
            self.unexpected()
        return self.atom()

    def script(self) -> Node:
        """Parse an argument that may also be a list or a lone sign."""
        start, braced = self.at, self.peek() == "{"
        text = self.peek(braced)
        marks = [*itertools.takewhile(LABELS.__contains__, self.texts[start + 1 : start + 4])]
        if braced and marks[1:] and self.peek(len(marks) + 1) == "}":
            self.at += len(marks) + 2
            return self.node("symbol", "".join(marks), start)
        if (text in SIGNS or text in OPERATIONS) and (not braced or self.peek(2) == "}"):
            self.at += 3 if braced else 1
            return self.node("symbol", text, start)
        return self.braces(self.listed) if braced and text != "}" else self.argument()

    def braces(self, content: Callable[[], Node] | None = None) -> Node:
        """Parse the content of a group. Its span leaves the braces out."""
        self.expect("{")
        if self.peek(1) == "}" and ((text := self.peek()) in _LONE_LETTERS or is_digit(text)):
            self.at += 2
            token = self.tokens[self.at - 2]
            return Node("number" if is_digit(text) else "letter", text, (), token[1:3])
        self.deeper()
        outer, self.in_bars = self.in_bars, False
        start, node = self.at, (content or self.relation)()
        if content is None and self.peek() == ",":
            comma, items = self.at, [node]
            while self.accept(","):
                items.append(self.relation())
            node = self.node("sequence", "", start, *items)
            if self.peek() != "\\atop":
                self.at = comma
        if infix := self.accept(*INFIXES):
            below = (self.listed if infix == "\\atop" else self.relation)()
            if infix == "\\over":
                node = self.node("fraction", "\\frac", start, node, below)
            else:
                kind: Kind = "binomial" if infix == "\\choose" else "stacked"
                node = self.node(kind, "", start, node, below)
            if infix in ("\\brace", "\\brack"):
                node = self.node("group", "[" if infix == "\\brack" else "\\{", start, node)
        self.expect("}")
        self.depth, self.in_bars = self.depth - 1, outer
        return operators.as_derivative(self, node) if infix == "\\over" else node

    def number(self) -> Node:
        start, digits = self.at, ""
        while is_digit(text := self.peek()) or (
            text == "." and "." not in digits and is_digit(self.peek(1))
        ):
            if digits and self.is_spaced() and not self.three_digits():
                if "^" in (self.peek(1), self.peek(1 + is_digit(self.peek(1)))):
                    break
                self.stop("a space cuts a number in two", start=start)
            digits += self.take()
            if len(digits) > MAX_DIGITS:
                self.stop(f"a number has more than {MAX_DIGITS} digits", start=start)
        return self.node("number", f"0{digits}" if digits.startswith(".") else digits, start)

    def three_digits(self) -> bool:
        return all(is_digit(self.peek(k)) for k in range(3))

    def atom(self) -> Node:
        start, text, depth = self.at, self.peek(), self.depth
        if text in _LONE_LETTERS:
            return self.node("letter", self.take(), start)
        if text == "{" and self.peek(1) == "}" and self.peek(2) == "_":
            # The empty base of ₂F₁.
            self.at += 2
            node = self.blank()
        elif text == "{":
            node = self.braces()
        else:
            self.deeper()
            node, self.depth = self.unplaced_atom(text), depth
        # Nothing else holds the node yet.
        node.span = self.since(start)
        return node

    def unplaced_atom(self, text: str) -> Node:
        if is_digit(text) or (text == "." and is_digit(self.peek(1))):
            return self.number()
        if is_letter(text):
            return self.letter()
        if text in BRACKETS:
            return self.bracket() if text == "[" else self.group()
        if text in RANGED or text in INTEGRALS or text in LIMITS:
            return operators.large_operator(self)
        if text in FUNCTIONS and (function := self.function()):
            return function
        if text in LISTED_FUNCTIONS and self.peek(1) in ("(", "\\{"):
            return Node("function", self.take(), (self.group(),))
        if text in MATRIX_FUNCTIONS and self.peek(1) not in _STOPS | {"^"}:
            self.take()
            below = [self.script()] if self.accept("_") else []
            return Node("function", text, (*below, self.atom() if below else self.factor()))
        if text == "\\partial" and self.peek(1) == "_" and is_letter(self.peek(2)):
            return operators.partial_derivative(self)
        start = self.at
        match self.take():
            case "\\frac":
                parts = self.argument(), self.argument()
                return operators.as_derivative(self, self.node("fraction", text, start, *parts))
            case "\\sqrt":
                return self.root()
            case "\\binom":
                return self.binomial()
            case "\\dots":
                return Node("dots")
            case "\\infty":
                return Node("infinity")
        return self.notation(text)

    def function(self) -> Node | None:
        """Parse sin² z and log₂ n too. With any other script, it is left as a symbol."""
        start, name = self.at, self.take()
        mark = self.accept("^", "_")
        script = self.script() if mark else None
        # Mathematica writes \tan ^{-1}(z) for the inverse. By hand, it may be the reciprocal.
        is_exported = mark == "^" and self.tokens[start].end < self.tokens[start + 1].start
        if is_exported and script and script.text == "-" and script.unsigned.text == "1":
            name, script = _INVERSES.get(name, name), None if name in _INVERSES else script
        fits = name == "\\log" if mark == "_" else not script or script.kind in ("number", "letter")
        if not fits or (mark and self.peek() in _STOPS | {"^", "_"}):
            self.at = start
            return None
        operand = self.group() if self.peek() == "(" else self.bare_argument()
        if script and mark == "^":
            return Node("power", "", (self.node("function", name, start, operand), script))
        return Node("function", name, (script, operand) if script else (operand,))

    def bare_argument(self) -> Node:
        """Parse the 2z of sin 2z cos z."""
        start, factors = self.at, [self.factor()]
        # SymPy writes \sin{\left(z\right)}.
        if self.texts[start] == "{" and (factors[0].kind, factors[0].text) == ("group", "("):
            return factors[0]
        while self.peek() not in _STOPS | FUNCTIONS | RANGED | INTEGRALS | {"|"}:
            if self.peek() == "d" and is_letter(self.peek(1)):
                break
            factors.append(self.factor())
        is_call = [factor.text for factor in factors[1:]] == ["("]
        is_call = is_call and factors[0].kind in _NAMES and factors[0].text not in NEVER_FUNCTIONS
        if not is_call and any(factor.kind not in MONOMIAL for factor in factors[1:]):
            self.stop("it is not clear how far a function's argument reaches", start=start)
        return self.product("", factors)

    def letter(self) -> Node:
        text = self.take()
        if text == "d" and self.in_contour and is_letter(self.peek()):
            return Node("differential", self.take())
        if text in ("O", "\\mathcal{O}") and self.peek() == "(":
            return Node("order", "", self.group().children)
        if (
            text == "O"
            and self.texts[self.at : self.at + 4 : 2] == ["[", "]"]
            and self.peek(3) == "^"
        ):
            # Mathematica's O[z]^n.
            start, (base,) = self.at, self.group().children
            self.take()
            return Node("order", "", (self.node("power", "", start, base, self.script()),))
        return Node("symbol" if text == "o" and self.peek() == "(" else "letter", text)

    def notation(self, text: str) -> Node:
        """Parse notation that has no exact value. Its first token, `text`, has been taken."""
        if text in OPAQUE or text in FUNCTIONS:
            return Node("symbol", text)
        if (words := words_of(text) or operator_of(text)) is not None:
            return Node("words", plain_words(words))
        if text in ACCENTS or text in FONTS or text in MARKS:
            is_period = text == "\\overline" and self.peek() == "{" and is_digit(self.peek(1))
            operand = self.braces(self.listed) if is_period else self.argument()
            if is_letter(name := f"{text}{{{operand.text}}}") and operand.kind == "letter":
                return Node("letter", name)
            if operand.kind == "subscript" and text != "\\overline":
                head, *indices = operand.children
                if is_letter(name := f"{text}{{{head.text}}}"):
                    return operand.with_children((Node("letter", name, (), head.span), *indices))
            return Node("accented", text, (operand,))
        if text in ("\\underbrace", "\\overbrace"):
            operand, mark = self.braces(self.listed), "_" if text == "\\underbrace" else "^"
            label = self.label() if self.accept(mark) else self.blank()
            return Node("annotated", text, (operand, label))
        if text == "\\substack":
            self.expect("{")
            rows = self.rows("}", self.listed)
            return Node("stacked", "", tuple(row.children[0] for row in rows))
        if matrix := _MATRIX.fullmatch(text):
            name = matrix[1] if matrix[1].endswith(("matrix", "cases")) else "matrix"
            return Node("matrix", name.replace("dcases", "cases"), self.rows("\\end", self.cell))
        if text != "|" and text not in FENCES:
            self.at -= 1
            self.unexpected()
        return self.fenced(text)

    def label(self) -> Node:
        """Parse the label of a brace. It has no bearing on the value, so it may be anything."""
        start, depth, in_bars = self.at, self.depth, self.in_bars
        try:
            return self.script()
        except StopError:
            levels = itertools.accumulate(NESTING.get(text, 0) for text in self.texts[start:])
            size = next((k for k, level in enumerate(levels, 1) if level == 0), None)
            if self.texts[start] != "{" or size is None:
                raise
        self.at, self.depth, self.in_bars = start + size, depth, in_bars
        return self.blank()

    def fenced(self, opening: str) -> Node:
        outer, self.in_bars = self.in_bars, opening == "|"
        inside = self.relation() if self.in_bars else self.listed()
        self.expect(FENCES.get(opening, "|"))
        self.in_bars = outer
        if opening == "\\left.":
            return Node("evaluated", "", (inside, *operators.limits(self)))
        return Node("angled" if opening == "\\langle" else "absolute", "", (inside,))

    def rows(self, closer: str, cell: Callable[[], Node]) -> tuple[Node, ...]:
        found = []
        while not self.accept(closer):
            start, cells = self.at, [cell()]
            while closer != "}" and self.accept("&"):
                cells.append(cell())
            found.append(self.node("sequence", "", start, *cells))
            if self.peek() != closer:
                self.expect("\\\\")
        return tuple(found)

    def cell(self) -> Node:
        ends = ("&", "\\\\", "\\end")
        if self.peek() in ends:
            return self.blank()
        start, items = self.at, [self.relation()]
        while self.accept(",", ";", ".") and self.peek() not in ends:
            items.append(self.relation())
        return items[0] if len(items) == 1 else self.node("sequence", "", start, *items)

    def root(self) -> Node:
        degree = []
        if self.accept("["):
            degree.append(self.expression())
            self.expect("]")
        if self.peek() != "(":
            return Node("root", "", (self.argument(), *degree))
        if len(inside := self.group().children) > 1:
            self.stop("a root is taken of a list")
        return Node("root", "", (*inside, *degree))

    def group(self) -> Node:
        start, opening = self.at, self.take()
        items = self.listing()
        if len(items) == 2 and opening + self.peek() in ("[)", "(]"):
            return self.node("interval", opening + self.take(), start, *items)
        self.expect(BRACKETS[opening])
        return self.node("group", opening, start, *items)

    def bracket(self) -> Node:
        """Parse an Iverson bracket, a coefficient extraction, or plain grouping."""
        start, group = self.at, self.group()
        if len(group.children) > 1:
            marks = [
                mark.text for mark in split(self.tokens[start + 1 : self.at - 1], (",", ";"))[1]
            ]
            is_continued = marks[:2] == [";", ","] and marks.count(";") == 1
            is_continued |= marks == [";"] and group.children[1].text == "\\overline"
            return Node("continued", "", group.children) if is_continued else group
        (inside,) = group.children
        if inside.kind == "relation" and len(inside.children) == 3:
            left, sign, right = inside.children
            if sign.text in COMPARISONS or sign.text == "=":
                return Node("iverson", sign.text, (left, right))
        follows = self.peek() not in _STOPS and self.peek() not in ("^", "_", "!", "'", "|")
        if _is_monomial(inside) and (follows or self.peek() == "-"):
            return Node("extraction", "", (inside, self.term() if follows else self.signed()))
        if _is_monomial(inside) or _may_be_rounded(inside):
            return Node("bracket", "", (inside,))
        return group

    def binomial(self) -> Node:
        if self.peek() != "{":
            return Node("binomial", "", (self.argument(), self.lower_index()))
        self.take()
        top, weights = self.relation(), []
        if self.peek() == "," and self.peek(1) in ("3", "4", "5") and self.peek(2) == "}":
            # Comtet's notation: the coefficients of the powers of 1 + t + t² have ",3".
            self.take()
            weights = [self.node("number", "1", self.at)] * int(self.take())
        elif self.accept(";"):
            weights = self.listing()
        self.expect("}")
        return Node("binomial", "", (top, self.lower_index(), *weights))

    def lower_index(self) -> Node:
        return self.braces(self.listed) if self.peek() == "{" else self.argument()


def _is_monomial(node: Node) -> bool:
    return all(
        (factor.children[0] if factor.kind == "power" else factor).kind == "letter"
        for factor in node.factors
    )


def _may_be_rounded(node: Node) -> bool:
    """[n/2] may be an integer part, and [2n] or [3] a set."""
    if node.kind == "fraction":
        return node.children[1].kind == "number"
    return all(factor.kind in ("number", "letter") for factor in node.factors)


def _is_call(node: Node) -> bool:
    """Tell whether a product is f(z), since nobody multiplies by a lone letter in brackets."""
    name, group, *rest = node.children
    named = name.kind in ("letter", "subscript", "prime") and not node.text
    of_letters = group.text == "(" and all(part.kind == "letter" for part in group.children)
    return named and of_letters and not rest


def _beside_number(node: Node) -> str | None:
    """Why a number cannot be taken to multiply what stands right after it."""
    first = node
    while first.kind in _BASE_FIRST or first.text == "/":
        first = first.children[0]
    if first.kind == "number":
        return "two numbers stand side by side"
    if node.kind == "fraction" and all(part.kind == "number" for part in node.children):
        return "a number before a fraction may be a mixed number"
    return None
