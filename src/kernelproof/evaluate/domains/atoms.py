"""Names with no meaning at given indices: B_j at j = 2 is a variable of its own, and so is f(t+1).
So are values such as Γ(x), sin 1 and e^α.

What holds for such variables holds whatever the names mean. A mismatch says nothing.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from kernelproof.algebra.fields.algebraic import Algebraic, number, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.summation.family import Value, indices_in
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.taylor import FUNCTIONS
from kernelproof.evaluate.witness import Case
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_endless, is_exponential, is_root, walk_through

_MAX_SHIFT = 100


class WithAtoms(NormalForm):
    def __init__(self, roles: Roles, bound: Mapping[str, Algebraic]) -> None:
        super().__init__(roles, bound, shared=False)

    def nested(self, roles: Roles, bound: Mapping[str, Algebraic]) -> WithAtoms:
        inner = WithAtoms(roles, bound)
        inner.depth, inner.conventions = self.depth + 1, self.conventions
        return inner

    def unknown(self, expr: e.Unknown | e.Call) -> Value:
        if expr.has(e.Obstacle) or _may_be_a_word(expr):
            return super().unknown(expr)
        return variable(self._spelled(expr))

    def power(self, expr: e.Power) -> Value:
        if is_exponential(expr) and expr.base.letters.isdisjoint(self.bound):
            return self._opaque(e.EXP, expr.exponent)
        return super().power(expr)

    def _opaque(self, function: e.Operation, argument: e.Expr) -> Algebraic:
        if indices_in(point := self.function(argument)):
            raise UnsupportedError("a function is taken at a running index")
        return FUNCTIONS[function.name](point, 0)

    def at(self, expr: e.At) -> Value:
        try:
            return super().at(expr)
        except UnsupportedError:
            return self(written_out(expr))

    def apply(self, expr: e.Apply) -> Value:
        if expr.operation.name in FUNCTIONS and PI not in expr.letters:
            return self._opaque(expr.operation, expr.arguments[0])
        if expr.operation != e.GAMMA:
            return super().apply(expr)
        argument = self.function(expr.arguments[0])
        if (
            not argument.variables
            or argument.roots
            or not argument.den.is_one()
            or indices_in(argument)
        ):
            return super().apply(expr)
        # Γ(x + 2) is (x + 1)·x·Γ(x).
        constant = substitute(argument, dict.fromkeys(argument.variables, number(0))).rational()
        if abs(shift := int(constant.floor()) if constant else 0) > _MAX_SHIFT:
            return super().apply(expr)
        value = variable(f"{e.GAMMA.name}({(argument - shift).shrunk()!r})")
        for k in range(1, abs(shift) + 1):
            value = value * (argument - k) if shift > 0 else value / (argument + k - 1)
        return value

    def _spelled(self, expr: e.Expr) -> str:
        """The brackets keep it from being taken for a constant under a derivative or a bar."""
        if isinstance(expr, e.Call):
            return self._spelled(expr.function) + "'" * expr.primes + self._listed(expr.arguments)
        assert isinstance(expr, e.Variable | e.Unknown)
        if expr.letter in self.bound:
            raise UnsupportedError("an index is used as a name too")
        return expr.letter + (f"_{self._listed(expr.parts)}" if expr.parts else "")

    def _listed(self, parts: tuple[e.Expr, ...]) -> str:
        values = [self.function(part).shrunk() for part in parts]
        if any(value.roots or any(x[0] == "_" for x in value.variables) for value in values):
            raise UnsupportedError("a name with no meaning is taken at a running index")
        return f"({';'.join(map(repr, values))})"


def _may_be_a_word(expr: e.Unknown | e.Call) -> bool:
    """The ij of a_{ij}, the 01 of a_{01} and the AB of f(AB) need not be numbers."""
    subscripts = (part for name in expr.find_all(e.Unknown) for part in name.subscripts)
    products = (part.factors for part in subscripts if isinstance(part, e.Multiply))
    if any(all(isinstance(x, e.Variable) for x in factors) for factors in products):
        return True
    arguments = expr.arguments if isinstance(expr, e.Call) else ()
    is_plain = all(x.islower() and "\\math" not in x for part in arguments for x in part.letters)
    return not is_plain or re.search(r"(?<![\d.])0\d", expr.name) is not None


def _is_atom(part: e.Expr) -> bool:
    if isinstance(part, e.Apply):
        return part.operation == e.GAMMA or part.operation.name in FUNCTIONS
    if is_exponential(part):
        return True
    return isinstance(part, e.Unknown) or (
        isinstance(part, e.Call) and isinstance(part.function, e.Variable)
    )


def compare(relation: Relation, point: Point, _order: int) -> Case | None:
    parts = list(walk_through(*relation.sides))
    # A root, and the sum of a series, depend on the sign or the size of what is in them.
    fragile = (part for part in parts if is_root(part) or is_endless(part))
    if not any(map(_is_atom, parts)) or any(map(_is_atom, walk_through(*fragile))):
        return None
    evaluate = WithAtoms(relation.roles, {name: number(value) for name, value in point.items()})
    left, right = map(evaluate.function, relation.sides)
    return "holds" if left == right else None
