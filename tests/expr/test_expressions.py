from dataclasses import FrozenInstanceError

import pytest
from formulas import ROLES, assertion_of, lowered, sequences
from hypothesis import given

from kernelproof.expr import nodes as e
from kernelproof.expr.indices import free_indices
from kernelproof.expr.roles import Roles


def test_equal_expressions_are_one_object():
    assert lowered(r"{1 \over (1-z)}") is lowered(r"\frac{1}{1-z}") is lowered("1/(1-z)")
    assert lowered("1-z") is not lowered("z-1")


def test_an_expression_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        lowered("z").letter = "u"


@given(sequences)
def test_a_renaming_can_be_undone(formula):
    expr, n, m = lowered(formula[0]), e.Variable("n"), e.Variable("m")
    renamed = expr.replaced({n: m})
    assert "n" not in renamed.letters
    assert renamed.replaced({m: n}) is expr


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        (r"\sum_{k=0}^{n}\binom{m}{k}z^k", "mn"),
        (r"a(1+z)^2", ""),
        (r"[z^n]\frac{r}{1-z}", "n"),
        (r"1+2+\cdots+p", "p"),
        (r"\sin(j!)", "j"),
        ("e^{e^z-1}", ""),
        ("f_A+g_i", "i"),
    ],
)
def test_an_index_is_a_letter_where_only_a_whole_number_can_stand(text, indices):
    assert "".join(sorted(set(free_indices(lowered(text), ROLES)))) == indices


def test_a_variable_is_no_index():
    assert list(free_indices(lowered("2^s"), Roles())) == ["s"]
    assert list(free_indices(lowered("2^s"), Roles(frozenset("s")))) == []


@pytest.mark.parametrize(
    ("conditions", "holds"),
    [
        (r"0\le k\le n", lambda n, k: 0 <= k <= n),
        (r"n\ge2", lambda n, k: n >= 2 and k >= 0),
        (r"-n\le k\le n", lambda n, k: -n <= k <= n),
        (r"k=1,2,\dots,n", lambda n, k: 1 <= k <= n),
        (r"k<0", lambda n, k: k < 0 <= n),
    ],
)
def test_the_cells_of_a_range_hold_just_its_points(conditions, holds):
    indices = assertion_of(rf"2^n=3^k,\quad {conditions}").range
    found = {(point["n"], point["k"]) for point in indices.points(8)}
    box = {(n, k) for n in range(-3, 4) for k in range(-3, 4)}
    assert found & box == {point for point in box if holds(*point)}
