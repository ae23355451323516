"""Identities that hold whatever their names mean."""

import pytest
from support import last_display, paper


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{i=0}^{n}\sum_{j=0}^{i}b_j=\sum_{j=0}^{n}(n-j+%d)b_j",
        r"\sum_{k=0}^{n}(f(x+k+1)-f(x+k))=f(%d+n+x)-f(x)",
        r"\sum_{i=0}^{n}\sum_{j=0}^{i}c_{i,j}=\sum_{j=0}^{n}\sum_{i=j}^{n}%d c_{i,j}",
    ],
)
def test_each_term_is_a_variable_of_its_own(formula):
    assert last_display(paper(formula % 1)).holds
    assert last_display(paper(formula % 2)).verdict == "refuted"


def test_a_term_is_no_constant_under_a_derivative():
    assert not last_display(paper(r"\frac{d}{dx}\sum_{k=0}^n p_k(x)=0")).holds


def test_values_of_functions_are_variables_too():
    formula = r"(x+\sin1)^2=x^2+2x\sin1+%d-\cos(1)^2"
    assert last_display(paper(formula % 1)).verdict == "proved"
    assert not last_display(paper(formula % 2)).holds


@pytest.mark.parametrize(
    "formula",
    [
        r"\frac{d}{dx}\sin(x+1)=0",
        r"x\sum_{n\ge0}\log(5)^n=\frac{x}{1-\log(5)}",
        r"x\sqrt{\log(\frac12)^2}=x\log(\frac12)",
    ],
)
def test_such_a_variable_has_no_sign_size_or_derivative(formula):
    assert not last_display(paper(formula)).holds


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{i=1}^n\sum_{j=1}^ia_{ij}=\sum_{i=1}^n\sum_{j=1}^ia_{ji}",
        r"\sum_{k=1}^nkc_{01}=\sum_{k=1}^nkc_{1}",
        r"\sum_{k=1}^nf(AB+k)=\sum_{k=1}^nf(BA+k)",
    ],
)
def test_a_word_in_a_subscript_is_not_worked_out(formula):
    assert not last_display(paper(formula)).holds
