"""An identity between infinite products in q: write each side as Π (1 - q^m)^e(m), and compare."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, total, variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import INDEX, terms_of
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.evaluate.series_shapes import series_variables
from kernelproof.expr import nodes as e
from kernelproof.expr.calculus import written_out
from kernelproof.expr.definitions import StandardSequence
from kernelproof.expr.nodes import Expr
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import ZERO, is_endless, walk_through
from kernelproof.prove.evidence import Decide, Evidence, Phrase, Proof

_MAX_DEGREE, _MAX_CASES = 60, 5000
_NO_PRODUCT = "it is no product of factors 1 - q^m"


class Run(NamedTuple):
    """(1 - q^m)^exponent for m = first, first + step, ... With step 0 it is one factor."""

    first: int
    step: int
    exponent: int

    def at(self, m: int) -> int:
        is_in = (
            m >= self.first and (m - self.first) % self.step == 0 if self.step else m == self.first
        )
        return self.exponent * is_in


@dataclass(frozen=True)
class SameExponents(Proof):
    """The runs of the left side over the right one cancel."""

    runs: tuple[Run, ...]

    def method(self) -> Phrase:
        return ("as products of cyclotomic factors, both sides have each factor equally often",)


def prove(relation: Relation, _: Decide) -> Evidence | None:
    parts, names = walk_through(*relation.sides), series_variables(relation.roles, *relation.sides)
    if relation.indices or relation.is_asymptotic or len(names) != 1:
        return None
    if not any(isinstance(part, e.Product) and is_endless(part) for part in parts):
        return None
    reader = _Reader(names[0], NormalForm(relation.roles))
    runs = tuple(reader.runs(written_out(e.Divide(*relation.sides)), 1))
    cases = max((run.first for run in runs), default=0) + lcm(*(r.step or 1 for r in runs)) + 1
    if cases > _MAX_CASES or any(sum(run.at(m) for run in runs) for m in range(1, cases)):
        return None
    return SameExponents(relation, runs)


@dataclass(frozen=True)
class _Reader:
    """Inside a product, `evaluate` has its index run from the first value."""

    name: str
    evaluate: NormalForm

    def runs(self, expr: Expr, exponent: int) -> Iterator[Run]:
        match expr:
            case e.Multiply(factors):
                for factor in factors:
                    yield from self.runs(factor, exponent)
            case e.Divide(top, bottom) if top is not ZERO:
                yield from self.runs(top, exponent)
                yield from self.runs(bottom, -exponent)
            case e.Power(base, count) if not count.letters:
                yield from self.runs(base, exponent * self.evaluate.integer(count))
            case e.Product(index, first, e.Infinity(), factor) if not self.evaluate.bound:
                running = variable(INDEX) + self.evaluate.integer(first)
                inside = _Reader(self.name, self.evaluate.with_index(index, running))
                yield from inside.runs(factor, exponent)
            case e.Sum(n, first, e.Infinity(), e.Multiply(factors)) if first is ZERO:
                yield from self._of_series(n, factors, exponent)
            case _:
                yield from self._of_polynomial(expr, exponent)

    def _of_series(self, n: e.Variable, factors: tuple[Expr, ...], exponent: int) -> Iterator[Run]:
        """The generating function of a standard sequence."""
        match [x for x in factors if x is not e.Power(e.Variable(self.name), n)]:
            case [e.Named(definition=StandardSequence(meant=meant), subscripts=(own,))] if own is n:
                if meant.euler_exponent and len(factors) == 2 and not self.evaluate.bound:
                    yield Run(1, 1, exponent * meant.euler_exponent)
                    return
        raise UnsupportedError(_NO_PRODUCT)

    def _of_polynomial(self, expr: Expr, exponent: int) -> Iterator[Run]:
        """It is a polynomial in one q^(first + step·index), with the constant term 1."""
        monomials = []
        for term in terms_of(self.evaluate(expr)):
            slope, q = term.bases.get(INDEX, ONE), variable(self.name)
            is_plain = term.coefficient.den.is_one() and not (
                term.residues or term.coefficient.roots
            )
            if not is_plain or slope != q ** degree(slope, self.name):
                raise UnsupportedError(_NO_PRODUCT)
            powers = enumerate(term.coefficient.coefficients(self.name))
            monomials += [(k, degree(slope, self.name), c) for k, c in powers if c]
        first, step = gcd(*(x[0] for x in monomials)), gcd(*(x[1] for x in monomials))
        is_run = bool(self.evaluate.bound) and (len(monomials) > 1 or step > 0)
        if any(k * step != slope * first for k, slope, _ in monomials) or (
            is_run and not first * step
        ):
            raise UnsupportedError(_NO_PRODUCT)
        poly = total(c * variable(self.name) ** (k // (first or 1)) for k, _, c in monomials)
        for m, count in _cyclotomic(poly, self.name):
            yield Run(m * first, m * step, count * exponent)


def _cyclotomic(function: Algebraic, name: str) -> Iterator[tuple[int, int]]:
    """The m and e of function = Π (1 - q^m)^e, which it takes off one by one."""
    # For any other polynomial the exponents grow without end, and the function with them.
    while function.num.total_degree() <= 4 * _MAX_DEGREE:
        if function == 1:
            return
        series = expand(function - 1, name)
        count = -(series[m := series.valuation()].integer() or 0)
        if not count or abs(count) > _MAX_DEGREE or not 0 < m <= _MAX_DEGREE:
            break
        yield m, count
        function /= (1 - variable(name) ** m) ** count
    raise UnsupportedError(_NO_PRODUCT)
