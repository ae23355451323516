"""The expansions are those of Flajolet and Sedgewick, "Analytic combinatorics", chapter VI."""

import random
from fractions import Fraction
from math import comb, pi, prod, sqrt

import pytest

from kernelproof.algebra.fields.algebraic import radicand
from kernelproof.evaluate.domains.asymptotic import Expansions

CATALAN = r"\frac1{n+1}\binom{2n}{n}"
LEAD = r"\frac{4^n}{\sqrt{\pi n^3}}"
MOTZKIN = r"[z^n]\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"


@pytest.mark.parametrize(
    "text",
    [
        rf"{CATALAN}\sim{LEAD}",
        rf"{CATALAN}={LEAD}(1-\frac{{9}}{{8n}}+\frac{{145}}{{128n^2}}+O(n^{{-3}}))",
        rf"[z^n]\frac{{1-\sqrt{{1-4z}}}}{{2z}}\sim{LEAD}(1-\frac{{9}}{{8n}}+\cdots)",
        MOTZKIN + r"=\sqrt{\frac{3}{4\pi n^3}}3^{n+1}(1-\frac{39}{16n}+O(\frac1{n^2}))",
        r"n!=\sqrt{2\pi n}(\frac{n}{e})^n(1+\frac1{12n}+\frac1{288n^2}+O(n^{-3}))",
        r"[z^{2n}]\frac1{\sqrt{1-4z^2}}\sim\frac{4^n}{\sqrt{\pi n}}",
        r"[z^n]\frac1{\sqrt{1+4z}}\sim\frac{(-4)^n}{\sqrt{\pi n}}",
        r"[z^n]\frac{z}{1-z-z^2}=\frac1{\sqrt5}(\frac{1+\sqrt5}2)^n+O(1)",
        r"(n+1)^2-n^2\sim2n",
        r"\frac1{n+1}=\frac1n+O(\frac1{n^2})",
    ],
)
def test_proves(outcome, text):
    assert outcome(text).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (rf"{CATALAN}\sim2\cdot{LEAD}", r"tends to $\frac{1}{2}$"),
        (rf"\binom{{2n}}{{n}}\sim{LEAD}", "behaves like $n$"),
        (rf"{CATALAN}={LEAD}(1-\frac{{7}}{{8n}}+O(n^{{-2}}))", "error term"),
        (rf"{CATALAN}={LEAD}(1+O(n^{{-2}}))", "error term"),
        (rf"{CATALAN}\sim{LEAD}(1-\frac{{7}}{{8n}}+\cdots)", "error term"),
        (r"\frac1{n+1}=\frac5n+O(\frac1{n^2})", r"$-\frac{4}{n}$"),
        (r"3^n+2^n=3^n+O(n^{10})", "$2^n$"),
    ],
)
def test_refutes(outcome, text, reason):
    found = outcome(text)
    assert found.verdict == "refuted"
    assert reason in found.reason


@pytest.mark.parametrize(
    "text",
    [
        r"[z^n]\frac1{\sqrt{1-4z^2}}\sim\frac{2^n}{\sqrt{2\pi n}}",
        r"[z^n]\frac1{1-z^3}\sim\frac13",
        r"2^n+(-2)^n\sim2^n",
        r"[z^n]\frac{\sqrt{z}}{1-z}\sim1",
        r"(z+z^2)^n\sim z^n",
        r"n(1+O(\frac1n))=n(1+O(\frac1{n^2}))",
    ],
)
def test_periodic_or_unclear_growth_is_unchecked(outcome, text):
    assert outcome(text).verdict == "unchecked"


@pytest.mark.parametrize("seed", range(6))
def test_the_second_term_is_the_one_that_large_values_show(outcome, seed):
    a, b = (random.Random(seed * 2 + k).randint(0, 4) for k in range(2))
    n = 20_000
    ratio = comb(2 * n + a, n + b) / (4**n * 2**a) * sqrt(pi * n)
    eighths = round((ratio - 1) * n * 8)
    for c, verdict in ((eighths, "proved"), (eighths + 1, "refuted")):
        right = rf"\frac{{2^{{2n+{a}}}}}{{\sqrt{{\pi n}}}}(1+\frac{{{c}}}{{8n}}+O(n^{{-2}}))"
        assert outcome(rf"\binom{{2n+{a}}}{{n+{b}}}={right}").verdict == verdict


@pytest.mark.parametrize(
    ("function", "coefficients"),
    [
        (r"\frac1{\sqrt{1-4z}}", lambda n: comb(2 * n, n)),
        (r"\frac1{\sqrt{1+4z}}", lambda n: comb(2 * n, n) * (-1) ** n),
        (r"\frac1{(1-z)\sqrt{1-4z}}", lambda n: sum(comb(2 * k, k) for k in range(n + 1))),
        (r"(\frac1{1-4z}-\frac1{\sqrt{1-4z}})", lambda n: 4**n - comb(2 * n, n)),
        (r"\frac1{\sqrt{1-2z-3z^2}}", lambda n: sum(comb(n, k) * comb(n - k, k) for k in range(n))),
    ],
)
@pytest.mark.parametrize(("slope", "shift"), [(1, 0), (1, -3), (2, 1)])
def test_expansions_fit_the_true_coefficients(relation, function, coefficients, slope, shift):
    claim, n = relation(rf"[z^{{{slope}n{shift:+}}}]{function}=0"), 300
    expansion = Expansions(claim.roles, "n", 3).one(claim.left)
    exact = Fraction(coefficients(slope * n + shift), expansion.rate.integer() ** n)
    approximate = sum(real(c) * n ** float(e) for e, c in expansion.terms.items())
    assert approximate == pytest.approx(float(exact), rel=1e-5)


def real(value):
    names = {root.name: sqrt(real(radicand(root))) for root in value.roots} | {r"\pi": pi}
    top, bottom = (
        sum(
            float(c)
            * prod(
                names[x] ** int(k) for x, k in zip(poly.context().names(), powers, strict=True) if k
            )
            for powers, c in poly.terms()
        )
        for poly in (value.num, value.den)
    )
    return top / bottom
