"""Write the evidence for a claim as a call of the certificate's checker, where it has one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.algebra.fields.univariate import degree, factors, roots_of
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.family import INDEX, CaseSplit, dummy
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.printed import PrintedSeries
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Length
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import integer, walk_through
from kernelproof.judge.claims import Claim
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
_MAX_CASES = 60
_NO_VERDICT = {
    "checked": "it is only checked on a finite range",
    "definition": "it is a definition",
    "malformed": "it is malformed",
    "unchecked": "it has no verdict",
}


def is_certified(claim: Claim, names: Names) -> bool:
    try:
        check_of(claim, names)
    except UnsupportedError:
        return False
    return True


def check_of(claim: Claim, names: Names) -> str:
    """UnsupportedError says why the claim is left out."""
    verdict, pieces = claim.outcome.verdict, claim.outcome.evidence
    if verdict in _NO_VERDICT:
        raise UnsupportedError(_NO_VERDICT[verdict])
    if not pieces or any(isinstance(piece, Proof) != (verdict == "proved") for piece in pieces):
        raise UnsupportedError("it is a figure or a table, or its verdict rests on its sentence")
    try:
        checks = [_Check(piece, names).code() for piece in pieces]
    except (ZeroDivisionError, CaseSplit):
        raise UnsupportedError("a part of it has no plain value") from None
    return _listed(checks) if checks[1:] else checks[0]


def _as_sum(printed: PrintedSeries, relation: Relation) -> Expr:
    if not any(isinstance(side, e.Listing) for side in relation.sides):
        return e.Add(printed.terms)
    t = e.Variable(printed.name)
    powers = (e.Power(t, integer(printed.step * n)) for n in range(len(printed.terms)))
    return e.Add(tuple(map(e.Multiply, zip(printed.terms, powers, strict=True))))


def _listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


class _Check:
    def __init__(self, evidence: Evidence, names: Names) -> None:
        self.evidence, self.relation, self.names = evidence, evidence.relation, names
        bound = [evidence.index] if isinstance(evidence, SameGrowth) else self.relation.indices
        self.write = Writer(names, self.relation.roles, bound, by_factorials=False)
        self.counters = {INDEX + x: f"n{k}" for k, x in enumerate(self.relation.indices, 1)}
        self.counters |= {K: "k1", dummy(0): "t1"}

    def code(self) -> str:
        if self.relation.sign != "=" or self.relation.range.sieves:
            raise UnsupportedError("it is no equation, or its range is no run of integers")
        match evidence := self.evidence:
            case SameNormalForm():
                return f"identity({self.sides()})"
            case FirstTerms(function=function, printed=printed):
                sides = self.sides(function, _as_sum(printed, self.relation))
                self.write.value_of(function)
                return f"first_terms({sides}, {self.up_to(printed)})"
            case Counterexample() if evidence.scale == 1 and evidence.witness.places is None:
                return self.counterexample(evidence)
            case SamePowers():
                return self.same_powers(evidence)
            case NearestSingularity() | OtherSingularity():
                return self.singularity(evidence)
            case SameGrowth(index=index) if evidence.leading is not None:
                self._require_leading_term(e.Divide(*self.relation.sides), e.Variable(index))
                return f"same_growth({self.sides()}, {self.names.letter(index)})"
        # Most papers need no telescoping, which is slow to import.
        from kernelproof.prove.hypergeometric import Telescoped

        if type(evidence) is Telescoped:
            return self.telescoped(evidence)
        raise UnsupportedError("the script does not know the method behind its verdict")

    def sides(self, *sides: Expr) -> str:
        codes = list(map(self.write, sides or self.relation.sides))
        sums, residues = (1, _MAX_SIZE) if self.write.by_factorials else (_MAX_SUMS, _MAX_RESIDUES)
        for c in codes:
            require_small(c.size <= _MAX_SIZE and c.sums <= sums and c.residues <= residues)
        return ", ".join(code.text for code in codes)

    def up_to(self, printed: PrintedSeries) -> str:
        require_small(printed.last <= MAX_POWER)
        return f"{self.names.letter(printed.name)}, {printed.last}"

    def _bounds(self) -> str:
        letters = {INDEX + x: self.names.letter(x) for x in self.relation.indices}
        return _listed(self.names.value(b.value, letters) for b in self.relation.range.bounds)

    def _value(self, value: Algebraic | AffineForm) -> str:
        value = value.value if isinstance(value, AffineForm) else value
        return self.names.value(value, self.counters)

    def _images(self, images: Mapping[str, Algebraic] | Mapping[str, AffineForm]) -> str:
        keys = (self.counters.get(name) or self.names.letter(name) for name in images)
        pairs = zip(keys, map(self._value, images.values()), strict=True)
        return f"{{{', '.join(f'{key}: {value}' for key, value in pairs)}}}"

    def counterexample(self, evidence: Counterexample) -> str:
        witness, sides, rest = evidence.witness, list(self.relation.sides), ""
        if isinstance(evidence, WrongTerm):
            series = _as_sum(evidence.printed, self.relation)
            sides = [side if side is evidence.function else series for side in sides]
            rest = f", printed_up_to=({self.up_to(evidence.printed)})"
        numbers = (*witness.indices.values(), *(n for _, n in witness.monomial))
        require_small(all(abs(n) <= MAX_POWER for n in numbers))
        code = self.sides(*sides)
        # The witness may come from a domain that the script does not have.
        for side in sides:
            NormalForm.at_point(self.relation.roles, witness.indices).function(side)
        if witness.indices:
            point = {name: AffineForm.of(n) for name, n in witness.indices.items()}
            rest = f", at={self._images(point)}, bounds={self._bounds()}"
        monomial = _listed(f"({self.names.letter(x)}, {n})" for x, n in witness.monomial)
        values = _listed(map(self.names.value, (witness.left, witness.right)))
        return f"counterexample({code}, monomial={monomial}, values={values}{rest})"

    def _for_all(self, cases: list[str], undefined: Iterable[Mapping[str, AffineForm]]) -> str:
        cases += (f"Case({self._images(cell)}, is_undefined=True)" for cell in undefined)
        require_small(len(self.relation.indices) <= _MAX_INDICES and len(cases) <= _MAX_CASES)
        indices = _listed(map(self.names.letter, self.relation.indices))
        mode = ", by_factorials=True" * self.write.by_factorials
        lines = "".join(f"\n        {case}," for case in cases)
        scope = f"indices={indices}, bounds={self._bounds()}{mode}"
        return f"for_all({self.sides()}, {scope}, cases=[{lines}\n    ])"

    def same_powers(self, proof: SamePowers) -> str:
        cases = []
        for cell, changes in proof.cases:
            pairs = [f"({self._images(c.bases)}, {self._value(c.image)})" for c in changes]
            cases.append(f"Case({self._images(cell)}{f', changes={_listed(pairs)}' * bool(pairs)})")
        return self._for_all(cases, proof.undefined)

    def telescoped(self, proof: Telescoped) -> str:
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
                found = f", recurrences={_listed(map(self._recurrence, parts))}"
            cases.append(f"Case({self._images(cell)}{found})")
        return self._for_all(cases, proof.survey.excluded)

    def _recurrence(self, part: Part) -> str:
        if not part.recurrences:
            return f"({self._images(part.case)}, n1, [1], 0, 1)"
        first, *others = part.recurrences
        order = len(first.coefficients) - 1
        if others or first.length is None or (order and first.length.indices != [first.index]):
            raise UnsupportedError("its proof needs more than one recurrence")
        if any(f.num.total_degree() > 1 for f, _ in factors(first.poles)):
            raise UnsupportedError("the poles of its certificate are not linear")
        operator = f"{self.counters[first.index]}, {_listed(map(self._value, first.coefficients))}"
        ratio = ", ".join(map(self._value, (first.ratio.numerator, first.ratio.denominator)))
        return f"({self._images(part.case)}, {operator}, {ratio})"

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
