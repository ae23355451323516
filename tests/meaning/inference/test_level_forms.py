"""Level recursions with a period, an extra state, a marker for the area, or as a matrix."""

import pytest
from models.brute import brute_force
from support import check_text, initials, paper

from kernelproof import Model


def series(terms, slip=0):
    """As a paper prints it. The slip goes into its last term."""
    shown = [(k, c) for k, c in enumerate(terms) if c]
    shown[-1] = shown[-1][0], shown[-1][1] + slip
    return (
        "+".join(f"({c})z^{{{k}}}".replace("**", "^").replace("*", " ") for k, c in shown)
        + r"+\cdots"
    )


ODD, EVEN = r"zf_{i-1}+zf_{i+1}", r"zf_{i-1}+zf_i+zf_{i+1}"
START = r"f_0=1+zf_0+zf_1"


@pytest.mark.parametrize(
    "rules",
    [
        [
            START,
            r"f_{2i}=zf_{2i-1}+zf_{2i}+zf_{2i+1},\quad i\ge1",
            r"f_{2i+1}=zf_{2i}+zf_{2i+2},\quad i\ge0",
        ],
        [START, r"f_{2j-1}=zf_{2j-2}+zf_{2j}", r"f_{2j}=zf_{2j-1}+zf_{2j}+zf_{2j+1}"],
        [START, rf"f_i={EVEN}\quad\text{{for even }} i\ge2", rf"f_i={ODD}\quad\text{{for odd }}i"],
        [
            START,
            rf"f_i=\begin{{cases}}{ODD}&\text{{if $i$ is odd}},\\"
            rf"{EVEN}&\text{{if $i$ is even}}.\end{{cases}}",
        ],
        [START, rf"f_i={EVEN},\quad i\equiv0\pmod2", rf"f_i={ODD},\quad i\equiv1\pmod2"],
    ],
)
def test_one_rule_for_even_levels_and_one_for_odd(rules):
    terms = brute_force(9, "U=1 H=0 D=-1", forbid="H@level%2=1")
    assert initials(*rules, f"f_0={series(terms)}", f"f_0={series(terms, 1)}") == "dddpr"


def test_a_period_of_three_and_claims_for_all_levels():
    terms = brute_force(9, "U=1 H=0 D=-1", forbid="H@level%3=1 H@level%3=2")
    rules = [
        r"f_0=1+zf_0+zf_1",
        r"f_{3i}=zf_{3i-1}+zf_{3i}+zf_{3i+1},\quad i\ge1",
        r"f_{3i+1}=zf_{3i}+zf_{3i+2},\quad i\ge0",
        r"f_{3i+2}=zf_{3i+1}+zf_{3i+3},\quad i\ge0",
    ]
    claims = [f"f_0={series(terms)}", r"f_{3j}f_0^{j-1}=f_3^j", r"f_{3j+1}f_0^{j-1}=f_3^j"]
    assert initials(*rules, *claims) == "ddddppr"


def test_the_sums_over_even_and_odd_levels():
    rules = [
        START,
        r"f_{2i}=zf_{2i-1}+zf_{2i}+zf_{2i+1},\quad i\ge1",
        r"f_{2i+1}=zf_{2i}+zf_{2i+2}",
    ]
    sums = [r"F(u)=\sum_{i\ge0}f_{2i}u^i", r"G(u)=\sum_{i\ge0}f_{2i+1}u^i"]
    claims = [r"F(u)=1+zuG(u)+zF(u)+zG(u)", r"G(u)=zF(u)+\frac zu(F(u)+F(0))"]
    assert initials(*rules, *sums, *claims) == "dddddpr"


def test_rules_for_numbers_keep_their_reading():
    assert initials(r"a_1=1", r"a_{2n}=2a_n-1", r"a_{2n+1}=2a_n+1", r"a_{10}=5") == "dddp"


def test_typed_recursions_take_a_period_too():
    rules = [
        START,
        "f_{2i}=z*(f_{2i-1}+f_{2i}+f_{2i+1}), i>=1",
        "f_{2i+1}=z*(f_{2i}+f_{2i+2}), i>=0",
    ]
    model, terms = (
        Model.from_recursions(rules),
        brute_force(9, "U=1 H=0 D=-1", forbid="H@level%2=1"),
    )
    assert model.count(9) == terms
    assert model.solve().equation == Model("U=1 H=0 D=-1", forbid="H@level%2=1").solve().equation
    assert model.solve().derivation[0].latex[2] == r"f_{2i+1}=z(f_{2i}+f_{2i+2}),\quad i\ge0"


@pytest.mark.parametrize("label", [r"\beta", "P", "b", "s"])
def test_an_extra_state(label):
    # After the first step of an arch, a path may not come down at once.
    fine = brute_force(11, "U=1 D=-1", forbid="UD@level=0")
    rules = [
        r"f_0=1+zf_1,\quad f_1=zf_2",
        rf"f_{label}=zf_0,\quad f_2=zf_{label}+zf_1+zf_3",
        r"f_i=zf_{i-1}+zf_{i+1},\quad i\ge3",
    ]
    claims = [f"f_0={series(fine)}", f"f_{label}={series([0, *fine], 1)}"]
    assert initials(*rules, *claims) == "dddddpr"


def test_weights_that_count_the_area():
    terms = brute_force(7, "U=1 D=-1", area="q")
    rules = [r"f_0=1+zf_1", r"f_i=zq^if_{i-1}+zq^if_{i+1},\quad i\ge1", r"F(u)=\sum_{i\ge0}f_iu^i"]
    claims = [
        f"f_0={series(terms)}",
        f"f_0={series(terms, 1)}",
        r"F(u)=1+zquF(qu)+\frac{z}{qu}(F(qu)-F(0))",
        r"f_0=\frac{1-\sqrt{1-4qz^2}}{2qz^2}",
    ]
    assert initials(*rules, *claims) == "dddprcr"


def matrix(*rows):
    return r"\,\begin{pmatrix}" + r"\\".join(rows) + r"\end{pmatrix}"


ROWS = [
    r"1-z&-z&0&0&\cdots",
    r"-z&1-z&-z&0&\cdots",
    r"0&-z&1-z&-z&\cdots",
    r"\vdots&&\ddots&\ddots&\ddots",
]
LEVELS, UNIT = matrix("f_0", "f_1", "f_2", r"\vdots"), matrix("1", "0", "0", r"\vdots")
MOTZKIN = series(brute_force(7, "U=1 H=0 D=-1"))


def test_a_band_matrix_defines_the_levels():
    assert initials(f"{matrix(*ROWS)}{LEVELS}={UNIT}", f"f_0={MOTZKIN}") == "dp"
    steps = matrix(
        r"0&1&0&0&\cdots", r"1&1&1&0&\cdots", r"0&1&1&1&\cdots", r"\vdots&&&\ddots&\ddots"
    )
    riordan = series(brute_force(8, "U=1 H=0 D=-1", forbid="H@level=0"))
    assert initials(f"{LEVELS}={UNIT}+z{steps}{LEVELS}", f"f_0={riordan}") == "dp"


def test_a_matrix_after_the_recursions_is_a_claim():
    rules = [START, rf"f_i={EVEN},\quad i\ge1"]
    assert initials(*rules, f"{matrix(*ROWS)}{LEVELS}={UNIT}") == "ddp"
    slip = matrix(r"1&-z&0&0&\cdots", *ROWS[1:])
    (*_, claim) = check_text(paper(*rules, f"{slip}{LEVELS}={UNIT}")).claims
    assert (claim.outcome.verdict, claim.outcome.reason[:14]) == ("refuted", "row 1 is false")


@pytest.mark.parametrize(
    "rows",
    [
        # The rows alternate; the dots go on with -z; too few rows; a stray entry among the dots.
        [ROWS[0], r"-z&1&-z&0&\cdots", *ROWS[2:]],
        [r"1&-z&-z&-z&\cdots", r"-z&1&-z&-z&\cdots", r"0&-z&1&-z&\cdots", ROWS[3]],
        [ROWS[0], ROWS[3]],
        [*ROWS[:3], r"\vdots&&z^2&\ddots&\ddots"],
    ],
)
def test_dots_that_leave_a_doubt_define_nothing(rows):
    assert initials(f"{matrix(*rows)}{LEVELS}={UNIT}", f"f_0={MOTZKIN}") == "uu"


def test_equations_and_recursions_between_columns():
    layers, down = matrix("F(u)", "G(u)"), series([0, *brute_force(9, "U=1 D=-1")[1:]])
    rest, steps = matrix("1", r"-\frac zu(F(0)+G(0))"), matrix("zu&zu", r"\frac zu&\frac zu")
    system = f"{layers}={rest}+{steps}{layers}"
    assert initials(system, f"G(0)={down}") == "dp"
    rules = [
        r"f_0=1",
        matrix("f_{i+1}", "g_i") + "=z" + matrix("f_i+g_i", "f_{i+1}+g_{i+1}") + r",\quad i\ge0",
        r"F(u)=\sum_{i\ge0}f_iu^i,\quad G(u)=\sum_{i\ge0}g_iu^i",
    ]
    assert initials(*rules, f"g_0={down}", system, system.replace("zu&zu", "zu&z")) == "ddddppr"
