"""Counts of families that a paper names. The terms are those of the OEIS entries beside them."""

import pytest
from support import initials, last_display, paper

LET = " Let $a_n$ be the number of {}."
CATALAN = r"a_n=\frac1{n+1}\binom{2n}n"


@pytest.mark.parametrize(
    ("family", "index", "term"),
    [
        ("Dyck paths of semilength $n$", 5, 42),  # A000108
        ("Dyck paths of length $2n$", 5, 42),
        ("Dyck words of length $n$", 8, 14),
        ("Dyck meanders of length $n$", 6, 20),  # A001405
        ("grand Dyck paths of semilength $n$", 3, 20),  # A000984
        ("Motzkin paths with $n$ steps", 6, 51),  # A001006
        ("Motzkin meanders of length $n$", 5, 96),  # A005773
        ("Motzkin bridges of length $n$", 5, 51),  # A002426
        ("Schröder paths of semilength $n$", 4, 90),  # A006318
        ("plane trees with $n$ vertices", 6, 42),
        ("ordered trees with $n$ edges", 6, 132),
        ("binary trees with $n$ internal nodes", 4, 14),
        ("ternary trees with $n$ nodes", 4, 55),  # A001764
        ("unary-binary trees with $n$ edges", 6, 51),
    ],
)
def test_the_model_gives_the_terms(family, index, term):
    assert initials(LET.format(family), f"a_{index}={term}") == "p"


def test_the_papers_formula_becomes_a_claim():
    words = LET.format("Dyck paths of semilength $n$")
    assert "as the number of Dyck paths" in last_display(paper(words, CATALAN)).reason
    assert initials(words, CATALAN) == "p"
    assert initials(words, CATALAN.replace("n+1", "n+2")) == "r"


@pytest.mark.parametrize(
    "family",
    [
        "Dyck paths of semilength $n$ with no hills",
        "symmetric Dyck paths of semilength $n$",
        "Dyck paths of semilength $n$, all of whose peaks are low",
        "Dyck paths of semilength $m$",
    ],
)
def test_other_words_make_it_another_family(family):
    assert initials(LET.format(family), CATALAN) == "d"


def test_a_formula_that_does_not_bear_the_model_out_defines_the_name():
    assert initials(LET.format("binary trees with $n$ nodes"), "a_n=n^{n-1}+2^n") == "d"
