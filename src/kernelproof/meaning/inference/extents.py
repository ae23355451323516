"""The stretch of a paper in which a name is sure to keep its meaning."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from kernelproof.latex.document import Block, Section
from kernelproof.lexicon.environments import EXAMPLE, PROOF_OR_SOLUTION, STATEMENT


class Extent(NamedTuple):
    """A section, and in it the running text (`setting` is None) or one theorem or example."""

    section: Section | None
    setting: object | None = None
    is_example: bool = False

    @property
    def is_statement(self) -> bool:
        """Whether it is a theorem or its proof."""
        return self.setting is not None and not self.is_example

    def covers(self, other: Extent) -> bool:
        return self.section is other.section and self.setting in (None, other.setting)


def extents_of(blocks: Iterable[Block]) -> dict[Block, Extent]:
    """A proof or a solution shares the extent of what it follows."""
    found, last = dict[Block, Extent](), Extent(None)
    for block in blocks:
        extent = Extent(block.section)
        for environment in block.environments:
            name = environment.title.lower()
            is_proof, is_example = PROOF_OR_SOLUTION.search(name), bool(EXAMPLE.match(name))
            if is_proof or is_example or STATEMENT.match(name):
                if not (is_proof and last.section is block.section and last.setting is not None):
                    last = Extent(block.section, environment, is_example)
                extent = last
                break
        found[block] = extent
    return found
