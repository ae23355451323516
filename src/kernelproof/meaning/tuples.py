"""What stands below a sum over compositions or partitions."""

from typing import Literal, NamedTuple

from kernelproof.latex.tree import Node

_ONE = Node("number", "1")


class Tuples(NamedTuple):
    """k_1, ..., k_length. Parts add up to `total`, and multiplicities as k_1 + 2k_2 + ⋯."""

    kind: Literal["composition", "multiplicities", "partition"]
    letter: str
    total: Node
    length: Node
    # The least value of a part, where a condition gives it.
    least: int | None = None
    # The i of k_i ≥ 1.
    label: str = "i"


def tuples_below(below: Node) -> Tuples | None:
    first, *others = _items(below)
    match first.children if first.kind == "relation" else ():
        case (name, sign, total) if sign.text == "\\vdash" and name.kind == "letter" and not others:
            return Tuples("partition", name.text, total, total)
        case (parts, sign, total) if sign.text == "=" and (found := run_of(parts)):
            least = _least(others, found) if others else None
            if found.letter not in total.letters and (least is not None or not others):
                place = others[0].children[0].children[1].text if len(others) == 1 else "i"
                return found._replace(total=total, least=least, label=place)
    return None


def _items(node: Node) -> list[Node]:
    if node.kind not in ("stacked", "sequence"):
        return [node]
    return [item for child in node.children for item in _items(child)]


def run_of(parts: Node) -> Tuples | None:
    """k_1 + k_2 + ⋯ + k_m, or k_1 + 2k_2 + ⋯ + mk_m. The dots may have been spelled out."""
    if parts.kind == "series" and parts.text == "\\sum" and parts.children[1] == _ONE:
        index, _, count, term = parts.children
        terms = [(term, index)]
    else:
        *head, dots, last = (term.unsigned for term in (Node("blank"), *parts.terms))
        if dots.kind != "dots" or any(term.text == "-" for term in parts.terms) or not head[1:]:
            return None
        if last.factors[-1].kind != "subscript":
            return None
        count = last.factors[-1].children[1]
        terms = [(term, Node("number", str(k))) for k, term in enumerate(head[1:], 1)]
        terms.append((last, count))
    *weight, name = terms[-1][0].factors
    if name.kind != "subscript":
        return None
    for term, place in terms:
        own = (place,) if weight and place != _ONE else ()
        if term.factors != (*own, name.with_children((name.children[0], place))):
            return None
    kind: Literal["composition", "multiplicities"] = "multiplicities" if weight else "composition"
    return Tuples(kind, name.children[0].text, count, count)


def _least(items: list[Node], tuples: Tuples) -> int | None:
    """The 1 of k_i ≥ 1, and of k_1, ..., k_m > 0."""
    *listed, last = items
    if last.kind != "relation" or len(last.children) != 3:
        return None
    name, sign, bound = last.children
    names = [node for node in (*listed, name) if node.kind != "dots"]
    if not all(
        node.kind == "subscript" and node.children[0].text == tuples.letter for node in names
    ):
        return None
    ends = names[0].children[1], name.children[1]
    is_whole = len(names) <= len(listed) and ends == (_ONE, tuples.length)
    is_general = is_whole if listed else name.children[1].text in ("i", "j")
    if not is_general or sign.text not in ("\\ge", ">") or bound.text not in ("0", "1", "2", "3"):
        return None
    return int(bound.text) + (sign.text == ">")
