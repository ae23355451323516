"""An expression as a member of a tower of elementary functions of one variable."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import prod

from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, total, variable
from kernelproof.algebra.series.tower import Tower
from kernelproof.algebra.summation.cones import AffineForm, Split
from kernelproof.algebra.summation.family import INDEX, CaseSplit
from kernelproof.algebra.summation.generating import generating, generating_all
from kernelproof.algebra.summation.hypergeometric import ENDLESS, HypergeometricTerm, power
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.fold import Domain
from kernelproof.evaluate.guards import hangs_on_order, require_explicit
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import fresh_index, put, written_out
from kernelproof.expr.nodes import Expr
from kernelproof.expr.ranges import Cell
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import ZERO, integer, is_endless, is_exponential, is_root, walk_through
from kernelproof.lexicon.letters import EULER

_MAX_POWER, _MAX_PEELED = 12, 3
_AMBIGUOUS = "a part of it has several values or expansions"
_ROW = INDEX + "_row"
# Each as a quotient of sine, cosine and 1.
_QUOTIENTS = {"sin": "s1", "cos": "c1", "tan": "sc", "cot": "cs", "sec": "1c", "csc": "1s"}
# Each by the sign and the exponent of its derivative (1 ± t²)^r.
_ARCS = {
    "arcsin": (-1, fmpq(-1, 2)),
    "arctan": (1, fmpq(-1)),
    "arcsinh": (1, fmpq(-1, 2)),
    "arctanh": (-1, fmpq(-1)),
}


@dataclass(frozen=True)
class Elementary(Domain[Algebraic]):
    """It takes formulas that are `written_out`. `summands` reads a sum, at given indices."""

    tower: Tower
    roles: Roles
    summands: Callable[[Cell], Callable[[Expr], list[HypergeometricTerm]]] | None = None

    def __call__(self, expr: Expr) -> Algebraic:
        if expr.letters.isdisjoint(EULER) and not expr.has(e.Apply, e.Infinity):
            with suppress(UnsupportedError, CaseSplit):
                return self.other(expr)
        return super().__call__(expr)

    def written_out(self, expr: Expr) -> Expr:
        """A root has its branch from the origin, so one of its variables must stay there."""
        for part in walk_through(expr):
            match part:
                case e.Call(function=function, variables=letters, arguments=values):
                    own = list(letters)
                case e.At(function, variables, values):
                    letters = tuple(x.letter for x in variables)
                    own = series_variables(self.roles, function)
                case _:
                    continue
            images = dict(zip(letters, values, strict=False))
            is_far = own and not any(self._is_near(images.get(x, e.Variable(x))) for x in own)
            if is_far and any(map(is_root, walk_through(function))):
                raise UnsupportedError("a root is taken far from the point that fixes its branch")
        return written_out(expr)

    def _is_near(self, value: Expr) -> bool:
        if isinstance(value, e.Variable):
            return self.roles.is_small(value.letter)
        with suppress(UnsupportedError):
            series = self.tower.series(self(written_out(value)))
            return not any(series.terms(min(series.start, 0), 1))
        return False

    def other(self, expr: Expr) -> Algebraic:
        evaluate = NormalForm(self.roles, shared=False)
        value = evaluate.function(expr)
        if evaluate.conventions:
            raise UnsupportedError(_AMBIGUOUS)
        return self.lifted(value)

    def lifted(self, value: Algebraic) -> Algebraic:
        self._require_series(value)
        return self.tower.lifted(value)

    def _require_series(self, value: Algebraic) -> None:
        require_explicit(value)
        if hangs_on_order(value, self.tower.name, self.roles):
            raise UnsupportedError(_AMBIGUOUS)

    def add(self, terms: list[Algebraic]) -> Algebraic:
        return total(terms)

    def negate(self, value: Algebraic) -> Algebraic:
        return -value

    def multiply(self, factors: list[Algebraic]) -> Algebraic:
        return prod(factors, start=ONE)

    def reciprocal(self, expr: Expr) -> Algebraic:
        return self.tower.inverse(self(expr))

    def power(self, expr: e.Power) -> Algebraic:
        exponent = self(expr.exponent)
        if is_exponential(expr):
            return self.tower.exp(exponent)
        if (whole := exponent.integer()) is None:
            return self.tower.power(self(expr.base), exponent)
        if abs(whole) > _MAX_POWER:
            raise UnsupportedError("a proof would be past the limit on size")
        return (self(expr.base) if whole >= 0 else self.reciprocal(expr.base)) ** abs(whole)

    def apply(self, expr: e.Apply) -> Algebraic:
        word, tower = expr.operation.word, self.tower
        if word in ("exp", "log"):
            return (tower.exp if word == "exp" else tower.log)(self(expr.arguments[0]))
        if word in _ARCS and tower.name in expr.letters:
            (sign, exponent), u = _ARCS[word], self(expr.arguments[0])
            inside = 1 + sign * u * u
            return tower.arc(
                u, 1 / inside if exponent == -1 else tower.power(inside, number(exponent))
            )
        if word.removesuffix("h") not in _QUOTIENTS or not any(
            map(self.roles.is_small, expr.letters)
        ):
            return self.other(expr)
        u = self(expr.arguments[0])
        if word.endswith("h"):
            sine, cosine = ((tower.exp(u) + sign / tower.exp(u)) / 2 for sign in (-1, 1))
        else:
            sine, cosine = tower.sine_and_cosine(u)
        top, bottom = (
            {"s": sine, "c": cosine, "1": ONE}[x] for x in _QUOTIENTS[word.removesuffix("h")]
        )
        return top * tower.inverse(bottom)

    def integral(self, expr: e.Integral) -> Algebraic:
        """The upper bound's variable may stand in a polynomial factor, as in ∫ (x - t)·f(t) dt."""
        if expr.start is not ZERO:
            return self.other(expr)
        if expr.integrand.has(e.Named):
            raise UnsupportedError("a part of it has no formula in closed form")
        tower, held = self.tower, fresh_index(expr)
        images: dict[Expr, Expr] = {e.Variable(tower.name): held, expr.variable: expr.end}
        end, integrand = self(expr.end), self(put(expr.integrand, images))
        parts = [c / integrand.denominator for c in integrand.numerator.coefficients(held.letter)]
        if any(tower.involves(part, held.letter) for part in parts):
            raise UnsupportedError("an integrand depends on the bound of its integral")
        x = variable(tower.name)
        return total(x**k * tower.arc(end, part) for k, part in enumerate(parts) if part)

    def sum(self, expr: e.Sum) -> Algebraic:
        if self.summands is None or not expr.has(e.Infinity):
            return self.other(expr)
        with suppress(UnsupportedError, CaseSplit):
            return self.other(expr)
        if is_endless(expr) and expr.term.has(e.Sum):
            with suppress(UnsupportedError):
                return self._by_rows(expr)
        return total(map(self._summed, self.summands({})(expr)))

    def _by_rows(self, expr: e.Sum) -> Algebraic:
        """A series whose coefficients are sums. Its first terms may need a rule of their own."""
        assert self.summands is not None
        first, z = NormalForm(self.roles).integer(expr.first), variable(self.tower.name)
        n, found = AffineForm.of(_ROW), total([])
        for start in range(first, first + _MAX_PEELED):
            with suppress(Split):
                terms = self.summands({expr.index.letter: n + start})(expr.term)
                terms = [term * power(z, -n - start) for term in terms]
                for term in terms:
                    self._require_coefficient(term)
                return found + z**start * generating_all(terms, _ROW, z, self.tower)
            found += self(put(expr.term, {expr.index: integer(start)}))
        raise UnsupportedError("the terms of a sum follow no one rule")

    def _require_coefficient(self, term: HypergeometricTerm) -> None:
        parts = [term.coefficient, *term.bases.values()]
        for part in parts:
            require_explicit(part)
        if term.residue or any(self.tower.name in part.variables for part in parts):
            raise UnsupportedError("we know no generating function for a part of it")

    def _summed(self, term: HypergeometricTerm) -> Algebraic:
        for part in (term.coefficient, *term.bases.values()):
            self._require_series(part)
        if term.length == ENDLESS:
            return generating(term, ONE, self.tower)
        if not term.is_plain or term.unknowns:
            raise UnsupportedError("we know no generating function for a part of it")
        return self.tower.lifted(term.coefficient)
