"""Ways in which authors write. Each paper is true, and each planted slip is refuted alone."""

import pytest
from support import check_text

DYCK = r"\[ f_0=1+zf_1,\quad f_i=zf_{i-1}+zf_{i+1},\quad i\ge1 \] "
MOTZKIN = r"\[ M(z)=1+zM(z)+z^2M(z)^2=\sum_{n\ge0}m_nz^n \] "

# The paper, and a slip as (right, wrong).
PAPERS = {
    "endless sums": (  # A005043
        r"""\[ f_0=1+z\sum_{j\ge1}f_j \] and for $i\ge1$ \[ f_i=zf_{i-1}+z\sum_{j>i}f_j. \]
        \[ f_0=1+z^2+z^3+3z^4+6z^5+15z^6+\cdots \]""",
        ("15z", "14z"),
    ),
    "cases": (
        r"""\[ h_i=\begin{cases}1+zh_1&\text{if }i=0,\\
        zh_{i-1}+zh_{i+1}&\text{otherwise.}\end{cases} \]
        \[ h_1=z+2z^3+5z^5+\cdots \]""",
        ("5z", "6z"),
    ),
    "all other levels, and a cubic": (  # A001764
        r"""\[ f_0=1+zf_2,\quad f_i=zf_{i-1}+zf_{i+2}\quad\text{for all other }i \]
        With $x=z^3$ and $x=t(1-t)^2$, \[ f_1=\frac z{(1-t)^2} \]""",
        ("z{(1-t)^2}", "z{(1-t)^3}"),
    ),
    "labelled layers": (
        r"""\[ f^{(0)}_0=1+zf^{(1)}_1,\quad f^{(1)}_0=0 \]
        \[ f^{(0)}_i=zf^{(1)}_{i-1}+zf^{(1)}_{i+1},\quad i\ge1 \]
        \[ f^{(1)}_i=zf^{(0)}_{i-1}+zf^{(0)}_{i+1},\quad i\ge1 \]
        \[ f^{(0)}_0=1+z^2+2z^4+5z^6+\cdots \]""",
        ("5z", "4z"),
    ),
    "a ceiling in words": (
        DYCK + r"where $f_i=0$ for $i>2$. Then \[ f_0=1+z^2+2z^4+4z^6+\cdots \]",
        ("4z^6", "5z^6"),
    ),
    "a listed range": (
        r"""We have $g_0=1+zg_1$ and \[ g_i=zg_{i-1}+zg_{i+1} \] for $i=1,2$, with $g_3=0$.
        \[ g_0=\frac{1-z^2}{1-2z^2} \]""",
        ("2z^2", "3z^2"),
    ),
    "two sides": (
        r"""\[ g_0=1+zg_{-1}+zg_1 \] \[ g_i=zg_{i-1}+zg_{i+1},\quad i\ne0 \]
        \[ g_0=\frac1{\sqrt{1-4z^2}} \] \[ g_1=z+3z^3+10z^5+\cdots \]""",
        ("10z", "11z"),
    ),
    "a new boundary": (  # A001405
        DYCK
        + r"""If we also allow level steps on the axis, \[ f_0=1+zf_0+zf_1, \]
        \[ f_0=1+z+2z^2+3z^3+6z^4+10z^5+20z^6+\cdots \]""",
        ("20z", "21z"),
    ),
    "a recurrence in a theorem": (
        MOTZKIN
        + r"""\begin{theorem} With $m_0=m_1=1$,
        \[ (n+2)m_n=(2n+1)m_{n-1}+3(n-1)m_{n-2},\quad n\ge2. \] \end{theorem}""",
        ("3(n-1)", "2(n-1)"),
    ),
    "a result in a later section": (
        r"\section{A}"
        + DYCK
        + r"""\section{B} \begin{theorem} The series for Dyck paths is
        \[ f_0=\frac{1-\sqrt{1-4z^2}}{2z^2}. \] \end{theorem}""",
        ("{2z^2}", "{4z^2}"),
    ),
    "the same letter again": (
        r"""\[ G=1+xG^2 \] For Motzkin paths the same argument yields \[ G=1+xG+x^2G^2, \]
        \[ G=1+x+2x^2+4x^3+9x^4+21x^5+\cdots \]""",
        ("21x", "22x"),
    ),
    "a special value": (  # A006318
        r"""\[ N=1+zwN+zN(N-1) \] For $w=2$ we get \[ N=1+2z+6z^2+22z^3+90z^4+\cdots \]""",
        ("22z", "23z"),
    ),
    "parity, and a range in words": (
        r"""\[ b_0=0,\quad b_1=1,\quad b_n=b_{n-2}+1 \] If $n$ is even, then \[ b_n=\frac n2. \]
        For $n\ge3$, \[ \sum_{k=0}^n(-1)^kk^2\binom nk=0. \] So $b_5=3$.""",
        ("b_5=3", "b_5=2"),
    ),
    "a homogeneous equation": (
        r"""\[ a_0=0,\quad a_n=2a_{n-1}+1 \] The homogeneous equation \[ a_n=2a_{n-1} \] is easy.
        Altogether \[ a_n=2^n-1 \]""",
        ("2^n-1", "2^n+1"),
    ),
    "a quartic with a square root in it": (  # A166135
        r"\[ G=z(1+G+G^2)^2-G^2 \] \[ G+G^2=\frac{1-2z-\sqrt{1-4z}}{2z} \]",
        ("1-2z", "1-3z"),
    ),
    "a value in the text": (r"Let $P(u)=u+1+1/u$. Note that $P(1)=3$.", ("=3", "=4")),
}


@pytest.mark.parametrize("name", PAPERS)
def test_a_style(name):
    text, (right, wrong) = PAPERS[name]
    report = check_text(text, mend=False)
    assert not report.faults
    assert [c.outcome.verdict for c in report.claims if right in c.text][-1] == "proved"
    before, _, after = text.rpartition(right)
    faults = check_text(before + wrong + after, mend=False).faults
    assert [wrong in claim.text for claim in faults] == [True]


def test_a_theorem_whose_formula_was_taken_as_given_does_not_stand():
    text = r"\begin{theorem} \[ A(z)=\frac1{1-z}=1+z+z^2+\cdots \] \end{theorem}"
    assert [theorem.status for theorem in check_text(text).theorems] == ["unchecked"]


def test_a_correction_is_no_oddity():
    (claim,) = check_text(r"\[ \frac1{1-z}+2z^4-z^3=1+z+z^2+z^3+3z^4+5z^5+z^6+\cdots \]").claims
    assert claim.correction.endswith(r"=1+z+z^2+3z^4+z^5+z^6+z^7+\cdots")
