"""Why a prover's answer may not be a verdict: the formula can mean something else than it took."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import LimitError, because
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Length, Parameter, StandardSequence, heights_of
from kernelproof.judge import look_alikes
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.stated_discs import passes_a_singularity
from kernelproof.latex.caveats import Caveat, CaveatKind
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.latex.symbols import FOREIGN
from kernelproof.latex.tree import Kind, Node, UnknownSymbol, letters_of
from kernelproof.lexicon.letters import ANGLES, FUNCTION_LETTERS, INDEX_LETTERS, PERMUTATIONS
from kernelproof.lexicon.ranges import SET_BEYOND_NATURAL_NUMBERS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.forms import generating_sum
from kernelproof.meaning.inference.slips import (
    edits,
    holds_often,
    is_near_miss,
    is_trivial,
    size_of,
)
from kernelproof.meaning.scope import Defined, Scope
from kernelproof.meaning.syntax import atom, grouped, is_bracket, letter_of, with_sum_to_end
from kernelproof.process.limits import share_of_time

Prove = Callable[[Assertion], Outcome]
_INEQUALITIES = ("<", "<=", ">", ">=", "!=", "divides")
_WITH_OTHER_READINGS: tuple[Kind, ...] = (
    *("group", "power", "series", "product"),
    *("sum", "ranged", "contour"),
)
_NARROWING = (
    *(CaveatKind.WORDS, CaveatKind.WORDS_AT_FORMULA, CaveatKind.UNREAD_RANGE, CaveatKind.TAG),
    *(CaveatKind.HEADING, CaveatKind.REMARK, CaveatKind.CONDITIONS_BELOW, CaveatKind.NOTE),
)
_MAX_EDITS, _LARGE = 80, 40
# From how many parts on a formula is not one edit from true by chance. A name stands for several.
_LONG, _LONG_WITH_NAMES = 16, 11
_LOGARITHMS = ("\\log", "\\ln")


def hedged(outcome: Outcome, assertion: Assertion, prove: Prove) -> Outcome:
    if outcome.verdict == "refuted":
        # Sides with no sure value cannot be said to differ, so that is no query.
        if (doubt := next(_without_values(assertion), None)) is not None:
            return Outcome("unchecked", doubt)
        doubts = _against_refuting(outcome, assertion, prove)
    elif outcome.holds:
        doubts = against_proving(assertion)
    else:
        return outcome
    doubt = next(doubts, None) or next(_against_either(assertion), None)
    return outcome if doubt is None else outcome.withdrawn(doubt)


def _written(assertion: Assertion) -> list[Node]:
    """The sides, and the formulas of the abbreviations that they rest on."""
    used = (m.readings[0] for m in assertion.meanings if isinstance(m, Defined))
    return [*assertion.sides, *used]


def _against_either(assertion: Assertion) -> Iterator[str]:
    scope = assertion.scope
    yield from look_alikes.against_either(assertion)
    if is_never_met(assertion):
        yield "its conditions exclude each other, so they may belong to several formulas"
    for bound in assertion.find_all("order"):
        if sum(map(scope.roles.is_small, bound.letters)) > 1:
            yield "an O-term has several variables"
    for side in _written(assertion):
        if any(_may_reach_back(bar, side, scope) for bar in side.find_all("evaluated")):
            yield "it is not clear how far a bar reaches"
    summed = {node.children[0].text for node in assertion.find_all("series")}
    yield from _with_hidden(summed, assertion)


def _with_hidden(indices: set[str], assertion: Assertion) -> Iterator[str]:
    uses = (use for side in assertion.sides for use in assertion.scope.uses(side))
    for name, meaning in uses if indices else ():
        if isinstance(meaning, Defined) and indices & _hidden_letters(meaning):
            yield because("${}$ depends on an index that is not written with it", to_latex(name))


def is_never_met(assertion: Assertion) -> bool:
    """Whether it is said of an index that is both even and odd."""
    kinds = {
        (c.nodes[0], c.nodes[1].text) for c in assertion.conditions if c.relations == ("\\in",)
    }
    return any((name, "odd") in kinds for name, kind in kinds if kind == "even")


def _may_reach_back(bar: Node, side: Node, scope: Scope) -> bool:
    """Whether something before its operand may depend on the variables that it sets."""
    # The bar just after a derivative applies to all of it.
    spared = {id(n.children[0]) for n in side.find_all("derivative") if n.children[2] is bar}
    start = bar.children[0].span[0]
    earlier = (n for n in side.walk() if n.span[1] <= start and id(n) not in spared)
    return any(n.letters & bar.children[1].letters or scope.meanings(n) for n in earlier)


def _hidden_letters(meaning: Defined) -> set[str]:
    """The n of a_k = nk."""
    return {node.text for node in meaning.scope().unknown(meaning.readings[0], meaning.own_letters)}


def divides_by_a_name(assertion: Assertion) -> bool:
    below = letters_of(
        node.children[1] for side in _written(assertion) for node in side.find_all("fraction")
    )
    return any(
        letter_of(name) in below and not letter_of(name).islower() for name in assertion.unknown
    )


def against_proving(assertion: Assertion, *, commute: bool = False) -> Iterator[str]:
    # Unknown capitals may be matrices or sets, whose products do not commute.
    if len(assertion.unknown) > 1 and not (commute or divides_by_a_name(assertion)):
        called = {node.children[0] for node in assertion.find_all("call")}
        names = (to_latex(name) for name in assertion.unknown if name not in called)
        capitals = [n for n in names if n[0].isupper() or n[1:2].isupper() or n[:5] == "\\math"]
        capitals += (text for name in assertion.unknown if (text := name.text) in PERMUTATIONS)
        if len(capitals) > 1 and _are_multiplied(assertion):
            yield because("nothing says that ${}$ and ${}$ are numbers", capitals[0], capitals[1])
    products = (pairwise(node.children) for node in assertion.find_all("product"))
    pairs = {pair for found in products for pair in found if set(pair) <= set(assertion.unknown)}
    for a, b in sorted((to_latex(a), to_latex(b)) for a, b in pairs if a != b and (b, a) in pairs):
        yield because("nothing says that ${}$ and ${}$ are numbers", a, b)
    if any(
        (side.kind, side.text) == ("group", "\\{") and not side.find("stacked", "matrix")
        for side in assertion.sides
    ):
        yield "its braces may be a set or a fractional part"
    for name in (name for name in assertion.unknown if name.text in FUNCTION_LETTERS):
        if any(name.text in node.letters for node in assertion.find_all("extraction")):
            yield because("nothing says what ${}$ means", name.text)
    if assertion.conditions and assertion.caveat == Caveat(CaveatKind.EQUIVALENCE):
        yield "it holds under its condition, but we do not prove the converse"
    rooted = any(map(_is_endless, assertion.find_all("root", "function")))
    if assertion.caveat == Caveat(CaveatKind.UNREAD_RANGE) and (assertion.range.indices or rooted):
        yield because("it has {}", assertion.caveat)
    cases = [c.nodes[0] for c in assertion.conditions if c.relations == ("=",)]
    if len(set(cases)) < len(cases):
        yield "its conditions may list several cases, and not hold at once"
    for condition in assertion.conditions:
        if _widens(condition, assertion):
            doubt = "the condition on ${}$ may reach beyond the values that a proof covers"
            yield because(doubt, to_latex(condition.nodes[0]))


def _are_multiplied(assertion: Assertion) -> bool:
    """Whether the order of two names that may not commute can matter."""
    letters = {letter_of(name) for name in assertion.unknown}
    capitals = {x for x in letters if not x.islower() or x in PERMUTATIONS or "\\math" in x}
    for node in assertion.find_all("product", "fraction", "power", "root", "function", "series"):
        holders = [part for part in node.children if part.letters & capitals]
        is_linear = (
            node.kind == "product"
            or node.text == "\\sum"
            or (node.kind == "fraction" and holders == [node.children[0]])
        )
        if holders[1:] or (holders and not is_linear and holders[0].find("sum", "product")):
            return True
    return any(isinstance(meaning, Defined) for meaning in assertion.meanings)


def _widens(condition: Statement, assertion: Assertion) -> bool:
    """Proofs are for indices in their domain, and for roots and series near the origin."""
    letters, nodes = condition.letters, condition.nodes
    if not letters & letters_of(assertion.sides):
        return False
    if condition.relations == ("\\to",):
        return assertion.sign == "\\sim" and nodes[1].unsigned.kind != "infinity"
    if letters & set(assertion.range.indices):
        unusual = any(n.find("absolute") or "-" in to_latex(n) for n in nodes)
        # A set may be a macro of a style file that we lack.
        last = nodes[-1].symbol if isinstance(nodes[-1], UnknownSymbol) else to_latex(nodes[-1])
        unusual = unusual or bool(SET_BEYOND_NATURAL_NUMBERS.search(last))
        return assertion.range.unread is not None and unusual
    parts = assertion.find_all("root", "power", "series", "function", "integral")
    if not any(letters & node.letters and _is_endless(node) for node in parts):
        return False
    near_origin = _holds_near_origin(condition, Calculator(assertion.scope))
    return not near_origin or passes_a_singularity(condition, assertion)


def _is_endless(node: Node) -> bool:
    if node.kind == "series":
        return node.children[2].kind == "infinity"
    if node.kind == "integral":
        return node.find("root") is not None
    if node.kind == "function":
        return node.text in _LOGARITHMS or "arc" in node.text
    return node.kind == "root" or node.children[1].find("fraction") is not None


def _holds_near_origin(condition: Statement, evaluate: Calculator) -> bool:
    def value(node: Node) -> Algebraic:
        if node.kind != "absolute":
            return evaluate.function(node)
        inside = evaluate.function(node.children[0])
        return inside * inside.sign()

    wanted = {"<": (-1,), "\\le": (-1, 0), ">": (1,), "\\ge": (1, 0), "\\ne": (1, -1)}
    try:
        gaps = ((value(a) - value(b), sign) for a, sign, b in condition.links)
        return all(gap.sign() in wanted.get(sign, ()) for gap, sign in gaps)
    except NO_VALUE:
        return False


def _without_values(assertion: Assertion) -> Iterator[str]:
    if assertion.caveat == Caveat(CaveatKind.ALTERNATIVES):
        yield "it is one of several values that its row gives to the same name"
    # The small letters in a matrix, or in a symbol such as (a;q)_n, are its parameters.
    has_parameters = assertion.relation.has(e.Matrix, e.Product)
    entries = letters_of(assertion.find_all("matrix", "indexed")) if has_parameters else ()
    unknown = [n for n in assertion.unknown if not (n.text in entries and n.text.islower())]
    # An n that is no bound or exponent is a variable all the same, unless it is being set.
    if not any(side.kind == "letter" for side in assertion.sides):
        unknown = [name for name in unknown if name.text not in INDEX_LETTERS - {"i", "j"}]
    if unknown:
        yield because("it is no identity, and nothing says what ${}$ means", to_latex(unknown[0]))
    yield from _with_hidden({*assertion.range.indices} - heights_of(assertion.meanings), assertion)
    name, scope = assertion.left.text, assertion.scope
    if name in scope.variables - assertion.right.letters and not scope.declared:
        yield because("it gives the variable ${}$ a value", name)
    yield from look_alikes.against_refuting(assertion)


def _against_refuting(outcome: Outcome, assertion: Assertion, prove: Prove) -> Iterator[str]:
    is_estimate = any(evidence.is_extrapolated for evidence in outcome.evidence)
    if is_estimate and _has_large_scale(assertion) and not _is_one_edit_off(assertion, prove):
        yield because("{}, but an extrapolation can mislead", outcome.reason)
    if assertion.relation.sign in _INEQUALITIES and assertion.range.unstated:
        yield because("{}, but it states no range, and may be a condition", outcome.reason)
    if any(letter.startswith(FOREIGN) for letter in letters_of(_written(assertion))):
        yield because("{}, but a command in it may change out of our sight", outcome.reason)
    for sign, difference in assertion.scope.differences.items():
        if difference.is_guess and any(sign in to_latex(side) for side in _written(assertion)):
            yield because("{}, but ${}$ may be another difference", outcome.reason, sign)
    yield from _under_rival_conventions(assertion, prove)
    unread = assertion.range.unread
    caveat = assertion.caveat or (unread and f"the condition ${unread}$")
    if caveat and not _fails_under_any_range(assertion):
        yield because("{}, but {} may exclude that", outcome.reason, caveat)
    is_to_places = outcome.witness is not None and outcome.witness.places is not None
    if not is_to_places and any(
        "." in node.text for side in _written(assertion) for node in side.find_all("number")
    ):
        yield "its sides are not exactly equal, but a decimal number may be rounded"
    if not assertion.explained:
        return
    yield from _but_for_first_terms(outcome, assertion, prove)
    for node in assertion.find_all(*_WITH_OTHER_READINGS):
        is_doubled = node.kind == "group" and [c.kind for c in node.children] == ["binomial"]
        if is_doubled and not assertion.relation.has(e.Array):
            yield "a binomial coefficient in brackets may count multisets"
        if node.kind == "power" and _may_be_derivative(*node.children):
            yield "an exponent in brackets may be a derivative"
        if node.kind == "series" and node.children[2].kind == "infinity" and _top_falls(node):
            yield "its sides differ, unless a binomial coefficient of a negative number is 0"
        for other, how in _other_readings(node, assertion):
            sides = (side.swap(node, other) for side in assertion.sides)
            if prove(assertion.between(*sides)).holds:
                yield because("it is false as we read it, but true if {}", how)


def _but_for_first_terms(outcome: Outcome, assertion: Assertion, prove: Prove) -> Iterator[str]:
    """A closed form such as 2^{n-1} that states no range need not be meant for the first terms."""
    for total in filter(None, map(generating_sum, assertion.find_all("series"))):
        meaning = assertion.scope.names.get(total.key)
        if not isinstance(meaning, Defined) or meaning.conditions or assertion.scope.declared:
            continue
        if not re.search(r"-\d", to_latex(meaning.readings[0])):
            continue
        letter, order = atom(total.variable), atom(3)
        sides = (Node("derivative", "d", (letter, order, grouped(x))) for x in assertion.sides)
        if prove(assertion.between(*sides)).holds:
            doubt = "{}, but the formula for ${}$ may not be meant for its first terms"
            yield because(doubt, outcome.reason, to_latex(meaning.origin))


def _has_large_scale(assertion: Assertion) -> bool:
    """Whether it has a constant such as 10⁶, up to which its first values may tell nothing."""
    for node in (part for side in _written(assertion) for part in side.walk() if not part.letters):
        if node.kind == "number" and (not node.text.isdigit() or int(node.text[:9]) >= _LARGE):
            return True
        if node.kind in ("power", "factorial"):
            with suppress(*NO_VALUE):
                value = Calculator(assertion.scope).function(node).rational()
                if value and not 1 < abs(value) * _LARGE < _LARGE**2:
                    return True
    return False


def _is_one_edit_off(assertion: Assertion, prove: Prove) -> bool:
    """An estimate that misled would not then agree with a neighbour, to all its digits.

    A limit is left out, since its first values may be those of a simpler sequence.
    """
    if not assertion.explained or assertion.find("limit"):
        return False
    neighbours = islice(edits(assertion, lambda _: None), _MAX_EDITS)
    with suppress(LimitError), share_of_time(0.7):
        return any(prove(other).holds and not is_trivial(other) for other in neighbours)
    return False


def _fails_under_any_range(assertion: Assertion) -> bool:
    """Words that we cannot read may narrow a formula, but hardly leave it one slip from true."""
    if not assertion.explained or (assertion.caveat and assertion.caveat.kind not in _NARROWING):
        return False
    least = _LONG_WITH_NAMES if assertion.meanings else _LONG
    if size_of(assertion) < least or not all(side.letters for side in assertion.sides):
        return False
    return not holds_often(assertion) and is_near_miss(assertion)


def _under_rival_conventions(assertion: Assertion, prove: Prove) -> Iterator[str]:
    scope = assertion.scope
    for key, meaning in scope.names.items():
        if isinstance(meaning, StandardSequence) and meaning in assertion.meanings:
            for rival in meaning.rivals:
                other = replace(scope.with_names({key: rival}), assumed={key: rival})
                if prove(replace(assertion, scope=other)).holds:
                    yield because("it holds only on taking {}", rival.convention)


def _may_be_derivative(base: Node, exponent: Node) -> bool:
    bracketed = is_bracket(base) and is_bracket(exponent)
    return bracketed and exponent.children[0].kind in ("number", "letter")


def _top_falls(series: Node) -> bool:
    """Whether it has a binomial coefficient such as C(n-k, k), which many authors cut off."""
    tops = (node.children[0] for node in series.find_all("binomial"))
    falling = (term for top in tops for term in top.terms[1:] if term.text == "-")
    return any(series.children[0].text in term.letters for term in falling)


def _other_readings(node: Node, assertion: Assertion) -> Iterator[tuple[Node, str]]:
    children = node.children
    if node.kind == "ranged" and (positive := look_alikes.from_one(node)):
        yield positive, "the parts of the sum start at 1"
    if node.kind == "contour" and node.text in ANGLES:
        turn = Node("product", "", (Node("number", "2"), Node("letter", "\\pi")))
        yield Node("fraction", "\\frac", (node, turn)), "∮ is the mean over a period"
    if node.kind == "power" and children[0].text in _LOGARITHMS:
        logarithm, exponent = children
        inside = node.with_children((logarithm.children[0], exponent))
        yield logarithm.with_children((inside,)), "the exponent stands inside the logarithm"
    for k, (part, rest) in enumerate(pairwise(children)):
        if node.kind == "product" and is_bracket(rest):
            meaning, _ = assertion.scope.lookup(part) or (None, ())
            if meaning is not None and not isinstance(meaning, Length | Parameter):
                call = Node("call", "", (part, *rest.children))
                changed = (*children[:k], call, *children[k + 2 :])
                yield node.with_children(changed), f"${to_latex(part)}$ is taken at its bracket"
        if node.kind == "sum" and part.unsigned.kind == "series":
            yield with_sum_to_end(node, k), "the sum reaches to the end"
