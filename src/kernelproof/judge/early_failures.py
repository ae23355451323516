"""With no spec, a claim that states no range may be meant only from some index on."""

from collections.abc import Callable
from dataclasses import replace

from kernelproof.errors import because
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.witness import Witness, agrees
from kernelproof.expr.ranges import Point
from kernelproof.judge.counterexamples import for_want_of_range, refutation
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.wording import words
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.conditions import condition_that
from kernelproof.prove.evidence import Counterexample, Proof

Attempt = Callable[[Assertion], Outcome]


def proved_later(assertion: Assertion, attempt: Attempt) -> Outcome | None:
    """If it fails at its first index, find out whether it holds after."""
    relation = assertion.relation
    if assertion.scope.declared or relation.range.stated or len(relation.indices) != 1:
        return None
    (index,) = relation.indices
    if relation.range.contains({index: -1}):
        return None
    first = [try_point(relation, {index: n}) for n in range(3)]
    failing = [case for case in first if isinstance(case, Witness)]
    if not failing or not agrees(first[-1]):
        return None
    later = attempt(_with_bound(assertion, "\\ge", failing[-1].indices[index] + 1))
    match later.evidence:
        case (Proof() as proof,):
            start = refutation(Counterexample(relation, failing[0]), assertion).reason
            return Outcome(
                "unchecked",
                because(
                    "it states no range; it is proved {}, but {}", words(proof.extent()), start
                ),
            )
    return later if later.is_fault else None


def refuted_later(
    outcome: Outcome, point: Point, assertion: Assertion, attempt: Attempt
) -> Outcome:
    """Where we cannot survey its cases, it must fail beyond its first indices too."""
    indices = assertion.range
    if assertion.scope.declared or not any(point[name] <= 1 for name in indices.unstated):
        return outcome
    if len(indices.indices) == 1 and (later := attempt(_with_bound(assertion, "=", 3))).is_fault:
        return later
    return for_want_of_range(outcome)


def _with_bound(assertion: Assertion, sign: str, value: int) -> Assertion:
    index = Node("letter", assertion.range.indices[0])
    condition = condition_that(index, sign, Node("number", str(value)))
    return replace(assertion, conditions=(*assertion.conditions, condition))
