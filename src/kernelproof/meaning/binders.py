"""Which letters a sum over a condition, an integral or an array binds, as its scripts tell."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

from kernelproof.latex.tree import Node, letters_of
from kernelproof.lexicon.ranges import KIND_OF_NUMBER
from kernelproof.meaning.tuples import Tuples, tuples_below

ASCENDING = ("<", "\\le")
INTEGERS = ("\\mathbb{Z}", "\\mathbf{Z}")
_FLIPPED = {">": "<", "\\ge": "\\le"}


class Link(NamedTuple):
    """One comparison, with > turned round. "n odd" is n, \\in and the word."""

    left: Node
    sign: str
    right: Node


class Ranged(NamedTuple):
    indices: tuple[str, ...]
    links: tuple[Link, ...]


def _chains(node: Node) -> Iterator[list[list[Node]] | None]:
    """Members and signs in turn. In 0 ≤ i, j ≤ n, the commas part the letters of one member."""
    if node.kind == "stacked":
        yield from (chain for row in node.children for chain in _chains(row))
        return
    chain: list[list[Node]] = []
    for item in node.children if node.kind == "sequence" else (node,):
        if item.kind == "product" and (kind := _kind_of_number(item)):
            item = Node("relation", "", (kind.left, Node("symbol", kind.sign), kind.right))
        first, *rest = item.children if item.kind == "relation" else (item,)
        if any(sign.kind != "symbol" for sign in rest[::2]) or len(rest) % 2:
            yield None
        is_open = len(chain) == 1 or (len(chain) == 3 and chain[1][0].text in ASCENDING)
        if is_open and chain[-1][-1].kind == first.kind == "letter" and _goes_on(chain, rest):
            chain[-1].append(first)
            chain += ([part] for part in rest)
        else:
            if chain:
                yield chain
            chain = [[part] for part in (first, *rest)]
    yield chain


def _goes_on(chain: list[list[Node]], rest: list[Node]) -> bool:
    """i ≤ n, j ≤ m are two conditions."""
    return len(chain) == 1 or (not chain[0][0].letters and len(rest) < 3)


def _kind_of_number(node: Node) -> Link | None:
    names = [part for part in node.children if part.kind != "words"]
    words = " ".join(part.text if part.kind == "words" else "§" for part in node.children)
    found = KIND_OF_NUMBER.fullmatch(words.replace("?", "").strip())
    if found is None or len(names) != 1:
        return None
    return Link(names[0], "\\in", Node("words", found["before"] or found["after"]))


def _links(chain: list[list[Node]]) -> Iterator[Link]:
    for (lefts, rights), (sign,) in zip(pairwise(chain[::2]), chain[1::2], strict=True):
        for left, right in product(lefts, rights):
            flipped = _FLIPPED.get(sign.text)
            yield Link(right, flipped, left) if flipped else Link(left, sign.text, right)


def links_of(condition: Node) -> list[Link] | None:
    chains = list(_chains(condition))
    if not all(chain and len(chain) > 1 for chain in chains):
        return None
    return [link for chain in chains for link in _links(chain or [])]


def _without_dots(below: Node) -> Node:
    """k ∈ {0, 1, …, m} and k = 0, …, m are 0 ≤ k ≤ m."""
    first, *rest = below.children if below.kind == "sequence" else (below,)
    if first.kind != "relation" or len(first.children) != 3:
        return below
    index, sign, last = first.children
    if sign.text == "\\in" and (last.kind, last.text) == ("group", "\\{") and not rest:
        items = last.children
    elif sign.text == "=":
        items = (last, *rest)
    else:
        return below
    if len(items) < 3 or items[-2].kind != "dots" or index.kind != "letter":
        return below
    *starts, _, end = items
    if starts[0].letters and end.text.isdigit() and not starts[1:]:
        starts, end = [end], starts[0]
    steps = (a.text.isdigit() and b.text == str(int(a.text) + 1) for a, b in pairwise(starts))
    ends = (starts[0], end)
    is_falling = all(x.text.isdigit() for x in ends) and int(starts[0].text) > int(end.text)
    if not all(steps) or is_falling or (starts[0].letters and not _may_rise(*ends)):
        return below
    at_most = Node("symbol", "\\le")
    return Node("relation", "", (starts[0], at_most, index, at_most, end), below.span)


def _may_rise(first: Node, last: Node) -> bool:
    """Of {n, …, m}, nothing says which end is the lower."""
    return first.kind == "signed" and first.unsigned == last


@lru_cache(maxsize=1024)
def range_below(below: Node, above: Node) -> Ranged | None:
    """The first condition names the indices, and the others must speak of them."""
    found = list(_chains(below := _without_dots(below)))
    chains = [chain for chain in found if chain]
    if len(chains) < len(found):
        return None
    first = chains[0]
    named = [node for member in first[2:-1:2] or first[:1] for node in member]
    if len(first) == 3 and not named[0].letters:
        named = first[2]
    if len(first) == 3 and first[1][0].text == "=":
        named = [part for side in named for part in side.walk() if part.kind == "letter"]
    indices = tuple(dict.fromkeys(node.text for node in named))
    if any(node.kind != "letter" for node in named) or not 0 < len(indices) <= 4:
        return None
    if not above.letters.isdisjoint(indices):
        return None
    if below.find("subscript", "dots", "absolute") or any(len(c) < 3 for c in chains[1:]):
        return None
    links = [link for chain in chains for link in _links(chain)]
    if above.kind != "blank":
        starts = [k for k in links if k.sign == "=" and k.left.text in indices]
        links = [Link(k.right, "\\le", k.left) if k in starts else k for k in links]
        if above.kind != "infinity":
            links += (Link(Node("letter", index), "\\le", above) for index in indices)
    if any(letters_of((link.left, link.right)).isdisjoint(indices) for link in links):
        return None
    return Ranged(indices, tuple(links))


def array_of(node: Node) -> tuple[Node, Ranged] | None:
    """The entry and the range of (a_{ij})_{i,j=0}^n, or of a determinant with its own range."""
    above = Node("blank")
    if node.kind == "power":
        node, above = node.children
    if node.kind == "function" and node.text == "\\det" and node.children[1:]:
        below, group = node.children
    elif node.kind == "indexed":
        group, below = node.children
    else:
        return None
    if group.kind != "group" or group.children[1:] or not below.find("relation"):
        return None
    ranged = range_below(below, above)
    return (group.children[0], ranged) if ranged and len(ranged.indices) == 2 else None


def integrand_of(node: Node) -> tuple[str, Node] | None:
    """The variable of an integral, and its body without the differential."""
    if node.kind == "fraction":
        top = integrand_of(node.children[0])
        return top and (top[0], node.with_children((top[1], node.children[1])))
    factors = node.factors
    for k in (len(factors) - 2, 0) if len(factors) > 1 else ():
        if factors[k] == Node("letter", "d") and factors[k + 1].kind == "letter":
            rest = (*factors[:k], *factors[k + 2 :]) or (Node("number", "1"),)
            return factors[k + 1].text, node.with_children(rest) if rest[1:] else rest[0]
    if node.kind == "product" and (last := integrand_of(factors[-1])):
        return last[0], node.with_children((*factors[:-1], last[1]))
    return None


def _labels(below: Node, tuples: Tuples) -> frozenset[str]:
    """The i of k_i ≥ 1."""
    return below.letters - tuples.total.letters - tuples.length.letters


def bound_by(node: Node) -> tuple[str, ...]:
    if node.kind == "ranged" and (tuples := tuples_below(node.children[0])):
        # With a mark after it, a letter is bound together with its subscripts.
        return f"{tuples.letter}_", tuples.letter, "\\ell", *_labels(node.children[0], tuples)
    if node.kind == "ranged" and (ranged := range_below(*node.children[:2])):
        return *ranged.indices, *INTEGERS
    if node.kind == "limit" and node.children[0].kind == "relation":
        return tuple(node.children[0].children[0].letters)
    if node.kind == "integral" and (found := integrand_of(node.children[2])):
        return "d", found[0]
    if node.kind in ("indexed", "power", "function") and (array := array_of(node)):
        return array[1].indices
    return ()
