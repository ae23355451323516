"""Prose goes to plain text, and plain text to LaTeX, alike under both versions of pylatexenc."""

import os
import subprocess
import sys

import pytest
from pylatexenc.latexencode import get_builtin_uni2latex_dict
from support import ROOT, installed_in, needs, text_of

from kernelproof.latex.text import plain_text
from kernelproof.output import tex
from kernelproof.output.escape import escape


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"The \texttt{gfun} package and \mbox{Dyck paths}", "The gfun package and Dyck paths"),
        (r"\textsf{A} \textup{b} \makebox[2cm][l]{c} \textcolor{red}{d} \unknown{e}", "A b c d e"),
        (r"\href{address}{Notes} on \texorpdfstring{$q$}{q}-series", "Notes on q-series"),
        (
            r"Sums of $\binom{n}{k}$ and $x^2+a_{n+1}$ in $\mathcal{D}$",
            "Sums of C(n,k) and x^2+a_n+1 in D",
        ),
        (r"P\'olya\thanks{Paid by {a {fund}}.}\footnotemark[2] \& Erd\H{o}s", "Pólya & Erdős"),
        (r"``Paths''---in \LaTeX, \today", "“Paths”—in LaTeX,"),
    ],
)
def test_prose_keeps_its_words(latex, text):
    assert plain_text(latex) == text


def typeset(text):
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}"
    source = rf"{preamble}\begin{{document}}\raggedright {escape(text)}\end{{document}}"
    return tex.typeset("a.tex", {"a.tex": source.encode("ascii")})


@pytest.mark.slow
@needs("pdflatex", "pdftotext")
def test_text_prints_as_itself_or_is_named_as_missing():
    made = typeset(r"a<b|c 5% \input{x} λ≤∞ 𝑞 中")
    assert text_of(made.pdf).replace(" ", "") == r"a<b|c5%\input{x}λ≤∞q[U+4E2D]1"
    assert made.lacks == ["the character U+4E2D"]
    assert typeset("Łódź, Wałęsa, Þórður, „Straße“").lacks == []


@pytest.mark.slow
@needs("pdflatex")
def test_tex_stops_at_no_character_that_pylatexenc_knows():
    characters = map(chr, sorted({*get_builtin_uni2latex_dict(), *range(0x250)}))
    assert typeset(" ".join(characters)).pdf.startswith(b"%PDF")


@pytest.mark.slow
def test_all_this_holds_under_pylatexenc_3(tmp_path):
    env = os.environ | installed_in(tmp_path, "pylatexenc>=3.0b1")
    line = [sys.executable, "-m", "pytest", __file__, "-k", "not under", "-p", "no:cacheprovider"]
    done = subprocess.run(line, cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
