"""Decide whether two algebraic functions are equal."""

import sympy

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import InputError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.expr.roles import Roles
from kernelproof.expr.shapes import integer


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
        """A symbol that cannot be small and positive may stand anywhere but under a root."""
        if not symbol.is_commutative or symbol.is_zero:
            raise UnsupportedError(f"{symbol} is not a variable that takes numbers")
        is_small = symbol.is_positive is not False and not symbol.is_integer
        # A symbol is the same variable to whoever typed it, with positive=True or without.
        key = symbol.name if is_small and type(symbol) is sympy.Symbol else symbol
        name = self._names.setdefault(key, f"{'s' if is_small else 'k'}{len(self._names)}")
        self.symbols.setdefault(name, symbol)
        return name

    def __call__(self, value: sympy.Expr) -> Algebraic:
        expr = self._lowered(value)
        roles = Roles(frozenset(name for name in self.symbols if name.startswith("s")))
        try:
            return NormalForm(roles, shared=False).function(expr)
        except ZeroDivisionError:
            raise InputError(f"{value} divides by zero") from None

    def _lowered(self, value: sympy.Expr) -> Expr:
        if value.is_Rational:
            return e.Divide(integer(int(value.p)), integer(int(value.q)))
        if isinstance(value, sympy.Symbol | sympy.Indexed):
            return e.Variable(self.name(value))
        if value.is_Add or value.is_Mul:
            return (e.Add if value.is_Add else e.Multiply)(tuple(map(self._lowered, value.args)))
        if not (value.is_Pow and value.exp.is_Rational):
            raise UnsupportedError(
                f"{value} is not an algebraic function with rational coefficients"
            )
        base = self._lowered(value.base)
        if value.exp.q > 1 and any(name.startswith("k") for name in base.letters):
            raise UnsupportedError(f"in {value}, a symbol cannot be small and positive")
        return e.Power(base, self._lowered(value.exp))
