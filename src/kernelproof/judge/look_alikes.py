"""Notation that only looks like arithmetic, and ranges that a sum leaves to its reader."""

from collections.abc import Iterator
from itertools import pairwise

from kernelproof.errors import because
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import StandardSequence
from kernelproof.expr.shapes import walk_through
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import PRIME, SERIES_LETTERS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.binders import range_below
from kernelproof.meaning.shapes import is_word
from kernelproof.meaning.syntax import atom, base_of, is_bracket
from kernelproof.meaning.tuples import tuples_below


def against_either(assertion: Assertion) -> Iterator[str]:
    if assertion.find("matrix"):
        lowered = walk_through(*assertion.relation.sides)
        widths = {len(part.rows[0].items) for part in lowered if isinstance(part, e.Matrix)}
        written = ([len(row.children) for row in n.children] for n in assertion.find_all("matrix"))
        if [1, 1] in written and len({width > 1 for width in widths}) == 1:
            yield "a column of two may be a vector, or a number such as Stirling's"
    literals = [side.text for side in assertion.sides if side.kind == "number"]
    if assertion.relation.sign not in ("=", "approximately", "congruent"):
        is_bare = not any(side.children for side in assertion.sides) and not assertion.range.indices
        if is_bare and any(text.isdigit() and len(text) > 1 for text in literals):
            yield "its digits may spell a word, a partition or a permutation, and no number"
    for side in assertion.sides if assertion.find("ranged") else ():
        for node in side.find_all("ranged"):
            ranged, tuples = range_below(*node.children[:2]), tuples_below(node.children[0])
            if tuples and tuples.least is not None:
                around = [c.letters for c in assertion.conditions]
                if tuples.label in side.swap(node, Node("blank")).letters.union(*around):
                    yield because("${}$ may stand for one part, or for each", tuples.label)
            for index in set(ranged.indices if ranged else ()) & set(assertion.range.indices):
                yield because("${}$ may be free, or an index of the sum", index)


def against_refuting(assertion: Assertion) -> Iterator[str]:
    if any(map(is_word, assertion.sides)) or _has_only_permutations(assertion):
        yield "its digits may spell a word or a permutation, and no number"
    if any(isinstance(meaning, StandardSequence) for meaning in assertion.meanings):
        yield from _numbers_or_polynomials(assertion)
    for side in assertion.sides:
        brackets = [f.children for f in side.factors if (f.kind, f.text) == ("group", "(")]
        fractions = [items for items in brackets if [item.text for item in items] == ["\\frac"]]
        if len(fractions) == len(side.factors):
            yield "a fraction in brackets may be a Legendre symbol"
    for node in assertion.find_all("matrix", "series", "ranged"):
        if node.kind == "matrix" and len(node.children) == 2:
            top, bottom = (set(row.children) for row in node.children)
            row = [cell.text for cell in node.children[0].children]
            if top == bottom and (len(top) == len(row) > 2 or row == ["1", "2"]):
                yield "a matrix of two rows may be a permutation"
        if (
            node.kind == "series"
            and node.children[0].text == PRIME
            and node.children[1].text != "0"
        ):
            yield because("${}$ may run over the primes", PRIME)
        if first := _first_letter(node):
            others = (side.swap(node, Node("blank")) for side in assertion.sides)
            if not any(first in side.letters for side in others):
                yield because("${}$ may be free, or an index of the sum", first)


def _has_only_permutations(assertion: Assertion) -> bool:
    """Whether the long numbers on both sides have just the digits from 1 to their length."""
    long = [[n.text for n in side.find_all("number") if n.text[1:]] for side in assertion.sides]
    texts = [text for found in long for text in found]
    are_words = all("123456789".startswith("".join(sorted(text))) for text in texts)
    is_numeric = not any(side.letters for side in assertion.sides)
    return is_numeric and all(long) and are_words and any(text[2:] for text in texts)


def _numbers_or_polynomials(assertion: Assertion) -> Iterator[str]:
    """B_n and B_n(x) share their letter, and we know just one meaning for it."""
    parts, scope = assertion.find_all("call", "product", "subscript"), assertion.scope
    called = {id(node.children[0]) for node in parts if node.kind == "call"}
    pairs = (pair for node in parts if node.kind == "product" for pair in pairwise(node.children))
    brackets = ((name, base_of(after)) for name, after in pairs)
    bracketed = {id(name) for name, b in brackets if is_bracket(b) and b.letters & SERIES_LETTERS}
    for name in (node for node in parts if node.kind == "subscript"):
        meaning, _ = scope.lookup(name) or (None, ())
        if not isinstance(meaning, StandardSequence) or meaning.polynomials:
            continue
        if (called and id(name) not in called) if meaning.calls else id(name) in called | bracketed:
            yield because("${}$ may be a number here, or a polynomial", to_latex(name))


def _first_letter(node: Node) -> str | None:
    """The i of a sum over i < j ≤ n, and the m of one over k_1 + ⋯ + k_m = n."""
    if node.kind == "ranged" and (tuples := tuples_below(node.children[0])):
        return min(tuples.length.letters - tuples.total.letters, default=None)
    if node.kind == "series" and node.children[1].span[0] < node.children[0].span[0]:
        first = node.children[1].terms[0]
    elif node.kind == "ranged" and len(node.children[0].children) > 3:
        first = node.children[0].children[0]
    else:
        return None
    return first.text if first.kind == "letter" else None


def from_one(node: Node) -> Node | None:
    """The sum over i + j = n with no part 0, unless it says where its parts start."""
    below = node.children[0]
    ranged, tuples = range_below(*node.children[:2]), tuples_below(below)
    if tuples and tuples.kind == "composition" and tuples.least is None:
        parts = [Node("subscript", "", (atom(tuples.letter), atom("i")))]
    elif ranged and [link.sign for link in ranged.links] == ["="]:
        parts = list(map(atom, ranged.indices))
    else:
        return None
    starts = (Node("relation", "", (part, Node("symbol", "\\ge"), atom(1))) for part in parts)
    return node.with_children((Node("stacked", "", (below, *starts)), *node.children[1:]))
