"""The values of a caller's function, on growing indices, for as long as a budget lasts.

They are taken before any claim is judged, so that the timer of a claim never stops the function
halfway, with its caches in disorder.
"""

import numbers
import time
from collections.abc import Callable, Iterator
from itertools import product
from math import prod

import sympy
from flint import fmpq, fmpz

from kernelproof.algebra.fields.algebraic import ONE, ZERO, Algebraic, number, variable
from kernelproof.errors import BeforeStartError, InputError, LimitError, UndefinedError, because
from kernelproof.lexicon.letters import SERIES_LETTERS
from kernelproof.process.limits import limited

BUDGET_SECONDS = 2.0
# The greatest index, by the number of indices.
REACH = {1: 200, 2: 40, 3: 12, 4: 6}
_MAX_BITS = 100_000
# A greater ratio of two times is the machine's noise.
_MAX_GROWTH = 20
# By these a function says that it has no value at an index.
_NO_VALUE = (ArithmeticError, LookupError, ValueError)

Place = tuple[int, ...]


class Table:
    """`reach` is the greatest index at which the function gave a value."""

    def __init__(self, name: str, function: Callable[..., object], indices: int) -> None:
        self.name, self.values = name, dict[Place, Algebraic]()
        self._function = function
        self._error: Exception | None = None
        self._fill(indices)
        if not self.values:
            raise InputError(f"the function gave no value: {self._error!r}")
        self.reach = max(map(max, self.values))

    def __call__(self, *place: int) -> Algebraic:
        if min(place) < 0:
            raise BeforeStartError
        if max(place) > self.reach:
            pattern = "the function for ${}$ gave values only up to the index {}"
            raise LimitError(because(pattern, self.name, self.reach))
        if place not in self.values:
            raise UndefinedError(f"the function for ${self.name}$ has no value there")
        return self.values[place]

    def _fill(self, indices: int) -> None:
        """Stop before a round that, growing as the last one did, would pass the budget."""
        deadline, earlier = time.monotonic() + BUDGET_SECONDS, BUDGET_SECONDS
        for greatest in range(REACH[indices] + 1):
            start = time.monotonic()
            try:
                with limited():
                    self.values |= dict(self._round(indices, greatest))
            except LimitError as limit:
                self._error = limit
                return
            taken = time.monotonic() - start
            growth = min(max(taken / max(earlier, 1e-6), 1), _MAX_GROWTH)
            if time.monotonic() + taken * growth > deadline:
                return
            earlier = taken

    def _round(self, indices: int, greatest: int) -> Iterator[tuple[Place, Algebraic]]:
        for place in product(range(greatest + 1), repeat=indices):
            if greatest in place:
                try:
                    value = self._function(*place)
                except _NO_VALUE as error:
                    self._error = error
                    continue
                if value is not None:
                    yield place, _exact(value, place)


def _exact(value: object, place: Place) -> Algebraic:
    if isinstance(value, numbers.Rational):
        value = fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, fmpz | fmpq):
        if fmpq(value).height_bits() > _MAX_BITS:
            raise LimitError(f"its values pass {_MAX_BITS} bits")
        return number(value)
    if isinstance(value, sympy.Expr) and (found := _polynomial(value)) is not None:
        return found
    raise InputError(
        f"at {', '.join(map(str, place))} the function gave a {type(value).__name__}; it must give "
        f"an int, a Fraction, or a SymPy polynomial in {', '.join(sorted(SERIES_LETTERS))}"
    )


def _polynomial(value: sympy.Expr) -> Algebraic | None:
    symbols = sorted(value.free_symbols, key=str)
    if not symbols or not SERIES_LETTERS.issuperset(map(str, symbols)):
        return None
    polynomial = value.as_poly(*symbols)
    if polynomial is None or not all(c.is_Rational for c in polynomial.coeffs()):
        return None
    total = ZERO
    for powers, c in polynomial.terms():
        factors = (variable(str(x)) ** k for x, k in zip(symbols, powers, strict=True))
        total += number(fmpq(int(c.p), int(c.q))) * prod(factors, start=ONE)
    return total
