"""The boundary value F(z, c) of a polynomial equation with one catalytic variable.

See Bousquet-Mélou and Jehanne, "Polynomial equations with one catalytic variable, algebraic series
and map enumeration", 2006, sections 2 and 6.
"""

from math import prod

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, factors
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.errors import UnsupportedError

# F(z, u), F(z, c), and their difference over u - c.
WHOLE, BOUNDARY, _DIFFERENCE = "_whole", "_boundary", "_difference"
_MAX_DEGREE = 4


def boundary_equation(right: Algebraic, z: str, u: str, point: Algebraic) -> Algebraic:
    """A polynomial in z and BOUNDARY that vanishes, where F = right.

    The derivative of the equation in F has a root u = U(z) that tends to c, and the discriminant
    has a double root there.
    """
    gap, origin = variable(u) - point, {z: ZERO, u: point}
    regular = substitute(right, {WHOLE: variable(BOUNDARY) + gap * variable(_DIFFERENCE)})
    is_polynomial = not right.roots and {WHOLE, BOUNDARY}.isdisjoint(right.denominator.variables)
    if not is_polynomial or not substitute(regular.denominator, origin):
        raise UnsupportedError("its equation is no polynomial in F and a divided difference")
    start, equation = substitute(regular, {z: ZERO}), (variable(WHOLE) - right).numerator
    if set(start.variables) - {u} or not 2 <= degree(equation, WHOLE) <= _MAX_DEGREE:
        raise UnsupportedError("its equation does not give each term from the earlier ones")
    slope = derivative(equation, WHOLE)
    if substitute(slope, origin):
        raise UnsupportedError("its equation has no catalytic variable")
    first = origin | {BOUNDARY: substitute(start, {u: point})}
    # U is not c itself, where the lowest term in z of the slope at u = c is not 0.
    edge = substitute(slope, {u: point, WHOLE: variable(BOUNDARY)})
    if not edge or not substitute(next(filter(None, edge.coefficients(z))), first):
        raise UnsupportedError("the root of its kernel may be trivial")
    parts = factors(_discriminant(equation, WHOLE))
    near = [(f, k) for f, k in parts if (f / gap).variables and not substitute(f, first)]
    if not (found := _discriminant(prod((f**k for f, k in near if degree(f, u)), start=ONE), u)):
        raise UnsupportedError("the quadratic method gives no equation for it")
    # Where a factor without u vanishes, the double root says nothing of the others.
    return prod((f for f, _ in near if not degree(f, u)), start=found)


def _discriminant(poly: Algebraic, name: str) -> Algebraic:
    if degree(poly, name) < 2:
        raise UnsupportedError("the quadratic method gives no equation for it")
    return Algebraic(poly.field, poly.num.discriminant(name))
