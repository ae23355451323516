"""Formulas that are easily misread. The truth values are model-labelled, most with SymPy's help."""

import pytest
from support import BARE_SPEC as BARE
from support import check_text, last_display

DYCK = """format = 1
[model.m]
steps = ["U=1", "D=-1"]
[[part]]
model = "m"
[part.names]
f_j = { is = "level" }
r = { is = "root", size = "small" }
"""


def claims(text, spec, mend=False):
    if "\\[" not in text and "\\begin{align" not in text:
        text = f"\\[ {text} \\]"
    paper = f"\\documentclass{{article}}\n\\begin{{document}}\n{text}\n\\end{{document}}\n"
    return check_text(paper, spec, mend=mend).claims


# The last claim is false.
FALSE = [
    (r"[u^{0}]\frac{u^n}{1-z/u}=0", BARE),
    (r"[u^{0}]\frac{(1+u)^n}{1-z/u}=0", BARE),
    (r"[u^{-1}]\frac{u^n}{1-z(u+1/u)}=0", DYCK),
    (r"[x^{0}]\frac{1}{1-t(x+1/x)}=0", None),
    (r"\[ f(x)=\sum_{k\ge0}x^k \] \[ f(2)=-1 \]", None),
    (r"\[ f(x)=\sum_{k\ge0}x^k \] \[ f(x)+f(1/x)=1 \]", BARE),
    (r"\lim_{x\to2}\sum_{k\ge0}x^k=-1", BARE),
    (r"\sum_{k\ge0}e^k=\frac1{1-e}", BARE),
    (r"\sum_{k\ge0}m^k=\frac1{1-m}", BARE),
    (r"\[ f(x)=\sqrt{x^2+x^3} \] \[ f(-z)=-z\sqrt{1-z} \]", None),
    (r"\[ f(x)=\sqrt{(1-x)^2} \] \[ f(3)=-2 \]", BARE),
    (r"\lim_{x\to-2}\sqrt{x^2}=-2", BARE),
    (r"\lim_{x\to2}\sqrt{(1-x)^2}=-1", BARE),
    (r"\lim_{x\to0}\frac{\sqrt{x^2}}{x}=1", BARE),
    (r"\sqrt{(\sqrt{x}-\sqrt y)^2}=\sqrt y-\sqrt x", BARE),
    (r"\sqrt{(x-y\sqrt2)^2}=y\sqrt2-x", BARE),
    (r"\sum_{t=1}^n \sqrt{(t-20)^2}=\sum_{t=1}^n (20-t)", BARE),
    (r"\prod_{r=1}^\infty zr^2=\prod_{r=1}^\infty(r-z)", DYCK),
    (r"\[ a_k=nk \] \[ \sum_{n=1}^3 a_n=6n \]", None),
    (r"\[ g=n+1 \] \[ \sum_{n=1}^m g=mg \]", BARE),
    (r"\sum_{i=1}^3 2\pi i=6\pi i", None),
    (r"\sqrt{x^2}=x,\quad x<0", BARE),
    (r"\sqrt{(1-x)^2}=1-x,\quad x>1", BARE),
    (r"\sqrt{n^2}=n,\quad n\in\mathbb{Z}", BARE),
    (r"\sum_{k\ge0}q^k=\frac1{1-q},\quad |q|>1", BARE),
    (r"\binom{n}{n+k}=[k=0],\quad |k|\le n", BARE),
    (r"[z^n]\frac1{1-z}=1,\quad n\in\{-1,0,1\}", BARE),
    (r"[z^n]\frac1{1-z}=1,\quad -\infty<n<\infty", BARE),
    (r"n^2+n\sim n^2,\quad n\to0", BARE),
    (r"p^2=p,\quad 0\le p\le1", BARE),
    (r"\binom{n}{k}=0\iff k>n+5", BARE),
    (r"\frac{1}{1-x}=1+O(xy)", BARE),
    (r"e^z=1+z+O(z^2y)", BARE),
    (r"\underbrace{1+\cdots+1}_{n}=1", BARE),
    (r"[z^n]f=0,\quad n\ge1", BARE),
    (r"\frac{d}{dx}(xy)=y", None),
    (r"[k\le n]=1\qquad(n\ge1,\ k\ge0)", BARE),
    (r"\[ F=\frac1{1-wz} \] \[ \frac{\partial}{\partial w}F\Big|_{w=1}=0 \]", None),
    (r"\[ F=\frac1{1-wz} \] \[ w+F|_{w=1}=w+\frac1{1-z} \]", None),
    (r"\sum_k\binom{n}{k+1}=2^n-1", BARE),
]
# Every claim is true.
TRUE = [
    (r"[x^0t^2]\frac{1}{1-t(x+1/x)}=2", None),
    (r"[x^{0}]\frac{1}{1-z(x+1/x)}=\frac1{\sqrt{1-4z^2}}", BARE),
    (r"\[ f(x)=\sqrt{x^2+x^3} \] \[ f(-z)=\sqrt{z^2-z^3} \]", None),
    (r"\[ f(x)=\sqrt{1-2x+x^2} \] \[ f(3)=2 \]", BARE),
    (r"\[ a_k=\binom nk \] \[ \sum_{k=0}^n a_k=2^n \]", BARE),
    (r"\sum_{i=1}^n \pi i=\pi\frac{n(n+1)}2", None),
    (r"(2\pi i)^2=-4\pi^2", BARE),
    (r"f_0(-z)=f_0(z)", DYCK),
    (r"f_0(z^2)=\frac{1-\sqrt{1-4z^4}}{2z^4}", DYCK),
    (r"f_0(1/2)=2", DYCK),
    (r"(zf_0)'=f_0+zf_0'", DYCK),
    (r"\left(\frac1{1-z}\right)'=\frac1{(1-z)^2}", BARE),
    (r"(z^3)^{(2)}=6z", BARE),
    (r"(1+z)^2=1+2z+z^2\qquad -(1+z)=-1-z", BARE),
    (r"\begin{align*} 1+1&=2 & -1-1&=-2 \end{align*}", None),
    (r"\begin{align*} (1+z)^2&=1+2z+z^2&&(2)\end{align*}", None),
    (r"\sum_{k=0}^n(-1)^kk^2\binom nk=0,\quad n\ge m,\quad m\ge3", BARE),
    (r"For $n\ge3$, \[\sum_{k=0}^n(-1)^kk^2\binom nk=0\]", BARE),
    (r"\[\sum_{k=0}^n(-1)^kk^2\binom nk=0\] for $n\ge3$.", BARE),
    (r"(1+x)^3=x^3+O(x^2)", None),
    (r"\sqrt{1+x^2}=x+\cdots", None),
    (r"\prod_{k=n+2}^{n}k=\frac1{n+1}", None),
    (r"1+\frac12+\cdots+\frac18=\frac{15}8", None),
    (r"\frac{-1\pm\sqrt5}{-2}=\frac{1\pm\sqrt5}2", None),
    (r"\left(\!\!\binom{n}{k}\!\!\right)=\binom{n+k-1}{k}", BARE),
    (r"\sum_{k=1}^n 2k-1=n^2", None),
    (r"For even $n$ we have \[\sum_{k=0}^n(-1)^k=1.\]", None),
    (r"[x^n]\frac{1-\sqrt{1-4x}}{2x}=[x^n](1+v)", None),
    (r"Put $u=r$ in \[ zu^2-u+z=0, \] and solve $1-4z^2=0$. \[ u=r \]", DYCK),
]


@pytest.mark.parametrize(("text", "spec"), FALSE)
def test_a_false_claim_is_not_proved(text, spec):
    assert claims(text, spec)[-1].outcome.verdict != "proved"


@pytest.mark.parametrize(("text", "spec"), TRUE)
def test_a_true_claim_is_not_accused(text, spec):
    assert not any(claim.outcome.is_fault for claim in claims(text, spec))


@pytest.mark.parametrize(
    "text",
    [
        r"\[ \sum_{n\ge1}\frac{z^n}{n}=\log(1-z)^{-1} \]",
        r"\[ [z^n]\log(1-z)^{-1}=\frac1n,\quad n\ge1 \]",
        r"\[ \ln(1-z)^{-1}=z+\frac{z^2}2+\cdots \]",
        r"\[ \sum_{n\ge0}\frac{z^n}{n!}[k\ge3]=\exp(z) \]",
    ],
)
def test_a_series_that_is_true_in_another_reading_is_not_refuted(text):
    assert last_display(text).verdict == "unchecked"


def test_an_exponent_after_a_logarithm_excuses_no_formula_that_is_false_either_way():
    assert last_display(r"\[ \sum_{n\ge1}\frac{z^n}{n}=\log(1-z)^{-2} \]").verdict == "refuted"


@pytest.mark.parametrize("formula", [r"\exp(\exp(z)-1)=2", r"\log((1-z)^2)=2\log(1-z),\quad z>1"])
def test_a_transcendental_formula_may_be_meant_far_from_the_origin(formula):
    assert last_display(rf"\[ {formula} \]", BARE).verdict == "unchecked"


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (r"[z^2]\exp z\exp z=\frac32", "refuted"),
        (r"[z^2]\exp z\exp z=2", "proved"),
        (r"[z^2]\exp 2z=2", "proved"),
        (r"[z^2]\exp z(1+z)=\frac32", "unchecked"),
    ],
)
def test_a_function_without_brackets_takes_one_monomial(formula, verdict):
    assert last_display(rf"\[ {formula} \]", BARE).verdict == verdict


def test_the_bare_argument_of_a_function_may_be_a_call():
    text = r"\[ T(z)=1+zT(z)^3 \] \[ \log T(z)=\sum_{n\ge1}\frac1{2n}\binom{3n}{n}z^n \]"
    assert last_display(text).verdict == "refuted"
