"""The sides of a claim as SymPy expressions, in which each name of the paper stays a name."""

from dataclasses import replace

import sympy

from kernelproof.api.expressions import SymPy, word
from kernelproof.errors import KernelproofError
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.judge.claims import Claim
from kernelproof.lexicon.letters import EULER


def sides_of(claim: Claim) -> tuple[sympy.Basic, sympy.Basic] | None:
    if (assertion := claim.assertion) is None:
        return None
    try:
        left, right = map(_WithNames(), assertion.relation.sides)
    except KernelproofError:
        return None
    return left, right


class _WithNames(SymPy):
    def named(self, expr: e.Named | e.Abbreviation) -> sympy.Expr:
        return self(_without_meaning(expr))

    abbreviation = named

    def call(self, expr: e.Call) -> sympy.Expr:
        head = _without_meaning(expr.function)
        return super().call(e.Call(expr.name, head, expr.primes, expr.variables, expr.arguments))

    def power(self, expr: e.Power) -> sympy.Expr:
        if (
            isinstance(expr.base, e.Variable)
            and expr.base.letter in EULER
            and expr.exponent.letters
        ):
            return sympy.exp(self(expr.exponent))
        return super().power(expr)

    def when(self, expr: e.When) -> sympy.Expr:
        holds = sympy.piecewise_fold(sympy.Eq(self(expr.condition), 1))
        return sympy.Piecewise((self(expr.then), holds), (self(expr.otherwise), True))

    def derivative(self, expr: e.Derivative) -> sympy.Expr:
        # SymPy would take a bare name for a constant, and its derivative for 0.
        if expr.operand.has(e.Named, e.Abbreviation, e.Unknown):
            return self.other(expr)
        return sympy.Derivative(self(expr.operand), (self(expr.variable), self(expr.order)))

    def integral(self, expr: e.Integral) -> sympy.Expr:
        inside = replace(self, indices=self.indices - expr.variable.letters)
        limits = inside(expr.variable), self(expr.start), self(expr.end)
        return sympy.Integral(inside(expr.integrand), limits)

    def coefficient(self, expr: e.Coefficient) -> sympy.Expr:
        # Likewise for its coefficients, unless it is written with its variable.
        called = {call.function for call in expr.find_all(e.Call)}
        names = (p for p in expr.walk() if isinstance(p, e.Named | e.Abbreviation | e.Unknown))
        return super().coefficient(expr) if called.issuperset(names) else self.other(expr)


def _without_meaning(expr: Expr) -> Expr:
    if not isinstance(expr, e.Named | e.Abbreviation):
        return expr
    if expr.subscripts:
        # Of f_1(z), the name is all that tells it from f_2(z).
        digits = (str(s.digits) for s in expr.subscripts if isinstance(s, e.Number))
        return e.Unknown(expr.letter, "_".join([expr.letter, *digits]), expr.subscripts)
    return e.Variable(word(expr.name))
