"""Read a formula as an asymptotic expansion in one index. Each O-term becomes an unknown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count

from flint import fmpq

from kernelproof.algebra.asymptotics.expansion import (
    Expansion,
    constant,
    dominant,
    merged,
    of_coefficient,
    of_gamma,
    of_growth,
)
from kernelproof.algebra.asymptotics.growth import Growth, gamma
from kernelproof.algebra.fields.algebraic import ONE, Algebraic, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.laurent import expand, valuation
from kernelproof.algebra.summation.cones import AffineForm
from kernelproof.algebra.summation.family import INDEX, CaseSplit, indices_in
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, T, from_family, moved
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import MAX_DEFINITION_DEPTH, Evaluator
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined
from kernelproof.meaning.scope import Key, Scope, letters_in

# The prefix of the bounded unknown in an O-term.
SLACK = "_o"
_MAX_SHIFT = 200


def has_slack(value: Algebraic) -> bool:
    return any(name.startswith(SLACK) for name in value.variables)


@dataclass(frozen=True)
class Expander:
    """`depth` is how many whole powers of the index are kept below a leading term."""

    scope: Scope
    index: str
    depth: int
    nesting: int = 0
    slacks: Iterator[int] = field(default_factory=count)

    def __call__(self, node: Node) -> list[Expansion]:
        if self.index not in letters_in(node) and not node.find("order"):
            value = Evaluator(self.scope).function(node)
            if self.index in value.variables:
                raise UnsupportedError("a name in it depends on the index")
            return merged([constant(value)])
        children = node.children
        match node.kind:
            case "letter":
                return [constant(ONE, 1)]
            case "sum":
                return self._sum(children)
            case "signed" if node.text in "+-":
                return _product(self(children[0]), [constant(ONE if node.text == "+" else -ONE)])
            case "group" if len(children) == 1 and node.text in "([":
                return self(children[0])
            case "product":
                return reduce(_product, map(self, children))
            case "fraction":
                return _product(self(children[0]), self._raised(children[1], fmpq(-1)))
            case "root" if len(children) == 1:
                return self._raised(children[0], fmpq(1, 2))
            case "power":
                return self._power(*children)
            case "factorial" if node.text == "!":
                return [self._factorial(self._line(children[0]))]
            case "binomial" if len(children) == 2 and all(map(self._grows, self._parts(node))):
                top, first, second = map(self._factorial, self._parts(node))
                return [top * (first * second).raised(fmpq(-1), self.depth)]
            case "order" if len(children) == 1:
                return self._slack(children[0], fmpq(0))
        return self._abbreviation(node) or self._evaluated(node)

    def one(self, node: Node) -> Expansion:
        return dominant(self(node), self.depth)

    def _sum(self, terms: tuple[Node, ...]) -> list[Expansion]:
        if terms[-1].unsigned.kind != "dots":
            return merged(part for term in terms for part in self(term))
        growths = [self.one(term).leading for term in terms[-3:-1]]
        if len(growths) < 2 or growths[0].compare(growths[1]) <= 0:
            raise UnsupportedError("the terms before the dots do not get smaller")
        return merged([*self._sum(terms[:-1]), *self._slack(terms[-2], fmpq(-1, 4))])

    def _slack(self, size: Node, shift: fmpq) -> list[Expansion]:
        lead = self.one(size).leading
        unknown = variable(f"{SLACK}{next(self.slacks)}")
        return [of_growth(replace(lead, constant=unknown, exponent=lead.exponent + shift))]

    def _line(self, node: Node) -> AffineForm:
        line = AffineForm.of(self._evaluator(0).function(node))
        if len(line.indices) < len(line.slopes):
            raise UnsupportedError("an exponent or a factorial depends on a second letter")
        return line

    def _evaluator(self, shift: int) -> Evaluator:
        return Evaluator(self.scope, {self.index: variable(INDEX + self.index) + shift})

    def _raised(self, base: Node, exponent: fmpq) -> list[Expansion]:
        if exponent.q == 1 and 0 < exponent <= 12:
            return reduce(_product, [self(base)] * int(exponent.p))
        if has_slack((expansion := self.one(base)).leading.constant):
            raise UnsupportedError("it divides by an O-term, or takes a root of one")
        return [expansion.raised(exponent, self.depth)]

    def _power(self, base: Node, exponent: Node) -> list[Expansion]:
        line = self._line(exponent)
        if not (slope := line.slope(INDEX + self.index)):
            return self._raised(base, line.constant)
        expansion = self.one(base)
        lead, exact = expansion.leading, expansion.remainder is None and len(expansion.terms) == 1
        if not exact or lead.rate != 1 or lead.stirling or has_slack(lead.constant):
            raise UnsupportedError("both a base and its exponent grow")
        rate = constant(lead.constant).raised(slope, self.depth).leading.constant
        if stirling := lead.exponent * slope:
            if Key("e") in self.scope.names or stirling.q != 1:
                raise UnsupportedError("both a base and its exponent grow")
            rate *= variable("e") ** int(stirling.p)
        scale = of_growth(Growth(ONE, rate, fmpq(0), stirling))
        return [scale * expansion.raised(line.constant, self.depth)]

    def _parts(self, binomial: Node) -> list[AffineForm]:
        top, bottom = map(self._line, binomial.children)
        return [top, bottom, top - bottom]

    def _grows(self, line: AffineForm) -> bool:
        slope = line.slope(INDEX + self.index)
        small = max(slope, abs(line.constant)) <= _MAX_SHIFT
        return line.is_whole and small and (slope > 0 or (slope == 0 and line.constant >= 0))

    def _factorial(self, line: AffineForm) -> Expansion:
        if not self._grows(line):
            raise UnsupportedError("a factorial does not grow with the index")
        if slope := line.slope(INDEX + self.index):
            return of_gamma(int(slope.p), line.constant + 1, self.depth)
        return constant(gamma(line.constant + 1))

    def _abbreviation(self, node: Node) -> list[Expansion] | None:
        meaning, indices = self.scope.lookup(node) or (None, ())
        if not isinstance(meaning, Defined) or indices != (Node("letter", self.index),):
            return None
        if self.nesting > MAX_DEFINITION_DEPTH:
            raise UnsupportedError("a definition refers to itself")
        inner = replace(self, scope=meaning.scope(), index=meaning.indices[0])
        reading = meaning.readings[self.scope.readings.get(meaning, 0)]
        return replace(inner, nesting=self.nesting + 1)(reading)

    def _evaluated(self, node: Node) -> list[Expansion]:
        """Its exact form, from some index on."""
        index = INDEX + self.index
        for shift in (0, 1, 2, 4, 8, 30):
            try:
                terms = from_family(self._evaluator(shift)(node))
            except (CaseSplit, ZeroDivisionError):
                continue
            return merged(map(self._term, moved(terms, {index: AffineForm.of(index) - shift})))
        raise UnsupportedError("we know no leading term for a part of it")

    def _term(self, term: HypergeometricTerm) -> Expansion:
        index = INDEX + self.index
        base = term.bases.get(index, ONE)
        if self.index in (*base.variables, *term.coefficient.variables):
            raise UnsupportedError("a name in it depends on the index")
        if not term.residue:
            series = expand(substitute(term.coefficient, {index: 1 / variable("_r")}), "_r")
            exact = index not in term.coefficient.denominator.variables and not any(
                root.depends_on(index) for root in term.coefficient.roots
            )
            stop = 1 if exact else series.valuation() + self.depth
            terms = {fmpq(-k): series[k] for k in range(series.start, stop)}
            return Expansion(terms, None if exact else fmpq(-stop), base).cut(None)
        slope = -valuation(base, T)
        rate = (base * variable(T) ** slope).shrunk()
        if slope <= 0 or T in rate.variables or indices_in(term.coefficient):
            raise UnsupportedError("the function under the coefficient changes with the index")
        found = of_coefficient(term.coefficient * variable(T), T, slope, self.depth)
        return replace(found, rate=found.rate * rate)


def _product(first: list[Expansion], second: list[Expansion]) -> list[Expansion]:
    return merged(a * b for a in first for b in second)
