"""Give the faults of one part their causes and their corrections."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from kernelproof.errors import LimitError
from kernelproof.latex.printer import join
from kernelproof.verify.causes import trace
from kernelproof.verify.claims import Chain, Claim, Outcome
from kernelproof.verify.counted import explain
from kernelproof.verify.limits import limited
from kernelproof.verify.parts import Region
from kernelproof.verify.repair.abbreviations import Definition, definitions, is_worth_trying
from kernelproof.verify.repair.draft import SMALL, Candidate, Draft, one_line
from kernelproof.verify.repair.gauge import precisely
from kernelproof.verify.repair.search import ChainSearch, Repair, record

_MENDED = Outcome("proved", "it holds under the corrected definition")


def mend_part(chains: list[Chain], region: Region) -> None:
    faulty = [chain for chain in chains if any(c.outcome.is_fault for c in chain.claims)]
    if not faulty:
        return
    with precisely():
        with suppress(LimitError), limited():
            explain([claim for chain in faulty for claim in chain.claims], region)
        repairs = {chain: _repair(chain, chains) for chain in faulty if chain.signs}
        # Each chain rests on one changed definition at most, so no two changes interfere.
        settled = set[Chain]()
        for definition in definitions(chains):
            involved = {definition.claim.chain, *(user.chain for user in definition.users)}
            with suppress(LimitError), limited():
                if not involved & settled and _redefine(definition, repairs, chains):
                    settled |= involved
        for chain, found in repairs.items():
            if found is not None:
                record(chain, found)
        with suppress(LimitError), limited():
            trace(chains)


def _repair(chain: Chain, chains: list[Chain]) -> Repair | None:
    beside = (
        other.nodes[0]
        for other in chains
        if other.block is chain.block and other.nodes and other.spans != chain.spans
    )
    misconceived = any(claim.true_of for claim in chain.claims)
    with suppress(LimitError), limited():
        return ChainSearch(chain, frozenset(beside), misconceived).best()
    return None


def _redefine(
    definition: Definition, repairs: dict[Chain, Repair | None], chains: list[Chain]
) -> bool:
    """Change the definition in place of its users, if that is the smaller change."""
    home, failing = definition.claim.chain, {user.chain: None for user in definition.failing}
    local = [repairs.get(chain) for chain in (*failing, *repairs.keys() & {home})]
    elsewhere = sum(SMALL + 1 if found is None else found.cost for found in local)
    if not is_worth_trying(definition, elsewhere):
        return False
    if (found := definition.repair(min(elsewhere, SMALL + 1))) is None:
        return False
    candidate, mended = found
    repairs[home] = Repair({definition.draft.index: candidate})
    reading = definition.draft.reread(candidate)
    for chain in (chain for chain in failing if chain in repairs):
        # What is still wrong with a user is repaired under the new definition.
        claims = [replace(c, outcome=_MENDED) if c in mended else c for c in chain.claims]
        scope = definition.scope_with(reading, chain.scope)
        repairs[chain] = _repair(replace(chain, scope=scope, claims=claims), chains)
    _point_to(definition, candidate, [claim for claim in mended if claim.outcome.is_fault])
    return True


def _point_to(definition: Definition, candidate: Candidate, faults: list[Claim]) -> None:
    """A correction has to be true by itself, so it starts with the new definition."""
    name = Draft(definition.claim.chain, definition.name_index).whole_text
    stated = one_line(join([name, ":=", definition.draft.edited(candidate)]))
    for claim in faults:
        claim.correction, claim.repair = f"{stated},\\quad {one_line(claim.text)}", "edit"
        claim.follows_from += faults[:1] * (claim is not faults[0])
