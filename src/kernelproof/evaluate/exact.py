"""The exact value of a resolved formula, at given indices or for all of them at once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

from flint import fmpq, fmpz

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, sqrt, variable
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.summation.family import (
    INDEX,
    CaseSplit,
    Value,
    add,
    at_least,
    indices_in,
    invert,
    linear_form,
    multiply,
    negate,
    power,
    terms_of,
    transform,
    whole,
)
from kernelproof.algebra.summation.geometric import PI, finite_sum, infinite_sum, is_small
from kernelproof.algebra.summation.residues import binomial, coefficient
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.guards import (
    LENGTHS,
    hangs_on_order,
    require_branch,
    require_explicit,
    require_finite_levels,
    require_same_branch,
)
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import DESCRIPTIONS, Node
from kernelproof.meaning.model_names import (
    Defined,
    Fixed,
    Length,
    Levels,
    Meaning,
    Parameter,
    RecurrentSequence,
    Triangle,
)
from kernelproof.meaning.scope import (
    PI_I,
    SERIES_LETTERS,
    Key,
    Scope,
    is_name,
    letters_in,
    taken_variables,
)

MAX_SUM_TERMS = 5000
MAX_FACTORIAL = 20_000
MAX_DEFINITION_DEPTH = 40
_MAX_PEELED = 40


@dataclass
class Evaluator:
    """`bound` gives the letters that have a value here: indices, and variables set free."""

    scope: Scope
    bound: Mapping[str, Algebraic] = field(default_factory=dict)
    # Grows with each sum and definition entered, which keeps their indices apart.
    depth: int = 0
    # Notes on values that books define differently, shared with nested evaluators.
    conventions: list[str] = field(default_factory=list)
    _values: dict[int, Value] = field(default_factory=dict, init=False)

    def __call__(self, node: Node) -> Value:
        known = self.scope.values if self.bound.keys().isdisjoint(node.letters) else self._values
        if (value := known.get(node.shape)) is None:
            noted = len(self.conventions)
            value = self._evaluate(node)
            if len(self.conventions) == noted:
                known[node.shape] = value
        return value

    def function(self, node: Node) -> Algebraic:
        if not isinstance(value := self(node), Algebraic):
            raise UnsupportedError("a power with a symbolic exponent stands where we need none")
        return value

    def integer(self, node: Node) -> int:
        if (value := self.function(node).integer()) is None:
            raise UnsupportedError(f"${to_latex(node)}$ has no fixed whole value")
        return value

    def _with(self, bound: Mapping[str, Algebraic]) -> Evaluator:
        return Evaluator(self.scope, {**self.bound, **bound}, self.depth + 1, self.conventions)

    def _evaluate(self, node: Node) -> Value:
        children = node.children
        match node.kind:
            case "number":
                units, _, decimals = node.text.partition(".")
                if decimals:
                    self.conventions.append("the rounding of a decimal number")
                return number(fmpq(fmpz(units + decimals), fmpz(10) ** len(decimals)))
            case "letter" | "subscript" | "prime" | "call":
                return self._specialised(node, self._name(node))
            case "sum":
                return reduce(add, map(self, children))
            case "signed" if node.text in "+-":
                return self(children[0]) if node.text == "+" else negate(self(children[0]))
            case "product":
                return reduce(multiply, map(self, children))
            case "fraction":
                return multiply(self(children[0]), invert(self(children[1])))
            case "power":
                return self._power(self(children[0]), self(children[1]))
            case "root":
                degree = self.function(children[1]) if children[1:] else number(2)
                return self._power(self(children[0]), invert(degree))
            case "group" if len(children) == 1:
                return self._group(node)
            case "binomial":
                return self._binomial(*map(self.function, children))
            case "factorial":
                return self._factorial(node)
            case "falling" | "rising" if 0 <= (count := self.integer(children[1])) <= MAX_FACTORIAL:
                top = self.function(children[0]) + (count - 1) * (node.kind == "rising")
                return multiply(binomial(top, number(count), []), number(math.factorial(count)))
            case "iverson":
                return ONE if self._holds(node) else ZERO
            case "extraction":
                return self._extraction(node)
            case "contour":
                residue = self._coefficients(children[0], {node.text: -ONE})
                return multiply(2 * variable(PI_I), residue)
            case "annotated":
                return self(children[0])
            case "derivative":
                if (
                    node.text == "d"
                    and {"x", "y"} <= letters_in(node)
                    and Key("y") not in self.scope.names
                ):
                    raise UnsupportedError("$y$ may be a function of $x$")
                letter, order, operand = children
                if operand.kind == "evaluated":
                    # The bar after a derivative applies to all of it.
                    inner = node.with_children((letter, order, operand.children[0]))
                    return self(operand.with_children((inner, *operand.children[1:])))
                return self._derivative(letter, order, operand)
            case "evaluated" if children[2].kind == "blank":
                return self._at_bar(*children[:2])
            case "differential":
                return ONE
            case "series":
                return self._sum(node) if node.text == "\\sum" else self._product(node)
        raise UnsupportedError(_obstacle(node))

    def _group(self, node: Node) -> Value:
        if node.text not in ("\\lfloor", "\\lceil"):
            return self(node.children[0])
        if (value := self.function(node.children[0]).rational()) is None:
            raise UnsupportedError("it rounds something that is not a number")
        return number(value.floor() if node.text == "\\lfloor" else value.ceil())

    def _specialised(self, node: Node, value: Value) -> Value:
        if not (images := self.scope.values_set):
            return value
        self.require_continuous(node, dict(images))
        present = {v for term in terms_of(value) for part in term.parts for v in part.variables}
        return self._call(value, {name: a for name, a in images.items() if name in present})

    def _name(self, node: Node) -> Value:
        if node.kind == "letter" and node.text in self.bound:
            return self.bound[node.text]
        name, *arguments = node.children if node.kind == "call" else (node,)
        order = len(name.text) if name.kind == "prime" else 0
        name = name.children[0] if order else name
        if order and not is_name(name):
            return self._primed(name, order, arguments)
        if (found := self.scope.lookup(name)) is None:
            if notation := node.find(*DESCRIPTIONS):
                raise UnsupportedError(_obstacle(notation))
            if not (node.children and letters_in(node) & self.bound.keys()):
                # An identity that holds for a free variable holds for whatever stands here.
                return variable(to_latex(node))
            raise UnsupportedError(f"nothing says what ${to_latex(node)}$ means")
        meaning, indices = found
        value = self._meaning(meaning, [self.function(index) for index in indices])
        if not arguments and not order:
            return value
        letters = meaning.calls.get(len(arguments) or 1) or self._implied(meaning, value, arguments)
        if letters is None or (order and (len(letters) > 1 or not isinstance(value, Algebraic))):
            raise UnsupportedError(f"we cannot tell which variables ${to_latex(node)}$ sets")
        for _ in range(order):
            assert isinstance(value, Algebraic)
            require_explicit(value)
            value = derivative(value, letters[0])
        # Nothing fixes the order of z and u in a sum over levels, so F(u,z) is F(z,u).
        if getattr(meaning, "kind", "") == "levels" and {a.text for a in arguments} == {*letters}:
            return value
        images = {x: self.function(a) for x, a in zip(letters, arguments, strict=False)}
        # Where x stands for z², S(x) may well be the same function under its new variable.
        if any(isinstance(m, Length) for a in arguments for m in self.scope.meanings(a)):
            raise UnsupportedError(f"${to_latex(node)}$ may be a substitution or a renaming")
        images = {x: a for x, a in images.items() if a != variable(x)}
        if images:
            self.require_continuous(name, images)
        return self._call(value, images)

    def _primed(self, operand: Node, order: int, arguments: list[Node]) -> Value:
        value = self.function(operand)
        require_explicit(value)
        letters = ("z",) if self.scope.declared and "z" in value.variables else value.variables
        if arguments or len(letters) != 1 or "u" in value.variables:
            raise UnsupportedError("we cannot tell in which variable a prime differentiates")
        for _ in range(order):
            value = derivative(value, letters[0])
        return value

    def require_continuous(self, node: Node, images: dict[str, Algebraic]) -> None:
        """A closed form forgets where its sums converge, and where a root was taken of a square."""
        meanings = self.scope.meanings(node)
        for summed in (m for m in meanings if isinstance(m, Fixed) and m.kind == "levels"):
            if summed.solved and (level := summed.calls.get(1, ("u",))[0]) in images:
                require_finite_levels(summed.solved.derivation.system, images[level])
        used = [m for m in meanings if isinstance(m, Defined) and not m.indices]
        near = all(not a or (a.variables and a.sign() > 0 and is_small(a)) for a in images.values())
        defined = [] if near else [m for m in meanings if isinstance(m, Defined)]
        nested = any(m.indices or m.readings[0].find("call") for m in defined)
        if nested and any(m.readings[0].find("infinity") for m in defined):
            raise UnsupportedError("an infinite sum may not converge at this point")
        for scope, formula in (
            () if near else ((self.scope, node), *((m.scope(), m.readings[0]) for m in used))
        ):
            for part in (part for part in formula.walk() if letters_in(part) & images.keys()):
                if part.kind == "series" and part.children[2].kind == "infinity":
                    Evaluator(scope, images, self.depth + 1)(part)
                elif part.kind == "root" or (
                    part.kind == "power" and part.children[1].find("fraction")
                ):
                    inside = Evaluator(scope).function(part.children[0])
                    if substitute(sqrt(inside), images) != sqrt(substitute(inside, images)):
                        raise UnsupportedError("a root changes its branch under the substitution")

    def _implied(
        self, meaning: Meaning, value: Value, arguments: list[Node]
    ) -> tuple[str, ...] | None:
        """The variables of a name that was introduced with other arguments, or with none."""
        written = tuple(a.text for a in arguments if a.kind == "letter")
        if self.scope.declared and not meaning.calls and len(arguments) < 2:
            return ("z",)
        parts = (part for term in terms_of(value) for part in term.parts)
        own = {v for part in parts for v in part.variables if not v.startswith(("_", PI))}
        if not own:
            return ("z",) * max(len(arguments), 1)
        if written and len(written) == len(arguments) and own >= set(written):
            return written
        if len(written) == len(arguments) > 1 and own <= set(written):
            return written
        return (own.pop(),) if len(own) == 1 and len(arguments) < 2 and not meaning.calls else None

    def _call(self, value: Value, images: dict[str, Algebraic]) -> Value:
        if not images:
            return value
        require_explicit(value)
        parts = [*(part for term in terms_of(value) for part in term.parts), *images.values()]
        if any(map(indices_in, parts)) or any(term.residues for term in terms_of(value)):
            raise UnsupportedError("a function's argument or coefficients depend on an index")
        for root in (root for part in parts[: -len(images)] for root in part.roots):
            require_same_branch(root, images)
        return transform(value, lambda part: substitute(part, images))

    def _at_bar(self, operand: Node, settings: Node) -> Value:
        """F|_{u=1,w=0}"""
        images = {}
        for setting in settings.children if settings.kind == "sequence" else (settings,):
            if (
                setting.kind != "relation"
                or len(setting.children) != 3
                or setting.children[1].text != "="
            ):
                raise UnsupportedError("we cannot read what stands at a bar")
            letter, _, value = setting.children
            if letter.text not in self.scope.variables - {*self.bound, *self.scope.values_set}:
                raise UnsupportedError(f"${to_latex(letter)}$ is not a free variable here")
            images[letter.text] = self.function(value)
        self.require_continuous(operand, images)
        return self._call(self(operand), images)

    def _derivative(self, letter: Node, order: Node, operand: Node) -> Value:
        value, times = self.function(operand), 1 if order.kind == "blank" else self.integer(order)
        tied = self.scope.names.get(Key(letter.text))
        if (
            letter.kind != "letter"
            or not isinstance(tied, Length | Parameter | None)
            or letter.text in {*self.bound, *self.scope.values_set}
        ):
            raise UnsupportedError(f"${to_latex(letter)}$ is not a free variable here")
        if not 0 <= times <= 100:
            raise LimitError("a derivative has an order past the limit of 100")
        require_explicit(value)
        if set(value.variables) - {letter.text, PI} - self.scope.variables:
            raise UnsupportedError("a letter in a derivative may depend on its variable")
        # By the chain rule, where the letter is itself a function of one variable.
        inner = variable(letter.text) if tied is None else tied.value
        if len(inner.variables) != 1:
            raise UnsupportedError(f"${to_latex(letter)}$ depends on several variables")
        for _ in range(times):
            value = derivative(value, inner.variables[0]) / derivative(inner, inner.variables[0])
        return value

    def _meaning(self, meaning: Meaning, indices: list[Algebraic]) -> Value:
        if isinstance(meaning, Fixed):
            return meaning.value
        if isinstance(meaning, Levels | RecurrentSequence | Triangle):
            return meaning.at(*indices)
        assert isinstance(meaning, Defined)
        if self.depth > MAX_DEFINITION_DEPTH:
            raise UnsupportedError("a definition refers to itself")
        scope = meaning.scope()
        if self.scope.readings or self.scope.assumed:
            assumed, readings = self.scope.assumed, self.scope.readings
            scope = replace(scope.with_names(assumed), readings=readings, assumed=assumed)
        bound = dict(zip(meaning.indices, indices, strict=True))
        for index in indices:
            if not at_least(whole(index), 0):
                self.conventions.append("an abbreviation at a negative index")
        inner = Evaluator(scope, bound, self.depth + 1, self.conventions)
        return inner(meaning.readings[self.scope.readings.get(meaning, 0)])

    def _power(self, base: Value, exponent: Value) -> Value:
        slopes, constant = linear_form(exponent)
        if any(c.q != 1 for c in (constant, *slopes.values())) and isinstance(base, Algebraic):
            require_branch(base, self.scope.variables | SERIES_LETTERS)
        return power(base, exponent)

    def _binomial(self, top: Algebraic, bottom: Algebraic, *weights: Algebraic) -> Value:
        n, k = top.rational(), bottom.rational()
        if not weights and n is not None and k is not None and n < 0 and k < 0:
            self.conventions.append("a binomial coefficient of two negative numbers")
        return binomial(top, bottom, list(weights))

    def _factorial(self, node: Node) -> Value:
        n = self.integer(node.children[0])
        if n > MAX_FACTORIAL:
            raise LimitError(f"a factorial is past the limit of {MAX_FACTORIAL}")
        if n < 1 - len(node.text):
            raise ZeroDivisionError("the factorial of a negative number")
        return number(reduce(fmpz.__mul__, range(n, 0, -len(node.text)), fmpz(1)))

    def _holds(self, node: Node) -> bool:
        gap = whole(self.function(node.children[0]) - self.function(node.children[1]))
        match node.text:
            case "=" | "\\ne":
                return (at_least(gap) and at_least(-gap)) == (node.text == "=")
            case "\\ge" | "<":
                return at_least(gap) == (node.text == "\\ge")
            case "\\le" | ">":
                return at_least(-gap) == (node.text == "\\le")
        raise UnsupportedError(f"we cannot decide {node.text} in a bracket")

    def _extraction(self, node: Node) -> Value:
        monomial, operand = node.children
        names = taken_variables(node)
        if any(set(names) & set(taken_variables(f)) for f in operand.factors[1:]):
            raise UnsupportedError("it is not clear how far a coefficient operator reaches")
        if len(set(names)) < len(names) or set(names) & self.bound.keys() - set(self._free()):
            raise UnsupportedError("a square bracket may hold an index, not a variable")
        positions = [
            self.function(f.children[1]) if f.kind == "power" else ONE for f in monomial.factors
        ]
        return self._coefficients(operand, dict(zip(names, positions, strict=True)))

    def _free(self) -> list[str]:
        return [name for name, value in self.bound.items() if value == variable(name)]

    def _coefficients(self, operand: Node, positions: dict[str, Algebraic]) -> Value:
        if positions.keys() & self.scope.values_set:
            raise UnsupportedError("it expands in a variable that has been given a value")
        meanings = {name: self.scope.names.get(Key(name)) for name in positions}
        freed = {name: variable(name) for name, m in meanings.items() if isinstance(m, Parameter)}
        value = self._with(freed)(operand) if freed else self(operand)
        require_explicit(value)
        # Length last, where the order is of no account: most functions are rational in the others.
        order = sorted(positions, key=lambda name: name == "z" or meanings[name] is not None)
        if order[1:] and any(hangs_on_order(value, name) for name in order):
            order.sort(key=lambda name: (name != "z", name not in LENGTHS and not meanings[name]))
        for name in order:
            if hangs_on_order(value, name):
                raise UnsupportedError(f"it has several expansions in ${name}$")
            meaning, position = meanings[name], positions[name]
            if isinstance(meaning, Length):
                name, position = meaning.base, position * meaning.power
            elif isinstance(meaning, Parameter):
                value = transform(value, lambda p: meaning.conic().rewrite(p, name))  # noqa: B023
            elif meaning is not None:
                raise UnsupportedError(f"${name}$ is not a variable here")
            value = coefficient(value, name, position)
        return value

    def _sum(self, node: Node) -> Value:
        index, lower, upper, body = node.children
        first = whole(self(lower))
        count = None if upper.kind == "infinity" else whole(self(upper)) - first + 1
        if count is not None and (terms := count.integer()) is not None:
            if terms < 0:
                self.conventions.append("a sum whose upper bound lies below its lower one")
            return reduce(add, [ZERO, *self._each(index.text, first, terms, body)])
        found: Value = ZERO
        k = f"{INDEX}_{self.depth}"
        for _ in range(_MAX_PEELED):
            if count is not None and not at_least(count, 0):
                raise UnsupportedError("the upper bound of a sum may lie below its lower one")
            try:
                term = self._with({index.text: first + variable(k)})(body)
                rest = infinite_sum(term, k) if count is None else finite_sum(term, k, count)
                return add(found, rest)
            except CaseSplit as split:
                if split.index != k:
                    raise
            found = add(found, self._with({index.text: first})(body))
            first, count = first + 1, None if count is None else count - 1
        raise UnsupportedError("the terms of a sum follow no one rule")

    def _each(self, index: str, first: Algebraic, count: int, body: Node) -> Iterator[Value]:
        if count > MAX_SUM_TERMS:
            raise LimitError(f"a sum or product has more than {MAX_SUM_TERMS} terms")
        return (self._with({index: first + k})(body) for k in range(count))

    def _product(self, node: Node) -> Value:
        index, lower, upper, body = node.children
        first = whole(self(lower))
        count = None if upper.kind == "infinity" else (self.function(upper) - first).integer()
        if count is None:
            raise UnsupportedError("a product has no fixed number of factors")
        if count < -1:
            self.conventions.append("a product whose upper bound lies below its lower one")
        return reduce(multiply, [ONE, *self._each(index.text, first, count + 1, body)])


def _obstacle(node: Node) -> str:
    if node.kind in ("unreadable", "malformed"):
        return node.text
    if node.kind in DESCRIPTIONS:
        return f"it has {DESCRIPTIONS[node.kind]}"
    return {
        "dots": "dots stand for terms that are not given",
        "order": "an O-term stands inside the formula",
        "function": f"${node.text}$ is not an algebraic function",
        "signed": "it has a sign ± with no pair of names to match",
        "group": "it has a list in brackets",
        "infinity": "it has ∞ as a value",
    }.get(node.kind, "it is a list, not a value")
