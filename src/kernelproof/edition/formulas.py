"""What a template can ask of a model: each answer is LaTeX, derived and never typed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial, reduce, wraps
from math import gcd
from typing import ParamSpec

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.fields.linear import eliminate
from kernelproof.algebra.fields.univariate import degree
from kernelproof.algebra.series.laurent import expand
from kernelproof.algebra.summation.family import CaseSplit, indices_in
from kernelproof.errors import InputError, UnsupportedError
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.expr.definitions import Fixed, Levels, Parameter
from kernelproof.latex.printer import script
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.model_names import kernel_root
from kernelproof.meaning.scope import Key, Scope, spelling
from kernelproof.models.equations import Equations
from kernelproof.models.solution import SolvedModel
from kernelproof.models.system import State
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation import steps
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
from kernelproof.output.escape import Tex
from kernelproof.repair.rederive import for_all_indices, lagrange_for, style_of

P = ParamSpec("P")

# Encloses the reason why a formula could not be derived, in place of the formula.
MISSING = "\0"
# A template asks for the same few names again and again.
_parsed = lru_cache(maxsize=256)(parse_formula)


def derived(method: Callable[P, str | Sequence[str]]) -> Callable[P, Tex]:
    """A formula that this model does not have spoils its own display, and not the paper.

    Several rows come back as one text, parted by line breaks.
    """

    @wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> Tex:
        try:
            found = method(*args, **kwargs)
        except (UnsupportedError, ZeroDivisionError, CaseSplit) as obstacle:
            assert isinstance(args[0], Formulas)
            return args[0]._missing(obstacle)
        return Tex(found if isinstance(found, str) else "\n".join(found))

    return guarded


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
        statements = _parsed(latex)
        if MISSING in latex:
            raise UnsupportedError(latex.split(MISSING)[1])
        if len(statements) != 1 or statements[0].relations:
            raise InputError(f"{latex!r} is not one expression")
        if flaw := statements[0].nodes[0].find("malformed", "unreadable"):
            raise InputError(f"in {latex!r}, {flaw.text}")
        node = self._scope.resolve(statements[0].nodes[0])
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
        if over or times:
            shaped = self._node(f"\\frac{{({of})\\cdot({over or 1})}}{{{times or 1}}}")
            rest = for_all_indices(shaped, assertion)
            if (
                isinstance(rest, Algebraic)
                and not indices_in(rest)
                and degree(rest.denominator, LEVEL) == 0
            ):
                return write(
                    rest, style, above=[times] if times else [], below=[over] if over else []
                )
        return write_family(for_all_indices(node, assertion), style)

    def closed(self, *names: str, **options: str) -> Tex:
        """A row "name = value" for each name."""
        return Tex("\n".join(f"{name}={self.value(name, **options)}" for name in names))

    def _terms(self, of: str, count: int, variable: str) -> list[tuple[int, Algebraic]]:
        value = self._style(None, variable).shorten(self._function(of))
        if LENGTH in value.variables and variable != LENGTH:
            raise UnsupportedError(f"${of}$ is not a series in ${variable}$")
        return first_terms(value, variable, count)

    @derived
    def series(self, of: str, terms: int, variable: str = LENGTH) -> str:
        return write_series(self._terms(of, terms, variable), variable)

    @derived
    def growth(self, of: str, index: str = "n") -> str:
        return write_growth(
            leading_term(lower(self._node(of), self._scope), self._scope.roles, index), index
        )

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
        header = ["", *["\\text{closed form}"] * closed, *["\\text{first power}"] * (not shared)]
        header += [
            raised(variable, str(starts[0] + step * k))
            if shared
            else f"{{}}\\cdot {raised(variable, str(step * k))}"
            for k in range(terms)
        ]
        rows, formulas = [], []
        for name, listed, start in zip(names, found, starts, strict=True):
            listed = [(n, c) for n, c in listed if n < start + step * terms]
            form = [self.value(name, variable=variable)] * closed
            cells = [
                write(dict(listed)[n]) if n in dict(listed) else "0"
                for n in range(start, start + step * terms, step)
            ]
            rows.append([name, *form, *[raised(variable, str(start))] * (not shared), *cells])
            formulas.append(
                "=".join(
                    [name, *form, *[write_series(listed, variable)] * bool(listed or not closed)]
                )
            )
        return SeriesTable(
            list(map(Tex, header)), [list(map(Tex, row)) for row in rows], Tex("\n".join(formulas))
        )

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

    def _named(self, fits: Callable[[object], bool], what: str) -> Key:
        for key, meaning in self._scope.names.items():
            if fits(meaning) and getattr(meaning, "solved", None) in (None, self._solved):
                return key
        raise UnsupportedError(f"no name is given to {what}")

    def _naming(self, side: str, boundary: str = "level") -> steps.Naming:
        direction = 1 if side == "above" else -1

        def is_just(last: str | None, layer: str) -> bool:
            return self._model.layers(last) == (layer,)

        def described(layer: str) -> str:
            if len(self._model.layers(None)) == 1:
                return "the paths"
            if not layer:
                return "the layer of the empty path (start_after can join it to another)"
            return f"the paths that end with {layer}"

        def level(layer: str, index: str, direction: int = direction) -> str:
            key = self._named(
                lambda m: (
                    isinstance(m, Levels) and is_just(m.last, layer) and m.direction == direction
                ),
                f"{described(layer)} at one level",
            )
            return f"{key.letter}_{script(index)}"

        def function(layer: str, argument: str) -> str:
            whole = (0,) if direction > 0 and self._model.model.floor == 0 else ()
            key = self._named(
                lambda m: (
                    isinstance(m, Fixed)
                    and m.kind == "levels"
                    and is_just(m.last, layer)
                    and m.direction in (direction, *whole)
                ),
                f"{described(layer)} at all levels from 0 on",
            )
            return f"{spelling(key)}({argument})"

        def value(state: State) -> str:
            if boundary == "function" and state.level == 0:
                return function(state.layer, "0")
            return level(state.layer, str(direction * state.level), 1)

        return steps.Naming(level, function, value)

    def _owner(self, name: str) -> tuple[tuple[str, ...], str]:
        """The layers and the side of a name such as F(u)."""
        node = self._node(name)
        meaning = (self._scope.lookup(node.children[0] if node.kind == "call" else node) or [None])[
            0
        ]
        if not isinstance(meaning, Levels | Fixed) or meaning.solved is None:
            raise InputError(f"{name!r} does not name paths of the model")
        return self._model.layers(meaning.last), "below" if meaning.direction < 0 else "above"

    @derived
    def recursions(self, side: str = "above", negated: bool = False) -> list[str]:
        system = self._model.derivation.system
        return steps.recursions(
            system if side == "above" else system.mirrored(),
            self._naming(side),
            -1 if negated else 1,
        )

    @derived
    def mirror(self) -> list[str]:
        """The names for the levels below 0, by the names for those above."""
        below, above = self._naming("below"), self._naming("above")
        return [
            f"{below.level(layer, 'i')}={above.level(layer, '-i')}"
            for layer in self._model.layers(None)
        ]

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
        owners = map(self._owner, names)
        forms = (
            steps.solved(self._half(side), layers, self._naming(side, boundary))
            for layers, side in owners
        )
        return [f"{name}={form}" for name, form in zip(names, forms, strict=True)]

    def _root(self, side: str, small: bool) -> str:
        value = kernel_root(self._model, small, 1 if side == "above" else -1)
        return spelling(
            self._named(
                lambda m: isinstance(m, Fixed) and m.kind == "root" and m.value == value, "a root"
            )
        )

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
        equations = self._half("above")
        bad = self._model.derivation.bad_factor
        conditions = list(
            equations.cancellation(self._owner(using)[0][0], bad)
            if using
            else equations.conditions(bad)
        )
        for count in range(1, len(conditions) + 1):
            form = eliminate(
                conditions[:count], [s for s in equations.boundary if s not in kept]
            ).get(target)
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

    def _parameter(self) -> tuple[str, Parameter]:
        key = self._named(lambda meaning: isinstance(meaning, Parameter), "the parameter")
        parameter = self._scope.names[key]
        assert isinstance(parameter, Parameter)
        return key.letter, parameter

    @derived
    def substitution(self, of: str) -> str:
        """A function of the length, by the parameter."""
        letter, parameter = self._parameter()
        return f"{of}={write(parameter.conic().rewrite(self._function(of), letter))}"

    @derived
    def trinomial(self) -> str:
        """The definition of the trinomial coefficients that go with the substitution."""
        conic = self._parameter()[1].conic()
        weights = ",".join(map(write, conic.weights))
        phi = write_series(list(enumerate(conic.weights)), "t", dots=False)
        return f"\\binom{{n;{weights}}}{{k}}=[t^k]({phi})^n"

    def _lagrange(self, of: str) -> Lagrange:
        node = self._node(of)
        return lagrange_for(
            for_all_indices(node, Assertion(node, "=", node, self._scope)), self._scope
        )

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
        series = expand(self._style(None, variable).shorten(self._function(of)), variable)
        return ",".join([*(expanded(c, {}) for c in series.terms(0, terms)), "\\dots"])
