"""The results beyond the equations, each of which a model may lack or put past a limit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from kernelproof.algebra.asymptotics.moments import Moments
from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.conic import Parametrisation, parametrise, sections
from kernelproof.errors import UnsupportedError
from kernelproof.models.problem import Problem
from kernelproof.models.variables import LENGTH

T = TypeVar("T")
STAGES = 6


@dataclass(frozen=True)
class Conic:
    """y is the sum of z^r·parts[r], and each part is rational in the parameter."""

    parametrisation: Parametrisation
    parts: dict[int, Algebraic]

    @staticmethod
    def of(problem: Problem) -> Conic:
        if (closed := problem.function.closed_form) is None:
            raise UnsupportedError("the curve is not a conic")
        if not closed.roots:
            raise UnsupportedError("the function is rational already")
        found = parametrise(closed, LENGTH)
        return Conic(found, sections(closed, LENGTH, found.period))


def marker_moments(problem: Problem, marker: str) -> list[Moments]:
    if not problem.counts_objects:
        raise UnsupportedError("a weight is negative, so the marker has no distribution")
    if not (found := problem.function.moments(marker)):
        raise UnsupportedError("the leading terms of the counts cancel")
    return found


def spare_letter(problem: Problem, choices: str) -> str:
    """Return the first of these letters that is no marker."""
    taken = {marker.lstrip("_")[0] for marker in problem.markers}
    return next(letter for letter in choices + "abcdefghjklmpqrstvwx" if letter not in taken)


class ModelResults:
    """Everything that `solve` reports. `obstacles` says why a result is missing."""

    def __init__(
        self,
        problem: Problem,
        progress: Callable[[int, int, str], object] = lambda *_: None,
        *,
        recurrence: bool = True,
    ) -> None:
        self.problem, self.obstacles = problem, dict[str, str]()
        progress(0, STAGES, "cancelling the kernel's roots")
        _ = problem.value
        progress(1, STAGES, "the minimal polynomial")
        self.function = problem.function
        progress(2, STAGES, "the differential equation")
        self.recurrence = self.function.recurrence if recurrence else None
        progress(3, STAGES, "asymptotics")
        self.asymptotics = self._attempt("asymptotics", lambda: self.function.asymptotics)
        progress(4, STAGES, "moments")
        self.moments: dict[str, list[Moments] | None] = {}
        for marker in problem.markers:
            name = f"moments of {marker.lstrip('_')}"
            self.moments[marker] = self._attempt(name, marker_moments, problem, marker)
        progress(5, STAGES, "the parametrisation")
        self.conic = self._attempt("parametrisation", Conic.of, problem)

    def _attempt(self, name: str, work: Callable[..., T], *arguments: object) -> T | None:
        try:
            return work(*arguments)
        except UnsupportedError as error:
            self.obstacles[name] = str(error)
            return None
