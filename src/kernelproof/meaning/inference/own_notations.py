"""The notations that a paper defines for itself: named functions, families and operators."""

from collections.abc import Callable, Sequence
from functools import partial

from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import NUMBER_LETTERS, OPERATORS
from kernelproof.meaning.inference.class_counts import class_counts, with_class_counts
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.inference.labels import (
    labelled_names,
    long_names,
    with_labels,
    with_long_names,
)
from kernelproof.meaning.inference.upper_indices import heads_with_upper_index, with_upper_indices
from kernelproof.meaning.scope import as_name, pattern_of
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import is_bracket, letter_of


def in_own_notation(said: Sequence[Said]) -> list[Said]:
    """The statements, with each of the paper's own notations as a letter with subscripts."""
    if counts := class_counts(said):
        said = _mapped(said, partial(with_class_counts, names=counts))
    if labels := labelled_names(said):
        said = _mapped(said, partial(with_labels, names=labels))
    if words := long_names(said):
        said = _mapped(said, partial(with_long_names, words=words))
    if any(_defines_factorial(statement) for _, statement in said):
        said = _mapped(said, _with_factorials)
    if heads := heads_with_upper_index(said):
        said = _mapped(said, partial(with_upper_indices, heads=heads))
    if _has_function_o(said):
        said = _mapped(said, _with_function_o)
    names = _own_names(said)
    return _mapped(said, partial(_respelled, names=names)) if names else list(said)


def _mapped(said: Sequence[Said], change: Callable[[Node], Node]) -> list[Said]:
    return [(block, statement.mapped(change)) for block, statement in said]


def _as_factorial(node: Node) -> Node | None:
    """x^{(n)} and (x+1)^{(n)}, where x is no function."""
    if node.kind not in ("power", "decorated") or not is_bracket(node.children[1]):
        return None
    base, (count, *others) = node.children[0], node.children[1].children
    inside = base.children[0] if is_bracket(base) and not base.children[1:] else base
    is_plain = not inside.find("subscript", "group", "fraction", "power", "prime")
    if others or not is_plain or not inside.letters or not inside.letters <= NUMBER_LETTERS:
        return None
    letter = Node("letter", "(\\cdot)^{(\\cdot)}", (), base.span)
    return Node("subscript", ",", (letter, inside, count), node.span)


def _defines_factorial(statement: Statement) -> bool:
    if not is_equation(statement) or (name := _as_factorial(statement.nodes[0])) is None:
        return False
    right = statement.nodes[1]
    is_product = right.text == "\\prod" or (right.kind == "product" and bool(right.find("dots")))
    return is_product and pattern_of(name) is not None


def _with_factorials(node: Node) -> Node:
    return (_as_factorial(node) or node).mapped(_with_factorials)


def _is_o_of_letter(node: Node) -> bool:
    return node.kind == "order" and all(part.kind == "letter" for part in node.children)


def _has_function_o(said: Sequence[Said]) -> bool:
    """O(x) is no O-term where it, or O_1(x), is given an exact value."""
    exact = (s.nodes[0] for _, s in said if is_equation(s) and not s.nodes[1].find("order"))
    return any(
        _is_o_of_letter(left) or (left.factors[1:] and letter_of(left.factors[0]) == "O")
        for left in exact
    )


def _with_function_o(node: Node) -> Node:
    if _is_o_of_letter(node):
        parts = Node("letter", "O", (), node.span), Node("group", "(", node.children, node.span)
        return Node("product", "", parts, node.span)
    if not node.find("order"):
        return node
    node = node.mapped(_with_function_o)
    if node.kind == "product" and not node.text:
        parts_of = (x.factors if not x.text else (x,) for x in node.children)
        return node.with_children(tuple(factor for factors in parts_of for factor in factors))
    return node


def _own_names(said: Sequence[Said]) -> frozenset[str]:
    """The names that stand alone on a left side, though they are no letters with subscripts."""
    found = set[str]()
    for _, statement in said:
        left = statement.nodes[0]
        if is_equation(statement) and not left.find("fraction", "root", "series"):
            name = _as_word(left.factors[0]) if left.factors[1:2] else None
            name = name if left.factors[-1].kind == "group" and not left.factors[2:] else None
            name = name or _as_word(left) or _as_operator(*left.factors) or _as_family(left)
            if name is not None and _is_general(name, left):
                found.add((name.children or (name,))[0].text)
    return frozenset(found)


def _is_general(name: Node, left: Node) -> bool:
    if name.kind == "letter":
        return name is not left and left.kind == "product"
    is_called = left.kind == "product" and is_bracket(left.children[-1])
    return is_called or all(len(index.letters) == 1 for index in name.children[1:])


def _as_word(node: Node) -> Node | None:
    """tri(n) and Cat_n"""
    word, *scripts = node.children if node.kind == "indexed" else (node,)
    if word.kind != "words" or not word.text.isalpha():
        return None
    letter = Node("letter", f"\\operatorname{{{word.text}}}", (), word.span)
    indices = scripts[0].children if scripts and scripts[0].kind == "sequence" else scripts
    return (
        Node("subscript", "," * bool(indices[1:]), (letter, *indices), node.span)
        if scripts
        else letter
    )


def _as_operator(*factors: Node) -> Node | None:
    """Σ^r n^m, as a name with three subscripts."""
    if [factor.kind for factor in factors] != ["power", "power"]:
        return None
    (sign, times), (base, exponent) = (factor.children for factor in factors)
    if sign.text not in OPERATORS or base.kind not in ("letter", "number", "group"):
        return None
    span = factors[0].span[0], factors[1].span[1]
    letter = Node("letter", f"{sign.text}^{{\\cdot}}(\\cdot)^{{\\cdot}}", (), sign.span)
    inside = base.children[0] if is_bracket(base) else base
    return Node("subscript", ",", (letter, times, inside, exponent), span)


def _as_family(node: Node) -> Node | None:
    return as_name(node) if node.kind == "decorated" and node.children[0].children else None


def _respelled(node: Node, names: frozenset[str]) -> Node:
    def own(name: Node | None) -> Node | None:
        return name if name and (name.children or (name,))[0].text in names else None

    if not node.find("words", "decorated", "power"):
        return node
    node = own(_as_word(node) or _as_family(node)) or node
    node = node.mapped(lambda child: _respelled(child, names))
    factors = list(node.factors)
    for k in reversed(range(len(factors) - 1)):
        if name := own(_as_operator(*factors[k : k + 2])):
            factors[k : k + 2] = [name]
    if len(factors) == len(node.factors):
        return node
    return node.with_children(tuple(factors)) if factors[1:] else factors[0]
