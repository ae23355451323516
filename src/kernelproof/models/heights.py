"""A model whose ceiling is the symbol h: its closed form, and the average height of its paths."""

from dataclasses import replace

from flint import fmpq_poly

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.dense import value_at
from kernelproof.algebra.fields.univariate import degree, factors
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.numbers.number_fields import (
    Number,
    as_number,
    complex_roots,
    root_of,
    with_precision,
)
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.conic import Parametrisation, parametrise
from kernelproof.errors import UnsupportedError
from kernelproof.models.model import ModelError, PathModel
from kernelproof.models.problem import Problem
from kernelproof.models.solution import SolvedModel
from kernelproof.models.strips import InHeight, TwoWalls
from kernelproof.models.variables import LENGTH, LEVEL


def unbounded(model: PathModel) -> PathModel:
    try:
        return replace(model, is_strip_in_h=False)
    except ModelError:
        raise UnsupportedError("with no ceiling there are infinitely many paths") from None


def closed_form(model: PathModel) -> InHeight:
    """Derive the formula for large h, and go down for as long as the strips bear it out.

    >>> from kernelproof.models.model import parse_model
    >>> closed_form(parse_model(["U=1", "D=-1"], ceiling="h")).at(1)
    (-1)/(z^2 - 1)
    """
    free = unbounded(model)
    solved = SolvedModel(free)
    found = TwoWalls(solved.derivation.system).function(solved.layers(model.last), model.ends)
    return found.confirmed(
        lambda k: Problem(replace(free, ceiling=k)).value, max(0, model.floor or 0)
    )


def substituted(form: InHeight, letter: str) -> tuple[Parametrisation, InHeight]:
    """Write the closed form by the parameter of the kernel's conic, which is called `letter`."""
    values = (value for power in (*form.above, *form.below) for value in power)
    if (irrational := next((value for value in values if value.roots), None)) is None:
        raise UnsupportedError("the roots of the kernel are rational")
    conic = parametrise(irrational, LENGTH)
    _, b, c = conic.weights
    # Then z² = v/(1 + bv/2)² is the square of z = v/(1 + bv²/2), which serves odd lengths too.
    if conic.period == 2 and b * b == 4 * c:
        root = variable(LENGTH) * (1 + b / 2 * conic.parameter)
        conic = Parametrisation(1, (ONE, ZERO, b / 2), root)
    return conic, form.rewritten(conic, letter)


def average_height(model: PathModel) -> tuple[Constant, bool]:
    free = unbounded(model)
    if model.has_catastrophes:
        raise UnsupportedError("we do not derive it for catastrophes")
    return average_height_of(Problem(free), Problem(replace(free, end=0, also=(), last=None)))


def average_height_of(problem: Problem, excursions: Problem) -> tuple[Constant, bool]:
    """Return the c of √(π·c·n), and whether the height has a further factor 2·log 2.

    Where the kernel's roots meet at the dominant singularity, their ratio is 1 - 2√g + …, with
    g = 1 - 4ac/b². The sum of y - y_h over all h then grows like a logarithm, as in de Bruijn,
    Knuth and Rice, "The average height of planted plane trees", 1972. That gives c = -1/(z·g′).
    Paths with no drift that may end anywhere are Brownian meanders, and not excursions.
    """
    equations = problem.solved.derivation.equations
    kernel = substitute(equations.kernel, dict.fromkeys(problem.markers, ONE))
    if degree(kernel, LEVEL) != 2:
        raise UnsupportedError("we derive it only for a quadratic kernel")
    c, b, a = kernel.coefficients(LEVEL)
    gap = 1 - 4 * a * c / b**2 if b else ONE
    found = _at_branch_point(problem, gap)
    exponent = 2 * problem.function.asymptotics.exponent
    if found is not None and exponent == -3:
        return found, False
    is_free = exponent == -1 and problem.end is None and _at_branch_point(excursions, gap)
    if found is not None and is_free and 2 * excursions.function.asymptotics.exponent == -3:
        return found, True
    raise UnsupportedError("long paths are drawn to the floor or away from it")


def _at_branch_point(problem: Problem, gap: Algebraic) -> Constant | None:
    """Return -1/(z·gap′) at the dominant singularity, if that is a simple zero of `gap`."""
    growth, slope = problem.function.asymptotics, derivative(gap, LENGTH)

    def at(poly: Algebraic, point: Number) -> Number:
        return value_at([as_number(c) for c in _dense(poly).coeffs()], point)

    def work() -> Constant | None:
        for factor in (_dense(factor) for factor, k in factors(gap) if k == 1):
            for ball in complex_roots(factor):
                if ball.imag.is_zero() and ball.real > 0:
                    point = root_of(factor, ball)
                    if Constant.of(point**-growth.period) == growth.rate:
                        below = point * at(slope.numerator, point)
                        return Constant.of(-at(slope.denominator, point) / below)
        return None

    return with_precision(work) if all(growth.constants.values()) else None


def _dense(poly: Algebraic) -> fmpq_poly:
    return fmpq_poly([c.rational() or 0 for c in poly.coefficients(LENGTH)])
