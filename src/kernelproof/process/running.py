"""What a child process is used for: a whole command, work on the side, and many jobs at once."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from kernelproof.errors import KernelproofError
from kernelproof.process import limits
from kernelproof.process.child import FORKS, INTERRUPTED, WATCH_SECONDS, Child, ChildDiedError

T = TypeVar("T")


def may_fork() -> bool:
    return FORKS and limits.is_program()


def supervised(command: Callable[[], int]) -> int:
    """Run a command under the limits, and return its exit status. It may be started again."""
    if not (limits.is_program() and limits.HAS_TIMERS):
        return command()
    with Child(command) as child:
        try:
            while child.retry():
                pass
            return child.result()
        except ChildDiedError as death:
            return death.status if death.status >= 0 else 128 - death.status
        except KeyboardInterrupt:
            # The command tidies up, and says that it was interrupted.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            child.wait(interrupt=True)
            return INTERRUPTED


@contextmanager
def in_background(work: Callable[[], T], niceness: int = 0) -> Iterator[Callable[[], T]]:
    """Start the work on another core, and give a function that waits for its result.

    If the child fails in any way, that function does the work itself, and so meets the error.
    """
    if not may_fork():
        yield work
        return

    def result() -> T:
        try:
            return child.result()
        except KernelproofError:
            return work()

    def politely() -> T:
        os.nice(niceness)
        return work()

    with Child(politely) as child:
        yield result


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    works: Sequence[Callable[[], T]], jobs: int, progress: Callable[[int, int], None]
) -> Iterator[Child[T]]:
    """Run so many children at once, and yield each in the order of the works, once it has ended."""
    from multiprocessing.connection import wait

    started: list[Child[T]] = []
    running: set[Child[T]] = set()
    with ExitStack() as stack:
        for number in range(len(works)):
            while number == len(started) or started[number] in running:
                while len(started) < len(works) and len(running) < jobs:
                    started.append(stack.enter_context(Child(works[len(started)])))
                    running.add(started[-1])
                progress(len(started) - len(running), len(works))
                pipes = {child.pipe: child for child in running}
                for child in running:
                    child.watch()
                for pipe in wait(list(pipes), timeout=WATCH_SECONDS):
                    if not pipes[pipe].retry():
                        running.remove(pipes[pipe])
            yield started[number]
