"""Rules that a paper adds to its recursions in words alone, so that we solved another system."""

from collections.abc import Iterator

from kernelproof.expr.definitions import Definition, Levels, RecurrentSequence, Triangle
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.runs import rules_in


def worded_rules(reading: Reading, meaning: Definition) -> Iterator[tuple[Definition, str]]:
    """Each family that a meaning rests on, with the words that may add a rule to it."""
    history = reading.bindings.history
    if meaning not in history:
        return
    file = history[meaning].file
    scopes = (reading.placed[at].scope for n in meaning.given for at in reading.on_line[file, n])
    for family in dict.fromkeys([meaning, *(x for scope in scopes for x in scope.names.values())]):
        if not isinstance(family, Levels | RecurrentSequence | Triangle) or family not in history:
            continue
        if (
            history[family].file != file
            or not family.given
            or not {*family.given} <= {*meaning.given}
        ):
            continue
        places = [at for line in family.given for at in reading.on_line[file, line]]
        blocks = [reading.block(at) for at in places]
        found = list(map(cues.exception, blocks))
        if isinstance(family, Levels) and not _has_ceiling(reading, places):
            found += map(cues.ceiling, blocks)
        if words := next(filter(None, found), None):
            yield family, words


def _has_ceiling(reading: Reading, places: list[int]) -> bool:
    rules = (rule for at in places for rule in rules_in(reading.said, at))
    return any(rule.vanishes or rule.is_ceiling or (rule.last or 0) > 0 for rule in rules)
