"""Decide whether the certificate rechecks a claim, and with which call of its checker."""

from collections.abc import Callable
from importlib import import_module
from typing import cast

from kernelproof.algebra.summation.cones import Cut, Split
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.matrices import has_functions
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_matrix, walk_through
from kernelproof.judge.claims import Claim
from kernelproof.prove.evidence import Evidence, Proof
from kernelproof.report.certificate_code import Names
from kernelproof.report.certificate_core import Check, listed

_NO_VERDICT = {
    "checked": "it is only checked on a finite range",
    "definition": "it is a definition",
    "malformed": "it is malformed",
    "unchecked": "it has no verdict",
}
_AT_POINTS = "points.counterexample", "structures.wrong_entry", "series.counterexample"
_OF_SERIES = "elementary.same_series", "elementary.same_by_ratio"
# For each kind of evidence, the writers to ask where the core checker has no check. Each is in a
# module certificate_NAME, which is imported when a claim first reaches it.
_FURTHER = {
    "SameNormalForm": ("points.identity", "elementary.same_series"),
    "FirstTerms": ("series.first_terms",),
    "Counterexample": _AT_POINTS,
    "WrongTerm": ("series.counterexample",),
    "ByOrderBound": ("points.order_bound",),
    "SamePowers": ("closure.by_closure",),
    "Telescoped": ("closure.by_closure",),
    "ByClosure": ("closure.by_closure", *_OF_SERIES),
    "QTelescoped": ("closure.by_closure",),
    "WrittenOut": ("closure.by_closure", "elementary.same_series"),
    "ZeroInTower": _OF_SERIES,
    "SameCoefficients": _OF_SERIES,
    "ClosedSums": _OF_SERIES,
    "SameEntries": ("structures.same_entries",),
    "SamePair": ("structures.same_pair",),
    "PeriodicFraction": ("structures.periodic_fraction",),
    "SameExponents": ("structures.same_exponents",),
    "ByInduction": ("reductions.by_induction",),
    "ByRules": ("reductions.by_rules",),
    "MatrixInduction": ("reductions.matrix_powers",),
    "SameExponentialSums": ("reductions.exponential_sums",),
}


def is_certified(claim: Claim, names: Names) -> bool:
    try:
        check_of(claim, names)
    except UnsupportedError:
        return False
    return True


def check_of(claim: Claim, names: Names) -> str:
    """UnsupportedError says why the claim is left out."""
    verdict, pieces = claim.outcome.verdict, claim.outcome.evidence
    if verdict in _NO_VERDICT:
        raise UnsupportedError(_NO_VERDICT[verdict])
    if not pieces or any(isinstance(piece, Proof) != (verdict == "proved") for piece in pieces):
        raise UnsupportedError("it is a figure or a table, or its verdict rests on its sentence")
    checks = [_check(piece, names) for piece in pieces]
    return listed(checks) if checks[1:] else checks[0]


def _writer(name: str) -> Callable[[Check], str | None]:
    module, function = name.split(".")
    found = getattr(import_module(f"{__package__}.certificate_{module}"), function)
    return cast("Callable[[Check], str | None]", found)


def _require_known_notation(relation: Relation) -> None:
    if any(map(is_matrix, relation.sides)) and any(map(has_functions, relation.sides)):
        raise UnsupportedError("it has a sum or a function of matrices")
    is_small = relation.roles.is_small
    for part in walk_through(*relation.sides):
        if isinstance(part, e.At) and not all(is_small(x.letter) for x in part.variables):
            raise UnsupportedError("it gives a value to a parameter")
        if isinstance(part, e.Sum):
            is_fraction = part.first.has(e.Divide) and not part.first.has(e.Apply)
            if is_fraction or any(map(is_small, part.first.letters)):
                raise UnsupportedError("the bounds of a sum need not be whole numbers")


def _check(evidence: Evidence, names: Names) -> str:
    """A writer gives None for "not mine". The reason is that of the last one that tried."""
    if evidence.relation.sign != "=" or evidence.relation.range.sieves:
        raise UnsupportedError("it is no equation, or its range is no run of integers")
    _require_known_notation(evidence.relation)
    reason = ""
    for name in ("", *_FURTHER.get(type(evidence).__name__, ())):
        try:
            if code := (_writer(name) if name else Check.code)(Check(evidence, names)):
                return code
        except UnsupportedError as obstacle:
            reason = obstacle.args[0]
        except (ZeroDivisionError, CaseSplit, Split, Cut):
            reason = "a part of it has no plain value"
    raise UnsupportedError(reason)
