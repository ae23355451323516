"""Checks by closure: of holonomic and q-hypergeometric terms, and of sums over them."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any, cast

from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.summation.closure import Closure
from kernelproof.algebra.summation.cones import AffineForm, K, Split
from kernelproof.algebra.summation.family import indices_in
from kernelproof.algebra.summation.hypergeometric import ENDLESS, HypergeometricTerm
from kernelproof.algebra.summation.induction import Part, Recurrence
from kernelproof.algebra.summation.q_terms import POWER, QProduct
from kernelproof.algebra.summation.recurrent import M, Recurrent, Terms
from kernelproof.errors import UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Cell, within
from kernelproof.expr.relations import Relation
from kernelproof.expr.shapes import walk_through
from kernelproof.prove.evidence import Evidence
from kernelproof.prove.holonomic import ByClosure
from kernelproof.prove.hypergeometric import Method, Telescoped, surveyed
from kernelproof.prove.survey import Survey
from kernelproof.report.certificate_code import (
    Defined,
    require_small,
)
from kernelproof.report.certificate_core import MAX_CASES, Check, in_lines, listed
from kernelproof.report.certificate_terms import (
    OTHER_ROUTE,
    AsTheScript,
    Notes,
    OtherRouteError,
    ScriptQTerms,
    ScriptTerms,
    TermSpelling,
    is_named,
)

# The script keeps its fourth counter for the factors of a product.
_MAX_INDICES, _MAX_TELESCOPERS, _MAX_ORDER = 3, 3, 6
# The terms of all the polynomials in the evidence for one claim.
_MAX_SIZE = 900


class _ShortClosure(Closure):
    """For a proof that we look for only to have it rechecked."""

    max_searches = 10


class Closing:
    """The evidence for one relation, as the arguments of `by_closure` that follow its range."""

    def __init__(self, check: Check, relation: Relation, evidence: Evidence | None) -> None:
        self.check, self.relation, self.notes, self.size = check, relation, Notes(), 0
        self.spell = TermSpelling(check.names, relation.roles, relation.indices)
        self.reader = "TermReader()"
        require_small(0 < len(relation.indices) <= _MAX_INDICES and not relation.is_asymptotic)
        try:
            self.survey = self._survey(evidence)
            if self.notes.inner:
                # The provers may have made other sequences of those sums.
                self.survey = self._survey(None)
            self._read_rules()
        except OtherRouteError:
            raise UnsupportedError(OTHER_ROUTE) from None

    def _survey(self, evidence: Evidence | None) -> Survey:
        relation, domain = self.relation, cast(Any, ScriptTerms)
        TermSpelling(self.check.names, relation.roles, relation.indices).all(*relation.sides)
        has_names = any(
            isinstance(p, e.Named) and p.subscripts for p in walk_through(*relation.sides)
        )
        if isinstance(evidence, ByClosure):
            evidence = evidence.inner
            if nome := getattr(evidence.survey.induction, "nome", None):
                domain, self.reader = partial(ScriptQTerms, nome=nome), self._q_reader(nome)
                require_small(not has_names or not self._has_recurrences())
        elif type(evidence) is Telescoped and not has_names and not self._is_nested():
            domain, self.reader = AsTheScript, "TermReader(separates=False)"
        else:
            # Other provers know a sequence by its closed form, and the script by its recurrence.
            evidence = surveyed(relation, Method(ScriptTerms, _ShortClosure))
        if type(evidence) is not Telescoped or evidence.survey.has_convention:
            raise OtherRouteError
        self.method = Method(partial(domain, notes=self.notes))
        for cell in evidence.survey.excluded:
            with suppress(ZeroDivisionError):
                self.method.difference(relation, cell)
        self.terms = [self.method.difference(relation, cell) for cell, _ in evidence.survey.proved]
        for term in (term for terms in self.terms for term in terms):
            if term.residue or term.length == ENDLESS or not is_named(term):
                raise OtherRouteError
        return evidence.survey

    def _has_recurrences(self) -> bool:
        names = (
            p for p in walk_through(*self.relation.sides) if isinstance(p, e.Named) and p.subscripts
        )
        return any(
            not getattr(getattr(p.definition, "meant", None), "weights", None) for p in names
        )

    def _is_nested(self) -> bool:
        parts = list(walk_through(*self.relation.sides))
        inside = walk_through(*(part.term for part in parts if isinstance(part, e.Sum)))
        return any(isinstance(p, e.Sum) for p in inside) or any(
            isinstance(p, e.When) for p in parts
        )

    def _q_reader(self, nome: str) -> str:
        for counter in ("k1", "k2", "n1", "n2", "n3", "n4"):
            self.check.names.letter(f"{nome}^#{counter}")
        return f"QReader(base={self.check.names.letter(nome)})"

    def _read_rules(self) -> None:
        read = partial(ScriptTerms, self.relation.roles, notes=self.notes)
        for sequence in list(self.notes.recurrences):
            read({sequence.index: AffineForm.of(M) + sequence.start + 8})(
                e.Add(sequence.recurrence())
            )
        for total, (letter, first) in list(self.notes.inner.items()):
            if total in self.notes.outer or self.reader != "TermReader()":
                raise OtherRouteError
            for start in range(8):
                with suppress(Split, ZeroDivisionError):
                    terms = ScriptTerms(self.relation.roles, {letter: AffineForm.of(M) + start})(
                        total
                    )
                    step = Closure().without_sum(terms)[0]
                    break
            else:
                raise OtherRouteError
            code = self.spell.within([letter]).all(e.Variable(letter), total)
            telescoper = self._telescoper(step, {M: "n1"}, start)
            name = Defined(f"InnerSum({code}, {telescoper}, first={first})")
            self.spell.inner[total] = self.check.names.define("sum", name)

    def arguments(self) -> str:
        """The sides must have been spelled, so that each sequence has its label."""
        cells = [
            f"Cell({self.check.images(cell)}, is_undefined=True)" for cell in self.survey.excluded
        ]
        for (cell, parts), terms in zip(self.survey.proved, self.terms, strict=True):
            cells += (self._cell(within(cell, part.case), part, terms) for part in parts)
        require_small(len(cells) <= MAX_CASES)
        return f"reader={self.reader}, cells={in_lines(cells)}"

    def _cell(self, cell: Cell, part: Part, terms: Terms) -> str:
        steps, counters = [], {x for form in cell.values() for x in form.indices}
        lengths = {x for t in terms if t.length for x in t.length.at(part.case).indices}
        for step in part.recurrences:
            order = len(step.coefficients) - 1
            if step.vanishing:
                raise UnsupportedError("its proof is by generating functions")
            self._spend(*step.coefficients)
            if not step.certificate:
                require_small(order <= (_MAX_ORDER if len(counters) < 2 else 1))
                continue
            n, shift = AffineForm.of(step.index), 0
            for case in step.cases:
                if (
                    lengths != {step.index}
                    or [*case] != [step.index]
                    or (case[step.index] - n).slopes
                ):
                    raise UnsupportedError(
                        "its proof needs a certificate for each of several cases"
                    )
                shift += int(case[step.index].constant.p)
            if lengths != {step.index}:
                raise UnsupportedError("the lengths of its sums depend on several indices")
            steps.append(self._telescoper(step, self.check.counters, shift))
        require_small(len(steps) <= _MAX_TELESCOPERS)
        return f"Cell({self.check.images(cell)}{f', {listed(steps)}' * bool(steps)})"

    def _spend(self, *values: Algebraic) -> None:
        # The powers of q are variables too, which makes the script that much slower.
        weight = 3 if hasattr(self.survey.induction, "nome") else 1
        self.size += weight * sum(value.size for value in values)
        require_small(self.size <= _MAX_SIZE)

    def _telescoper(self, step: Recurrence, counters: dict[str, str], shift: int) -> str:
        """The evidence is for an index that is larger by the shift."""
        n, names = counters[step.index], self.check.names
        counters = counters | {K: "k1", step.index: f"({n} - {shift})" if shift else n}
        nome = getattr(self.survey.induction, "nome", "")
        if nome:
            counters |= {
                POWER + x: f"({names.letter(nome)}**{code})" for x, code in counters.items()
            }
        else:
            self._require_linear(step.coefficients[-1])
        length = step.certificate[0].length
        assert length is not None
        weights = listed(names.value(weight, counters) for weight in step.coefficients)
        certificate = " + ".join(self._term(term, counters) for term in step.certificate)
        return f"Telescoper({n}, {weights}, {names.value(length.value, counters)}, {certificate})"

    def _require_linear(self, value: Algebraic) -> None:
        for factor, _ in factors(value):
            if indices_in(factor)[1:] and factor.num.total_degree() > 1:
                raise UnsupportedError("the poles of its certificate are not linear")

    def _term(self, term: HypergeometricTerm, counters: dict[str, str], depth: int = 0) -> str:
        def value(x: Algebraic | AffineForm) -> str:
            return self.check.names.value(x.value if isinstance(x, AffineForm) else x, counters)

        self._spend(term.coefficient)
        self._require_linear(term.coefficient.denominator)
        parts = [f"({value(term.coefficient)})"]
        parts += (f"({value(base)})**{counters[x]}" for x, base in term.bases.items())
        parts += (f"Gamma({value(form)}){f'**({k})' * (k != 1)}" for form, k in term.gammas.items())
        for name, forms in term.unknowns:
            subscripts = ", ".join(map(value, forms))
            if isinstance(name, QProduct):
                q = self.check.names.letter(name.nome)
                a = f"{value(1 - name.factor(ONE))}, {name.step}" if name.a else ""
                code = f"QProduct({a}, {subscripts})" if a else f"({q}**Binomial({subscripts}, 2))"
                parts.append(code + "**(-1)" * (name.sign < 0))
            elif isinstance(inner := cast(Recurrent, name).source, HypergeometricTerm):
                require_small(not depth and self._sums_are_plain())
                j = self.check.names.letter("#j")
                parts.append(f"Sum({self._term(inner, {K: j}, 1)}, {j}, 0, {subscripts} - 1)")
            else:
                parts.append(f"{self.spell.source(cast(Recurrent, name))}({subscripts})")
        return "*".join(parts)

    def _sums_are_plain(self) -> bool:
        """Whether the script cuts each sum within a sum into the same sequences as we do."""
        parts = list(walk_through(*self.relation.sides))
        sums = [part for part in parts if isinstance(part, e.Sum)]
        indices = {*self.relation.indices, *(total.index.letter for total in sums)}
        indices |= {x for p in parts if isinstance(p, e.Abbreviation) for x in p.formula.indices}
        inner = (p for total in sums for p in walk_through(total.term) if isinstance(p, e.Sum))
        return all((p.term.letters - p.index.letters).isdisjoint(indices) for p in inner)


def by_closure(check: Check) -> str | None:
    if not check.relation.indices:
        return None
    closing = Closing(check, check.relation, check.evidence)
    sides = closing.spell.all(*check.relation.sides)
    return f"by_closure({sides}, {check.scope()}, {closing.arguments()})"
