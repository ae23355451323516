"""The Taylor coefficients of powers, exp, log, sin and cos at a given point.

A value such as log 2 stands for itself, as a variable of its own. What holds for such variables
holds for the values. The converse fails, since log 4 is twice log 2.
"""

from math import factorial

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.matrix_functions import Taylor
from kernelproof.algebra.summation.family import rational_power
from kernelproof.algebra.summation.residues import binomial
from kernelproof.errors import UnsupportedError
from kernelproof.lexicon.letters import EULER

_OPAQUE, _MAX_POWER = "_value of ", 100


def is_opaque(value: Algebraic) -> bool:
    """Whether it may be 0 although its normal form is not."""
    return any(name.startswith(_OPAQUE) or name in EULER[1:] for name in value.variables)


def _opaque(function: str, argument: Algebraic) -> Algebraic:
    # Round brackets say that it hides a variable, so that it is never taken for a constant.
    shown = f"({argument.shrunk()!r})" if argument.variables else f" {argument.shrunk()!r}"
    return variable(f"{_OPAQUE}{function}{shown}")


def _require_positive(point: Algebraic) -> None:
    if not point or (not point.variables and point.sign() < 0):
        raise UnsupportedError("it takes a root or a logarithm at a point that is not positive")


def _exp(point: Algebraic, k: int) -> Algebraic:
    power = point.integer()
    if power is None or abs(power) > _MAX_POWER:
        return _opaque("exp", point) / factorial(k)
    return variable(EULER[0]) ** power / factorial(k)


def _log(point: Algebraic, k: int) -> Algebraic:
    _require_positive(point)
    if k:
        return -((-point) ** -k) / k
    return ZERO if point == 1 else ONE if point == variable(EULER[0]) else _opaque("log", point)


def _sin(point: Algebraic, k: int, quarters: int = 0) -> Algebraic:
    # By the tangent of half the angle, so that sin² + cos² is 1.
    half = _opaque("tan", point / 2) if point else ZERO
    sine, cosine = 2 * half / (1 + half**2), (1 - half**2) / (1 + half**2)
    return (sine, cosine, -sine, -cosine)[(k + quarters) % 4] / factorial(k)


FUNCTIONS: dict[str, Taylor] = {
    "\\exp": _exp,
    "\\log": _log,
    "\\sin": _sin,
    "\\cos": lambda point, k: _sin(point, k, quarters=1),
}


def of_power(exponent: Algebraic) -> Taylor:
    def taylor(point: Algebraic, k: int) -> Algebraic:
        _require_positive(point)
        if point == 1:
            value = ONE
        elif (fraction := exponent.rational()) is not None and not point.variables:
            value = rational_power(point, fraction)
        else:
            raise UnsupportedError("it takes a power of a matrix whose eigenvalue is not 1")
        weight = binomial(exponent, ONE * k, [])
        assert isinstance(weight, Algebraic)
        return value * weight / point**k

    return taylor
