"""Starting values that a paper states far from their recurrence, as in "since f_2 = 1"."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from kernelproof.algebra.fields.linear import eliminate
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import RecurrentSequence
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.catalytic import linear_form
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import SequenceTerm, is_plain, term_of
from kernelproof.meaning.inference.levels import Solution
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.recurrences import number_solution
from kernelproof.meaning.inference.runs import Rule, Run
from kernelproof.meaning.scope import Scope
from kernelproof.meaning.syntax import sole_expression
from kernelproof.notation.functions import write

# How many stated values are tried, and how many formulas are asked about each choice of them.
_VALUES, _WITNESSES = 5, 8
# How many later equations with the letter are searched.
_REACH = 300


def with_late_starts(reading: Reading, run: Run, solution: Solution, scope: Scope) -> Solution:
    """The choice of values that makes most formulas true, of those that need any."""
    (key, meaning), *others = solution.names.items()
    if others or not isinstance(meaning, RecurrentSequence) or not meaning.free:
        return solution
    places = islice(reading.equations_with(key.letter, run.rules[-1].at + 1), _REACH)
    later = [at for at in places if not reading.extent(at).is_example]
    rules = (
        rule for at in later for rule in _values(reading, at) if rule.term.letter == key.letter
    )
    stated = {(r.term, r.right): r for r in reversed([*rules])}
    values = sorted(
        (r for r in stated.values() if r.term.shift >= meaning.first), key=lambda r: r.at
    )[:_VALUES]
    if len(values) < len(meaning.free):
        return solution
    open_scope = scope.with_names(solution.names)
    claims = (reading.statement(at) for at in later if all(at != r.at for r in stated.values()))
    failing = (s for s in claims if _needs_starts(reading, assertion_of(s, open_scope)))
    waiting = list(islice(failing, _WITNESSES))

    def score(found: Solution) -> int:
        return sum(reading.holds(assertion_of(s, scope.with_names(found.names))) for s in waiting)

    choices = combinations(values, len(meaning.free))
    found = [x for chosen in choices for x in _started(run, meaning, chosen, scope)]
    best = max(found, key=score, default=None)
    return best if best and 2 * score(best) > len(waiting) else solution


def _needs_starts(reading: Reading, assertion: Assertion) -> bool:
    return not assertion.unknown and reading.fails(assertion)


def _values(reading: Reading, at: int) -> Iterator[Rule]:
    statement = reading.statement(at)
    for link, (left, _, right) in enumerate(statement.links if is_plain(statement) else ()):
        if (term := term_of(left)) and not term.counter and not right.letters:
            yield Rule(at, link, reading.line(at), term, left, right)


def _started(
    run: Run, meaning: RecurrentSequence, chosen: tuple[Rule, ...], scope: Scope
) -> Iterator[Solution]:
    """The recurrence with the first terms that these values imply."""
    letter, free = chosen[0].term.letter, list(meaning.free)
    with suppress(*NO_VALUE):
        gaps = (meaning.one(r.term.shift) - Calculator(scope).function(r.right) for r in chosen)
        solved = eliminate([linear_form(gap, free) for gap in gaps], free)
        if len(solved) < len(free) or any(set(form) - {None} for form in solved.values()):
            return
        starts = []
        for name, rule in zip(free, chosen, strict=True):
            shift = int(name.partition("_")[2].strip("{}"))
            value = sole_expression(write(solved[name][None]) if solved[name] else "0")
            assert value is not None
            starts.append(replace(rule, term=SequenceTerm(letter, None, shift), right=value))
        if found := number_solution(replace(run, spare=[*starts, *run.spare]), scope):
            yield found
