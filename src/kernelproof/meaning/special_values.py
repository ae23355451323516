"""A sentence may give a variable a value, as "For $w=1$" does."""

from __future__ import annotations

import re

from kernelproof.latex.document import Block

_SPECIAL = re.compile(
    r"(?i:\b(?:for|with|at|when|if|setting|putting|case))[\s~]\$([a-hp-z]) ?:?= ?(-?\d{1,6})\$"
    r"(?![^$]*\.\s)"
)
_BEYOND = re.compile(
    r"(?i)\b(?:general|extend|reduc|special[i]|recover|unlike|beyond|not\b|every|all\b|any\b|arbitr"
    r"|now\b|above|before|already|earlier|previous|as for|or \$)"
)


def generalises(block: Block) -> bool:
    """Whether its sentence may name a special value only to go beyond it."""
    words = block.before.rpartition("$$")[2]
    letters = re.findall(r"\$([a-z]) ?:?=", words)
    return len(set(letters)) < len(letters) or bool(_BEYOND.search(words))


def special_value(block: Block) -> tuple[str, int] | None:
    """The variable and its value, where a formula's sentence starts as "For $w=1$" does."""
    found = _SPECIAL.findall(block.before.rpartition("$$")[2])
    return (found[0][0], int(found[0][1])) if len(found) == 1 else None
