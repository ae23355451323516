"""Limits on the time and memory of one claim.

A timer stops Python code. FLINT answers no signal, so the kernel ends a `Child` that stays inside
it, and the work starts again with that one task skipped.
"""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from types import FrameType

from kernelproof.errors import KernelproofError, LimitError, is_debugging

CLAIM_SECONDS = 5.0
CLAIM_BYTES = 2 * 1024**3
# How much longer than its limit a task may stay inside FLINT.
GRACE_SECONDS = 1.0
HAS_TIMERS = hasattr(signal, "setitimer")


class _Timeout(BaseException):
    """Not an Exception, so that no prover takes it for an obstacle and goes on."""


@dataclass
class _State:
    tasks: int = 0
    # Only a program may hand itself over to a child process, never a library.
    is_program: bool = False
    active: bool = False
    # The processor time at which the timer is to strike, if there is a timer.
    deadline: float | None = None
    # Shared with the parent: the number of the task at work, or 0.
    task: memoryview | None = None
    # Where output goes between tasks and during them, since FLINT prints its own last words.
    outputs: tuple[tuple[int, int], ...] = ()
    skipped: dict[int, str] = field(default_factory=dict)


_state = _State()


def own_process() -> None:
    """Say that this process is ours, and not that of a program which imports us."""
    _state.is_program = True
    # A run makes many small objects and few cycles, so frequent collections only cost time.
    gc.set_threshold(400_000)
    sys.set_int_max_str_digits(0)


def is_program() -> bool:
    return _state.is_program


def _past_time() -> str:
    return f"it is past the limit of {CLAIM_SECONDS:g} s of computing for one claim"


def _past_memory() -> str:
    return f"it is past the limit of {CLAIM_BYTES // 1024**3} GB of memory for one claim"


def _alarm(_: int, frame: FrameType | None) -> None:
    if not _state.active:
        return
    if frame is not None and frame.f_globals.get("__name__") in ("contextlib", "weakref"):
        # On the way into `limited` or out of it, nothing would catch it. A callback would lose it.
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
    else:
        raise _Timeout


@contextmanager
def limited() -> Iterator[None]:
    """Raise LimitError where the work inside takes too long, or too much room."""
    if _state.active:
        yield
        return
    _state.tasks += 1
    if (reason := _state.skipped.get(_state.tasks)) is not None:
        raise LimitError(reason)
    timed = HAS_TIMERS and threading.current_thread() is threading.main_thread()
    earlier = signal.signal(signal.SIGVTALRM, _alarm) if timed else None
    # Python's limit on digits guards against slow conversions, as the timer does here.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        try:
            _state.active = True
            _arm(_state.tasks, CLAIM_SECONDS if timed else None)
            yield
        finally:
            _state.active = False
            _arm(0, 0 if timed else None)
    except _Timeout:
        raise LimitError(_past_time()) from None
    except MemoryError:
        raise LimitError(_past_memory()) from None
    except RecursionError:
        raise LimitError("it is nested too deeply, through its definitions") from None
    except KernelproofError:
        raise
    except Exception as error:
        # One odd formula must not cost a referee the whole report.
        if not _state.is_program or is_debugging():
            raise
        raise LimitError(f"it met a bug in kernelproof ({type(error).__name__})") from None
    finally:
        sys.set_int_max_str_digits(digits)
        if timed:
            signal.signal(signal.SIGVTALRM, earlier)


@contextmanager
def share_of_time(share: float) -> Iterator[None]:
    """Raise LimitError where the work inside takes this share of the time that a claim has left."""
    if not _state.active or (whole := _state.deadline) is None:
        yield
        return
    try:
        try:
            _end_at(whole - (1 - share) * max(whole - time.process_time(), 0))
            yield
        finally:
            _end_at(whole)
    except _Timeout:
        # It may have struck while the timer was being set back.
        _end_at(whole)
        raise LimitError(_past_time()) from None


def _end_at(deadline: float) -> None:
    """By the clock, since the kernel adds a tick to a timer each time that it is set."""
    _state.deadline = deadline
    signal.setitimer(signal.ITIMER_VIRTUAL, max(deadline - time.process_time(), 0.001))


def _arm(task: int, seconds: float | None) -> None:
    """Both timers count processor time, so a busy machine changes no verdict."""
    _state.deadline = time.process_time() + seconds if seconds else None
    if seconds is not None:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    if _state.task is not None:
        _state.task[0] = task
        for stream, target in enumerate(_state.outputs[bool(task)], 1):
            os.dup2(target, stream)
        signal.setitimer(signal.ITIMER_PROF, seconds + GRACE_SECONDS if seconds else 0)


def enforce(task: memoryview, skipped: dict[int, str], seconds: int | None) -> None:
    """Have the kernel end this process: after these seconds, or else at a limit of one claim."""
    import resource

    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    _state.tasks, _state.skipped, _state.task = 0, skipped, None
    if seconds is not None:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        return
    nowhere = os.open(os.devnull, os.O_WRONLY)
    _state.task, _state.outputs = task, ((os.dup(1), os.dup(2)), (nowhere, nowhere))
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > CLAIM_BYTES:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (CLAIM_BYTES, hard))
    # macOS refuses that limit, and only Linux counts mapped memory in it.
    if (
        sys.platform != "linux"
        or not 0 <= resource.getrlimit(resource.RLIMIT_DATA)[0] <= CLAIM_BYTES
    ):
        task[1] = CLAIM_BYTES


def reason_for_signal(number: int) -> str | None:
    """The limit that was passed, if it is one that ends a process by this signal."""
    if number == signal.SIGPROF:
        return _past_time()
    return _past_memory() if number in (signal.SIGABRT, signal.SIGSEGV, signal.SIGKILL) else None
