"""Random algebraic functions, and the bridge to SymPy, which is the tests' second opinion."""

import sympy
from hypothesis import strategies as st

from kernelproof.algebra.fields.algebraic import horner, number, radicand, sqrt, variable
from kernelproof.algebra.series.implicit import series_solution, solve
from kernelproof.algebra.series.laurent import expand

z, w, y = map(variable, "zwy")

digits = st.integers(-4, 4)
polynomials = st.lists(digits, min_size=1, max_size=4).map(lambda cs: horner(map(number, cs), z))
# These are 1 at the origin, so their inverses and their square roots are power series.
units = polynomials.map(lambda p: 1 + z * p)
radicals = st.sampled_from([sqrt(1 - 4 * z), sqrt(1 - 2 * z - 3 * z**2), sqrt(1 + z)])
power_series = st.builds(
    lambda p, q, root, r: (p + q * root) / r, polynomials, polynomials, radicals, units
)
# Functions of two variables, with poles at the origin and with nested roots among them.
functions = st.builds(
    lambda f, g, scale: f + g * scale,
    power_series,
    polynomials,
    st.sampled_from([w, 1 / z, 1 / (1 - w * z), sqrt(number(2)), sqrt(1 + sqrt(1 - 4 * z))]),
)

catalan = (1 - sqrt(1 - 4 * z)) / (2 * z)
motzkin = (1 - z - sqrt(1 - 2 * z - 3 * z**2)) / (2 * z**2)


def trees(arity, name="z"):
    """The series y = 1 + z·y^arity, whose terms are the Fuss-Catalan numbers."""
    equations = [1 + variable(name) * y**arity - y]
    return solve(equations, series_solution(equations, {"y": number(1)}, name), name)["y"]


def terms(value, count, name="z"):
    return expand(value, name).terms(0, count)


def to_sympy(value):
    """Read a function in square roots from its normal form, not from any printer."""
    roots = {root.name: sympy.sqrt(to_sympy(radicand(root))) for root in value.field.roots}
    images = [roots.get(name, sympy.Symbol(name)) for name in value.field.position]

    def polynomial(poly):
        return sympy.Add(
            *(
                sympy.Rational(int(c.p), int(c.q)) * sympy.prod(map(pow, images, map(int, powers)))
                for powers, c in poly.terms()
            )
        )

    return polynomial(value.num) / polynomial(value.den)


def near_origin(expression):
    """The value of a SymPy expression at a point where z is far smaller than w."""
    point = {"z": sympy.Rational(1, 10007), "w": sympy.Rational(1, 101)}
    return expression.xreplace({sympy.Symbol(k): v for k, v in point.items()}).evalf(50, chop=True)


def agree(a, b):
    return abs(near_origin(a) - near_origin(b)) < 1e-35
