"""With no spec, compare a bare list of numbers with the sequence or series named before it."""

from collections.abc import Sequence
from contextlib import suppress

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.relations import judge
from kernelproof.latex.tree import Node
from kernelproof.lexicon.naming import LEADS_TO_VALUES
from kernelproof.meaning.definitions import Placed
from kernelproof.meaning.scope import Scope, pattern_of
from kernelproof.meaning.syntax import atom, raised_to
from kernelproof.process.limits import limited
from kernelproof.prove.listed_terms import WrongEntry

# The fewest numbers that make a list, and how many formulas back its subject may stand.
_LEAST_TERMS, _REACH = 5, 6


def list_chain(placed: Sequence[Placed], at: int, part: str) -> Chain | None:
    here = placed[at]
    block, scope, (member, *others) = here.block, here.scope, here.statement.members
    listing = member.node
    if others or listing.kind not in ("sequence", "group") or listing.letters:
        return None
    if sum(item.unsigned.kind != "dots" for item in listing.children) < _LEAST_TERMS:
        return None
    for earlier in reversed(placed[max(0, at - _REACH) : at]):
        subject = _subject(earlier.statement.nodes[0], scope)
        if subject is None or earlier.block.section is not block.section:
            continue
        nodes, spans = (subject, listing), (None, member.span)
        chain = Chain(block, part, scope, here.statement, nodes, spans, ("=",))
        with suppress(LimitError), limited():
            outcome = judge(chain.link(0, 1))
            # Many sequences start alike, so a slip needs words that tie the list to this one.
            is_slip = any(isinstance(piece, WrongEntry) for piece in outcome.evidence)
            is_slip = is_slip and bool(
                LEADS_TO_VALUES.search(block.before.replace(earlier.block.text, "§"))
            )
            if outcome.holds or is_slip:
                chain.claims.append(Claim(chain, 0, member.span, outcome))
                return chain
    return None


def _subject(node: Node, scope: Scope) -> Node | None:
    """The member of a sequence, or the coefficient of a series."""
    name = scope.resolve(node)
    pattern = pattern_of(name)
    if pattern is None or not scope.meanings(name):
        return None
    if len(pattern.indices) == 1 and not pattern.arguments:
        return name
    if len(pattern.arguments) == 1 and not pattern.indices:
        return Node("extraction", "", (raised_to(atom(pattern.arguments[0]), atom("n")), name))
    return None
