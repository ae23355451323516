"""What a paper defines for itself, and claims on growth with no exact expansion.

Each formula is a textbook one, or is easily worked out by hand. Its twin has one slip.
"""

import pytest
from support import check_text, last_display, paper

DELTA = r" Let $\Delta f(x)=f(x+1)-f(x)$."
FOLD = r"\Sigma^0n^m=n^m,\quad\Sigma^{r+1}n^m=\Sigma^r1^m+\Sigma^r2^m+\dots+\Sigma^rn^m"
PARTITIONS = " Let $p(n)$ be the number of partitions of $n$."
BERNOULLI = " Let $B_n$ be the Bernoulli numbers and $B_n(x)$ the Bernoulli polynomials."
POSITIVE = r"\sum_{\substack{k_1+\cdots+k_m=n\\k_i\ge1}}"
SYSTEM = (
    r"\textstyle\begin{pmatrix}1&-z\\-z&1\end{pmatrix}\begin{pmatrix}f_0\\f_1\end{pmatrix}"
    r"=\begin{pmatrix}1\\0\end{pmatrix}"
)
# What stands before it, the formula, its verdict, and the change that makes it false.
TWINS = [
    (DELTA, r"\Delta x^{\underline n}=nx^{\underline{n-1}},\quad n\ge1", "p", ("=n", "=2n")),
    (DELTA, r"\Delta^n0^n=n!", "c", ("n!", "(n+1)!")),
    (
        r" Let $\Delta$ be the forward difference.",
        r"\Delta\binom nk=\binom n{k-1}",
        "p",
        ("-", "+"),
    ),
    (r" Let $\delta f(x)=f(x+1/2)-f(x-1/2)$.", r"\delta^2x^4=12x^2+2", "p", ("+2", "+3")),
    (
        r"\operatorname{tri}(n)=\frac{n(n+1)}2",
        r"\sum_{k=1}^n(-1)^{n-k}k^2=\operatorname{tri}(n)",
        "p",
        ("k^2", "k^3"),
    ),
    (FOLD, r"\Sigma^rn^1=\binom{n+r}{r+1}", "c", ("r+1", "r+2")),
    (
        r"f^{(r)}_n=\sum_{k=1}^nf^{(r-1)}_k,\quad f^{(0)}_n=1",
        r"f^{(2)}_n=\binom{n+1}2",
        "c",
        ("+1", "+2"),
    ),
    (
        r"f(n)=\begin{cases}n/2&\text{if $n$ is even}\\3n+1&\text{otherwise}\end{cases}",
        "f(2n+1)=6n+4",
        "c",
        ("+4", "+3"),
    ),
    (
        " Put $b(0,0)=1$, $b(n,k)=0$ if $k<0$ or $k>n$, and else $b(n,k)=b(n-1,k)+2b(n-1,k-1)$.",
        r"b(n,k)=2^k\binom nk,\quad0\le k\le n",
        "p",
        ("2^k", "3^k"),
    ),
    ("", POSITIVE + r"k_1k_2\cdots k_m=\binom{n+m-1}{2m-1},\quad n,m\ge1", "c", ("2m-1", "2m")),
    (PARTITIONS, r"\sum_{\lambda\vdash n}1=p(n)", "c", ("p(n)", "p(n+1)")),
    (PARTITIONS, r"\sum_{k_1+2k_2+\dots+nk_n=n}1=p(n)", "c", ("}1=", "}2=")),
    ("", r"\sum_{i+j+k=n}\binom n{i,j,k}=3^n", "p", ("3^n", "4^n")),
    (" Let $W(t)e^{W(t)}=t$.", r"W(t)=\sum_{n\ge1}\frac{(-n)^{n-1}}{n!}t^n", "c", ("(-n)", "n")),
    ("U(x)=x+U(x^2+x^3)", "U(x)=x+x^2+x^3+x^4+2x^5+2x^6+3x^7+O(x^8)", "p", ("3x", "4x")),
    (r"A(z)=ze^{B(z)},\quad B(z)=z+A(z)^2", r"A(z)=z+z^2+\frac32z^3+\cdots", "p", ("32", "52")),
    (" Let $y''(x)+y(x)=0$ with $y(0)=0$ and $y'(0)=1$.", r"y(x)=\sin x", "c", ("sin", "tan")),
    (SYSTEM, r"f_0=\frac1{1-z^2}", "p", ("1-", "1+")),
    (r"f(x)=\frac x{1-x}", r"(f\circ f)(x)=\frac x{1-2x}", "p", ("2x", "3x")),
    ("f(x)=x-x^2", r"f^{\langle-1\rangle}(x)=\frac{1-\sqrt{1-4x}}2", "c", ("4x", "3x")),
    (
        r"T(x,y)=\frac1{1-x-xy}",
        r"\frac{\partial T}{\partial y}(x,1)=\frac x{(1-2x)^2}",
        "p",
        ("^2", "^3"),
    ),
    (r"\frac1{2-e^x}=\sum_{n\ge0}a_n\frac{x^n}{n!}", "a_3=13", "p", ("13", "14")),
    (BERNOULLI, r"B_n(x)=\sum_{k=0}^n\binom nkB_kx^{n-k}", "p", ("k=0", "k=1")),
    ("", r"\frac{d^n}{dx^n}\left(xe^x\right)=(x+n)e^x", "c", ("x+n", "x+2n")),
    (r"f(x)=\frac1{1-2x}", "f^{(n)}(0)=2^nn!", "c", ("2^n", "3^n")),
    (
        " Let $(a)_n$ be the rising factorial.",
        r"\sum_{k=0}^n\frac{(x)_k}{k!}=\frac{(x+1)_n}{n!}",
        "p",
        ("x+1", "x+2"),
    ),
    (
        " Let $(x)_n$ be the falling factorial. The Stirling numbers give",
        r"x^n=\sum_{k=0}^n{n\brace k}(x)_k",
        "p",
        ("(x)_k", "(x)_{k+1}"),
    ),
    ("", r"{}_2F_1(-n,-n;1;1)=\binom{2n}n", "p", ("1;1", "1;2")),
    ("", r"{}_2F_1(1,1;2;z)=\frac1z\log\frac1{1-z}", "p", ("2;z", "3;z")),
    (
        r" Let $\sigma_k(n)$ be the sum of the $k$th powers of the divisors of $n$.",
        r"\sum_{n\ge1}\sigma_3(n)q^n=\sum_{n\ge1}\frac{n^3q^n}{1-q^n}",
        "c",
        ("n^3", "n^2"),
    ),
    (r"\sigma_k(n)=\sum_{d\mid n}d^k", r"\sigma_3(2)=9", "p", ("9", "8")),
    ("", r"\sqrt7=[2;\overline{1,1,1,4}]", "p", (",4", ",3")),
    ("", r"\sqrt5=[2;\overline{4}]", "p", ("{4", "{5")),
    (
        r"t_n=\begin{cases}1&\text{if }n=0\text{ or }n=1\\"
        r"t_{n-1}+t_{n-2}&\text{if }n\ge2\end{cases}",
        r"\sum_{k=0}^nt_k=t_{n+2}-1",
        "p",
        ("-1", "-2"),
    ),
    (
        r" If $h_k=1+\frac12+\cdots+\frac1k$, then",
        r"\sum_{k\ge1}h_kt^k=\frac1{1-t}\log\frac1{1-t}",
        "p",
        ("k\\ge1", "k\\ge2"),
    ),
    (
        r" Let $I_k=\frac2{k(k+1)}\binom{4k+1}{k-1}$ for $k\ge1$.",
        r"(I_k)_{k\ge1}=(1,3,13,68,399,2530,\dots)",
        "p",
        ("53", "35"),
    ),
    (
        " Near the singularity, where this is solved,",
        r"\binom{2n}{n+1}=\binom{2n}n\left(1-\frac1n+O(n^{-2})\right)",
        "p",
        ("1-", "1+"),
    ),
    ("", r"\sqrt3=[1;1,2,1,2,1,2,\dots]", "p", ("sqrt3", "sqrt2")),
    ("", r"\int_0^1\frac{dx}{1+x^2}=\frac\pi4", "c", ("pi4", "pi3")),
    ("", r"\int_0^\infty t^ne^{-t}\,dt=n!", "c", ("n!", "(n+1)!")),
    ("", r"\lim_{x\to0}\frac{1-\cos x}{x^2}=\frac12", "p", ("12", "13")),
    ("", r"\lim_{n\to\infty}\frac{n}{(n!)^{1/n}}=e", "c", ("=e", "=2")),
    (
        r" With Euler's constant $\gamma$,",
        r"\sum_{k=1}^n\frac1k=\ln n+\gamma+\frac1{2n}-\frac1{12n^2}+O(n^{-4})",
        "c",
        (r"-\frac1{12", r"+\frac1{12"),
    ),
    ("", r"\ln n!=n\ln n-n+O(\ln n)", "c", (r"O(\ln n)", "O(1)")),
    ("", r"[z^n]\frac1{1-z}\log\frac1{1-z}\sim\ln n", "c", (r"\sim", r"\sim2")),
    ("", r"\sum_{k=0}^n\binom nk^3\sim\frac{2\cdot8^n}{\sqrt3\,\pi n}", "c", ("8^n", "7^n")),
    (
        "T(z)=1+zT(z)^3",
        r"[z^n]T(z)\sim\frac{\sqrt3}{4\sqrt\pi}\left(\frac{27}4\right)^nn^{-3/2}",
        "p",
        ("3/2", "1/2"),
    ),
    (
        PARTITIONS,
        r"p(n)\sim\frac1{4n\sqrt3}\exp\left(\pi\sqrt{\frac{2n}3}\right)",
        "c",
        ("4n", "2n"),
    ),
    ("", r"[z^n]\tan z\sim2\left(\frac2\pi\right)^{n+1},\quad n\text{ odd}", "c", ("sim2", "sim4")),
]


@pytest.mark.parametrize(("before", "formula", "verdict", "slip"), TWINS, ids=[t[1] for t in TWINS])
def test_it_holds_and_its_twin_is_refuted(before, formula, verdict, slip):
    assert last_display(paper(before or " ", formula)).verdict[0] == verdict
    assert last_display(paper(before or " ", formula.replace(*slip))).verdict == "refuted"


@pytest.mark.parametrize(
    "parts",
    [
        (r"\Delta x^2=3x",),
        (DELTA, r" Now let $\Delta f(x)=f(x)-f(x-1)$.", r"\Delta x^2=3x"),
        (DELTA, r"\Delta(xy)=x"),
        (r"\sum_{k_1+\dots+k_m=n}1=\binom{n-1}{m-1},\quad n,m\ge1",),
        (r"\binom5{1,2}=30",),
        (" Let $y''(x)+y(x)=0$ with $y(0)=0$.", r"2y(x)=\sin x"),
        (" Let $f(2x)=2f(x)$.", "3f(x)=x"),
        (r"f(x)=\frac1{1-x}", "f^{-1}(x)=1-x"),
        (r"\int_0^1\frac{dx}x=1",),
        (r"\sum_{k=1}^n\log k\sim\frac{n\ln n}{\ln 3}+\lfloor\sqrt n\rfloor",),
        (r"\ln n!\sim1.01^n",),
        (r" For real $x$,", r"\sqrt{x^2}=x"),
        (r" For all real $x$,", r"\arcsin(\sin x)=x"),
        ("2(3)_2=7",),
        ("1^30^21=111001",),
        (r"\sum_{k=0}^9[k=0,k=6]=2",),
        (r"\textstyle\begin{pmatrix}1&2\\2&1\end{pmatrix}^2=\begin{pmatrix}1&2\\1&2\end{pmatrix}",),
        (r"\int_0^xy\,dx=xy",),
    ],
    ids=" ".join,
)
def test_what_it_does_not_fix_gets_no_verdict(parts):
    assert last_display(paper(*parts)).verdict == "unchecked"


def test_a_slip_beside_an_operator_is_corrected_in_the_papers_notation():
    (fault,) = check_text(paper(FOLD, r"\Sigma^2n^1=\binom{n+3}3")).faults
    assert fault.correction == r"\Sigma^2n^1=\binom{n+2}3"


def test_extrapolation_says_so():
    reason = last_display(paper(r"\sum_{k=1}^n\ln k\sim2n\ln n")).reason
    assert reason.startswith("extrapolated from its values up to $n=")
    assert "tends to about $0.5$, not to 1" in reason


@pytest.mark.parametrize(("last", "verdict"), [("29", "proved"), ("28", "refuted")])
def test_a_list_in_plain_text_is_one_claim(last, verdict):
    text = " Let $a_0=0$, $a_1=1$ and $a_n=2a_{n-1}+a_{n-2}$.\nThe sequence is 0, 1, 2,\n5, 12, "
    claim = check_text(paper(text + last + ", 70, \\dots")).claims[-1]
    assert (claim.outcome.verdict, claim.text.split()[-2]) == (verdict, last + ",")
