"""Start a program that the kernel keeps to some folders, and off the network.

This is Linux's Landlock, with a seccomp filter for what Landlock leaves open. Neither needs a
privilege, both are inherited by children, and no process can lift them.
"""

import ctypes
import os
import platform
import struct
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from errno import EPERM
from functools import cache
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1, 2, 4, 8
_REMOVE, _MAKE_DIR, _MAKE_FILE, _REFER, _TRUNCATE = 0x30, 0x80, 0x100, 0x2000, 0x4000
_READ = _EXECUTE | _READ_FILE | _READ_DIR
# No link is among these, since whoever reads the folder afterwards would follow it.
_WRITE = _READ | _WRITE_FILE | _REMOVE | _MAKE_DIR | _MAKE_FILE | _REFER | _TRUNCATE
_OF_A_FILE = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
# The rights that each version of Landlock knows.
_KNOWN = {1: 0x1FFF, 2: 0x3FFF, 3: 0x7FFF}
_PR_SET_SECCOMP, _PR_SET_NO_NEW_PRIVS, _FILTER_MODE = 22, 38, 2

# For each processor: its audit number, the calls that fail (socket, kill, truncate, ptrace), and
# those that are skipped (the chmod, chown, utime and setxattr families).
_CALLS = {
    "x86_64": (
        0xC000003E,
        (41, 62, 76, 101),
        (90, 91, 92, 93, 94, 132, 188, 189, 190, 235, 260, 261, 268, 280, 452),
    ),
    "aarch64": (0xC00000B7, (198, 129, 45, 117), (5, 6, 7, 52, 53, 54, 55, 88, 452)),
}
_IO_URING_SETUP, _X32_CALLS = 425, 0x40000000
_LOAD, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x15, 0x35, 0x06
_ALLOW, _ERRNO = 0x7FFF0000, 0x00050000


def _call(name: str, *arguments: int | bytes | None) -> int:
    words = (ctypes.c_long(a) if isinstance(a, int) else a for a in arguments)
    result: int = getattr(ctypes.CDLL(None, use_errno=True), name)(*words)
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


@cache
def is_available() -> bool:
    if sys.platform != "linux" or platform.machine() not in _CALLS or sys.maxsize < 2**32:
        return False
    with suppress(OSError):
        return confined(lambda: True, [], [])
    return False


def confined(start: Callable[[], T], readable: Iterable[Path], writable: Iterable[Path]) -> T:
    """Call `start`, so that any process which it starts can use these files and folders alone."""

    def in_thread() -> T:
        _call("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
        _keep_to({**dict.fromkeys(readable, _READ), **dict.fromkeys(writable, _WRITE)})
        _filter_calls()
        return start()

    # The restrictions belong to one thread, so they end with it.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(in_thread).result()


def _keep_to(rights: dict[Path, int]) -> None:
    known = _KNOWN[min(_call("syscall", _CREATE_RULESET, None, 0, 1), max(_KNOWN))]
    rules = _call("syscall", _CREATE_RULESET, struct.pack("Q", known), 8, 0)
    try:
        for path, allowed in rights.items():
            # A folder that is not there, or is closed to the user, needs no rule.
            with suppress(OSError):
                _allow(rules, path, allowed & known & (~0 if path.is_dir() else _OF_A_FILE))
        _call("syscall", _RESTRICT_SELF, rules, 0)
    finally:
        os.close(rules)


def _allow(rules: int, path: Path, rights: int) -> None:
    handle = os.open(path, os.O_PATH)
    try:
        _call("syscall", _ADD_RULE, rules, 1, struct.pack("=Qi", rights, handle), 0)
    finally:
        os.close(handle)


def _filter_calls() -> None:
    processor, refused, skipped = _CALLS[platform.machine()]
    refuse = (_RETURN, 0, 0, _ERRNO | EPERM)
    program = [(_LOAD, 0, 0, 4), (_IF_EQUAL, 1, 0, processor), refuse]
    program += [(_LOAD, 0, 0, 0), (_IF_AT_LEAST, 0, 1, _X32_CALLS), refuse]
    for number in (*refused, _IO_URING_SETUP):
        program += [(_IF_EQUAL, 0, 1, number), refuse]
    for number in skipped:
        program += [(_IF_EQUAL, 0, 1, number), (_RETURN, 0, 0, _ERRNO)]
    program.append((_RETURN, 0, 0, _ALLOW))
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in program))
    described = struct.pack("HP", len(program), ctypes.addressof(code))
    _call("prctl", _PR_SET_SECCOMP, _FILTER_MODE, described, 0, 0)
