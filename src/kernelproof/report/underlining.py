"""Which characters of a formula's source its correction changes."""

import difflib
import re

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\d+|\S")
# Past this many tokens a diff is slow, and says little.
MAX_TOKENS = 3000


def changed(old: str, new: str) -> list[bool]:
    """Mark each character of the old text that is changed or stands beside an insertion.

    >>> "".join(" ^"[mark] for mark in changed(r"\\frac{1}{2-z}", r"\\frac{1}{2z(2-z)}"))
    '         ^^^ '
    """
    tokens = list(_TOKEN.finditer(old))
    before, after = [token[0] for token in tokens], _TOKEN.findall(new)
    marks = [False] * len(old)
    for first, last in _runs(before, after) if before else ():
        start, stop = tokens[first].start(), tokens[last].end()
        marks[start:stop] = [True] * (stop - start)
    return marks


def _runs(before: list[str], after: list[str]) -> list[tuple[int, int]]:
    """The first and last token of each stretch that differs."""
    if max(len(before), len(after)) > MAX_TOKENS:
        return [(0, len(before) - 1)]
    matcher = difflib.SequenceMatcher(None, before, after, autojunk=False)
    hunks = [hunk for hunk in matcher.get_opcodes() if hunk[0] != "equal"]
    runs: list[tuple[int, int]] = []
    depth = 0
    for _, i, j, k, m in hunks:
        opened = sum(map(_bracket, after[k:m])) - sum(map(_bracket, before[i:j]))
        if i == j:
            # An insertion that could as well stand further left does.
            while opened > 0 and i and k and before[i - 1] == after[k - 1] == after[m - 1]:
                i, j, k, m = i - 1, j - 1, k - 1, m - 1
            closes = i == len(before) or before[i] == "}" or after[k] in (")", "]")
            i, j = (i - 1, i) if closes and i else (i, i + 1)
        # What a new bracket encloses is one change.
        runs.append((runs.pop()[0] if depth > 0 else i, j - 1))
        depth += opened
    uneven = sum(j - i != m - k for _, i, j, k, m in hunks)
    return [(runs[0][0], runs[-1][1])] if uneven > 2 and matcher.ratio() < 0.8 else runs


def _bracket(token: str) -> int:
    return (token == "(") - (token == ")")
