"""Algebraic functions, their series and their powers as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpq_mpoly

from kernelproof.algebra.asymptotics.growth import Growth
from kernelproof.algebra.fields.algebraic import (
    ZERO,
    Algebraic,
    generator,
    number,
    polynomial,
    radicand,
    sqrt,
    unify,
    variable,
)
from kernelproof.algebra.fields.univariate import common_denominator
from kernelproof.algebra.recurrences.holonomic import Coefficient, primitive
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import PowerTerm, Value, terms_of
from kernelproof.algebra.summation.geometric import PI
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import join
from kernelproof.notation.polynomials import (
    Product,
    bracketed,
    collected,
    expanded,
    factored,
    is_sum,
    letter,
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
        found = deflate(value, "z", self.short[1], self.short[0]) if self.short else None
        return value if found is None else found


PLAIN = Style()


def write(
    value: Algebraic, style: Style = PLAIN, *, above: Sequence[str] = (), below: Sequence[str] = ()
) -> str:
    """value · above / below, in the shortest of the forms that we know.

    >>> from kernelproof.algebra.fields.algebraic import sqrt
    >>> z = variable("z")
    >>> print(write(2 / (1 + sqrt(1 - 4 * z))))
    \\frac{1-\\sqrt{1-4z}}{2z}
    """
    if not value:
        return "0"
    extra = Product(fmpq(1), list(above), list(below))
    options = [str(product * extra) for product in products(value, style)]
    if not extra.above and not extra.below and value.den.is_one() and not value.roots:
        options.insert(0, collected(style.shorten(value), style.names))
    return shortest(options)


def products(value: Algebraic, style: Style) -> Iterator[Product]:
    for name, zero in style.roots:
        rest = value * (variable("u") - zero)
        if _u_degree(rest) < _u_degree(value):
            over = Product(fmpq(1), [], [f"(u-{name})"])
            yield from (product * over for product in products(rest, style))
            return
    short = style.shorten(value).shrunk()
    if not short.roots:
        yield rational(short, style.names)
        return
    root = short.roots[-1]
    symbol, meaning = f"\\sqrt{{{_radicand(radicand(root), style)}}}", generator(root)
    if style.radical is not None:
        named = (
            style.radical[1]
            if short.variables == value.variables
            else style.shorten(style.radical[1])
        )
        if named.roots == (root,):
            symbol, meaning = style.radical[0], named
    yield from _over_radical(short, root.name, symbol, meaning, style)
    # With the radical below the line, where it often takes a factor of the denominator along.
    for k in _odd_powers(short, radicand(root)) if meaning == generator(root) else ():
        named_below = raised(symbol, str(k))
        spelt = symbol if k == 1 else raised(_radicand(radicand(root), style), f"{k}/2")
        below = Product(fmpq(1), [], [spelt if symbol.startswith("\\sqrt") else named_below])
        rest = short * meaning**k
        yield from (p * below for p in _over_radical(rest, root.name, symbol, meaning, style))


def _u_degree(value: Algebraic) -> int:
    return len(value.denominator.coefficients("u"))


def _radicand(value: Algebraic, style: Style) -> str:
    if value.roots:
        return write(value, Style(names=style.names))
    main = next((v for v in ("z", "x") if v in value.variables), None)
    if main is None or len(value.variables) == 1:
        return expanded(value, style.names)
    terms = enumerate(value.coefficients(main))
    return signed_sum(_term(c, main, k, style.names) for k, c in terms if c)


def _odd_powers(value: Algebraic, inside: Algebraic) -> Iterator[int]:
    k = 1
    while (
        inside.variables
        and not inside.roots
        and value.denominator.size > (value * inside).denominator.size
    ):
        yield k
        k, value = k + 2, value * inside


def _over_radical(
    value: Algebraic, root: str, symbol: str, meaning: Algebraic, style: Style
) -> Iterator[Product]:
    """value as factor·(A + B·symbol), with coprime polynomials A and B."""
    p, q, *_ = *value.coefficients(root), ZERO
    a, b = meaning.coefficients(root)
    p, q = (p - q * a / b).shrunk(), (q / b).shrunk()
    if not p or not q:
        alone = Product(fmpq(1), [symbol] if q else [])
        yield from (product * alone for product in products(p or q, Style(names=style.names)))
        return
    if p.roots or q.roots:
        scale = common_denominator([p, q])
        lower = Style(names=style.names)
        inside = signed_sum([write(p * scale, lower), write(q * scale, lower, above=[symbol])])
        yield Product(fmpq(1), [bracketed(inside)]) * rational(1 / scale, style.names)
        return
    second, first = primitive([q, p])
    for sign in (1, -1):
        plain = shortest(
            [collected(first * sign, style.names), str(factored(first * sign, style.names))]
        )
        parts = [plain, scaled(second * sign, [symbol], style.names)]
        inside = signed_sum(
            parts[::-1] if plain[0] == "-" != parts[1][0] and not is_sum(plain) else parts
        )
        outside = rational(p / first * sign, style.names)
        if outside.constant > 0:
            yield outside * Product(fmpq(1), [bracketed(inside)])


def _term(coefficient: Algebraic, main: str, k: int, names: Mapping[str, str]) -> str:
    """coefficient·main^k, with the coefficient multiplied out, as in a printed series."""
    tail = [raised(letter(main, names), str(k))] * (k != 0)
    if k < 0 and coefficient.rational() is not None:
        return write(coefficient, below=[raised(letter(main, names), str(-k))])
    if coefficient.roots or not coefficient.den.is_one():
        return write(coefficient, Style(names=names), above=tail)
    if len(coefficient.num) == 1 or not tail:
        return scaled(coefficient, tail, names)
    sign = "-" if all(c < 0 for c in coefficient.num.coeffs()) else ""
    return f"{sign}({expanded(-coefficient if sign else coefficient, names)}){tail[0]}"


def first_terms(value: Algebraic, main: str, count: int) -> list[tuple[int, Algebraic]]:
    """The first nonzero terms of the expansion, or all of them if it ends."""
    found: list[tuple[int, Algebraic]] = []
    series, rest = expand(value, main), value
    n = series.start
    finite = not value.roots and len(value.denominator.num) == 1
    while len(found) < count and rest:
        if series[n]:
            found.append((n, series[n]))
            rest = rest - series[n] * variable(main) ** n if finite else rest
        elif main not in value.variables:
            break
        n += 1
    return found


def write_series(terms: Sequence[tuple[int, Algebraic]], main: str, *, dots: bool = True) -> str:
    """
    >>> print(write_series(first_terms(1 / (1 - 2 * variable("z") ** 2), "z", 3), "z"))
    1+2z^2+4z^4+\\cdots
    """
    return signed_sum([*(_term(c, main, k, {}) for k, c in terms), *["\\cdots"] * dots])


def write_terms(terms: Sequence[Coefficient]) -> str:
    """A series in z by all its first terms."""
    values = (polynomial(c) if isinstance(c, fmpq_mpoly) else number(c) for c in terms)
    shown = [_term(c, "z", k, {}) for k, c in enumerate(values) if c]
    return signed_sum([*shown, f"O({raised('z', str(len(terms)))})"])


def write_powers(term: PowerTerm, names: Mapping[str, str], *, flat: bool = False) -> Product:
    """A term without radicals, as a product of irreducible factors with symbolic exponents.

    Unless `flat`, a factor with a negative exponent goes below the line.
    """
    constant, pairs = term.factored()
    product = Product(constant.rational() or fmpq(1))
    pairs.sort(key=lambda pair: (len(pair[0].num) > 1, pair[1].rational() is None, pair[0].size))
    for factor, exponent in pairs:
        negative = not flat and all(c < 0 for c in exponent.num.coeffs())
        shown = expanded(-exponent if negative else exponent, names)
        (product.below if negative else product.above).append(
            raised(collected(factor, names), shown)
        )
    return product


def write_family(value: Value, style: Style) -> str:
    """A sum of terms c·B^n. A base that is a named root, or its inverse, goes by that name."""
    parts = []
    for term in terms_of(value):
        if term.residues:
            raise UnsupportedError("it has no closed form in its indices")
        options = [(term.coefficient, list[str](), list[str]())]
        for index, base in term.bases.items():
            n = variable(index)
            named = [
                (name, root, base == root)
                for name, root in style.roots
                if base * root == 1 or base == root
            ]
            if not named:
                up, down = (
                    raised(write(b, style), expanded(n, style.names)) for b in (base, 1 / base)
                )
                upper = width(up) <= width(down)
                options = [
                    (c, [*a, *[up] * upper], [*b, *[down] * (not upper)]) for c, a, b in options
                ]
                continue
            name, _root, upper = named[0]
            options = [
                (c / base**k, [*above, *[shown] * upper], [*below, *[shown] * (not upper)])
                for c, above, below in options
                for k in (0, 1)
                for shown in [raised(name, expanded(n + k, style.names))]
            ]
        parts.append(shortest(_with_powers(c, a, b, style) for c, a, b in options))
    return signed_sum(parts)


def _with_powers(value: Algebraic, above: list[str], below: list[str], style: Style) -> str:
    """A power of a fraction stands beside the coefficient, so that fractions do not pile up."""
    beside = [part for part in above if "\\frac" in part]
    beside += [re.sub(r"\^(\w)$", r"^{-\1}", part) for part in below if "\\frac" in part]
    above, below = ([part for part in parts if "\\frac" not in part] for parts in (above, below))
    front = write(value, style, above=above, below=below)
    if not beside:
        return front
    return multiplied(
        [{"1": "", "-1": "-"}.get(front, bracketed(front) if is_sum(front) else front), *beside]
    )


def write_growth(growth: Growth, index: str) -> str:
    if growth.stirling:
        raise UnsupportedError("it grows faster or slower than any power")
    above, below = list[str](), list[str]()
    if growth.rate != 1:
        above.append(raised(write(growth.rate), index))
    constant, size = growth.constant, abs(growth.exponent)
    if PI in constant.variables and PI not in (constant * sqrt(variable(PI))).variables:
        constant = (constant * sqrt(variable(PI))).shrunk()
        joint = growth.exponent < 0 and size.q == 2
        below.append(f"\\sqrt{{{join([PI, raised(index, str(size.p)) * joint])}}}")
        size = fmpq(0) if joint else size
    if size:
        shown = f"\\sqrt{{{index}}}" if size == fmpq(1, 2) else raised(index, str(size))
        (above if growth.exponent > 0 else below).append(shown)
    return write(constant, above=above, below=below)


def write_linear(pairs: Sequence[tuple[Algebraic, str]], style: Style) -> str:
    """A linear combination of symbols over one denominator. The symbol "" stands for 1."""
    pairs = [(c, symbol) for c, symbol in pairs if c]
    if len(pairs) < 2:
        return write(pairs[0][0], style, above=[pairs[0][1]] * bool(pairs[0][1])) if pairs else "0"
    scale = common_denominator(c for c, _ in pairs)
    content = ZERO
    for c, _ in pairs:
        for part in _parts(c * scale):
            a, b = unify(content, part)
            content = Algebraic(a.field, a.num.gcd(b.num))
    content *= _numeric_content([part / content for c, _ in pairs for part in _parts(c * scale)])
    options = []
    for sign in (1, -1):
        inside = signed_sum(
            linear_terms([(c * scale / content * sign, s) for c, s in pairs], style)
        )
        outside = rational(content / scale * sign, style.names)
        options.append(str(outside * Product(fmpq(1), [bracketed(inside)])))
    return shortest(options)


def _parts(value: Algebraic) -> list[Algebraic]:
    parts = [value]
    for root in reversed(value.roots):
        parts = [c for part in parts for c in part.coefficients(root.name) if c]
    return parts


def _numeric_content(polys: list[Algebraic]) -> fmpq:
    common = fmpq(0)
    for coefficient in (c for poly in polys for c in poly.num.coeffs()):
        common = common.gcd(coefficient)
    return common


def linear_terms(pairs: Sequence[tuple[Algebraic, str]], style: Style) -> list[str]:
    """The terms of a linear combination. Symbols with one coefficient, up to sign, share it."""
    groups: list[tuple[Algebraic, list[str]]] = []
    terms: list[str] = []
    for c, symbol in sorted(
        ((c, s or "1") for c, s in pairs if c), key=lambda pair: pair[1] == "1"
    ):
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
    """A coefficient in front of a formula, which stays out of the coefficient's fraction."""
    factor = bracketed(latex) if is_sum(latex) else latex
    if coefficient.rational() in (1, -1):
        return latex if coefficient == 1 else f"-{factor}"
    front = min(products(coefficient, style), key=lambda product: width(str(product)))
    return (
        f"{front}{factor}"
        if front.below or front.constant.q != 1
        else str(front * Product(fmpq(1), [factor]))
    )
