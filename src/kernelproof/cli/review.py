"""The commands that take a closer look at the verdicts: explain, compare and accept."""

from pathlib import Path

import click

from kernelproof.cli import options
from kernelproof.cli.console import show_json, show_plainly, show_text, terminal, warn
from kernelproof.cli.options import PATH, checked, spec_beside
from kernelproof.cli.places import claims_at, paper_of, split_place
from kernelproof.errors import InputError


@click.command(short_help="Show how one formula was read and judged.")
@click.argument("place", metavar="FILE:LINE")
@options.spec_option
@options.root_option
def explain(place: str, spec: Path | None, root: Path | None) -> None:
    """Show how a formula was read, what its names mean, and its proof or witness.

    \b
    Example:
      kernelproof explain paper.tex:314
    """
    from kernelproof.output.findings import Overview
    from kernelproof.report.explanation import explanation

    file, line = split_place(place)
    if line is None:
        raise click.UsageError(f"Give the line too, as in {click.format_filename(place)}:314.")
    found = checked(root or paper_of(file), spec)
    claims = claims_at(found, file, line)
    unsettled = any(claim.outcome.verdict == "unchecked" for claim in claims)
    if unsettled and root is None and found.report.document.body is None:
        warn([f"{file} is read by itself; if a main file includes it, give --paper"])
    overview, style = Overview(found.report), terminal(found.home)
    for claim in claims:
        if claim is not claims[0]:
            show_text([""])
        show_text(explanation(claim, overview, style))


@click.command(short_help="Say which faults a new version has fixed.")
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@options.spec_option
@options.file_option("--old-spec", help="The spec of OLD, if it differs.")
@options.format_option("text", "json")
def compare(old: Path, new: Path, spec: Path | None, old_spec: Path | None, form: str) -> int:
    """Say which faults a new version has fixed, which remain, and which are new.

    A version with no spec beside it takes the other's. The exit status is 1 if NEW has a fault.

    \b
    Example:
      kernelproof compare old.tex new.tex
    """
    from kernelproof.report.rounds import compare_reports
    from kernelproof.report.second_round import changes_data, changes_text

    before = checked(old, old_spec or spec or spec_beside(old) or spec_beside(new))
    after = checked(new, spec or spec_beside(new) or spec_beside(old) or before.spec_path)
    changes = compare_reports(before.report, after.report)
    if form == "json":
        show_json(changes_data(changes))
    else:
        show_text(changes_text(changes, terminal(before.home), terminal(after.home)))
    return int(bool(after.report.faults))


@click.command(short_help="Record a known finding, with a reason.")
@click.argument("place", metavar="FILE[:LINE]")
@click.option("--reason", required=True, metavar="TEXT", help="Why the finding may stay.")
@click.option("--all", "everything", is_flag=True, help="Accept every finding of the paper.")
@options.spec_option
@options.root_option
@options.accepted_option
def accept(
    place: str,
    reason: str,
    everything: bool,
    spec: Path | None,
    root: Path | None,
    accepted: Path | None,
) -> None:
    """Record a known finding, so that `check` fails on new ones alone.

    \b
    Example:
      kernelproof accept paper.tex:314 --reason "quoted as first printed"
    """
    from kernelproof.latex.source import Source, decode, read_bytes
    from kernelproof.output.escape import harmless
    from kernelproof.output.findings import counted
    from kernelproof.output.publishing import publish
    from kernelproof.report import accepted as known

    file, line = split_place(place)
    if everything == (line is not None):
        raise click.UsageError("Give either a line, as in paper.tex:314, or --all.")
    reason = harmless(reason).strip()
    if not reason:
        raise click.BadParameter("say why the finding may stay.", param_hint="--reason")
    found = checked(root or paper_of(file), spec)
    target = accepted or known.accepted_beside(found.inputs[0])
    text = decode(str(target), read_bytes(target)).text if target.exists() else known.HEADER
    entries = known.parse_entries(Source(str(target), text))
    faults = found.report.faults if line is None else claims_at(found, file, line, faults=True)
    already = known.accept(found.report, entries).reasons
    fresh = [fault for fault in faults if fault not in already]
    if fresh:
        added = ("" if text.endswith("\n") else "\n") + known.entries_text(fresh, reason)
        text += added.replace("\n", "\r\n") if "\r\n" in text else added
        try:
            known.parse_entries(Source(str(target), text))
        except InputError:
            raise InputError(f"{target}: to add to it, write its entries as [[accepted]]") from None
        publish({target.name: text.encode()}, target.parent, found.inputs)
    style = terminal(found.home)
    show_text(style.brief(fault, "accepted", reason) for fault in fresh)
    show_plainly([f"{counted(len(fresh), 'finding')} added to {target}."])


COMMANDS = (explain, compare, accept)
