"""The corrections and causes of the paper in paper/."""

import pytest
from support import SPEC, check_text

from kernelproof.repair.draft import one_line


def at(report, line):
    return next(claim for claim in report.faults if claim.first_line == line)


def test_every_fault_has_a_correction_and_most_are_small(sheet_report):
    faults = sheet_report.faults
    displays = {claim.block for claim in faults if claim.block.kind == "display"}
    assert all(claim.correction for claim in faults)
    assert len(displays) == 21
    assert len(displays - {claim.block for claim in faults if claim.repair != "edit"}) >= 12


def test_the_corrected_paper_is_proved_throughout(sheet_report):
    text = sheet_report.corrected(sheet_report.document.main)
    again = check_text(text, SPEC.read_text("utf-8"), mend=False)
    assert {claim.outcome.verdict for claim in again.claims} == {"proved", "definition"}
    assert len(again.claims) == len(sheet_report.claims)


@pytest.mark.parametrize(
    ("line", "wrong", "right"),
    [
        (314, "{2-z^2}", "{2z^2(2-z^2)}"),
        (350, "1+x-", "1+x+"),
        (382, "4314^", "4314z^"),
        (428, "H(u)-G(0)", "H(u)-H(0)"),
        (466, "z=", "x="),
        (474, "{dx}{v", "{dv}{v"),
        (484, "1+3x", "1-3x"),
        (839, "le N-1", "le N"),
        (1161, "s_1", "s_2"),
        (1169, "s_1", "s_2"),
        (1190, "f_)", "f_0"),
    ],
)
def test_a_slip_gets_the_edit_that_its_author_would_make(sheet_report, line, wrong, right):
    claim = at(sheet_report, line)
    wanted = one_line(claim.text).replace(wrong, right)
    assert claim.correction.replace(" ", "") == wanted.replace(" ", "")


def test_a_wrong_chain_is_derived_anew_to_its_end(sheet_report):
    last = at(sheet_report, 350).chain.claims[-1].rewritten.split("=")[-1]
    known = r"[v^m](1+v)^2(1-v)(1+2v)^{-j}(1+3v+v^2)^{m-1+j}"
    assert last.startswith("[v^m]")
    assert [c.outcome.verdict for c in check_text(f"\\[{last}={known}\\]").claims] == ["proved"]


def test_the_consequences_point_to_their_causes(sheet_report):
    roots = {r.claim.first_line: r.consequences for r in sheet_report.root_causes}
    reached = {line: {c.first_line for c in later} - {line} for line, later in roots.items()}
    assert {line: lines for line, lines in reached.items() if lines} == {
        451: {455},
        474: {475},
        1161: {1169, 1170, 1172},
        1194: {1198, 1202, 1203, 1204, 1208, 1211},
    }
    assert 1172 in roots, "its missing subscript is a slip of its own"
    assert list(roots)[:2] == [1194, 350]


def test_the_formulas_that_only_serve_the_wrong_root_are_marked(sheet_report):
    fault = at(sheet_report, 350)
    lines = {c.first_line for c in sheet_report.claims if fault in c.serves}
    assert lines == {351, 352, 353, 354, 355, 359, 364, 365, 373}


def test_the_last_section_counts_the_paths_above_another_floor(sheet_report):
    named = {c.first_line: c.true_of for c in sheet_report.faults if c.true_of}
    assert set(named) >= {1194, 1198, 1202, 1203, 1204, 1208}
    assert set(named.values()) == {"the paths that stay at or above level $-1$"}
