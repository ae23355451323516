"""Why a prover's answer may not be a verdict: the formula can mean something else than it took."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.exact import Evaluator
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.judge.stated_discs import passes_a_singularity
from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node, UnknownSymbol
from kernelproof.lexicon.ranges import SET_BEYOND_NATURAL_NUMBERS
from kernelproof.meaning.model_names import Defined, Length, Parameter
from kernelproof.meaning.scope import is_name, letters_in

Prove = Callable[[Relation], Outcome]


def hedged(outcome: Outcome, relation: Relation, prove: Prove) -> Outcome:
    if outcome.verdict == "refuted":
        doubts = _against_refuting(outcome, relation, prove)
    elif outcome.holds:
        doubts = _against_proving(relation)
    else:
        return outcome
    doubt = next(doubts, None) or next(_against_either(relation), None)
    return outcome if doubt is None else Outcome("unchecked", doubt)


def _parts(relation: Relation) -> list[Node]:
    return [*relation.left.walk(), *relation.right.walk()]


def _against_either(relation: Relation) -> Iterator[str]:
    scope, sides = relation.scope, (relation.left, relation.right)
    if any(side.find("order") for side in sides):
        for bound in (node for node in _parts(relation) if node.kind == "order"):
            if len(letters_in(bound) & scope.variables.union("zxtuvwyq")) > 1:
                yield "an O-term has several variables"
    used = (m for side in sides for m in scope.meanings(side) if isinstance(m, Defined))
    for side in (*sides, *(meaning.readings[0] for meaning in used)):
        whole = side.children[2] if side.kind == "derivative" else side
        if any(bar is not whole for bar in side.find_all("evaluated")):
            yield "it is not clear how far a bar reaches"
    if relation.domain.indices or any(side.find("series") for side in sides):
        sums = (node for node in _parts(relation) if node.kind == "series")
        indices = {*relation.domain.indices, *(node.children[0].text for node in sums)}
        names = (name for side in sides for name, m in scope.uses(side) if isinstance(m, Defined))
        for name in names:
            if indices & _hidden_letters(name, relation):
                yield f"${to_latex(name)}$ depends on an index that is not written with it"


def _hidden_letters(name: Node, relation: Relation) -> set[str]:
    """The n of a_k = nk."""
    meaning, _ = relation.scope.lookup(name) or (None, ())
    assert isinstance(meaning, Defined)
    own = frozenset((*meaning.indices, *(v for call in meaning.calls.values() for v in call)))
    return {node.text for node in meaning.scope().unknown(meaning.readings[0], own)}


def _against_proving(relation: Relation) -> Iterator[str]:
    # Unknown capitals may be matrices or sets, whose products do not commute.
    if len(relation.unknown) > 1:
        called = {node.children[0] for node in _parts(relation) if node.kind == "call"}
        names = (to_latex(name) for name in relation.unknown if name not in called)
        capitals = [n for n in names if n[0].isupper() or n[1:2].isupper() or n[:5] == "\\math"]
        if len(capitals) > 1:
            yield f"nothing says that ${capitals[0]}$ and ${capitals[1]}$ are numbers"
    for name in (name for name in relation.unknown if name.text in ("f", "g", "h")):
        if any(n.kind == "extraction" and name.text in letters_in(n) for n in _parts(relation)):
            yield f"nothing says what ${name.text}$ means"
    if relation.conditions and relation.caveat == Caveat(CaveatKind.EQUIVALENCE):
        yield "it holds under its condition, but we do not prove the converse"
    rooted = relation.left.find("root") or relation.right.find("root")
    if relation.caveat == Caveat(CaveatKind.UNREAD_RANGE) and (relation.domain.indices or rooted):
        yield f"it has {relation.caveat}"
    cases = [c.nodes[0] for c in relation.conditions if c.relations == ("=",)]
    if len(set(cases)) < len(cases):
        yield "its conditions may list several cases, and not hold at once"
    for condition in relation.conditions:
        if _widens(condition, relation):
            shown = to_latex(condition.nodes[0])
            yield f"the condition on ${shown}$ may reach beyond the values that a proof covers"


def _widens(condition: Statement, relation: Relation) -> bool:
    """Proofs are for indices in their domain, and for roots and series near the origin."""
    sides, nodes = (relation.left, relation.right), condition.nodes
    letters = frozenset[str]().union(*map(letters_in, nodes))
    if not letters & (letters_in(sides[0]) | letters_in(sides[1])):
        return False
    if condition.relations == ("\\to",):
        return relation.sign == "\\sim" and nodes[1].unsigned.kind != "infinity"
    if letters & set(relation.domain.indices):
        unusual = any(n.find("absolute") or "-" in to_latex(n) for n in nodes)
        # A set may be a macro of a style file that we lack.
        last = nodes[-1].symbol if isinstance(nodes[-1], UnknownSymbol) else to_latex(nodes[-1])
        unusual = unusual or bool(SET_BEYOND_NATURAL_NUMBERS.search(last))
        return relation.domain.unread is not None and unusual
    sensitive = any(
        (node.kind == "root" or (node.kind in ("power", "series") and _is_endless(node)))
        and letters & letters_in(node)
        for node in _parts(relation)
    )
    evaluate = Evaluator(relation.scope)
    return sensitive and (
        not _holds_near_origin(condition, evaluate) or passes_a_singularity(condition, relation)
    )


def _is_endless(node: Node) -> bool:
    if node.kind == "series":
        return node.children[2].kind == "infinity"
    return node.children[1].find("fraction") is not None


def _holds_near_origin(condition: Statement, evaluate: Evaluator) -> bool:
    def value(node: Node) -> Algebraic:
        if node.kind != "absolute":
            return evaluate.function(node)
        inside = evaluate.function(node.children[0])
        return inside * inside.sign()

    wanted = {"<": (-1,), "\\le": (-1, 0), ">": (1,), "\\ge": (1, 0), "\\ne": (1, -1)}
    links = zip(condition.nodes, condition.relations, condition.nodes[1:], strict=False)
    try:
        return all((value(a) - value(b)).sign() in wanted.get(sign, ()) for a, sign, b in links)
    except (UnsupportedError, ZeroDivisionError, CaseSplit):
        return False


def _against_refuting(outcome: Outcome, relation: Relation, prove: Prove) -> Iterator[str]:
    if relation.unknown:
        yield f"it is no identity, and nothing says what ${to_latex(relation.unknown[0])}$ means"
    unread = relation.domain.unread
    if caveat := relation.caveat or (unread and f"the condition ${unread}$"):
        yield f"{outcome.reason}, but {caveat} may exclude that"
    used = (m for side in (relation.left, relation.right) for m in relation.scope.meanings(side))
    written = (
        relation.left,
        relation.right,
        *(m.readings[0] for m in used if isinstance(m, Defined)),
    )
    if any("." in node.text for side in written for node in side.find_all("number")):
        yield "its sides are not exactly equal, but a decimal number may be rounded"
    if not relation.explained:
        return
    for node in _parts(relation):
        if node.kind == "group" and [child.kind for child in node.children] == ["binomial"]:
            yield "a binomial coefficient in brackets may count multisets"
        if node.kind == "power" and _may_be_derivative(*node.children):
            yield "an exponent in brackets may be a derivative"
        if node.kind == "series" and node.children[2].kind == "infinity" and _top_falls(node):
            yield "its sides differ, unless a binomial coefficient of a negative number is 0"
        for other, how in _other_readings(node, relation):
            sides = (side.swap(node, other) for side in (relation.left, relation.right))
            if prove(relation.between(*sides)).holds:
                yield f"it is false as we read it, but true if {how}"


def _may_be_derivative(base: Node, exponent: Node) -> bool:
    bracketed = all((part.kind, part.text) == ("group", "(") for part in (base, exponent))
    return bracketed and exponent.children[0].kind in ("number", "letter")


def _top_falls(series: Node) -> bool:
    """Whether it has a binomial coefficient such as C(n-k, k), which many authors cut off."""
    tops = (node.children[0] for node in series.walk() if node.kind == "binomial")
    falling = (term for top in tops for term in top.terms[1:] if term.text == "-")
    return any(series.children[0].text in letters_in(term) for term in falling)


def _other_readings(node: Node, relation: Relation) -> Iterator[tuple[Node, str]]:
    children = node.children
    for k in range(len(children) - 1):
        part, rest = children[k], children[k + 1]
        if node.kind == "product" and is_name(part) and (rest.kind, rest.text) == ("group", "("):
            meaning, _ = relation.scope.lookup(part) or (None, ())
            if meaning is not None and not isinstance(meaning, Length | Parameter):
                call = Node("call", "", (part, *rest.children))
                changed = (*children[:k], call, *children[k + 2 :])
                yield node.with_children(changed), f"${to_latex(part)}$ is taken at its bracket"
        if node.kind == "sum" and (series := part.unsigned).kind == "series":
            body = Node("sum", "", (series.children[3], *children[k + 1 :]))
            wider = part.swap(series, series.with_children((*series.children[:3], body)))
            yield node.with_children((*children[:k], wider)), "the sum reaches to the end"
