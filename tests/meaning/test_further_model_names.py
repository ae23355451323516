"""A spec or a template with an area, the ceiling h, or a grammar."""

import pytest
from support import check_text, verdicts

from kernelproof import InputError

DYCK = 'steps = ["U=1", "D=-1"]'


def spec(model, *names):
    return "\n".join(
        ["format = 1", "[model.m]", model, "[[part]]", 'model = "m"', "[part.names]", *names]
    )


def judged(formulas, model, *names):
    found = verdicts("\n".join(rf"\[{formula}\]" for formula in formulas), spec(model, *names))
    return "".join(verdict[0] for verdict in found)


def test_the_area():
    names = [
        'f_j = { is = "level" }',
        '"F(z,q)" = { is = "level", level = 0 }',
        '"G(u)" = { is = "levels" }',
        'A = { is = "marks", marker = "q" }',
        'C = { is = "level", level = 0, unmarked = true }',
    ]
    formulas = [
        r"f_1=qz+(q^2+q^4)z^3+\cdots",
        r"f_1=qz+(q^2+q^3)z^3+\cdots",
        r"F(z,q)=1+qz^2F(z,q)F(qz,q)",
        r"F(z,q)=1+z^2F(z,q)F(qz,q)",
        r"F(z,q)=\cfrac1{1-\cfrac{qz^2}{1-\cfrac{q^3z^2}{1-\cdots}}}",
        r"G(u)=1+zquG(qu)+\frac z{qu}(G(qu)-G(0))",
        r"[z^{2n}]A=4^n-\binom{2n+1}n",
        r"C=1+z^2C^2",
    ]
    assert judged(formulas, f'{DYCK}\narea = "q"', *names) == "prprpcpp"


def test_the_ceiling_h():
    names = [
        'f_j = { is = "level" }',
        'y = { is = "level", level = 0 }',
        'r = { is = "root", size = "small" }',
    ]
    formulas = [
        r"y=(1+r^2)\frac{1-r^{2h+2}}{1-r^{2h+4}}",
        r"y=(1+r^2)\frac{1-r^{2h}}{1-r^{2h+2}}",
        r"f_h=zf_{h-1},\quad h\ge1",
        r"f_j=zf_{j-1}+zf_{j+1},\quad1\le j<h",
    ]
    assert judged(formulas, f'{DYCK}\nceiling = "h"', *names) == "prpp"


def test_a_grammar():
    plane = 'grammar = ["T=Z*F", "F=w+Seq(T,min=1)"]'
    names = ['T = { is = "class" }', 'F = { is = "class", rule = "F", unmarked = true }']
    formulas = [r"T=wz+\frac{zT}{1-T}", r"F=\frac{1-\sqrt{1-4z}}{2z}", r"F=1+z+2z^2+6z^3+\cdots"]
    assert judged(formulas, plane, *names) == "ppr"
    cayley = 'grammar = ["T=Z*Set(T)"]\nlabelled = true'
    formulas = [r"T=z+z^2+\frac32z^3+\cdots", r"T=ze^T", r"T=ze^{2T}"]
    assert judged(formulas, cayley, names[0]) == "pcr"


@pytest.mark.parametrize(
    ("model", "name", "words"),
    [
        ('grammar = ["T=Z+T"]', "", r":3: model.m.grammar: the rule for T is not well founded"),
        (f'{DYCK}\ngrammar = ["T=Z"]', "", r"model.m.steps: unknown key"),
        (f"{DYCK}\nlabelled = true", "", r"model.m.labelled: unknown key"),
        (f'{DYCK}\narea = "z"', "", r":4: model.m.area: 'z' cannot be a marker"),
        (DYCK, 'T = { is = "class" }', "needs a model that has a grammar"),
        ('grammar = ["T=Z"]', 'T = { is = "class", rule = "S" }', "'S' is unknown"),
        ('grammar = ["T=Z"]', 'f_j = { is = "level" }', "needs a model of paths"),
        (f'{DYCK}\nceiling = "h"', '"F(u)" = { is = "levels" }', "write sums out"),
    ],
)
def test_a_bad_spec_names_its_line(model, name, words):
    with pytest.raises(InputError, match=words):
        check_text(r"\[1=1\]", spec(model, name))


def rendered(desk, *lines):
    desk.write("t.tex.j2", "\n".join(lines))
    run = desk.run("render", "t.tex.j2", "--out", "t.tex")
    assert run.status == 0, run.err
    return desk.read("t.tex")


def test_a_template_with_an_area(desk):
    text = rendered(
        desk,
        r'\BLOCK{set p = model("U=1", "D=-1", area="q")}',
        r'\BLOCK{do p.name("F(z)", "level", level=0)}',
        r'\VAR{p.display(p.area_equation("F(z)"))} \VAR{p.display(p.continued_fraction("F(z)"))}',
        r'\VAR{p.inline("F(z)=" ~ p.series("F(z)", 3))}',
    )
    assert r"F(z)=\frac{1}{1-qz^2F(qz)}" in text
    assert r"\frac{q^5z^2}" in text
    assert r"1+qz^2+(q^2+q^4)z^4+\cdots" in text


def test_a_template_with_the_ceiling_h_and_with_level_rules(desk):
    text = rendered(
        desk,
        r'\BLOCK{set p = model("U=1", "D=-1", ceiling="h")}',
        r'\BLOCK{do p.name("f_j", "level")}\BLOCK{do p.name("v", "parameter")}',
        r'\VAR{p.display(p.closed("f_0"))}',
        r'\BLOCK{set q = model("U=1", "H=0", "D=-1", "C=to0", forbid=["H@level>=1", "C@level=1"])}',
        r'\BLOCK{do q.name("f_j", "level")}',
        r'\VAR{q.rules} \VAR{q.inline("f_0=" ~ q.series("f_0", 4))} \VAR{q.diagram(4)}',
    )
    assert r"f_0=(1+v)\cdot\frac{1-v^{h+1}}{1-v^{h+2}}" in text
    assert "have no $H$ that starts at level $1$ or above" in text
    assert r"f_0=1+z+2z^2+4z^3+\cdots" in text


def test_a_template_with_a_grammar(desk):
    text = rendered(
        desk,
        r'\BLOCK{set p = model(grammar="T=Z*Seq(T)")}\BLOCK{do p.name("T", "class")}',
        r'\VAR{p.rules} \VAR{p.display(p.closed("T"))}',
        r'\BLOCK{set q = model(grammar="T=Z*MSet(T)")}\BLOCK{do q.name("T", "class")}',
        r'\VAR{q.inline("T=" ~ q.series("T", 5))} \VAR{q.sequence("T", 4)}',
    )
    assert r"T=\frac{1-\sqrt{1-4z}}{2}" in text
    assert r"T=z+z^2+2z^3+4z^4+9z^5+\cdots" in text
    assert r"0,1,1,2,\dots" in text
