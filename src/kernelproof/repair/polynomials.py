"""Repairs that need exact values: the terms of a printed series, and whole polynomials."""

import math
from collections.abc import Iterator
from contextlib import suppress

from flint import arb

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, total, variable
from kernelproof.algebra.series.laurent import expand
from kernelproof.evaluate.domains.balls import ball
from kernelproof.judge.claims import Edit
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.shapes import is_truncated
from kernelproof.notation.functions import Style, first_terms, write
from kernelproof.notation.polynomials import bracketed, width
from kernelproof.repair.draft import SMALL, Candidate, Draft
from kernelproof.repair.screen import FAILURES, is_negative
from kernelproof.repair.solving import Solver, times

# A series with more wrong terms than this was not mistyped, but miscalculated.
_MOST_SLIPS = 2
_MOST_TERMS = 10


def series_edits(
    draft: Draft, true: Algebraic, solver: Solver, style: Style
) -> Iterator[Candidate]:
    """Put each printed term right in its place, or put in the one that is missing."""
    evaluate = solver.screen.evaluate
    printed = evaluate.read_series(draft.node, true)
    written = draft.node.children[: len(printed.terms)]
    series, t = expand(true, printed.name), variable(printed.name)
    if draft.node.kind == "sequence":
        wanted = [series[printed.step * n] for n in range(len(printed.terms))]
    else:
        terms = first_terms(true, printed.name, len(printed.terms))
        wanted = [c * t**n for n, c in terms]
        if not terms or terms[-1][0] != printed.last:
            whole = total(series[n] * t**n for n in range(series.start, printed.last + 1))
            for found in solver.candidates(draft, draft.node.with_children(written), ball(whole)):
                # A wrong term is rather put right than left out.
                yield found.dearer_by(0 if any(edit.text for edit in found.edits) else 1)
    if len(wanted) < len(printed.terms):
        return
    pairs = zip(written, wanted, strict=True)
    changes = [_term(draft, term, c, solver, style) for term, c in pairs if evaluate(term) != c]
    found, end = sum(changes, Candidate(0, ())), draft.span[1]
    if draft.node.kind == "sum" and not is_truncated(draft.node) and not evaluate.scope.open_series:
        found += Candidate(0, (Edit((end, end), "+\\cdots"),))
    yield found if len(changes) <= _MOST_SLIPS else Candidate(SMALL + 0.5, found.edits)


def _term(draft: Draft, term: Node, wanted: Algebraic, solver: Solver, style: Style) -> Candidate:
    first = term.unsigned.factors[0]
    if first.kind == "number" and (now := solver.screen.evaluate.function(term)):
        number = (wanted / now * int(first.text)).integer()
        if number is not None and number > 1:
            return draft.replace(first, str(number))
    if draft.node.kind == "sum" and (solved := list(solver.candidates(draft, term, ball(wanted)))):
        return min(solved, key=lambda candidate: candidate.cost)
    text = write(wanted, style)
    plus = term.kind == "signed" and draft.node.kind == "sum" and not text.startswith("-")
    return draft.replace(term, f"+{text}" if plus else text)


def polynomial_edits(
    draft: Draft, true: Algebraic, target: arb, solver: Solver, style: Style
) -> Iterator[Candidate]:
    """A part is to be another short polynomial, or lacks one as a factor."""
    evaluate, is_polynomial = solver.screen.evaluate, solver.monomials.cleared
    for node, value in solver.required(draft.node, target):
        role, now = draft.role(node), solver.screen(node)
        if role in ("product", "power") or node.kind == "signed":
            continue
        with suppress(*FAILURES):
            if now is not None and is_polynomial(value / now):
                ratio = _wanted(draft, node, true, evaluate) / evaluate.function(node)
                if _is_short(ratio) and len(ratio.num) > 1:
                    # Any sum can be mended by giving its constant a long enough factor.
                    surcharge = 3.5 if node.kind == "number" and role in ("sum", "signed") else 0.5
                    yield times(draft, node, bracketed(write(ratio, style))).dearer_by(surcharge)
            if role in ("group", "root", "fraction") and is_polynomial(value):
                wanted = _wanted(draft, node, true, evaluate)
                text = write(wanted, style) if _is_short(wanted) else ""
                if text and width(text) <= width(draft.text(node)) + 6:
                    yield draft.replace(node, text, 0.25)


def _is_short(value: Algebraic) -> bool:
    return value.den.is_one() and not value.roots and len(value.num) <= _MOST_TERMS


def _wanted(draft: Draft, node: Node, true: Algebraic, evaluate: Calculator) -> Algebraic:
    """The exact value that a part must have. Under a power we do not say."""
    if (parent := draft.parents.get(id(node))) is None:
        return true
    outer = _wanted(draft, parent, true, evaluate)
    rest = [evaluate.function(child) for child in parent.children if child is not node]
    match parent.kind:
        case "sum":
            return outer - total(rest)
        case "product":
            return outer / math.prod(rest, start=ONE)
        case "fraction":
            return outer * rest[0] if parent.children[0] is node else rest[0] / outer
        case "root":
            return outer * outer
        case "power":
            raise ZeroDivisionError
    return -outer if is_negative(parent) else outer
