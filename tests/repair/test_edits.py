"""Slips in textbook formulas. The expected text is the formula as the books have it."""

import pytest

M = r"M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2}"
SERIES = r"M(z)=1+z+2z^2+4z^3+9z^4+21z^5+51z^6+\cdots"
SUM = r"[z^n]M(z)=\sum_{k=0}^{n}\binom{n}{2k}\frac{1}{k+1}\binom{2k}{k}"
CATALAN = r"[x^n]C=\frac{1}{n+1}\binom{2n}{n}"
OVER = r"M(z)={1-z-\sqrt{1-2z-3z^2}\over 2z^2}"
FACTORED = r"M(z)=\frac{1-z-\sqrt{(1+z)(1-3z)}}{2z^2}"
GROWTH = r"[x^n]C\sim\frac{4^n}{\sqrt{\pi}n^{3/2}}"
ROOTS = r"r_{1,2}=\frac{1-z\pm\sqrt{1-2z-3z^2}}{2z}"
MAPLE = r"M(z)={\frac {1-z-\sqrt {1-2\,z-3\,{z}^{2}}}{2\,{z}^{2}}}"

# The model, the true formula, and pairs of what it has and what is typed instead.
SLIPS = [
    ("motzkin", M, "-\\sqrt", "+\\sqrt"),
    ("motzkin", M, "3z^2", "8z^2"),
    ("motzkin", M, "{2z^2}", "{2z^3}"),
    ("motzkin", M, "{2z^2}", "{2z}"),
    ("motzkin", M, "{2z^2}", "{z^2}"),
    ("motzkin", M, "1-z-", "1-"),
    ("motzkin", M, "-3z^2}}", "}-3z^2}"),
    ("motzkin", M, "1-z-", "1+z-", "3z^2", "5z^2"),
    ("motzkin", M, "2z-", "4z-", "{2z^2}", "{2z^4}"),
    ("motzkin", M, "M(z)", "m_1"),
    ("motzkin", OVER, " 2z^2", " 3z^2"),
    ("motzkin", OVER, "1-z-", "1+z-"),
    ("motzkin", MAPLE, "3\\,{z}^{2}", "3\\,{z}^{3}"),
    ("motzkin", MAPLE, "{2\\,{z}", "{4\\,{z}"),
    ("motzkin", FACTORED, "(1-3z)", ""),
    ("motzkin", FACTORED, "(1-3z)", "(1-3z"),
    ("motzkin", ROOTS, "\\pm", "\\mp"),
    ("motzkin", ROOTS, "3z^2", "5z^2"),
    ("motzkin", SERIES, "21", "12"),
    ("motzkin", SERIES, "z^4", "z^7"),
    ("motzkin", SERIES, "+4z^3", ""),
    ("motzkin", SERIES, "+9", "-9", "51", "50"),
    ("motzkin", r"M(z)=1+zM(z)+z^2M(z)^2", "M(z)^2", "M(z)"),
    ("motzkin", r"M(z)=1+zM(z)+z^2M(z)^2", "zM(z)", "z"),
    ("motzkin", r"m_{j+1}=zm_j+zm_{j+1}+zm_{j+2}", "j+2", "j+3"),
    ("motzkin", r"a_{j+1}=zm_j", "zm_j", "zb_j"),
    ("motzkin", r"m_j=z^jM(z)^{j+1}", "j+1", "j+2"),
    ("motzkin", r"m_j=z^jM(z)^{j+1}", "^{j+1}", "^j"),
    ("motzkin", r"m_j=z^jM(z)^{j+1}", "{j+1}", "{j}+1"),
    ("motzkin", r"m_j=z^jM(z)^{j+1}", "z^j", ""),
    ("motzkin", r"F(u)=\frac{1}{z(r_1-u)}", "r_1", "r_2"),
    ("motzkin", r"F(u)=\sum_{j\ge0}m_ju^j", "ge0", "ge1"),
    ("motzkin", r"zu^2+(z-1)u+z=z\left(u-r_1\right)\left(u-r_2\right)", "=z", "="),
    ("motzkin", r"zu^2+(z-1)u+z=z(u-r_1)(u-r_2)", "zu^2", "2zu^2"),
    ("motzkin", SUM, "k+1", "k+2"),
    ("motzkin", SUM, "k=0", "k=1"),
    ("dyck", CATALAN, "n+1", "n+2"),
    ("dyck", CATALAN, "{2n}", "{3n}"),
    ("dyck", GROWTH, "3/2", "5/2"),
    ("dyck", GROWTH, "4^n", "2^n"),
    ("dyck", r"C=\frac{1-W}{2x}", "2x", "2z"),
    ("dyck", r"C=1+x+2x^2+5x^3+14x^4+\cdots", "x^3", "x^5"),
    ("dyck", r"d_6=z^6+7z^8+35z^{10}+154z^{12}+\cdots", "{10}", "10"),
    (None, r"\sum_{k\ge0}\frac{(2k)!}{k!k!}z^k=\frac{1}{\sqrt{1-4z}}", "(2k)!", "2k!"),
    (None, r"\frac{1}{\sqrt{1-4z}}=\sum_{k\ge0}\binom{2k}{k}z^k", "{2k}", "{2k+1}"),
    (None, r"\binom{2n}{n}=[z^n]((1+z)^2)^n", "((1+z)^2)", "(1+z^2)"),
    (None, r"\sum_{k=0}^{n}\binom{n}{k}z^k=(1+z)^n", "z)^n", "z)"),
    (None, r"(1+z)^3=1+3z+3z^2+z^3", "3z^2", "2z^2"),
    (None, r"\frac{1}{1-z}=1+z+z^2+z^3+\cdots", "1-z", "1+z"),
    (None, r"\sum_{k=0}^{n}\binom{n}{k}=2^n", "k=0", "k=1"),
    (None, r"\sum_{k=0}^{n}\binom{n}{k}^2=\binom{2n}{n}", "{2n}", "{2n+1}"),
]


def mistyped(true, *pairs):
    for right, wrong in zip(pairs[::2], pairs[1::2], strict=True):
        assert right in true
        true = true.replace(right, wrong, 1)
    return true


@pytest.mark.parametrize("case", SLIPS, ids=lambda case: mistyped(*case[1:]))
def test_a_slip_is_undone(corrected, case):
    model, true, *pairs = case
    wanted = true.replace("M(z)=", "m_0=") if "m_1" in pairs else true
    assert corrected(model, f"\\[{mistyped(true, *pairs)}\\]") == f"\\[{wanted}\\]"


def test_the_derived_formula_is_the_last_resort(check):
    (claim,) = check("motzkin", r"M(z)=\frac{7+z^5}{(3-z)^4}").claims
    assert claim.repair == "derived"
    assert claim.correction in (M, FACTORED)


def test_a_wrong_middle_member_is_changed_alone(corrected):
    true = r"\[M(z)=\frac{r_2}{z}=\frac{1}{zr_1}=1+z+2z^2+\cdots\]"
    assert corrected("motzkin", true.replace("zr_1", "2zr_1")) == true


def test_a_wrong_name_before_a_true_chain_is_changed_alone(corrected):
    true = r"\[m_1=zM(z)^2=z+2z^2+5z^3+12z^4+30z^5+\cdots\]"
    assert corrected("motzkin", true.replace("m_1", "m_2")) == true


def test_members_that_follow_a_wrong_one_are_changed_with_it(corrected):
    wrong = r"\[M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{z^2}=2+2z+4z^2+8z^3+\cdots\]"
    assert corrected("motzkin", wrong) == rf"\[{M}=1+z+2z^2+4z^3+\cdots\]"


@pytest.mark.parametrize(
    ("typed", "true"),
    [
        (r"C(z)=\frac{1}{1-zC(z}", r"C(z)=\frac{1}{1-zC(z)}"),
        (r"C(z)=\frac{1-\sqrt{1-4z}{2z}", r"C(z)=\frac{1-\sqrt{1-4z}}{2z}"),
        (r"C(z)=1+z+2z^2+5z^3+\cdots)", r"C(z)=1+z+2z^2+5z^3+\cdots"),
        (r"C(z)=(1+z", r"C(z)=\frac{1-\sqrt{1-4z}}{2z}"),
    ],
)
def test_an_odd_bracket_or_brace_is_malformed_and_mended(check, typed, true):
    (fault,) = check(None, "C(z)=1+zC(z)^2", typed).faults
    assert (fault.outcome.verdict, fault.correction) == ("malformed", true)


def test_an_error_term_is_not_widened_to_hide_a_slip(check):
    (fault,) = check(None, r"\sum_{k=1}^nk^2=\frac{n^3}2+O(n^2)").faults
    assert fault.correction == r"\sum_{k=1}^nk^2=\frac{n^3}3+O(n^2)"


def test_a_correction_never_just_repeats_the_left_side(check):
    (claim,) = check("motzkin", "m_1=m_2").claims
    left, right = claim.correction.split("=")
    assert left != right


DEFINED = r"""\[Q=\sqrt{1-2z-3z^2}\]
\[R=\frac{1-z-Q}{2z}\]
\[M(z)=\frac{R}{z}\]
\[m_j=\frac{R^{j+1}}{z}\]
\[r_1=\frac{1-z+Q}{2z}\]
"""


@pytest.mark.parametrize(
    "pair", [("3z^2", "5z^2"), ("1-2z", "1+2z"), ("z-Q", "z+Q"), ("-Q}{2z}", "-Q}{2}")]
)
def test_a_slip_in_a_definition_is_undone_there(corrected, pair):
    assert corrected("motzkin", mistyped(DEFINED, *pair)) == DEFINED


def test_a_slip_in_one_user_leaves_the_definition_alone(corrected):
    assert corrected("motzkin", mistyped(DEFINED, "z+Q", "z-Q")) == DEFINED


def test_slips_in_a_definition_and_in_a_user_are_both_undone(corrected):
    assert corrected("motzkin", mistyped(DEFINED, "3z^2", "5z^2", "{j+1}", "{j+2}")) == DEFINED


@pytest.mark.parametrize("pair", [("1-2z-", "1-4z-"), ("(1-3z)", "(1-2z)")])
def test_the_users_tell_which_member_of_a_defining_chain_is_wrong(corrected, pair):
    true = DEFINED.replace("3z^2}", r"3z^2}=\sqrt{(1+z)(1-3z)}")
    assert corrected("motzkin", mistyped(true, *pair)) == true


def test_a_definition_with_an_index_is_repaired(corrected):
    true = "\\[p_j:=r_2^{j+1}\\]\n\\[zm_j=p_j\\]\n\\[M(z)=\\frac{p_0}{z}\\]\n\\[m_2=p_2/z\\]\n"
    assert corrected("motzkin", mistyped(true, "r_2^{j+1}", "r_1^{j+1}")) == true


def test_a_correction_by_its_definition_is_true_in_its_own_place(check):
    formulas = [line[2:-2] for line in mistyped(DEFINED, "z-Q", "z+Q").splitlines()]
    first = check("motzkin", *formulas).faults[0]
    assert first.outcome.reason.endswith("it holds once line 2 is corrected")
    formulas[first.first_line - 1] = first.correction
    assert check("motzkin", *formulas).faults == []


@pytest.mark.parametrize(
    ("formulas", "junk"),
    [
        ([r"f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1", "f_3=z^3"], "f_3"),
        (
            [r"f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1", r"f_0=\frac{1-z^2}{1-2z^2}"],
            "f_0",
        ),
        ([r"d_{n,k}=[x^n](1+x)^{2n-k}", r"d_{n-1,k+1}=\sum_{j=k}^{n}d_{n,j}"], "-n"),
        ([r"\sum_{k=0}^n\binom nk\binom{2n}{k}=1+n,\quad n\ge1"], "-k"),
    ],
)
def test_no_correction_is_true_just_because_it_says_nothing(check, formulas, junk):
    (fault,) = check(None, *formulas).faults
    assert junk not in (fault.correction or "").removeprefix(junk)
