"""With no edition, a build derives each set of recursions anew, in the paper's letters."""

import subprocess
import sys

import pytest
from support import ROOT, check_text, needs_tex, paper, text_of

from kernelproof.edition.papers import Papers
from kernelproof.output.templates import Templates

GREEK = [
    r"\varphi_0=1+t\varphi_0+t\varphi_1",
    r"\varphi_i=tz\varphi_{i-1}+t\varphi_i+t\varphi_{i+1},\quad i\ge1",
    r"M(v)=\sum_{i\ge0}\varphi_iv^i",
]


def anew(text, spec=None):
    verified = Papers(check_text(text, spec, mend=False), Templates()).verified()
    return (
        verified.partition("solved anew}")[2]
        .partition("\\clearpage")[0]
        .partition("\\end{document}")[0]
    )


def test_each_part_is_in_the_papers_letters():
    text = anew(paper(*GREEK))
    for part in [
        r"\varphi_0=1+t(\varphi_1+\varphi_0)",
        r"M(v)=\sum_{i\ge0}\varphi_iv^i",
        "K=t-(1-t)v+",
        r"y=\frac{1-t-\sqrt{",
        r"a_n\sim",
        r"$[t^n]\varphi_0$ & $1$ & $1$ & $1+z$",
    ]:
        assert part in text


def test_the_results_owe_nothing_to_the_papers_own():
    rules = [r"f_0=1+zf_1", r"f_i=zf_{i-1}+zf_{i+1},\quad i\ge1"]
    assert anew(paper(*rules, r"f_0=1+z^2+3z^4+\cdots")) == anew(paper(*rules))
    assert "$1$ & $0$ & $1$ & $0$ & $2$ & $0$ & $5$ & $0$ & $14$" in anew(paper(*rules))


def test_a_strip_gets_its_closed_form_and_its_determinants_get_nothing():
    text = anew((ROOT / "examples" / "strip.tex").read_text())
    assert r"\frac{1-v^{2h+2}}{1-v^{2h+4}}" in text
    assert r"\sqrt{\frac{\pi n}{3}}" in text
    assert "solved anew" not in text


def test_an_extra_state_is_no_part_of_level_0():
    text = anew(paper(*ODD[1]))
    assert "Let $y=f_0$ count" in text
    assert r"y=1+z^4+2z^6+6z^8" in text


def test_a_paper_with_no_recursions_gets_no_such_part():
    assert not anew(paper(r"a_0=1", r"a_{n+1}=2a_n", r"a_n=2^n"))


@pytest.mark.parametrize("more", ["", 'area = "q"', 'ceiling = "h"', 'floor = "none"'])
def test_a_spec_with_no_edition_has_its_models_derived(more):
    spec = f'format = 1\n[model.m]\nsteps = ["U=1", "D=-1"]\n{more}\n[[part]]\nmodel = "m"\n'
    text = anew(r"\[1=1\]", spec)
    assert "Consider the paths with steps" in text
    assert r"\begin{theorem}" in text
    assert "left out" not in text


ODD = [
    GREEK,
    [
        r"f_0=1+zf_1,\quad f_1=zf_2,\quad f_\beta=zf_0,\quad f_2=zf_\beta+zf_1+zf_3",
        r"f_i=zf_{i-1}+zf_{i+1},\quad i\ge3",
    ],
    [r"f_0=1+z\sum_{j\ge1}f_j", r"f_i=zf_{i-1}+z\sum_{j>i}f_j,\quad i\ge1"],
    [r"f_0=1+zf_2", r"f_i=zf_{i-1}+zf_{i+2},\quad i\ge1"],
    [r"f_i=[i=0]+zf_{i-1}+zf_{i+1},\quad i\in\mathbb{Z}"],
    [r"f_0=1+zf_1", r"f_i=zf_{i-1}+zf_{i+1},\quad1\le i\le3", r"f_4=zf_3"],
    [r"g_0=1+xg_1", r"g_i=xg_{i-1}+xg_{i+1},\quad1\le i<N", r"g_N=2xg_{N-1}"],
]


@needs_tex
@pytest.mark.slow
def test_many_kinds_of_recursions_compile_and_are_read_back_with_no_fault(desk):
    sections = (part for rules in ODD for part in (r"\section{Next}", " Let", *rules))
    desk.write("many/paper.tex", paper(*sections))
    assert desk.run("build", "many/paper.tex", "--out", "many/out").status == 0
    pdf = text_of((desk.folder / "many/out/verified.pdf").read_bytes())
    assert pdf.count("solved anew") == len(ODD)
    assert not check_text(desk.read("many/out/verified.tex"), mend=False).faults


@pytest.mark.slow
@pytest.mark.parametrize("name", ["levels", "strip"])
def test_the_certificates_of_the_examples_pass(desk, name):
    desk.run("build", ROOT / "examples" / f"{name}.tex", "--out", "out", "--no-pdf")
    done = subprocess.run([sys.executable, desk.folder / "out/certificate.py"], capture_output=True)
    assert done.returncode == 0, done.stdout
