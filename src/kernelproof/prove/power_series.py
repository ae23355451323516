"""An identity between infinite sums Σ a(k)·z^k and functions, coefficient by coefficient."""

from __future__ import annotations

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, total
from kernelproof.algebra.fields.univariate import common_denominator, factors
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.cones import AffineForm, Cone, K
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.family import INDEX, indices_in
from kernelproof.algebra.summation.geometric import PI
from kernelproof.algebra.summation.hypergeometric import ENDLESS, HypergeometricTerm
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.evaluate.ranges import Cell
from kernelproof.judge.claims import Outcome, Relation, Witness
from kernelproof.judge.witness import refutation
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined
from kernelproof.notation.functions import write
from kernelproof.notation.polynomials import raised
from kernelproof.prove.cases import Survey
from kernelproof.prove.hypergeometric import difference, method
from kernelproof.prove.printed_series import is_truncated, read_series
from kernelproof.prove.sampling import MAX_INDICES
from kernelproof.prove.terms import Reader, is_elementary

_POSITION = "_p"
_RUNNING = AffineForm.of(INDEX + _POSITION)


def prove(relation: Relation) -> Outcome | None:
    domain, sides = relation.domain, [relation.left, relation.right]
    if relation.sign == "\\sim" or len(domain.indices) >= MAX_INDICES:
        return None
    meanings = (m for side in sides for m in relation.scope.meanings(side))
    written = [*sides, *(m.readings[0] for m in meanings if isinstance(m, Defined))]
    nodes = (node for formula in written for node in formula.walk())
    if not any(is_infinite_sum(node) or is_elementary(node, relation.scope) for node in nodes):
        return None
    positions, extent = [-_RUNNING - 1, _RUNNING], "coefficient by coefficient"
    comparison = _Comparison(relation)
    if is_truncated(relation.right) and not domain.indices:
        printed = read_series(relation.right, ZERO, Evaluator(relation.scope))
        if printed.last < 0 or printed.step > 1:
            return None
        written_out = relation.between(relation.left, Node("sum", "", printed.terms))
        comparison = _Comparison(written_out, printed.name)
        positions[1:] = map(AffineForm.of, range(printed.last + 1))
        extent = f"up to ${raised(printed.name, str(printed.last))}$"
    survey = Survey(domain)
    survey.run(
        [c | {_POSITION: p} for c in domain.cells() for p in positions], comparison.coefficient
    )
    if survey.counterexample is not None:
        return _refutation(comparison, survey.counterexample, positions)
    lead = f"{survey.extent}: " * bool(domain.indices)
    return Outcome("proved", f"{lead}{extent}, {method(survey.induction)}")


def _refutation(
    comparison: _Comparison, point: dict[str, int], positions: list[AffineForm]
) -> Outcome:
    """With no spec, a formula that states no range must fail beyond its first indices too."""
    relation, domain = comparison.relation, comparison.relation.domain
    early = [n for n in domain.indices if n not in domain.stated and point[n] <= 1]
    outcome = comparison.refute(point)
    if not early or relation.scope.declared:
        return outcome
    later, survey = {name: AffineForm.of(3) for name in domain.indices}, Survey(domain)
    if domain.contains(dict.fromkeys(domain.indices, 3)) and len(domain.indices) == 1:
        survey.run([later | {_POSITION: p} for p in positions], comparison.coefficient)
    if survey.counterexample is not None:
        return comparison.refute(survey.counterexample)
    return Outcome("unchecked", f"it states no range, and {outcome.reason}")


def is_infinite_sum(node: Node) -> bool:
    return node.kind == "series" and node.text == "\\sum" and node.children[2].kind == "infinity"


class _Comparison:
    """Both sides as series in the variable in which the first infinite sum runs."""

    def __init__(self, relation: Relation, name: str = "") -> None:
        self.relation, self.name = relation, name
        self._known: dict[tuple[AffineForm, ...], tuple[list[HypergeometricTerm], Algebraic]] = {}

    def coefficient(self, cell: Cell) -> list[HypergeometricTerm]:
        terms, scale = self._difference(cell)
        return extract([term.scaled(scale) for term in terms], self.name, cell[_POSITION], Cone())

    def _difference(self, cell: Cell) -> tuple[list[HypergeometricTerm], Algebraic]:
        """The difference of the sides, and what clears its sums of denominators."""
        indices = {name: cell[name] for name in self.relation.domain.indices}
        if (key := tuple(indices.values())) not in self._known:
            terms = difference(self.relation, indices)
            sums = [term for term in terms if term.length == ENDLESS]
            self.name = self.name or _variable(sums) or _variable_of(terms)
            scale = ONE
            for factor, repeats in factors(common_denominator(t.coefficient for t in sums)):
                if self.name in factor.variables and len(factor.num) > 1:
                    if indices_in(factor):
                        raise UnsupportedError("the place of a singularity depends on an index")
                    # With a constant term, it keeps the order at which two series first differ.
                    scale *= factor**repeats
            self._known[key] = terms, scale
        return self._known[key]

    def refute(self, point: dict[str, int]) -> Outcome:
        relation, point = self.relation, dict(point)
        cell = {name: AffineForm.of(n) for name, n in point.items()}
        scale, position = self._difference(cell)[1], cell.pop(_POSITION)
        read, values = Reader(relation.scope, cell), []
        for side in (relation.left, relation.right):
            terms = extract([t.scaled(scale) for t in read(side)], self.name, position, Cone())
            if any(term.unknowns or not term.is_plain for term in terms):
                raise UnsupportedError("it is no identity, and it has a sequence with no meaning")
            values.append(total(term.coefficient for term in terms))
        if values[0] == values[1]:
            raise UnsupportedError("its coefficients agree in one reading, and not in another")
        monomial = ((self.name, point.pop(_POSITION)),)
        remark = f", once both sides are multiplied by ${write(scale)}$" * (scale != 1)
        outcome = refutation(relation, Witness(point, monomial, *values), remark)
        return outcome if scale == 1 else Outcome("refuted", outcome.reason)


def _variable(sums: list[HypergeometricTerm]) -> str | None:
    bases = [term.bases.get(K, ONE) for term in sums]
    names = [v for v in (bases[0].variables if bases else ()) if v != PI]
    found = next((v for v in names if all(valuation(base, v) > 0 for base in bases)), None)
    if sums and found is None:
        raise UnsupportedError("the sum does not converge as a formal series")
    return found


def _variable_of(terms: list[HypergeometricTerm]) -> str:
    parts = (part for term in terms for part in (term.coefficient, *term.bases.values()))
    names = {v for part in parts for v in part.variables if not v.startswith(("_", PI))}
    return min(names, key=lambda v: ("zxt".find(v) % 4, v), default="z")
