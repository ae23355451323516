"""From the path of a paper to its report."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from kernelproof.judge.report import Progress, Report, check_document
from kernelproof.latex.manuscript import Manuscript, open_manuscript
from kernelproof.meaning.spec import Spec, load_spec

SPEC_NAME = "kernelproof.toml"


@dataclass(frozen=True)
class Opened:
    manuscript: Manuscript
    spec_path: Path | None
    spec: Spec | None

    @property
    def home(self) -> Path:
        """What the paper's files are named from: their folder, or their archive."""
        return self.manuscript.opened[0] if self.manuscript.is_packed else self.manuscript.folder

    @property
    def inputs(self) -> list[Path]:
        return [*self.manuscript.opened, *filter(None, [self.spec_path])]

    def check(self, progress: Progress | None = None) -> Checked:
        report = check_document(self.manuscript.read(), self.spec, progress)
        return Checked(self.manuscript, self.spec_path, self.spec, report)


@dataclass(frozen=True)
class Checked(Opened):
    report: Report


def open_paper(paper: Path, spec: Path | None = None) -> Opened:
    manuscript = open_manuscript(paper)
    beside = (folder / SPEC_NAME for folder in (manuscript.folder, paper))
    spec = spec or next((path for path in beside if path.is_file()), None)
    return Opened(manuscript, spec, load_spec(spec) if spec else None)


def check_paper(paper: Path, spec: Path | None = None, progress: Progress | None = None) -> Checked:
    return open_paper(paper, spec).check(progress)
