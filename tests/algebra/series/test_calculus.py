import pytest
import sympy
from algebra.functions import (
    agree,
    catalan,
    functions,
    power_series,
    terms,
    to_sympy,
    trees,
    units,
    w,
    z,
)
from hypothesis import given

from kernelproof.algebra.fields.algebraic import ZERO, horner, variable
from kernelproof.algebra.series.calculus import deflate, derivative, substitute
from kernelproof.errors import UnsupportedError


@given(functions)
def test_the_derivative_is_sympys(f):
    assert agree(to_sympy(derivative(f, "z")), to_sympy(f).diff(sympy.Symbol("z")))


@given(power_series, units)
def test_substitution_composes_series_and_obeys_the_chain_rule(f, unit):
    inner = z * unit
    composed = substitute(f, {"z": inner})
    assert terms(composed, 5) == terms(horner(terms(f, 5), inner), 5)
    slope = substitute(derivative(f, "z"), {"z": inner})
    assert derivative(composed, "z") == slope * derivative(inner, "z")


@given(power_series)
def test_deflating_undoes_a_power(f):
    assert deflate(substitute(f, {"z": z**3}), "z", 3, "z") == f
    assert deflate(substitute(f, {"z": z**3}) + z, "z", 3, "z") is None


def test_all_images_go_in_at_once():
    assert substitute(z / (1 - w), {"z": w, "w": z}) == w / (1 - z)


def test_a_limit_is_taken_and_a_pole_is_not():
    assert substitute((catalan - 1) / z, {"z": ZERO}) == 1
    with pytest.raises(ZeroDivisionError):
        substitute(catalan / z, {"z": ZERO})


def test_a_root_of_degree_three_is_differentiated_and_renamed():
    t = trees(3)
    assert derivative(t, "z") == t**3 / (1 - 3 * z * t**2)
    assert terms(substitute(t, {"z": variable("q")}), 5, "q") == [1, 1, 3, 12, 55]
    with pytest.raises(UnsupportedError, match="only letters"):
        substitute(t, {"z": z**2})
