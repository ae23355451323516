"""What is asked for: one generating function of a path model or of level recursions."""

from collections.abc import Iterator
from functools import cached_property
from math import comb, factorial
from typing import Any

from kernelproof.algebra.fields.algebraic import Algebraic, polynomial, total
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.laurent import Series, valuation
from kernelproof.models.classes import QUICK_WORK, CombinatorialClass, Count
from kernelproof.models.counting import count_paths, count_with_area
from kernelproof.models.generating import GeneratingFunction
from kernelproof.models.model import ModelError, PathModel
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH, LEVEL


class Problem(CombinatorialClass):
    """The paths of a model, or the sum of some layers at the levels `ends` (None for all).

    >>> from kernelproof.models.model import parse_model
    >>> list(Problem(parse_model(["U=1", "H=0", "D=-1"])).terms(6))
    [1, 1, 2, 4, 9, 21]
    """

    def __init__(
        self,
        source: PathModel | SolvedRecursions,
        ends: tuple[int | None, ...] = (0,),
        last: str | None = None,
    ) -> None:
        self.source, self.markers = source, source.markers
        if isinstance(source, PathModel):
            ends, last = (source.end, *source.also), source.last
        else:
            self.letters = source.steps
        self.ends, self.end, self.last = ends, ends[0], last

    @cached_property
    def solved(self) -> SolvedModel | SolvedRecursions:
        return SolvedModel(self.source) if isinstance(self.source, PathModel) else self.source

    @property
    def value(self) -> Algebraic:
        return total(self.solved.function(end, self.last) for end in self.ends)

    def _solve(self) -> GeneratingFunction:
        value = self.value
        # Counting beats lifting a root of high degree, and the recurrence is compared with it.
        quick = isinstance(self.source, PathModel) and any(root.branch for root in value.roots)
        return GeneratingFunction.of(value, self._counted_series() if quick else None)

    def _counted_series(self) -> Series:
        known: list[Any] = []

        def rule(n: int) -> Algebraic:
            if n >= len(known):
                known[:] = self.counted(n + max(20, n // 3))
            return polynomial(known[n])

        return Series(0, rule)

    @property
    def counts_objects(self) -> bool:
        if isinstance(self.source, PathModel):
            return True
        return all(c > 0 for weight in self.source.rules.weights for c in weight.num.coeffs())

    def counted(self, count: int) -> Iterator[Count]:
        if isinstance(source := self.source, PathModel):
            return count_with_area(source, count) if source.area else count_paths(source, count)
        each = [source.iteration.terms(source.rows(self.last), end, count) for end in self.ends]
        return (total(parts).num for parts in zip(*each, strict=True))

    def _has_integer_terms(self) -> bool:
        return isinstance(self.source, PathModel) and not self.markers

    def _is_quicker_to_solve(self, count: int) -> bool:
        work = self._work(count)
        return work > QUICK_WORK and work > QUICK_WORK * self._difficulty()

    def _difficulty(self) -> int:
        """Estimate the seconds that solving may take."""
        if (derivation := self.solved.derivation).is_strip:
            return 1
        kernel = derivation.equations.kernel
        bound = comb(degree(kernel, LEVEL), valuation(kernel.coefficients(LENGTH)[0], LEVEL))
        size = len(kernel.num) * degree(kernel, LENGTH)
        return 1 if bound <= 2 else int(bound**3 * size * 100 ** len(self.markers) // 2000)

    def _work(self, count: int) -> int:
        """Estimate the cost of counting. Each pass through Python costs as much as 1000 words."""
        polynomials = count ** (1 + len(self.markers)) // factorial(1 + len(self.markers))
        if not isinstance(model := self.source, PathModel):
            return int(polynomials * count * 20_000)
        moves = len(model.steps) * (len(model.steps) + sum(map(len, model.patterns)))
        return int(polynomials * moves * (1000 + count * (1 + count // 64)))


def path_model(problem: CombinatorialClass) -> PathModel:
    """Return the model whose paths can be listed."""
    if not isinstance(problem, Problem):
        raise ModelError("grammar", "only paths are listed and drawn; give steps")
    if not isinstance(problem.source, PathModel):
        raise ModelError("recursion", "recursions do not say what their paths are; give steps")
    return problem.source
