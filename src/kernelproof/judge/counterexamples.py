"""From a counterexample to a verdict: its witness, and where else the claim fails."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from kernelproof.errors import because
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.witness import Witness, agrees
from kernelproof.expr.ranges import Point
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.wording import witness_words, words
from kernelproof.latex.printer import join
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.notation.polynomials import signed_sum
from kernelproof.prove.evidence import Counterexample

# How far from its least value each index goes, by the number of indices.
_REACH = {1: 10, 2: 4}


def refutation(found: Counterexample, assertion: Assertion) -> Outcome:
    if not assertion.explained:
        return Outcome("refuted", "the sides differ", (found,))
    found = replace(found, witness=found.witness.narrowed(found.relation.roles))
    scaled = (
        "" if found.scale == 1 else words((", once both sides are multiplied by ", found.scale))
    )
    return Outcome("refuted", witness_words(found.witness, assertion), (found,), remarks=scaled)


def with_spread(outcome: Outcome, assertion: Assertion) -> Outcome:
    """Say where else a claim with indices fails, if that is not everywhere."""
    relation, reach = assertion.relation, _REACH.get(len(assertion.range.indices), 2)
    # If it holds on one side of a line, then it does at a corner of the points that we try.
    corners = (try_point(relation, point) for point in relation.range.points(1, stride=reach))
    if relation.indices[1:] and all(isinstance(case, Witness) for case in corners):
        return outcome
    cases = [(point, try_point(relation, point)) for point in relation.range.points(reach)]
    failing = [point for point, case in cases if isinstance(case, Witness)]
    holding = [point for point, case in cases if agrees(case)]
    if not holding:
        return outcome
    if not failing:
        remark = f", though it holds in the {len(holding)} smallest cases"
        return replace(outcome, remarks=outcome.remarks + remark)
    region = _region(failing, holding)
    where = f"in {len(failing)}" if region is None else f"just where ${region}$"
    remark = f"; of the {len(cases)} smallest cases, it fails {where}"
    outcome = replace(outcome, remarks=outcome.remarks + remark)
    if not assertion.scope.declared and _may_be_excluded(assertion, failing, holding):
        return for_want_of_range(outcome)
    return outcome


def for_want_of_range(outcome: Outcome) -> Outcome:
    return outcome.withdrawn(because("it states no range, and {}", outcome.reason))


def _may_be_excluded(
    assertion: Assertion, failing: Sequence[Point], holding: Sequence[Point]
) -> bool:
    """Whether it only fails where a reader would not apply it: at the start, or where k ≥ n."""
    free = assertion.range.unstated
    if any(all(point[name] <= 1 for point in failing) for name in free):
        return True
    for k, n in itertools.permutations(assertion.range.indices, 2):
        if (k in free or n in free) and all(p[k] >= p[n] or min(p.values()) < 1 for p in failing):
            inside = (p for p in holding if p[k] < p[n] and min(p.values()) > 0)
            if any(Calculator.at_point(assertion.scope, p)(assertion.left) for p in inside):
                return True
    return False


def _region(failing: Sequence[Point], holding: Sequence[Point]) -> str | None:
    """The simplest linear condition that parts the failing cases from the others."""
    names = list(failing[0])
    choices = itertools.product((0, 1, -1, 2, -2), repeat=len(names))
    for choice in sorted(choices, key=lambda slopes: sum(map(abs, slopes))):
        slopes = dict(zip(names, choice, strict=True))
        bad, good = (
            {sum(slope * point[name] for name, slope in slopes.items()) for point in points}
            for points in (failing, holding)
        )
        if max(bad) < min(good) or (len(bad) == 1 and not bad & good and max(choice) > 0):
            return _at_most(slopes, max(bad), is_equal=len(bad) == 1)
    return None


def _at_most(slopes: dict[str, int], bound: int, is_equal: bool) -> str:
    terms = {
        name: f"{abs(slope)}{name}" if abs(slope) > 1 else name for name, slope in slopes.items()
    }
    left = [terms[name] for name, slope in slopes.items() if slope > 0]
    right = [terms[name] for name, slope in slopes.items() if slope < 0]
    if not left:
        return join([signed_sum(right), "=" if is_equal else "\\ge", str(-bound)])
    right += [str(bound)] if bound else []
    return join([signed_sum(left), "=" if is_equal else "\\le", signed_sum(right)])
