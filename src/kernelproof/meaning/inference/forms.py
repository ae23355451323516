"""The shapes in which papers write their definitions."""

from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

from kernelproof.latex.statements import EQUALITIES, Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import INDEX_LETTERS
from kernelproof.meaning.scope import Key, as_name, labelled, pattern_of
from kernelproof.meaning.syntax import atom, is_bracket, is_digits, letter_of, signed


class SequenceTerm(NamedTuple):
    """letter[counter + shift], or letter[shift] if there is no counter."""

    letter: str
    counter: str | None
    shift: int


def is_equation(statement: Statement) -> bool:
    readable = not any(node.flaw for node in statement.nodes)
    return readable and bool(statement.relations) and set(statement.relations) <= set(EQUALITIES)


def is_plain(statement: Statement) -> bool:
    """Whether nothing beside it restricts it in a way that we cannot read."""
    return not statement.caveat and not statement.branch


def equations_of(statement: Statement) -> Statement:
    """A chain up to its first sign that is no equality, with f^{(1)}_i read as a name."""
    if any(node.find("decorated") for node in statement.nodes):
        statement = statement.mapped(_with_labels)
    if (name := as_name(statement.nodes[0])) and pattern_of(name):
        first, *others = statement.members
        statement = replace(statement, members=(replace(first, node=name), *others))
    if any(node.find("dots") and node.find("subscript") for node in statement.nodes):
        statement = statement.mapped(_with_sums)
    signs = tuple(takewhile(EQUALITIES.__contains__, statement.relations))
    if not signs or signs == statement.relations:
        return statement
    return replace(statement, members=statement.members[: len(signs) + 1], relations=signs)


def _with_labels(node: Node) -> Node:
    return (node.kind == "decorated" and labelled(node)) or node.mapped(_with_labels)


def _with_sums(node: Node) -> Node:
    """zf_1 + zf_2 + ⋯, or zf_0 + ⋯ + zf_i, as z times a sum over the levels."""
    node = node.mapped(_with_sums) if node.find("dots") else node
    dots = [k for k, term in enumerate(node.terms) if term.unsigned.kind == "dots"]
    if len(dots) != 1 or not dots[0] or node.terms[dots[0]].text != "+":
        return node
    terms, after = list(node.terms[: dots[0]]), list(node.terms[dots[0] + 1 :])
    *weight, first = terms[-1].unsigned.factors

    def level(term: Node) -> SequenceTerm | None:
        *factors, name = term.unsigned.factors
        is_alike = factors == weight and term.text not in ("-", "\\pm", "\\mp")
        return term_of(name) if is_alike else None

    top, count = level(terms[-1]), 0
    while top and terms and level(terms[-1]) == top._replace(shift=top.shift - count):
        first, count = terms.pop().unsigned.factors[-1], count + 1
    last = level(after[0]) if after else None
    if top and last and last.letter == top.letter and last.counter and not top.counter:
        upper = after.pop(0).unsigned.factors[-1].children[1]
        if after and (further := level(after[0])) and further.letter == top.letter:
            return node
    elif after or count < 2:
        return node
    else:
        upper = Node("infinity")
    index = atom(next(x for x in ("j", "k", "m", "_j") if x not in node.letters))
    body = first.with_children((first.children[0], index))
    total = Node("series", "\\sum", (index, first.children[1], upper, body), node.span)
    term = Node("product", "", (*weight, total)) if weight else total
    summed = (*terms, signed("+", term) if terms else term, *after)
    return node.with_children(summed) if summed[1:] else term


def affine(node: Node) -> tuple[dict[str, int], int] | None:
    """The slopes and the constant of a subscript such as n - k + 1."""
    slopes, constant = dict[str, int](), 0
    for part in node.terms:
        sign, part = -1 if (part.kind, part.text) == ("signed", "-") else 1, part.unsigned
        if is_digits(part) and len(part.text) < 6:
            constant += sign * int(part.text)
        elif part.kind == "letter":
            slopes[part.text] = slopes.get(part.text, 0) + sign
        else:
            return None
    return slopes, constant


def constant_of(node: Node) -> int | None:
    found = affine(node)
    return found[1] if found and not found[0] else None


def members_in(*nodes: Node) -> list[Node]:
    """The names with one subscript."""
    return [part for node in nodes for part in node.find_all("subscript") if family_of(part)]


def families_in(*nodes: Node) -> set[str]:
    return set(map(letter_of, members_in(*nodes)))


def family_of(node: Node) -> str | None:
    """The letter of a name with one subscript."""
    single = node.kind == "subscript" and len(node.children) == 2
    return node.children[0].text if single and node.children[0].kind == "letter" else None


def term_of(node: Node) -> SequenceTerm | None:
    if (letter := family_of(node)) is None or (found := affine(node.children[1])) is None:
        return None
    slopes, shift = found
    if not slopes:
        return SequenceTerm(letter, None, shift)
    (index, slope), *others = slopes.items()
    usable = not others and slope == 1 and (index in INDEX_LETTERS or index.islower())
    return SequenceTerm(letter, index, shift) if usable else None


def without_arguments(node: Node, letters: frozenset[str], seen: list[tuple[str, ...]]) -> Node:
    """f_i for f_i(z), for these families. `seen` gains the arguments that were dropped."""
    node = node.mapped(lambda child: without_arguments(child, letters, seen))
    if node.kind != "product" or node.text:
        return node
    kept: list[Node] = []
    for child in node.children:
        called = bool(kept) and family_of(kept[-1]) in letters and is_bracket(child)
        if called and all(argument.kind == "letter" for argument in child.children):
            seen.append(tuple(argument.text for argument in child.children))
        else:
            kept.append(child)
    return kept[0] if len(kept) == 1 else node.with_children(tuple(kept))


@dataclass(frozen=True)
class GeneratingSum:
    """The sum of family[index]·power over index ≥ first, where `power` is one of `variable`."""

    family: str
    index: str
    first: int
    variable: str
    power: Node
    # Whether each term is divided by index!.
    is_exponential: bool = False

    @property
    def key(self) -> Key:
        return Key(self.family, (None,))


def generating_sum(node: Node) -> GeneratingSum | None:
    if (node.kind, node.text) != ("series", "\\sum") or node.children[2].kind != "infinity":
        return None
    index, lower, _, body = node.children
    parts = body.factors
    divided = [
        x
        for x in parts
        if x.kind == "fraction" and x.children[1] == Node("factorial", "!", (index,))
    ]
    if len(divided) == 1:
        tops = (x.children[0].factors if x in divided else (x,) for x in parts)
        body = Node("product", "", tuple(x for top in tops for x in top if x != atom(1)))
    families = frozenset(filter(None, map(family_of, body.factors)))
    factors = without_arguments(body, families, []).factors
    if len(factors) != 2 or (first := constant_of(lower)) is None:
        return None
    for name, power in (factors, factors[::-1]):
        term = term_of(name)
        if term and term[1:] == (index.text, 0) and power.kind == "power":
            base, exponent = power.children
            if base.kind == "letter" and exponent.letters == {index.text}:
                return GeneratingSum(
                    term.letter, index.text, first, base.text, power, bool(divided)
                )
    return None


def placeholder(k: int) -> Node:
    """A letter that stands for a part of a formula. No paper can spell it."""
    return atom(f"_p{k}")
