"""Sequences written a(n), arrays in two indices, and sums inside level recursions."""

import itertools
from math import comb

import pytest
from support import check_text, initials, paper

FIBONACCI = r"a(0)=a(1)=1", r"a(n)=a(n-1)+a(n-2),\quad n\ge2"
PASCAL = "p_{n,0}=p_{n,n}=1", r"p_{n,k}=p_{n-1,k-1}+p_{n-1,k},\quad 1\le k\le n-1"
BALLOT = (
    " Let $b_{0,0}=1$, $b_{0,k}=0$ for $k>0$, $b_{n,-1}=0$, and",
    r"b_{n,k}=b_{n-1,k-1}+b_{n-1,k+1}\qquad(n\ge1,\ k\ge0)",
)
STIRLING = r"S(0,0)=1,\quad S(n,0)=S(0,k)=0", "S(n,k)=kS(n-1,k)+S(n-1,k-1)"
SOARING = r"g_0=1+zg_1,\quad g_i=zg_{i+1}+z\sum_{j=0}^{i-1}g_j,\quad i\ge1"


@pytest.mark.parametrize(
    ("given", "true", "verdict", "false"),
    [
        (FIBONACCI, "a(5)=8", "p", "a(5)=9"),
        (FIBONACCI, r"\sum_{n\ge0}a(n)x^n=\frac1{1-x-x^2}", "p", r"a(n+2)=a(n+1)+2a(n)"),
        (PASCAL, r"p_{n,k}=\binom nk", "c", r"\sum_{k=0}^np_{n,k}=2^{n+1}"),
        (PASCAL, f"p_{{40,17}}={comb(40, 17)}", "p", f"p_{{40,17}}={comb(40, 17) + 1}"),
        (BALLOT, r"b_{2n,0}=\frac1{n+1}\binom{2n}n", "c", r"b_{2n,0}=\frac1{n+1}\binom{2n+1}n"),
        (STIRLING, "S(5,3)=25", "p", r"S(n,n-1)=\binom n3,\quad n\ge1"),  # A008277
        ([r"C_n=\frac1{n+1}\binom{2n}n"], r"C_n=1,2,5,14,\dots", "p", r"C_n=1,1,2,5,14,43,\dots"),
    ],
)
def test_a_recurrence_decides_later_formulas(given, true, verdict, false):
    assert initials(*given, true)[-1] == verdict
    assert initials(*given, false)[-1] == "r"


def test_a_correction_keeps_the_brackets_of_a_term():
    (fault,) = check_text(paper(*FIBONACCI, "a(n+2)=a(n+1)+2a(n)")).faults
    assert fault.correction == "a(n+2)=a(n+1)+a(n)"


def test_a_function_that_is_also_taken_at_n_is_no_sequence():
    assert initials("f(n)=n^2", "f(n+1)-f(n)=2n+1", "f(1/2)=1/4") == "dpp"


def excursions(rises, length):
    """By listing each word. `rises` gives the steps that may follow at a level."""
    levels = [0]
    for _ in range(length):
        levels = [k + rise for k in levels for rise in rises(k) if 0 <= k + rise <= length]
    return levels.count(0)


@pytest.mark.parametrize(
    ("recursions", "rises"),
    [
        (SOARING, lambda k: [-1, *range(1, 8)]),
        (
            SOARING.replace(r"\sum_{j=0}^{i-1}g_j", r"(g_0+\cdots+g_{i-1})"),
            lambda k: [-1, *range(1, 8)],
        ),
        (
            r"g_0=1+zg_1+zg_2+\cdots,\quad g_{i+1}=zg_i+z(g_{i+2}+g_{i+3}+\cdots),\quad i\ge0",
            lambda k: [1, *range(-k, 0)],
        ),
        (
            r"g_0=1+z(g_1+g_2+g_3+\cdots),\quad g_i=zg_{i-1}+zg_{i+1},\quad i\ge1",
            lambda k: {1, -1, -k} - {0},
        ),
    ],
)
def test_recursions_with_sums_count_their_paths(recursions, rises):
    for slip, verdict in ((0, "p"), (1, "r")):
        terms = (f"{excursions(rises, n) + slip * (n == 7)}z^{n}" for n in range(2, 8))
        series = "+".join(itertools.chain(["g_0=1"], terms, [r"\cdots"]))
        assert initials(recursions, series) == "dd" + verdict


def test_infinitely_many_levels_have_no_sum():
    parts = SOARING, r"G(u)=\sum_{i\ge0}g_iu^i"
    assert initials(*parts, "G(0)=g_0", "G(1)=0", "G(u)|_{u=1}=0") == "dddpuu"


@pytest.mark.parametrize(
    ("given", "true", "false"),
    [
        ([], r"\sum_k\binom nk^2=\binom{2n}n", r"\sum_k\binom nk=3^n"),
        (
            [],
            r"\sum_{0\le k\le n/2}\binom n{2k}=2^{n-1},\quad n\ge1",
            r"\sum_{0\le k\le n/2}\binom n{2k}=2^n",
        ),
        (
            [],
            r"\sum_{k=0}^n(-1)^k\binom nk=0,\quad n\ge1",
            r"\sum_{k=0}^n(-1)^k\binom nk=1,\quad n\ge1",
        ),
        ([], r"\binom{n,3}k=[t^k](1+t+t^2)^n", r"\binom{n,3}k=[t^k](1+2t+t^2)^n"),
        (
            [r"z=\frac v{(1+v)^2}"],
            r"\frac{dz}{dv}=\frac{1-v}{(1+v)^3}",
            r"\frac{dz}{dv}=\frac{1-v}{(1+v)^2}",
        ),
        (
            ["x=t(1-t)^2"],
            "1-u+xu^3=(1-(1-t)u)(1-tu-t(1-t)u^2)",
            "1-u+xu^3=(1-(1-t)u)(1+tu-t(1-t)u^2)",
        ),
        (
            [r"F=\frac1{1-wz}"],
            r"\frac{\partial}{\partial w}F\Big|_{w=1}=\frac z{(1-z)^2}",
            r"F|_{w=1}=\frac1{1-2z}",
        ),
        (
            [r"C=\frac{1-\sqrt{1-4z}}{2z}"],
            r"\frac{C^k}{\sqrt{1-4z}}=\sum_{n\ge0}\binom{2n+k}nz^n",
            r"\frac{C^k}{\sqrt{1-4z}}=\sum_{n\ge0}\binom{3n+k}nz^n",
        ),
    ],
)
def test_a_notation_gets_its_verdict(given, true, false):
    assert initials(*given, true)[-1] in "pc"
    assert initials(*given, false)[-1] == "r"
