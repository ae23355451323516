"""A matrix of numbers that stands alone may be the corner of an array that is given near it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kernelproof.errors import because
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.judge.claims import Chain
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import judge
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Scope
from kernelproof.meaning.syntax import sole_expression

# So many rows must be right before a mismatch is worth a query.
_LEAST_ROWS, _MAX_NAMES = 4, 4


def as_corner(table: Chain, nearby: Sequence[Node]) -> Outcome | None:
    scope, (printed,) = table.scope, table.nodes
    if not isinstance(matrix := lower(printed, scope), e.Matrix) or len(matrix.rows) < _LEAST_ROWS:
        return None
    query = None
    for array in dict.fromkeys(_arrays(nearby, scope)):
        outcome, name = judge(Assertion(array, "=", printed, scope)), to_latex(array)
        if outcome.holds:
            return replace(outcome, lead=f"read as the corner of ${name}$, ")
        if query is None and _right_rows(outcome.witness) >= _LEAST_ROWS:
            query = outcome.withdrawn(because("it starts like ${}$, but may be another", name))
    return query


def _right_rows(witness: Witness | None) -> int:
    return witness.entry[0] - 1 if witness and witness.entry else 0


def _arrays(nearby: Sequence[Node], scope: Scope) -> Iterator[Node]:
    """The Riordan pairs near it, and then the latest names with two indices."""
    for node in map(scope.resolve, nearby):
        if isinstance(lower(node, scope), e.Array):
            yield node
    letters = [key.letter for key in scope.names if key.slots == (None, None)]
    for letter in letters[: -_MAX_NAMES - 1 : -1]:
        if (array := sole_expression(f"({letter}_{{n,k}})_{{n,k\\ge0}}")) and not array.flaw:
            yield array
