"""Tables that a caption, a display, a row or an array beside them explains."""

from collections import Counter
from math import comb

import pytest
from support import check_text, last_display, paper


def table(rows, after=""):
    body = r"\\".join("&".join(map(str, row)) for row in rows)
    return rf"\begin{{table}}\begin{{tabular}}{{c}}{body}\end{{tabular}}{after}\end{{table}}"


def tally(text):
    claims = check_text(text, mend=False).claims
    return Counter(c.outcome.verdict for c in claims if c.block.kind == "display")


def triangle(slip=0):
    entries = [[2 * k * (n - k) + 3 for k in range(n + 1)] for n in range(6)]
    entries[4][1] += slip
    return [["$n/k$", *range(6)], *([n, *row] for n, row in enumerate(entries))]


def test_the_caption_gives_the_entries():
    caption = r"\caption{The numbers $2k(n-k)+3$.}"
    assert tally(table(triangle(), caption)) == {"proved": 21}
    assert tally(table(triangle(slip=1), caption)) == {"proved": 20, "refuted": 1}
    assert tally(table(triangle(), r"\caption{Not $2k(n+k)+3$.}")) == {"unchecked": 1}


def test_the_summand_before_it_gives_the_entries():
    display = paper(r"\sum_{k=0}^n(2k(n-k)+3)=\frac{(n+1)(n^2-n+9)}3")
    assert tally(display + table(triangle())) == {"proved": 22}
    assert "refuted" not in tally(display + table(triangle(slip=1)))


def test_columns_of_differences():
    rows = [[n, n**4, (n + 1) ** 4 - n**4, 12 * n * n + 24 * n + 14] for n in range(6)]
    heads = ["$n$", "$n^4$", r"$\Delta(n^4)$", r"$\Delta^2(n^4)$"]
    assert tally("We list finite differences. " + table([heads, *rows])) == {"proved": 18}


@pytest.mark.parametrize("is_below", [True, False])
def test_a_row_with_a_formula_that_sets_in_late(is_below):
    values, formula = [1, 2, *(comb(n, 3) + 7 for n in range(3, 11))], r"$7+\binom{n}{3}$"

    def rows():
        if is_below:
            return [
                ["", *range(1, 11)],
                [1, *values],
                ["", rf"\multicolumn{{10}}{{c}}{{{formula}}}"],
            ]
        return [["", *range(1, 11), "formula"], [1, *values, formula]]

    assert tally(table(rows())) == {"proved": 8, "unchecked": 1}
    values[6] += 1
    assert tally(table(rows())) == {"proved": 7, "refuted": 1, "unchecked": 1}


def matrix(entry):
    rows = ("&".join(str(entry(n, k)) for k in range(6)) for n in range(6))
    return r" \[\begin{pmatrix}" + r"\\".join(rows) + r"\end{pmatrix}\]"


@pytest.mark.parametrize(
    "lead",
    [
        (" The Riordan array", r"\left(\frac1{1-x},\frac x{1-x}\right)", " begins"),
        (" Let", r"T_{n,k}=\binom nk", " It begins"),
    ],
)
def test_a_bare_matrix_is_the_corner_of_the_array_before_it(lead):
    assert last_display(paper(*lead, matrix(comb))).verdict == "proved"
    assert last_display(paper(*lead, matrix(lambda n, k: comb(n, k) + (n == 5)))).is_query
    other = last_display(paper(*lead, matrix(lambda n, k: n * k + 1)))
    assert other.verdict == "unchecked" and not other.is_query


def test_a_slip_just_after_a_formula_has_set_in():
    values = [1, 2, *(40 * comb(n, 3) + 70 for n in range(3, 11))]
    values[3] += 100
    rows = [["", *range(1, 11), "formula"], [1, *values, r"$70+40\binom{n}{3}$"]]
    assert tally(table(rows)) == {"proved": 7, "refuted": 1, "unchecked": 1}
