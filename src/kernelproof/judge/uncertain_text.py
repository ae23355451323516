"""Accuse no formula that TeX may not print as we read it, nor one whose slash may make it true."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from kernelproof.errors import because
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.outcomes import Outcome
from kernelproof.latex.document import Block
from kernelproof.latex.printer import to_latex
from kernelproof.latex.tree import Node, OpenSlash

_MAX_TRIES = 32
_QUOTED = "it is quoted without the words round it"
Judge = Callable[[Chain, int], Outcome]


def spare_undecided(chains: Sequence[Chain]) -> None:
    """A formula in an undecided branch may be true, but it is no fault and no premise of others."""
    doubted = [chain for chain in chains if _doubt(chain.block)]
    premises = {
        line: _doubt(chain.block)
        for chain in doubted
        for claim in chain.claims
        if claim.outcome.verdict == "definition"
        for line in range(claim.first_line, claim.last_line + 1)
    }
    for claim in (claim for chain in chains for claim in chain.claims) if doubted else ():
        outcome, doubt = claim.outcome, _doubt(claim.block)
        if doubt and outcome.is_fault:
            _withdraw(claim, doubt)
        elif premises and outcome.verdict not in ("definition", "unchecked"):
            for line in (n for n in claim.given if premises.get(n, doubt) != doubt):
                why = "is only quoted" if premises[line] == _QUOTED else "TeX may not print so"
                _withdraw(claim, because(f"it rests on line {{}}, which {why}", line))


def _doubt(block: Block) -> str | None:
    """A verified copy puts in this environment what it quotes, and does not vouch for."""
    is_quoted = any(environment.name == "kpquoted" for environment in block.environments)
    return block.doubt or (_QUOTED if is_quoted else None)


def _withdraw(claim: Claim, reason: str) -> None:
    claim.outcome = Outcome("unchecked", reason)
    claim.correction, claim.repair = None, None
    claim.chain.edits.clear()


def weigh_slashes(chain: Chain, judge: Judge) -> None:
    """Give a verdict only where all readings of the slashes agree."""
    if not chain.signs:
        return
    printed = chain.nodes
    for claim in chain.claims:
        k = claim.index
        sides = printed[k : k + 2]
        if any(isinstance(side, OpenSlash) for side in sides):
            _judge_readings(claim, [_readings(side, chain) for side in sides], judge)
        elif claim.outcome.verdict == "refuted":
            for left, right in list(product(*(_rivals(side) for side in sides)))[1:_MAX_TRIES]:
                if judge(_with_sides(chain, k, left, right), k).holds:
                    claim.outcome = _only_as(left if left != sides[0] else right)
                    break


def _judge_readings(claim: Claim, readings: list[list[Node]], judge: Judge) -> None:
    chain, k = claim.chain, claim.index
    pairs = list(product(*readings))
    if not 0 < len(pairs) <= _MAX_TRIES:
        return
    outcomes = [judge(_with_sides(chain, k, *pair), k) for pair in pairs]
    verdicts = {outcome.verdict for outcome in outcomes}
    if "definition" in verdicts:
        return
    if verdicts in ({"refuted"}, {"proved"}, {"checked"}):
        remark = (
            ", and so for each other reading of the slash"
            if "refuted" not in verdicts
            else (", and it fails under each other reading of the slash too")
        )
        claim.outcome = replace(outcomes[0], remarks=outcomes[0].remarks + remark)
        chain.nodes = _with_sides(chain, k, *pairs[0]).nodes
    elif true := next(
        (p for p, outcome in zip(pairs, outcomes, strict=True) if outcome.holds), None
    ):
        claim.outcome = _only_as(true[len(readings[0]) == 1])


def _with_sides(chain: Chain, k: int, left: Node, right: Node) -> Chain:
    return replace(chain, nodes=(*chain.nodes[:k], left, right, *chain.nodes[k + 2 :]))


def _only_as(side: Node) -> Outcome:
    doubt = "it is not clear how far the slash divides, and it holds if that side is ${}$"
    return Outcome("unchecked", because(doubt, to_latex(_stacked(side))))


def _stacked(node: Node) -> Node:
    node = node.mapped(_stacked)
    return Node("fraction", "\\frac", node.children) if node.text == "/" else node


def _readings(side: Node, chain: Chain) -> list[Node]:
    if not isinstance(side, OpenSlash):
        return list(_rivals(side))
    return [rival for node in side.readings for rival in _rivals(chain.scope.resolve(node))]


def _rivals(side: Node) -> Iterator[Node]:
    """The side itself, and then with the 1/2\\,z or 1/2\\cdot z in it taken for 1/(2z)."""
    yield side
    slashes = [
        (node, k)
        for node in side.find_all("product")
        for k, factor in enumerate(node.children[:-1])
        if (factor.kind, factor.text) == ("fraction", "/")
    ]
    for node, k in slashes[:_MAX_TRIES]:
        for stop in range(k + 2, len(node.children) + 1):
            yield side.swap(node, _reaching(node, k, stop))
    if slashes[1:]:
        yield _all_reaching(side)


def _reaching(node: Node, k: int, stop: int) -> Node:
    """The product, with its factors before `stop` put below the slash of factor k."""
    factors = node.children
    above, below = factors[k].children
    longer = Node("product", "\\cdot", (below, *factors[k + 1 : stop]), below.span)
    rest = (*factors[:k], factors[k].with_children((above, longer)), *factors[stop:])
    return node.with_children(rest) if rest[1:] else rest[0]


def _all_reaching(node: Node) -> Node:
    node = node.mapped(_all_reaching)
    slashes = (k for k, factor in enumerate(node.factors[:-1]) if factor.text == "/")
    first = next(slashes, None)
    return node if first is None else _reaching(node, first, len(node.children))
