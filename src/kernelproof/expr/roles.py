"""What the letters with no definition are for, at one place of a paper."""

from collections.abc import Iterable
from typing import NamedTuple

from kernelproof.lexicon.letters import LENGTHS, LEVELS, SERIES_LETTERS

# The product πi of a contour integral. It is one symbol, so that i stays free as an index.
PI_I = "\\pi i"


class Roles(NamedTuple):
    """The meanings in force fix these roles. Where none does, custom gives them."""

    # The letters that are known to be free variables.
    free: frozenset[str] = frozenset()
    # The variables that mark the length. A function is expanded in the first that it has.
    lengths: tuple[str, ...] = LENGTHS
    # The variables that mark the last level of a path.
    levels: tuple[str, ...] = LEVELS
    # The indices that range over all integers where a formula states no range.
    integers: frozenset[str] = frozenset()

    def is_small(self, letter: str) -> bool:
        """Whether it is the variable of a series, and so never an index."""
        return letter in self.free or letter in SERIES_LETTERS

    def ordered(self, letters: Iterable[str]) -> list[str]:
        """The variables in the order in which one expands: lengths, then levels, then markers.

        >>> Roles(lengths=("s",)).ordered(["w", "u", "s"])
        ['s', 'u', 'w']
        """
        first = (*self.lengths, *self.levels)
        ranks = {letter: first.index(letter) for letter in first}
        return sorted(set(letters), key=lambda letter: (ranks.get(letter, len(first)), letter))
