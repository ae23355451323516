"""Integrals over a whole period of an angle that stands only in sines and cosines."""

from functools import lru_cache
from math import comb

from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.periods import COSINE, SINE
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import ZERO, formulas_in, integer

TURN = e.Multiply((integer(2), e.Variable(PI)))
_PERIODS = ((ZERO, TURN), (e.Negate(e.Variable(PI)), e.Variable(PI)))
_MAX_MULTIPLE = 24


@lru_cache(maxsize=256)
def periodic_integrand(expr: e.Integral) -> Expr | None:
    """Its integrand in the variables COSINE and SINE, if it is such an integral."""
    angle, integrand = expr.variable, expr.integrand
    is_hidden = any(angle.letter in formula.body.letters for formula in formulas_in(integrand))
    if (expr.start, expr.end) not in _PERIODS or is_hidden or integrand.has(e.Integral):
        return None
    waves = (part for part in integrand.find_all(e.Apply) if part.operation.word in ("cos", "sin"))
    images: dict[Expr, Expr] = {
        wave: _expanded(wave.operation.word, multiple)
        for wave in waves
        if (multiple := _multiple(wave.arguments[0], angle))
    }
    found = integrand.replaced(images)
    return found if images and angle.letter not in found.letters else None


def _multiple(argument: Expr, angle: e.Variable) -> int:
    match argument:
        case e.Multiply((e.Number(k, 0), last)) if last is angle and k <= _MAX_MULTIPLE:
            return k
    return int(argument is angle)


def _expanded(wave: str, multiple: int) -> Expr:
    """By de Moivre's formula."""
    cosine, sine = e.Variable(COSINE), e.Variable(SINE)
    return e.Add(
        tuple(
            e.Multiply(
                (
                    integer((-1) ** (k // 2) * comb(multiple, k)),
                    e.Power(cosine, integer(multiple - k)),
                    e.Power(sine, integer(k)),
                )
            )
            for k in range(wave == "sin", multiple + 1, 2)
        )
    )
