"""Two ways to take a coefficient out of a sum: as a product of factorials, or by convolution."""

from functools import reduce

from kernelproof.algebra.summation import family
from kernelproof.algebra.summation.cones import AffineForm, Cone, K, Split, split_at
from kernelproof.algebra.summation.factorials import rational_product
from kernelproof.algebra.summation.geometric import finite_sum, infinite_sum
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, from_family, product
from kernelproof.algebra.summation.induction import Induction, value_at
from kernelproof.algebra.summation.telescoping import telescoper
from kernelproof.errors import UnsupportedError


def hypergeometric_form(term: HypergeometricTerm, index: str) -> list[HypergeometricTerm]:
    """Write a residue as factorials if it has a recurrence of order 1, or else leave it.

    It raises CaseSplit if that form only holds from a later index on.
    """
    try:
        if not term.residue or (found := telescoper(term, index, 1)) is None:
            return [term]
        ratio = HypergeometricTerm(-found.coefficients[0] / found.coefficients[1])
        ratios = rational_product(ratio, index, AffineForm.of(index), Cone())
        closed = product(value_at([term], {}), ratios)
        if Induction().nonzero_point([term, *(part.scaled(-1) for part in closed)]) is None:
            return closed
    except UnsupportedError:
        return [term]
    except (Split, ZeroDivisionError):
        pass
    raise family.CaseSplit(index)


def convolution(
    factors: list[list[HypergeometricTerm]], length: AffineForm | None
) -> list[HypergeometricTerm]:
    """Return the sum over K of a product of powers and coefficients."""
    if any(t.gammas or t.unknowns or t.length for terms in factors for t in terms):
        raise UnsupportedError("we know no closed form for this sum of coefficients")
    values = (
        family.gather(family.PowerTerm(t.coefficient, dict(t.bases), int(t.residue)) for t in terms)
        for terms in factors
    )
    body = reduce(family.multiply, values)
    try:
        return from_family(finite_sum(body, K, length.value) if length else infinite_sum(body, K))
    except family.CaseSplit as split:
        if split.index == K:
            raise UnsupportedError("the terms of a sum follow no one rule") from None
        raise split_at(split.index, 1) from None
