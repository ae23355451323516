"""Planted chains of errors. Each wrong result was worked out from the wrong step before it."""

import pytest
from support import check_text

# From M = 1 + zM + 2z²M², which is wrong for Motzkin paths: OEIS A025235.
EQUATION = r"M(z)=1+zM(z)+2z^2M(z)^2"
CLOSED = r"M(z)=\frac{1-z-\sqrt{1-2z-7z^2}}{4z^2}"
SERIES = r"M(z)=1+z+3z^2+7z^3+21z^4+61z^5+\cdots"
SQUARED = r"m_1=z+2z^2+7z^3+20z^4+65z^5+\cdots"


def links(report):
    """For each faulty line, the lines that it follows from."""
    return {c.first_line: [cause.first_line for cause in c.follows_from] for c in report.faults}


def test_a_wrong_equation_explains_its_solution_and_its_series(check):
    report = check("motzkin", EQUATION, CLOSED, SERIES)
    assert links(report) == {1: [], 2: [1], 3: [1, 2]}
    assert [(root.claim.first_line, len(root.consequences)) for root in report.root_causes] == [
        (1, 2)
    ]


def test_a_fault_is_carried_through_a_true_formula(check):
    assert links(check("motzkin", CLOSED, "m_1=zM(z)^2", SQUARED)) == {1: [], 3: [1]}


@pytest.mark.parametrize("cause", [EQUATION, CLOSED])
def test_a_result_that_is_wrong_in_another_way_has_no_cause(check, cause):
    assert links(check("motzkin", cause, SERIES.replace("61", "62"))) == {1: [], 2: []}


def test_a_later_fault_explains_no_earlier_one(check):
    assert links(check("motzkin", SERIES, CLOSED)) == {1: [], 2: []}


def test_a_wrong_formula_for_all_levels_explains_its_cases(check):
    report = check("motzkin", r"m_j=z^jM(z)^{j}", r"m_1=z+z^2+2z^3+4z^4+\cdots", "m_2=r_2^2")
    assert links(report) == {1: [], 2: [1], 3: [1]}


def test_a_wrong_generating_function_explains_its_coefficients(check):
    report = check("motzkin", r"F(u)=\frac{1}{r_1-u}", r"m_j=\frac{1}{r_1^{j+1}}", "F(0)=r_2")
    assert links(report) == {1: [], 2: [1], 3: [1]}


def test_a_wrong_root_explains_what_is_computed_from_it(check):
    root = r"r_2=\frac{1-z-\sqrt{1-2z-7z^2}}{4z}"
    assert links(check("motzkin", root, r"M(z)=\frac{r_2}{z}", SERIES)) == {1: [], 3: [1]}


def test_two_faults_may_explain_a_third_only_together(check):
    report = check("motzkin", "a_1=2r_2", "m_3=z", "b_0=3r_2^2", "a_1+b_0=2r_2+3r_2^2")
    assert links(report) == {1: [], 2: [], 3: [], 4: [1, 3]}


def test_the_link_that_returns_to_the_truth_follows_from_the_one_that_left_it(check):
    first, second = check("motzkin", r"M(z)=\frac{2r_2}{z}=\frac{1}{zr_1}").faults
    assert (first.follows_from, second.follows_from) == ([], [first])


def test_two_slips_in_one_chain_are_two_causes(check):
    faults = check("motzkin", r"M(z)=\frac{2r_2}{z}=\frac{3}{zr_1}").faults
    assert [claim.follows_from for claim in faults] == [[], []]


def test_a_true_step_between_wrong_members_serves_the_fault(check):
    fault, step = check("motzkin", r"M(z)=\frac{2r_2}{z}=\frac{2}{zr_1}").claims
    assert (step.outcome.verdict, step.serves) == ("proved", [fault])


def test_a_cause_that_reaches_a_theorem_comes_first(specs):
    theorem = rf"\begin{{theorem}}\[{SERIES}\]\end{{theorem}}"
    text = "\n".join([r"\[r_1r_2=2\]", rf"\[{CLOSED}\]", theorem, r"\[m_1=z\]"])
    report = check_text(text, specs["motzkin"])
    ranked = [(root.claim.first_line, root.affects) for root in report.root_causes]
    assert ranked == [(2, "theorem"), (4, "result"), (1, "step")]
    assert [theorem.status for theorem in report.theorems] == ["fails"]


@pytest.mark.parametrize(
    ("model", "formula", "neighbour"),
    [
        # The central trinomial coefficients, A002426.
        ("motzkin", r"M(z)=\frac{1}{\sqrt{1-2z-3z^2}}", "the paths with no floor"),
        ("motzkin", r"M(z)=1+z+3z^2+7z^3+19z^4+51z^5+\cdots", "the paths with no floor"),
        ("motzkin", r"m_j=\frac{r_2^j}{\sqrt{1-2z-3z^2}},\quad j\ge0", "the paths with no floor"),
        # Peakless Motzkin paths, A004148.
        ("motzkin", r"M(z)=1+z+z^2+2z^3+4z^4+8z^5+17z^6+\cdots", "the paths that also avoid UD"),
        ("dyck", r"C=1+2x+5x^2+14x^3+42x^4+\cdots", "the paths that stay at or above level $-1$"),
        ("dyck", r"C=1+2x+5x^2+14x^3+43x^4+\cdots", None),
        ("motzkin", r"M(z)=\frac{1}{\sqrt{1-2z-3z^2}}+z^{40}", None),
        ("motzkin", r"M(z)=1+z+3z^2+\cdots", None),
    ],
)
def test_the_model_that_a_wrong_result_fits_is_named(check, model, formula, neighbour):
    assert [claim.true_of for claim in check(model, formula).faults] == [neighbour]


def test_a_witness_names_its_paths(check):
    (claim,) = check("motzkin", r"M(z)=1+z+z^2+\cdots").faults
    assert sorted(claim.paths) == ["HH", "UD"]
