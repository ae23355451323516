"""The constructions with a given number of components, in any ring (Pólya)."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import Any

from flint import fmpq, fmpz

from kernelproof.models.grammars.grammar import CYCLE, POWERSET, SEQUENCE, SET


def has_symmetries(kind: str, *, is_labelled: bool) -> bool:
    """Say whether a construction needs A(z^2), A(z^3), … beside the A(z) of its components."""
    return kind != SEQUENCE and not is_labelled


def by_components(
    kind: str, dilated: Callable[[int], Any], constant: Callable[[fmpq], Any], *, is_labelled: bool
) -> Iterator[Any]:
    """Yield the functions for 0, 1, 2, … components, where dilated(k) is A(z^k).

    A cycle of no components comes as 1, and is not to be used.
    """
    found = [constant(fmpq(1))]

    @cache
    def power(k: int, exponent: int) -> Any:
        return dilated(k) if exponent == 1 else power(k, exponent - 1) * dilated(k)

    for n in count(1):
        yield found[-1]
        if kind == SEQUENCE:
            terms = [power(1, n)]
        elif kind == CYCLE:
            turns = [1] if is_labelled else [d for d in range(1, n + 1) if n % d == 0]
            terms = [constant(fmpq(fmpz(d).euler_phi(), n)) * power(d, n // d) for d in turns]
        else:
            sign, lengths = -1 if kind == POWERSET else 1, [1] if kind == SET else range(1, n + 1)
            terms = [constant(fmpq(sign ** (k - 1), n)) * dilated(k) * found[-k] for k in lengths]
        found.append(sum(terms[1:], terms[0]))
