"""With no spec, the paper's own recursions and definitions say what is right."""

import pytest
from support import SHEET, check_text

EQUATION = r"""Motzkin paths satisfy
\[M(z)=1+zM(z)+z^2M(z)^2.\]
Hence
\[M(z)=\frac{1-z-\sqrt{1-2z-3z^2}}{2z^2},\]
and so
\[M(z)=1+z+2z^2+4z^3+9z^4+21z^5+\cdots.\]
"""
LEVELS = r"""The paths that end at level $i$ satisfy
\begin{gather*}
f_0=1,\quad f_{i+1}=zf_i+zg_i,\quad i\ge0,\\
g_i=zf_{i+1}+zg_{i+1},\quad i\ge0.
\end{gather*}
We set
\[F(u)=\sum_{i\ge0}f_iu^i,\quad G(u)=\sum_{i\ge0}g_iu^i\]
and $W=\sqrt{1-4z^2}$, and find
\[F(u)=\frac{1+W}{1+W-2zu},\]
\[G(u)=\frac{1-W}{1+W-2zu},\]
\[g_0=z^2+2z^4+5z^6+14z^8+\cdots.\]
"""
NUMBERS = r"""Let
\[a_0=0,\quad a_1=1,\quad a_{n+2}=5a_{n+1}-6a_n,\quad n\ge0.\]
Then
\[a_n=3^n-2^n\]
and
\[\sum_{n\ge0}a_nz^n=\frac{z}{(1-2z)(1-3z)}.\]
"""


TERNARY = r"""Ternary trees satisfy
\[T(x)=1+xT(x)^3.\]
Hence
\[[x^n]T(x)=\frac{1}{2n+1}\binom{3n}{n},\]
\[T(x)=1+x+3x^2+12x^3+55x^4+273x^5+\cdots.\]
"""
ROOTS = (
    LEVELS
    + r"""The roots are
\[r_{1,2}=\frac{1\pm W}{2z},\]
so that
\[f_i=r_2^i,\quad i\ge0,\]
\[F(u)=\frac{r_1}{r_1-u},\]
\[g_0=r_2^2.\]
"""
)


@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        (EQUATION, "3z^2", "5z^2"),
        (EQUATION, "21z", "22z"),
        (EQUATION, "+z^2M", "+2z^2M"),
        (LEVELS, "{1-W}", "{1+W}"),
        (LEVELS, "14z^8", "14z^9"),
        (LEVELS, "1-4z^2", "1-2z^2"),
        (LEVELS, "+zg_{i+1}", "+2zg_{i+1}"),
        (NUMBERS, "-2^n", "+2^n"),
        (NUMBERS, "(1-2z)", "(1+2z)"),
        (NUMBERS, "5a", "4a"),
        (NUMBERS, "a_0=0", "a_0=2"),
        (LEVELS, "1-4z^2}", "1}-4z^2"),
        (TERNARY, "^3.", "^4."),
        (TERNARY, "{3n}", "{3}"),
        (ROOTS, "W}{2z}", "W}{z}"),
    ],
    ids=lambda text: text[:12],
)
def test_a_slip_is_undone_where_it_was_made(corrected, true, right, wrong):
    assert corrected(None, true.replace(right, wrong)) == true


def test_a_series_follows_from_its_wrong_closed_form():
    text = EQUATION.replace("{2z^2}", "{z^2}").replace(
        "1+z+2z^2+4z^3+9z^4+21", "2+2z+4z^2+8z^3+18z^4+42"
    )
    report = check_text(text)
    closed, series = report.faults
    assert (closed.follows_from, series.follows_from) == ([], [closed])
    assert report.corrected(report.document.main) == EQUATION


@pytest.mark.slow
def test_the_skew_dyck_paper_is_corrected_with_no_spec():
    report = check_text(SHEET.read_text("utf-8"))
    assert len(report.faults) >= 20
    assert all(claim.correction for claim in report.faults)
    assert check_text(report.corrected(report.document.main), mend=False).faults == []
    series = next(claim for claim in report.faults if claim.first_line == 1202)
    assert 1194 in [cause.first_line for cause in series.follows_from]
