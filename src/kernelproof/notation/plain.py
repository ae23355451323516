"""Exact values as plain text that `sympy.sympify` reads."""

import re
from collections.abc import Iterable

from flint import fmpq_mpoly

from kernelproof.algebra.fields.algebraic import Algebraic, radicand
from kernelproof.algebra.fields.field import coefficients_in, content
from kernelproof.algebra.fields.univariate import factors
from kernelproof.algebra.recurrences.holonomic import Coefficient, N, Y
from kernelproof.models.variables import LENGTH

# Longer polynomials are not factored.
_FACTORED_TERMS = 60
_GROUP = 100
# The length, and the parameter of a conic.
_ASCENDING = (LENGTH, "v", "_v")


def term(value: Coefficient | Algebraic | str) -> str:
    """Write one term of a series."""
    if isinstance(value, Algebraic):
        return plain(value)
    if isinstance(value, fmpq_mpoly):
        return str(value).replace("^", "**").replace("_", "")
    return str(value)


def plain(value: Algebraic) -> str:
    """Write an algebraic function as one fraction, factored where that is not much longer.

    >>> from kernelproof.algebra.fields.algebraic import sqrt, variable
    >>> z = variable("z")
    >>> plain(2 / (1 + sqrt(1 - 4 * z)))
    '(1 - sqrt(1 - 4*z))/(2*z)'
    """
    value = value.shrunk()
    if value.den.is_one() and not value.roots and content([value.num]).q == 1:
        return _collected(value)
    above, below = value.numerator, value.denominator
    sign = 1 if below.num.coeffs()[-1] > 0 else -1
    scale = (content([above.num]) / content([below.num])).q / content([below.num]) * sign
    top = _collected(above * scale) if above.roots else factored(above * scale)
    if (bottom := factored(below * scale)) == "1":
        return top
    return f"{operand(top)}/{f'({bottom})' if _outside(bottom, ' *') else bottom}"


def _outside(text: str, marks: str) -> bool:
    """Say whether one of these characters stands outside all brackets, and in no power's **."""
    depth = 0
    for char in re.findall(r"[() */^-]", text.replace("**", "^")):
        depth += (char == "(") - (char == ")")
        if not depth and char in marks:
            return True
    return False


def operand(text: str) -> str:
    return f"({text})" if _outside(text, " ") else text


def power(base: str, exponent: object) -> str:
    if exponent == 1:
        return operand(base)
    shown = str(exponent) if str(exponent).isalnum() else f"({exponent})"
    return f"{f'({base})' if _outside(base, ' */^-') else base}**{shown}"


def times(coefficient: str, factor: str) -> str:
    if not factor:
        return coefficient
    return {"1": "", "-1": "-"}.get(coefficient, f"{operand(coefficient)}*") + factor


def added(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace(" + -", " - ") or "0"


def factored(poly: Algebraic) -> str:
    """Write a polynomial as a product, where that is not much longer."""
    whole = _collected(poly)
    if poly.roots or not 1 < len(poly.num) <= _FACTORED_TERMS:
        return whole
    rest, parts = poly, []
    for factor, k in factors(poly):
        factor = -factor if _collected(factor).startswith("-") else factor
        rest /= factor**k
        parts.append(power(_collected(factor), k))
    product = times(str(rest), "*".join(parts))
    return product if product != f"({whole})" and len(product) < len(whole) + 8 else whole


def _long(poly: fmpq_mpoly) -> str:
    """Write it as FLINT does, in brackets that keep Python's parser within its depth."""
    terms = term(poly).replace(" - ", " + -").split(" + ")
    while len(terms) > _GROUP:
        terms = [f"({added(terms[k : k + _GROUP])})" for k in range(0, len(terms), _GROUP)]
    return added(terms)


def _collected(poly: Algebraic) -> str:
    """Write it by powers of its first root or variable: ascending, except in n and markers."""
    roots = {root.name: root for root in reversed(poly.roots)}
    present = [n for n, d in zip(poly.field.position, poly.num.degrees(), strict=True) if d > 0]
    if not present:
        return str(poly)
    if len(poly.num) > _FACTORED_TERMS and not roots and Y not in present:
        return _long(poly.num)
    main = next((name for name in (*roots, Y, LENGTH, N) if name in present), present[-1])
    base = f"sqrt({plain(radicand(roots[main]))})" if main in roots else main.lstrip("_")
    terms = []
    for k, part in enumerate(coefficients_in(poly.num, main)):
        if c := Algebraic(poly.field, part):
            shown = factored(c) if (k and main in roots) or main == Y else _collected(c)
            if k and shown.startswith("-") and _outside(shown, " "):
                shown = "-" + operand(factored(-c))
            terms.append(times(shown, power(base, k) if k else ""))
    return added(terms if main in roots or main in _ASCENDING else terms[::-1])
