"""Try a claim in its smallest cases. This can refute, and never proves."""

from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import RoutesDisagreeError, counterexample, try_point
from kernelproof.evaluate.domains.lazy_series import series_variables
from kernelproof.evaluate.witness import Agreement, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Counterexample, Decide, Doubt, Evidence, Trials

MAX_INDICES = 5
# How far from its least value each index goes, by the number of indices.
_REACH = {0: 0, 1: 30, 2: 8, 3: 4, 4: 3, 5: 2}
# How many cases are tried before any prover, and how many before the slow ones. Cases with no
# model or series in them are so cheap that all of them come first.
_FIRST, _FURTHER = 2, 12
# The power up to which series are compared where nothing else settles them, and how far a number
# in the formula can push that.
_ORDER, _MAX_ORDER = 24, 100


def _has_cases(relation: Relation) -> bool:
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
        if isinstance(case, Witness):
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
    held, agreement = [], None
    points = relation.range.points(_REACH[len(relation.indices)])
    order = _order(relation)
    for point in points:
        case = try_point(relation, point, order)
        if isinstance(case, Witness):
            return Counterexample(relation, case)
        if isinstance(case, Agreement):
            agreement = min(agreement or case, case, key=lambda found: found.order)
        if case != "undefined":
            held.append(point)
    if 2 * len(held) <= len(points):
        raise UnsupportedError("a side is undefined at most of the smallest indices")
    return Trials(relation, tuple(held), len(points), agreement)


def _order(relation: Relation) -> int:
    """Past each exponent that it prints. Further variables make long terms, so they share it."""
    numbers = (n.digits for side in relation.sides for n in side.find_all(e.Number))
    furthest = max((n + 1 for n in numbers if n < _MAX_ORDER), default=0)
    return max(furthest, _ORDER // (len(series_variables(relation.roles, *relation.sides)) or 1))
