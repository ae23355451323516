"""Mismatches that we do not stand behind, and names with no meaning."""

import time

import pytest
from support import check_text, paper, verdicts

from kernelproof.report.json_report import report_data
from kernelproof.report.terminal import Terminal, text_report

TO_SOLVE = paper(" We solve", "(x+1)^2=9x", " Also", "b_n=b_{n+1}+c", "(1+x)^2=1+2x+x^2")


def test_a_query_has_its_doubt_and_its_witness():
    query, other, true = report_data(check_text(TO_SOLVE))["claims"]
    assert (query["verdict"], query["query"]) == ("unchecked", True)
    assert "may be an equation to solve" in query["reason"]
    assert "the coefficient of x^0 is 1 on the left, 0 on the right" in query["reason"]
    assert (other["verdict"], other["query"], true["query"]) == ("unchecked", False, False)


def test_a_query_is_no_fault_and_is_never_summed_up_with_the_rest():
    report = check_text(TO_SOLVE + paper(*(rf"A\subseteq B_{{{k}}}" for k in range(20))))
    lines = list(text_report(report, Terminal()))
    assert not report.faults
    (query,) = (line for line in lines if ": query: " in line)
    assert ":2: query: it is no identity" in query


def test_the_name_that_most_claims_wait_for_comes_first():
    text = paper("2c_{n}>c_{n+1}+1", "b_{n+1}+b_{n}<c_{n}", "c_{n+2}+c_{n}>7", "1+1=2")
    missing = report_data(check_text(text))["missing"]
    assert [(m["name"], m["line"], m["claims"]) for m in missing] == [("c_n", 1, 3), ("b_n", 2, 1)]


@pytest.mark.parametrize(
    "formula",
    [
        r"Z=\underset{\underset{s_1=0}{s\in S_m}}{\sum}f(s)",
        r"\overset{a}{x^2}=y",
        r"F(\text{\rotatebox{90}{$y$}})=3",
        "u=((()((",
        "u=(()",
        "2413^{-1}=3142",
        r"231\cdot312=123",
    ],
)
def test_what_tex_sets_and_no_one_computes_is_not_accused(formula):
    assert not {"malformed", "refuted"} & set(verdicts(paper(formula)))


def test_a_stray_bracket_and_a_wrong_sum_are_still_faults():
    assert verdicts(paper("(1+x)^2=(1+2x+x^2", "123+231=355")) == ["malformed", "refuted"]


def test_definitions_that_share_their_parts_are_walked_once():
    chain = (f" Let $B_{{{k}}}=B_{{{k - 1}}}-B_{{{k - 2}}}$." for k in range(3, 41))
    start = time.process_time()
    found = verdicts(paper(" Let $B_1=z$ and $B_2=1+z$.", *chain, "B_{40}+B_{37}=0"))
    assert found[-1] == "proved"
    # Walked along every path, they would take hours.
    assert time.process_time() - start < 30


def test_a_chain_need_not_go_on_from_the_reason_for_a_step():
    rows = r"(1+x)^2&=1+x+x+x^2&&x+x=2x\\&=1+2x+x^2"
    assert "refuted" not in verdicts(rf"\begin{{align*}}{rows}\end{{align*}}")
    assert "refuted" in verdicts(r"\begin{align*}(1+x)^2&=1+x+x+x^2\\&=1+3x+x^2\end{align*}")
