"""A SymPy object as plain input, unless that text would mean something else than the object."""

import re

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom
from sympy.printing.str import StrPrinter

from kernelproof.errors import InputError, UnsupportedError
from kernelproof.latex.plain_functions import is_function
from kernelproof.latex.symbols import GREEK
from kernelproof.lexicon.letters import NEVER_FUNCTIONS, SERIES_LETTERS

_ARITHMETIC = (
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.Rational, sympy.Symbol, sympy.Tuple),
    *(sympy.Indexed, sympy.IndexedBase, sympy.Order, AppliedUndef),
)
_CONSTANTS = (sympy.pi, sympy.E, sympy.oo, -sympy.oo)
# We read a symbol as a whole number from 0 on, or as small and positive.
_OTHER_ASSUMPTIONS = ("nonpositive", "odd", "even", "prime", "composite", "imaginary", "irrational")


def plain_relation(relation: object) -> str:
    """A relation, or an Implies with its side conditions first.

    >>> n = sympy.Symbol("n", positive=True, integer=True)
    >>> plain_relation(sympy.Eq(sympy.factorial(n), n * sympy.factorial(n - 1)))
    'factorial(n) == n*factorial(n - 1), n >= 1'
    """
    if isinstance(relation, bool | BooleanAtom):
        raise InputError(f"it is already {relation}; write Eq(left, right, evaluate=False)")
    relations = [relation]
    if isinstance(relation, sympy.Implies):
        relations = [relation.args[1], *sympy.And.make_args(relation.args[0])]
    parts, symbols = [], set[sympy.Symbol]()
    for part in relations:
        if not isinstance(part, Relational):
            raise InputError(f"a formula is a string or a SymPy relation, not {part!r}")
        parts.append(f"{plain_expression(part.lhs)} {part.rel_op} {plain_expression(part.rhs)}")
        symbols |= part.free_symbols
    counting = (x for x in symbols if x.is_Symbol and x.name not in SERIES_LETTERS)
    starts = (f"{x} >= 1" if x.is_integer else f"{x} > 0" for x in counting if x.is_nonzero)
    return ", ".join([*parts, *sorted(starts)])


def plain_expression(expression: sympy.Basic) -> str:
    letters = {symbol.name for symbol in expression.atoms(sympy.Symbol)}
    for part in sympy.preorder_traversal(expression):
        if (cause := _obstacle(part, letters)) is not None:
            raise UnsupportedError(f"{part}: {cause}")
    return str(_Printer().doprint(expression))


def _obstacle(part: sympy.Basic, letters: set[str]) -> str | None:
    if isinstance(part, sympy.Symbol):
        if part.name in ("+", "-"):
            # The direction of a limit.
            return None
        if isinstance(part, sympy.Dummy) or not _is_name(part.name):
            return "name it by one letter other than e and pi, as in n, alpha or x_1"
        if not part.is_commutative or any(part.assumptions0.get(x) for x in _OTHER_ASSUMPTIONS):
            return "its assumptions cannot be kept"
        if part.is_integer and part.name in SERIES_LETTERS:
            return "this letter is the variable of a series, so call an integer n or k"
    elif isinstance(part, AppliedUndef):
        if not _is_name(part.name) or part.name in NEVER_FUNCTIONS | SERIES_LETTERS | letters:
            return "name the function by a letter that is no variable, such as f or A"
    elif isinstance(part, sympy.Float):
        return "a Float is not exact; use Rational"
    elif isinstance(part, sympy.Order) and any(part.point):
        return "an O-term must be at 0"
    elif isinstance(part, sympy.Limit):
        return None if part.args[2] is sympy.oo else "a limit must be at infinity"
    elif not (isinstance(part, _ARITHMETIC) or part in _CONSTANTS):
        is_own = type(part).__module__.startswith(("sympy.", "kernelproof."))
        if not (is_own and is_function(type(part).__name__)):
            return "we do not read this kind of object"
    return None


def _is_name(name: str) -> bool:
    """Plain input would read xy as a product, and gamma(x) as Euler's function."""
    letter = re.sub(r"_?[0-9]+$", "", name)
    is_letter = re.fullmatch("[A-Za-z]", letter) or f"\\{letter}" in GREEK
    return bool(is_letter) and name not in ("e", "pi", "Pi", "O") and not is_function(letter)


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "exp(1)"

    def _print_Limit(self, limit: sympy.Limit) -> str:
        return f"limit({self.stringify(limit.args[:3], ', ')})"

    def _print_Sum(self, total: sympy.Sum | sympy.Product) -> str:
        text = str(self._print(total.function))
        for limits in total.limits:
            text = f"{type(total).__name__}({text}, {self.stringify(limits, ', ')})"
        return text

    _print_Product = _print_Integral = _print_Sum

    def _print_Derivative(self, derivative: sympy.Derivative) -> str:
        text = str(self._print(derivative.expr))
        for pair in derivative.variable_count:
            text = f"diff({text}, {self.stringify(pair[: 1 + (pair[1] != 1)], ', ')})"
        return text
