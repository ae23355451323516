"""Figures against the model. The paths and edges are listed here from the rules."""

import pytest
from support import check_text

SPEC = """format = 1
[model.m]
steps = ["U=1", "D=-1", "R=-1"]
forbid = ["UR", "RU"]
start_after = "U"
[[part]]
model = "m"
[[part.says]]
colours = { R = ["red"] }
"""
PATHS = SPEC + 'form = "paths"\nlength = 4'
DIAGRAM = SPEC + 'form = "diagram"\nrows = { U = 0, D = -1, R = -2 }'
UDUD = r"\draw (0,0)--(1,1)--(2,0)--(3,1)--(4,0);"
UUDD = r"\draw[thick] (0,0)--++(2,2)--++(2,-2); \foreach\x in{0,4}{\fill(\x,0)circle(2pt);}"
UUDR = r"\draw[red](4,0)--(3,1); \draw(0,0)--(2,2)--(3,1); \node[below] at (0,0) {$0$};"
EDGES = r"""\foreach \x in {0,1,...,3} {
  \draw[->] (\x,0) to (\x+1,0); \draw[->] (\x+1,0) to[bend left] (\x,-1);
  \draw[->] (\x,-1) -- (\x+1,0); \draw[<-] (\x,-1) -- (\x+1,-1); \draw[->] (\x+1,-2) -- (\x,-1);
  \draw[->,red] (\x+1,-1) -- (\x,-2); \draw[-stealth,red!80] (\x+1,-2) -- (\x,-2); }"""


def outcome(spec, *pictures, before="", between=r"\quad"):
    drawn = (rf"\begin{{tikzpicture}}[scale=0.5]{p}\end{{tikzpicture}}" for p in pictures)
    figure = rf"\centering{between.join(drawn)}\caption{{\textcolor{{red}}{{Red}} \dots}}"
    (claim,) = check_text(rf"{before}\begin{{figure}}{figure}\end{{figure}}", spec).claims
    return claim.outcome


def test_true_figures_are_proved():
    styles = r"\tikzset{>=latex, dot/.style={fill, red}}\definecolor{mine}{rgb}{0,0,0}"
    grid = r"\draw[help lines] (0,0) grid (4,2);"
    assert outcome(PATHS, UDUD, grid + UUDD, UUDR, before=styles).verdict == "proved"
    assert outcome(DIAGRAM, EDGES).verdict == "proved"


@pytest.mark.parametrize(
    ("last", "reason"),
    [
        (UUDD, "UUDD is drawn twice, and UUDR is missing"),
        (UUDR.replace("red", "blue"), "no step is a blue line along (1,-1)"),
        (UUDR.replace("red", "red,draw=black"), "UUDR is missing"),
        (UUDR.replace("(4,0)", "(5,-1)"), "UUDRR is drawn but is no path of length 4"),
        (r"\draw(0,0)--(2,2);\draw[red](2,2)--(4,0);", "UURR is drawn but is no path"),
    ],
)
def test_a_wrong_path_is_refuted(last, reason):
    found = outcome(PATHS, UDUD, UUDD, last)
    assert found.verdict == "refuted"
    assert reason in found.reason


@pytest.mark.parametrize(
    "option",
    [
        "fill=red",
        "red!0",
        "red!10!blue",
        "red,opacity=0",
        "red,scale=2",
        "red,yscale=-1",
        "red,mine",
        "red,draw=none",
        "red,shift={(1,0)}",
        "red,rotate=90",
        "red,out=90",
        "white",
    ],
)
def test_an_option_that_may_change_a_line_is_unchecked(option):
    assert outcome(PATHS, UDUD, UUDD, UUDR.replace("red", option)).verdict == "unchecked"


@pytest.mark.parametrize(
    "more",
    [
        r"\draw(0,0)--(4,0);",
        r"\draw(5,5)--(6,6);",
        r"\clip(0,0)rectangle(1,1);",
        r"\draw(4,0)..controls(5,1)..(6,0);",
        r"\begin{scope}[red]\end{scope}",
        r"\node[fill=white] at (1,1) {};",
        r"\fill(1,1)circle(3);",
        r"\foreach\x in{1,...,9999}{\foreach\y in{1,...,999}{}}",
    ],
)
def test_unread_tikz_is_unchecked(more):
    assert outcome(PATHS, UDUD, UUDD, UUDR + more).verdict == "unchecked"


@pytest.mark.parametrize(
    "around",
    [
        {"between": r"\color{red}"},
        {"between": r"\reflectbox"},
        {"between": r"\includegraphics{more}"},
        {"between": r"$\cdots$"},
        {"before": r"\tikzset{every path/.style={red}}"},
        {"before": r"\tikzstyle{every picture}=[yscale=-1]"},
        {"before": r"\tikzset{yscale=-1}"},
        {"before": r"\colorlet{red}{black}"},
    ],
)
def test_what_stands_round_the_pictures_counts(around):
    assert outcome(PATHS, UDUD, UUDD, UUDR, **around).verdict == "unchecked"


@pytest.mark.parametrize(
    ("edges", "reason"),
    [
        (EDGES + r"\draw[->,red](1,0)--(0,-2);", "layer U at level 1 to layer R at level 0 is no"),
        (EDGES + r"\draw[->](0,0)--(-1,-1);", "at level -1 is no edge"),
        (EDGES.replace("<-", "->"), "is no edge"),
        (EDGES.replace("<-", "<->"), "is no edge"),
        (EDGES.replace("->,red", "->"), "an arrow for step R from level 1 is black"),
        (EDGES.replace(r"\draw[->] (\x,-1) -- (\x+1,0);", ""), "is missing"),
    ],
)
def test_a_wrong_arrow_is_refuted(edges, reason):
    found = outcome(DIAGRAM, edges)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_a_diagram_that_frays_where_it_is_cut_off_is_unchecked():
    assert outcome(DIAGRAM, EDGES + r"\draw[->](4,0)--(5,0);").verdict == "unchecked"
