"""The author's own source, with each change struck out and inserted, and verdicts in the margin."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kernelproof.edition.comparison import Status, edits_within, worst_verdict
from kernelproof.judge.claims import Chain, Edit, apply_edits
from kernelproof.judge.report import Report
from kernelproof.latex.document import Block, Document
from kernelproof.latex.source import Source
from kernelproof.latex.text import plain_text
from kernelproof.latex.tree import Span
from kernelproof.repair.draft import one_line
from kernelproof.repair.rows import NUMBER_COMMAND, anchors, cells, cuts, indent_of, without_anchors

# A change longer than this many characters goes under the old text, and not beside it.
_BESIDE = 40
# With more changes than this, a side is scaled to fit the line.
_FEW = 2
# What follows these must be a bracket, or digits.
_BEFORE_A_BRACKET = re.compile(r"\\(?:left|right|middle|[bB]igg?[lrm]?|qty)\s*$")
_BEFORE_DIGITS = re.compile(NUMBER_COMMAND.pattern + r"[^{}]*$")


def prose_of(document: Document, source: Source) -> str:
    """Blank out all but the running text of a file, so that offsets stay as they are."""
    text = list(source.text)
    spans = [(b.start, b.end) for b in document.blocks if b.source is source and b.kind != "inline"]
    spans += [m.span(1) for m in re.finditer(r"(?<!\\)(%[^\r\n]*)", source.text)]
    if source is document.main:
        start, stop = document.body or (0, len(text))
        spans += [*document.skeleton, (0, start), (stop, len(text))]
    for start, stop in spans:
        text[start:stop] = "\0" * (stop - start)
    return "".join(text)


def has_prose(document: Document) -> bool:
    """Tell whether this is a whole paper, and not a fragment or a formula sheet."""
    if frame_of(document) is None:
        return False
    for source in document.sources:
        text = list(prose_of(document, source))
        for block in (block for block in document.blocks if block.source is source):
            text[block.start : block.end] = "\0" * (block.end - block.start)
        if re.search(r"(?<![\\\w])[^\W\d_]{2,}", "".join(text)):
            return True
    return False


Place = tuple[Source, int]


def frame_of(document: Document) -> tuple[Place, Place, Place] | None:
    """Return where \\begin{document} starts and ends, and where \\end{document} starts."""
    main, (start, stop) = document.main, document.body or (0, 0)
    opened = next((end for begin, end in document.skeleton if begin == start), None)
    if document.body and opened and main.text.startswith("\\begin", start):
        return (main, start), (main, opened), (main, stop)

    def find(command: str) -> tuple[Source, Span] | None:
        pattern = rf"(?m)^[^%\n]*?(\\{command}\s*\{{document\}})"
        matches = ((source, re.search(pattern, source.text)) for source in document.sources)
        return next(((source, found.span(1)) for source, found in matches if found), None)

    if (begin := find("begin")) is None or (end := find("end")) is None:
        return None
    return (begin[0], begin[1][0]), (begin[0], begin[1][1]), (end[0], end[1][0])


@dataclass(frozen=True)
class Sentence:
    source: Source
    line: int
    text: str

    @property
    def readable(self) -> str:
        """Formulas stay LaTeX, and the words between them become plain text."""
        cited = re.sub(r"\\(?:cite|ref|eqref)\s*(?:\[[^]]*\])?\{([^{}]*)\}", r"[\1]", self.text)
        parts = cited.split("$")
        for i in range(0, len(parts), 2):
            parts[i] = re.sub(r"\S(?:.*\S)?", lambda found: plain_text(found[0]), parts[i])
        return "$".join(parts).strip()


def to_reread(report: Report) -> list[Sentence]:
    """Return the sentences that run into, or out of, a formula that changed."""
    found: dict[tuple[Source, int], Sentence] = {}
    prose = {source: prose_of(report.document, source) for source in report.document.sources}
    end = re.compile(r"[.!?](?=\s)|\0|\n[ \t]*\r?\n")
    ends = {s: [0, *(m.end() for m in end.finditer(text)), len(text)] for s, text in prose.items()}
    for block in dict.fromkeys(chain.block for chain in report.chains if chain.edits):
        text = prose[block.source]
        last_before = len(text[: block.start].rstrip()) - 1
        places = [block.start if block.kind == "inline" else last_before]
        if block.kind == "display":
            places.append(len(text) - len(text[block.end :].lstrip()))
        for place in (place for place in places if 0 <= place < len(text)):
            after = bisect_right(ends[block.source], place)
            start, stop = ends[block.source][after - 1 : after + 1]
            words = " ".join(text[start:stop].replace("\0", " ").split())
            if len(re.findall(r"(?<![\\\w])[^\W\d_]{2,}", words)) >= 4:
                line = block.source.line_at(stop - len(text[start:stop].lstrip()))
                found[block.source, start] = Sentence(block.source, line, words)
    return list(found.values())


def marked_up(
    report: Report, source: Source, statuses: Mapping[Block, Status] | None, extra: list[Edit]
) -> str:
    """Without `statuses`, the marks are the plainest: none in the margin, none inside a formula."""
    edits = [*extra, *(() if statuses is None else _margin_notes(report, source, statuses))]
    changed = Counter(chain.block for chain in report.chains if chain.edits)
    for chain in (chain for chain in report.chains if chain.block.source is source and chain.edits):
        abreast = 1 if "\\\\" in chain.block.text else changed[chain.block]
        share = f"[{0.7 / abreast:.2f}]" if abreast > 1 else ""
        for span in filter(None, chain.spans):
            edits += _changes(chain, span, share, in_detail=statuses is not None)
    return apply_edits(source.text, dict.fromkeys(edits))


def _margin_notes(report: Report, source: Source, statuses: Mapping[Block, Status]) -> list[Edit]:
    # A file may be read twice, and a macro may make several formulas. Each place gets one note.
    places: dict[int, list[Block]] = {}
    for block in (block for block in report.by_block if block.source is source):
        places.setdefault(block.start, []).append(block)
    edits = []
    for block, *others in places.values():
        claims = [claim for each in (block, *others) for claim in report.by_block[each]]
        verdict = worst_verdict(claims)
        if block.kind == "display":
            status = "" if others else statuses.get(block, "")
            remark = status if status in ("same", "equivalent", "not needed") else ""
            note = f"\\kpmargin{{{verdict}}}{{{remark}}}{{-1.6}}"
            edits.append(Edit((block.start, block.start), note))
        elif block.kind == "inline" and any(claim.outcome.is_fault for claim in claims):
            edits.append(Edit((block.end, block.end), f"\\kpmargin{{{verdict}}}{{}}{{0.3}}"))
        elif block.kind == "figure" and (at := block.text.rfind("\\end")) > 0:
            end = block.start + at
            edits.append(Edit((end, end), f"\\kpmargin{{{verdict}}}{{figure}}{{1}}"))
    return edits


def _changes(chain: Chain, member: Span, share: str, in_detail: bool) -> Iterator[Edit]:
    """Mark a member cell by cell, so that its rows, labels and numbers stay the author's."""
    text, macros, own = chain.block.source.text, chain.block.macros, edits_within(chain, member)
    old, new = text[slice(*member)], apply_edits(text, own, member)
    before, after = (cells(side, cuts(side, macros)) for side in (old, new))
    if len(before) != len(after):
        yield Edit(member, _swapped(one_line(old), one_line(new), share) + "".join(anchors(old)))
        return
    for (start, stop), cell in zip(before, after, strict=True):
        span, wrong, right = (
            (member[0] + start, member[0] + stop),
            old[start:stop],
            new[slice(*cell)],
        )
        if wrong == right:
            continue
        number = _BEFORE_DIGITS.search(text, max(0, span[0] - 40), span[0])
        if number and text.startswith("}", span[1]):
            wrong, right = (f"{number[0]}{digits}}}" for digits in (wrong, right))
            yield Edit((number.start(), span[1] + 1), _struck(wrong, right))
            continue
        inside = edits_within(chain, span)
        is_small = all(_is_small(text, edit) for edit in inside)
        if not (in_detail and is_small and apply_edits(text, inside, span) == right):
            indent = indent_of(wrong) if right.startswith(indent_of(wrong)) else ""
            swap = _swapped(wrong[len(indent) :], right[len(indent) :], share)
            yield Edit(span, indent + swap + "".join(anchors(wrong)))
            continue
        marks = [Edit(edit.span, _struck(text[slice(*edit.span)], edit.text)) for edit in inside]
        if len(marks) > _FEW and chain.block.kind == "display":
            marked = without_anchors(apply_edits(text, marks, span))
            marks = [Edit(span, f"\\kpfit{share}{{{marked}}}" + "".join(anchors(wrong)))]
        yield from marks


def _struck(old: str, new: str) -> str:
    return f"{{\\kpdel{{{without_anchors(old)}}}\\kpins{{{without_anchors(new)}}}}}"


def _swapped(old: str, new: str, share: str) -> str:
    if not without_anchors(new):
        return f"\\kpfit{share}{{{_struck(old, new)}}}"
    return f"\\kpswap{share}{{{without_anchors(old)}}}{{{without_anchors(new)}}}"


def _is_small(text: str, edit: Edit) -> bool:
    """Tell whether a change can be marked where it stands."""
    parts = text[slice(*edit.span)], edit.text
    before = text[max(0, edit.span[0] - 40) : edit.span[0]]
    if _BEFORE_A_BRACKET.search(before) or _BEFORE_DIGITS.search(before):
        return False
    return all(_stands_alone(part) and len(part) < _BESIDE and not anchors(part) for part in parts)


def _stands_alone(latex: str) -> bool:
    """Tell whether a piece of a formula can go into a box of its own."""
    depth = 0
    for brace in re.findall(r"(?<!\\)[{}]", latex):
        depth += 1 if brace == "{" else -1
        if depth < 0:
            return False
    needs_more = re.search(
        r"[_^]\s*$|&|\\\\|\\(?:left|right|frac|sqrt|binom|over|choose)(?![A-Za-z])(?!\s*\{)", latex
    )
    return depth == 0 and not needs_more
