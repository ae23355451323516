import pytest
import sympy
from algebra.functions import agree, catalan, functions, near_origin, to_sympy, trees, w, z
from hypothesis import assume, given

from kernelproof.algebra.fields.algebraic import ZERO, from_power_sums, number, power_sums, sqrt
from kernelproof.errors import LimitError, UnsupportedError


@given(functions, functions, functions)
def test_the_laws_of_a_ring(a, b, c):
    assert a + b == b + a and a * b == b * a
    assert (a + b) + c == a + (b + c) and (a * b) * c == a * (b * c)
    assert a * (b + c) == a * b + a * c
    assert a - a == 0 and a**3 == a * a * a


@given(functions, functions)
def test_division_undoes_multiplication(a, b):
    assume(b)
    assert a * b / b == a and b**-2 * b * b == 1


@given(functions, functions)
def test_products_and_signs_agree_with_sympys_numbers(a, b):
    assert agree(to_sympy(a * b - a), to_sympy(a) * (to_sympy(b) - 1))
    assert a.sign() == sympy.sign(near_origin(to_sympy(a)))


@given(functions)
def test_the_root_of_a_square_is_the_absolute_value(a):
    assert sqrt(a * a) == a * a.sign()


def test_two_spellings_of_one_root_are_equal():
    two, three, six = (sqrt(number(k)) for k in (2, 3, 6))
    assert two * three == six and sqrt(5 + 2 * six) == two + three
    assert sqrt(1 - 6 * z + 5 * z**2) == sqrt(1 - z) * sqrt(1 - 5 * z)
    assert sqrt(number(8) / 9) == 2 * two / 3 != -2 * two / 3
    assert catalan == 1 + z * catalan**2


def test_a_function_forgets_what_has_cancelled():
    value = (catalan + w) - catalan
    assert (value.variables, value.roots) == (("w",), ())


def test_a_root_of_degree_three_has_an_inverse():
    t = trees(3)
    assert 1 / t == 1 - z * t**2


def test_what_has_no_value_is_refused():
    with pytest.raises(ZeroDivisionError):
        ZERO.inverse()
    with pytest.raises(UnsupportedError, match="negative"):
        sqrt(z - 1)
    with pytest.raises(LimitError, match="independent square roots"):
        sum(sqrt(number(p)) for p in (2, 3, 5, 7, 11, 13, 17))


def test_newtons_identities():
    # (y - 1)(y - 2)(y - z)
    lower = [-2 * z, 2 + 3 * z, -3 - z]
    sums = power_sums(lower, 5)
    assert sums == [1 + 2**k + z**k for k in range(6)]
    assert from_power_sums(sums[1:4]) == [*lower, 1]
