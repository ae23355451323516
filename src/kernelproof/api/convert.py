"""Our exact values as SymPy expressions."""

from collections.abc import Mapping

import sympy
from flint import fmpq, fmpq_mpoly, fmpz

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.algebra.fields.field import Poly, content
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.numbers.constants import DIGITS, Constant
from kernelproof.algebra.recurrences.holonomic import Coefficient, Y
from kernelproof.models.areas.arches import DifferenceEquations, lifted
from kernelproof.models.variables import HEIGHT
from kernelproof.notation.areas import arguments, unknown
from kernelproof.notation.strips import Layout

z, y, n = sympy.symbols("z y n")


def rational(value: int | fmpz | fmpq) -> sympy.Rational:
    return sympy.Rational(int(fmpq(value).p), int(fmpq(value).q))


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name.lstrip("_"))


def _polynomial(poly: Poly, images: Mapping[str, sympy.Expr]) -> sympy.Expr:
    bases = [images.get(name) or symbol(name) for name in poly.context().names()]
    terms = ((rational(c), *map(pow, bases, map(int, powers))) for powers, c in poly.terms())
    return sympy.Add(*(sympy.Mul(*term) for term in terms))


def term(value: Coefficient | Algebraic) -> sympy.Expr:
    if isinstance(value, Algebraic):
        return expression(value).expand()
    return _polynomial(value, {}) if isinstance(value, fmpq_mpoly) else rational(value)


def expression(value: Algebraic, images: Mapping[str, sympy.Expr] | None = None) -> sympy.Expr:
    """Gathered by its radical or by y, over a factored denominator. `images` replace variables."""
    value, images = value.shrunk(), dict(images or {})
    if not value.den.is_one():
        rest, below = value.denominator, []
        for factor, k in factors(rest):
            rest /= factor**k
            below.append(expression(factor, images) ** -k)
        top = value.numerator / rest
        scale = int(content([top.num]).q)
        return sympy.Mul(sympy.Rational(1, scale), *below, expression(top * scale, images))
    if value.roots:
        main, base = value.roots[-1].name, sympy.sqrt(expression(radicand(value.roots[-1]), images))
    elif Y in value.variables:
        main, base = Y, y
    else:
        return _polynomial(value.num, images)
    parts = enumerate(value.coefficients(main))
    return sympy.Add(*(expression(c, images) * base**k for k, c in parts))


def difference_equations(equations: DifferenceEquations) -> tuple[sympy.Eq, ...]:
    *fixed, step = map(symbol, arguments(equations))
    functions = [sympy.Function(unknown(k)) for k in range(len(equations.sides))]
    images = {lifted(k): f(*fixed, symbol(equations.area) * step) for k, f in enumerate(functions)}
    pairs = zip(functions, equations.sides, strict=True)
    return tuple(sympy.Eq(f(*fixed, step), expression(side, images)) for f, side in pairs)


def in_height(layout: Layout) -> sympy.Expr:
    bases, h = [*map(expression, layout.bases), sympy.S.One], symbol(HEIGHT)
    above, below = (
        sympy.Add(*(expression(c) * bases[k] ** (m * h + shift) for c, k, m, shift in side))
        for side in (layout.above, layout.below)
    )
    return expression(layout.factor) * above / below


def constant(value: Constant) -> sympy.Expr:
    """A Float only where the exact form is past our limit."""
    if value.radicand is not None:
        return value.sign * sympy.root(expression(value.radicand), value.index)
    if value.minimal is None:
        return sympy.Float(value.decimal, DIGITS)
    return sympy.CRootOf(sympy.Poly(value.minimal[::-1], sympy.Symbol("x")), value.rank)
