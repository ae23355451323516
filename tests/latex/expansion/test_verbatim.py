"""Code in a paper: none of it is read, and all that follows it is."""

import pytest

from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source

CODE = "\nseq(a(n) $ n = 0..5); x := % { \\iffalse\n"


def formulas(text):
    document = read_document(Source("paper.tex", text))
    assert document.warnings == []
    return [block.text for block in document.blocks]


@pytest.mark.parametrize(
    "declaration",
    [
        r"\lstnewenvironment{session}[1][]{\lstset{#1}}{}",
        r"\DefineVerbatimEnvironment{session}{Verbatim}{frame=single}",
        r"\newenvironment{session}{\VerbatimEnvironment\begin{Verbatim}}{\end{Verbatim}}",
        r"\newenvironment{session}{\begingroup\small\verbatim}{\endverbatim\endgroup}",
        r"\let\session\verbatim\let\endsession\endverbatim",
        r"\newminted[session]{maple}{linenos}",
        r"\newtcblisting{session}[1][]{listing only,#1}",
        r"\excludecomment{session}",
    ],
)
@pytest.mark.parametrize("before_end", ["", "% "])
def test_a_papers_own_environment(declaration, before_end):
    text = rf"{declaration}$a$\begin{{session}}{CODE}{before_end}\end{{session}} $b$"
    assert formulas(text) == ["$a$", "$b$"]


@pytest.mark.parametrize(
    "code",
    [
        r"\lstinline{$}",
        r"\lstinline{f{%}}",
        r"\lstinline[language={[x]C}]|a$b%|",
        r"\lstinline${$",
        r"\mintinline{maple}{a$b}",
        r"\Verb[frame=single]+$+",
        r"\newcommand\code{\lstinline}\code|$|",
        r"\newmintinline[code]{maple}{}\code{$}",
        r"\CustomVerbatimCommand{\code}{Verb}{}\code|$|",
        r"\NewDocumentCommand\code{v}{\texttt{#1}}\code|$%|",
        r"\DefineShortVerb{\|}|$| and |%|",
        r"\lstMakeShortInline[columns=fixed]!A !$!\lstDeleteShortInline!!",
        r"\path{a$b}\url|a%b|",
    ],
)
def test_code_in_a_line(code):
    assert formulas(f"$a$ {code} $b!$ $c!$") == ["$a$", "$b!$", "$c!$"]


def test_a_comment_environment_that_the_paper_prints():
    assert formulas(r"\includecomment{comment}\begin{comment}$a$\end{comment}") == ["$a$"]


def test_a_command_of_the_same_name_leaves_the_environment_as_it_is():
    assert formulas(r"\usepackage{changes}\comment{$a$}\begin{comment}$b$ $c$\end{comment}") == []
