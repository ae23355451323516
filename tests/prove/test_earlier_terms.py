"""Sequences that are used before their start, and other values that do not exist."""

import pytest
from support import last_display, paper

PELL = (" Let $p_0=0$, $p_1=1$ and", r"p_{n+2}=2p_{n+1}+p_n", " Then")


def outcome(formula, lead=PELL):
    return last_display(paper(*lead, formula))


# Backwards, the numbers are 1, -2, 5, -12.
@pytest.mark.parametrize("formula", [r"p_3=5p_{-1}", r"p_4+p_{-4}=0", r"p_{-2}+p_{-3}=3"])
def test_a_recurrence_is_run_backwards(formula):
    found = outcome(formula)
    assert found.verdict == "proved" and "run backwards" in found.reason


def test_earlier_terms_may_be_zero():
    found = outcome(r"p_2=2p_1+7p_{-1}")
    assert found.verdict == "unchecked" and "taken to be 0" in found.reason


def test_a_formula_that_fails_both_ways_does_not_hold():
    found = outcome(r"p_4+p_{-4}=1")
    assert found.verdict == "refuted" or found.is_query


def test_a_long_shift_is_proved_where_it_has_a_meaning():
    lead = (" Let $F_n$ be the Fibonacci numbers. Then",)
    found = outcome(r"6765F_{n-19}+4181F_{n-20}=F_n", lead)
    assert found.verdict == "proved" and "at which both sides are defined" in found.reason
    assert not outcome(r"6765F_{n-19}+4182F_{n-20}=F_n", lead).holds


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ((" Let $C_n$ be the Catalan numbers. Then", "2C_{-1}+1=0"), "used before its start"),
        ((r"(2-3)!\cdot2=2",), "the factorial of a negative number"),
        ((r"\frac{1}{2-2}=2",), "divides by zero"),
    ],
)
def test_the_reason_names_what_has_no_value(parts, reason):
    found = last_display(paper(*parts))
    assert found.verdict == "unchecked" and reason in found.reason
