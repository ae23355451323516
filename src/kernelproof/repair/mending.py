"""Give the faults of one part their causes and their corrections."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from kernelproof.errors import LimitError
from kernelproof.evaluate.domains.balls import precisely
from kernelproof.judge.claims import Chain, Claim, apply_edits
from kernelproof.judge.links import chains_of
from kernelproof.latex.printer import join
from kernelproof.meaning.assertions import SIGNS
from kernelproof.meaning.definitions import LOOK_AHEAD
from kernelproof.meaning.parts import Region
from kernelproof.process.limits import limited
from kernelproof.prove.consequences import FalseStep
from kernelproof.repair.causes import trace
from kernelproof.repair.counted import explain
from kernelproof.repair.definitions import Abbreviation, Equation, Suspect, definitions
from kernelproof.repair.draft import SMALL, Candidate, Draft, one_line
from kernelproof.repair.search import ChainSearch, Repair, record

# Each try of a changed definition has the whole part judged again.
MAX_TRIES = 6
# Users that are put right as cheaply as this cast no doubt on their definition.
_ONE_SLIP = 1.6


def mend_part(chains: list[Chain], region: Region) -> None:
    if not any(map(_is_faulty, chains)):
        return
    with precisely():
        explain([claim for chain in chains for claim in chain.claims], region)
        _Mender(chains, region).run()
        trace(chains)


def _is_faulty(chain: Chain) -> bool:
    is_equation = bool(chain.signs) and SIGNS.keys().isdisjoint(chain.signs)
    # A repair would have to follow from the same premises, so the verdict itself names the edit.
    pieces = (piece for claim in chain.claims for piece in claim.outcome.evidence)
    is_step = any(isinstance(piece, FalseStep) and piece.premises for piece in pieces)
    return is_equation and not is_step and any(claim.outcome.is_fault for claim in chain.claims)


def _repair(chain: Chain, chains: list[Chain]) -> Repair | None:
    beside = (c.nodes[0] for c in chains if c.block is chain.block and c.nodes and c is not chain)
    misconceived = any(claim.true_of for claim in chain.claims)
    return ChainSearch(chain, frozenset(beside), misconceived).best()


@dataclass
class _Mender:
    """Each chain is repaired by itself, unless one change to a definition does better."""

    chains: list[Chain]
    region: Region
    repairs: dict[Chain, Repair | None] = field(default_factory=dict)
    # The chains that have, or rest on, a changed definition. They get no second one.
    settled: set[Chain] = field(default_factory=set)
    tries: int = 0

    def run(self) -> None:
        self.repairs = {c: _repair(c, self.chains) for c in self.chains if _is_faulty(c)}
        # An abbreviation is likelier to be mistyped than the equation that all else rests on.
        for definition in sorted(definitions(self.chains), key=lambda d: isinstance(d, Equation)):
            involved = {definition.claim.chain, *(user.chain for user in definition.users)}
            free = self.tries < MAX_TRIES and involved.isdisjoint(self.settled)
            if free and self._redefine(definition):
                self.settled |= involved
        for chain, found in self.repairs.items():
            if found is not None:
                record(chain, found)

    def _redefine(self, definition: Suspect) -> bool:
        defining, option = definition.claim.chain, None
        with suppress(LimitError), limited():
            touched = {defining, *(user.chain for user in definition.failing)}
            elsewhere = _cost(self.repairs[chain] for chain in touched if chain in self.repairs)
            # The users that hold vouch for it, though some hold whatever it says.
            doubted = 3 * len(definition.failing) > len(definition.users)
            if doubted and (elsewhere > _ONE_SLIP or defining in self.repairs):
                option = next(definition.candidates(min(elsewhere + 0.5, SMALL + 1)), None)
        return option is not None and self._adopt(definition, *option, elsewhere)

    def _adopt(self, definition: Suspect, draft: Draft, change: Candidate, limit: float) -> bool:
        """Keep a change that spoils no claim, and leaves less to repair."""
        self.tries += 1
        affected = {draft.chain, *(user.chain for user in definition.users)}
        anew = self._rejudged(draft, change, affected)
        if not affected <= anew.keys() or _is_faulty(anew[draft.chain]):
            return False
        pairs = [pair for old in anew for pair in zip(old.claims, anew[old].claims, strict=True)]
        if any(a.chain in affected and a.outcome.holds and not b.outcome.holds for a, b in pairs):
            return False
        for a, b in pairs:
            b.outcome = a.outcome if b.outcome.verdict == "unchecked" else b.outcome
        still_faulty = (old for old in anew if old in affected and _is_faulty(anew[old]))
        left = {old: _repair(anew[old], [*anew.values()]) for old in still_faulty}
        if None in left.values() or change.cost + _cost(left.values()) > limit + 0.5:
            return False
        self.repairs |= dict.fromkeys(affected) | left
        self.repairs[draft.chain] = Repair({draft.index: change})
        mended = [a for a, b in pairs if a.outcome.is_fault and b.outcome.holds]
        users = affected - {draft.chain}
        _point_to(definition, draft, change, [claim for claim in mended if claim.chain in users])
        return True

    def _rejudged(self, draft: Draft, change: Candidate, needed: set[Chain]) -> dict[Chain, Chain]:
        """The chains as they are judged once the change is made."""
        blocks = self.region.blocks
        if not self.region.scope.declared:
            # With no spec the part is the whole paper, and most of it has no bearing here.
            last = max(chain.block.position for chain in needed)
            claims = (claim for chain in self.chains for claim in chain.claims)
            kept = {claim.block for claim in claims if claim.outcome.verdict == "definition"}
            kept |= {chain.block for chain in needed}
            blocks = [b for b in blocks if b in kept and b.position <= last + LOOK_AHEAD]
        edited = [draft.edited_block(change) if b is draft.chain.block else b for b in blocks]
        new = _by_place(chains_of(replace(self.region, blocks=edited)))
        pairs = ((old, new.get(place)) for place, old in _by_place(self.chains).items())
        return {a: b for a, b in pairs if b is not None and len(a.claims) == len(b.claims)}


def _cost(repairs: Iterable[Repair | None]) -> float:
    return sum(SMALL + 1 if found is None else found.cost for found in repairs)


def _by_place(chains: list[Chain]) -> dict[tuple[int, int], Chain]:
    seen, found = Counter[int](), {}
    for chain in chains:
        seen[chain.block.position] += 1
        found[chain.block.position, seen[chain.block.position]] = chain
    return found


def _point_to(definition: Suspect, draft: Draft, candidate: Candidate, faults: list[Claim]) -> None:
    """A correction has to be true by itself, so it starts with the new definition."""
    stated = apply_edits(draft.source, candidate.edits, definition.claim.span)
    if isinstance(definition, Abbreviation):
        name = Draft(draft.chain, definition.name_index).whole_text
        stated = join([name, ":=", draft.edited(candidate)])
    source = draft.chain.block.source
    for claim in faults:
        line = f"line {source.line_at(candidate.edits[0].span[0])}"
        place = line if source is claim.block.source else f"{line} of {source.name}"
        claim.outcome = replace(claim.outcome, mended_at=place)
        claim.correction = f"{one_line(stated)},\\quad {one_line(claim.text)}"
        claim.repair = "edit"
    for claim in faults[1:]:
        claim.follows_from.append(faults[0])
