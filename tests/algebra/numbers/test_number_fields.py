from math import comb

import pytest
import sympy
from flint import acb, ctx, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import number, sqrt
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.numbers.continuation import Branch
from kernelproof.algebra.numbers.number_fields import (
    PRECISIONS,
    PrecisionError,
    as_number,
    power_of,
    squarefree_parts,
    with_precision,
)
from kernelproof.algebra.numbers.surds import root_in
from kernelproof.errors import LimitError


@pytest.fixture(autouse=True, scope="module")
def precise():
    with ctx.workprec(PRECISIONS[0]):
        yield


def root(base, index):
    return power_of(base, fmpq(1, index))


def surd(square):
    return root_in([as_number(c) for c in (-square, 0, 1)], acb(square).sqrt())


@pytest.mark.parametrize(
    ("a", "b"), [((2, 2), (3, 2)), ((2, 2), (8, 2)), ((2, 3), (5, 2)), ((2, 4), (2, 2))], ids=str
)
def test_the_minimal_polynomial_of_a_sum_is_sympys(a, b):
    expected = sympy.minimal_polynomial(sympy.root(*a) + sympy.root(*b), polys=True)
    assert list(map(int, (root(*a) + root(*b)).minimal().coeffs())) == expected.all_coeffs()[::-1]


@given(st.lists(st.integers(-3, 3), min_size=4, max_size=4))
def test_arithmetic_is_exact_and_its_balls_hold_the_value(weights):
    cube, square = root(2, 3), surd(5)
    a, b = cube * weights[0] + weights[1], square * (cube + weights[2]) + weights[3]
    assert not (a + b) * (a - b) - a * a + b**2
    assert not a / b * b - a
    assert (a / b).ball.overlaps(a.ball / b.ball)


def test_a_surd_that_is_secretly_rational():
    assert not surd(4) - 2
    assert not 1 / (surd(4) + 2) - fmpq(1, 4)


def test_repeated_roots_are_set_apart():
    x = fmpq_poly([0, 1])
    poly = (x - 1) * (x + 2) ** 3
    parts = squarefree_parts([as_number(c) for c in poly.coeffs()])
    assert [([c.poly[0] for c in part], k) for part, k in parts] == [([-1, 1], 1), ([2, 1], 3)]


def test_a_constant_has_its_digits_and_radicals():
    golden = Constant.of((root(5, 2) + 1) / 2)
    assert (golden.decimal, golden.minimal, golden.rank) == ("1.61803398874989", (-1, -1, 1), 1)
    assert golden.radicand == (1 + sqrt(number(5))) / 2
    cube = Constant.of(-root(2, 3))
    assert (cube.sign, cube.radicand, cube.index) == (-1, 2, 3)


def test_precision_is_raised_only_up_to_its_limit():
    tried = []

    def work():
        tried.append(ctx.prec)
        raise PrecisionError

    with pytest.raises(LimitError):
        with_precision(work)
    assert tried == list(PRECISIONS)


def test_a_loop_round_the_singularity_changes_catalans_branch():
    curve = [fmpq_poly([1]), fmpq_poly([-1]), fmpq_poly([0, 1])]
    branch = Branch(curve, lambda n: fmpq(comb(2 * n, n), n + 1)).moved(acb(3) / 16)
    assert branch.value.overlaps(acb(4) / 3)
    for corner in (0.25 + 0.125j, 0.375, 0.25 - 0.125j, 0.1875):
        branch = branch.moved(acb(corner))
    assert branch.value.overlaps(acb(4)) and branch.value.rad() < 1e-30
