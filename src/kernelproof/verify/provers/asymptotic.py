"""A claim with ∼ as an index grows: both sides have the same exact leading term."""

from __future__ import annotations

from functools import reduce

from flint import fmpq

from kernelproof.algebra.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.calculus import deflate
from kernelproof.algebra.family import INDEX, indices_in, linear_form, power
from kernelproof.algebra.growth import Growth, coefficient_growth, dominant, stirling
from kernelproof.errors import UnsupportedError
from kernelproof.latex.tree import Node
from kernelproof.notation.functions import write, write_growth
from kernelproof.verify.claims import Outcome, Relation
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.meanings import Defined, Length
from kernelproof.verify.scope import Key, Scope, letters_in, taken_variables


class Leading:
    """The leading term of a formula as `index` grows."""

    def __init__(self, scope: Scope, index: str) -> None:
        self.scope, self.index = scope, index
        self.exact = Evaluator(scope, {index: variable(INDEX + index)})

    def __call__(self, node: Node) -> Growth:
        if self.index not in letters_in(node):
            if not (value := self.exact.function(node)):
                raise UnsupportedError("a side or a term is 0")
            return Growth(value)
        children = node.children
        match node.kind:
            case "letter":
                return Growth(ONE, exponent=fmpq(1))
            case "sum":
                return dominant([self(child) for child in children])
            case "signed" if node.text in "+-":
                return self(children[0]) * Growth(ONE if node.text == "+" else -ONE)
            case "group" if len(children) == 1 and node.text in "([":
                return self(children[0])
            case "product":
                return reduce(Growth.__mul__, map(self, children))
            case "fraction":
                return self(children[0]) * self(children[1]) ** fmpq(-1)
            case "root" if len(children) == 1:
                return self._raised(self(children[0]), fmpq(1, 2))
            case "power":
                return self._power(*children)
            case "factorial" if node.text == "!":
                return self._factorial(self.exact.function(children[0]))
            case "binomial" if len(children) == 2:
                n, k = map(self.exact.function, children)
                return self._factorial(n) * (self._factorial(k) * self._factorial(n - k)) ** fmpq(
                    -1
                )
            case "extraction" if len(taken_variables(node)) == 1 and children[0].kind == "power":
                return self._coefficient(node)
            case "subscript":
                return self._abbreviation(node)
        raise UnsupportedError("we know no leading term for a part of it")

    def _line(self, value: Algebraic) -> tuple[fmpq, fmpq]:
        slopes, constant = linear_form(value)
        return slopes.get(INDEX + self.index, fmpq(0)), constant

    def _raised(self, growth: Growth, exponent: fmpq) -> Growth:
        if exponent.q != 1 and not all(map(_is_positive, (growth.constant, growth.rate))):
            raise UnsupportedError("we cannot tell that a root is taken of something positive")
        return growth**exponent

    def _power(self, base: Node, exponent: Node) -> Growth:
        slope, constant = self._line(self.exact.function(exponent))
        if not slope:
            return self._raised(self(base), constant)
        if self.index in letters_in(base):
            raise UnsupportedError("both a base and its exponent grow")
        rate = self._raised(self(base), slope).constant
        return Growth(self._raised(self(base), constant).constant, rate)

    def _factorial(self, value: Algebraic) -> Growth:
        slope, shift = self._line(value)
        if (
            slope.q != 1
            or shift.q != 1
            or slope < 0
            or (slope == 0 and shift < 0)
            or max(slope, abs(shift)) > 200
        ):
            raise UnsupportedError("a factorial does not grow with the index")
        if slope:
            return stirling(int(slope.p), int(shift.p))
        return Growth(self.exact.function(Node("factorial", "!", (Node("number", str(shift)),))))

    def _coefficient(self, node: Node) -> Growth:
        (name,), value = taken_variables(node), self.exact.function(node.children[1])
        position = self.exact.function(node.children[0].children[1])
        if isinstance(meaning := self.scope.names.get(Key(name)), Length):
            name, position = meaning.base, position * meaning.power
        elif meaning is not None:
            raise UnsupportedError(f"${name}$ is not a variable here")
        slope, shift = self._line(position)
        if slope <= 0 or slope.q != 1 or shift.q != 1 or indices_in(value):
            raise UnsupportedError("the function under the coefficient changes with the index")
        shifted = power(variable(name), ONE * -shift)
        assert isinstance(shifted, Algebraic)
        if (short := deflate(value * shifted, name, int(slope.p), name)) is not None:
            return coefficient_growth(short, name)
        each = coefficient_growth(value * shifted, name)
        return (
            Growth(each.constant, each.rate ** int(slope.p), each.exponent)
            * Growth(ONE * slope) ** each.exponent
        )

    def _abbreviation(self, node: Node) -> Growth:
        meaning, indices = self.scope.lookup(node) or (None, ())
        if not isinstance(meaning, Defined) or [i.text for i in indices] != [self.index]:
            raise UnsupportedError("we know no leading term for a sequence in it")
        reading = meaning.readings[self.scope.readings.get(meaning, 0)]
        return Leading(meaning.scope(), meaning.indices[0])(reading)


def _is_positive(value: Algebraic) -> bool:
    """In a constant that has π, a sign is only trusted if nothing is subtracted."""
    return value.sign() > 0 and (
        not value.variables or all(c > 0 for c in (*value.num.coeffs(), *value.den.coeffs()))
    )


def prove(relation: Relation) -> Outcome | None:
    if relation.sign != "\\sim":
        return None
    indices = relation.domain.indices or tuple({"n"} & letters_in(relation.left))
    if len(indices) != 1:
        raise UnsupportedError("∼ is only checked where exactly one index grows")
    leading = Leading(relation.scope, indices[0])
    left, right = leading(relation.left), leading(relation.right)
    if left == right:
        return Outcome("proved", "by singularity analysis, both sides have the same leading term")
    ratio = left * right ** fmpq(-1)
    if ratio.stirling:
        return Outcome("refuted", "the ratio of the sides changes like a power of a factorial")
    if ratio.rate == 1 and not ratio.exponent:
        return Outcome(
            "refuted", f"the ratio of the sides tends to ${write(ratio.constant)}$, not to 1"
        )
    return Outcome(
        "refuted", f"the ratio of the sides behaves like ${write_growth(ratio, indices[0])}$"
    )
