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
    found = last_display(paper(formula % 2))
    assert found.verdict == "unchecked" and "nothing says what" in found.reason


def test_a_term_is_no_constant_under_a_derivative():
    assert not last_display(paper(r"\frac{d}{dx}\sum_{k=0}^n p_k(x)=0")).holds
