"""The command `check`, on one paper or many, once or on every save."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kernelproof.cli import console
from kernelproof.cli.options import PATH, accepted_option, format_option, name_option, spec_option
from kernelproof.cli.watch import watch as on_every_save
from kernelproof.errors import failure
from kernelproof.process.child import ChildDiedError
from kernelproof.process.running import cores, in_parallel

if TYPE_CHECKING:
    from kernelproof.report.github import Annotation


@dataclass
class Result:
    """All that is left of one paper's check. It is plain data, since it may cross processes."""

    paper: Path
    lines: list[str] = field(default_factory=list)
    data: dict[str, object] = field(default_factory=dict)
    findings: list[dict[str, object]] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    new_faults: int = 0
    error: str | None = None

    @property
    def status(self) -> int:
        return 2 if self.error else int(self.new_faults > 0)


@dataclass(frozen=True)
class Job:
    """The flags of `check`, which hold for each of its papers."""

    spec: Path | None
    names: tuple[str, ...]
    form: str
    everything: bool
    accepted: Path | None
    strict: bool
    watch: bool
    jobs: int | None


def _check(job: Job, paper: Path, bar: Callable[[int, int], None] | None = None) -> Result:
    from kernelproof.report.accepted import accept, load_entries
    from kernelproof.report.checking import open_paper

    found = open_paper(paper, job.spec, job.names).check(bar)
    report = found.report
    known = accept(report, [] if job.strict else load_entries(found.inputs[0], job.accepted))
    result = Result(
        paper,
        warnings=[*report.document.warnings, *known.stale],
        inputs=found.inputs,
        new_faults=len(report.faults) - len(known.reasons),
    )
    if job.form == "json":
        from kernelproof.report.json_report import report_data

        result.data = report_data(report, known.reasons)
    elif job.form == "text":
        from kernelproof.report.terminal import text_report

        style = console.terminal(found.home)
        result.lines += text_report(report, style, job.everything, known.reasons)
    elif job.form == "sarif":
        from kernelproof.report.sarif import sarif_results

        result.findings += sarif_results(report, found.home, known.reasons, job.everything)
    else:
        from kernelproof.report import github

        result.annotations += github.annotations(report, found.home, known.reasons, job.everything)
    return result


def _attempt(paper: Path, outcome: Callable[[], Result]) -> Result:
    """One bad paper must not stop the others."""
    try:
        return outcome()
    except ChildDiedError:
        return Result(paper, error="the check died, perhaps for lack of memory")
    except Exception as error:
        return Result(paper, error=failure(error))


def _results(job: Job, papers: Sequence[Path]) -> Iterator[Result]:
    if len(papers) == 1 and not job.watch:
        with console.Progress("formulas") as bar:
            result = _attempt(papers[0], partial(_check, job, papers[0], bar))
        yield result
        return
    # Imported here, so that each process need not do it again.
    import kernelproof.report.checking  # noqa: F401

    works = [partial(_check, job, paper) for paper in papers]
    with console.Progress("papers") as bar:
        for paper, child in zip(papers, in_parallel(works, job.jobs or cores(), bar), strict=True):
            bar.clear()
            yield _attempt(paper, child.result)


def _announce(result: Result, form: str, many: bool) -> None:
    """Say at once what need not wait for the other papers."""
    console.warn(result.warnings)
    if result.error:
        named = not many or result.error.startswith(str(result.paper))
        console.complain(result.error if named else f"{result.paper}: {result.error}")
    if form == "text" and not result.error:
        if many:
            console.show_plainly([f"== {result.paper}"])
        console.show_text([*result.lines, ""] if many else result.lines)


def _annotate(results: Sequence[Result]) -> None:
    """GitHub's limits hold for the step, and so for all its papers together."""
    from kernelproof.report import github

    found = []
    for result in results:
        found += result.annotations
        if result.error:
            found.append(github.Annotation("error", result.error, result.paper.as_posix()))
    console.show(line[:2] + console.inert(line[2:]) for line in github.log_lines(found))
    console.warn(filter(None, [github.write_summary(found)]))


def _conclude(results: Sequence[Result], form: str) -> None:
    if form == "sarif":
        from kernelproof.report.sarif import sarif_log

        findings = [finding for result in results for finding in result.findings]
        console.show_json(sarif_log(findings, [r.error for r in results if r.error]))
    elif form == "github":
        _annotate(results)
    elif form == "json" and len(results) > 1:
        from kernelproof.report.json_report import SCHEMA

        papers = [
            {"paper": str(r.paper), "error": r.error, "report": r.data or None} for r in results
        ]
        console.show_json({"schema": SCHEMA, "papers": papers})
    elif form == "json" and not results[0].error:
        console.show_json(results[0].data)
    elif form == "text" and len(results) > 1:
        count = [result.status for result in results].count
        tally = f"{count(1)} with faults, {count(0)} with none found, {count(2)} failed"
        console.show([f"{len(results)} papers: {tally}."])


def _run(job: Job, papers: Sequence[Path]) -> list[Result]:
    results = []
    for result in _results(job, papers):
        _announce(result, job.form, len(papers) > 1)
        results.append(result)
    _conclude(results, job.form)
    return results


def _watch(job: Job, papers: Sequence[Path]) -> None:
    def files() -> Iterator[Path]:
        yield from filter(None, (*papers, job.spec, job.accepted))
        # A spec, or a file that the paper includes, may be yet to come.
        for folder in {paper if paper.is_dir() else paper.parent for paper in papers}:
            for ending in ("tex", "ltx", "sty", "cls", "toml"):
                yield from folder.glob(f"[!.]*.{ending}")

    def once() -> list[Path]:
        if job.form == "text":
            click.clear()
        results = _run(job, papers)
        click.echo(f"Checked at {time.strftime('%X')}. Waiting for a save; Ctrl-C stops.", err=True)
        return [path for result in results for path in result.inputs]

    on_every_save(once, files)


@click.command()
@click.argument("papers", metavar="PAPER...", type=PATH, nargs=-1, required=True)
@spec_option
@name_option
@format_option("text", "json", "sarif", "github")
@click.option("--all", "everything", is_flag=True, help="List every claim, not just the faults.")
@accepted_option
@click.option("--strict", is_flag=True, help="Fail on accepted findings too.")
@click.option("--watch", is_flag=True, help="Check again on every save.")
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many papers to check at once. [default: one for each core]",
)
def check(papers: tuple[Path, ...], **flags: Any) -> int:
    """Give every claim of a paper a verdict.

    PAPER is a LaTeX file, a folder or an archive.
    The exit status is 1 if a claim is refuted or malformed, and 2 if a paper could not be checked.

    \b
    Examples:
      kernelproof check paper.tex --spec kernelproof.toml
      kernelproof check paper.tex --watch
      kernelproof check */paper.tex --jobs 4 --format sarif > findings.sarif
    """
    job = Job(**flags)
    if job.watch:
        _watch(job, papers)
    return max(result.status for result in _run(job, papers))
