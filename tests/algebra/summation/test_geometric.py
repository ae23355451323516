"""Sums and coefficients with a symbolic index, against the same at each small index."""

from math import comb

import pytest
from algebra.functions import catalan, digits, terms, w, z
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import ONE, horner, number, sqrt, total, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import (
    INDEX,
    CaseSplit,
    add,
    dummy,
    invert,
    multiply,
    negate,
    power,
    terms_of,
)
from kernelproof.algebra.summation.geometric import finite_sum, infinite_sum
from kernelproof.algebra.summation.residues import binomial, coefficient
from kernelproof.errors import UnsupportedError

N, K = INDEX + "n", INDEX + "k"
n, k = variable(N), variable(K)
weights = st.lists(digits, min_size=1, max_size=3)


def member(family, index):
    """Put a number for n, and take the residues from the series."""
    parts = []
    for term in terms_of(family):
        value = substitute(term.coefficient, {N: number(index)}) * term.bases.get(N, ONE) ** index
        for place in range(term.residues):
            value = expand(value, dummy(place))[-1]
        parts.append(value)
    return total(parts)


def weight_at(coefficients, index):
    return sum(c * index**j for j, c in enumerate(coefficients))


@given(weights, st.sampled_from([ONE, -ONE, 2 * ONE, z, w / (1 - z), catalan]))
def test_a_finite_sum_is_its_terms_added_up(coefficients, base):
    found = finite_sum(multiply(horner(map(number, coefficients), k), power(base, k)), K, n)
    for count in range(5):
        assert member(found, count) == total(
            weight_at(coefficients, i) * base**i for i in range(count)
        )


@given(weights)
def test_an_infinite_sum_has_its_weights_as_coefficients(coefficients):
    found = infinite_sum(multiply(horner(map(number, coefficients), k), power(z, k)), K)
    assert terms(found, 6) == [weight_at(coefficients, i) for i in range(6)]


def test_a_sum_that_diverges_is_refused():
    assert infinite_sum(power(ONE / 2, k), K) == 2
    for base in (2 * ONE, 1 + z, 1 / z):
        with pytest.raises(UnsupportedError, match="converge"):
            infinite_sum(power(base, k), K)


@pytest.mark.parametrize(
    "value", [1 / (1 - z - z**2), (1 + z) / (1 - 2 * z) ** 3, catalan], ids=str
)
def test_a_symbolic_coefficient_is_each_coefficient(value):
    found = coefficient(value, "z", n)
    assert [member(found, i) for i in range(7)] == terms(value, 7)


def test_sums_of_binomial_coefficients():
    assert infinite_sum(multiply(binomial(2 * k, k, []), power(z, k)), K) == 1 / sqrt(1 - 4 * z)
    vandermonde = finite_sum(multiply(binomial(n, k, []), binomial(n, n - k, [])), K, n + 1)
    assert [member(vandermonde, i) for i in range(6)] == [comb(2 * i, i) for i in range(6)]


def test_like_powers_cancel():
    assert add(multiply(power(2 * z, n), power(z, -n)), negate(power(2 * ONE, n))) == 0


def test_a_divisor_that_vanishes_asks_for_cases():
    assert invert(n + 1) == 1 / (n + 1)
    with pytest.raises(CaseSplit):
        invert(n - 2)
