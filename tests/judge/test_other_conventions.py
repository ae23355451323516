"""True formulas that look like slips, and false ones that look true, in notations of several uses.

A remark gives the value that settles a case, where it is no textbook formula.
"""

import pytest
from support import check_text, last_display, paper

DELTA = r" Let $\Delta f(x)=f(x+1)-f(x)$."
FRANEL = r"\sum_{k=0}^n\binom nk^3"
DIVISORS = r" Let $\sigma_k(n)$ be the sum of the $k$th powers of the divisors of $n$."
STIRLING = r"x^n=\sum_{k=0}^n{n\brace k}(x)_k"
MOEBIUS = r"f(x)=\frac x{1-x}"
TENS = " Let $a_0=1$ and $a_n=10a_{n-1}$. The first terms are 1, 10, 100, 1000, 10000, "


def over(parts):
    return rf"\sum_{{\substack{{k_1+\dots+k_m=n\\{parts}\ge1}}}}1"


def system(a, b, total):
    """a + b = total and a - b = 0"""
    matrix, unknowns, right = r"1&1\\1&-1", rf"{a}\\{b}", rf"{total}\\0"
    cells = (rf"\begin{{bmatrix}}{x}\end{{bmatrix}}" for x in (matrix, unknowns, right))
    return r"\textstyle{}{}={}".format(*cells)


TRUE = [
    (system("f_0", "f_1", 2), " Now solve", system("f_0", "f_1", 4), "f_0=2"),
    # C(10, 3) = 120 = C(16, 2)
    (r"\textstyle\begin{pmatrix}a_0\\a_1\end{pmatrix}=\begin{pmatrix}16\\2\end{pmatrix}", "a_0=10"),
    (r"n^{100}\ln n+2^n\sim2^n",),
    (r"\ln n!=n^{O(1)}",),
    (" Up to a constant factor,", FRANEL + r"\sim\frac{8^n}n"),
    (" Up to polynomial factors,", FRANEL + r"\sim8^n"),
    (DELTA, r"(x+\Delta x)^2=x^2+2x\Delta x+\Delta x^2"),
    (
        r" Let $\delta f(x)=f(x+1/2)-f(x-1/2)$, and let $\delta(n)$ be Kronecker's delta.",
        r"\sum_{k=0}^n(-1)^k\binom nk=\delta(n)",
    ),
    (r" Let $\Delta f(n)=f(n+1)-f(n)$.", r"\Delta x^n=x^n(x-1)"),
    (
        r" Let $\Delta$ be the forward difference with respect to $k$.",
        r"\Delta\binom nk=\binom n{k+1}-\binom nk",
    ),
    (
        r" The forward and backward difference operators are $\Delta$ and $\nabla$.",
        r"\Delta x^2=2x+1",
    ),
    (DELTA + r" Now put $\Delta f(x)=f(x+2)-f(x)$.", r"\sum_{k=0}^{n-1}\Delta k^2=2n(n+1)"),
    (" Let $f(x)=f(x/2)+x$.", "f(x)=2x+1"),
    (" Let $y'(x)=y(x)$ with $y(0)^2=4$.", "y(x)=2e^x"),
    (" Let $y'(x)=y(x)$. First $y(0)=1$, and then $y(0)=2$, where", "y(x)=2e^x"),
    (" Let $y'(x)=y(x)$ with $y(0)=1$. Now let $y'(x)=2y(x)$ with $y(0)=1$.", "y(x)=e^{2x}"),
    (" Let $y''(x)+y(x)=0$ with $y(0)=0$, $y'(0)=1$. Another solution is", r"y(x)=\cos x"),
    (MOEBIUS, r"f^{(n)}(x)=\frac x{1-nx},\quad n\ge1"),
    ("f(x)=x-x^2", " The other branch is", r"f^{-1}(x)=\frac{1+\sqrt{1-4x}}2"),
    (MOEBIUS, r" With the Hadamard product $\circ$,", r"(f\circ f)(x)=\frac x{1-x}"),
    (r"\sum_{k_1+\dots+k_m=n}1=\binom{n-1}{m-1}",),
    (over("k_i") + r"=2^{n-1},\quad n\ge1",),
    # Taking 1 from each of r positive parts leaves n - r to share among m.
    (over("k_j") + r"=\binom{n+m-2}{m-1},\quad1\le j\le m,\ n\ge1",),
    (r"\sum_{j=1}^m" + over("k_j") + r"=m\binom{n+m-2}{m-1},\quad m,n\ge1",),
    (over(r"k_2,\dots,k_m") + r"=\binom n{m-1},\quad m,n\ge1",),
    (
        r" Here $\lambda_i$ is the number of parts equal to $i$.",
        r"\sum_{\lambda\vdash n}\prod_{i=1}^n\frac1{i^{\lambda_i}\lambda_i!}=1",
    ),
    (" Let $(x)_n$ be the Pochhammer symbol. The Stirling numbers give", STIRLING),
    (
        " Let $(x)_n$ and $x^{(n)}$ be the falling and rising factorials. Stirling numbers give",
        STIRLING,
    ),
    (" Let $(a)_n$ be the rising factorial.", r"\sum_{k=0}^22^k=(111)_2"),
    (DIVISORS.replace("the divisors", "the odd divisors"), r"\sigma_1(6)=4"),
    (DIVISORS, r"\sigma_3(0)=\frac1{240}"),
    (DIVISORS, r"\sigma_1(mn)=\sigma_1(m)\sigma_1(n),\quad\gcd(m,n)=1"),
    # x = 3 - 1/x
    (" As a negative continued fraction,", r"\frac{3+\sqrt5}2=[3;\overline{3}]"),
    *((TENS + last,) for last in ("100,000.", r"100\,000.", "100 000.", "10$^5$.")),
]
FALSE = [
    (system("n", "k", 2), r"\sum_{j=0}^nj=n^2"),
    (system("a", "b", 2), " For all numbers $a$ and $b$,", "(a+b)^2=2a^2+2b^2"),
    (system("f_0", "f_1", 2), " Next,", system("f_0", "f_1", 4), "f_0=1"),
    # The integrals of absolute values are 1, 1/2, and at n = 2 again 1.
    (r"\int_{-1}^1\sqrt{x^2}\,dx=0",),
    (r"\int_0^1\sqrt{(1-2x)^2}\,dx=0",),
    (r"\int_0^n\sqrt{(1-x)^2}\,dx=n-\frac{n^2}2",),
    (r" Let $\Delta f(n)=f(n+1)-f(n)$.", r"\Delta x^n=(x+1)^n-x^n"),
    (r"\int_0^x\sqrt{t^2}\,dt=\frac{x^2}2,\quad x<0",),
    # From the left, the limit is -1.
    (r"\lim_{x\to0}\frac{\sqrt{x^2+x^4}}{e^x-1}=1",),
    # The series ends with z^n.
    (r"{}_3F_2(-n,1,1;-n,1;z)=\frac1{1-z}",),
    (r"\lim_{x\to\infty}\cos(2\pi x)=1",),
    (r"\ln n!\sim\frac{100001}{100000}n\ln n",),
    (r"2^n+n^{100}\ln n\sim n^{100}\ln n",),
    (r"e^{\sqrt n}=O(n^{20})",),
    (FRANEL + "=O(n^{200})",),
]


@pytest.mark.parametrize("parts", TRUE, ids=" ".join)
def test_a_true_formula_is_not_accused(parts):
    report = check_text(paper(*parts))
    assert report.claims and not report.faults


@pytest.mark.parametrize("parts", FALSE, ids=" ".join)
def test_a_false_formula_does_not_pass(parts):
    assert not last_display(paper(*parts)).holds


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        ((r"\sum_{\lambda\vdash n}\lambda_1=\sum_{\lambda\vdash n}\ell(\lambda)",), "checked"),
        ((r"\ln(1+2^n)=n\ln2+O(1/n)",), "checked"),
        ((r"n!=\sqrt{2\pi n}\,n^ne^{-n}e^{O(1/n^2)}",), "refuted"),
        (
            (MOEBIUS, " As derivatives,", r"f^{(n)}(x)=\frac{n!}{(1-x)^n},\quad n\ge1"),
            "refuted",
        ),
        (
            (
                r" Let $\nabla$ be the backward difference and $\Delta$ the forward difference.",
                r"\Delta x^2-\nabla x^2=2",
            ),
            "proved",
        ),
    ],
)
def test_what_is_clear_keeps_its_verdict(parts, verdict):
    assert last_display(paper(*parts)).verdict == verdict


def test_a_starting_value_that_is_not_needed_is_a_claim():
    text = paper(" Let $W(t)e^{W(t)}=t$ with $W(0)=0$. Then", "W''(0)=2")
    assert last_display(text).verdict in ("refuted", "unchecked")
