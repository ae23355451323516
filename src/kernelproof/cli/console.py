"""Results go to standard output; progress and errors go to standard error."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

# Work that is done sooner than this shows no progress.
QUIET_SECONDS = 0.5


def paint(text: str, colour: str) -> str:
    wanted = (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )
    return click.style(text, fg=colour, bold=True) if wanted else text


def show(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    for line in lines:
        sys.stdout.write(line.encode(encoding, "backslashreplace").decode(encoding) + "\n")


def complain(message: str, kind: str = "error") -> None:
    # A message may quote a paper, whose control characters must not drive the terminal.
    message = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", message)
    click.echo(f"kernelproof: {kind}: {message}", err=True)


class Bar:
    """A progress bar on a terminal, and nothing in a pipe."""

    def __init__(self, label: str) -> None:
        self.label, self.shown, self._due = label, False, time.monotonic() + QUIET_SECONDS

    def __call__(self, done: int, total: int, label: str | None = None) -> None:
        if sys.stderr.isatty() and (label is not None or time.monotonic() >= self._due):
            filled = 30 * done // max(total, 1)
            line = f"[{'#' * filled:-<30}] {done}/{total} {label or self.label}"
            click.echo(f"\r{line:<72}", err=True, nl=False)
            self.shown, self._due = True, time.monotonic() + 0.1


@contextmanager
def progress(label: str) -> Iterator[Bar]:
    bar = Bar(label)
    try:
        yield bar
    finally:
        if bar.shown:
            click.echo(f"\r{'':<72}\r", err=True, nl=False)
