"""Changes of variable: x = z², and x = v/φ(v), which defines v as a power series."""

from dataclasses import dataclass, field, replace
from functools import cache

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.fields.univariate import degree, roots_of
from kernelproof.algebra.series.calculus import substitute
from kernelproof.algebra.series.conic import Parametrisation
from kernelproof.algebra.series.implicit import series_solution, solve
from kernelproof.algebra.series.laurent import valuation
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.expr.definitions import Definition, Length, Parameter
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import (
    DEPENDENT,
    INDEX_LETTERS,
    LENGTHS,
    LEVELS,
    NEVER_NAMES,
    PARAMETERS,
    SERIES_LETTERS,
)
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.model_names import length_power
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.syntax import base_of

_Named = tuple[Key, Definition]
_NOT_RATIONAL: tuple[Kind, ...] = ("subscript", "root", "series", "dots", "order", "extraction")


@dataclass(frozen=True)
class _Inverse(Parametrisation):
    """A parametrisation whose φ, a function of `letter`, need not be a polynomial."""

    function: Algebraic = field(default_factory=lambda: ZERO)
    letter: str = ""

    def phi(self, name: str) -> Algebraic:
        return substitute(self.function, {self.letter: variable(name)})


def bind_substitution(reading: Reading, at: int) -> bool:
    statement, bindings, line = reading.statement(at), reading.bindings, reading.line(at)
    scope, used = bindings.scope, bindings.used
    found = _length_in(statement, used, line) or _parameter_in(statement, scope, used, line)
    if found is None or found[0] in bindings.base.names:
        return False
    key, meaning = found
    old = bindings.current.get(key)
    if old and reading.agrees(statement, scope):
        bindings.confirm(key, reading.extent(at))
        return True
    if old and old.strong and old.is_near(reading.extent(at)):
        return False
    binding = reading.binding(at, meaning)
    if isinstance(meaning, Parameter):
        binding = replace(
            binding,
            rests_on=statement.letters.intersection(LENGTHS[1:]),
            rebuild=lambda new: (_parameter_in(statement, new, frozenset(), line) or found)[1],
        )
    bindings.bind(key, binding)
    # Once x is z², the v of an earlier x = v/φ(v) is a function of z.
    for other, held in list(bindings.current.items()):
        if isinstance(held.meaning, Parameter) and key.letter in held.rests_on and held.rebuild:
            bindings.bind(other, replace(held, meaning=held.rebuild(bindings.scope)))
    reading.placed[at].defines[0] = f"it is a substitution, and introduces ${key.letter}$"
    return True


def _length_in(statement: Statement, used: frozenset[str], line: int) -> _Named | None:
    """Read x = z² or z² = x. `used` has the variables of the functions that are known."""
    if len(statement.nodes) != 2:
        return None
    for name, value in (statement.nodes, statement.nodes[::-1]):
        if name.kind != "letter" or value.kind != "power" or name.text in (*used, LENGTHS[0]):
            continue
        base, exponent = value.children
        small = name.text.lower() in SERIES_LETTERS and base.text in LENGTHS
        if small and base != name and exponent.text in ("2", "3", "4", "5", "6"):
            return Key(name.text), length_power(base.text, int(exponent.text), (line,))
    return None


def _parameter_in(
    statement: Statement, scope: Scope, used: frozenset[str], line: int
) -> _Named | None:
    """Read an equation that gives a length variable as a rational function of a new letter."""
    sides = statement.nodes[:2]
    letters = sides[0].letters | sides[1].letters
    if any(side.find(*_NOT_RATIONAL) for side in sides):
        return None
    lengths = [x for x in scope.roles.lengths if x in letters]
    small = filter(str.islower, letters - used - INDEX_LETTERS - NEVER_NAMES)
    new = sorted(small, key=lambda x: ((*PARAMETERS, x).index(x), x))
    if not lengths or not new or new[0] == lengths[0] or not _is_alone(sides, lengths[0], new[0]):
        return None
    names = {k: m for k, m in scope.names.items() if k not in (Key(lengths[0]), Key(new[0]))}
    free = Scope(names, letters)
    try:
        left, right = (Calculator(free).function(free.resolve(side, letters)) for side in sides)
        return Key(new[0]), _parameter((left - right).numerator, lengths[0], new[0], scope, line)
    except NO_VALUE:
        return None


def _is_alone(sides: tuple[Node, ...], length: str, new: str) -> bool:
    """Whether it reads x = ..., x² = ... or v = x·φ(v). A kernel equation in u is none of these."""
    head = base_of(sides[0])
    if head.kind != "letter":
        return False
    if head.text == new:
        return new not in (*LEVELS, DEPENDENT) and new in sides[1].letters
    return head.text == length and length not in sides[1].letters


def _parameter(equation: Algebraic, x: str, v: str, scope: Scope, line: int) -> Parameter:
    power = degree(equation, x)
    lower, *middle, lead = equation.coefficients(x) if power > 0 else (ZERO, ZERO)
    if power < 1 or any(middle) or degree(equation, v) < 1 or equation.roots:
        raise UnsupportedError("it is no substitution")
    (image,) = roots_of(lower + lead * variable("_x"), "_x")
    if not image or valuation(image, v) != 1 or image == variable(v):
        raise UnsupportedError("the substitution cannot be inverted at 0")
    meaning = scope.names.get(Key(x))
    if meaning is not None and not isinstance(meaning, Length):
        raise UnsupportedError("it is no substitution")
    base, period = (meaning.base, meaning.power * power) if meaning else (x, power)

    @cache
    def conic() -> Parametrisation:
        equations = [(image - variable(base) ** period).numerator]
        inverse = solve(equations, series_solution(equations, {v: ZERO}, base), base)[v]
        phi = variable(v) / image
        weights = () if v in phi.denominator.variables else phi.coefficients(v)
        return _Inverse(period, tuple(w.shrunk() for w in weights), inverse, base, phi, v)

    return Parameter(
        description=f"the parameter of the substitution at line {line}",
        given=(*(meaning.given if meaning else ()), line),
        compute=lambda: conic().parameter,
        conic=conic,
        length_variable=base,
    )
