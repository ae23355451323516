"""Names with labels, and names of several letters."""

import pytest
from support import initials

NAMES = [
    *(r"A^{\text{even}}", r"F_{\ge}", r"F_{\ge1}", r"F^{\le2}", "F^{[2]}", r"F^{\langle2\rangle}"),
    *(r"G_{\{1,2\}}", "G_{(1,2)}", r"G_\infty", "F^{UD}", "G^{132}", r"\underline F"),
    *(r"\widetilde{F_1}", "GF", "SS_8", r"\mathrm{gf}_1"),
]


@pytest.mark.parametrize("name", NAMES)
def test_what_a_left_side_defines_is_a_name(name):
    definition = rf"{name}(z)=\frac z{{1-z}}"
    assert initials(definition, f"(1-z){name}(z)=z") == "dp"
    assert initials(definition, rf"{name}(z)=z+z^2+z^3+2z^4+\cdots") == "dr"


def test_a_label_may_hold_an_index():
    definition = r"F^{\le h}(z)=\frac{1-z^{h+1}}{1-z}"
    assert initials(definition, r"F^{\le2}(z)-F^{\le1}(z)=z^2") == "dp"


def test_a_label_and_a_subscript_keep_their_own_indices():
    assert initials(r"a_n^{[h]}=n^2+h", r"2a_3^{[1]}=20") == "dp"


def test_an_inverse_is_no_label():
    parts = r"f(z)=\frac z{1-z}", r"f^{\langle-1\rangle}(z)=\frac z{1+z}"
    assert initials(*parts)[-1] in "pc"


def test_a_letter_that_also_stands_alone_is_a_factor():
    assert initials("G=1-z", r"F(z)=\frac1{1-z}", "GF(z)=1") == "ddp"


def test_a_small_letter_with_a_pattern_is_a_count():
    assert initials(r"s_n(132)=\frac1{n+1}\binom{2n}n", "2s_3(132)=10") == "dp"


def test_a_paper_may_define_its_rising_factorial():
    definition = r"x^{(n)}=\prod_{k=0}^{n-1}(x+k)"
    assert initials(definition, r"x^{(n+1)}=x(x+1)^{(n)}")[-1] in "pc"
    assert initials(definition, r"(-1)^{(n+1)}=-(-1)^n")[-1] == "p"
