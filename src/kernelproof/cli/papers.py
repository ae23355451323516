"""The commands that take a paper."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from kernelproof.cli.console import complain, paint, progress, show

if TYPE_CHECKING:
    from kernelproof.verify.loading import Checked

PATH = click.Path(path_type=Path)
paper_argument = click.argument("paper", type=PATH)
spec_option = click.option(
    "--spec",
    type=PATH,
    metavar="FILE",
    help="What the names mean. [default: kernelproof.toml beside the paper]",
)


def checked(paper: Path, spec: Path | None) -> Checked:
    from kernelproof.verify.loading import check_paper

    with progress("formulas") as bar:
        found = check_paper(paper, spec, bar)
    for warning in found.report.document.warnings:
        complain(warning, "warning")
    return found


@click.command()
@paper_argument
@spec_option
@click.option(
    "--format", "form", type=click.Choice(["text", "json"]), default="text", show_default=True
)
@click.option("--all", "everything", is_flag=True, help="List the true claims too.")
def check(paper: Path, spec: Path | None, form: str, everything: bool) -> int:
    """Give every claim of a paper a verdict.

    The exit status is 1 if a claim is refuted or malformed.

    \b
    Example:
      kernelproof check paper.tex --spec kernelproof.toml
    """
    report = checked(paper, spec).report
    if form == "json":
        from kernelproof.render.json_report import dumps, report_data

        show([dumps(report_data(report)).rstrip()])
    else:
        from kernelproof.render.terminal import text_report

        show(text_report(report, paint, everything))
    return int(bool(report.faults))


@click.command()
@paper_argument
@spec_option
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder to write to.")
@click.option("--no-pdf", is_flag=True, help="Write the .tex files, and do not run TeX.")
@click.option(
    "--templates",
    type=PATH,
    multiple=True,
    metavar="DIR",
    help="Templates that replace the shipped ones.",
)
def build(
    paper: Path, spec: Path | None, out: Path, no_pdf: bool, templates: tuple[Path, ...]
) -> None:
    """Check a paper, then write its verified copy, its corrections and the reports.

    \b
    Example:
      kernelproof build paper.tex --out build
    """
    from kernelproof.render import build as building
    from kernelproof.render.terminal import headline, summary

    found = checked(paper, spec)
    made = building.build(
        found.report,
        out,
        pdf=not no_pdf,
        inputs=found.inputs,
        assets=None if no_pdf else found.manuscript.assets(),
        template_folders=templates,
    )
    for warning in made.warnings:
        complain(warning, "warning")
    show([*headline(found.report, paint), *summary(found.report, paint)])
    ending = "tex" if no_pdf else "pdf"
    show(
        [
            f"The verified paper is {out / 'verified'}.{ending}, and the differences are in {out / 'diff'}.{ending}."
        ]
    )


@click.command()
@paper_argument
def extract(paper: Path) -> None:
    """Print a paper's formula sheet: its formulas on their own lines, without its prose.

    \b
    Example:
      kernelproof extract paper.tex > sheet.tex
    """
    from kernelproof.latex.manuscript import open_manuscript
    from kernelproof.latex.sheet import formula_sheet

    document = open_manuscript(paper).read()
    click.get_binary_stream("stdout").write(document.main.encode(formula_sheet(document)))


COMMANDS = (check, build, extract)
