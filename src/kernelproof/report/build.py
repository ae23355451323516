"""Make the files of a build. Nothing in the output folder changes until all of them are made."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from kernelproof.edition.body import Body, folders_of
from kernelproof.edition.diff import Diff
from kernelproof.edition.papers import Papers
from kernelproof.edition.patch import unified_diff
from kernelproof.errors import KernelproofError
from kernelproof.judge.report import Report
from kernelproof.latex.assets import Assets
from kernelproof.output import tex
from kernelproof.output.publishing import publish
from kernelproof.output.templates import Templates
from kernelproof.process.running import in_background
from kernelproof.report.json_report import report_data

PDFS = ("verified.pdf", "diff.pdf")
# Where the new files go if TeX is missing, and an earlier build has its PDFs in their place.
ASIDE = "without-tex"


@dataclass
class Build:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    templates: list[Path] = field(default_factory=list)


def build(
    report: Report,
    out: Path,
    *,
    pdf: bool = True,
    inputs: Sequence[Path] = (),
    assets: Assets | None = None,
    template_folders: Sequence[Path] = (),
    body: Callable[[], Body | None] = lambda: None,
) -> Build:
    """`inputs` are the files that must not be overwritten, and `assets` those beside the paper."""
    templates = Templates(folders_of(report.spec, template_folders))
    lacks_tex = pdf and not tex.is_installed()
    try:
        made = _make(
            report, templates, body, (assets or Assets()) if pdf and not lacks_tex else None
        )
    except tex.TexError as error:
        hint = f"Nothing in {out} was changed. With --no-pdf, the .tex files are written."
        raise tex.TexError(f"{error}\n{hint}") from None
    has_old_pdfs = any((out / name).exists() for name in PDFS if name not in made.files)
    place = out / ASIDE if lacks_tex and has_old_pdfs else out
    publish(made.files, place, [*inputs, *templates.files, *made.templates])
    if lacks_tex:
        raise KernelproofError(
            f"TeX is missing, so {place} has the .tex files and the reports, but no PDFs."
            f" Install it with\n    {tex.install_command()}"
        )
    if has_old_pdfs:
        made.warnings.append(f"the PDFs in {out} are those of an earlier build")
    return made


def _make(
    report: Report, templates: Templates, body: Callable[[], Body | None], assets: Assets | None
) -> Build:
    """TeX runs, unless `assets` is None, while the other files are made."""
    papers, made = Papers(report, templates), Build()
    reports = partial(_reports, report, templates)
    # TeX takes longest, so the reports give way to it.
    with in_background(reports, niceness=19) as finished_reports, ThreadPoolExecutor() as pool:
        ready = body()
        verified = {"verified.tex": papers.verified(ready).encode()}
        run = None if assets is None else pool.submit(tex.typeset, "verified.tex", verified)
        diff = Diff(papers, assets, pool)
        texts, read = finished_reports()
        made.templates = read + (ready.templates if ready else [])
        pdfs = {"verified.pdf": run.result(), "diff.pdf": diff.pdf()} if run else {}
    made.files = verified | diff.files | _corrections(report) | texts
    made.files |= {name: typeset.pdf for name, typeset in pdfs.items()}
    made.warnings = diff.warnings
    for name, typeset in pdfs.items():
        made.warnings += (f"{name} lacks {what}" for what in typeset.lacks)
        made.warnings += (f"{name}: {note}" for note in typeset.notes)
    return made


def _reports(report: Report, templates: Templates) -> tuple[dict[str, bytes], list[Path]]:
    """The files, and the templates that they were made from."""
    from kernelproof.report.certificate import certificate
    from kernelproof.report.html_report import html_report
    from kernelproof.report.note import referee_note

    texts = {
        "report.json": json.dumps(report_data(report), indent=2) + "\n",
        "report.html": html_report(report, templates),
        "certificate.py": certificate(report, templates),
        **referee_note(report, templates),
    }
    return {name: text.encode() for name, text in texts.items()}, templates.files


def _corrections(report: Report) -> dict[str, bytes]:
    """A paper of several files also gets a whole copy, since its root is of no use alone."""
    document = report.document
    texts = {source: report.corrected(source) for source in document.sources}
    files = {
        "errata.patch": b"".join(unified_diff(source, text) for source, text in texts.items()),
        "corrected.tex": document.main.encode(texts[document.main]),
    }
    if len(texts) > 1:
        files |= {f"corrected/{s.name}": s.encode(text) for s, text in texts.items()}
    return files
