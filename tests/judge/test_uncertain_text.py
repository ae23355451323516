"""Branches that we cannot decide, and slashes that can be read in two ways."""

import pytest
from support import check_text, last_display, verdicts

from kernelproof.latex.sheet import formula_sheet

FALSE, TRUE = r"\[1+1=3\]", r"\[1+1=2\]"


def initials(body, packages="amsmath"):
    text = rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}"
    claims = check_text(f"{text}\n{body}\n\\end{{document}}").claims
    return "".join(claim.outcome.verdict[0] for claim in claims)


@pytest.mark.parametrize(
    "shape",
    [
        r"\ifpdf %s\fi",
        r"\ifx\pdfoutput\undefined\else %s\fi",
        r"\ifnum\value{page}>1 %s\fi",
        r"\ifdim\textwidth>3cm\else %s\fi",
        r"\ifcase\month\or %s\fi",
        r"\iflanguage{french}{}{%s}",
        r"\ifthenelse{\equal{\jobname}{long}}{%s}{}",
        r"\iftoggle{elsewhere}{%s}{}",
        r"\IfFileExists{tikz.sty}{%s}{}",
        r"\newif\iflong\ifxetex\longtrue\fi\iflong %s\fi",
        r"\ifxetex\def\n{1}\fi\ifnum\n=1 %s\fi",
        r"\ifpdf\def\aside#1{}\else\def\aside#1{#1}\fi\aside{%s}",
        r"\ifpdf\def\shown{%s}\fi\shown",
        r"\def\either{\ifpdf\expandafter\@firstoftwo\else\expandafter\@secondoftwo\fi}\either{%s}{}",
        r"\ifpdf\excludecomment{old}\else\includecomment{old}\fi\begin{old}%s\end{old}",
        r"\newenvironment{kept}{\setbox0\vbox\bgroup}{\egroup}\begin{kept}%s\end{kept}",
        r"\ExplSyntaxOn\newcommand\aside[1]{\bool_if:NT\l_long_bool{#1}}\ExplSyntaxOff\aside{%s}",
    ],
)
def test_an_undecided_branch_is_never_accused_and_the_doubt_ends_with_it(shape):
    assert initials(shape % FALSE + FALSE) == "ur"
    assert initials(shape % TRUE) == "p"
    assert initials(shape % r"\[z^10=1\]") == "u"


def test_the_reason_names_the_conditional():
    assert last_display(f"\n\\ifpdf\n{FALSE}\\fi").reason == (
        "it hangs on \\ifpdf at paper.tex:2, and we cannot tell whether TeX prints it"
    )


def test_an_undecided_end_puts_the_rest_in_doubt():
    assert initials(rf"{FALSE}\ifpdf\end{{document}}\fi{FALSE}") == "ru"


@pytest.mark.parametrize(
    ("packages", "name", "expected"),
    [
        ("amsmath", "long", "r"),
        ("amsmath", "withproofs", "p"),
        ("amsmath", "binom", "r"),
        ("amsthm", "binom", "p"),
        ("amsmath,unheardof", "withproofs", "up"),
    ],
)
def test_a_name_is_undefined_only_if_we_know_each_package(packages, name, expected):
    assert initials(rf"\ifdefined\{name}{FALSE}\else{TRUE}\fi", packages) == expected


@pytest.mark.parametrize(
    ("definitions", "expected"),
    [
        (r"\def\n{1}\ifxetex\def\n{2}\fi", "uu"),
        (r"\ifxetex\def\n{1}\else\def\n{2}\fi", "uu"),
        (r"\ifxetex\def\n{1}\else\def\n{1}\fi", "pr"),
        (r"\def\n{1}\ifxetex{\def\n{2}}\fi", "pr"),
        (r"\def\n{1}{\ifxetex\gdef\n{2}\fi}", "uu"),
        (r"\ifxetex\def\n{1}\fi", "pu"),
        (r"\ifxetex\def\m{1}\fi\edef\n{\m}", "pu"),
        (r"\ifxetex\def\n{2}\fi\providecommand\n{1}", "uu"),
        (r"\ifxetex\def\n{2}\fi\def\n{1}", "pr"),
        (r"\def\n{\ifxetex1\else2\fi}", "uu"),
        (r"\def\n{1}\unheardof{x}{\def\n{2}}", "uu"),
        (r"\def\n{1}\textbf{\def\n{2}}", "pr"),
        (r"\def\n{1}\pgfmathsetmacro\n{1+1}", "uu"),
        (r"\def\n{1}\foreach\k in{1,2}{\xdef\n{\k}}", "uu"),
        (r"\def\n{1}\ExplSyntaxOn\cs_set:Npn\n{2}\ExplSyntaxOff", "uu"),
        (r"\def\n{1}\catcode`\+=13 \def+{-}", "uu"),
    ],
)
def test_a_macro_that_may_mean_something_else(definitions, expected):
    assert initials(definitions + r"\[\n+1=2\]\[\n+1=3\]") == expected


def test_a_definition_in_an_undecided_branch_is_no_premise():
    uses = "\n" + r"\[f(2)=4\]\[f(2)=5\]"
    assert initials(r"\[f(n)=n^2\]" + uses) == "dpr"
    assert initials(r"\ifpdf\[f(n)=n^2\]\fi" + uses) == "duu"


def test_a_formula_sheet_keeps_groups_and_doubts():
    text = rf"\def\n{{1}}Words {{\def\n{{2}}}}\[\n+1=2\] and \ifpdf{FALSE}\fi{FALSE}"
    sheet = formula_sheet(check_text(text).document)
    assert "Words" not in sheet
    assert verdicts(sheet) == ["proved", "unchecked", "refuted"]


def test_an_undecided_cell_is_not_accused():
    table = r"\begin{tabular}{ccccccc}$n$&0&1&2&3&4&5\\$2^n$&1&2&%s&8&16&32\end{tabular}"
    assert initials(table % "5") == "pprppp"
    assert "r" not in initials(table % r"\ifpdf4\else5\fi")


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (r"\frac{z}{2}=1/2\,z", "proved"),
        (r"\sum_{k=1}^nk=1/2\,n \left( n+1 \right) ", "proved"),
        (r"\sum_{k=1}^nk=1/3\,n \left( n+1 \right) ", "refuted"),
        (r"\frac{z}{2z^2}=1/2\,z", "unchecked"),
        (r"\sum_{k=1}^3k=36/2\cdot3", "unchecked"),
        (r"\sum_{k=1}^3k=36/2\cdot4", "refuted"),
        (r"(1-\sqrt{1-4z})/2z=1+z+2z^2+\cdots", "unchecked"),
        (r"(1-\sqrt{1-4z})/2z=1+z+3z^2+\cdots", "refuted"),
        (r"1/2z(1-\sqrt{1-4z})=1+z+2z^2+\cdots", "unchecked"),
        (r"\sum_{k=1}^3k=12/4/2", "unchecked"),
        (r"\sum_{k=1}^3k=24/2/2", "unchecked"),
        (r"\sum_{k=1}^3k=12/3/2", "refuted"),
    ],
)
def test_a_slash_refutes_only_if_each_reading_is_false(formula, verdict):
    assert last_display(rf"\[{formula}\]").verdict == verdict


def test_the_reason_shows_the_reading_that_holds():
    assert last_display(r"\[\frac{z^2}{2z}=1/2z\]").reason.endswith(r"is $\frac{1}{2}z$")
