"""Small papers with no spec. The series are those of the OEIS entries that the tests name."""

import pytest
from support import check_text, initials, paper

CATALAN = r"1+z+2z^2+5z^3+14z^4+42z^5+\cdots"  # A000108
MOTZKIN = r"1+z+2z^2+4z^3+9z^4+21z^5+\cdots"  # A001006
TERNARY = r"1+z+3z^2+12z^3+55z^4+273z^5+\cdots"  # A001764
CLOSED = r"\frac{1-\sqrt{1-4z}}{2z}"


@pytest.mark.parametrize(
    ("definition", "true", "false"),
    [
        ("C=1+zC^2", f"C={CLOSED}", r"C=\frac{1-\sqrt{1+4z}}{2z}"),
        ("C(z)=1+zC(z)^2", f"C(z)={CATALAN}", r"C(z)=1+z+2z^2+5z^3+15z^4+\cdots"),
        ("C(z)=1+zC^2(z)", "C(0)=1", "C(0)=2"),
        ("C(z)=1+zC^2(z)", "C(1/4)=2", "C(-2)=1"),
        ("C(z)=1+zC^2(z)", r"\lim_{z\to0}C(z)=1", r"\lim_{z\to0}C(z)=2"),
        (r"u(z)=z\sqrt{1+z}", r"u(-z)=-z\sqrt{1-z}", r"u(-z)=z\sqrt{1-z}"),
        (r"C=\frac1{1-zC}", r"[z^n]C=\frac1{n+1}\binom{2n}n", r"[z^n]C=\frac1{n+2}\binom{2n}n"),
        ("zC(z)^2-C(z)+1=0", "[z^5]C(z)=42", "[z^5]C(z)=43"),
        ("M(t)=1+tM(t)+t^2M(t)^2", f"M(z)={MOTZKIN}", r"M(t)=\frac{1-t-\sqrt{1-2t+3t^2}}{2t^2}"),
        ("y=1+xy^2", r"y=\frac{1-\sqrt{1-4x}}{2x}", r"y=\frac{1-\sqrt{1-4x}}{2}"),
        ("T=1+zT^3", f"T={TERNARY}", r"T=1+z+3z^2+12z^3+56z^4+\cdots"),
        ("T(x)=1+xT(x)^3", f"T(z)={TERNARY}", r"T(x)=1+x+3x^2+13x^3+55x^4+\cdots"),
        (
            "T(s)=1+sT(s)^3",
            r"[s^n]T(s)=\frac1{2n+1}\binom{3n}n",
            r"[s^n]T(s)=\frac1{n+1}\binom{3n}n",
        ),
        (f"C(z)={CLOSED}", "C(z)=1+zC(z)^2", "C(z)=1+2zC(z)^2"),
        (f"C(z)={CLOSED}", r"C(z)=\frac2{1+\sqrt{1-4z}}", r"C(z)=\frac2{1-\sqrt{1-4z}}"),
        (f"C(z)={CLOSED}", r"C(z)=\frac{1\pm\sqrt{1-4z}}{2z}", r"C(z)=\frac{1\pm\sqrt{1-4z}}{4z}"),
        (f"C(z)={CLOSED}", r"\frac{d}{dz}(zC(z))=\frac1{\sqrt{1-4z}}", r"C'(0)=2"),
        (
            "N(z,w)=1+zwN(z,w)+zN(z,w)(N(z,w)-1)",  # A001263
            r"N(z,w)=1+wz+(w+w^2)z^2+(w+3w^2+w^3)z^3+\cdots",
            r"N(z,w)=1+wz+(w+w^2)z^2+(w+2w^2+w^3)z^3+\cdots",
        ),
        (
            r"F(z,u)=1+z\Big(u+\frac1u\Big)F(z,u)-\frac zuF(z,0)",
            r"F(z,0)=\frac{1-\sqrt{1-4z^2}}{2z^2}",
            r"F(z,1)=1+z+2z^2+3z^3+6z^4+11z^5+\cdots",  # A001405 has 10
        ),
        (
            r"G(y)=1+x(y+1+1/y)G(y)-\frac xyG(0)",
            r"G(0)=1+x+2x^2+4x^3+9x^4+\cdots",
            r"G(0)=1+x+2x^2+5x^3+9x^4+\cdots",
        ),
        (r"x=\frac{s}{(1+s)^2}", r"\sqrt{1-4x}=\frac{1-s}{1+s}", r"[x^n]s=\frac1{n+2}\binom{2n}n"),
        (
            r"W(z,u)=\frac1{1-z(u+1/u)}",
            r"[z^{2n}u^0]W(z,u)=\binom{2n}n",
            r"[z^{2n}u^2]W(z,u)=\binom{2n}n",
        ),
        (r"d_{nk}=\frac{k+1}{n+1}\binom{2n-k}{n-k}", "d_{4,1}=14", "d_{4,2}=10"),
    ],
)
def test_what_follows_a_definition_is_a_claim(definition, true, false):
    assert initials(definition, true) == "dp"
    assert initials(definition, false) == "dr"
    assert initials(definition, false, true) == "drp"


@pytest.mark.parametrize(
    ("definition", "true", "false"),
    [
        (r"A=1+zB,\quad B=A^2", f"A={CATALAN}", r"B=1+2z+5z^2+15z^3+\cdots"),
        (r"A=1+zAB,\quad B=1+zA^2", f"B={CATALAN}", r"A=1+z+2z^2+6z^3+\cdots"),
        (r"a_0=a_1=1,\quad a_n=a_{n-1}+a_{n-2}", r"\sum_{n\ge0}a_nx^n=\frac1{1-x-x^2}", "a_6=12"),
        (
            r"F_{n+2}=F_{n+1}+F_n,\quad F_0=0,\quad F_1=1",
            r"F_n=\frac1{\sqrt5}\Big(\Big(\frac{1+\sqrt5}2\Big)^n-\Big(\frac{1-\sqrt5}2\Big)^n\Big)",
            r"F_n=\frac1{\sqrt5}\Big(\Big(\frac{1+\sqrt5}2\Big)^n+\Big(\frac{1-\sqrt5}2\Big)^n\Big)",
        ),
        (r"h_0=0,\quad h_{n+1}=2h_n+1", "h_n=2^n-1", "h_n=2^n+1"),
        (
            r"c_0=1,\quad c_{n+1}=\sum_{k=0}^nc_kc_{n-k}",
            r"c_n=\frac1{n+1}\binom{2n}n",
            r"\sum_{n\ge0}c_nz^n=\frac{1-\sqrt{1-4z}}{2}",
        ),
        (
            r"m_0=1,\quad m_n=m_{n-1}+\sum_{k=0}^{n-2}m_km_{n-2-k},\quad n\ge1",
            rf"\sum_{{n\ge0}}m_nz^n={MOTZKIN}",
            "m_6=52",
        ),
        (
            r"c_0=1,\quad (n+2)c_{n+1}=(4n+2)c_n",
            r"c_n=\frac1{n+1}\binom{2n}n",
            r"c_n=\frac1{n+1}\binom{2n+1}n",
        ),
        (
            r"f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1",
            r"f_1=z+2z^3+5z^5+14z^7+\cdots",
            r"f_0=\frac{1-\sqrt{1-4z^2}}{2z}",
        ),
        (
            r"p_0=1+tp_0+tp_1,\quad p_k=tp_{k-1}+tp_k+tp_{k+1}",
            r"p_0=1+t+2t^2+4t^3+9t^4+\cdots",
            r"p_1=t+2t^2+5t^3+13t^4+\cdots",  # A002026 has 12
        ),
        (
            r"f_i=[i=0]+zf_{i-1}+zf_{i+1},\quad i\in\mathbb Z",
            r"f_0=\frac1{\sqrt{1-4z^2}}",
            r"f_0=\frac{1-\sqrt{1-4z^2}}{2z^2}",
        ),
    ],
)
def test_recursions_and_systems_define_their_solution(definition, true, false):
    found = initials(definition, false, true)
    assert set(found[:-2]) == {"d"}
    assert found[-2:] == "rp"


def test_recursions_may_spread_over_displays_and_text():
    found = initials(
        " Start with $f_0(x)=1$ and $g_0(x)=xf_1(x)+xg_1(x)$.",
        r"f_{j+1}(x)=xf_j(x)+xg_j(x)",
        r" for $j\ge0$, and",
        r"g_j(x)=xf_{j+1}(x)+xg_{j+1}(x),\quad j\ge1",
        r"F(y)=\sum_{j\ge0}f_jy^j,\quad G(y)=\sum_{j\ge0}g_j(x)y^j",
        r"F(0)+G(0)=1+x^2+2x^4+5x^6+\cdots",
        r"F(1)+G(1)=1+x+2x^2+3x^3+7x^4+\cdots",
    )
    assert found == "ddddpr"


def test_a_sum_ties_a_function_to_its_coefficients():
    total = r"C(z)=\sum_{n\ge0}c_nz^n"
    assert initials(total, "C(z)=1+zC(z)^2", "c_4=14", "c_5=41") == "ddpr"
    assert initials(total, r"c_n=\binom{2n}n", r"C(z)=\frac1{\sqrt{1-4z}}") == "ddp"
    assert initials(f"{total}={CLOSED}", "c_4=14", "c_5=41") == "ddpr"


def test_a_name_may_be_explained_after_its_use():
    assert initials(r"C(z)=\frac{1-W}{2z}", r" with $W=\sqrt{1-4z}$", f"C(z)={CATALAN}") == "dp"


def test_a_new_section_or_example_may_use_a_letter_anew():
    first = "C(z)=1+zC(z)^2", f"C(z)={CATALAN}"
    second = "C(z)=1+zC(z)+z^2C(z)^2", f"C(z)={MOTZKIN}"
    assert initials(r"\section{A}", *first, r"\section{B}", *second) == "dpdp"
    example = r"\begin{example}", *second, r"\end{example}"
    assert initials(*first, *example, f"C(z)={CLOSED}") == "dpdpp"
    geometric = r"C(z)=\frac1{1-2z}", r"C(z)=1+2z+4z^2+\cdots"
    assert initials(*first, r"\section{B}", *geometric) == "dpdp"


def test_a_slip_is_caught_in_a_later_section():
    slip = r"C(z)=1+z+2z^2+5z^3+14z^4+43z^5+132z^6+\cdots"
    assert initials(r"\section{A}", "C(z)=1+zC(z)^2", r"\section{B}", slip) == "dr"
    assert initials(r"\section{A}", "C(z)=1+zC(z)^2", r"\section{B}", f"C(z)={TERNARY}") == "du"


def test_an_abbreviation_holds_until_it_is_rebound():
    found = initials(r"W=\sqrt{1-4z}", "W^2=1-4z", r"W=\sqrt{1-2z-3z^2}", "W^2=(1+z)(1-3z)")
    assert found == "dpdp"


def test_new_recursions_carry_their_sums_along():
    found = initials(
        r"f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1",
        r"F(u)=\sum_{i\ge0}f_iu^i",
        r"f_0=1+zf_0+zf_1,\quad f_i=zf_{i-1}+zf_i+zf_{i+1},\quad i\ge1",
        f"F(0)={MOTZKIN}",
    )
    assert found == "dddddp"


@pytest.mark.parametrize(
    "parts",
    [
        ["1-z-z^2=0"],
        ["z=z^2"],
        ["x^2=x+1"],
        ["1-z(u+1/u)=0"],
        ["u=z(1+u^2)"],
        [r"\binom n2=28"],
        [r" Solve", r"\binom n2=2n"],
        ["k=n+1", r"\binom kk=1"],
        ["n=2k", r"\binom nk=\binom n{n-k}"],
        ["K(z,u)=u-z(1+u^2)", "K(z,u)=0"],
        ["K(z,u)=u-z(1+u^2)", "K(z,u)=u-z(1+u+u^2)"],
        ["P(u)=u+1/u", "P'(u)=0", r"z=\frac1{P(u)}"],
        ["C=1+zC^2", "C=2"],
        ["C=1+zC^2", "1-zC=0"],
        ["C=1+zC^2", "2zC=1"],
        ["C=1+zC^2", rf"C={CLOSED}\quad\text{{or}}\quad C=\frac{{1+\sqrt{{1-4z}}}}{{2z}}"],
        ["C=1+zC^2", r" Of the roots", rf"C=\frac{{1+\sqrt{{1-4z}}}}{{2z}},\quad C={CLOSED}"],
        ["N=1+zwN+zN(N-1)", " With no marks,", f"N={CATALAN}"],
        ["C(z)=1+zC(z)^2", r" It is tempting, but wrong, to write", r"C(z)=\frac1{1-z}"],
        [r"a_n=2a_{n-1}", "a_n=2^n"],
        [r"c_0=1,\quad c_{n+1}=\sum_{k=0}^nc_kc_{n-k}", r"c_n=\sum_{k=1}^nc_{k-1}c_{n-k}"],
        [r"W(z,u)=\frac1{1-z(u+1/u)}", r"[u^0]W(z,u)=\frac1{\sqrt{1-4z^2}}"],
        [r"\frac{5x+1}{(x-3)(x+5)}=\frac c{x-3}+\frac d{x+5}"],
        [r"\pi=3.14"],
    ],
)
def test_no_one_is_accused_of_an_equation_to_solve_or_a_reused_letter(parts):
    assert not set(initials(*parts)) & set("rm")


@pytest.mark.parametrize(
    "parts",
    [
        ["G(z)=A(z)+z", "G(1)=A(z)+1"],
        ["[z^2](1+F)^2=0"],
        [r"\frac{d}{dz}(zF)=F"],
        [r"\frac{d}{dz}(az)=a(z)"],
        ["F(z)=F(x)"],
        [r"W(z)=\sqrt{1-6z+5z^2}", r"W(2)=3"],
        [r"G(z)=\sqrt{\frac{2-3z-2\sqrt{1-4z}}z}", r"G(-z)=-\sqrt{\frac{2\sqrt{1+4z}-2-3z}z}"],
        ["k=n", r"\binom nk=1"],
        [r"W(z,u)=\frac1{1-z(u+1/u)}", r"[u^0]W(z,u)=0"],
        [r"\sum_{k=0}^na_k=(n+1)a_k"],
        [r"(a\pm b)^2=a^2+b^2+2ab"],
    ],
)
def test_an_unknown_name_proves_nothing_false(parts):
    assert initials(*parts)[-1] not in "pc"


def test_a_mistyped_identity_is_refuted():
    assert initials("1-6z+5z^2=(1-z)(1-4z)") == "r"
    assert initials(r"\sum_{k=0}^n\binom nk^2=\binom{2n}{n+1}") == "r"


def test_a_verdict_names_the_lines_that_it_took_as_given():
    text = paper(r"W=\sqrt{1-4z}", " text", "C=1+zC^2", r"C=\frac{1-W}{2z}", r"C=\frac{1-W}{z}")
    *_, true, false = check_text(text).claims
    assert true.given == false.given == [1, 3]
    assert true.outcome.reason.endswith("given lines 1, 3")
    assert false.correction == r"C=\frac{1-W}{2z}"


def test_a_sum_with_no_normal_form_gives_way_to_its_closed_form():
    parts = (
        r"c_n=\frac1{n+1}\binom{2n}{n}",
        r"C(x)=\sum_{n\ge0}c_nx^n=\frac{1-\sqrt{1-4x}}{2x}",
        "H(x)=xC(x)+xH(x)C(x)",
        r"H(x)=\frac{xC(x)}{1-xC(x)}",
    )
    assert initials(*parts) == "ddpdp"


def test_an_equation_in_which_the_length_cancels_is_no_substitution():
    assert initials(r"x=\frac{v}{v}+v-v", "v=x+v-x+v^2") == "uu"
