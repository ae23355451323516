"""An identity between infinite sums Σ a(k)·z^k and functions, coefficient by coefficient."""

from contextlib import suppress
from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total
from kernelproof.algebra.fields.univariate import common_denominator, factors
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.family import INDEX, indices_in
from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.hypergeometric import ENDLESS, HypergeometricTerm
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.printed import read_series
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Cell, Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import as_elementary, is_infinite_sum, is_truncated, walk_through
from kernelproof.prove.evidence import Counterexample, Decide, Doubt, Evidence, Phrase, Raised
from kernelproof.prove.first_cases import MAX_INDICES
from kernelproof.prove.hypergeometric import Method, Telescoped
from kernelproof.prove.survey import Survey

_POSITION = "_p"
_RUNNING = AffineForm.of(INDEX + _POSITION)


@dataclass(frozen=True)
class SameCoefficients(Telescoped):
    """For each power of `name`, or for those up to `last` where the series is cut off."""

    name: str
    last: int | None

    def method(self) -> Phrase:
        if self.last is None:
            return "coefficient by coefficient, ", *super().method()
        return "up to ", Raised(self.name, self.last), ", ", *super().method()


def prove(relation: Relation, _: Decide | None = None) -> Evidence | None:
    return surveyed(relation, Method())


def surveyed(relation: Relation, method: Method) -> Evidence | None:
    if relation.is_asymptotic or len(relation.indices) >= MAX_INDICES:
        return None
    parts = walk_through(*relation.sides)
    if not any(is_infinite_sum(part) or as_elementary(part, relation.roles) for part in parts):
        return None
    comparison, positions, last = _Comparison(relation, method), [-_RUNNING - 1, _RUNNING], None
    if is_truncated(relation.right) and not relation.indices:
        printed = read_series(relation.right, ZERO, NormalForm(relation.roles))
        if (last := printed.last) < 0 or printed.step > 1:
            return None
        written_out = relation.between(relation.left, e.Add(printed.terms))
        comparison = _Comparison(written_out, method, printed.name)
        positions[1:] = map(AffineForm.of, range(last + 1))
    survey = Survey(relation.range, method.induction())
    cells = [cell | {_POSITION: p} for cell in relation.range.cells() for p in positions]
    survey.run(cells, comparison.coefficient)
    if survey.counterexample is not None:
        return comparison.refute(survey.counterexample)
    return SameCoefficients(relation, survey, comparison.name, last)


class _Comparison:
    """Both sides as series in the variable in which the first infinite sum runs."""

    def __init__(self, relation: Relation, method: Method, name: str = "") -> None:
        self.relation, self.method, self.name = relation, method, name
        self._known: dict[tuple[AffineForm, ...], tuple[list[HypergeometricTerm], Algebraic]] = {}

    def coefficient(self, cell: Cell) -> list[HypergeometricTerm]:
        terms, scale = self._difference(cell)
        return extract([term.scaled(scale) for term in terms], self.name, cell[_POSITION], Cone())

    def _difference(self, cell: Cell) -> tuple[list[HypergeometricTerm], Algebraic]:
        """The difference of the sides, and what clears its sums of denominators."""
        indices = {name: cell[name] for name in self.relation.indices}
        if (key := tuple(indices.values())) not in self._known:
            terms = self.method.difference(self.relation, indices)
            sums = [term for term in terms if term.length == ENDLESS]
            self.name = self.name or _variable(sums) or _variable_of(terms, self.relation.roles)
            scale = ONE
            for factor, repeats in factors(common_denominator(t.coefficient for t in sums)):
                if self.name in factor.variables and len(factor.num) > 1:
                    if indices_in(factor):
                        raise UnsupportedError("the place of a singularity depends on an index")
                    # With a constant term, it keeps the order at which two series first differ.
                    scale *= factor**repeats
            self._known[key] = terms, scale
        return self._known[key]

    def refute(self, place: Point) -> Evidence:
        relation, point = self.relation, dict(place)
        cell = {name: AffineForm.of(n) for name, n in point.items()}
        scale, position = self._difference(cell)[1], cell.pop(_POSITION)
        read, values = self.method.domain(relation.roles, cell), []
        for side in (relation.left, relation.right):
            terms = extract([t.scaled(scale) for t in read(side)], self.name, position, Cone())
            if any(term.unknowns or not term.is_plain for term in terms):
                raise UnsupportedError("it is no identity, and it has a sequence with no meaning")
            values.append(total(term.coefficient for term in terms))
        if values[0] == values[1]:
            raise UnsupportedError("its coefficients agree in one reading, and not in another")
        monomial = ((self.name, point.pop(_POSITION)),)
        with suppress(UnsupportedError):
            if try_point(relation, point) == "undefined":
                return Doubt(relation, ("its sides differ only by a value that books dispute",))
        return Counterexample(relation, Witness(point, monomial, *values), scale)


def _variable(sums: list[HypergeometricTerm]) -> str | None:
    bases = [term.bases.get(K, ONE) for term in sums]
    names = [v for v in (bases[0].variables if bases else ()) if v != PI]
    found = next((v for v in names if all(valuation(base, v) > 0 for base in bases)), None)
    if sums and found is None:
        raise UnsupportedError("the sum does not converge as a formal series")
    return found


def _variable_of(terms: list[HypergeometricTerm], roles: Roles) -> str:
    parts = (part for term in terms for part in (term.coefficient, *term.bases.values()))
    names = {v for part in parts for v in part.variables if not v.startswith(("_", PI))}
    return roles.ordered(names or roles.lengths)[0]
