"""a_n = 1, 1, 2, 5, ...: the first values of a formula in one index."""

from __future__ import annotations

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.notation.functions import write

# The list does not say at which index it starts.
_STARTS = (0, 1, 2)
# How many terms must agree before we trust that we have found its start.
_AGREEING = 4


def prove(relation: Relation) -> Outcome:
    listed = [term for term in relation.right.children if term.kind != "dots"]
    if len(relation.domain.indices) != 1 or relation.conditions or relation.unknown:
        raise UnsupportedError("nothing says what it lists the values of")
    (index,) = relation.domain.indices
    printed = list(map(Evaluator(relation.scope).function, listed))
    values = [_value(relation, index, n) for n in range(_STARTS[-1] + len(printed))]
    start, wrong = min(
        ((k, [i for i, term in enumerate(printed) if values[k + i] != term]) for k in _STARTS),
        key=lambda found: len(found[1]),
    )
    if not wrong:
        return Outcome("proved", f"these are its values from ${index}={start}$ on")
    value = values[start + wrong[0]]
    if len(wrong) > 1 or len(printed) <= _AGREEING or value is None:
        raise UnsupportedError("the list differs from its values, but may start or step otherwise")
    given = write(printed[wrong[0]])
    at = f"${index}={start + wrong[0]}$"
    return Outcome("refuted", f"at {at} the value is ${write(value)}$, and ${given}$ as printed")


def _value(relation: Relation, index: str, n: int) -> Algebraic | None:
    try:
        return Evaluator(relation.scope, {index: number(n)}).function(relation.left)
    except (ZeroDivisionError, UnsupportedError):
        return None
