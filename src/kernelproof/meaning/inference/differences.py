"""Which differences Δ, δ and ∇ stand for: by a definition, by words, or by custom."""

from collections.abc import Sequence
from itertools import pairwise

from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon.letters import DIFFERENCES
from kernelproof.lexicon.naming import (
    CUSTOMARY_DIFFERENCES,
    DIFFERENCE,
    KINDS_OF_DIFFERENCE,
    NAMES_A_DIFFERENCE,
    OTHER_DIFFERENCE,
)
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.scope import Difference
from kernelproof.meaning.sentences import Said
from kernelproof.meaning.syntax import atom, base_of, is_bracket

# Each shift that a difference may have, in halves.
_HALVES = {"": 0, "+1": 2, "-1": -2, "+1/2": 1, "-1/2": -1, "+\\frac{1}{2}": 1, "-\\frac{1}{2}": -1}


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
    uses = _uses(said)
    usual = {sign: x for sign, x in _by_use(said, uses).items() if sign not in found}
    known = {
        sign: x._replace(exponents=_exponents(uses.get(sign, [])))
        for sign, x in (usual | worded | single).items()
        if sign not in reused
    }
    return known, [at for at, sign in places.items() if sign in known]


def _uses(said: Sequence[Said]) -> dict[str, list[tuple[Node, Node]]]:
    """For each sign, the pairs of an operator and what follows it."""
    found: dict[str, list[tuple[Node, Node]]] = {}
    nodes = (node for _, s in said for node in s.nodes)
    for product in (part for node in nodes for part in node.find_all("product")):
        for operator, operand in pairwise(product.children):
            if (sign := base_of(operator).text) in DIFFERENCES:
                found.setdefault(sign, []).append((operator, operand))
    return found


def _exponents(uses: list[tuple[Node, Node]]) -> frozenset[str]:
    """The m of Δx^m and of Δ0^m."""
    powers = (operand.children for _, operand in uses if operand.kind == "power")
    return frozenset(m.text for x, m in powers if m.kind == "letter" and _is_base(x))


def _is_base(node: Node) -> bool:
    return node.kind == "letter" or node.text == "0"


def _by_use(
    said: Sequence[Said], uses: dict[str, list[tuple[Node, Node]]]
) -> dict[str, Difference]:
    """An instance such as Δ(n²) = (n+1)² - n² shows the meaning. Else we guess at the usual one."""
    if not uses:
        return {}
    prose = said[0][0].prose
    words = " ".join("".join(prose[0].pieces).split()) if prose else ""
    sides = {node for _, s in said if s.relations for node in s.nodes}
    found: dict[str, Difference] = {}
    for sign, own in uses.items():
        kind, mention = CUSTOMARY_DIFFERENCES[sign]
        is_name = any(base_of(side).text == sign or _is_call(side, sign) for side in sides)
        is_iterated = sign == "\\Delta" and any(
            operator.kind == "power" and operator.children[1].kind == "letter"
            for operator, _ in own
        )
        if not is_name and (is_iterated or mention.search(words)):
            found[sign] = Difference(KINDS_OF_DIFFERENCE[kind], is_guess=True)
    for _, statement in said:
        sign = statement.nodes[0].factors[0].text
        if sign in found and _is_instance(statement, found[sign]):
            found[sign] = found[sign]._replace(is_guess=False)
    return found


def _is_call(side: Node, sign: str) -> bool:
    """Δ(n) and Δ(x, y) are values of a function."""
    head, *rest = side.factors
    is_called = head.text == sign and len(rest) == 1 and is_bracket(rest[0])
    return is_called and all(argument.kind == "letter" for argument in rest[0].children)


def _is_instance(statement: Statement, difference: Difference) -> bool:
    _, *operand = statement.nodes[0].factors
    if not is_equation(statement) or len(operand) != 1 or len(operand[0].letters) != 1:
        return False
    function = operand[0].children[0] if is_bracket(operand[0]) else operand[0]
    (letter,) = function.letters
    shifts = {halves: shift for shift, halves in _HALVES.items()}
    places = (f"({letter}{shifts[h]})" if h else letter for h in difference.halves)
    values = (to_latex(function.replaced({atom(letter): atom(place)})) for place in places)
    return to_latex(statement.nodes[1]) == "-".join(values)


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
