"""Series from their equations, and equations from their series."""

from math import comb, factorial

import pytest
from algebra.functions import catalan, motzkin, terms, trees, y, z
from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, ZERO, sqrt, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.guessing import TERMS, quadratic_guess
from kernelproof.algebra.series.implicit import series_solution, solve
from kernelproof.errors import UnsupportedError


def solved(equations, origin, main="z"):
    return solve(equations, series_solution(equations, origin, main), main)


@pytest.mark.parametrize("name", "zt")
@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_trees_are_counted_by_the_fuss_catalan_numbers(m, name):
    assert terms(trees(m, name), 8, name) == [comb(m * n, n) // ((m - 1) * n + 1) for n in range(8)]


@pytest.mark.parametrize("marker", "az")
def test_a_marker_may_have_any_letter(marker):
    t, a = variable("t"), variable(marker)
    found = solved([1 + a * t * y + t**2 * y**2 - y], {"y": ONE}, "t")["y"]
    assert terms(found, 5, "t") == [1, a, a**2 + 1, a**3 + 3 * a, a**4 + 6 * a**2 + 2]


def test_the_constant_term_chooses_the_branch():
    for sign in (1, -1):
        assert solved([y**2 - 1 + z], {"y": sign * ONE})["y"] == sign * sqrt(1 - z)


def test_a_system():
    a, b = variable("a"), variable("b")
    found = solved([1 + b * a - a, z + z**2 * a - b], {"a": ONE, "b": ZERO})
    assert found == {"a": motzkin, "b": z + z**2 * motzkin}


def test_two_equations_for_one_series_meet_in_one_field():
    assert solved([z * (1 + y) ** 3 - y], {"y": ZERO})["y"] == trees(3) - 1
    with pytest.raises(UnsupportedError, match="outside its field"):
        _ = trees(3) + catalan


def test_a_renamed_root_still_meets_others():
    assert substitute(trees(3), {"z": variable("t")}) == trees(3, "t")


@pytest.mark.parametrize(("equation", "cause"), [(y - 1 - z, "no solution"), (y**2 - z, "not fix")])
def test_an_equation_must_fix_its_series(equation, cause):
    with pytest.raises(UnsupportedError, match=cause):
        series_solution([equation], {"y": ZERO}, "z")


def test_a_guess_finds_motzkins_function_and_none_for_factorials():
    counts = [
        sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n + 1)) for n in range(TERMS)
    ]
    assert quadratic_guess(list(map(fmpq, counts)), "z") == motzkin
    assert quadratic_guess([fmpq(factorial(n)) for n in range(TERMS)], "z") is None
