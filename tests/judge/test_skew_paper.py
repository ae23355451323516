"""The skew Dyck paper under its spec."""

import re

import pytest
from support import FAULTY_DISPLAYS, SHEET, SPEC, check_text, faulty_displays

from kernelproof.errors import InputError


def verdicts_by_id(report):
    return {c.id: c.outcome.verdict for c in report.claims if c.block.kind != "figure"}


def test_it_finds_the_faulty_displays_and_no_others(sheet_report):
    assert faulty_displays(sheet_report) == FAULTY_DISPLAYS


def test_every_display_is_settled(sheet_report):
    displays = [block for block in sheet_report.document.blocks if block.kind == "display"]
    assert len(displays) == 100
    assert all(sheet_report.by_block.get(block) for block in displays)
    assert sheet_report.counts["checked"] == sheet_report.counts["unchecked"] == 0
    assert [theorem.status for theorem in sheet_report.theorems] == ["stands", "stands"]


def test_ids_are_unique(sheet_report):
    assert len(verdicts_by_id(sheet_report)) == len(sheet_report.claims)


def test_sections_with_one_title_do_not_share_their_ids():
    def ids(extra):
        section = r"\section{Levels}\[(1+z)^2=1+2z+z^2\]"
        return [claim.id for claim in check_text(section + extra + section).claims]

    first, _, last = ids(r"\[(1+z)^2=(1+z)(1+z)\]")
    assert [first, last] == ids("")


def test_the_full_source_gets_the_verdicts_of_the_sheet(sheet_report, full_report):
    assert verdicts_by_id(full_report) == verdicts_by_id(sheet_report)
    figures = [c.outcome.verdict for c in full_report.claims if c.block.kind == "figure"]
    assert figures == ["proved"] * 7


def test_a_display_put_right_by_hand_passes_with_new_text_above_it(sheet_report):
    lines = SHEET.read_text().split("\n")
    lines[313] = lines[313].replace("{2-z^2}", "{4z^2-2z^4}")
    lines[200:200] = ["Some new words, and", "$$ (1+z)^2=1+2z+z^2, $$", "with $q=1-z$."]
    report = check_text("\n".join(lines), SPEC.read_text(), mend=False)
    assert faulty_displays(report) == [line + 3 for line in FAULTY_DISPLAYS[1:]]
    changed = verdicts_by_id(sheet_report).items() - verdicts_by_id(report).items()
    assert [name.split("/")[-1] for name, _ in changed] == ["H(0)"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format: this release reads format 1"),
        ('"R=-1:w"', '"R=x"', "model.red.steps"),
        ('forbid = ["DB", "BD"]', 'forbid = ["DQ"]', "model.dual.forbid"),
        ('model = "red"\n', 'model = "rde"\n', "part.model: there is no model 'rde'; did you mean"),
        ('"Counting red edges"', '"Counting edges"', "part.section: paper.tex has no section"),
        ('size = "large"', 'size = "big"', "size: 'big' is unknown"),
        ("open_series = true", "opne_series = true", "unknown key; did you mean 'open_series'"),
        ("power = 2", 'power = "2"', "power: must be a whole number"),
        ('id = "red"', 'id = "red', "not valid TOML"),
    ],
)
def test_a_bad_spec_is_named_by_key_and_line(old, new, message):
    spec = SPEC.read_text()
    line = spec[: spec.index(old)].count("\n") + 1
    with pytest.raises(InputError, match=rf"kernelproof\.toml:{line}: .*{re.escape(message)}"):
        check_text(SHEET.read_text(), spec.replace(old, new, 1), mend=False)
