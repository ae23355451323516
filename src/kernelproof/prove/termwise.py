"""Two sides that are built alike but for some parts are equal if those parts are.

This reaches into infinite products and unknown functions. It proves, and never refutes.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Condition, Relation
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof
from kernelproof.prove.first_cases import MAX_INDICES

_MAX_PARTS = 4


@dataclass(frozen=True)
class PartByPart(Proof):
    parts: tuple[Proof, ...]

    def method(self) -> Phrase:
        return ("wherever they are defined, the sides are equal part by part",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.is_asymptotic or relation.range.continuous or relation.has(e.Dots, e.Order):
        return None
    parts = list(_differences(relation)) if _is_frame(*relation.sides) else []
    if not 0 < len(parts) <= _MAX_PARTS:
        return None
    proofs = []
    for part in parts:
        if (proof := _proved(part, decide)) is None:
            return None
        proofs.append(proof)
    if len(relation.indices) <= MAX_INDICES:
        with suppress(UnsupportedError):
            case = try_point(relation, relation.range.points(2)[-1])
            if case == "undefined" or isinstance(case, Witness):
                return None
    return PartByPart(relation, tuple(proofs))


def _is_frame(left: Expr, right: Expr) -> bool:
    if type(left) is not type(right) or len(left.parts) != len(right.parts):
        return False
    match left, right:
        case e.Sum() | e.Product(), _:
            return left.parts[:3] == right.parts[:3] and isinstance(left.parts[1], e.Number)
        case e.Call(function=f, primes=p), e.Call(function=g, primes=q):
            return f is g and p == q
        case e.Apply(first), e.Apply(second):
            return first == second
    return isinstance(left, e.Add | e.Negate | e.Multiply | e.Divide | e.Power | e.Root)


def _differences(relation: Relation) -> Iterator[Relation]:
    left, right = relation.sides
    if isinstance(left, e.Sum | e.Product) and isinstance(left.first, e.Number):
        # A fresh letter, since what the index means outside the sum does not hold inside it.
        fresh = e.Variable("\\index" + "a" * len(relation.conditions))
        bound = Condition.at_least(fresh.letter, left.first.digits)
        left, right = (side.replaced({left.parts[0]: fresh}) for side in (left, right))
        relation = replace(relation, conditions=(*relation.conditions, bound))
    for a, b in zip(left.parts, right.parts, strict=True):
        if a is b:
            continue
        if _is_frame(a, b) and (isinstance(a, e.Call) or a.has(e.Sum, e.Product)):
            yield from _differences(relation.between(a, b))
        else:
            # A polynomial in a part is all there, whatever a spec says of printed series.
            yield replace(relation, left=a, right=b, open_series=False)


def _proved(part: Relation, decide: Decide) -> Proof | None:
    first = part.range.points(1)[:3] if len(part.indices) <= MAX_INDICES else []
    try:
        # One undefined term would leave a whole sum undefined.
        if any(try_point(part, point) != "holds" for point in first):
            return None
        proof = decide(part)
    except (UnsupportedError, ZeroDivisionError):
        return None
    return proof if isinstance(proof, Proof) and not proof.has_gaps else None
