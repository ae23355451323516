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
    for family, binding in history.items():
        if not isinstance(family, Levels | RecurrentSequence | Triangle) or binding.file != file:
            continue
        if not family.given or not set(family.given) <= set(meaning.given):
            continue
        in_file = (at for at, (block, _) in enumerate(reading.said) if block.source.name == file)
        places = [at for at in in_file if reading.line(at) in family.given]
        blocks = [reading.block(at) for at in places]
        found = list(map(cues.exception, blocks))
        if isinstance(family, Levels) and not _has_ceiling(reading, places):
            found += map(cues.ceiling, blocks)
        if words := next(filter(None, found), None):
            yield family, words


def _has_ceiling(reading: Reading, places: list[int]) -> bool:
    rules = (rule for at in places for rule in rules_in(reading.said, at))
    return any(rule.vanishes or rule.is_ceiling or (rule.last or 0) > 0 for rule in rules)
