"""Congruences that are the condition of a formula."""

import pytest
from support import initials, last_display, paper

ALTERNATING = r"\sum_{k=0}^n(-1)^k"


@pytest.mark.parametrize(
    "condition",
    [
        r",\quad\text{when}\quad n\equiv%d\pmod2",
        r",\quad n\equiv%d\pmod{2}",
        r"\quad\text{for }n\equiv%d\ (\bmod2)",
    ],
)
def test_a_congruence_beside_an_equation_restricts_it(condition):
    assert initials(f"{ALTERNATING}=1{condition % 0}") in ("p", "c")
    assert initials(f"{ALTERNATING}=1{condition % 1}") == "r"


def test_any_modulus_may_tell_the_cases_apart():
    cases = r"\binom n1-3\lfloor n/3\rfloor=\begin{cases}0&\text{if }n\equiv0\pmod3,\\"
    cases += r"1&n\equiv1\pmod3,\\%d&n\equiv-1\pmod3.\end{cases}"
    assert set(initials(cases % 2)) <= set("pc")
    assert "$n=2$" in last_display(paper(cases % 1)).reason


def test_a_congruence_may_be_denied():
    assert initials(r"(-1)^n=-1\quad\text{if }n\not\equiv0\pmod2") in ("p", "c")


def test_a_congruence_by_itself_is_still_a_claim():
    assert initials(r"4^n\equiv1\pmod3") in ("p", "c")
