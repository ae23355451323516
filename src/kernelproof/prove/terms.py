"""Read a formula as hypergeometric terms, with their sums and residues, on one region."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic
from kernelproof.algebra.summation import factorials
from kernelproof.algebra.summation.closed_forms import convolution, hypergeometric_form
from kernelproof.algebra.summation.cones import AffineForm, Cone, Cut, K, Stretch, floor, threshold
from kernelproof.algebra.summation.elementary import exponential, logarithm
from kernelproof.algebra.summation.extraction import extract
from kernelproof.algebra.summation.factorials import whole_line
from kernelproof.algebra.summation.family import INDEX, CaseSplit, indices_in
from kernelproof.algebra.summation.geometric import is_small
from kernelproof.algebra.summation.hypergeometric import (
    ENDLESS,
    HypergeometricTerm,
    from_family,
    gather,
    moved,
    product,
)
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.exact import MAX_DEFINITION_DEPTH, MAX_SUM_TERMS, Evaluator
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.model_names import Defined
from kernelproof.meaning.scope import SERIES_LETTERS, Key, Scope, letters_in, taken_variables

_MAX_PIECES = 60
_MAX_POWER = 12
# The index of a product, and a stand-in for a subscript.
_J, _FRESH = INDEX + "_j", INDEX + "_f"


class _Factors(Cone):
    """The region inside a product. It notes each divisor, for the product to check."""

    def __init__(self, outer: Cone) -> None:
        self.outer, self.divisors = outer, list[Algebraic]()

    def nonnegative(self, line: AffineForm) -> bool:
        if line.slope(_J):
            raise UnsupportedError("the factors of a product are not rational in its index")
        return self.outer.nonnegative(line)

    def require_nonzero(self, value: Algebraic) -> None:
        self.divisors.append(value)


@dataclass(frozen=True)
class Reader:
    """`bound` gives each index letter its value. Its answers hold on all of `region`."""

    scope: Scope
    bound: Mapping[str, AffineForm]
    region: Cone = field(default_factory=Cone)
    depth: int = 0
    # Whether coefficients in a sum become factorials where they can.
    closes: bool = True

    def __call__(self, node: Node) -> list[HypergeometricTerm]:
        if self.bound.keys().isdisjoint(letters_in(node)):
            try:
                return self._evaluated(node)
            except LimitError:
                raise
            except UnsupportedError:
                pass
        return self._read(node)

    def _read(self, node: Node) -> list[HypergeometricTerm]:
        children = node.children
        match node.kind:
            case "letter" if node.text in self.bound:
                return gather([HypergeometricTerm(self.bound[node.text].value)])
            case "letter" | "subscript" | "call":
                return self._name(node)
            case "sum":
                return gather(term for child in children for term in self(child))
            case "signed" if node.text in "+-":
                return [term.scaled(1 if node.text == "+" else -1) for term in self(children[0])]
            case "product":
                return reduce(product, map(self, children))
            case "fraction":
                return product(self(children[0]), [self._inverse(self(children[1]))])
            case "function" | "power" if (series := self._elementary(node)) is not None:
                return series
            case "power":
                return self._power(node)
            case "group" if len(children) == 1 and node.text in ("\\lfloor", "\\lceil"):
                sign = 1 if node.text == "\\lfloor" else -1
                return gather(
                    [HypergeometricTerm((floor(self.line(children[0]) * sign) * sign).value)]
                )
            case "group" if len(children) == 1 and node.text in ("(", "[", "\\{"):
                return self(children[0])
            case "binomial" if len(children) == 2:
                return factorials.binomial(
                    self.line(children[0]), self.line(children[1]), self.region
                )
            case "factorial" if node.text in ("!", "!!"):
                rule = factorials.factorial if node.text == "!" else factorials.double_factorial
                return [rule(self.line(children[0]), self.region)]
            case "falling" | "rising":
                return self._pochhammer(node)
            case "iverson" if node.text in ("=", "\\ne", "<", ">", "\\le", "\\ge"):
                return [HypergeometricTerm(ONE)] * self._holds(node)
            case "series" | "extraction":
                return self._operator(node)
        return self._evaluated(node)

    def line(self, node: Node) -> AffineForm:
        return AffineForm.of(_rational(self(node)))

    def _with(self, letter: str, value: AffineForm, region: Cone | None = None) -> Reader:
        return replace(self, bound={**self.bound, letter: value}, region=region or self.region)

    def _evaluated(self, node: Node) -> list[HypergeometricTerm]:
        used = letters_in(node)
        bound = {letter: line.value for letter, line in self.bound.items() if letter in used}
        try:
            return from_family(Evaluator(self.scope, bound, self.depth)(node))
        except CaseSplit as split:
            if split.index == K:
                raise Cut(AffineForm.of(1)) from None
            if split.index == _FRESH:
                raise
            if split.index == _J or not any(x.slope(split.index) for x in self.bound.values()):
                raise UnsupportedError("a part of it changes its form with an index") from None
            raise threshold(split.index, split.start) from None

    def _inverse(self, terms: list[HypergeometricTerm]) -> HypergeometricTerm:
        if len(terms) > 1:
            raise UnsupportedError("it divides by a sum that depends on an index")
        if not terms:
            raise ZeroDivisionError("division by zero")
        inverse = terms[0] ** -1
        self.region.require_nonzero(terms[0].coefficient)
        return inverse

    def _power(self, node: Node) -> list[HypergeometricTerm]:
        base, exponent = self(node.children[0]), self.line(node.children[1])
        if not exponent.slopes and exponent.is_whole:
            n = int(exponent.constant.p)
            base = [self._inverse(base)] if n < 0 else base
            if len(base) == 1 and base[0].is_plain and not base[0].unknowns:
                return [base[0] ** abs(n)]
            if abs(n) <= _MAX_POWER:
                return reduce(product, [base] * abs(n), [HypergeometricTerm(ONE)])
        if not base:
            if not self.region.nonnegative(whole_line(exponent)):
                raise ZeroDivisionError("division by zero")
            return [HypergeometricTerm(ONE)] * self.region.is_zero(exponent)
        letter = Node("letter", _FRESH)
        return self._with(_FRESH, exponent)._evaluated(
            node.with_children((node.children[0], letter))
        )

    def _elementary(self, node: Node) -> list[HypergeometricTerm] | None:
        if type(self.region) is not Cone or not is_elementary(node, self.scope):
            return None
        argument = _rational(self(node.children[-1]))
        return (logarithm if node.text in ("\\log", "\\ln") else exponential)(argument)

    def _pochhammer(self, node: Node) -> list[HypergeometricTerm]:
        base, count = self.line(node.children[0]), whole_line(self.line(node.children[1]))
        if not self.region.nonnegative(count):
            raise factorials.NegativeFactorialError
        first = base if node.kind == "rising" else base - count + 1
        return factorials.pochhammer(first, count, self.region)

    def _holds(self, node: Node) -> bool:
        gap = whole_line(self.line(node.children[0]) - self.line(node.children[1]))
        if node.text in ("=", "\\ne"):
            return self.region.is_zero(gap) == (node.text == "=")
        holds = self.region.nonnegative(gap if node.text in ("\\ge", "<") else -gap)
        return holds == (node.text in ("\\ge", "\\le"))

    def _name(self, node: Node) -> list[HypergeometricTerm]:
        name, *arguments = node.children if node.kind == "call" else (node,)
        if (found := self.scope.lookup(name)) is None:
            if node.kind != "subscript":
                return self._evaluated(node)
            lines = tuple(whole_line(self.line(index)) for index in node.children[1:])
            return [HypergeometricTerm(ONE, unknowns=((to_latex(node.children[0]), lines),))]
        meaning, indices = found
        if isinstance(meaning, Defined) and (terms := self._defined(meaning, indices, arguments)):
            return terms[0]
        if len(indices) == 1 and not arguments:
            return self._member(node, indices[0])
        return self._evaluated(node)

    def _defined(
        self, meaning: Defined, indices: tuple[Node, ...], arguments: list[Node]
    ) -> tuple[list[HypergeometricTerm]] | None:
        """An abbreviation whose subscripts and arguments are all indices, or its own letters."""
        letters = meaning.calls.get(len(arguments), ()) if arguments else ()
        if len(letters) != len(arguments) or self.scope.readings or self.scope.assumed:
            return None
        if self.scope.values_set:
            return None
        if self.depth > MAX_DEFINITION_DEPTH:
            raise UnsupportedError("a definition refers to itself")
        bound = {}
        for letter, given in zip((*meaning.indices, *letters), (*indices, *arguments), strict=True):
            own = letter not in self.bound and Key(letter) not in self.scope.names
            if letter in letters and own and given == Node("letter", letter):
                continue
            if not letters_in(given) <= self.bound.keys():
                return None
            bound[letter] = whole_line(self.line(given))
        return (
            replace(self, scope=meaning.scope(), bound=bound, depth=self.depth + 1)(
                meaning.readings[0]
            ),
        )

    def _member(self, node: Node, index: Node) -> list[HypergeometricTerm]:
        """A member of a known sequence. Its subscript may fall while an index rises."""
        line, general = whole_line(self.line(index)), node.swap(index, Node("letter", _FRESH))
        for start in range(_MAX_PIECES):
            if not line.slopes or not self.region.nonnegative(line - start):
                fixed = AffineForm.of(start - 1) if start else line
                return self._with(_FRESH, fixed)._evaluated(general)
            try:
                terms = self._with(_FRESH, AffineForm.of(_FRESH) + start)._evaluated(general)
                if self.closes and line.slope(K):
                    terms = [t for term in terms for t in hypergeometric_form(term, _FRESH)]
            except (CaseSplit, ZeroDivisionError):
                continue
            return moved(terms, {_FRESH: line - start})
        raise UnsupportedError("the terms of a sequence follow no one rule")

    def _operator(self, node: Node) -> list[HypergeometricTerm]:
        """A sum, product or coefficient: by itself if we can, and else as a residue."""
        try:
            if node.kind == "extraction":
                return self._extraction(node)
            return self._series(node)
        except LimitError:
            raise
        except UnsupportedError as obstacle:
            try:
                return self._evaluated(node)
            except UnsupportedError:
                raise obstacle from None

    def _extraction(self, node: Node) -> list[HypergeometricTerm]:
        monomial, operand = node.children
        name, *others = taken_variables(node)
        taken = any(name in taken_variables(factor) for factor in operand.factors[1:])
        if others or taken or name in self.bound or Key(name) in self.scope.names:
            raise UnsupportedError("we take coefficients here in one free variable only")
        if (
            operand.text == "("
            and operand.kind == "group"
            and operand.children[0].kind == "sum"
            and len(operand.children) == 1
        ):
            # Term by term, so that a high power of the variable does not swell a certificate.
            parts = (node.with_children((monomial, term)) for term in operand.children[0].children)
            return gather(term for part in parts for term in self(part))
        if (
            monomial.kind == "power"
            and isinstance(self.region, Stretch)
            and self.bound.keys().isdisjoint(letters_in(operand))
        ):
            return self._member(node, monomial.children[1])
        if operand.find("series") is None and not isinstance(self.region, Stretch):
            try:
                return self._evaluated(node)
            except UnsupportedError:
                pass
        for unknown in self.scope.unknown(operand, frozenset((name, *self.bound))):
            is_number = operand.find("series") if unknown.children else unknown.text.islower()
            if not is_number and unknown.text != "\\mathrm{e}":
                raise UnsupportedError(f"nothing says what ${to_latex(unknown)}$ means")
        if isinstance(self.region, Stretch) and operand.find("series"):
            raise UnsupportedError("we know no recurrence for a sum of sums")
        position = self.line(monomial.children[1]) if monomial.kind == "power" else AffineForm.of(1)
        return extract(self(operand), name, whole_line(position), self.region)

    def _series(self, node: Node) -> list[HypergeometricTerm]:
        index, lower, upper, body = node.children
        first, is_sum = whole_line(self.line(lower)), node.text == "\\sum"
        count = None if upper.kind == "infinity" else whole_line(self.line(upper)) - first + 1
        if count is not None and not self.region.nonnegative(count - 1):
            count = AffineForm()
        if count is not None and not count.slopes:
            if count.constant > MAX_SUM_TERMS:
                raise LimitError(f"a sum or product has more than {MAX_SUM_TERMS} terms")
            each = [self._with(index.text, first + k)(body) for k in range(int(count.constant.p))]
            if is_sum:
                return gather(term for terms in each for term in terms)
            return reduce(product, each, [HypergeometricTerm(ONE)])
        if is_sum:
            return self._sum(index.text, first, count, body)
        if count is None or isinstance(self.region, _Factors):
            raise UnsupportedError("a product has no fixed number of factors")
        return self._product(index.text, first, count, body)

    def _sum(
        self, letter: str, first: AffineForm, count: AffineForm | None, body: Node
    ) -> list[HypergeometricTerm]:
        """Cut the range into stretches, on each of which the terms follow one rule."""
        if type(self.region) is not Cone:
            raise UnsupportedError("we know no recurrence for a sum of sums")
        found, pending = list[HypergeometricTerm](), [(first, count)]
        for _ in range(_MAX_PIECES):
            if not pending:
                return gather(found)
            start, length = pending.pop()
            if length is not None and not self.region.nonnegative(length - 1):
                continue
            if length is not None and not length.slopes:
                readers = (self._with(letter, start + k) for k in range(int(length.constant.p)))
                found += (term for reader in readers for term in reader(body))
                continue
            try:
                found += self._with(letter, start + AffineForm.of(K), Stretch(length))._summed(
                    body, length
                )
            except Cut as cut:
                rest = length and length - cut.position
                pending += [(start + cut.position, rest), (start, cut.position)]
        raise UnsupportedError("the terms of a sum follow no one rule")

    def _summed(self, body: Node, length: AffineForm | None) -> list[HypergeometricTerm]:
        factors = [self(factor) for factor in body.factors]
        if any(term.residue for terms in factors for term in terms):
            return convolution([replace(self, closes=False)(f) for f in body.factors], length)
        terms = reduce(product, factors)
        if not all(term.is_plain for term in terms):
            raise UnsupportedError("we know no recurrence for a sum of sums")
        if length is None and not all(map(_converges, terms)):
            raise UnsupportedError("the sum does not converge as a formal series")
        return [replace(term, length=length or ENDLESS) for term in terms]

    def _product(
        self, letter: str, first: AffineForm, count: AffineForm, body: Node
    ) -> list[HypergeometricTerm]:
        inside = _Factors(self.region)
        factor = _rational(self._with(letter, first + AffineForm.of(_J), inside)(body))
        for divisor in inside.divisors:
            if _J not in indices_in(divisor):
                self.region.require_nonzero(divisor)
            elif not factorials.rational_product(
                HypergeometricTerm(divisor), _J, count, self.region
            ):
                raise ZeroDivisionError("division by zero")
        return (
            factorials.rational_product(HypergeometricTerm(factor), _J, count, self.region)
            if factor
            else []
        )


def is_elementary(node: Node, scope: Scope) -> bool:
    """Whether it is an exponential or a logarithm of something with a series variable in it."""
    if node.kind == "power":
        named = node.children[0].text in ("e", "\\mathrm{e}") and Key("e") not in scope.names
    else:
        named = node.kind == "function" and node.text in ("\\exp", "\\log", "\\ln")
    return (
        named
        and len(node.children) == 1 + (node.kind == "power")
        and bool(letters_in(node.children[-1]) & SERIES_LETTERS)
    )


def _converges(term: HypergeometricTerm) -> bool:
    base = term.bases.get(K, ONE)
    return bool(base.variables) and is_small(base)


def _rational(terms: list[HypergeometricTerm]) -> Algebraic:
    if any(t.bases or t.gammas or t.unknowns or not t.is_plain for t in terms):
        raise UnsupportedError("an exponent, bound or factor is not rational in the indices")
    return terms[0].coefficient if terms else ZERO
