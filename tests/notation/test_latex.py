"""What we write as LaTeX has the value that it came from, and reads as it should."""

import pytest
from algebra.functions import catalan, digits, motzkin, w, z
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from support import BARE_SPEC, verdicts

from kernelproof.algebra.asymptotics.growth import Growth, gamma
from kernelproof.algebra.fields.algebraic import ONE, number, sqrt, total, variable
from kernelproof.algebra.series.conic import parametrise
from kernelproof.algebra.summation.family import INDEX, PowerTerm, multiply, power
from kernelproof.notation.functions import (
    PLAIN,
    Style,
    first_terms,
    write,
    write_family,
    write_growth,
    write_linear,
    write_series,
)
from kernelproof.notation.lagrange import Lagrange

n = variable(INDEX + "n")

# Each strategy gives a value, and a clumsy spelling of it that owes nothing to the printer.
MONOMIALS = [(ONE, "1"), (z, "z"), (z**2, "z^2"), (w, "w"), (w * z, "wz"), (z**3, "z^3")]
polynomials = st.lists(st.tuples(digits, st.sampled_from(MONOMIALS)), min_size=1, max_size=4).map(
    lambda terms: (
        total(c * value for c, (value, _) in terms),
        "(" + "+".join(rf"({c})\cdot {latex}" for c, (_, latex) in terms) + ")",
    )
)
radicals = st.sampled_from(
    [
        (ONE, "1"),
        (sqrt(1 - 4 * z), r"\sqrt{1-4z}"),
        (sqrt(1 - 4 * z) ** -3, "(1-4z)^{-3/2}"),
        (sqrt(1 - 2 * w * z - 3 * z**2), r"\sqrt{1-2wz-3z^2}"),
        (sqrt(number(2)) + sqrt(1 + z), r"(\sqrt{2}+\sqrt{1+z})"),
    ]
)
functions = st.builds(
    lambda p, q, root, r: (
        (p[0] + q[0] * root[0]) / r[0],
        rf"\frac{{{p[1]}+{q[1]}\cdot {root[1]}}}{{{r[1]}}}",
    ),
    polynomials,
    polynomials,
    radicals,
    polynomials.filter(lambda pair: pair[0]),
)


def is_proved(left, right):
    return verdicts(rf"\[ {left}={right} \]", BARE_SPEC) == ["proved"]


@given(functions)
def test_a_function_reads_back(pair):
    value, clumsy = pair
    assert is_proved(clumsy, write(value))


@given(functions, functions)
def test_a_linear_combination_reads_back(first, second):
    written = write_linear([(first[0], "u"), (second[0], "")], PLAIN)
    assert is_proved(rf"{first[1]}\cdot u+{second[1]}", written)


def test_a_wrong_formula_does_not_read_back():
    assert not is_proved(write(catalan), write(motzkin))


@pytest.mark.parametrize(
    ("value", "latex"),
    [
        (motzkin, r"\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"),
        (1 / sqrt(1 - 4 * z), r"\frac{1}{\sqrt{1-4z}}"),
        (z**2 / (z - 1) ** 3, r"-\frac{z^2}{(1-z)^3}"),
        (w * z + z + 1, "1+(1+w)z"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_it_is_written_as_a_combinatorialist_would(value, latex):
    assert write(value) == latex


def test_a_style_names_the_radical_and_the_square_of_the_length():
    root = sqrt(1 - 4 * z**2)
    assert write((1 - root) / z**2, Style(("W", root), short=("x", 2))) == r"\frac{1-W}{x}"


def test_a_series_skips_zeros_and_may_start_with_a_pole():
    written = write_series(first_terms(1 / z / (1 + w * z**2), "z", 3), "z")
    assert written == r"\frac{1}{z}-wz+w^2z^3+\cdots"


def test_the_terms_of_a_polynomial_end_whatever_its_coefficients_are():
    assert first_terms(z / (1 - w), "z", 3) == [(1, 1 / (1 - w))]
    assert first_terms(sqrt(number(2)) * z, "z", 3) == [(1, sqrt(number(2)))]


@pytest.mark.parametrize(
    ("base", "latex"),
    [
        (2 * z, "2z"),
        (1 / (1 - z), r"\frac{1}{1-z}"),
        (-ONE / 3, r"-\frac13"),
        (catalan, r"\frac{2}{1+\sqrt{1-4z}}"),
        (1 / catalan, r"\frac{1+\sqrt{1-4z}}{2}"),
        (z / (1 + z), r"\frac{z}{1+z}"),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("index", ["n", "n_1"])
def test_a_power_reads_back(base, latex, index):
    family = multiply((n + 1) * w, power(base, n))
    written = write_family(family, Style(names={INDEX + "n": index})).replace("n_1", "n")
    assert is_proved(rf"(n+1)\cdot w\cdot\left({latex}\right)^n", written)


def test_catalans_growth():
    growth = Growth(1 / gamma(fmpq(1, 2)), number(4), fmpq(-3, 2))
    assert write_growth(growth, "n") == r"\frac{4^n}{\sqrt{\pi n^3}}"


@pytest.mark.parametrize("value", [catalan, motzkin**2, motzkin / (1 - z)], ids=range(3))
def test_lagrange_inversion_reads_back(value):
    inversion = Lagrange(PowerTerm(value), INDEX + "n", parametrise(value, "z"), "x", "v")
    assert is_proved(inversion.in_length(PLAIN), inversion.in_parameter())
