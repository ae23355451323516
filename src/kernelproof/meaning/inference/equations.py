"""Series that a paper defines by equations: C = 1 + zC², a system of them, or a kernel equation."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.fields.field import smallness
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.implicit import series_solution, solve
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import Definition, Fixed, FixedPoint
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import DEPENDENT, INDEX_LETTERS, LENGTHS, SERIES_LETTERS
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.abbreviations import name_coefficients
from kernelproof.meaning.inference.catalytic import by_kernel, linear_form
from kernelproof.meaning.inference.forms import is_equation, is_plain, placeholder
from kernelproof.meaning.inference.level_forms import rows_of
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.scope import Key, Scope, pattern_of, plain_letters, spelling
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import atom, callee_of, letter_of

MAX_EQUATIONS = 6


@dataclass(frozen=True)
class System:
    """The names that the first links of the statements `at` define."""

    names: dict[Key, Definition]
    at: list[int]
    variables: frozenset[str]


def bind_system(reading: Reading, at: int) -> bool:
    bindings = reading.bindings
    vague = [key for key, binding in bindings.current.items() if bindings.is_vague(binding)]
    # An equation takes over an old name only where that name stands alone on a left side.
    later = (k for k in islice(reading.later(at), MAX_EQUATIONS) if not reading.is_recalled(k))
    lefts = (reading.statement(k).nodes[0] for k in (at, *later))
    heads = {pattern.key for pattern in map(pattern_of, lefts) if pattern}
    loose = [key for key in bindings.current if key in heads and None not in key.slots]
    system = _find_system(reading.said, at, bindings.without([*loose, *vague]))
    own = pattern_of(reading.statement(at).nodes[0])
    if system is None and loose and own and own.key not in bindings.current:
        # The known names that head the next equations may just be restated there.
        loose, system = [], _find_system(reading.said, at, bindings.without(vague))
    if system is None:
        return False
    # An f_0 beside F, or beside a sequence f, is a value that is not known yet, and no marker.
    sequences = {key.letter for key in bindings.current if None in key.slots}
    sequences |= {key.letter.lower() for key in system.names}
    if any("_" in name and name.partition("_")[0] in sequences for name in system.variables):
        return False
    if system.names.keys() & set(loose) - set(vague) and _restates(reading, system):
        return False
    extent, block = reading.extent(at), reading.block(at)
    for old in filter(None, map(bindings.current.get, system.names)):
        # An equation that is drawn from a sum over the levels, and does not fit it.
        if _kind(old.meaning) == "levels" and old.is_near(extent) and not cues.announces(block):
            for k in system.at:
                reading.doubt(k, old.meaning.line)
    _adopt(reading, system)
    names = ", ".join(f"${spelling(key)}$" for key in system.names)
    for k in system.at:
        reading.placed[k].defines[0] = f"it introduces {names}, as the solution in power series"
    return True


def _kind(meaning: Definition) -> str:
    return meaning.kind if isinstance(meaning, Fixed) else ""


def _adopt(reading: Reading, system: System) -> None:
    for key, meaning in system.names.items():
        reading.bindings.bind(key, reading.strong(system.at[0], meaning, system.variables))
        name_coefficients(reading, key)


def _restates(reading: Reading, system: System) -> bool:
    """Whether the equations are claims about the series that their letters name already."""
    bindings, at = reading.bindings, system.at[0]
    block, extent = reading.block(at), reading.extent(at)
    relations = [reading.assertion(k) for k in system.at]
    old = [bindings.current[key] for key in system.names if key in bindings.current]
    near = all(binding.is_near(extent) for binding in old)
    if len(old) < len(system.names):
        # A system that grows, as the strip does from one height to the next, is a new one.
        solved = all(_kind(binding.meaning) == "solution" for binding in old)
        grows = solved and (len(old) > 1 or cues.moves_on(block))
        return near and not cues.introduces(block) and not grows
    if not (wrong := [r for r in relations if reading.fails(r)]):
        return near or all(reading.holds(assertion) for assertion in relations)
    if cues.introduces(block):
        return False
    trial = reading.trial()
    _adopt(trial, system)
    if gain := trial.score(system.at[-1]) - reading.score(system.at[-1]):
        return gain < 0
    if reading.is_recalled(at):
        return True
    if near and not cues.moves_on(block) and not all(binding.strong for binding in old):
        return True
    return (near or extent.is_statement) and len(wrong) == 1 and is_near_miss(wrong[0])


def _find_system(said: Sequence[Said], at: int, scope: Scope) -> System | None:
    """The system that starts at a statement. `scope` must not hold the names that it defines."""
    chosen, rows, unknowns = list[int](), list[Said](), dict[Key, list[Node]]()
    for k in range(at, min(at + 3 * MAX_EQUATIONS, len(said))):
        block, statement = said[k]
        if block.position - said[chosen[-1] if chosen else at][0].position > 3:
            return None
        if not (is_equation(statement) and is_plain(statement)):
            continue
        for row in rows_of(statement):
            found = _unknowns(row.nodes[:2], scope)
            if found is None or not (found.keys() & unknowns.keys() or k == at):
                return None
            chosen.append(k)
            rows.append((block, row))
            for key, nodes in found.items():
                unknowns.setdefault(key, []).extend(nodes)
        if not 0 < len(unknowns) <= MAX_EQUATIONS:
            return None
        if len(chosen) == len(unknowns):
            with suppress(*NO_VALUE):
                return _system(rows, chosen, unknowns, scope)
            break
    return None


def _resolved(sides: Sequence[Node], scope: Scope) -> list[Node]:
    return [scope.resolve(side, plain_letters(*sides)) for side in sides]


def _unknowns(sides: Sequence[Node], scope: Scope) -> dict[Key, list[Node]] | None:
    """The names of functions that have no meaning yet, each with the places where it stands."""
    found: dict[Key, list[Node]] = {}
    pending = _resolved(sides, scope)
    if any(side.find("series", "extraction", "dots", "order", "prime") for side in pending):
        return None
    subject = pending[0]
    while pending:
        node = pending.pop()
        name = callee_of(node)
        if name.kind not in ("letter", "subscript"):
            pending += node.children
        elif scope.lookup(name) is None and _is_function(node, subject):
            if (pattern := pattern_of(name)) is None or pattern.indices:
                return None
            found.setdefault(pattern.key, []).append(node)
    return found


def _is_function(node: Node, subject: Node) -> bool:
    if node.kind == "letter" and node.text in (DEPENDENT, "N"):
        return node == subject
    letter = letter_of(node).removeprefix("\\")
    # The levels of a strip, written out as f_0 = 1 + zf_1, f_1 = zf_0.
    if all(n.kind == "subscript" and n.children[1].kind == "number" for n in (node, subject)):
        return letter not in SERIES_LETTERS
    return node.kind == "call" or (letter != letter.lower() and letter not in INDEX_LETTERS)


def _system(
    said: list[Said], at: list[int], unknowns: Mapping[Key, list[Node]], scope: Scope
) -> System | None:
    # The usual form of a name has only letters for arguments. The others are boundary values.
    usual = {key: [n for n in nodes if pattern_of(n)] for key, nodes in unknowns.items()}
    own: dict[Key, tuple[str, ...]] = {}
    for key, nodes in unknowns.items():
        arguments = {pattern.arguments for pattern in map(pattern_of, nodes) if pattern} - {()}
        # A name that stands once is an abbreviation, or is explained later.
        if len(nodes) < 2 or not usual[key] or len(arguments) > 1:
            return None
        own[key] = min(arguments, default=())
        # r_1 = z + zr_1² is one of two roots, and need not be the power series.
        if len(unknowns) == 1 and key.slots and key.letter.islower() and not arguments:
            return None
    letters = {key: placeholder(k).text for k, key in enumerate(unknowns)}
    parts = {node: atom(letters[key]) for key in usual for node in usual[key]}
    edges = [(key, n) for key, nodes in unknowns.items() for n in nodes if n not in parts]
    parts |= {node: placeholder(len(letters) + k) for k, (_, node) in enumerate(edges)}
    evaluate = Calculator(scope)
    sides = [
        [evaluate.function(side.replaced(parts)) for side in _resolved(s.nodes[:2], scope)]
        for _, s in said
    ]
    equations = [left - right for left, right in sides]
    free = {v for equation in equations for v in equation.variables if v[0] != "_"}
    lengths = free & {*LENGTHS}.union(*own.values())
    if not lengths or any(v in INDEX_LETTERS or v != v.lower() for v in free):
        return None
    main = min(lengths, key=lambda v: (v not in LENGTHS, smallness(v)))
    rights: dict[Key, Statement] = {}
    if edges:
        boundary = {parts[node].text: (letters[key], node, own[key]) for key, node in edges}
        solved = cache(partial(by_kernel, equations, list(letters.values()), boundary, main))
        solved()
    else:
        origin = _origin(sides, list(letters.values()), main)
        if origin is None:
            return None
        cleared = [equation.numerator for equation in equations]
        # A solution that the length does not change is a constant, of which this is a step.
        if not any(substitute(equation, origin) for equation in cleared):
            return None
        try:
            terms = series_solution(cleared, origin, main)
        except UnsupportedError:
            # A known series such as (1 - √(1-4z))/2z has put a factor z on the cleared equation.
            if any({*(x.numerator / x).shrunk().variables} - {main} for x in equations):
                raise
            terms = series_solution(equations, origin, main)
        solved = cache(partial(solve, cleared, terms, main))
        # Where a name stands alone on the left, its equation makes its series term by term.
        for (_, statement), (left, _) in zip(said, sides, strict=True):
            rights |= {key: statement for key, x in letters.items() if left == variable(x)}
        starts = {key: 0 if origin[letter] else 1 for key, letter in letters.items()}

    def fixed_point(key: Key) -> FixedPoint:
        right = _resolved(rights[key].nodes[:2], scope)[1]
        return FixedPoint(lower(right, scope.with_names(names)), starts[key])

    given = tuple(sorted({block.source.line_at(s.span[0]) for block, s in said}))
    what = "equation" if len(said) == 1 else "system"
    names: dict[Key, Definition] = {
        key: Fixed(
            description=f"the power series that solves the {what} at line {given[0]}",
            calls={len(own[key]): own[key]} if own[key] else {},
            given=given,
            compute=partial(lambda letter: solved()[letter], letters[key]),
            kind="solution",
            length_variable=main,
            fixed_point=partial(fixed_point, key) if key in rights else None,
        )
        for key in unknowns
    }
    return System(names, at, frozenset(free))


def _origin(
    sides: list[list[Algebraic]], letters: list[str], main: str
) -> dict[str, Algebraic] | None:
    """The constant terms: where iteration from 0 comes to rest, or else the only ones possible."""
    rights = {x: right for left, right in sides for x in letters if left == variable(x)}
    if len(rights) == len(letters):
        point = dict.fromkeys(letters, ZERO)
        at_zero = {x: substitute(right, {main: ZERO}) for x, right in rights.items()}
        for _ in range(len(letters) + 1):
            point, before = {x: substitute(at_zero[x], point) for x in letters}, point
            if point == before:
                return point
    constants = (substitute((left - right).numerator, {main: ZERO}) for left, right in sides)
    rows = [linear_form(equation, letters) for equation in constants]
    found = eliminate(rows, letters)
    return {x: found[x].get(None, ZERO) for x in letters} if len(found) == len(letters) else None
