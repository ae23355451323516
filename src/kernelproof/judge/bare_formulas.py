"""With no spec, find what a formula with no relation is the value of, among the names before it.

A reading counts only if it makes the formula true, or true but for one slip.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.relations import judge
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.definitions import Placed, is_setting
from kernelproof.meaning.inference.slips import is_near_miss, size_of
from kernelproof.meaning.scope import Scope, is_name, pattern_of
from kernelproof.meaning.syntax import atom, callee_of, raised_to, sole_expression
from kernelproof.process.limits import limited
from kernelproof.prove.listed_terms import WrongEntry

# The fewest numbers that make a list, and how many formulas back its subject may stand.
_LEAST_TERMS, _REACH = 5, 30
# The fewest parts of an expression and its subject, below which a match may be chance.
_LEAST_SIZE, _MAX_READINGS = 16, 8
# How many formulas back the subject of an expression may stand.
_NEAR = 6


def bare_chain(placed: Sequence[Placed], at: int, part: str) -> Chain | None:
    here = placed[at]
    block, (member, *others) = here.block, here.statement.members
    if others or member.node.flaw:
        return None
    node = here.scope.resolve(member.node)
    before = reversed(placed[max(0, at - _REACH) : at])
    earlier = list(takewhile(lambda other: other.block.section is block.section, before))
    # What its own words name is its subject. With no such name, a mismatch says little.
    in_text = list(takewhile(lambda other: other.block.kind == "inline", earlier[:_NEAR]))
    if _is_list(node):
        named = list(_sequences(in_text, here.scope))[:1]
        subjects: Iterable[Node] = named or _sequences(earlier, here.scope)
    elif block.kind == "display" and node.letters and not here.scope.unknown(node):
        named = list(_functions(in_text, in_text, here.scope))
        subjects = named or _functions(earlier[len(in_text) :][:1], in_text, here.scope)
    else:
        return None
    slip = None
    for subject in islice(dict.fromkeys(subjects), _MAX_READINGS):
        nodes, spans = (subject, node), (None, member.span)
        chain = Chain(block, part, here.scope, here.statement, nodes, spans, ("=",))
        with suppress(LimitError), limited():
            if outcome := _outcome(chain.link(0, 1)):
                lead = "" if outcome.is_query else f"as ${to_latex(subject)}$, "
                outcome = replace(outcome, lead=lead)
                chain.claims.append(Claim(chain, 0, member.span, outcome))
                if outcome.holds:
                    return chain
                slip = slip or (chain if named or _is_list(node) else None)
    return slip


def _outcome(assertion: Assertion) -> Outcome | None:
    is_list = _is_list(assertion.right)
    if not is_list and (assertion.unknown or size_of(assertion) < _LEAST_SIZE):
        return None
    outcome = judge(assertion)
    if not is_list:
        is_shown = outcome.holds or (outcome.verdict == "refuted" and is_near_miss(assertion))
        return outcome if is_shown else None
    match outcome.evidence:
        # Many sequences start alike, but few part at one entry and then meet again.
        case (WrongEntry(is_followed=False),):
            return outcome.withdrawn("it may list another sequence, which starts alike")
        case (WrongEntry(),):
            return outcome
    return outcome if outcome.holds else None


def _is_list(node: Node) -> bool:
    if node.kind not in ("sequence", "group") or node.letters:
        return False
    return sum(item.unsigned.kind != "dots" for item in node.children) >= _LEAST_TERMS


def _sequences(earlier: Sequence[Placed], scope: Scope) -> Iterator[Node]:
    """The member of a sequence, or the coefficient of a series."""
    for name in (scope.resolve(here.statement.nodes[0]) for here in earlier):
        pattern = pattern_of(name)
        if pattern is None or not scope.meanings(name):
            continue
        if len(pattern.indices) == 1 and not pattern.arguments:
            yield name
        elif len(pattern.arguments) == 1 and not pattern.indices:
            yield Node("extraction", "", (raised_to(atom(pattern.arguments[0]), atom("n")), name))


def _functions(named: Sequence[Placed], in_text: Sequence[Placed], scope: Scope) -> Iterator[Node]:
    """Each known function, at the value that the text sets.

    Where the text also names that variable alone, it is the derivative that is taken there.
    """
    settings = [here.statement for here in in_text if is_setting(here.block, here.statement)]
    alone = {here.statement.nodes[0] for here in in_text if not here.statement.relations}
    for name in (scope.resolve(here.statement.nodes[0]) for here in named):
        if not (is_name(callee_of(name)) and scope.meanings(name)):
            continue
        if not settings:
            yield name
        for letter, value in (setting.nodes for setting in settings):
            step = f"\\frac{{\\partial}}{{\\partial {letter.text}}}" * (letter in alone)
            bar = f"\\right|_{{{letter.text}={to_latex(value)}}}"
            if node := sole_expression(f"\\left.{step}{to_latex(name)}{bar}"):
                yield scope.resolve(node)
