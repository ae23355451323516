"""Functions of matrices. The expected entries come from SymPy."""

import pytest
import sympy
from support import initials, last_display, paper

M = sympy.Matrix([[1, 0, 0], [2, 1, 0], [5, 3, 1]])
N = M - sympy.eye(3)
LOG = N - N * N / 2


def printed(matrix):
    rows = ("&".join(map(sympy.latex, row)) for row in matrix.tolist())
    return r"\begin{bmatrix}" + r"\\".join(rows) + r"\end{bmatrix}"


def outcome(*parts):
    return last_display(paper(" Let", f"M={printed(M)}", " Then", *parts))


def power(exponent):
    return (LOG * exponent).exp().expand()


@pytest.mark.parametrize(
    ("left", "factor", "right"),
    [
        (r"\sqrt{M}", "", power(sympy.Rational(1, 2))),
        (r"\sqrt[3]{M}", "", power(sympy.Rational(1, 3))),
        (r"\sqrt{4M}", "2", power(sympy.Rational(1, 2))),
        (r"M^r", "", power(sympy.Symbol("r"))),
        (r"e^{M}", "e", N.exp()),
        (r"\exp(2M)", "e^2", (2 * N).exp()),
        (r"\log M", "", LOG),
        (r"\frac{1}{2I-M}", "", (2 * sympy.eye(3) - M).inv()),
    ],
)
def test_a_function_of_a_matrix_with_one_eigenvalue(left, factor, right):
    assert outcome(f"{left}={factor}{printed(right)}").verdict == "proved"
    slip = right + sympy.Matrix([[0, 0, 0], [0, 0, 0], [1, 0, 0]])
    found = outcome(f"{left}={factor}{printed(slip)}")
    assert not found.holds and "row 3, column 1" in found.reason


@pytest.mark.parametrize(
    "formula",
    [r"\sin(M)\sin(M)+\cos(M)\cos(M)=I_3", r"\log(2M)=\log(2)I+\log(M)", r"e^{\log M}=M"],
)
def test_identities_between_functions(formula):
    assert outcome(formula).verdict == "proved"


def test_related_constants_refute_nothing():
    found = outcome(r"\log(4M)=2\log(2)I+\log(M)")
    assert found.verdict == "unchecked" and not found.is_query


def test_a_function_of_the_paper_is_taken_at_a_matrix():
    lead = (" Let", r"p(z)=z^2-3z+5", " and", r"g(z)=\frac{z}{1+z}+\sqrt{z}", " Then")
    assert outcome(*lead, f"p(M)={printed(M * M - 3 * M + 5 * sympy.eye(3))}").verdict == "proved"
    value = M * (M + sympy.eye(3)).inv() + power(sympy.Rational(1, 2))
    assert outcome(*lead, f"g(M)={printed(value)}").verdict == "proved"
    assert not outcome(*lead, f"2p(M)={printed(2 * M * M - 6 * M + 10 * sympy.ones(3))}").holds


@pytest.mark.parametrize(("unit", "column", "first"), [(1, 0, 1), (1, 1, 0), (0, 0, 0)])
def test_unit_vectors_are_counted_as_the_formula_shows(unit, column, first):
    found = outcome(rf"M^2\mathbf{{e}}_{unit}={printed((M * M)[:, column])}")
    assert found.verdict == "proved" and f"counted from {first}" in found.reason


def test_a_vector_that_fits_no_way_has_no_meaning():
    found = outcome(rf"M\mathbf{{e}}_1={printed(M[:, 2])}")
    assert found.verdict == "unchecked" and r"\mathbf{e}_1" in found.reason


def test_several_eigenvalues_are_the_obstacle():
    found = outcome(r"\sqrt{M+M^T}=M")
    assert "several eigenvalues" in found.reason


def test_a_matrix_times_a_column_of_terms():
    lead = " Let $F_n$ be the Fibonacci numbers. Then"
    product = (
        r" \[\begin{bmatrix}1&1&0\\0&2&1\\1&0&0\end{bmatrix}\quad"
        r"\begin{bmatrix}F_{n+1}\\F_n\\F_{n-1}\end{bmatrix}"
        r"=\begin{bmatrix}F_{n+2}\\F_{n+%d}\\F_{n+1}\end{bmatrix}\]"
    )
    assert initials(lead, product % 2) == "p"
    assert not last_display(paper(lead, product % 3)).holds


def test_a_riordan_array_with_its_letter():
    square = r"\mathcal{R}(1,\frac{t}{1-t})^2=\mathcal{R}(1,\frac{t}{1-%dt})"
    lead = " We multiply Riordan arrays."
    assert initials(lead, square % 2) == "p"
    assert "row 3" in last_display(paper(lead, square % 3)).reason


def test_an_index_takes_its_value_inside_a_name():
    lead = (" Let", r"S=\sum_{k=0}^n k", " Then")
    assert initials(*lead, r"2S=\binom{n+1}{2}+\sum_{j=1}^n j") == "dp"
    assert initials(*lead, r"2S=n(n+1)") == "dp"
    assert not last_display(paper(*lead, r"3S=\binom{n+1}{2}+\sum_{j=1}^n j")).is_query
