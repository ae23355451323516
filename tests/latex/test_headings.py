"""Rows that are headed by the value of a letter."""

import pytest
from support import initials, last_display, paper

from kernelproof.latex.statements import parse_formula


@pytest.mark.parametrize(
    "heading", ["t=2:", r"t=2:\quad", "t=2&:&", r"\text{Case }t=2\colon", "(t=2):"]
)
def test_a_row_is_judged_at_the_value_in_its_heading(heading):
    outcome = last_display(paper(rf"{heading} (z+t)^2=z^2+4z+4"))
    assert outcome.verdict == "proved" and "$t=2$" in outcome.reason


def test_a_slip_under_a_heading_is_refuted():
    assert initials(r"t=1: (z+t)^2=z^2+2z+1\\ t=-2: (z+t)^2=z^2-4z+5") == "pr"


def test_a_heading_may_give_several_values():
    assert initials(r"k=2,t=3:\quad (z+t)^k=z^2+6z+9") == "p"


def test_a_difference_is_taken_before_the_value_is_put_in():
    assert initials(r"\Delta f(x)=f(x+1)-f(x)", r"t=3:\quad \Delta t^2=7") == "dp"


def test_a_name_may_hide_the_letter_of_the_heading():
    assert initials(r"k=1: F=\frac1{1-z}\\ k=2: F=\frac1{1-2z}") == "uu"


def test_a_heading_may_govern_the_rows_below_and_never_those_above():
    assert initials(r"(z+1)^2=z^2+2z+2\\ t=1: zt=z\\ zt^2=z") == "rpu"


def test_a_list_after_a_heading_is_one_statement():
    (statement,) = parse_formula(r"k=2&:& 1, 3, 9, 27,81, \ldots")
    assert statement.nodes[0].kind == "sequence"
