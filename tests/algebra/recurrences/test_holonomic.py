from itertools import islice
from math import comb

import pytest
from algebra.functions import catalan, functions, motzkin, power_series, terms, trees, w, z
from hypothesis import given

from kernelproof.algebra.fields.algebraic import horner, polynomial, sqrt, total, variable
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.recurrences.holonomic import (
    N,
    Y,
    differential_equation,
    minimal_polynomial,
    recurrence,
)
from kernelproof.algebra.recurrences.unrolling import in_decimal, unrolled
from kernelproof.algebra.series.calculus import derivative
from kernelproof.algebra.series.laurent import expand

n = variable(N)


def recurrence_of(value, name="z"):
    """The recurrence of a function's coefficients, and the terms that it starts from."""
    equation = differential_equation(minimal_polynomial(value), name, value)
    found = recurrence(equation, expand(value, name).__getitem__, name)
    return found, terms(value, found.determined_after, name)


def residual(equation, value):
    derivatives = [value]
    for _ in equation.coefficients[1:]:
        derivatives.append(derivative(derivatives[-1], "z"))
    pairs = zip(equation.coefficients, derivatives, strict=True)
    return total(c * f for c, f in pairs) + equation.constant


@given(functions)
def test_the_minimal_polynomial_is_irreducible_and_vanishes(f):
    minimal = minimal_polynomial(f)
    assert not horner(minimal.coefficients(Y), f)
    assert [power for _, power in factors(minimal)] == [1]


@given(power_series)
def test_a_function_satisfies_its_differential_equations(f):
    equation = differential_equation(minimal_polynomial(f), "z", None)
    assert not residual(equation, f) and not residual(equation.homogeneous("z"), f)


@given(power_series)
def test_the_recurrence_gives_the_series(f):
    assert list(map(str, islice(unrolled(*recurrence_of(f)), 25))) == list(map(str, terms(f, 25)))


def test_the_classical_recurrences():
    assert recurrence_of(catalan)[0].coefficients == (-4 * n - 2, n + 2)
    assert recurrence_of(motzkin)[0].coefficients == (-3 * n - 3, -2 * n - 5, n + 4)


@pytest.mark.parametrize(("m", "name"), [(3, "z"), (4, "t")])
def test_far_terms_in_binary_and_in_decimal(m, name):
    found, expected = recurrence_of(trees(m, name), name), comb(300 * m, 300) // (300 * m - 299)
    assert next(islice(unrolled(*found), 300, None)) == expected
    assert next(islice(in_decimal(*found), 300, None)) == str(expected)


def test_terms_with_a_marker():
    value = 1 / sqrt(1 - 2 * w * z + (w * w - 4) * z * z)
    row = polynomial(next(islice(unrolled(*recurrence_of(value)), 8, None)))
    assert row == total(comb(8, 2 * k) * comb(2 * k, k) * w ** (8 - 2 * k) for k in range(5))
