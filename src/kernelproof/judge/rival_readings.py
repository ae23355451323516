"""A name whose defining chain is faulty has several readings. Its uses must agree on one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import judge
from kernelproof.latex.printer import to_latex
from kernelproof.meaning.scope import Defined
from kernelproof.process.limits import limited


def settle_readings(chains: Sequence[Chain]) -> None:
    """Keep the reading that most uses need. A use that needs another is not proved."""
    claims = [claim for chain in chains for claim in chain.claims]
    for meaning in dict.fromkeys(c.outcome.reading[0] for c in claims if c.outcome.reading):
        defining = next((c for c in chains if _defines(c, meaning)), None)
        needs: dict[int, list[Claim]] = {}
        for claim in (c for c in claims if c.chain is not defining and c.outcome.holds):
            if (k := _needed(claim, meaning)) is not None:
                needs.setdefault(k, []).append(claim)
        first, *rest = sorted(needs, key=lambda k: -len(needs[k])) or [0]
        tied = bool(rest) and len(needs[rest[0]]) == len(needs[first])
        name = to_latex(meaning.origin)
        reason = f"it holds under one reading of ${name}$, whose defining chain is faulty, "
        for claim in (claim for k in (needs if tied else rest) for claim in needs[k]):
            claim.outcome = Outcome("unchecked", reason + "but other formulas need another")
        if defining and first and not tied and defining.nodes[0].letters >= meaning.origin.letters:
            spans, span = [node.span for node in defining.nodes], meaning.readings[first].span
            defining.trusted = spans.index(span) if span in spans else None


def _defines(chain: Chain, meaning: Defined) -> bool:
    has_reading = any(node.span == meaning.readings[0].span for node in chain.nodes)
    return has_reading and any(claim.outcome.verdict == "definition" for claim in chain.claims)


def _needed(claim: Claim, meaning: Defined) -> int | None:
    """The reading without which a true claim would be false, if there is one."""
    assertion = claim.assertion
    if claim.outcome.reading:
        return claim.outcome.reading[1] if claim.outcome.reading[0] is meaning else None
    if assertion is None or claim.outcome.verdict == "definition":
        return None
    if meaning in assertion.meanings:
        for k in range(1, len(meaning.readings)):
            scope = replace(assertion.scope, readings={meaning: k})
            with suppress(LimitError), limited():
                if judge(replace(assertion, scope=scope, explained=False)).is_fault:
                    return 0
    return None
