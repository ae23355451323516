"""An infinite sum of a rational function of its index, whose partial sums telescope."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.summation.cones import AffineForm, Cone, Cut, K, SummationRange
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm
from kernelproof.algebra.summation.telescoping import shifted, telescoper
from kernelproof.errors import InternalError
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms, rational
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Fixed
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.prove.evidence import Phrase, Proof


@dataclass(frozen=True)
class TelescopingSeries(Proof):
    """The term that is K places after the first is tail(K) - tail(K+1), and the tail tends to 0."""

    tail: Algebraic

    def method(self) -> Phrase:
        return ("its partial sums telescope",)


def closed_form(series: e.Sum, roles: Roles) -> TelescopingSeries | None:
    """A proof that the series is a number. Its right side stands for that number."""
    index = HypergeometricTerms(roles, {}).form(series.first) + AffineForm.of(K)
    read = HypergeometricTerms(roles, {series.index.letter: index}, SummationRange(None, Cone()))
    try:
        term = rational(read(series.term))
    except Cut:
        return None
    if term.variables != (K,) or term.roots or _degree(term) > -2:
        return None
    if (found := telescoper(HypergeometricTerm(term), K, 0)) is None:
        return None
    tail = -found.certificate.coefficient / found.coefficients[0]
    tail -= _at_infinity(tail)
    # The last pole of the tail would be one of the term, which has none in its range.
    if tail - shifted(tail, 1) != term:
        raise InternalError("the certificate of a series is wrong")
    value = HypergeometricTerm(tail).at({K: AffineForm()}).coefficient
    return TelescopingSeries(Relation(series, closed_sum(value), roles), tail)


def closed_sum(value: Algebraic) -> e.Named:
    """A name that no paper can spell, for the value of an infinite sum."""
    form = Fixed(description="a sum in closed form", kind="sum", compute=lambda: value)
    return e.Named("_sum", "_sum", form, ())


def _degree(function: Algebraic) -> int:
    return degree(function.numerator, K) - degree(function.denominator, K)


def _at_infinity(function: Algebraic) -> Algebraic:
    if _degree(function) < 0:
        return ZERO
    return function.numerator.coefficients(K)[-1] / function.denominator.coefficients(K)[-1]
