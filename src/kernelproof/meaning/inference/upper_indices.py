"""Names with an index above, such as P_n^m and F^{(k)}, where that is no power or derivative."""

from collections import Counter
from collections.abc import Sequence

from kernelproof.latex.tree import Node
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import is_bracket, letter_of

# A letter, and how many subscripts it has.
Head = tuple[str, int]


def _head(name: Node) -> Head | None:
    if name.kind not in ("letter", "subscript"):
        return None
    return letter_of(name), len(name.children[1:])


def _raised_head(node: Node) -> Head | None:
    """With no subscript, only a superscript in brackets may be an index."""
    if node.kind == "power" and node.children[0].kind == "subscript":
        return _head(node.children[0])
    if node.kind == "decorated" and node.children[0].kind == "letter":
        return _head(node.children[0]) if is_bracket(node.children[1]) else None
    return None


def heads_with_upper_index(said: Sequence[Said]) -> frozenset[Head]:
    """Those that stand raised on a whole left side, and nowhere without their superscript."""
    found = set[Head]()
    for _, statement in said:
        name, *arguments = statement.nodes[0].factors
        is_side = is_equation(statement) and all(map(is_bracket, arguments)) and not arguments[1:]
        head = _raised_head(name) if is_side else None
        if head and (name.kind == "decorated" or _is_general(name)):
            found.add(head)
    if not found:
        return frozenset()
    letters, bare = {letter for letter, _ in found}, Counter[Head | None]()
    nodes = (node for _, statement in said for node in statement.nodes if node.letters & letters)
    for part in (part for node in nodes for part in node.walk()):
        bare[_head(part)] += 1
        bare[_raised_head(part)] -= 1
        if part.kind == "subscript":
            bare[_head(part.children[0])] -= 1
    return frozenset(head for head in found if not bare[head])


def _is_general(power: Node) -> bool:
    name, exponent = power.children
    indices = [*name.children[1:], exponent]
    return all(index.kind == "letter" for index in indices) and len(set(indices)) == len(indices)


def with_upper_indices(node: Node, heads: frozenset[Head]) -> Node:
    if not node.find("power", "decorated"):
        return node
    node = node.mapped(lambda child: with_upper_indices(child, heads))
    if _raised_head(node) not in heads:
        return node
    name, script = node.children
    above = script.children if node.kind == "decorated" else (script,)
    places = ",".join("\\cdot" for _ in above)
    shown = f"({places})" if node.kind == "decorated" else places
    letter = Node("letter", f"{letter_of(name)}^{{{shown}}}", (), name.span)
    indices = (*name.children[1:], *above)
    return Node("subscript", "," * bool(indices[1:]), (letter, *indices), node.span)
