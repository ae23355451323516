"""An expansion at a point, perhaps in half powers, with O-terms or dots anywhere in it."""

from __future__ import annotations

from kernelproof.algebra.asymptotics.growth import LOCAL, near
from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, factors, roots_of
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.notation.functions import write
from kernelproof.notation.polynomials import raised
from kernelproof.prove.large_index import SLACK

_MAX_TAILS = 8


class _Side:
    """Each O(g) is read as g times an unknown. Dots are an unknown times the term before them."""

    def __init__(self, node: Node, relation: Relation) -> None:
        self.sizes: list[tuple[Node, bool]] = []
        self.last_terms: list[list[Node]] = []
        node = self._opened(node)
        if len(self.sizes) > _MAX_TAILS:
            raise UnsupportedError(f"it has more than {_MAX_TAILS} O-terms")
        self.unknowns = [f"{SLACK}{k}" for k in range(len(self.sizes))]
        bound = {name: variable(name) for name in self.unknowns}
        self.value = Evaluator(relation.scope, bound).function(node)

    def _opened(self, node: Node) -> Node:
        if node.kind == "order" and len(node.children) == 1:
            return self._unknown(node.children[0], False)
        children = [self._opened(child) for child in node.children]
        if node.kind == "sum" and children[-1].unsigned.kind == "dots":
            if len(children) < 3 or not all(term.kind != "dots" for term in children[:-1]):
                raise UnsupportedError("dots stand for terms that are not given")
            self.last_terms.append(children[-3:-1])
            children[-1] = self._unknown(children[-2], True)
        return node.with_children(tuple(children))

    def _unknown(self, size: Node, is_smaller: bool) -> Node:
        self.sizes.append((size, is_smaller))
        return Node("product", "\\cdot", (Node("letter", f"{SLACK}{len(self.sizes) - 1}"), size))

    def split(self, name: str, point: Algebraic) -> tuple[Algebraic, int | None]:
        """The part that is written out, and the order of the rest, both in LOCAL."""
        parts = [(self.value, 0, False)]
        for unknown, (_, is_smaller) in zip(self.unknowns, self.sizes, strict=True):
            parts = [
                (c, shift + k * is_smaller, is_open or k > 0)
                for part, shift, is_open in parts
                for k, c in enumerate(part.coefficients(unknown))
                if c
            ]
        local = [(_local(part, name, point), shift, is_open) for part, shift, is_open in parts]
        orders = (valuation(part, LOCAL) + shift for part, shift, is_open in local if is_open)
        written = next((part for part, _, is_open in local if not is_open), ZERO)
        return written, min(orders, default=None)


def prove(relation: Relation) -> Outcome | None:
    if relation.domain.indices or not relation.right.find("order", "dots"):
        return None
    left, right = _Side(relation.left, relation), _Side(relation.right, relation)
    evaluate = Evaluator(relation.scope)
    if not right.sizes:
        return None
    centres = [_centre(evaluate.function(size)) for size, _ in (*right.sizes, *left.sizes)]
    name, point = centres[0]
    if any(centre != centres[0] for centre in centres):
        raise UnsupportedError("its O-terms are small at different points")
    for side in (left, right):
        for pair in side.last_terms:
            before, last = (
                valuation(_local(evaluate.function(t) or ONE, name, point), LOCAL) for t in pair
            )
            if before >= last:
                raise UnsupportedError("the terms before the dots do not get smaller")
    (true, known), (given, allowed) = left.split(name, point), right.split(name, point)
    if allowed is None:
        raise UnsupportedError("its O-term is multiplied by 0")
    first = valuation(true - given, LOCAL) if true != given else allowed
    if known is not None and known < allowed and known <= first:
        raise UnsupportedError("the error term on the left is larger than that on the right")
    place = f"at ${name}={write(point)}$"
    if not point and given and valuation(given, LOCAL) >= allowed:
        raise UnsupportedError("its O-term swallows every term, so it may be meant at infinity")
    if first >= allowed:
        if right.last_terms and (
            len(right.sizes) > 1 or len(right.value.coefficients(right.unknowns[0])) > 2
        ):
            raise UnsupportedError("a product of series with dots says more than its first terms")
        return Outcome("proved", f"each term is that of the exact expansion {place}")
    base = write(1 - variable(name) / point) if point else name
    power = raised(base, f"{first}/2" if first % 2 else str(first // 2))
    values = [write(expand(side, LOCAL)[first]) for side in (true, given)]
    return Outcome(
        "refuted",
        f"{place} the coefficient of ${power}$ is ${values[0]}$ on the left, "
        f"${values[1]}$ on the right",
    )


def _centre(size: Algebraic) -> tuple[str, Algebraic]:
    """The variable and the point at which an O-term is meant."""
    if not (square := size * size):
        raise UnsupportedError("its O-term is 0")
    found = [
        (factor, sign)
        for part, sign in ((square.numerator, 1), (square.denominator, -1))
        for factor, _ in factors(part)
        if set(factor.variables) - {PI}
    ]
    if len(found) != 1 or len(found[0][0].variables) != 1:
        raise UnsupportedError("it is not clear at which point it is an expansion")
    factor, sign = found[0]
    (name,) = factor.variables
    if degree(factor, name) != 1 or any(root.depends_on(name) for root in factor.roots):
        raise UnsupportedError("it is not clear at which point it is an expansion")
    if not (point := roots_of(factor, name)[0].shrunk()) and sign < 0:
        raise UnsupportedError("its O-term has a negative power, so it may be meant at infinity")
    return name, point


def _local(value: Algebraic, name: str, point: Algebraic) -> Algebraic:
    if point:
        return near(value, name, point)
    return substitute(value, {name: variable(LOCAL) ** 2})
