"""A closed form in the height h, and the average height, as LaTeX and as plain text."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import Algebraic, variable
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.series.conic import Parametrisation
from kernelproof.algebra.summation.family import INDEX
from kernelproof.latex.printer import script
from kernelproof.models.results import StripResults, spare_letter
from kernelproof.models.strips import InHeight, Power
from kernelproof.models.variables import HEIGHT, LENGTH
from kernelproof.notation import plain
from kernelproof.notation.functions import times, write
from kernelproof.notation.polynomials import bracketed, expanded, is_sum, raised, signed_sum
from kernelproof.notation.results import TOO_LONG, Constants, Stage, fits

_H = variable(INDEX + HEIGHT)
_MULTIPLES, _SHIFTS = range(1, 5), sorted(range(-8, 13), key=abs)


class Term(NamedTuple):
    """coefficient·bases[base]^(multiple·h + shift), or just the coefficient for the multiple 0."""

    coefficient: Algebraic
    base: int = 0
    multiple: int = 0
    shift: int = 0


class Layout:
    """factor·(sum of `above`)/(sum of `below`), with few bases and short coefficients."""

    def __init__(self, form: InHeight, bases: Sequence[Algebraic] = ()) -> None:
        self.bases, self.factor = list(bases), form.above[0].coefficient if form.above else _H * 0
        powers = [Power(c / self.factor, base) for c, base in form.above]
        in_order = sorted([*powers, *form.below], key=lambda power: power.base.size)
        for power in in_order:
            self._term(power)
        self.above, self.below = ([*map(self._term, side)] for side in (powers, form.below))

    def _term(self, power: Power) -> Term:
        coefficient, base = power
        if base == 1:
            return Term(coefficient)
        ways = (
            (k, m) for k, known in enumerate(self.bases) for m in _MULTIPLES if known**m == base
        )
        k, multiple = next(ways, (len(self.bases), 1))
        self.bases[k:] = self.bases[k:] or [base]
        terms = (Term((coefficient / self.bases[k] ** j).shrunk(), k, multiple, j) for j in _SHIFTS)
        return min(terms, key=lambda term: _size(term.coefficient))

    def plain(self, names: Sequence[str]) -> str:
        def term(found: Term) -> str:
            coefficient, k, multiple, shift = found
            exponent = plain.added(
                [plain.times(str(multiple), HEIGHT), *[str(shift)] * bool(shift)]
            )
            power = plain.power(names[k], exponent) if multiple else ""
            return plain.times(plain.plain(coefficient), power)

        above, below = (plain.added(map(term, side)) for side in (self.above, self.below))
        text = plain.times(plain.plain(self.factor), "" if above == "1" else plain.operand(above))
        return text if below == "1" else f"{plain.operand(text)}/({below})"

    def latex(self, names: Sequence[str]) -> str:
        def term(found: Term) -> str:
            coefficient, k, multiple, shift = found
            if not multiple:
                return write(coefficient)
            return times(coefficient, raised(names[k], expanded(multiple * _H + shift)))

        above, below = (signed_sum(map(term, side)) for side in (self.above, self.below))
        if below == "1":
            return write(self.factor) if above == "1" else times(self.factor, above)
        front = write(self.factor)
        front = "" if front == "1" else f"{bracketed(front) if is_sum(front) else front}\\cdot"
        return f"{front}\\frac{{{above}}}{{{below}}}"

    @property
    def values(self) -> list[Algebraic]:
        return [self.factor, *self.bases, *(t.coefficient for t in (*self.above, *self.below))]


def _size(value: Algebraic) -> tuple[int, int]:
    return value.size, int(value.num.total_degree() + value.den.total_degree())


def in_parameter(results: StripResults) -> tuple[str, Parametrisation, Layout] | None:
    """Return the parameter's letter, the substitution, and the closed form after it."""
    if results.substitution is None:
        return None
    (conic, form), v = results.substitution, spare_letter(results.problem, "vts")
    return v, conic, Layout(form, [variable(v)])


def strip_stages(results: StripResults) -> Iterator[Stage]:
    v = spare_letter(results.problem, "vts")
    yield from closed_stages(results.form, results.substitution, v)
    if results.average_height:
        yield average_stage(results.average_height, has_markers=bool(results.problem.markers))


def closed_stages(
    form: InHeight, substitution: tuple[Parametrisation, InHeight] | None, v: str
) -> Iterator[Stage]:
    layout = Layout(form)
    text = f"For each ${HEIGHT}\\ge{form.start}$, the generating function $y$ is given by"
    if fits(layout.values):
        count = len(layout.bases)
        names = [f"\\rho_{script(str(k + 1))}" if count > 1 else "\\rho" for k in range(count)]
        rows = [f"{name}={write(base)}" for name, base in zip(names, layout.bases, strict=True)]
        yield Stage("closed form", f"{text}:", [*rows, f"y={layout.latex(names)}"])
    else:
        yield Stage("closed form", f"{text} powers of the kernel's roots. {TOO_LONG}")
    if substitution and fits((layout := Layout(substitution[1], [variable(v)])).values):
        conic = substitution[0]
        length = f"{raised(LENGTH, str(conic.period))}={write(variable(v) / conic.phi(v))}"
        rows = [length, f"y={layout.latex([*map(write, layout.bases)])}"]
        yield Stage("parametrisation", "A substitution removes the square root:", rows)


def average_stage(height: tuple[Constant, bool], *, has_markers: bool) -> Stage:
    (constant, is_meander), constants = height, Constants()
    inside = constants.times(constant, ["\\pi", "n"], [])
    row = "\\mu_n\\sim" + "2\\log(2)" * is_meander + f"\\sqrt{{{inside}}}"
    text = "With no ceiling" + " and 1 for each marker" * has_markers
    text += f", the paths of length $n$ have this average height{constants.where}:"
    return Stage("average height", text, [row])
