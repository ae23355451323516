"""A sequence or an array that any rules fix, such as f(2n) = 2f(n) - 1, or a list of cases.

We know its terms one by one. The recurrences that we know more of are read before this.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import LimitError, UndefinedError, UnsupportedError
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Triangle
from kernelproof.expr.ranges import Point
from kernelproof.expr.relations import Relation
from kernelproof.latex.statements import Statement
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.dots import Spelling
from kernelproof.meaning.inference.experiments import assertion_of
from kernelproof.meaning.inference.forms import is_equation
from kernelproof.meaning.inference.reading import Reading
from kernelproof.meaning.inference.triangles import bind_triangle
from kernelproof.meaning.scope import Defined, Key, Scope, spelling

# How many formulas may lie between two rules, and how many terms we work out at most.
_GAP, MAX_TERMS = 2, 20_000
# By the number of subscripts, how many values of each must give a term.
_TRIED = {1: 8, 2: 4, 3: 3}
Place = tuple[int, ...]


class _Rule:
    """Each subscript on its left side has one index at most, with a whole slope."""

    def __init__(self, relation: Relation) -> None:
        self.relation, self.slots = relation, list[tuple[str, int, int]]()
        for subscript in relation.left.parts:
            index, *others = sorted(subscript.letters) or [""]
            values = [
                NormalForm.at_point(relation.roles, {index: k}).integer(subscript) for k in range(3)
            ]
            if others or values[2] - values[1] != values[1] - values[0]:
                raise UnsupportedError("a subscript of a rule is not linear in one index")
            self.slots.append((index, values[0], values[1] - values[0]))
        if set(relation.indices) - {index for index, _, _ in self.slots}:
            raise UnsupportedError("a rule has an index that its left side lacks")

    def point_for(self, place: Place) -> Point | None:
        point: dict[str, int] = {}
        for (index, first, step), n in zip(self.slots, place, strict=True):
            k = point.setdefault(index, (n - first) // step) if step else 0
            if first + k * step != n:
                return None
        return point if self.relation.range.contains(point) else None


@dataclass
class _Rules:
    """A value for few terms comes before a rule for many."""

    rules: list[_Rule] = field(default_factory=list)
    known: dict[Place, Algebraic | None] = field(default_factory=dict)

    def term(self, *place: int) -> Algebraic:
        if place not in self.known:
            if len(self.known) > MAX_TERMS:
                raise LimitError(f"a recurrence would need more than {MAX_TERMS} entries")
            self.known[place] = None
            try:
                self.known[place] = self._worked_out(place)
            finally:
                if self.known[place] is None:
                    del self.known[place]
        if (value := self.known[place]) is None:
            raise UndefinedError("a term is defined by itself")
        return value

    def _worked_out(self, place: Place) -> Algebraic:
        for rule in sorted(self.rules, key=lambda rule: len(rule.relation.indices)):
            if (point := rule.point_for(place)) is not None:
                relation = rule.relation
                return NormalForm.at_point(relation.roles, point).function(relation.right)
        raise UndefinedError("no rule gives one of its terms")


def _key_of(statement: Statement) -> Key | None:
    left = statement.nodes[0]
    if left.kind != "subscript" or len(left.children) - 1 not in _TRIED:
        return None
    return Key(left.children[0].text, (None,) * (len(left.children) - 1))


def _statements(reading: Reading, at: int, key: Key) -> Iterator[int]:
    last = at
    for k in (at, *reading.later(at)):
        statement = reading.statement(k)
        if reading.block(k).position - reading.block(last).position > _GAP:
            return
        if is_equation(statement):
            # A closed form for all the terms is an abbreviation, or a claim.
            is_closed = key.letter not in statement.nodes[1].letters and not statement.branch
            is_general = all(index.letters for index in statement.nodes[0].children[1:])
            if _key_of(statement) != key or (is_closed and is_general):
                return
            yield (last := k)


def bind_rule_set(reading: Reading, at: int) -> bool:
    key, bindings = _key_of(reading.statement(at)), reading.bindings
    if key is None or key in bindings.scope.names:
        return False
    found = list(_statements(reading, at, key))
    if not any(_is_general(reading.statement(k)) for k in found):
        return False
    if len(key.slots) == 2 and any(bind_triangle(reading, k) for k in found[1:]):
        return True
    for places in _beginnings(reading, found):
        with suppress(*NO_VALUE):
            meaning = _defined_by(reading, key, places)
            bindings.bind(key, reading.strong(at, meaning))
            for k in places:
                reading.visited.add(k)
                reading.placed[k].defines[0] = f"it is a rule that defines ${spelling(key, 'nkm')}$"
            return True
    return False


def _is_general(statement: Statement) -> bool:
    return any(index.letters for index in statement.nodes[0].children[1:])


def _beginnings(reading: Reading, places: list[int]) -> Iterator[list[int]]:
    """The formulas after the last rule that is needed are claims. A list of cases stays whole."""
    for count in range(2, len(places) + 1):
        if not places[count:] or (reading.statement(places[count]).branch or 1) == 1:
            yield places[:count]


def _rule(statement: Statement, scope: Scope) -> Assertion:
    rule = assertion_of(statement, scope)
    if rule.find("dots"):
        # The dots are read by the subscripts alone, since the terms have no values yet.
        names = {key: x for key, x in scope.names.items() if key != _key_of(statement)}
        spell = Spelling(replace(scope, names=names), statement.letters)
        rule = rule.between(rule.left, spell(rule.right))
        if spell.is_guess or rule.find("dots"):
            raise UnsupportedError("we cannot read a rule")
    if statement.caveat or rule.unknown or rule.range.unread:
        raise UnsupportedError("we cannot read a rule")
    if any(isinstance(other, Defined) and other.conditions for other in rule.meanings):
        raise UnsupportedError("a rule may use a name outside the range of its definition")
    return rule


def _defined_by(reading: Reading, key: Key, places: list[int]) -> Triangle:
    rules, lines = _Rules(), tuple(sorted({reading.line(k) for k in places}))
    meaning = Triangle(description=f"as defined at line {lines[0]}", given=lines, entry=rules.term)
    scope = reading.bindings.scope.with_names({key: meaning})
    statements = list(map(reading.statement, places))
    for relation in (_rule(statement, scope).relation for statement in statements):
        if not isinstance(name := relation.left, e.Named) or name.definition is not meaning:
            raise UnsupportedError("a first value has a meaning of its own")
        rules.rules.append(_Rule(relation))
    is_recursive = any(key.letter in statement.nodes[1].letters for statement in statements)
    if not (is_recursive or all(statement.branch for statement in statements)):
        raise UnsupportedError("it has values, and no rule")
    if not any(rule.relation.indices for rule in rules.rules):
        raise UnsupportedError("it has values, and no rule")
    singles = [rule.slots[0][1] for rule in rules.rules if not rule.relation.indices]
    first = min(singles) if singles and not key.slots[1:] else 1
    tried = range(first, first + len(singles) + _TRIED[len(key.slots)])
    # In an array, the rules may be for a triangle only.
    corner = [p for p in product(tried, repeat=len(key.slots)) if p[0] >= p[-1] or key.slots[2:]]
    if any(rules.term(*place).variables for place in corner):
        raise UnsupportedError("its terms are no numbers")
    return meaning
