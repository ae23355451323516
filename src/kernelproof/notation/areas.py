"""The equations and the continued fraction for the area, as LaTeX and as plain text."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.latex.printer import join, script
from kernelproof.models.areas.arches import DifferenceEquations, lifted
from kernelproof.models.areas.fractions import ContinuedFraction
from kernelproof.models.results import AreaResults
from kernelproof.models.variables import LENGTH
from kernelproof.notation import plain
from kernelproof.notation.functions import Style, write
from kernelproof.notation.polynomials import letter, raised, signed_sum
from kernelproof.notation.results import TOO_LONG, Stage, fits

SHOWN_LEVELS = 4


def unknown(k: int) -> str:
    """Name the k-th unknown y, y_A, y_B, …, which no marker can be called."""
    return f"y_{ascii_uppercase[(k - 1) % 26] * ((k + 25) // 26)}" if k else "y"


def arguments(equations: DifferenceEquations) -> list[str]:
    """The last of them is the one that marks the steps."""
    return list(dict.fromkeys((LENGTH, equations.step)))


def plain_equations(equations: DifferenceEquations) -> list[tuple[str, str]]:
    """Return the two sides of each."""
    *fixed, step = arguments(equations)
    moved = ", ".join([*fixed, f"{equations.area.lstrip('_')}*{step}"])

    def right(side: Algebraic) -> str:
        return re.sub(r"\bX(\d+)", lambda m: f"{unknown(int(m[1]))}({moved})", plain.plain(side))

    own = ", ".join([*fixed, step])
    return [(f"{unknown(k)}({own})", right(side)) for k, side in enumerate(equations.sides)]


def repetition(fraction: ContinuedFraction) -> str:
    earlier = (
        "the one before it" if fraction.period == 1 else f"the one {fraction.period} before it"
    )
    return f"After its first {len(fraction.terms)} terms, each is {earlier}"


def _depth(fraction: ContinuedFraction) -> int:
    return max(SHOWN_LEVELS, len(fraction.terms) + 1)


def plain_fraction(fraction: ContinuedFraction) -> str:
    constant, terms = fraction.first(_depth(fraction))
    text = "..." if fraction.period else ""
    for a, b in reversed(terms):
        below = plain.added(filter(None, [plain.plain(b), text]))
        text = f"{plain.operand(plain.plain(a))}/({below})"
    return plain.added([plain.plain(constant), text]) if constant else text


def equation_for(name: str, arguments: Sequence[str], equations: DifferenceEquations) -> str:
    """Write the one equation of a function that has these arguments, among which is z."""
    moved = (join([letter(equations.area, {}), x]) if x == LENGTH else x for x in arguments)
    style = Style(names={lifted(0): f"{name}({','.join(moved)})"})
    return f"{name}({','.join(arguments)})={write(equations.sides[0], style)}"


def _latex_equations(equations: DifferenceEquations) -> Iterator[str]:
    *fixed, step = arguments(equations)

    def call(k: int, last: str) -> str:
        name, _, label = unknown(k).partition("_")
        return f"{name}{f'_{script(label)}' if label else ''}({','.join([*fixed, last])})"

    moved = join([letter(equations.area, {}), step])
    style = Style(names={lifted(k): call(k, moved) for k in range(len(equations.sides))})
    return (f"{call(k, step)}={write(side, style)}" for k, side in enumerate(equations.sides))


def latex_fraction(fraction: ContinuedFraction) -> str:
    constant, terms = fraction.first(_depth(fraction))
    text = "\\cdots" if fraction.period else ""
    for a, b in reversed(terms):
        sign, below = "-" if a.sign() < 0 else "", signed_sum(filter(None, [write(b), text]))
        text = f"{sign}\\cfrac{{{write(a * a.sign())}}}{{{below}}}"
    return signed_sum([write(constant), text] if constant else [text])


def area_stages(results: AreaResults) -> Iterator[Stage]:
    """Yield what is known of the generating function itself."""
    if (equations := results.equations) is None:
        return
    q, step = letter(equations.area, {}), equations.step
    text = "Cut the paths into arches. Lifting a path by one level puts "
    text += f"${join([q, step])}$ for ${step}$"
    if step != LENGTH:
        text += f", where ${step}$ marks each step, and is set to $1$ in the end"
    text += ". So the generating function $y$ is the power series that is fixed by:"
    if fits(equations.sides):
        yield Stage("functional equations", text, list(_latex_equations(equations)))
    else:
        yield Stage("functional equations", f"{text[:-1]} such equations. {TOO_LONG}")
    if (fraction := results.fraction) and fits(c for term in fraction.terms for c in term):
        text = "Putting each equation into the one before gives a continued fraction"
        if period := fraction.period:
            text += f". {repetition(fraction)},"
            text += f" with ${join([raised(q, str(period)), step])}$ for ${step}$"
        yield Stage("continued fraction", f"{text}:", [f"y={latex_fraction(fraction)}"])
