"""Checks that two elementary or algebraic series are the same."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeGuard, cast

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, sqrt, total, variable
from kernelproof.algebra.fields.univariate import degree, factors, roots_of
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.series.tower import Tower, Vanishing
from kernelproof.algebra.series.transcendental import starting_with
from kernelproof.algebra.summation.cones import AffineForm, K
from kernelproof.algebra.summation.hypergeometric import ENDLESS, HypergeometricTerm, gamma
from kernelproof.algebra.summation.recurrent import Recurrent
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.domains.elementary import Elementary
from kernelproof.evaluate.domains.holonomic import HolonomicTerms
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ZERO, integer, is_exponential, is_infinite_sum, walk_through
from kernelproof.models.conventions import Convention
from kernelproof.prove import elementary
from kernelproof.prove.evidence import Decide
from kernelproof.prove.identity import SameNormalForm
from kernelproof.report.certificate_code import require_small
from kernelproof.report.certificate_core import Check
from kernelproof.report.certificate_parts import MAX_GENERATORS
from kernelproof.report.certificate_points import Rehearsal
from kernelproof.report.certificate_series import (
    SeriesRehearsal,
    algebraic_value,
    branch_of,
    without_calls,
    without_identities,
)
from kernelproof.report.certificate_spelling import ELEMENTARY, Spelling
from kernelproof.report.certificate_terms import OtherRouteError, ScriptTerms

_MAX_STEPS, _MAX_SIZE, _MAX_PARTS, _MAX_ORDER = 5, 120, 60, 3
_IN_SUMS = (
    *(e.Number, e.Variable, e.Add, e.Negate, e.Multiply, e.Divide, e.Power),
    *(e.Binomial, e.Factorial, e.Pochhammer, e.Named),
)
_BEYOND = "the script cannot write a part of it as an elementary series"


class _ByGeneratingFunctions(Spelling):
    def standard_code(self, meant: Convention, name: str) -> str:
        if meant.elementary and not meant.weights:
            return self.by_generating_function(meant)
        return super().standard_code(meant, name)


@dataclass(frozen=True)
class _Walk:
    """It follows the script through a formula in one variable, which may stand for a series."""

    series: SeriesRehearsal
    is_composed: bool = False

    def __call__(self, expr: Expr) -> None:
        name, spell = self.series.name, self.series.spell
        if (value := algebraic_value(expr, self.series.exact)) is not None:
            expand(value, name)
            return
        match expr:
            case e.Abbreviation(formula=formula, subscripts=()):
                self(formula.body)
            case e.Named() if (value := branch_of(expr)) is not None and not self.is_composed:
                require_small(all(root.main == name for root in value.roots))
            case e.Call():
                self(without_calls(expr, spell))
            case e.At() if (plain := without_identities(expr, spell)) is not expr:
                self(plain)
            case e.At(_, (x,), (image,)) if image is ZERO:
                replace(self.series, name=x.letter)(expr)[0]
            case e.At(operand, (x,), (image,)) | e.Integral(x, e.Number(0, 0), image, operand):
                self._compose(operand, x, image)
            case e.Derivative(e.Variable(letter), _, operand) if letter == name:
                self(operand)
            case e.Sum() if is_infinite_sum(expr):
                self._sum(expr)
            case e.Apply(operation) if operation.word not in ELEMENTARY:
                raise UnsupportedError(_BEYOND)
            case e.Apply() | e.Power() | e.Root():
                # The script takes a function only where that has a series.
                self.series(expr)
                for part in expr.parts[-1:] if is_exponential(expr) else expr.parts:
                    self(part)
            case e.Add() | e.Negate() | e.Multiply() | e.Divide():
                for part in expr.parts:
                    self(part)
            case _:
                raise UnsupportedError(_BEYOND)

    def _compose(self, operand: Expr, x: e.Variable, image: Expr) -> None:
        name = self.series.name
        if x.letter != name and self.series.spell.mentions(operand, name):
            raise UnsupportedError("it composes a series in two variables")
        self(image)
        self.series.order(starting_with(0, self.series(image)))
        _Walk(replace(self.series, name=x.letter), is_composed=True)(operand)

    def _sum(self, expr: e.Sum) -> None:
        try:
            expand(self.series.exact.function(expr), self.series.name)
            return
        except LimitError:
            raise
        except UnsupportedError:
            pass
        for term in _terms_of(expr, self.series.exact.roles):
            if term.length == ENDLESS:
                _require_known_sum(term, self.series.name)


def _terms_of(expr: e.Sum, roles: Roles) -> list[HypergeometricTerm]:
    parts = [p.function if _is_own_call(p) else p for p in expr.term.walk()]
    is_read = all(isinstance(p, _IN_SUMS) and not is_exponential(p) for p in parts)
    if is_read and not any(isinstance(p, e.Named) and not p.subscripts for p in parts):
        with suppress(OtherRouteError):
            terms = (read := ScriptTerms(roles, {}))._operator(expr)
            if not read.notes.has_strides:
                return terms
    raise UnsupportedError(_BEYOND)


def _require_known_sum(term: HypergeometricTerm, name: str) -> None:
    """It is a term that the script can sum, times a fraction whose poles are -1, -2, ..."""
    k = AffineForm.of(K)
    once, twice = gamma(k + 1, -1), gamma(k * 2 + 1, -1)
    known = [HypergeometricTerm(ONE), once, twice]
    known += [gamma(x) * once for x in term.gammas if x.slope(K) == 1 and not x.is_whole]
    for sequence, (form, *others) in term.unknowns[:1]:
        assert isinstance(sequence, Recurrent)
        is_plain = sequence.series and not (others or sequence.involves(name) or form.constant < 0)
        scales = {1: once, 2: twice} if sequence.is_exponential else {1: known[0]}
        scale = scales.get(int(form.slope(K).p))
        known = [sequence.at(form) * scale] if scale and is_plain else []
    for like in known:
        weight = replace(term, bases={}).over(replace(like, bases={}))
        if weight is None or any(form.slope(name) for form in term.gammas):
            continue
        poles = (f for f, _ in factors((weight / like.coefficient).denominator) if K in f.variables)
        u = term.bases.get(K, ONE) / like.bases.get(K, ONE)
        starting_with(0, expand(u, name))
        if like.bases:
            # The even part of a series is taken at the root of its variable.
            require_small(u.sign() > 0 and not sqrt(u).roots)
        if all(degree(f, K) == 1 and -12 <= (roots_of(f, K)[0].integer() or 0) < 0 for f in poles):
            return
    raise UnsupportedError("the script knows no generating function for one of its sums")


def _is_own_call(expr: Expr) -> TypeGuard[e.Call]:
    is_call = isinstance(expr, e.Call) and not expr.primes
    return is_call and expr.parts[1:] == tuple(map(e.Variable, cast(e.Call, expr).variables))


def _walk_for(check: Check) -> _Walk | None:
    relation = check.relation
    if relation.indices or not (letters := series_variables(relation.roles, *relation.sides)):
        return None
    spell = _ByGeneratingFunctions(check.names, relation.roles, (), series=True)
    return _Walk(SeriesRehearsal(letters[0], Rehearsal.of(relation.roles, {}), spell, 4))


def _require_short(tower: Tower, difference: Algebraic, steps: Sequence[Vanishing]) -> None:
    sizes = [difference.size, *(x.size for step in steps for x in step)]
    require_small(len(steps) <= _MAX_STEPS and max(sizes) <= _MAX_SIZE)
    require_small(len(tower.generators) <= MAX_GENERATORS - 2)


def same_series(check: Check) -> str | None:
    if (walk := _walk_for(check)) is None:
        return None
    relation = check.relation
    code = walk.series.spell.all(*relation.sides, e.Variable(walk.series.name))
    for side in relation.sides:
        walk(side)
    parts = list(walk_through(*relation.sides))
    roots = {root for value in map(branch_of, parts) if value is not None for root in value.roots}
    # A proof by normal forms says nothing of how long the script's would be.
    require_small(len(parts) <= _MAX_PARTS or not isinstance(check.evidence, SameNormalForm))
    if roots and isinstance(check.evidence, SameNormalForm):
        # With one root and nothing else, the difference is a multiple of that root's polynomial.
        is_plain = not any(isinstance(p, e.Root | e.Sum | e.Apply | e.Integral) for p in parts)
        is_alone = len(roots) == 1 and len(roots.pop().below.variables) <= 2
        require_small(is_plain and is_alone)
        return f"same_series({code})"
    proof = check.evidence
    if not isinstance(proof, elementary.ZeroInTower):
        # It asks no other prover.
        proof = elementary.prove(relation, cast(Decide, None)) or proof
    if not isinstance(proof, elementary.ZeroInTower):
        raise UnsupportedError(_BEYOND)
    _require_short(proof.tower, proof.difference, proof.steps)
    return f"same_series({code})"


def _lone_sum(expr: Expr) -> tuple[e.Sum, list[Expr]] | None:
    """A product as its one infinite sum, and its other factors."""
    match expr:
        case e.Sum() if is_infinite_sum(expr):
            return expr, []
        case e.Call(function=inner) if _is_own_call(expr):
            return _lone_sum(inner)
        case e.Abbreviation(formula=formula, subscripts=()):
            return _lone_sum(formula.body)
        case e.Negate(operand):
            return _lone_sum(e.Multiply((integer(-1), operand)))
        case e.Multiply(parts):
            holders = [x for x in parts if any(isinstance(p, e.Sum) for p in walk_through(x))]
            if len(holders) == 1 and (found := _lone_sum(holders[0])):
                return found[0], [*found[1], *(x for x in parts if x is not holders[0])]
    return None


def same_by_ratio(check: Check) -> str | None:
    """A hypergeometric series equals the other side, if that obeys its differential equation."""
    sides = sorted(check.relation.sides, key=lambda side: _lone_sum(side) is None)
    if (walk := _walk_for(check)) is None or (found := _lone_sum(sides[0])) is None:
        return None
    name, roles, (whole, others) = walk.series.name, check.relation.roles, found
    code = walk.series.spell.all(*sides, e.Variable(name))
    walk(other := e.Divide(sides[1], e.Multiply((integer(1), *others))))
    terms, tower, t = _terms_of(whole, roles), Tower(name), variable(name)
    term, *more = sorted(terms, key=lambda term: term.is_plain)
    if term.unknowns or term.is_plain or not all(x.is_plain for x in more):
        raise UnsupportedError(_BEYOND)
    base, first = term.bases.get(K, ONE), term.summand.at({K: AffineForm()}).coefficient
    low, step = valuation(term.coefficient, name), valuation(base, name)
    ratio = term.at({K: AffineForm.of(K) + 1}).over(term)
    assert ratio is not None
    plain = [term.coefficient / t**low, base / t**step, *(form.value for form in term.gammas)]
    if step < 1 or any(name in x.variables or x.roots for x in plain):
        raise UnsupportedError(_BEYOND)
    ratio /= term.coefficient
    weight = substitute(ratio.denominator, {K: variable(K) - 1})
    operator = (weight - ratio.numerator).coefficients(K)
    require_small(len(operator) <= _MAX_ORDER + 1 and abs(low) + step <= 12)
    require_small(all(x.height_bits() <= 20 for x in weight.num.coeffs()))
    read = Elementary(tower, roles, partial(HolonomicTerms, roles))
    power = read(read.written_out(other)) - total(read.lifted(x.coefficient) for x in more)
    image = -substitute(weight, {K: number(0)}) * first
    for c in operator:
        image += c * power
        require_small(power.size <= _MAX_SIZE)
        power = (tower.derivative(power) * t - power * low) / step
    if (steps := tower.vanishes(image)) is None:
        raise UnsupportedError(_BEYOND)
    _require_short(tower, image, steps)
    return f"same_by_ratio({code})"
