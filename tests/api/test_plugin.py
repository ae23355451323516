import subprocess
import sys

import pytest
import sympy
from sympy import Eq, Function, IndexedBase, Rational, Sum, binomial, sqrt, symbols

import kernelproof
from kernelproof import InputError, Model, UnsupportedError, equal, from_latex

z, u, w, x, y, n, k, i = symbols("z u w x y n k i")
whole = symbols("k", integer=True)
f, F = IndexedBase("f"), Function("F")
SKEW = Model("U=1 D=-1 R=-1:w", forbid=["UR", "RU"], start_after="U")


def test_importing_loads_no_sympy_and_then_patches_nothing():
    script = """
import sys, kernelproof
assert "sympy" not in sys.modules
import sympy, sympy.holonomic
state = lambda: [dict(vars(x)) for x in (sympy, sympy.Basic, sympy.Expr, sympy.Symbol)]
before = state()
from kernelproof import *
assert state() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert not hasattr(kernelproof, "nothing")


def test_results_are_ordinary_expressions():
    closed = SKEW.solve().closed_form
    assert closed.subs(w, 1).series(z, 0, 7).removeO() == 1 + z**2 + 3 * z**4 + 10 * z**6
    assert closed.diff(w).subs(w, 1).series(z, 0, 7).removeO() == z**4 + 6 * z**6
    assert equal(from_latex(sympy.latex(closed)), closed)
    assert equal(SKEW.solve().equation.subs(y, closed), 0)


@pytest.mark.parametrize(
    "model", [SKEW, Model("U=1 D=-2"), Model("U=1 D=-1", end=3), Model("A=0 B=2,0")], ids=repr
)
def test_the_holonomic_function_annihilates_the_series(model):
    found, terms = model.solve().holonomic, model.count(16)
    series = sum(c * z**m for m, c in enumerate(terms))
    ring = found.annihilator.parent.base
    weights = [ring.to_sympy(c) for c in found.annihilator.listofpoly]
    rest = sympy.expand(sum(c * series.diff(z, m) for m, c in enumerate(weights)))
    assert all(sympy.expand(rest.coeff(z, m)) == 0 for m in range(16 - len(weights)))
    assert found.y0[:3] == [terms[0], terms[1], 2 * terms[2]]


def test_the_parametrisation_is_found_with_its_marker():
    v = symbols("v")
    length, value = SKEW.solve().parametrisation
    assert (length.lhs, value) == (z**2, Eq(y, 1 + v))
    assert equal(length.rhs, v / (1 + (2 + w) * v + v**2))
    assert Model("U=1 D=-2").solve().parametrisation is None


def test_the_steps_of_a_derivation_are_true():
    steps = {step.name: step.equations for step in SKEW.solve().derivation}
    (kernel,), (root,), (condition,) = steps["kernel"], steps["small roots"], steps["cancellation"]
    values = {equation.lhs: equation.rhs for equation in (root, *steps["boundary values"])}
    assert equal(kernel.rhs.subs(u, root.rhs), 0)
    assert equal(condition.lhs.subs(values), 0)
    whole = steps["solved system"][0].rhs
    assert equal(whole.subs(values).subs(u, 0), SKEW.solve().closed_form)


def test_jupyter_gets_typeset_text_and_pictures():
    assert r"\mathsf{UR}" in SKEW._repr_markdown_()
    assert r"$$y=\frac{1-wz^2-\sqrt{" in SKEW.solve()._repr_markdown_()
    assert "$$K=" in SKEW.solve().derivation._repr_markdown_()
    assert SKEW.sample(8, seed=1)._repr_svg_().startswith("<svg")
    assert repr(SKEW) == "Model('U=1 D=-1 R=-1:w', forbid=['UR', 'RU'], start_after='U')"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"$\frac zu$", z / u),
        (r"2\,{z}^{2}w", 2 * z**2 * w),
        (r"z(u-1)^2", z * (u - 1) ** 2),
        (r"F(u)+F(u+1)", F(u) + F(u + 1)),
        (r"F^2(z)", F(z) ** 2),
        (r"F'(z)", F(z).diff(z)),
        (r"f_{i+1}=zf_i,\quad i\ge0", sympy.Implies(i >= 0, Eq(f[i + 1], z * f[i]))),
        (r"x=y=z", sympy.Tuple(Eq(x, y), Eq(y, z))),
        (r"\sum_{k=0}^n{n\choose k}", Sum(binomial(n, whole), (whole, 0, n))),
        (r"\sqrt[3]{x}\lfloor n/2\rfloor", sympy.cbrt(x) * sympy.floor(n / 2)),
        (r"[z^3]\frac{1-\sqrt{1-4wz}}{2z}", 5 * w**4),
        (r"\frac1{2\pi i}\oint\frac{dz}{z^3}(1+z)^4", 6),
        (r"1+z+O(z^2)", 1 + z + sympy.Order(z**2)),
        (r"\alpha n!\log x", symbols("alpha") * sympy.factorial(n) * sympy.log(x)),
        (r"f_{nk}-f_{k n}", f[n, k] - f[k, n]),
        (sympy.latex(f[k * n]), f[k * n]),
        (r"f_{n(k+1)}+f_{2n}+f_{n(n+1)}", f[n, k + 1] + f[2 * n] + f[n * (n + 1)]),
        (r"1/2\,z-1/8\,{z}^{2}", z / 2 - z**2 / 8),
    ],
)
def test_from_latex(latex, expected):
    assert from_latex(latex) == expected


@pytest.mark.parametrize(
    "weights", [(1, 3, 1), pytest.param((2, 1, 0, 5), marks=pytest.mark.slow), (1, -1)]
)
def test_trinomial_coefficients(weights):
    formula = from_latex(rf"\binom{{n;{','.join(map(str, weights))}}}{{k}}")
    for top in (-2, 0, 3):
        series = sympy.series(
            sum(c * x**m for m, c in enumerate(weights)) ** sympy.Integer(top), x, 0, 5
        )
        for bottom in range(-2, 5):
            assert formula.subs({n: top, k: bottom}) == series.removeO().coeff(x, bottom)
        assert formula.rewrite(Sum).subs({n: top, k: 4}).doit() == series.removeO().coeff(x, 4)
    assert from_latex(sympy.latex(formula)) == formula


@pytest.mark.parametrize(
    ("latex", "message"),
    [
        ("", "no formula"),
        ("F(u+1)", "may be a call or a product"),
        (r"1+z+\cdots", "no SymPy form"),
        (r"a\pm b", "no SymPy form"),
        (r"a_n\sim4^n", "no SymPy form"),
        (r"f_)", "at character"),
        (r"x=1\text{ if it rains}", "it rains"),
        ("__import__('os')", "at character"),
    ],
)
def test_from_latex_guesses_nothing(latex, message):
    with pytest.raises(InputError, match=message):
        from_latex(latex)


@pytest.mark.parametrize(
    "latex", ["9^{9^{9^9}}", "(10^9)!", r"\binom{10^9}{10^8}", "((9^{999})^{999})^{999}"]
)
def test_from_latex_works_out_no_huge_number(latex):
    with pytest.raises(UnsupportedError, match="limit"):
        from_latex(latex)


def test_equal_decides():
    assert equal(sqrt(1 - z) * sqrt(1 - 5 * z), sqrt(1 - 6 * z + 5 * z**2))
    assert equal(sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2))
    assert equal(sqrt(symbols("z", positive=True) + 1) ** 3, (1 + z) * sqrt(1 + z))
    assert not equal(1 / (1 - z), 1 / (1 - z) + z**500 / 10**100)
    assert not equal(x, y)
    assert not equal(sympy.Dummy("z"), z)
    assert equal(
        (symbols("m", integer=True) + 1) ** 2 - 1,
        symbols("m", integer=True) * (symbols("m", integer=True) + 2),
    )


@pytest.mark.parametrize(
    "value",
    [
        sqrt((x - y) ** 2),
        sqrt(z - 1),
        sympy.exp(z),
        z ** Rational(1, 3),
        2**n,
        0.5 * z,
        sympy.pi,
        sqrt((symbols("m", integer=True) - 1) ** 2),
    ],
)
def test_equal_refuses_what_it_cannot_decide(value):
    with pytest.raises(UnsupportedError):
        equal(value, 1)


def test_bad_arguments():
    with pytest.raises(InputError, match="no SymPy expression"):
        equal("z", z)
    with pytest.raises(InputError, match="--forbid: 'UX'"):
        Model("U=1 D=-1", forbid="UX")
    with pytest.raises(InputError, match="terms must be"):
        SKEW.count(-1)
    with pytest.raises(InputError, match="none of the model's markers"):
        SKEW.solve().moments("t")
