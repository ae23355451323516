"""Numbers with too many digits for a person to take in."""

from math import prod

from flint import fmpz

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.notation.functions import write
from kernelproof.notation.polynomials import multiplied, raised, width

# No more digits than a pocket calculator shows.
MAX_DIGITS = 12
# Only primes of so many bits are sought, and only in numbers of so many.
_PRIME_BITS, _MAX_BITS = 15, 4000


def is_long(value: Algebraic) -> bool:
    fraction = value.rational()
    return fraction is not None and max(abs(fraction.p), fraction.q) >= 10**MAX_DIGITS


def write_briefly(value: Algebraic) -> str:
    """Write a long number as a product of powers, where that takes half the room or less.

    >>> from kernelproof.algebra.fields.algebraic import number
    >>> print(write_briefly(number(-5 * 6**30)), write_briefly(number(6**3)))
    -5\\cdot6^{30} 216
    """
    fraction = value.rational()
    if fraction is None or not is_long(value):
        return write(value)
    sign, above = "-" * (fraction < 0), _as_powers(abs(fraction.p))
    return sign + (above if fraction.q == 1 else f"\\frac{{{above}}}{{{_as_powers(fraction.q)}}}")


def _as_powers(whole: fmpz) -> str:
    digits = str(whole)
    if len(digits) <= MAX_DIGITS or whole.bit_length() > _MAX_BITS:
        return digits
    bases: dict[int, list[fmpz]] = {}
    for factor, exponent in whole.factor_smooth(_PRIME_BITS, proved=0):
        bases.setdefault(exponent, []).append(factor)
    powers = multiplied(raised(str(prod(bases[k])), str(k)) for k in sorted(bases))
    return powers if 2 * width(powers) <= len(digits) else digits
