"""Try a claim in its smallest cases. This can refute, and never proves."""

from contextlib import suppress

from kernelproof.errors import LimitError, UnsupportedError, symptom
from kernelproof.evaluate.cases import RoutesDisagreeError, counterexample, try_point
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.evaluate.witness import Agreement, Case, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Computed
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_endless, walk_through
from kernelproof.process.limits import share_of_time
from kernelproof.prove.evidence import Counterexample, Decide, Doubt, Evidence, Trials
from kernelproof.prove.far_cases import far_indices

MAX_INDICES = 5
# How far from its least value each index goes, by the number of indices.
_REACH = {0: 0, 1: 30, 2: 8, 3: 4, 4: 3, 5: 2}
# The same, by how deeply its sums are nested.
_REACH_BY_DEPTH = (30, 30, 30, 10, 7)
# How many cases are tried before any prover, and how many before the slow ones. Cases with no
# model or series in them are so cheap that all of them come first.
_FIRST, _FURTHER = 2, 12
# The fewest cases that count as checked, where a limit stops the rest.
_ENOUGH = 5
# Of the time that is left, one further case may take this share.
_SHARE = 0.2
# The power up to which series are compared where nothing else settles them, and how far a number
# in the formula can push that.
_ORDER, _MAX_ORDER = 24, 100


def _has_cases(relation: Relation) -> bool:
    if relation.has(e.Matrix):
        return True
    return not (relation.is_asymptotic or relation.has(e.Limit, e.Listing, e.Order, e.Dots))


def _first(relation: Relation) -> int:
    is_costly = relation.has(e.Named, e.Abbreviation, e.Coefficient, e.Infinity)
    return _FIRST if is_costly else _FURTHER


def screen(relation: Relation, decide: Decide) -> Evidence | None:
    """The very smallest cases, by each route that gives them values."""
    if not _has_cases(relation):
        return None
    if len(relation.indices) > MAX_INDICES:
        raise UnsupportedError(f"it has more than {MAX_INDICES} free indices")
    if not relation.range.cells():
        return Doubt(relation, ("no whole numbers meet its side conditions",))
    if relation.range.continuous:
        return check(relation, decide)
    for point in relation.range.points(2)[: _first(relation)]:
        try:
            case = try_point(relation, point, every_route=True)
        except RoutesDisagreeError as bug:
            return Doubt(relation, (str(bug),))
        # A prover may yet find the exact value.
        if isinstance(case, Witness) and not case.is_estimate:
            return Counterexample(relation, case)
    return None


def screen_further(relation: Relation, _: Decide) -> Evidence | None:
    if not _has_cases(relation) or len(relation.indices) > MAX_INDICES:
        return None
    witness = counterexample(relation, relation.range.points(2)[_first(relation) : _FURTHER])
    return None if witness is None else Counterexample(relation, witness)


def check(relation: Relation, _: Decide) -> Evidence | None:
    if relation.is_asymptotic or len(relation.indices) not in _REACH:
        return None
    held, agreement = list[Point](), None
    smallest, further = _points(relation)
    points = smallest + further
    order = _order(relation)
    for point in points:
        try:
            with share_of_time(_SHARE if len(held) >= _ENOUGH else 1):
                case = _as_far_as_known(relation, point, order)
        except LimitError:
            if len(held) < _ENOUGH:
                raise
            points = points[: points.index(point)]
            break
        if isinstance(case, Witness):
            return Counterexample(relation, case)
        if isinstance(case, Agreement):
            agreement = min(agreement or case, case, key=lambda found: found.order)
        if case != "undefined":
            held.append(point)
    if 2 * len(held) <= len(points) or held[0] not in smallest:
        raise UnsupportedError(symptom("a side is undefined at most of the smallest indices"))
    near, far = (tuple(p for p in part if p in held) for part in (smallest, further))
    return Trials(relation, near, tuple(p for p in points if p not in held), agreement, far)


def _as_far_as_known(relation: Relation, point: Point, order: int) -> Case:
    """A count by brute force has few terms, so its series is compared up to a lower power."""
    names = (part for part in walk_through(*relation.sides) if isinstance(part, e.Named))
    if not relation.indices and any(isinstance(name.definition, Computed) for name in names):
        for lower in range(order, _ENOUGH - 1, -1):
            with suppress(UnsupportedError):
                return try_point(relation, point, lower)
    return try_point(relation, point, order)


def _order(relation: Relation) -> int:
    """Past each exponent that it prints. Further variables make long terms, so they share it."""
    numbers = (n.digits for side in relation.sides for n in side.find_all(e.Number))
    furthest = max((n + 1 for n in numbers if n < _MAX_ORDER), default=0)
    return max(furthest, _ORDER // (len(series_variables(relation.roles, *relation.sides)) or 1))


def _points(relation: Relation) -> tuple[list[Point], list[Point]]:
    """The smallest cases, fewer where each is much work, and some past each printed bound."""
    parts = list(walk_through(*relation.sides))
    depth = max(map(_depth, parts))
    reach = min(_REACH[len(relation.indices)], _REACH_BY_DEPTH[min(depth, 4)])
    if any(isinstance(p, e.Product) and series_variables(relation.roles, p) for p in parts):
        reach = min(reach, _REACH_BY_DEPTH[3])
    points = relation.range.points(reach)
    count = len(points)
    for stride in far_indices(relation, reach, is_nested=depth > 1):
        points += [p for p in relation.range.points(1, stride) if p not in points]
        points += [p for p in relation.range.points(1, stride + 1) if p not in points]
    return points[:count], points[count:]


def _depth(expr: Expr) -> int:
    own = {e.Sum: 1, e.Product: 1, e.Array: 3}.get(type(expr), 0) + is_endless(expr)
    inner = (_depth(part) for part in expr.parts if part.has(e.Sum, e.Product, e.Array))
    return own + max(inner, default=0)
