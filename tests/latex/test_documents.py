"""Finding formulas in a document: environments, macros, what is left out, and the context."""

import gc
import time

import pytest
from support import LOOSE_CHAPTERS

from kernelproof.errors import LimitError
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.latex.printer import to_latex
from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.latex.statements import parse_statements


def read(text):
    return read_document(Source("paper.tex", text))


def statements(document):
    return [s for b in document.blocks for s in parse_statements(b.tokens, b.environment)]


def formulas(text):
    return ["=".join(map(to_latex, s.nodes)) for s in statements(read(text))]


@pytest.mark.parametrize(
    "text",
    [
        "$$a=b+c$$",
        r"\[a=b+c\]",
        r"\begin {displaymath}a=b+c\end{displaymath}",
        r"\begin{eqnarray*}a&=&b\nonumber\\&&+c\end{eqnarray*}",
        r"\begin{multline}a=b\\+c\label{x}\end{multline}",
        r"\begin{equation}\begin{split}a&=b\\&\quad+c\end{split}\tag{$*$}\end{equation}",
        r"\begin{alignat}{2}a&=b&&+c\end{alignat}",
        r"\[\begin{aligned}[t]a&=b+c\end{aligned}\]",
        r"\begin{empheq}[box=\fbox]{align}a=b+c\end{empheq}",
        r"$$\eqalign{a&=b\cr&+c\cr}$$",
        "\\[a=b % -z\n +c\\]",
    ],
)
def test_displays(text):
    assert [block.kind for block in read(text).blocks] == ["display"]
    assert formulas(text) == ["a=b+c"]


@pytest.mark.parametrize(
    "hidden",
    [
        "% $x$\n",
        r"\iffalse $x$ \ifx\a\b $y$ \fi \iff \ifthenelse{}{}{} \fi",
        r"\if0 $x$ \fi",
        r"\ifnum0=1 $x$ \fi",
        r"\iftrue\else $x$ \fi",
        r"\newif\ifdraft\draftfalse\ifdraft $x$ \fi",
        r"\begin{verbatim}$x$\end{verbatim}",
        r"\begin{comment}$x$\end{comment}",
        r"\verb|$x$| \url{a%b$} \$ 5",
        r"\newcommand{\ignore}[1]{}\ignore{$x$}",
    ],
)
def test_what_is_left_out(hidden):
    assert formulas(f"$a$ {hidden} $b$") == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\newcommand*\f[2][1]{#1+#2}$\f z$ $\f[u]{2z}$", ["1+z", "u+2z"]),
        (r"\def\f#1,#2;{#2-#1}$\f ab,c;$", ["c-ab"]),
        (r"\def\a{1}\let\b=\a\def\a{2}$\a+\b$", ["2+1"]),
        (r"\def\a{1}\edef\b{\a}\def\a{2}$\b$", ["1"]),
        (r"\let\old\phi\let\phi\psi$\old+\phi$", [r"\phi+\psi"]),
        (r"\DeclareMathOperator{\Log}{log}$\Log z$", [r"\log z"]),
        (r"\DeclarePairedDelimiter\fl\lfloor\rfloor$\fl*{z}$", [r"\lfloor z\rfloor"]),
        (r"\NewDocumentCommand{\f}{O{2} m}{#2^#1}$\f z$", ["z^2"]),
        (r"\def\bq{\begin{equation}}\def\eq{\end{equation}}\bq a\eq", ["a"]),
        (r"\newenvironment{eq}{\[}{\]}\begin{eq}a\end{eq}$b$", ["a", "b"]),
        (
            r"\newcommand\dseries{D}\newenvironment{darray}{(}{)}"
            r"$\begin{darray}\dseries\end{darray}$",
            ["(D)"],
        ),
        (r"\newcounter{k}\forloop{k}{1}{\value{k}<3}{$\thek$}", ["?"]),
        (r"\def\a{1}{\def\a{2}$\a$}$\a$", ["2", "1"]),
        (r"\def\a{1}\begin{proof}\renewcommand\a{2}\end{proof}$\a$", ["1"]),
        (r"\def\a{1}{\global\def\a{2}}$\a$", ["2"]),
        (r"\def\a{1}\AtBeginDocument{\def\a{2}}$\a$", ["2"]),
        (r"\providecommand{\binom}[2]{0}$\binom nk$", [r"\binom{n}{k}"]),
        (r"\def\a{\ifmmode z\else$u$\fi}$\a$", ["z"]),
        (r"\def\frac{\@frac}$\frac12$", [r"\frac{1}{2}"]),
        (r"\ifx\p\q\def\a{1}\else\def\a{2}\fi$\a$", ["?"]),
        (r"\def\a{\a+}$\a$ $b$", ["?", "b"]),
        (r"\def\a#1{\a{#1#1}}$\a z$ $b$", ["?", "b"]),
    ],
)
def test_macros(text, expected):
    assert formulas(text) == expected


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("\n$a\n\n$b$", "paper.tex:2: this formula is never closed by $"),
        ("\\section{A\n\n$b$", "paper.tex:1: this argument is never closed by }"),
        ("\\def\\a{\n\n$b$", "paper.tex:1: this argument is never closed by }"),
        ("$b$\n\\iffalse $c$", "paper.tex:2: \\iffalse has no \\fi, so the rest is not read"),
        ("$b$\\begin{tikzpicture} $c$", "this picture is never closed"),
        ("$b$\\begin{verbatim} $c$", "this verbatim text is never closed"),
        ("\\def\\a{\\a}\\a $b$", "a macro expands without end"),
    ],
)
def test_nothing_is_swallowed_in_silence(text, warning):
    assert formulas(text)[-1] == "b"
    assert [warning in line for line in read(text).warnings] == [True]


@pytest.mark.slow
@pytest.mark.parametrize("use", [r"$\a$", r"\section{\a}", r"\edef\b{\a}"])
def test_macros_have_one_budget_for_the_whole_paper(use):
    with pytest.raises(LimitError, match=r"paper\.tex:1: macros expand to more than"):
        read(r"\def\a{" + "z" * 1000 + r"\a}" + use * 100)


def test_the_sentence_round_a_formula():
    text = r"""Earlier. Let \emph{now} $x=1$, i.e. one, and % not this
    solve~\eqref{a} \[a=b\] for $a$. Later. \[c=d.\] Then more.

    New."""
    blocks = read(text).blocks
    assert (blocks[0].before, blocks[0].after[:11]) == ("Let now", ", i.e. one,")
    assert blocks[1].before == r"Let now $x=1$, i.e. one, and solve \eqref{a}"
    assert blocks[1].after == "for $a$."
    assert blocks[2].before.endswith("$$…$$ for")
    assert (blocks[3].before, blocks[3].after) == ("Later.", "Then more.")


def test_each_environment_has_an_identity():
    text = r"""\newtheorem{xca}{Exercise}\newenvironment{aside}{\par}{\par}\begin{document}
    \begin{xca}$a$\begin{enumerate}\item $b$ $c$\item $d$\end{enumerate}\end{xca}
    \begin{xca}$e$\end{xca}\begin{aside}$f$\end{aside}$g$\end{document}$h$"""
    a, b, c, d, e, f, g = (block.environments for block in read(text).blocks)
    assert [each.title for each in b] == ["Exercise", "enumerate", "item"]
    assert b == c != d
    assert a == b[:1] != e
    assert ([each.name for each in f], g) == (["aside"], ())


def test_numbers_are_those_of_the_pdf():
    text = r"""\numberwithin{equation}{section}\setcounter{section}{2}\section{A}
    \begin{align}a\\b\notag\\c\end{align}\[d\tag{*}\]\appendix\section{B}
    \begin{equation}e\end{equation}"""
    numbers = [number for block in read(text).blocks for _, number in block.numbers]
    assert numbers == ["3.1", "3.2", "*", "A.1"]


def test_nine_displays_in_ten_of_other_papers_are_parsed(shared):
    parsed = []
    folders = (shared / "inputs" / "papers" / name for name in LOOSE_CHAPTERS)
    for path in sorted(path for folder in folders for path in folder.glob("*.tex")):
        document = open_manuscript(path).read()
        for block in document.blocks:
            if block.kind == "display" and block.source is document.main and "=" in block.text:
                found = parse_statements(block.tokens, block.environment)
                parsed.append(not any(n.find("unreadable") for s in found for n in s.nodes))
    assert len(parsed) > 400
    assert sum(parsed) >= 0.93 * len(parsed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("opening", "piece", "closing"),
    [
        ("", "Some words, and $a_1=b$, and \\[z^2=\\frac12.\\]\n", ""),
        ("\\[", "z^2+", "1\\]"),
        ("\\[", "a=b,", "\\]"),
        ("\\[", "a=b\\text{ if }n>0,", "\\]"),
        ("\\[", "a=", "b\\]"),
        ("\\[", "a=b&", "\\]"),
        ("\\[", "|a", "\\]"),
        ("\\[", "\\left(a\\right)", "\\]"),
        ("\\[", "\\text{$a$ b}", "\\]"),
        ("\\begin{align}a", "&=b+\\\\&+c\\\\", "\\end{align}"),
        ("\\begin{align}", "a=b\\\\n>0\\\\", "\\end{align}"),
        ("\\[a_n=\\begin{cases}", "1&n>1\\\\", "\\end{cases}\\]"),
        ("\\begin{tabular}{l}", "1&2\\\\", "\\end{tabular}"),
        ("", "\\verb|aa", ""),
        ("", "\\begin{a}\\item ", ""),
        ("", "{\\gdef\\a{1}\\iftrue$\\a$", ""),
        ("", "\\ifpdf\\def\\a{1}\\else\\def\\b{2}\\fi$\\a$", ""),
        ("", "\\other{\\def\\a{1}", ""),
        ("", "\\lstinline{%}$a$\n\\begin{verbatim}$\\end{verbatim}", ""),
        ("\\[", "\\textcolor{red}{+z}{\\color{red}+1}", "\\]"),
        ("\\[", "1/2\\,z+", "1\\]"),
    ],
)
def test_time_grows_linearly(opening, piece, closing):
    def seconds(count):
        # A full collection takes as long as the heap that earlier tests have left.
        gc.disable()
        try:
            start = time.process_time()
            statements(read(opening + piece * count + closing))
            return time.process_time() - start
        finally:
            gc.enable()

    assert min(seconds(4000) for _ in range(2)) < 20 * min(seconds(500) for _ in range(2)) + 0.05
