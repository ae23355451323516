"""A summand with no brackets may run to the end of its side. The rows beside it tell if it does."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain
from kernelproof.judge.prose_claims import chain_of
from kernelproof.judge.relations import holds
from kernelproof.latex.cursor import hull
from kernelproof.latex.tree import Node, OpenSum
from kernelproof.meaning.definitions import Placed
from kernelproof.meaning.parts import Region
from kernelproof.process.limits import limited

READING = ", reading the sum to the end of its side, as a row beside it needs"


def widened_rows(placed: Sequence[Placed], region: Region) -> dict[int, Chain]:
    """By their places, the rows to be read so: another holds only so, and none only otherwise."""
    found: dict[int, Chain] = {}
    for _, places in groupby(range(len(placed)), key=lambda i: id(placed[i].block)):
        rows = [i for i in places if _is_open(placed[i])]
        if not rows[1:]:
            continue
        printed = {i: chain_of(placed[i], region) for i in rows}
        if not any(map(_holds, printed.values())):
            wide = {i: _widened(chain) for i, chain in printed.items()}
            true = {i for i in rows if _holds(wide[i])}
            found |= {i: wide[i] for i in rows if true - {i}}
    return found


def _is_open(here: Placed) -> bool:
    nodes = here.statement.nodes
    is_equation = here.statement.relations == ("=",) and not here.defines
    return is_equation and any(_first_sum(_as_typed(node)) is not None for node in nodes)


def _holds(chain: Chain) -> bool:
    with suppress(LimitError), limited():
        return holds(chain.link(0, 1))
    return False


def _as_typed(side: Node) -> Node:
    return side.reading if isinstance(side, OpenSum) else side


def _first_sum(side: Node) -> int | None:
    """The place of the side's only sum, if terms follow it and no minus stands before it."""
    terms = side.children if side.kind == "sum" else ()
    places = [k for k, term in enumerate(terms) if term.find("series", "ranged")]
    if len(places) != 1 or not terms[places[0] + 1 :]:
        return None
    term = terms[places[0]]
    is_plain = term.unsigned is term or term.text == "+"
    return places[0] if is_plain and term.unsigned.kind == "series" else None


def _widened(chain: Chain) -> Chain:
    def widen(side: Node) -> Node:
        typed = chain.scope.resolve(side.reading) if isinstance(side, OpenSum) else side
        if (k := _first_sum(typed)) is None:
            return side
        before, (term, *after) = typed.children[:k], typed.children[k:]
        series = term.unsigned
        *bounds, first = series.children
        summand = Node("sum", "", (first, *after), hull(first.span, after[-1].span))
        whole = Node("series", series.text, (*bounds, summand), hull(series.span, summand.span))
        return typed.with_children((*before, term.swap(series, whole))) if before else whole

    return replace(chain, nodes=tuple(map(widen, chain.nodes)), claims=[], edits=[])
