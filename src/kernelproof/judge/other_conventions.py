"""Why sides that differ may be equal as the author means them: a notation has several uses."""

from collections.abc import Iterator
from dataclasses import replace
from re import Pattern

from kernelproof.errors import because
from kernelproof.expr.definitions import Fixed
from kernelproof.judge.claims import Claim
from kernelproof.judge.look_alikes import from_one
from kernelproof.judge.relations import holds
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import Statement
from kernelproof.lexicon import conventions
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.conditions import condition_that
from kernelproof.meaning.sentences import rest_of_sentence
from kernelproof.meaning.syntax import atom
from kernelproof.meaning.tuples import tuples_below


def other_conventions(claim: Claim, assertion: Assertion) -> Iterator[str]:
    """Each ends the sentence "its sides differ, but"."""
    block, witness = claim.block, claim.outcome.witness
    words = f"{block.paragraph_before} {block.before} {rest_of_sentence(block)}"
    for pattern in _open_to(claim.chain.statement, assertion):
        if found := pattern.search(words):
            yield because("the words {!r} may give its notation another meaning", found[0])
    for head, *arguments in (call.children for call in assertion.find_all("call")):
        is_at_number = not any(argument.letters for argument in arguments)
        is_told = conventions.DERIVATIVE.search(words) or assertion.find("prime", "derivative")
        if head.kind == "decorated" and not (is_at_number or is_told):
            yield because("${}$ may be an iterate or a name, and no derivative", to_latex(head))
    if witness and not any(power for _, power in witness.monomial):
        for meaning in assertion.meanings:
            if isinstance(meaning, Fixed) and meaning.terms and meaning.convention:
                yield because("only on taking {}", meaning.convention)
    if assertion.scope.pochhammer and assertion.find("indexed"):
        for way in ("rising", "falling"):
            if holds(replace(assertion, scope=replace(assertion.scope, pochhammer=way))):
                yield f"they are equal if $(a)_n$ is the {way} factorial"
    for node in assertion.find_all("ranged"):
        if positive := from_one(node):
            other = assertion.between(*(side.swap(node, positive) for side in assertion.sides))
            starts = (condition_that(atom(n), "\\ge", atom(1)) for n in assertion.range.indices)
            if holds(replace(other, conditions=(*other.conditions, *starts))):
                yield "they are equal if the parts of the sum and its indices start at 1"


def _open_to(printed: Statement | None, assertion: Assertion) -> Iterator[Pattern[str]]:
    if assertion.sign == "\\sim":
        yield conventions.ROUGH_GROWTH
    if printed and any(part.text == "\\circ" for node in printed.nodes for part in node.walk()):
        yield conventions.OTHER_CIRCLE
    if assertion.find("continued"):
        yield conventions.OTHER_FRACTION
    is_inverse = any(call.children[0].kind == "power" for call in assertion.find_all("call"))
    if is_inverse or any(isinstance(m, Fixed) and m.terms for m in assertion.meanings):
        yield conventions.OTHER_BRANCH
    for node in assertion.find_all("ranged"):
        if (tuples := tuples_below(node.children[0])) and tuples.kind == "partition":
            yield conventions.OTHER_PARTS
