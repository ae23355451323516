"""Put an algebraic function in place of an infinite sum, so that the other provers can use it.

The function is guessed from the first terms, and then proved coefficient by coefficient.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from kernelproof.algebra.fields.algebraic import Algebraic, total
from kernelproof.algebra.series.guessing import TERMS, quadratic_guess
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.hypergeometric import ENDLESS
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.ranges import free_indices
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined, Fixed
from kernelproof.meaning.scope import Key, Scope
from kernelproof.prove import Decide, power_series
from kernelproof.prove.terms import Reader

_GUESS = "_guess"


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    closed = False
    for scope, node in _sums(relation):
        if node.shape not in scope.values:
            with suppress(UnsupportedError, ZeroDivisionError):
                scope.values[node.shape], closed = closed_form(node, scope), True
    return decide(relation) if closed else None


def _sums(relation: Relation) -> Iterator[tuple[Scope, Node]]:
    sides = [(relation.scope, side) for side in (relation.left, relation.right)]
    used = [m for scope, side in sides for m in scope.meanings(side) if isinstance(m, Defined)]
    for scope, formula in (*sides, *((m.scope(), m.readings[0]) for m in used)):
        for node in formula.walk():
            if power_series.is_infinite_sum(node) and not any(free_indices(node, scope)):
                yield scope, node


def closed_form(node: Node, scope: Scope) -> Algebraic:
    terms = Reader(scope, {})(node)
    names = {v for t in terms if t.length == ENDLESS for v in t.bases[K].variables}
    if len(names) == 1 and not any(term.unknowns for term in terms):
        (name,) = names
        extracted = (extract(terms, name, AffineForm.of(n), Cone()) for n in range(TERMS))
        values = [total(term.coefficient for term in terms).rational() for terms in extracted]
        known = [value for value in values if value is not None]
        if len(known) == TERMS and (guess := quadratic_guess(known, name)) is not None:
            named = scope.with_names({Key(_GUESS): Fixed(description="", compute=lambda: guess)})
            outcome = power_series.prove(Relation(node, "=", Node("letter", _GUESS), named))
            if outcome is not None and outcome.verdict == "proved":
                return guess
    raise UnsupportedError("we know no closed form for this sum")
