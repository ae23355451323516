"""Names that are no letters in the source: commands, constants of TeX, and drawings."""

import pytest
from support import check_text, initials, last_display, paper

from kernelproof.latex.manuscript import open_manuscript
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tokens import spell

ARCH = r"\begin{tikzpicture}\draw (0,0) -- (1,1) -- (2,0);\end{tikzpicture}"
LINE = r"\begin{tikzpicture}\draw (0,0) -- (2,0);\end{tikzpicture}"


def test_a_command_that_heads_a_side_is_a_name():
    assert initials(r"\trees(z)=\frac1{1-2z}", r"(1-2z)\trees(z)=1") == "dp"
    assert initials(r"\seq_n=2^n", r"\seq_{n+1}=2\seq_n") == "dp"


def test_such_a_name_may_have_changed_so_a_mismatch_is_a_query():
    parts = r"\trees(z)=\frac1{1-2z}", r"(1-2z)\trees(z)=1", r"\trees(z)=1+2z+4z^2+9z^3+\cdots"
    assert last_display(paper(*parts)).is_query


@pytest.mark.parametrize(
    "parts",
    [
        (r"\size=2", r"2\size{a}=\size{a}+\size{a}"),
        (r"\oslash=2", r"2\oslash=\oslash+\oslash"),
        (r"1+\gap z=\gap z+1",),
    ],
)
def test_other_commands_stay_unread(parts):
    assert "we cannot read" in last_display(paper(*parts)).reason


def test_such_a_name_is_read_back_as_it_is_printed():
    (claim,) = check_text(r"\[\trees_n=1\]").claims
    name = claim.chain.nodes[0]
    assert parse_formula(to_latex(name))[0].nodes[0] == name


def test_a_drawing_is_known_by_its_code():
    assert initials(f"2{ARCH}={ARCH}+{ARCH}") == "p"
    assert initials(f"2{ARCH}={ARCH}+{LINE}") == "u"


def test_a_constant_of_chardef_prints_its_letter():
    text = r"\chardef\now=65 \[\now=1\] \chardef\last=\now \chardef\now=66 \[\now=2\last\]"
    assert [spell(c.block.tokens) for c in check_text(text).claims] == ["A=1", "B=2A"]


def test_a_class_that_we_lack_may_have_its_own_input(tmp_path):
    (tmp_path / "mine.tex").write_text(r"\newcommand\twice[1]{2#1}")
    (tmp_path / "code.tex").write_text(r"\[1=2\]")
    (tmp_path / "main.tex").write_text(
        r"\documentclass{school}\InputOnce{mine.tex}"
        r"\begin{document}\[\twice z\]\InputListing{code.tex}\end{document}"
    )
    document = open_manuscript(tmp_path / "main.tex").read()
    assert [spell(block.tokens) for block in document.blocks] == ["2z"]
