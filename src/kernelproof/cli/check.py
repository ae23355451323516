"""The command `check`, on one paper or many, once or on every save."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import click

from kernelproof.cli.console import complain, inert, progress, show, show_text, terminal
from kernelproof.cli.options import PATH, accepted_option, failure, format_option, spec_option
from kernelproof.process.limits import supervise


@dataclass
class Result:
    """All that is left of one paper's check. It is plain data, since it may cross processes."""

    paper: Path
    lines: list[str] = field(default_factory=list)
    data: dict[str, object] = field(default_factory=dict)
    findings: list[dict[str, object]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    new_faults: int = 0
    error: str | None = None

    @property
    def status(self) -> int:
        return 2 if self.error else int(self.new_faults > 0)


@dataclass(frozen=True)
class Job:
    spec: Path | None
    form: str
    everything: bool
    accepted: Path | None
    strict: bool
    watching: bool = False

    def __call__(self, paper: Path, bar: Callable[[int, int], None] | None = None) -> Result:
        try:
            return self._check(paper, bar)
        except Exception as error:  # one bad paper must not stop the others
            return Result(paper, error=failure(error))

    def _check(self, paper: Path, bar: Callable[[int, int], None] | None) -> Result:
        from kernelproof.api.loading import check_paper
        from kernelproof.report.accepted import accept, load_entries

        found = check_paper(paper, self.spec, bar)
        entries = [] if self.strict else load_entries(found, self.accepted)
        report, known = found.report, accept(found.report, entries)
        result = Result(
            paper,
            warnings=[*report.document.warnings, *known.stale],
            inputs=found.inputs,
            new_faults=len(report.faults) - len(known.reasons),
        )
        if self.form == "json":
            from kernelproof.report.json_report import report_data

            result.data = report_data(report, known.reasons)
        elif self.form == "text":
            from kernelproof.report.terminal import text_report

            result.lines = [
                *text_report(report, terminal(found.home), self.everything, known.reasons)
            ]
        else:
            from kernelproof.report.annotations import github_lines, sarif_results

            arguments = report, found.home, known.reasons, self.everything
            if self.form == "sarif":
                result.findings = [*sarif_results(*arguments)]
            else:
                result.lines = [*github_lines(*arguments)]
        return result


def _results(job: Job, papers: Sequence[Path], jobs: int | None) -> Iterator[Result]:
    if len(papers) == 1 and not job.watching:
        supervise()
        with progress("formulas") as bar:
            result = job(papers[0], bar)
        yield result
        return
    # Imported here, so that each process need not do it again.
    import kernelproof.api.loading  # noqa: F401
    from kernelproof.cli.jobs import cores, in_processes

    with progress("papers") as bar:
        for k, found in enumerate(in_processes(job, papers, jobs or cores(), bar)):
            bar.clear()
            yield found or Result(papers[k], error="the check died, perhaps for lack of memory")


def _announce(result: Result, form: str, many: bool) -> None:
    """Say at once what need not wait for the other papers."""
    from kernelproof.output.escape import harmless

    for warning in result.warnings:
        complain(warning, "warning")
    if result.error:
        named = not many or result.error.startswith(str(result.paper))
        complain(result.error if named else f"{result.paper}: {result.error}")
    if form == "github":
        from kernelproof.report.annotations import workflow_command

        errors = [workflow_command("error", result.error or "", file=result.paper.as_posix())]
        show("::" + inert(line[2:]) for line in (errors if result.error else result.lines))
    elif form == "text" and not result.error:
        title = harmless(f"== {result.paper}")
        show_text([title, *result.lines, ""] if many else result.lines)


def _conclude(results: Sequence[Result], form: str) -> None:
    from kernelproof.report.json_report import SCHEMA, dumps

    if form == "sarif":
        from kernelproof.report.annotations import sarif_log

        findings = [finding for result in results for finding in result.findings]
        show([dumps(sarif_log(findings, [r.error for r in results if r.error])).rstrip()])
    elif form == "json" and len(results) > 1:
        papers = [
            {"paper": str(r.paper), "error": r.error, "report": r.data or None} for r in results
        ]
        show([dumps({"schema": SCHEMA, "papers": papers}).rstrip()])
    elif form == "json" and not results[0].error:
        show([dumps(results[0].data).rstrip()])
    elif form == "text" and len(results) > 1:
        fine, faulty, failed = (sum(r.status == status for r in results) for status in range(3))
        tally = f"{faulty} with faults, {fine} with none found, {failed} failed"
        show([f"{len(results)} papers: {tally}."])


def _run(job: Job, papers: Sequence[Path], jobs: int | None) -> list[Result]:
    results = []
    for result in _results(job, papers, jobs):
        _announce(result, job.form, len(papers) > 1)
        results.append(result)
    _conclude(results, job.form)
    return results


def _watch(job: Job, papers: Sequence[Path], jobs: int | None) -> None:
    from kernelproof.cli.watch import watch

    def files() -> Iterator[Path]:
        yield from filter(None, (*papers, job.spec, job.accepted))
        for folder in {paper if paper.is_dir() else paper.parent for paper in papers}:
            # A spec, or a file that the paper includes, may be yet to come.
            yield from (path for end in ("tex", "toml") for path in folder.glob(f"[!.]*.{end}"))

    def once() -> list[Path]:
        if job.form == "text":
            click.clear()
        results = _run(job, papers, jobs)
        click.echo(f"Checked at {time.strftime('%X')}. Waiting for a save; Ctrl-C stops.", err=True)
        return [path for result in results for path in result.inputs]

    watch(once, files)


@click.command()
@click.argument("papers", metavar="PAPER...", type=PATH, nargs=-1, required=True)
@spec_option
@format_option("json", "sarif", "github")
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
def check(
    papers: tuple[Path, ...],
    spec: Path | None,
    form: str,
    everything: bool,
    accepted: Path | None,
    strict: bool,
    watch: bool,
    jobs: int | None,
) -> int:
    """Give every claim of a paper a verdict.

    PAPER is a LaTeX file, a folder or an archive.
    The exit status is 1 if a claim is refuted or malformed, and 2 if a paper could not be checked.

    \b
    Examples:
      kernelproof check paper.tex --spec kernelproof.toml
      kernelproof check paper.tex --watch
      kernelproof check */paper.tex --jobs 4 --format sarif > findings.sarif
    """
    job = Job(spec, form, everything, accepted, strict, watch)
    if watch:
        _watch(job, papers, jobs)
    return max(result.status for result in _run(job, papers, jobs))
