"""With no spec, a claim that states no range may be meant only from some index on."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from kernelproof.errors import because
from kernelproof.evaluate.cases import counterexample, try_point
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
_NO_RANGE = "it states no range; it {}, but {}"


def proved_later(assertion: Assertion, attempt: Attempt) -> Outcome | None:
    """If it fails at the first values of an index, find out whether it holds after."""
    relation = assertion.relation
    if assertion.scope.declared or not (starts := _starts(assertion)):
        return None
    later = assertion
    for index, start in starts.items():
        later = _with_bound(later, index, "\\ge", start)
    outcome = attempt(later)
    witness = counterexample(relation, relation.range.points(2))
    if not outcome.holds or witness is None:
        return outcome if outcome.is_fault and not relation.indices[1:] else None
    failure = refutation(Counterexample(relation, witness), assertion).reason
    match outcome.evidence:
        case (Proof() as proof,):
            extent = words(proof.extent())
            return Outcome("unchecked", because(_NO_RANGE, f"is proved {extent}", failure))
    bounds = " and ".join(f"${index}\\ge{start}$" for index, start in starts.items())
    return Outcome(
        "unchecked", because(_NO_RANGE, f"holds in all the cases tried with {bounds}", failure)
    )


def _starts(assertion: Assertion) -> dict[str, int]:
    """The fewest lower bounds that leave out each early failure: 1, or for a lone index 2."""
    index_range = assertion.range
    free = [name for name in index_range.unstated if name not in index_range.unbounded]
    if not free or len(index_range.indices) > 3:
        return {}
    points = index_range.points(2)
    failing = [p for p in points if isinstance(try_point(assertion.relation, p), Witness)]
    if not index_range.indices[1:]:
        last = max((point[free[0]] for point in failing), default=2)
        return (
            {free[0]: last + 1}
            if last < 2 and agrees(try_point(assertion.relation, points[-1]))
            else {}
        )
    choices = (chosen for size in range(len(free)) for chosen in combinations(free, size + 1))
    covering = (c for c in choices if all(any(p[name] == 0 for name in c) for p in failing))
    return dict.fromkeys(next(covering, ()), 1) if failing else {}


def refuted_later(
    outcome: Outcome, point: Point, assertion: Assertion, attempt: Attempt
) -> Outcome:
    """Where we cannot survey its cases, it must fail beyond its first indices too."""
    indices = assertion.range
    if assertion.scope.declared or not any(point[name] <= 1 for name in indices.unstated):
        return outcome
    if (
        len(indices.indices) == 1
        and (later := attempt(_with_bound(assertion, indices.indices[0], "=", 3))).is_fault
    ):
        return later
    return for_want_of_range(outcome)


def _with_bound(assertion: Assertion, letter: str, sign: str, value: int) -> Assertion:
    index = Node("letter", letter)
    condition = condition_that(index, sign, Node("number", str(value)))
    return replace(assertion, conditions=(*assertion.conditions, condition))
