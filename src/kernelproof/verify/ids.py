"""Give each claim an id that survives edits elsewhere in the paper."""

from __future__ import annotations

import re
from collections import Counter

from kernelproof.latex.printer import to_latex
from kernelproof.latex.text import plain_text
from kernelproof.verify.claims import Chain, Claim


def name_claims(claims: list[Claim]) -> None:
    """An id has the section's title and the chain's first member, which edits rarely touch."""
    seen: Counter[str] = Counter()
    stems: dict[Chain, str] = {}
    for claim in claims:
        chain, block = claim.chain, claim.block
        if chain not in stems:
            words = (
                re.findall(r"\w+", plain_text(block.section.title).lower()) if block.section else []
            )
            kind = [block.kind] * (block.kind != "display")
            stem = "/".join(
                ["-".join(words[:4]) or "start", *kind, *filter(None, [subject_of(chain)])]
            )
            seen[stem] += 1
            stems[chain] = stem + (f"#{seen[stem]}" if seen[stem] > 1 else "")
        claim.id = stems[chain] + (f"={claim.index + 1}" if claim.index else "")


def subject_of(chain: Chain) -> str:
    """What a chain is about, in a few symbols."""
    if not chain.nodes:
        return ""
    # A cell of a table is known by what it counts.
    cell = chain.spans[0] is None and any(t.text == "&" for t in chain.block.tokens[:500])
    if (chain.spans[0] is None and not (cell and chain.nodes[0].children)) or not chain.signs:
        return "sequence" if chain.nodes[-1].kind == "sequence" else "expression"
    text = to_latex(chain.nodes[0]).replace(" ", "")
    return text if len(text) <= 40 else text[:39] + "…"
