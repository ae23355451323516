"""The referee's note."""

import re

import pytest
from markdown_it import MarkdownIt
from support import needs_tex

from kernelproof.output import markdown, tex
from kernelproof.output.templates import Templates
from kernelproof.report.note import referee_note

HOSTILE = r"<img src=x> [a](b) ![c](d) `e` **f** \& \# \_g\_ <!-- www.example.org"


def note(desk, ending="md"):
    assert desk.run("build", "paper.tex", "--out", "out", "--no-pdf").status == 0
    return desk.read(f"out/referee-note.{ending}")


def tags(text):
    return re.findall(r"<(\w+)", MarkdownIt().render(text))


@pytest.mark.parametrize("ending", ["md", "tex"])
def test_the_note_cites_the_pdf_corrects_and_states_its_limits(desk, ending):
    text = note(desk, ending)
    assert "Section 1, equation (1)" in text
    assert "UUDD, UDUD" in text
    assert "+{\\underline{2}}z^4" in text
    assert "Theorem 1 stands." in text
    assert "1 claim that got no verdict: Section 2, display 3 of 3" in text
    assert not re.search(r"\blines? \d", text)


def test_a_sound_paper_gets_no_list_of_errors(desk):
    desk.write("paper.tex", desk.sound)
    text = note(desk)
    assert "No fault was found." in text
    assert "ol" not in tags(text)


def test_the_note_says_what_it_took_as_given(desk):
    (desk.folder / "kernelproof.toml").unlink()
    rule = "a_0=1,\\quad a_{n+1}=2a_n,\\quad n\\ge0"
    desk.write("paper.tex", f"\\section{{A}}\\[ {rule} \\]\n\\[ a_n = 3^n \\]")
    assert desk.run("check", "paper.tex").out.count("line 1") == 1
    text = note(desk)
    assert "line 1" not in text
    assert "This takes as given: Section 1, display 1 of 2." in text
    assert "they were taken as given" in text


def test_the_papers_text_makes_no_markup(desk):
    paper = desk.faulty.replace("Dyck paths", HOSTILE).replace("{Levels}", f"*{{{HOSTILE}}}")
    desk.write("paper.tex", paper.replace("r_1 r_2 = 2", "r_1 = f_) ``<b>"))
    text = note(desk)
    assert set(tags(text)) <= {"h1", "h2", "p", "ol", "ul", "li", "strong", "code"}
    assert MarkdownIt().render(text).count("&lt;img src=x&gt; [a](b)") >= 2


def test_a_formula_makes_no_link_where_mathematics_is_unknown():
    assert tags(markdown.quotation("$[z^n](1+z)$, $a<b$ and $\\foo[x](y)$")) == ["p", "code"]


def test_each_root_cause_of_our_paper_is_one_numbered_point(sheet_report):
    text = referee_note(sheet_report, Templates())["referee-note.md"]
    tokens = MarkdownIt().parse(text)
    numbers = [t.info for t in tokens if t.type == "list_item_open" and t.info]
    chains = {cause.claim.chain for cause in sheet_report.root_causes}
    assert numbers == [str(k + 1) for k in range(len(chains))]
    assert sum(t.type == "ordered_list_open" for t in tokens) == 1
    assert not any(t.type == "code_block" for t in tokens)
    assert text.count("should read") == len({claim.chain for claim in sheet_report.faults})


@pytest.mark.slow
@needs_tex
def test_the_latex_note_compiles(desk, sheet_report):
    desk.write("paper.tex", desk.faulty.replace("Dyck paths", HOSTILE + " 漢 \\undefined"))
    for text in (note(desk, "tex"), referee_note(sheet_report, Templates())["referee-note.tex"]):
        assert tex.typeset("note.tex", {"note.tex": text.encode()}).pdf.startswith(b"%PDF")
