"""Find where a paper introduces a name of its own, and which names are in force where."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from kernelproof.expr.definitions import Definition
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import EQUALITIES, Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.scope import Defined, Key, Pattern, Scope, pattern_of, plain_letters
from kernelproof.meaning.shapes import is_truncated, with_sign

# How many formulas later a name may be explained, as in "..., with X = ...".
LOOK_AHEAD = 2


@dataclass
class Placed:
    """A statement and its scope. `defines` says what each link that is a definition defines.

    With a `doubt`, such a link may as well be a faulty claim.
    """

    block: Block
    statement: Statement
    scope: Scope
    defines: dict[int, str] = field(default_factory=dict)
    doubt: str | None = None
    # The names under which it would be that claim.
    as_claim: Scope | None = None
    rebinds: bool = False


def is_setting(block: Block, statement: Statement) -> bool:
    """Inline, u = 0 picks a value and asserts nothing."""
    first, *rest = statement.nodes
    constant = len(rest) == 1 and not rest[0].letters
    return block.kind == "inline" and first.kind == "letter" and constant


def place(statements: Sequence[tuple[Block, Statement]], base: Scope) -> list[Placed]:
    """Give each statement of one part its scope."""
    placed: list[Placed] = []
    scope = base
    for block, statement in statements:
        here = Placed(block, statement, scope)
        placed.append(here)
        for case in () if is_setting(block, statement) else sign_cases(statement):
            if found := definition_in(case, scope):
                at_end, pattern, readings = found
                name = case.nodes[-1 if at_end else 0]
                name = name if pattern_of(name) else name.factors[-1]
                link = len(case.relations) - 1 if at_end else 0
                here.defines[link] = f"it introduces ${to_latex(name)}$"
                line = block.source.line_at(case.span[0])
                meaning = defined(pattern, readings, scope, name, line, case.conditions)
                here.scope = scope = scope.with_names({pattern.key: meaning})
                _explain_earlier(placed, pattern.key, meaning)
    return placed


def sign_cases(statement: Statement) -> Iterator[Statement]:
    """r_{1,2} = a ± b defines two names, and any other formula with ± none."""
    name = statement.nodes[0]
    if not any(side.has_double_sign for side in statement.nodes):
        yield statement
    elif (pair := name.factors[0]).kind == "subscript" and len(pair.children) == 3:
        for which in (0, 1):
            yield statement.mapped(partial(with_sign, which=which, pair=pair))


def _explain_earlier(placed: list[Placed], key: Key, meaning: Definition) -> None:
    for earlier in islice(reversed(placed), 1, None):
        if placed[-1].block.position - earlier.block.position > LOOK_AHEAD:
            return
        uses = any(key.letter in node.letters for node in earlier.statement.nodes)
        if uses and key not in earlier.scope.names:
            earlier.scope = earlier.scope.with_names({key: meaning})


def defined(
    pattern: Pattern,
    readings: Sequence[Node],
    scope: Scope,
    name: Node,
    line: int,
    conditions: tuple[Statement, ...] = (),
) -> Defined:
    plain = plain_letters(*readings) | {*pattern.indices, *pattern.arguments}
    return Defined(
        description=f"as defined at line {line}",
        calls={len(pattern.arguments): pattern.arguments} if pattern.arguments else {},
        given=(line,),
        readings=tuple(scope.resolve(reading, plain) for reading in readings),
        indices=pattern.indices,
        scope=lambda: scope,
        origin=name,
        conditions=conditions,
    )


def definition_in(statement: Statement, scope: Scope) -> tuple[bool, Pattern, list[Node]] | None:
    """Whether the name comes last, the name, and the members to read it as, nearest first."""
    nodes, signs = statement.nodes, statement.relations
    if not signs or not set(signs) <= set(EQUALITIES) or statement.caveat or statement.branch:
        return None
    ends = [(0, 0, list(nodes[1:])), (len(nodes) - 1, len(signs) - 1, list(nodes[-2::-1]))]
    for member, link, others in ends if signs[-1] != "=:" else ends[::-1]:
        marked = signs[link] == (":=" if member == 0 else "=:")
        if member and not marked and len(nodes) < 3:
            continue
        readings = [node for node in others if not is_truncated(node) and not node.flaw]
        name, cofactors = nodes[member], list[Node]()
        if member and pattern_of(name) is None and name.kind == "product":
            # In "... = zS" with all else known, the new name is a factor.
            *cofactors, name = name.children
            if any(scope.unknown(scope.resolve(n)) for n in (*cofactors, *readings)):
                continue
            below = Node("product", "", tuple(cofactors)) if cofactors[1:] else cofactors[0]
            readings = [Node("fraction", "\\frac", (reading, below)) for reading in readings]
        pattern = pattern_of(name)
        if pattern is None or not readings or not _is_new(pattern, scope, marked):
            continue
        if not any(_mentions(reading, pattern) for reading in readings):
            return bool(member), pattern, readings
    return None


def _is_new(pattern: Pattern, scope: Scope, marked: bool) -> bool:
    key = pattern.key
    if key.letter in scope.variables and not key.slots:
        return False
    is_pair = len(key.slots) == 2 and None not in key.slots
    if is_pair and Key(key.letter, key.slots[:1]) in scope.names:
        return False
    known = [meaning for other, meaning in scope.names.items() if overlap(other, key)]
    return not known or (marked and all(isinstance(meaning, Defined) for meaning in known))


def overlap(a: Key, b: Key) -> bool:
    """Whether some name fits both, as f_0 fits f_j."""
    if a.letter != b.letter or len(a.slots) != len(b.slots):
        return False
    return all(x is None or y is None or x == y for x, y in zip(a.slots, b.slots, strict=True))


def _mentions(node: Node, pattern: Pattern) -> bool:
    """Whether a would-be definition is an equation for the name, and so defines nothing yet."""
    letter, subscripts = pattern.key.letter, len(pattern.key.slots)
    if node.kind == "subscript":
        own = node.children[0].text == letter and len(node.children) - 1 == subscripts
        if own and (None in pattern.key.slots or (pattern_of(node) or pattern).key == pattern.key):
            return True
        return any(_mentions(child, pattern) for child in node.children[1:])
    if node.kind == "letter":
        return node.text == letter and not subscripts
    return any(_mentions(child, pattern) for child in node.children)
