"""The two LaTeX documents of a build: the regenerated paper, and the diff."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from kernelproof.edition.body import BLOCK, FRAME, Body
from kernelproof.edition.comparison import Compared, Contrast, compare, pair_displays, worst_verdict
from kernelproof.edition.displays import Edition
from kernelproof.edition.markup import frame_of, has_prose, marked_up, to_reread
from kernelproof.judge.claims import Chain, Claim, Edit
from kernelproof.judge.ids import subject_of
from kernelproof.judge.report import Report, RootCause
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.source import Source
from kernelproof.latex.text import plain_text
from kernelproof.lexicon.punctuation import listing
from kernelproof.output.escape import Tex, escape
from kernelproof.output.findings import aftermath
from kernelproof.output.layout import lay_out
from kernelproof.output.places import cited, lines_of
from kernelproof.output.templates import Templates


@dataclass(frozen=True)
class Erratum:
    """One faulty chain. `root` is set if the chain holds a root cause."""

    report: Report
    chain: Chain
    root: RootCause | None

    @property
    def faults(self) -> list[Claim]:
        return [claim for claim in self.chain.claims if claim.outcome.is_fault]

    @cached_property
    def servants(self) -> list[Block]:
        """The other displays that are true, but serve only this false step."""
        serving = (c for c in self.report.claims if any(f.chain is self.chain for f in c.serves))
        return list(dict.fromkeys(c.block for c in serving if c.block is not self.chain.block))

    @property
    def contrast(self) -> Contrast:
        return Contrast.of(self.chain)

    @property
    def causes(self) -> list[Claim]:
        causes = (cause for fault in self.faults for cause in fault.follows_from)
        return list(dict.fromkeys(cause for cause in causes if cause.chain is not self.chain))


def errata(report: Report) -> list[Erratum]:
    """List the root causes by rank, each followed by the faults that it explains."""
    ordered: dict[Chain, RootCause | None] = {}
    roots = {cause.claim.chain for cause in report.root_causes}
    for cause in report.root_causes:
        ordered[cause.claim.chain] = ordered.get(cause.claim.chain) or cause
        # One with a slip of its own comes last, or it would seem to explain those after it.
        for claim in sorted(cause.consequences, key=lambda claim: claim.chain in roots):
            ordered.setdefault(claim.chain, None)
    return [Erratum(report, chain, root) for chain, root in ordered.items()]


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
        "aftermath": aftermath,
        "cited": cited,
        "lines": lambda thing: lines_of(thing, document),
        "listing": listing,
        "typeset": lay_out,
        "plain_text": plain_text,
    }


class Papers:
    def __init__(self, report: Report, templates: Templates) -> None:
        self.report, self.templates = report, templates
        self.edition = Edition()
        self._pairs: dict[Block, int] = {}
        self._compared: dict[Block, Compared] = {}
        self._displays = [block for block in report.document.blocks if block.kind == "display"]
        self._context = {**common_context(report), "tag": self.tag}

    def tag(self, block: Block) -> Tex:
        claims = self.report.by_block[block]
        note = "for a false step" if all(claim.serves for claim in claims) else ""
        if any(claim.outcome.is_fault for claim in claims):
            note = "as printed there"
        place = escape(lines_of(block, self.report.document))
        return Tex(f"\\kpsource{{{place}}}{{{worst_verdict(claims)}}}{{{note}}}")

    def _tagged(self, body: str) -> Tex:
        """Give each of our displays the line and verdict of the source's display."""
        self._pairs = pair_displays(self.report, self.edition.displays)
        blocks = {number: block for block, number in self._pairs.items()}

        def tag(placeholder: re.Match[str]) -> str:
            block = blocks.get(int(placeholder[1]))
            return self.tag(block) if block else ""

        return Tex(re.sub(r"\\kptag\{(\d+)\}", tag, body))

    def _compare(self, block: Block) -> Compared:
        if block not in self._compared:
            ours = self.edition.displays[self._pairs[block]] if block in self._pairs else None
            self._compared[block] = compare(block, self.report.by_block[block], ours)
        return self._compared[block]

    def _remaining(self) -> list[Compared]:
        return [self._compare(block) for block in self._displays if block not in self._pairs]

    def _rederived(self) -> list[dict[str, Any]]:
        from kernelproof.edition.rederivation import rederived

        return rederived(self.report)

    @cached_property
    def _self_contained(self) -> set[Block]:
        """The displays that have verdicts, and rest on no line but those of other such displays."""
        found, lines, earlier = set[Block](), set[int](), set[str]()
        for block in self._displays:
            claims = self.report.by_block[block]
            own = set(range(block.first_line, block.last_line + 1))
            is_settled = all(claim.outcome.holds or claim.correction for claim in claims)
            # Only the words say that a name is being given a new meaning.
            defined = (claim for claim in claims if claim.outcome.verdict == "definition")
            is_new = not any(subject_of(claim.chain) in earlier for claim in defined)
            settled = (c.chain.nodes for c in claims if c.outcome.verdict == "definition")
            earlier |= {
                to_latex(part).replace(" ", "") for nodes in settled for part in nodes[0].walk()
            }
            if is_settled and is_new and all(set(claim.given) - own <= lines for claim in claims):
                found.add(block)
                lines |= own
        return found

    def verified(self, body: Body | None = None) -> str:
        spec = self.report.spec
        if spec and spec.template and not spec.template.is_file():
            raise spec.table.error("template", f"there is no file {spec.template}")
        context = self._context | {
            "part": partial(self.edition.view, self.report.regions),
            "tagged": self._tagged,
            "remaining": self._remaining,
            "rederived": self._rederived,
            "needs_its_words": lambda block: block not in self._self_contained,
        }
        if body is not None:
            self.edition.displays += body.displays
            return self.templates.render_around(FRAME, BLOCK, body.text, context)
        name = spec.template.name if spec and spec.template else FRAME
        return self.templates.render(name, context)

    def _diff_context(self) -> dict[str, object]:
        """The verified paper must be made first, since that derives the counterparts."""
        compared = {block: self._compare(block) for block in self._displays}
        theorems = []
        for theorem in self.report.theorems:
            blocks = dict.fromkeys(claim.block for claim in theorem.claims)
            theorems.append((theorem, [compared[b] for b in blocks if b in compared]))
        return self._context | {
            "compared": list(compared.values()),
            "theorems": theorems,
            "statuses": Counter(display.status for display in compared.values()),
            "reread": to_reread(self.report),
        }

    def comparison(self) -> str:
        return self.templates.render("diff.tex.j2", self._diff_context())

    def marked(self, plainly: bool = False) -> dict[Source, str]:
        """Mark up each file of the author's own paper, if it is a whole one."""
        document = self.report.document
        if (frame := frame_of(document)) is None or not has_prose(document):
            return {}
        context = self._diff_context()
        preamble, *notes = (
            self.templates.render(f"markup-{name}.tex.j2", context)
            for name in ("preamble", "summary", "reread")
        )
        # Inside our notes, the preamble's \kpnotation supplies what the paper's packages do not.
        texts = [preamble, *(f"{{\\csname kpnotation\\endcsname\n{note}\\par}}" for note in notes)]
        extra: dict[Source, list[Edit]] = {source: [] for source in document.sources}
        for (source, place), text in zip(frame, texts, strict=True):
            extra[source].append(Edit((place, place), text))
        statuses = None if plainly else {b: self._compare(b).status for b in self._displays}
        return {s: marked_up(self.report, s, statuses, edits) for s, edits in extra.items()}
