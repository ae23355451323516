"""The hash by which GitHub's code scanning knows a line again."""

import re
from collections import Counter
from functools import lru_cache

from kernelproof.latex.source import Source

_WINDOW, _BASE, _END = 100, 37, 0xFFFF


@lru_cache(maxsize=8)
def line_hashes(source: Source) -> list[str]:
    """Return each line's primaryLocationLineHash, as the upload-sarif action computes it.

    That is a polynomial hash of the hundred UTF-16 units from the start of the line on, without
    spaces and tabs, and a count of the lines so far with that hash. Any other value gets a warning.
    """
    text = source.encode(source.text).decode(errors="replace")
    text = re.sub(r"[ \t]", "", re.sub(r"\r\n?", "\n", text))
    data = text.encode("utf-16-le")
    units = [*(low + 256 * high for low, high in zip(data[::2], data[1::2], strict=True)), _END]
    starts = [0, *(k + 1 for k, unit in enumerate(units) if unit == ord("\n"))]
    units += [0] * _WINDOW
    seen, found = Counter[int](), []
    for start in starts:
        value = 0
        for unit in units[start : start + _WINDOW]:
            value = (value * _BASE + unit) % 2**64
        seen[value] += 1
        found.append(f"{value:x}:{seen[value]}")
    return found
