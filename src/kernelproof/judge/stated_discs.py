"""Whether a stated range of a variable, such as |z| < 1, reaches beyond what a proof covers."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.latex.statements import Statement
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator


def passes_a_singularity(condition: Statement, assertion: Assertion) -> bool:
    """A root may change its sign there, and a sum ceases to converge. Only rational ends count."""
    evaluate, nodes = Calculator(assertion.scope), condition.nodes
    with suppress(*NO_VALUE):
        ends = [evaluate.function(node).rational() for node in nodes if not node.letters]
        if not ends or None in ends or len(ends) != len(nodes) - 1:
            return False
        bounds = [end or fmpq(0) for end in ends]
        if any(node.find("absolute") for node in nodes):
            bounds.append(-max(bounds))
        low, high = arb(min(fmpq(0), *bounds)), arb(max(fmpq(0), *bounds))
        reach = _reach(condition, low, high)
        for part in (p for side in assertion.sides for p in side.find_all("root", "series")):
            if part.kind == "root":
                inside = evaluate.function(part.children[0])
                for x, times in (*_zeros(inside.numerator), *_zeros(inside.denominator)):
                    # An open end stops where the root ceases to be real, but not at a square.
                    start, stop = reach if times > 1 else (low, high)
                    if x.imag.is_zero() and start < x.real < stop:
                        return True
            elif part.children[2].kind == "infinity":
                value = evaluate.function(part)
                factors = (value.denominator, *map(radicand, value.roots))
                poles = (x for factor in factors for x, _ in _zeros(factor))
                if any(0 < abs(x) < high.max(-low) for x in poles):
                    return True
    return False


def _reach(condition: Statement, low: arb, high: arb) -> tuple[arb, arb]:
    """The same interval, with the ends that x > 0, x ≠ 0 or x < 1 leave open."""
    if len(condition.nodes) != 2:
        return low, high
    (left, right), (sign,) = condition.nodes, condition.relations
    if sign == "\\ne":
        return arb.neg_inf(), arb.pos_inf()
    if sign not in ("<", "\\le", ">", "\\ge") or left.find("absolute") or right.find("absolute"):
        return low, high
    rises = (sign in (">", "\\ge")) == bool(left.letters)
    return (low, arb.pos_inf()) if rises else (arb.neg_inf(), high)


def _zeros(poly: Algebraic) -> Iterator[tuple[acb, int]]:
    """Each with its multiplicity."""
    if len(poly.variables) == 1 and not poly.roots:
        dense = fmpq_poly([c.rational() or 0 for c in poly.coefficients(poly.variables[0])])
        found: list[Any] = dense.complex_roots()
        yield from found
