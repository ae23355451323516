"""Evidence, and no word, decides whether a mismatch is an accusation."""

import pytest
from support import check_text, initials, last_display, paper

CATALAN = r"C(z)=\frac{1-\sqrt{1-4z}}{2z}"
SLIPS = [
    r"(1+x)^4=1+4x+7x^2+4x^3+x^4",
    r"\sum_{k=1}^nk^3=\frac{n^2(n+1)^2}{9}",
    r"\sum_{k=0}^n\binom nk^2k=n\binom{2n+1}{n-1}",
    r"(n+1)^3-n^3=3n^2-3n+1",
]


@pytest.mark.parametrize("formula", SLIPS)
@pytest.mark.parametrize(
    "words",
    [
        "We find the solution of the equation, where",
        "Similarly, after rescaling,",
        "This naive method never fails, and modulo a short calculation it gives",
        "Daraus folgt",
    ],
)
def test_no_turn_of_phrase_excuses_a_slip(words, formula):
    assert last_display(paper(f" {words}", formula)).verdict == "refuted"


@pytest.mark.parametrize(
    "formula",
    ["z^2-z=0", "n^2-n=0", "(x+1)^2=9x", r"\sum_{k=1}^nk^2=4900", r"\binom{m/2}{m+1}=0"],
)
def test_what_may_be_a_condition_is_a_query_in_any_language(formula):
    assert last_display(paper(" Dobimo", formula)).is_query


def test_an_unread_remark_excuses_no_slip():
    row = r"\sum_{k=1}^nk^3=\frac{n^2(n+1)^2}{%d}\quad\text{(Satz von Nikomachos)}"
    assert initials(row % 5) == "r"
    assert initials(r"\sum_{k=0}^n(-1)^kk=\frac n2\quad\text{falls gerade}") == "u"


def test_a_long_formula_that_is_restated_with_a_slip_is_no_new_definition():
    again = r"\section{B}", CATALAN.replace("1-4z", "1-5z")
    assert initials(r"\section{A}", CATALAN, *again) == "dr"
    assert (
        initials(r"\section{A}", r"f(z)=\frac1{1-2z}", r"\section{B}", r"f(z)=\frac1{1-3z}")[1]
        != "r"
    )


def test_a_letter_that_may_be_reused_is_a_query_with_its_witness():
    example = r"\begin{example}", CATALAN.replace("1-4z", "1-8z"), r"\end{example}"
    outcome = last_display(paper(CATALAN, *example))
    assert outcome.is_query and "the coefficient of $z^0$ is $1$ on the left, $2$" in outcome.reason


@pytest.mark.parametrize(("sign", "verdict"), [("-", "proved"), ("+", "refuted")])
def test_a_bare_expression_may_be_a_derivative_that_the_text_takes(sign, verdict):
    """By SymPy, the derivative at w = 1 is z(1 - z)/(1 - 2z)²."""
    parts = r"S(z)=\frac{1-z}{1-z-wz}", " Wir leiten $S(z)$ nach $w$ ab, mit $w=1$:"
    assert last_display(paper(*parts, rf"\frac{{z(1{sign}z)}}{{(1-2z)^2}}")).verdict == verdict
    assert last_display(paper(*parts, r"\frac{z^3(4+z)}{(1-7z)^5}")).verdict == "unchecked"


def test_failing_just_where_an_index_is_0_is_no_query():
    (claim,) = check_text(paper(r"\sum_{k=1}^n\binom kr=\binom{n+1}{r+1}")).claims
    assert (claim.outcome.verdict, claim.outcome.is_query) == ("unchecked", False)
    assert r"it is proved for all integers $r\ge1$" in claim.outcome.reason


def test_dots_after_a_list_of_values_excuse_none():
    values = r"a_2=%d,\quad a_3=9,\quad a_4=17,\quad\ldots"
    assert initials("a_n=2^n+1", values % 5) == "dpppu"
    assert initials("a_n=2^n+1", values % 6) == "drppu"


def test_words_in_a_display_excuse_no_slip_in_a_known_series():
    rows = r"\begin{align}C(z)&=1+zC(z)^2\\ \intertext{Solving gives} C(z)&=\frac1{1%szC(z)}"
    assert initials(CATALAN, rows % "-" + r"\end{align}") == "dpp"
    assert initials(CATALAN, rows % "+" + r"\end{align}") == "dpr"


def test_a_value_in_its_sentence_excuses_only_what_could_hang_on_it():
    assert initials(" For $d=2$ we get", SLIPS[0]) == "r"
    assert initials(r"F(z)=\frac1{1-z}", " For $d=2$ we get", "F(z)=1+2z+4z^2+\\cdots")[-1] != "r"


def test_a_closed_form_in_the_sentence_that_names_a_series_is_a_claim():
    def said(form):
        series = r"G(z)=\sum_{n\ge0}m_{2n}z^n"
        return initials(
            "m_n=2^n", " The series", series, " of the even ones, respectively, is", form
        )

    assert said(r"G(z)=\frac1{1-4z}") == "ddp"
    assert said(r"G(z)=\frac{1+z}{1-4z^2}") == "ddr"
