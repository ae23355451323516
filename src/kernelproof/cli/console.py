"""Results go to standard output; progress and errors go to standard error."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from kernelproof.report.terminal import Terminal

# Work that is done sooner than this shows no progress.
QUIET_SECONDS = 0.5
WIDTH = 100
_ASCII = {"…": "...", "–": "-", "—": "--", "−": "-", "“": '"', "”": '"', "’": "'", "∼": "~"}
# A CI runner obeys a line that starts with "::", and "##[" or "##vso[" anywhere in a line.
_COMMAND = re.compile(r"(?m)(^\s*:)(?=:)|(##)(?=(?:vso)?\[)")


def _is_interactive(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def terminal(folder: Path) -> Terminal:
    """In a pipe there is no colour, and the width is fixed, so that the bytes are too."""
    from kernelproof.report.terminal import Terminal

    if not _is_interactive(sys.stdout):
        return Terminal(folder, False, WIDTH)
    width = max(50, min(shutil.get_terminal_size().columns, 120))
    return Terminal(folder, not os.environ.get("NO_COLOR"), width)


def inert(text: str) -> str:
    """Text that a CI runner only logs.

    >>> inert("  ::error::x ##[group]")
    '  : :error::x ## [group]'
    """
    return _COMMAND.sub(lambda match: match[0] + " ", text)


def _write(stream: TextIO, text: str) -> None:
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        simple = text.translate(str.maketrans(_ASCII))
        text = simple.encode(encoding, "backslashreplace").decode(encoding)
    stream.write(text)


def show(lines: Iterable[str]) -> None:
    for line in lines:
        _write(sys.stdout, line + "\n")
    sys.stdout.flush()


def show_text(lines: Iterable[str]) -> None:
    """Show lines that quote a paper."""
    show(map(inert, lines))


def show_plainly(lines: Iterable[str]) -> None:
    """Show a stranger's text, such as the name of a file, with none of its control codes."""
    from kernelproof.output.escape import harmless

    show_text(map(harmless, lines))


def show_json(data: object) -> None:
    show([json.dumps(data, indent=2)])


def complain(message: str, kind: str = "error") -> None:
    from kernelproof.output.escape import harmless

    _write(sys.stderr, inert(f"kernelproof: {kind}: {harmless(message)}\n"))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(warning, "warning")


def clear_line() -> None:
    """Wipe the bar of a process that was ended."""
    if _is_interactive(sys.stderr):
        _write(sys.stderr, f"\r{'':<{shutil.get_terminal_size().columns - 1}}\r")


class Progress:
    """A progress bar on a terminal, and nothing in a pipe."""

    def __init__(self, label: str) -> None:
        self.label, self._shown, self._due = label, 0, time.monotonic() + QUIET_SECONDS

    def __call__(self, done: int, total: int, label: str | None = None) -> None:
        """A new label is shown at once. A mere count waits until it is due."""
        if not _is_interactive(sys.stderr) or (label is None and time.monotonic() < self._due):
            return
        filled = 30 * done // max(total, 1)
        line = f"[{'#' * filled:-<30}] {done}/{total} {label or self.label}"
        line = line[: shutil.get_terminal_size().columns - 1]
        _write(sys.stderr, f"\r{line:<{self._shown}}")
        sys.stderr.flush()
        self._shown, self._due = max(len(line), self._shown), time.monotonic() + 0.1

    def clear(self) -> None:
        if self._shown:
            _write(sys.stderr, f"\r{'':<{self._shown}}\r")
            sys.stderr.flush()
            self._shown = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
