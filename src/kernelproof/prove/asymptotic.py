"""A claim as an index grows: with ∼, or an expansion that ends in an O-term or in dots."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from flint import fmpq

from kernelproof.algebra.asymptotics.expansion import TooShortError, constant, dominant, merged
from kernelproof.algebra.asymptotics.growth import Growth
from kernelproof.algebra.fields.algebraic import ONE
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import SERIES_LETTERS, Scope, letters_in
from kernelproof.notation.functions import write, write_growth
from kernelproof.prove.large_index import Expander, has_slack

_Result = TypeVar("_Result")


def _deepening(attempt: Callable[[int], _Result]) -> _Result:
    for depth in (1, 3):
        try:
            return attempt(depth)
        except TooShortError:
            continue
    return attempt(9)


class Leading:
    """The leading term of a formula as `index` grows."""

    def __init__(self, scope: Scope, index: str) -> None:
        self.scope, self.index = scope, index

    def __call__(self, node: Node) -> Growth:
        found = _deepening(lambda depth: Expander(self.scope, self.index, depth).one(node).leading)
        if has_slack(found.constant):
            raise UnsupportedError("an O-term stands for its leading term")
        return found


def prove(relation: Relation) -> Outcome | None:
    indices = relation.domain.indices
    if relation.sign == "\\sim":
        indices = indices or tuple({"n"} & letters_in(relation.left))
        if len(indices) != 1:
            raise UnsupportedError("∼ is only checked where exactly one index grows")
    elif len(indices) != 1:
        return None
    tails = [node for node in relation.right.walk() if _is_open(node)]
    if any(letters_in(node) & (SERIES_LETTERS | relation.scope.variables) for node in tails):
        return None
    if tails:
        return _to_its_last_term(relation, indices[0])
    return _equivalence(relation, indices[0]) if relation.sign == "\\sim" else None


def _is_open(node: Node) -> bool:
    return node.kind == "order" or (
        node.kind == "sum" and node.children[-1].unsigned.kind == "dots"
    )


def _equivalence(relation: Relation, index: str) -> Outcome:
    leading = Leading(relation.scope, index)
    left, right = leading(relation.left), leading(relation.right)
    if left == right:
        if _has_wrong_correction(relation, index):
            return Outcome("unchecked", "the leading terms agree, but a later term does not")
        return Outcome("proved", "by singularity analysis, both sides have the same leading term")
    ratio = left * right ** fmpq(-1)
    _require_numeric(ratio)
    if ratio.stirling:
        return Outcome("refuted", "the ratio of the sides changes like a power of a factorial")
    if ratio.rate == 1 and not ratio.exponent:
        limit = write(ratio.constant)
        return Outcome("refuted", f"the ratio of the sides tends to ${limit}$, not to 1")
    return Outcome("refuted", f"the ratio of the sides behaves like ${write_growth(ratio, index)}$")


def _has_wrong_correction(relation: Relation, index: str) -> bool:
    """∼ asks for the leading term alone, but whoever prints (1 + c/n) vouches for c too."""
    for total in (node for node in _sums_on_top(relation.right) if index in node.letters):
        dots = Node("signed", "+", (Node("dots"),))
        longer = relation.right.swap(total, total.with_children((*total.children, dots)))
        with suppress(UnsupportedError, ZeroDivisionError):
            if _to_its_last_term(relation.between(relation.left, longer), index).is_fault:
                return True
    return False


def _sums_on_top(node: Node) -> Iterator[Node]:
    """The sums that are factors of it, or of its numerator."""
    if node.kind == "sum":
        yield node
    elif node.kind in ("product", "group", "signed", "fraction"):
        for child in node.children[:1] if node.kind == "fraction" else node.children:
            yield from _sums_on_top(child)


def _to_its_last_term(relation: Relation, index: str) -> Outcome:
    expander = Expander(relation.scope, index, 0)
    return _deepening(lambda depth: _expansion(relation, replace(expander, depth=depth)))


def _require_numeric(growth: Growth) -> None:
    if set(growth.constant.variables + growth.rate.variables) - {PI}:
        raise UnsupportedError(
            "the sides differ as the index grows, but another limit may be meant"
        )


def _expansion(relation: Relation, expand: Expander) -> Outcome:
    """The first O-term of the right side must take in all that is left of the difference."""
    left = expand(relation.left)
    right = [part * constant(-ONE) for part in expand(relation.right)]
    lead = dominant(merged([*left, *right]), expand.depth).leading
    scale = Growth(ONE, lead.rate, fmpq(0), lead.stirling)
    own = (part.terms.get(lead.exponent, ONE) for part in right if part.scale == scale)
    if any(map(has_slack, own)):
        return Outcome("proved", "each term is that of the exact asymptotic expansion")
    if has_slack(lead.constant):
        raise UnsupportedError("the error term on the left is larger than that on the right")
    _require_numeric(lead)
    size = "a power of a factorial" if lead.stirling else f"${write_growth(lead, expand.index)}$"
    return Outcome(
        "refuted",
        f"the difference of the sides behaves like {size}, which its error term does not cover",
    )
