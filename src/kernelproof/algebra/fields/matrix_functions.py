"""Functions of a matrix λI + N with a nilpotent N, by the finite series Σ f⁽ᵏ⁾(λ)·Nᵏ/k!.

See Higham, *Functions of matrices*, 2008, definition 1.2.
"""

from collections.abc import Callable
from typing import TypeAlias

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic
from kernelproof.algebra.fields.matrices import Rows, added, diagonal, product, scaled, trace
from kernelproof.errors import UnsupportedError

# Given λ and k, the coefficient of (z - λ)^k in a function.
Taylor: TypeAlias = Callable[[Algebraic, int], Algebraic]


def applied(taylor: Taylor, rows: Rows) -> Rows:
    """
    >>> applied(lambda at, k: [at * at, 2 * at][k], [[ONE, ZERO], [ONE, ONE]])
    [[1, 0], [2, 1]]
    """
    size = len(rows)
    eigenvalue = trace(rows) / max(size, 1)
    nilpotent, powers = added(rows, diagonal(-eigenvalue, size)), [diagonal(ONE, size)]
    while any(map(any, powers[-1])):
        if len(powers) > size:
            raise UnsupportedError("it takes a function of a matrix with several eigenvalues")
        powers.append(product(powers[-1], nilpotent))
    found = diagonal(ZERO, size)
    for k, power in enumerate(powers[:-1]):
        found = added(found, scaled(taylor(eigenvalue, k), power))
    return found
