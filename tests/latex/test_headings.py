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


def test_an_index_may_be_given_its_value():
    assert initials(r"n=2:\sum_{k=1}^nk=3\\ n=3:\sum_{k=1}^nk=7") == "pr"


def test_a_heading_hides_nothing_in_a_row_with_no_names():
    assert initials(r"m=2:\quad (1+z)^2=1+3z+z^2") == "r"


def test_headings_may_set_out_a_recurrence():
    rules = r"n=0:a_0=1\\ n=1:a_1=1\\ n\ge2:a_n=a_{n-1}+a_{n-2}"
    assert initials(rules, "2a_5=16") == "dddp"


def test_a_ratio_is_no_heading():
    assert parse_formula("a=1:2")[0].relations == ("=",)
