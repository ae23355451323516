"""A changed digit can turn a square root into one that has no normal form."""

import pytest


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"W=(1-4x)^{1/3}", r"the coefficient of $x$ is $-2$ in the model, $-\frac{4}{3}$"),
        (r"W=\sqrt[3]{1-6x}", r"the coefficient of $x^2$ is $-2$ in the model, $-4$"),
        (r"(1-3z)^{1/3}=1-z-z^2-2z^3+\cdots", r"the coefficient of $z^3$ is $-\frac{5}{3}$"),
        (r"W=\sqrt{1-4z^0}", "is not real near 0"),
        (r"C=\frac{1-\sqrt{-1-4x}}{2x}", "is not real near 0"),
    ],
)
def test_a_false_formula_is_refuted(check, formula, reason):
    (claim,) = check("dyck", formula).claims
    assert claim.outcome.verdict == "refuted"
    assert reason in claim.outcome.reason
    assert claim.correction or not formula.startswith(("W", "C"))


@pytest.mark.parametrize(
    "formula",
    [
        r"W^2=\left((1-4x)^{1/3}\right)^3",
        r"W=\frac{(1-4x)^{1/3}}{(1-4x)^{-1/6}}",
        r"(1-3z)^{1/3}=1-z-z^2-\frac53z^3+\cdots",
        r"x=\frac{1+\left(\sqrt{4x-1}\right)^2}{4}",
        r"C=C+1-4x+\left(\sqrt{4x-1}\right)^2",
        r"\left(\sqrt{z-1}\right)^2=\sqrt{(z-1)^2}",
    ],
)
def test_a_formula_that_may_be_true_is_not_refuted(check, formula):
    assert check("dyck", formula).faults == []


def test_a_root_that_the_kernel_does_not_have_is_a_slip(check):
    (claim,) = check("dyck", "r_1r_3=1").claims
    assert (claim.outcome.verdict, claim.correction) == ("malformed", "r_1r_2=1")
