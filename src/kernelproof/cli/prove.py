"""The command `prove`, on one typed formula."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kernelproof.cli import console
from kernelproof.cli.options import format_option, name_option

if TYPE_CHECKING:
    from kernelproof.judge.report import Report


def _lines(report: Report) -> Iterator[str]:
    from kernelproof.report.one_formula import own_claims

    terminal, own = console.terminal(Path()), own_claims(report)
    for claim in report.claims:
        if claim in own or claim.outcome.is_fault:
            yield from terminal.finding(claim)
            yield from terminal.terms(claim.terms)
        else:
            yield terminal.brief(claim)
    if report.missing:
        names = ", ".join(missing.name for missing in report.missing)
        yield from terminal.wrap(f"To say what is meant by {names}, use --given or --name.", "")
    elif all(claim.outcome.verdict == "definition" for claim in own):
        yield "Nothing was proved. To judge it, say what its name means with --given or --name."


@click.command(short_help="Judge one formula.")
@click.argument("formula")
@click.option(
    "--given",
    multiple=True,
    metavar="FORMULA",
    help="A definition that comes before it, or a range such as n>=1.",
)
@name_option
@format_option("text", "json")
def prove(formula: str, given: tuple[str, ...], names: tuple[str, ...], form: str) -> int:
    """Judge one formula, typed as LaTeX or as plain input.

    The exit status is 1 if it is refuted or malformed, and 0 for any other verdict.
    Put -- before a formula that starts with a minus sign.

    \b
    Examples:
      kernelproof prove 'sum(binomial(n,k)^2, k=0..n) = binomial(2n,n)'
      kernelproof prove 'a_n = 2^n - 1' --given 'a_0 = 0' --given 'a_{n+1} = 2a_n + 1'
      kernelproof prove '\\sum_{k=0}^n F_k = F_{n+2} - 1' --name F_n=fibonacci
    """
    from kernelproof.report.one_formula import check_formula

    report = check_formula(formula, given, names)
    if form == "json":
        from kernelproof.report.json_report import report_data

        console.show_json(report_data(report))
    else:
        console.show_text(_lines(report))
    return int(bool(report.faults))
