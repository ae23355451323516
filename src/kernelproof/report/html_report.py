"""The verdicts as one web page, which needs no other file and no network."""

import base64
import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from markupsafe import Markup

from kernelproof.edition.comparison import Contrast
from kernelproof.edition.papers import common_context
from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.source import NEWLINE
from kernelproof.latex.tokens import spell
from kernelproof.latex.tree import Node
from kernelproof.models.paths import Taken
from kernelproof.output import findings, mathml
from kernelproof.output.drawings import Line, default_colours, path_scene, to_svg
from kernelproof.output.escape import capitalised, harmless
from kernelproof.output.layout import side_conditions
from kernelproof.output.templates import Templates
from kernelproof.repair.draft import one_line
from kernelproof.report.name_flags import ON_MEANING, flag_for
from kernelproof.report.underlining import changed

MAX_SOURCE_LINES = 14
# How much of its first and last line is shown round a claim.
MARGIN = 160
SIGNS = {
    "proved": "✓",
    "checked": "≈",
    "definition": "≔",
    "refuted": "✗",
    "malformed": "!",
    "unchecked": "?",
}


@dataclass
class SourceLine:
    number: int
    claimed: str
    before: str = ""
    after: str = ""


def source_lines(claim: Claim) -> list[SourceLine]:
    text, (start, stop) = claim.block.source.text, claim.span
    before = NEWLINE.split(text[max(0, start - MARGIN) : start])[-1]
    after = NEWLINE.split(text[stop : stop + MARGIN])[0]
    lines = NEWLINE.split(claim.text)
    if len(lines) > MAX_SOURCE_LINES:
        lines, after = lines[:MAX_SOURCE_LINES], " …"
    found = [SourceLine(number, line) for number, line in enumerate(lines, claim.first_line)]
    found[0].before, found[-1].after = before, after
    return found


def _written(claim: Claim) -> Markup:
    """The source with its macros expanded, for what our parser has no tree of."""
    start, stop = claim.span
    tokens = [t for t in claim.block.tokens if start <= t.start and t.end <= stop]
    latex = re.sub(r"\\(?:label|tag)\s*\{[^{}]*\}|\\(?:nonumber|notag)\b", "", spell(tokens))
    if "\\begin" not in latex:
        latex = re.sub(r"\\\\|(?<!\\)&", " ", latex)
    return mathml.as_written(latex.strip() or claim.text, display=True)


def _marked_source(claim: Claim) -> Markup:
    text = harmless(one_line(claim.text))
    marks = changed(text, claim.correction or text)
    runs = groupby(zip(text, marks, strict=True), lambda pair: pair[1])
    tags = Markup("{}"), Markup('<span class="changed">{}</span>')
    parts = (tags[marked].format("".join(char for char, _ in run)) for marked, run in runs)
    return Markup("<code>{}</code>").format(Markup().join(parts))


def _typeset(claim: Claim, nodes: tuple[Node, ...], marked: Sequence[Node]) -> Markup | None:
    """The claim's own link of a chain's printed members, if it has a tree."""
    chain, unprinted = claim.chain, claim.chain.spans.count(None)
    # A cell of a table means little without the formula that it is a value of.
    is_cell = unprinted and claim.block.environment in ("tabular", "array")
    nodes = (chain.nodes[0], *nodes) if is_cell else nodes
    first = claim.index if is_cell else claim.index - unprinted
    own = nodes[max(0, first) : first + 2]
    if any(node.flaw for node in own):
        return None
    link = mathml.chain(own, chain.signs[claim.index : claim.index + len(own) - 1], marked)
    after = side_conditions(chain.statement)
    return link + mathml.as_written(after, display=True) if link and after else link


def formulas(claim: Claim) -> tuple[Markup | None, Markup | None]:
    """Typeset the claim as printed and as corrected, with the parts that differ marked."""
    if not claim.chain.nodes or claim.block.kind == "figure":
        return None, None
    contrast = Contrast.of(claim.chain)
    printed = _typeset(claim, contrast.printed, contrast.wrong if claim.correction else ())
    if printed is None:
        is_malformed = claim.outcome.verdict == "malformed"
        printed = _marked_source(claim) if is_malformed else _written(claim)
    if claim.correction is None:
        return printed, None
    derived = _typeset(claim, contrast.corrected, contrast.right)
    if derived is None or contrast.printed == contrast.corrected:
        derived = mathml.as_written(claim.correction, display=True)
    return printed, derived


def drawings(claim: Claim, report: Report) -> list[tuple[str, Markup]]:
    """Return the word and the picture of each path that the witness counts."""
    if (model := findings.model_of(claim, report)) is None:
        return []
    steps, colours = {step.name: step for step in model.steps}, default_colours(model)

    def taken(name: str, size: str) -> Taken:
        step = steps[name]
        return Taken(step, (int(size) if step.rise > 0 else -int(size)) if size else step.rise)

    paths = (tuple(taken(*step) for step in re.findall(r"(\D)(\d*)", w)) for w in claim.paths)
    scenes = [path_scene(path, colours) for path in paths]
    for scene in scenes:
        # Level 0, which the style sheet draws dashed.
        scene.lines.insert(0, Line((0, 0), (scene.dots[-1][0], 0), "gray"))
    return [(w, Markup(to_svg(scene))) for w, scene in zip(claim.paths, scenes, strict=True)]


def anchors(report: Report) -> dict[Claim, str]:
    """Make anchors from the ids, so that a link survives edits elsewhere in the paper."""
    seen, found = Counter[str](), {}
    for claim in report.claims:
        stem = "c-" + re.sub(r"[^A-Za-z0-9]+", "-", claim.id).strip("-")
        seen[stem] += 1
        found[claim] = f"{stem}.{seen[stem]}" if seen[stem] > 1 else stem
    return found


def _digest(script: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def html_report(report: Report, templates: Templates) -> str:
    by_line = {
        (c.block.source, line): c
        for c in reversed(report.claims)
        for line in range(c.first_line, c.last_line + 1)
    }
    sections = groupby(report.claims, lambda claim: claim.block.section)
    own = {
        "overview": findings.Overview(report),
        "sections": [(section, list(claims)) for section, claims in sections],
        "anchors": anchors(report),
        "signs": SIGNS,
        "promises": findings.PROMISES,
        "counted": findings.counted,
        "remarks": findings.remarks,
        "share_of": findings.Share.of,
        "flag_for": flag_for,
        "on_meaning": ON_MEANING,
        "given_here": findings.given_here,
        "names_in": findings.names_in,
        "formulas": cache(formulas),
        "source_lines": source_lines,
        "drawings": lambda claim: drawings(claim, report),
        "claim_at": lambda source, line: by_line.get((source, line)),
        "math": mathml.as_written,
        "prose": mathml.prose,
        "capitalised": capitalised,
        "digest": _digest,
    }
    return templates.render("report.html.j2", common_context(report) | own)
