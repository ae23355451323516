"""The terms are those of the OEIS (CC BY-SA 4.0) and of DLMF chapters 18, 24, 26 and 27."""

from fractions import Fraction
from math import factorial

import pytest
from flint import fmpq
from support import ROOT

from kernelproof.algebra.fields.algebraic import number, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.tower import Tower
from kernelproof.models.standard import STANDARD

# For each convention: terms from its start, the row n = 4 of an array, or polynomials at x = 2.
PUBLISHED = {
    "Fibonacci numbers": ["0 1 1 2 3 5 8", "1 1 2 3 5 8", "1 2 3 5 8"],
    "Lucas numbers": ["2 1 3 4 7 11 18"],
    "Pell numbers": ["0 1 2 5 12 29", "1 2 5 12 29"],
    "Jacobsthal numbers": ["0 1 1 3 5 11 21", "1 1 3 5 11"],
    "Catalan numbers": ["1 1 2 5 14 42", "0 1 1 2 5 14"],
    "Motzkin numbers": ["1 1 2 4 9 21 51"],
    "large Schröder numbers": ["1 2 6 22 90 394"],
    "little Schröder numbers": ["1 1 3 11 45 197", "0 1 1 3 11 45"],
    "central Delannoy numbers": ["1 3 13 63 321"],
    "Delannoy numbers": ["1 9 41 129 321 681"],
    "Narayana numbers": ["0 1 6 6 1 0", "1 6 6 1 0 0"],
    "harmonic numbers": ["0 1 3/2 11/6 25/12"],
    "Stirling numbers of the first kind": ["0 -6 11 -6 1 0", "0 6 11 6 1 0"],
    "Stirling numbers of the second kind": ["0 1 7 6 1 0"],
    "central factorial numbers": ["0 0 1 0 1 0"],
    "Lah numbers": ["0 24 36 12 1 0", "0 24 36 12 1 0"],
    "Bell numbers": ["1 1 2 5 15 52 203"],
    "Fubini numbers": ["1 1 3 13 75 541"],
    "involution numbers": ["1 1 2 4 10 26 76"],
    "Bernoulli numbers": ["1 -1/2 1/6 0 -1/30", "1 1/2 1/6 0 -1/30"],
    "Euler numbers": ["1 0 -1 0 5 0 -61", "1 1 1 2 5 16 61 272", "1 0 1 0 5 0 61"],
    "Genocchi numbers": ["0 1 -1 0 1 0 -3 0 17", "1 1 3 17 155"],
    "Genocchi medians": ["1 1 2 8 56 608"],
    "Eulerian numbers": ["1 11 11 1 0 0", "0 1 11 11 1 0"],
    "derangement numbers": ["1 0 1 2 9 44 265"],
    "partition numbers": ["1 1 2 3 5 7 11 15"],
    "number of divisors": ["1 2 2 3 2 4"],
    "sum of the divisors": ["1 3 4 7 6 12"],
    "totient function": ["1 1 2 2 4 2 6"],
    "Möbius function": ["1 -1 -1 0 -1 1"],
    "Chebyshev polynomials of the first kind": ["1 2 7 26 97"],
    "Chebyshev polynomials of the second kind": ["1 4 15 56 209"],
    "Legendre polynomials": ["1 2 11/2 17 443/8"],
    "Bernoulli polynomials": ["1 3/2 13/6 3"],
    "Euler polynomials": ["1 3/2 2 9/4"],
}


@pytest.mark.parametrize("standard", STANDARD, ids=lambda standard: standard.name)
def test_each_convention_has_its_published_terms(standard):
    for convention, listed in zip(standard.conventions, PUBLISHED[standard.name], strict=True):
        for k, term in enumerate(map(Fraction, listed.split()), max(convention.first, 0)):
            value = convention.term(4, k) if standard.indices == 2 else convention.term(k)
            assert substitute(value, {"x": number(2)}) == fmpq(term.numerator, term.denominator)
            if convention.generating:
                assert expand(convention.generating(variable("t")), "t")[k] == value


@pytest.mark.parametrize("standard", STANDARD, ids=lambda standard: standard.name)
def test_the_manual_lists_each_with_its_conventions(standard):
    page = (ROOT / "docs" / "standard-names.md").read_text("utf-8")
    (row,) = (line for line in page.splitlines() if line.startswith(f"| {standard.name} |"))
    assert standard.source in row
    assert all(convention.words in row for convention in standard.conventions)


def having(field):
    conventions = ((row.name, meant) for row in STANDARD for meant in row.conventions)
    own = [pytest.param(x, id=f"{name} {x.words}") for name, x in conventions if getattr(x, field)]
    return pytest.mark.parametrize("meant", own)


@having("weights")
def test_the_rule_of_a_triangle_gives_each_row_and_the_zeros_beside_it(meant):
    for n in range(9):
        for k in range(-2, n + 4):
            a, b = meant.weights(number(n), number(k))
            assert meant.term(n + 1, k) == meant.term(n, k) * a + meant.term(n, k - 1) * b


@having("step")
def test_the_rule_of_a_sequence_gives_its_terms(meant):
    for n in range(12):
        a, b, c = meant.step(number(n))
        assert meant.term(n + 1) == a * meant.term(n) + b * c**n


@having("elementary")
def test_an_elementary_generating_function_has_the_terms(meant):
    tower = Tower("t")
    function = meant.elementary(variable("t"), tower, *[variable("x")] * meant.is_polynomial)
    for column in [(k,) for k in range(5)] if meant.weights else [()]:
        series = tower.series(function ** column[0] / factorial(column[0]) if column else function)
        for n in range(12):
            scale = factorial(n) if meant.is_exponential else 1
            assert series[n] * scale == meant.term(n, *column)


@having("generating")
def test_an_algebraic_generating_function_has_the_terms(meant):
    series = expand(meant.generating(variable("s")), "s")
    assert series.terms(-2, 12) == [0, 0, *map(meant.term, range(12))]


@having("euler_exponent")
def test_an_euler_product_has_the_terms(meant):
    t, product = variable("t"), number(1)
    for m in range(1, 12):
        product *= (1 - t**m) ** meant.euler_exponent
    assert expand(product, "t").terms(0, 12) == list(map(meant.term, range(12)))
