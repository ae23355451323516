"""A model's generating function, and all that follows from it, as SymPy objects."""

import re
from functools import cached_property
from typing import NamedTuple, TypeVar

import sympy
from sympy.holonomic import DifferentialOperator, DifferentialOperators, HolonomicFunction

from kernelproof.algebra.asymptotics.moments import Terms
from kernelproof.api.convert import (
    constant,
    difference_equations,
    expression,
    in_height,
    n,
    rational,
    symbol,
    term,
    z,
)
from kernelproof.api.displays import Derivation, Step, markdown
from kernelproof.api.reader import read
from kernelproof.errors import InputError, UnsupportedError
from kernelproof.models.classes import CombinatorialClass, NotAlgebraicError
from kernelproof.models.generating import GeneratingFunction, RecurrenceLimitError
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.results import (
    AreaResults,
    Conic,
    GrammarResults,
    Results,
    StripResults,
    marker_moments,
    results_of,
    spare_letter,
)
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation.account import description
from kernelproof.notation.grammar_equations import GrammarEquations
from kernelproof.notation.polynomials import letter
from kernelproof.notation.results import Stage, equations, inversions
from kernelproof.notation.strips import Layout, in_parameter

T = TypeVar("T")
R = TypeVar("R", AreaResults, StripResults)


class Recurrence(NamedTuple):
    """p0(n)·a(n) + … + pr(n)·a(n+r) = 0 for n ≥ start. `initial` has enough first terms."""

    equation: sympy.Eq
    coefficients: tuple[sympy.Expr, ...]
    start: int
    initial: tuple[sympy.Expr, ...]


class Asymptotics(NamedTuple):
    """a(n) = (constants[n % period] + o(1))·growth^n·n^exponent, which `formula` spells out.

    For a labelled class there is a further factor n!.
    """

    formula: sympy.Expr
    growth: sympy.Expr
    exponent: sympy.Rational
    period: int
    constants: tuple[sympy.Expr, ...]


class Moments(NamedTuple):
    """Both as functions of the length n, up to o(1)."""

    mean: sympy.Expr
    variance: sympy.Expr


def _by_class(period: int, values: dict[int, sympy.Expr], otherwise: sympy.Expr) -> sympy.Expr:
    if len(every := {values.get(r, otherwise) for r in range(period)}) == 1:
        return every.pop()
    cases = [(value, sympy.Eq(sympy.Mod(n, period), r)) for r, value in values.items()]
    return sympy.Piecewise(*cases, (otherwise, True))


def _expansion(terms: Terms) -> sympy.Expr:
    root_n, root_pi = sympy.sqrt(n), sympy.sqrt(sympy.pi)
    return sympy.Add(*(constant(c) * root_n**a * root_pi**b for (a, b), c in terms.items()))


class Solution:
    """What `Model.solve` returns. Its symbols z, y, n and the markers have no assumptions.

    Each result is derived when it is first asked for, and none is guessed. Where y is not one
    algebraic function, what needs its minimal polynomial raises UnsupportedError.

    >>> from kernelproof import Model
    >>> Model("U=1 D=-2").solve()
    <Solution: y**3*z**3 - y + 1 = 0>
    """

    def __init__(self, problem: CombinatorialClass) -> None:
        self._problem = problem
        self._beyond: Results | None = None
        try:
            _ = problem.function
        except NotAlgebraicError:
            self._beyond = results_of(problem, recurrence=False)

    @property
    def _function(self) -> GeneratingFunction:
        return self._problem.function

    def __repr__(self) -> str:
        if isinstance(self._beyond, StripResults):
            return f"<Solution: y = {self.closed_form}>"
        if isinstance(self._beyond, AreaResults) and not self._beyond.equations:
            return f"<Solution: y = {self.series(5)}>"
        if self._beyond:
            rows = (f"{equation.lhs} = {equation.rhs}" for equation in self.functional_equations)
            return f"<Solution: {', '.join(rows)}>"
        return f"<Solution: {self.equation} = 0>"

    def _repr_markdown_(self) -> str:
        from kernelproof.edition.theorem import checked_results

        stages = checked_results(self._beyond) if self._beyond else equations(self._problem)
        return markdown([Stage("model", description(self._problem)), *stages])

    def _results(self, kind: type[R], flag: str) -> R:
        if not isinstance(self._beyond, kind):
            raise InputError(f"this needs a model with {flag}")
        return self._beyond

    def _derived(self, name: str, result: T | None) -> T:
        if result is None:
            assert self._beyond is not None
            raise UnsupportedError(f"{name} is not derived: {self._beyond.obstacles[name]}")
        return result

    @cached_property
    def functional_equations(self) -> tuple[sympy.Eq, ...]:
        """The equations of a grammar, or the q-difference equations for the area. y comes first.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", area="q").solve().functional_equations
        (Eq(y(z), 1/(-q*z**2*y(q*z) + 1)),)
        """
        if isinstance(self._problem, GrammarClass):
            sides = GrammarEquations(self._problem.grammar).sides
            return tuple(sympy.Eq(left, right, evaluate=False) for left, right in sides)
        area = self._results(AreaResults, "an area or a grammar")
        return difference_equations(self._derived("functional_equations", area.equations))

    def continued_fraction(self, depth: int) -> sympy.Expr:
        """For the area, the continued fraction of y, cut off after so many levels.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", area="q").solve().continued_fraction(3)
        1/(-q*z**2/(-q**3*z**2 + 1) + 1)
        """
        fraction = self._derived(
            "continued_fraction", self._results(AreaResults, "an area").fraction
        )
        constant, terms = fraction.first(depth)
        value = sympy.S.Zero
        for a, b in reversed(terms):
            value = expression(a) / (expression(b) + value)
        return expression(constant) + value

    @cached_property
    def total_area(self) -> "Solution":
        """The solution whose a(n) is the total area of the paths of length n.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", area="q").solve().total_area.series(7)
        z**2 + 6*z**4 + 29*z**6 + O(z**7)
        """
        total = self._derived("total_area", self._results(AreaResults, "an area").total)
        return Solution(total.problem)

    @cached_property
    def average_height(self) -> sympy.Expr:
        """For the ceiling h, the leading term of the average height of all paths of length n.

        >>> from kernelproof import Model
        >>> Model("U=1 H=0 D=-1", ceiling="h").solve().average_height
        sqrt(3)*sqrt(pi)*sqrt(n)/3
        """
        strip = self._results(StripResults, 'the ceiling "h"')
        scale, is_meander = self._derived("average_height", strip.average_height)
        return (2 * sympy.log(2) if is_meander else 1) * sympy.sqrt(sympy.pi * constant(scale) * n)

    @cached_property
    def equation(self) -> sympy.Expr:
        """The minimal polynomial, in z and y, of the generating function y.

        Where there is none, but one functional equation, it is the difference of its sides.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", floor=None).solve().equation
        y**2*(1 - 4*z**2) - 1
        """
        is_implicit = isinstance(self._beyond, GrammarResults | AreaResults)
        if is_implicit and len(found := self.functional_equations) == 1:
            return found[0].lhs - found[0].rhs
        return expression(self._function.minimal)

    @cached_property
    def closed_form(self) -> sympy.Expr | None:
        """The function of z, and of the ceiling h if there is one. None above degree 2.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", ceiling=2).solve().closed_form.series(z, 0, 7)
        1 + z**2 + 2*z**4 + 4*z**6 + O(z**7)
        """
        if isinstance(beyond := self._beyond, StripResults):
            return in_height(Layout(beyond.form))
        if isinstance(beyond, GrammarResults):
            return GrammarEquations(beyond.problem.grammar).closed_form
        closed = (beyond if isinstance(beyond, AreaResults) else self._function).closed_form
        return None if closed is None else expression(closed)

    def series(self, terms: int = 10) -> sympy.Expr:
        """The expansion below z^terms, whatever the degree.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-2").solve().series()
        1 + z**3 + 3*z**6 + 12*z**9 + O(z**10)
        """
        found = enumerate(self._problem.terms(terms))
        parts = (term(c) * z**k / self._labellings(k) for k, c in found)
        return sympy.Add(*parts, sympy.Order(z**terms))

    def _labellings(self, size: sympy.Expr) -> sympy.Expr:
        return sympy.factorial(size) if self._problem.is_labelled else sympy.S.One

    @cached_property
    def differential_equation(self) -> sympy.Eq:
        """The linear equation of least order for y(z), with a polynomial constant term.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", floor=None).solve().differential_equation
        Eq(-4*z*y(z) + (1 - 4*z**2)*Derivative(y(z), z), 0)
        """
        found, y = self._function.differential, sympy.Function("y")(z)
        terms = (expression(c) * y.diff(z, k) for k, c in enumerate(found.coefficients))
        return sympy.Eq(sympy.Add(*terms, expression(found.constant)), 0)

    @cached_property
    def holonomic(self) -> HolonomicFunction:
        """The same, made homogeneous, with enough of its series at 0 to fix it.

        SymPy's own `series` of it fails with markers, or where exponents at 0 are fractions.
        `Solution.series` always works.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1").solve().holonomic.series(7)
        1 + z**2 + 2*z**4 + 5*z**6 + O(z**7)
        """
        function, markers = self._function, [symbol(name) for name in self._function.markers]
        domain = sympy.QQ.old_frac_field(*markers) if markers else sympy.QQ
        ring, _ = DifferentialOperators(domain.old_poly_ring(z), "Dz")
        equation = function.differential.homogeneous()
        operator = DifferentialOperator([*map(expression, equation.coefficients)], ring)
        lengths = (len(c.coefficients(LENGTH)) for c in equation.coefficients)
        first = function.series.terms(0, max(len(function.initial), *lengths) + operator.order)
        derivatives = [expression(c) * sympy.factorial(k) for k, c in enumerate(first)]
        return HolonomicFunction(operator, z, 0, derivatives)

    @cached_property
    def recurrence(self) -> Recurrence:
        """The recurrence of a(n): the coefficient of z^n, times n! for a labelled class.

        >>> from kernelproof import Model
        >>> Model("U=1 H=0 D=-1").solve().recurrence[1:]
        ((-3*n - 3, -2*n - 5, n + 4), 0, (1, 1))
        """
        found, a = self._problem.recurrence, sympy.Function("a")
        weights = tuple(map(expression, found.coefficients))
        left = sympy.Add(*(p * a(n + k) for k, p in enumerate(weights)))
        initial = tuple(map(expression, self._problem.initial))
        return Recurrence(sympy.Eq(left, 0), weights, found.start, initial)

    @cached_property
    def _conic(self) -> Conic | None:
        try:
            return Conic.of(self._problem)
        except UnsupportedError:
            return None

    @cached_property
    def parametrisation(self) -> tuple[sympy.Eq, sympy.Eq] | None:
        """A power of z, and y, as rational functions of v. None unless the curve is a conic.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1 R=-1", forbid="UR RU").solve().parametrisation
        (Eq(z**2, v/(v**2 + 3*v + 1)), Eq(y, v + 1))
        """
        if isinstance(self._beyond, StripResults) and (strip := in_parameter(self._beyond)):
            v, found, layout = strip
            x = sympy.Eq(z**found.period, symbol(v) / expression(found.phi(v)))
            return x, sympy.Eq(symbol("y"), in_height(layout))
        if self._conic is None:
            return None
        found, v = self._conic.parametrisation, spare_letter(self._problem, "vts")
        parts = (z**r * expression(found.rewrite(part, v)) for r, part in self._conic.parts.items())
        x = sympy.Eq(z**found.period, symbol(v) / expression(found.phi(v)))
        return x, sympy.Eq(symbol("y"), sympy.Add(*parts))

    @cached_property
    def coefficient(self) -> sympy.Expr | None:
        """a(n) by Lagrange inversion, or None without a parametrisation.

        It has trinomial coefficients, which `rewrite(Sum)` turns into binomial ones.

        >>> from kernelproof import Model
        >>> Model("U=1 H=0 D=-1").solve().coefficient.subs(n, 6).doit()
        51
        """
        if self._conic is None:
            return None
        period = self._conic.parametrisation.period
        formulas = {
            r: self._read(inversion.explicit()).subs(n, (n - r) / period)
            for r, inversion in inversions(self._problem, self._conic).items()
        }
        return _by_class(period, formulas, sympy.S.Zero) * self._labellings(n)

    @cached_property
    def asymptotics(self) -> Asymptotics:
        """The growth of a(n), with 1 for each marker. Finitely many paths raise UnsupportedError.

        >>> from kernelproof import Model
        >>> Model("U=1 H=0 D=-1").solve().asymptotics.formula
        3*sqrt(3)*3**n/(2*sqrt(pi)*n**(3/2))
        """
        found = self._function.asymptotics
        period, exponent = found.period, rational(found.exponent)
        growth = sympy.root(constant(found.rate), period)
        scale = period**-exponent / sympy.gamma(rational(found.gamma))
        constants = {r: constant(c) * scale / growth**r for r, c in found.constants.items()}
        formula = _by_class(period, constants, sympy.S.Zero) * growth**n * n**exponent
        formula *= self._labellings(n)
        every = tuple(constants.get(r, sympy.S.Zero) for r in range(period))
        return Asymptotics(formula, growth, exponent, period, every)

    def moments(self, marker: str | sympy.Symbol) -> Moments:
        """The mean and variance of a marker on a uniformly random path of length n.

        Where they depend on n's residue, the answer is a Piecewise.

        >>> from kernelproof import Model
        >>> Model("U=1 D=-1", mark="UD:w").solve().moments("w")
        Moments(mean=n/4 + 1/2, variance=n/16 + 1/16)
        """
        names = {name.lstrip("_"): name for name in self._problem.markers}
        if str(marker) not in names:
            known = ", ".join(names) or "none"
            raise InputError(f"{marker} is none of the model's markers: {known}")
        classes = marker_moments(self._problem, names[str(marker)])
        period = classes[0].period if len(classes) > 1 else 1
        means = {found.residue % period: _expansion(found.mean) for found in classes}
        variances = {found.residue % period: _expansion(found.variance) for found in classes}
        return Moments(*(_by_class(period, values, sympy.nan) for values in (means, variances)))

    def _read(self, latex: str) -> sympy.Basic:
        markers = {letter(name, {}): symbol(name) for name in self._problem.markers}
        variables = frozenset((LENGTH, LEVEL, "r", *(re.sub("[{}]", "", name) for name in markers)))
        renamed = {read(name, frozenset(), variables): new for name, new in markers.items()}
        return read(latex, frozenset(), variables).xreplace(renamed)

    @cached_property
    def derivation(self) -> Derivation:
        """The steps, each with `name`, `text`, `latex` and SymPy `equations`.

        >>> from kernelproof import Model
        >>> steps = {step.name: step for step in Model("U=1 D=-1").solve().derivation}
        >>> steps["kernel"].equations
        (Eq(K, u**2*z - u + z),)
        """
        from kernelproof.edition.theorem import derivation_stages

        steps, is_grammar = [], isinstance(self._problem, GrammarClass)
        for stage in derivation_stages(self._problem):
            flat: list[sympy.Basic] = []
            for part in self.functional_equations if is_grammar else map(self._read, stage.rows):
                flat += part if isinstance(part, sympy.Tuple) else [part]
            steps.append(Step(stage.name, stage.text, tuple(stage.rows), tuple(flat)))
        return Derivation(steps)

    def latex(self, *, note: bool = False) -> str:
        r"""The text of a theorem with all results, or a whole document with the derivation too.

        >>> from kernelproof import Model
        >>> r"\[z^2y^2-y+1=0\]" in Model("U=1 D=-1").solve().latex()
        True
        """
        from kernelproof.edition.theorem import derivation_note, theorem

        try:
            results = results_of(self._problem)
        except RecurrenceLimitError:
            results = results_of(self._problem, recurrence=False)
        return (derivation_note if note else theorem)(results)
