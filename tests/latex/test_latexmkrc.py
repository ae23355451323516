"""A latexmkrc is read as text, for its search paths and its engine."""

import zipfile

import pytest

from kernelproof.latex.latexmkrc import engine, search_folders
from kernelproof.report.checking import check_paper

FILES = ["main.tex", "look/a.sty", "look/deep/b.sty", "refs/c.bib", "old/d.sty", "$HOME/e.sty"]


@pytest.mark.parametrize(
    ("perl", "folders"),
    [
        ("ensure_path('TEXINPUTS', './look//');", ["look", "look/deep"]),
        ('ensure_path( "TEXINPUTS",\n "look", "old/" );', ["look", "old"]),
        ("$ENV{'TEXINPUTS'}='./look//:' . $ENV{'TEXINPUTS'};", ["look", "look/deep"]),
        ('$ENV{TEXINPUTS} = "old;look:$ENV{TEXINPUTS}";', ["old", "look"]),
        ("$ENV{BIBINPUTS} .= ':refs'; $out_dir = 'old';", ["refs"]),
        ("ensure_path('TEXINPUTS', cwd() . '/look', \"$here/old\");", ["look", "old"]),
        ("@BIBINPUTS = qw(refs old);", ["refs", "old"]),
        ("ensure_path('TEXINPUTS', './/');", ["look", "look/deep", "old", "refs"]),
        ("# ensure_path('TEXINPUTS', 'old');\n$pdf_mode = 1;", []),
        ("ensure_path('TEXINPUTS', '../look//', '/etc', '~/look');", []),
    ],
)
def test_search_paths(perl, folders):
    assert search_folders(perl, FILES) == folders


@pytest.mark.parametrize(
    ("perl", "program"),
    [
        ("$pdf_mode = 4;", "lualatex"),
        ("$pdf_mode = 1; $pdflatex = 'xelatex %O %S';", "xelatex"),
        ("$pdf_mode = 2;", "latex"),
        ("# $pdf_mode = 5;\n$xelatex = 'xelatex -8bit';", None),
    ],
)
def test_the_engine(perl, program):
    assert engine(perl) == program


@pytest.mark.parametrize("name", ["latexmkrc", ".latexmkrc"])
@pytest.mark.parametrize("packed", [False, True])
def test_the_reader_searches_those_folders(tmp_path, name, packed):
    files = {
        "main.tex": r"\documentclass{article}\usepackage{a}\begin{document}\input{b}\end{document}",
        "look/a.sty": r"\newcommand{\six}{6}",
        "look/deep/b.tex": r"\[ 2\cdot3=\six \]",
        name: "ensure_path('TEXINPUTS', 'look//');",
    }
    with zipfile.ZipFile(tmp_path / "paper.zip", "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
        archive.extractall(tmp_path / "paper")
    report = check_paper(tmp_path / ("paper.zip" if packed else "paper")).report
    assert ([c.outcome.verdict for c in report.claims], report.document.warnings) == (
        ["proved"],
        [],
    )
