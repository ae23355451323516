"""What a name stands for: something that a model fixes, or what the paper defines it to be."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Protocol

from kernelproof.algebra.fields.algebraic import ONE, Algebraic, generator, variable
from kernelproof.algebra.fields.univariate import degree, roots_of
from kernelproof.algebra.series.calculus import derivative, substitute
from kernelproof.algebra.series.conic import Parametrisation, parametrise
from kernelproof.algebra.series.laurent import valuation
from kernelproof.algebra.summation.family import Value, at_least, whole
from kernelproof.algebra.summation.residues import Tail, coefficient, rational_tail
from kernelproof.errors import UnsupportedError
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.meaning.toml_tables import Table
from kernelproof.models.derivation import Derivation

if TYPE_CHECKING:
    from kernelproof.meaning.scope import Scope


# The variable of a sequence's generating function. No paper can spell it.
COUNTER = "_g"


class Solved(Protocol):
    """A model or a set of recursions, with its derivation."""

    derivation: Derivation

    @property
    def markers(self) -> tuple[str, ...]: ...

    @property
    def steps(self) -> tuple[str, ...]: ...

    def layers(self, last: str | None) -> tuple[str, ...]: ...

    def function(self, end: int | None, last: str | None) -> Algebraic: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Meaning:
    """`calls` gives, for each number of arguments, the variables that they replace.

    Without `calls`, a bracket after the name is a factor, unless it just holds z.
    """

    description: str
    calls: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    # The lines of the paper that this meaning takes as given.
    given: tuple[int, ...] = ()
    # What it takes as true although the paper does not say so.
    assumes: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Fixed(Meaning):
    """One function. `kind` and the fields after it say what the spec called it."""

    compute: Callable[[], Algebraic]
    kind: str = ""
    solved: Solved | None = None
    last: str | None = None
    direction: int = 0
    level: int | None = None
    small: bool = False

    @cached_property
    def value(self) -> Algebraic:
        return self.compute()


@dataclass(frozen=True, eq=False, kw_only=True)
class Length(Fixed):
    """A name for a power of the length variable, whose coefficients can be taken."""

    power: int
    base: str = "z"


@dataclass(frozen=True, eq=False, kw_only=True)
class Parameter(Fixed):
    """The parameter of a substitution. Under [v^n] or ∮dv it is the free variable."""

    conic: Callable[[], Parametrisation]


@dataclass(frozen=True, eq=False, kw_only=True)
class Levels(Meaning):
    """A family: its index, times `direction`, is the level at which the paths end."""

    # The function of one level, and the sum over the levels on one side of 0.
    one: Callable[[int], Algebraic]
    half: Callable[[int], Algebraic]
    solved: Solved
    last: str | None
    direction: int = 1
    _tails: dict[int, Tail | None] = field(default_factory=dict, init=False)

    def at(self, index: Algebraic) -> Value:
        level = whole(index) * self.direction
        if (fixed := level.integer()) is not None:
            return self.one(fixed)
        side = 1 if at_least(level, 0) else -1
        if side not in self._tails:
            try:
                self._tails[side] = rational_tail(self.half(side), "u")
            except UnsupportedError:
                self._tails[side] = None
        if (tail := self._tails[side]) is None:
            return coefficient(self.half(side), "u", level * side)
        return tail.at(level * side)


@dataclass(frozen=True, eq=False, kw_only=True)
class RecurrentSequence(Meaning):
    """A sequence that a recurrence defines from index `first` on.

    `generating` is the sum of one(first + k)·COUNTER^k. `free` names the starting values
    that the paper leaves open.
    """

    one: Callable[[int], Algebraic]
    generating: Callable[[], Algebraic]
    first: int
    free: tuple[str, ...]
    # The recurrence, as an equation that holds where the index is at least `start`.
    recurrence: tuple[Node, Node]
    index: str
    start: int
    shift: int

    def at(self, index: Algebraic) -> Value:
        if not at_least(whole(index), self.first):
            raise ZeroDivisionError("a sequence is used before its start")
        if (fixed := index.integer()) is not None:
            return self.one(fixed)
        return coefficient(self.generating(), COUNTER, index - self.first)


@dataclass(frozen=True, eq=False, kw_only=True)
class Triangle(Meaning):
    """An array that a recurrence in two indices defines. We know its entries one by one."""

    entry: Callable[[int, int], Algebraic]

    def at(self, row: Algebraic, column: Algebraic) -> Value:
        n, k = whole(row).integer(), whole(column).integer()
        if n is None or k is None:
            raise UnsupportedError("we know no formula for a recurrence in two indices")
        return self.entry(n, k)


@dataclass(frozen=True, eq=False, kw_only=True)
class Defined(Meaning):
    """The paper's own abbreviation. In a chain, each other member is a reading of it."""

    readings: tuple[Node, ...]
    indices: tuple[str, ...]
    scope: Callable[[], Scope]
    origin: Node
    # The range of its indices, and the places outside it that the paper gives values for.
    conditions: tuple[Statement, ...] = ()
    special: frozenset[tuple[int, ...]] = frozenset()
    # Whether it is taken to be 0 elsewhere, where its formula is.
    may_vanish: bool = False


_KEYS = {
    "level": ("last", "level", "mirror", "unmarked"),
    "levels": ("last", "side", "unmarked"),
    "root": ("size", "side"),
    "radical": (),
    "length": ("power",),
    "parameter": (),
    "marks": ("marker", "last", "level"),
}


def from_spec(
    table: Table,
    models: Mapping[str, Solved],
    model: str | None,
    indices: int,
    letters: Sequence[str],
) -> Meaning:
    """Read one entry of `names`. The name has `indices` free indices, and these arguments."""
    kind = table.choice("is", _KEYS)
    table.allow("is", "model", *_KEYS[kind])
    if indices != (kind == "level" and "level" not in table.data):
        wanted = "one index, as in f_j, or else a `level`" if not indices else "no free index"
        raise table.error("is", f"a name that is {kind!r} needs {wanted}")
    if kind == "length":
        if (power := table.require("power", int)) < 1 or power > 1000:
            raise table.error("power", "must lie between 1 and 1000")
        z = variable("z")
        return Length(description=f"z^{power}", compute=lambda: z**power, power=power, kind=kind)
    if model is None and "model" not in table.data:
        raise table.error("is", "needs a model, and its part names none")
    solved = models[table.choice("model", models, model)]
    last = table.get("last", str)
    if last is not None and (not last or not set(last) <= set(solved.steps)):
        raise table.error("last", f"{last!r} is not made of the model's steps")
    variables = ("z", *["u"] * (kind == "levels"), *solved.markers)
    calls = {k: variables[:k] for k in range(1, len(variables) + 1)} if letters else {}
    if kind == "levels":
        calls |= {k: variables[:k] for k in range(2, len(variables) + 1)} | {1: ("u",)}
    if unknown := [letter for letter in letters if letter not in variables]:
        raise table.error(None, f"{unknown[0]} is none of its variables, {', '.join(variables)}")
    calls |= {len(letters): tuple(letters)} if letters else {}
    return replace(_BUILDERS[kind](table, solved, last), calls=calls)


def _paths(last: str | None) -> str:
    return "the paths" + (f" with last step {' or '.join(last)}" if last else "")


def _end(table: Table) -> int | None:
    return None if table.data.get("level") == "any" else table.get("level", int) or 0


def _finish(table: Table, solved: Solved) -> Callable[[Algebraic], Algebraic]:
    ones = dict.fromkeys(solved.markers if table.get("unmarked", bool) else (), ONE)
    return lambda value: substitute(value, ones)


def _level(table: Table, solved: Solved, last: str | None) -> Meaning:
    finish = _finish(table, solved)
    if "level" in table.data:
        end = _end(table)
        where = "anywhere" if end is None else f"at level {end}"
        return Fixed(
            description=f"{_paths(last)} that end {where}",
            compute=lambda: finish(solved.function(end, last)),
            kind="level",
            solved=solved,
            last=last,
            level=end,
        )
    direction = -1 if table.get("mirror", bool) else 1
    where = "minus its index" if direction < 0 else "its index"
    description = f"{_paths(last)} that end at the level of {where}"
    return Levels(
        description=description,
        one=lambda level: finish(solved.function(level, last)),
        half=lambda side: finish(level_sum(solved, last, side)),
        solved=solved,
        last=last,
        direction=direction,
    )


def _side(table: Table) -> int:
    return {"all": 0, "above": 1, "below": -1}[
        table.choice("side", ("all", "above", "below"), "all")
    ]


def level_sum(solved: Solved, last: str | None, direction: int) -> Algebraic:
    """The sum of f(i)·u^i over all levels, or over those from 0 on in one direction."""
    for level in (0, direction or 1):
        solved.function(level, last)
    derivation, layers = solved.derivation, solved.layers(last)
    if direction:
        return derivation.half(layers, direction)
    up, down = derivation.sides(layers)
    return up + down


def _levels(table: Table, solved: Solved, last: str | None) -> Meaning:
    direction, finish = _side(table), _finish(table, solved)
    marks = (
        "their last level",
        "a last level of 0 or more",
        "the depth of a last level of 0 or less",
    )
    return Fixed(
        description=f"{_paths(last)}, with u marking {marks[direction]}",
        compute=lambda: finish(level_sum(solved, last, direction)),
        kind="levels",
        solved=solved,
        last=last,
        direction=direction,
    )


def kernel_root(solved: Solved, small: bool, direction: int) -> Algebraic:
    """The one small or large root. Seen from below, the kernel has the inverse roots."""
    derivation = solved.derivation
    if derivation.is_strip or degree(derivation.equations.kernel, "u") > 2:
        raise UnsupportedError("the model's kernel is not quadratic, so its roots have no names")
    roots = roots_of(derivation.equations.kernel, "u")
    if (direction < 0) != derivation.is_mirrored:
        roots = [1 / root for root in roots]
    chosen = [root for root in roots if (valuation(root, "z") > 0) == small]
    if len(chosen) != 1:
        raise UnsupportedError(
            f"the kernel has {len(chosen)} {'small' if small else 'large'} roots"
        )
    return chosen[0].shrunk()


def _root(table: Table, solved: Solved, _: str | None) -> Meaning:
    size, direction = table.choice("size", ("small", "large")), _side(table)
    return Fixed(
        description=f"the {size} root of the kernel" + " of the levels below 0" * (direction < 0),
        compute=lambda: kernel_root(solved, size == "small", direction),
        kind="root",
        solved=solved,
        direction=direction,
        small=size == "small",
    )


def radical_of(solved: Solved) -> Algebraic:
    roots = () if solved.derivation.is_strip else solved.derivation.bad_factor.roots
    if len(roots) != 1 or roots[0].degree != 2:
        raise UnsupportedError("the model's solution does not have one square root")
    return generator(roots[0])


def _radical(_: Table, solved: Solved, __: str | None) -> Meaning:
    description = "the square root of the kernel's discriminant"
    return Fixed(description=description, compute=lambda: radical_of(solved), kind="radical")


def _parameter(_: Table, solved: Solved, __: str | None) -> Meaning:
    conic = cache(lambda: parametrise(radical_of(solved)))
    description = "the parameter that makes the square root rational"
    return Parameter(description=description, compute=lambda: conic().parameter, conic=conic)


def _marks(table: Table, solved: Solved, last: str | None) -> Meaning:
    marker, end = table.choice("marker", solved.markers), _end(table)
    ones = dict.fromkeys(solved.markers, ONE)
    return Fixed(
        description=f"the total of the marks {marker} on {_paths(last)}",
        compute=lambda: substitute(derivative(solved.function(end, last), marker), ones),
        kind="marks",
    )


_BUILDERS = {
    "level": _level,
    "levels": _levels,
    "root": _root,
    "radical": _radical,
    "parameter": _parameter,
    "marks": _marks,
}
