"""What the commands that take a paper have in common."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kernelproof.cli.console import Progress, warn

if TYPE_CHECKING:
    from kernelproof.report.checking import Checked

# An unreadable file is reported where it is read, so that it stops no other paper.
PATH = click.Path(path_type=Path, readable=False)
file_option = partial(click.option, type=PATH, metavar="FILE")
number_option = partial(click.option, metavar="N", show_default=True)
paper_argument = click.argument("paper", type=PATH)
spec_option = file_option(
    "--spec", help="What the names mean. [default: kernelproof.toml beside the paper]"
)
name_option = click.option(
    "--name",
    "names",
    multiple=True,
    metavar="NAME=MEANING",
    help="A standard sequence or a b-file, as in F_n=fibonacci or a_n=b000108.txt.",
)
accepted_option = file_option(
    "--accepted", help="The known findings. [default: NAME.accepted.toml beside NAME.tex]"
)
templates_option = click.option(
    "--templates",
    type=click.Path(path_type=Path, exists=True, file_okay=False),
    multiple=True,
    metavar="DIR",
    help="A folder of templates that replace the shipped ones.",
)
root_option = file_option("--paper", "root", help="The main file, if FILE is included by one.")


def format_option(default: str, *others: str) -> Callable[[Any], Any]:
    kinds = click.Choice([default, *others])
    return click.option("--format", "form", type=kinds, default=default, show_default=True)


def checked(paper: Path, spec: Path | None) -> Checked:
    from kernelproof.report.checking import check_paper

    with Progress("formulas") as bar:
        found = check_paper(paper, spec, bar)
    warn(found.report.document.warnings)
    return found


def spec_beside(file: Path) -> Path | None:
    """The spec in the folder of a file, or in a folder itself, if there is one."""
    from kernelproof.report.checking import SPEC_NAME

    spec = (file if file.is_dir() else file.parent) / SPEC_NAME
    return spec if spec.is_file() else None
