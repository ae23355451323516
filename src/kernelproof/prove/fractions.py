"""A claim that divides by a sum with an index in it, such as 1 - q^n: multiply that out."""

from __future__ import annotations

from kernelproof.evaluate.ranges import free_indices
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.prove import Decide, sampling

_MAX_DIVISORS = 8

# A numerator, and the factors of its denominator.
_Quotient = tuple[Node, list[Node]]


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    domain = relation.domain
    if relation.sign == "\\sim" or not 0 < len(domain.indices) <= sampling.MAX_INDICES:
        return None
    (left, below_left), (right, below_right) = (
        _quotient(side, relation) for side in (relation.left, relation.right)
    )
    if not 0 < len(below_left + below_right) <= _MAX_DIVISORS:
        return None
    cleared = relation.between(_times(left, *below_right), _times(right, *below_left))
    if cleared.domain != domain or (outcome := decide(cleared)) is None:
        return None
    # A divisor that is always 0 would make the cleared claim true, and the claim itself void.
    points = domain.points(domain.cells(), 2)
    if outcome.verdict != "proved" or sampling.try_point(relation, points[-1]) != "holds":
        return None
    extent, _, method = outcome.reason.partition(": ")
    return Outcome("proved", f"{extent}, where no divisor is 0: multiplied out, {method}")


def _times(*nodes: Node) -> Node:
    return Node("product", "\\cdot", nodes)


def _quotient(node: Node, relation: Relation) -> _Quotient:
    is_plain = node.kind == "group" and node.text in "([" and len(node.children) == 1
    if not (is_plain or node.kind in ("fraction", "product", "sum", "signed")):
        return node, []
    parts = [_quotient(child, relation) for child in node.children]
    tops, below = tuple(top for top, _ in parts), [f for _, divisors in parts for f in divisors]
    if node.kind == "fraction":
        (top, over), (bottom, under) = parts
        sums = (
            n for n in bottom.walk() if n.kind == "sum" and n.find("power", "subscript", "binomial")
        )
        if under or any(any(free_indices(n, relation.scope)) for n in sums):
            return _times(top, *under), [*over, bottom]
    if node.kind == "sum" and below:
        others = (
            [f for j, (_, fs) in enumerate(parts) if j != i for f in fs] for i in range(len(parts))
        )
        tops = tuple(_times(top, *rest) for top, rest in zip(tops, others, strict=True))
    return node.with_children(tops), below
