"""Put an algebraic function in place of an infinite sum, so that the other provers can use it.

Unless the sum telescopes, the function is guessed from the first terms, and then proved
coefficient by coefficient.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from kernelproof.algebra.fields.algebraic import total
from kernelproof.algebra.series.guessing import TERMS, quadratic_guess
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.hypergeometric import ENDLESS
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms
from kernelproof.expr import nodes as e
from kernelproof.expr.indices import free_indices
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_infinite_sum
from kernelproof.prove import power_series, telescoping_series
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof, Reduction


@dataclass(frozen=True)
class ClosedSums(Reduction):
    """Each lemma gives one sum its closed form, and `rest` proves the claim with those put in."""

    lemmas: tuple[Proof, ...]

    def method(self) -> Phrase:
        return "with each infinite sum in closed form, ", *self.rest.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    lemmas: list[Proof] = []

    @cache
    def closed(expr: Expr, roles: Roles, bound: frozenset[str]) -> Expr:
        is_alone = expr.letters.isdisjoint(bound) and not free_indices(expr, roles)
        if is_infinite_sum(expr) and is_alone and (lemma := _closed_form(expr, roles)):
            lemmas.append(lemma)
            return lemma.relation.right
        if isinstance(expr, e.Abbreviation):
            formula = expr.formula
            body = closed(formula.body, formula.roles, frozenset(formula.indices))
            formula = replace(formula, body=body)
            return e.Abbreviation(expr.letter, expr.name, formula, expr.subscripts)
        if isinstance(expr, e.Sum | e.Product):
            bound |= expr.index.letters
        return expr.mapped(lambda part: closed(part, roles, bound))

    left, right = (closed(side, relation.roles, frozenset()) for side in relation.sides)
    if not lemmas:
        return None
    rest = decide(relation.between(left, right))
    return ClosedSums(relation, rest, tuple(lemmas)) if isinstance(rest, Proof) else rest


@lru_cache(maxsize=64)
def _closed_form(expr: Expr, roles: Roles) -> Proof | None:
    with suppress(UnsupportedError, ZeroDivisionError):
        if isinstance(expr, e.Sum) and (lemma := telescoping_series.closed_form(expr, roles)):
            return lemma
    with suppress(UnsupportedError, ZeroDivisionError):
        terms = HypergeometricTerms(roles, {})(expr)
        names = {v for t in terms if t.length == ENDLESS for v in t.bases[K].variables}
        if len(names) != 1 or any(term.unknowns for term in terms):
            return None
        (name,) = names
        extracted = (extract(terms, name, AffineForm.of(n), Cone()) for n in range(TERMS))
        values = [total(term.coefficient for term in terms).rational() for terms in extracted]
        known = [value for value in values if value is not None]
        if len(known) == TERMS and (guess := quadratic_guess(known, name)) is not None:
            proof = power_series.prove(Relation(expr, telescoping_series.closed_sum(guess), roles))
            return proof if isinstance(proof, Proof) else None
    return None
