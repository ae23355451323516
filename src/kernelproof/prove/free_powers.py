"""A claim in which an index j stands only in powers of one variable, as in q^(j·n) or (x^j - x)^n.

With a new variable in place of x^j the claim says more, and yet is of a simpler kind.
"""

from dataclasses import dataclass
from typing import TypeGuard

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.summation.family import INDEX
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import integer, is_root
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof, Raised

_PLAIN = (
    *(e.Number, e.Variable, e.Add, e.Negate, e.Multiply, e.Divide, e.Power),
    *(e.Sum, e.Product, e.Infinity, e.Binomial, e.Factorial),
)
_NOT_LINEAR = "an exponent, subscript or bound is not linear in the indices"


@dataclass(frozen=True)
class FreedPower(Proof):
    power: Raised
    general: Proof

    def extent(self) -> Phrase:
        return *super().extent(), " at which both sides are defined"

    def method(self) -> Phrase:
        return "it holds with any small variable for ", self.power


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    roles = relation.roles
    parts = [part for side in relation.sides for part in side.walk()]
    if relation.is_asymptotic or not all(isinstance(p, _PLAIN) and not is_root(p) for p in parts):
        return None
    for index in relation.indices:
        bases = {min(part.base.letters) for part in parts if _is_power(part, index, roles)}
        if len(bases) != 1 or not _is_natural(index, relation):
            continue
        # No paper can spell the new variable.
        base = bases.pop()
        new = e.Variable(f"{base}^{index}")
        left, right = (_freed(side, index, new, roles) for side in relation.sides)
        kept = tuple(c for c in relation.conditions if index not in c.letters)
        is_tied = any(len(bound.slopes) > 1 for bound in relation.range.bounds)
        if index in left.letters | right.letters or (is_tied and kept != relation.conditions):
            continue
        general = Relation(left, right, roles._replace(free=roles.free | new.letters), kept)
        if isinstance(proof := decide(general), Proof):
            return FreedPower(relation, Raised(base, index), proof)
    return None


def _is_power(expr: Expr, index: str, roles: Roles) -> TypeGuard[e.Power]:
    match expr:
        case e.Power(e.Variable(letter), exponent):
            return roles.is_small(letter) and index in exponent.letters
    return False


def _is_natural(index: str, relation: Relation) -> bool:
    forms = (cell[index] for cell in relation.range.cells())
    return all(x.constant >= 0 and all(slope > 0 for _, slope in x.slopes) for x in forms)


def _freed(expr: Expr, index: str, new: Expr, roles: Roles) -> Expr:
    if not _is_power(expr, index, roles):
        return expr.mapped(lambda part: _freed(part, index, new, roles))
    bound = {name: variable(INDEX + name) for name in expr.exponent.letters}
    parts = NormalForm(roles, bound).function(expr.exponent).coefficients(INDEX + index)
    if len(parts) != 2:
        raise UnsupportedError(_NOT_LINEAR)
    rest, slope = map(_polynomial, parts)
    return e.Multiply((e.Power(expr.base, rest), e.Power(new, slope)))


def _polynomial(exponent: Algebraic) -> Expr:
    if not exponent.den.is_one() or exponent.roots or any(c.q != 1 for c in exponent.num.coeffs()):
        raise UnsupportedError(_NOT_LINEAR)
    terms = [integer(0)]
    for powers, coefficient in exponent.num.terms():
        factors = [integer(int(coefficient.p))]
        for name, power in zip(exponent.field.ring.names(), powers, strict=True):
            factors += [e.Variable(name.removeprefix(INDEX))] * power
        terms.append(e.Multiply(tuple(factors)))
    return e.Add(tuple(terms))
