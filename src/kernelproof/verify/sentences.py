"""What the sentence round a formula adds to it: a range, a restriction, or a special value."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.verify.scope import letters_in

Said = tuple[Block, Statement]

_ORDERS = {"<", ">", "\\le", "\\ge"}
_BEFORE_RANGE = (
    r"(?i)(?:\b(?:for|all|every|each|any|if|when|whenever|where|with|provided|integers?)|\()[\s~]*"
)
_KIND = r"(?:even|odd|prime|large|divisible|multiple)"
_RESTRICTION = re.compile(
    rf"\b{_KIND} \$([i-n])\$|\$([i-n])\$ (?:is |be )?(?:an? )?{_KIND}\b"
    r"|\b(?:[Ii]f|[Ww]hen|[Ff]or|[Ss]uppose|[Aa]ssume) \$([i-n]) ?(?:=|\\equiv)[^$,]*\$"
)
_SPECIAL = re.compile(
    r"(?i:\b(?:for|with|at|when|if|setting|putting|case))[\s~]\$([a-hp-y]) ?:?= ?(-?\d{1,6})\$"
    r"(?![^$]*\.\s)"
)
_BEYOND = re.compile(
    r"(?i)\b(?:general|extend|reduc|special[i]|recover|unlike|beyond|not\b|every|all\b|any\b|arbitr)"
)


def with_their_sentences(said: Sequence[Said]) -> Iterator[Said]:
    ranges = {
        block.position: (block, statement)
        for block, statement in said
        if block.kind == "inline" and statement.relations and set(statement.relations) <= _ORDERS
    }
    for block, statement in said:
        if statement.relations:
            if not statement.conditions and (found := tuple(_ranges(block, ranges))):
                statement = replace(statement, conditions=found)
            if not statement.caveat and (words := _restriction(block, statement)):
                statement = replace(statement, caveat=f"the words {words!r}")
        yield block, statement


def rest_of_sentence(block: Block) -> str:
    """The words after a formula, unless a capital shows that they start a new sentence."""
    words = block.after.partition("$$")[0]
    return "" if block.kind == "display" and words.lstrip(" .")[:1].isupper() else words


def _ranges(block: Block, ranges: Mapping[int, Said]) -> Iterator[Statement]:
    """As in "For $n \\ge 3$," just before a display, or "for $n \\ge 3$" just after it."""
    for step in (-1, 1) if block.kind == "display" else ():
        if block.position + step in ranges:
            beside, condition = ranges[block.position + step]
            words = block.before if step < 0 else rest_of_sentence(block)
            if re.search(_BEFORE_RANGE + re.escape(beside.text), words):
                yield condition


def _restriction(block: Block, statement: Statement) -> str | None:
    """Words such as "for even $n$" or "if $n=2m$", about an index of the formula."""
    if not any(
        node.find("subscript", "binomial", "extraction", "series", "power")
        for node in statement.nodes
    ):
        return None
    letters = frozenset[str]().union(*map(letters_in, statement.nodes))
    for words in (block.before.rpartition("$$")[2], rest_of_sentence(block)):
        for found in _RESTRICTION.finditer(words):
            if letters.intersection(found.groups()):
                return found[0].replace("$", "")
    return None


def generalises(block: Block) -> bool:
    """Whether its sentence may name a special value only to go beyond it."""
    return bool(_BEYOND.search(block.before.rpartition("$$")[2]))


def special_value(block: Block) -> tuple[str, int] | None:
    """The variable and its value, where a formula's sentence starts as "For $w=1$" does."""
    found = _SPECIAL.findall(block.before.rpartition("$$")[2])
    return (found[0][0], int(found[0][1])) if len(found) == 1 else None
