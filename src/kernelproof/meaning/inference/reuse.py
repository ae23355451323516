"""Tell a new formula for a known name from a new use of its letter."""

from typing import Literal

from kernelproof.expr.definitions import Definition, Fixed, Levels, Parameter, RecurrentSequence
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.inference import cues, experiments
from kernelproof.meaning.inference.bindings import NOWHERE, Binding
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import is_near_miss, size_of
from kernelproof.meaning.scope import Defined, Key, Pattern, Scope, pattern_of
from kernelproof.meaning.special_values import special_value

# "doubtful" rebinds the name too, but the formula may as well be a faulty claim.
Role = Literal["claim", "definition", "doubtful"]
# From this many parts on, a formula is not one slip from an earlier one by chance.
_LONG = 14


def role_of(
    reading: Reading, at: int, statement: Statement, value: Node, old: Binding, new: Scope
) -> Role:
    """`new` is the scope in which the name means `value`."""
    block, scope = reading.block(at), reading.bindings.scope
    if reading.agrees(statement, scope) or special_value(block):
        return "claim"
    assertion = experiments.assertion_of(statement, scope, statement.nodes[0], value)
    near, introduced = old.is_near(reading.extent(at)), cues.introduces(block)
    meanings = scope.meanings(assertion.left)
    pattern = pattern_of(statement.nodes[0])
    has_more = pattern and len(pattern.arguments) > max(old.meaning.calls, default=9)
    if statement.relations[0] == ":=" or has_more:
        return "definition"
    if reading.bindings.is_vague(old):
        return "claim" if near and scope.unknown(assertion.right) else "definition"
    extent, strong = reading.extent(at), old.strong or isinstance(old.meaning, Parameter)
    is_member = None in (reading.bindings.key_of(old.meaning) or Key("")).slots
    if is_member and not (pattern and pattern.indices) and old.extent.covers(extent):
        return "claim"
    if any(isinstance(m, RecurrentSequence) and m.free for m in meanings):
        is_closed = pattern and pattern.indices and not assertion.unknown
        if is_closed and _solves_last_rules(reading, new):
            return "definition"
        if near:
            return "claim"
    if not reading.fails(assertion):
        return "definition" if introduced and not (near and strong) else "claim"
    if not introduced and experiments.holds_eventually(assertion):
        return "claim"
    if not introduced and _is_substituted(assertion, old):
        return "claim"
    miss = is_near_miss(assertion)
    slip = miss or experiments.share_a_radical(assertion)
    if (near and strong and (slip or not introduced)) or (miss and reading.is_lent(old)):
        return "claim"
    if near and _sums_up(reading, at, old):
        return "claim"
    is_copy = miss and not strong and _is_copy(reading, assertion, old)
    if introduced and not is_copy:
        return "definition"
    favoured = _favoured(reading, at, (scope, new))
    if is_copy and favoured is not new:
        # Two objects may well have formulas that differ in one place.
        is_apart = cues.announces(block) or cues.names_a_case(block) or extent.is_example
        is_same = old.is_confirmed or not cues.moves_on(block)
        return "claim" if favoured is scope or (is_same and not is_apart) else "doubtful"
    if introduced:
        return "definition"
    if (favoured is scope and (near or slip)) or (favoured is not new and reading.is_recalled(at)):
        return "claim"
    if not near:
        counted = slip and any(map(_counts_by_level, meanings))
        goes_on = extent.is_statement or not (extent.is_example or cues.moves_on(block))
        if strong and goes_on and (miss or counted):
            return "claim"
        is_close = (
            (miss or _is_only_meaning(reading, old, pattern)) and favoured is None and goes_on
        )
        return "doubtful" if is_close or (strong and extent.is_statement) else "definition"
    if block.kind == "inline" or not _names_a_series(pattern, assertion):
        if not miss or favoured is new or cues.moves_on(block):
            return "definition"
        # A factorisation, say, of what was defined as a sum.
        recast = isinstance(old.meaning, Defined) and old.meaning.readings[0].kind != value.kind
        return "claim" if recast else "doubtful"
    moves_on = favoured is new or cues.moves_on(block) or _goes_on_rebinding(reading, at)
    return "doubtful" if moves_on and (not slip or cues.names_a_case(block)) else "claim"


def _sums_up(reading: Reading, at: int, old: Binding) -> bool:
    """Whether the sentence that gave the name as a series goes on to give it another form."""
    block, meaning = reading.block(at), old.meaning
    if not isinstance(meaning, Defined) or meaning.readings[0].kind != "series":
        return False
    earlier = (reading.block(k) for k in reading.on_line[old.file, meaning.line])
    is_last = any(other.position == block.position - 1 for other in earlier)
    is_same_sentence = "$$" in block.before and not block.before.endswith(".")
    return is_last and is_same_sentence and not reading.statement(at).nodes[-1].find("series")


def _solves_last_rules(reading: Reading, scope: Scope) -> bool:
    """A recurrence with no starting values is the claim, then, and the closed form is given."""
    rules = reading.last_run.rules if reading.last_run else []
    claims = [experiments.assertion_of(reading.statement(rule.at), scope) for rule in rules]
    return bool(claims) and all(reading.holds(x) or is_near_miss(x) for x in claims)


def _is_copy(reading: Reading, assertion: Assertion, old: Binding) -> bool:
    """Whether it is a long formula for a letter that has had just one meaning."""
    if size_of(assertion) < _LONG:
        return False
    return reading.bindings.times_bound[reading.bindings.key_of(old.meaning)] == 1


def _is_only_meaning(reading: Reading, old: Binding, pattern: Pattern | None) -> bool:
    """Whether it is a sequence that is still in use, and has meant one thing all along."""
    if pattern is None or not pattern.indices or old.extent is NOWHERE or old.extent.is_example:
        return False
    return reading.bindings.times_bound[pattern.key] == 1


def _goes_on_rebinding(reading: Reading, at: int) -> bool:
    """Where one name of an example gets a new value, the next are likely to."""
    position = reading.block(at).position
    earlier = reading.placed[max(0, at - 6) : at]
    return any(here.rebinds and position - here.block.position <= 2 for here in earlier)


def _is_substituted(assertion: Assertion, old: Binding) -> bool:
    """Whether it gives in a parameter what was defined, as a radical, before the substitution."""
    later = [m for m in assertion.scope.meanings(assertion.right) if isinstance(m, Parameter)]
    earlier = assertion.scope.meanings(assertion.left)
    value = experiments.value_of(assertion.left, assertion)
    if not later or later[0] in earlier or value is None or not value.roots:
        return False
    return old.meaning.given[-1:] <= later[0].given[-1:] and value.roots == later[0].value.roots


def _counts_by_level(meaning: Definition) -> bool:
    return isinstance(meaning, Levels) or (isinstance(meaning, Fixed) and meaning.kind == "levels")


def _names_a_series(pattern: Pattern | None, assertion: Assertion) -> bool:
    """C(z) and a_n do. W, r_1 and a polynomial K(z,u) are abbreviations."""
    if pattern is None or pattern.indices:
        return pattern is not None
    return bool(pattern.arguments) and experiments.has_endless_series(assertion.left, assertion)


def _favoured(reading: Reading, at: int, scopes: tuple[Scope, Scope]) -> Scope | None:
    """The meaning under which alone the next formula that tells them apart is true."""
    letter = (reading.statement(at).nodes[0].find("letter") or Node("letter")).text
    for statement in filter(is_equation, map(reading.statement, reading.later(at))):
        if letter in statement.letters:
            held = [
                scope
                for scope in scopes
                if reading.holds(experiments.assertion_of(statement, scope))
            ]
            if len(held) == 1:
                return held[0]
    return None
