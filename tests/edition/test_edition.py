"""The verified paper comes from the models, and only its errata come from the source."""

import re
import shutil
import subprocess

import pytest
from support import SHEET, SPEC, command, needs_tex

from kernelproof.output import tex

pytestmark = pytest.mark.slow


def build(folder, *changes):
    """verified.tex as (errata, paper), without its verdict tags, after changes to the inputs."""
    shutil.copytree(SPEC.parent, folder)
    for name, old, new in changes:
        text = (folder / name).read_text()
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1))
    result = command("build", folder / SHEET.name, "--out", folder / "out", "--no-pdf")
    assert result.returncode == 0, result.stderr
    text = (folder / "out" / "verified.tex").read_text()
    paper, errata = text[text.index("\\section{") :].split("\\section*{Errata}")
    return errata, re.sub(r"\\kpsource\{.*?\}\{[a-z]+\}\{[^}]*\}", "", paper)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return build(tmp_path_factory.mktemp("edition") / "paper")


def test_each_display_has_a_counterpart(tmp_path, original):
    errata, paper = original
    assert "Further displays" not in paper
    assert "kpmissing" not in paper
    assert paper.count("\\begin{theorem}") == 2
    # Counted by brute force: the skew paths with no floor that end at level 0.
    assert "1+2z^2+7z^4+29z^6+127z^8+572z^{10}" in paper
    assert r"}{(1+2v)^j}(1+3v+v^2)^{j+m-1}." in paper
    assert errata.count("\\kpitem{") >= 21


def test_a_changed_right_side_changes_only_the_errata(tmp_path, original):
    errata, paper = build(tmp_path / "paper", (SHEET.name, "102z^8+175z^9", "102z^8+176z^9"))
    assert paper == original[1]
    assert "176" in errata
    assert "176" not in original[0]


def test_a_changed_model_changes_the_paper(tmp_path, original):
    _, paper = build(tmp_path / "paper", (SPEC.name, '["UR", "RU"]', '["UR"]'))
    assert "1+x+3x^2+10x^3+36x^4" in original[1]
    # Without RU forbidden, these are counted by the little Schröder numbers, A001003.
    assert "1+x+3x^2+11x^3+45x^4" in paper


@needs_tex
def test_nothing_runs_into_the_margin(tmp_path):
    assert command("build", SHEET, "--out", tmp_path, "--no-pdf").returncode == 0
    for name in ("verified.tex", "diff.tex"):
        line = ["pdflatex", "-interaction=nonstopmode", name]
        log = subprocess.run(line, cwd=tmp_path, capture_output=True, check=True).stdout
        assert b"Overfull \\hbox" not in log


@needs_tex
def test_the_patch_applies_and_the_corrected_paper_compiles_with_no_fault(tmp_path, full_source):
    paper = shutil.copy(full_source, tmp_path)
    said = command("build", paper, "--spec", SPEC, "--out", tmp_path / "out").stderr
    # The source names a style for its bibliography, and has none.
    assert [line for line in said.splitlines() if "lacks the works cited as" not in line] == []
    corrected = (tmp_path / "out" / "corrected.tex").read_bytes()
    subprocess.run(["chmod", "u+w", paper], check=True)
    subprocess.run(["patch", paper, tmp_path / "out" / "errata.patch"], check=True)
    assert (tmp_path / full_source.name).read_bytes() == corrected
    assert command("check", paper, "--spec", SPEC).returncode == 0
    assert tex.typeset("paper.tex", {"paper.tex": corrected}).pdf.startswith(b"%PDF")
