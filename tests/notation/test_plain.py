"""SymPy reads our plain text back to the value that it came from."""

import sympy
from algebra.functions import agree, functions, motzkin, to_sympy, w, z
from hypothesis import given

from kernelproof.notation.plain import plain


@given(functions)
def test_a_function_reads_back(value):
    assert agree(sympy.sympify(plain(value)), to_sympy(value))


def test_a_long_polynomial_reads_back():
    value = (1 - z + 2 * w) ** 14
    assert sympy.expand(sympy.sympify(plain(value))) == to_sympy(value)


def test_it_is_factored_and_ascends():
    assert plain(motzkin) == "(1 - z - sqrt(1 - 2*z - 3*z**2))/(2*z**2)"
    assert plain(z**2 / (1 - z) ** 3) == "z**2/(1 - z)**3"
