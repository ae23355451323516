"""The two LaTeX documents of a build: the regenerated paper, and the diff."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial

from kernelproof.edition.body import BLOCK, FRAME, Body
from kernelproof.edition.comparison import (
    Compared,
    Contrast,
    align,
    chains_in,
    compare,
    typeset,
    worst,
)
from kernelproof.edition.displays import Edition
from kernelproof.edition.markup import marked_up, to_reread
from kernelproof.judge.claims import Chain, Claim, Edit
from kernelproof.judge.report import Report, RootCause
from kernelproof.latex.document import Block
from kernelproof.latex.source import Source
from kernelproof.latex.text import plain_text
from kernelproof.output.escape import Tex, escape
from kernelproof.output.findings import listing
from kernelproof.output.places import cited, lines_of
from kernelproof.output.templates import Templates


@dataclass(frozen=True)
class Erratum:
    """One faulty chain. `root` is set if the chain holds a root cause."""

    chain: Chain
    faults: list[Claim]
    root: RootCause | None
    servants: list[Block]

    @cached_property
    def contrast(self) -> Contrast:
        return Contrast.of(self.chain)

    @property
    def causes(self) -> list[Claim]:
        return list(
            dict.fromkeys(
                c for f in self.faults for c in f.follows_from if c.chain is not self.chain
            )
        )


def errata(report: Report) -> list[Erratum]:
    """Root causes by rank, each followed by the faults that it explains."""
    ordered: dict[Chain, RootCause | None] = {}
    for cause in report.root_causes:
        ordered[cause.claim.chain] = ordered.get(cause.claim.chain) or cause
        for claim in cause.consequences:
            ordered.setdefault(claim.chain, None)
    return [
        Erratum(
            chain,
            [claim for claim in chain.claims if claim.outcome.is_fault],
            root,
            list(
                dict.fromkeys(
                    c.block
                    for c in report.claims
                    if c.block is not chain.block and any(f.chain is chain for f in c.serves)
                )
            ),
        )
        for chain, root in ordered.items()
    ]


def common_context(report: Report) -> dict[str, object]:
    document = report.document
    displays = [block for block in document.blocks if block.kind == "display"]
    faulty = {claim.block for claim in report.faults}
    return {
        "report": report,
        "title": plain_text(document.title) or document.main.name,
        "authors": listing([name for name in map(plain_text, document.authors) if name]),
        "displays": displays,
        "faulty_displays": [block for block in displays if block in faulty],
        "errata": errata(report),
        "cited": cited,
        "lines": lambda thing: lines_of(thing, document),
        "listing": listing,
        "plain_text": plain_text,
    }


class Papers:
    def __init__(self, report: Report, templates: Templates) -> None:
        self.report, self.templates = report, templates
        self.edition = Edition()
        self._pairs: dict[Block, int] = {}
        self._compared: dict[Block, Compared] = {}
        self._context = {**common_context(report), "typeset": typeset}

    def tag(self, block: Block) -> Tex:
        claims = self.report.by_block[block]
        note = "for a false step" if all(claim.serves for claim in claims) else ""
        if any(claim.outcome.is_fault for claim in claims):
            note = "as printed there"
        place = escape(lines_of(block, self.report.document))
        return Tex(f"\\kpsource{{{place}}}{{{worst(claims)}}}{{{note}}}")

    def _tagged(self, body: str) -> Tex:
        """Give each of our displays the line and verdict of the source's display."""
        self._pairs = align(self.report, self.edition.displays)
        blocks = {number: block for block, number in self._pairs.items()}
        return Tex(
            re.sub(
                r"\\kptag\{(\d+)\}",
                lambda m: self.tag(b) if (b := blocks.get(int(m[1]))) else "",
                body,
            )
        )

    def _compare(self, block: Block) -> Compared:
        if block not in self._compared:
            ours = self.edition.displays[self._pairs[block]] if block in self._pairs else None
            self._compared[block] = compare(block, self.report.by_block[block], ours)
        return self._compared[block]

    @property
    def _displays(self) -> list[Block]:
        return [block for block in self.report.document.blocks if block.kind == "display"]

    def _remaining(self) -> list[Compared]:
        return [self._compare(block) for block in self._displays if block not in self._pairs]

    @cached_property
    def compared(self) -> list[Compared]:
        """Only meaningful once the verified paper is made, since that derives the counterparts."""
        return list(map(self._compare, self._displays))

    def verified(self, body: Body | None = None) -> str:
        spec = self.report.spec
        if spec and spec.template and not spec.template.is_file():
            raise spec.table.error("template", f"there is no file {spec.template}")
        context = self._context | {
            "part": partial(self.edition.view, self.report.regions),
            "tagged": self._tagged,
            "remaining": self._remaining,
            "tag": self.tag,
        }
        if body is not None:
            self.edition.displays += body.displays
            return self.templates.render_around(FRAME, BLOCK, body.text, context)
        name = spec.template.name if spec and spec.template else FRAME
        return self.templates.render(name, context)

    def _diff_context(self) -> dict[str, object]:
        by_block = {compared.block: compared for compared in self.compared}
        theorems = [
            (
                theorem,
                [
                    by_block[b]
                    for b in dict.fromkeys(c.block for c in chains_in(theorem.claims))
                    if b in by_block
                ],
            )
            for theorem in self.report.theorems
        ]
        statuses = Counter(compared.status for compared in self.compared)
        own = {"compared": self.compared, "theorems": theorems, "statuses": statuses}
        return self._context | own | {"reread": to_reread(self.report), "tag": self.tag}

    def comparison(self) -> str:
        return self.templates.render("diff.tex.j2", self._diff_context())

    def marked(self) -> dict[Source, str]:
        """Each file of the author's own paper, marked up."""
        document, context = self.report.document, self._diff_context()
        start, stop = document.body or (0, 0)
        opened = next(end for begin, end in document.skeleton if begin == start)
        extra = [
            Edit((start, start), self.templates.render("markup-preamble.tex.j2", context)),
            Edit((opened, opened), self.templates.render("markup-summary.tex.j2", context)),
            Edit((stop, stop), self.templates.render("markup-reread.tex.j2", context)),
        ]
        statuses = {compared.block: compared.status for compared in self.compared}
        return {
            s: marked_up(self.report, s, statuses, extra * (s is document.main))
            for s in document.sources
        }
