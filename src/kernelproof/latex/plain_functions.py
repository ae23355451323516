"""The functions of plain input, and how pieces of LaTeX join without changing their meaning."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from kernelproof.errors import InputError
from kernelproof.latex.symbols import FUNCTIONS, is_letter

# How tightly a piece holds together.
SUM, PRODUCT, POWER, ATOM = range(4)
# The standard sequences that go by a word. Their font keeps them apart from the user's letters.
SEQUENCES = {
    word: f"\\mathsf{{{word[0].upper()}}}"
    for word in ("fibonacci", "lucas", "catalan", "motzkin", "harmonic", "bell")
}


def sequence_flags(latex: str) -> list[str]:
    """What --name would say of the sequences that plain input has put into this LaTeX."""
    return [f"{letter}_n={word}" for word, letter in SEQUENCES.items() if letter in latex]


class Piece(NamedTuple):
    latex: str
    level: int
    # Whether it ends in an operator such as Σ, which would take in what follows.
    is_open: bool = False
    # What stands between its brackets, if they enclose all of it.
    inside: str | None = None

    @property
    def bare(self) -> str:
        """For a place between braces, where x^{(n)} would be a derivative."""
        return self.inside or self.latex

    def within(self, level: int) -> str:
        return self.latex if self.level >= level else f"({self.latex})"


def bracketed(piece: Piece) -> Piece:
    return Piece(f"({piece.bare})", ATOM, inside=piece.bare)


def product(left: Piece, right: Piece, *, has_dot: bool) -> Piece:
    """A written * stays a dot, so that f*(x+1) is no call and 2*(1/2) no mixed number."""
    first = bracketed(left).latex if left.is_open else left.within(PRODUCT)
    second = right.within(PRODUCT)
    is_coefficient = first.isdigit() and second[0].isalpha()
    has_dot = has_dot and not is_coefficient
    # Without a space, the letters s, i and n would spell a function.
    gap = " " * (first[-1].isalpha() and second[0].isalpha())
    return Piece(first + ("\\cdot " if has_dot else gap) + second, PRODUCT, is_open=right.is_open)


def _variable(piece: Piece) -> str:
    if not is_letter(piece.latex.strip()):
        raise InputError("its variable must be one letter")
    return piece.latex


def _operator(head: str, operand: str) -> Piece:
    return Piece(head + operand, PRODUCT, is_open=True)


def _sum(term: Piece, index: Piece, first: Piece, last: Piece) -> Piece:
    head = f"\\sum_{{{_variable(index)}={first.bare}}}^{{{last.bare}}}"
    return _operator(head, term.within(PRODUCT))


def _product(term: Piece, index: Piece, first: Piece, last: Piece) -> Piece:
    head = f"\\prod_{{{_variable(index)}={first.bare}}}^{{{last.bare}}}"
    return _operator(head, term.within(POWER))


def _integral(term: Piece, variable: Piece, start: Piece, end: Piece) -> Piece:
    operand = f"{bracketed(term).latex}\\,d{_variable(variable)}"
    return _operator(f"\\int_{{{start.bare}}}^{{{end.bare}}}", operand)


def _derivative(function: Piece, variable: Piece, order: Piece | None = None) -> Piece:
    times = f"^{{{order.bare}}}" if order else ""
    head = f"\\frac{{d{times}}}{{d{_variable(variable)}{times}}}"
    return _operator(head, bracketed(function).latex)


def _coefficient(function: Piece, variable: Piece, power: Piece) -> Piece:
    return _operator(f"[{_variable(variable)}^{{{power.bare}}}]", bracketed(function).latex)


def _limit(function: Piece, variable: Piece, target: Piece) -> Piece:
    return _operator(f"\\lim_{{{_variable(variable)}\\to {target.bare}}}", function.within(POWER))


def _base(piece: Piece) -> str:
    """a(n+1) may be a product, so it needs brackets before a script."""
    return bracketed(piece).latex if "(" in piece.latex else piece.within(ATOM)


def _form(pattern: str, level: int = ATOM) -> Callable[..., Piece]:
    """Each # of the pattern is an argument that needs no brackets, and each @ one that may."""

    def fill(*arguments: Piece) -> Piece:
        rest = iter(arguments)
        latex = re.sub(
            "[#@]", lambda m: next(rest).bare if m[0] == "#" else _base(next(rest)), pattern
        )
        return Piece(latex, level)

    return fill


class _Function(NamedTuple):
    usage: str
    counts: tuple[int, ...]
    write: Callable[..., Piece]


def _of_one(pattern: str, level: int = ATOM) -> _Function:
    return _Function("x", (1,), _form(pattern, level))


def _of_two(pattern: str, level: int = ATOM) -> _Function:
    return _Function("a, b", (2,), _form(pattern, level))


_FUNCTIONS = {
    "sum": _Function("term, k=0..n", (4,), _sum),
    "product": _Function("factor, k=1..n", (4,), _product),
    "integral": _Function("f, x=0..1", (4,), _integral),
    "diff": _Function("f, x", (2, 3), _derivative),
    "coeff": _Function("f, z, n", (3,), _coefficient),
    "limit": _Function("f, n, oo", (3,), _limit),
    "binomial": _of_two("\\binom{#}{#}"),
    "factorial": _of_one("@!", POWER),
    "rf": _of_two("@^{\\overline{#}}", POWER),
    "ff": _of_two("@^{\\underline{#}}", POWER),
    "sqrt": _of_one("\\sqrt{#}"),
    "floor": _of_one("\\lfloor #\\rfloor "),
    "ceiling": _of_one("\\lceil #\\rceil "),
    "abs": _of_one("\\lvert #\\rvert "),
    "gamma": _of_one("\\Gamma(#)", POWER),
    "zeta": _of_one("\\zeta(#)", POWER),
    "mod": _of_two("(@\\bmod @)"),
    "lcm": _of_two("\\operatorname{lcm}(#,#)", POWER),
    "kroneckerdelta": _of_two("\\delta_{#,#}"),
    **{word: _of_two(f"\\{word}(#,#)", POWER) for word in ("min", "max", "gcd")},
    **{name[1:]: _of_one(f"{name}(#)", POWER) for name in FUNCTIONS if name[1:].isalpha()},
    **{word: _of_one(f"{letter}_{{#}}") for word, letter in SEQUENCES.items()},
}
_SYNONYMS = {
    "add": "sum",
    "prod": "product",
    "mul": "product",
    "int": "integral",
    "integrate": "integral",
    "derivative": "diff",
    "coefficient": "coeff",
    "ceil": "ceiling",
    "binom": "binomial",
    "choose": "binomial",
    "pochhammer": "rf",
    "risingfactorial": "rf",
    "fallingfactorial": "ff",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
}


def _function(word: str) -> _Function | None:
    # Two letters with a capital, as in rF(z), are a product.
    name = word.lower() if word[2:] else word
    return _FUNCTIONS.get(_SYNONYMS.get(name, name))


def is_function(word: str) -> bool:
    return _function(word) is not None


def apply(word: str, arguments: Sequence[Piece]) -> Piece:
    function = _function(word)
    assert function is not None
    if len(arguments) not in function.counts:
        raise InputError(f"write it as {word}({function.usage})")
    return function.write(*arguments)
