"""Collect a paper's claims as tests. See docs/authors.md.

pytest loads this module in every project of the environment. So it imports nothing more, and
collects nothing, until `kernelproof_papers` names a paper.
"""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

_SETTING = "kernelproof_papers"
_USAGE = "PAPER [--spec FILE] [--accepted FILE]"
# For each paper, the files that its flags name.
_PAPERS = pytest.StashKey[dict[Path, dict[str, Path]]]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(_SETTING, f"papers whose claims are tests, each as {_USAGE}", type="linelist")


def pytest_configure(config: pytest.Config) -> None:
    papers: dict[Path, dict[str, Path]] = {}
    config.stash[_PAPERS] = papers
    root = config.inipath.parent if config.inipath else config.rootpath
    for line in config.getini(_SETTING):
        try:
            name, *rest = shlex.split(line)
            flags = dict(zip(rest[::2], (root / file for file in rest[1::2]), strict=True))
        except ValueError:
            name, flags = "", {}
        if not name or not flags.keys() <= {"--spec", "--accepted"}:
            raise pytest.UsageError(f"{_SETTING}: {line!r} is not {_USAGE}")
        if not (root / name).is_file():
            raise pytest.UsageError(f"{_SETTING}: {root / name} is not a file")
        papers[(root / name).resolve()] = flags
    if papers:
        config.addinivalue_line("markers", "kernelproof: a claim of a paper")
    # With no path given, the papers are collected even if they lie outside `testpaths`.
    if papers and config.args_source is pytest.Config.ArgsSource.TESTPATHS:
        searched = [(config.rootpath / path).resolve() for path in config.args]
        outside = (p for p in papers if not any(map(p.is_relative_to, searched)))
        config.args = [*config.args, *map(str, outside)]


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    papers = parent.config.stash[_PAPERS]
    listed = papers and file_path.resolve() in papers
    return _Paper.from_parent(parent, path=file_path) if listed else None


class _Paper(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from kernelproof.errors import KernelproofError
        from kernelproof.output.escape import harmless, plain
        from kernelproof.report.accepted import accept, load_entries
        from kernelproof.report.checking import check_paper
        from kernelproof.report.terminal import Terminal

        flags = self.config.stash[_PAPERS][self.path.resolve()]
        try:
            found = check_paper(self.path, flags.get("--spec"))
            report = found.report
            entries = load_entries(found.inputs[0], flags.get("--accepted"))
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
