"""Numbers, the four operations, powers and brackets, with the dots and O-terms among them."""

from flint import fmpz

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.latex.tree import Kind, Node
from kernelproof.meaning.notations.context import Lowering, Rule

_ROUNDING = {"\\lfloor": e.FLOOR, "\\lceil": e.CEILING}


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
    if len(node.children) != 1:
        return lower.ambiguous("it has a list in brackets", node)
    inside = lower(node.children[0])
    if isinstance(inside, e.Dots):
        return lower.ambiguous("dots stand for terms that are not given", node)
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
    "dots": lambda _node, _lower: e.Dots(),
    "infinity": lambda _node, _lower: e.Infinity(),
}
