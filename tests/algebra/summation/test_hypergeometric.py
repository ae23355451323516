"""Terms, cones and telescopers, against factorials and sums of plain integers."""

from dataclasses import replace
from itertools import product
from math import comb, factorial, prod

import pytest
from algebra.functions import digits, z
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import ONE, number, total, variable
from kernelproof.algebra.summation import factorials
from kernelproof.algebra.summation.closed_forms import hypergeometric_form
from kernelproof.algebra.summation.cones import AffineForm, Cone, K, Split
from kernelproof.algebra.summation.elementary import exponential, logarithm
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.family import INDEX
from kernelproof.algebra.summation.hypergeometric import (
    HypergeometricTerm,
    gamma,
    power,
    substituted,
)
from kernelproof.algebra.summation.telescoping import telescoper

N, M = INDEX + "n", INDEX + "m"
n, m, k = map(AffineForm.of, (N, M, K))
constant = AffineForm.of


def value(terms, images):
    plain = substituted(terms, {index: constant(i) for index, i in images.items()})
    assert not any(term.bases or term.gammas or not term.is_plain for term in plain)
    return total(term.coefficient for term in plain)


def choose(top, bottom):
    return gamma(top + 1) * gamma(bottom + 1, -1) * gamma(top - bottom + 1, -1)


@given(*[st.integers(0, 4)] * 5)
def test_a_factorial_in_normal_form_keeps_its_values(a, b, c, i, j):
    assert value([gamma(n * a + m * b + c + 1)], {N: i, M: j}) == factorial(a * i + b * j + c)


def test_binomials_and_rising_factorials_of_any_sign():
    for top, count in product(range(-4, 13, 2), (0, 1, 3, 9, 10)):
        rising = factorials.pochhammer(constant(top), constant(count), Cone())
        assert value(rising, {}) == prod(range(top, top + count))
        found = factorials.binomial(constant(top), constant(count), Cone())
        assert value(found, {}) == prod(range(top, top - count, -1)) // factorial(count)


@pytest.mark.parametrize("shift", [-1, 0, 1, 2])
def test_double_factorials(shift):
    term = factorials.double_factorial(n * 2 + shift, Cone())
    assert all(value([term], {N: i}) == prod(range(2 * i + shift, 0, -2)) for i in range(6))


def test_a_product_of_a_rational_function():
    j = variable(M)
    found = factorials.rational_product(HypergeometricTerm((4 * j + 2) / (j + 2)), M, n, Cone())
    assert [value(found, {N: i}) for i in range(6)] == [1, 1, 2, 5, 14, 42]


@given(digits, digits, digits)
def test_the_cases_of_a_sign_share_out_all_points(a, b, c):
    def signs(first, second):
        try:
            is_nonnegative = Cone().nonnegative(first * a + second * b + c)
        except Split as split:
            return [pair for case in split.cases for pair in signs(first.at(case), second.at(case))]
        indices = sorted({*first.indices, *second.indices})
        places = product(map(constant, range(4)), repeat=len(indices))
        images = [dict(zip(indices, place, strict=True)) for place in places]
        return [((first.at(x).constant, second.at(x).constant), is_nonnegative) for x in images]

    found = sorted(pair for pair in signs(n, m) if max(pair[0]) < 4)
    assert found == [((i, j), a * i + b * j + c >= 0) for i, j in product(range(4), repeat=2)]


@pytest.mark.parametrize(
    ("term", "summand", "order"),
    [
        (choose(n, k) * power(number(3), k), lambda i, j: comb(i, j) * 3**j, 1),
        (choose(n, k) ** 2, lambda i, j: comb(i, j) ** 2, 1),
        (choose(n, k) ** 3, lambda i, j: comb(i, j) ** 3, 2),
        (choose(n, k) * choose(n + k, k), lambda i, j: comb(i, j) * comb(i + j, j), 2),
        (
            (choose(n, k) * choose(n + k, k)) ** 2,
            lambda i, j: (comb(i, j) * comb(i + j, j)) ** 2,
            2,
        ),
    ],
    ids=["binomial", "central", "Franel", "Delannoy", "Apery"],
)
def test_a_telescoper_annihilates_the_sums(term, summand, order):
    term = replace(term, length=n + 1)
    assert telescoper(term, N, order - 1) is None
    weights = list(map(HypergeometricTerm, telescoper(term, N, order).coefficients))
    sums = [sum(summand(i, j) for j in range(i + 1)) for i in range(10)]
    assert weights[-1].coefficient
    for i in range(len(sums) - order):
        assert total(value([p], {N: i}) * sums[i + j] for j, p in enumerate(weights)) == 0


def test_gospers_algorithm_sums_k_times_k_factorial():
    found = telescoper(replace(gamma(k + 1).scaled(variable(K)), length=n), N, 0)
    antidifference = found.certificate.scaled(1 / found.coefficients[0])
    assert all(value([antidifference], {K: j}) == factorial(j) for j in range(6))


def test_a_coefficient_becomes_factorials():
    (residue,) = extract([power(1 + z, n * 3)], "z", n, Cone())
    closed = hypergeometric_form(residue, N)
    assert all(term.is_plain for term in closed)
    assert all(value(closed, {N: i}) == comb(3 * i, i) for i in range(6))


def test_the_coefficients_of_exp_and_log():
    growing = extract(exponential(2 * z), "z", n, Cone())
    alternating = extract(logarithm((ONE + z) / (1 - 2 * z)), "z", n + 1, Cone())
    for i in range(6):
        assert value(growing, {N: i}) == fmpq(2**i, factorial(i))
        assert value(alternating, {N: i}) == fmpq((-1) ** i + 2 ** (i + 1), i + 1)
