"""A summand with no brackets may run to the end of its side. The rows beside it tell if it does."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Chain
from kernelproof.judge.prose_claims import chain_of
from kernelproof.judge.relations import holds
from kernelproof.latex.tree import Node, OpenSum
from kernelproof.meaning.definitions import Placed
from kernelproof.meaning.parts import Region
from kernelproof.meaning.syntax import with_sum_to_end
from kernelproof.process.limits import limited

READING = ", reading the sum to the end of its side"
# How many rows with such a sum are asked on either side, where its own display has no other.
_REACH = 4


class Summands:
    def __init__(self, placed: Sequence[Placed], region: Region) -> None:
        self.placed, self.region = placed, region
        self.rows = [i for i, here in enumerate(placed) if _is_open(here)]
        self.ranks = {i: rank for rank, i in enumerate(self.rows)}
        self._holds = cache(self._holds_so)

    def widened(self, i: int) -> Chain | None:
        """The row as it is to be read, if that is not as typed.

        Another row must hold only so, and none only otherwise. Where the index stands in a later
        term there is no other reading, so the row's own truth is enough.
        """
        if i not in self.ranks or self._holds(i, wide=False):
            return None
        rank, block = self.ranks[i], self.placed[i].block
        near = [k for k in self.rows[max(0, rank - _REACH) : rank + _REACH + 1] if k != i]
        others = [k for k in near if self.placed[k].block is block] or near
        is_forced = any(isinstance(node, OpenSum) for node in self.placed[i].statement.nodes)
        if not (is_forced and self._holds(i, wide=True)):
            if any(self._holds(k, wide=False) for k in others):
                return None
            if not any(self._holds(k, wide=True) for k in others):
                return None
        return self._chain(i, wide=True)

    def _chain(self, i: int, *, wide: bool) -> Chain:
        chain = chain_of(self.placed[i], self.region)

        def widen(side: Node) -> Node:
            typed = chain.scope.resolve(side.reading) if isinstance(side, OpenSum) else side
            return side if (k := _first_sum(typed)) is None else with_sum_to_end(typed, k)

        return replace(chain, nodes=tuple(map(widen, chain.nodes))) if wide else chain

    def _holds_so(self, i: int, *, wide: bool) -> bool:
        chain = self._chain(i, wide=wide)
        with suppress(LimitError), limited():
            return all(holds(chain.link(k, k + 1)) for k in range(len(chain.signs)))
        return False


def _is_open(here: Placed) -> bool:
    typed = (node.reading if isinstance(node, OpenSum) else node for node in here.statement.nodes)
    is_equation = set(here.statement.relations) == {"="} and not here.defines
    return is_equation and any(_first_sum(node) is not None for node in typed)


def _first_sum(side: Node) -> int | None:
    """The place of the side's only sum, if terms follow it and no minus stands before it."""
    terms = side.children if side.kind == "sum" else ()
    places = [k for k, term in enumerate(terms) if term.find("series", "ranged")]
    if len(places) != 1 or not terms[places[0] + 1 :]:
        return None
    term = terms[places[0]]
    is_plain = term.unsigned is term or term.text == "+"
    return places[0] if is_plain and term.unsigned.kind == "series" else None
