"""Where a sentence ends, and how it lists things."""

from collections.abc import Iterable

from kernelproof.lexicon.phrases import phrase

# A full stop ends a sentence unless it follows an abbreviation or an initial.
END_OF_SENTENCE = phrase(
    "as claimed. Next",
    r"[.?!](?<!\bi\.e.)(?<!\be\.g.)(?<!\b[Cc]f.)(?<!\b[Ee]q.)(?<!\bresp.)(?<!\b[A-Z].)\$?(?= |$)",
)


def listing(items: Iterable[str], joint: str = " and ") -> str:
    *first, last = [*items] or [""]
    return f"{', '.join(first)}{joint}{last}" if first else last
