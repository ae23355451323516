"""Fit verified corrections to the paper that they go into, so that it still compiles."""

import re
from collections import defaultdict
from collections.abc import Sequence

from kernelproof.judge.claims import Chain, Edit, apply_edits
from kernelproof.latex.document import Document
from kernelproof.repair.draft import edits_between

_HAS_AMSMATH = re.compile(
    r"(?m)^[^%\n]*\\(?:binom|(?:usepackage|RequirePackage|documentclass|LoadClass)\s*(?:\[[^]]*\])?"
    r"\s*\{[^{}%]*\b(?:amsmath|mathtools|amsart|amsbook|amsproc)\b)"
)
_BLANK_LINE = re.compile(r"(?:\r\n|\n|\r(?!\n))[ \t]*[\r\n]")


def fit(chains: Sequence[Chain], document: Document) -> None:
    edited = [chain for chain in chains if chain.edits]
    if any("\\binom" in e.text for chain in edited for e in chain.edits) and _is_plain(document):
        for chain in edited:
            _use_choose(chain)
    for chain in edited:
        _leave_no_blank_line(chain)
    if edited:
        _settle_shared_text(chains)


def _is_plain(document: Document) -> bool:
    """Whether it is a whole paper that may do without amsmath, and so without \\binom."""
    is_whole = re.search(r"\\document(?:class|style)", document.main.text)
    return bool(is_whole) and not any(_HAS_AMSMATH.search(s.text) for s in document.sources)


def _use_choose(chain: Chain) -> None:
    source = chain.block.source.text
    for start, stop in filter(None, chain.spans):
        own = [edit for edit in chain.edits if start <= edit.span[0] and edit.span[1] <= stop]
        if any("\\binom" in edit.text for edit in own):
            if all(_with_choose(edit.text).count("\\binom") == 0 for edit in own):
                new = [Edit(edit.span, _with_choose(edit.text)) for edit in own]
            else:
                text = _with_choose(apply_edits(source, own, (start, stop)))
                new = list(edits_between(source[start:stop], text, start))
            chain.edits = [edit for edit in chain.edits if edit not in own] + new


def _with_choose(text: str) -> str:
    """
    >>> print(_with_choose(r"2\\binom{n+1}k"))
    2{n+1\\choose k}
    """
    for found in reversed(list(re.finditer(r"\\binom(?![A-Za-z])", text))):
        if (top := _argument(text, found.end())) and (bottom := _argument(text, top[1])):
            text = f"{text[: found.start()]}{{{top[0]}\\choose {bottom[0]}}}{text[bottom[1] :]}"
    return text


def _argument(text: str, start: int) -> tuple[str, int] | None:
    """The argument that starts here, and where it ends."""
    depth = 0
    for token in re.compile(r"\\[A-Za-z]+|\\.|\S").finditer(text, start):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth <= 0:
            whole = text[start : token.end()].strip()
            return (whole[1:-1] if token[0] == "}" else whole, token.end()) if depth == 0 else None
    return None


def _leave_no_blank_line(chain: Chain) -> None:
    """A blank line would end the paragraph inside the formula."""
    block = chain.block

    def blank_lines(edits: list[Edit]) -> int:
        text = apply_edits(block.source.text, edits, (block.start, block.end))
        return len(_BLANK_LINE.findall(text))

    for k, edit in enumerate(chain.edits):
        filled = [*chain.edits[:k], Edit(edit.span, "%" + edit.text), *chain.edits[k + 1 :]]
        if not edit.text.strip() and blank_lines(filled) < blank_lines(chain.edits):
            chain.edits = filled


def _settle_shared_text(chains: Sequence[Chain]) -> None:
    """A file that is read twice is changed only where each reading wants the same change."""
    readings: dict[tuple[str, int, object], list[Chain]] = defaultdict(list)
    for chain in chains:
        readings[chain.block.source.name, chain.block.start, chain.spans].append(chain)
    for same in readings.values():
        if any(set(chain.edits) != set(same[0].edits) for chain in same):
            for chain in same:
                chain.edits = []
