"""The notations that a paper defines for itself: named functions, families and operators."""

from collections.abc import Sequence

from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import DIFFERENCES, OPERATORS
from kernelproof.lexicon.naming import (
    DIFFERENCE,
    KINDS_OF_DIFFERENCE,
    NAMES_A_DIFFERENCE,
    OTHER_DIFFERENCE,
)
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.scope import Difference, as_name
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import base_of, is_bracket

# Each shift that a difference may have, in halves.
_HALVES = {"": 0, "+1": 2, "-1": -2, "+1/2": 1, "-1/2": -1, "+\\frac{1}{2}": 1, "-\\frac{1}{2}": -1}


def own_names(said: Sequence[Said]) -> frozenset[str]:
    """The names that stand alone on a left side, though they are no letters with subscripts."""
    found = set[str]()
    for _, statement in said:
        left = statement.nodes[0]
        if is_equation(statement) and not left.find("fraction", "root", "series"):
            name = _as_word(left.factors[0]) if left.factors[1:2] else None
            name = name if left.factors[-1].kind == "group" and not left.factors[2:] else None
            name = name or _as_word(left) or _as_operator(*left.factors) or _as_family(left)
            if name is not None and _is_general(name, left):
                found.add((name.children or (name,))[0].text)
    return frozenset(found)


def _is_general(name: Node, left: Node) -> bool:
    if name.kind == "letter":
        return name is not left and left.kind == "product"
    return all(len(index.letters) == 1 for index in name.children[1:])


def _as_word(node: Node) -> Node | None:
    """tri(n) and Cat_n"""
    word, *scripts = node.children if node.kind == "indexed" else (node,)
    if word.kind != "words" or not word.text.isalpha():
        return None
    letter = Node("letter", f"\\operatorname{{{word.text}}}", (), word.span)
    indices = scripts[0].children if scripts and scripts[0].kind == "sequence" else scripts
    return (
        Node("subscript", "," * bool(indices[1:]), (letter, *indices), node.span)
        if scripts
        else letter
    )


def _as_operator(*factors: Node) -> Node | None:
    """Σ^r n^m, as a name with three subscripts."""
    if [factor.kind for factor in factors] != ["power", "power"]:
        return None
    (sign, times), (base, exponent) = (factor.children for factor in factors)
    if sign.text not in OPERATORS or base.kind not in ("letter", "number", "group"):
        return None
    span = factors[0].span[0], factors[1].span[1]
    letter = Node("letter", f"{sign.text}^{{\\cdot}}(\\cdot)^{{\\cdot}}", (), sign.span)
    inside = base.children[0] if is_bracket(base) else base
    return Node("subscript", ",", (letter, times, inside, exponent), span)


def _as_family(node: Node) -> Node | None:
    return as_name(node) if node.kind == "decorated" and node.children[0].children else None


def with_own_names(statement: Statement, names: frozenset[str]) -> Statement:
    return statement.mapped(lambda node: _respelled(node, names)) if names else statement


def _respelled(node: Node, names: frozenset[str]) -> Node:
    def own(name: Node | None) -> Node | None:
        return name if name and (name.children or (name,))[0].text in names else None

    if not node.find("words", "decorated", "power"):
        return node
    node = own(_as_word(node) or _as_family(node)) or node
    node = node.mapped(lambda child: _respelled(child, names))
    factors = list(node.factors)
    for k in reversed(range(len(factors) - 1)):
        if name := own(_as_operator(*factors[k : k + 2])):
            factors[k : k + 2] = [name]
    if len(factors) == len(node.factors):
        return node
    return node.with_children(tuple(factors)) if factors[1:] else factors[0]


def differences(said: Sequence[Said]) -> tuple[dict[str, Difference], list[int]]:
    """The difference operators, and the statements that define them. Each has one meaning."""
    found: dict[str, set[Difference]] = {}
    worded, places = dict[str, Difference](), dict[int, str]()
    reused = set[str]()
    for at, (block, statement) in enumerate(said):
        sign = base_of(statement.nodes[0].factors[0]).text
        if sign not in DIFFERENCES:
            continue
        if difference := _defined_by(statement):
            found.setdefault(sign, set()).add(difference)
            places[at] = sign
        elif _is_another(block, statement):
            reused.add(sign)
        elif kind := _kind_in_words(block):
            worded.setdefault(sign, Difference(KINDS_OF_DIFFERENCE[kind]))
    single = {sign: min(own) for sign, own in found.items() if len({x.halves for x in own}) == 1}
    worded = {sign: x for sign, x in worded.items() if sign not in found}
    known = {sign: x for sign, x in (worded | single).items() if sign not in reused}
    return known, [at for at, sign in places.items() if sign in known]


def _beside(block: Block) -> str:
    return f"{block.before.rpartition('. ')[2]}§{block.after.partition('. ')[0]}"


def _is_another(block: Block, statement: Statement) -> bool:
    """Whether the sign gets a meaning here that we do not know."""
    if not statement.relations:
        return bool(OTHER_DIFFERENCE.search(_beside(block)))
    sign, *operand = statement.nodes[0].factors
    name, _ = _name_and_place(operand)
    is_general = bool(name) and name in statement.nodes[1].letters and not sign.children
    return is_general and cues.announces(block)


def _kind_in_words(block: Block) -> str | None:
    """Where a sentence names two kinds, only the words that touch the sign tell which it is."""
    words = _beside(block)
    is_named = DIFFERENCE.search(f"{block.before[-60:]} {block.after[:60]}")
    if not is_named or OTHER_DIFFERENCE.search(words):
        return None
    kinds = {kind for kind in KINDS_OF_DIFFERENCE if kind in words.lower()}
    if len(kinds) > 1:
        kinds = {(m[1] or m[2]).lower() for m in NAMES_A_DIFFERENCE.finditer(words)}
    return min(kinds) if len(kinds) == 1 else None


def _defined_by(statement: Statement) -> Difference | None:
    """Δf(x) = f(x+1) - f(x), or the same for a_n."""
    if not is_equation(statement) or len(terms := statement.nodes[1].terms) != 2:
        return None
    sign, *operand = statement.nodes[0].factors
    if sign.children or (terms[0].kind, terms[1].text) == ("signed", "-") or terms[1].text != "-":
        return None
    parts = [_name_and_place(x) for x in (operand, *(term.unsigned.factors for term in terms))]
    names, (letter, *places) = zip(*parts, strict=True)
    shifts = [place.removeprefix(letter) for place in places if place.startswith(letter)]
    if len(set(names)) > 1 or not letter.isalpha() or len(shifts) < 2 or {*shifts} - {*_HALVES}:
        return None
    return Difference((_HALVES[shifts[0]], _HALVES[shifts[1]]), letter)


def _name_and_place(factors: Sequence[Node]) -> tuple[str, str]:
    parts = factors[0].children if len(factors) == 1 and factors[0].kind == "subscript" else ()
    if len(factors) == 2 and is_bracket(factors[1]):
        parts = (factors[0], *factors[1].children)
    if len(parts) != 2:
        return "", "?"
    return to_latex(parts[0]), to_latex(parts[1]).replace("\\frac12", "1/2")
