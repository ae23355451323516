"""Parse the operators that act on what follows them: sums, integrals, limits and derivatives."""

from kernelproof.latex.cursor import Cursor, hull
from kernelproof.latex.symbols import INTEGRALS, LIMITS, is_letter
from kernelproof.latex.tree import Kind, Node


def limits(parser: Cursor) -> tuple[Node, Node]:
    """Parse what stands below and above a sign."""
    found = dict.fromkeys("_^", parser.blank())
    while parser.peek() in found and found[parser.peek()].kind == "blank":
        mark = parser.take()
        found[mark] = parser.script()
    return found["_"], found["^"]


def large_operator(parser: Cursor) -> Node:
    start, sign = parser.at, parser.take()
    below, above = limits(parser)
    if sign == "\\oint" and below.kind == above.kind == "blank":
        return _contour(parser, start)
    ranges = _ranges(below, above) if sign in ("\\sum", "\\prod") else None
    body = parser.signed() if parser.peek() == "-" else parser.term()
    if sign == "\\sum" and above.kind == "blank" and _vanishes_below_zero(body, below):
        zero, infinity = Node("number", "0", (), below.span), Node("infinity", "", (), below.span)
        ranges = [(below, zero, infinity)]
    if ranges is None:
        kind: Kind = "limit" if sign in LIMITS else "integral" if sign in INTEGRALS else "ranged"
        return parser.node(kind, sign, start, below, above, body)
    rest: tuple[Node, ...] = ()
    if sign == "\\prod":
        body, rest = _reach_of_product(parser, body, [index.text for index, _, _ in ranges])
    span = (parser.since(start)[0], body.span[1]) if rest else parser.since(start)
    for index, first, last in reversed(ranges):
        body = Node("series", sign, (index, first, last, body), span)
    return parser.node("product", "", start, body, *rest) if rest else body


def _ranges(below: Node, above: Node) -> list[tuple[Node, Node, Node]] | None:
    """Each index with its first and last value, if it runs through consecutive integers."""
    *others, last_item = below.children if below.kind == "sequence" else (below,)
    if last_item.kind != "relation" or any(other.kind != "letter" for other in others):
        return None
    sides, signs = last_item.children[::2], last_item.children[1::2]
    if any(sign.kind != "symbol" for sign in signs) or len(sides) == len(signs):
        return None
    bounded, infinity = above.kind != "blank", Node("infinity", "", (), below.span)
    alone = not bounded and not others
    match [sign.text for sign in signs], sides:
        case ["="], (index, first) if bounded and above.kind not in ("sequence", "relation"):
            last = above
        case ["\\ge" | ">" as r], (index, first) if above.kind not in ("sequence", "relation"):
            first, last = _shifted(first, "+", r == ">"), above if bounded else infinity
        case ["\\le" | "<" as r], (first, index) if alone and first.kind == "number":
            first, last = _shifted(first, "+", r == "<"), infinity
        case ["\\le" | "<" as r, "\\le" | "<" as s], (first, index, top) if alone:
            first, last = _shifted(first, "+", r == "<"), _shifted(top, "-", s == "<")
        case _:
            return None
    # Above the sign, n/2 may mean that n is even. In k ≤ n/2 it cannot.
    if last.find("fraction") and last.kind != "group" and not bounded:
        if signs[-1].text == "<":
            return None
        last = Node("group", "\\lfloor", (last,), last.span)
    # In n ≥ k either letter may be the index; here the one on the left is taken, as is usual.
    indices = (*others, index)
    if index.kind != "letter" or any(mentions(n, i.text) for n in (first, last) for i in indices):
        return None
    if len(set(indices)) < len(indices) or first.kind == "operation" or len(indices) > 4:
        return None
    return [(each, first, last) for each in indices]


def _vanishes_below_zero(term: Node, index: Node) -> bool:
    """Σ_k runs over all integers. With a factor C(n,k), it may as well start at 0."""
    if index.kind != "letter":
        return False
    if term.kind == "binomial":
        bottom = term.children[1].factors
        return bottom[-1] == index and all(factor.kind == "number" for factor in bottom[:-1])
    if term.kind == "power":
        base, exponent = term.children
        is_positive = exponent.kind == "number" and exponent.text != "0"
        return is_positive and _vanishes_below_zero(base, index)
    if term.kind == "fraction":
        return _vanishes_below_zero(term.children[0], index)
    factors = term.children if term.kind in ("product", "signed") else ()
    return any(_vanishes_below_zero(factor, index) for factor in factors)


def _shifted(node: Node, sign: str, strict: bool) -> Node:
    one = Node("signed", sign, (Node("number", "1", (), node.span),), node.span)
    return Node("sum", "", (*node.terms, one), node.span) if strict else node


def mentions(node: Node, letter: str) -> bool:
    """Tell whether the letter is free in the formula."""
    if node.kind == "series" and node.children[0].text == letter:
        return any(mentions(bound, letter) for bound in node.children[1:3])
    if node.kind in ("ranged", "integral", "limit") and mentions(node.children[0], letter):
        return False
    if node.kind == "letter":
        return node.text == letter
    return any(mentions(child, letter) for child in node.children)


def _reach_of_product(
    parser: Cursor, body: Node, indices: list[str]
) -> tuple[Node, tuple[Node, ...]]:
    """A factor without the index counts once outside a product, and many times inside it."""
    if body.kind != "product" and body.text != "/":
        return body, ()
    *head, tail = body.children
    second = tail.factors[0].kind in ("series", "ranged")
    if any(mentions(tail, index) for index in indices) or not (body.text or second):
        return body, ()
    if body.text:
        parser.stop("it is not clear how far a product sign reaches")
    span = hull(*(factor.span for factor in head))
    return (Node("product", "", tuple(head), span) if head[1:] else head[0]), (tail,)


def _contour(parser: Cursor, start: int) -> Node:
    outer, parser.in_contour = parser.in_contour, True
    body = parser.term()
    parser.in_contour = outer
    found = [node for node in body.walk() if node.kind == "differential"]
    if len(found) != 1 or not _is_factor(found[0], body):
        parser.stop("the integral needs one differential, as a factor", start=start)
    return parser.node("contour", found[0].text, start, body)


def _is_factor(part: Node, whole: Node) -> bool:
    if whole.kind == "fraction":
        return _is_factor(part, whole.children[0])
    return whole is part or (
        whole.kind == "product" and any(_is_factor(part, child) for child in whole.children)
    )


def as_derivative(parser: Cursor, fraction: Node) -> Node:
    """Return the derivative that is written like this fraction, or else the fraction."""
    top, bottom = map(_spelt_out, fraction.children)
    sign, order = _base_and_exponent(top[0])
    if sign.text not in ("d", "\\partial") or bottom[0] != sign or len(bottom) < 2:
        return fraction
    variable, times = _base_and_exponent(bottom[1])
    if variable.kind == "group" and top[1:] and _base_and_exponent(top[1])[0] == variable:
        # In d(t)·a/(d(t)·b), d is a function.
        return fraction
    if len(bottom) > 2 or times != order or not is_letter(variable.text):
        if sign.text == "d":
            parser.stop("this fraction may be a derivative")
        return fraction
    if top[1:]:
        operand = parser.product("", list(top[1:]))
    else:
        operand = parser.argument() if parser.peek() == "{" else _differentiated(parser)
    span = hull(fraction.span, operand.span)
    return Node("derivative", sign.text, (variable, order, operand), span)


def partial_derivative(parser: Cursor) -> Node:
    """Parse ∂_u F and ∂_u² F."""
    sign, _ = parser.take(), parser.take()
    variable = parser.argument()
    is_raised = parser.accept("^")
    order = parser.script() if is_raised else Node("number", "1", (), variable.span)
    if parser.peek() in ("", "+", "-", ")", "]"):
        # It is a term of an operator.
        alone = Node("indexed", "", (Node("symbol", sign, (), variable.span), variable))
        return Node("power", "", (alone, order)) if is_raised else alone
    return Node("derivative", sign, (variable, order, _differentiated(parser)))


def _differentiated(parser: Cursor) -> Node:
    """In d/dz (A) B and in d/dz F(z) B, the last factor may lie outside the derivative."""
    operand = parser.juxtaposition()
    inner = operand.kind == "product" and any(f.kind == "group" for f in operand.children[:-1])
    if inner or parser.peek() in ("/", "\\cdot"):
        parser.stop("it is not clear how far a derivative reaches")
    return operand


def _spelt_out(node: Node) -> list[Node]:
    factors = node.factors if not node.text else (node,)
    if (first := factors[0]).kind == "differential":
        return [*(Node("letter", text, (), first.span) for text in ("d", first.text)), *factors[1:]]
    return list(factors)


def _base_and_exponent(node: Node) -> tuple[Node, Node]:
    """The order of a derivative may stand in brackets."""
    if node.kind in ("power", "decorated"):
        base, order = node.children
        is_bracketed = order.kind == "group" and order.text == "(" and not order.children[1:]
        return base, order.children[0] if is_bracketed else order
    return node, Node("number", "1", (), node.span)
