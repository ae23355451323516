"""From the path of a paper to its report."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from kernelproof.latex.manuscript import Manuscript, open_manuscript
from kernelproof.verify.report import Progress, Report, check_document
from kernelproof.verify.spec import load_spec

SPEC_NAME = "kernelproof.toml"


@dataclass(frozen=True)
class Checked:
    manuscript: Manuscript
    spec_path: Path | None
    report: Report

    @property
    def home(self) -> Path:
        """What the paper's files are named from: their folder, or their archive."""
        return self.manuscript.opened[0] if self.manuscript.is_packed else self.manuscript.folder

    @property
    def inputs(self) -> list[Path]:
        return [*self.manuscript.opened, *filter(None, [self.spec_path])]


def check_paper(paper: Path, spec: Path | None = None, progress: Progress | None = None) -> Checked:
    manuscript = open_manuscript(paper)
    beside = (folder / SPEC_NAME for folder in (manuscript.folder, paper))
    spec = spec or next((path for path in beside if path.is_file()), None)
    report = check_document(manuscript.read(), load_spec(spec) if spec else None, progress)
    return Checked(manuscript, spec, report)
