"""Γ at an index, and series of numbers that telescope."""

from fractions import Fraction

import pytest
from support import initials


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\sum_{k=0}^n\binom{k+1}1=\frac{\Gamma(n+3)}{2\Gamma(n+1)}", "p"),
        (r"\sum_{k=0}^n\binom{k+1}1=\frac{\Gamma(n+3)}{2\Gamma(n+2)}", "r"),
        # DLMF 5.5.5 and 5.5.3, at whole numbers.
        (r"\binom{2n}n=\frac{4^n\Gamma(n+\frac12)}{\sqrt\pi\,n!}", "p"),
        (r"\binom{2n}n=\frac{4^n\Gamma(n+\frac12)}{n!}", "r"),
        (r"\Gamma(n+\frac12)\Gamma(\frac12-n)=(-1)^n\pi", "p"),
        (r"\Gamma(2n+\frac32)=\frac{(4n+2)!}{4^{2n+1}(2n+1)!}\sqrt\pi", "p"),
        (r"\Gamma(x+1)\sin(\pi x)=0", "u"),
    ],
)
def test_gamma_is_a_factorial(claim, verdict):
    assert initials(claim) == verdict


@pytest.mark.parametrize("gap", [1, 2, 5])
@pytest.mark.parametrize("first", [1, 3])
def test_a_series_that_telescopes_is_its_first_terms(gap, first):
    value = sum(Fraction(1, gap * n) for n in range(first, first + gap))
    series = rf"\sum_{{n={first}}}^\infty\frac1{{n(n+{gap})}}"
    assert initials(rf"{series}=\frac{{{value.numerator}}}{{{value.denominator}}}") == "p"
    assert initials(rf"{series}=\frac{{{value.numerator + 1}}}{{{value.denominator}}}") == "r"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\sum_{n\ge0}\frac1{n(n+1)}=1", "u"),
        (r"\sum_{n\ge1}\frac{n-3}{(n-3)n(n+2)}=\frac34", "u"),
        (r"\sum_{n\ge1}(2n+1)=-1", "u"),
        (r"\sum_{n\ge1}\frac1{n^2}=\frac{\pi^2}6", "c"),
    ],
)
def test_no_other_series_is_said_to_telescope(claim, verdict):
    assert initials(claim) == verdict


def test_a_sum_of_powers_times_a_sequence_is_no_q_hypergeometric_term():
    names = " The harmonic numbers $H_n$ obey"
    claim = r"\sum_{k=1}^nH_kx^k=\frac1{1-x}\left(\sum_{k=1}^n\frac{x^k}k-H_nx^{n+%d}\right)"
    assert initials(names, claim % 1) == "p"
    assert initials(names, claim % 2) == "r"
