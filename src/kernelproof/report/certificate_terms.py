"""Formulas as the script's terms: how they are spelled, and how it will read them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import cast

from kernelproof.algebra.fields.algebraic import ONE, ZERO, variable
from kernelproof.algebra.fields.univariate import common_denominator
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.summation.cones import AffineForm, Cone, Strides
from kernelproof.algebra.summation.family import indices_in, without_ones
from kernelproof.algebra.summation.hypergeometric import HypergeometricTerm, gather
from kernelproof.algebra.summation.q_terms import QProduct
from kernelproof.algebra.summation.recurrent import M, Recurrent, Terms
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.holonomic import HolonomicTerms, standard_sequence
from kernelproof.evaluate.domains.hypergeometric import HypergeometricTerms, rational
from kernelproof.evaluate.domains.q_hypergeometric import QTerms
from kernelproof.expr import definitions as d
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import is_endless
from kernelproof.models.conventions import ARGUMENT, Convention
from kernelproof.report.certificate_code import (
    Code,
    Defined,
    Names,
    call_of,
    fixed_argument,
    require_plain,
    require_small,
)
from kernelproof.report.certificate_core import listed
from kernelproof.report.certificate_spelling import Spelling

OTHER_ROUTE = "its proof reads a part of it in a way that the script does not"


class OtherRouteError(Exception):
    """No domain takes this for its cue to try another way."""


@dataclass
class Notes:
    """What a reading has met."""

    # The sums that it took for sequences, each with its letter and first index, and the others.
    inner: dict[Expr, tuple[str, int]] = field(default_factory=dict)
    outer: set[Expr] = field(default_factory=set)
    recurrences: set[d.RecurrentSequence] = field(default_factory=set)
    has_strides: bool = False


@dataclass(frozen=True)
class AsTheScript(HypergeometricTerms):
    """It reads terms only in the ways that the script has."""

    notes: Notes = field(default_factory=Notes)

    def other(self, expr: Expr) -> Terms:
        terms = super().other(expr)
        if not (expr.letters.isdisjoint(self.bound) or isinstance(expr, e.Power | e.Variable)):
            raise OtherRouteError
        for term in terms:
            for part in (term.coefficient, *term.bases.values()):
                require_plain(part, 200)
        return terms

    def _operator(self, expr: e.Sum | e.Product) -> Terms:
        if type(self.region) is Cone:
            self.notes.outer.add(expr)
        return super()._operator(expr)

    def call(self, expr: e.Call) -> Terms:
        if (
            expr.letters.isdisjoint(self.bound)
            or _bindings(expr, frozenset(self.bound)) is not None
        ):
            return super().call(expr)
        function = expr.function
        if not expr.variables or not isinstance(function, e.Abbreviation):
            return super().call(expr)
        x = e.Variable(expr.variables[0])
        for _ in range(expr.primes):
            function = e.Derivative(x, e.Number(1, 0), function)
        return self(e.At(function, tuple(map(e.Variable, expr.variables)), expr.arguments))

    def _powers(self, expr: Expr) -> Terms:
        terms = self(expr)
        parts = (part for term in terms for part in (term.coefficient, *term.bases.values()))
        if any(t.gammas or t.unknowns or not t.is_plain for t in terms) or any(
            x.roots for x in parts
        ):
            raise OtherRouteError
        return terms

    def derivative(self, expr: e.Derivative) -> Terms:
        x, terms = expr.variable.letter, self._powers(expr.operand)
        for _ in range(cast(e.Number, expr.order).digits):
            for k, term in enumerate(terms):
                slopes = (variable(n) * derivative(b, x) / b for n, b in term.bases.items())
                c = sum(
                    (term.coefficient * slope for slope in slopes), derivative(term.coefficient, x)
                )
                terms = [*terms[:k], replace(term, coefficient=c), *terms[k + 1 :]]
        return gather(terms)

    def at(self, expr: e.At) -> Terms:
        images = {
            x.letter: rational(self(y)) for x, y in zip(expr.variables, expr.values, strict=False)
        }
        found = []
        for term in self._powers(expr.operand):
            parts = [
                term.coefficient.denominator,
                *(b.denominator * b.numerator for b in term.bases.values()),
            ]
            below = [substitute(part, images) for part in parts]
            if not all(below) or any(map(indices_in, (*below, *images.values()))):
                raise OtherRouteError
            bases = without_ones({n: substitute(b, images) for n, b in term.bases.items()})
            found.append(HypergeometricTerm(substitute(term.coefficient, images), bases))
        return gather(found)


@dataclass(frozen=True)
class ScriptTerms(AsTheScript, HolonomicTerms):
    def multiply(self, factors: list[Terms]) -> Terms:
        return HypergeometricTerms.multiply(self, factors)

    def _inner_sum(
        self, letter: str, first: AffineForm, count: AffineForm | None, body: Expr
    ) -> Terms:
        """A sum inside a sum is a sequence only as it is written, with its one free index."""
        if not all(map(is_named, terms := super()._inner_sum(letter, first, count, body))):
            raise UnsupportedError("the script knows no recurrence for a sum of sums")
        return terms

    def _term(self, sequence: Recurrent, subscript: Expr, first: int) -> Terms:
        match sequence.source:
            case (e.Sum() as total, str(letter)):
                self.notes.inner[total] = letter, first
            case d.RecurrentSequence() as defined:
                self.notes.recurrences.add(defined)
        return super()._term(sequence, subscript, first)

    def _summed(self, body: Expr, length: AffineForm | None) -> Terms:
        try:
            return super()._summed(body, length)
        except Strides:
            self.notes.has_strides = True
            raise


@dataclass(frozen=True)
class ScriptQTerms(ScriptTerms, QTerms):
    pass


def is_named(term: HypergeometricTerm) -> bool:
    """Whether the script has a word for each of its sequences."""
    for name, _ in term.unknowns:
        is_known = isinstance(name, Recurrent) and (name.source or name.name == "power")
        if not (is_known or isinstance(name, QProduct)):
            return False
    return True


def _bindings(call: e.Call, indices: frozenset[str]) -> dict[str, Expr] | None:
    """The variables that a call sets to indices, if its function is a plain formula in them."""
    name = call.function
    if not isinstance(name, e.Abbreviation) or call.primes or not call.variables:
        return None
    pairs = zip(call.variables, call.arguments, strict=False)
    moved = {x: a for x, a in pairs if a is not e.Variable(x) or x in indices}
    is_plain = not moved or not name.formula.body.has(e.Abbreviation, e.Named, e.Call)
    is_whole = all(a.letters <= indices and not a.has(e.Divide) for a in moved.values())
    return moved if name.formula.variables and is_plain and is_whole else None


class TermSpelling(Spelling):
    """Each sequence is given by a rule. `inner` has the sums that are sequences."""

    def __init__(self, names: Names, roles: Roles, bound: Iterable[str]) -> None:
        super().__init__(names, roles, bound)
        self.inner: dict[Expr, str] = {}

    def __call__(self, expr: Expr) -> Code:
        is_read = not isinstance(expr, e.Coefficient | e.Integral | e.Matrix | e.Array)
        match expr:
            case e.Apply(operation, arguments):
                is_read = operation.word not in ("gcd", "lcm") and len(arguments) <= 2
            case e.Binomial(weights=weights):
                is_read = not weights
            case e.Product(term=term):
                is_read = not (is_endless(expr) or term.has(e.Sum, e.Product, e.Abbreviation))
            case e.Sum(index) if expr in self.inner:
                (letter,) = expr.letters.intersection(self.bound) - index.letters
                return call_of(self.inner[expr], self(e.Variable(letter)))
            case e.Sum(index) if is_endless(expr):
                is_read = not (expr.letters - index.letters).isdisjoint(self.bound)
            case e.Power(exponent=e.Number(digits)):
                require_small(digits <= 30)
        code = super().__call__(expr) if is_read else self.other(expr)
        require_small(code.sums <= 2)
        return code

    def call(self, expr: e.Call) -> Code:
        name = expr.function
        if isinstance(name, e.Abbreviation) and (moved := _bindings(expr, self.bound)):
            return self.unfolded(
                name, (*name.formula.indices, *moved), (*name.subscripts, *moved.values())
            )
        if isinstance(name, e.Named) and (argument := fixed_argument(expr, self.bound)):
            return call_of(self._algebraic(name, argument), *map(self, name.subscripts))
        is_own = not expr.primes and expr.arguments == tuple(map(e.Variable, expr.variables))
        if not is_own and (expr.letters.isdisjoint(self.bound) or isinstance(name, e.Named)):
            return self.other(expr)
        return super().call(expr)

    def sequence(self, expr: e.Named) -> str | None:
        match expr.definition:
            case d.StandardSequence(meant=meant) if meant.generating:
                return self._algebraic(expr, e.Variable(ARGUMENT))
            case d.StandardSequence(meant=meant) if meant.weights or meant.elementary:
                return self.by_definition(expr)
            case d.RecurrentSequence():
                return self.by_definition(expr)
            case d.Fixed():
                return None
        raise UnsupportedError("it has a sequence with no recurrence that the script could use")

    def _algebraic(self, expr: e.Named, argument: Expr) -> str:
        family, meant = self.family(expr), cast(d.StandardSequence, expr.definition).meant
        if argument is not e.Variable(ARGUMENT):
            family = f"with_argument({family}, {self.all(e.Variable(ARGUMENT), argument)})"
        sequence = standard_sequence(meant, argument, self.roles)
        start, order, earlier = sequence.rule
        weights = [ZERO] * order + [ONE]
        for term in earlier:
            ((_, (form,)),) = term.unknowns
            weights[int(form.constant.p) - start + order] -= term.coefficient
        scale, first = common_denominator(weights), start - order
        codes = (
            self.names.value(w * scale, {M: f"(n1 - {first})" if first else "n1"}) for w in weights
        )
        label = self.names.define(
            expr.name, Defined(f"Algebraic({family}, {first}, {listed(codes)})")
        )
        self._bodies[meant, argument] = Code(label)
        return label

    def source(self, sequence: Recurrent) -> str:
        """The label that this spelling has given to a sequence."""
        match sequence.source:
            case (e.Sum() as total, _):
                return self.inner[total]
            case (Convention() as meant, argument) if meant.generating:
                return self._bodies[meant, argument].text
            case (Convention() as meant, _) | (Convention() as meant):
                return self.standard(meant, "")
            case d.RecurrentSequence() as defined:
                return self.names.label((defined, type(self)), "")
        raise UnsupportedError(OTHER_ROUTE)
