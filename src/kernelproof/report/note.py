"""The referee's note: the errors in order of weight, cited as the PDF shows them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from kernelproof.edition.comparison import Contrast
from kernelproof.edition.papers import Erratum, common_context, errata
from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.document import Block
from kernelproof.latex.text import plain_text
from kernelproof.latex.tree import Node
from kernelproof.lexicon.punctuation import listing
from kernelproof.output.findings import Overview, aftermath, counted, given_here, rules
from kernelproof.output.layout import Row, marking
from kernelproof.output.places import cited, section_name
from kernelproof.output.templates import Templates
from kernelproof.repair.draft import one_line

# More places than this are counted by section, and not listed.
MAX_PLACES = 8


@dataclass(frozen=True)
class Correction:
    """One faulty chain. Where it has no tree, `printed` is None and `source` stands in."""

    place: str
    printed: Row | None
    source: str
    corrected: Row | None
    remarks: list[str]

    @property
    def proposal(self) -> str:
        printed, corrected = self.printed, self.corrected
        if corrected is None:
            return "I would ask the author to look at it again."
        longer = printed is not None and len(corrected.nodes) > len(printed.nodes)
        return f"I believe that {'the chain' if longer else 'it'} should read"


@dataclass(frozen=True)
class Item:
    """A root cause, and the later formulas that it spoils."""

    point: Correction
    affects: str
    consequences: list[Correction]


def _excerpt(row: Row, marked: Sequence[Node], first: int, last: int) -> Row | None:
    nodes = row.nodes[first : last + 1]
    if not nodes or any(node.flaw for node in nodes):
        return None
    return Row(nodes, row.signs[first:last], row.after, marking(marked, "\\underline", str))


def _places(claims: list[Claim], report: Report) -> str:
    """Places such as "Section 2, display 3; Section 4 (12 formulas)"."""
    parts: list[str] = []
    few = len({claim.block for claim in claims}) <= MAX_PLACES
    for section, own in groupby(claims, lambda claim: claim.block.section):
        blocks: dict[Block, Claim] = {claim.block: claim for claim in own}
        if few or len(blocks) == 1:
            places = [*dict.fromkeys(cited(claim, report.document) for claim in blocks.values())]
            # The section is named once.
            rest = (place.split(", ", 1)[-1] if section else place for place in places[1:])
            parts.append(listing([places[0], *rest]))
        else:
            name = section_name(section) if section else "the opening"
            parts.append(f"{name} ({len(blocks)} formulas)")
    return "; ".join(dict.fromkeys(parts))


def _given(claim: Claim, report: Report) -> list[Claim]:
    lines, source = given_here(claim), claim.block.source
    own = (c for c in report.claims if c.block.source is source and c.block is not claim.block)
    return [c for c in own if any(c.first_line <= line <= c.last_line for line in lines)]


def _point(erratum: Erratum) -> Correction:
    report, chain, first = erratum.report, erratum.chain, erratum.faults[0]
    remarks = [
        f.outcome.sentence(with_lines=False)
        for f in erratum.faults
        if not (f.follows_from and f.follows_from[0].chain is chain)
    ]
    if erratum.root and first.true_of:
        remarks.append(f"as printed, it counts {first.true_of}")
    if erratum.root:
        remarks += aftermath(erratum.root)
    if given := _given(first, report):
        remarks.append(f"this takes as given: {_places(given, report)}")
    if erratum.servants:
        displays = counted(len(erratum.servants), "later display")
        remarks.append(f"this also puts in question {displays}, true but serving only this step")
    place = cited(first, report.document)
    if not chain.nodes or first.block.kind == "figure":
        return Correction(place, None, "", None, remarks)
    # A long chain is quoted at its fault, and corrected as far as it changes.
    contrast, unprinted = Contrast.of(chain), chain.spans.count(None)
    changed = [k for k, node in enumerate(contrast.printed) if node != contrast.corrected[k]]
    start, stop = max(0, first.index - unprinted), first.index + 1 - unprinted
    reach = min([start, *changed]), max([stop, *changed])
    corrected = _excerpt(contrast.corrected_row, contrast.right, *reach)
    printed = _excerpt(contrast.printed_row, contrast.wrong, start, stop)
    return Correction(place, printed, one_line(first.text), corrected if changed else None, remarks)


def items(report: Report) -> list[Item]:
    """List the root causes: by rank if they reach a result, and then in the order of the paper."""
    found: list[tuple[int, Item]] = []
    for erratum in errata(report):
        if erratum.root:
            item = Item(_point(erratum), erratum.root.affects, [])
            found.append((erratum.chain.block.position if item.affects == "step" else -1, item))
        else:
            found[-1][1].consequences.append(_point(erratum))
    return [item for _, item in sorted(found, key=lambda pair: pair[0])]


def _models(report: Report) -> list[str]:
    """What "the model" means in a counterexample."""
    sections: dict[str, list[str]] = {}
    for region in report.regions:
        if region.solved:
            numbers = (block.section.number for block in region.blocks if block.section)
            sections.setdefault(rules(region.solved.model), []).extend(filter(None, numbers))
    found = []
    for words, listed in sections.items():
        distinct = list(dict.fromkeys(listed))
        noun = "Sections" if len(distinct) > 1 else "Section"
        where = f"in {noun} {listing(distinct)}, " if distinct else ""
        found.append(f"{where}the paths {words}")
    return found


def _queries(report: Report) -> list[str]:
    return [
        f"{cited(claim, report.document)}: {claim.outcome.sentence(with_lines=False)}"
        for claim in report.claims
        if claim.outcome.is_query
    ]


def _opening(overview: Overview) -> str:
    counts, total = overview.report.counts, len(overview.report.claims)
    text = "I checked the formulas with the program kernelproof, in exact arithmetic."
    if total:
        text += f" It found {counted(total, 'claim')}, and proved {counts['proved']}."
    text += f" {overview.on_theorems} {overview.on_faults}"
    if any(not claim.chain.scope.declared for claim in overview.report.faults):
        text += " Below, “the model” is what the paper's own recursions and definitions define."
    return text


def _limits(overview: Overview) -> list[str]:
    """What the note does not vouch for."""
    report = overview.report
    found = ["the words and the arguments: a theorem stands here if its formulas are proved"]
    if names := [plain_text(theorem.name) for theorem in overview.wordy_theorems]:
        found.append(f"{listing(names)}, where no formula was found to check")
    if claims := overview.unchecked:
        places = _places(claims, report)
        found.append(f"{counted(len(claims), 'claim')} that got no verdict: {places}")
    if claims := [claim for claim in report.claims if claim.outcome.verdict == "checked"]:
        tested = f"{counted(len(claims), 'claim')} that held on a finite range"
        found.append(f"the general case of {tested}: {_places(claims, report)}")
    if report.is_inferred:
        found.append(
            "whether the paper's own definitions and recursions describe the objects that it means:"
            " they were taken as given"
        )
    return found + [f"in the source: {w.replace('$', '')}" for w in report.document.warnings]


def referee_note(report: Report, templates: Templates) -> dict[str, str]:
    overview = Overview(report)
    own = {
        "opening": _opening(overview),
        "limits": _limits(overview),
        "items": items(report),
        "queries": _queries(report),
        "models": _models(report),
    }
    context = common_context(report) | own
    names = ("referee-note.md", "referee-note.tex")
    return {name: templates.render(f"{name}.j2", context) for name in names}
