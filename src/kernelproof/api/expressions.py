"""Our typed expressions as SymPy expressions."""

import re
from dataclasses import dataclass, replace

import sympy

from kernelproof.algebra.summation.geometric import PI
from kernelproof.api.functions import Coefficient, Trinomial
from kernelproof.errors import InputError, LimitError
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import PI_I
from kernelproof.lexicon.letters import SERIES_LETTERS

# SymPy works out powers, factorials and binomial coefficients of numbers at once.
MAX_EVALUATED = 10_000
_RENAMED = {"arctan": "atan", "arcsin": "asin", "arccos": "acos"}
_OPERATIONS = {e.FLOOR: sympy.floor, e.CEILING: sympy.ceiling, e.ABSOLUTE: sympy.Abs}
_CONSTANTS = {PI: sympy.pi, PI_I: sympy.pi * sympy.I}


def word(latex: str) -> str:
    return re.sub(r"[\\{}]", "", latex)


@dataclass(frozen=True)
class SymPy(Domain[sympy.Expr]):
    # The indices of the sums round it. Unless k is whole, SymPy takes binomial(-1, k) for infinite.
    indices: frozenset[str] = frozenset()

    def add(self, terms: list[sympy.Expr]) -> sympy.Expr:
        return sympy.Add(*terms)

    def negate(self, value: sympy.Expr) -> sympy.Expr:
        return -value

    def multiply(self, factors: list[sympy.Expr]) -> sympy.Expr:
        return sympy.Mul(*factors)

    def reciprocal(self, expr: Expr) -> sympy.Expr:
        return 1 / self(expr)

    def number(self, expr: e.Number) -> sympy.Expr:
        if expr.places:
            return sympy.Float(f"{expr.digits}e-{expr.places}")
        return sympy.Integer(expr.digits)

    def variable(self, expr: e.Variable) -> sympy.Expr:
        if expr.letter in self.indices:
            return sympy.Symbol(word(expr.letter), integer=True)
        return _CONSTANTS.get(expr.letter) or sympy.Symbol(word(expr.letter))

    def unknown(self, expr: e.Unknown) -> sympy.Expr:
        return sympy.IndexedBase(word(expr.letter))[tuple(map(self, expr.subscripts))]

    def call(self, expr: e.Call) -> sympy.Expr:
        head, arguments = expr.function, list(map(self, expr.arguments))
        if not arguments or not isinstance(head, e.Variable | e.Unknown):
            return self.other(expr)
        name, subscripts = word(head.letter), list(map(self, head.parts))
        if not all(subscript.is_Integer for subscript in subscripts):
            arguments = subscripts + arguments
        elif isinstance(head, e.Unknown):
            name = word(head.name)
        function = sympy.gamma if name == "Gamma" else sympy.Function(name)
        if not expr.primes:
            return function(*map(_moderate, arguments))
        if len(arguments) > 1:
            raise InputError(f"a prime on {head.letter} does not say which variable it means")
        t = sympy.Dummy("t")
        return function(t).diff(t, expr.primes).subs(t, *arguments)

    def power(self, expr: e.Power) -> sympy.Expr:
        base, exponent = self(expr.base), self(expr.exponent)
        front = base.as_coeff_Mul(rational=True)[0]
        if exponent.is_Number:
            _moderate(exponent * max(abs(front.p), front.q).bit_length() / 100)
        return base**exponent

    def apply(self, expr: e.Apply) -> sympy.Expr:
        name = word(expr.operation.name)
        named = getattr(sympy.functions, _RENAMED.get(name, name), None)
        function = _OPERATIONS.get(expr.operation) or named
        return function(*map(self, expr.arguments)) if function else self.other(expr)

    def binomial(self, expr: e.Binomial) -> sympy.Expr:
        top, bottom, *weights = (_moderate(self(part)) for part in expr.parts)
        if weights:
            return Trinomial(top, bottom, *weights)
        return sympy.binomial(top, bottom, evaluate=bool(bottom.is_number))

    def factorial(self, expr: e.Factorial) -> sympy.Expr:
        kind = sympy.factorial if expr.step == 1 else sympy.factorial2
        return kind(_moderate(self(expr.operand)))

    def pochhammer(self, expr: e.Pochhammer) -> sympy.Expr:
        kind = sympy.rf if expr.is_rising else sympy.ff
        return kind(self(expr.base), _moderate(self(expr.count)))

    def iverson(self, expr: e.Iverson) -> sympy.Expr:
        sign = "==" if expr.sign == "=" else expr.sign
        holds = sympy.Rel(self(expr.left), self(expr.right), sign)
        return sympy.Piecewise((1, holds), (0, True))

    def sum(self, expr: e.Sum | e.Product) -> sympy.Expr:
        inside = replace(self, indices=self.indices | expr.index.letters)
        kind = sympy.Sum if isinstance(expr, e.Sum) else sympy.Product
        return kind(inside(expr.term), (inside(expr.index), self(expr.first), self(expr.last)))

    product = sum

    def coefficient(self, expr: e.Coefficient) -> sympy.Expr:
        found = self(expr.operand)
        for variable, position in zip(expr.variables, expr.positions, strict=True):
            found = Coefficient(found, self(variable), self(position))
        return found

    def other(self, expr: Expr) -> sympy.Expr:
        match expr:
            case e.Infinity():
                return sympy.oo
            case e.Listing(items):
                return sympy.Tuple(*map(self, items))
            case e.Order(size) if size.letters <= SERIES_LETTERS and self(size).is_polynomial():
                return sympy.Order(self(size))
        return super().other(expr)


def _moderate(value: sympy.Expr) -> sympy.Expr:
    if value.is_Number and abs(value) > MAX_EVALUATED:
        raise LimitError(f"an exponent or argument is past the limit of {MAX_EVALUATED}")
    return value
