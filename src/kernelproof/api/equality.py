"""Decide whether two algebraic functions are equal."""

from __future__ import annotations

from math import prod

import sympy
from flint import fmpq

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, number, total, variable
from kernelproof.algebra.summation.family import power
from kernelproof.errors import InputError, UnsupportedError


def equal(left: sympy.Expr | int, right: sympy.Expr | int) -> bool:
    """Whether two expressions are the same function, where every symbol is small and positive.

    Both answers are proved: the difference is brought to a normal form. The expressions may use
    rational numbers, symbols, the four operations, whole powers and square roots. Anything
    else raises UnsupportedError, and so does a root whose sign depends on which symbol is the
    smaller.

    >>> from sympy import sqrt
    >>> from sympy.abc import z
    >>> equal(2 / (1 + sqrt(1 - 4*z)), (1 - sqrt(1 - 4*z)) / (2*z))
    True
    >>> equal(sqrt((z - 1)**2), z - 1)
    False
    """
    for side in (left, right):
        if not isinstance(side, sympy.Expr | int):
            raise InputError(f"{side!r} is no SymPy expression; from_latex reads LaTeX")
    values = Values()
    return values(sympy.S.Zero + left) == values(sympy.S.Zero + right)


class Values:
    """SymPy expressions in our normal form. `symbols` has the symbol of each variable."""

    def __init__(self) -> None:
        self.symbols: dict[str, sympy.Expr] = {}
        self._names: dict[object, str] = {}

    def name(self, symbol: sympy.Expr) -> str:
        # Symbol("z") and Symbol("z", positive=True) are one variable to whoever typed them.
        key = symbol.name if type(symbol) is sympy.Symbol else symbol
        name = self._names.setdefault(key, f"s{len(self._names)}")
        self.symbols.setdefault(name, symbol)
        return name

    def __call__(self, value: sympy.Expr) -> Algebraic:
        if value.is_Rational:
            return number(fmpq(value.p, value.q))
        if isinstance(value, sympy.Symbol | sympy.Indexed):
            if value.is_positive is False or value.is_integer or not value.is_commutative:
                return self._restricted(value)
            return variable(self.name(value))
        if value.is_Add:
            return total(map(self, value.args))
        if value.is_Mul:
            return prod(map(self, value.args), start=ONE)
        if value.is_Pow and value.exp.is_Rational:
            return self._power(self(value.base), value)
        raise UnsupportedError(f"{value} is not an algebraic function with rational coefficients")

    def _restricted(self, value: sympy.Expr) -> Algebraic:
        """A symbol that cannot be small and positive may stand anywhere but under a root."""
        if not value.is_commutative or value.is_zero:
            raise UnsupportedError(f"{value} is not a variable that takes numbers")
        name = self._names.setdefault(value, f"k{len(self._names)}")
        self.symbols[name] = value
        return variable(name)

    def _power(self, base: Algebraic, value: sympy.Pow) -> Algebraic:
        for part in (base.numerator, base.denominator) if value.exp.q > 1 else ():
            if any(name.startswith("k") for name in part.variables):
                raise UnsupportedError(f"in {value}, a symbol cannot be small and positive")
            if not _has_one_sign(part):
                raise UnsupportedError(
                    f"the sign of {value.base} depends on which symbol is smaller"
                )
        try:
            found = power(base, number(fmpq(value.exp.p, value.exp.q)))
        except ZeroDivisionError:
            raise InputError(f"{value} divides by zero") from None
        assert isinstance(found, Algebraic)
        return found


def _has_one_sign(poly: Algebraic) -> bool:
    """Whether it keeps its sign near the origin, however the variables compare."""
    if len(poly.variables) < 2 or len({c > 0 for c in poly.num.coeffs()}) < 2:
        return True
    if poly.roots:
        # A function that vanishes nowhere keeps its sign, and it vanishes only where its norm does.
        return _has_one_sign(poly.inverse().denominator)
    return poly.num.term_content().monoms()[0] in poly.num.monoms()
