"""An author's templates."""

import json
import re

import pytest
from support import ROOT, needs_tex

from kernelproof.output import tex

MOTZKIN = r"""\BLOCK{set p = model("U=1", "H=0", "D=-1")}
\BLOCK{do p.name("m_j", "level")}
"""


def rendered(desk, text, *flags):
    desk.write("t.tex.j2", text)
    return desk.run("render", "t.tex.j2", *flags)


def documented(desk):
    """The example of the manual, rendered to new.tex."""
    manual = (ROOT / "docs" / "templates.md").read_text(encoding="utf-8")
    example = re.search(r"```latex\n(.*?)```", manual, re.DOTALL)[1]
    run = rendered(desk, example, "--out", "new.tex")
    assert (run.status, run.err) == (0, "")
    return desk.read("new.tex")


def test_a_model_fills_a_template(desk):
    out = rendered(desk, MOTZKIN + r'$\VAR{p.series("m_0", 6)}$ \VAR{"50%"} \VAR{"\\pi"|tex}').out
    # The Motzkin numbers, OEIS A001006.
    assert out == r"$1+z+2z^2+4z^3+9z^4+21z^5+\cdots$ 50\% \pi"


def test_numbers_come_as_a_list_or_a_table(desk):
    calls = r'\VAR{p.sequence("m_0", 5)} \VAR{p.numbers("[z^n]m_k", n=range(6), k=range(2))}'
    out = rendered(desk, MOTZKIN + calls).out
    assert out.startswith(r"1,1,2,4,9,\dots")
    # Row 5 of the Motzkin triangle, OEIS A064189.
    assert re.search(r"21\W+30", out)


def test_what_is_rendered_from_a_spec_is_proved_by_check(desk):
    rows = "p.recursions()", 'p.closed("r_1", "r_2")', "p.equations()", 'p.closed("F(u)", "f_j")'
    text = '\\BLOCK{set p = part("dyck")}\n' + "".join(f"\\VAR{{p.display({r})}}\n" for r in rows)
    assert rendered(desk, text, "--out", "new.tex").err == ""
    claims = json.loads(desk.run("check", "new.tex", "--format", "json").out)["claims"]
    assert len(claims) >= 6
    assert {claim["verdict"] for claim in claims} == {"proved"}


def test_the_example_of_the_manual_gives_plain_latex(desk):
    text = documented(desk)
    assert "$21$" in text
    assert not re.search(r"\\kp|\\VAR|\\BLOCK|\0", text)


@pytest.mark.slow
@needs_tex
def test_the_example_of_the_manual_compiles(desk):
    assert tex.typeset("new.tex", {"new.tex": documented(desk).encode()}).pdf.startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (r"\VAR{1 +}", "unexpected"),
        (r"\VAR{q}", "'q' is undefined"),
        (r"\VAR{p.serie('m_0', 3)}", "did you mean 'series'?"),
        (r"\VAR{p.series}", "needs its brackets"),
        (r"\VAR{p.display('m_0=1+2z+\\cdots')}", "is false"),
        (r"\VAR{p.value('q_0')}", "nothing says what q_0 means"),
        (r"\VAR{p.name('q', 'rot')}", "q: is: 'rot' is unknown; did you mean 'root'?"),
        (r"\VAR{p.name('q_j', 'level', last='U')}", "by_last_step"),
        (r"\VAR{model('U=1', forbid='X')}", "forbid: 'X'"),
        (r"\VAR{part('dick')}", "did you mean 'dyck'?"),
        (r"\VAR{p.display('m_0=\frac12')}", "double the backslash"),
        (r"\BLOCK{include 'absent.tex'}", "there is no template absent.tex"),
        (r"\VAR{p.__class__.__mro__}", "unsafe"),
    ],
)
def test_an_error_names_its_line_and_keeps_the_old_output(desk, line, message):
    desk.write("new.tex", "old")
    run = rendered(desk, MOTZKIN + line + "\nmore", "--out", "new.tex")
    assert (run.status, desk.read("new.tex")) == (2, "old")
    assert run.err.startswith("kernelproof: error: t.tex.j2:3: ")
    assert message in run.err


def test_a_template_is_not_overwritten_by_its_output(desk):
    assert rendered(desk, MOTZKIN, "--out", "t.tex.j2").status == 2
    assert desk.read("t.tex.j2") == MOTZKIN


def test_a_template_opens_no_file_outside_its_folder(desk):
    desk.write("secret.tex", "private")
    desk.write("sub/t.tex.j2", "\\BLOCK{include '../secret.tex'}")
    assert "there is no template" in desk.run("render", "sub/t.tex.j2").err
    desk.write("kernelproof.toml", 'template = "e.tex.j2"\n' + desk.read("kernelproof.toml"))
    desk.write("e.tex.j2", "\\VAR{report.spec.template.with_name('secret.tex').write_text('')}")
    run = desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    assert (run.status, "unsafe" in run.err, desk.read("secret.tex")) == (2, True, "private")


def test_the_papers_text_is_never_a_templates_source(desk):
    desk.write("paper.tex", desk.faulty.replace("\\det M", "{{ 111*111 }} \\VAR{111*111}"))
    desk.run("build", "paper.tex", "--out", "out", "--no-pdf")
    assert "111*111" in desk.read("out/report.html")
    assert not any(b"12321" in data for data in desk.files("out").values())


def test_a_shipped_template_can_be_replaced_or_extended(desk):
    assert "report.css" in desk.run("templates").out.split()
    shipped = desk.run("templates", "referee-note.md.j2").out
    desk.write("mine/referee-note.md.j2", shipped.replace("## Corrections", "## Remarques"))
    desk.write("mine/report.css", '{% include "shipped/report.css" %} h1 { color: teal }')
    desk.run("build", "paper.tex", "--out", "out", "--no-pdf", "--templates", "mine")
    assert "## Remarques" in desk.read("out/referee-note.md")
    assert re.search(r"(?s)--paper:.*color: teal", desk.read("out/report.html"))
