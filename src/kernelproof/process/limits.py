"""Limits on the time and memory of one claim.

A timer stops Python code. FLINT answers no signal, so under `supervise` the kernel ends a process
that stays inside it, and the work starts again with that one task skipped.
"""

from __future__ import annotations

import mmap
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from types import FrameType

from kernelproof.errors import KernelproofError, LimitError

CLAIM_SECONDS = 5.0
CLAIM_BYTES = 2 * 1024**3
# How much longer than its limit a task may stay inside FLINT.
GRACE_SECONDS = 1.0
_PR_SET_PDEATHSIG = 1


class _Timeout(BaseException):
    """Not an Exception, so that no prover takes it for an obstacle and goes on."""


@dataclass
class _State:
    tasks: int = 0
    # Only a program may hand itself over to a child process, never a library.
    is_program: bool = False
    active: bool = False
    # Shared with the supervisor: the number of the task at work, or 0.
    beat: mmap.mmap | None = None
    # Where output goes between tasks and during them, since FLINT prints its own last words.
    outputs: tuple[tuple[int, int], ...] = ()
    skipped: dict[int, str] = field(default_factory=dict)


_state = _State()


def own_process() -> None:
    """Say that this process is ours, so that `supervise` may act."""
    _state.is_program = True


def _past_time() -> str:
    return f"it is past the limit of {CLAIM_SECONDS:g} s of computing for one claim"


def _past_memory() -> str:
    return f"it is past the limit of {CLAIM_BYTES // 1024**3} GB of memory for one claim"


def _alarm(_: int, frame: FrameType | None) -> None:
    if not _state.active:
        return
    if frame is not None and frame.f_globals.get("__name__") == "contextlib":
        # On the way into `limited` or out of it, nothing would catch it.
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
    timed = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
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
        if not _state.is_program or os.environ.get("KERNELPROOF_DEBUG"):
            raise
        raise LimitError(f"it met a bug in kernelproof ({type(error).__name__})") from None
    finally:
        sys.set_int_max_str_digits(digits)
        if timed:
            signal.signal(signal.SIGVTALRM, earlier)


def _arm(task: int, seconds: float | None) -> None:
    """Both timers count processor time, so a busy machine changes no verdict."""
    if seconds is not None:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    if _state.beat is not None:
        _state.beat[:8] = task.to_bytes(8)
        for stream, target in enumerate(_state.outputs[bool(task)], 1):
            os.dup2(target, stream)
        signal.setitimer(signal.ITIMER_PROF, seconds + GRACE_SECONDS if seconds else 0)


def supervise() -> None:
    """Go on in a child process. This one waits, and ends as the child does.

    Call it before any output is written. It does nothing where there is no fork.
    """
    if not may_fork() or _state.beat is not None:
        return
    beat, parent = mmap.mmap(-1, 8), os.getpid()
    while True:
        sys.stdout.flush()
        sys.stderr.flush()
        beat[:8] = bytes(8)
        if (child := os.fork()) == 0:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            _state.beat, _state.outputs = beat, ((os.dup(1), os.dup(2)), (nowhere, nowhere))
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, _interrupt_once)
            follow(parent)
            _limit_memory()
            return
        code, task = _wait(child), int.from_bytes(beat[:8])
        if not task or -code not in (
            signal.SIGPROF,
            signal.SIGABRT,
            signal.SIGSEGV,
            signal.SIGKILL,
        ):
            os._exit(code if code >= 0 else 128 - code)
        _state.skipped[task] = _past_time() if -code == signal.SIGPROF else _past_memory()


def _interrupt_once(_: int, __: FrameType | None) -> None:
    """Ctrl-C comes twice: from the terminal, and from the supervisor."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _wait(child: int) -> int:
    def forward(number: int, _: FrameType | None) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, number)

    passed = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    earlier = [signal.signal(number, forward) for number in passed]
    status = os.waitpid(child, 0)[1]
    for number, handler in zip(passed, earlier, strict=True):
        signal.signal(number, handler)
    return os.waitstatus_to_exitcode(status)


def leave_supervision() -> None:
    """For a forked helper: its tasks are still timed, but the supervisor takes no note of them."""
    if _state.beat is not None:
        _state.beat = mmap.mmap(-1, 8)


def follow(parent: int) -> None:
    """End soon after the parent does, even if it was killed."""

    def look(*_: object) -> None:
        if os.getppid() != parent:
            os._exit(1)

    if _dies_with_parent():
        look()
    else:
        signal.signal(signal.SIGALRM, look)
        signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)


def _dies_with_parent() -> bool:
    """Ask Linux for that, since it can end a process inside FLINT too."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        return bool(ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0)
    return False


def may_fork() -> bool:
    return _state.is_program and hasattr(os, "fork")


def _limit_memory() -> None:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > CLAIM_BYTES:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (CLAIM_BYTES, hard))
