from math import comb

import pytest
import sympy
from algebra.functions import catalan, motzkin, power_series, terms, to_sympy, units, w, z
from hypothesis import given

from kernelproof.algebra.fields.algebraic import sqrt, total
from kernelproof.algebra.series.laurent import MAX_ORDER, expand, valuation
from kernelproof.errors import LimitError, UnsupportedError


def convolved(a, b):
    return [total(a[k] * b[n - k] for k in range(n + 1)) for n in range(len(a))]


@given(power_series, power_series)
def test_a_product_has_the_convolution_as_its_series(a, b):
    assert terms(a * b, 8) == convolved(terms(a, 8), terms(b, 8))


@given(units)
def test_the_series_of_a_root_squares_to_the_radicand(p):
    root = terms(sqrt(p), 20)
    assert root[0] == 1 and convolved(root, root) == terms(p, 20)


def test_the_classical_sequences():
    assert terms(catalan, 60) == [comb(2 * n, n) // (n + 1) for n in range(60)]
    assert terms(motzkin, 10) == [1, 1, 2, 4, 9, 21, 51, 127, 323, 835]


def test_a_marker_gives_narayanas_numbers():
    b = 1 + z - w * z
    row = expand((b - sqrt(b * b - 4 * z)) / (2 * z), "z")[6]
    assert row == total(comb(6, k) * comb(6, k - 1) * w**k for k in range(1, 7)) / 6


def test_a_nested_root_with_a_pole_agrees_with_sympy():
    t = sympy.Symbol("z")
    expected = sympy.sqrt(3 + sympy.sqrt(1 - 4 * t)).series(t, 0, 4)
    found = expand(sqrt(3 + sqrt(1 - 4 * z)) / z**2, "z").terms(-2, 2)
    assert list(map(to_sympy, found)) == [expected.coeff(t, k) for k in range(4)]


def test_the_first_term_is_found_behind_a_cancellation():
    assert valuation(catalan - 1 - z - 2 * z**2, "z") == 3
    assert expand(1 / z - z**3, "z").nonzero_terms(5, 10) == [(-1, 1), (3, -1)]


def test_what_has_no_series_is_refused():
    with pytest.raises(UnsupportedError, match="fractional powers"):
        expand(sqrt(z), "z")
    with pytest.raises(LimitError):
        expand(catalan, "z")[2 * MAX_ORDER]
