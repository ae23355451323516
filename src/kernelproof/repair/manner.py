"""Arrange a derived formula as the author arranged the one that it replaces."""

from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.syntax import atom, base_of


def in_the_manner_of(latex: str, like: Node) -> str:
    """Take over the order of terms and of brackets, and which brackets stand beside a fraction.

    >>> like = parse_formula(r"\\frac{(1+v)^2(1-v)}{v+2}(1+v+v^2)^{m-1+j}")[0].nodes[0]
    >>> print(in_the_manner_of(r"\\frac{(1-v)(1+v)(1+v+v^2)^{j+m-1}}{2+v}", like))
    \\frac{(1+v)(1-v)}{v+2}(1+v+v^2)^{m-1+j}
    """
    sums = {_terms(node): node for node in like.find_all("sum")}
    order = [to_latex(node) for node in like.find_all("group")]
    beside = {
        _base(factor)
        for product in like.find_all("product")
        if any(factor.kind == "fraction" for factor in product.factors)
        for factor in product.factors
        if _is_bracket(factor)
    }

    def rank(factor: Node) -> int:
        return order.index(_base(factor)) if _base(factor) in order else len(order)

    def arranged(node: Node) -> Node:
        node = node.mapped(arranged)
        if node.kind == "sum":
            return sums.get(_terms(node), node)
        if node.kind == "product" and all(map(_is_bracket, node.factors)):
            return node.with_children(tuple(sorted(node.factors, key=rank)))
        return _taken_out(node, beside) if node.kind == "fraction" else node

    return to_latex(arranged(parse_formula(latex)[0].nodes[0]))


def _terms(node: Node) -> tuple[str, ...]:
    return tuple(sorted(to_latex(term).removeprefix("+") for term in node.children))


def _base(factor: Node) -> str:
    return to_latex(base_of(factor))


def _is_bracket(factor: Node) -> bool:
    return base_of(factor).kind == "group"


def _taken_out(fraction: Node, bases: set[str]) -> Node:
    """The fraction times those factors of its numerator that are powers of these brackets."""
    above, below = fraction.children
    outside = [factor for factor in above.factors if _base(factor) in bases]
    if not outside:
        return fraction
    inside = [factor for factor in above.factors if factor not in outside] or [atom(1)]
    if inside[1:]:
        above = above.with_children(tuple(inside))
    else:
        above = inside[0].children[0] if inside[0].kind == "group" else inside[0]
    return Node("product", "", (fraction.with_children((above, below)), *outside), fraction.span)
