"""Nothing is proved from the values that a caller's function gave, as no one can recheck them."""

from collections.abc import Sequence
from dataclasses import replace

from kernelproof.expr.definitions import Computed, Definition
from kernelproof.judge.claims import Chain, Claim

_REMARK = ", which is no proof, since it rests on the values of a Python function"


def withhold_proofs(chains: Sequence[Chain]) -> None:
    """Call `checked` what rests on such values, be it through the paper's own definitions."""
    for claim in _resting_on_values([claim for chain in chains for claim in chain.claims]):
        if (outcome := claim.outcome).verdict == "proved":
            claim.outcome = replace(outcome, verdict="checked", remarks=outcome.remarks + _REMARK)


def _resting_on_values(claims: Sequence[Claim]) -> set[Claim]:
    found = {c for c in claims if any(isinstance(m, Computed) for m in _meanings(c))}
    new = found
    while new:
        # A definition or a step is known to those that use it only by its line.
        lines = {line for claim in new for line in range(claim.first_line, claim.last_line + 1)}
        new = {claim for claim in claims if claim not in found and lines & _premises(claim)}
        found |= new
    return found


def _meanings(claim: Claim) -> list[Definition]:
    sides = claim.chain.nodes[claim.index : claim.index + 2]
    return [meaning for side in sides for meaning in claim.chain.scope.meanings(side)]


def _premises(claim: Claim) -> set[int]:
    places = claim.outcome.premises.lines if claim.outcome.premises else ()
    return {*claim.given, *(line for _, lines in places for line in lines)}
