"""A claim with n-th powers such as Σ a(j)·j^n: sum it against z^n/n!, and write E for exp(z)."""

from contextlib import suppress
from dataclasses import dataclass

from kernelproof.errors import UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.definitions import StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ONE, factors_of, integer, is_exponential, minus, unsigned
from kernelproof.lexicon.letters import FUNCTION_LETTERS
from kernelproof.models.standard import SUBSETS
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

# No paper can spell it.
_E = e.Variable("e^z")
_OTHER = "we know no exponential generating function for a part of it"


@dataclass(frozen=True)
class SameExponentialSums(Proof):
    index: str
    general: Proof

    def method(self) -> Phrase:
        return (f"both sides have the same exponential generating function in ${self.index}$",)


def prove(relation: Relation, decide: Decide) -> Evidence | None:
    powers = (power for side in relation.sides for power in side.find_all(e.Power))
    moving = {p.exponent for p in powers if p.base.letters and isinstance(p.exponent, e.Variable)}
    if relation.is_asymptotic or relation.range.continuous or relation.range.unbounded:
        return None
    if relation.has(e.Dots, e.Order) or any(condition.signed for condition in relation.conditions):
        return None
    for n in sorted(x for x in relation.indices if e.Variable(x) in moving):
        with suppress(UnsupportedError, ZeroDivisionError):
            left, right = (_summed(written_out(side), e.Variable(n)) for side in relation.sides)
            # It is proved for every n from 0 on, whatever the range says of n.
            kept = tuple(c for c in relation.conditions if n not in c.letters)
            roles = relation.roles._replace(free=relation.roles.free | _E.letters)
            general = Relation(left, right, roles, kept)
            if set(general.indices) <= set(relation.indices) and _is_natural(relation):
                proof = decide(general)
                if isinstance(proof, Proof) and not proof.has_gaps:
                    return SameExponentialSums(relation, n, proof)
    return None


def _is_natural(relation: Relation) -> bool:
    forms = (form for cell in relation.range.cells() for form in cell.values())
    return all(x.constant >= 0 and all(slope > 0 for _, slope in x.slopes) for x in forms)


def _is_whole(expr: Expr) -> bool:
    """Whether it is a whole number wherever its letters are."""
    return all(
        not p.places
        if isinstance(p, e.Number)
        else isinstance(p, e.Add | e.Negate | e.Multiply | e.Variable)
        for p in expr.walk()
    )


def _summed(expr: Expr, n: e.Variable) -> Expr:
    if n.letter not in expr.letters:
        return e.Multiply((expr, _E))
    match expr:
        case e.Add() | e.Negate():
            return expr.mapped(lambda part: _summed(part, n))
        case e.Divide(top, bottom) if n.letter not in bottom.letters:
            return e.Divide(_summed(top, n), bottom)
        case e.Sum(index, first, last, term) if n.letter not in e.Add(expr.parts[:3]).letters:
            if not e.Add((first, last)).has(e.Infinity):
                return e.Sum(index, first, last, _summed(term, n))
        case e.Power(base, exponent) if exponent is n and n.letter not in base.letters:
            if _is_whole(base):
                return e.Power(_E, base)
        case e.Multiply(factors):
            fixed = [factor for factor in factors if n.letter not in factor.letters]
            return e.Multiply((*fixed, _of_product([x for x in factors if x not in fixed], n)))
        case (
            e.Apply(e.Operation(triangle=triangle), (row, k))
            | e.Named(definition=StandardSequence(meant=triangle), subscripts=(row, k))
        ) if triangle is SUBSETS and row is n and n.letter not in k.letters:
            return e.Divide(e.Power(minus(_E, ONE), k), e.Factorial(k, 1))
    raise UnsupportedError(_OTHER)


def _of_product(factors: list[Expr], n: e.Variable) -> Expr:
    match factors:
        case [only]:
            return _summed(only, n)
        case [e.Factorial(size, 1), e.Coefficient((e.Variable() as z,), (position,), function)]:
            if size is position is n and n.letter not in function.letters:
                return _in_exponential(function, z)
    raise UnsupportedError(_OTHER)


def _in_exponential(expr: Expr, z: e.Variable) -> Expr:
    """A polynomial in exp(z) and its inverse."""
    match expr:
        case _ if z.letter not in expr.letters and not expr.has(e.Named, e.Unknown, e.Call):
            if all(letter.islower() and letter not in FUNCTION_LETTERS for letter in expr.letters):
                return expr
        case e.Power(_, argument) | e.Apply(_, (argument,)) if is_exponential(expr):
            *weights, last = factors_of(unsigned(argument))
            if last is z and all(isinstance(weight, e.Number) for weight in weights):
                return e.Power(_E, argument.replaced({z: ONE}))
        case e.Apply(e.Operation(word="cosh" | "sinh" as word), (argument,)) if argument is z:
            inverse = e.Divide(ONE, _E)
            return e.Divide(
                e.Add((_E, inverse if word == "cosh" else e.Negate(inverse))), integer(2)
            )
        # A root would take its branch at E = 0, where it belongs at E = 1.
        case e.Power(base, exponent) if z.letter not in exponent.letters and _is_whole(exponent):
            return e.Power(_in_exponential(base, z), exponent)
        case e.Add() | e.Negate() | e.Multiply() | e.Divide():
            return expr.mapped(lambda part: _in_exponential(part, z))
    raise UnsupportedError(_OTHER)
