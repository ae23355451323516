"""Build the small formulas that a paper does not print, and take the usual ones apart."""

from kernelproof.latex.cursor import hull
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node


def atom(text: str | int) -> Node:
    """A letter, or a number that is not negative."""
    return Node("number" if str(text).isdigit() else "letter", str(text))


def grouped(node: Node) -> Node:
    return Node("group", "(", (node,))


def signed(sign: str, term: Node) -> Node:
    return Node("signed", sign, (term,))


def sum_of(*terms: Node) -> Node:
    return Node("sum", "", terms)


def raised_to(base: Node, exponent: Node) -> Node:
    return Node("power", "", (base, exponent))


def with_value(node: Node, letter: Node, value: Node) -> Node:
    return node.replaced({letter: grouped(value)})


def with_sum_to_end(side: Node, k: int) -> Node:
    """A side whose term `k` is a sum, with all the later terms in its summand."""
    before, (term, *after) = side.children[:k], side.children[k:]
    series = term.unsigned
    *bounds, first = series.children
    summand = Node("sum", "", (first, *after), hull(first.span, after[-1].span))
    whole = Node("series", series.text, (*bounds, summand), hull(series.span, summand.span))
    widened = term.swap(series, whole)
    return side.with_children((*before, widened)) if before else widened


def base_of(node: Node) -> Node:
    """The z of z², and of z."""
    return node.children[0] if node.kind == "power" else node


def callee_of(node: Node) -> Node:
    """The F of F(u), and of F."""
    return node.children[0] if node.kind == "call" else node


def letter_of(name: Node) -> str:
    """The r of r_1, and of r."""
    return (name.children or (name,))[0].text


def is_digits(node: Node) -> bool:
    return node.kind == "number" and node.text.isdigit()


def is_pattern(node: Node, length: int) -> bool:
    """Whether its digits spell a permutation that is at least so long."""
    digits = node.text if node.kind == "number" else ""
    return len(digits) >= length and sorted(digits) == list("123456789"[: len(digits)])


def is_bracket(node: Node) -> bool:
    return node.kind == "group" and node.text == "("


def sole_expression(text: str) -> Node | None:
    """The text as a formula, unless it is a relation or several formulas."""
    statements = parse_formula(text)
    return statements[0].nodes[0] if len(statements) == 1 and not statements[0].relations else None
