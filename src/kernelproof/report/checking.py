"""From the path of a paper to its report."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from kernelproof.algebra.fields.caching import forget
from kernelproof.evaluate.domains.normal_form import forget_values
from kernelproof.judge.claims import Chain
from kernelproof.judge.computed_names import withhold_proofs
from kernelproof.judge.figures import figure_chains
from kernelproof.judge.ids import name_claims
from kernelproof.judge.links import chains_of
from kernelproof.judge.number_tables import with_tables
from kernelproof.judge.report import Report
from kernelproof.judge.uncertain_text import spare_undecided
from kernelproof.latex.document import Block, Document
from kernelproof.latex.manuscript import Manuscript, open_manuscript
from kernelproof.meaning.parts import regions
from kernelproof.meaning.spec import Spec, load_spec
from kernelproof.prove.order import decide
from kernelproof.repair.fitting import fit
from kernelproof.repair.mending import mend_part
from kernelproof.repair.witnesses import illustrate

if TYPE_CHECKING:
    from kernelproof.meaning.given_names import GivenNames

SPEC_NAME = "kernelproof.toml"
# Told how many of the paper's formulas are done, and how many there are.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Opened:
    manuscript: Manuscript
    spec_path: Path | None
    spec: Spec | None
    names: GivenNames | None

    @property
    def home(self) -> Path:
        """What the paper's files are named from: their folder, or their archive."""
        return self.manuscript.opened[0] if self.manuscript.is_packed else self.manuscript.folder

    @property
    def inputs(self) -> list[Path]:
        given = (
            [self.names, *(part.sequences for part in self.spec.parts)]
            if self.spec
            else [self.names]
        )
        listed = [file for names in given if names for file in names.files]
        return [*self.manuscript.opened, *filter(None, [self.spec_path]), *listed]

    def check(self, progress: Progress | None = None) -> Checked:
        report = check_document(self.manuscript.read(), self.spec, progress, names=self.names)
        return Checked(self.manuscript, self.spec_path, self.spec, self.names, report)


@dataclass(frozen=True)
class Checked(Opened):
    report: Report


def open_paper(paper: Path, spec: Path | None = None, names: Sequence[str] = ()) -> Opened:
    manuscript = open_manuscript(paper)
    beside = (folder / SPEC_NAME for folder in (manuscript.folder, paper))
    spec = spec or next((path for path in beside if path.is_file()), None)
    return Opened(manuscript, spec, load_spec(spec) if spec else None, names_from_flags(names))


def names_from_flags(flags: Sequence[str]) -> GivenNames | None:
    if not flags:
        return None
    # A paper with a spec need not load the table of standard sequences.
    from kernelproof.meaning.given_names import given_names

    return given_names(flags)


def check_paper(paper: Path, spec: Path | None = None, progress: Progress | None = None) -> Checked:
    return open_paper(paper, spec).check(progress)


def check_document(
    document: Document,
    spec: Spec | None,
    progress: Progress | None = None,
    *,
    mend: bool = True,
    names: GivenNames | None = None,
) -> Report:
    """With `mend`, faults also get their corrections and causes."""
    forget()
    forget_values()
    decide.cache_clear()
    found, chains = regions(document, spec), list[Chain]()
    if names is not None:
        found = [replace(region, scope=names.added_to(region.scope)) for region in found]

    def advance(block: Block) -> None:
        if progress is not None:
            progress(block.position, len(document.blocks))

    for region in found:
        own = chains_of(region, advance)
        if mend:
            mend_part(own, region)
        own = [*with_tables(region, own), *figure_chains(region)]
        spare_undecided(own)
        if mend:
            illustrate(claim for chain in own for claim in chain.claims)
        chains += sorted(own, key=lambda chain: chain.block.position)
    if names is not None:
        withhold_proofs(chains)
    fit(chains, document)
    report = Report(document, spec, found, chains)
    name_claims(report.claims)
    return report
