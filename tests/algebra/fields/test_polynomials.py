"""Polynomials in one variable, as functions, as lists and packed."""

from math import prod

import pytest
from algebra.functions import digits, polynomials, power_series, w, y, z
from flint import fmpq
from hypothesis import assume, given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import ONE, horner, unify
from kernelproof.algebra.fields.dense import shifted, value_at
from kernelproof.algebra.fields.packing import exact_quotient
from kernelproof.algebra.fields.univariate import (
    degree,
    divide,
    extended_gcd,
    primitive,
    roots_of,
    signed_factors,
)
from kernelproof.errors import UnsupportedError

in_y = st.lists(polynomials, min_size=1, max_size=3).map(lambda cs: horner(cs, y)).filter(bool)


@given(in_y, in_y, power_series)
def test_division_with_remainder(a, b, scale):
    quotient, remainder = divide(a * scale, b, "y")
    assert a * scale == quotient * b + remainder
    assert degree(remainder, "y") < degree(b, "y")


@given(in_y, in_y, in_y)
def test_the_gcd_holds_each_common_factor(a, b, common):
    a, b = a * common, b * common
    gcd, cofactor = extended_gcd(a, b, "y")
    assert not any(divide(p, q, "y")[1] for p, q in ((a, gcd), (b, gcd), (gcd, common)))
    assert not divide(cofactor * a - gcd, b, "y")[1]


@given(in_y, in_y)
def test_the_factors_multiply_back_up_to_a_number(a, b):
    product = prod((factor**k for factor, k in signed_factors(a / b)), start=ONE)
    assert (a / b / product).rational()


@given(polynomials, polynomials)
def test_the_roots_of_a_quadratic(a, b):
    assume(a != b)
    assert roots_of((y - a) * (y - b), "y") in ([a, b], [b, a])


def test_a_cubic_has_no_square_root_form():
    with pytest.raises(UnsupportedError, match="degree 3"):
        roots_of(y**3 - z, "y")


def test_primitive_parts_are_whole_and_coprime():
    assert primitive([2 * z / 3, 4 * z**2 / (z - 1)]) == [z - 1, 6 * z]


@given(st.lists(digits, min_size=1), digits, digits)
def test_a_shifted_list_takes_shifted_values(poly, by, point):
    expected = sum(c * (point + by) ** k for k, c in enumerate(poly))
    assert value_at(shifted(poly, by), point) == expected


def test_a_large_quotient_is_found_by_packing():
    a, b = unify((1 - z + 3 * w) ** 9 / 7, (2 + 4 * z - 6 * w) ** 32 * fmpq(3, 5))
    assert len(b.num) > 500
    assert exact_quotient(a.num * b.num, b.num) == a.num
