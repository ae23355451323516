"""kernelproof.check and kernelproof.prove. True values come from brute force, or from SymPy."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, permutations
from math import comb

import pytest
import sympy
from support import ROOT, installed_in
from sympy import Eq, Function, Implies, IndexedBase, Sum, Symbol, binomial, exp, sqrt
from sympy.abc import j, k, n, q, x, z

import kernelproof
from kernelproof import InputError, Model, UnsupportedError, check, prove
from kernelproof.api import tabulation

CATALAN = r"a_n=\frac1{n+1}\binom{2n}n"
a, f, m = IndexedBase("a"), Function("f"), Symbol("m", positive=True, integer=True)


@pytest.fixture
def claims(tmp_path):
    def of(names, *displays):
        (tmp_path / "paper.tex").write_text("\n".join(rf"\[ {d} \]" for d in displays))
        return check(tmp_path / "paper.tex", names=names).claims

    return of


def verdicts(claims):
    return [claim.verdict for claim in claims]


def avoiding_123(size):
    if size > 6:
        return None
    return sum(
        not any(u < v < w for u, v, w in combinations(p, 3)) for p in permutations(range(size))
    )


def test_prove_is_the_function_though_a_package_has_its_name():
    program = (
        "import kernelproof.cli, kernelproof.prove.order; print(kernelproof.prove('1=1').verdict)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "proved\n"
    assert {"check", "prove"} <= set(dir(kernelproof))


def test_a_claim_has_the_keys_of_the_json(desk):
    expected = json.loads(desk.run("check", "paper.tex", "--format", "json").out)["claims"]
    found = check("paper.tex").claims
    assert [{key: getattr(claim, key) for key in expected[0]} for claim in found] == expected


@pytest.mark.parametrize(
    ("left", "right", "given"),
    [
        (Sum(binomial(n, k) ** 2, (k, 0, n)), binomial(2 * n, n), ()),
        (Sum(j, (j, 0, k), (k, 0, n)), binomial(n + 2, 3), ()),
        (Sum((-1) ** k * binomial(m, k), (k, 0, m)), 0, ()),
        (Sum(sympy.fibonacci(k), (k, 0, n)), sympy.fibonacci(n + 2) - 1, ()),
        (sympy.Derivative(x**3, x, 2), 6 * x, ()),
        (sympy.Integral(x**2, (x, 0, 1)), sympy.Rational(1, 3), ()),
        (a[n], 2**n, [Eq(a[0], 1), Eq(a[n + 1], 2 * a[n])]),
        (f(z), (1 - sqrt(1 - 4 * z)) / (2 * z), Eq(f(z), 1 + z * f(z) ** 2)),
    ],
    ids=str,
)
def test_sympy_relations(left, right, given):
    assert prove(Eq(left, right, evaluate=False), given).verdict == "proved"
    assert prove(Eq(left, right + 1, evaluate=False), given).verdict not in ("proved", "checked")


def test_a_side_condition():
    assert prove(Implies(n >= 4, 2**n >= n**2)).verdict == "checked"
    assert prove(Implies(n >= 3, 2**n >= n**2)).verdict == "refuted"


@pytest.mark.parametrize(
    "left",
    [
        Symbol("xy"),
        Symbol("e"),
        Symbol("n", odd=True),
        Symbol("x", negative=True),
        Symbol("A", commutative=False),
        Function("x")(z + 1),
        Function("sin")(z),
        sympy.I * x,
        0.1 * x,
        sympy.bernoulli(n),
    ],
    ids=str,
)
def test_what_would_change_its_meaning_is_refused(left):
    with pytest.raises(UnsupportedError):
        prove(Eq(left, x * Symbol("y"), evaluate=False))


@pytest.mark.parametrize("formula", [Eq(x, x), x + 1, None, "sum(k", ""], ids=repr)
def test_bad_formulas(formula):
    with pytest.raises(InputError):
        prove(formula)


def test_proved_speaks_for_the_whole_chain_and_what_is_given():
    assert prove("1+1 = 2 = 3 = 3").text == "2=3"
    with pytest.raises(InputError, match="given 1 is refuted"):
        prove("1=1", given="1=2")
    with pytest.raises(TypeError):
        bool(prove("1=2"))


def test_sides():
    left, right = prove(r"\sum_{k=0}^n\binom nk^2=\binom{2n}n").sides
    assert left.subs(n, 5).doit() == right.subs(n, 5) == comb(10, 5)
    assert prove("f(z) = e^z", given="f(z) = 1/(1-z)").sides == (f(z), exp(z))
    assert prove(r"\frac{1}{2=3").sides is None


def test_a_notebook_gets_text_and_no_markup_of_the_paper(tmp_path):
    paper = tmp_path / "<img src=x>.tex"
    paper.write_text(r"\[ 1+1=3 \] \[ \text{<script>alert(1)</script>}=<b> \]")
    report = check(paper)
    page = report._repr_html_()
    assert "refuted" in page and "<math" in page and "&lt;img" in page
    assert "<script" not in page and "<img" not in page
    assert "refuted" in report.claims[0]._repr_html_() and "refuted" in repr(report)


def test_a_function_checks_and_refutes_and_never_proves(claims):
    displays = (CATALAN, "a_4=14", "a_5=41", "a_9=4862", "1+1=2")
    found = claims({"a_n": avoiding_123}, *displays)
    assert verdicts(found) == ["checked", "checked", "refuted", "unchecked", "proved"]
    assert "0 <= n <= 6" in found[0].reason and "up to the index 6" in found[3].reason
    assert not found[1].certified


def test_nor_is_anything_proved_through_the_papers_definitions(claims):
    displays = ("b_0=0", "b_{n+1}=b_n+a_n", "c_n=2b_n", "b_3=7", "c_3=14")
    assert verdicts(claims({"a_n": lambda n: 2**n}, *displays))[3:] == ["checked", "checked"]


def test_a_series_is_compared_as_far_as_the_function_reaches(claims):
    names = {"a_n": lambda n: comb(2 * n, n) // (n + 1) if n <= 10 else None}
    displays = (r"A(z)=\sum_{n\ge0}a_nz^n", "A(z)=1+zA(z)^2", "A(z)=1+zA(z)^2+z^7")
    assert verdicts(claims(names, *displays)) == ["definition", "checked", "refuted"]


def test_kinds_of_values(claims):
    names = {
        "T(n,k)": comb,
        "h_n": lambda n: Fraction(1, n),
        "p_n": lambda n: sum(q**i for i in range(n)) if n < 9 else None,
    }
    displays = (r"\sum_{k=0}^nT(n,k)=2^n", r"nh_n=1,\quad n\ge1", r"p_n=\frac{1-q^n}{1-q}")
    assert verdicts(claims(names, *displays)) == ["checked"] * 3


def test_no_call_starts_that_would_pass_the_budget(monkeypatch):
    clock = [0.0]

    def slow(size):
        clock[0] += 3**size / 1000
        return size

    monkeypatch.setattr(tabulation.time, "monotonic", lambda: clock[0])
    # The calls up to 6 take 1.093 s, and the next one 2.187 s.
    assert tabulation.Table("a_n", slow, 1).reach == 6


def test_a_function_that_never_ends_is_stopped(monkeypatch):
    def endless(size):
        while size == 3:
            pass
        return size

    monkeypatch.setattr("kernelproof.process.limits.CLAIM_SECONDS", 0.05)
    assert tabulation.Table("a_n", endless, 1).reach == 2


@pytest.mark.parametrize(
    ("names", "true", "false"),
    [
        ({"a_n": binomial(2 * n, n) / (n + 1)}, r"(n+2)a_{n+1}=(4n+2)a_n", r"a_n=\binom{2n}n"),
        ({"a(n)": 2**n}, r"\sum_{k=0}^na(k)=a(n+1)-1", "a(3)=9"),
        ({"F(z)": exp(z)}, "F(2z)=F(z)^2", r"F(z)=1+z+z^2+\cdots"),
        ({"W": sqrt(1 - 4 * z)}, "W^2=1-4z", r"W=1-2z+2z^2+\cdots"),
        ({"a_n": Model("U=1 D=-1")}, r"a_{2n}=\frac1{n+1}\binom{2n}n", "a_6=6"),
        ({"M(x)": Model("U=1 H=0 D=-1")}, "M(x)=1+xM(x)+x^2M(x)^2", r"M(x)=1+x+3x^2+\cdots"),
        (
            {"M(z,w)": Model("U=1 H=0:w D=-1")},
            r"M(z,w)=1+wz+(1+w^2)z^2+\cdots",
            r"M(z,1)=1+2z+\cdots",
        ),
        ({"t_n": Model(grammar="T=Z*Set(T)", labelled=True)}, "t_4=64", "t_5=125"),
        ({"F_n": "fibonacci"}, "F_{n+2}=F_{n+1}+F_n", "F_{10}=56"),
    ],
    ids=str,
)
def test_expressions_and_models(claims, names, true, false):
    assert verdicts(claims(names, true, false)) == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"a_n": lambda n: n / 2}, "gave a float"),
        ({"a_n": lambda n, k: 1}, "must take n"),
        ({"a_n": lambda n: 1 // 0}, "ZeroDivisionError"),
        ({"F(z)": lambda z: z}, "indices"),
        ({"a_k": n * k}, "n is neither"),
        ({"a+b": 1}, "no name"),
        ({"a_n": [1, 2]}, "expected a Model"),
        ({"a_n": 1, "a_k": 2}, "already"),
        (["a_n"], "is a dict"),
    ],
)
def test_bad_names(claims, names, message):
    with pytest.raises(InputError, match=message):
        claims(names, CATALAN)


@pytest.mark.slow
def test_the_manual_page_with_permuta(tmp_path):
    env = os.environ | installed_in(tmp_path / "site", "permuta>=2.3")
    line = [sys.executable, "-X", "utf8", "-m", "doctest", "-v", ROOT / "docs" / "python.md"]
    done = subprocess.run(line, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "from permuta import" in done.stdout
