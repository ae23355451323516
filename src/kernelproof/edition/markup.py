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
from kernelproof.repair.draft import one_line

# A change longer than this many characters goes under the old text, and not beside it.
_BESIDE = 40
# With more changes than this, a side is scaled to fit the line.
_FEW = 2
_PROSE_WORDS = 20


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
    texts = (prose_of(document, source) for source in document.sources)
    words = (re.findall(r"(?<![\\\w])[^\W\d_]{3,}", text) for text in texts)
    return document.body is not None and sum(map(len, words)) >= _PROSE_WORDS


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
    report: Report, source: Source, statuses: Mapping[Block, Status], extra: list[Edit]
) -> str:
    edits = list(extra)
    for block, claims in report.by_block.items():
        if block.source is not source:
            continue
        verdict = worst_verdict(claims)
        if block.kind == "display":
            status = statuses.get(block, "")
            remark = status if status in ("same", "equivalent", "not needed") else ""
            note = f"\\kpmargin{{{verdict}}}{{{remark}}}{{-1.6}}"
            edits.append(Edit((block.start, block.start), note))
        elif block.kind == "inline" and any(claim.outcome.is_fault for claim in claims):
            edits.append(Edit((block.end, block.end), f"\\kpmargin{{{verdict}}}{{}}{{0.3}}"))
        elif block.kind == "figure" and (at := block.text.rfind("\\end")) > 0:
            end = block.start + at
            edits.append(Edit((end, end), f"\\kpmargin{{{verdict}}}{{figure}}{{1}}"))
    changed = Counter(chain.block for chain in report.chains if chain.edits)
    for chain in (chain for chain in report.chains if chain.block.source is source):
        abreast = 1 if "\\\\" in chain.block.text else changed[chain.block]
        edits += _changes(chain, f"[{0.7 / abreast:.2f}]" if abreast > 1 else "")
    return apply_edits(source.text, edits)


def _changes(chain: Chain, share: str) -> Iterator[Edit]:
    text = chain.block.source.text
    for start, stop in filter(None, chain.spans):
        own = edits_within(chain, (start, stop))
        pairs = [(text[edit.span[0] : edit.span[1]], edit.text) for edit in own]
        if all(_stands_alone(part) and len(part) < _BESIDE for pair in pairs for part in pair):
            marks = [
                Edit(edit.span, f"{{\\kpdel{{{one_line(old)}}}\\kpins{{{new}}}}}")
                for edit, (old, new) in zip(own, pairs, strict=True)
            ]
            if len(marks) > _FEW and chain.block.kind == "display":
                marked = one_line(apply_edits(text, marks, (start, stop)))
                marks = [Edit((start, stop), f"\\kpfit{share}{{{marked}}}")]
            yield from marks
            continue
        old, new = one_line(text[start:stop]), one_line(apply_edits(text, own, (start, stop)))
        yield Edit((start, stop), f"\\kpswap{share}{{{old}}}{{{new}}}")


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
