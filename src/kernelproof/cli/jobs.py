"""Do one job for each paper, each in a process of its own, so that a crash spoils no other."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any, TypeVar

from kernelproof.process.limits import supervise

T = TypeVar("T")
R = TypeVar("R")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _work(job: Callable[[T], R], item: T, sender: Any) -> None:
    # Ctrl-C reaches every process of the group. The parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)
    supervise()
    with suppress(BrokenPipeError):
        sender.send(job(item))


def in_processes(
    job: Callable[[T], R], items: Sequence[T], jobs: int, progress: Callable[[int, int], None]
) -> Iterator[R | None]:
    """The results in the order of the items. None stands for a job whose process died."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    running: dict[Any, tuple[int, Any]] = {}
    done: dict[int, R | None] = {}
    started = 0
    try:
        for wanted in range(len(items)):
            while wanted not in done:
                while started < len(items) and len(running) < jobs:
                    receiver, sender = context.Pipe(duplex=False)
                    process = context.Process(target=_work, args=(job, items[started], sender))
                    process.daemon = True
                    process.start()
                    running[receiver], started = (started, process), started + 1
                    sender.close()
                progress(started - len(running), len(items))
                ready: Any
                for ready in wait(list(running), timeout=0.25):
                    try:
                        result = ready.recv()
                    except (EOFError, OSError):
                        result = None
                    number, process = running.pop(ready)
                    done[number] = result
                    ready.close()
                    process.join()
            yield done.pop(wanted)
    finally:
        for _, process in running.values():
            process.terminate()
            process.join()
