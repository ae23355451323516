"""The kinds of expression. In each, the names are known and the brackets of the source are gone."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import FrozenInstanceError, dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias, TypeVar, cast, dataclass_transform
from weakref import WeakValueDictionary

from flint import fmpq

from kernelproof.expr.definitions import Definition
from kernelproof.expr.roles import Roles
from kernelproof.models.conventions import Convention

_Kind = TypeVar("_Kind", bound="Part")
_MADE: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


@dataclass_transform(eq_default=False, frozen_default=True)
class Part:
    """What all expressions have. Each kind lists its fields as a frozen dataclass would.

    The standard decorator takes a millisecond for each class, which every start would pay.
    """

    __match_args__: ClassVar[tuple[str, ...]]
    # The expressions directly inside it. The formula of an abbreviation is not among them.
    parts: tuple[Expr, ...]
    # The letters of its variables, indices and names, bound or not.
    letters: frozenset[str]
    _kinds: frozenset[type]

    def __init_subclass__(cls) -> None:
        cls.__match_args__ = tuple(inspect.get_annotations(cls))  # type: ignore[misc]

    def __new__(cls, *values: Any) -> Self:
        """Equal expressions are one object, so comparing is one step, and they share a value."""
        key = (cls, *values)
        if (found := _MADE.get(key)) is None:
            found = super().__new__(cls)
            found._fill(values)
            _MADE[key] = found
        return found

    def _fill(self, values: tuple[Any, ...]) -> None:
        fields = dict(zip(self.__match_args__, values, strict=True))
        parts: list[Any] = []
        for value in values:
            if isinstance(value, Part):
                parts.append(value)
            elif _holds_parts(value):
                parts += value
        letters = frozenset([fields["letter"]] if "letter" in fields else [])
        kinds: frozenset[type] = frozenset([type(self)])
        for part in parts:
            letters, kinds = letters | part.letters, kinds | part._kinds
        vars(self).update(fields, parts=tuple(parts), letters=letters, _kinds=kinds)

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(name)

    def __repr__(self) -> str:
        fields = (repr(getattr(self, name)) for name in self.__match_args__)
        return f"{type(self).__name__}({', '.join(fields)})"

    def has(self, *kinds: type) -> bool:
        return not self._kinds.isdisjoint(kinds)

    def find_all(self, kind: type[_Kind]) -> Iterator[_Kind]:
        if isinstance(self, kind):
            yield self
        for part in self.parts:
            if kind in part._kinds:
                yield from part.find_all(kind)

    def walk(self) -> Iterator[Expr]:
        pending = [cast("Expr", self)]
        while pending:
            yield (part := pending.pop())
            pending += reversed(part.parts)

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


class Number(Part):
    """digits/10^places. A number with places was printed as a decimal, and may be rounded."""

    digits: int
    places: int


class Variable(Part):
    """A letter with no definition: a variable, a constant such as π, or an index."""

    letter: str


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


class Abbreviation(Part):
    """A name that the paper gives to a formula."""

    letter: str
    name: str
    formula: Formula
    subscripts: tuple[Expr, ...]


class Unknown(Part):
    """A name with subscripts and no meaning. `name` is all of it, as it was written."""

    letter: str
    name: str
    subscripts: tuple[Expr, ...]


class Call(Part):
    """A function, differentiated `primes` times and then taken at its arguments, if it has any.

    The arguments replace `variables`. Where that is empty, the function's value says which.
    """

    name: str
    function: Expr
    primes: int
    variables: tuple[str, ...]
    arguments: tuple[Expr, ...]


class Add(Part):
    terms: tuple[Expr, ...]


class Negate(Part):
    operand: Expr


class Multiply(Part):
    factors: tuple[Expr, ...]


class Divide(Part):
    numerator: Expr
    denominator: Expr


class Power(Part):
    base: Expr
    exponent: Expr


class Root(Part):
    radicand: Expr
    degree: Expr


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
    # Where it is 0 unless its second argument lies between 0 and its first: its entries.
    triangle: Convention | None = None

    @property
    def word(self) -> str:
        """Its name with no TeX in it."""
        return re.sub(r"\\operatorname|\W", "", self.name)


FLOOR, CEILING = Operation("\\lfloor", fmpq.floor), Operation("\\lceil", fmpq.ceil)  # type: ignore[arg-type]
EXP, LOG = Operation("\\exp"), Operation("\\log")
ABSOLUTE = Operation("\\left|\\cdot\\right|", abs)
GAMMA, EULER_MASCHERONI = Operation("\\Gamma"), Operation("\\gamma")
# Its first argument is the base.
LOG_TO_BASE = Operation("\\log_b")
DETERMINANT, TRACE, TRANSPOSE = (
    Operation("\\det"),
    Operation("\\operatorname{tr}"),
    Operation("A^T"),
)


class Apply(Part):
    operation: Operation
    arguments: tuple[Expr, ...]


class Binomial(Part):
    """[t^bottom] (1+t)^top, or with the weights in place of 1, 1."""

    top: Expr
    bottom: Expr
    weights: tuple[Expr, ...]


class Factorial(Part):
    """The factors fall by `step`, which is 2 for a double factorial."""

    operand: Expr
    step: int


class Pochhammer(Part):
    """A rising or falling power, with `count` factors from `base` on."""

    base: Expr
    count: Expr
    is_rising: bool


Comparison: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">="]


class Iverson(Part):
    left: Expr
    sign: Comparison
    right: Expr


class When(Part):
    """The condition is 1 or 0. The case that it does not pick need have no value."""

    condition: Expr
    then: Expr
    otherwise: Expr


class Sum(Part):
    index: Variable
    first: Expr
    last: Expr
    term: Expr


class Product(Part):
    index: Variable
    first: Expr
    last: Expr
    term: Expr


class Coefficient(Part):
    """A named variable is a power of the length, or a parameter, which is free in the operand."""

    variables: tuple[Variable | Named, ...]
    positions: tuple[Expr, ...]
    operand: Expr


class Derivative(Part):
    variable: Variable | Named
    order: Expr
    operand: Expr


class Integral(Part):
    variable: Variable
    start: Expr
    end: Expr
    integrand: Expr


class At(Part):
    """The operand with values in place of some of its variables."""

    operand: Expr
    variables: tuple[Variable, ...]
    values: tuple[Expr, ...]


class Limit(Part):
    variable: Variable
    target: Expr
    operand: Expr


class Listing(Part):
    """Terms between commas. They may be known to be the coefficients of a variable's powers."""

    items: tuple[Expr, ...]
    variable: Variable | Named | None


class Matrix(Part):
    rows: tuple[Listing, ...]


class Array(Part):
    """The square matrix of a formula's values, as both indices run from `first` to `last`."""

    row: Variable
    column: Variable
    first: Expr
    last: Expr
    entry: Expr


class Order(Part):
    """The O-term O(size)."""

    size: Expr


class Dots(Part):
    pass


class Infinity(Part):
    pass


class Obstacle(Part):
    """What could not be lowered. The parts `inside` still show which letters are indices."""

    kind: Literal["malformed", "unreadable", "notation", "ambiguous"]
    reason: str
    inside: tuple[Expr, ...]


Expr: TypeAlias = (
    (Number | Variable | Named | Abbreviation | Unknown | Call)
    | (Add | Negate | Multiply | Divide | Power | Root | PlusMinus)
    | (Apply | Binomial | Factorial | Pochhammer | Iverson | When)
    | (Sum | Product | Coefficient | Derivative | Integral | At | Limit)
    | (Matrix | Array | Listing | Order | Dots | Infinity | Obstacle)
)
