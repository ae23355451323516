import re
from collections import Counter

import pytest
from corpus import measure
from support import (
    FAULTY_DISPLAYS,
    LOOSE_CHAPTERS,
    ROOT,
    SHEET,
    check_text,
    command,
    faulty_displays,
)

from kernelproof.latex.manuscript import open_manuscript
from kernelproof.report.checking import check_document

MOTZKIN = r"""\section{Paths}
\[ f_0=1+zf_0+zf_1,\quad f_i=zf_{i-1}+zf_i+zf_{i+1},\quad i\ge1 \]
\[ F(u)=\sum_{i\ge0}f_iu^i \]
\[ F(0)=1+z+2z^2+4z^3+10z^4+\cdots \]
\[ Q(1)=2 \]
"""


def unaided(path):
    return check_document(open_manuscript(path).read(), None, mend=False)


@pytest.mark.slow
def test_the_sheet_yields_all_faults():
    assert faulty_displays(unaided(SHEET)) == FAULTY_DISPLAYS


@pytest.mark.slow
def test_the_full_source_yields_the_same_and_no_false_accusation(full_source, full_report):
    report = unaided(full_source)
    assert faulty_displays(report) == FAULTY_DISPLAYS
    true = {claim.span for claim in full_report.claims if claim.outcome.holds}
    false = {claim.span for claim in full_report.faults}
    # With the substitution as printed, it is the result after it that fails.
    accused = [claim.first_line for claim in report.faults if claim.span in true]
    assert accused == [466, 936]
    # Only the words of line 938 say that its S is not the S of line 907.
    proved = [c for c in report.claims if c.outcome.verdict == "proved" and c.span in false]
    assert [(claim.first_line, 907 in claim.given) for claim in proved] == [(938, True)]


def test_each_line_of_the_notation_sample_gets_its_stated_truth(shared):
    path = shared / "inputs" / "notation.tex"
    stated = {
        number: found[1] == "true"
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if (found := re.search(r"\S +% (true|false):", line))
    }
    displays = [claim for claim in unaided(path).claims if claim.block.kind == "display"]
    assert {c.first_line: c.outcome.verdict == "proved" for c in displays} == stated


def test_init_writes_a_spec_that_keeps_the_verdicts_and_offers_the_model(tmp_path):
    paper, spec = tmp_path / "paper.tex", tmp_path / "kernelproof.toml"
    paper.write_text(MOTZKIN)
    before = command("check", paper, "--format", "json").stdout
    assert command("init", paper).returncode == 0
    assert command("check", paper, "--format", "json").stdout == before
    draft = spec.read_text()
    assert "line 3, introduces F" in draft
    assert "Q, at line 5" in draft
    finished = check_text(MOTZKIN, re.sub("(?m)^#>", "", draft))
    verdicts = [claim.outcome.verdict for claim in finished.claims]
    assert verdicts == ["proved", "proved", "proved", "refuted", "unchecked"]


def test_init_overwrites_nothing(tmp_path):
    paper, spec = tmp_path / "paper.tex", tmp_path / "kernelproof.toml"
    paper.write_text(MOTZKIN)
    spec.write_text("mine")
    for target in (spec, paper):
        result = command("init", paper, "--out", target)
        assert (result.returncode, "exists already" in result.stderr) == (2, True)
    assert (spec.read_text(), paper.read_text()) == ("mine", MOTZKIN)


@pytest.mark.slow
def test_other_peoples_papers_are_mostly_read_and_only_their_real_errors_accused(shared):
    rows, _, faults = measure([shared / "inputs" / "papers" / name for name in LOOSE_CHAPTERS])
    total = sum(rows.values(), Counter())
    assert total["parsed"] >= 0.9 * total["equations"]
    assert total["unchecked"] <= 0.7 * total["claims"]
    # Each of these was examined, and is an error of its paper.
    assert [(name.name[:3], claim.first_line) for name, claim in faults] == [
        *(("Cha", line) for line in (662, 1217, 1437, 1585, 1709, 1709, 1933)),
        *(("Cha", line) for line in (2011, 2100, 2148, 2154, 2155, 2390)),
        *(("2 D", line) for line in (120, 554, 823, 823, 870, 1287, 1332)),
        *(("3 B", line) for line in (261, 433)),
    ]


def test_the_offered_model_keeps_a_substitution_from_an_earlier_section(tmp_path):
    text = r"""\section{Start} With $x=z^2$, put \[ x=\frac v{(1+v)^2}. \]
    \section{Levels} \[ d_0=1+zd_1,\quad d_i=zd_{i-1}+zd_{i+1},\quad i\ge1 \] \[ d_0=1+v \]"""
    (tmp_path / "paper.tex").write_text(text)
    draft = command("init", tmp_path / "paper.tex", "--out", "-").stdout
    assert check_text(text, re.sub("(?m)^#>", "", draft)).claims[-1].outcome.verdict == "proved"


def test_the_draft_of_a_spec_does_not_depend_on_the_hash_seed(monkeypatch):
    drafts = set()
    for seed in "1234":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        drafts.add(command("init", ROOT / "examples" / "motzkin.tex", "--out", "-").stdout)
    (draft,) = drafts
    assert draft.index('"f_j"') < draft.index('"g_j"')
