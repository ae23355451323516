"""A theorem often gives a closed form before the paper comes to the equation behind it."""

from contextlib import suppress

from kernelproof.errors import LimitError
from kernelproof.expr.definitions import Fixed
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.experiments import assertion_of, share_a_radical
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.scope import Defined, Key, pattern_of
from kernelproof.process.limits import limited


def weigh_announcements(reading: Reading) -> None:
    """Where the later equation contradicts the theorem, the theorem is no mere definition."""
    for at, here in enumerate(reading.placed):
        pattern = pattern_of(reading.statement(at).nodes[0])
        if here.block.theorem and 0 in here.defines and pattern and not pattern.indices:
            with suppress(LimitError), limited():
                _weigh(reading, at, pattern.key)


def _weigh(reading: Reading, at: int, key: Key) -> None:
    here = reading.placed[at]
    if not isinstance(own := here.scope.names.get(key), Defined):
        return
    later = dict.fromkeys(other.scope.names.get(key) for other in reading.placed[at:])
    # If another formula has rebound the letter in between, the equations may be about that one.
    rivals = [meaning for meaning in later if meaning not in (own, None)]
    solution = rivals[0] if len(rivals) == 1 else None
    if not isinstance(solution, Fixed) or solution.kind != "solution":
        return
    scope = here.scope.with_names({key: solution})
    assertion = assertion_of(reading.statement(at), scope)
    if not reading.fails(assertion):
        return
    if _is_borne_out(reading, at, own) or _is_named_anew(reading, at, key, solution):
        return
    if is_near_miss(assertion) or share_a_radical(assertion):
        here.scope = scope
        del here.defines[0]
    else:
        here.doubt = f"it conflicts with line {solution.given[0]}, but the letter may be reused"
        here.as_claim = scope


def _is_named_anew(reading: Reading, at: int, key: Key, solution: Fixed) -> bool:
    """As in "Let $C$ now count plane trees"."""
    for k in range(at + 1, len(reading.placed)):
        block, nodes = reading.block(k), reading.statement(k).nodes
        words = f"{block.before} {block.after}"
        if nodes[0].factors[0].text == key.letter and cues.renames(words):
            return True
        if reading.placed[k].scope.names.get(key) is solution:
            break
    return False


def _is_borne_out(reading: Reading, at: int, own: Defined) -> bool:
    """Whether an equation for the name agrees with the theorem, before the letter is rebound."""
    for k in range(at + 1, len(reading.placed)):
        scope, statement = reading.placed[k].scope, reading.statement(k)
        if own in scope.names.values() and reading.block(k).theorem is None and statement.relations:
            assertion = assertion_of(statement, scope)
            if own in scope.meanings(assertion.right) and reading.holds(assertion):
                return True
    return False
