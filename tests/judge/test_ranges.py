"""Ranges, edges and limits that are easily misread. The truth values are model-labelled."""

import pytest
from support import BARE_SPEC as BARE
from support import check_text, initials

DYCK = """format = 1
model.m.steps = ["U=1", "D=-1"]
[[part]]
model = "m"
names.f_j = { is = "level" }
"""
FIBONACCI = r"\[F_0=0,\ F_1=1\] \[F_n=F_{n-1}+F_{n-2}\] "
STIRLING = r"\[S_{n,1}=S_{n,n}=1\] \[S_{n,k}=S_{n-1,k-1}+kS_{n-1,k}\] "
GEOMETRIC = r"\[F=\frac1{1-wz}\] "


def theorem(text):
    return rf"\begin{{theorem}}{text}\end{{theorem}}"


# The last claim, or the theorem, is false.
FALSE = [
    (r"\[\sqrt{x^2}=x,\quad x\ne0\]", None),
    (r"\[\sqrt{x^2}=x,\quad x<1\]", None),
    (r"\[\sqrt{(1-x)^2}=1-x,\quad x>0\]", None),
    (r"\[\sqrt{1-2x+x^2}=1-x,\quad 0\le x\]", BARE),
    (r"\[\sqrt{\frac1{(1-x)^2}}=\frac1{1-x},\quad 0<x<2\]", None),
    *((rf"\[[z^n]\frac1{{1-z}}=1,\quad n\in{s}\]", None) for s in (r"\Z", r"\ZZ", " Z", r"\Bbb Z")),
    (r"For all integers $n$, \[[z^n]\frac1{1-z}=1.\]", None),
    (r"For all real $x$, \[\sqrt{x^2}=x\]", None),
    (r"\[\sum_{k=0}^n(-1)^k\binom nk=0\] for $n\ge1$ and also for $n=0$.", None),
    (theorem(r"\[\sum_{k=0}^n\binom nk=2^n\] and $(1-z)(1+z)=1+z$."), None),
    (theorem(r"\[\sum_{k=0}^n\binom nk=2^n\] and $3\cdot4<5$."), None),
    (
        theorem(
            r"For $n\ge0$, \begin{align*}\sum_{k=0}^n(-1)^k\binom nk&=0,\\ "
            r"\sum_{k=0}^n(-1)^kk\binom nk&=0\quad(n\ge2)\end{align*}"
        ),
        None,
    ),
    (r"For $n\ge-2$, \[[z^n]\frac{k}{1-z}=k,\quad k\ge0\]", None),
    (
        r"\[f_0=1+zf_1\] \[f_i=zf_{i-1}+zf_{i+1}\] for $i\ge1$ and $i\le2$. "
        r"\[f_0=\frac{1-\sqrt{1-4z^2}}{2z^2}\]",
        None,
    ),
    (
        r"\[b_{n,0}=1\] \[b_{n,k}=b_{n-1,k}+b_{n,k-1}\] for $k\ge1$ and $n\ge k$. "
        r"\[b_{3,3}=20\]",
        None,
    ),
    (
        r"\[a_{0,0}=1\] \[a_{n+1,k}=a_{n,k-1}+a_{n,k+1}\] for $n\ge0$ and $k\in\mathbb{Z}$. "
        r"\[a_{4,0}=2\]",
        None,
    ),
    (r"\[\binom nk=0\] for $k>n$ or $k\le0$.", None),
    (r"\[\sum_{k=0}^n(-1)^k\binom nk=0\] except when $n\ge1$.", None),
    (theorem(r"For all $n\in\mathbb{Z}$, \[[z^n]\frac1{1-z}=1.\]"), None),
    (r"Let $n<0$. Then \[[z^n]\frac1{1-z}=1.\]", None),
    (r"For $n\ge-1$ we have $[z^n]\frac1{1-z}=1$.", None),
    (r"Let $n\ge2$. Then \[a_n=2a_{n-1}\] with $a_0=a_1=1$. \[a_n=2^n,\quad n\ge1\]", None),
    (r"\[a_{n,0}=n+1,\quad a_{n,n}=1\] \[a_{n,k}=a_{n-1,k}+a_{n-1,k-1}\] \[a_{4,2}=6\]", None),
    (STIRLING + r"\[S_{2,3}=1\]", None),
    (r"\[\binom nk=n\quad\text{for } k=1\text{ and } k=n\]", None),
    (r"\[[z^n]\frac1{1-z}=1,\quad n\in\mathbb{Z}_{<0}\]", None),
    (r"\[[z^n]\frac1{1-z}=1,\quad n\in\mathbb{Z}\setminus\{0\}\]", None),
    (GEOMETRIC + r"\[G=\frac{\partial}{\partial w}[z^2]F\Big|_{w=1}\] \[G=0\]", None),
    (
        GEOMETRIC
        + r"\[G=\frac{\partial}{\partial w}\frac{\partial}{\partial z}F\Big|_{w=1}\] \[G=0\]",
        None,
    ),
    (r"\[\frac{d}{dz}z/(1-z)=1/(1-z)\]", None),
    (r"\[\sqrt{1-4x(1-x)}=1-2x,\quad 0<x<1\]", None),
    (r"\[\sqrt{x^2}=x,\quad -1<x<1\]", None),
    (r"\[\sum_{n\ge0}2^nz^n=\frac1{1-2z},\quad|z|<1\]", None),
    (r"\[F=\sum_{k\ge0}w^k\] For $w=2$, \[F=-1\]", None),
    (r"\[F=\sqrt{(1-w)^2}\] For $w=3$, \[F=-2\]", None),
    (r"\[a_n(z)=\sum_{k\ge n}z^k\] \[a_0(2)=-1\]", None),
    (r"\[F(z)=\sum_{k\ge0}z^k\] \[G(z)=F(2z)\] \[G(3/4)=-2\]", None),
    (r"\[f_0=1\] \[f_{i+1}=zf_i\] \[F(u)=\sum_{i\ge0}f_iu^i\] \[F(2/z)=-1\]", None),
    (r"\[f_0=1\] \[f_{i+1}=(2+z)f_i\] \[F(u)=\sum_{i\ge0}f_iu^i\] \[F(1)=-\frac1{1+z}\]", None),
    (GEOMETRIC + theorem(r"For $w=1$ and $w=2$, \[[z^n]F=1\]"), None),
    (GEOMETRIC + r"The case $w=1$ was treated above, and now \[[z^n]F=1\]", None),
    (FIBONACCI + r"\[F_0+F_2+\cdots+F_n=F_{n+2}-1\]", None),
    (r"For $n=0,1,2,3$ we get $2^n=2,4,8,16$.", None),
]
TRUE = [
    (r"We look for the $z$ at which \[(1-z)^2=2z+3z^2.\]", None),
    (r"For $n\ge3$, \[n-n=0\] and \[\sum_{k=0}^n(-1)^kk^2\binom nk=0.\]", BARE),
    (r"\[\sum_{k=0}^n\binom mk=2^m\] (here $n\ge m$).", BARE),
    (r"\[\sum_{k=1}^{(n+1)/2}(2k-1)=\left(\frac{n+1}2\right)^2\]", None),
    (r"For $z=\frac12$ we get \[f_0=2.\]", DYCK),
    (r"For $n\ge3$, \[\sum_{k=0}^n(-1)^k(k+m)^2\binom nk=0,\quad m\ge0\]", None),
    (
        r"\[f_0=1+zf_1\] \[f_i=zf_{i-1}+zf_{i+1}\] for $i\ge1$ and $i\le2$. "
        r"\[f_0=\frac{1-z^2}{1-2z^2}\]",
        None,
    ),
    (r"\[\sum_{k=0}^n(-1)^k(k+m)^2\binom nk=0\] for $m\ge0$ and $n\ge3$.", None),
    (theorem(r"Let $n>m$. Then \[\sum_{k=0}^n(-1)^k\binom nk k^m=0.\]"), None),
    (r"\[a_n=2a_{n-1}\] with $a_0=a_1=1$, for $n\ge2$. \[a_3=4\]", None),
    (r"\[\sum_{k=0}^n(-1)^kk^2\binom nk=0\] provided that $n\ge3$.", BARE),
    (r"\[\sum_{k=0}^n(-1)^kk^2\binom nk=0\tag{$n\ge3$}\]", BARE),
    (r"For every positive integer $n$, \[\sum_{k=0}^n(-1)^k\binom nk=0.\]", BARE),
    (r"\[a_{n,0}=n+1,\quad a_{n,n}=1\] \[a_{n,k}=a_{n-1,k}+a_{n-1,k-1}\] \[a_{4,2}=10\]", None),
    (STIRLING + r"\[S_{4,2}=7\] \[S_{n,2}=2^{n-1}-1,\quad n\ge1\]", None),
    (
        r"\[T_{n,0}=T_{n,n}=1\] \[T_{n,k}=T_{n-1,k-1}+T_{n-1,k}\] Now define instead "
        r"\[T_{n,k}:=T_{n-1,k-1}+2T_{n-1,k}\] \[T_{2,1}=3\]",
        None,
    ),
    (
        GEOMETRIC + r"\[a_n=\frac{\partial}{\partial w}[z^n]F\Big|_{w=1}\] "
        r"\[\sum_{k=0}^na_k=\binom{n+1}2\]",
        None,
    ),
    (r"\[\frac{d}{dz}1/(1-z)=1/(1-z)^2\]", BARE),
    (r"At $z=0$, \[f_0=1.\]", DYCK),
    (FIBONACCI + r"\[F_1+F_3+\cdots+F_n=F_{n+1}\]", None),
    (r"\[13!=6,227,020,800\]", None),
    (r"Let $p$ be an odd prime. Then \[\sum_{k=1}^{(p-1)/2}k=\frac{p^2-1}8.\]", None),
    (r"For every even integer $n$ we have \[\sum_{k=0}^n(-1)^k=1.\]", None),
    (r"For all even $n\ge2$ we have \[\sum_{k=0}^n(-1)^k=1.\]", None),
    (r"Let $n$ be even. Then \[\sum_{k=0}^{n/2}1=\frac n2+1.\]", None),
    (
        r"\begin{theorem}\[C=\frac{1-\sqrt{1-4z}}{2z}\]\end{theorem}\section{Plane trees} Let "
        r"$C$ now count plane trees. \[C=z+C^2.\]",
        None,
    ),
    (r"\[a_{n+1}=2a_n\] with $a_1=1$ (and $a_0=1$ by convention). \[a_3=4\]", None),
]


@pytest.mark.parametrize(("text", "spec"), FALSE)
def test_a_false_claim_is_not_proved(text, spec):
    report = check_text(text, spec, mend=False)
    if report.theorems:
        assert report.theorems[0].status != "stands"
    else:
        assert [claim.outcome.verdict for claim in report.claims[-1:]] != ["proved"]


@pytest.mark.parametrize(("text", "spec"), TRUE)
def test_a_true_claim_is_not_accused(text, spec):
    assert not check_text(text, spec, mend=False).faults


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (r"For $n\ge1$,", ""),
        (r"Let $n\ge1$. Then", ""),
        ("For every positive integer $n$,", ""),
        ("We have", r"provided that $n>0$."),
        ("We have", r"for $n=1,2,\dots$."),
    ],
)
def test_a_range_in_words_lets_a_formula_be_proved_or_refuted(before, after):
    for value, verdict in (("0", "p"), ("n-1", "r")):
        formula = rf"\sum_{{k=0}}^n(-1)^k\binom nk={value}"
        assert initials(" " + before, formula, " " + after) == verdict


@pytest.mark.parametrize(("radius", "verdict"), [("1/3", "p"), ("1/2", "p"), ("1", "u")])
def test_a_sum_is_proved_within_its_radius_alone(radius, verdict):
    assert initials(rf"\sum_{{n\ge0}}2^nz^n=\frac1{{1-2z}},\quad|z|<{radius}") == verdict


def test_recursions_for_all_integers_have_two_sides():
    rule, bridges = "f_i=[i=0]+zf_{i-1}+zf_{i+1}", r"f_0=\frac1{\sqrt{1-4z^2}}"
    assert initials(" For all integers $i$,", rule, " Thus", bridges) == "dp"


def test_no_correction_empties_a_sum_just_where_it_is_tried():
    (fault,) = check_text(r"\[\sum_{k=0}^n\binom nk k^m=0\]", BARE).faults
    assert fault.correction is None


@pytest.mark.parametrize(
    "formula",
    [
        r"\sqrt{x^2}=x,\quad x>0",
        r"\sqrt{(1-x)^2}=1-x,\quad x<1",
        r"\frac{1-\sqrt{1-4z}}{2z}=\frac2{1+\sqrt{1-4z}},\quad z\ne0",
        r"[z^n]\frac1{1-z}=1,\quad n\in\N",
    ],
)
def test_a_harmless_condition_does_not_stop_a_proof(formula):
    assert initials(formula) == "p"
