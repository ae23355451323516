"""Printed series, infinite sums, and expansions at a singularity."""

import pytest

CATALAN = r"\frac{1-\sqrt{1-4z}}{2z}"
CATALAN_SUM = r"\sum_{n\ge0}\frac1{n+1}\binom{2n}{n}z^n"


@pytest.mark.parametrize(
    "text",
    [
        CATALAN + r"=1+z+2z^2+5z^3+\cdots",
        r"\frac1{1-z^2}=1+z^2+O(z^4)",
        r"\frac1{z(1-z)}=\frac1z+1+O(z)",
        r"\sum_{n\ge0}\frac{z^n}{n!}=1+z+\frac{z^2}2+\frac{z^3}{6}+\cdots",
        CATALAN_SUM + "=" + CATALAN,
        rf"z({CATALAN_SUM})^2+1={CATALAN_SUM}",
        r"\sum_{n\ge0}\frac1{2n+1}\binom{2n+1}{n}z^{2n+1}=\frac{1-\sqrt{1-4z^2}}{2z}",
        rf"\sum_{{n\ge0}}\frac{{k}}{{2n+k}}\binom{{2n+k}}{{n}}z^n=({CATALAN})^k,\quad k\ge1",
        r"\frac1{1-z}\sum_{n\ge1}\frac{z^n}{n(n+1)}=\sum_{n\ge0}\frac{n}{n+1}z^n",
        r"\sum_{i=1}^\infty a_{i-1}x^i=x\sum_{j=0}^\infty a_jx^j",
        r"\sum_{i=1}^\infty a_ix^i=\sum_{i=0}^\infty a_ix^i-a_0",
        CATALAN + r"=2-2\sqrt{1-4z}+2(1-4z)-2(1-4z)^{3/2}+O((1-4z)^2)",
        r"\sum_{k\ge0}k([z^{k+2}]\frac1{1-z-z^2})x^k=\sum_{k\ge2}(k-2)([z^k]\frac1{1-z-z^2})x^{k-2}",
        r"\sum_{k\ge0}([z^{k+1}]\frac1{\sqrt{1-4z}})x^k=\frac1x(\frac1{\sqrt{1-4x}}-1)",
        r"\frac{e^z+e^{-z}}{2}=\sum_{n\ge0}\frac{z^{2n}}{(2n)!}",
        r"\log\frac1{1-z}=\sum_{n\ge1}\frac{z^n}{n}",
        r"\sum_{n\ge0}x^{kn}=\frac1{1-x^k}",
        r"\prod_{k=1}^\infty(1+x^k)=\prod_{k=1}^\infty\frac{1-x^{2k}}{1-x^k}",
        r"\prod_{i=1}^\infty\sum_{j=0}^mq^{ij}=\prod_{i=1}^\infty\frac{1-q^{i(m+1)}}{1-q^i}",
        r"\sqrt{z+z^2}=z^{1/2}+\frac12z^{3/2}+O(z^{5/2})",
        r"\frac{z}{1-z}=z(1+z+O(z^2))",
        r"\frac{z}{1-z-z^2}=z(1+z+2z^2+\cdots)",
    ],
)
def test_proves(outcome, text):
    assert outcome(text).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "witness"),
    [
        (CATALAN + r"=1+z+2z^2+6z^3+\cdots", "$z^3$ is $5$"),
        (r"\log(1+z)=\sum_{n\ge1}\frac{z^n}{n}", "$z^2$"),
        (r"\sum_{k\ge0}([z^{k+1}]\frac1{\sqrt{1-4z}})x^k=\frac1{x\sqrt{1-4x}}", "$x^{-1}$"),
        (r"\frac1{1-z}=1+z+z^3+\cdots", "$z^2$ is $1$"),
        (r"\frac1{1-z}=1+z+O(z^3)", "$z^2$ is $1$"),
        (r"\frac1{z(1-z)}=1+z+\cdots", "$z^{-1}$ is $1$"),
        (r"\frac1{1-z}=\frac{1-z^{201}}{1-z}", "$z^{201}$ is $1$"),
        (r"\sum_{n\ge0}\frac{z^n}{n!}=1+z+\frac{z^2}2+\frac{z^3}{3}+\cdots", "$z^3$"),
        (rf"{CATALAN_SUM}={CATALAN}+z^{{200}}", "$z^{200}$"),
        (rf"{CATALAN_SUM}={CATALAN}+\frac1z", "$z^{-1}$ is $0$"),
        (CATALAN_SUM.replace("ge0", "ge1") + "=" + CATALAN, "$z^0$ is $0$"),
        (CATALAN_SUM + "=" + CATALAN.replace("1-\\", "1+\\"), "$z^{-1}$"),
        (CATALAN + r"=2+2\sqrt{1-4z}+O(1-4z)", "is $-2$ on the left"),
        (CATALAN + r"=2-2\sqrt{1-4z}+O((1-4z)^{3/2})", "is $2$ on the left, $0$"),
        (CATALAN + r"=2-2\sqrt{1-4z}+3(1-4z)+\cdots", "is $2$ on the left, $3$"),
        (r"\frac{z}{1-z-z^2}=z(1+z+z^2+\cdots)", "$z^3$ is $2$"),
    ],
)
def test_refutes(outcome, text, witness):
    found = outcome(text)
    assert found.verdict == "refuted"
    assert witness in found.reason


@pytest.mark.parametrize(
    "text",
    [
        r"\frac1{1+x}=\frac5x+O(\frac1{x^2})",
        r"\frac1{1+x}=\frac1x-\frac1{x^2}+\cdots",
        r"x^3+x=x^2+O(x)",
        r"\log(2-2z)=-\sum_{n\ge1}\frac{z^n}{n}",
        r"\sum_{n\ge0}x^{n-kn}=\frac1{1-x^{1-k}},\quad k\ge2",
        r"\prod_{k=0}^\infty(1+x^k)=\prod_{k=0}^\infty\frac{1-x^{2k}}{1-x^k}",
        r"\prod_{k=1}^\infty(1+x^k)=\prod_{k=1}^\infty(1+x^k+[k=200])",
        r"1+O(z)=1+O(z^2)",
        r"\frac1{(1-x)^2}+x^5=(1+x+2x^2+\cdots)(1+x+0x^2+\cdots)",
        r"\sum_{i=1}^\infty a_{i-1}x^i=x\sum_{j=1}^\infty a_jx^j",
        # The root changes sign at z = 1/2, where it touches 0.
        r"\sqrt{1-\sqrt{1-(1-2z)^2/4}}=\sqrt{1-\sqrt{3/4}}+O(1-z)",
    ],
)
def test_leaves_unchecked(outcome, text):
    assert outcome(text).verdict == "unchecked"


@pytest.mark.slow
def test_a_guessed_closed_form_is_not_believed(outcome):
    late = CATALAN_SUM.replace("z^n", "[n<40]z^n")
    assert outcome(rf"z({late})^2+1={late}").verdict != "proved"
