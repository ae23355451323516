"""Names that a formula gives outright: closed forms, abbreviations, and sums with coefficients."""

from dataclasses import replace
from functools import partial

from kernelproof.expr.definitions import Definition, Levels
from kernelproof.latex.statements import Statement, parse_formula
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS, LEVELS, NEVER_NAMES, SERIES_LETTERS
from kernelproof.meaning.definitions import defined, definition_in, sign_cases
from kernelproof.meaning.dots import Spelling
from kernelproof.meaning.inference.bindings import Binding
from kernelproof.meaning.inference.experiments import assertion_of, stray_power, value_of
from kernelproof.meaning.inference.first_values import with_first_values
from kernelproof.meaning.inference.forms import generating_sum
from kernelproof.meaning.inference.levels import summed_levels
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.reuse import role_of
from kernelproof.meaning.scope import Defined, Key, Pattern, Scope, pattern_of, spelling
from kernelproof.meaning.shapes import indices_of
from kernelproof.meaning.syntax import atom, grouped, letter_of


def bind_definition(reading: Reading, at: int) -> None:
    tie_coefficients(reading, at)
    for statement in sign_cases(replace(reading.statement(at), branch=None)):
        _define(reading, at, statement)


def _define(reading: Reading, at: int, statement: Statement) -> None:
    if _names_a_known_sequence(reading, statement):
        statement = replace(statement, relations=("=:",))
    bindings, head = reading.bindings, pattern_of(statement.nodes[0])
    head = None if statement.relations == ("=:",) else head
    known = bindings.scope.lookup(statement.nodes[0].factors[0]) if head else None
    old = bindings.key_of(known[0]) if known else None
    if (known and old is None) or (found := _defining_form(reading, statement, head)) is None:
        return
    at_end, pattern, readings = found
    scope = bindings.without([pattern.key])
    # Where a sum names its own coefficients, the other members define the name.
    tied = [node for node in readings if _has_new_coefficients(node, scope)]
    others = (node for node in readings if node not in tied)
    readings = sorted(others, key=partial(_weakness, scope, pattern)) or readings
    readings = _closed_form_first(reading, statement, readings, scope)
    if not _is_definition(reading, at, pattern, scope.resolve(readings[0]), scope):
        return
    binding = _abbreviation(reading, at, pattern, readings, scope)
    reason = f"it introduces ${spelling(pattern.key, pattern.indices)}$"
    if old and not at_end:
        earlier = bindings.current[old]
        new_scope = scope.with_names({pattern.key: binding.meaning})
        role = role_of(reading, at, statement, readings[0], earlier, new_scope)
        if role == "claim":
            if reading.agrees(statement, bindings.scope):
                bindings.confirm(old, reading.extent(at))
            return
        line = earlier.meaning.line
        reason += f" anew, in place of line {line}"
        reading.placed[at].rebinds = True
        if role == "doubtful":
            reading.doubt(at, line)
    if pattern.indices:
        meaning = with_first_values(reading, at, pattern.key, binding.meaning)
        bindings.bind_family({pattern.key: replace(binding, meaning=meaning)})
    else:
        bindings.bind(pattern.key, binding)
    # Running text is full of definitions by things that we do not know.
    if reading.block(at).kind != "inline" or tied or not bindings.is_vague(binding):
        reading.placed[at].defines[len(statement.relations) - 1 if at_end else 0] = reason
    if tied and not at_end:
        reading.ties[pattern.key] = at
    if not bindings.is_vague(binding):
        name_coefficients(reading, pattern.key)


def _names_a_known_sequence(reading: Reading, statement: Statement) -> bool:
    """In a_n = b_n, where a is known and b is not, it is b that gets a meaning."""
    if statement.relations != ("=",):
        return False
    old, new = map(pattern_of, statement.nodes)
    if not (old and new and old.indices and old.indices == new.indices):
        return False
    binding, scope = reading.bindings.current.get(old.key), reading.bindings.scope
    return bool(binding and not reading.bindings.is_vague(binding) and new.key not in scope.names)


def _has_new_coefficients(node: Node, scope: Scope) -> bool:
    total = generating_sum(node)
    return total is not None and total.key not in scope.names


def _weakness(scope: Scope, pattern: Pattern, node: Node) -> tuple[bool, bool]:
    """A sum over unknown terms is the worst definition in a chain, and a closed form the best."""
    if node.find("series", "ranged") is None:
        return False, False
    node, own = scope.resolve(node), frozenset((*pattern.indices, *pattern.arguments))
    has_unknown_terms = any(name.kind == "subscript" for name in scope.unknown(node, own))
    return has_unknown_terms, not scope.meanings(node)


def _closed_form_first(
    reading: Reading, statement: Statement, readings: list[Node], scope: Scope
) -> list[Node]:
    """An infinite sum that has no normal form gives way to a closed form that equals it."""
    if len(readings) > 1 and readings[0].find("infinity") and not readings[1].find("infinity"):
        link = assertion_of(statement, scope, *readings[:2])
        is_closed = [value_of(side, link) is not None for side in link.sides]
        if is_closed == [False, True] and reading.holds(link):
            return [readings[1], readings[0], *readings[2:]]
    return readings


def _defining_form(
    reading: Reading, statement: Statement, head: Pattern | None
) -> tuple[bool, Pattern, list[Node]] | None:
    """As `definition_in`, but the name on the left need not be new."""
    bindings = reading.bindings
    reserved = NEVER_NAMES if head and head.arguments else NEVER_NAMES.union(LEVELS)
    variables = (bindings.used | reserved) & bindings.scope.variables
    if head is not None:
        rivals = (key for key in bindings.current if key.letter == head.key.letter)
        found = definition_in(statement, replace(bindings.without(rivals), variables=variables))
        if found and not found[0]:
            return found
    return definition_in(statement, replace(bindings.scope, variables=variables))


def _is_definition(reading: Reading, at: int, pattern: Pattern, value: Node, scope: Scope) -> bool:
    """k = n + 1, c = 2 and z_0 = 0 pick a case, and would mislead as abbreviations."""
    key, inline = pattern.key, reading.block(at).kind == "inline"
    constant = not value.letters and not value.find("root")
    if value.find("order") or (constant and inline):
        return False
    if pattern.arguments or pattern.indices:
        return True
    if key.letter in INDEX_LETTERS and not key.slots:
        return False
    if key.slots or not key.letter.islower() or ":" in "".join(reading.statement(at).relations):
        return True
    if constant and key.letter.isalpha():
        return False
    if generating_sum(value):
        return True
    return not scope.unknown(value) and not any(indices_of(value, scope))


def _abbreviation(
    reading: Reading, at: int, pattern: Pattern, readings: list[Node], scope: Scope
) -> Binding:
    first = scope.resolve(readings[0])
    uses, unknown = list(scope.uses(first)), scope.unknown(first)
    own = {name.text for name, meaning in uses if meaning is None} & SERIES_LETTERS
    own |= set(pattern.arguments)
    if pattern.arguments and all(n.text.isalpha() and n.text.islower() for n in unknown):
        # The small letters of a closed form are its parameters.
        own |= {name.text for name in unknown}
    own -= {*pattern.indices, *indices_of(first, scope), *INDEX_LETTERS}
    build = partial(_meaning, pattern, frozenset(own), reading.statement(at), reading.line(at))
    return replace(
        reading.binding(at, build(readings, scope)),
        strong=any(reading.bindings.is_strong(meaning) for _, meaning in uses if meaning),
        variables=frozenset(own),
        rests_on=frozenset(letter_of(name) for name, _ in uses),
        rebuild=partial(build, readings[:1]),
    )


def _meaning(
    pattern: Pattern,
    variables: frozenset[str],
    statement: Statement,
    line: int,
    readings: list[Node],
    scope: Scope,
) -> Definition:
    total = None if pattern.indices else generating_sum(readings[0])
    family = scope.names.get(total.key) if total else None
    levels = family if isinstance(family, Levels) and total and not total.is_exponential else None
    if total and levels and (summed := summed_levels(total, levels, pattern.arguments, line)):
        return summed
    scope = replace(scope, variables=scope.variables | variables)
    if pattern.indices and readings[0].find("dots"):
        spell = Spelling(scope, readings[0].letters)
        spelled = spell(scope.resolve(readings[0]))
        readings = readings if spell.is_guess or spelled.find("dots") else [spelled, *readings[1:]]
    return defined(pattern, readings, scope, statement.nodes[0], line, statement.conditions)


def tie_coefficients(reading: Reading, at: int) -> None:
    """F(z) = Σ a_n z^n, for a known F and a new a, names the coefficients."""
    statement, bindings = reading.statement(at), reading.bindings
    for k, node in enumerate(statement.nodes):
        if (total := generating_sum(node)) is None or total.key in bindings.base.names:
            continue
        link, old = max(k - 1, 0), bindings.current.get(total.key)
        if old and not bindings.is_vague(old):
            assertion = assertion_of(statement, bindings.scope, *statement.nodes[link : link + 2])
            if old.is_near(reading.extent(at)) or not reading.fails(assertion):
                continue
        for j, other in enumerate(statement.nodes):
            plain = other is not node and not other.find("dots", "order", "series")
            known = plain and not assertion_of(statement, bindings.scope, other, other).unknown
            if known and _is_function_of(total.variable, other, bindings.scope):
                _coefficients(reading, at, node, other)
                reason = f"it introduces ${total.family}_{total.index}$, as the coefficients"
                reading.placed[at].defines.setdefault(k - 1 if j < k else k, reason)
                return


def _is_function_of(variable: str, node: Node, scope: Scope) -> bool:
    """A bare y with no meaning is a variable, and has no coefficients worth a name."""
    if pattern_of(node):
        return bool(scope.meanings(scope.resolve(node)))
    return variable in node.letters


def name_coefficients(reading: Reading, key: Key) -> None:
    """A function has become known. If a sum has named its coefficients, so have they."""
    if (at := reading.ties.pop(key, None)) is not None:
        nodes = reading.statement(at).nodes
        _coefficients(reading, at, next(filter(generating_sum, nodes)), nodes[0])


def _coefficients(reading: Reading, at: int, node: Node, function: Node) -> None:
    total = generating_sum(node)
    assert total is not None
    if (power := stray_power(total, function, reading.bindings.scope)) is not None:
        reading.placed[at].doubt = f"the series has a term in ${power}$, which the sum leaves out"
    pattern = Pattern(total.key, (total.index,), ())
    value = Node("extraction", "", (total.power, grouped(function)))
    if total.is_exponential:
        value = Node("product", "", (Node("factorial", "!", (atom(total.index),)), value))
    binding = _abbreviation(reading, at, pattern, [value], reading.bindings.without([pattern.key]))
    meaning = binding.meaning
    assert isinstance(meaning, Defined)
    summed = parse_formula(f"{total.index}>{total.first - 1}") if total.first > 0 else []
    meaning = with_first_values(reading, at, pattern.key, replace(meaning, conditions=(*summed,)))
    binding = replace(binding, meaning=meaning, rebuild=None, rests_on=frozenset())
    reading.bindings.bind(pattern.key, binding)
