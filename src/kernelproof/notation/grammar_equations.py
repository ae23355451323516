"""The equations of a grammar, which may have exp, log and endless sums. This loads SymPy."""

from functools import partial
from itertools import islice

import sympy
from flint import fmpq

from kernelproof.errors import LimitError
from kernelproof.models.grammars.cycle_indices import by_components, has_symmetries
from kernelproof.models.grammars.grammar import (
    CYCLE,
    POWERSET,
    SEQUENCE,
    SET,
    Construction,
    Expression,
    Grammar,
    Letter,
    Product,
    Reference,
    Union,
    parts_of,
)
from kernelproof.models.variables import LENGTH

MAX_SYMMETRIC_COMPONENTS = 12
_MAX_CLOSED_SIZE = 200


class GrammarEquations:
    """The first rule's function is y, and that of a rule T is y_T.

    They have arguments only if some equation takes one at a power of z.

    >>> from kernelproof.models.grammars.parsing import parse_grammar
    >>> GrammarEquations(parse_grammar(["T=Z*Set(T)"], labelled=True)).sides
    [(y, z*exp(y))]
    """

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        used = dict.fromkeys([grammar.start, *grammar.needed_by(Reference(grammar.start))])
        self._has_arguments = any(
            isinstance(part, Construction)
            and has_symmetries(part.kind, is_labelled=grammar.is_labelled)
            and grammar.needed_by(part.component)
            for rule in used
            for part in parts_of(grammar.rules[rule])
        )
        self._is_explicit = False
        self.sides = [(self._function(rule, 1), self._value(grammar.rules[rule])) for rule in used]
        self.closed_form: sympy.Expr | None = None
        if not any(map(grammar.is_recursive, used)) and self._size(grammar.start):
            self._is_explicit = True
            self.closed_form = self._value(grammar.rules[grammar.start])

    def _size(self, rule: str, room: int = _MAX_CLOSED_SIZE) -> int:
        """Return what is left of the room after a rule is written out, which is 0 if none is."""
        for part in parts_of(self._grammar.rules[rule]):
            if room and isinstance(part, Reference):
                room = self._size(part.rule, room)
            room = max(room - 1, 0)
        return room

    def _function(self, rule: str, k: sympy.Expr) -> sympy.Expr:
        name = "y" if rule == self._grammar.start else f"y_{rule}"
        if not self._has_arguments:
            return sympy.Symbol(name)
        return sympy.Function(name)(*(_symbol(x) ** k for x in (LENGTH, *self._grammar.markers)))

    def _value(
        self, expression: Expression, k: sympy.Expr = sympy.S.One, depth: int = 0
    ) -> sympy.Expr:
        """Return its function at the k-th powers, inside so many endless sums."""
        match expression:
            case int():
                return sympy.Integer(expression)
            case Letter(name):
                return _symbol(name) ** k
            case Reference(rule) if self._is_explicit:
                return self._value(self._grammar.rules[rule], k, depth)
            case Reference(rule):
                return self._function(rule, k)
            case Union(parts) | Product(parts):
                combined = sympy.Add if isinstance(expression, Union) else sympy.Mul
                return combined(*(self._value(part, k, depth) for part in parts))
            case Construction(kind, component, least, None):
                whole = self._unbounded(kind, component, k, depth)
                if kind == SEQUENCE:
                    return self._value(component, k, depth) ** least * whole
                return whole - self._bounded(expression, int(kind == CYCLE), least, k, depth)
            case Construction(_, _, least, most):
                return self._bounded(expression, least, (most or 0) + 1, k, depth)

    def _bounded(
        self, construction: Construction, least: int, stop: int, k: sympy.Expr, depth: int
    ) -> sympy.Expr:
        kind, is_labelled = construction.kind, self._grammar.is_labelled
        if has_symmetries(kind, is_labelled=is_labelled) and stop > MAX_SYMMETRIC_COMPONENTS + 1:
            raise LimitError(
                f"we write out no {kind} of over {MAX_SYMMETRIC_COMPONENTS} components"
            )
        copies = sympy.symbols(f"a:{stop + 1}", cls=sympy.Dummy)
        exactly = by_components(kind, copies.__getitem__, _rational, is_labelled=is_labelled)
        found = sympy.expand(sympy.Add(*islice(exactly, least, stop)))
        value = partial(self._value, construction.component, depth=depth)
        return found.xreplace({a: value(k * j) for j, a in enumerate(copies) if found.has(a)})

    def _unbounded(self, kind: str, component: Expression, k: sympy.Expr, depth: int) -> sympy.Expr:
        if not has_symmetries(kind, is_labelled=self._grammar.is_labelled):
            value = self._value(component, k, depth)
            forms = {SEQUENCE: 1 / (1 - value), SET: sympy.exp(value)}
            return forms[kind] if kind in forms else -sympy.log(1 - value)
        is_free = not depth and "k" not in self._grammar.markers
        j = sympy.Symbol("k" if is_free else f"k_{depth + 1}")
        value, span = self._value(component, k * j, depth + 1), (j, 1, sympy.oo)
        if kind == CYCLE:
            return -sympy.Sum(sympy.totient(j) * sympy.log(1 - value) / j, span)
        return sympy.exp(sympy.Sum((-1 if kind == POWERSET else 1) ** (j - 1) * value / j, span))

    @property
    def rows(self) -> list[str]:
        return [f"{sympy.latex(left)}={sympy.latex(right)}" for left, right in self.sides]


def _symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name.lstrip("_"))


def _rational(value: fmpq) -> sympy.Rational:
    return sympy.Rational(int(value.p), int(value.q))
