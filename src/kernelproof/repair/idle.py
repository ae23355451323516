"""Edits that make a formula true, and that no author would have meant."""

import itertools

from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.syntax import atom, base_of
from kernelproof.repair.screen import is_negative


def is_idle(assertion: Assertion, new: Node) -> bool:
    """Whether the right side has just become the left one, or what no one would write."""
    left, lengths = assertion.left, assertion.scope.roles.lengths
    if oddities(new) > oddities(assertion.right) or _bare(new, lengths) == _bare(left, lengths):
        return True
    if left not in new.walk() or left in assertion.right.walk():
        return False
    # A name that is put in, and not put for another, only multiplies by 1.
    copied = new.letters <= left.letters or _names(new) > _names(assertion.right)
    return copied or (left.kind == "subscript" and new.find("series") is not None)


def _bare(node: Node, lengths: tuple[str, ...]) -> Node:
    """C for C(z)."""
    plain = node.kind == "call" and len(node.children) == 2 and node.children[1].text in lengths
    return node.children[0] if plain else node


def _names(node: Node) -> int:
    return sum(part.text.isupper() or part.kind == "subscript" for part in node.walk())


def oddities(node: Node) -> int:
    """How often it has the like of 1^m, zz^4, z^0, u-u, a/a, C(n,-k) or n³ + O(n³)."""
    found = 0
    # In [z^0] the exponent is needed.
    taken = {id(f) for part in node.find_all("extraction") for f in part.children[0].factors}
    for part in node.walk():
        if part.kind == "power" and id(part) not in taken:
            found += part.children[1] in (atom(0), atom(1))
        elif part.kind == "sum":
            added = {term.unsigned for term in part.children if not is_negative(term)}
            found += any(is_negative(term) and term.unsigned in added for term in part.children)
            if (bound := part.children[-1].unsigned).kind == "order":
                shown = (p for term in part.children[:-1] for p in term.find_all("power"))
                found += bound.children[0] in shown
        elif part.kind == "product" and not part.text:
            found += part.children[0] == atom(1)
        elif part.kind == "fraction":
            found += part.children[0] == part.children[1]
        elif part.kind == "binomial":
            found += is_negative(part.children[1])
        bases = [base_of(factor) for factor in part.factors]
        found += part.kind == "power" and bases[0].text == "1"
        found += sum(a == b and a.kind == "letter" for a, b in itertools.pairwise(bases))
    return found
