"""Questions about how a formula is written, where the answer says what it asserts."""

import re

from kernelproof.expr.definitions import Length
from kernelproof.expr.indices import free_indices
from kernelproof.latex.tree import Node
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Defined, Scope, is_name


def is_truncated(node: Node) -> bool:
    return node.kind in ("sum", "sequence") and node.children[-1].unsigned.kind in ("dots", "order")


def is_word(node: Node) -> bool:
    """Whether it has digits that no one would write as a number: 0110, or the cycle (132)."""
    if any(re.match(r"0\d", part.text) for part in node.find_all("number")):
        return True
    groups = (group.children for group in node.find_all("group") if group.text == "(")
    inside = (items[0].text for items in groups if len(items) == 1 and items[0].kind == "number")
    return not node.letters and any(len(set(t) - {"0", "."}) == len(t) > 1 for t in inside)


def indices_of(node: Node, scope: Scope, counting: bool = False) -> list[str]:
    return list(free_indices(lower(node, scope), scope.roles, counting))


def is_model_name(node: Node, scope: Scope) -> bool:
    """Whether a side just names what a model fixes, as F(0), f_0+g_0 or [u^j]F(u) do."""
    if node.kind in ("sum", "signed"):
        return all(is_model_name(child, scope) for child in node.children)
    if node.kind in ("extraction", "call"):
        return is_model_name(node.children[node.kind == "extraction"], scope)
    found = scope.lookup(node) if is_name(node) else None
    return found is not None and not isinstance(found[0], Defined | Length)


def with_sign(node: Node, which: int, pair: Node) -> Node:
    """The upper (0) or lower (1) case of each ±, and of the name `pair` if it is like r_{1,2}."""
    children = tuple(with_sign(child, which, pair) for child in node.children)
    if node.kind == "signed" and node.text in ("\\pm", "\\mp"):
        return Node("signed", "+-"[which == (node.text == "\\pm")], children, node.span)
    if node is pair and node.kind == "subscript" and len(children) == 3:
        return Node("subscript", "", (children[0], children[1 + which]), node.span)
    return node.with_children(children)
