"""A claim for all indices about q-shifted factorials, q-binomial coefficients and their sums."""

from functools import partial

from kernelproof.algebra.summation.q_closure import QClosure
from kernelproof.evaluate.domains.q_hypergeometric import QTerms
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.lexicon.letters import NOME
from kernelproof.prove.evidence import Decide, Evidence, Phrase
from kernelproof.prove.holonomic import ByClosure
from kernelproof.prove.hypergeometric import Method, Telescoped, surveyed


class QTelescoped(ByClosure):
    def method(self) -> Phrase:
        return (
            "both sides obey one linear recurrence over the powers of the base, and start alike",
        )


def prove(relation: Relation, _: Decide) -> Evidence | None:
    parts = list(walk_through(*relation.sides))
    bases = {
        part.base.letter
        for part in parts
        if isinstance(part, e.Power) and isinstance(part.base, e.Variable) and part.exponent.letters
    }
    small = sorted(filter(relation.roles.is_small, bases))
    if not small or relation.range.continuous or relation.has(e.Dots, e.Order, e.Coefficient):
        return None
    if not any(isinstance(part, e.Sum | e.Product) for part in parts):
        return None
    nome = NOME if NOME in small else small[0]
    if nome in relation.indices or any(
        getattr(p, "index", None) is e.Variable(nome) for p in parts
    ):
        return None
    found = surveyed(relation, Method(partial(QTerms, nome=nome), partial(QClosure, nome)))
    return QTelescoped(relation, found) if isinstance(found, Telescoped) else found
