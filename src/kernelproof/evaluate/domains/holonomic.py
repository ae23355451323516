"""Hypergeometric terms times sequences that recurrences give, with sums inside sums and cases."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, variable
from kernelproof.algebra.recurrences.holonomic import (
    DifferentialEquation,
    Recurrence,
    differential_equation,
    minimal_polynomial,
    recurrence,
)
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.series.tower import Tower
from kernelproof.algebra.summation.cones import (
    AffineForm,
    Cone,
    Cut,
    K,
    Split,
    Strides,
    SummationRange,
    floor,
    polynomial_floor,
)
from kernelproof.algebra.summation.definite import (
    MAX_START,
    as_sequence,
    product_of_sums,
    rule_of_sum,
)
from kernelproof.algebra.summation.family import INDEX
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    gather,
    power,
    substituted,
)
from kernelproof.algebra.summation.recurrent import (
    M,
    Recurrent,
    Rule,
    Terms,
    by_recurrence,
    by_rows,
    first_order,
    partial_sum,
    solved_for_last,
)
from kernelproof.errors import BeforeStartError, LimitError, UnsupportedError
from kernelproof.evaluate.domains.elementary import Elementary
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms, rational
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.guards import hangs_on_order, require_explicit
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index, put
from kernelproof.expr.definitions import COUNTER, RecurrentSequence, StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ONE as UNIT
from kernelproof.expr.shapes import ZERO, integer, is_exponential, walk_through
from kernelproof.models.conventions import ARGUMENT, Convention

# The largest step in a sum.
_MAX_STRIDE = 6


class _OuterSignal(Exception):
    """It carries a Cut or Strides past inner sums, to the sum whose index has this name."""

    def __init__(self, signal: Cut | Strides, index: str) -> None:
        self.signal, self.index = signal, index


class _Enclosed(Cone):
    """The range of an outer sum, whose index is called `index` here, since K is the inner one."""

    def __init__(self, outer: Cone, index: str) -> None:
        self.outer, self.index = outer, index

    def nonnegative(self, form: AffineForm) -> bool:
        try:
            return self.outer.nonnegative(form.at({self.index: AffineForm.of(K)}))
        except (Cut, Strides) as signal:
            raise _OuterSignal(signal, self.index) from None


def _constant(value: AffineForm | int) -> Terms:
    return gather(
        [HypergeometricTerm(value.value if isinstance(value, AffineForm) else number(value))]
    )


class HolonomicTerms(HypergeometricTerms):
    def __call__(self, expr: Expr) -> Terms:
        if expr.letters.isdisjoint(self.bound) and type(self.region) is Cone:
            with suppress(UnsupportedError):
                return self._as_series(expr)
        return super().__call__(expr)

    def _as_series(self, expr: Expr) -> Terms:
        """A function that is not algebraic, as an infinite sum over its coefficients."""
        parts, names = list(walk_through(expr)), series_variables(self.roles, expr)
        is_elementary = any(isinstance(p, e.Apply | e.Integral | e.Power | e.Root) for p in parts)
        if not names or not is_elementary or any(isinstance(p, e.Infinity) for p in parts):
            raise UnsupportedError("it is no elementary function")
        with suppress(UnsupportedError):
            return self.other(expr)
        sequence, low = _coefficients(expr, names[0], self.roles)
        term = sequence.at(AffineForm.of(K)) * power(variable(names[0]), AffineForm.of(K) + low)
        return [replace(term, length=ENDLESS)]

    def multiply(self, factors: list[Terms]) -> Terms:
        found, *others = factors or [_constant(1)]
        for factor in others:
            found = gather(product_of_sums(a, b) for a in found for b in factor)
        return found

    def when(self, expr: e.When) -> Terms:
        test = self.form(expr.condition)
        if test.slopes:
            raise UnsupportedError("a condition has no fixed value")
        return self(expr.then if test.constant else expr.otherwise)

    def apply(self, expr: e.Apply | e.Power) -> Terms:
        if not isinstance(expr, e.Apply):
            return super().apply(expr)
        if expr.operation.triangle:
            return self._entry(expr.operation.triangle, expr.arguments)
        match "abs" if expr.operation == e.ABSOLUTE else expr.operation.word, expr.arguments:
            case "lfloor" | "lceil" as word, (argument,):
                sign = 1 if word == "lfloor" else -1
                rounded = polynomial_floor(rational(self(argument)) * sign)
                return gather([HypergeometricTerm(rounded * sign)])
            case "abs", (argument,):
                form = self.form(argument)
                return _constant(form if self.region.nonnegative(form) else -form)
            case "min" | "max" as word, (left, right):
                a, b = self.form(left), self.form(right)
                return _constant(a if self.region.nonnegative(a - b) == (word == "max") else b)
            case "mid", (e.Number(divisor, 0), multiple) if divisor:
                quotient = self._whole(multiple) * fmpq(1, divisor)
                return _constant(int(floor(quotient) == quotient))
            case "bmod", (multiple, e.Number(divisor, 0)) if divisor:
                form = self._whole(multiple)
                return _constant(form - floor(form * fmpq(1, divisor)) * divisor)
        return super().apply(expr)

    def power(self, expr: e.Power) -> Terms:
        if is_exponential(expr) or any(part.letters.isdisjoint(self.bound) for part in expr.parts):
            return super().power(expr)
        exponent = self.form(expr.exponent)
        if not exponent.slopes or not (base := self.form(expr.base)).indices:
            return super().power(expr)
        slope = base.slope(exponent.slopes[0][0]) / exponent.slopes[0][1]
        if not slope or (offset := base * (1 / slope) - exponent).indices or not exponent.is_whole:
            raise UnsupportedError("both the base and the exponent depend on an index")
        if not self.region.nonnegative(exponent):
            raise UnsupportedError("both the base and the exponent depend on an index")
        return [_abel(offset).at(exponent) * power(number(slope), exponent)]

    def _entry(self, triangle: Convention, subscripts: tuple[Expr, ...]) -> Terms:
        n, k = map(self._whole, subscripts)
        if not self.region.nonnegative(n):
            raise BeforeStartError("an array")
        is_inside = self.region.nonnegative(k) and self.region.nonnegative(n - k)
        return gather([_triangle(triangle).at(n, k)]) if is_inside else []

    def named(self, expr: e.Named | e.Abbreviation) -> Terms:
        match expr:
            case e.Named(definition=StandardSequence(meant=meant)) if meant.weights:
                return self._entry(meant, expr.subscripts)
            case e.Named(definition=StandardSequence(meant=meant), subscripts=(subscript,)):
                return self._term(
                    standard_sequence(meant, e.Variable(ARGUMENT), self.roles), subscript, 0
                )
            case e.Named(definition=RecurrentSequence() as defined, subscripts=(subscript,)):
                return self._term(_defined(defined, self.roles), subscript, defined.first)
        return super().named(expr)

    def _term(self, sequence: Recurrent, subscript: Expr, first: int) -> Terms:
        if not self.region.nonnegative((form := self._whole(subscript)) - first):
            raise UnsupportedError("a sequence is used before its start")
        return gather([sequence.at(form)])

    def call(self, expr: e.Call) -> Terms:
        name, arguments = expr.function, expr.arguments
        is_plain = not expr.primes and e.Add(arguments).letters.isdisjoint(self.bound)
        if isinstance(name, e.Named) and expr.variables and is_plain:
            if arguments == tuple(map(e.Variable, expr.variables)):
                return self(name)
            if isinstance(standard := name.definition, StandardSequence) and standard.calls:
                sequence = standard_sequence(standard.meant, arguments[0], self.roles)
                return self._term(sequence, name.subscripts[0], 0)
        return super().call(expr)

    def _coefficient(self, expr: e.Coefficient) -> Terms:
        (taken, *others), operand = expr.variables, expr.operand
        is_alone = e.Add((operand, taken)).letters.isdisjoint(self.bound)
        if others or not is_alone or not isinstance(taken, e.Variable) or operand.has(e.Infinity):
            return super()._coefficient(expr)
        sequence, low = _coefficients(operand, taken.letter, self.roles)
        position = self._whole(expr.positions[0]) - low
        return gather([sequence.at(position)]) if self.region.nonnegative(position) else []

    def sum(self, expr: e.Sum | e.Product) -> Terms:
        if isinstance(expr, e.Sum) and expr.first is e.Negate(e.Infinity()):
            mirrored = put(expr.term, {expr.index: e.Negate(expr.index)})
            below = e.Sum(expr.index, UNIT, e.Infinity(), mirrored)
            if expr.last is e.Infinity():
                return self.add([self(below), self(e.Sum(expr.index, ZERO, expr.last, expr.term))])
        try:
            return self._operator(expr)
        except LimitError:
            raise
        except UnsupportedError as obstacle:
            letters = expr.letters.intersection(self.bound) - expr.index.letters
            is_inner = isinstance(self.region, SummationRange) and isinstance(expr, e.Sum)
            if isinstance(obstacle, Strides) or not is_inner or len(letters) != 1:
                raise
        (letter,) = letters
        sequence, first = _definite(expr, letter, self.roles)
        return self._term(sequence, e.Variable(letter), first)

    product = sum

    def _sum(self, letter: str, first: AffineForm, count: AffineForm | None, body: Expr) -> Terms:
        if isinstance(self.region, SummationRange):
            return self._inner_sum(letter, first, count, body)
        try:
            return super()._sum(letter, first, count, body)
        except Strides as strides:
            if (step := strides.modulus) > _MAX_STRIDE:
                raise UnsupportedError(strides.args[0]) from None
        index, start = e.Variable(letter), fresh_index(body, *map(e.Variable, self.bound))
        body = put(body, {index: e.Add((e.Multiply((integer(step), index)), start))})
        parts = []
        for r in range(step):
            own = count and floor((count + (step - 1 - r)) * fmpq(1, step))
            parts.append(self._with(start.letter, first + r)._sum(letter, AffineForm(), own, body))
        return self.add(parts)

    def _inner_sum(
        self, letter: str, first: AffineForm, count: AffineForm | None, body: Expr
    ) -> Terms:
        depth, region = 0, self.region
        while isinstance(region, SummationRange | _Enclosed):
            depth, region = depth + 1, region.outer
        index = f"{INDEX}_o{depth}"
        renamed = {K: AffineForm.of(index)}
        bound = {x: form.at(renamed) for x, form in self.bound.items()}
        inside = replace(self, bound=bound, region=_Enclosed(self.region, index))
        try:
            terms = inside._sum(letter, first.at(renamed), count and count.at(renamed), body)
        except _OuterSignal as carried:
            if carried.index != index:
                raise
            raise carried.signal from None
        except Split as split:
            if index not in split.cases[-1]:
                raise
            if (step := split.cases[-1][index].slope(index)) > 1:
                raise Strides(int(step.p)) from None
            raise UnsupportedError("the terms of a sum follow no one rule") from None
        return substituted(map(as_sequence, terms), {index: AffineForm.of(K)})

    def _summed(self, body: Expr, length: AffineForm | None) -> Terms:
        terms = super()._summed(body, length)
        found: Terms = []
        for term in terms:
            closed = partial_sum(term.summand, length) if length and term.length else None
            found += [term] if closed is None else closed
        return found


@lru_cache(maxsize=64)
def _abel(offset: AffineForm) -> Recurrent:
    """(n + a)^n, whose exponential generating function is exp(a·T)/(1 - T)."""
    require_explicit(a := offset.value)

    def series(u: Algebraic, tower: Tower) -> Algebraic:
        tree = tower.tree(u)
        return (
            tower.exp(a * tree) if a.integer() is None else (tree / u) ** (a.integer() or 0)
        ) / (1 - tree)

    return Recurrent("power", lambda n: (a + n) ** n if n else ONE, series=series)


@lru_cache(maxsize=64)
def _triangle(triangle: Convention) -> Recurrent:
    assert triangle.weights is not None
    rows = by_rows("triangle", triangle.term, triangle.weights)
    return replace(rows, series=triangle.elementary, source=triangle)


@lru_cache(maxsize=64)
def standard_sequence(meant: Convention, argument: Expr, roles: Roles) -> Recurrent:
    images = {ARGUMENT: NormalForm(roles).function(argument)}
    require_explicit(images[ARGUMENT])

    def term(n: int) -> Algebraic:
        return substitute(meant.term(n), images)

    if (algebraic := meant.generating) is not None:
        # The argument goes into the recurrence, since it might move the branch of a root.
        def find() -> Recurrence:
            general = _recurrence_of(algebraic(variable(COUNTER)), COUNTER)
            return Recurrence(
                tuple(substitute(p, images) for p in general.coefficients), general.start
            )

        return replace(by_recurrence("coefficient", term, find), source=(meant, argument))
    if (elementary := meant.elementary) is None:
        raise UnsupportedError("a standard sequence has no generating function that we can use")

    def series(u: Algebraic, tower: Tower) -> Algebraic:
        if meant.is_polynomial:
            return elementary(u, tower, tower.lifted(images[ARGUMENT]))
        return elementary(u, tower)

    found = Recurrent("standard", term, series=series, is_exponential=meant.is_exponential)
    found.source = meant, argument
    return replace(found, find_rule=partial(first_order, step=meant.step)) if meant.step else found


def _recurrence_of(function: Algebraic, name: str) -> Recurrence:
    equation = differential_equation(minimal_polynomial(function), name, function)
    return recurrence(equation, expand(function, name).__getitem__, name)


@lru_cache(maxsize=64)
def _coefficients(expr: Expr, name: str, roles: Roles) -> tuple[Recurrent, int]:
    """The coefficients of a function from its least power on, and that power."""
    t = variable(name)
    with suppress(UnsupportedError):
        require_explicit(function := NormalForm(roles).function(expr))
        if not hangs_on_order(function, name, roles):
            low = min(expand(function, name).start, 0)
            term, find = expand(function / t**low, name).__getitem__, _recurrence_of
            return by_recurrence("coefficient", term, partial(find, function / t**low, name)), low
    tower = Tower(name, is_linear=True)
    read = Elementary(tower, roles)
    function = read(read.written_out(expr))
    low = min(tower.series(function).start, 0)
    term = tower.series(function / t**low).__getitem__
    equation = DifferentialEquation(tower.equation(function / t**low), number(0))
    return by_recurrence("coefficient", term, lambda: recurrence(equation, term, name)), low


@lru_cache(maxsize=64)
def _defined(sequence: RecurrentSequence, roles: Roles) -> Recurrent:
    def rule(own: Recurrent) -> Rule:
        for start in range(sequence.start, sequence.start + MAX_START):
            read = HolonomicTerms(roles, {sequence.index: AffineForm.of(M) + start})
            with suppress(Split, ZeroDivisionError):
                left, right = map(read, sequence.recurrence())
                return solved_for_last(own, read.add([left, read.negate(right)]))
        raise UnsupportedError("the terms of a sequence follow no one rule")

    def term(n: int) -> Algebraic:
        value = sequence.at(number(n))
        assert isinstance(value, Algebraic)
        return value

    return Recurrent("sequence", term, rule, source=sequence)


@lru_cache(maxsize=64)
def _definite(total: e.Sum, letter: str, roles: Roles) -> tuple[Recurrent, int]:
    """A sum with one free index as a sequence, and the index from which it has values."""

    def term(n: int) -> Algebraic:
        return NormalForm.at_point(roles, {letter: n}).function(total)

    def rule(own: Recurrent) -> Rule:
        return rule_of_sum(own, lambda n: HolonomicTerms(roles, {letter: n})(total))

    sequence = Recurrent("sum", term, rule, source=(total, letter))
    first = sequence.rule.start
    with suppress(ZeroDivisionError):
        while first and term(first - 1) is not None:
            first -= 1
    return sequence, first
