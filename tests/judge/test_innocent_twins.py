"""Papers in which our reading, and not the author, would be at fault. All are model-labelled."""

import pytest
from support import initials


@pytest.mark.parametrize(
    "parts",
    [
        (
            r"T(x)=\sum_{n\ge0}2^nx^n",
            r" Let $T(x,y)$ also count the parts.",
            r"\frac{\partial}{\partial y}T(x,y)=0",
        ),
        (r" For $n$ even,", r"a_n=2^{n}", r" For $n$ odd,", r"a_n+1=2^{n}+1"),
        (r" For $n$ even,", r"a_n=2^{n}.", r" Then", r"\sum_{k=0}^na_k=2^{n+1}-1"),
        (
            r" If $n$ is even then",
            r"a_n=b_n+c_n",
            r" If $n$ is odd then",
            r"a_n=b_n-c_n",
            r" So",
            r"2c_n=0",
        ),
        (
            r"A(x)=1+xA(x)B(x)",
            r" Therefore",
            r"A(x)(1-xB(x))=1",
            r" and so",
            r"A(x)=\frac1{1+xB(x)}",
            r" that is",
            r"A(x)+xA(x)B(x)=1",
        ),
        (
            r"F(x,y)=\frac{1}{1-x-x^2y}",
            r" Differentiating in $y$ and putting $y=1$ gives",
            r"\frac{1}{1-x-x^2}",
        ),
        (r"a_n=2^n", r"b_n=3^n", r" The first values of $b_n$ are", r"1,2,4,8,16,32,\ldots"),
        (r" It is not true that", r"f(x)=g(x)h(x)", r" However", r"\frac{f(x)}{g(x)}=h(x)"),
    ],
)
def test_the_last_formula_is_not_vouched_for(parts):
    assert initials(*parts)[-1] not in "pc"


@pytest.mark.parametrize(
    "parts",
    [
        (r"a_n=n!", r"a_n(1)=a_n", r"a_n=\sum_{i=1}^na_n(i)"),
        (
            r" We count ballot words $B_n$.",
            r"B_1=1,\quad B_2=2,\quad B_3=5,\quad B_4=14,\quad B_5=42",
        ),
        (
            r"\section{Class 1}",
            r" We get",
            r"a_2=2,\quad a_3=5,\quad a_4=13",
            r"\section{Class 2}",
            r" We get",
            r"a_n=\frac1{n+1}\binom{2n}n",
        ),
        (
            r" For the pattern 112 we find",
            r"F(x)=\frac{1-x}{1-3x+x^2+x^3}",
            r" For the pattern 121 we find",
            r"F(x)=\frac{1-x}{1-3x+2x^2+x^3}",
        ),
        (
            r"F(x)=1+xF(x)G(x)+x^2H(x)",
            r" Similarly, for the signed count,",
            r"F(x)=\frac{1-x^2H(x)}{1-xG(x)}",
        ),
        (r"C(x)=\frac{1-\sqrt{1-4x}}{2x}", r" The other root is", r"\frac{1+\sqrt{1-4x}}{2x}"),
        (
            r"a_n=a_{n-1}+a_{n-2}",
            r" Taking $a_0=0$, $a_1=1$ we get",
            r"\sum_{n\ge0}a_nx^n=\frac{x}{1-x-x^2}",
            r" Taking $a_0=2$, $a_1=1$ we get",
            r"\sum_{n\ge0}a_nx^n=\frac{2-x}{1-x-x^2}",
        ),
        (r" Let $F_n$ be the Fibonacci numbers. Pour $n$ pair,", r"F_{n+1}F_{n-1}=F_n^2+1"),
        (
            r" All our series are exponential. Let $A(x)$ be the generating function of $a_n$.",
            r"a_n=2^n",
            r" so",
            r"A(x)=e^{2x}",
        ),
        (
            r"\begin{proof}",
            " So $p_{j+1}-1=p_j$, and never $p_{k-1}=p_k$.",
            r"\end{proof}",
            "p_3=p_5",
        ),
        (r"\frac{(x+d)^2}{x^2-D}=\frac{x^2+2xd+D}{x^2-D}=2x^2+2xd-1",),
        ("T=1+xT^2", " Suppose that $x^2-5y^2=1$. It follows that", r"T=1+xT^2(x^2-5y^2)^3"),
    ],
)
def test_no_formula_is_accused(parts):
    assert not set(initials(*parts)) & set("rm")


def test_a_later_slip_does_not_convict_an_earlier_step():
    assert (
        initials(
            *(
                r"A(x)=1+xA(x)B(x)+x^2B(x)",
                r" Rearranging,",
                r"A(x)(1-xB(x))=1+x^2B(x)",
                r" Therefore",
                r"A(x)=\frac{1-x^2B(x)}{1-xB(x)}",
            )
        )
        == "upr"
    )


def test_of_two_later_definitions_none_is_picked():
    assert (
        initials(
            *(
                r" Our main theorem is",
                r"\sum_{k=0}^n a_k=2^{n+1}-1",
                r"\section{Warm-up}",
                r" Let",
                r"a_n=2^n",
                r"\section{Main}",
                r" Let",
                r"a_n=3^n",
            )
        )[0]
        == "u"
    )
