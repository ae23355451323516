"""The expansion at its dominant singularity of a function that square roots cannot write."""

from flint import arb, fmpq

from kernelproof.algebra.asymptotics.singularities import Curve, DominantSingularities, asymptotics
from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, total, variable
from kernelproof.algebra.numbers.constants import DIGITS, Constant
from kernelproof.algebra.numbers.number_fields import Number, as_number, with_precision
from kernelproof.algebra.recurrences.holonomic import minimal_polynomial
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import UnsupportedError


def local_expansion(
    value: Algebraic, name: str, slope: int, count: int
) -> tuple[int, Algebraic, int, list[Algebraic]]:
    """Write the function as g(x) in x = name^step, and expand g in √(1 - x/ρ).

    Return the step, which divides the slope, and ρ, the least power that is singular, and so many
    coefficients from that power on. All of these must be numbers that square roots can write.
    """
    curve = _curve(value, name, slope)

    def work() -> tuple[int, Algebraic, int, list[Algebraic]]:
        local, *others = DominantSingularities(curve).points
        if others or local.ramification > 2 or not local.singular:
            raise UnsupportedError("it has several dominant singularities, or no square root there")
        if not local.point.ball.imag.is_zero() or not local.point.ball.real > 0:
            raise UnsupportedError("the dominant singularity is not a real square-root number")
        first, stride = int((2 * local.singular[0]).p), 2 // local.ramification
        # The terms with whole powers that are not negative add nothing to the coefficients.
        terms = [
            ZERO if k % stride or (k >= 0 and k % 2 == 0) else _exact(local.series.at(k // stride))
            for k in range(first, first + count)
        ]
        return curve.step, _exact(local.point), first, terms

    return with_precision(work)


def leading_growth(value: Algebraic, name: str, slope: int) -> tuple[arb, arb, fmpq]:
    """The c, r and k with which the coefficient of name^(slope·n) grows like c·r^n·n^k."""
    found = asymptotics(_curve(value, name, slope))
    if slope % found.period or not found.constants.get(0):
        raise UnsupportedError("its growth depends on the residue class")
    times, last_digit = slope // found.period, arb(1, 10.0 ** (2 - DIGITS))
    constant, rate = (arb(x.decimal) * last_digit for x in (found.constants[0], found.rate))
    constant *= arb(times) ** arb(found.exponent) / arb(found.gamma).gamma()
    return constant, rate**times, found.exponent


def _curve(value: Algebraic, name: str, slope: int) -> Curve:
    if value.variables != (name,):
        raise UnsupportedError("asymptotics here need a function of one variable")
    series = expand(value, name)
    value -= total(series[n] * variable(name) ** n for n in range(series.start, 0))
    if not value.roots and len(value.denominator.coefficients(name)) == 1:
        raise UnsupportedError("a side or a term is 0")
    curve = Curve(minimal_polynomial(value), name, lambda n: series[n].rational() or fmpq(0), ZERO)
    if curve.offset or slope % curve.step:
        raise UnsupportedError("its terms are 0 in some residue classes")
    return curve


def _exact(value: Number) -> Algebraic:
    found = Constant.of(as_number(value))
    if found.radicand is None or found.index != 1:
        raise UnsupportedError("the dominant singularity is not a real square-root number")
    return found.radicand * found.sign
