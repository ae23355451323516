"""A correction changes its formula and no other byte, and the result compiles."""

import subprocess

import pytest
from support import SPEC, needs_tex

from kernelproof.repair.draft import flaws_in_layout
from kernelproof.report.checking import check_paper

MAIN = r"""\documentclass{article}
\usepackage[latin1]{inputenc}
\usepackage{amsmath}
\input{macros}
\begin{document}
Caf\'e, or café. % 3z^2
\begin{align}
  M(z) &= \half{\frac{1-z-\disc}{z^2}} \label{closed}\\
       &= 1+z+2z^2 % so far, so good
          +4z^3+9z^4 \nonumber\\
       &\quad +21z^5+\cdots
\end{align}
\input{levels}
See \eqref{closed} and \eqref{third}.
\end{document}
"""
MACROS = r"""\newcommand{\disc}{\sqrt{1-2z-3z^2}}
\newcommand{\half}[1]{\frac12#1}
\def\be{\begin{equation}}\def\ee{\end{equation}}
"""
LEVELS = r"""\be r_1={1-z+\disc\over 2z} \ee
\begin{eqnarray}
  m_2 &=& z^2\left( \frac{r_2}{z} \right)^{3} \label{third}\\
  F(u) &=& \frac1{z\bigl(r_1-u\bigr)}
\end{eqnarray}
"""
TRUE = {"main.tex": MAIN, "macros.tex": MACROS, "levels.tex": LEVELS}


@pytest.fixture
def correct(tmp_path, specs):
    """Write the files, then their corrections over them, and give those as bytes."""

    def run(texts, newline="\n"):
        (tmp_path / "kernelproof.toml").write_text(specs["motzkin"])
        for name, text in texts.items():
            (tmp_path / name).write_bytes(text.replace("\n", newline).encode("latin-1"))
        report = check_paper(tmp_path / "main.tex").report
        assert report.faults
        for source in report.document.sources:
            (tmp_path / source.name).write_bytes(source.encode(report.corrected(source)))
        again = check_paper(tmp_path / "main.tex").report
        assert {claim.outcome.verdict for claim in again.claims} == {"proved"}
        return {name: (tmp_path / name).read_bytes() for name in texts}

    return run


def compiles(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=120, check=False)
    return done.returncode == 0


def changed(name, *pairs):
    text = TRUE[name]
    for right, wrong in pairs:
        assert right in text
        text = text.replace(right, wrong)
    return TRUE | {name: text}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "texts",
    [
        changed("main.tex", ("1-z-", "1+z-"), ("21z", "22z")),
        changed("main.tex", ("+4z^3", "-4z^3")),
        changed("levels.tex", ("over 2z", "over 4z"), ("^{3}", "^{2}"), ("r_1-u", "r_2-u")),
    ],
)
def test_only_the_slips_change(correct, texts, newline):
    wanted = {name: text.replace("\n", newline).encode("latin-1") for name, text in TRUE.items()}
    assert correct(texts, newline) == wanted


def test_a_slip_inside_a_macro_is_put_right_where_it_is_used(correct):
    texts = changed("macros.tex", ("3z^2", "5z^2"))
    found = correct(texts)
    assert found["macros.tex"] == texts["macros.tex"].encode()
    assert found["levels.tex"].decode() == LEVELS.replace(r"\disc", r"\sqrt{1-2z-3z^2}")


HOPELESS = changed(
    "levels.tex",
    (r"z^2\left( \frac{r_2}{z} \right)^{3} \label{third}", r"7+9z \label{third} -z^8r_1^5"),
)


def test_a_label_inside_a_replaced_formula_stays(correct):
    assert correct(HOPELESS)["levels.tex"].count(rb"\label{third}") == 1


@pytest.mark.parametrize(
    ("text", "flaws"),
    [
        (r"\frac{a}{b}\\&+\left(c\right)\{", 0),
        (r"\frac{a\\+b}{c}", 1),
        (r"\sqrt{\left(a}\right)", 2),
        ("a % }\n+b", 0),
    ],
)
def test_what_tex_would_refuse_is_noticed(text, flaws):
    assert flaws_in_layout(text) == flaws


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("texts", [HOPELESS, changed("macros.tex", ("3z^2", "5z^2"))])
def test_large_corrections_compile(correct, tmp_path, texts):
    correct(texts, "\r\n")
    assert compiles(tmp_path / "main.tex")


@pytest.mark.slow
@needs_tex
def test_the_full_source_is_corrected_and_compiles(full_report, tmp_path):
    source, path = full_report.document.main, tmp_path / "corrected.tex"
    path.write_bytes(source.encode(text := full_report.corrected(source)))
    assert check_paper(path, SPEC).report.faults == []
    assert compiles(path)
    at = done = 0
    for block in dict.fromkeys(claim.block for claim in full_report.faults):
        between = source.text[done : block.start]
        at, done = text.index(between, at) + len(between), block.end
    assert text.endswith(source.text[done:])
