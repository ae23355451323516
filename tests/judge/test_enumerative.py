"""Classical identities, each beside a twin with one slip. The truths are textbook ones."""

from collections import Counter

import pytest
from families import judged_lines
from support import check_text, last_display, paper

FIBONACCI = " Let $F_n$ denote the Fibonacci numbers."
# The text before it, the formula, its verdict, and the change that makes it false.
TWINS = [
    (FIBONACCI, r"F_{2n+1}=F_n^2+F_{n+1}^2", "proved", ("+F", "+2F")),
    (
        " The Bell numbers $b_n$ obey",
        r"b_{n+1}=\sum_{k=0}^n\binom nkb_k",
        "proved",
        ("k=0", "k=1"),
    ),
    (" With $P_n(x)$ the Legendre polynomials,", r"P_2(x)=\frac{3x^2-1}2", "proved", ("-", "+")),
    ("", r"\sum_{d\mid n}\varphi(d)=n,\quad n\ge1", "checked", ("=n", "=n+1")),
    (
        " The Stirling numbers obey",
        r"\sum_k{n\brace k}x^{\underline k}=x^n",
        "checked",
        ("=x^n", "=2x^n"),
    ),
    (
        " The Eulerian numbers obey",
        r"\sum_k\left\langle{n\atop k}\right\rangle=n!",
        "proved",
        ("n!", "2n!"),
    ),
    ("", r"\sum_{i+j+k=n}1=\binom{n+2}2", "proved", ("n+2", "n+1")),
    ("", r"\sum_{i+j=n}\binom{2i}i\binom{2j}j=4^n", "proved", ("4^n", "3^n")),
    ("", r"\sum_{1\le i<j\le n}1=\binom n2", "proved", ("i<j", r"i\le j")),
    ("", r"\sum_{\substack{k=0\\k\text{ odd}}}^{2n}k=n^2", "proved", ("odd", "even")),
    ("", r"\sum_{k=1}^n\min(k,3)=3n-3,\quad n\ge2", "proved", ("min", "max")),
    ("", r"\sum_{k=0}^n(-1)^k=1\quad\text{for $n$ even}", "proved", ("=1", "=2")),
    ("", r"\Gamma(n+1/2)=\frac{(2n)!}{4^nn!}\sqrt\pi", "proved", ("4^n", "2^n")),
    ("", r"\sin x=\sum_{n\ge0}\frac{(-1)^nx^{2n+1}}{(2n+1)!}", "proved", ("(-1)^n", "")),
    ("", r"\int_0^x\frac{dt}{1+t^2}=\arctan x", "proved", ("1+", "1-")),
    ("", r"e^{x+y}=\sum_{m,n\ge0}\frac{x^my^n}{m!n!}", "checked", ("m!n!", "(m+n)!")),
    (
        r" Let $T(z)=ze^{T(z)}$.",
        r"[z^n]T(z)=\frac{n^{n-1}}{n!},\quad n\ge1",
        "checked",
        ("-1", "-2"),
    ),
    (r" Let $F(z)=1+zF(z)F(qz)$.", r"[z^3]F(z)=1+2q+q^2+q^3", "proved", ("2q", "3q")),
    ("", r"\sum_{n\ge0}\frac{q^n}{(q;q)_n}=\frac1{(q;q)_\infty}", "checked", ("q^n", "q^{2n}")),
    (
        "",
        r"\sum_{n\in\mathbb Z}q^{(n-10)^2}=\sum_{n\in\mathbb Z}q^{n^2}",
        "checked",
        ("n^2", "2n^2"),
    ),
    (
        "",
        r"\prod_{p\mid n}\left(1-\frac1p\right)=\frac{\phi(n)}n,\quad n\ge1",
        "checked",
        ("1-", "1+"),
    ),
    ("", r"\frac16+\frac12+\frac13\equiv0\pmod1", "proved", ("13", "15")),
    (" Let $T_n$ be the Chebyshev polynomials.", r"T_3(\cos x)=\cos3x", "checked", ("s3", "s2")),
    ("", r"(a;q)_3=(1-a)(1-aq)(1-aq^2)", "proved", ("q^2", "q^3")),
    ("", r"\prod_{k\ge1}(1-q^k)=1-q-q^2+q^5+q^7+\cdots", "checked", ("q^5", "q^4")),
    ("", r"\binom42_q=1+q+2q^2+q^3+q^4", "proved", ("2q", "3q")),
    (
        "",
        r"\sum_{k\in\mathbb Z}(-1)^kq^{k^2}=\prod_{n\ge1}\frac{1-q^n}{1+q^n}",
        "checked",
        ("1+", "1+2"),
    ),
    ("", r"\det\left(\binom{i+j}i\right)_{i,j=0}^n=1", "checked", ("=1", "=n+1")),
    (
        "",
        r"\textstyle\begin{pmatrix}1&1\\0&1\end{pmatrix}^n=\begin{pmatrix}1&n\\0&1\end{pmatrix}",
        "proved",
        ("&n", "&2n"),
    ),
    (
        " In the Riordan group,",
        r"\left(1,\frac x{1-x}\right)^2=\left(1,\frac x{1-2x}\right)",
        "proved",
        ("2x", "3x"),
    ),
    ("", r"\sqrt2=1+\cfrac1{2+\cfrac1{2+\cfrac1{2+\cdots}}}", "proved", ("sqrt2", "sqrt3")),
    ("", r"[3;7,16]=\frac{355}{113}", "proved", ("16", "15")),
    ("", r"\tanh z=\cfrac z{1+\cfrac{z^2}{3+\cfrac{z^2}{5+\cdots}}}", "checked", ("3+", "2+")),
    ("", r"\binom{2n}n\le4^n,\quad n\ge0", "checked", ("4^n", "3^n")),
    (" For every prime $p$,", r"2^p\equiv2\pmod p", "checked", (r"equiv2", r"equiv1")),
    (FIBONACCI, r"5\mid F_{5n},\quad n\ge0", "checked", (r"5\mid", r"7\mid")),
    ("", r"\sqrt2\approx1.41421", "proved", ("421", "412")),
    ("", r"e=2.71828\ldots", "proved", None),
    ("", r"\sum_{n\ge1}\frac1{n^4}=\frac{\pi^4}{90}", "checked", ("90", "96")),
    (
        r" Put $a_n^{(r)}=\binom{n+r}r$.",
        r"\sum_{k=0}^na_k^{(r)}=a_n^{(r+1)}",
        "proved",
        ("+1", "+2"),
    ),
    (r" Put $(x)_n=\prod_{j=0}^{n-1}(x+j)$.", r"(1)_n=n!", "proved", ("(1)", "(2)")),
    (r" Let $y'(x)=e^{y(x)}$ with $y(0)=0$.", r"y(x)=\log\frac1{1-x}", "checked", ("1-x", "1-2x")),
    (
        r" Let $f(1)=1$, $f(2n)=2f(n)-1$ and $f(2n+1)=2f(n)+1$ for $n\ge1$. It follows that",
        r"f(2^n+1)=3,\quad n\ge1",
        "checked",
        None,
    ),
    (
        " Let $U_n(x)$ be the Chebyshev polynomials of the second kind.",
        r"U_{n+1}(x)^2-U_n(x)U_{n+2}(x)=U_0(x)",
        "proved",
        ("-U", "+U"),
    ),
]


@pytest.mark.parametrize(("text", "formula", "verdict", "slip"), TWINS, ids=[t[1] for t in TWINS])
def test_an_identity_holds_and_its_twin_is_refuted(text, formula, verdict, slip):
    assert last_display(paper(text or " ", formula)).verdict == verdict
    if slip:
        assert last_display(paper(text or " ", formula.replace(*slip))).verdict == "refuted"


@pytest.mark.parametrize(
    "parts",
    [
        (r"\sigma\tau=\tau\sigma",),
        (r"ab=ba",),
        (r"\{x\}=x",),
        (r"(12)(23)=(123)",),
        (r"\sum_{n\ge0}(-1)^n\frac{n+1}{n+2}=\frac12",),
        (r"\sum_{n\ge1}\frac1{\sqrt n}=\zeta(1/2)",),
        (r"\prod_{n\ge1}(2+q^n)=1",),
        (r"n^2\le2^n",),
        (r" Working in $\mathbb Z/6\mathbb Z$ we get", r"2\cdot3=0"),
        (" Let $B_n$ be the Bell polynomials.", r"2B_2(x)=2x^2+2x"),
        (" Let $Z_n$ be the partition function.", r"2Z_2=8"),
        (r" Let $\lambda_n$ be a partition of $n$.", r"2\lambda_2=8"),
        (" Take the divisors $d_k$ of $12$.", r"2d_4=8"),
        (" Let $B_n$ be the Bernoulli numbers.", r"B_n(x+1)-B_n(x)=nx^{n-1},\quad n\ge1"),
        (" Let $B_n(x)$ be the Bernoulli polynomials.", r"B_2(x)=B_0x^2+2B_1x+B_2"),
        (" In base two,", "101+11=1000"),
        (" Is", r"\sum_{k=0}^nk=n^2", " ?"),
        (" Let $F_n$ be the generalized Fibonacci numbers.", r"F_{n+2}=2F_{n+1}+F_{n+3}"),
        (" Let $p(n)$ be the number of partitions of $n$ into odd parts.", r"p(4)+p(5)=5"),
        (r"\textstyle\begin{bmatrix}n\\k\end{bmatrix}=\begin{bmatrix}n\\n-k\end{bmatrix}",),
        (r"\sum_{1<p<10}p=17",),
        (" Let $B_n$ be the number of partitions of $[n]$.", "2B_4=30"),
        (" The Hankel transform of the Motzkin numbers is $h_n$.", "2h_4=2"),
        (" Let $H_n$ be the harmonic numbers of order $2$.", "4H_2=5"),
        (" Let $F_n$ be the number of forests, which outgrows the Fibonacci numbers.", "2F_3=14"),
        (" Let $F_n$ be the $n$th Fibonacci number, with $F_0=2$, $F_1=3$.", "2F_3=16"),
        (FIBONACCI, r"F_{n+1}F_{n-1}-F_n^2=(-1)^{n+1},\quad n\ge1"),
        (r"\sum_{n\ge1}\frac{\min(n,100)}{n(n+1)(n+2)}=\frac12",),
        (r"\frac43=1+\cfrac{1^2}{2+\cfrac{3^2}{2+\cfrac{5^2}{2+\cdots}}}",),
        (r"\sum_{0\le k\le i\le n}\binom ik=\binom{n+1}{k+1}",),
        (r"\sum_{i<j\le n}1=\binom n2",),
        (r"\sum_{i+j=n}1=n-1,\quad n\ge1",),
        (r"\left(\frac27\right)=1",),
        (r"12\mid34",),
        (r"211\le31",),
        (" The Lah numbers satisfy", r"{3\brack1}=6"),
        (r"\frac14=0.3",),
        (r"\partial_tv=0",),
        (r"\sum_{i=1}^i3^ix^i=\frac{3x}{1-3x}",),
        (r"\frac{1000}3\approx333.00",),
        (r"\sin30=0.5",),
        (r"\sqrt2\approx1.40",),
        (r"\frac{1+\sqrt5}2\approx1.618033988749894902",),
    ],
    ids=" ".join,
)
def test_what_may_mean_something_else_gets_no_verdict(parts):
    assert last_display(paper(*parts)).verdict == "unchecked"


def test_the_cases_reach_past_each_bound():
    outcome = last_display(paper(r"\sum_{k=0}^{30}\binom nk=2^n"))
    assert (outcome.verdict, outcome.witness.indices) == ("refuted", {"n": 31})


def test_an_inequality_is_tried_far_out_too():
    assert last_display(paper(r"n!<100^n,\quad n\ge1")).verdict == "refuted"


def test_far_cases_are_told_apart_from_the_smallest():
    reason = last_display(paper(r"2^n>n,\quad n\ge0")).reason
    assert reason.endswith(r"31 smallest cases, with $0\le n\le30$, and in 4 more up to $n=502$")


def test_a_limit_that_goes_without_saying_excuses_no_slip():
    growth = r"\binom{2n}n\sim\frac{4^n}{\sqrt{%s\pi n}}\qquad(n\to\infty)"
    assert [last_display(paper(growth % c)).verdict for c in "12"] == ["proved", "refuted"]


@pytest.mark.parametrize(
    "formula",
    [
        r"[k>-20]=1,\quad -n\le k\le n,\quad\text{for $n$ even}",
        r"\frac{500049999}{1000000000}\approx0.5001",
        r"\frac{d^{201}}{dz^{201}}\exp(2z)=2^{200}\exp(2z)",
    ],
)
def test_an_error_at_the_edge_of_a_method_is_not_passed(formula):
    assert last_display(paper(formula)).verdict in ("refuted", "unchecked")


def test_a_case_with_no_value_inside_a_stated_range_is_told():
    formula = r"\sum_{d\mid n}\frac{d}{n-5}=\sum_{d\mid n}\frac{n/d}{n-5},\quad n\ge1"
    assert "which they are not at $n=5$" in last_display(paper(formula)).reason


def test_the_papers_values_choose_the_convention():
    claim = r"\sum_{k=0}^n\binom{n+1}kB_k=n+1"
    plus = last_display(paper(" The Bernoulli numbers $B_n$ have $B_1=1/2$.", claim))
    assert plus.verdict == "proved"
    assert "with $B_1=1/2$" in plus.reason
    minus = " The Bernoulli numbers $B_n$ have $B_1=-1/2$, and so $2B_1+1=0$."
    assert last_display(paper(minus, claim)).verdict == "refuted"


def test_with_nothing_to_choose_by_no_convention_is_refuted():
    text = paper(FIBONACCI, r"F_{n+1}^2-F_nF_{n+2}=(-1)^n", r"F_{n+1}^2-F_nF_{n+2}=(-1)^{n+1}")
    assert not check_text(text).faults


CATALAN = r"Let $C_n=\frac1{n+1}\binom{2n}n$. "


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        (r"The values of $C_n$ are $1,1,2,5,14,42,\dots$", ["proved"]),
        (r"The values of $C_n$ are $1,1,2,5,14,43,132,\dots$", ["refuted"]),
        (r"Our class is smaller than $C_n$, with $1,1,2,5,14,41$", ["unchecked"]),
        (r"Bounded paths give $1,1,2,5,14,41,\dots$", ["unchecked"]),
        (r"Other paths give $1,1,2,4,9,21,\dots$", []),
    ],
)
def test_a_list_is_one_claim(text, verdicts):
    assert [claim.outcome.verdict for claim in check_text(CATALAN + text).claims[1:]] == verdicts


@pytest.mark.parametrize(
    ("row", "counts"),
    [
        ("1&1&2&5&14&42&132", {"proved": 7}),
        ("1&1&2&5&15&42&132", {"proved": 6, "refuted": 1}),
        ("1&1&2&5&14&41&122", {"unchecked": 1}),
    ],
)
def test_a_table_is_judged_if_its_entries_bear_its_headings_out(row, counts):
    table = rf"\begin{{tabular}}{{c|ccccccc}}$n$&0&1&2&3&4&5&6\\ $C_n$&{row}\end{{tabular}}"
    assert Counter(c.outcome.verdict for c in check_text(CATALAN + table).claims[1:]) == counts


@pytest.mark.slow
def test_the_families_get_no_false_verdict(shared):
    papers = sorted((shared / "inputs" / "families").glob("*.tex"))
    counts = sum((line.counts for path in papers for line in judged_lines(path)), Counter())
    assert counts["false verdicts"] == 0
    assert counts["decided"] >= 0.95 * counts["true"]
    assert counts["proved"] >= 0.5 * counts["true"]
    assert counts["caught"] >= 0.95 * counts["slips"]
