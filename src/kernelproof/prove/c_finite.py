"""An identity between sequences that obey linear recurrences with constant coefficients.

Sums and products of such sequences obey one too, whose order is easy to bound. A sequence that
obeys one of order d, and starts with d zeros, is 0. See Kauers and Paule,
"The Concrete Tetrahedron", 2011, chapter 4.
"""

import itertools
import math
from dataclasses import dataclass, replace

from kernelproof.algebra.fields.algebraic import number, variable
from kernelproof.algebra.fields.field import degree_in
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import COUNTER, RecurrentSequence, StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.prove.evidence import Counterexample, Decide, Evidence, Phrase, Proof

_MAX_CASES = 300


@dataclass(frozen=True)
class ByOrderBound(Proof):
    """In each index, both sides obey a recurrence of at most that order from the corner on."""

    corner: Point
    orders: Point

    def method(self) -> Phrase:
        order = max(self.orders.values())
        return (f"both sides obey one linear recurrence of order {order} or less, and start alike",)


@dataclass(frozen=True)
class _Order(Domain[int]):
    """A bound for the order in one index, which is the same for all values of the others.

    A root 0 of the recurrence counts, so first terms may be irregular.
    """

    index: str
    indices: frozenset[str]
    roles: Roles

    def __call__(self, expr: Expr) -> int:
        if expr.letters.isdisjoint(self.indices):
            return 1
        order = super().__call__(expr)
        return order if self.index in expr.letters else 1

    def other(self, expr: Expr) -> int:
        raise UnsupportedError("a part of it obeys no linear recurrence that we know")

    def variable(self, expr: e.Variable) -> int:
        return 2

    def add(self, terms: list[int]) -> int:
        return sum(terms)

    def negate(self, value: int) -> int:
        return value

    def multiply(self, factors: list[int]) -> int:
        return math.prod(factors)

    def reciprocal(self, expr: Expr) -> int:
        return 1 if expr.letters.isdisjoint(self.indices) else self.other(expr)

    def power(self, expr: e.Power) -> int:
        if expr.base.letters.isdisjoint(self.indices):
            self._require_rising(expr.exponent)
            return 1 if NormalForm(self.roles).function(expr.base) else self.other(expr)
        if not isinstance(expr.exponent, e.Number) or expr.exponent.places:
            return self.other(expr)
        return math.comb(self(expr.base) + expr.exponent.digits - 1, expr.exponent.digits)

    def named(self, expr: e.Named) -> int:
        match expr.definition:
            case StandardSequence(meant=meant) if meant.generating:
                function = meant.generating(variable(COUNTER))
            case RecurrentSequence(generating=generating):
                function = generating()
            case _:
                return self.other(expr)
        self._require_rising(expr.subscripts[0])
        if function.roots:
            return self.other(expr)
        return max(degree_in(function.den, COUNTER), degree_in(function.num, COUNTER) + 1)

    def call(self, expr: e.Call) -> int:
        is_plain = not expr.primes and e.Add(expr.arguments).letters.isdisjoint(self.indices)
        is_standard = isinstance(getattr(expr.function, "definition", None), StandardSequence)
        return self(expr.function) if is_plain and is_standard else self.other(expr)

    def sum(self, expr: e.Sum) -> int:
        """Partial sums of one sequence. The first cases show that the bounds are in order."""
        if not e.Add((expr.first, expr.term)).letters.isdisjoint(self.indices):
            return self.other(expr)
        self._require_rising(expr.last)
        letter = expr.index.letter
        return replace(self, index=letter, indices=frozenset([letter]))(expr.term) + 1

    def _require_rising(self, expr: Expr) -> None:
        """Whole, linear and with no negative slope, so what is defined at the corner stays so."""
        if not all(
            isinstance(p, e.Add | e.Negate | e.Multiply | e.Number | e.Variable)
            for p in expr.walk()
        ):
            self.other(expr)
        form = NormalForm(self.roles).function(expr)
        if form.num.total_degree() > 1 or not set(form.variables) <= self.indices:
            self.other(expr)
        for name in form.variables:
            slope = form.coefficients(name)[1].integer()
            if slope is None or slope < 0:
                self.other(expr)


def _needs_convention(relation: Relation, point: Point) -> bool:
    evaluate = NormalForm(relation.roles, {x: number(n) for x, n in point.items()}, shared=False)
    for side in relation.sides:
        evaluate(side)
    return bool(evaluate.conventions)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    bounds, indices = relation.range.bounds, relation.indices
    is_box = all(len(form.slopes) == 1 and form.slopes[0][1] == 1 for form in bounds)
    if relation.is_asymptotic or relation.range.continuous or not relation.has(e.Named):
        return None
    if not is_box or len(bounds) != len(indices) or relation.range.unbounded or not indices:
        return None
    (corner,) = relation.range.points(0)
    try:
        orders = {
            x: sum(map(_Order(x, frozenset(indices), relation.roles), relation.sides))
            for x in indices
        }
        # A sum that is empty at the corner hides the bounds of those inside it.
        last = {x: corner[x] + order - 1 for x, order in orders.items()}
        if math.prod(orders.values()) > _MAX_CASES or any(
            _needs_convention(relation, point) for point in (corner, last)
        ):
            return None
    except NO_VALUE:
        return None
    for steps in itertools.product(*map(range, orders.values())):
        point = {x: corner[x] + step for x, step in zip(indices, steps, strict=True)}
        if (case := try_point(relation, point)) != "holds":
            return Counterexample(relation, case) if isinstance(case, Witness) else None
    return ByOrderBound(relation, corner, orders)
