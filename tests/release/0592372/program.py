"""A program that uses every documented name of the Python API. Its numbers are the textbook's."""

from sympy import Eq, Function, Rational, Sum, binomial, pi, simplify, sqrt, symbols
from sympy.abc import n, v, w, y, z

from kernelproof import (
    InputError,
    KernelproofError,
    Model,
    Solution,
    UnsupportedError,
    equal,
    from_latex,
)

MOTZKIN = [1, 1, 2, 4, 9, 21, 51]

# Each argument of a model.
skew = Model("U=1 D=-1 R=-1:w", forbid="UR RU", start_after="U")
assert skew.count(terms=5) == [1, 0, 1, 0, w + 2]
assert Model(steps=["U=1", "D=-1"], mark=["UD:w"]).count(5)[4] == w**2 + w
assert Model("U=1 D=-1", floor=None).count(7)[::2] == [1, 2, 6, 20]
assert Model("U=1 D=-1", ceiling=2).count(9)[::2] == [1, 1, 2, 4, 8]
assert Model("U=1 D=-1", end="any").count(6) == [1, 1, 2, 3, 6, 10]
assert Model("U=1 D=-1", end=[0, 2]).count(5)[4] == 2 + 3
assert Model("U=1 H=0 D=-1", last="H").count(7)[1:] == MOTZKIN[:6]
rules = ["f_0 = 1 + z f_1", r"f_i = z f_{i-1} + z f_{i+1}, i \ge 1"]
assert Model.from_recursions(recursions=rules, end=1, layers="f").count(6) == [0, 1, 0, 2, 0, 5]

# Drawings.
dyck = Model("U=1 D=-1")
assert sorted(map(str, dyck.paths(length=4))) == ["UDUD", "UUDD"]
assert str(dyck.sample(length=4, seed=1)) in ("UDUD", "UUDD")
for drawing in (next(dyck.paths(2)), dyck.sample(2), dyck.diagram(levels=3)):
    assert "<svg" in drawing.svg()
    assert r"\begin{tikzpicture}" in drawing.tikz()

# The generating function.
motzkin = Model("U=1 H=0 D=-1").solve()
series = sum(count * z**k for k, count in enumerate(MOTZKIN))
assert isinstance(motzkin, Solution)
assert equal(motzkin.closed_form, (1 - z - sqrt(1 - 2 * z - 3 * z**2)) / (2 * z**2))
assert simplify(motzkin.equation / (z**2 * y**2 + (z - 1) * y + 1)).is_number
assert motzkin.series(terms=7).removeO() == series
assert motzkin.holonomic.series(7).removeO() == series
assert Model("U=1 D=-2").solve().closed_form is None
differential = motzkin.differential_equation
rest = (differential.lhs - differential.rhs).subs(Function("y")(z), series).doit().expand()
assert [rest.coeff(z, k) for k in range(5)] == [0] * 5

# Its coefficients.
recurrence = motzkin.recurrence
assert list(recurrence.initial) == MOTZKIN[: len(recurrence.initial)]
assert recurrence.start <= 3
assert sum(p.subs(n, 3) * MOTZKIN[3 + k] for k, p in enumerate(recurrence.coefficients)) == 0
assert recurrence.equation.subs(n, 3).replace(Function("a"), lambda k: MOTZKIN[k])
length, function = motzkin.parametrisation
assert length.lhs == z
assert length.rhs.free_symbols == {v}
assert simplify(motzkin.equation.subs({y: function.rhs, z: length.rhs})) == 0
assert motzkin.coefficient.subs(n, 6).doit() == 51
assert motzkin.coefficient.rewrite(Sum).subs(n, 6).doit() == 51

# Their growth, and the peaks of Dyck paths, which follow Narayana's distribution.
growth, constant = motzkin.asymptotics, 3 * sqrt(3) / (2 * sqrt(pi))
assert (growth.growth, growth.exponent, growth.period) == (3, Rational(-3, 2), 1)
assert simplify(growth.constants[0] - constant) == 0
assert simplify(growth.formula.subs(n, 4) - constant * 3**4 / 8) == 0
peaks = Model("U=1 D=-1", mark="UD:w").solve().moments(marker="w")
assert (peaks.mean, peaks.variance) == (n / 4 + Rational(1, 2), n / 16 + Rational(1, 16))

# The derivation.
steps = {step.name: step for step in motzkin.derivation}
kernel, u = steps["kernel"], symbols("u")
assert kernel.text
assert kernel.latex
assert simplify(kernel.equations[0].rhs / (z * u**2 + (z - 1) * u + z)).is_number
assert r"\documentclass" not in motzkin.latex()
assert r"\documentclass" in motzkin.latex(note=True)

# Formulas.
assert from_latex(text=r"\binom{2n}{n}") == binomial(2 * n, n)
assert from_latex("F(u+1)=z", functions=["F"]) == Eq(Function("F")(u + 1), z)
assert equal(left=2 / (1 + sqrt(1 - 4 * z)), right=(1 - sqrt(1 - 4 * z)) / (2 * z))
assert not equal(sqrt((z - 1) ** 2), z - 1)


def error_of(call):
    try:
        call()
    except KernelproofError as error:
        return error
    return None


assert isinstance(error_of(lambda: Model("U=up")), InputError)
assert isinstance(error_of(lambda: Model("U=1").solve().asymptotics), UnsupportedError)
