"""The results beyond the equations, each of which a model may lack or put past a limit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TypeAlias, TypeVar

from kernelproof.algebra.asymptotics.moments import Moments
from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.conic import Parametrisation, parametrise, sections
from kernelproof.errors import UnsupportedError
from kernelproof.models.areas.arches import difference_equations
from kernelproof.models.areas.fractions import continued_fraction
from kernelproof.models.areas.total import TotalArea
from kernelproof.models.classes import CombinatorialClass, NotAlgebraicError, exact
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.heights import average_height, closed_form, substituted
from kernelproof.models.model import PathModel
from kernelproof.models.problem import Problem
from kernelproof.models.variables import LENGTH

T = TypeVar("T")
STAGES = 5
Progress: TypeAlias = Callable[[int, int, str], object]
# Where we have no closed form, so many terms are shown among so many first ones.
_SHOWN_TERMS, _SEARCHED_TERMS = 6, 40


@dataclass(frozen=True)
class Conic:
    """y is the sum of z^r·parts[r], and each part is rational in the parameter."""

    parametrisation: Parametrisation
    parts: dict[int, Algebraic]

    @staticmethod
    def of(problem: CombinatorialClass) -> Conic:
        if (closed := problem.function.closed_form) is None:
            raise UnsupportedError("the curve is not a conic")
        if not closed.roots:
            raise UnsupportedError("the function is rational already")
        found = parametrise(closed, LENGTH)
        return Conic(found, sections(closed, LENGTH, found.period))


def marker_moments(problem: CombinatorialClass, marker: str) -> list[Moments]:
    if not problem.counts_objects:
        raise UnsupportedError("a weight is negative, so the marker has no distribution")
    if not (found := problem.function.moments(marker)):
        raise UnsupportedError("the leading terms of the counts cancel")
    return found


def spare_letter(problem: CombinatorialClass, choices: str) -> str:
    """Return the first of these letters that is no marker, and no layer."""
    taken = {name.lstrip("_")[0] for name in (*problem.markers, *problem.letters)}
    return next(letter for letter in choices + "abcdefghjklmpqrstvwx" if letter not in taken)


class _Attempts:
    """`obstacles` says why a result is missing."""

    def __init__(self) -> None:
        self.obstacles: dict[str, str] = {}

    def _attempt(self, name: str, work: Callable[..., T], *arguments: object) -> T | None:
        try:
            return work(*arguments)
        except UnsupportedError as error:
            self.obstacles[name] = str(error)
            return None

    def _lack(self, reason: str, problem: CombinatorialClass) -> None:
        """Note that there is none of what follows from a minimal polynomial."""
        names = ["minimal polynomial", "recurrence", "differential_equation", "asymptotics"]
        names += (f"moments of {marker.lstrip('_')}" for marker in problem.markers)
        self.obstacles |= dict.fromkeys(names, reason)


class ModelResults(_Attempts):
    """Everything that `solve` reports of an algebraic function."""

    def __init__(
        self,
        problem: CombinatorialClass,
        progress: Progress = lambda *_: None,
        *,
        recurrence: bool = True,
    ) -> None:
        super().__init__()
        self.problem = problem
        progress(0, STAGES, "the generating function")
        self.function = problem.function
        progress(1, STAGES, "the differential equation")
        self.recurrence = problem.recurrence if recurrence else None
        progress(2, STAGES, "asymptotics")
        self.asymptotics = self._attempt("asymptotics", lambda: self.function.asymptotics)
        progress(3, STAGES, "moments")
        self.moments: dict[str, list[Moments] | None] = {}
        for marker in () if isinstance(problem, TotalArea) else problem.markers:
            name = f"moments of {marker.lstrip('_')}"
            self.moments[marker] = self._attempt(name, marker_moments, problem, marker)
        progress(4, STAGES, "the parametrisation")
        self.conic = self._attempt("parametrisation", Conic.of, problem)


class AreaResults(_Attempts):
    """The results for a model with a marker for the area."""

    def __init__(
        self, problem: Problem, model: PathModel, progress: Progress, *, recurrence: bool
    ) -> None:
        super().__init__()
        self.problem = problem
        counts = enumerate(map(exact, problem.counted(_SEARCHED_TERMS)))
        self.first_terms = list(islice(((n, c) for n, c in counts if c), _SHOWN_TERMS - 2))
        spare = spare_letter(problem, "ts")
        self.equations = self._attempt("functional_equations", difference_equations, model, spare)
        self.fraction = self.closed_form = None
        if (equations := self.equations) is None:
            self.obstacles["continued_fraction"] = self.obstacles["functional_equations"]
        elif equations.uses(0):
            self.fraction = self._attempt(
                "continued_fraction", continued_fraction, model, equations
            )
        else:
            self.closed_form = equations.by_length(equations.sides[0])
            self.obstacles["continued_fraction"] = "the function is rational"
        total = partial(ModelResults, TotalArea(model), progress, recurrence=recurrence)
        self.total = self._attempt("total_area", total)
        self._lack("we derive these only with no marker for the area", problem)


class StripResults(_Attempts):
    """The results for a model whose ceiling is the symbol h."""

    def __init__(self, problem: Problem, model: PathModel) -> None:
        super().__init__()
        self.problem = problem
        try:
            self.form = closed_form(model)
        except UnsupportedError as error:
            raise UnsupportedError(f"--ceiling: no closed form in h, since {error}") from None
        v = spare_letter(problem, "vts")
        self.substitution = self._attempt("parametrisation", substituted, self.form, v)
        self.average_height = self._attempt("average_height", average_height, model)
        self._lack("we derive these only with a number as the ceiling", problem)


class GrammarResults(_Attempts):
    """What we know of a grammar whose equations are not polynomial."""

    def __init__(self, problem: GrammarClass, reason: str) -> None:
        super().__init__()
        self.problem = problem
        self.first_terms = problem.series.nonzero_terms(_SHOWN_TERMS, _SEARCHED_TERMS)
        self._lack(f"we derive these only from polynomial equations, and {reason}", problem)


Results: TypeAlias = ModelResults | AreaResults | StripResults | GrammarResults


def results_of(
    problem: CombinatorialClass, progress: Progress = lambda *_: None, *, recurrence: bool = True
) -> Results:
    if isinstance(problem, Problem) and isinstance(model := problem.source, PathModel):
        if model.area:
            return AreaResults(problem, model, progress, recurrence=recurrence)
        if model.is_strip_in_h:
            return StripResults(problem, model)
    try:
        return ModelResults(problem, progress, recurrence=recurrence)
    except NotAlgebraicError as error:
        assert isinstance(problem, GrammarClass)
        return GrammarResults(problem, str(error))
