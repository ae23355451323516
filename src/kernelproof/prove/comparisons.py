"""A relation that is no equation, or a number that is given to some decimal places."""

from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, fmpq

from kernelproof.algebra.fields.algebraic import number
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains import atoms
from kernelproof.evaluate.domains.lazy_series import exact_value, rests_on_a_cut
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.reals import Reals, to_places, working_precision
from kernelproof.evaluate.witness import Agreement, Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import is_endless, unsigned, walk_through
from kernelproof.prove import first_cases
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase, Proof, Trials

# The digits of a floating-point number that can be trusted.
_DOUBLE = 15
_CIRCULAR = ("\\sin", "\\cos", "\\tan")


@dataclass(frozen=True)
class ByValues(Proof):
    def method(self) -> Phrase:
        return ("both sides have been worked out, with no rounding that could change it",)


@dataclass(frozen=True)
class SameInAtoms(Proof):
    def method(self) -> Phrase:
        return ("with a variable for each value of a function, both sides are the same",)


@dataclass(frozen=True)
class RightDigits(Proof):
    places: int

    def method(self) -> Phrase:
        return ("it is right to its last digit, rounded or cut",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    if relation.sign == "approximately":
        raise UnsupportedError("≈ is checked only between a number and its decimal digits")
    is_finite = not relation.indices and not any(map(is_endless, walk_through(*relation.sides)))
    if is_finite and try_point(relation, {}) == "holds":
        return ByValues(relation)
    return first_cases.check(relation, decide)


def values(relation: Relation, _: Decide) -> Evidence | None:
    """An equation between coefficients of series that have no normal form."""
    exact = NormalForm(relation.roles)
    if relation.indices or relation.is_asymptotic or relation.has(e.Dots, e.Order):
        return None
    if any(rests_on_a_cut(side, exact) for side in relation.sides):
        return None
    with suppress(UnsupportedError):
        if atoms.compare(relation, {}, 0) == "holds":
            return SameInAtoms(relation)
    left, right = (exact_value(side, exact) for side in relation.sides)
    return ByValues(relation) if left == right else None


def digits(relation: Relation, _: Decide) -> Evidence | None:
    if relation.sign not in ("=", "approximately") or relation.indices or relation.is_asymptotic:
        return None
    for side, other in (relation.sides, relation.sides[::-1]):
        if (printed := _decimal(side)) is None:
            continue
        if isinstance(other, e.Number) or _may_be_in_degrees(other):
            return None
        if any(part.places for part in other.find_all(e.Number)):
            return None
        return _compared(
            replace(relation, sign="="),
            other,
            *printed,
            relation.sign == "=" and not side.has(e.Dots),
        )
    return None


def _may_be_in_degrees(side: Expr) -> bool:
    angles = (p.arguments[0] for p in side.find_all(e.Apply) if p.operation.name in _CIRCULAR)
    return any(isinstance(angle, e.Number) and angle.digits >= 10 for angle in angles)


def _decimal(side: Expr) -> tuple[fmpq, int] | None:
    match unsigned(side):
        case e.Number(whole, places) | e.Multiply((e.Number(whole, places), e.Dots())) if places:
            return fmpq(-whole if isinstance(side, e.Negate) else whole, 10**places), places
    return None


def _compared(
    relation: Relation, side: Expr, printed: fmpq, places: int, is_exact: bool
) -> Evidence:
    with working_precision():
        reals = Reals(NormalForm(relation.roles))
        value = reals(side)
        # In units of the last place. Cutting leaves less than 1, and rounding adds at most 1/2.
        error = (value - arb(printed)) * 10**places * (-1 if printed < 0 else 1)
        if -0.5001 < error < 1 and not error < -0.5:
            if reals.estimated:
                return Trials(relation, ({},), (), Agreement(None, places))
            if is_exact and (value * 10**_DOUBLE).contains_integer() and not error.contains(0):
                raise UnsupportedError("it is rounded, although it says = of a decimal that ends")
            return RightDigits(relation, places)
        # Zeros at the end may just fill the places up.
        digits = str((printed * 10**places).p)
        zeros = min(len(digits) - len(digits.rstrip("0")), places)
        if not abs(error) > 10**zeros or abs(value - arb(printed)) * 10**_DOUBLE < abs(value):
            raise UnsupportedError("just its last digits are off, which rounding may explain")
        if value.is_exact() and value.contains_integer():
            raise UnsupportedError("a decimal stands for a whole number, so it may mean another")
        has_log = any(part.operation == e.LOG for part in side.find_all(e.Apply))
        if has_log and abs(error) > 10 ** (places - 1):
            raise UnsupportedError("its logarithm may be to another base")
        true, given = number(to_places(value, places + 2)), number(printed)
    values = (true, given) if side is relation.left else (given, true)
    witness = Witness({}, (), *values, places=places + 2, is_estimate=reals.extrapolates)
    return Counterexample(relation, witness)
