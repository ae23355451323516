"""The exact values of formulas as a paper writes them: each is lowered, and then evaluated."""

from __future__ import annotations

from collections.abc import Mapping

from kernelproof.algebra.fields.algebraic import Algebraic, number
from kernelproof.algebra.summation.family import Value
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.printed import PrintedSeries, is_series, read_series
from kernelproof.expr.ranges import Point
from kernelproof.latex.tree import Node
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Scope


class Calculator:
    """`bound` gives the letters that have a value here: indices, and variables set free."""

    def __init__(self, scope: Scope, bound: Mapping[str, Algebraic] | None = None) -> None:
        self.scope, self.bound = scope, bound or {}
        self.lower, self.exact = lowering(scope, self.bound), NormalForm(scope.roles, bound)

    @staticmethod
    def at_point(scope: Scope, point: Point) -> Calculator:
        return Calculator(scope, {name: number(value) for name, value in point.items()})

    def __call__(self, node: Node) -> Value:
        return self.exact(self.lower(node))

    def function(self, node: Node) -> Algebraic:
        return self.exact.function(self.lower(node))

    def integer(self, node: Node) -> int:
        return self.exact.integer(self.lower(node))

    def is_series(self, node: Node, other: Algebraic) -> bool:
        """Whether a formula gives the first terms of a function, with or without dots."""
        return is_series(self.lower(node), other, self.exact)

    def read_series(self, node: Node, other: Algebraic) -> PrintedSeries:
        return read_series(self.lower(node), other, self.exact)
