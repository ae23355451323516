"""Give each claim an id that survives edits elsewhere in the paper."""

import re
from collections import Counter
from collections.abc import Iterable

from kernelproof.judge.claims import Chain, Claim
from kernelproof.latex.document import Section
from kernelproof.latex.printer import to_latex
from kernelproof.latex.text import plain_text


def name_claims(claims: list[Claim]) -> None:
    """An id has the section's title and the chain's first member, which edits rarely touch."""
    seen: Counter[str] = Counter()
    stems: dict[Chain, str] = {}
    sections = _section_names(claim.block.section for claim in claims)
    for claim in claims:
        chain, block = claim.chain, claim.block
        if chain not in stems:
            kind = "" if block.kind == "display" else block.kind
            parts = sections[block.section], kind, subject_of(chain)
            stems[chain] = _numbered("/".join(filter(None, parts)), seen)
        claim.id = stems[chain] + (f"={claim.index + 1}" if claim.index else "")


def _section_names(sections: Iterable[Section | None]) -> dict[Section | None, str]:
    """Sections with like titles are told apart, so that an edit in one moves no id in another."""
    seen, names = Counter[str](), {}
    for section in dict.fromkeys(sections):
        words = re.findall(r"\w+", plain_text(section.title).lower()) if section else []
        names[section] = _numbered("-".join(words[:4]) or "start", seen)
    return names


def _numbered(name: str, seen: Counter[str]) -> str:
    seen[name] += 1
    return f"{name}#{seen[name]}" if seen[name] > 1 else name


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
