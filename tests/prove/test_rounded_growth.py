"""Claims on growth with decimals. The true constants come from counting and extrapolation."""

from collections import Counter
from fractions import Fraction
from math import prod

import pytest
from support import check_text, paper

LEVELS = r"g_0=1+zg_0+zg_2,\quad g_i=zg_{i-1}+zg_i+zg_{i+2},\quad i\ge1"
# The least value of 1/u + 1 + u².
RATE = 1 + 3 / 4 ** (1 / 3)


def claim(text):
    return check_text(paper(LEVELS, text), mend=False).claims[-1].outcome


def constant(level, stride=1):
    """The limit of a(n)·n^(3/2)/RATE^n at the multiples of the stride, by Richardson's rule."""
    counts, values = Counter({0: 1}), {}
    for n in range(301):
        if n >= 120 and n % 60 == 0:
            values[n] = counts[level] / RATE**n * (n / stride) ** 1.5
        old, counts = counts, Counter()
        for height, ways in old.items():
            counts.update({height + step: ways for step in (1, 0, -2) if height + step >= 0})
    return sum(y * prod(Fraction(n, n - m) for m in values if m != n) for n, y in values.items())


@pytest.mark.parametrize(
    ("left", "value", "rest"),
    [
        ("[z^n]g_0", constant(0), r"\cdot2.88988^nn^{-3/2}"),
        ("[z^n]g_1", constant(1), r"\frac{(0.346035)^{-n}}{\sqrt{n^3}}"),
        ("[z^{2n}]g_0", constant(0, 2), r"\cdot8.35142^n(n+1)^{-1.5}"),
        ("[z^{n+1}]g_0", constant(0), r"\left(1+\frac3{\sqrt[3]4}\right)^{n+1}n^{-3/2}"),
        (r"\frac{[z^n]g_1}{[z^n]g_0}", constant(1) / constant(0), ""),
    ],
)
def test_right_digits_are_checked_and_wrong_ones_are_not(left, value, rest):
    assert claim(rf"{left}\sim{value:.4f}{rest}").verdict == "checked"
    wrong = claim(rf"{left}\sim{value + 0.02:.4f}{rest}")
    assert (wrong.verdict, "does not tend to 1" in wrong.reason) == ("unchecked", True)


@pytest.mark.parametrize(
    "right",
    [
        r"0.8001\cdot2.88978^nn^{-3/2}",
        r"0.8001\cdot2.88988^nn^{-1/2}",
        r"-0.8001\cdot2.88988^nn^{-3/2}",
        r"0.8001\cdot(-2.88988)^nn^{-3/2}",
        r"0.8001\cdot2.88988^nn^{-3/2}n!",
        r"0.8001\cdot2.88988^nn^{-3/2}+3.5^n",
        r"0.8002\cdot2.88988^nn^{-3/2}",
    ],
)
def test_any_other_growth_is_not_checked(right):
    assert claim(rf"[z^n]g_0\sim{right}").verdict == "unchecked"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\binom{2n}n\sim0.56419\frac{4^n}{\sqrt n}", "checked"),
        (r"n!\sim2.5066\sqrt n\,n^n\cdot0.367879^n", "checked"),
        (r"[z^n]\frac1{1-z-z^2-z^3}\sim0.6184\cdot1.8393^n", "checked"),
        (r"[z^n]\frac1{1-2z^2}\sim1.0\cdot1.4142^n", "unchecked"),
        (r"\binom n2\sim0.5n^2", "proved"),
    ],
)
def test_other_functions(text, verdict):
    assert claim(text).verdict == verdict
