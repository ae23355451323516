"""The program derives an edition's body while it checks the paper. Nobody can tell but by time."""

import pytest

from kernelproof.render.body import BLOCK, FRAME
from kernelproof.render.templates import Templates

EXTENDS = '\\BLOCK{extends "verified.tex.j2"}\n'
DYCK = '\\BLOCK{set p = part("dyck")}\\VAR{p.display(p.closed("f_0"))}\n'


def edition(body, before=""):
    return f"{EXTENDS}{before}\\BLOCK{{block body}}\n{body}\\BLOCK{{endblock}}\n"


def build(desk, template, name="edition.tex.j2"):
    """The real program, since only that forks."""
    spec = desk.read("kernelproof.toml")
    desk.write("own.toml", spec.replace("\n", f'\ntemplate = "{name}"\n', 1))
    desk.write(name, template)
    child = desk.start("build", "paper.tex", "--spec", "own.toml", "--out", "out", "--no-pdf")
    return child.communicate()[1].decode(), child.returncode


@pytest.mark.parametrize(
    ("template", "early", "shown"),
    [
        (edition(DYCK), True, "\\sqrt{1-4z^2}"),
        (edition(DYCK + "Of \\VAR{title}."), False, "Of Dyck paths."),
        (edition(DYCK + 'Of \\VAR{title|default("nothing")}.'), False, "Of Dyck paths."),
        (edition("Of \\VAR{n}.", "\\BLOCK{set n = 17}"), False, "Of 17."),
        ("% first\n" + edition(DYCK), False, "% first"),
    ],
)
def test_the_edition_is_the_same_either_way(desk, template, early, shown):
    assert build(desk, template) == ("", 0)
    desk.run("build", "paper.tex", "--spec", "own.toml", "--out", "serial", "--no-pdf")
    assert desk.read("out/verified.tex") == desk.read("serial/verified.tex")
    assert shown in desk.read("out/verified.tex")
    desk.write("bare.tex.j2", template.replace(DYCK, ""))
    body = Templates([desk.folder]).render_block("bare.tex.j2", FRAME, BLOCK, {})
    assert (body is not None) == early


def test_a_false_formula_in_the_body_names_its_line(desk):
    said, status = build(desk, edition(DYCK + '\\VAR{p.display("f_0=1+z")}\n'))
    assert (status, "edition.tex.j2:4: the formula f_0=1+z is false" in said) == (2, True)


def test_a_template_that_was_read_early_is_not_overwritten(desk):
    template = edition(DYCK)
    said, status = build(desk, template, "out/diff.tex")
    assert (status, desk.read("out/diff.tex"), "is an input" in said) == (2, template, True)
