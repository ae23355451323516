"""The syntax tree of a formula. It says how the formula is written, not what it means."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Literal, TypeAlias, get_args

Span: TypeAlias = tuple[int, int]

# Each kind, with what its `text` and `children` hold.
Kind: TypeAlias = Literal[
    "number",  # its digits
    "letter",  # its LaTeX
    "subscript",  # the separator; base, indices
    "prime",  # the primes; base
    "sum",  # terms
    "signed",  # +, -, \pm or \mp; term
    "product",  # "" for juxtaposition, which may turn out to be a call, or \cdot; factors
    "call",  # name, arguments: made from a product once the name is known to be a function
    "fraction",  # \frac or /; numerator, denominator
    "power",  # base, exponent
    "root",  # radicand, and the degree if it is written
    "group",  # the opening bracket; the items between its commas
    "binomial",  # top, bottom, and the weights of a trinomial coefficient
    "factorial",  # ! or !!; operand
    "function",  # its LaTeX, such as \log; its subscript if it has one, and the operand
    "extraction",  # monomial, operand
    "iverson",  # the relation; both sides
    "series",  # \sum or \prod; index, first, last, operand
    "contour",  # the variable; integrand
    "differential",  # the variable
    "infinity",
    "dots",
    "order",  # the operand of O(...)
    "sequence",  # terms
    # Notation that is read, and has no exact value as it stands. See DESCRIPTIONS.
    "absolute",  # operand
    "accented",  # the accent; operand
    "angled",  # operand
    "annotated",  # \underbrace or \overbrace; operand, label
    "blank",  # stands for a limit, label or cell that is not written
    "bracket",  # the operand of a [...] that need not be grouping
    "continued",  # the terms of a continued fraction [a; b, c]
    "decorated",  # base, and the bracket that stands where an exponent would
    "derivative",  # d or \partial; variable, order, operand
    "evaluated",  # operand, what stands below the bar, what stands above it
    "falling",  # base, number of factors
    "rising",  # base, number of factors
    "indexed",  # base that is not a letter, subscript
    "integral",  # the sign; below, above, operand
    "interval",  # both brackets; both ends
    "limit",  # \lim or its kin; below, above, operand
    "matrix",  # the environment; one sequence for each row
    "operation",  # operands, and between them symbols such as \cup
    "ranged",  # \sum, \bigcup or their kin; below, above, operand
    "relation",  # sides, and between them symbols such as = or \mid
    "stacked",  # rows, from the top
    "symbol",  # its LaTeX
    "words",  # their letters and digits
    "malformed",  # why it cannot be meant as typed
    "unreadable",  # why we cannot read it
]

# For each kind that has no exact value, words that complete "it has ...".
DESCRIPTIONS: dict[Kind, str] = {
    "absolute": "an absolute value or the size of a set",
    "accented": "an accent over a formula",
    "angled": "angle brackets",
    "annotated": "a labelled brace",
    "blank": "an empty place",
    "bracket": "a square bracket that may be a set, an integer part or an argument",
    "continued": "a continued fraction",
    "decorated": "a superscript in brackets, which may be a derivative or a label",
    "derivative": "a derivative",
    "evaluated": "a substitution written with a bar",
    "falling": "a falling factorial",
    "rising": "a rising factorial",
    "indexed": "a subscript on something other than a letter",
    "integral": "an integral",
    "interval": "an interval",
    "limit": "a limit",
    "matrix": "a matrix, a table or a list of cases",
    "operation": "an operation that is not arithmetic",
    "ranged": "a sum, product or union whose range is not a run of integers",
    "relation": "a relation or a condition inside a formula",
    "stacked": "stacked symbols, such as a Stirling number or a q-binomial coefficient",
    "symbol": "a symbol or operator with no fixed value",
    "words": "words or a named operator inside the formula",
}
# These take in all that follows them, so only braces can make one end earlier.
GREEDY = ("extraction", "series", "contour", "ranged", "integral", "limit", "derivative")
# What may follow the first factor in the argument of a function that has no brackets.
MONOMIAL = ("letter", "power", "subscript")
# These bind less tightly than a product.
LOOSE = ("sum", "signed", "operation", "relation")

_BITS = {kind: 1 << k for k, kind in enumerate(get_args(Kind))}
_DOUBLE_SIGN = 1 << len(_BITS)
# For each formula that has been seen: a number, so that comparing two takes one step, the kinds
# of its parts, and its letters.
_SHAPES: dict[tuple[object, ...], tuple[int, int, frozenset[str]]] = {}


@cache
def _mask(kinds: tuple[Kind, ...]) -> int:
    return sum({_BITS[kind] for kind in kinds})


def _new_shape(
    kind: Kind, text: str, children: tuple[Node, ...]
) -> tuple[int, int, frozenset[str]]:
    kinds = _BITS[kind] | (_DOUBLE_SIGN if text in ("\\pm", "\\mp") else 0)
    letters = frozenset((text,) if kind == "letter" else ())
    for child in children:
        kinds |= child._kinds
        letters = letters if child.letters <= letters else letters | child.letters
    return len(_SHAPES), kinds, letters


class Node:
    """Nodes are equal when they are written alike, wherever they stand. So is their `shape`."""

    __slots__ = ("_kinds", "children", "kind", "letters", "shape", "span", "text")

    def __init__(
        self, kind: Kind, text: str = "", children: tuple[Node, ...] = (), span: Span = (0, 0)
    ) -> None:
        self.kind, self.text, self.children, self.span = kind, text, children, span
        key: list[object] = [kind, text]
        for child in children:
            key.append(child.shape)
        if (known := _SHAPES.get(tuple(key))) is None:
            known = _SHAPES[tuple(key)] = _new_shape(kind, text, children)
        self.shape: int = known[0]
        self._kinds: int = known[1]
        self.letters: frozenset[str] = known[2]

    def __hash__(self) -> int:
        return self.shape

    def __reduce__(self) -> tuple[object, ...]:
        return Node, (self.kind, self.text, self.children, self.span)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.shape == other.shape

    def __repr__(self) -> str:
        parts = (self.text, *self.children) if self.text else self.children
        return f"{self.kind}({', '.join(map(repr, parts))})"

    def walk(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def find(self, *kinds: Kind) -> Node | None:
        """Return the first part of one of these kinds."""
        wanted, node = _mask(kinds), self
        if not self._kinds & wanted:
            return None
        while not _BITS[node.kind] & wanted:
            node = next(child for child in node.children if child._kinds & wanted)
        return node

    def find_all(self, *kinds: Kind) -> Iterator[Node]:
        wanted, pending = _mask(kinds), [self]
        while pending:
            if (node := pending.pop())._kinds & wanted:
                if _BITS[node.kind] & wanted:
                    yield node
                pending.extend(reversed(node.children))

    @property
    def flaw(self) -> Node | None:
        """The first part that is malformed or that we cannot read."""
        return self.find("malformed", "unreadable")

    @property
    def has_double_sign(self) -> bool:
        """Whether it has ± or ∓ anywhere."""
        return bool(self._kinds & _DOUBLE_SIGN)

    def with_children(self, children: tuple[Node, ...]) -> Node:
        return Node(self.kind, self.text, children, self.span)

    def mapped(self, change: Callable[[Node], Node]) -> Node:
        """Return it with each child changed, or this very node if none has."""
        children = tuple([change(child) for child in self.children])
        same = all(a is b for a, b in zip(children, self.children, strict=True))
        return self if same else self.with_children(children)

    def swap(self, old: Node, new: Node) -> Node:
        """Return a copy with that very node replaced."""
        return new if self is old else self.mapped(lambda child: child.swap(old, new))

    def replaced(self, images: Mapping[Node, Node]) -> Node:
        """Return a copy with each part that is written like a key replaced by its image."""
        if self in images:
            return images[self]
        return self.with_children(tuple(child.replaced(images) for child in self.children))

    @property
    def terms(self) -> tuple[Node, ...]:
        return self.children if self.kind == "sum" else (self,)

    @property
    def factors(self) -> tuple[Node, ...]:
        return self.children if self.kind == "product" else (self,)

    @property
    def unsigned(self) -> Node:
        return self.children[0] if self.kind == "signed" else self


class UnknownSymbol(Node):
    """A formula that is unreadable because of a command or a character that we do not know."""

    __slots__ = ("symbol",)

    def __init__(self, symbol: str, reason: str, span: Span) -> None:
        super().__init__("unreadable", reason, (), span)
        self.symbol = symbol

    def __reduce__(self) -> tuple[object, ...]:
        return UnknownSymbol, (self.symbol, self.text, self.span)

    def with_children(self, children: tuple[Node, ...]) -> Node:
        return self


class OpenSlash(Node):
    """A formula that is unreadable only because a slash in it may divide by more or by less."""

    __slots__ = ("readings",)

    def __init__(self, readings: tuple[Node, ...], span: Span) -> None:
        super().__init__("unreadable", "it is not clear how far the slash divides", (), span)
        self.readings = readings

    def __reduce__(self) -> tuple[object, ...]:
        return OpenSlash, (self.readings, self.span)

    def with_children(self, children: tuple[Node, ...]) -> Node:
        return self


class OpenSum(Node):
    """A formula that is unreadable only because a sum's index stands in a term after the sum."""

    __slots__ = ("reading",)

    def __init__(self, reading: Node, span: Span) -> None:
        reason = "the index of a sum stands in a later term, outside that sum"
        super().__init__("unreadable", reason, (), span)
        self.reading = reading

    def __reduce__(self) -> tuple[object, ...]:
        return OpenSum, (self.reading, self.span)

    def with_children(self, children: tuple[Node, ...]) -> Node:
        return self


def letters_of(nodes: Iterable[Node]) -> frozenset[str]:
    return frozenset[str]().union(*(node.letters for node in nodes))
