"""Numbers, the four operations, powers and brackets, with the dots and O-terms among them."""

from flint import fmpz

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ONE
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule

_ROUNDING = {"\\lfloor": e.FLOOR, "\\lceil": e.CEILING}
# A period is written out to so many levels, and then twice more.
_LEVELS = 20


def _number(node: Node, _: Lowering) -> Expr:
    units, _point, decimals = node.text.partition(".")
    return e.Number(int(fmpz(units + decimals)), len(decimals))


def _signed(node: Node, lower: Lowering) -> Expr:
    term = lower(node.children[0])
    match node.text:
        case "+":
            return term
        case "-":
            return e.Negate(term)
        case "\\pm":
            return e.PlusMinus(term, e.Negate(term))
    return e.PlusMinus(e.Negate(term), term)


def _root(node: Node, lower: Lowering) -> Expr:
    radicand, *degree = lower.each(node.children)
    return e.Root(radicand, degree[0] if degree else e.Number(2, 0))


def _group(node: Node, lower: Lowering) -> Expr:
    if len(node.children) > 3 and all(not item.letters for item in node.children):
        return e.Listing(lower.each(node.children), None)
    if len(node.children) != 1:
        return lower.ambiguous("it has a list in brackets", node)
    inside = lower(node.children[0])
    if isinstance(inside, e.Dots):
        return lower.ambiguous("dots stand for terms that are not given", node)
    if node.text == "\\{" and not node.children[0].find("sum"):
        return lower.ambiguous("its braces may be a set or a fractional part", node)
    return e.Apply(_ROUNDING[node.text], (inside,)) if node.text in _ROUNDING else inside


def _annotated(node: Node, lower: Lowering) -> Expr | None:
    """The label of a brace changes no value, but it may say where dots end."""
    return None if node.children[0].find("dots") else lower(node.children[0])


def _order(node: Node, lower: Lowering) -> Expr | None:
    return e.Order(lower(node.children[0])) if len(node.children) == 1 else None


def _sequence(node: Node, lower: Lowering) -> Expr:
    """A list that a spec has tied to a function carries the letter of its variable."""
    variable = lower(Node("letter", node.text)) if node.text else None
    assert isinstance(variable, e.Variable | e.Named | None)
    return e.Listing(lower.each(node.children), variable)


def _continued(node: Node, lower: Lowering) -> Expr:
    *items, last = node.children
    if last.text == "\\overline":
        (period,) = last.children
        repeated = period.children if period.kind == "sequence" else (period,)
        items, last = [*items, *repeated * (2 + _LEVELS // len(repeated))], Node("dots")
    *terms, found = lower.each((*items, last))
    for term in reversed(terms):
        found = e.Add((term, e.Divide(ONE, found)))
    return found


def _members(node: Node, lower: Lowering) -> Expr | None:
    """(a_n)_{n ≥ 0} stands for its member, which a list of values is then compared with."""
    whole, below = node.children
    is_sequence = whole.kind == "group" and len(whole.children) == 1 and below.kind == "relation"
    return e.Listing(lower.each(whole.children), None) if is_sequence else None


RULES: dict[Kind, Rule] = {
    "number": _number,
    "sum": lambda node, lower: e.Add(lower.each(node.children)),
    "signed": _signed,
    "product": lambda node, lower: e.Multiply(lower.each(node.children)),
    "fraction": lambda node, lower: e.Divide(*lower.each(node.children)),
    "power": lambda node, lower: e.Power(*lower.each(node.children)),
    "root": _root,
    "group": _group,
    "annotated": _annotated,
    "order": _order,
    "sequence": _sequence,
    "continued": _continued,
    "indexed": _members,
    "symbol": lambda node, _lower: e.Dots() if node.text in ("\\ddots", "\\vdots") else None,
    "dots": lambda _node, _lower: e.Dots(),
    "infinity": lambda _node, _lower: e.Infinity(),
}
