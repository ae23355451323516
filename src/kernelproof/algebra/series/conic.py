"""The rational parametrisation of a conic, in the form that Lagrange inversion wants."""

from dataclasses import dataclass
from math import gcd

from kernelproof.algebra.fields.algebraic import (
    ZERO,
    Algebraic,
    generator,
    horner,
    radicand,
    unify,
    variable,
)
from kernelproof.algebra.series.calculus import deflate, substitute
from kernelproof.errors import UnsupportedError


@dataclass(frozen=True)
class Parametrisation:
    """z^period = v/φ(v), where φ has these weights. `parameter` is v as a power series in z."""

    period: int
    weights: tuple[Algebraic, ...]
    parameter: Algebraic
    length: str = "z"

    def phi(self, name: str) -> Algebraic:
        return horner(self.weights, variable(name))

    def rewrite(self, value: Algebraic, name: str) -> Algebraic:
        """Write a function of z^period as a function of the parameter, which is called `name`."""
        short = deflate(value, self.length, self.period, "_x")
        if short is None:
            raise UnsupportedError(f"it is not a function of {self.length}^{self.period}")
        return substitute(short, {"_x": variable(name) / self.phi(name)})


def sections(value: Algebraic, length: str, period: int) -> dict[int, Algebraic]:
    """Split value = Σ z^r·g_r into nonzero functions g_r of z^period, which its radical must be."""
    z = variable(length)
    bottom, turn = unify(value.denominator, z**period - variable("_x"))
    norm = Algebraic(bottom.field, bottom.num.resultant(turn.num, length))
    norm = substitute(norm, {"_x": z**period})
    top, found = (value * norm).shrunk(), {}
    at = top.field.position.get(length)
    for r in range(period):
        terms = {e: c for e, c in top.num.terms() if (0 if at is None else e[at]) % period == r}
        if terms:
            found[r] = Algebraic(top.field, top.field.ring.from_dict(terms)) / norm / z**r
    return found


def parametrise(value: Algebraic, length: str = "z") -> Parametrisation:
    """For a function whose one radical is √((1-bx)² - 4cx²), put x = v/(1+bv+cv²).

    >>> from kernelproof.algebra.fields.algebraic import sqrt
    >>> z = variable("z")
    >>> found = parametrise(sqrt(1 - 6 * z**2 + 5 * z**4))
    >>> found.period, found.weights
    (2, (1, 3, 1))
    """
    if len(value.roots) != 1 or value.roots[0].degree != 2:
        raise UnsupportedError("the curve is not a conic")
    (root,) = value.roots
    terms = radicand(root).coefficients(length)
    period = gcd(*(k for k, c in enumerate(terms) if c))
    if not period or len(terms) > 2 * period + 1 or terms[0] != 1:
        raise UnsupportedError("the curve is not a conic")
    _, linear, square, *_ = *terms[::period], ZERO
    b = -linear / 2
    c, x = (b * b - square) / 4, variable(length) ** period
    parameter = (1 - b * x - generator(root)) / (2 * c * x)
    return Parametrisation(period, (terms[0].shrunk(), b.shrunk(), c.shrunk()), parameter, length)
