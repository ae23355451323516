"""Letters that are no whole numbers, and the reasons that are given where they are in the way."""

import pytest
from support import last_display, paper


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{j=t+1}^{t+n}j=nt+\binom{n+%d}{2}",
        r"\sum_{j=1/2}^{n-1/2}2j=%d n^2",
        r"\left.\alpha^2e^{\alpha}\right|_{\alpha=1}=%d e",
        r"\Gamma(x+2)=x(x+%d)\Gamma(x)",
        r"(x-1)\Gamma(x-%d)=\Gamma(x)",
        r"\sqrt[3]{2+\sqrt5}+\sqrt[3]{2-\sqrt5}=%d",
        r"\sqrt[3]{\frac{8}{27}}=\frac{1+%d}{3}",
        r"\frac{d(t)t^2}{d(t)t}=%d t",
    ],
)
def test_it_holds_with_1_and_not_with_2(formula):
    assert last_display(paper(formula % 1)).holds
    assert not last_display(paper(formula % 2)).holds


def test_bounds_that_are_fractions_refute_nothing():
    assert not last_display(paper(r"\sum_{j=1/2}^{5/2}j=3")).is_fault


def test_a_case_may_give_its_value_twice():
    cases = r"p_n=\begin{cases}1 & n=0\\ 1\cdot2\cdots n=\prod_{j=1}^n j & n>0\end{cases}"
    assert last_display(paper(" Let", cases, " Then", r"2p_4=48")).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"2^{m_1}+1=3^{m_1}", "nothing says what $m_1$ means"),
        (r"0.25<p(13)", "nothing says what $p$ means"),
        (r"\binom{x}{k}=\binom{x}{x-k}", "$x$ stands in an exponent"),
    ],
)
def test_the_obstacle_is_the_cause(formula, reason):
    assert reason in last_display(paper(formula)).reason
