"""diff.pdf is the author's whole paper, and a warning names whatever it lacks."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import needs, text_of

from kernelproof.edition.diff import Diff
from kernelproof.edition.papers import Papers
from kernelproof.latex.assets import assets_of
from kernelproof.output.templates import Templates
from kernelproof.process import confinement
from kernelproof.report.checking import check_paper

pytestmark = [pytest.mark.slow, needs("pdflatex", "pdftotext")]
confines = pytest.mark.skipif(not confinement.is_available(), reason="needs Landlock")

ARTICLE = r"\documentclass{article}"
BIB = "@book{walks, author={B. Invented}, title={Walks on a line}, publisher={None}, year=1999}"
EPS = """%!PS-Adobe-3.0 EPSF-3.0
%%BoundingBox: 0 0 80 20
/Times-Roman findfont 9 scalefont setfont 4 6 moveto (Drawn words) show
"""


def paper(preamble, body):
    return f"{preamble}\n\\begin{{document}}\nA slip: \\[ 2^5=33 \\]\n{body}\n\\end{{document}}\n"


@pytest.fixture
def diff(tmp_path):
    """The text of diff.pdf for these files, and all that is said of it."""

    def make(main, files=None, name="main.tex"):
        for path, text in {name: main, **(files or {})}.items():
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).write_text(text, encoding="utf-8")
        found = check_paper(tmp_path / name)
        assets = assets_of(found.manuscript, found.report.document)
        with ThreadPoolExecutor() as pool:
            made = Diff(Papers(found.report, Templates()), assets, pool)
            typeset = made.pdf()
        return text_of(typeset.pdf), [*made.warnings, *typeset.lacks, *typeset.notes]

    return make


def hide(monkeypatch, *programs):
    which = shutil.which
    monkeypatch.setattr(shutil, "which", lambda n, **k: None if n in programs else which(n, **k))


@needs("bibtex", "makeindex", "listings.sty")
@pytest.mark.parametrize("hidden", ["", "latexmk"])
def test_its_references_contents_index_and_listings_are_there(diff, monkeypatch, hidden):
    hide(monkeypatch, hidden)
    preamble = ARTICLE + r"\usepackage{makeidx,listings,verbatim,look}\makeindex"
    body = r"""\tableofcontents \include{part} \motto \lstinputlisting{code/walk.py}
        \def\n{2}\verbatiminput{run\n.out}
        \bibliographystyle{plain}\bibliography{books} \printindex"""
    files = {
        "part.tex": r"\section{Heights}\index{summit}As in \cite{walks}.",
        "code/walk.py": "level=77",
        "run2.out": "done in 9 steps",
        "style/deep/look.sty": r"\newcommand{\motto}{Up and down.}",
        "shelf/books.bib": BIB,
        "latexmkrc": "ensure_path('TEXINPUTS', 'style//'); $ENV{BIBINPUTS} = 'shelf:';",
    }
    text, said = diff(paper(preamble, body), files, "my paper.tex")
    assert said == []
    for words in ("Contents 1 Heights", "As in [1]", "Walks on a line", "summit, 2", "Up and down"):
        assert words in text
    assert "level=77" in text.replace(" ", "")
    assert "done in 9 steps" in text


def test_a_list_of_references_that_came_with_the_paper_is_kept(diff):
    files = {
        "main.bbl": r"\begin{thebibliography}{1}\bibitem{walks}Sent along.\end{thebibliography}"
    }
    body = r"\cite{walks}\bibliographystyle{house}\bibliography{absent}"
    text, said = diff(paper(ARTICLE, body), files)
    assert ("[1] Sent along" in text, said) == (True, [])


@confines
@needs("biber", "biblatex.sty")
def test_biber_makes_the_references_of_biblatex(diff):
    preamble = ARTICLE + r"\usepackage{biblatex}\addbibresource{books.bib}"
    text, said = diff(paper(preamble, r"\cite{walks}\printbibliography"), {"books.bib": BIB})
    assert ("Walks on a line" in text, said) == (True, [])


@needs("gs")
@pytest.mark.parametrize(
    ("preamble", "body", "wanted", "hidden"),
    [
        (ARTICLE + r"\usepackage{graphicx}", r"\includegraphics{art/a}", "Drawn words", ""),
        (r"\documentstyle[11pt,epsfig]{report}", r"\epsfig{file=art/a.eps}", "Drawn words", ""),
        pytest.param(
            ARTICLE + r"\usepackage{graphicx,psfrag}",
            r"\psfrag{Drawn words}{Better}\includegraphics{art/a}",
            "Better",
            "",
            marks=needs("dvips", "psfrag.sty"),
        ),
        pytest.param(
            ARTICLE + r"\usepackage{fontspec,graphicx}",
            r"Győr \includegraphics{art/a.eps}",
            "Győr Drawn words",
            "lualatex",
            marks=needs("xelatex"),
        ),
        pytest.param(
            ARTICLE + r"\usepackage{fontspec,graphicx}",
            r"Győr \includegraphics{art/a.eps}",
            "Győr Drawn words",
            "xelatex",
            marks=[needs("lualatex", "luaotfload.sty"), confines],
        ),
    ],
)
def test_it_is_set_under_the_engine_that_it_needs(
    diff, monkeypatch, preamble, body, wanted, hidden
):
    hide(monkeypatch, hidden)
    text, said = diff(paper(preamble, body), {"art/a.eps": EPS})
    assert (said, [word for word in wanted.split() if word not in text]) == ([], [])
    assert "3332" in text.replace(" ", "")


def test_our_marks_load_nothing_that_breaks_plain_matrices(diff):
    body = r"$$\pmatrix{1&2\cr3&4}$$ \begin{figure}\caption{So $2+2=5$}\end{figure} \listoffigures"
    text, said = diff(paper(ARTICLE, body))
    assert ("List of Figures" in text, said) == (True, [])


@needs("siunitx.sty")
def test_no_mark_goes_where_only_a_number_may_stand(diff):
    text, said = diff(paper(ARTICLE + r"\usepackage{siunitx}", r"\[ 2^{20}=\num{1048577} \]"))
    assert ("10485771048576" in text.replace(" ", ""), said) == (True, [])


def test_the_document_may_begin_in_another_file(diff):
    main = "\\input{head}\nA slip: \\[ 2^5=33 \\] Last words.\\end{document}"
    text, said = diff(main, {"head.tex": ARTICLE + r"\begin{document}"})
    assert ("Last words" in text, said) == (True, [])


@needs("listings.sty")
def test_whatever_is_missing_is_named(diff, monkeypatch):
    hide(monkeypatch, "gs")
    body = r"""\includegraphics{lost}\includegraphics{../far.png}\includegraphics{a.eps}
        \input{chapter}\lstinputlisting{lost.py}\cite{nobody}\ref{nowhere}
        \bibliographystyle{plain}\bibliography{unsent}\fromthatpackage Last words."""
    preamble = ARTICLE + r"\usepackage{graphicx,listings,journal-look}"
    text, said = diff(paper(preamble, body), {"a.eps": EPS})
    assert "Last words" in text
    for name in (
        *("lost, ../far.png and a.eps", "chapter.tex", "lost.py", "nobody", "nowhere"),
        *("journal-look.sty", "unsent.bib", "Ghostscript is not installed", "fromthatpackage"),
    ):
        assert name in " ".join(said)


def test_a_paper_that_our_margin_notes_would_stop_is_set_without_them(diff):
    text, said = diff(paper(ARTICLE + r"\def\vadjust{\undefined}", "Last words."))
    assert ("Last words" in text, said) == (True, ["the verdicts in its margin"])


def test_an_error_is_quoted_with_the_authors_line(diff):
    text, (said,) = diff(paper(ARTICLE, "Fine.\n\\nonsense\nFine too."), name="my paper.tex")
    assert ("my paper.tex:5: Undefined control sequence" in said, "Fine" in text) == (True, False)


def test_a_verdict_on_a_heading_stays_out_of_the_contents_and_the_running_head(diff):
    body = r"\tableofcontents\chapter{Why $2+2=5$}One page.\newpage Another."
    text, said = diff(paper(r"\documentclass{book}", body))
    assert (said, "Another" in text, text.lower().count("refuted")) == ([], True, 3)
