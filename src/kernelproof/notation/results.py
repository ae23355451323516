"""The results for one generating function, as sentences with rows of LaTeX."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from kernelproof.algebra.asymptotics.moments import Moments, Terms
from kernelproof.algebra.asymptotics.singularities import Asymptotics
from kernelproof.algebra.fields.algebraic import Algebraic, horner, number, variable
from kernelproof.algebra.numbers.constants import Constant
from kernelproof.algebra.recurrences.holonomic import N, Y
from kernelproof.algebra.summation.family import INDEX, PowerTerm
from kernelproof.errors import UnsupportedError
from kernelproof.latex.printer import script
from kernelproof.models.classes import CombinatorialClass
from kernelproof.models.generating import GeneratingFunction
from kernelproof.models.results import Conic, ModelResults, spare_letter
from kernelproof.models.variables import LENGTH
from kernelproof.notation.functions import fractional_power, write, write_series
from kernelproof.notation.lagrange import Lagrange
from kernelproof.notation.polynomials import (
    Product,
    bracketed,
    expanded,
    letter,
    monomial,
    raised,
    scaled,
    signed_sum,
)

# A formula with more monomials than this is of no use on paper.
MAX_PRINTED = 160
TOO_LONG = "It is too long to print."
_MAX_CHARACTERS = 1200


@dataclass(frozen=True)
class Stage:
    """One step of an account. `text` is a few sentences, with formulas between dollar signs."""

    name: str
    text: str
    rows: Sequence[str] = ()


def fits(values: Iterable[Algebraic]) -> bool:
    polys = [poly for value in values for poly in (value.num, value.den) if not poly.is_one()]
    return sum(map(len, polys)) <= MAX_PRINTED and sum(len(str(p)) for p in polys) < 1500


def series_row(name: str, function: GeneratingFunction) -> str:
    count = 5 if function.markers else 8
    terms = function.first_terms(count)
    dots = not function.is_polynomial or len(terms) == count
    return f"{name}={write_series(terms, LENGTH, dots=dots)}"


def _linear(name: str, text: str, pairs: list[tuple[Algebraic, str]], after: str = "") -> Stage:
    if not fits(c for c, _ in pairs):
        return Stage(name, f"{text} {TOO_LONG}")
    terms = (scaled(c, symbol, {}) for c, symbol in pairs if c)
    return Stage(name, text, [f"{signed_sum(terms)}=0{after}"])


def _length(period: int, residue: int) -> str:
    return expanded(period * variable(N) + residue)


def _term(a: str, period: int, residue: int) -> str:
    return f"{a}_{script(_length(period, residue))}"


def function_in_words(problem: CombinatorialClass, a: str) -> str:
    kind, scale = ("exponential ", "/n!") if problem.is_labelled else ("", "")
    return f"The {kind}generating function $y=\\sum_{{n\\ge0}}{a}_n{LENGTH}^n{scale}$"


def equations(problem: CombinatorialClass) -> Iterator[Stage]:
    function, a = problem.function, spare_letter(problem, "ac")
    closed = function.closed_form
    rows = [f"y={write(closed)}"] if closed is not None and fits([closed]) else []
    text = f"{function_in_words(problem, a)} is given by:"
    rows.append(series_row("y", function))
    yield Stage("generating function", text, list(dict.fromkeys(rows)))
    if function.degree > 1:
        powers = [monomial("y", k) for k in range(function.degree + 1)]
        pairs = list(zip(function.minimal.coefficients(Y), powers, strict=True))[::-1]
        text = f"Its minimal polynomial has degree {function.degree}."
        yield _linear("minimal polynomial", text, pairs)


def _holonomic(problem: CombinatorialClass) -> Iterator[Stage]:
    function, a = problem.function, spare_letter(problem, "ac")
    if function.degree > 1:
        equation = function.differential
        pairs = [(c, "y" + "'" * k) for k, c in enumerate(equation.coefficients)][::-1]
        text = f"It satisfies a linear differential equation of order {len(pairs) - 1}."
        yield _linear("differential equation", text, [*pairs, (equation.constant, "")])
    recurrence, initial = problem.recurrence, problem.initial
    pairs = [(p, _term(a, 1, k)) for k, p in enumerate(recurrence.coefficients)][::-1]
    text = f"Its coefficients satisfy a recurrence of order {recurrence.order}."
    stage = _linear("recurrence", text, pairs, f",\\quad n\\ge{recurrence.start}")
    yield stage
    if stage.rows and 0 < len(initial) <= 12 and fits(initial):
        first = enumerate(initial)
        values = (f"${a}_{script(str(k))}={expanded(c)}$" for k, c in first)
        yield Stage("starting values", f"It starts from {', '.join(values)}.")


def inversions(problem: CombinatorialClass, conic: Conic) -> dict[int, Lagrange]:
    """Return the coefficient of z^(period·n + r) by Lagrange inversion, for each residue r."""
    x, v = spare_letter(problem, "xt"), spare_letter(problem, "vs")
    return {
        r: Lagrange(PowerTerm(part), INDEX + "n", conic.parametrisation, x, v)
        for r, part in conic.parts.items()
    }


def _conic(problem: CombinatorialClass, conic: Conic) -> Iterator[Stage]:
    found, a, v = conic.parametrisation, spare_letter(problem, "ac"), spare_letter(problem, "vs")
    parts = {r: found.rewrite(part, v) for r, part in conic.parts.items()}
    if not fits(parts.values()):
        return
    y = signed_sum(write(part, above=[monomial(LENGTH, r)]) for r, part in parts.items())
    x = f"{raised(LENGTH, str(found.period))}={write(variable(v) / found.phi(v))}"
    yield Stage("parametrisation", "A substitution makes it rational:", [x, f"y={y}"])
    if problem.is_labelled:
        return
    try:
        rows = [
            f"{_term(a, found.period, r)}={inversion.in_parameter()}={inversion.explicit()}"
            for r, inversion in inversions(problem, conic).items()
        ]
    except UnsupportedError:
        return
    if sum(map(len, rows)) < _MAX_CHARACTERS:
        text = (
            f"Write $\\binom{{m;c_0,c_1,\\dots}}{{k}}$ for $[{v}^k](c_0+c_1{v}+\\cdots)^m$. "
            "Lagrange inversion gives, for $n\\ge0$:"
        )
        yield Stage("coefficients", text, rows)


class Constants:
    """Writes constants. One that radicals cannot say gets a name, and a sentence of its own."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def times(self, constant: Constant, above: list[str], below: list[str]) -> str:
        if constant.radicand is not None and constant.index == 1:
            return write(constant.radicand * constant.sign, above=above, below=below)
        if constant.radicand is not None:
            root = f"\\sqrt[{constant.index}]{{{write(constant.radicand)}}}"
            return str(Product(fmpq(constant.sign), [root, *above], below))
        name = f"\\kappa_{script(str(len(self.notes) + 1))}"
        note = f"${name}\\approx{constant.decimal}$"
        if (minimal := constant.minimal) is not None:
            shown = expanded(horner(map(number, minimal), variable("\\kappa")))
            short = len(shown) < 90
            note += f" is a root of ${shown}$" if short else f" has degree {len(minimal) - 1}"
        self.notes.append(note)
        return str(Product(fmpq(1), [name, *above], below))

    @property
    def where(self) -> str:
        return f", where {' and '.join(self.notes)}" if self.notes else ""


def _powers(of_pi: fmpq, of_n: fmpq) -> tuple[list[str], list[str]]:
    """Write π^of_pi·n^of_n as the factors above the line, and those below it."""
    pairs = (("\\pi", of_pi), ("n", of_n))
    above = [fractional_power(base, exponent) for base, exponent in pairs if exponent > 0]
    return above, [fractional_power(base, -exponent) for base, exponent in pairs if exponent < 0]


def _growth(problem: CombinatorialClass, found: Asymptotics) -> Stage:
    constants, a, rows = Constants(), spare_letter(problem, "ac"), []
    above, below = _powers(fmpq(-1, 2) if found.gamma.q == 2 else fmpq(0), found.exponent)
    if found.rate.radicand != 1:
        above.append(raised(constants.times(found.rate, [], []), "n"))
    gamma = [f"\\Gamma({found.gamma})"] if found.gamma.q > 2 else []
    for residue, c in found.constants.items():
        small = f"=o{bracketed(str(Product(fmpq(1), above, below)))}"
        right = f"\\sim {constants.times(c, above, gamma + below)}" if c else small
        left = _term(a, found.period, residue)
        if problem.is_labelled:
            size = _length(found.period, residue)
            left = f"\\frac{{{left}}}{{{size if size == 'n' else bracketed(size)}!}}"
        rows.append(left + right)
    start = "With 1 for each marker, the" if problem.markers else "The"
    text = f"{start} coefficients grow as follows{constants.where}:"
    return Stage("asymptotics", text, rows)


def _moments(problem: CombinatorialClass, marker: str, found: Moments) -> Stage:
    constants = Constants()

    def expansion(terms: Terms) -> str:
        pairs = terms.items()
        parts = (constants.times(c, *_powers(fmpq(b, 2), fmpq(a, 2))) for (a, b), c in pairs)
        return signed_sum([*parts, "o(1)"])

    rows = [f"\\mu_n={expansion(found.mean)}", f"\\sigma_n^2={expansion(found.variance)}"]
    length = f"n\\equiv{found.residue}\\pmod{{{found.period}}}" if found.period > 1 else "n"
    text = (
        f"On a uniformly random {' of '.join(problem.nouns)} ${length}$, the number of marks "
        f"${letter(marker, {})}$ has this mean and variance{constants.where}:"
    )
    return Stage("moments", text, rows)


def result_stages(results: ModelResults) -> list[Stage]:
    problem = results.problem
    stages = [*equations(problem), *(_holonomic(problem) if results.recurrence else ())]
    if results.conic:
        stages += _conic(problem, results.conic)
    if results.asymptotics:
        stages.append(_growth(problem, results.asymptotics))
    for marker, classes in results.moments.items():
        stages += [_moments(problem, marker, found) for found in classes or ()]
    return stages
