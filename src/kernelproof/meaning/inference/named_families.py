"""A sequence that words define as a count: "let a_n be the number of Dyck paths of length 2n".

Later words may restrict the family, so its model is taken only where a formula bears it out.
"""

import re
from itertools import islice

from kernelproof.expr.definitions import StandardSequence
from kernelproof.lexicon.naming import COUNTS_A_FAMILY
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.scope import Key, pattern_of, spelling
from kernelproof.models.families import FAMILIES, counted_by

# How many formulas are asked.
_WITNESSES = 6


def bind_family_count(reading: Reading, at: int) -> None:
    block, statement = reading.said[at]
    pattern = pattern_of(statement.nodes[0]) if not statement.relations else None
    if block.kind != "inline" or pattern is None or pattern.key.slots != (None,):
        return
    words = COUNTS_A_FAMILY.match(block.after)
    if words is None or words["index"] != pattern.indices[0] or pattern.arguments:
        return
    meaning = _meaning(pattern.key, words, reading.line(at))
    if (
        meaning
        and pattern.key not in reading.bindings.base.names
        and _is_borne_out(reading, at, pattern.key, meaning)
    ):
        reading.bindings.bind(pattern.key, reading.strong(at, meaning))


def _meaning(key: Key, words: re.Match[str], line: int) -> StandardSequence | None:
    size, is_halved = words["before"] or words["after"] or "", bool(words["twice"])
    if size == "semilength" and not is_halved:
        size, is_halved = "length", True
    for family in FAMILIES:
        if size in family.sizes and re.fullmatch(family.pattern, words["family"]):
            name = f"the number of {family.name} of that size"
            return StandardSequence(
                description=name,
                given=(line,),
                assumes=f"${spelling(key, 'n')}$ as {name}",
                meant=counted_by(family, size, is_halved=is_halved),
            )
    return None


def _is_borne_out(reading: Reading, at: int, key: Key, meaning: StandardSequence) -> bool:
    """Most formulas for it must hold or be one slip from that, and not just by a first term."""
    scope, score = reading.bindings.scope.with_names({key: meaning}), 0
    for k in islice(reading.equations_with(key.letter, at), _WITNESSES):
        assertion = assertion_of(reading.statement(k), scope)
        if meaning not in assertion.meanings or assertion.unknown:
            continue
        truth, is_term = reading.truth(assertion), not assertion.right.letters
        if truth or (truth is False and not is_term and is_near_miss(assertion)):
            score += not is_term or len(assertion.right.text) > 1
        else:
            score -= truth is False and not is_term
    return score > 0
