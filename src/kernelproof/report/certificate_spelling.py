"""Spell formulas, and define their names, for the further parts of the checker.

A Spelling asks only whether the script has the words. Whether a check will get through them is
for the writer of that check to find out.
"""

import re
from collections.abc import Hashable, Iterable
from copy import copy
from typing import Self

from kernelproof.algebra.fields.algebraic import Algebraic, generator, total, variable
from kernelproof.algebra.fields.field import Root
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.series.tower import Tower
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ONE, ZERO, integer, is_exponential, minus
from kernelproof.models.conventions import ARGUMENT, Convention
from kernelproof.models.standard import STANDARD
from kernelproof.report.certificate_code import (
    ATOM,
    POWER,
    Code,
    Defined,
    Names,
    Writer,
    call_of,
    closed_forms,
    exact,
    joined,
    quoted,
    require_small,
)
from kernelproof.report.certificate_core import listed
from kernelproof.report.certificate_names import definition_of, used_in

ROUNDINGS = {
    "lceil": "ceiling",
    "leftcdotright": "abs",
    "bmod": "mod",
    "mid": "divides",
    **{word: word for word in ("min", "max", "gcd", "lcm")},
}
ELEMENTARY = (
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"),
    *("sech", "arcsin", "arctan", "arcsinh", "arctanh"),
)
_IN_SYMPY = {
    "number of divisors": "divisor_count",
    "sum of the divisors": "divisor_sigma",
    "totient function": "totient",
    "Möbius function": "mobius",
}
_NO_DEFINITION = "it has a name with no definition that the script could be given"
_MAX_SIZE, _MAX_DEGREE = 400, 5
# The letters of a definition. No paper can spell them.
_N, _K, _J = "#n", "#k", "#j"
# It stands for another entry, in the rules of an array.
_ENTRY = d.Definition(description="")


def has_closed_form(definition: d.Definition) -> bool:
    try:
        closed_forms(definition)
    except LimitError:
        raise
    except UnsupportedError:
        return False
    return True


def first_values(sequence: d.RecurrentSequence) -> list[Algebraic]:
    return list(map(sequence.one, range(sequence.first, sequence.start + sequence.shift)))


class Spelling(Writer):
    """`bound` has the index letters. With `series`, the letter e is Euler's number."""

    def __init__(self, names: Names, roles: Roles, bound: Iterable[str], series: bool = False):
        super().__init__(names, roles, bound, by_factorials=False)
        self.series = series
        self._bodies: dict[Hashable, Code] = {}
        # The sequences whose rules are being spelled.
        self._open: list[d.Definition] = []

    def __call__(self, expr: Expr) -> Code:
        code = Domain.__call__(self, expr)
        require_small(code.size <= _MAX_SIZE)
        return code

    def all(self, *exprs: Expr) -> str:
        return ", ".join(self(expr).text for expr in exprs)

    def within(self, bound: Iterable[str], roles: Roles | None = None) -> Self:
        inner = copy(self)
        inner.bound, inner.roles = frozenset(bound), roles or self.roles
        inner._evaluate = NormalForm(inner.roles)
        return inner

    def mentions(self, expr: Expr, letter: str) -> bool:
        """Whether the script may find the letter in a formula, or in a name that this rests on."""
        match expr:
            case e.Call(variables=taken, arguments=images) if letter in taken[: len(images)]:
                is_kept = images[taken.index(letter)] is e.Variable(letter)
                return is_kept or any(self.mentions(image, letter) for image in images)
            case e.Abbreviation(formula=formula, subscripts=()):
                return self.within((), formula.roles).mentions(formula.body, letter)
            case e.Add() | e.Negate() | e.Multiply() | e.Divide() | e.Power() | e.Root():
                return any(self.mentions(part, letter) for part in expr.parts)
            case e.Variable() | e.Number():
                return letter in expr.letters
        texts = [self(expr).text]
        for meaning in used_in(texts[0], self.names):
            texts.append(definition_of(meaning, self.names))
            if isinstance(meaning, d.Definition):
                texts += map(self.names.value, closed_forms(meaning))
        code = re.escape(self.names.letters.get(letter, "\0"))
        return any(re.search(rf'(?<![\w"#]){code}(?![\w"])', text) for text in texts)

    def _count(self, expr: Expr) -> Code:
        return self(expr)

    def _require_same_roots(self, operand: Expr, images: dict[str, Expr]) -> None:
        """That is left to the writer of the check."""

    def power(self, expr: e.Power) -> Code:
        if self.series and is_exponential(expr):
            return call_of("Of", Code('"exp"'), self(expr.exponent))
        base, exponent = parts = self(expr.base), self(expr.exponent)
        if expr.exponent is e.Divide(ONE, integer(2)):
            return call_of("sqrt", base)
        return joined(f"{exact(base, exponent, ATOM)}**{exponent.inside(ATOM)}", POWER, parts)

    def apply(self, expr: e.Apply) -> Code:
        word, arguments = expr.operation.word, list(map(self, expr.arguments))
        if expr.operation.triangle:
            return call_of(self.standard(expr.operation.triangle, expr.operation.name), *arguments)
        if word in ROUNDINGS:
            return call_of("Rounded", Code(quoted(ROUNDINGS[word])), *arguments)
        if self.series and word in ELEMENTARY:
            return call_of("Of", Code(quoted(word)), *arguments)
        of_matrices = {e.DETERMINANT: "Determinant", e.TRACE: "Trace", e.TRANSPOSE: "Transpose"}
        if expr.operation in of_matrices:
            return call_of(of_matrices[expr.operation], *arguments)
        return super().apply(expr)

    def factorial(self, expr: e.Factorial) -> Code:
        if expr.step == 2:
            return call_of("DoubleFactorial", self(expr.operand))
        return super().factorial(expr)

    def pochhammer(self, expr: e.Pochhammer) -> Code:
        first = expr.base if expr.is_rising else e.Add((expr.base, e.Negate(expr.count), ONE))
        return call_of("Rising", self(first), self(expr.count))

    def when(self, expr: e.When) -> Code:
        return call_of("When", *map(self, expr.parts))

    def derivative(self, expr: e.Derivative) -> Code:
        order = expr.order.digits if isinstance(expr.order, e.Number) else 0
        if not isinstance(expr.variable, e.Variable) or not 0 < order <= 4:
            return self.other(expr)
        code = self(expr.operand)
        for _ in range(order):
            code = call_of("Derivative", code, self(expr.variable))
        return code

    def integral(self, expr: e.Integral) -> Code:
        return call_of(
            "Integral", *map(self, (expr.integrand, expr.variable, expr.start, expr.end))
        )

    def matrix(self, expr: e.Matrix) -> Code:
        rows = [list(map(self, row.items)) for row in expr.rows]
        text = ", ".join(listed(code.text for code in row) for row in rows)
        return joined(f"Matrix({text})", ATOM, (code for row in rows for code in row))

    def array(self, expr: e.Array) -> Code:
        entry = self.within(self.bound | expr.row.letters | expr.column.letters)(expr.entry)
        return call_of("Array", entry, self(expr.row), self(expr.column), *self._limits(expr))

    def _limits(self, expr: e.Sum | e.Product | e.Array) -> tuple[Code, Code]:
        is_endless = isinstance(expr.last, e.Infinity)
        return self(expr.first), Code("infinity") if is_endless else self(expr.last)

    def sum(self, expr: e.Sum | e.Product) -> Code:
        term = self.within(self.bound | expr.index.letters)(expr.term)
        code = call_of(type(expr).__name__, term, self(expr.index), *self._limits(expr))
        return code._replace(sums=code.sums + isinstance(expr, e.Sum))

    def product(self, expr: e.Sum | e.Product) -> Code:
        return self.sum(expr)

    def abbreviation(self, expr: e.Abbreviation) -> Code:
        return self.unfolded(expr, expr.formula.indices, expr.subscripts)

    def unfolded(
        self, name: e.Abbreviation, letters: tuple[str, ...], values: tuple[Expr, ...]
    ) -> Code:
        formula = name.formula
        if (formula, letters) not in self._bodies:
            self._bodies[formula, letters] = self.within(letters, formula.roles)(formula.body)
        body, indices = self._bodies[formula, letters], listed(map(self.names.letter, letters))
        code = f"abbreviation({indices}, {body.text})" if letters else f"named({body.text})"
        label = self.names.define(name.name, Defined(code))
        found = call_of(label, *map(self, values)) if letters else Code(label)
        return joined(found.text, ATOM, [found, body])

    def named(self, expr: e.Named) -> Code:
        if expr.definition is _ENTRY:
            return call_of("entry", *map(self, expr.subscripts))
        if (label := self.sequence(expr)) is None:
            return super().named(expr)
        return call_of(label, *map(self, expr.subscripts)) if expr.subscripts else Code(label)

    def sequence(self, expr: e.Named) -> str | None:
        """The label of a name that the core checker could not be given."""
        return None if has_closed_form(expr.definition) else self.by_definition(expr)

    def by_definition(self, expr: e.Named) -> str:
        match definition := expr.definition:
            case d.StandardSequence():
                return self.standard(definition.meant, expr.name)
            case d.Fixed() if self.series and definition.kind != "sum":
                roots = {r.name: self._branch(r) for r in definition.value.roots if r.branch}
                code = f"named({self.names.value(definition.value, roots)})"
                return self.names.define(expr.name, Defined(code, definition.description))
            case d.RecurrentSequence() | d.Triangle():
                return self._by_rules(definition, expr.name)
        raise UnsupportedError(_NO_DEFINITION)

    def _by_rules(self, definition: d.RecurrentSequence | d.Triangle, name: str) -> str:
        key = definition, type(self)
        if definition in self._open[:-1]:
            raise UnsupportedError("its sequences are defined by one another")
        if definition not in self._open and key not in self._bodies:
            self._open.append(definition)
            try:
                if isinstance(definition, d.Triangle):
                    code = self._array(definition)
                else:
                    code = self._recurrence(definition)
            finally:
                self._open.pop()
            self._bodies[key] = Code(
                self.names.define(name, Defined(code, definition.description), key)
            )
        return self.names.label(key, name)

    def _recurrence(self, sequence: d.RecurrentSequence) -> str:
        sides = self.within([sequence.index]).all(*sequence.recurrence())
        values = listed(map(self.names.value, first_values(sequence)))
        place = f"start={sequence.start}, shift={sequence.shift}, first={sequence.first}"
        n = self.names.letter(sequence.index)
        return f"Recurrence({n}, lambda: ({sides}), {place}, values={values})"

    def _array(self, array: d.Triangle) -> str:
        if array.by_rules is None:
            raise UnsupportedError("it has a name whose rules the script could not be given")
        place, inside, rules = (e.Variable(_N), e.Variable(_K)), self.within([_N, _K]), []
        rest = array.by_rules(place, lambda at: e.Named("", "", _ENTRY, at), True)
        while isinstance(rest, e.When):
            rules.append(f"({inside.all(rest.condition, rest.then)})")
            rest = rest.otherwise
        indices, is_padded = inside.all(*place), rest is ZERO
        return f"ByRules([{indices}], lambda entry: {listed(rules)}, is_padded={is_padded})"

    def standard(self, meant: Convention, name: str) -> str:
        if (row := next((row for row in STANDARD if meant in row.conventions), None)) is None:
            raise UnsupportedError(_NO_DEFINITION)
        meaning = f"the {row.name} {meant.words}".strip()
        return self.names.define(name, Defined(self.standard_code(meant, row.name), meaning))

    def standard_code(self, meant: Convention, name: str) -> str:
        letter, value, n = self.names.letter, self.names.value, variable(_N)
        if meant.weights:
            a, b = (value(0 * n + x) for x in meant.weights(n, variable(_K)))
            return f"Triangle({letter(_N)}, {letter(_K)}, {a}, {b})"
        if meant.step:
            (a, b, c), m = map(value, meant.step(n)), letter(_N)
            sides = f"own({m} + 1), ({a})*own({m}) + ({b})*({c})**{m}"
            return f"first_order({m}, lambda own: ({sides}), {value(meant.term(0))})"
        if name in _IN_SYMPY:
            return f"Arithmetic({quoted(_IN_SYMPY[name])})"
        if meant.euler_exponent:
            t, j = letter(d.COUNTER), letter(_J)
            product = f"Product((1 - {t}**{j})**({meant.euler_exponent}), {j}, 1, infinity)"
            return f"Coefficients({t}, {product}, is_exponential=False, first=-math.inf)"
        if meant.elementary:
            return self.by_generating_function(meant)
        entry = self.within([_N, _K])(_entry(name, meant))
        return f"abbreviation([{letter(_N)}, {letter(_K)}], {entry.text})"

    def by_generating_function(self, meant: Convention) -> str:
        assert meant.elementary
        tower, codes = Tower(d.COUNTER), dict[str, str]()
        arguments = [variable(ARGUMENT)] * meant.is_polynomial
        function = meant.elementary(variable(d.COUNTER), tower, *arguments)
        for name, made in tower.generators.items():
            if made.kind not in ELEMENTARY:
                raise UnsupportedError(_NO_DEFINITION)
            codes[name] = f"Of({quoted(made.kind)}, {self.names.value(made.arguments[0], codes)})"
        code = f"{self.names.letter(d.COUNTER)}, {self.names.value(function, codes)}"
        return f"Coefficients({code}, is_exponential={meant.is_exponential})"

    def _branch(self, root: Root) -> str:
        """Enough of its terms to tell it from the other roots of its polynomial."""
        require_small(root.degree <= _MAX_DEGREE and not root.below.roots)
        weights = [*(Algebraic(root.below, c) for c in root.lower), variable(_J) ** 0]
        own, y = generator(root), variable(_J)
        slope = total(c * k * own ** (k - 1) for k, c in enumerate(weights) if k)
        require_small((count := valuation(slope, root.main) + 1) <= 12)
        head = listed(map(self.names.value, expand(own, root.main).terms(0, count)))
        polynomial = self.names.value(total(c * y**k for k, c in enumerate(weights)))
        letters = ", ".join(map(self.names.letter, (_J, root.main)))
        return self.names.define("root", Defined(f"named(Branch({polynomial}, {letters}, {head}))"))


def _entry(name: str, meant: Convention) -> Expr:
    """A formula for the standard arrays that have no rule by rows."""
    n, k, j = map(e.Variable, (_N, _K, _J))
    if name == "Delannoy numbers":
        term = e.Multiply((e.Binomial(n, j, ()), e.Binomial(k, j, ()), e.Power(integer(2), j)))
        return e.Sum(j, ZERO, n, term)
    if name != "Narayana numbers":
        raise UnsupportedError(_NO_DEFINITION)
    other = e.Add((k, ONE)) if meant.term(1, 0) else minus(k, ONE)
    product = e.Multiply((e.Binomial(n, k, ()), e.Binomial(n, other, ())))
    return e.When(e.Iverson(n, "=", ZERO), e.Iverson(k, "=", ZERO), e.Divide(product, n))
