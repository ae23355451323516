"""Algebraic functions, their series and their powers as LaTeX."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import NamedTuple

from flint import fmpq

from kernelproof.algebra.asymptotics.growth import Growth
from kernelproof.algebra.fields.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    generator,
    radicand,
    sqrt,
    variable,
)
from kernelproof.algebra.fields.univariate import by_monomial, common_denominator, primitive
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import PowerTerm, Value, terms_of
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import join
from kernelproof.models.classes import Count, exact
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation.polynomials import (
    LENGTH_LETTERS,
    Product,
    bracketed,
    collected,
    expanded,
    factored,
    is_sum,
    letter,
    monomial,
    multiplied,
    raised,
    rational,
    scaled,
    shortest,
    signed_sum,
    width,
)

Named = tuple[str, Algebraic]


@dataclass(frozen=True)
class Style:
    """The names that a formula may use.

    `radical` stands in for the square root, `roots` for the kernel's roots in a denominator,
    and `short` is a name for a power of z, such as ("x", 2).
    """

    radical: Named | None = None
    roots: tuple[Named, ...] = ()
    short: tuple[str, int] | None = None
    names: Mapping[str, str] = field(default_factory=dict)

    def shorten(self, value: Algebraic) -> Algebraic:
        found = deflate(value, LENGTH, self.short[1], self.short[0]) if self.short else None
        return value if found is None else found


PLAIN = Style()


def write(
    value: Algebraic, style: Style = PLAIN, *, above: Sequence[str] = (), below: Sequence[str] = ()
) -> str:
    """Write value · above / below, in the shortest of the forms that we know.

    >>> from kernelproof.algebra.fields.algebraic import sqrt
    >>> z = variable("z")
    >>> print(write(2 / (1 + sqrt(1 - 4 * z))))
    \\frac{1-\\sqrt{1-4z}}{2z}
    """
    if not value:
        return "0"
    options = [str(product.times(*above, below=below)) for product in products(value, style)]
    if not any((*above, *below)) and value.den.is_one() and not value.roots:
        options.insert(0, collected(style.shorten(value), style.names))
    return shortest(options)


def products(value: Algebraic, style: Style) -> Iterator[Product]:
    for name, zero in style.roots:
        rest = value * (variable(LEVEL) - zero)
        if _level_poles(rest) < _level_poles(value):
            yield from (p.times(below=[f"({LEVEL}-{name})"]) for p in products(rest, style))
            return
    short = style.shorten(value).shrunk()
    if not short.roots:
        yield rational(short, style.names)
        return
    root = short.roots[-1]
    symbol, meaning = f"\\sqrt{{{_radicand(radicand(root), style)}}}", generator(root)
    if style.radical is not None:
        name, named = style.radical
        if short.variables != value.variables:
            named = style.shorten(named)
        if named.roots == (root,):
            symbol, meaning = name, named
    yield from _over_radical(short, root.name, symbol, meaning, style)
    # With the radical below the line, where it often takes a factor of the denominator along.
    for k in _odd_powers(short, radicand(root)) if meaning == generator(root) else ():
        if symbol.startswith("\\sqrt"):
            power = symbol if k == 1 else raised(_radicand(radicand(root), style), f"{k}/2")
        else:
            power = raised(symbol, str(k))
        for product in _over_radical(short * meaning**k, root.name, symbol, meaning, style):
            yield product.times(below=[power])


def _level_poles(value: Algebraic) -> int:
    return len(value.denominator.coefficients(LEVEL))


def _radicand(value: Algebraic, style: Style) -> str:
    if value.roots:
        return write(value, Style(names=style.names))
    main = next((v for v in LENGTH_LETTERS if v in value.variables), None)
    if main is None or len(value.variables) == 1:
        return expanded(value, style.names)
    terms = enumerate(value.coefficients(main))
    return signed_sum(_term(c, main, k, style.names) for k, c in terms if c)


def _odd_powers(value: Algebraic, inside: Algebraic) -> Iterator[int]:
    if not inside.variables or inside.roots:
        return
    k = 1
    while value.denominator.size > (value * inside).denominator.size:
        yield k
        k, value = k + 2, value * inside


def _over_radical(
    value: Algebraic, root: str, symbol: str, meaning: Algebraic, style: Style
) -> Iterator[Product]:
    """Write value as factor·(A + B·symbol), with coprime polynomials A and B."""
    p, q, *_ = *value.coefficients(root), ZERO
    a, b = meaning.coefficients(root)
    p, q = (p - q * a / b).shrunk(), (q / b).shrunk()
    lower = Style(names=style.names)
    if not p or not q:
        yield from (product.times(symbol if q else "") for product in products(p or q, lower))
        return
    if p.roots or q.roots:
        scale = common_denominator([p, q])
        inside = signed_sum([write(p * scale, lower), write(q * scale, lower, above=[symbol])])
        outside = rational(1 / scale, style.names)
        yield replace(outside, above=[bracketed(inside), *outside.above])
        return
    second, first = primitive([q, p])
    for sign in (1, -1):
        free = first * sign
        plain = shortest([collected(free, style.names), str(factored(free, style.names))])
        parts = [plain, scaled(second * sign, symbol, style.names)]
        if plain.startswith("-") and not is_sum(plain) and not parts[1].startswith("-"):
            parts.reverse()
        outside = rational(p / first * sign, style.names)
        if outside.constant > 0:
            yield outside.times(bracketed(signed_sum(parts)))


def _term(coefficient: Algebraic, main: str, k: int, names: Mapping[str, str]) -> str:
    """Write coefficient·main^k, with the coefficient multiplied out, as in a printed series."""
    tail = monomial(letter(main, names), k)
    if k < 0 and coefficient.rational() is not None:
        return write(coefficient, below=[raised(letter(main, names), str(-k))])
    if coefficient.roots or not coefficient.den.is_one():
        return write(coefficient, Style(names=names), above=[tail])
    if len(coefficient.num) == 1 or not tail:
        return scaled(coefficient, tail, names)
    sign = "-" if all(c < 0 for c in coefficient.num.coeffs()) else ""
    return f"{sign}({expanded(-coefficient if sign else coefficient, names)}){tail}"


def first_terms(value: Algebraic, main: str, count: int) -> list[tuple[int, Algebraic]]:
    """Return the first nonzero terms of the expansion, or all of them if it ends."""
    return expand(value, main).nonzero_terms(count)


def write_series(terms: Sequence[tuple[int, Algebraic]], main: str, *, dots: bool = True) -> str:
    """Write the terms of a series, given with their exponents.

    >>> print(write_series(first_terms(1 / (1 - 2 * variable("z") ** 2), "z", 3), "z"))
    1+2z^2+4z^4+\\cdots
    """
    shown = [_term(c, main, k, {}) for k, c in terms]
    return signed_sum([*shown, "\\cdots"] if dots else shown)


def write_terms(terms: Sequence[Count], *, is_labelled: bool = False) -> str:
    """Write a series in z by the first numbers of objects."""

    def term(k: int, count: Algebraic) -> str:
        if not is_labelled or k < 2:
            return _term(count, LENGTH, k, {})
        return times(count, f"\\frac{{{raised(LENGTH, str(k))}}}{{{k}!}}")

    shown = [term(k, c) for k, c in enumerate(map(exact, terms)) if c]
    return signed_sum([*shown, f"O({raised(LENGTH, str(len(terms)))})"])


def write_powers(term: PowerTerm, aside: Algebraic) -> str:
    """Write a term without radicals as a product of irreducible factors with symbolic exponents.

    A power of `aside` stands beside a fraction that has such an exponent below the line.
    """
    constant, pairs = term.factored()
    product = Product(constant.rational() or fmpq(1))
    pairs.sort(key=lambda pair: (len(pair[0].num) > 1, pair[1].rational() is None, pair[0].size))
    below = [k for _, k in pairs if all(c < 0 for c in k.num.coeffs())]
    is_crowded, beside = any(k.variables for k in below), ""
    for factor, exponent in pairs:
        if exponent in below:
            product.below.append(raised(collected(factor, {}), expanded(-exponent)))
        elif is_crowded and factor == aside:
            beside = raised(collected(factor, {}), expanded(exponent))
        else:
            product.above.append(raised(collected(factor, {}), expanded(exponent)))
    return str(product) + beside


def write_family(value: Value, style: Style) -> str:
    """Write a sum of terms c·B^n. A named root, or its inverse, goes by that name as a base."""
    parts = []
    for term in terms_of(value):
        if term.residues:
            raise UnsupportedError("it has no closed form in its indices")
        options = []
        for choice in itertools.product(*(_powers(b, i, style) for i, b in term.bases.items())):
            coefficient = term.coefficient / prod((power.taken for power in choice), start=ONE)
            options.append(_with_powers(coefficient, choice, style))
        parts.append(shortest(options))
    return signed_sum(parts)


class _Power(NamedTuple):
    """One way to write base^index, which has `taken` a factor from the coefficient."""

    above: str = ""
    below: str = ""
    taken: Algebraic = ONE


def _powers(base: Algebraic, index: str, style: Style) -> list[_Power]:
    same, next_one = (expanded(variable(index) + k, style.names) for k in (0, 1))
    for name, root in style.roots:
        if base == root:
            return [_Power(raised(name, same)), _Power(raised(name, next_one), taken=base)]
        if base * root == 1:
            return [_Power("", raised(name, same)), _Power("", raised(name, next_one), base)]
    inverse = write(1 / base, style)
    up, down = raised(write(base, style), same), raised(inverse, same)
    if width(up) <= width(down):
        return [_Power(up)]
    return [_Power(raised(inverse, f"-{same}")) if "\\frac" in inverse else _Power("", down)]


def _with_powers(value: Algebraic, powers: Sequence[_Power], style: Style) -> str:
    """Write value·powers. A power of a fraction stands aside, so that fractions do not pile up."""
    beside = [power.above for power in powers if "\\frac" in power.above]
    above = [power.above for power in powers if power.above not in beside]
    below = [power.below for power in powers]
    front = write(value, style, above=above, below=below)
    if not beside:
        return front
    front = {"1": "", "-1": "-"}.get(front, bracketed(front) if is_sum(front) else front)
    return multiplied([front, *beside])


def fractional_power(base: str, exponent: fmpq) -> str:
    """Write a power as a factor, with a radical for the exponent 1/2, and empty for 0."""
    if exponent == fmpq(1, 2):
        return f"\\sqrt{{{base}}}"
    return raised(base, str(exponent)) if exponent else ""


def write_growth(growth: Growth, index: str) -> str:
    if growth.stirling:
        raise UnsupportedError("it grows faster or slower than any power")
    above, below = list[str](), list[str]()
    if growth.rate != 1:
        above.append(raised(write(growth.rate), index))
    constant, size = growth.constant, abs(growth.exponent)
    if PI in constant.variables and PI not in (constant * sqrt(variable(PI))).variables:
        constant = (constant * sqrt(variable(PI))).shrunk()
        inside = PI
        if growth.exponent < 0 and size.q == 2:
            inside, size = join([PI, raised(index, str(size.p))]), fmpq(0)
        below.append(f"\\sqrt{{{inside}}}")
    (above if growth.exponent > 0 else below).append(fractional_power(index, size))
    return write(constant, above=above, below=below)


def write_linear(pairs: Sequence[tuple[Algebraic, str]], style: Style) -> str:
    """Write a linear combination of symbols over one denominator. The symbol "" stands for 1."""
    pairs = [(c, symbol) for c, symbol in pairs if c]
    if len(pairs) < 2:
        return signed_sum(write(c, style, above=[symbol]) for c, symbol in pairs)
    parts = [p for c, _ in pairs for p in by_monomial(c, [r.name for r in c.roots[::-1]]).values()]
    common = parts[-1] / primitive(parts)[-1]
    if common.num.leading_coefficient() < 0:
        common = -common
    options = []
    for outside in (common, -common):
        inside = signed_sum(linear_terms([(c / outside, symbol) for c, symbol in pairs], style))
        options.append(str(rational(outside, style.names).times(bracketed(inside))))
    return shortest(options)


def linear_terms(pairs: Sequence[tuple[Algebraic, str]], style: Style) -> list[str]:
    """Write the terms of a linear combination. Symbols share a coefficient, up to sign."""
    groups: list[tuple[Algebraic, list[str]]] = []
    terms: list[str] = []
    named = [(c, symbol or "1") for c, symbol in pairs if c]
    for c, symbol in sorted(named, key=lambda pair: pair[1] == "1"):
        shared = next((g for g in groups if g[0] in (c, -c) and c.rational() not in (1, -1)), None)
        if shared is None and symbol == "1":
            terms.append(write(c, style))
        elif shared is None:
            groups.append((c, [symbol]))
        else:
            shared[1].append(symbol if shared[0] == c else f"-{symbol}")
    for c, symbols in groups:
        terms.append(times(c, signed_sum(symbols), style))
    return terms


def times(coefficient: Algebraic, latex: str, style: Style = PLAIN) -> str:
    """Write a coefficient in front of a formula, which stays out of the coefficient's fraction."""
    factor = bracketed(latex) if is_sum(latex) else latex
    if coefficient.rational() in (1, -1):
        return latex if coefficient == 1 else f"-{factor}"
    front = min(products(coefficient, style), key=lambda product: width(str(product)))
    is_fraction = any(front.below) or front.constant.q != 1
    return f"{front}{factor}" if is_fraction else str(front.times(factor))
