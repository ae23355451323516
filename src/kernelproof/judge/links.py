"""Cut a document into claims, and judge each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kernelproof.errors import LimitError
from kernelproof.expr.definitions import heights_of
from kernelproof.judge.attempts import attempt
from kernelproof.judge.bare_formulas import bare_chain
from kernelproof.judge.claims import Chain, Claim
from kernelproof.judge.equations_to_solve import spare_if_condition
from kernelproof.judge.hypotheses import hypotheses_by_section, spare_if_supposed
from kernelproof.judge.outcomes import Outcome
from kernelproof.judge.prose_claims import chain_of, chains_from_prose
from kernelproof.judge.relations import judge, truth
from kernelproof.judge.rival_readings import settle_readings
from kernelproof.judge.summands import READING, Summands
from kernelproof.judge.uncertain_text import spare_undecided, weigh_slashes
from kernelproof.latex.caveats import CaveatKind
from kernelproof.latex.document import Block
from kernelproof.latex.headings import written
from kernelproof.latex.statements import EQUALITIES, Member, Statement, parse_statements
from kernelproof.latex.tree import Node
from kernelproof.meaning.definitions import Placed, is_setting, place
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.parts import Region
from kernelproof.meaning.sentences import with_their_sentences
from kernelproof.meaning.shapes import is_model_name
from kernelproof.meaning.special_values import generalises, special_value
from kernelproof.process.limits import limited

_OF_A_RANGE = (
    *("letter", "number", "sum", "signed", "product", "group", "sequence", "dots"),
    *("infinity", "absolute", "symbol"),
)


def statements_of(block: Block) -> list[Statement]:
    found = parse_statements(block.tokens, block.environment)
    if found or block.kind == "inline":
        return found
    span = block.start, block.end
    return [Statement((Member(Node("unreadable", "it holds no formula", (), span), span),))]


def chains_of(region: Region, progress: Callable[[Block], None] | None = None) -> list[Chain]:
    """The chains of one part in order, each with its claims."""
    formulas = [block for block in region.blocks if block.kind != "figure"]
    statements = [(block, statement) for block in formulas for statement in statements_of(block)]
    statements = list(with_their_sentences(statements))
    if region.scope.declared:
        chains = list(_judged(region, place(statements, region.scope), progress))
        settle_readings(chains)
        return chains
    if not any(block.kind == "display" or statement.relations for block, statement in statements):
        return []
    from kernelproof.judge.corroboration import Corroboration
    from kernelproof.meaning.inference.walk import read

    reading = read(statements, region.scope, truth)
    chains = list(_judged(region, reading.placed, progress))
    settle_readings(chains)
    Corroboration(reading, chains).apply()
    named = (c for c in chains if any(map(c.scope.meanings, c.nodes)))
    listed = {*named, *filter(_is_worth_listing, chains)}
    spare_undecided(chains)
    listed |= {c for c in chains if c.statement and _is_part_of_theorem(c.block, c.statement)}
    return [chain for chain in chains if chain.block.kind != "inline" or chain in listed]


def _judged(
    region: Region, placed: Sequence[Placed], progress: Callable[[Block], None] | None
) -> Iterator[Chain]:
    said, summands = chains_from_prose(region, placed), Summands(placed, region)
    in_text = hypotheses_by_section(placed)
    for i, here in enumerate(placed):
        if (
            i not in said
            and not region.scope.declared
            and (listed := bare_chain(placed, i, region.id))
        ):
            yield listed
            continue
        optional = here.block.kind == "inline" and i not in said
        optional = optional and not _is_part_of_theorem(here.block, here.statement)
        if optional and not (here.defines or _may_assert(here)):
            continue
        if progress is not None:
            progress(here.block)
        widened = None if i in said else summands.widened(i)
        chain = said.get(i) or widened or chain_of(here, region)
        _judge_links(chain, here)
        for claim in chain.claims if widened else ():
            claim.outcome = replace(claim.outcome, remarks=claim.outcome.remarks + READING)
        if i not in said and not all(claim.outcome.holds for claim in chain.claims):
            chain = _at_special_value(chain, here) or chain
            for claim in chain.claims if region.scope.declared else ():
                spare_if_condition(claim)
            for claim in chain.claims:
                spare_if_supposed(claim, in_text[here.block.section])
        if not optional or _is_worth_listing(chain):
            yield chain


def _judge_links(chain: Chain, here: Placed) -> None:
    for link in range(max(1, len(chain.signs))):
        outcome = _outcome(chain, link, here)
        spans = [span for span in chain.spans[link : link + 2] if span]
        chain.claims.append(Claim(chain, link, (spans[0][0], spans[-1][1]), outcome))
    weigh_slashes(chain, lambda other, link: _outcome(other, link, here))


def _at_special_value(chain: Chain, here: Placed) -> Chain | None:
    """A formula that is no identity, judged at the value that its sentence gives a variable."""
    if chain.statement and chain.statement.setting:
        return _under_heading(chain, chain.statement, here)
    heights = heights_of(chain.scope.names.values())
    found = special_value(chain.block)
    if found is None or found[0] not in chain.scope.variables | heights:
        return None
    letter, value = found
    special = replace(chain, scope=replace(chain.scope, values_set={letter: value}), claims=[])
    _judge_links(special, here)
    # A result that still has the letter is more likely meant for all its values.
    general = letter in chain.nodes[-1].letters or generalises(chain.block)
    for claim, whole in zip(special.claims, chain.claims, strict=True):
        if whole.outcome.holds:
            claim.outcome = whole.outcome
        elif general and claim.outcome.holds:
            reason = f"it holds for ${letter}={value}$, but may be meant for every value"
            claim.outcome = Outcome("unchecked", reason)
        elif claim.outcome.verdict in ("proved", "checked", "refuted"):
            lead = f"with ${letter}={value}$, {claim.outcome.lead}"
            claim.outcome = replace(claim.outcome, lead=lead)
    return special


def _under_heading(chain: Chain, statement: Statement, here: Placed) -> Chain | None:
    """A row that is headed "t = 0:", judged at that value. Its names may hide any other letter."""
    values = dict(statement.setting)
    has_names = any(
        node.find("subscript", "call") or chain.scope.meanings(node) for node in chain.nodes
    )
    if not values.keys() <= statement.letters and (has_names or not chain.nodes[0].children):
        return None
    if statement.caveat and statement.caveat.kind is CaveatKind.VALUES_IN_HEADING:
        statement = replace(statement, caveat=None)
    scope = replace(chain.scope, values_set=values, variables=chain.scope.variables | {*values})
    special = replace(chain, scope=scope, statement=statement, claims=[])
    _judge_links(special, here)
    for claim, whole in zip(special.claims, chain.claims, strict=True):
        if whole.outcome.holds:
            claim.outcome = whole.outcome
        elif claim.outcome.verdict in ("proved", "checked", "refuted"):
            lead = f"with ${written(statement.setting)}$, {claim.outcome.lead}"
            claim.outcome = replace(claim.outcome, lead=lead)
    return special


def _may_assert(here: Placed) -> bool:
    signs = set(here.statement.relations)
    is_checkable = bool(signs) and signs <= {*EQUALITIES, "\\sim", "\\approx", "\\equiv"}
    return is_checkable and not is_setting(here.block, here.statement)


def _is_part_of_theorem(block: Block, statement: Statement) -> bool:
    """A theorem cannot stand while such a relation in it goes unseen. A range like n ≥ 1 can."""
    if block.theorem is None or not statement.relations or is_setting(block, statement):
        return False
    letters = [side.letters for side in statement.nodes]
    lone = any(side.kind == "letter" or side.find("absolute") for side in statement.nodes[:2])
    if not any(letters) or ("=" in statement.relations and not lone):
        return True
    return any(part.kind not in _OF_A_RANGE for side in statement.nodes for part in side.walk())


def _is_worth_listing(chain: Chain) -> bool:
    """Running text is full of equations that assert nothing we could know."""
    settled = any(claim.outcome.verdict != "unchecked" for claim in chain.claims)
    return settled or any(is_model_name(node, chain.scope) for node in chain.nodes)


def _outcome(chain: Chain, link: int, here: Placed) -> Outcome:
    if not chain.signs:
        if flaw := chain.nodes[0].flaw:
            return Outcome("malformed" if flaw.kind == "malformed" else "unchecked", flaw.text)
        return Outcome("unchecked", "it is no relation; a spec can say what its sentence asserts")
    assertion = chain.link(link, link + 1)
    if link in here.defines and not assertion.find("malformed", "unreadable"):
        if here.doubt:
            return _in_doubt(here, link, here.doubt)
        return Outcome("definition", here.defines[link])
    try:
        with limited():
            outcome = (chain.judge or judge)(assertion)
    except LimitError as limit:
        return Outcome("unchecked", str(limit))
    return outcome.withdrawn(chain.doubt) if chain.doubt and outcome.is_fault else outcome


def _in_doubt(here: Placed, link: int, doubt: str) -> Outcome:
    """A query, with the witness that it would have as a claim."""
    if here.as_claim is not None:
        sides = here.statement.nodes[link : link + 2]
        with suppress(LimitError), limited():
            as_claim = assertion_of(here.statement, here.as_claim, *sides)
            return attempt(replace(as_claim, explained=True)).withdrawn(doubt)
    return Outcome("unchecked", doubt)
