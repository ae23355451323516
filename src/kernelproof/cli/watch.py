"""Do a job again whenever one of its files is saved."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NoReturn

POLL_SECONDS = 0.2

Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _stamps(files: Iterable[Path]) -> dict[Path, Stamp]:
    return {path: _stamp(path) for path in files}


def watch(job: Callable[[], Iterable[Path]], files: Callable[[], Iterable[Path]]) -> NoReturn:
    """`files` names those that may matter, and the job gives those that it has read."""
    read: set[Path] = set()
    while True:
        # Taken before the job, so that a save during it is not missed.
        before = _stamps({*files(), *read})
        read |= set(job())
        before = _stamps(read) | before
        while (now := _stamps({*before, *files()})) == before:
            time.sleep(POLL_SECONDS)
        # An editor may save in several steps.
        while now != before:
            time.sleep(POLL_SECONDS)
            before, now = now, _stamps(now)
