"""Expansions for functions in square roots, against the classical series and far terms."""

import pytest
import sympy
from algebra.functions import catalan, motzkin, to_sympy, z
from flint import fmpq

from kernelproof.algebra.asymptotics.expansion import constant, dominant, of_coefficient, of_gamma
from kernelproof.algebra.asymptotics.growth import dominant_singularity
from kernelproof.algebra.fields.algebraic import ONE, number, sqrt
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError


def relative_terms(expansion):
    lead = expansion.terms[expansion.top]
    return [c / lead for _, c in sorted(expansion.terms.items(), reverse=True)]


def numeric(value):
    return to_sympy(value).subs(sympy.Symbol(PI), sympy.pi).evalf(40)


def test_stirlings_series():
    found = of_gamma(1, fmpq(1), 4)
    assert relative_terms(found) == [1, fmpq(1, 12), fmpq(1, 288), fmpq(-139, 51840)]
    assert (found.top, found.stirling) == (fmpq(1, 2), 1)


def test_the_central_binomial_by_factorials_and_by_its_function():
    by_factorials = of_gamma(2, fmpq(1), 3) * of_gamma(1, fmpq(1), 3).raised(fmpq(-2), 3)
    assert by_factorials == of_coefficient(1 / sqrt(1 - 4 * z), "z", 1, 3)
    assert relative_terms(by_factorials) == [1, fmpq(-1, 8), fmpq(1, 128)]


@pytest.mark.parametrize(
    "value",
    [
        catalan**3,
        motzkin,
        1 / sqrt(1 - 6 * z + z**2),
        catalan / (1 - 5 * z),
        1 / (1 - z - z**2) ** 2,
    ],
    ids=["ballot", "Motzkin", "Delannoy", "pole", "double pole"],
)
def test_an_expansion_meets_the_term_300(value):
    found = of_coefficient(value, "z", 1, 4)
    parts = (numeric(c) * 300 ** sympy.Rational(str(e)) for e, c in found.terms.items())
    estimate = numeric(found.rate) ** 300 * sum(parts)
    assert abs(estimate / numeric(expand(value, "z")[300]) - 1) < 1e-6


def test_a_removable_singularity_is_passed_over():
    value = (sqrt(1 - 3 * z) - ONE / 2) / (1 - 4 * z)
    assert dominant_singularity(value, "z")[:2] == (fmpq(1, 3), 1)


def test_rivals_for_the_leading_term_are_refused():
    with pytest.raises(UnsupportedError, match="several singularities"):
        dominant_singularity(sqrt(1 - 4 * z**2), "z")
    with pytest.raises(UnsupportedError, match="oscillate"):
        dominant([of_coefficient(1 / (1 + z), "z", 1, 2), constant(number(2))], 2)
