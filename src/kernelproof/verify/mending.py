"""Give the faults of one part their causes and their corrections."""

from __future__ import annotations

from kernelproof.verify.causes import trace
from kernelproof.verify.claims import Chain
from kernelproof.verify.counted import explain
from kernelproof.verify.parts import Region
from kernelproof.verify.repair.gauge import precisely
from kernelproof.verify.repair.search import ChainSearch, record


def mend_part(chains: list[Chain], region: Region) -> None:
    faulty = [chain for chain in chains if any(c.outcome.is_fault for c in chain.claims)]
    if not faulty:
        return
    with precisely():
        explain([claim for chain in faulty for claim in chain.claims], region)
        for chain in (chain for chain in faulty if chain.signs):
            repair(chain, chains)
        trace(chains)


def repair(chain: Chain, chains: list[Chain]) -> None:
    beside = (c.nodes[0] for c in chains if c.block is chain.block and c is not chain and c.nodes)
    misconceived = any(claim.true_of for claim in chain.claims)
    if (found := ChainSearch(chain, frozenset(beside)).best(misconceived)) is not None:
        record(chain, found)
