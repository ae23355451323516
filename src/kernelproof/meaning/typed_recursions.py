"""Read level recursions that a user types, in LaTeX or in its plain look-alike."""

import re
from collections.abc import Iterable

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.series.calculus import derivative
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.level_forms import without_stride
from kernelproof.meaning.scope import Scope
from kernelproof.meaning.syntax import atom
from kernelproof.meaning.weights import Unknowns
from kernelproof.models.model import MAX_STEP, ModelError, marker_named, parse_ends
from kernelproof.models.problem import Problem
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.rules import Recursion, RecursionsError
from kernelproof.models.variables import LENGTH, LEVEL

# The kinds of node that a weight may have, each with the texts that it may have.
_PLAIN = {"number": r"\d+", "letter": "[A-Za-z]", "signed": "[-+]", "group": r"[(\[]"}
_PLAIN |= dict.fromkeys(("sum", "product", "fraction"), ".*")


def read_problem(texts: Iterable[str], end: int | str | None, layers: str | None) -> Problem:
    """
    >>> problem = read_problem(["f_0 = 1 + z f_1", "f_i = z f_{i-1} + z f_{i+1}, i >= 1"], 0, None)
    >>> list(problem.terms(7))
    [1, 0, 1, 0, 2, 0, 5]
    """
    rules = [rule for text in texts for rule in _read(text)]
    names = {name for rule in rules for weight in rule.weights for name in weight.variables}
    try:
        solved = SolvedRecursions(rules, LENGTH if LENGTH in names else None)
    except RecursionsError as error:
        hint = "; give each such level a rule, if only = 0" if error.missing else ""
        raise ModelError("recursion", f"{error}{hint}") from None
    for marker in solved.markers:
        marker_named("recursion", marker.replace(f"_{LEVEL}", LEVEL), True)
    try:
        solved.layers(layers)
    except RecursionsError as error:
        raise ModelError("layer", str(error)) from None
    first, also = parse_ends(end)
    return Problem(solved, (first, *also), layers)


def _read(text: str) -> list[Recursion]:
    latex = text.replace(">=", "\\ge ").replace("<=", "\\le ").replace("**", "^")
    try:
        statements = parse_formula(re.sub(r"(?<!\\)\*", r"\\cdot ", latex))
        if not statements:
            raise UnsupportedError("it is empty")
        return [_Rule(statement).recursion() for statement in statements]
    except (UnsupportedError, ZeroDivisionError) as error:
        raise ModelError("recursion", f"in {text!r}, {error}") from None


class _Rule:
    """One equation. Each level and each [i = k] on its right is an unknown of a linear form."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self.unknowns = statement, Unknowns()
        for node in statement.nodes:
            if flaw := node.flaw:
                raise UnsupportedError(flaw.text)
        left = statement.nodes[0]
        if statement.relations != ("=",) or left.kind != "subscript" or statement.caveat:
            raise UnsupportedError("each formula must be like f_{i+1} = z f_i + z g_i, i >= 0")
        self.stride, self.sides = without_stride(statement.nodes)
        self.index = next((letter.text for letter in left.children[1].find_all("letter")), "")

    def recursion(self) -> Recursion:
        left, right = self.sides
        layer, shift = self._level(left)
        terms, impulses, rest = self.unknowns.weights_in(self._value(right))
        for weight in (*terms.values(), *impulses.values()):
            if {*self.unknowns.letters.values(), self.index} & set(weight.variables):
                raise UnsupportedError("the right side is not linear with constant weights")
            if not weight.den.is_one():
                raise UnsupportedError("a weight is not a polynomial")
        if not self.index:
            return Recursion.at(layer, shift, rest.shrunk(), terms)
        if rest:
            raise UnsupportedError(f"a constant term needs its level, as in [{self.index}=0]")
        first, last = (None if k is None else self.stride * k for k in self._bounds())
        return Recursion(layer, shift, terms, impulses, first, last, self.stride)

    def _level(self, node: Node) -> tuple[str, int]:
        layer, *subscripts = node.children
        if len(subscripts) != 1 or not re.fullmatch("[A-Za-z]", layer.text):
            raise UnsupportedError(f"{to_latex(node)} is not one letter with one subscript")
        return layer.text, self._shift(self._value(subscripts[0]), node)

    def _shift(self, value: Algebraic, node: Node) -> int:
        if (shift := (value - variable(self.index) if self.index else value).integer()) is None:
            wanted = f"{self.index} plus a whole number" if self.index else "a whole number"
            raise UnsupportedError(f"{to_latex(node)} needs {wanted}")
        return shift

    def _bounds(self) -> tuple[int | None, int | None]:
        firsts, lasts = [], []
        for a, sign, b in (link for c in self.statement.conditions for link in c.links):
            if sign == "\\in" and "Z" in b.text:
                continue
            if sign not in ("\\ge", ">", "\\le", "<") or self.index not in (a.text, b.text):
                raise UnsupportedError(f"a range must be like {self.index} >= 0")
            other = b if a.text == self.index else a
            if (bound := self._value(other).integer()) is None:
                raise UnsupportedError(f"the bound {to_latex(other)} is not a whole number")
            gap = 1 if sign in ("<", ">") else 0
            if (sign in ("\\ge", ">")) == (other is b):
                firsts.append(bound + gap)
            else:
                lasts.append(bound - gap)
        return max(firsts, default=None), min(lasts, default=None)

    def _value(self, node: Node) -> Algebraic:
        """Its value, with a variable for each level and each [i = k]."""
        return Calculator(Scope()).function(self._with_unknowns(node))

    def _with_unknowns(self, node: Node) -> Node:
        parts = node.children
        if node.kind == "subscript":
            return self.unknowns.letter_for(self._level(node))
        if (node.kind, node.text) == ("iverson", "=") and self.index:
            gap = self._value(parts[0]) - self._value(parts[1])
            return self.unknowns.letter_for(-self._shift(gap * derivative(gap, self.index), node))
        if node.kind == "letter" and node.text == LEVEL != self.index:
            return atom(f"_{LEVEL}")
        is_plain = node.kind in _PLAIN and bool(re.fullmatch(_PLAIN[node.kind], node.text))
        if node.kind == "power" and (k := self._value(parts[1]).integer()) is not None:
            is_plain = 0 <= k <= (MAX_STEP if parts[0].kind == "letter" else 20)
        if not is_plain:
            raise UnsupportedError(f"{to_latex(node)} cannot stand in a recursion")
        return node.mapped(self._with_unknowns)
