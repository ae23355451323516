"""A claim with free indices, tried at its smallest cases. This can refute, and never proves."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from kernelproof.algebra.fields.algebraic import number
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation, Witness
from kernelproof.judge.witness import first_difference, refutation
from kernelproof.latex.printer import join
from kernelproof.notation.polynomials import signed_sum

MAX_INDICES = 5
# How far from its least value each index goes, by the number of indices.
_REACH = {1: 30, 2: 8, 3: 4, 4: 3, 5: 2}
_REGION_REACH = {1: 10, 2: 4}

Point = Mapping[str, int]


def _at(relation: Relation, point: Point) -> Evaluator:
    return Evaluator(relation.scope, {name: number(value) for name, value in point.items()})


def try_point(relation: Relation, point: Point) -> Witness | Literal["holds", "undefined"]:
    evaluate = _at(relation, point)
    try:
        left, right = evaluate.function(relation.left), evaluate.function(relation.right)
    except ZeroDivisionError:
        return "undefined"
    if left == right:
        return "holds"
    return "undefined" if evaluate.conventions else first_difference(left, right, point)


def counterexample(relation: Relation, points: Iterable[Point]) -> Witness | None:
    results = (try_point(relation, point) for point in points)
    return next((result for result in results if isinstance(result, Witness)), None)


def refute(relation: Relation, witness: Witness) -> Outcome:
    """Give the witness, and say where else the claim fails if it is not everywhere."""
    if not relation.explained:
        return Outcome("refuted", "the sides differ")
    domain = relation.domain
    reach = _REGION_REACH.get(len(domain.indices), 2)
    # If it holds on one side of a line, then it does at a corner of the points that we try.
    corners = domain.points(domain.cells(), 1, stride=reach)
    if len(domain.indices) > 1 and all(
        isinstance(try_point(relation, p), Witness) for p in corners
    ):
        return refutation(relation, witness)
    results = [(p, try_point(relation, p)) for p in domain.points(domain.cells(), reach)]
    failing = [point for point, result in results if isinstance(result, Witness)]
    holding = [point for point, result in results if result == "holds"]
    if not holding:
        return refutation(relation, witness)
    if not failing:
        return refutation(
            relation, witness, f", though it holds in the {len(holding)} smallest cases"
        )
    tried = f"; of the {len(results)} smallest cases,"
    if (region := _region(failing, holding)) is not None:
        remark = f"{tried} it fails just where ${region}$"
    else:
        remark = f"{tried} it fails in {len(failing)}"
    outcome = refutation(relation, witness, remark)
    if not relation.scope.declared and _may_be_excluded(relation, failing, holding):
        return Outcome("unchecked", f"it states no range, and {outcome.reason}")
    return outcome


def _may_be_excluded(
    relation: Relation, failing: Sequence[Point], holding: Sequence[Point]
) -> bool:
    """Whether it only fails where a reader would not apply it: at the start, or where k ≥ n."""
    domain = relation.domain
    free = [name for name in domain.indices if name not in domain.stated]
    if any(all(point[name] <= 1 for point in failing) for name in free):
        return True
    for k, n in itertools.permutations(domain.indices, 2):
        inside = [p for p in holding if p[k] < p[n] and min(p.values()) > 0]
        meant = (k in free or n in free) and all(
            p[k] >= p[n] or min(p.values()) < 1 for p in failing
        )
        if meant and any(_at(relation, point)(relation.left) for point in inside):
            return True
    return False


def _region(failing: Sequence[Point], holding: Sequence[Point]) -> str | None:
    """The simplest linear condition that parts the failing cases from the others."""
    names = list(failing[0])
    slopes = itertools.product((0, 1, -1, 2, -2), repeat=len(names))
    for slope in sorted(slopes, key=lambda slope: sum(map(abs, slope))):
        bad, good = (
            {sum(s * p[n] for s, n in zip(slope, names, strict=True)) for p in points}
            for points in (failing, holding)
        )
        if max(bad) < min(good) or (len(bad) == 1 and not bad & good and max(slope) > 0):
            sides: list[list[str]] = [[], []]
            for s, name in zip(slope, names, strict=True):
                sides[s < 0] += [f"{abs(s) if abs(s) > 1 else ''}{name}"] * (s != 0)
            sign = "=" if len(bad) == 1 else "\\le"
            if not sides[0]:
                return join(
                    [signed_sum(sides[1]), "=" if len(bad) == 1 else "\\ge", str(-max(bad))]
                )
            return join(
                [
                    signed_sum(sides[0]),
                    sign,
                    signed_sum(sides[1] + [str(max(bad))] * (max(bad) != 0)),
                ]
            )
    return None


def screen(relation: Relation, count: int = 2) -> Outcome | None:
    """Try the very smallest cases, before any proof is attempted."""
    domain = relation.domain
    if relation.sign == "\\sim" or not domain.indices:
        return None
    if len(domain.indices) > MAX_INDICES:
        raise UnsupportedError(f"it has more than {MAX_INDICES} free indices")
    if not (cells := domain.cells()):
        return Outcome("unchecked", "no whole numbers meet its side conditions")
    if domain.continuous:
        return check(relation)
    witness = counterexample(relation, domain.points(cells, 2)[:count])
    return None if witness is None else refute(relation, witness)


def check(relation: Relation) -> Outcome | None:
    domain = relation.domain
    if relation.sign == "\\sim" or len(domain.indices) not in _REACH:
        return None
    held: list[Point] = []
    points = domain.points(domain.cells(), _REACH[len(domain.indices)])
    for point in points:
        if isinstance(result := try_point(relation, point), Witness):
            return refute(relation, result)
        held += [point] * (result == "holds")
    if 2 * len(held) <= len(points):
        raise UnsupportedError("a side is undefined at most of the smallest indices")
    spans = {n: (min(p[n] for p in held), max(p[n] for p in held)) for n in domain.indices}
    ranges = " and ".join(
        "$" + join([str(low), "\\le", n, "\\le", str(high)]) + "$"
        for n, (low, high) in spans.items()
    )
    skipped = ", where both sides are defined" * (len(held) < len(points))
    reason = f"it holds exactly in the {len(held)} smallest cases, with {ranges}{skipped}"
    return Outcome("checked", reason, has_gaps=bool(skipped))
