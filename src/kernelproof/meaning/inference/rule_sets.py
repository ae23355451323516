"""A sequence that any rules fix, such as f(1) = 1, f(2n) = 2f(n) - 1 and f(2n+1) = 2f(n) + 1.

We know its terms one by one. The recurrences that have a generating function are read before this.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Triangle
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.scope import Defined, Key, spelling

# How many formulas may lie between two rules, and how many terms must come out.
_GAP, _TRIED = 2, 8


@dataclass
class _Rules:
    """Each has the term on its left side. A value for one term comes before a rule for many."""

    relations: list[Relation] = field(default_factory=list)
    known: dict[int, Algebraic | None] = field(default_factory=dict)

    def term(self, n: int) -> Algebraic:
        if n not in self.known:
            self.known[n] = None
            try:
                self.known[n] = self._worked_out(n)
            finally:
                if self.known[n] is None:
                    del self.known[n]
        if (value := self.known[n]) is None:
            raise ZeroDivisionError("a term is defined by itself")
        return value

    def _worked_out(self, n: int) -> Algebraic:
        for rule in sorted(self.relations, key=lambda rule: len(rule.indices)):
            if (point := _point_for(rule, n)) is not None:
                return NormalForm.at_point(rule.roles, point).function(rule.right)
        raise ZeroDivisionError("no rule gives this term")


def _point_for(rule: Relation, n: int) -> Point | None:
    """The value of its index at which the rule gives term n."""

    def place(k: int) -> int:
        at = NormalForm.at_point(rule.roles, dict.fromkeys(rule.indices, k))
        return at.integer(rule.left.parts[0])

    first, step = place(0), place(1) - place(0)
    k = (n - first) // step if step else 0
    point = dict.fromkeys(rule.indices, k)
    return point if place(k) == n and rule.range.contains(point) else None


def _statements(reading: Reading, at: int, letter: str) -> Iterator[int]:
    last = at
    for k in (at, *reading.later(at)):
        statement = reading.statement(k)
        if reading.block(k).position - reading.block(last).position > _GAP:
            return
        if is_equation(statement):
            left = statement.nodes[0]
            if left.kind != "subscript" or left.children[0].text != letter or left.children[2:]:
                return
            if left.children[1].letters and letter not in statement.nodes[1].letters:
                return
            yield (last := k)


def bind_rule_set(reading: Reading, at: int) -> bool:
    left, bindings = reading.statement(at).nodes[0], reading.bindings
    if (
        left.kind != "subscript"
        or (key := Key(left.children[0].text, (None,))) in bindings.scope.names
    ):
        return False
    for places in _beginnings(list(_statements(reading, at, key.letter))):
        with suppress(*NO_VALUE):
            meaning = _defined_by(reading, key, places)
            bindings.bind(key, reading.strong(at, meaning))
            for k in places:
                reading.visited.add(k)
                reading.placed[k].defines[0] = f"it is a rule that defines ${spelling(key, 'n')}$"
            return True
    return False


def _beginnings(places: list[int]) -> Iterator[list[int]]:
    """The formulas after the last rule that is needed are claims."""
    return (places[:count] for count in range(2, len(places) + 1))


def _defined_by(reading: Reading, key: Key, places: list[int]) -> Triangle:
    rules, lines = _Rules(), tuple(sorted({reading.line(k) for k in places}))
    meaning = Triangle(description=f"as defined at line {lines[0]}", given=lines, entry=rules.term)
    scope = reading.bindings.scope.with_names({key: meaning})
    for statement in map(reading.statement, places):
        rule = assertion_of(statement, scope)
        if statement.caveat or rule.unknown or rule.range.unread or rule.range.indices[1:]:
            raise UnsupportedError("we cannot read a rule")
        if any(isinstance(other, Defined) and other.conditions for other in rule.meanings):
            raise UnsupportedError("a rule may use a name outside the range of its definition")
        if not isinstance(name := rule.relation.left, e.Named) or name.definition is not meaning:
            raise UnsupportedError("a first value has a meaning of its own")
        rules.relations.append(rule.relation)
    starts = [
        NormalForm(scope.roles).integer(r.left.parts[0]) for r in rules.relations if not r.indices
    ]
    if not starts or len(starts) == len(places):
        raise UnsupportedError("it has no first value, or no rule")
    if any(rules.term(min(starts) + k).variables for k in range(len(starts) + _TRIED)):
        raise UnsupportedError("its terms are no numbers")
    return meaning
