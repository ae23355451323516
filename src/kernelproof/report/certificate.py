"""A script with which a sceptic rechecks identities and counterexamples, without kernelproof."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.algebra.fields.algebraic import number
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.judge.claims import Claim, Relation, Witness
from kernelproof.judge.report import Report
from kernelproof.latex.tree import Node
from kernelproof.output.templates import Templates
from kernelproof.prove.identity import evaluator
from kernelproof.prove.printed_series import Printed, is_series, is_truncated, read_series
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
    relation, outcome = claim.relation, claim.outcome
    if outcome.verdict in _NO_VERDICT:
        raise UnsupportedError(_NO_VERDICT[outcome.verdict])
    if relation is None or claim.chain.judge is not None:
        raise UnsupportedError("it is a figure, or its sentence says more than an equation")
    if outcome.verdict == "refuted" and outcome.witness is not None:
        code = _counterexample(relation, outcome.witness, givens)
    elif outcome.verdict == "refuted" or relation.sign == "\\sim":
        raise UnsupportedError("it is about growth, or has no single counterexample")
    elif relation.domain.indices:
        raise UnsupportedError("its proof is for all indices")
    else:
        code = _proof(relation, givens)
    if len(code) > MAX_CODE:
        raise UnsupportedError("it is too large to write out")
    return code


def _printed(relation: Relation) -> tuple[Node, Printed] | None:
    """The side that gives the first terms of the other, if there is one."""
    evaluate = evaluator(relation)
    for node, other in ((relation.right, relation.left), (relation.left, relation.right)):
        if relation.domain.indices or is_truncated(other) or other.kind == "sequence":
            continue
        value = evaluate.function(other)
        if is_series(node, value, evaluate):
            return node, read_series(node, value, evaluate)
    return None


def _sides(relation: Relation, write: Writer) -> list[str]:
    node, printed = _printed(relation) or (None, None)

    def code(side: Node) -> str:
        if side is not node or printed is None:
            return write(side)
        terms = list(map(write, printed.terms))
        if side.kind == "sequence":
            terms = [f"{c}*{symbol(printed.name)}**{printed.step * n}" for n, c in enumerate(terms)]
        return f"({' + '.join(terms)})"

    return [code(relation.left), code(relation.right)]


def _proof(relation: Relation, givens: Givens) -> str:
    evaluate = evaluator(relation)
    left, right = _sides(relation, Writer(relation.scope, givens, evaluate.bound))
    if (found := _printed(relation)) is None:
        if evaluate.function(relation.left) != evaluate.function(relation.right):
            raise UnsupportedError("it holds in another reading of its names")
        return f"identity({left}, {right})"
    node, printed = found
    gap = (
        evaluate.function(relation.left if node is relation.right else relation.right)
        - printed.value
    )
    if gap and expand(gap, printed.name).valuation() <= printed.last:
        raise UnsupportedError("it holds in another reading of its names")
    if printed.last > MAX_TERMS:
        raise UnsupportedError("it is too large to write out")
    return f"first_terms({left}, {right}, {symbol(printed.name)}, {printed.last})"


def _counterexample(relation: Relation, witness: Witness, givens: Givens) -> str:
    if any(abs(n) > MAX_TERMS for _, n in witness.monomial):
        raise UnsupportedError("it is too large to write out")
    write = Writer(relation.scope, givens, evaluator(relation).bound)
    if witness.indices:
        write = replace(write, bound={name: number(n) for name, n in witness.indices.items()})
    monomial = ", ".join(f"({symbol(name)}, {n})" for name, n in witness.monomial)
    parts = [
        *_sides(relation, write),
        f"[{monomial}]",
        *map(value_code, (witness.left, witness.right)),
    ]
    return f"counterexample({', '.join(parts)})"
