"""Read a paper from its first formula to its last, binding names as it introduces them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kernelproof.errors import LimitError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.latex.tree import Node
from kernelproof.meaning.definitions import LOOK_AHEAD
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.abbreviations import bind_definition, tie_coefficients
from kernelproof.meaning.inference.announcements import weigh_announcements
from kernelproof.meaning.inference.bindings import Loan
from kernelproof.meaning.inference.borrowing import loans
from kernelproof.meaning.inference.differences import differences
from kernelproof.meaning.inference.equations import bind_system
from kernelproof.meaning.inference.experiments import Truth, assertion_of, stray_power
from kernelproof.meaning.inference.first_values import is_general_case
from kernelproof.meaning.inference.fixed_points import bind_fixed_point
from kernelproof.meaning.inference.forms import generating_sum, is_equation, is_plain
from kernelproof.meaning.inference.implicit_series import bind_implicit, forget_replaced
from kernelproof.meaning.inference.linear_systems import bind_linear_system
from kernelproof.meaning.inference.named_families import bind_family_count
from kernelproof.meaning.inference.own_notations import in_own_notation
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.rule_sets import bind_rule_set
from kernelproof.meaning.inference.runs import Run, find_runs
from kernelproof.meaning.inference.sequence_calls import sequence_letters, with_terms
from kernelproof.meaning.inference.sequences import bind_boundary, bind_recursions
from kernelproof.meaning.inference.standard_names import (
    Naming,
    bind_standard,
    namings,
    with_subjects,
)
from kernelproof.meaning.inference.substitutions import bind_substitution
from kernelproof.meaning.inference.triangles import bind_triangle
from kernelproof.meaning.inference.worded_series import with_worded_series
from kernelproof.meaning.scope import Key, Scope, is_name, pattern_of
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import callee_of, letter_of
from kernelproof.process.limits import limited

# A meaning from elsewhere may complete another definition, which is then of use elsewhere too.
_ROUNDS = 3


def read(said: Sequence[Said], base: Scope, truth: Truth) -> Reading:
    said = in_own_notation(list(with_worded_series(said)))
    operators, defining = differences(said)
    named = namings(said)
    letters = (
        base.bracketed
        | (sequence_letters(said) - operators.keys())
        | {n.letter for found in named.values() for n in found if n.is_called}
    )
    said = [(block, with_terms(statement, letters)) for block, statement in said]
    base = with_subjects(replace(base, bracketed=letters, differences=operators), said)
    reading = _read(said, base, truth, named, ())
    for _ in range(_ROUNDS):
        lent = {loan.key for loan in reading.loans}
        if not (new := [loan for loan in loans(reading) if loan.key not in lent]):
            break
        reading = _read(said, base, truth, named, (*reading.loans, *new))
    for at in defining:
        reading.placed[at].defines[0] = "it introduces a difference operator"
    weigh_announcements(reading)
    return reading


def _read(
    said: Sequence[Said],
    base: Scope,
    truth: Truth,
    named: Mapping[int, list[Naming]],
    lent: tuple[Loan, ...],
) -> Reading:
    reading = Reading(said, base, partial(_walk, runs={}, named=named), truth, lent)
    runs = {run.begin: run for run in reversed(find_runs(reading.said))}
    reading.stops = {run.rules[0].at for run in runs.values()}
    _walk(reading, range(len(said)), runs, named)
    return reading


def _walk(
    reading: Reading,
    statements: Iterable[int],
    runs: Mapping[int, Run],
    named: Mapping[int, list[Naming]],
) -> None:
    for at in statements:
        bindings, statement = reading.bindings, reading.statement(at)
        bindings.enter(reading.extent(at))
        reading.borrow(at)
        for naming in named.get(at, ()):
            with suppress(LimitError), limited():
                bind_standard(reading, at, naming)
        if not statement.relations:
            with suppress(LimitError, *NO_VALUE), limited():
                bind_family_count(reading, at)
        if is_equation(statement):
            with suppress(LimitError), limited():
                _visit(reading, at, runs)
            bindings.mention(statement.letters)
        here = reading.placed[at]
        here.scope = bindings.scope
        if statement.relations:
            reading.stale[here.statement] = bindings.stale(reading.extent(at))
        if reading.block(at).kind == "display":
            for key in reading.supposed:
                bindings.doubt(key)
            reading.supposed = ()


def _visit(reading: Reading, at: int, runs: Mapping[int, Run]) -> None:
    block, statement = reading.said[at]
    if at in reading.visited:
        return
    reading.visited.add(at)
    reading.give_back(at)
    if at in runs:
        bind_recursions(reading, runs[at])
    is_new = reading.bindings.scope.lookup(statement.nodes[0]) is None
    if is_new and not reading.placed[at].defines and is_general_case(reading, at):
        bind_definition(reading, at)
    if statement.branch == 1 and not _is_case_of_known(reading, at):
        bind_rule_set(reading, at)
    if reading.placed[at].defines or not is_plain(statement) or cues.denial(block):
        return
    if bind_triangle(reading, at) or bind_rule_set(reading, at):
        return
    supposed = block.kind == "inline" and cues.supposes(block)
    if bind_boundary(reading, at) or (not supposed and bind_substitution(reading, at)):
        return
    if bind_linear_system(reading, at):
        return
    forget_replaced(reading, at)
    solvers = (bind_system,) if supposed else (bind_system, bind_fixed_point, bind_implicit)
    if any(bind(reading, at) for bind in solvers):
        tie_coefficients(reading, at)
        return
    if not supposed and _names_coefficients(reading, at):
        tie_coefficients(reading, at)
    for early in _explanations(reading, at):
        _visit(reading, early, runs)
    # In an exercise, "if a_n = 2^n, then" is how a sequence is given.
    pattern = pattern_of(statement.nodes[0])
    is_closed = pattern and pattern.indices and statement.nodes[1].letters == {*pattern.indices}
    if not supposed or (is_closed and reading.extent(at).is_example):
        bind_definition(reading, at)
    elif pattern and is_closed and is_new and statement.nodes[1].find("series", "dots"):
        bind_definition(reading, at)
        reading.supposed += (pattern.key,)


def _is_case_of_known(reading: Reading, at: int) -> bool:
    """Whether another way of reading will take this list of cases."""
    cases = [k for k in (at, *reading.later(at)) if reading.block(k) is reading.block(at)]
    letter = letter_of(reading.statement(at).nodes[0])
    closed = (k for k in cases if letter not in reading.statement(k).nodes[-1].letters)
    is_taken = any(reading.placed[k].defines for k in cases)
    return is_taken or any(is_general_case(reading, k) for k in closed)


def _names_coefficients(reading: Reading, at: int) -> bool:
    """Whether F = Σ a_n z^n is for a known F, and a wrong formula for a_n follows as a claim.

    A right one is the better definition, and a sum that leaves a power out is itself at fault.
    """
    block, statement = reading.said[at]
    scope = reading.bindings.scope
    name = next((node for node in statement.nodes if _is_known_here(reading, at, node)), None)
    if name is None:
        return False
    series = next(filter(generating_sum, statement.nodes), None)
    if series is None or (total := generating_sum(series)) is None or cues.announces(block):
        return False
    if next(_explanations(reading, at), None) is None:
        return False
    trial = reading.trial()
    for early in _explanations(trial, at):
        _visit(trial, early, {})
    holds = reading.truth(assertion_of(statement, trial.bindings.scope, name, series), surely=True)
    return not holds and stray_power(total, name, scope) is None


def _is_known_here(reading: Reading, at: int, node: Node) -> bool:
    """Whether it is a function in force, alone or at some arguments."""
    pattern = pattern_of(callee_of(reading.bindings.scope.resolve(node)))
    binding = reading.bindings.current.get(pattern.key) if pattern else None
    return binding is not None and binding.is_near(reading.extent(at))


def _explanations(reading: Reading, at: int) -> Iterator[int]:
    """The formulas just after one that say what its new names are, as in "with W = ..."."""
    block, statement = reading.said[at]
    own = pattern_of(statement.nodes[0])
    names = (node for side in statement.nodes for node in side.walk() if is_name(node))
    used = {pattern.key for pattern in map(pattern_of, names) if pattern}
    for k in reading.later(at):
        other, formula = reading.said[k]
        if other.position - block.position > LOOK_AHEAD or reading.extent(k) != reading.extent(at):
            return
        pattern = pattern_of(formula.nodes[0])
        if not pattern or not is_equation(formula):
            continue
        # r_{1,2} explains r_1.
        letter, slots = pattern.key
        keys = [pattern.key, Key(letter, slots[:1])]
        if used.isdisjoint(keys) or (own and own.key.letter in formula.letters):
            continue
        keys.append(Key(letter, (None,)))
        old = [reading.bindings.current[key] for key in keys if key in reading.bindings.current]
        if old and reading.is_recalled(k):
            continue
        if not any(binding.is_near(reading.extent(at)) for binding in old):
            yield k
