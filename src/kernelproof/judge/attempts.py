"""Ask the evaluator and the provers about one reading of a claim, and name what they find."""

from dataclasses import replace

from kernelproof.errors import LimitError, Symptom, UnsupportedError, because, why_undefined
from kernelproof.evaluate.cases import try_point
from kernelproof.expr.nodes import Obstacle
from kernelproof.expr.shapes import walk_through
from kernelproof.judge.counterexamples import refutation, with_spread
from kernelproof.judge.early_failures import proved_later, refuted_later
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.wording import proof_words, trial_words, words
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import letters_of
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.shapes import is_truncated
from kernelproof.prove.evidence import (
    Counterexample,
    Disproof,
    Doubt,
    Estimate,
    Evidence,
    Proof,
    Trials,
)
from kernelproof.prove.order import decide


def attempt(assertion: Assertion) -> Outcome:
    try:
        return _with_dots_spelled(assertion) or _decided(assertion)
    except LimitError as limit:
        return Outcome("unchecked", str(limit))
    except ZeroDivisionError as error:
        certain = assertion.scope.declared and not assertion.unknown
        return Outcome("malformed" if certain else "unchecked", why_undefined(error))


def _decided(assertion: Assertion) -> Outcome:
    evidence = decide(assertion.relation)
    outcome = outcome_of(evidence, assertion)
    if not isinstance(evidence, Counterexample) or not evidence.witness.indices:
        return outcome
    try:
        try_point(assertion.relation, evidence.witness.indices)
    except UnsupportedError:
        return refuted_later(outcome, evidence.witness.indices, assertion, _decided)
    if not assertion.explained:
        return outcome
    try:
        return proved_later(assertion, _decided) or with_spread(outcome, assertion)
    except UnsupportedError as obstacle:
        # It fails where a sum is empty, and we cannot read the terms that it has elsewhere.
        return Outcome("unchecked", obstacle.args[0])


def outcome_of(evidence: Evidence, assertion: Assertion) -> Outcome:
    """No other code turns evidence into a verdict."""
    match evidence:
        case Proof():
            return Outcome("proved", proof_words(evidence), (evidence,))
        case Trials():
            return Outcome("checked", trial_words(evidence), (evidence,))
        case Estimate():
            return Outcome("checked", words(evidence.how), (evidence,))
        case Counterexample():
            return refutation(evidence, assertion)
        case Disproof():
            return Outcome("refuted", words(evidence.finding()), (evidence,))
    assert isinstance(evidence, Doubt)
    is_symptom, parts = isinstance(evidence.why[0], Symptom), walk_through(*evidence.relation.sides)
    if is_symptom and (unread := next((p for p in parts if isinstance(p, Obstacle)), None)):
        return Outcome("unchecked", unread.reason)
    if is_symptom and assertion.unknown:
        # A letter alone may be a parameter, so a name with subscripts or arguments comes first.
        called = {node.children[0] for node in assertion.find_all("call")}
        name = min(assertion.unknown, key=lambda x: not (x.children or x in called))
        return Outcome("unchecked", because("nothing says what ${}$ means", to_latex(name)))
    return Outcome("unchecked", words(evidence.why))


def _with_dots_spelled(assertion: Assertion) -> Outcome | None:
    is_series = not assertion.range.indices and any(map(is_truncated, assertion.sides))
    if assertion.sign == "\\sim" or not assertion.find("dots"):
        return None
    if is_series and not isinstance(decide(assertion.relation), Doubt):
        return None
    from kernelproof.meaning.dots import Spelling

    spelling = Spelling(assertion.scope, letters_of(assertion.sides))
    spelled = assertion.between(*map(spelling, assertion.sides))
    if not spelling.found or spelled.find("dots"):
        return None
    outcome = _decided(spelled)
    if spelling.conditions and not assertion.range.stated and outcome.verdict != "proved":
        # With fewer terms than are printed, the dots may not mean what they do later.
        outcome = _decided(replace(spelled, conditions=(*spelled.conditions, *spelling.conditions)))
    if spelling.is_guess and not outcome.holds:
        return None
    readings = " and ".join(f"${to_latex(node)}$" for node in dict.fromkeys(spelling.found))
    return replace(outcome, remarks=f"{outcome.remarks}, reading the dots as {readings}")
