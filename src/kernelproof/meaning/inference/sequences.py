"""Decide what a set of recursions is: new levels, a new sequence, or claims about old ones."""

from dataclasses import replace
from itertools import takewhile

from kernelproof.expr.definitions import RecurrentSequence
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.defined_ranges import strays
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.late_starts import with_late_starts
from kernelproof.meaning.inference.levels import Solution, level_solutions
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.recurrences import number_solution
from kernelproof.meaning.inference.runs import Rule, Run, rules_in, with_ceiling
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.scope import Key


def bind_recursions(reading: Reading, run: Run) -> None:
    bindings, at = reading.bindings, run.rules[0].at
    keys = [Key(letter, (None,)) for letter in sorted(run.letters)]
    if any(key in bindings.base.names for key in keys):
        return
    old = [bindings.current[key] for key in keys if key in bindings.current]
    known = len(old) == len(keys) and not any(map(bindings.is_vague, old))
    if known and _restates(reading, run, keys):
        return
    if (solution := _solution(reading, run)) is None:
        # We cannot solve it, and what its letters meant before is in doubt.
        for key in keys:
            bindings.doubt(key)
        return
    if known and all(binding.is_near(reading.extent(at)) for binding in old):
        _doubt_if_unannounced(reading, run, old[0].meaning.line)
    _adopt(reading, at, solution)
    _record(reading, run, solution)


def _doubt_if_unannounced(reading: Reading, run: Run, line: int) -> None:
    """With the old starting values, and no word of a new object, a new rule may be a slip."""
    if cues.announces(reading.block(run.rules[0].at)):
        return
    if all(reading.holds(reading.assertion(start.at)) for start in run.starts):
        for rule in run.rules:
            if not reading.holds(reading.assertion(rule.at)):
                reading.doubt(rule.at, line)


def bind_boundary(reading: Reading, at: int) -> bool:
    """A new rule for one level may make a new set of the recursions before it."""
    rules, last = list(rules_in(reading.said, at)), reading.last_run
    if last and (strip := with_ceiling(last, reading.said, at)) and _bind_strip(reading, at, strip):
        return True
    if last is None or len(rules) != 1:
        return False
    is_value = reading.block(at).kind == "inline" and not rules[0].right.letters
    is_start = any(start.term == rules[0].term for start in reading.starts)
    replaces = is_start and (is_value or rules[0].uses & last.letters)
    if not (replaces or (rules[0].is_ceiling and rules[0].term.letter in last.letters)):
        return False
    if not reading.fails(reading.assertion(at)):
        return False
    rules += _values_after(reading, at) if is_value and is_start else ()
    terms = {rule.term for rule in rules}
    run = Run(last.rules, [*rules, *(start for start in reading.starts if start.term not in terms)])
    if (solution := _solution(reading, run)) is None:
        return False
    gain, block = _score(reading, at, at, solution) - reading.score(at), reading.block(at)
    if gain < 0 or (gain == 0 and not (cues.supposes(block) or cues.moves_on(block))):
        return False
    _adopt(reading, at, solution)
    for rule in rules:
        reading.placed[rule.at].defines[0] = f"it is a new starting value of ${rule.term.letter}$"
    reading.starts = [rule for rule in solution.rules if not rule.term.counter]
    return True


def _values_after(reading: Reading, at: int) -> list[Rule]:
    """The other starting values that follow one in its list."""
    found = (list(rules_in(reading.said, k)) for k in reading.later(at))
    terms = {start.term for start in reading.starts}
    listed = takewhile(
        lambda rules: len(rules) == 1 and rules[0].term in terms and not rules[0].right.letters,
        found,
    )
    return [rules[0] for rules in listed]


def _bind_strip(reading: Reading, at: int, run: Run) -> bool:
    if not reading.fails(reading.assertion(at)) or (solution := _solution(reading, run)) is None:
        return False
    _adopt(reading, at, solution)
    for rule in (rule for rule in run.rules if rule.is_at_top):
        reading.placed[rule.at].defines[0] = f"it sets a ceiling for ${rule.term.letter}$"
    reading.last_run = run
    return True


def _solution(reading: Reading, run: Run) -> Solution | None:
    bindings, at = reading.bindings, run.rules[0].at
    scope = bindings.without(k for k in bindings.current if k.letter in run.letters and k.slots)
    rules = (assertion_of(reading.statement(rule.at), scope) for rule in run.rules)
    if any(stray for assertion in rules for _, stray in strays(assertion)):
        return None
    if solutions := list(level_solutions(run, scope, reading.starts)):
        last = run.rules[-1].at
        return max(solutions, key=lambda s: _score(reading, at, last, s) if solutions[1:] else 0)
    if run.is_for_levels:
        return None
    if not run.starts and cues.repeats(reading.block(at)):
        run = replace(run, spare=[*reading.starts, *run.spare])
    solution = number_solution(run, scope)
    return solution and with_late_starts(reading, run, solution, scope)


def _record(reading: Reading, run: Run, solution: Solution) -> None:
    for rule in (rule for rule in solution.rules if rule not in reading.starts):
        what = "a recursion" if rule.term.counter else "a starting value"
        reading.placed[rule.at].defines[rule.link] = f"it is {what} of ${rule.term.letter}$"
    reading.starts = [rule for rule in solution.rules if not rule.term.counter]
    reading.last_run = run


def _restates(reading: Reading, run: Run, keys: list[Key]) -> bool:
    """Whether the recursions are claims about the sequences that their letters name already."""
    bindings, at, last = reading.bindings, run.rules[0].at, run.rules[-1].at
    old, extent, block = (
        [bindings.current[key] for key in keys],
        reading.extent(at),
        reading.block(at),
    )
    rules = [reading.assertion(rule.at) for rule in run.rules]
    starts = [reading.assertion(rule.at) for rule in run.starts]
    if any(assertion.unknown for assertion in rules):
        return False
    wrong = [assertion for assertion in rules if reading.fails(assertion)]
    if any(isinstance(b.meaning, RecurrentSequence) and b.meaning.free for b in old):
        return not starts and (not wrong or _is_mistyped(reading, at, wrong))
    if not wrong and not any(reading.fails(assertion) for assertion in starts):
        for key in keys:
            bindings.confirm(key, extent)
        return True
    near = all(binding.is_near(extent) for binding in old)
    if cues.introduces(block) or (solution := _solution(reading, run)) is None:
        return near and not cues.introduces(block)
    if gain := _score(reading, at, last, solution) - reading.score(last):
        return gain < 0
    if reading.is_recalled(at):
        return True
    slip = len(wrong) == 1 and is_near_miss(wrong[0])
    if slip and not starts and all(map(reading.is_lent, old)):
        return True
    if extent.is_statement or (near and not cues.moves_on(block)):
        return slip or not wrong or not starts or extent.is_statement
    return slip and near and not starts


def _is_mistyped(reading: Reading, at: int, wrong: list[Assertion]) -> bool:
    """With no starting values and no word of a new sequence, one slip from the old rule is one."""
    is_new = cues.announces(reading.block(at)) or reading.extent(at).is_example
    is_apart = reading.block(at).section is not reading.block(max(at - 1, 0)).section
    return not (is_new or is_apart or wrong[1:]) and is_near_miss(wrong[0])


def _adopt(reading: Reading, at: int, solution: Solution) -> None:
    names, variables = solution.names, solution.variables
    reading.bindings.bind_family({key: reading.strong(at, names[key], variables) for key in names})


def _score(reading: Reading, at: int, last: int, solution: Solution) -> int:
    trial = reading.trial()
    _adopt(trial, at, solution)
    return trial.score(last)
