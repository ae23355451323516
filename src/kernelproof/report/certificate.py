"""A script with which a sceptic rechecks identities and counterexamples, without kernelproof."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import number
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.printed import PrintedSeries
from kernelproof.evaluate.witness import Witness
from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.shapes import is_truncated
from kernelproof.output.templates import Templates
from kernelproof.report.certificate_code import (
    MAX_TERMS,
    Givens,
    Writer,
    model_code,
    quoted,
    symbol,
    value_code,
)

MAX_CODE = 50_000

_NO_VERDICT = {
    "checked": "it is only checked on a finite range",
    "definition": "it is a definition",
    "malformed": "it is malformed",
    "unchecked": "it has no verdict",
}


def certificate(report: Report, templates: Templates) -> str:
    """The text of certificate.py. Each claim of the report is either checked there, or listed."""
    givens, checks, left_out = Givens(), list[tuple[str, str]](), list[tuple[str, str]]()
    for claim in report.claims:
        label = quoted(_label(claim, report))
        attempt = Givens(dict(givens.values), dict(givens.recounts), list(givens.models))
        try:
            checks.append((label, _check(claim, attempt)))
            givens = attempt
        except UnsupportedError as obstacle:
            left_out.append((label, quoted(str(obstacle))))
        except (CaseSplit, ZeroDivisionError):
            left_out.append((label, quoted("a part of it has no plain value")))
    recounts = [
        (quoted(f"{name} counts its paths"), code) for name, code in givens.recounts.items()
    ]
    context = {
        "models": list(map(model_code, givens.models)),
        "given": [(quoted(name), code) for name, code in givens.values.items()],
        "checks": recounts + checks,
        "left_out": left_out,
    }
    return templates.render("certificate.py.j2", context)


def _label(claim: Claim, report: Report) -> str:
    source = claim.block.source
    place = "line " if source is report.document.main else f"{source.name}:"
    link = f", link {claim.index + 1}" * (len(claim.chain.claims) > 1)
    return f"{place}{claim.first_line}{link}, {claim.outcome.verdict}"


def _check(claim: Claim, givens: Givens) -> str:
    assertion, outcome = claim.assertion, claim.outcome
    if outcome.verdict in _NO_VERDICT:
        raise UnsupportedError(_NO_VERDICT[outcome.verdict])
    if assertion is None or claim.chain.judge is not None:
        raise UnsupportedError("it is a figure, or its sentence says more than an equation")
    if outcome.verdict == "refuted" and outcome.witness is not None:
        code = _counterexample(assertion, outcome.witness, givens)
    elif outcome.verdict == "refuted" or assertion.sign == "\\sim":
        raise UnsupportedError("it is about growth, or has no single counterexample")
    elif assertion.range.indices:
        raise UnsupportedError("its proof is for all indices")
    else:
        code = _proof(assertion, givens)
    if len(code) > MAX_CODE:
        raise UnsupportedError("it is too large to write out")
    return code


def _printed(assertion: Assertion) -> tuple[Node, PrintedSeries] | None:
    """The side that gives the first terms of the other, if there is one."""
    evaluate = assertion.calculator
    for node, other in ((assertion.right, assertion.left), assertion.sides):
        if assertion.range.indices or is_truncated(other) or other.kind == "sequence":
            continue
        value = evaluate.function(other)
        if evaluate.is_series(node, value):
            return node, evaluate.read_series(node, value)
    return None


def _sides(assertion: Assertion, write: Writer) -> list[str]:
    node, printed = _printed(assertion) or (None, None)

    def code(side: Node) -> str:
        if side is not node or printed is None:
            return write(side)
        terms = list(map(write, side.children[: len(printed.terms)]))
        if side.kind == "sequence":
            terms = [f"{c}*{symbol(printed.name)}**{printed.step * n}" for n, c in enumerate(terms)]
        return f"({' + '.join(terms)})"

    return [code(assertion.left), code(assertion.right)]


def _proof(assertion: Assertion, givens: Givens) -> str:
    evaluate = assertion.calculator
    left, right = _sides(assertion, Writer(assertion.scope, givens, evaluate.bound))
    if (found := _printed(assertion)) is None:
        if evaluate.function(assertion.left) != evaluate.function(assertion.right):
            raise UnsupportedError("it holds in another reading of its names")
        return f"identity({left}, {right})"
    node, printed = found
    gap = (
        evaluate.function(assertion.left if node is assertion.right else assertion.right)
        - printed.value
    )
    if gap and expand(gap, printed.name).valuation() <= printed.last:
        raise UnsupportedError("it holds in another reading of its names")
    if printed.last > MAX_TERMS:
        raise UnsupportedError("it is too large to write out")
    return f"first_terms({left}, {right}, {symbol(printed.name)}, {printed.last})"


def _counterexample(assertion: Assertion, witness: Witness, givens: Givens) -> str:
    if any(abs(n) > MAX_TERMS for _, n in witness.monomial):
        raise UnsupportedError("it is too large to write out")
    write = Writer(assertion.scope, givens, assertion.calculator.bound)
    if witness.indices:
        write = replace(write, bound={name: number(n) for name, n in witness.indices.items()})
    monomial = ", ".join(f"({symbol(name)}, {n})" for name, n in witness.monomial)
    parts = [
        *_sides(assertion, write),
        f"[{monomial}]",
        *map(value_code, (witness.left, witness.right)),
    ]
    return f"counterexample({', '.join(parts)})"
