"""A correction keeps the author's rows, labels and equation numbers, and compiles."""

import random
import re
import subprocess

import pytest
from support import check_text, needs_tex

from kernelproof.edition.papers import Papers
from kernelproof.judge.claims import Edit
from kernelproof.output.templates import Templates
from kernelproof.repair.fitting import fit
from kernelproof.report.checking import check_paper

PREAMBLE = r"""\documentclass{article}\usepackage{amsmath}
\newcommand{\nn}{\nonumber}\newcommand{\lab}[1]{\label{eq:#1}}\newcommand{\nl}{\\&\quad}
\begin{document}Some sums follow.
"""
# Sums with their textbook values, each also as a list of terms.
SUMS = [
    (
        r"\sum_{k=1}^{n}k^2",
        r"\frac{n(n+1)(2n+1)}{6}",
        [r"\frac{n^3}{3}", r"+\frac{n^2}{2}", r"+\frac{n}{6}"],
    ),
    (
        r"\sum_{k=1}^{n}k^3",
        r"\frac{n^2(n+1)^2}{4}",
        [r"\frac{n^4}{4}", r"+\frac{n^3}{2}", r"+\frac{n^2}{4}"],
    ),
    (r"\sum_{k=1}^{n}(2k+1)", "n(n+2)", ["n^2", "+n", "+n"]),
    (r"\frac{1}{1-z-z^2}", None, ["1", "+z", "+2z^2", "+3z^3", "+5z^4", r"+8z^5+\cdots"]),
]
# An environment, its relation, and ways to start a new row. LABEL stands for a fresh name.
LAYOUTS = [
    (
        "align",
        "&=",
        [r"\label{LABEL}\\" "\n&\\quad ", r"\nn\\&", r"\lab{LABEL}\nl ", r"\\[2pt] &\qquad{}"],
    ),
    (
        "align",
        "&=",
        [r"\tag{LABEL}\\ &", "% goes on\n\\notag\\\\\n&\\hspace{1cm}", r"\displaybreak[0]\\&"],
    ),
    ("eqnarray", "&=&", [r"\nonumber\\" "\n{}", r"\label{LABEL}\\ && ", "\\\\\n& &{}"]),
    ("multline", "=", ["\\\\\n", r"\\[1ex]"]),
    ("equation split", "&=", ["\\\\\n&\\quad", r"\\ &\phantom{=}"]),
    ("equation aligned", "&=", [r"\\&"]),
    ("equation", "=", ["\n", "\n  % a remark\n"]),
]


def display(seed):
    """A display with one faulty side that runs over rows."""
    chance = random.Random(seed)
    left, value, terms = chance.choice(SUMS)
    names, relation, breaks = chance.choice(LAYOUTS)
    terms, letter = list(terms), "n" if value else "z"
    match chance.randrange(3):
        case 0:
            at = chance.randrange(1, len(terms))
            terms[at] = "-" + terms[at][1:]
        case 1:
            terms.insert(chance.randrange(1, len(terms)), "+7")
        case 2:
            terms = [f"{'+' * bool(k)}{chance.randrange(11, 99)}{letter}^{k + 1}" for k in range(6)]
            terms[-1] += "" if value else r"+\cdots"
    for k in sorted(chance.sample(range(1, len(terms)), chance.randint(1, 2)), reverse=True):
        terms.insert(k, " " + chance.choice(breaks).replace("LABEL", f"s{seed}r{k}"))
    tail = rf" {relation if names == 'eqnarray' and '&' not in ''.join(terms) else '='} {value}"
    body = f"{left} {relation} {''.join(terms)}{tail if value and chance.random() < 0.4 else ''}."
    for name in reversed(names.split()):
        label = rf"\label{{end{seed}}}" if name == names.split()[0] else ""
        body = f"\\begin{{{name}}}\n{body}{label}\n\\end{{{name}}}"
    return body + "\n"


def skeleton(text):
    return re.findall(r"\\\\|&|\\(?:label|lab|tag)\{\w+\}|\\(?:nn|nl|notag|nonumber)\b", text)


def mended(text):
    report = check_text(text)
    assert report.faults
    return report, report.corrected(report.document.main)


@pytest.mark.parametrize("seed", range(40))
def test_a_corrected_display_is_true_and_has_the_same_rows(seed):
    text = PREAMBLE + display(seed) + r"\end{document}"
    report, corrected = mended(text)
    assert skeleton(corrected) == skeleton(text)
    assert {c.outcome.verdict for c in check_text(corrected, mend=False).claims} == {"proved"}
    assert not any(skeleton(claim.correction) for claim in report.faults)


def numbers(folder, text):
    """The number that TeX gives each label."""
    (folder / "a.tex").write_text(text)
    line = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-600:]
    return re.findall(r"\\newlabel\{(.*?)\}\{\{(.*?)\}", (folder / "a.aux").read_text())


@pytest.mark.slow
@needs_tex
def test_tex_numbers_the_corrected_and_the_marked_paper_as_the_authors(tmp_path):
    text = PREAMBLE + "".join(map(display, range(40))) + r"\end{document}"
    report, corrected = mended(text)
    papers = Papers(report, Templates())
    marked = [papers.marked(plainly)[report.document.main] for plainly in (False, True)]
    wanted = numbers(tmp_path, text)
    assert len(wanted) > 40
    for version in (corrected, *marked):
        assert numbers(tmp_path, version) == wanted


def test_a_term_that_goes_leaves_no_blank_line():
    text = "\\[ 1+1=2\n  +7\n\\]"
    report = check_text(text, mend=False)
    report.chains[0].edits = [Edit((text.index("+7"), text.index("+7") + 2), "")]
    fit(report.chains, report.document)
    assert report.corrected(report.document.main) == "\\[ 1+1=2\n  %\n\\]"


@pytest.mark.parametrize(
    ("packages", "wanted"), [("", r"{n+1\choose 2}"), (r"\usepackage{amsmath}", r"\binom{n+1}{2}")]
)
def test_a_correction_needs_no_package_that_the_paper_lacks(packages, wanted):
    report = check_text(
        rf"\documentclass{{article}}{packages}\begin{{document}}\[\sum_{{k=1}}^nk=7\]", mend=False
    )
    (chain,) = report.chains
    chain.edits = [Edit(chain.spans[1], r"\binom{n+1}{2}")]
    fit(report.chains, report.document)
    assert report.corrected(report.document.main).endswith(rf"={wanted}\]")


def test_a_box_that_opens_before_the_side_stays_closed():
    rows = r"\lefteqn{\sum_{k=1}^nk=41n+3}\nonumber\\&&+17n^4+5n^5"
    _, corrected = mended(rf"\begin{{eqnarray}}{rows}\end{{eqnarray}}")
    assert (corrected.count("{") - corrected.count("}"), skeleton(corrected)) == (0, skeleton(rows))
    assert [c.outcome.verdict for c in check_text(corrected).claims] == ["proved"]


def test_the_call_of_a_macro_that_makes_a_whole_display_stays():
    text = r"\newcommand{\slip}{\[2+2=5\]} \slip"
    report, corrected = mended(text)
    assert (corrected, report.faults[0].correction) == (text, "2+2=4")


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        (
            r"\sum_{k=1}^nk=\textcolor{red}{17n^2}+41n+\textcolor{blue}{5}",
            r"\sum_{k=1}^nk=\frac{n^2}{2}\textcolor{blue}{+\frac{n}{2}}",
        ),
        (r"2^{21}=2{,}097{,}153", r"2^{21}=2{,}097{,}152"),
        (r"2^{20}=\num{1048577}", r"2^{20}=\num{1048576}"),
        # Neither would compile with a new formula in its place.
        (r"\sum_{k=1}^nk^2=17n^2+41n\iftrue+5\fi", None),
        (r"\sum_{k=1}^nk^2=\num{1700}+41n^5+17n", None),
    ],
)
def test_what_encloses_a_part_of_the_side_stays_whole(formula, wanted):
    assert mended(rf"\[{formula}\]")[1] == rf"\[{wanted or formula}\]"


@pytest.mark.parametrize(("second", "wanted"), [("2", r"\[\n+2=4\]"), ("3", r"\[\n+2=5\]")])
def test_a_file_that_is_read_twice_is_changed_if_that_suits_both(tmp_path, second, wanted):
    (tmp_path / "main.tex").write_text(rf"\def\n{{2}}\input{{a}}\def\n{{{second}}}\input{{a}}")
    (tmp_path / "a.tex").write_text(r"\[\n+2=5\]")
    report = check_paper(tmp_path / "main.tex").report
    assert [report.corrected(source) for source in report.document.sources[1:]] == [wanted]
