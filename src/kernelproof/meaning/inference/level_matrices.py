"""The levels that a band matrix with dots fixes, as in M·(f_0, f_1, …) = (1, 0, …)."""

from contextlib import suppress
from dataclasses import replace

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.summation.family import INDEX, linear_form
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr.bands import BandSystem, Row, band_system
from kernelproof.expr.definitions import Definition, StripLevels
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.levels import level_names
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.strips import strip_names
from kernelproof.meaning.scope import Key
from kernelproof.models.any_height import Bounded
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.rules import Recursion, RecursionsError


def bind_level_matrix(reading: Reading, at: int) -> bool:
    relation, bindings = reading.assertion(at).relation, reading.bindings
    if (system := band_system(*relation.sides)) is None:
        return False
    letter = system.name.letter
    if Key(letter, (None,)) in bindings.base.names or _restates(reading, at, system):
        return False
    with suppress(*NO_VALUE, RecursionsError):
        names, variables = _solution(system, NormalForm(relation.roles), (reading.line(at),))
        bindings.bind_family({key: reading.strong(at, names[key], variables) for key in names})
        reading.placed[at].defines[0] = f"it introduces ${letter}_j$, as the solution of the system"
        reading.last_run = None
        return True
    bindings.doubt(Key(letter, (None,)))
    return False


def _restates(reading: Reading, at: int, system: BandSystem) -> bool:
    """Whether it is a claim about levels that recursions have fixed."""
    old, block = reading.bindings.current.get(Key(system.name.letter, (None,))), reading.block(at)
    if old is None or isinstance(old.meaning, StripLevels) != (system.last is not None):
        return False
    is_same = old.is_near(reading.extent(at)) and not (
        cues.announces(block) or cues.moves_on(block)
    )
    return (is_same and old.strong) or reading.holds(reading.assertion(at))


def _solution(
    system: BandSystem, evaluate: NormalForm, given: tuple[int, ...]
) -> tuple[dict[Key, Definition], frozenset[str]]:
    letter, start = system.name.letter, system.first + len(system.head)
    rules = []
    for k, row in enumerate(system.head, system.first):
        terms, constant = _solved_for_diagonal(letter, row, evaluate)
        rules.append(Recursion(letter, 0, terms, {k: constant}, k, k))
    usual = Recursion(
        letter, 0, _solved_for_diagonal(letter, system.usual, evaluate)[0], first=start
    )
    if system.last is None:
        solved = SolvedRecursions([*rules, usual])
        if not solved.derivation.system.starts or not any(solved.derivation.system.starts.values()):
            raise UnsupportedError("it has only the solution 0")
        return level_names(solved, [letter], given, None), frozenset(solved.letters)
    (height, *_) = system.last.letters
    slopes, top = linear_form(
        evaluate.nested(evaluate.roles, {height: variable(INDEX)})(system.last)
    )
    if slopes != {INDEX: 1} or top.q != 1:
        raise UnsupportedError("the last level is no letter plus a whole number")
    bounded = [*map(Bounded, rules), Bounded(usual, int(top.p) - len(system.tail))]
    for k, row in enumerate(system.tail):
        terms, constant = _solved_for_diagonal(letter, row, evaluate)
        if constant:
            raise UnsupportedError("paths start at the ceiling")
        bounded.append(Bounded(replace(usual, terms=terms, first=None), int(top.p) - k, True))
    return strip_names(bounded, height, given)


def _solved_for_diagonal(
    letter: str, row: Row, evaluate: NormalForm
) -> tuple[dict[tuple[str, int], Algebraic], Algebraic]:
    """(1 - z)·f_i - z·f_{i+1} = b as f_i = b + z·f_i + z·f_{i+1}."""
    entries = {k: evaluate.function(entry) for k, entry in row.entries.items()}
    constant = evaluate.function(row.constant)
    letters = {x for value in (*entries.values(), constant) for x in value.variables}
    if not all(x.isalpha() and evaluate.roles.is_small(x) for x in letters):
        raise UnsupportedError("an entry has a letter that is no variable")
    unit = substitute(entries[0], dict.fromkeys(entries[0].variables, ZERO))
    entries[0] -= unit
    return {(letter, k): -c / unit for k, c in entries.items() if c}, constant / unit
