"""The corrections as a unified diff, in the file's own bytes."""

import difflib
import io

from kernelproof.latex.source import Source


def unified_diff(source: Source, corrected: str) -> bytes:
    # `patch` parts lines at \n alone, whatever the file's encoding and line endings.
    old, new = (io.BytesIO(source.encode(text)).readlines() for text in (source.text, corrected))
    name = source.name.encode(errors="surrogateescape") + (b"\t" if " " in source.name else b"")
    lines = difflib.diff_bytes(difflib.unified_diff, old, new, name, name)
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
        for line in lines
    )
