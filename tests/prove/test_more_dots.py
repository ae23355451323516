"""Dots below a sum, round a general term, and after the first terms of a series."""

import pytest
from support import last_display, paper


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{i\in\{0,\ldots,n\}}\binom ni2^i=(2+%d)^n",
        r"\sum_{i\in\{n,\ldots,0\}}i=\binom{n+%d}2",
        r"\sum_{i\in\{1,2,\ldots,n\}}(2i-%d)=n^2",
        r"\sum_{i=1,\ldots,n}(2i-%d)=n^2",
        r"\binom n0+\binom n1+\cdots+\binom nk+\cdots+\binom nn=(1+%d)^n",
        r"1+2+3+\cdots+\cdots+n=\binom{n+%d}2",
        r"(x+\frac m2-1)(x+\frac m2-2)\cdots(x-\frac m2)=(x+\frac m2-%d)^{\underline{m}}",
        r"\frac{1}{%d-x-x^2}=1+(x+x^2)+(x+x^2)^2+\cdots",
        r"(1+x)^a=1+ax+\frac{a(a-%d)}{2}x^2+\cdots",
        r"\frac{%d\pi}{4}=1-\frac13+\frac15-\frac17+\cdots",
        r"%d=\frac1{1\cdot2}+\frac1{2\cdot3}+\frac1{3\cdot4}+\cdots",
    ],
)
def test_it_holds_with_1_and_not_with_2(formula):
    assert last_display(paper(formula % 1)).holds
    assert not last_display(paper(formula % 2)).holds


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{i\in\{1,3,\ldots,2n-1\}}i=n^2",
        r"\sum_{i\in\{m,\ldots,n\}}1=m-n+1",
        r"e-2=\frac12+\frac1{3\cdot2}+\frac1{4\cdot6}+\cdots",
        r"0.45=\frac1{2^2}+\frac1{3^2}+\frac1{5^2}+\frac1{7^2}+\cdots",
    ],
)
def test_dots_that_may_mean_something_else_refute_nothing(formula):
    assert not last_display(paper(formula)).is_fault
