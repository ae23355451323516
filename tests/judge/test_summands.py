"""A summand with no brackets is read as the rows beside it need. The values are Faulhaber's."""

import pytest
from support import check_text, initials

SQUARE = r"n^2&=\sum_{k=1}^n2k-1"
CUBE = r"n^3&=\sum_{k=1}^n3k^2-3k+1"
FOURTH = r"n^4&=\sum_{k=1}^n4k^3-6k^2+4k-1"
SLIP = r"n^5&=\sum_{k=1}^n4k^3-6k^2+4k-1"
AS_TYPED = r"n^2+n+1&=\sum_{k=1}^n2k+1"


def display(*rows):
    return r"\begin{align*}" + "\\\\\n".join(rows) + r"\end{align*}"


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ((SQUARE, CUBE, FOURTH), "ppp"),
        ((SQUARE, CUBE, SLIP), "ppr"),
        ((CUBE,), "p"),
        ((SQUARE,), "u"),
        ((CUBE, SLIP), "pr"),
        ((SLIP, SLIP), "uu"),
        ((AS_TYPED, CUBE, SLIP), "ppu"),
    ],
)
def test_the_other_rows_choose_the_reading(rows, found):
    assert initials(display(*rows)) == found


def test_the_verdict_names_the_reading_and_the_correction_keeps_to_it():
    report = check_text(display(SQUARE, CUBE, SLIP))
    assert all("to the end of its side" in claim.outcome.reason for claim in report.claims)
    assert report.corrected(report.document.main) == display(SQUARE, CUBE, FOURTH)
