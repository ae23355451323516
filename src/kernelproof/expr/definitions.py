"""The objects that a name can stand for: what a model, a recurrence or an equation fixes.

Some hold expressions, typed as Any, since expressions hold definitions in their turn.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from kernelproof.algebra.fields.algebraic import ZERO, Algebraic, variable
from kernelproof.algebra.series.calculus import deflate
from kernelproof.algebra.series.conic import Parametrisation, sections
from kernelproof.algebra.summation.family import Value, at_least, linear_form, whole
from kernelproof.algebra.summation.residues import Tail, coefficient, rational_tail
from kernelproof.errors import BeforeStartError, LimitError, UnsupportedError
from kernelproof.models.conventions import Convention
from kernelproof.models.derivation import Derivation
from kernelproof.models.variables import LEVEL

if TYPE_CHECKING:
    from kernelproof.models.any_height import AnyHeight
    from kernelproof.models.areas.arches import DifferenceEquations

# The variable of a sequence's generating function. No paper can spell it.
COUNTER = "_g"
_EARLY, _MAX_BITS = 40, 3000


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
class Definition:
    """`calls` gives, for each number of arguments, the variables that they replace.

    Without `calls`, a bracket after the name is a factor, unless it just holds the length.
    """

    description: str
    calls: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    # The lines of the paper that this meaning takes as given.
    given: tuple[int, ...] = ()
    # What it takes as true although the paper does not say so.
    assumes: str | None = None
    # Which of several conventions it follows.
    convention: str | None = None
    # The variables that mark the length and the level in its values, where it says so.
    length_variable: str | None = None
    level_variable: str | None = None

    @property
    def line(self) -> int:
        """The last line that it takes as given, or 0 for what a reader is trusted to know."""
        return self.given[-1] if self.given else 0

    def at(self, *subscripts: Algebraic) -> Value:
        """Its value at these subscripts, which may hold indices."""
        raise UnsupportedError("a name is used in its own definition")


class FixedPoint(NamedTuple):
    """An expression in which a series stands itself, and the least power that the series has."""

    right_side: Any
    start: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Fixed(Definition):
    """One function. `kind` and the fields after it say what the spec called it."""

    compute: Callable[[], Algebraic]
    kind: str = ""
    solved: Solved | None = None
    last: str | None = None
    direction: int = 0
    level: int | None = None
    small: bool = False
    marker: str = ""
    # The right side of an equation F = Φ(F) that defines it, so that its series is its own source.
    fixed_point: Callable[[], FixedPoint] | None = None
    # Or else its coefficients, where it has no closed form.
    terms: Callable[[int], Algebraic] | None = None
    # For the area of a model, the one q-difference equation that these terms satisfy.
    shifts: "Callable[[], DifferenceEquations] | None" = None

    def at(self, *subscripts: Algebraic) -> Value:
        return self.value

    @cached_property
    def value(self) -> Algebraic:
        return self.compute()


@dataclass(frozen=True, eq=False, kw_only=True)
class Length(Fixed):
    """A name for a power of the length variable, whose coefficients can be taken."""

    power: int
    base: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Parameter(Fixed):
    """The parameter of a substitution. Under [v^n] or ∮dv it is the free variable."""

    conic: Callable[[], Parametrisation]


@dataclass(frozen=True, eq=False, kw_only=True)
class Levels(Definition):
    """A family: its index, times `direction`, is the level at which the paths end."""

    # The function of one level, and the sum over the levels on one side of 0.
    one: Callable[[int], Algebraic]
    half: Callable[[int], Algebraic]
    solved: Solved
    last: str | None
    direction: int = 1
    # The coefficient of a level at a length, where the levels have no closed form.
    terms: Callable[[int, int], Algebraic] | None = None
    _tails: dict[int, Tail | None] = field(default_factory=dict, init=False)

    def at(self, *subscripts: Algebraic) -> Value:
        (index,) = subscripts
        level = whole(index) * self.direction
        if (fixed := level.integer()) is not None:
            return self.one(fixed)
        side = 1 if at_least(level, 0) else -1
        if (found := self._in_one_class(level * side, side)) is not None:
            return found
        if side not in self._tails:
            try:
                self._tails[side] = rational_tail(self.half(side), LEVEL)
            except UnsupportedError:
                self._tails[side] = None
        if (tail := self._tails[side]) is None:
            return coefficient(self.half(side), LEVEL, level * side)
        return tail.at(level * side)

    def _in_one_class(self, place: Algebraic, side: int) -> Value | None:
        """Where the rules have a period, the levels of one residue are powers of one root."""
        period, (slopes, constant) = self.solved.derivation.system.period, linear_form(place)
        if period == 1 or any(slope.p % period for slope in slopes.values()):
            return None
        residue = int(constant.p) % period
        part = sections(self.half(side), LEVEL, period).get(residue, ZERO)
        if (short := deflate(part, LEVEL, period, LEVEL)) is None:
            return None
        return rational_tail(short, LEVEL).at((place - residue) / period) if short else ZERO


@dataclass(frozen=True, eq=False, kw_only=True)
class StripLevels(Definition):
    """The levels of a strip. A paper writes only the level, and the `height` is a second index."""

    strip: "AnyHeight"
    last: str | None
    height: str
    # The level of a name that has no index. Where it is None too, that is the height.
    level: int | None = None

    def at(self, *subscripts: Algebraic) -> Value:
        level, height = (whole(subscript).integer() for subscript in subscripts)
        if level is None or height is None:
            raise UnsupportedError("a level of a strip is no sum of powers")
        return self.strip.value(self.last, level, height)


def heights_of(meanings: Iterable[Definition]) -> set[str]:
    """The letters that stand for the height of a strip."""
    return {meaning.height for meaning in meanings if isinstance(meaning, StripLevels)}


@dataclass(frozen=True, eq=False, kw_only=True)
class RecurrentSequence(Definition):
    """A sequence that a recurrence defines from index `first` on.

    `generating` is the sum of one(first + k)·COUNTER^k. `free` names the starting values
    that the paper leaves open.
    """

    one: Callable[[int], Algebraic]
    generating: Callable[[], Algebraic]
    first: int
    free: tuple[str, ...]
    # The two sides of the recurrence, which holds where the index is at least `start`.
    recurrence: Callable[[], tuple[Any, Any]]
    index: str
    start: int
    shift: int

    def at(self, *subscripts: Algebraic) -> Value:
        (index,) = subscripts
        if not at_least(whole(index), self.first):
            raise BeforeStartError
        if (fixed := index.integer()) is not None:
            # Terms that square at each step would outgrow any time limit.
            for k in range(self.first, min(fixed, _EARLY), 3):
                if (term := self.one(k).rational()) is not None and term.height_bits() > _MAX_BITS:
                    raise LimitError(f"the terms of a sequence soon pass {_MAX_BITS} bits")
            return self.one(fixed)
        return coefficient(self.generating(), COUNTER, index - self.first)


@dataclass(frozen=True, eq=False, kw_only=True)
class Triangle(Definition):
    """An array, or a sequence, that rules with no generating function define."""

    entry: Callable[..., Algebraic]
    # One entry as cases, given its subscripts, what to write for an earlier entry, and whether a
    # rule refers to it. It is None unless each rule leads to earlier entries alone.
    by_rules: Callable[[Any, Callable[[Any], Any], bool], Any] | None = None

    def at(self, *subscripts: Algebraic) -> Value:
        indices = [whole(subscript).integer() for subscript in subscripts]
        if None in indices:
            kind = "in two indices" if indices[1:] else "of this kind"
            raise UnsupportedError(f"we know no formula for a recurrence {kind}")
        return self.entry(*indices)


class Computed(Triangle):
    """The values that a caller's function gave. No proof may rest on them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StandardSequence(Definition):
    """A sequence that the paper names. `rivals` are the conventions that it does not rule out."""

    meant: Convention
    is_triangle: bool = False
    rivals: tuple["StandardSequence", ...] = ()
    # What its letter means with an argument, as B_n(x) does beside the numbers B_n.
    polynomials: "StandardSequence | None" = None

    def at(self, *subscripts: Algebraic) -> Value:
        fixed = [n for n in (whole(index).integer() for index in subscripts) if n is not None]
        if len(fixed) == len(subscripts):
            return self.meant.term(*fixed)
        if self.meant.generating is None:
            raise UnsupportedError("a standard sequence has no generating function that we can use")
        if not at_least(subscripts[0], 0):
            raise BeforeStartError
        return coefficient(self.meant.generating(variable(COUNTER)), COUNTER, subscripts[0])
