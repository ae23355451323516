"""Textbook identities beyond hypergeometric sums. Each is proved, and no prover takes its twin."""

from contextlib import suppress

import pytest
from support import check_text, paper

from kernelproof.errors import UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.shapes import integer
from kernelproof.prove import order
from kernelproof.prove.evidence import Proof

PROVERS = (
    *("elementary", "holonomic", "q_hypergeometric", "euler_products", "unfolding"),
    *("exponential_sums", "catalytic", "differentiation", "riordan"),
)
# What defines the names, and then the identity.
IDENTITIES = [
    [r"H_n=\sum_{k=1}^n\frac1k", r"\sum_{k=1}^nH_k=(n+1)H_n-n"],
    [r" Let $H_n$ be the harmonic numbers.", r"\sum_{k=1}^nH_k^2=(n+1)H_n^2-(2n+1)H_n+2n"],
    [r" Let $H_n$ be the harmonic numbers.", r"\sum_{k=1}^n\binom nk\frac{(-1)^{k-1}}k=H_n"],
    [
        r" Let $H_n$ be the harmonic numbers.",
        r"\sum_{k=0}^n\binom nk^2H_k=\binom{2n}n(2H_n-H_{2n})",
    ],
    [
        r" Let $H_n$ be the harmonic numbers.",
        r"\sum_{k=0}^n\binom kmH_k=\binom{n+1}{m+1}\left(H_{n+1}-\frac1{m+1}\right)",
    ],
    [
        r" Let $H_n$ be the harmonic numbers.",
        r"\frac12\left(\log\frac1{1-z}\right)^2=\sum_{n\ge1}\frac{H_{n-1}}{n}z^n",
    ],
    [r" Let $H_n$ be the harmonic numbers.", r"\sum_{k=0}^nk{n\brack k}=n!H_n"],
    [
        r" Let $d_0=1$ and $d_n=nd_{n-1}+(-1)^n$ for $n\ge 1$.",
        r"d_n=n!\sum_{k=0}^n\frac{(-1)^k}{k!}",
    ],
    [
        r" Let $Q_0=0$ and",
        r"Q_n=n+1+\frac{2}{n}\sum_{k=0}^{n-1}Q_k,\qquad n\ge1",
        r" With $H_n=\sum_{k=1}^n\frac1k$,",
        r"Q_n=2(n+1)(H_{n+1}-1)",
    ],
    [
        r"\sum_{k=0}^n\binom nk^2\binom{n+k}k^2"
        r"=\sum_{k=0}^n\binom nk\binom{n+k}k\sum_{j=0}^k\binom kj^3"
    ],
    [r"\sum_{1\le i<j\le n}(j-i)=\binom{n+1}{3}"],
    [r"\sum_{k=1}^{n}\left\lfloor\frac k2\right\rfloor" r"=\left\lfloor\frac{n^2}{4}\right\rfloor"],
    [r"\sum_{i=1}^n\sum_{j=1}^n\min(i,j)=\frac{n(n+1)(2n+1)}6"],
    [r"\sum_{k=0}^{2n}\binom{2n}k|n-k|=n\binom{2n}n"],
    [r"\sum_{\substack{0\le k\le n\\ k\text{ odd}}}\binom nk=2^{n-1},\quad n\ge1"],
    [r"\sum_{k=1}^n\binom nkk^{k-1}(n-k+1)^{n-k}=n(n+1)^{n-1}"],
    [r" Let $D_n$ be the derangement numbers.", r"\sum_{k=0}^nk\binom nkD_{n-k}=n!\qquad(n\ge1)"],
    [
        r" Let $M_n$ be the Motzkin numbers and $C_n$ the Catalan numbers.",
        r"C_{n+1}=\sum_{k=0}^n\binom nkM_k",
    ],
    [r"x^n=\sum_{k=0}^{n}\left\langle{n\atop k}\right\rangle\binom{x+k}{n}"],
    [r"x^n=\sum_{k=0}^{n}{n\brace k}x^{\underline k}"],
    [r"{n\brace 2}=2^{n-1}-1,\quad n\ge1"],
    [r"{n\brace n-1}=\binom n2,\quad n\ge1"],
    [r" Let $B_n$ be the Bell numbers.", r"B_{n+1}=\sum_{k=0}^n\binom nkB_k"],
    [r" Let $B_n$ be the Bell numbers.", r"\sum_{n\ge0}B_n\frac{z^n}{n!}=e^{e^z-1}"],
    [r" Let $B_n$ be the Bernoulli numbers.", r"B_n=\sum_{k=0}^{n}(-1)^k\frac{k!}{k+1}{n\brace k}"],
    [r" Let $B_n$ be the Bernoulli numbers.", r"\sum_{k=0}^{n}\binom{n+1}kB_k=0,\quad n\ge1"],
    [r" Let $E_n$ be the Euler numbers.", r"\sum_{k=0}^n\binom{2n}{2k}E_{2k}=0,\quad n\ge1"],
    [r"T(z)=\sum_{n\ge1}n^{n-1}\frac{z^n}{n!}", r"T(z)=z\exp(T(z))"],
    [r"T(z)=\sum_{n\ge1}n^{n-1}\frac{z^n}{n!}", r"\int_0^z\frac{T(w)}{w}\,dw=T(z)-\frac12T(z)^2"],
    [r" Put $A(z)=\tan z+\sec z$. Then", r"2A'(z)=1+A(z)^2"],
    [r"(\arcsin z)^2=\frac12\sum_{n=1}^\infty\frac{(2z)^{2n}}{n^2\binom{2n}{n}}"],
    [r"\int_0^x\frac{dt}{\cos t}=\log(\sec x+\tan x)"],
    [r"\sin(3x)=3\sin x-4\sin^3x"],
    [
        r"P(z,u)=(1-z)^{-u}",
        r"H_n=\sum_{j=1}^n1/j",
        r"[z^n]\left.\frac{\partial P(z,u)}{\partial u}\right|_{u=1}=H_n",
    ],
    [r"p_n(u)=\left(\frac{1+u}2\right)^n", r"p_n''(1)+p_n'(1)-p_n'(1)^2=\frac n4"],
    [r"\sum_{n\ge0}\binom{-1/3}{n}z^n=\frac1{\sqrt[3]{1+z}}"],
    [r"\sqrt[3]{1+3z+3z^2+z^3}=1+z"],
    [r"\prod_{k=0}^{n-1}(1+xq^k)=\sum_{k=0}^nq^{\binom k2}\binom nk_qx^k"],
    [r"\sum_{k=0}^nq^{k^2}\binom nk_q^2=\binom{2n}n_q"],
    [r"\sum_{j=0}^{2m}(-1)^j\binom{2m}{j}_q=(q;q^2)_m"],
    [r"\sum_{j=0}^{m}q^j\binom{r+j}{j}_q=\binom{m+r+1}{m}_q"],
    [r"\binom nk_q=\binom{n-1}{k-1}_q+q^k\binom{n-1}k_q,\quad 1\le k\le n-1"],
    [r"\sum_{k=0}^n\frac{q^k}{(q;q)_k}=\frac1{(q;q)_n}"],
    [r"\sum_{k=0}^n\frac{(q^{-n};q)_k(a;q)_k}{(q;q)_k(c;q)_k}q^k" r"=\frac{(c/a;q)_n}{(c;q)_n}a^n"],
    [r"\sum_{k=1}^n\frac{q^k}{(1-q^k)(1-q^{k+1})}=\frac{q(1-q^n)}{(1-q)^2(1-q^{n+1})}"],
    [r"\prod_{n\ge1}(1+q^n)=\prod_{n\ge1}\frac1{1-q^{2n-1}}"],
    [r"\prod_{i\geq1}(1+q^i+q^{2i})=\prod_{i\geq1}\frac{1}{(1-q^{3i-1})(1-q^{3i-2})}"],
    [r"(-q;q)_\infty(q;q^2)_\infty=1"],
    [
        r" Let $p(n)$ be the number of partitions of $n$.",
        r"\sum_{n=0}^\infty p(n)q^n=\prod_{k=1}^\infty\frac1{1-q^k}",
    ],
    [
        r" Let $D(m,0)=D(0,n)=1$ and",
        r"D(m,n)=D(m-1,n)+D(m,n-1)+D(m-1,n-1),\qquad m,n\ge1",
        r"D(m,n)=\sum_{k=0}^{m}\binom mk\binom nk2^k",
    ],
    [r"n!\,[z^n](e^z-1)^k=\sum_{j=0}^k(-1)^j\binom kj(k-j)^n"],
    [r"n!\,[x^n](\cosh x)^r=\frac{1}{2^r}\sum_{j=0}^{r}\binom{r}{j}(r-2j)^n"],
    [r"{n\brace k}=\frac{1}{k!}\sum_{j=0}^{k}(-1)^{k-j}\binom{k}{j}j^n"],
    [
        r"F(z,u)=1+zu^2F(z,u)^2+zu\,\frac{uF(z,u)-F(z,1)}{u-1}",
        r"F(z,1)=\frac{(1-12z)^{3/2}-1+18z}{54z^2}",
    ],
    [
        r"F(z,u)=1+zu^2F(z,u)^2+zu\,\frac{uF(z,u)-F(z,1)}{u-1}",
        r"[z^n]F(z,1)=\frac{2\cdot3^n}{(n+1)(n+2)}\binom{2n}{n}",
    ],
    [
        r" In the Riordan group",
        r"\left(\frac1{1-x},\frac x{1-x}\right)^{-1}=\left(\frac1{1+x},\frac x{1+x}\right)",
    ],
    [r"\sum_{j=0}^m{m\brack j}\binom jr={m+1\brack r+1}"],
    [r"\sum_{k=0}^n\binom nk{k\brace m}={n+1\brace m+1}"],
    [r"\sum_{k=0}^n\sum_{j=0}^{n-k}\frac{n!}{k!j!(n-k-j)!}=3^n"],
    [r"\sum_{k=0}^n\sum_{j=k}^n\binom nj\binom jk=3^n"],
    [
        r"\sum_{k=0}^n\sum_{j=0}^k\binom nk\binom{n+k}k\binom kj^3"
        r"=\sum_{k=0}^n\binom nk^2\binom{n+k}k^2"
    ],
    [
        r"\left(\sum_{k=0}^n\binom nk^3\right)\left(\sum_{k=0}^{2n}\binom{2n}k^2\right)"
        r"=\binom{4n}{2n}\sum_{k=0}^n\binom nk^3"
    ],
    [r"\left(\sum_{n\ge0}\frac{x^n}{n!^2}\right)^2=\sum_{n\ge0}\binom{2n}n\frac{x^n}{n!^2}"],
    [r"\int_0^x(x-t)^2\sin t\,dt=x^2-2+2\cos x"],
    [r"\exp(x+y)=\exp(x)\exp(y)"],
    [r"\sin(x+y)=\sin x\cos y+\cos x\sin y"],
    [r"e^{e^z-1}=\frac1ee^{e^z}"],
    [r"\sum_{n\ge0}{n\brace k}\frac{x^n}{n!}=\frac{(e^x-1)^k}{k!}"],
    [r"\sum_{n\ge k}{n\brack k}\frac{x^n}{n!}=\frac1{k!}\left(\log\frac1{1-x}\right)^k"],
    [r"\sum_{n\ge0}\sum_{k=0}^n{n\brace k}u^k\frac{z^n}{n!}=e^{u(e^z-1)}"],
]


def claim_of(parts):
    return check_text(paper(*parts), mend=False).claims[-1]


@pytest.mark.parametrize("parts", IDENTITIES, ids=lambda parts: parts[-1])
def test_it_is_proved(parts):
    assert claim_of(parts).outcome.verdict == "proved"


def late_slips(relation):
    """Right sides that agree with the true one in all the first cases or terms."""
    right = relation.right
    for index in relation.indices:
        yield e.Add((right, e.Binomial(e.Variable(index), integer(8), ())))
        yield e.Add((right, e.Iverson(e.Variable(index), "=", integer(5))))
    for letter in (
        sorted(e.Add(relation.sides).letters & set("zxq")) if not relation.indices else ()
    ):
        yield e.Multiply((right, e.Add((integer(1), e.Power(e.Variable(letter), integer(12))))))


@pytest.mark.slow
@pytest.mark.parametrize("parts", IDENTITIES, ids=lambda parts: parts[-1])
def test_no_prover_takes_a_late_slip(parts):
    relation = claim_of(parts).assertion.relation
    twins = [relation.between(relation.left, right) for right in late_slips(relation)]
    assert twins
    for twin in twins:
        for name in PROVERS:
            with suppress(UnsupportedError, ZeroDivisionError):
                assert not isinstance(order._prover(f"{name}.prove")(twin, order.decide), Proof)
