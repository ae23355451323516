"""Withhold a verdict that hangs on a name outside the range of its definition."""

from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.cases import counterexample
from kernelproof.judge.counterexamples import refutation
from kernelproof.judge.outcomes import Outcome
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.defined_ranges import FAR, stray_use, strays
from kernelproof.prove.evidence import Counterexample
from kernelproof.prove.listed_terms import WrongEntry


def within_definitions(outcome: Outcome, assertion: Assertion) -> Outcome:
    if outcome.verdict not in ("proved", "checked", "refuted") or assertion.sign == "\\sim":
        return outcome
    found = strays(assertion)
    if (doubt := next((stray for _, stray in found if stray), None)) is None:
        return outcome
    index_range, safe = assertion.range, [point for point, stray in found if stray is None]
    safe = [point for point in safe if max(point.values(), default=0) < FAR]
    if outcome.holds:
        # An author who states no range means the formula where its names are defined.
        if not index_range.stated >= set(index_range.indices) and any(
            all(p.values()) for p in safe
        ):
            return replace(outcome, remarks=f"{outcome.remarks}, where its names are defined")
    elif isinstance(entry := next(iter(outcome.evidence), None), WrongEntry):
        if stray_use(assertion, {index_range.indices[0]: entry.place}) is None:
            return outcome
    elif index_range.indices:
        if outcome.witness and stray_use(assertion, outcome.witness.indices) is None:
            return outcome
        with suppress(UnsupportedError, CaseSplit):
            if witness := counterexample(assertion.relation, safe):
                return refutation(Counterexample(assertion.relation, witness), assertion)
    return Outcome("unchecked", doubt)
