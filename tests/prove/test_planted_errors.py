"""Each prover by itself: it proves a true formula, and never that formula with one number changed.

Each formula has one hole, which is right for one value. No first cases are tried beforehand, so the
evaluator cannot cover for a prover.
"""

import pytest
from formulas import assertion_of
from hypothesis import given, settings
from hypothesis import strategies as st
from support import check_text, paper

from kernelproof.errors import UnsupportedError
from kernelproof.judge.relations import judge
from kernelproof.prove import order
from kernelproof.prove.evidence import Proof
from kernelproof.prove.identity import SameNormalForm

CATALAN = r"\frac{1-\sqrt{1-4z}}{2z}"
CATALAN_SUM = r"\left(\sum_{n\ge0}\frac1{n+1}\binom{2n}{n}z^n\right)"
HOLES = {
    "printed_series": (CATALAN + r"=1+z+2z^2+5z^3+?z^4+\cdots", 14),
    "listed_terms": (r"\binom{2n}{n}=1,2,6,?,70,252,\dots", 20),
    "limits": (r"\lim_{n\to\infty}\binom{2n+2}{n+1}/\binom{2n}{n}=?", 4),
    "identity": (CATALAN + r"=\frac{?}{1+\sqrt{1-4z}}", 2),
    "puiseux": (CATALAN + r"=2-?\sqrt{1-4z}+O(1-4z)", 2),
    "asymptotic": (r"\binom{2n}{n}=\frac{4^n}{\sqrt{\pi n}}\left(1-\frac1{?n}+O(n^{-2})\right)", 8),
    "all_indices": (r"[z^n]\frac1{(1-z)(1-2z)}=?\cdot2^n-1", 2),
    "hypergeometric": (r"\sum_{k=0}^nk\binom{n}{k}^2=\frac{n}{?}\binom{2n}{n}", 2),
    "power_series": (r"\sum_{n\ge0}\binom{2n}{n}z^n=\frac1{\sqrt{1-?z}}", 4),
    "free_powers": (r"\sum_{n\ge0}x^{2kn}=\frac1{1-x^{?k}},\quad k\ge1", 2),
    "fractions": (r"\frac{1-q^{?i}}{1-q^i}=1+q^i,\quad i\ge1", 2),
    "closed_sums": (rf"{CATALAN_SUM}=1+z{CATALAN_SUM}^{{?}}", 2),
    "induction": (r"a_n=\frac{(2n)!}{?^nn!}", 2),
    "termwise": (r"\prod_{k\ge1}(1+x^k)=\prod_{k\ge1}\frac{1-x^{?k}}{1-x^k}", 2),
    "entrywise": (
        r"\begin{bmatrix}1&2\\0&1\end{bmatrix}^n=\begin{bmatrix}1&?n\\0&1\end{bmatrix}",
        2,
    ),
    "continued_fractions": (r"\frac2{1+\sqrt{1-?z}}=\frac1{1-\frac z{1-\frac z{1-\cdots}}}", 4),
    "comparisons": (r"2^{100}\equiv?\pmod{29}", 25),
    "c_finite": (r"\sum_{k=1}^na_k^2=a_na_{n+?}", 1),
    "riordan": (r"\left(1,\frac x{1-x}\right)^3=\left(1,\frac x{1-?x}\right)", 3),
    "q_hypergeometric": (r"\sum_{k=0}^nq^{k^2}\binom nk_q^2=\binom{?n}n_q", 2),
    "elementary": (r"\sin(3x)=3\sin x-?\sin^3x", 4),
    "holonomic": (r"\sum_{k=1}^n\sum_{j=1}^k\frac2j=2(n+1)\sum_{j=1}^n\frac1j-?n", 2),
    "euler_products": (r"\prod_{k\ge1}(1+q^k)=\prod_{k\ge0}\frac1{1-q^{?k+1}}", 2),
    "unfolding": (r"T_{n,k}=\binom{n+k}k?^k", 2),
    "exponential_sums": (r"n!\,[z^n](e^z+?)^k=\sum_{j=0}^k\binom kj3^{k-j}j^n", 3),
    "catalytic": (r"F(z,1)=\frac{(1-12z)^{3/2}-1+?z}{54z^2}", 18),
    "differentiation": (r"p_n'(1)=?n\cdot4^{n-1}", 3),
    "earlier_terms": (r"a_{-3}+a_5=?", 7),
    "strips": (r"f_h=\frac{v^h(1-v^4)}{1-v^{2h+?}}", 4),
    "quotients": (r"\frac{D_h}{D_{h+1}}=(1+v^2)\frac{1-v^{2h+2}}{1-v^{2h+?}}", 4),
    "q_differences": (r"F(z)-qz^2F(qz)F(z)=F(qz)-q^{?}z^2F(q^2z)F(qz)", 3),
    "bands": (
        r"\,\begin{pmatrix}1&-z&0&0&\cdots\\-z&1&-z&0&\cdots\\0&-z&1&-z&\cdots\end{pmatrix}"
        r"\begin{pmatrix}f_0\\f_1\\\vdots\end{pmatrix}=\begin{pmatrix}?\\0\\\vdots\end{pmatrix}",
        2,
    ),
}
PARAMETER = r",\qquad z=\frac{v}{1+v^2}"
BEFORE = {
    "strips": r"f_0=1+zf_1,\quad f_h=zf_{h-1},\quad f_i=zf_{i-1}+zf_{i+1},\quad1\le i<h"
    + PARAMETER,
    "quotients": r"D_0=D_1=1,\quad D_n=D_{n-1}-z^2D_{n-2}" + PARAMETER,
    "q_differences": r"F(z)=1+qz^2F(qz)F(z)",
    "bands": r"f_0=2+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1",
    "induction": r"a_0=1,\quad a_{n+1}=(2n+1)a_n",
    "c_finite": r"a_0=0,\quad a_1=1,\quad a_{n+2}=a_{n+1}+a_n",
    "earlier_terms": r"a_0=0,\quad a_1=1,\quad a_{n+2}=a_{n+1}+a_n",
    "riordan": " In the Riordan group,",
    "unfolding": r"T_{n,0}=1,\quad T_{0,k}=2^k,\quad T_{n,k}=T_{n-1,k}+2T_{n,k-1}",
    "catalytic": r"F(z,u)=1+zu^2F(z,u)^2+zu\frac{uF(z,u)-F(z,1)}{u-1}",
    "differentiation": "p_n(u)=(1+3u)^n",
}
ONLY_REFUTE = {"complex_roots", "first_cases"}


def is_proved(prover, value):
    text = HOLES[prover][0].replace("?", str(value))
    if prover in BEFORE:
        claims = check_text(paper(BEFORE[prover], text), mend=False).claims
        relation = claims[-1].assertion.relation
    else:
        relation = assertion_of(text).relation
    try:
        return isinstance(order._prover(f"{prover}.prove")(relation, order.decide), Proof)
    except UnsupportedError:
        return False


def test_each_prover_has_a_formula():
    asked = {name.split(".")[0] for name in (*order.EVALUATIONS, *order.PROVERS)}
    assert asked == HOLES.keys() | ONLY_REFUTE


@pytest.mark.parametrize("prover", HOLES)
@settings(max_examples=6)
@given(st.integers(1, 25))
def test_only_the_right_number_is_proved(prover, value):
    right = HOLES[prover][1]
    assert is_proved(prover, right)
    assert is_proved(prover, value) == (value == right)


@pytest.mark.parametrize(
    "text",
    [
        r"\frac1{1-z}=1+z",
        r"\sum_{k=0}^n\binom{n}{k}=n+1",
        r"\exp(z)\exp(z)=\exp(3z)",
        CATALAN + r"=1+z+3z^2+\cdots",
    ],
)
def test_no_prover_can_overrule_the_first_cases(monkeypatch, text):
    honest = order._prover

    def prover(name):
        return honest(name) if name in order.EVALUATIONS else lambda r, _: SameNormalForm(r, None)

    monkeypatch.setattr(order, "_prover", prover)
    order.decide.cache_clear()
    try:
        assert judge(assertion_of(r"\cos(1+z)=7")).verdict == "proved"
        assert judge(assertion_of(text)).verdict == "refuted"
    finally:
        order.decide.cache_clear()
