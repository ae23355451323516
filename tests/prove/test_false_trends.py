"""What the first values suggest need not be so."""

import pytest
from support import last_display, paper


@pytest.mark.parametrize(
    "formula",
    [
        r"\lim_{n\to\infty}(1-e^{-n/10^6})=1",
        r"\lim_{n\to\infty}\frac{\ln(n+10^9)}{\ln n}=1",
    ],
)
def test_a_true_limit_that_sets_in_late_is_not_refuted(formula):
    assert not last_display(paper(formula)).is_fault


def test_an_extrapolated_mismatch_beside_a_large_constant_is_a_query_unless_one_edit_mends_it():
    found = last_display(paper(r"\sum_{n\ge1}\frac1{n^2}=\frac{\pi^3}{10^6}"))
    assert found.is_query and "extrapolation" in found.reason
    assert last_display(paper(r"\sum_{n\ge1}\frac1{n^2}=\frac{10\pi^2}{70}")).verdict == "refuted"


@pytest.mark.parametrize(
    ("false", "true"),
    [
        (r"\sqrt{n}=O(\ln^{20}n)", r"\sum_{k=1}^n\frac1k=O(\ln^2n)"),
        (r"\sum_{k=1}^n\frac1k\sim\frac{1000001}{1000000}\ln n", None),
        (
            r"\sum_{k=1}^n\sqrt{k}\sim\frac{2000001}{3000000}n^{3/2}",
            r"\sum_{k=1}^n\sqrt{k}\sim\frac23n^{3/2}",
        ),
        (r"\lfloor n/50\rfloor+\gcd(n,1)=1", r"\lfloor n/(n+50)\rfloor+\gcd(n,1)=1"),
        (r"\min(n,100000)+\gcd(n,1)=n+1", r"\min(n,n+100000)+\gcd(n,1)=n+1"),
        (r"\sum_{d\mid n}[d<2^6]=\sum_{d\mid n}1", r"\sum_{d\mid n}[d<2n]=\sum_{d\mid n}1"),
        (r"\sum_{d\mid n}[d^2<2000]=\sum_{d\mid n}1", None),
    ],
)
def test_a_claim_that_fails_late_or_slightly_is_not_checked(false, true):
    assert not last_display(paper(false)).holds
    assert true is None or last_display(paper(true)).holds


def test_a_sum_need_not_be_continuous():
    lead = (" Let", r"A(x)=\sum_{n\ge0}(x^n-x^{n+1})", " Then")
    assert not last_display(paper(*lead, "2A(1)=0")).is_fault
    assert not last_display(paper(*lead, "2A(1)=2")).holds
