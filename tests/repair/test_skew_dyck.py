"""The corrections and causes of the paper in paper/."""

import pytest
import sympy
from support import SHEET, SPEC, check_text

from kernelproof.repair.draft import one_line
from kernelproof.report.note import items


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


def test_the_derived_chain_is_arranged_as_the_printed_one(sheet_report):
    links = [c.rewritten for c in at(sheet_report, 350).chain.claims if c.rewritten]
    assert r"\frac{1+2v}{1+3v+v^2}" in links[0]
    assert links[1].endswith(r"=[x^m]\frac{1+v}{(1+2v)^j}(1+3v+v^2)^j")
    assert links[-1].endswith(r"=[v^m]\frac{(1+v)^2(1-v)}{(1+2v)^j}(1+3v+v^2)^{m-1+j}")


def test_the_consequences_point_to_their_causes(sheet_report):
    roots = {r.claim.first_line: r.consequences for r in sheet_report.root_causes}
    reached = {line: {c.first_line for c in later} - {line} for line, later in roots.items()}
    assert {line: lines for line, lines in reached.items() if lines} == {
        451: {455},
        474: {475},
        1161: {1169, 1170, 1172, 1194, 1198, 1202, 1203, 1204, 1208, 1211},
    }
    assert 1172 in roots, "its missing subscript is a slip of its own"
    assert list(roots)[:2] == [1161, 350]


def test_the_wrong_root_leaves_no_solution_and_its_reason_says_so(sheet_report):
    # A(0) = f_0 by lines 1169, 1181 and 1185, at z = 1/10: f_0 drops out, and the rest is not 0.
    z, f = sympy.Rational(1, 10), sympy.Symbol("f")
    r = (1 + z**2 - sympy.sqrt(1 - 6 * z**2 + 5 * z**4)) / (2 * z)
    h = f * z**4 / (r * z**3 - r * z + 1 - 2 * z**2)
    g, s = (z**2 * f + h) / (1 - z**2), 1 / r
    gap = 2 * s * z - z**2 * (2 * f + g + h) - 1 + f * (s * z**3 - 2 * s * z + 1 + z**2)
    assert sympy.simplify(gap.diff(f)) == 0 != gap.subs(f, 0)
    assert at(sheet_report, 1161).outcome.reason.endswith("cannot fix the values at level $0$")
    first = items(sheet_report)[0]
    assert "count the paths that stay at or above level $-1$" in first.point.remarks[1]
    assert len(first.consequences) == 9


@pytest.mark.slow
def test_a_slip_of_its_own_is_not_laid_to_the_wrong_root(sheet_report):
    lines = SHEET.read_text("utf-8").splitlines()
    lines[1193] = at(sheet_report, 1194).correction.replace("1-2z^2", "1-3z^2")
    report = check_text("\n".join(lines), SPEC.read_text("utf-8"))
    assert (at(report, 1194).repair, at(report, 1194).follows_from) == ("edit", [])


def test_the_formulas_that_only_serve_the_wrong_root_are_marked(sheet_report):
    fault = at(sheet_report, 350)
    lines = {c.first_line for c in sheet_report.claims if fault in c.serves}
    assert lines == {351, 352, 353, 354, 355, 359, 364, 365, 373}


def test_the_last_section_counts_the_paths_above_another_floor(sheet_report):
    named = {c.first_line: c.true_of for c in sheet_report.faults if c.true_of}
    assert set(named) >= {1194, 1198, 1202, 1203, 1204, 1208}
    assert set(named.values()) == {"the paths that stay at or above level $-1$"}
