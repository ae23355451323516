"""A printed series or sequence: each term is right, and none is missing before the last."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from kernelproof.algebra.fields.algebraic import Algebraic, total, variable
from kernelproof.algebra.fields.field import degree_in
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.witness import first_difference, refutation
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Length
from kernelproof.meaning.scope import Key, letters_in
from kernelproof.notation.polynomials import raised

# The fewest terms that make a polynomial look like a series whose dots were left out.
OPEN_SERIES_TERMS = 4


@dataclass(frozen=True)
class Printed:
    """The printed terms, which claim to be all of a series in `name` up to `last`.

    `letter` is the variable as printed: it stands for name^step.
    """

    terms: tuple[Node, ...]
    value: Algebraic
    name: str
    last: int
    letter: str
    step: int


def is_truncated(node: Node) -> bool:
    return node.kind in ("sum", "sequence") and node.children[-1].unsigned.kind in ("dots", "order")


def read_series(node: Node, other: Algebraic, evaluate: Evaluator) -> Printed:
    terms = node.children[:-1] if is_truncated(node) else node.children
    tail = node.children[-1].unsigned
    values = [evaluate.function(term) for term in terms]
    if node.kind == "sequence":
        meaning = evaluate.scope.names.get(Key(node.text))
        step = meaning.power if isinstance(meaning, Length) else 1
        value = total(c * variable("z") ** (step * n) for n, c in enumerate(values))
        return Printed(terms, value, "z", step * (len(terms) - 1), node.text, step)
    bound = evaluate.function(tail.children[0]) if tail.kind == "order" else None
    present = [v for value in [*values, *([bound] if bound else [])] for v in value.variables]
    candidates = list(
        dict.fromkeys((bound.variables if bound else ()) or present or other.variables)
    )
    if not candidates:
        raise UnsupportedError("the dots continue a sum of numbers, not a power series")
    name = min(candidates, key=lambda v: (not _rises(values, v), "zx".find(v) % 3, v))
    exponents = [_exponent(term, name, evaluate) for term in terms]
    if len(terms) > 1 and all(a > b for a, b in pairwise(exponents)):
        raise UnsupportedError("its powers fall, so it may be an expansion at infinity")
    if len(terms) > 1 and len(set(exponents)) == 1:
        raise UnsupportedError("it is not clear in which variable the series runs")
    last = max(exponents) if bound is None else _exponent(tail.children[0], name, evaluate) - 1
    for key, meaning in evaluate.scope.names.items():
        if isinstance(meaning, Length) and meaning.base == name and key.letter in letters_in(node):
            return Printed(terms, total(values), name, last, key.letter, meaning.power)
    return Printed(terms, total(values), name, last, name, 1)


def _degree(value: Algebraic, name: str) -> int:
    if value and not value.field.roots:
        return degree_in(value.num, name) - degree_in(value.den, name)
    return len(value.numerator.coefficients(name)) - len(value.denominator.coefficients(name))


def _rises(values: list[Algebraic], name: str) -> bool:
    """Whether the powers rise from term to term, but for at most one slip."""
    degrees = [_degree(value, name) for value in values]
    return sum(a >= b for a, b in pairwise(degrees)) <= (len(values) > 3)


def _exponent(term: Node, name: str, evaluate: Evaluator) -> int:
    value = evaluate.function(term)
    if len(value.num) == len(value.den) == 1 and not value.field.roots:
        return _degree(value, name)
    # Without its number, so that a term with coefficient 0 keeps its place.
    value = variable(name) ** 0
    for factor in term.unsigned.factors:
        value *= evaluate.function(factor) or 1
    exponent = expand(value, name).valuation()
    if name in (value / variable(name) ** exponent).variables:
        raise UnsupportedError("a term before the dots is not a single power")
    return exponent


def is_series(node: Node, other: Algebraic, evaluate: Evaluator) -> bool:
    """Whether a side gives the first terms of the other, with or without dots."""
    if is_truncated(node) or node.kind == "sequence":
        return True
    if (
        node.kind != "sum"
        or len(node.children) < OPEN_SERIES_TERMS
        or node.find("call", "subscript", "root")
    ):
        return False
    try:
        printed = read_series(node, other, evaluate)
    except UnsupportedError:
        return False
    values = [evaluate.function(term) for term in printed.terms]
    ends = not other.roots and len(other.denominator.num) == 1
    return not ends and not printed.value.roots and _rises(values, printed.name)


def prove(relation: Relation) -> Outcome | None:
    left, right = relation.left, relation.right
    series = [side for side in (right, left) if is_truncated(side) or side.kind == "sequence"]
    if relation.sign == "\\sim" or (
        not series and (relation.domain.indices or right.kind != "sum")
    ):
        return None
    if len(series) > 1:
        raise UnsupportedError("both sides are cut off by dots")
    if relation.domain.indices:
        return None
    evaluate, node = Evaluator(relation.scope), series[0] if series else right
    other = evaluate.function(left if node is right else right)
    if not series and not is_series(node, other, evaluate):
        return None
    printed = read_series(node, other, evaluate)
    name, t = printed.name, variable(printed.name)
    true, given = expand(other, name), expand(printed.value, name)
    highest = max(printed.last, _degree(printed.value, name))
    for n in range(min(true.start, given.start), highest + 1):
        if true[n] != given[n]:
            if len(printed.terms) == 1 and n < given.start:
                raise UnsupportedError("its one term may be the leading term at infinity")
            if n > printed.last:
                raise UnsupportedError("its O-term swallows a term, so it may be meant at infinity")
            if true[n].variables and (true[n].roots or len(true[n].denominator.num) > 1):
                raise UnsupportedError("the series may run in several variables at once")
            sides = [true[n] * t**n, given[n] * t**n][:: 1 if node is right else -1]
            witness = first_difference(sides[0], sides[1], {})
            if not witness.monomial or witness.monomial[0][0] != name:
                witness = type(witness)(
                    {}, ((name, n), *witness.monomial), witness.left, witness.right
                )
            return refutation(relation, witness)
    last = raised(printed.letter, str(printed.last // printed.step))
    if not series and not relation.scope.open_series:
        return Outcome(
            "unchecked",
            f"the terms are right up to ${last}$, but the series goes on and no dots say so; "
            "add them, or set open_series in the spec",
        )
    return Outcome("proved", f"each term up to ${last}$ is that of the exact expansion")
