"""The manual's examples work, and its links lead somewhere."""

import doctest
import json
import re
import shutil

import pytest
from support import ROOT, SHEET, check_text, command, verdicts

from kernelproof.output.templates import Templates

GUIDE = (ROOT / "docs" / "contributing.md").read_text("utf-8")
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


def follow_the_guide(tmp_path, module, table, entry):
    """A copy of the package, with the guide's one new file and one new line. It checks a text."""
    package = shutil.copytree(ROOT / "src" / "kernelproof", tmp_path / "kernelproof")
    (code,) = (b for b in blocks("docs/contributing.md", "python") if b.startswith(f"# {module}"))
    (package / module).write_text(code, encoding="utf-8")
    registry, name = table.split(":")
    assert f'Add the line `"{entry}",` to `{name}` in `{registry}`' in " ".join(GUIDE.split())
    text = (package / registry).read_text("utf-8")
    added = text.replace(f"\n{name} = (\n", f'\n{name} = (\n    "{entry}",\n')
    (package / registry).write_text(added, encoding="utf-8")

    def check(paper):
        (tmp_path / "paper.tex").write_text(paper)
        report = command("check", "paper.tex", "--format", "json", cwd=tmp_path).stdout
        return [claim["verdict"] for claim in json.loads(report)["claims"]]

    return check


def test_the_worked_notation(tmp_path):
    paper = r"\[ \lfloor{n\atop1}\rfloor=n!,\quad n\ge1 \] \[ \lfloor{4\atop2}\rfloor=36 \]"
    paper += r" \[ \lfloor{4\atop2}\rfloor=37 \]"
    assert verdicts(paper) == ["unchecked"] * 3
    check = follow_the_guide(
        tmp_path, "meaning/notations/lah.py", "meaning/lowering.py:NOTATIONS", "lah"
    )
    assert check(paper) == ["checked", "proved", "refuted"]


def test_the_worked_domain(tmp_path):
    module, paper = "evaluate/domains/rationals.py", r"\[ \frac12+\frac13=\frac56 \] \[ 2-3=1 \]"
    check = follow_the_guide(tmp_path, module, "evaluate/cases.py:DOMAINS", "rationals")
    assert check(paper) == ["proved", "refuted"]
    # It is asked: with a bug in it, the normal form contradicts it.
    source = tmp_path / "kernelproof" / module
    source.write_text(source.read_text().replace("return -value", "return value"))
    assert check(r"\[ 2-3=5 \]") == ["unchecked"]


def test_the_worked_prover(tmp_path):
    paper = r"\[ \cos\frac1{z-z^2}=\cos\frac1{z^2-z} \] \[ \cos\frac1{z-z^2}=\cos\frac1{z^2+z} \]"
    assert verdicts(paper) == ["unchecked", "unchecked"]
    check = follow_the_guide(
        tmp_path, "prove/even_cosine.py", "prove/order.py:PROVERS", "even_cosine.prove"
    )
    assert check(paper) == ["proved", "unchecked"]


def test_the_worked_template(tmp_path):
    (tmp_path / "faults.tex.j2").write_text(blocks("docs/contributing.md", "latex")[0])
    names = {"templates": Templates([tmp_path]), "report": check_text(r"\[ 1+1=3 \]")}
    exec(blocks("docs/contributing.md", "python")[-1], names)  # noqa: S102
    assert r"\item Line 1. The value is $2$ on the left, $3$ on the right." in names["text"]
