"""Closed forms with a range, and ranges in nearby sentences. The truths are the textbook ones."""

import pytest
from support import BARE_SPEC, check_text, last_display

from kernelproof.latex.printer import to_latex

COMPOSITIONS = [
    r"\[a_0=1,\qquad a_n=2^{n-1}\quad(n\ge1).\]",
    r"Let $a_0=1$ and $a_n=2^{n-1}$ for $n\ge1$.",
    r"Let $a_n=2^{n-1}$ for $n\ge1$, and $a_0=1$.",
    r"\[a_n=\begin{cases}1&\text{if }n=0,\\2^{n-1}&\text{otherwise.}\end{cases}\]",
    r"\[a_n=\begin{cases}2^{n-1}&n\ge1,\\1&n=0.\end{cases}\]",
]
CATALAN = r"Let $C_n=\frac1{n+1}\binom{2n}n$ for $n\ge0$. "
SEGNER = r"\[C_n=\sum_{k=0}^{n-1}C_kC_{n-1-k}\]"
FIBONACCI = r"$F_0=0$, $F_1=1$ and $F_n=F_{n-1}+F_{n-2}$ for $n\ge2$"
LUCAS = r"$L_0=2$, $L_1=1$ and $L_n=L_{n-1}+L_{n-2}$ for $n\ge2$"
MOTZKIN = r"Let $M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}$. Write $m_n=[z^n]M(z)$. Then "
DYCK = r"\[f_0=1+zf_1,\qquad f_i=zf_{i-1}+zf_{i+1},\ i\ge1.\] "


@pytest.mark.parametrize("definition", COMPOSITIONS)
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\sum_{k=0}^na_k=2^n", "proved"),
        (r"\sum_{n\ge0}a_nx^n=\frac{1-x}{1-2x}", "proved"),
        (r"\sum_{n\ge0}a_nx^n=\frac1{2(1-2x)}", "refuted"),
        (r"a_{n+1}=2a_n,\quad n\ge0", "refuted"),
        (r"a_{n+1}=2a_n,\quad n\ge1", "proved"),
    ],
)
def test_a_first_value_counts_beside_a_closed_form(definition, claim, verdict):
    assert last_display(rf"{definition} Then \[{claim}\]").verdict == verdict


@pytest.mark.parametrize("spec", [None, BARE_SPEC])
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\sum_{n\ge0}a_nx^n=\frac{1-x}{1-2x}", "unchecked"),
        (r"\sum_{n\ge0}a_nx^n=\frac1{2(1-2x)}", "unchecked"),
        (r"\sum_{k=0}^na_k=2^n-\frac12,\quad n\ge0", "unchecked"),
        (r"\sum_{n\ge1}a_nx^n=\frac x{1-2x}", "proved"),
        (r"\sum_{k=1}^na_k=2^n,\quad n\ge1", "refuted"),
        (r"a_{n+1}+a_n=3\cdot2^n,\quad n\ge0", "refuted"),
    ],
)
def test_a_value_outside_the_range_is_not_known(spec, claim, verdict):
    assert (
        last_display(rf"\[a_n=2^{{n-1}},\quad n\ge1.\] Then \[{claim}\]", spec).verdict == verdict
    )


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        # A range that goes without saying, a name through another, and a triangle.
        (r"\[a_0=1,\quad a_n=2^{n-1}\] \[\sum_{k=0}^na_k=2^n\]", "unchecked"),
        (r"\[a_n=2^n,\ n\ge1\] \[b_n=3a_n\] \[\sum_{n\ge0}b_nz^n=\frac3{1-2z}\]", "unchecked"),
        (
            r"\[T_{n,k}=n-k+1,\ 0\le k\le n\] \[\sum_{n\ge0}T_{n,2}x^n=\frac{x^2}{(1-x)^2}\]",
            "unchecked",
        ),
        (r"\[B_{n,k}=\binom nk,\ 0\le k\le n\] \[\sum_{k=0}^{n+1}B_{n,k}=2^n,\ n\ge0\]", "proved"),
        # Values that the closed form does not give, or that belong to another sequence.
        (r"Let $w_k=2^k$ for $k<h$. Then \[\sum_{k=0}^hw_k=2^{h+1}-1\]", "unchecked"),
        (r"Let $a_n=n$ for $n\le15$. Then \[a_{n+1}=a_n+1,\quad n\ge0\]", "unchecked"),
        (r"We have $a_n=2^{n-1}$, except that $a_0=1$. So \[\sum_{k=0}^na_k=2^n\]", "unchecked"),
        (
            r"Let $T_{n,0}=1$ and $T_{n,k}=\binom{n-1}{k-1}$ for $1\le k\le n$. "
            r"Then \[\sum_{k=0}^nT_{n,k}=2^{n-1},\quad n\ge1\]",
            "unchecked",
        ),
        (
            r"Let \[\sum_{n\ge1}c_nz^n=\frac{1-\sqrt{1-4z}}{2z}-1.\] With the convention $c_0=1$, "
            r"\[c_{n+1}=\sum_{k=0}^nc_kc_{n-k},\quad n\ge1\]",
            "unchecked",
        ),
        (
            r"Let $b_n=2^{n-1}$ for $n\ge1$. Define $a_0=0$ and $a_{n+1}=a_n+b_n$ for $n\ge0$. "
            r"Then \[a_3+a_1=5\]",
            "unchecked",
        ),
        (
            r"Let $a_n=n$ for $n\ge1$. Now let $a_0=1$ and $a_n=2a_{n-1}$ for $n\ge1$. \[a_3=8\]",
            "proved",
        ),
        # Other systems and other roots.
        (
            r"\[f_0=1+zf_1,\quad f_1=zf_0\] \[f_0=1+zf_1,\quad f_1=zf_0+zf_2,\quad f_2=zf_1\]"
            r"\[f_0=\frac{1-z^2}{1-2z^2}\]",
            "proved",
        ),
        (r"\[r_1=z+zr_1^2,\quad r_2=z+zr_2^2\] \[r_1-r_2=0\]", "unchecked"),
        (DYCK + r"If the paths are confined to a strip, \[f_2=zf_1\]", "unchecked"),
        # Whose range it is.
        (CATALAN + "Then " + SEGNER + " for all positive $n$.", "proved"),
        (CATALAN + r"Then for $n\ge1$ " + SEGNER, "proved"),
        (CATALAN + "Then " + SEGNER + r". This holds for $n\ge1$.", "unchecked"),
        (CATALAN + "Then for every nonnegative integer $n$, " + SEGNER, "refuted"),
        (r"For $n\ge1$, \[\binom n1=n.\] For $n\ge1$, \[\sum_{k=0}^n(-1)^k\binom nk=0\]", "proved"),
        (rf"Let {FIBONACCI}. Let {LUCAS}. Then \[L_{{n+1}}=F_n+F_{{n+2}}\]", "proved"),
        (rf"We have {FIBONACCI}, and {LUCAS}. Then \[L_{{n+1}}=F_n-F_{{n+2}}\]", "refuted"),
        (
            r"Let $b(n,0)=1$ for $n\ge0$, $b(n,k)=0$ for $k>n$, and "
            r"\[b(n,k)=b(n-1,k)+b(n,k-1),\quad1\le k\le n.\] So \[b(4,4)=14\]",
            "proved",
        ),
        (
            r"\[\sum_{k=0}^n(-1)^k\binom nk=\begin{cases}1&n=0\\0&\text{otherwise}\end{cases}\]",
            "proved",
        ),
        # Rounded constants.
        (r"\[\binom{2n}n\sim0.56419\,\frac{4^n}{\sqrt n}\]", "checked"),
        (r"\[\frac1{1-z/3}=1+0.333z+0.111z^2+\cdots\]", "unchecked"),
        (r"Let $A(z)=\frac1{1-z}$, and let \[A'(z)=\frac z{1-z}\] count the others.", "unchecked"),
    ],
)
def test_a_formula_is_judged_as_it_is_meant(text, verdict):
    assert last_display(text).verdict == verdict


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (
            r"\[f_0=1+zf_1,\quad f_1=zf_0+zf_2,\quad f_2=zf_1\] \[f_0=\frac{§}{1-2z^2}\]",
            "1-z^2",
            "1+z^2",
        ),
        (MOTZKIN + r"\[(n+2)m_n-(2n+1)m_{n-1}-3(§)m_{n-2}=0.\] Here $m_0=m_1=1$.", "n-1", "n+1"),
        (
            DYCK + r"Let $r=\frac{1-\sqrt{1-4z^2}}{2z}$. Then $f_0=\frac1{1-zr}$, \[f_i=f_0r^{§}\]",
            "i",
            "i+1",
        ),
        (
            DYCK + r"\[F(u)=\sum_{i\ge0}f_iu^i\] \[F(u)=f_0+zuF(u)+\frac zu(F(u)-f_0-§)\]",
            "uf_1",
            "f_1",
        ),
    ],
)
def test_a_wrong_result_does_not_become_a_definition(text, right, wrong):
    assert last_display(text.replace("§", right)).verdict in ("proved", "checked")
    assert last_display(text.replace("§", wrong)).verdict == "refuted"


def test_an_unannounced_rule_with_the_old_starting_values_is_in_doubt():
    assert (
        last_display(MOTZKIN + r"\[m_n=4m_{n-1}-7m_{n-2}.\] Here $m_0=m_1=1$.").verdict
        == "unchecked"
    )


def test_two_indices_in_brackets_stay_apart_in_print():
    (_, claim) = check_text(r"\[N(n,k)=\binom nk\] \[N(n,k)=N(n,n-k)\]").claims
    assert to_latex(claim.assertion.right) == "N_{n,n-k}"
