"""Names that get their meaning from elsewhere. The terms are those of A000045, A001045, A000217."""

import pytest
from support import check_text, initials, last_display, paper

JACOBSTHAL = r"a_n=\frac{2^n-(-1)^n}3"
CASSINI = r"F_{n+1}F_{n-1}-F_n^2=(-1)^n,\quad n\ge1"
SUM = r"\sum_{k=0}^nF_k=F_{n+2}-1"
POWERS = r"\sum_{k=1}^nk^p=\frac1{p+1}\sum_{j=0}^p\binom{p+1}jB_jn^{p+1-j}"


@pytest.mark.parametrize(
    ("parts", "found"),
    [
        (
            (r"a_2=3,\quad a_3=6,\quad a_4=11,\quad a_5=15", r"\section{B}", r"a_n=\binom{n+1}2"),
            "pprpd",
        ),
        (("a_n=a_{n-1}+2a_{n-2}", r"\section{B}", JACOBSTHAL), "pd"),
        (("a_n=a_{n-1}+2a_{n-2}", JACOBSTHAL), "pd"),
        (("a_n=a_{n-1}+3a_{n-2}", JACOBSTHAL), "rd"),
        (("c=1+zc^2", r"c(z)=\frac{1-\sqrt{1-4z}}{2z}"), "pd"),
        ((r"\sum_{k=0}^nb_k=2^n-1", r"\section{B}", r"\section{C}", "b_n=n^3"), "ud"),
    ],
)
def test_a_later_definition_is_taken_where_the_formulas_bear_it_out(parts, found):
    assert initials(*parts) == found


def test_the_verdict_names_the_later_line():
    first, *_ = check_text(paper("a_n=a_{n-1}+3a_{n-2}", " and so", JACOBSTHAL)).claims
    assert "given line 3, where the slip may lie instead" in first.outcome.reason


def test_a_customary_letter_needs_two_true_formulas_in_any_language():
    assert initials(SUM) == "u"
    assert initials(" Es gilt", CASSINI, SUM, r"\sum_{k=0}^nF_k^2=F_nF_{n+2}") == "ppr"
    assert "as the Fibonacci numbers" in last_display(paper(CASSINI, SUM)).reason


def test_one_true_formula_is_enough_if_the_paper_mentions_the_name():
    assert initials(POWERS) == "u"
    assert initials(" This goes back to Bernoulli.", r"\section{B}", POWERS) == "c"


def test_a_letter_that_counts_something_is_not_guessed():
    assert (
        initials(" Let $F_n$ be the number of tilings.", SUM, r"\sum_{k=0}^nF_k^2=F_nF_{n+1}")
        == "uu"
    )


def test_starting_values_may_come_pages_later():
    sums = r"\sum_{k=1}^ng_{2k}=g_{2n+1}-1", r"\sum_{k=0}^ng_{2k+1}=g_{2n+2}"
    values = r"\section{C}", " Since $g_2=1$ and $g_0=0$, we are done."
    start = "g_{n+2}=g_n+g_{n+1}", r"\section{B}"
    assert initials(*start, *sums, "g_7+g_8=35", *values) == "dppr"
    assert initials(*start, *sums) == "duu"


@pytest.mark.parametrize(("value", "found"), [(8, "dp"), (9, "dr")])
def test_words_may_tie_a_series_to_its_coefficients(value, found):
    words = " Let $J(x)$ be the generating function of $j_n$."
    assert initials(words, r"J(x)=\frac1{1-2x}", f"j_3={value}") == found


def test_an_exponential_generating_function_divides_by_the_factorial():
    words = " Let $J(x)$ be the exponential generating function of $j_n$."
    assert initials(words, r"J(x)=\frac1{1-2x}", "j_3=48") == "dp"
