"""Long exact work in a child process, since FLINT answers neither Ctrl-C nor a timer."""

from __future__ import annotations

import os
import pickle
import signal
from collections.abc import Callable
from typing import NoReturn, TypeVar

from kernelproof.cli.console import clear_line
from kernelproof.cli.options import failure
from kernelproof.errors import KernelproofError, LimitError
from kernelproof.process.limits import follow

T = TypeVar("T")


def supervised(work: Callable[[], T], seconds: int) -> T:
    """The result of the work, which gets this much processor time where there is a fork."""
    if not hasattr(os, "fork") or os.environ.get("KERNELPROOF_DEBUG"):
        return work()
    reading, writing = os.pipe()
    parent = os.getpid()
    if (child := os.fork()) == 0:
        os.close(reading)
        follow(parent)
        _serve(work, seconds, writing)
    try:
        os.close(writing)
        with os.fdopen(reading, "rb") as pipe:
            answer = pipe.read()
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status:
        clear_line()
    if status == -signal.SIGPROF:
        raise LimitError(f"--time-limit: not solved in {seconds} s; `count` still gives the terms")
    if status:
        raise KernelproofError("the computation was ended, most likely for lack of memory")
    complaint, result = pickle.loads(answer)
    if complaint is not None:
        raise KernelproofError(complaint)
    return result  # type: ignore[no-any-return]


def _serve(work: Callable[[], object], seconds: int, writing: int) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        answer: tuple[str | None, object]
        try:
            answer = None, work()
        except Exception as error:
            answer = failure(error), None
        with os.fdopen(writing, "wb") as pipe:
            pickle.dump(answer, pipe)
        status = 0
    finally:
        os._exit(status)
