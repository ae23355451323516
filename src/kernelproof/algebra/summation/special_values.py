"""The values of Γ, sine and cosine that can be written with square roots and π."""

import math

from flint import fmpq

from kernelproof.algebra.fields.algebraic import Algebraic, number, sqrt, variable
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UndefinedError, UnsupportedError

_MAX_ARGUMENT = 10_000
# Four times the square of the cosine, by the angle in twelfths of π.
_SQUARED_COSINES = {0: 4, 2: 3, 3: 2, 4: 1, 6: 0}


def gamma(argument: Algebraic) -> Algebraic:
    """
    >>> gamma(number(fmpq(-1, 2))) == -2 * sqrt(variable(PI))
    True
    """
    twice = (2 * argument).integer()
    if twice is None or abs(twice) > 2 * _MAX_ARGUMENT:
        raise UnsupportedError("$\\Gamma$ is taken at something that is no multiple of a half")
    if twice % 2 == 0:
        if twice <= 0:
            raise UndefinedError("it has a pole of the gamma function")
        return number(math.factorial(twice // 2 - 1))
    up, down = (math.prod(fmpq(k, 2) for k in range(*ends, 2)) for ends in ((1, twice), (twice, 1)))
    return sqrt(variable(PI)) * up / down


def circular(name: str, angle: Algebraic) -> Algebraic:
    """
    >>> circular("sin", -variable(PI) / 6)
    -1/2
    """
    if (twelfths := (12 * angle / variable(PI)).integer()) is not None:
        turned = (twelfths - (6 if name == "sin" else 0)) % 24
        folded = min(turned, 24 - turned)
        if (square := _SQUARED_COSINES.get(min(folded, 12 - folded))) is not None:
            return sqrt(number(square)) / (2 if folded <= 6 else -2) if square else number(0)
    raise UnsupportedError("a sine or cosine has no value in square roots that we know")
