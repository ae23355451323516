"""An expansion at a point, perhaps in half powers, with O-terms or dots anywhere in it."""

from dataclasses import dataclass

from flint import fmpq

from kernelproof.algebra.asymptotics.growth import LOCAL, at_singularity
from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, roots_of, signed_factors
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.asymptotic import SLACK
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import unsigned
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase, Proof, Raised, Setting

_MAX_TAILS = 8


@dataclass(frozen=True)
class SameLocalTerms(Proof):
    """At name = point, the sides agree below the power `order`/2 of 1 - name/point."""

    name: str
    point: Algebraic
    order: int

    def method(self) -> Phrase:
        return "each term is that of the exact expansion at ", Setting(self.name, self.point)


@dataclass(frozen=True)
class OtherLocalTerm(Disproof):
    name: str
    point: Algebraic
    order: int
    left: Algebraic
    right: Algebraic

    def finding(self) -> Phrase:
        base = 1 - variable(self.name) / self.point if self.point else self.name
        term = (" the coefficient of ", Raised(base, fmpq(self.order, 2)), " is ")
        values = (self.left, " on the left, ", self.right, " on the right")
        return "at ", Setting(self.name, self.point), *term, *values


class _Side:
    """Each O(g) is read as g times an unknown. Dots are an unknown times the term before them."""

    def __init__(self, expr: Expr, relation: Relation) -> None:
        self.sizes: list[tuple[Expr, bool]] = []
        self.last_terms: list[tuple[Expr, ...]] = []
        expr = self._opened(expr)
        if len(self.sizes) > _MAX_TAILS:
            raise UnsupportedError(f"it has more than {_MAX_TAILS} O-terms")
        self.unknowns = [f"{SLACK}{k}" for k in range(len(self.sizes))]
        bound = {name: variable(name) for name in self.unknowns}
        self.value = NormalForm(relation.roles, bound).function(expr)

    def _opened(self, expr: Expr) -> Expr:
        if isinstance(expr, e.Order):
            return self._unknown(expr.size, False)
        expr = expr.mapped(self._opened)
        if not (isinstance(expr, e.Add) and isinstance(unsigned(expr.terms[-1]), e.Dots)):
            return expr
        terms = expr.terms[:-1]
        if len(terms) < 2:
            raise UnsupportedError("dots stand for terms that are not given")
        self.last_terms.append(terms[-2:])
        return e.Add((*terms, self._unknown(terms[-1], True)))

    def _unknown(self, size: Expr, is_smaller: bool) -> Expr:
        self.sizes.append((size, is_smaller))
        return e.Multiply((e.Variable(f"{SLACK}{len(self.sizes) - 1}"), size))

    def split(self, name: str, point: Algebraic) -> tuple[Algebraic, int | None]:
        """The part that is written out, and the order of the rest, both in LOCAL."""
        parts = [(self.value, 0, False)]
        for unknown, (_, is_smaller) in zip(self.unknowns, self.sizes, strict=True):
            parts = [
                (c, shift + k * is_smaller, is_open or k > 0)
                for part, shift, is_open in parts
                for k, c in enumerate(part.coefficients(unknown))
                if c
            ]
        local = [(_local(part, name, point), shift, is_open) for part, shift, is_open in parts]
        orders = (valuation(part, LOCAL) + shift for part, shift, is_open in local if is_open)
        written = next((part for part, _, is_open in local if not is_open), ZERO)
        return written, min(orders, default=None)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    if relation.indices or not relation.right.has(e.Order, e.Dots):
        return None
    left, right = _Side(relation.left, relation), _Side(relation.right, relation)
    evaluate = NormalForm(relation.roles)
    if not right.sizes:
        return None
    centres = [_centre(evaluate.function(size)) for size, _ in (*right.sizes, *left.sizes)]
    name, point = centres[0]
    if any(centre != centres[0] for centre in centres):
        raise UnsupportedError("its O-terms are small at different points")
    for pair in left.last_terms + right.last_terms:
        terms = (_local(evaluate.function(term) or ONE, name, point) for term in pair)
        before, last = (valuation(term, LOCAL) for term in terms)
        if before >= last:
            raise UnsupportedError("the terms before the dots do not get smaller")
    (true, known), (given, allowed) = left.split(name, point), right.split(name, point)
    if allowed is None:
        raise UnsupportedError("its O-term is multiplied by 0")
    first = valuation(true - given, LOCAL) if true != given else allowed
    if known is not None and known < allowed and known <= first:
        raise UnsupportedError("the error term on the left is larger than that on the right")
    if not point and given and valuation(given, LOCAL) >= allowed:
        raise UnsupportedError("its O-term swallows every term, so it may be meant at infinity")
    if first >= allowed:
        if right.last_terms and (
            len(right.sizes) > 1 or len(right.value.coefficients(right.unknowns[0])) > 2
        ):
            raise UnsupportedError("a product of series with dots says more than its first terms")
        return SameLocalTerms(relation, name, point, allowed)
    values = (expand(side, LOCAL)[first] for side in (true, given))
    return OtherLocalTerm(relation, name, point, first, *values)


def _centre(size: Algebraic) -> tuple[str, Algebraic]:
    """The variable and the point at which an O-term is meant."""
    if not (square := size * size):
        raise UnsupportedError("its O-term is 0")
    found = [(f, k) for f, k in signed_factors(square) if set(f.variables) - {PI}]
    if len(found) != 1 or len(found[0][0].variables) != 1:
        raise UnsupportedError("it is not clear at which point it is an expansion")
    factor, exponent = found[0]
    (name,) = factor.variables
    if degree(factor, name) != 1 or any(root.depends_on(name) for root in factor.roots):
        raise UnsupportedError("it is not clear at which point it is an expansion")
    if not (point := roots_of(factor, name)[0].shrunk()) and exponent < 0:
        raise UnsupportedError("its O-term has a negative power, so it may be meant at infinity")
    return name, point


def _local(value: Algebraic, name: str, point: Algebraic) -> Algebraic:
    if point:
        return at_singularity(value, name, point)
    return substitute(value, {name: variable(LOCAL) ** 2})
