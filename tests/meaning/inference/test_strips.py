"""Strips whose height is a letter."""

import pytest
from support import check_text, initials, last_display, paper

START, RULE = r"f_0=1+zf_1", r"f_i=zf_{i-1}+zf_{i+1}"
DYCK = [START, RULE + r",\quad1\le i<h", r"f_h=zf_{h-1}"]
PARAMETER = r"z=\frac{v}{1+v^2}"
CLASSICAL = r"f_0=(1+v^2)\frac{1-v^{2h+2}}{1-v^{2h+4}}"
BAND = (
    r"\,\begin{pmatrix}1&-z&0&\dots&0\\-z&1&-z&\dots&0\\0&-z&1&\dots&0\\"
    r"\vdots&&\ddots&\ddots&\vdots\\0&0&\dots&-z&1\end{pmatrix}"
    r"\begin{pmatrix}f_0\\f_1\\\vdots\\f_h\end{pmatrix}=\begin{pmatrix}1\\0\\\vdots\\0\end{pmatrix}"
)


@pytest.mark.parametrize(
    "rules",
    [
        DYCK,
        [START, RULE + r",\quad i=1,\dots,h-1", r"f_h=zf_{h-1}"],
        [START, RULE + r",\quad1\le i\le h", r"f_{h+1}=0"],
        [START, RULE + r",\quad i\ge1", r"f_{h+1}=0"],
        [START, RULE + r",\quad1\le i\le h"],
        [START, r"f_{i+1}=zf_i+zf_{i+2},\quad0\le i\le h-2", r"f_h=zf_{h-1}"],
        [START, r"f_h=zf_{h-1}", RULE + r",\quad0<i<h"],
        [BAND],
    ],
)
@pytest.mark.parametrize("height", ["h", "H"])
def test_each_way_to_state_the_strip(rules, height):
    parts = [*rules, PARAMETER, CLASSICAL, CLASSICAL.replace("2h+4", "2h+3")]
    found = initials(*(part.replace("h", height) for part in parts))
    assert found == "d" * (len(rules) + 1) + "pr"


@pytest.mark.parametrize(
    ("claim", "slip"),
    [
        (r"f_0=\frac{D_h}{D_{h+1}}", ("h+1", "h+2")),
        (r"f_i=\frac{z^iD_{h-i}}{D_{h+1}}", ("z^i", "z^{i+1}")),
        (r"f_i=v^i(1+v^2)\frac{1-v^{2h-2i+2}}{1-v^{2h+4}},\quad0\le i\le h", ("2i+2", "2i+3")),
        (r"f_h=\frac{v^h(1-v^4)}{1-v^{2h+4}}", ("v^4", "v^2")),
        (r"\sum_{i=0}^hf_i=\frac{(1+v^2)(1-v^{h+1})}{(1-v)(1+v^{h+2})}", ("1+v^{", "1-v^{")),
        (r"F(u)=1+zu(F(u)-u^hf_h)+\frac zu(F(u)-f_0)", ("-f_0", "+f_0")),
        (r"\frac{D_h}{D_{h+1}}=(1+v^2)\frac{1-v^{2h+2}}{1-v^{2h+4}}", ("2h+2", "2h")),
        (r"\lim_{h\to\infty}f_0=1+v^2", ("1+v", "1-v")),
        (BAND, (r"&-z&1\end", r"&z&1\end")),
    ],
)
def test_a_claim_is_proved_for_every_height(claim, slip):
    determinants = [r"D_0=D_1=1", r"D_n=D_{n-1}-z^2D_{n-2},\quad n\ge2"]
    given = [*DYCK, r"F(u)=\sum_{i=0}^hf_iu^i", *determinants, PARAMETER]
    assert last_display(paper(*given, claim)).verdict == "proved"
    assert last_display(paper(*given, claim.replace(*slip))).verdict == "refuted"


@pytest.mark.parametrize("top", [r"f_N=zf_{N-1}", r"f_{N+1}=0"])
def test_any_letter_is_the_height_where_a_range_says_so(top):
    span = r"1\le i<N" if "z" in top else r"1\le i\le N"
    rules = rf"{START},\quad {RULE},\quad {span},\quad {top}"
    assert initials(rules, PARAMETER, CLASSICAL.replace("h", "N")) == "ddddp"


def test_a_formula_that_fails_only_in_high_strips_is_not_proved():
    late = "".join(f"(h-{k})" for k in range(1, 10))
    assert not last_display(paper(*DYCK, PARAMETER, f"{CLASSICAL}+{late}z")).holds


def test_several_layers_and_sums_over_the_levels_above():
    skew = [
        r"f_0=1,\quad f_{i+1}=zf_i+zg_i,\quad0\le i<H",
        r"g_i=zf_{i+1}+zg_{i+1}+zh_{i+1},\quad0\le i<H",
        r"h_i=zg_{i+1}+zh_{i+1},\quad0\le i<H",
        r"g_H=0,\quad h_H=0",
        r"z^2=\frac{v}{1+3v+v^2}",
        r"f_0+g_0+h_0=(1+v)\frac{(1+2v)^H-v^{H+1}(2+v)^H}{(1+2v)^H-v^{H+2}(2+v)^H}",
    ]
    assert last_display(paper(*skew)).verdict == "proved"
    deutsch = [
        r"f_0=1+z\sum_{j=1}^hf_j",
        r"f_i=zf_{i-1}+z\sum_{j=i+1}^hf_j,\quad1\le i\le h",
        r"z=\frac{v}{1+v+v^2}",
        r"f_0=\frac{1+v+v^2}{1+v}\cdot\frac{1-v^{h+2}}{1-v^{h+3}}",
    ]
    assert last_display(paper(*deutsch)).verdict == "proved"


def test_a_ceiling_after_the_results_starts_a_new_problem():
    unbounded = [START, RULE + r",\quad i\ge1", PARAMETER, r"f_0=1+v^2"]
    later = [" Now we bound the height.", r"f_{h+1}=0", CLASSICAL]
    assert initials(*unbounded, *later) == "dddpdp"


def test_a_sentence_may_set_the_height():
    right, wrong = (rf"f_0=\frac{{1-z^2}}{{1-{k}z^2}}" for k in (2, 3))
    assert initials(*DYCK, " For $h=2$ we get", right, " For $h=2$ we get", wrong) == "dddpr"


@pytest.mark.parametrize("claim", [r"f_0=1+v^2", r"f_0=\frac{1-z^2}{1-2z^2}"])
def test_a_formula_for_one_height_or_for_the_limit_is_not_accused(claim):
    report = check_text(paper(*DYCK, PARAMETER, " We are left with", claim))
    assert "meant for one height" in report.claims[-1].outcome.reason
    assert not report.faults


@pytest.mark.parametrize(
    "rules",
    [
        DYCK,
        [START, r"f_h=zf_{h-1}", RULE + r",\quad0<i<h"],
        [START, RULE + r",\quad1\le i\le h", r"f_{h+1}=0"],
    ],
)
@pytest.mark.parametrize("height", ["K", "L"])
def test_a_capital_is_the_height_where_a_range_nearby_says_so(rules, height):
    parts = [*rules, PARAMETER, CLASSICAL, CLASSICAL.replace("2h+4", "2h+3")]
    assert initials(*(part.replace("h", height) for part in parts)) == "ddddpr"


def test_the_continued_fraction_of_a_strip_has_its_closed_form_for_every_height():
    formula = CLASSICAL.replace("f_0", "A_h")
    given = ["A_0=1", r"A_{h+1}=\frac1{1-z^2A_h},\quad h\ge0", PARAMETER]
    assert initials(*given, formula, formula.replace("2h+4", "2h+3")) == "dddpr"
    late = "".join(f"(h-{k})" for k in range(4))
    assert last_display(paper(*given, f"{formula}+{late}z")).verdict == "refuted"


def test_no_induction_leads_past_a_term_that_has_no_value():
    rule = r"a_{n+1}=\frac1{2-a_n},\quad n\ge0"
    assert initials(r"a_0=0", rule, r"a_n=\frac n{n+1}") == "ddp"
    gap = last_display(paper(r"a_0=\frac{901}{900}", rule, r"a_n=\frac{n-901}{n-900}"))
    assert gap.verdict != "proved"
