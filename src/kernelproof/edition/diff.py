"""diff.pdf: the author's paper marked up, or the nearest thing to it that TeX can set."""

import difflib
import re
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from kernelproof.edition.papers import Papers
from kernelproof.latex.assets import Assets
from kernelproof.latex.source import NEWLINE, Source
from kernelproof.output import tex

NAME = "diff.tex"


class Diff:
    """TeX starts at once, unless `assets` is None. `files` has the sources of what it set."""

    def __init__(self, papers: Papers, assets: Assets | None, pool: Executor) -> None:
        self._papers, self._assets = papers, assets or Assets()
        self.warnings: list[str] = []
        self._use(papers.marked())
        self._run = None if assets is None else pool.submit(self._typeset)

    def _use(self, marked: dict[Source, str]) -> None:
        main, self._marked = self._papers.report.document.main, marked
        self.files = {
            NAME if source is main else f"diff/{source.name}": source.encode(text)
            for source, text in marked.items()
        } or {NAME: self._papers.comparison().encode()}

    def _typeset(self) -> tex.Typeset:
        if not self._marked:
            return tex.typeset(NAME, self.files)
        # TeX reads no UTF-16 or UTF-32.
        sources = {
            source.name: text.encode()
            if source.encoding.endswith(("-le", "-be"))
            else source.encode(text)
            for source, text in self._marked.items()
        }
        try:
            made = tex.typeset_paper(self._papers.report.document.main.name, sources, self._assets)
        except tex.TexError as error:
            raise type(error)(self._in_authors_lines(str(error))) from None
        return replace(made, notes=list(map(self._in_authors_lines, made.notes)))

    def _in_authors_lines(self, message: str) -> str:
        """TeX counts the lines of the marked files, into which ours have come."""
        for source, text in self._marked.items():
            place = rf"(?:\./|(?<![\w/.-])){re.escape(source.name)}:(\d+)"
            message = re.sub(place, partial(_authors_place, source, text), message)
        return re.sub(r"(?m)^( +)l\.\d+ ", r"\1", message)

    def pdf(self) -> tex.Typeset:
        try:
            return self._run.result() if self._run else self._typeset()
        except tex.TexError as error:
            if not self._marked:
                raise
            failure = error
        if not isinstance(failure, tex.BreachError):
            self._use(self._papers.marked(plainly=True))
            try:
                made = self._typeset()
                return replace(made, lacks=[*made.lacks, "the verdicts in its margin"])
            except tex.TexError as error:
                failure = error
        self.warnings.append(
            f"the paper does not compile here, so diff.pdf lists its formulas alone. {failure}"
        )
        self._use({})
        return self._typeset()


def _authors_place(source: Source, marked: str, place: re.Match[str]) -> str:
    line = int(place[1]) - 1
    matcher = difflib.SequenceMatcher(None, NEWLINE.split(source.text), NEWLINE.split(marked))
    for _, first, stop, start, end in matcher.get_opcodes():
        if start <= line < end:
            # Our own lines come before the author's, so the count is from the end.
            return f"{source.name}:{max(first, stop - (end - line)) + 1}"
    return source.name
