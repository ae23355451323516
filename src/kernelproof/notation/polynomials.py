"""Polynomials and products as LaTeX: ascending powers, and factors where they are shorter."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import prod

from flint import fmpq, fmpz

from kernelproof.algebra.fields.algebraic import ONE, Algebraic
from kernelproof.algebra.fields.caching import cached
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.recurrences.holonomic import N
from kernelproof.algebra.summation.family import INDEX
from kernelproof.latex.printer import join, script
from kernelproof.models.variables import LENGTH, LEVEL

# By custom, x stands for a power of the length, and v for the parameter of a conic.
LENGTH_LETTERS, LEVEL_LETTERS = (LENGTH, "x"), (LEVEL, "v")
# Within a monomial: markers, then length, then level, then all else.
_PLACE = dict.fromkeys(LENGTH_LETTERS, 1) | dict.fromkeys(LEVEL_LETTERS, 2)
_OWN_NAMES: Mapping[str, str] = {}


def letter(name: str, names: Mapping[str, str]) -> str:
    if name in names:
        return names[name]
    name = name.removeprefix(INDEX).lstrip("_")
    return f"{name[0]}_{script(name[1:])}" if re.fullmatch(r"[A-Za-z]\d+", name) else name


def width(latex: str) -> int:
    """Count roughly the symbols that print."""
    return len(re.findall(r"\\[A-Za-z]+|[^{}^_ ]", latex))


def shortest(options: Iterable[str]) -> str:
    return min(options, key=width)


def signed_sum(terms: Iterable[str]) -> str:
    text = join(term if term.startswith("-") else f"+{term}" for term in terms)
    return text.removeprefix("+") or "0"


def is_sum(latex: str) -> bool:
    depth = 0
    for i, char in enumerate(latex):
        depth += (char in "({[") - (char in ")}]")
        if i and not depth and char in "+-":
            return True
    return False


def bracketed(latex: str) -> str:
    return f"\\left({latex}\\right)" if "\\frac" in latex else f"({latex})"


def raised(base: str, exponent: str) -> str:
    if exponent == "1":
        return operand(base)
    simple = re.fullmatch(r"\d+|(?:\\?[A-Za-z]|\\[a-z]+)(?:_\w|_\{[^{}]*\})?", base)
    return f"{base if simple else bracketed(base)}^{script(exponent)}"


def monomial(base: str, exponent: int) -> str:
    """Write a power as a factor, which is empty for the exponent 0."""
    return raised(base, str(exponent)) if exponent else ""


def operand(latex: str) -> str:
    """Bracket a sum or a negative term, so that it can stand as a factor."""
    return bracketed(latex) if is_sum(latex) or latex.startswith("-") else latex


def multiplied(parts: Iterable[str]) -> str:
    """Juxtapose factors, with a dot only where two numbers would run together."""
    text = ""
    for part in parts:
        text = join([text, "\\cdot" if text and part[:1].isdigit() else "", part])
    return text


@dataclass(frozen=True)
class Product:
    """constant · above / below, with each factor already in LaTeX. An empty factor is 1."""

    constant: fmpq
    above: list[str] = field(default_factory=list)
    below: list[str] = field(default_factory=list)

    def times(self, *above: str, below: Iterable[str] = ()) -> Product:
        return Product(self.constant, [*self.above, *above], [*self.below, *below])

    def __truediv__(self, other: Product) -> Product:
        constant = self.constant / other.constant
        return Product(constant, self.above + other.below, self.below + other.above)

    def __str__(self) -> str:
        sign = "-" if self.constant < 0 else ""
        above = _with_number(abs(self.constant.p), self.above) or ["1"]
        below = _with_number(self.constant.q, self.below)
        if below:
            return f"{sign}\\frac{{{_alone(above)}}}{{{_alone(below)}}}"
        return sign + (multiplied(above) if sign else _alone(above))


def _with_number(number: fmpz, factors: list[str]) -> list[str]:
    return [part for part in (str(number) if number != 1 else "", *factors) if part]


def _alone(parts: list[str]) -> str:
    """Multiply factors that stand alone, where a single one needs no brackets."""
    match = re.fullmatch(r"\\left\((.*)\\right\)|\((.*)\)", parts[0]) if len(parts) == 1 else None
    if match is None:
        return multiplied(parts)
    inside, depth = match[1] or match[2], 0
    for char in inside:
        depth += (char == "(") - (char == ")")
        if depth < 0:
            return parts[0]
    return inside


def monomials(poly: Algebraic, names: Mapping[str, str]) -> list[Product]:
    """List the terms of a polynomial in ascending powers, or in descending ones for indices."""
    variables = list(poly.field.position)
    order = sorted(range(len(variables)), key=lambda i: _place(variables[i], names))
    main = sorted(order, key=lambda i: (_PLACE.get(variables[i], 3), variables[i]))
    terms = sorted(poly.num.terms(), key=lambda term: [term[0][i] for i in main])
    if poly.variables and all(v.startswith(INDEX) or v == N for v in poly.variables):
        terms.reverse()
        if poly.num.total_degree() == 1:
            terms.sort(key=lambda term: (not any(term[0]), term[1] < 0))
            terms = terms[::-1] if len(terms) == 2 and terms[0][1] < 0 < terms[1][1] else terms
    return [
        Product(c, [raised(letter(variables[i], names), str(e[i])) for i in order if e[i]])
        for e, c in terms
    ]


def _place(name: str, names: Mapping[str, str]) -> tuple[int, str]:
    return (3 if name in names and name.startswith("_") else _PLACE.get(name, 0)), name


@cached
def expanded(poly: Algebraic, names: Mapping[str, str] = _OWN_NAMES) -> str:
    return signed_sum(map(str, monomials(poly, names)))


@cached
def collected(poly: Algebraic, names: Mapping[str, str]) -> str:
    """Write a polynomial expanded, or by powers of one variable where that is shorter."""
    options = [expanded(poly, names)]
    mains = [name for name in poly.variables if name in _PLACE]
    if len(mains) == 1 < len(poly.variables) and not any(v.startswith("_") for v in poly.variables):
        return signed_sum(by_powers(poly, mains[0], names))
    for main in poly.variables if len(poly.variables) > 1 and len(poly.num) > 3 else ():
        if main in _PLACE or main == N:
            options.append(signed_sum(by_powers(poly, main, names)))
    return shortest(options)


def by_powers(poly: Algebraic, main: str, names: Mapping[str, str]) -> list[str]:
    """Write the terms of a polynomial in one variable, each with its coefficient in front."""
    powers = enumerate(poly.coefficients(main))
    return [scaled(c, monomial(letter(main, names), k), names) for k, c in powers if c]


def scaled(coefficient: Algebraic, tail: str, names: Mapping[str, str]) -> str:
    """Write a rational function times a factor, which may be empty, as one term of a sum."""
    if not tail and coefficient.den.is_one():
        return collected(coefficient, names)
    return str(rational(coefficient, names).times(tail))


@cached
def factored(poly: Algebraic, names: Mapping[str, str], *, fully: bool = False) -> Product:
    """Write a polynomial as a product. Factors are multiplied out again where that is shorter."""
    if (constant := poly.rational()) is not None:
        return Product(constant)
    found = factors(poly)
    single = [(f, k) for f, k in found if len(f.num) == 1]
    single.sort(key=lambda pair: _place(str(pair[0]), names))
    several = [(f, k) for f, k in found if len(f.num) > 1]
    options = [several]
    if not fully and sum(k for _, k in several) > 1:
        options.append([(prod((factor**k for factor, k in several), start=ONE), 1)])
    products = []
    for option in options:
        rest, parts = poly, list[str]()
        for factor, k in single + option:
            text = collected(factor, names)
            if text.startswith("-"):
                factor, text = -factor, collected(-factor, names)
            rest, parts = rest / factor**k, [*parts, raised(text, str(k))]
        products.append(Product(rest.rational() or fmpq(0), parts))
    return min(products, key=lambda product: width(multiplied(product.above)))


@cached
def rational(value: Algebraic, names: Mapping[str, str]) -> Product:
    below = factored(value.denominator, names, fully=True)
    return factored(value.numerator, names) / below
