"""The kinds of expression. In each, the names are known and the brackets of the source are gone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeAlias, TypeVar, cast
from weakref import WeakValueDictionary

from flint import fmpq

from kernelproof.expr.definitions import Definition
from kernelproof.expr.roles import Roles

_Kind = TypeVar("_Kind", bound="Part")
_MADE: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


class _Shared(type):
    """Equal expressions are one object, so comparing them is one step, and they share a value."""

    def __call__(cls, *fields: Any) -> Any:
        key = (cls, *fields)
        if (found := _MADE.get(key)) is None:
            found = _MADE[key] = super().__call__(*fields)
        return found


class Part(metaclass=_Shared):
    """What all expressions have. Their fields are given by position."""

    __match_args__: ClassVar[tuple[str, ...]]
    # The expressions directly inside it. The formula of an abbreviation is not among them.
    parts: tuple[Expr, ...]
    # The letters of its variables, indices and names, bound or not.
    letters: frozenset[str]
    _kinds: frozenset[type]

    def __post_init__(self) -> None:
        parts: list[Any] = []
        for value in vars(self).values():
            if isinstance(value, Part):
                parts.append(value)
            elif _holds_parts(value):
                parts += value
        letters = frozenset([self.letter] if hasattr(self, "letter") else [])
        kinds = frozenset([type(self)])
        for part in parts:
            letters, kinds = letters | part.letters, kinds | part._kinds
        vars(self).update(parts=tuple(parts), letters=letters, _kinds=kinds)

    def has(self, *kinds: type) -> bool:
        return not self._kinds.isdisjoint(kinds)

    def find_all(self, kind: type[_Kind]) -> Iterator[_Kind]:
        if isinstance(self, kind):
            yield self
        for part in self.parts:
            if kind in part._kinds:
                yield from part.find_all(kind)

    def walk(self) -> Iterator[Expr]:
        yield cast("Expr", self)
        for part in self.parts:
            yield from part.walk()

    def mapped(self, change: Callable[[Expr], Expr]) -> Expr:
        """The same kind of expression, with each of its parts changed."""
        fields = []
        for name in self.__match_args__:
            value = getattr(self, name)
            if isinstance(value, Part):
                value = change(cast("Expr", value))
            elif _holds_parts(value):
                value = tuple(map(change, value))
            fields.append(value)
        return cast("Expr", type(self)(*fields))

    def replaced(self, images: Mapping[Expr, Expr]) -> Expr:
        if self in images:
            return images[cast("Expr", self)]
        return self.mapped(lambda part: part.replaced(images))


def _holds_parts(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], Part)


@dataclass(frozen=True, eq=False)
class Number(Part):
    """digits/10^places. A number with places was printed as a decimal, and may be rounded."""

    digits: int
    places: int


@dataclass(frozen=True, eq=False)
class Variable(Part):
    """A letter with no definition: a variable, a constant such as π, or an index."""

    letter: str


@dataclass(frozen=True, eq=False)
class Named(Part):
    """What a model, a recurrence or an equation defines. `name` has its fixed subscripts: r_1."""

    letter: str
    name: str
    definition: Definition
    subscripts: tuple[Expr, ...]


@dataclass(frozen=True)
class Formula:
    """What an abbreviation stands for, with the roles that held where it was defined."""

    body: Expr
    indices: tuple[str, ...]
    # The variables that the name was introduced with, as the z of C(z).
    variables: tuple[str, ...]
    roles: Roles


@dataclass(frozen=True, eq=False)
class Abbreviation(Part):
    """A name that the paper gives to a formula."""

    letter: str
    name: str
    formula: Formula
    subscripts: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Unknown(Part):
    """A name with subscripts and no meaning. `name` is all of it, as it was written."""

    letter: str
    name: str
    subscripts: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Call(Part):
    """A function, differentiated `primes` times and then taken at its arguments, if it has any.

    The arguments replace `variables`. Where that is empty, the function's value says which.
    """

    name: str
    function: Expr
    primes: int
    variables: tuple[str, ...]
    arguments: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Add(Part):
    terms: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Negate(Part):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Multiply(Part):
    factors: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Divide(Part):
    numerator: Expr
    denominator: Expr


@dataclass(frozen=True, eq=False)
class Power(Part):
    base: Expr
    exponent: Expr


@dataclass(frozen=True, eq=False)
class Root(Part):
    radicand: Expr
    degree: Expr


@dataclass(frozen=True, eq=False)
class PlusMinus(Part):
    """Two values at once, as in ±W or r_{1,2}."""

    upper: Expr
    lower: Expr


@dataclass(frozen=True)
class Operation:
    """A function that every reader knows, under the name by which a message calls it."""

    name: str
    # Its value at rational numbers, where that is always rational.
    at_numbers: Callable[..., fmpq | int] | None = None
    # Whether its arguments are whole numbers, so that a letter in them is an index.
    counts: bool = False


FLOOR, CEILING = Operation("\\lfloor", fmpq.floor), Operation("\\lceil", fmpq.ceil)  # type: ignore[arg-type]
EXP, LOG = Operation("\\exp"), Operation("\\log")


@dataclass(frozen=True, eq=False)
class Apply(Part):
    operation: Operation
    arguments: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Binomial(Part):
    """[t^bottom] (1+t)^top, or with the weights in place of 1, 1."""

    top: Expr
    bottom: Expr
    weights: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Factorial(Part):
    """The factors fall by `step`, which is 2 for a double factorial."""

    operand: Expr
    step: int


@dataclass(frozen=True, eq=False)
class Pochhammer(Part):
    """A rising or falling power, with `count` factors from `base` on."""

    base: Expr
    count: Expr
    is_rising: bool


Comparison: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True, eq=False)
class Iverson(Part):
    left: Expr
    sign: Comparison
    right: Expr


@dataclass(frozen=True, eq=False)
class Sum(Part):
    index: Variable
    first: Expr
    last: Expr
    term: Expr


@dataclass(frozen=True, eq=False)
class Product(Part):
    index: Variable
    first: Expr
    last: Expr
    term: Expr


@dataclass(frozen=True, eq=False)
class Coefficient(Part):
    """A named variable is a power of the length, or a parameter, which is free in the operand."""

    variables: tuple[Variable | Named, ...]
    positions: tuple[Expr, ...]
    operand: Expr


@dataclass(frozen=True, eq=False)
class Derivative(Part):
    variable: Variable | Named
    order: Expr
    operand: Expr


@dataclass(frozen=True, eq=False)
class At(Part):
    """The operand with values in place of some of its variables."""

    operand: Expr
    variables: tuple[Variable, ...]
    values: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Limit(Part):
    variable: Variable
    target: Expr
    operand: Expr


@dataclass(frozen=True, eq=False)
class Listing(Part):
    """Terms between commas. They may be known to be the coefficients of a variable's powers."""

    items: tuple[Expr, ...]
    variable: Variable | Named | None


@dataclass(frozen=True, eq=False)
class Order(Part):
    """The O-term O(size)."""

    size: Expr


@dataclass(frozen=True, eq=False)
class Dots(Part):
    pass


@dataclass(frozen=True, eq=False)
class Infinity(Part):
    pass


@dataclass(frozen=True, eq=False)
class Obstacle(Part):
    """What could not be lowered. The parts `inside` still show which letters are indices."""

    kind: Literal["malformed", "unreadable", "notation", "ambiguous"]
    reason: str
    inside: tuple[Expr, ...]


Expr: TypeAlias = (
    (Number | Variable | Named | Abbreviation | Unknown | Call)
    | (Add | Negate | Multiply | Divide | Power | Root | PlusMinus)
    | (Apply | Binomial | Factorial | Pochhammer | Iverson)
    | (Sum | Product | Coefficient | Derivative | At | Limit)
    | (Listing | Order | Dots | Infinity | Obstacle)
)
