"""Notation of packages and of computer algebra systems reads as its plain spelling does."""

import pytest
from support import check_text, initials

from kernelproof.latex.reader import read_document
from kernelproof.latex.source import Source
from kernelproof.latex.statements import parse_statements

PREAMBLE = r"""\usepackage{physics}\newlength\gap\DeclarePairedDelimiter\round()
\DeclarePairedDelimiterX\pair[2](){#1+#2}\DeclarePairedDelimiterXPP\bigO[1]O(){}{#1}"""


def reading(text):
    blocks = read_document(Source("paper.tex", PREAMBLE + text)).blocks
    found = [s for block in blocks for s in parse_statements(block.tokens, block.environment)]
    return [(s.nodes, s.relations, [c.nodes for c in s.conditions], s.caveat) for s in found]


def assert_reads_as(text, plain):
    expected = reading(rf"\[{plain}\]")
    assert not any(node.flaw for nodes, *_ in expected for node in nodes)
    assert reading(text) == expected


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"1\textcolor{red}{+z^2}+z^3", "1+z^2+z^3"),
        (r"1{\color[rgb]{1,0,0}-z}+\mathcolor{red}{z^2+}z^3", "1-z+z^2+z^3"),
        (r"1\textcolor{red}{0}z^\textcolor{red}{12}", "10z^{12}"),
        (r"\frac{1}{\color{red}-z}", r"\frac1{-z}"),
        (r"\fcolorbox{red}{white}{$\displaystyle a=b$}", "a=b"),
        (r"\resizebox*{\linewidth}{!}{ $a=b$ }", "a=b"),
        (r"\scalebox{.8}[1]{\mbox{\(a=b\)}}", "a=b"),
        (r"\adjustbox{max width=5cm}{\ensuremath{a=b}}", "a=b"),
        (r"\fbox{\parbox{5cm}{\begin{align*}a&=b\end{align*}}}", "a=b"),
        (r"\begin{adjustbox}{max width=5cm}$a=b$\end{adjustbox}", "a=b"),
        (r"\fbox{\begin{minipage}[t]{5cm}\[a=b\]\end{minipage}}", "a=b"),
        (r"\makebox[2cm][c]{$a$}=\raisebox{1pt}[0pt][0pt]{$b$}", "a=b"),
        (r"\smash[b]{\frac1z}\rule{0pt}{3ex}+\cramped{z^2}", r"\frac1z+z^2"),
        (r"\smashoperator[r]{\sum_{\mathllap{k=1}}^n}k", r"\sum_{k=1}^nk"),
        (r"\frac{\splitfrac{1+z}{+z^2}}{2}", r"\frac{1+z+z^2}2"),
        (r"\abovedisplayskip=2pt plus 1pt\belowdisplayskip\abovedisplayskip a=b", "a=b"),
        (r"\setlength\jot{3pt}\gap=-1.5em\medmuskip 0mu\interdisplaylinepenalty=100 2=b", "2=b"),
        (r"\num[group-separator={,}]{16 384}+\num{1,5e-3}", r"16384+1.5\cdot10^{-3}"),
        (r"2^{14}=16{,}384", "2^{14}=16384"),
        (r"\round[\Big]{1+z}^2\round*{z}\pair[\big]1z+\bigO{z}", "(1+z)^2(z)(1+z)+O(z)"),
        (r"\qty\big((1+z)^2-1)\qty[1+z]\pqty\Big{z}+\order{z}", "((1+z)^2-1)[1+z](z)+O(z)"),
        (r"\dv[2]{z}(1+z)", r"\frac{d^2}{dz^2}(1+z)"),
        (r"\pdv{F}{z}", r"\frac{\partial F}{\partial z}"),
        (r"\eval{\frac1z}_{z=2}", r"\left.\frac1z\right|_{z=2}"),
        (r"\mqty(1&2\\3&4)", r"\begin{pmatrix}1&2\\3&4\end{pmatrix}"),
        (r"\sin[2](z)=\abs{z}+1\qfor z>0", r"\sin^2(z)=|z|+1\quad\text{for}\quad z>0"),
        # Maple, old and new.
        (r"{\frac {{\rm d}^{2}}{{\rm d}{z}^{2}}} \left( 1-z \right) ", r"\frac{d^2}{dz^2}(1-z)"),
        (r"{{\rm e}^{z}}+\mathrm{O}\! \left(z^{3}\right)", "e^z+O(z^3)"),
        (r"\moverset{n}{\munderset{k =0}{\textcolor{gray}{\sum}}}k", r"\sum_{k=0}^nk"),
        (r"{\textstyle\sum}_{k=0}^nk", r"\sum_{k=0}^nk"),
        # Mathematica.
        (r"a_n{}^2+\left(1+z\right){}^{n}+O[z]^3", "a_n^2+(1+z)^n+O(z^3)"),
        (r"\tan ^{-1}(z)\text{==}1\left/\left(1-z\right)\right.", r"\arctan(z)=1/(1-z)"),
    ],
)
def test_in_a_display(typed, plain):
    assert_reads_as(rf"\[{typed}\]", plain)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{dmath*}[style={\small},label={x}]a=b\end{dmath*}\begin{dmath}c=d\end{dmath}",
        r"\begin{dgroup}[compact]\begin{dmath}a=b\end{dmath}\begin{dmath}c\hiderel=d\end{dmath}",
        r"\begin{dseries}\begin{math}a=b\end{math},\begin{math}c=d\end{math}\end{dseries}",
        r"\begin{subeqnarray}\slabel{x}a&=&b\\c&=&d\end{subeqnarray}",
        r"\begin{align}\MoveEqLeft[3]a\\&=b\\\shortvdotswithin{=}\Aboxed{c&=d}\end{align}",
        "$$\\begin{array}{rcl}\na&=&b\\\\\n\nc&=&d\n\n\\end{array}$$",
        r"\section[Short]{On \texorpdfstring{$a=b$}{a}}And \ensuremath{c=d}.",
        r"\newenvironment{rows}{\align}{\endalign}\begin{rows}a&=b\\c&=d\end{rows}",
    ],
)
def test_other_places_of_a_formula(text):
    assert_reads_as(text, r"a=b\\c=d")


@pytest.mark.parametrize(
    "formula",
    [r"2^{10}=\num[round-mode=figures]{1023}", r"\frac98=1{,}125", r"2\boxed{1+1}=3", r"1\,2^2=5"],
)
def test_what_may_print_otherwise_gets_no_verdict(formula):
    assert initials(formula) == "u"


def test_a_coefficient_before_a_power_of_a_number():
    assert initials(r"\sum_{k=0}^n2\ 3^k=3\ 3^n-1", r"\sum_{k=0}^n{2}^{k}=2\,{2}^{n}+1") == "pr"


def test_the_options_of_breqn_label_and_number_a_display():
    document = read_document(Source("", r"$x$\begin{dmath}[label={b},number={7a}]a\end{dmath}"))
    assert (document.labels, document.blocks[1].numbers[0][1]) == ({"b": 1}, "7a")


@pytest.mark.parametrize(
    "table", [r"\[\begin{array}{c|ccc}%s\end{array}\]", r"\begin{tabular}{c|ccc}%s\end{tabular}"]
)
@pytest.mark.parametrize(
    "drawing",
    [
        r"\begin{tikzpicture}\matrix{a&b\\};\node{$n$};\end{tikzpicture}",
        r"\begin{picture}(9,9)\put(0,0){$n$}\end{picture}",
        r"\tikz{\draw(0,1)--(1,0);}",
    ],
)
def test_a_table_with_a_drawing_in_its_corner(table, drawing):
    rows = r"&0&1&2\\3&1&3&3\\4&1&4&6\\5&1&5&10"
    claims = check_text(r"The table has $\binom nk$." + table % (drawing + rows)).claims
    assert [claim.outcome.verdict for claim in claims] == ["proved"] * 9
