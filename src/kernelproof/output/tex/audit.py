"""Find the files that TeX should not have looked at, in kpathsea's trace.

Paranoid mode lets $VARIABLE/path and \\pdfobj through, and since TeX Live 2026 it stops no read.
The trace shows them all, and goes to standard error, where no paper can write.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

# Trace each file that is opened (4), and each that is found (32): \pdffilesize opens none.
TRACING = str(4 | 32)
_OPENED = re.compile(rb"kdebug:fopen\((.*?)(?:, ([rwa])[b+t]*\) => (\S+))?$")
_FOUND = re.compile(rb"kdebug:returning from .*?\) => (.+)")
_NOT_OPENED = (b"0x0", b"(nil)")
# The searches of kpathsea itself that list many files. No paper chooses their names.
_OWN_SEARCH = re.compile(rb"kdebug:returning from (generic )?search\((\[ls-r ls-R\]|texmf\.cnf)\) ")


def _names(trace: Iterable[bytes]) -> Iterator[bytes]:
    for line in (line.rstrip(b"\r\n") for line in trace):
        if opened := _OPENED.match(line):
            if opened[2] != b"w" and opened[3] not in _NOT_OPENED:
                yield opened[1]
        elif (found := _FOUND.match(line)) and not _OWN_SEARCH.match(line):
            # A name may hold the arrow itself, so each way to read the line is tried.
            parts = found[1].split(b") => ")
            yield from (b") => ".join(parts[k:]) for k in range(len(parts)))


def strangers(trace: Iterable[bytes], folder: Path, allowed: Sequence[Path]) -> list[str]:
    """Return the files of the trace that lie in none of these places. TeX ran in `folder`."""
    places = {*allowed, *(place.resolve() for place in allowed)}
    paths = (folder / os.fsdecode(name) for name in sorted(set(_names(trace))))
    # A tree may link to files elsewhere, but ".." after such a link leads out of it.
    paths = (Path(os.path.realpath(path)) if ".." in path.parts else path for path in paths)
    return [str(path) for path in paths if places.isdisjoint((path, *path.parents))]
