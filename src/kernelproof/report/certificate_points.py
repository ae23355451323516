"""Checks in which each index is a number: identities, counterexamples and order bounds."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import cast

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import Value
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.matrices import Matrices
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_endless, is_matrix, walk_through
from kernelproof.lexicon.letters import IDENTITY
from kernelproof.prove.c_finite import ByOrderBound
from kernelproof.prove.evidence import Counterexample
from kernelproof.report.certificate_code import (
    MAX_POWER,
    NO_SQUARE_ROOT,
    Code,
    Names,
    Writer,
    fixed_argument,
    require_plain,
    require_same_signs,
    require_small,
)
from kernelproof.report.certificate_core import Check
from kernelproof.report.certificate_spelling import Spelling, has_closed_form

# A step takes the script about a tenth of a millisecond.
_MAX_STEPS, _FACTORISING = 30_000, 20
_MAX_SIZE = 10


@dataclass
class Work:
    """What a check has cost the script so far, and what it would not compute again."""

    steps: int = 0
    done: dict[Hashable, Algebraic | None] = field(default_factory=dict)

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > _MAX_STEPS:
            raise LimitError("it would take the script too long")

    def is_new(self, key: Hashable) -> bool:
        is_new = key not in self.done
        self.done.setdefault(key, None)
        return is_new


def weight_of(value: Algebraic) -> int:
    return 1 + (len(value.num) + len(value.den)) // 3


class Rehearsal(NormalForm):
    """It evaluates step by step as the script would, and stops where that could not go on."""

    def __init__(self, roles: Roles, bound: Mapping[str, Algebraic], work: Work) -> None:
        super().__init__(roles, bound, shared=False)
        self.work = work

    @staticmethod
    def of(roles: Roles, point: Point, work: Work | None = None) -> Rehearsal:
        return Rehearsal(roles, {x: number(n) for x, n in point.items()}, work or Work())

    def nested(self, roles: Roles, bound: Mapping[str, Algebraic]) -> Rehearsal:
        inner = Rehearsal(roles, bound, self.work)
        inner.conventions = self.conventions
        return inner

    def __call__(self, expr: Expr) -> Value:
        value = Domain.__call__(self, expr)
        if not isinstance(value, Algebraic) or self.conventions:
            raise UnsupportedError("it has a value on which books differ")
        self.work.spend(weight_of(require_plain(value)))
        return value

    def _limited(self, expr: Expr, most: int = MAX_POWER) -> int:
        require_small(abs(n := self.integer(expr)) <= most)
        return abs(n)

    def reciprocal(self, expr: Expr) -> Value:
        value = self.function(expr)
        self.work.spend(_FACTORISING * weight_of(value) * len(value.variables))
        return value.inverse()

    def abbreviation(self, expr: e.Abbreviation) -> Value:
        if expr.subscripts:
            return super().abbreviation(expr)
        if (value := self.work.done.get(expr)) is None:
            value = self.work.done[expr] = cast(Algebraic, super().abbreviation(expr))
        return value

    def named(self, expr: e.Named) -> Value:
        definition, size = expr.definition, sum(map(self._limited, expr.subscripts))
        place = tuple(map(self.integer, expr.subscripts))
        value = cast(Algebraic, definition.at(*map(number, place)))
        if isinstance(definition, d.RecurrentSequence) and not has_closed_form(definition):
            for n in range(definition.start, place[0] - definition.shift + 1):
                if self.work.is_new((definition, n)):
                    self.nested(self.roles, {definition.index: number(n)})(
                        e.Add(definition.recurrence())
                    )
        elif self.work.is_new((definition, place)):
            if isinstance(definition, d.Triangle) or getattr(definition, "meant", None):
                require_small(min(place) >= 0 or not place[1:])
            is_slow = isinstance(definition, d.Triangle) or not has_closed_form(definition)
            require_small(size <= 30 or not is_slow)
            self.work.spend(size * size * weight_of(value) * (8 if is_slow else 1) // 4)
        return value

    def apply(self, expr: e.Apply) -> Value:
        if expr.operation in (e.DETERMINANT, e.TRACE):
            self.matrix_work(expr.arguments[0])
        elif expr.operation.triangle:
            self.work.spend(sum(map(self._limited, expr.arguments)) ** 2)
        else:
            return self._at_numbers(expr)
        return super().apply(expr)

    def matrix_work(self, expr: Expr, corner: int | None = None) -> None:
        """It takes a product, or an elimination, for each factor and each part."""
        parts = list(walk_through(expr))
        if any(isinstance(p, e.Sum) and is_matrix(p) for p in parts):
            raise UnsupportedError("it has a sum or a function of matrices")
        rows = Matrices(cast(NormalForm, self), corner).rows(expr)
        size = max(len(rows), *map(len, rows), 0)
        require_small(size <= _MAX_SIZE)
        powers = (p.exponent for p in parts if isinstance(p, e.Power) and is_matrix(p.base))
        count = sum(map(is_matrix, parts)) + sum(map(self._limited, powers))
        letters = {x for row in rows for entry in row for x in entry.variables}
        heaviest = max((weight_of(entry) for row in rows for entry in row), default=1)
        self.work.spend(size**3 * count * heaviest * (1 + len(letters) * size))

    def power(self, expr: e.Power) -> Value:
        exponent = self.function(expr.exponent).rational()
        if exponent is None or exponent.q > 2:
            raise UnsupportedError(NO_SQUARE_ROOT)
        require_small(abs(exponent) <= MAX_POWER)
        base = self.function(expr.base)
        if exponent.q == 2 and require_plain(base, 60).roots:
            raise UnsupportedError(NO_SQUARE_ROOT)
        if exponent < 0:
            self.reciprocal(expr.base)
        value = cast(Algebraic, NormalForm(self.roles, self.bound).power(expr))
        self.work.spend(int(abs(exponent.p)) * weight_of(value))
        return value

    def binomial(self, expr: e.Binomial) -> Value:
        self.work.spend(self._limited(expr.bottom) * (3 + 30 * bool(expr.weights)))
        if expr.weights:
            self._limited(expr.top, 30)
        return super().binomial(expr)

    def pochhammer(self, expr: e.Pochhammer) -> Value:
        self.work.spend(self._limited(expr.count) * 3)
        return super().pochhammer(expr)

    def coefficient(self, expr: e.Coefficient) -> Value:
        if not all(isinstance(x, e.Variable) for x in expr.variables):
            return self._by_core(expr)
        value = self.function(expr.operand)
        size = sum(map(self._limited, expr.positions)) + 2
        self.work.spend(size ** (1 + len(value.variables)) * (1 + len(value.roots)))
        return super().coefficient(expr)

    def _substituted(self, expr: Expr, value: Value, images: dict[str, Algebraic]) -> Value:
        assert isinstance(value, Algebraic)
        require_same_signs(value, images if any(images.values()) else {})
        self.work.spend(_FACTORISING * weight_of(value))
        return NormalForm(self.roles, self.bound)._substituted(expr, value, images)

    def sum(self, expr: e.Sum) -> Value:
        if is_endless(expr):
            return self._by_core(expr)
        self.integer(expr.first), self.integer(expr.last)
        return super().sum(expr)

    def _by_core(self, expr: Expr) -> Value:
        code = Writer(Names(), self.roles, self.bound, by_factorials=False)(expr)
        require_small(code.sums <= 2 and code.residues <= 4)
        self.work.spend(1000)
        return _InClosedForm(self.roles, self.bound, shared=False)(expr)


class _InClosedForm(NormalForm):
    """The core checker sums to infinity as if no term were 0."""

    def finite_part(self, expr: e.Sum) -> None:
        return None


def spelling_for(check: Check, series: bool = False) -> Spelling:
    parts = list(walk_through(*check.relation.sides))
    kind = _MatrixSpelling if any(map(is_matrix, parts)) else Spelling
    return kind(check.names, check.relation.roles, check.relation.indices, series)


class _MatrixSpelling(Spelling):
    def variable(self, expr: e.Variable) -> Code:
        return Code("identity_matrix") if expr.letter in IDENTITY else super().variable(expr)


def plain_witness(check: Check) -> Witness:
    evidence = cast(Counterexample, check.evidence)
    if evidence.scale != 1 or evidence.witness.places is not None:
        raise UnsupportedError("its witness is rounded, or is one for a multiple of its sides")
    require_small(all(abs(n) <= MAX_POWER for _, n in evidence.witness.monomial))
    return evidence.witness


def require_witness(values: list[Algebraic], witness: Witness, work: Work, taken: int = 0) -> None:
    """`taken` coefficients of its monomial have been taken of the values already."""
    for name, power in witness.monomial[taken:]:
        work.spend(
            sum(weight_of(x) + (not x.den.is_one() or bool(x.roots)) * power**2 for x in values)
        )
        values = [expand(value, name)[power] for value in values]
    if values != [witness.left, witness.right]:
        raise UnsupportedError("the script would read its sides in another way")


def identity(check: Check) -> str:
    code = spelling_for(check).all(*check.relation.sides)
    for side in check.relation.sides:
        Rehearsal.of(check.relation.roles, {}).function(side)
    return f"identity({code})"


def counterexample(check: Check) -> str | None:
    if (witness := plain_witness(check)).entry:
        return None
    code = spelling_for(check).all(*check.relation.sides)
    evaluate = Rehearsal.of(check.relation.roles, witness.indices)
    require_witness(list(map(evaluate.function, check.relation.sides)), witness, evaluate.work)
    return f"counterexample({code}, {check.witness(witness)})"


def order_bound(check: Check) -> str:
    proof, sides, work = cast(ByOrderBound, check.evidence), check.relation.sides, Work()
    code, indices = spelling_for(check).all(*sides), frozenset(proof.corner)
    for part in e.Add(sides).walk():
        match part:
            case e.Call(arguments=arguments) if not part.letters.isdisjoint(indices):
                is_own = arguments == tuple(map(e.Variable, part.variables))
                require_small(is_own or fixed_argument(part, indices) is not None)
            case e.Sum(index, first, last):
                at = NormalForm.at_point(check.relation.roles, proof.corner)
                require_small(
                    index.letter not in indices and at.integer(last) + 1 >= at.integer(first)
                )
    # The script's bound is larger by as much as the brackets of a sum are left out.
    edges = [range(n, n + proof.orders[x] + 1) for x, n in proof.corner.items()]
    for point in itertools.product(*edges):
        at = Rehearsal.of(check.relation.roles, dict(zip(proof.corner, point, strict=True)), work)
        at.function(e.Add(sides))
    return f"by_order_bound({code}, corner={check.point(proof.corner)}, bounds={check.bounds()})"
