"""A sentence may give a variable a value, as "For $w=1$" does."""

from __future__ import annotations

import re

from kernelproof.latex.document import Block
from kernelproof.lexicon.hypotheses import BEYOND_SPECIAL_VALUE, SPECIAL_VALUE


def generalises(block: Block) -> bool:
    """Whether its sentence may name a special value only to go beyond it."""
    words = block.before.rpartition("$$")[2]
    letters = re.findall(r"\$([a-z]) ?:?=", words)
    return len(set(letters)) < len(letters) or bool(BEYOND_SPECIAL_VALUE.search(words))


def special_value(block: Block) -> tuple[str, int] | None:
    """The variable and its value, where a formula's sentence starts as "For $w=1$" does."""
    found = SPECIAL_VALUE.findall(block.before.rpartition("$$")[2])
    return (found[0][0], int(found[0][1])) if len(found) == 1 else None
