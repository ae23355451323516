"""Decide what a set of recursions is: new levels, a new sequence, or claims about old ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from kernelproof.verify.inference import cues
from kernelproof.verify.inference.evidence import agrees, is_near_miss, relation_of
from kernelproof.verify.inference.forms import is_equation
from kernelproof.verify.inference.levels import Solution, level_solutions
from kernelproof.verify.inference.numbers import number_solution
from kernelproof.verify.inference.reading import Reading
from kernelproof.verify.inference.runs import Run
from kernelproof.verify.judge import judge
from kernelproof.verify.meanings import Numbers
from kernelproof.verify.scope import Key

Walk = Callable[[Reading, Iterable[int]], None]


def bind_recursions(reading: Reading, run: Run, walk: Walk) -> None:
    bindings, at = reading.bindings, run.rules[0].at
    keys = [Key(letter, (None,)) for letter in sorted(run.letters)]
    if any(key in bindings.base.names for key in keys) or _restates(reading, run, keys):
        return
    scope = bindings.without(k for k in bindings.current if k.letter in run.letters and k.slots)
    solutions = list(level_solutions(run, scope, reading.starts))
    if len(solutions) > 1:
        solutions = [max(solutions, key=lambda solution: _score(reading, run, solution, walk))]
    if (solution := solutions[0] if solutions else number_solution(run, scope)) is None:
        # We cannot solve it, and what its letters meant before is in doubt.
        for key in keys:
            bindings.doubt(key)
        return
    _adopt(reading, at, solution)
    for rule in (rule for rule in solution.rules if rule not in reading.starts):
        what = "a recursion" if rule.term.counter else "a starting value"
        reading.placed[rule.at].defines[rule.link] = f"it is {what} of ${rule.term.letter}$"
    reading.starts = [rule for rule in solution.rules if not rule.term.counter]


def _restates(reading: Reading, run: Run, keys: list[Key]) -> bool:
    """Whether the recursions are claims about sequences that are known."""
    bindings, at = reading.bindings, run.rules[0].at
    old = [bindings.current[key] for key in keys if key in bindings.current]
    if len(old) < len(keys) or any(map(bindings.is_vague, old)):
        return False
    statements = [reading.statement(rule.at) for rule in (*run.rules, *run.starts)]
    if any(isinstance(b.meaning, Numbers) and b.meaning.free for b in old) and run.starts:
        return False
    relations = [relation_of(statement, bindings.scope) for statement in statements]
    if any(relation.unknown for relation in relations):
        return False
    near = all(b.is_near(reading.home(at)) for b in old) and not cues.introduces(reading.block(at))
    if near and not any(b.strong for b in old):
        return True
    # With no range, a recurrence for a known sequence holds from where it has a meaning.
    wrong = [r for r, s in zip(relations, statements, strict=True) if not agrees(s, r.scope)]
    wrong = [relation for relation in wrong if judge(relation).verdict == "refuted"]
    if not wrong:
        for key in keys:
            bindings.confirm(key, reading.home(at))
    return not wrong or (near and not run.starts and len(wrong) == 1 and is_near_miss(wrong[0]))


def _adopt(reading: Reading, at: int, solution: Solution) -> None:
    reading.bindings.bind_family(
        {
            key: replace(reading.binding(at, meaning), strong=True, variables=solution.variables)
            for key, meaning in solution.names.items()
        }
    )


def _score(reading: Reading, run: Run, solution: Solution, walk: Walk) -> int:
    """How many of the formulas that follow are true under one reading of the recursions."""
    trial, later = reading.trial(), list(reading.later(run.rules[-1].at))
    _adopt(trial, run.rules[0].at, solution)
    walk(trial, later)
    claims = (k for k in later if is_equation(trial.statement(k)) and not trial.placed[k].defines)
    return sum(agrees(trial.statement(k), trial.placed[k].scope) for k in claims)
