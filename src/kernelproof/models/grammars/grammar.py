"""A grammar, and whether it is well founded.

See Pivoteau, Salvy and Soria, "Algorithms for combinatorial structures", 2012: each class has an
object, and no class contains itself with nothing of any size around it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import TypeAlias

from kernelproof.models.model import ModelError
from kernelproof.models.variables import LENGTH

SEQUENCE, MULTISET, POWERSET, SET, CYCLE = CONSTRUCTIONS = ("Seq", "MSet", "PSet", "Set", "Cyc")


@dataclass(frozen=True)
class Letter:
    """The atom, which is z, or a marker, which has no size."""

    name: str


@dataclass(frozen=True)
class Reference:
    rule: str


@dataclass(frozen=True)
class Union:
    parts: tuple[Expression, ...]


@dataclass(frozen=True)
class Product:
    parts: tuple[Expression, ...]


@dataclass(frozen=True)
class Construction:
    """From `least` to `most` components. None stands for no bound."""

    kind: str
    component: Expression
    least: int = 0
    most: int | None = None


# A number stands for so many objects of size 0.
Expression: TypeAlias = int | Letter | Reference | Union | Product | Construction


def parts_of(expression: Expression) -> Iterator[Expression]:
    """Yield an expression and all that it is made of, without following a reference."""
    yield expression
    match expression:
        case Union(parts) | Product(parts):
            for part in parts:
                yield from parts_of(part)
        case Construction(component=component):
            yield from parts_of(component)


class Grammar:
    """Well-founded rules, of which the first is the one that is counted."""

    def __init__(self, rules: Mapping[str, Expression], *, is_labelled: bool) -> None:
        self.rules, self.is_labelled, self.start = dict(rules), is_labelled, next(iter(rules))
        parts = [part for body in rules.values() for part in parts_of(body)]
        self.markers = tuple(sorted({x.name for x in parts if isinstance(x, Letter)} - {LENGTH}))
        self._smallest: dict[str, int | None] = dict.fromkeys(rules)
        while (
            sizes := {name: self._least(body) for name, body in rules.items()}
        ) != self._smallest:
            self._smallest = sizes
        self._check_founded()

    def smallest(self, expression: Expression) -> int:
        """Return a size below which an expression has no object."""
        return self._least(expression) or 0

    def _least(self, expression: Expression) -> int | None:
        """None stands for a class that has no object so far."""
        match expression:
            case int():
                return 0
            case Letter(name):
                return int(name == LENGTH)
            case Reference(rule):
                return self._smallest[rule]
            case Union(parts):
                return min((k for k in map(self._least, parts) if k is not None), default=None)
            case Product(parts):
                sizes = [self._least(part) for part in parts]
                return None if None in sizes else sum(filter(None, sizes))
            case Construction(_, component, least):
                size = self._least(component) if least else 0
                return None if size is None else least * size

    def needed_by(self, expression: Expression) -> list[str]:
        """Return the rules that an expression uses, at first hand or through others."""
        found: dict[str, None] = {}
        waiting = [expression]
        for body in waiting:
            for part in parts_of(body):
                if isinstance(part, Reference) and part.rule not in found:
                    found[part.rule] = None
                    waiting.append(self.rules[part.rule])
        return list(found)

    def is_recursive(self, rule: str) -> bool:
        return rule in self.needed_by(self.rules[rule])

    def _bare(self, expression: Expression) -> set[str]:
        """Return the rules whose objects can make up the whole size of one of an expression."""
        match expression:
            case Reference(rule):
                return {rule}
            case Union(parts):
                return set().union(*map(self._bare, parts))
            case Product(parts):
                sized = [part for part in parts if self.smallest(part)]
                return set() if sized[1:] else set().union(*map(self._bare, sized or parts))
            case Construction(_, component, least, most) if most != 0:
                if least <= 1 or not self.smallest(component):
                    return self._bare(component)
        return set()

    def _check_founded(self) -> None:
        if empty := [name for name, size in self._smallest.items() if size is None]:
            name = next(filter(self.is_recursive, empty))
            raise _unfounded(name, f"each {name} needs another, so there is none")
        for name, body in self.rules.items():
            for part in parts_of(body):
                if not isinstance(part, Construction) or self.smallest(part.component):
                    continue
                if self.is_labelled and part.kind != SEQUENCE:
                    raise _unfounded(name, f"a component of {part.kind} may have no label")
                if part.most is None:
                    cause = f"{part.kind} has no max=, and its components may have size 0"
                    raise _unfounded(name, cause)
        graph = {name: sorted(self._bare(body)) for name, body in self.rules.items()}
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            name = next(name for name in self.rules if name in error.args[1])
            cause = f"{name} may contain another of the same size, so there are infinitely many"
            raise _unfounded(name, cause) from None


def _unfounded(rule: str, cause: str) -> ModelError:
    return ModelError("grammar", f"the rule for {rule} is not well founded: {cause}")
