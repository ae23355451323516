"""A claim that divides by a sequence, as D_h/D_{h+1} does, or takes the limit of a quotient."""

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from operator import or_

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.family import INDEX, CaseSplit, PowerTerm, indices_in, terms_of
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Levels
from kernelproof.expr.indices import free_indices
from kernelproof.expr.inlining import inlined
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ONE, factors_of, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof, Reduction
from kernelproof.prove.first_cases import MAX_INDICES
from kernelproof.prove.limits import OtherLimit, SameLimit

_MAX_DIVISORS, _MAX_POWER = 10, 4
# A numerator, and how often each factor stands in its denominator.
Quotient = tuple[Expr, Counter[Expr]]


@dataclass(frozen=True)
class OverOneDenominator(Reduction):
    def extent(self) -> Phrase:
        return *self.rest.extent(), ", where no divisor is 0"

    def method(self) -> Phrase:
        return "over one denominator, ", *self.rest.method()


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    roles = relation.roles
    if relation.is_asymptotic or len(relation.indices) > MAX_INDICES:
        return None
    if not any(part.has(e.Named) for part in walk_through(*relation.sides)):
        return None
    if any(isinstance(side, e.Limit) for side in relation.sides):
        names = (part for part in walk_through(*relation.sides) if isinstance(part, e.Named))
        if not any(isinstance(name.definition, Levels) for name in names):
            return None
        # Another limit may be meant, far from the origin.
        return found if isinstance(found := of_limits(relation), Proof) else None
    (left, below_left), (right, below_right) = (quotient(side, roles) for side in relation.sides)
    common = below_left | below_right
    if not relation.indices or not 0 < common.total() <= _MAX_DIVISORS:
        return None
    cleared = relation.between(
        _times(left, common - below_left), _times(right, common - below_right)
    )
    if cleared.range != relation.range or not isinstance(proof := decide(cleared), Proof):
        return None
    # A divisor that is always 0 would make the cleared claim true, and the claim itself void.
    if try_point(relation, relation.range.points(2)[-1]) != "holds":
        return None
    return OverOneDenominator(relation, proof)


def _times(expr: Expr, factors: Counter[Expr]) -> Expr:
    return e.Multiply((expr, *factors.elements())) if factors else expr


def quotient(expr: Expr, roles: Roles) -> Quotient:
    """Take out of an expression each divisor that is no mere power, and has an index."""
    return _quotient(inlined(expr, lambda part: _divides(part, roles)), roles)


def _divides(expr: Expr, roles: Roles) -> bool:
    return isinstance(expr, e.Divide) and _varies(expr.denominator, roles)


def _varies(expr: Expr, roles: Roles) -> bool:
    if isinstance(expr, e.Power) and not free_indices(expr.base, roles):
        return False
    return bool(free_indices(expr, roles))


def _quotient(expr: Expr, roles: Roles) -> Quotient:
    if not expr.has(e.Divide):
        return expr, Counter()
    match expr:
        case e.Negate(operand):
            top, below = _quotient(operand, roles)
            return e.Negate(top), below
        case e.Multiply(factors):
            parts = [_quotient(factor, roles) for factor in factors]
            return e.Multiply(tuple(top for top, _ in parts)), sum((b for _, b in parts), Counter())
        case e.Add(terms):
            parts = [_quotient(term, roles) for term in terms]
            common = reduce(or_, (below for _, below in parts))
            return e.Add(tuple(_times(top, common - below) for top, below in parts)), common
        case e.Divide(numerator, denominator):
            (top, over), (bottom, under) = (
                _quotient(numerator, roles),
                _quotient(denominator, roles),
            )
            varying = Counter(x for x in factors_of(bottom) if _varies(x, roles))
            rest = e.Multiply((ONE, *(x for x in factors_of(bottom) if x not in varying)))
            return e.Divide(_times(top, under), rest), over + varying
        case e.Power(base, e.Number(power, 0)) if 0 < power <= _MAX_POWER:
            return _quotient(e.Multiply((base,) * power), roles)
        case e.Sum(index, first, last, term):
            top, below = _quotient(term, roles)
            if not any(index.letter in divisor.letters for divisor in below):
                return e.Sum(index, first, last, top), below
        case e.At(operand, variables) | e.Coefficient(variables, _, operand):
            top, below = _quotient(operand, roles)
            letters = e.Add(variables).letters
            if letters <= set(roles.levels) and all(_is_free_of(x, letters) for x in below):
                return expr.mapped(lambda part: top if part is operand else part), below
    return expr, Counter()


def _is_free_of(expr: Expr, letters: frozenset[str]) -> bool:
    """A name may hide any variable, unless it says that it has not these."""
    names = (part for part in expr.walk() if isinstance(part, e.Named | e.Abbreviation | e.Unknown))
    return expr.letters.isdisjoint(letters) and all(
        isinstance(name, e.Named)
        and (variables := getattr(name.definition, "variables", None)) is not None
        and letters.isdisjoint(variables)
        for name in names
    )


def of_limits(relation: Relation, start: int = 0) -> Evidence | None:
    if relation.indices:
        return None
    left, right = (limit_of(side, relation.roles, start) for side in relation.sides)
    return SameLimit(relation, left) if left == right else OtherLimit(relation, left, right)


def limit_of(side: Expr, roles: Roles, start: int = 0) -> Algebraic:
    """The limit of a power series, term by term. Of its powers B^n, that of least order wins."""
    if not isinstance(side, e.Limit):
        return NormalForm(roles).function(side)
    if not isinstance(side.target, e.Infinity):
        raise UnsupportedError("a limit depends on a parameter")
    top, below = quotient(side.operand, roles)
    index = INDEX + side.variable.letter
    for shift in (start, start + 4, start + 30):
        evaluate = NormalForm(roles, {side.variable.letter: variable(index) + shift})
        try:
            sides = [terms_of(evaluate(x)) for x in (top, _times(ONE, below))]
        except CaseSplit:
            continue
        if not sides[0]:
            return ZERO
        above, under = (_dominant(terms, index, roles.lengths[0]) for terms in sides)
        ratio = above.bases.get(index, ZERO + 1) / under.bases.get(index, ZERO + 1)
        if valuation(ratio, roles.lengths[0]) > 0:
            return ZERO
        if ratio == 1 and not indices_in(found := above.coefficient / under.coefficient):
            return found
        break
    raise UnsupportedError("it has no limit as a power series")


def _dominant(terms: tuple[PowerTerm, ...], index: str, length: str) -> PowerTerm:
    orders = [valuation(term.bases.get(index, ZERO + 1), length) for term in terms]
    if not terms or orders.count(min(orders)) > 1 or any(term.residues for term in terms):
        raise UnsupportedError("it has no limit as a power series")
    return terms[orders.index(min(orders))]
