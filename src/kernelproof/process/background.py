"""Make some files on another core, while this process makes the others."""

from __future__ import annotations

import os
import pickle
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from kernelproof.process.limits import follow, leave_supervision, may_fork

T = TypeVar("T")


@contextmanager
def in_background(work: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start the work, and give a function that waits for its result.

    If the child fails in any way, that function does the work itself, and so meets the error.
    """
    if not may_fork():
        yield work
        return
    (reading, writing), parent = os.pipe(), os.getpid()
    if (child := os.fork()) == 0:
        try:
            os.close(reading)
            leave_supervision()
            follow(parent)
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as answer:

        def result() -> T:
            try:
                return pickle.load(answer)  # type: ignore[no-any-return]
            except (EOFError, pickle.UnpicklingError):
                return work()

        try:
            yield result
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
