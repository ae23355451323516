"""Integrals over a whole period of an angle."""

import pytest
import sympy
from support import last_display, paper

PHI = sympy.Symbol("phi")


@pytest.mark.parametrize(("j", "k", "power"), [(2, 1, 2), (4, 1, 4), (3, 2, 3), (6, 3, 2)])
def test_a_trigonometric_polynomial(j, k, power):
    value = sympy.integrate(
        sympy.cos(j * PHI) * sympy.sin(k * PHI) ** power, (PHI, 0, 2 * sympy.pi)
    )
    integral = rf"\oint\cos({j}\phi)\sin({k}\phi)^{power}d\phi"
    assert last_display(paper(f"{integral}={sympy.latex(value)}")).verdict == "proved"
    assert last_display(paper(f"{integral}={sympy.latex(value + 1)}")).verdict == "refuted"


@pytest.mark.parametrize(
    "formula",
    [
        r"\oint\frac{d\theta}{1-4\alpha\cos(\theta)^2}=%s\sum_{n\ge0}\binom{2n}n\alpha^n",
        r"\oint\frac{d\phi}{\sqrt{1-16x\cos(\phi)^2}}=%s\sum_{n\ge0}\binom{2n}n^2x^n",
    ],
)
def test_a_series_is_integrated_term_by_term(formula):
    assert last_display(paper(formula % r"2\pi")).verdict == "checked"
    assert not last_display(paper(formula % r"3\pi")).holds


def test_the_integral_may_be_a_mean():
    found = last_display(paper(r"\oint\cos(\phi)^2d\phi=\frac12"))
    assert found.is_query and "mean" in found.reason


def test_half_an_angle_has_another_period():
    assert last_display(paper(r"\oint\sin(\phi/2)d\phi=0")).verdict == "unchecked"
