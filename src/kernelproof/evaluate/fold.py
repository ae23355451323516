"""The one walk over an expression. A domain says what each kind of expression is worth in it."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar, assert_never

from kernelproof.errors import UnsupportedError, symptom
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.shapes import is_truncated

V = TypeVar("V")


class Domain(ABC, Generic[V]):
    """A domain gives the four operations on its values, and whichever other methods it can.

    Those others get the expression itself, since they may bind an index, or need a part as a
    whole number. Each that a domain leaves out falls to `other`.
    """

    def __call__(self, expr: Expr) -> V:
        match expr:
            case e.Number():
                return self.number(expr)
            case e.Variable():
                return self.variable(expr)
            case e.Add() if is_truncated(expr):
                return self.truncated(expr)
            case e.Add(terms):
                return self.add([self(term) for term in terms])
            case e.Negate(operand):
                return self.negate(self(operand))
            case e.Multiply(factors):
                return self.multiply([self(factor) for factor in factors])
            case e.Divide():
                return self.divide(expr)
            case e.Power():
                return self.power(expr)
            case e.Root(radicand, degree):
                return self.power(e.Power(radicand, e.Divide(e.Number(1, 0), degree)))
            case e.Named():
                return self.named(expr)
            case e.Abbreviation():
                return self.abbreviation(expr)
            case e.Unknown():
                return self.unknown(expr)
            case e.Call():
                return self.call(expr)
            case e.Apply():
                return self.apply(expr)
            case e.Binomial():
                return self.binomial(expr)
            case e.Factorial():
                return self.factorial(expr)
            case e.Pochhammer():
                return self.pochhammer(expr)
            case e.Iverson():
                return self.iverson(expr)
            case e.When():
                return self.when(expr)
            case e.Matrix():
                return self.matrix(expr)
            case e.Array():
                return self.array(expr)
            case e.Integral():
                return self.integral(expr)
            case e.Sum():
                return self.sum(expr)
            case e.Product():
                return self.product(expr)
            case e.Coefficient():
                return self.coefficient(expr)
            case e.Derivative():
                return self.derivative(expr)
            case e.At():
                return self.at(expr)
            case e.PlusMinus() | e.Limit() | e.Listing() | e.Order():
                return self.other(expr)
            case e.Dots() | e.Infinity() | e.Obstacle():
                return self.other(expr)
        assert_never(expr)

    @abstractmethod
    def add(self, terms: list[V]) -> V: ...

    @abstractmethod
    def negate(self, value: V) -> V: ...

    @abstractmethod
    def multiply(self, factors: list[V]) -> V: ...

    @abstractmethod
    def reciprocal(self, expr: Expr) -> V:
        """1/expr. It raises ZeroDivisionError where that is undefined."""

    def other(self, expr: Expr) -> V:
        """The value of an expression for which the domain has no method of its own."""
        raise UnsupportedError(obstacle_in(expr))

    def divide(self, expr: e.Divide) -> V:
        return self.multiply([self(expr.numerator), self.reciprocal(expr.denominator)])

    def truncated(self, expr: e.Add) -> V:
        """A sum that ends in dots or an O-term."""
        return self.add([self(term) for term in expr.terms])

    def number(self, expr: e.Number) -> V:
        return self.other(expr)

    def variable(self, expr: e.Variable) -> V:
        return self.other(expr)

    def named(self, expr: e.Named) -> V:
        return self.other(expr)

    def abbreviation(self, expr: e.Abbreviation) -> V:
        return self.other(expr)

    def unknown(self, expr: e.Unknown) -> V:
        return self.other(expr)

    def call(self, expr: e.Call) -> V:
        return self.other(expr)

    def power(self, expr: e.Power) -> V:
        return self.other(expr)

    def apply(self, expr: e.Apply) -> V:
        return self.other(expr)

    def binomial(self, expr: e.Binomial) -> V:
        return self.other(expr)

    def factorial(self, expr: e.Factorial) -> V:
        return self.other(expr)

    def pochhammer(self, expr: e.Pochhammer) -> V:
        return self.other(expr)

    def iverson(self, expr: e.Iverson) -> V:
        return self.other(expr)

    def when(self, expr: e.When) -> V:
        return self.other(expr)

    def matrix(self, expr: e.Matrix) -> V:
        return self.other(expr)

    def array(self, expr: e.Array) -> V:
        return self.other(expr)

    def integral(self, expr: e.Integral) -> V:
        return self.other(expr)

    def sum(self, expr: e.Sum) -> V:
        return self.other(expr)

    def product(self, expr: e.Product) -> V:
        return self.other(expr)

    def coefficient(self, expr: e.Coefficient) -> V:
        return self.other(expr)

    def derivative(self, expr: e.Derivative) -> V:
        return self.other(expr)

    def at(self, expr: e.At) -> V:
        return self.other(expr)


def obstacle_in(expr: Expr) -> str:
    """Why an expression has no value."""
    match expr:
        case e.Obstacle(reason=reason):
            return reason
        case e.Dots():
            return "dots stand for terms that are not given"
        case e.Order():
            return "an O-term stands inside the formula"
        case e.Apply(e.ABSOLUTE):
            return "it has an absolute value or the size of a set"
        case e.Apply(operation):
            return symptom("${}$ is not an algebraic function", operation.name)
        case e.PlusMinus():
            return "it has a sign ± with no pair of names to match"
        case e.Infinity():
            return "it has ∞ as a value"
        case e.Limit():
            return "it has a limit"
        case e.Matrix() | e.Array():
            return "a matrix stands where we need a number"
        case e.Integral():
            return "it has an integral"
        case e.Listing():
            return "it is a list, not a value"
    return "a part of it has no value of this kind"
