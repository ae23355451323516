"""What the words round a formula, and its place in a paper, do to its verdict."""

import pytest
from support import check_text, initials, paper

DYCK = r"f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1"
CATALAN = r"f_0=1+z^2+2z^4+5z^6+\cdots"  # A000108
LOW = r"f_0=\frac{1-z^2}{1-2z^2}"  # Dyck paths of height at most 2, A011782
WEIGHTED = "M(z,w)=1+wzM(z,w)+z^2M(z,w)^2"
MOTZKIN = r"M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"


def theorem(*parts):
    return r"\begin{theorem}", *parts, r"\end{theorem}"


@pytest.mark.parametrize(
    ("words", "formula", "verdict"),
    [
        ("For $w=1$,", r"M(z,w)=1+z+2z^2+4z^3+\cdots", "p"),
        ("For $w=1$,", r"M(z,w)=1+z+2z^2+5z^3+\cdots", "r"),
        ("For $w=1$,", r"M(z,w)=1+wz+2z^2+4wz^3+\cdots", "u"),
        ("Generalising the case $w=1$,", r"M(z,w)=1+z+2z^2+4z^3+\cdots", "u"),
        ("For all $w$, not just for $w=1$,", r"M(z,w)=1+wz+(w^2+1)z^2+\cdots", "p"),
    ],
)
def test_a_special_value_proves_no_general_formula(words, formula, verdict):
    assert initials(WEIGHTED, " " + words, formula) == "d" + verdict


@pytest.mark.parametrize(
    ("aside", "status"),
    [
        (r"for $n\ge1$", "stands"),
        (r"and $\sum_k\binom nk=2^n$", "stands"),
        (r"and $\sum_k\binom nk=3^n$", "fails"),
        (r"and $\int_0^1x\,dx=7$", "unchecked"),
        (r"and $\binom{2n}n\le2^n$", "unchecked"),
    ],
)
def test_a_theorem_stands_only_with_the_formulas_in_its_text(aside, status):
    report = check_text(paper(*theorem(r"\frac1{1-z}=1+z+z^2+\cdots", " " + aside)))
    assert [found.status for found in report.theorems] == [status]


def test_a_ceiling_holds_from_where_it_is_stated():
    assert initials(DYCK + r",\quad f_3=0", LOW) == "dddp"
    assert initials(DYCK, LOW, " Note that $f_3=0$.") == "ddr"
    assert initials(DYCK, CATALAN, " Now we restrict the height, so that $f_3=0$.", LOW) == "ddpp"


@pytest.mark.parametrize(
    "parts",
    [
        [
            DYCK,
            " For paths with level steps,",
            r"f_0=1+z+2z^2+4z^3+\cdots",
            MOTZKIN.replace("M(z)", "f_0"),
        ],
        [DYCK, r"f_0=\frac{1-z^{2h+2}}{1-z^{2h+4}}"],
        [DYCK, " For $h=2$,", r"f_0=1+z^2+2z^4+4z^6+\cdots"],
        ["F=1+zF^2", " For Motzkin paths the same argument gives", r"F=1+z+2z^2+4z^3+9z^4+\cdots"],
        [r"A(z)=\frac1{1-z}", " Let $A'(z)$ count the nonempty ones.", r"A'(z)=\frac z{1-z}"],
    ],
)
def test_a_variant_that_is_stated_in_words_is_not_accused(parts):
    assert initials(*parts)[-1] == "u"
    assert "r" not in initials(*parts)


def test_a_slip_is_still_found_after_such_words():
    wrong = r"f_0=1+z^2+2z^4+5z^6+14z^8+43z^{10}+\cdots"
    assert initials(DYCK, " For these paths, similarly,", wrong) == "ddr"


@pytest.mark.parametrize(
    ("stated", "verdicts"),
    [(MOTZKIN, "dp"), (MOTZKIN.replace("-3z", "+3z"), "rd"), (r"M(z)=\frac{7+z}{1-5z}", "ud")],
)
def test_a_theorem_is_held_against_the_equation_that_comes_later(stated, verdicts):
    later = r"\section{Proof}", "M(z)=1+zM(z)+z^2M(z)^2"
    assert initials(r"\section{Results}", *theorem(stated), *later) == verdicts


@pytest.mark.parametrize(("top", "verdict"), [("1-v^2", "p"), ("1+v^2", "r")])
def test_a_radical_keeps_its_meaning_under_a_substitution(top, verdict):
    parts = r"W=\sqrt{1-2z-3z^2}", r"\section{Next}", r"z=\frac v{1+v+v^2}"
    assert initials(*parts, rf"W=\frac{{{top}}}{{1+v+v^2}}") == "dd" + verdict


def test_the_uses_of_a_faulty_definition_must_agree_on_its_reading():
    start = r"s=\frac{1-\sqrt{1-4z}}2", r"P=s=\frac{1+\sqrt{1-4z}}2"
    small, large = r"P=z+z^2+2z^3+\cdots", r"P=1-z-z^2-\cdots"
    assert initials(*start, small, large) == "ddruu"
    assert initials(*start, large, large, small) == "ddrppu"


def test_a_faulty_definition_is_corrected_towards_what_its_uses_need():
    roots = r"r_1=\frac{1+\sqrt{1-4z}}2", r"r_2=\frac{1-\sqrt{1-4z}}2"
    text = paper(*roots, r"P=r_2=\frac{1+\sqrt{1-4z}}2", r"P=1-z-z^2-2z^3-\cdots")
    report = check_text(text)
    assert report.corrected(report.document.main) == text.replace("P=r_2", "P=r_1")
