"""All the verdicts on a paper, and what they come to."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from kernelproof.judge.claims import Chain, Claim, apply_edits
from kernelproof.judge.missing import MissingName, missing_names
from kernelproof.judge.outcomes import VERDICTS, Verdict
from kernelproof.latex.document import Block, Document, Theorem
from kernelproof.latex.source import Source
from kernelproof.meaning.parts import Region
from kernelproof.meaning.spec import Spec


@dataclass(frozen=True)
class TheoremStatus:
    theorem: Theorem
    status: Literal["stands", "fails", "unchecked"]
    claims: tuple[Claim, ...]

    @property
    def name(self) -> str:
        return f"{self.theorem.name} {self.theorem.number}".strip()


@dataclass(frozen=True)
class RootCause:
    """A fault that no earlier one explains, with all the faults that it explains."""

    claim: Claim
    consequences: tuple[Claim, ...]
    affects: Literal["theorem", "result", "step"]


@dataclass(frozen=True)
class Report:
    document: Document
    spec: Spec | None
    regions: list[Region]
    chains: list[Chain]

    @cached_property
    def claims(self) -> list[Claim]:
        return [claim for chain in self.chains for claim in chain.claims]

    @cached_property
    def faults(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.outcome.is_fault]

    @cached_property
    def by_block(self) -> dict[Block, list[Claim]]:
        found: dict[Block, list[Claim]] = {}
        for claim in self.claims:
            found.setdefault(claim.block, []).append(claim)
        return found

    @property
    def is_inferred(self) -> bool:
        """Whether some names have their meanings from the paper itself, and from no spec."""
        return self.spec is None or any(not chain.scope.declared for chain in self.chains)

    @property
    def counts(self) -> dict[Verdict, int]:
        counted = Counter(claim.outcome.verdict for claim in self.claims)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    @cached_property
    def theorems(self) -> list[TheoremStatus]:
        """A theorem stands if it has formulas and each is proved. Its words are not checked."""
        return [self._status(theorem) for theorem in self.document.theorems]

    def _status(self, theorem: Theorem) -> TheoremStatus:
        claims = tuple(claim for claim in self.claims if claim.block.theorem is theorem)
        if any(claim.outcome.is_fault for claim in claims):
            return TheoremStatus(theorem, "fails", claims)
        if {claim.outcome.verdict for claim in claims} - {"definition"} != {"proved"}:
            return TheoremStatus(theorem, "unchecked", claims)
        # With no spec, a theorem's main formula may have been taken as a definition.
        main = claims[0]
        taken = main.outcome.verdict == "definition" and main.block.kind == "display"
        stands = not taken or main.chain.scope.declared
        return TheoremStatus(theorem, "stands" if stands else "unchecked", claims)

    @cached_property
    def root_causes(self) -> list[RootCause]:
        """First those that reach a theorem, then those that reach a section's last display."""
        last = {b.section: b for b in self.document.blocks if b.kind == "display"}
        causes = []
        # A mistyped name is a mistake of its own, whatever else is wrong with its formula.
        roots = (c for c in self.faults if not c.follows_from or c.outcome.verdict != "refuted")
        for root in roots:
            reached = [root]
            for claim in self.faults:
                if any(cause in reached for cause in claim.follows_from):
                    reached.append(claim)
            # A chain that never comes back to the truth ends in a wrong result.
            final = any(c.block in last.values() for c in reached) or root.chain.claims[-1].serves
            affects: Literal["theorem", "result", "step"] = "result" if final else "step"
            if any(claim.block.theorem for claim in reached):
                affects = "theorem"
            causes.append(RootCause(root, tuple(reached[1:]), affects))
        order = ("theorem", "result", "step")
        return sorted(causes, key=lambda c: (order.index(c.affects), -self._reach(c)))

    def _reach(self, cause: RootCause) -> int:
        spoilt = [c for c in self.claims if c in cause.consequences or cause.claim in c.serves]
        return len({claim.block for claim in spoilt} - {cause.claim.block})

    @property
    def queries(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.outcome.is_query]

    @cached_property
    def missing(self) -> list[MissingName]:
        return missing_names(self.claims)

    def corrected(self, source: Source) -> str:
        """The file's text, with just its faulty formulas changed."""
        edits = (e for chain in self.chains if chain.block.source is source for e in chain.edits)
        return apply_edits(source.text, dict.fromkeys(edits))
