"""What the text supposes beyond a formula's own range. It only ever excuses a witness.

It looks further than `sentences` may, since a caveat from there also keeps a formula from defining.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from kernelproof.errors import LimitError, because
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr import nodes as e
from kernelproof.judge.claims import Claim
from kernelproof.judge.relations import judge
from kernelproof.latex.document import Block, Section
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.lexicon import hypotheses
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.definitions import Placed
from kernelproof.meaning.sentences import is_range, rest_of_sentence
from kernelproof.meaning.syntax import with_value
from kernelproof.process.limits import limited

# How many formulas back a hypothesis of the same paragraph may stand.
_REACH = 12


def hypotheses_by_section(placed: Sequence[Placed]) -> dict[Section | None, list[Placed]]:
    """The formulas of its text, and the conventions of the whole paper."""
    in_text = [here for here in placed if here.block.kind == "inline"]
    conventions = [here for here in in_text if _is_convention(here.block, here.statement)]
    found: dict[Section | None, list[Placed]] = defaultdict(conventions.copy)
    for here in in_text:
        found[here.block.section].append(here)
    return found


def spare_if_supposed(claim: Claim, placed: Sequence[Placed]) -> None:
    assertion = claim.assertion
    if claim.outcome.verdict != "refuted" or assertion is None or not assertion.range.indices:
        return
    if isinstance(assertion.relation.right, e.Listing):
        return
    excuse: str | None = "a hypothesis that we could not try"
    with suppress(LimitError), limited():
        excuse = next(_excuses(claim, assertion, placed), None)
    if excuse:
        reason = f"{claim.outcome.reason}, but {excuse} may exclude that"
        claim.outcome = claim.outcome.withdrawn(reason)


def _excuses(claim: Claim, assertion: Assertion, placed: Sequence[Placed]) -> Iterator[str]:
    block, exact = claim.block, assertion.sign == "=" and not assertion.find("order", "dots")
    if exact and hypotheses.APPROXIMATELY.search(block.before):
        yield "the words that call it an approximation"
    for here in placed:
        beside, statement = here.block, here.statement
        if beside is block or beside.position > block.position + 2:
            continue
        shown = f"${beside.text.strip('$')}$"
        if _is_convention(beside, statement) and _has_negative_top(claim, assertion):
            yield because("the convention {}", shown)
        unrelated = statement.letters.isdisjoint(assertion.range.indices)
        if unrelated or not _bears_on(beside, block, statement):
            continue
        if not statement.relations:
            words = f"{beside.before} § {beside.after.strip()}".replace("~", " ")
            if hypotheses.RESTRICTS_NEARBY.search(words):
                yield because("the words at {}", shown)
        elif (narrower := _under(assertion, statement)) and not judge(narrower).is_fault:
            yield shown


def _bears_on(beside: Block, block: Block, statement: Statement) -> bool:
    """Some words hold for a section. Else a value such as n = 0 reaches less far than n = 2m."""
    if beside.section is not block.section or beside.theorem not in (None, block.theorem):
        return False
    if beside.position > block.position:
        words, found, _ = rest_of_sentence(block).partition(beside.text)
        return bool(found and hypotheses.PROVISO.search(words))
    is_value = statement.relations == ("=",) and not statement.nodes[-1].letters
    in_sentence = beside.text in _own_sentence(block)
    # "The case n = 0 is trivial" picks no case for what follows.
    if is_value and not in_sentence and hypotheses.SETTLES_A_CASE.match(beside.after):
        return False
    if hypotheses.FROM_NOW_ON.search(f"{beside.before} {beside.after}"):
        return True
    distance = block.position - beside.position
    if distance > _REACH or beside.text not in block.paragraph_before or is_range(statement):
        return False
    if statement.relations and not is_value:
        return True
    is_close = distance <= 3 and "$$" not in block.paragraph_before.rpartition(beside.text)[2]
    return in_sentence or (is_close and bool(hypotheses.PICKS_A_CASE.search(beside.before)))


def _own_sentence(block: Block) -> str:
    """Back to the display before it. A formula that starts its sentence has none."""
    return "" if block.before.endswith(".") else block.before.rpartition("$$")[2]


def _under(assertion: Assertion, statement: Statement) -> Assertion | None:
    """The claim with a range added, or with an index replaced as an equation says."""
    assertion = replace(assertion, explained=False)
    if is_range(statement):
        return replace(assertion, conditions=(*assertion.conditions, statement))
    if statement.relations != ("=",):
        return None
    for name, value in (statement.nodes, statement.nodes[::-1]):
        if name.kind == "letter" and name.text in set(assertion.range.indices) - value.letters:
            change = partial(with_value, letter=name, value=value)
            conditions = tuple(condition.mapped(change) for condition in assertion.conditions)
            return replace(assertion.between(*map(change, assertion.sides)), conditions=conditions)
    return None


def _is_convention(block: Block, statement: Statement) -> bool:
    """Whether it says that a binomial coefficient of a negative number is 0, as ours is not."""
    if statement.relations != ("=",) or statement.nodes[0].kind != "binomial":
        return False
    top = re.escape(statement.nodes[0].children[0].text)
    words = block.before + block.after
    negative = hypotheses.NEGATIVE_TOP.search(words) or re.search(rf"\b{top}\s*<", words)
    return statement.nodes[1].text == "0" and bool(negative)


def _has_negative_top(claim: Claim, assertion: Assertion) -> bool:
    """At the witness, with each sum at either of its ends."""
    if claim.outcome.witness is None:
        return False
    evaluate = Calculator.at_point(assertion.scope, claim.outcome.witness.indices)
    for top in (top for side in assertion.sides for top in _tops(side)):
        with suppress(*NO_VALUE):
            if evaluate.function(top).sign() < 0:
                return True
    return False


def _tops(node: Node) -> Iterator[Node]:
    if node.kind == "binomial":
        yield node.children[0]
    for top in (top for child in node.children for top in _tops(child)):
        if node.kind == "series":
            yield from (with_value(top, node.children[0], end) for end in node.children[1:3])
        else:
            yield top
