"""The commands that take a model."""

from __future__ import annotations

import json
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from kernelproof.cli.console import Progress, clear_line, show
from kernelproof.cli.model_flags import model_flags
from kernelproof.cli.options import format_option, number_option
from kernelproof.errors import InputError, KernelproofError, LimitError, is_debugging
from kernelproof.process.child import Child, ChildDiedError
from kernelproof.process.limits import HAS_TIMERS

if TYPE_CHECKING:
    from kernelproof.models.classes import CombinatorialClass

T = TypeVar("T")
MAX_LISTED = 100_000
MAX_DRAWN = 500


def _watched(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    """Lines that scroll by on a terminal are their own sign of progress."""
    if sys.stdout.isatty() or not sys.stderr.isatty():
        yield from items
        return
    with Progress(label) as bar:
        for done, item in enumerate(items):
            bar(done, total)
            yield item


@click.command()
@model_flags
@number_option(
    "--terms", type=click.IntRange(min=0), required=True, help="Count the lengths 0 to N-1."
)
@format_option("text", "latex", "json")
def count(problem: CombinatorialClass, terms: int, form: str) -> None:
    """Count a model's paths by their length, or a grammar's objects by their size.

    \b
    Example:
      kernelproof count --step U=1 --step D=-1 --mark UD:w --terms 9
    """
    from kernelproof.models.classes import MAX_TERMS
    from kernelproof.notation.plain import term

    if terms > MAX_TERMS:
        raise LimitError(f"--terms: {terms} is past the limit of {MAX_TERMS}")
    if form == "latex":
        from kernelproof.notation.functions import write_terms

        values = list(_watched(problem.terms(terms), terms, "terms"))
        show([write_terms(values, is_labelled=problem.is_labelled)])
        return
    found = _watched(problem.written(terms), terms, "terms")
    if form == "text":
        show(f"{length} {term(value)}" for length, value in enumerate(found))
    else:
        # Streamed, since the terms may not fit into memory. None has a character to escape.
        opening = '{"schema": 1, "terms": ['
        for length, value in enumerate(found):
            sys.stdout.write(f'{", " if length else opening}"{term(value)}"')
        show(["]}" if terms else opening + "]}"])


@click.command()
@model_flags
@format_option("text", "latex", "json")
@click.option(
    "--note",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="FILE",
    help="Also write the theorem with its derivation, as FILE.tex or FILE.pdf.",
)
@click.option(
    "--time-limit",
    type=click.IntRange(1, 10**6),
    default=120,
    show_default=True,
    metavar="SECONDS",
    help="Give up after this much processor time.",
)
@click.option(
    "--no-recurrence",
    is_flag=True,
    help="Skip the differential equation and the recurrence, the slowest results.",
)
def solve(
    problem: CombinatorialClass, form: str, note: Path | None, time_limit: int, no_recurrence: bool
) -> None:
    """Derive a model's generating function, its recurrence and its asymptotics.

    \b
    Example:
      kernelproof solve --step U=1 --step H=0 --step D=-1 --note motzkin.pdf
    """
    if note and note.suffix not in (".tex", ".pdf"):
        raise InputError(f"--note: {note} must end in .tex or .pdf")
    work = partial(_solved, problem, form, note is not None, not no_recurrence)
    answer, source = _within(time_limit, work) if HAS_TIMERS and not is_debugging() else work()
    if note:
        _write_note(note, source)
    show([answer.rstrip()])


def _within(seconds: int, work: Callable[[], T]) -> T:
    """It works in a child process, since FLINT answers neither Ctrl-C nor a timer."""
    try:
        with Child(work, seconds) as child:
            return child.result()
    except ChildDiedError as death:
        clear_line()
        if death.status != -signal.SIGPROF:
            raise
    raise LimitError(f"--time-limit: not solved in {seconds} s; `count` still gives the terms")


def _solved(
    problem: CombinatorialClass, form: str, noted: bool, recurrence: bool
) -> tuple[str, str]:
    from kernelproof.cli.solutions import as_data, as_text
    from kernelproof.models.generating import RecurrenceLimitError
    from kernelproof.models.results import results_of

    try:
        with Progress("") as bar:
            results = results_of(problem, bar, recurrence=recurrence)
    except RecurrenceLimitError as error:
        raise LimitError(f"{error}; --no-recurrence gives the other results") from None
    except LimitError as error:
        raise LimitError(f"{error}; `count` still gives the terms") from None
    if noted or form == "latex":
        from kernelproof.edition.theorem import derivation_note, theorem
    source = derivation_note(results) if noted else ""
    if form == "json":
        return json.dumps(as_data(results), indent=2), source
    return theorem(results) if form == "latex" else as_text(results), source


def _write_note(path: Path, source: str) -> None:
    from kernelproof.output import tex
    from kernelproof.output.publishing import publish

    data = source.encode()
    if path.suffix == ".pdf":
        if not tex.is_installed():
            raise KernelproofError(
                f"--note: TeX is missing. Ask for {path.with_suffix('.tex')}, or install it with\n"
                f"    {tex.install_command()}"
            )
        data = tex.typeset("note.tex", {"note.tex": data}).pdf
    elif path.is_file() and source.splitlines()[0].encode() not in path.read_bytes()[:200]:
        raise InputError(f"--note: {path} is not a note of ours, and would be overwritten")
    publish({path.name: data}, path.parent, [])


@click.command()
@model_flags
@number_option(
    "--length", type=click.IntRange(min=0), required=True, help="The length of the paths."
)
@click.option(
    "--sample",
    type=click.IntRange(1, MAX_LISTED),
    metavar="K",
    help="Draw K paths uniformly at random, in place of all.",
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="Another seed gives another sample."
)
@format_option("text", "json", "tikz", "svg")
def paths(
    problem: CombinatorialClass, length: int, sample: int | None, seed: int, form: str
) -> None:
    """List, sample or draw a model's paths of one length.

    \b
    Example:
      kernelproof paths --step U=1 --step D=-1 --length 40 --sample 3 --format svg > paths.svg
    """
    import random

    from kernelproof.models.paths import PathSet, word
    from kernelproof.models.problem import path_model
    from kernelproof.output import drawings

    model, chance = path_model(problem), random.Random(seed)
    try:
        found = PathSet(model, length)
    except LimitError as error:
        raise InputError(f"--length: {error}") from None
    if sample and not found.count:
        raise InputError(f"--sample: there is no path of length {length}")
    wanted = sample or found.count
    limit = MAX_LISTED if form in ("text", "json") else MAX_DRAWN
    if wanted > limit:
        raise LimitError(f"{wanted} paths are past the limit of {limit}; take a --sample")
    chosen = [found.sample(chance) for _ in range(sample)] if sample else list(found)
    if form == "text":
        show(map(word, chosen))
    elif form == "json":
        show([json.dumps({"schema": 1, "count": str(found.count), "paths": [*map(word, chosen)]})])
    else:
        colours = drawings.default_colours(model)
        scene = drawings.gathered([drawings.path_scene(path, colours) for path in chosen])
        show([drawings.to_svg(scene) if form == "svg" else drawings.to_tikz(scene)])


@click.command()
@model_flags
@number_option("--levels", type=click.IntRange(1, 50), default=6, help="How many levels to draw.")
@format_option("svg", "tikz")
def diagram(problem: CombinatorialClass, levels: int, form: str) -> None:
    """Draw a model's state diagram: a row for each layer, and a column for each level.

    \b
    Example:
      kernelproof diagram --step U=1 --step D=-1 --forbid UUU --format tikz
    """
    from kernelproof.output import drawings

    scene = drawings.problem_scene(problem, levels)
    show([drawings.to_svg(scene) if form == "svg" else drawings.to_tikz(scene)])


COMMANDS = (count, solve, paths, diagram)
