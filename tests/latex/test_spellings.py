"""Functions and marked names, however they are typed."""

import pytest
from support import initials

from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula


def node(text):
    (statement,) = parse_formula(text)
    return statement.nodes[0]


@pytest.mark.parametrize(
    "text",
    [
        r"\,_2F_1(a,b;c;z)",
        r"{}_2F_1\left[{a,b\atop c}\middle|z\right]",
        r"{}_{2}F_{1}\left(a,b\atop c\middle|z\right)",
        r"\,_2F_1\bigg[\genfrac..{0pt}{}{a,b}{c}\bigg|z\bigg]",
        r"{}_2F_1\left(\begin{matrix}a&b\\c\end{matrix};z\right)",
        r"{}_2F_1\left(\left.\begin{array}{c}a,b\\c\end{array}\right|z\right)",
    ],
)
def test_the_hypergeometric_series_has_one_reading(text):
    assert node(text) == node("{}_2F_1(a,b;c;z)")


def test_a_stacked_series_has_its_value():
    assert initials(r"(1-z)\,_2F_1\left[{1,2\atop 2};z\right]=1") in "pc"
    assert initials(r"{}_1F_0\left[{2\atop -};z\right]=1+2z+3z^2+5z^3+\cdots") == "r"


def test_a_subscript_before_another_f_stays_a_subscript():
    assert node("a_2F_1(z)").factors[0] == node("a_2")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2sin(z)", r"2\sin(z)"),
        (r"a\,log\,{z}", r"a\log z"),
        ("cos^2 z", r"\cos^2z"),
        ("f^{'}(z)", "f'(z)"),
        (r"\sum_{\substack{k<n,\\ k>0}}k", r"\sum_{\substack{k<n\\ k>0}}k"),
        ("ln(z)", "l n(z)"),
        ("T_{exp}", "T_{e x p}"),
        (r"\sin{(2)}z", r"\sin(2)z"),
        (r"\frac{\partial^{(j)}f}{\partial z^j}", r"\frac{\partial^jf}{\partial z^j}"),
        (r"\frac{d^{(2)}f}{dz^2}", r"\frac{d^2f}{dz^2}"),
    ],
)
def test_a_function_is_read_as_it_is_meant(typed, meant):
    assert node(typed) == node(meant)


def test_the_argument_of_a_function_ends_at_a_sum():
    assert node(r"\sin1\sum_{k=0}^nk").factors[0] == node(r"\sin1")


@pytest.mark.parametrize("name", [r"f_\ominus", r"S_{\oplus}^*", r"Z^\circ", r"Z^{\circ*}"])
def test_a_marked_letter_is_a_name_of_its_own(name):
    assert node(to_latex(node(name))) == node(name)
    parts = rf"{name[0]}=1+z", rf"{name}=\frac1{{1-z}}", rf"{name[0]}{name}=\frac{{1+z}}{{1-z}}"
    assert initials(*parts) == "ddp"
