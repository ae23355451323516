"""The one way to do work in a child process."""

import mmap
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

from kernelproof.errors import KernelproofError, failure
from kernelproof.process import limits

T = TypeVar("T")
# On macOS a fork is not safe, since the system's libraries start threads.
FORKS = hasattr(os, "fork") and sys.platform != "darwin"
WATCH_SECONDS = 0.2
INTERRUPTED = 130
_PR_SET_PDEATHSIG = 1


class ChildDiedError(KernelproofError):
    """A child ended with no answer. A negative status is the signal that ended it."""

    def __init__(self, status: int) -> None:
        super().__init__("the computation was ended, most likely for lack of memory")
        self.status = status


class Child(Generic[T]):
    """Work in a process of its own, which ends with the `with` block or with its parent.

    With `seconds`, the whole work gets that much processor time. Without, each claim in it is
    held to the limits of one claim. Where there is no fork, the work must be picklable.
    """

    def __init__(self, work: Callable[[], T], seconds: int | None = None) -> None:
        self._work, self._seconds = work, seconds
        self._skipped: dict[int, str] = {}
        self._answer: tuple[T, str | None] | None = None
        self._start()

    def _start(self) -> None:
        import multiprocessing

        context: Any = multiprocessing.get_context("fork" if FORKS else "spawn")
        # The child writes here which claim it is at, and how much memory we are to allow it if
        # the kernel will not see to that. A fork needs no file to share these.
        self._task = memoryview(mmap.mmap(-1, 16)).cast("q") if FORKS else context.RawArray("q", 2)
        self.pipe, sender = context.Pipe(duplex=False)
        arguments = self._work, self._seconds, self._skipped, self._task, sender, os.getpid()
        self._process = context.Process(target=_serve, args=arguments)
        self._process.start()
        self._status: int | None = None
        sender.close()

    def wait(self, interrupt: bool = False) -> int:
        """Wait until the process has ended, perhaps after a Ctrl-C, and return its status."""
        if self._status is None:
            if interrupt:
                os.kill(self._process.pid, signal.SIGINT)
            with suppress(EOFError, OSError):
                while not self.pipe.poll(WATCH_SECONDS):
                    self.watch()
                self._answer = self.pipe.recv()
            self._status = self._reap()
        return self._status

    def watch(self) -> None:
        """End it if a claim has taken too much memory, where the kernel would let that pass."""
        task, most = self._task[0], self._task[1]
        if task and most and _resident_bytes(self._process.pid) > most and self._task[0] == task:
            self._process.kill()

    def _reap(self) -> int:
        self._process.join()
        status: int = self._process.exitcode
        self._process.close()
        self.pipe.close()
        return status

    def retry(self) -> bool:
        """Wait. If a limit ended it inside a claim, start again without that claim, and say so."""
        status, task = self.wait(), self._task[0]
        reason = limits.reason_for_signal(-status) if task else None
        if reason is not None:
            self._skipped[task] = reason
            self._start()
        return reason is not None

    def result(self) -> T:
        """Wait for the value of the work. Any error of the work comes as a KernelproofError."""
        status = self.wait()
        if self._answer is None:
            raise ChildDiedError(status)
        value, complaint = self._answer
        if complaint is not None:
            raise KernelproofError(complaint)
        return value

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._status is None:
            self._process.kill()
            self._status = self._reap()


def _resident_bytes(pid: int) -> int:
    import subprocess

    with suppress(OSError, ValueError):
        line = ["/bin/ps", "-o", "rss=", "-p", str(pid)]
        return 1024 * int(subprocess.run(line, capture_output=True, check=False).stdout)
    return 0


def _serve(
    work: Callable[[], object],
    seconds: int | None,
    skipped: dict[int, str],
    task: memoryview,
    sender: Any,
    parent: int,
) -> None:
    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _interrupt_once)
        limits.own_process()
        if limits.HAS_TIMERS:
            _follow(parent)
            limits.enforce(task, skipped, seconds)
        sender.send((work(), None))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        sender.send((None, failure(error)))


def _interrupt_once(*_: object) -> None:
    """Ctrl-C may come twice: from the terminal, and from the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _follow(parent: int) -> None:
    """End soon after the parent does, even if it was killed."""

    def look(*_: object) -> None:
        if os.getppid() != parent:
            os._exit(1)

    # Linux can end a process inside FLINT too. Elsewhere we look twice a second.
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        if ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0:
            look()
            return
    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)
