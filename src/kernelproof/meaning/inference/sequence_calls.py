"""Read a(n) as the term a_n, in a paper that writes its sequences so."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS, SERIES_LETTERS
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.scope import plain_letters
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import base_of, is_bracket


def sequence_letters(said: Sequence[Said]) -> frozenset[str]:
    """A letter names a sequence if a(n) or a(n+1) stands alone on a left side, and a never does."""
    sides = [s.nodes[0] for _, s in said if is_equation(s) and len(s.nodes[0].factors) == 2]
    terms = (side for side in sides if _is_term(*side.children) and len(side.letters) > 1)
    heads = {side.children[0].text for side in terms}
    if not heads:
        return frozenset()
    formulas = [node for _, s in said if s.relations for node in s.nodes]
    parts = (part for node in formulas for part in node.find_all("subscript"))
    taken = {part.children[0].text for part in parts} | SERIES_LETTERS | {"n", "k"}
    return frozenset(heads - taken - plain_letters(*formulas) - _called_otherwise(formulas))


def _is_term(name: Node, group: Node) -> bool:
    bracketed = name.kind == "letter" and is_bracket(group)
    if not bracketed:
        return False
    is_whole = not group.find("fraction", "root") or group.children[0].text in (
        "\\lfloor",
        "\\lceil",
    )
    return group.letters <= INDEX_LETTERS and is_whole


def _called_otherwise(formulas: Iterable[Node]) -> set[str]:
    """The f of f(x), which is a function even where it is also taken at n."""
    products = (part for node in formulas for part in node.find_all("product"))
    pairs = (pair for part in products for pair in pairwise(part.children))
    return {a.text for a, b in pairs if b.kind == "group" and not _is_term(a, b)}


def with_terms(statement: Statement, letters: frozenset[str]) -> Statement:
    if not statement.letters & letters:
        return statement
    return statement.mapped(lambda node: _subscripted(node, letters))


def _subscripted(node: Node, letters: frozenset[str]) -> Node:
    if not node.children or not node.letters & letters:
        return node
    kept: list[Node] = []
    for child in (_subscripted(child, letters) for child in node.children):
        group = base_of(child)
        joins = node.kind == "product" and not node.text and kept and kept[-1].text in letters
        if joins and _is_term(kept[-1], group):
            span, comma = (kept[-1].span[0], group.span[1]), "," if group.children[1:] else ""
            child = child.swap(group, Node("subscript", comma, (kept.pop(), *group.children), span))
        kept.append(child)
    return kept[0] if node.kind == "product" and len(kept) == 1 else node.with_children(tuple(kept))
