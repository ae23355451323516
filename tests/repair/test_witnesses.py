"""Witnesses that a person can redo: short numbers, among the first terms of both sides."""

from math import comb, factorial

import pytest
from support import BARE_SPEC, check_text


def fault(formula):
    (claim,) = check_text(f"\\[{formula}\\]", BARE_SPEC).faults
    return claim


def rows(claim):
    return [[cell.replace("$", "") for cell in row] for row in claim.terms.rows]


def spelt(label, numbers):
    return [label, *map(str, numbers)]


def test_a_sequence_is_shown_beside_the_printed_one():
    claim = fault(r"\sum_{k=0}^n\binom nk^2=2^n,\quad n\ge0")
    assert rows(claim) == [
        spelt("n", range(6)),
        spelt("left", (comb(2 * n, n) for n in range(6))),
        spelt("right", (2**n for n in range(6))),
    ]
    assert claim.terms.differs == (False, False, True, True, True, True)


def test_a_printed_series_is_shown_no_further_than_it_goes(check):
    (claim,) = check("motzkin", r"M(z)=1+z+2z^2+5z^3+\cdots").faults
    assert rows(claim)[1:] == [spelt("model", [1, 1, 2, 4]), spelt("printed", [1, 1, 2, 5])]


def test_a_late_witness_is_among_the_terms():
    claim = fault(r"\frac1{1-2z}=\frac1{1-2z}+z^{20}")
    powers, left, right = rows(claim)
    k = powers.index("z^{20}")
    assert (left[k], right[k]) == (str(2**20), str(2**20 + 1))
    assert sum(claim.terms.differs) == 1


def test_a_listed_sequence_is_shown_beside_its_values():
    report = check_text(r"Let $a_n:=n!$. Then \[a_n=1,1,2,6,25,120,720,\dots\]")
    (claim,) = report.faults
    assert rows(claim)[1] == spelt("value", map(factorial, range(6)))
    assert rows(claim)[2] == spelt("printed", [1, 1, 2, 6, 25, 120])


@pytest.mark.parametrize("formula", ["1+1=3", r"\frac1{1-uz}=\frac1{1-2uz}", r"\pi<3"])
def test_what_is_no_sequence_of_numbers_has_no_table(formula):
    assert fault(formula).terms is None


def test_a_case_with_short_numbers_is_preferred():
    claim = fault(r"\binom{60}{n+30}=\binom{60}{n+31},\quad n\ge0")
    n = next(n for n in range(31) if comb(60, n + 30) < 10**12)
    assert claim.outcome.witness.indices == {"n": n}
    assert f"${comb(60, n + 30)}$ on the left, ${comb(60, n + 31)}$" in claim.outcome.reason


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (r"\frac1{3^{80}}=\frac1{3^{81}}", r"is $\frac{1}{3^{80}}$ on the left"),
        (r"\frac1{1-z}=4314^{15}+z+z^2+\cdots", "$4314^{15}$ on the right"),
        (f"30!={factorial(30) + 7}", "(a difference of $7$)"),
    ],
)
def test_a_long_number_that_cannot_be_avoided_is_made_readable(formula, words):
    assert words in fault(formula).outcome.reason
