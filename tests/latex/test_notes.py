"""Notes in the margin of a derivation, and other things that share a row with a formula."""

import pytest
from support import initials, last_display, paper, verdicts


def derivation(note, last="z^2+2z+1"):
    return rf"\begin{{align}}(z+1)^2&=(z+1)(z+1) {note}\\ &={last}\end{{align}}"


REASONS = [
    r"&&\text{by the definition of $z^2$}",
    r"&&\text{Solving for $z$}",
    r"\quad\text{(expanding $(z+1)^2$)}",
]


@pytest.mark.parametrize("note", REASONS)
def test_a_reason_is_no_member_and_no_excuse(note):
    assert initials(derivation(note)) == "pp"
    assert initials(derivation(note, "z^2+3z+1")) == "pr"


@pytest.mark.parametrize(
    "note",
    [
        r"&&\text{by symmetry, if $z$ is small}",
        r"&&\text{weil $z$ klein ist}",
        "&& z^2=z",
        r"&&\text{by dropping terms}",
    ],
)
def test_another_note_is_no_member_but_may_restrict_the_step(note):
    assert initials(derivation(note))[:2] == "pp"
    assert "r" not in initials(derivation(note, "3z+1"))
    # No restriction is likelier than a slip of one digit.
    assert "r" in initials(derivation(note, "z^2+3z+1"))


def test_an_equation_in_the_margin_is_a_claim_of_its_own():
    rows = r"\begin{align}zG&=G-1 && G=1+zG\\ &=\frac z{1-%dz}\end{align}"
    assert initials(r"G=\frac1{1-z}", rows % 1) == "dppp"
    assert initials(r"G=\frac1{1-z}", rows % 2) == "dprp"


def test_a_range_in_the_margin_still_holds():
    rows = r"\begin{align}\binom{n-1}{n-1}&=\binom{n-1}0 && n\ge1\\ &=1\end{align}"
    assert r"n\ge1" in last_display(rows).reason


def test_a_hint_may_have_a_row_of_its_own():
    assert initials(r"\begin{align}2z&=z+z\\ &=\text{by symmetry}\\ &=z2\end{align}") == "pp"


def test_a_row_goes_on_from_the_equation_after_and_if_nothing_aligns_it():
    assert initials(r"z+z=2z\quad\text{and}\quad 3z=z+2z\\ =4z-z") == "ppp"


@pytest.mark.parametrize("mark", ["*", r"\circ", "+"])
def test_a_row_may_end_in_a_marked_name(mark):
    assert initials(rf"A^{mark}&=A^{mark}+0A^{mark}\\ 1+1&=2")[-1] == "p"


def test_formulas_may_be_joined_by_a_wedge_or_stand_in_braces():
    assert initials(r"1+1=2\quad\wedge\quad 2+2=5") == "pr"
    assert initials(r"{1+1=2},\,{2+2=4}") == "pp"


def test_a_list_of_values_for_one_name_accuses_none():
    outcome = last_display(paper(r"f(z)=z^2", r"f(z)=z^2\quad\text{and}\quad f(z)=z^3"))
    assert outcome.verdict == "unchecked" and not outcome.is_query


def test_a_chain_in_a_case_gives_a_value_and_a_claim():
    cases = r"g_n=\begin{cases}1+2+\cdots+n=\binom{n+%d}2,&\mathrm{if\;}n>0,\\"
    cases += r"0,&\mathrm{else}.\end{cases}"
    assert initials(cases % 1, "2g_4=20") == "dpp"
    assert initials(cases % 2)[1] == "r"


def test_the_label_of_a_brace_may_be_anything():
    assert initials(r"\underbrace{z\cdot z}_{(\star)}+1=1+z^2") == "p"


def test_a_stray_bracket_is_blamed_only_in_a_side_that_is_otherwise_read():
    assert verdicts(r"\[z=2(3+z)(1+z\]") == ["malformed"]
    assert verdicts(r"\[z=(1+-z\]") == ["unchecked"]
