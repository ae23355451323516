"""The quick route for sums of rational numbers, against plain Python."""

import math
from fractions import Fraction

import pytest
from formulas import lowered
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import number
from kernelproof.evaluate.rational_sums import rational_sum


@given(st.integers(0, 12), st.integers(-5, 5))
def test_a_double_sum(n, m):
    formula = lowered(r"\sum_{k=0}^n\sum_{j=1}^k\binom{m/2}{j}\frac{(-2)^{j-k}}{k!}")
    expected = sum(
        math.prod(Fraction(m, 2) - i for i in range(j))
        * Fraction(-2) ** (j - k)
        / (math.factorial(j) * math.factorial(k))
        for k in range(n + 1)
        for j in range(1, k + 1)
    )
    found = rational_sum(formula, {"n": number(n), "m": number(m)})
    assert Fraction(int(found.p), int(found.q)) == expected


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{k=3}^1k",
        r"\sum_{k=0}^2\frac1k",
        r"\sum_{k=0}^2\binom{-1}{k-1}",
        r"\sum_{k=0}^2z^k",
        r"\sum_{k=0}^{2}0^{k-1}",
        r"\sum_{k=0}^{2}0.5",
    ],
)
def test_it_gives_up_where_a_convention_or_a_variable_counts(formula):
    assert rational_sum(lowered(formula), {}) is None
