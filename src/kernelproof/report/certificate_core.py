"""Write a piece of evidence as a call of the certificate's core checker."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, cast

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.algebra.fields.univariate import degree, factors, roots_of
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.family import INDEX, dummy
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.printed import PrintedSeries
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Length
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import integer, walk_through
from kernelproof.prove.all_indices import SamePowers
from kernelproof.prove.asymptotic import SameGrowth
from kernelproof.prove.evidence import Counterexample, Evidence, Proof
from kernelproof.prove.identity import SameNormalForm
from kernelproof.prove.printed_series import FirstTerms, WrongTerm
from kernelproof.prove.singularity import NearestSingularity, OtherSingularity
from kernelproof.report.certificate_code import MAX_POWER, Names, Writer, require_small

if TYPE_CHECKING:
    from kernelproof.algebra.summation.induction import Part
    from kernelproof.prove.hypergeometric import Telescoped

# The script has so many counters for indices and for sums, and so many dummies.
_MAX_INDICES, _MAX_SUMS, _MAX_RESIDUES = 4, 2, 4
_MAX_SIZE = 1500
MAX_CASES = 60
UNKNOWN_METHOD = "the script does not know the method behind its verdict"


def as_sum(printed: PrintedSeries, relation: Relation) -> Expr:
    if not any(isinstance(side, e.Listing) for side in relation.sides):
        return e.Add(printed.terms)
    t = e.Variable(printed.name)
    powers = (e.Power(t, integer(printed.step * n)) for n in range(len(printed.terms)))
    return e.Add(tuple(map(e.Multiply, zip(printed.terms, powers, strict=True))))


def listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def in_lines(items: Iterable[str]) -> str:
    return "[" + "".join(f"\n        {item}," for item in items) + "\n    ]"


class Check:
    def __init__(self, evidence: Evidence, names: Names) -> None:
        self.evidence, self.relation, self.names = evidence, evidence.relation, names
        bound = [evidence.index] if isinstance(evidence, SameGrowth) else self.relation.indices
        self.write = Writer(names, self.relation.roles, bound, by_factorials=False)
        self.counters = {INDEX + x: f"n{k}" for k, x in enumerate(self.relation.indices, 1)}
        self.counters |= {K: "k1", dummy(0): "t1"}

    def code(self) -> str:
        match evidence := self.evidence:
            case SameNormalForm():
                return f"identity({self.sides()})"
            case FirstTerms(function=function, printed=printed):
                sides = self.sides(function, as_sum(printed, self.relation))
                self.write.value_of(function)
                return f"first_terms({sides}, {self.up_to(printed)})"
            case Counterexample() if evidence.scale == 1 and evidence.witness.places is None:
                return self.counterexample(evidence)
            case SamePowers():
                return self._for_all(self.cases())
            case NearestSingularity() | OtherSingularity():
                return self.singularity(evidence)
            case SameGrowth(index=index) if evidence.leading is not None:
                self._require_leading_term(e.Divide(*self.relation.sides), e.Variable(index))
                return f"same_growth({self.sides()}, {self.names.letter(index)})"
        # Most papers need no telescoping, which is slow to import.
        from kernelproof.prove.hypergeometric import Telescoped

        if type(evidence) is Telescoped:
            return self._for_all(self.cases())
        raise UnsupportedError(UNKNOWN_METHOD)

    def sides(self, *sides: Expr) -> str:
        codes = list(map(self.write, sides or self.relation.sides))
        sums, residues = (1, _MAX_SIZE) if self.write.by_factorials else (_MAX_SUMS, _MAX_RESIDUES)
        for c in codes:
            require_small(c.size <= _MAX_SIZE and c.sums <= sums and c.residues <= residues)
        return ", ".join(code.text for code in codes)

    def up_to(self, printed: PrintedSeries) -> str:
        require_small(printed.last <= MAX_POWER)
        return f"{self.names.letter(printed.name)}, {printed.last}"

    def bounds(self) -> str:
        letters = {INDEX + x: self.names.letter(x) for x in self.relation.indices}
        return listed(self.names.value(b.value, letters) for b in self.relation.range.bounds)

    def _value(self, value: Algebraic | AffineForm) -> str:
        value = value.value if isinstance(value, AffineForm) else value
        return self.names.value(value, self.counters)

    def images(self, images: Mapping[str, Algebraic] | Mapping[str, AffineForm]) -> str:
        keys = (self.counters.get(name) or self.names.letter(name) for name in images)
        pairs = zip(keys, map(self._value, images.values()), strict=True)
        return f"{{{', '.join(f'{key}: {value}' for key, value in pairs)}}}"

    def counterexample(self, evidence: Counterexample) -> str:
        witness, sides, rest = evidence.witness, list(self.relation.sides), ""
        if isinstance(evidence, WrongTerm):
            series = as_sum(evidence.printed, self.relation)
            sides = [side if side is evidence.function else series for side in sides]
            rest = f", printed_up_to=({self.up_to(evidence.printed)})"
        numbers = (*witness.indices.values(), *(n for _, n in witness.monomial))
        require_small(all(abs(n) <= MAX_POWER for n in numbers))
        code = self.sides(*sides)
        # The witness may come from a domain that the script does not have.
        for side in sides:
            NormalForm.at_point(self.relation.roles, witness.indices).function(side)
        return f"counterexample({code}, {self.witness(witness)}{rest})"

    def witness(self, witness: Witness) -> str:
        monomial = listed(f"({self.names.letter(x)}, {n})" for x, n in witness.monomial)
        values = listed(map(self.names.value, (witness.left, witness.right)))
        place = f", at={self.point(witness.indices)}, bounds={self.bounds()}"
        return f"monomial={monomial}, values={values}{place * bool(witness.indices)}"

    def point(self, point: Point) -> str:
        return self.images({name: AffineForm.of(n) for name, n in point.items()})

    def scope(self) -> str:
        indices = listed(map(self.names.letter, self.relation.indices))
        return f"indices={indices}, bounds={self.bounds()}"

    def _for_all(self, cases: str) -> str:
        return f"for_all({self.sides()}, {self.scope()}{cases})"

    def cases(self) -> str:
        """The last arguments of `for_all`, from a proof by powers or by telescoping."""
        if isinstance(self.evidence, SamePowers):
            cases = self._same_powers(self.evidence)
        else:
            cases = self._telescoped(cast("Telescoped", self.evidence))
        require_small(len(self.relation.indices) <= _MAX_INDICES and len(cases) <= MAX_CASES)
        return f"{', by_factorials=True' * self.write.by_factorials}, cases={in_lines(cases)}"

    def _undefined(self, cell: Mapping[str, AffineForm]) -> str:
        return f"Case({self.images(cell)}, is_undefined=True)"

    def _same_powers(self, proof: SamePowers) -> list[str]:
        cases = []
        for cell, changes in proof.cases:
            pairs = [f"({self.images(c.bases)}, {self._value(c.image)})" for c in changes]
            cases.append(f"Case({self.images(cell)}{f', changes={listed(pairs)}' * bool(pairs)})")
        return [*cases, *map(self._undefined, proof.undefined)]

    def _telescoped(self, proof: Telescoped) -> list[str]:
        self.write = Writer(self.names, self.write.roles, self.write.bound, by_factorials=True)
        others = (e.Coefficient, e.Infinity, e.Product, e.Call, e.At, e.Derivative)
        for part in walk_through(*self.relation.sides):
            if isinstance(part, others) or (isinstance(part, e.Named) and part.subscripts):
                raise UnsupportedError("it has more than factorials, powers and finite sums")
        if proof.survey.has_convention:
            raise UnsupportedError("it leaves out a case on which books differ")
        cases = []
        for cell, parts in proof.survey.proved:
            found = ""
            if any(part.recurrences for part in parts):
                found = f", recurrences={listed(map(self._recurrence, parts))}"
            cases.append(f"Case({self.images(cell)}{found})")
        return [*cases, *map(self._undefined, proof.survey.excluded)]

    def _recurrence(self, part: Part) -> str:
        if not part.recurrences:
            return f"({self.images(part.case)}, n1, [1], 0, 1)"
        first, *others = part.recurrences
        order = len(first.coefficients) - 1
        if others or first.length is None or (order and first.length.indices != [first.index]):
            raise UnsupportedError("its proof needs more than one recurrence")
        if any(f.num.total_degree() > 1 for f, _ in factors(first.poles)):
            raise UnsupportedError("the poles of its certificate are not linear")
        operator = f"{self.counters[first.index]}, {listed(map(self._value, first.coefficients))}"
        ratio = ", ".join(map(self._value, (first.ratio.numerator, first.ratio.denominator)))
        return f"({self.images(part.case)}, {operator}, {ratio})"

    def singularity(self, evidence: NearestSingularity | OtherSingularity) -> str:
        true, function = evidence.true, self.write.value_of(self.relation.left)
        _require_rational_singularity(function, true.name, true.period)
        place = f"t={self.names.letter(true.name)}, period={true.period}, power={true.power}"
        return f"singularity({self.sides()}, {place}, holds={isinstance(evidence, Proof)})"

    def _require_leading_term(self, expr: Expr, n: e.Variable) -> None:
        """It is a product of constants, powers of n, and coefficients of algebraic functions."""
        match expr:
            case e.Multiply() | e.Divide() | e.Negate():
                for part in expr.parts:
                    self._require_leading_term(part, n)
            case e.Coefficient((taken,), (position,), operand) if position is n:
                name, period = taken.letter, 1
                if isinstance(taken, e.Named) and isinstance(length := taken.definition, Length):
                    name, period = length.base, length.power
                _require_rational_singularity(self.write.value_of(operand), name, period)
            case _ if expr.has(e.Coefficient):
                self.write.other(expr)
            case e.Power(base, exponent) if exponent is n:
                self.write.value_of(base)
            case _ if expr is not n:
                self.write.value_of(expr)


def _require_rational_singularity(function: Algebraic, name: str, period: int) -> None:
    """The script finds the nearest singularity among rational candidates, if it is a root's."""
    short = deflate(function, name, period, name)
    if short is not None and short.variables == (name,):
        poles = [factor for factor, _ in factors(short.denominator)]
        branches = [factor for root in short.roots for factor, _ in factors(radicand(root))]
        if all(degree(factor, name) == 1 for factor in poles + branches):
            zeros = [(roots_of(factor, name)[0].rational(), factor) for factor in poles + branches]
            least = min((abs(zero) for zero, _ in zeros if zero), default=None)
            nearest = {zero: factor for zero, factor in zeros if zero and abs(zero) == least}
            if len(nearest) == 1 and (not short.roots or nearest.popitem()[1] in branches):
                return
    raise UnsupportedError("its nearest singularity is not one plain rational point")
