"""Steps whose names have no values. Each was expanded with SymPy."""

import random

import pytest
import sympy
from support import check_text, command, initials, last_display, paper

START = "3A(n-n^3)+2B(n+n^2)+C(1-n)=5n"
EXPANDED = "3An-3An^3+2Bn+2Bn^2+C-Cn=5n"
SYSTEM = "F(x)=1+xF(x)G(x)+xH(x)"


@pytest.mark.parametrize(
    ("parts", "found"),
    [
        ((START, EXPANDED), "up"),
        ((START, EXPANDED.replace("2Bn^2", "7Bn^2")), "ur"),
        ((START, EXPANDED.replace("3An-", "3A-")), "ur"),
        ((SYSTEM, r"F(x)=\frac{1+xH(x)}{1-xG(x)}"), "up"),
        ((SYSTEM, r"F(x)=\frac{1+xH(x)}{1+xG(x)}"), "ur"),
        (("a+b=2c+1", "a-b=4c+3", "2a=6c+4"), "uup"),
        (("(a+b)^2=a^2+3ab+b^2",), "r"),
        ((r"\sum_{k=0}^na_k=2^n+b_n", r"2^n-a_0=\sum_{k=1}^na_k-b_n"), "uc"),
    ],
)
def test_a_step_is_judged_by_the_equations_before_it(parts, found):
    assert initials(*parts) == found


@pytest.mark.parametrize(
    "parts",
    [
        ("ab+c=ad+c", "b+1=d+1"),
        ("(n-2)a+1=(n-2)b+1", "a+c=b+c"),
        ("a^2+1=b^2+1", "a+c=b+c"),
        ("AB+C=D+E", "BA+C-D=E"),
        ("a+b=c+d", "c+d=a+b"),
        (r"a_n+b_n=2c_n,\quad n\ge3", r"a_n-c_n=c_n-b_n,\quad n\ge0"),
        (r"\section{One}", "a+b=2c", r"\section{Two}", "a-c=c-b"),
        ("a+b=2c", r"\begin{theorem}", "a-c=c-b", r"\end{theorem}"),
    ],
)
def test_what_may_not_follow_is_not_proved(parts):
    assert initials(*parts)[-1] != "p"


@pytest.mark.parametrize(
    "parts",
    [
        ("2a+3b+4c+5d+6p=7r+1", "2a+3b+4c+5d+6p=7r+2"),
        ("a+b=3+c", "a-b=3+c"),
        (r"\sum_{k=0}^na_kx^k=a_1x+\sum_{k=2}^na_kx^k",),
        ("3a+2bc+5d(1+x)=4+x^2+p", "2bc+5d+5dx-4=x^2+p"),
    ],
)
def test_a_new_equation_or_a_vanishing_term_is_not_accused(parts):
    assert "r" not in initials(*parts)


def test_a_reference_reaches_into_another_section():
    first = r"\section{One}", r"\begin{equation}\label{e}a+b=2c\end{equation}", r"\section{Two}"
    outcome = last_display(paper(*first, r" By \eqref{e},", "a-c=c-b"))
    assert (outcome.verdict, outcome.reason[-12:]) == ("proved", "given line 2")


def test_a_false_step_names_both_lines_and_the_edit():
    (fault,) = check_text(paper(START, EXPANDED.replace("+C-", "+2C-"))).faults
    assert "given line 1, where the slip may lie instead" in fault.outcome.reason
    assert "one edit puts it right: $3An-3An^3+2Bn+2Bn^2+C-Cn$" in fault.outcome.reason


@pytest.mark.parametrize("seed", range(12))
def test_a_combination_follows_just_if_sympy_finds_it_in_the_ideal(seed):
    rng, letters = random.Random(seed), sympy.symbols("a b c d")

    def linear():
        return sum(rng.randint(1, 9) * x for x in letters) + rng.randint(1, 9)

    first, second = linear(), linear()
    claim = (
        sympy.expand(rng.randint(2, 5) * first + letters[0] * second) + seed % 2 * letters[1] ** 2
    )
    follows = sympy.groebner([first, second], *letters).contains(claim)
    found = initials(*(f"{sympy.latex(x)}=0" for x in (first, second, claim)))
    assert (found[-1] == "p") == follows == (seed % 2 == 0)


def test_a_certificate_lists_the_steps_that_it_cannot_recheck(tmp_path):
    (tmp_path / "steps.tex").write_text(paper(START, EXPANDED, EXPANDED.replace("2Bn^2", "7Bn^2")))
    command("build", "steps.tex", "--out", "out", "--no-pdf", cwd=tmp_path)
    script = (tmp_path / "out" / "certificate.py").read_text()
    assert "line 2, proved" in script
