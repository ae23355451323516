"""Further shapes of level recursions, each brought to the plain one: f_{i+1} = z·f_i + z·g_i."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.printer import script, to_latex
from kernelproof.latex.statements import MODULO, Member, Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import LENGTHS, SERIES_LETTERS, WHOLE_NUMBERS
from kernelproof.lexicon.ranges import ONLY_A_PARITY
from kernelproof.meaning.inference.forms import (
    SequenceTerm,
    affine,
    constant_of,
    family_of,
    is_equation,
    members_in,
    term_of,
)
from kernelproof.meaning.scope import Key
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import atom, grouped, is_digits, signed

MAX_PERIOD = 6
# These are heights even where no range says so.
HEIGHTS = ("h", "H")
_PARITIES = ("even", "odd")


def has_length(statement: Statement) -> bool:
    """Whether it may be a recursion for paths, and none for mere numbers."""
    return is_equation(statement) and not statement.letters.isdisjoint(LENGTHS)


def parity_in(caveat: Caveat | None) -> int | None:
    """The remainder that words such as "for even" ask for, if they say nothing else."""
    found = caveat and caveat.kind is CaveatKind.WORDS and ONLY_A_PARITY.fullmatch(caveat.quoted)
    return _PARITIES.index(found[1]) if found else None


def residue_in(
    conditions: tuple[Statement, ...], index: str
) -> tuple[int, int, tuple[Statement, ...]]:
    """The modulus and remainder that "i odd" or i ≡ 1 (mod 3) give, and the other conditions."""
    moduli = [c for c in conditions if c.relations == MODULO]
    for condition in (c for c in conditions if c.nodes[0] == atom(index) and c.relations):
        rest, value = tuple(c for c in conditions if c is not condition), condition.nodes[1]
        if condition.relations == ("\\in",) and value.kind == "words" and value.text in _PARITIES:
            return 2, _PARITIES.index(value.text), rest
        if condition.relations == ("\\equiv",) and len(moduli) == 1:
            modulus, remainder = constant_of(moduli[0].nodes[1]), constant_of(value)
            if modulus and remainder is not None and 1 < modulus <= MAX_PERIOD:
                return modulus, remainder % modulus, tuple(c for c in rest if c not in moduli)
    return 1, 0, conditions


def ceiling_in(
    conditions: tuple[Statement, ...], index: str
) -> tuple[tuple[str, int] | None, tuple[Statement, ...]]:
    """The h and -1 of 1 ≤ i < h or i = 1, …, h - 1, and the conditions without that bound."""
    for condition in conditions:
        nodes, signs = condition.nodes, condition.relations
        bound, kept = (
            nodes[-1],
            replace(condition, members=condition.members[:-1], relations=signs[:-1]),
        )
        if len(nodes) < 2 or nodes[-2] != atom(index) or signs[-1] not in ("<", "\\le", "="):
            continue
        if signs[-1] == "=":
            if [item.kind for item in bound.children[-2:-1]] != ["dots"]:
                continue
            items = Member(bound.with_children(bound.children[:-1]), condition.span)
            bound, kept = bound.children[-1], replace(condition, members=(*kept.members, items))
        slopes, constant = affine(bound) or ({}, 0)
        if (
            list(slopes.values()) == [1]
            and index not in slopes
            and not slopes.keys() & SERIES_LETTERS
        ):
            others = (kept if c is condition else c for c in conditions)
            return (min(slopes), constant - (signs[-1] == "<")), tuple(others)
    return None, conditions


def level_of(node: Node) -> SequenceTerm | None:
    """As `term_of`, where the index may be the capital of a height too."""
    if (term := term_of(node)) is not None or (letter := family_of(node)) is None:
        return term
    slopes, shift = affine(node.children[1]) or ({}, 0)
    return SequenceTerm(letter, min(slopes), shift) if list(slopes.values()) == [1] else None


def without_stride(sides: Sequence[Node]) -> tuple[int, list[Node]]:
    """f_{2i+1} = z·f_{2i} as f_{i+1} = z·f_i, with the 2 whose multiples that i now takes."""
    for part in sides[0].children[1].terms if len(sides[0].children) == 2 else ():
        if len(part.factors) != 2 or not is_digits(part.factors[0]):
            continue
        number, index = part.factors
        if (
            sides[0].kind == "subscript"
            and index.kind == "letter"
            and 1 < int(number.text) <= MAX_PERIOD
        ):
            at_zero = Node("iverson", "=", (index, atom(0)))
            hidden = {part: atom(0), at_zero: atom(0)}
            if not any(index.text in side.replaced(hidden).letters for side in sides):
                return int(number.text), [side.replaced({part: index}) for side in sides]
    return 1, list(sides)


def extra_states(said: Sequence[Said]) -> dict[Node, Node]:
    """Each state such as f_β that has a rule, as level 0 of a layer of its own."""
    found: dict[Node, Node] = {}
    fed = {name for _, statement in said for name in _feeding_a_level(statement)}
    for block, statement in said:
        name = statement.nodes[0]
        if name.kind != "subscript" or not _is_extra(name, fed) or not has_length(statement):
            continue
        members = members_in(statement.nodes[1])
        is_fixed = all(_is_extra(x, fed) or _is_numbered(x) for x in members)
        label, near = name.children[1], (s for b, s in said if b.section is block.section)
        if members and is_fixed and not any(_counts(label, other) for other in near):
            layer = f"{name.children[0].text}_{script(to_latex(label))}"
            found[name] = name.with_children((Node("letter", layer), atom(0)))
    return found


def _is_numbered(name: Node) -> bool:
    return constant_of(name.children[1]) is not None


def _feeding_a_level(statement: Statement) -> list[Node]:
    """The f_b of f_0 = 1 + z·f_b. No index is free in the rule for one level, so b is a label."""
    name = statement.nodes[0]
    if not has_length(statement) or [*members_in(name)] != [name] or not _is_numbered(name):
        return []
    right = statement.nodes[1]
    return [] if right.find("series", "ranged", "dots") else [*members_in(right)]


def _is_extra(name: Node, fed: set[Node]) -> bool:
    if len(name.children) != 2 or name.children[0].kind != "letter":
        return False
    label = name.children[1]
    if label.kind != "letter" or label.text in HEIGHTS:
        return False
    is_latin = label.text.isalpha() and label.text.islower()
    return name in fed or not (is_latin or label.text in WHOLE_NUMBERS)


def _counts(label: Node, statement: Statement) -> bool:
    """Whether a statement uses the letter as an index or a bound."""
    if label.text not in statement.letters and not statement.conditions:
        return False
    shifts = (name.children[1] for name in members_in(*statement.nodes))
    is_shifted = any(shift != label and label.text in shift.letters for shift in shifts)
    return is_shifted or any(label.text in c.letters for c in statement.conditions)


def key_of_extra(layer: str) -> Key | None:
    """The name in the paper of a layer that `extra_states` has made."""
    letter, _, label = layer.partition("_")
    return Key(letter, (label[1:-1] if label.startswith("{") else label,)) if label else None


def grid_of(node: Node) -> list[tuple[Node, ...]] | None:
    """The rows of a matrix, in any kind of brackets."""
    if node.kind in ("group", "bracket") and len(node.children) == 1:
        node = node.children[0]
    if node.kind != "matrix" or node.text in ("cases", "vmatrix"):
        return None
    return [row.children for row in node.children]


def rows_of(statement: Statement) -> list[Statement]:
    """An equation between columns as one equation for each row. Any other stays as it is."""
    if not any(node.find("matrix") for node in statement.nodes[:2]) or not statement.relations:
        return [statement]
    left, right = map(_entries, statement.nodes[:2])
    if not left or not right or len(left) != len(right):
        return [statement]
    span = statement.span
    return [
        replace(statement, members=(Member(a, span), Member(b, span)), relations=("=",))
        for a, b in zip(left, right, strict=True)
    ]


def _entries(node: Node) -> list[Node] | None:
    """The entries of a sum of columns, each perhaps with factors and a matrix before it."""
    if node.find("dots", "symbol"):
        return None
    if (grid := grid_of(node)) is not None:
        return [row[0] for row in grid] if all(len(row) == 1 for row in grid) else None
    if node.kind == "signed":
        return [signed(node.text, grouped(x)) for x in _entries(node.unsigned) or ()] or None
    if node.kind == "sum":
        columns = [_entries(term) or [] for term in node.children]
        if not columns[0] or len(set(map(len, columns))) > 1:
            return None
        return [Node("sum", "", row) for row in zip(*columns, strict=True)]
    if node.kind != "product" or (column := _entries(node.children[-1])) is None:
        return None
    for factor in reversed(node.children[:-1]):
        if (grid := grid_of(factor)) is None and not factor.find("matrix"):
            column = [_times(factor, entry) for entry in column]
        elif grid is None or any(len(row) != len(column) for row in grid):
            return None
        else:
            column = [Node("sum", "", (atom(0), *_products(row, column))) for row in grid]
    return column


def _products(row: tuple[Node, ...], column: list[Node]) -> Iterator[Node]:
    for cell, entry in zip(row, column, strict=True):
        if cell.kind != "blank" and cell != atom(0):
            yield signed("+", _times(cell, entry))


def _times(factor: Node, entry: Node) -> Node:
    """A quotient by 1, so that no bracket is taken for an argument."""
    parts = (Node("fraction", "\\frac", (part, atom(1))) for part in (factor, entry))
    return Node("product", "", tuple(parts))
