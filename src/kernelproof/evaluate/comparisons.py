"""The relations that are no equations: inequalities, congruences and divisibility, in one case."""

from contextlib import suppress

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.algebra.series.laurent import Series
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.domains.real_numbers import approximate_witness
from kernelproof.evaluate.reals import Reals, working_precision
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.evaluate.witness import Agreement, Case, Witness
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation

# The signs that left less right may have.
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "!=": (-1, 1)}


def compare(relation: Relation, point: Point, order: int) -> Case:
    exact = NormalForm.at_point(relation.roles, point)
    if relation.sign in _SIGNS:
        case = _inequality(relation, point, exact)
    elif relation.sign == "congruent":
        case = _congruence(relation, point, exact, order)
    else:
        divisor, multiple = map(exact.integer, relation.sides)
        divides = multiple % divisor == 0 if divisor else multiple == 0
        case = "holds" if divides else Witness(point, (), number(divisor), number(multiple))
    return "undefined" if isinstance(case, Witness) and exact.conventions else case


def _inequality(relation: Relation, point: Point, exact: NormalForm) -> Case:
    with suppress(UnsupportedError):
        left, right = map(exact.function, relation.sides)
        if not left.variables and not right.variables:
            holds = (left - right).sign() in _SIGNS[relation.sign]
            return "holds" if holds else Witness(point, (), left, right)
    with working_precision():
        reals = Reals(exact)
        a, b = map(reals, relation.sides)
        if reals.estimated:
            raise UnsupportedError("an inequality has an infinite sum or a limit")
        if not (a - b).is_zero() and a.overlaps(b):
            return "undefined"
        holds = (a > b) - (a < b) in _SIGNS[relation.sign]
        return "holds" if holds else approximate_witness(point, a, b)


def _congruence(relation: Relation, point: Point, exact: NormalForm, order: int) -> Case:
    assert relation.modulus is not None
    if (modulus := abs(exact.integer(relation.modulus))) == 0:
        return "undefined"
    names = series_variables(relation.roles, *relation.sides)
    if not names:
        return _residues(point, (), list(map(exact.function, relation.sides)), modulus)
    if names[1:]:
        raise UnsupportedError("a congruence has several variables")
    sides: list[Series] = list(map(LazySeries(names[0], exact), relation.sides))
    stops = [side.stop for side in sides if side.stop is not None]
    for n in range(min(side.start for side in sides), max(stops) if stops[1:] else order + 1):
        case = _residues(point, ((names[0], n),), [side[n] for side in sides], modulus)
        if case != "holds":
            return case
    return "holds" if stops[1:] else Agreement(names[0], order)


def _residues(
    point: Point, monomial: tuple[tuple[str, int], ...], values: list[Algebraic], modulus: int
) -> Case:
    """A fraction counts if its denominator has an inverse."""
    left, right = (value.rational() for value in values)
    if left is None or right is None:
        raise UnsupportedError("a side of a congruence is not a rational number")
    if modulus == 1:
        return "holds" if (left - right).q == 1 else Witness(point, monomial, *values)
    if (left - right).p % modulus == 0:
        return "holds"
    if any(value.q.gcd(modulus) != 1 for value in (left, right)):
        return "undefined"
    return Witness(point, monomial, *(_residue(value, modulus) for value in (left, right)))


def _residue(value: fmpq, modulus: int) -> Algebraic:
    return number(int(value.p) * pow(int(value.q), -1, modulus) % modulus)
