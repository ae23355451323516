"""The manual's examples work, and its links lead somewhere."""

import doctest
import re

import pytest
from support import ROOT, SHEET, check_text, command, verdicts

from kernelproof.latex.symbols import SYNONYMS
from kernelproof.output.templates import Templates

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
    return [text for kind, text in found if kind == language]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    text = re.sub(r"```.*?```|`[^`]*`|\$[^$]*\$", "", page.read_text("utf-8"), flags=re.S)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_shows_what_the_product_prints():
    assert blocks("README.md", "")[0] in command("check", SHEET.relative_to(ROOT), cwd=ROOT).stdout
    results = doctest.testfile(str(ROOT / "README.md"), module_relative=False, encoding="utf-8")
    assert results.attempted and not results.failed


def test_the_sample_spec_checks_a_paper():
    paper = r"\[ M(0)=\frac rz=1+wz+(1+w^2)z^2+\cdots \] \[ m_1=z+wz^2+\cdots \]"
    assert verdicts(paper, blocks("docs/spec.md", "toml")[0]) == ["proved", "proved", "refuted"]


def test_the_worked_notation(monkeypatch):
    formula, added = r"\[ \slashfrac{2}{4}=\frac12 \]", {}
    assert verdicts(formula) == ["unchecked"]
    exec(blocks("docs/contributing.md", "python")[0], {"SYNONYMS": added})  # noqa: S102
    monkeypatch.setitem(SYNONYMS, *added.popitem())
    assert verdicts(formula) == ["proved"]


def test_the_worked_template(tmp_path):
    (tmp_path / "faults.tex.j2").write_text(blocks("docs/contributing.md", "latex")[0])
    names = {"templates": Templates([tmp_path]), "report": check_text(r"\[ 1+1=3 \]")}
    exec(blocks("docs/contributing.md", "python")[2], names)  # noqa: S102
    assert r"\item Line 1. The value is $2$ on the left, $3$ on the right." in names["text"]
