"""Whether a stated range of a variable, such as |z| < 1, reaches beyond what a proof covers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from kernelproof.algebra.algebraic import Algebraic, radicand
from kernelproof.algebra.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.latex.statements import Statement
from kernelproof.verify.claims import Relation
from kernelproof.verify.evaluate import Evaluator


def passes_a_singularity(condition: Statement, relation: Relation) -> bool:
    """A root may change its sign there, and a sum ceases to converge. Only rational ends count."""
    evaluate, nodes = Evaluator(relation.scope), condition.nodes
    try:
        ends = [evaluate.function(node).rational() for node in nodes if not node.letters]
        if not ends or None in ends or len(ends) != len(nodes) - 1:
            return False
        bounds = [end or fmpq(0) for end in ends]
        if any(node.find("absolute") for node in nodes):
            bounds.append(-max(bounds))
        low, high = arb(min(fmpq(0), *bounds)), arb(max(fmpq(0), *bounds))
        for part in (
            p for side in (relation.left, relation.right) for p in side.find_all("root", "series")
        ):
            if part.kind == "root":
                zeros = _zeros(evaluate.function(part.children[0]).numerator)
                if any(x.imag.is_zero() and low < x.real < high for x in zeros):
                    return True
            elif part.children[2].kind == "infinity":
                value = evaluate.function(part)
                poles = (
                    x for p in (value.denominator, *map(radicand, value.roots)) for x in _zeros(p)
                )
                if any(0 < abs(x) < high.max(-low) for x in poles):
                    return True
    except (UnsupportedError, ZeroDivisionError, CaseSplit):
        pass
    return False


def _zeros(poly: Algebraic) -> Iterator[acb]:
    if len(poly.variables) == 1 and not poly.roots:
        dense = fmpq_poly([c.rational() or 0 for c in poly.coefficients(poly.variables[0])])
        found: list[Any] = dense.complex_roots()
        yield from (zero for zero, _ in found)
