"""Collect the claims of the papers that the settings name. This needs pytest 7."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest


class Papers:
    """`flags` has, for each paper, the files that its flags name."""

    def __init__(self, flags: dict[Path, dict[str, Path]]) -> None:
        self._flags = flags

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> _Paper | None:
        if (flags := self._flags.get(file_path.resolve())) is None:
            return None
        paper = _Paper.from_parent(parent, path=file_path)
        paper.flags = flags
        return paper


class _Paper(pytest.File):
    flags: dict[str, Path]

    def collect(self) -> Iterator[pytest.Item]:
        from kernelproof.errors import KernelproofError
        from kernelproof.output.escape import harmless, plain
        from kernelproof.report.accepted import accept, load_entries
        from kernelproof.report.checking import check_paper
        from kernelproof.report.terminal import Terminal

        try:
            found = check_paper(self.path, self.flags.get("--spec"))
            report = found.report
            entries = load_entries(found.inputs[0], self.flags.get("--accepted"))
        except KernelproofError as error:
            raise self.CollectError(harmless(str(error))) from None
        known = accept(report, entries)
        self.add_marker("kernelproof")
        folder, here = self.path.parent, self.config.invocation_params.dir
        terminal = Terminal(folder.relative_to(here) if folder.is_relative_to(here) else folder)
        for claim in report.claims:
            # pytest parts a test's id at "::", and takes "[" for the start of its parameters.
            name = harmless(claim.id).replace("::", ":").translate(str.maketrans("[]", "<>"))
            fault = "\n".join(terminal.finding(claim)) if claim.outcome.is_fault else ""
            place = folder / claim.block.source.name, claim.first_line - 1
            item = _Finding.from_parent(self, name=name, fault=fault, place=place)
            if claim in known.reasons:
                reason = harmless(known.reasons[claim])
                item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
            elif claim.outcome.verdict == "unchecked":
                item.add_marker(pytest.mark.skip(reason=harmless(plain(claim.outcome.reason))))
            yield item
        if entries:
            # An entry that fits no fault would hide that fault's return, so it fails.
            name, stale = "accepted-findings-remain", harmless("\n".join(known.stale))
            yield _Finding.from_parent(self, name=name, fault=stale, place=(self.path, 0))


class _Finding(pytest.Item):
    """A test whose outcome is known already: it fails if there is a fault to show."""

    def __init__(self, *, fault: str, place: tuple[Path, int], **options: Any) -> None:
        super().__init__(**options)
        self._fault, self._place = fault, place

    def runtest(self) -> None:
        if self._fault:
            pytest.fail(self._fault, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return *self._place, self.name
