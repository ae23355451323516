"""What a template can ask of a model: each answer is LaTeX, derived and never typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce, wraps
from math import gcd
from typing import ParamSpec, TypeVar

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.algebraic import variable as free
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.algebra.summation.family import indices_in
from kernelproof.errors import InputError, UnsupportedError
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.evaluate.domains.lazy_series import LazySeries
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr.definitions import Fixed, Levels, Parameter, StripLevels
from kernelproof.latex.printer import script
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.model_names import kernel_root
from kernelproof.meaning.scope import Key, Pattern, Scope, pattern_of, spelling
from kernelproof.meaning.syntax import callee_of, sole_expression
from kernelproof.models.areas.fractions import continued_fraction
from kernelproof.models.classes import NotAlgebraicError
from kernelproof.models.equations import Equations
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import State
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation import steps
from kernelproof.notation.areas import equation_for, latex_fraction
from kernelproof.notation.functions import (
    Style,
    first_terms,
    write,
    write_family,
    write_growth,
    write_linear,
    write_series,
)
from kernelproof.notation.lagrange import Lagrange
from kernelproof.notation.polynomials import expanded, raised, signed_sum
from kernelproof.notation.strips import Layout
from kernelproof.output.escape import Tex
from kernelproof.repair.rederive import for_all_indices, lagrange_for, style_of

P = ParamSpec("P")
M = TypeVar("M", bound=Fixed | Levels)

# Encloses the reason why a formula could not be derived, in place of the formula.
MISSING = "\0"
_MAX_COUNTED = 100


def derived(method: Callable[P, str | Sequence[str]]) -> Callable[P, Tex]:
    """A formula that this model does not have spoils its own display, and not the paper.

    Several rows come back as one text, parted by line breaks.
    """

    @wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> Tex:
        try:
            found = method(*args, **kwargs)
        except NO_VALUE as obstacle:
            assert isinstance(args[0], Formulas)
            return args[0]._missing(obstacle)
        return Tex(found if isinstance(found, str) else "\n".join(found))

    return guarded


def _is_polynomial_in_level(value: Algebraic) -> bool:
    return not indices_in(value) and degree(value.denominator, LEVEL) == 0


@dataclass(frozen=True)
class SeriesTable:
    """`rows` holds each line's cells, and `formulas` the same numbers as series."""

    header: list[Tex]
    rows: list[list[Tex]]
    formulas: Tex


class Formulas:
    """The formulas of one model, under the names of one scope. See docs/templates.md."""

    def __init__(self, scope: Scope, solved: SolvedModel | None, strict: bool = False) -> None:
        self._scope, self._solved, self._strict = scope, solved, strict
        self._equations: dict[str, Equations] = {}

    def _missing(self, obstacle: Exception) -> Tex:
        if self._strict:
            raise InputError(str(obstacle).replace("$", "") or "this formula cannot be derived")
        return Tex(f"{MISSING}{obstacle}{MISSING}")

    def _node(self, latex: str) -> Node:
        if MISSING in latex:
            raise UnsupportedError(latex.split(MISSING)[1])
        if (node := sole_expression(latex)) is None:
            raise InputError(f"{latex!r} is not one expression")
        if node.flaw:
            raise InputError(f"in {latex!r}, {node.flaw.text}")
        node = self._scope.resolve(node)
        for name in Assertion(node, "=", node, self._scope).unknown:
            text = latex[name.span[0] : name.span[1]] or name.text
            raise UnsupportedError(f"nothing says what ${text}$ means")
        return node

    def _function(self, latex: str) -> Algebraic:
        return Calculator(self._scope).function(self._node(latex))

    def _style(self, radical: str | None, variable: str | None) -> Style:
        style = style_of(self._scope, frozenset((variable or "",)))
        return replace(style, radical=(radical, self._function(radical)) if radical else None)

    @derived
    def value(
        self,
        of: str,
        *,
        radical: str | None = None,
        variable: str | None = None,
        over: str | None = None,
        times: str | None = None,
    ) -> str:
        """A closed form. It is written with `times` and over `over`, if they fit the model."""
        style, node = self._style(radical, variable), self._node(of)
        assertion = Assertion(node, "=", node, self._scope)
        if (in_height := self._in_height(node)) is not None:
            return in_height
        if over or times:
            shaped = self._node(f"\\frac{{({of})\\cdot({over or 1})}}{{{times or 1}}}")
            rest = for_all_indices(shaped, assertion)
            above, below = [times] if times else [], [over] if over else []
            if isinstance(rest, Algebraic) and _is_polynomial_in_level(rest):
                return write(rest, style, above=above, below=below)
        return write_family(for_all_indices(node, assertion), style)

    def _in_height(self, node: Node) -> str | None:
        """One level of a strip, by the parameter if that has a name."""
        meaning, subscripts = self._scope.lookup(node) or (None, ())
        if not isinstance(meaning, StripLevels):
            return None
        level = Calculator(self._scope).integer(subscripts[0]) if subscripts else meaning.level
        form = meaning.strip.closed_form(meaning.last, level or 0)
        if not any(isinstance(other, Parameter) for other in self._scope.names.values()):
            layout = Layout(form)
            return layout.latex([*map(write, layout.bases)])
        key, parameter = self._parameter()
        layout = Layout(form.rewritten(parameter.conic(), key.letter), [free(key.letter)])
        return layout.latex([*map(write, layout.bases)])

    def _area(self, name: str) -> tuple[Pattern, Fixed]:
        node = self._node(name)
        pattern, (meaning, _) = pattern_of(node), self._scope.lookup(callee_of(node)) or (None, ())
        if not (
            pattern
            and LENGTH in pattern.arguments
            and isinstance(meaning, Fixed)
            and meaning.shifts
        ):
            raise InputError(
                f"{name!r} must be like F(z), and name one level of a model with an area"
            )
        return pattern, meaning

    @derived
    def area_equation(self, name: str) -> str:
        pattern, meaning = self._area(name)
        assert meaning.shifts
        return equation_for(spelling(pattern.key), pattern.arguments, meaning.shifts())

    @derived
    def continued_fraction(self, name: str) -> str:
        _, meaning = self._area(name)
        assert meaning.shifts and isinstance(meaning.solved, SolvedModel)
        model = replace(meaning.solved.model, end=meaning.level, last=meaning.last)
        return f"{name}={latex_fraction(continued_fraction(model, meaning.shifts()))}"

    def closed(self, *names: str, **options: str) -> Tex:
        """A row "name = value" for each name."""
        return Tex("\n".join(f"{name}={self.value(name, **options)}" for name in names))

    def _counted(self, of: str) -> Series:
        """The series of something that has no closed form."""
        return LazySeries(LENGTH, NormalForm(self._scope.roles))(lower(self._node(of), self._scope))

    def _terms(self, of: str, count: int, variable: str) -> list[tuple[int, Algebraic]]:
        try:
            value = self._style(None, variable).shorten(self._function(of))
        except NotAlgebraicError:
            return self._counted(of).nonzero_terms(count, _MAX_COUNTED)
        if LENGTH in value.variables and variable != LENGTH:
            raise UnsupportedError(f"${of}$ is not a series in ${variable}$")
        return first_terms(value, variable, count)

    @derived
    def series(self, of: str, terms: int, variable: str = LENGTH) -> str:
        return write_series(self._terms(of, terms, variable), variable)

    @derived
    def growth(self, of: str, index: str = "n") -> str:
        coefficient = lower(self._node(of), self._scope)
        return write_growth(leading_term(coefficient, self._scope.roles, index), index)

    def table(
        self, *names: str, terms: int, variable: str = LENGTH, closed: bool = False
    ) -> SeriesTable:
        try:
            found = [self._terms(name, terms, variable) for name in names]
        except (UnsupportedError, ZeroDivisionError) as obstacle:
            return SeriesTable([], [], self._missing(obstacle))
        firsts = [listed[0][0] if listed else 0 for listed in found]
        step = reduce(gcd, (n - listed[0][0] for listed in found for n, _ in listed), 0) or 1
        # One column for each power where the series share them, or else count from each first one.
        shared = all((first - min(firsts)) % step == 0 for first in firsts)
        starts = [min(firsts)] * len(names) if shared else firsts
        header = ["", "\\text{closed form}"] if closed else [""]
        if shared:
            header += [raised(variable, str(starts[0] + step * k)) for k in range(terms)]
        else:
            header.append("\\text{first power}")
            header += [f"{{}}\\cdot {raised(variable, str(step * k))}" for k in range(terms)]
        rows, formulas = [], []
        for name, listed, start in zip(names, found, starts, strict=True):
            powers = range(start, start + step * terms, step)
            shown = {n: c for n, c in listed if n < powers.stop}
            left = [name, self.value(name, variable=variable)] if closed else [name]
            first_power = [] if shared else [raised(variable, str(start))]
            cells = [write(shown[n]) if n in shown else "0" for n in powers]
            rows.append([Tex(cell) for cell in (*left, *first_power, *cells)])
            series = [write_series(list(shown.items()), variable)] if shown or not closed else []
            formulas.append("=".join([*left, *series]))
        return SeriesTable(list(map(Tex, header)), rows, Tex("\n".join(formulas)))

    @property
    def _model(self) -> SolvedModel:
        if self._solved is None:
            raise UnsupportedError("this part has no model")
        return self._solved

    def _half(self, side: str) -> Equations:
        if side not in ("above", "below"):
            raise InputError(f"side must be 'above' or 'below', not {side!r}")
        system = self._model.derivation.system
        system = system if side == "above" else system.mirrored()
        if system.ceiling is not None:
            raise UnsupportedError(f"the levels {side} 0 are finitely many, so no kernel arises")
        return self._equations.setdefault(side, Equations(system, 0))

    def _named(self, kind: type[M], fits: Callable[[M], bool], what: str) -> tuple[Key, M]:
        """The first name for such a thing, unless it belongs to another model."""
        own = None, self._solved
        for key, meaning in self._scope.names.items():
            if isinstance(meaning, kind) and fits(meaning) and meaning.solved in own:
                return key, meaning
        raise UnsupportedError(f"no name is given to {what}")

    def _naming(self, side: str, boundary: str = "level") -> steps.Naming:
        direction = 1 if side == "above" else -1

        def name_for(layer: str, kind: type[M], fits: Callable[[M], bool], where: str) -> Key:
            if len(self._model.layers(None)) == 1:
                what = "the paths"
            elif layer:
                what = f"the paths that end with {layer}"
            else:
                what = "the layer of the empty path (start_after can join it to another)"

            def is_it(meaning: M) -> bool:
                return fits(meaning) and self._model.layers(meaning.last) == (layer,)

            return self._named(kind, is_it, f"{what} {where}")[0]

        def level(layer: str, index: str, direction: int = direction) -> str:
            key = name_for(layer, Levels, lambda m: m.direction == direction, "at one level")
            return f"{key.letter}_{script(index)}"

        def is_sum(meaning: Fixed) -> bool:
            whole = (0,) if direction > 0 and self._model.model.floor == 0 else ()
            return meaning.kind == "levels" and meaning.direction in (direction, *whole)

        def function(layer: str, argument: str) -> str:
            key = name_for(layer, Fixed, is_sum, "at all levels from 0 on")
            return f"{spelling(key)}({argument})"

        def value(state: State) -> str:
            if boundary == "function" and state.level == 0:
                return function(state.layer, "0")
            return level(state.layer, str(direction * state.level), 1)

        return steps.Naming(level, function, value)

    def _owner(self, name: str) -> tuple[tuple[str, ...], str]:
        """The layers and the side of a name such as F(u)."""
        meaning, _ = self._scope.lookup(callee_of(self._node(name))) or (None, ())
        if not isinstance(meaning, Levels | Fixed) or meaning.solved is None:
            raise InputError(f"{name!r} does not name paths of the model")
        return self._model.layers(meaning.last), "below" if meaning.direction < 0 else "above"

    @derived
    def recursions(self, side: str = "above", negated: bool = False) -> list[str]:
        system = self._model.derivation.system
        system = system if side == "above" else system.mirrored()
        return steps.recursions(system, self._naming(side), -1 if negated else 1)

    @derived
    def mirror(self) -> list[str]:
        """The names for the levels below 0, by the names for those above."""
        below, above = self._naming("below"), self._naming("above")
        layers = self._model.layers(None)
        return [f"{below.level(layer, 'i')}={above.level(layer, '-i')}" for layer in layers]

    @derived
    def sums(self, side: str = "above", argument: str = LEVEL) -> list[str]:
        return steps.sums(self._model.layers(None), self._naming(side), argument)

    @derived
    def summed(self, side: str = "above") -> list[str]:
        return steps.summed(self._half(side), self._naming(side))

    @derived
    def equations(self, side: str = "above", boundary: str = "function") -> list[str]:
        return steps.functional(self._half(side), self._naming(side, boundary))

    @derived
    def isolated(self, name: str) -> str:
        (layer, *others), side = self._owner(name)
        if others:
            raise UnsupportedError(f"${name}$ is more than one layer")
        return f"{name}={steps.isolated(self._half(side), layer, self._naming(side, 'function'))}"

    @derived
    def solved(self, *names: str, boundary: str = "function") -> list[str]:
        rows = []
        for name in names:
            layers, side = self._owner(name)
            form = steps.solved(self._half(side), layers, self._naming(side, boundary))
            rows.append(f"{name}={form}")
        return rows

    def _root(self, side: str, small: bool) -> str:
        value = kernel_root(self._model, small, 1 if side == "above" else -1)
        key, _ = self._named(Fixed, lambda m: m.kind == "root" and m.value == value, "a root")
        return spelling(key)

    @derived
    def small_root(self, side: str = "above") -> str:
        return self._root(side, True)

    @derived
    def kernel(self, side: str = "above") -> str:
        """The kernel, and its factors."""
        roots = sorted(map(partial(self._root, side), (False, True)))
        return f"{steps.kernel(self._half(side))}={steps.factored_kernel(self._half(side), roots)}"

    @derived
    def cancelled(self, *names: str) -> list[str]:
        """Each function once the bad factor is divided out, still by the boundary values."""
        rows = []
        for name in names:
            layers, side = self._owner(name)
            root, naming = self._root(side, True), self._naming(side)
            rows.append(f"{name}={steps.cancelled(self._half(side), layers, root, naming)}")
        return rows

    @derived
    def boundary(
        self, name: str, *by: str, using: str | None = None, radical: str | None = None
    ) -> str:
        """One boundary value by others, from the first conditions that suffice."""
        target, *kept = (State(self._owner(n)[0][0], 0) for n in (name, *by))
        equations, bad = self._half("above"), self._model.derivation.bad_factor
        if using:
            conditions = list(equations.cancellation(self._owner(using)[0][0], bad))
        else:
            conditions = list(equations.conditions(bad))
        unknowns = [state for state in equations.boundary if state not in kept]
        for count in range(1, len(conditions) + 1):
            form = eliminate(conditions[:count], unknowns).get(target)
            if form is not None and form.keys() <= {None, *kept}:
                names: dict[State | None, str] = {None: ""}
                names.update(zip(kept, by, strict=True))
                pairs = [(form[s], text) for s, text in names.items() if s in form]
                return f"{name}={write_linear(pairs, self._style(radical, None))}"
        raise UnsupportedError(f"the cancellation does not give ${name}$ in this way")

    @derived
    def parts(self, name: str, argument: str = LEVEL) -> str:
        """A total as the sum of its layers: F(u)+G(u), or f_j+g_j."""
        layers, side = self._owner(name)
        naming = self._naming(side)
        each = naming.level if self._node(name).kind == "subscript" else naming.function
        return signed_sum(each(layer, argument) for layer in layers)

    def _parameter(self) -> tuple[Key, Parameter]:
        return self._named(Parameter, lambda _: True, "the parameter")

    @derived
    def substitution(self, of: str) -> str:
        """A function of the length, by the parameter."""
        key, parameter = self._parameter()
        return f"{of}={write(parameter.conic().rewrite(self._function(of), key.letter))}"

    @derived
    def trinomial(self) -> str:
        """The definition of the trinomial coefficients that go with the substitution."""
        conic = self._parameter()[1].conic()
        weights = ",".join(map(write, conic.weights))
        phi = write_series(list(enumerate(conic.weights)), "t", dots=False)
        return f"\\binom{{n;{weights}}}{{k}}=[t^k]({phi})^n"

    def _lagrange(self, of: str) -> Lagrange:
        node = self._node(of)
        value = for_all_indices(node, Assertion(node, "=", node, self._scope))
        return lagrange_for(value, self._scope)

    @derived
    def coefficient(self, of: str, *links: str, name: str = "", radical: str | None = None) -> str:
        """Links of the way from a coefficient to its explicit formula, joined by "="."""
        found = self._lagrange(of)
        made: dict[str, Callable[[], str]] = {
            LENGTH: lambda: found.in_length(self._style(radical, None)),
            "x": lambda: found.in_length(self._style(None, found.x)),
            "substituted": found.substituted,
            "dx": found.contour_in_length,
            "dv": found.contour_in_parameter,
            "v": found.in_parameter,
            "expanded": found.in_expanded_form,
            "polynomial": found.polynomial,
            "expansion": found.expansion,
            "weight": lambda: "=".join(found.weight("k")),
            "convolution": lambda: found.convolution(name, "k"),
            "explicit": found.explicit,
        }
        if unknown := [link for link in links if link not in made]:
            raise InputError(f"there is no link {unknown[0]!r}; the choices are {', '.join(made)}")
        return "=".join(made[link]() for link in links)

    @derived
    def sequence(self, of: str, terms: int, variable: str = LENGTH) -> str:
        try:
            series = expand(self._style(None, variable).shorten(self._function(of)), variable)
        except NotAlgebraicError:
            series = self._counted(of)
        return ",".join([*(expanded(c, {}) for c in series.terms(0, terms)), "\\dots"])
