"""Two formulas that a paper relates, with all that is needed to read them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.expr import nodes as e
from kernelproof.expr.definitions import Definition, Parameter
from kernelproof.expr.hidden_indices import with_hidden_indices
from kernelproof.expr.ranges import IndexRange
from kernelproof.expr.relations import Relation, Sign
from kernelproof.expr.shapes import is_exponential, is_matrix, walk_through
from kernelproof.latex.caveats import Caveat
from kernelproof.latex.statements import MODULO, Statement
from kernelproof.latex.tree import Kind, Node
from kernelproof.lexicon.letters import EULER, GROWING, IDENTITY, RIORDAN
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.columns import with_vectors
from kernelproof.meaning.conditions import lower_condition
from kernelproof.meaning.lowering import lowering
from kernelproof.meaning.scope import Key, Scope

# The signs other than = and ∼ that we judge.
SIGNS: dict[str, Sign] = {
    "<": "<",
    "\\le": "<=",
    ">": ">",
    "\\ge": ">=",
    "\\ne": "!=",
    "\\equiv": "congruent",
    "\\mid": "divides",
    "\\approx": "approximately",
}
_NO_POLYNOMIAL: tuple[Kind, ...] = (
    *("extraction", "contour", "root", "fraction"),
    *("derivative", "call", "prime", "dots", "order"),
)


@dataclass(frozen=True)
class Assertion:
    """The sides are resolved syntax, which a repair can edit. `relation` is what they mean."""

    left: Node
    sign: str
    right: Node
    scope: Scope
    conditions: tuple[Statement, ...] = ()
    caveat: Caveat | None = None
    # Whether a refutation is worth a full witness. A search that tries many formulas needs none.
    explained: bool = True

    @property
    def sides(self) -> tuple[Node, Node]:
        return self.left, self.right

    @cached_property
    def relation(self) -> Relation:
        scope, lower = self.scope, lowering(self.scope, self._free_parameter)
        left, right = map(lower, with_vectors(self.sides))
        relation = Relation(
            left,
            right,
            scope.roles,
            tuple(lower_condition(c, scope) for c in self.conditions if self._restricts(c)),
            is_asymptotic=self.sign == "\\sim",
            open_series=scope.open_series,
            sign=SIGNS.get(self.sign, "="),
            modulus=lower(self.modulus) if self.modulus else None,
        )
        return with_hidden_indices(relation)

    def _restricts(self, condition: Statement) -> bool:
        """Beside ∼ or an O-term, n → ∞ goes without saying."""
        grows = condition.relations == ("\\to",) and condition.nodes[1].kind == "infinity"
        grows = grows and condition.nodes[0].text in GROWING
        is_asymptotic = self.sign == "\\sim" or self.find("order")
        return condition.relations != MODULO and not (grows and is_asymptotic)

    @property
    def modulus(self) -> Node | None:
        return next((c.nodes[1] for c in self.conditions if c.relations == MODULO), None)

    @property
    def range(self) -> IndexRange:
        return self.relation.range

    @cached_property
    def unknown(self) -> list[Node]:
        indices = frozenset(self.range.indices)
        names = (name for side in self.sides for name in self.scope.unknown(side, indices))
        customary = set[str]()
        if (IDENTITY | RIORDAN | {*EULER}) & (self.left.letters | self.right.letters):
            parts = list(walk_through(*self.relation.sides))
            if self.find("matrix") or any(part.has(e.Matrix, e.Array) for part in parts):
                is_raised = any(is_exponential(part) and is_matrix(part) for part in parts)
                variables = {part.letter for part in parts if isinstance(part, e.Variable)}
                customary = {*IDENTITY, *(RIORDAN - variables), *(EULER if is_raised else ())}
        return [name for name in dict.fromkeys(names) if name.text not in customary]

    @cached_property
    def meanings(self) -> list[Definition]:
        """The meanings that it rests on, through abbreviations too."""
        return list(dict.fromkeys(self.scope.meanings(self.left) + self.scope.meanings(self.right)))

    @property
    def calculator(self) -> Calculator:
        """It reads formulas as the sides are read."""
        return Calculator(self.scope, {name: variable(name) for name in self._free_parameter})

    @cached_property
    def _free_parameter(self) -> list[str]:
        """A polynomial in the parameter alone is read with the parameter free."""
        scope, letters = self.scope, self.left.letters | self.right.letters
        free = [x for x in letters if isinstance(scope.names.get(Key(x)), Parameter)]
        if len(free) != 1 or self.find(*_NO_POLYNOMIAL):
            return []
        parameter = scope.names[Key(free[0])]
        for name, meaning in (use for side in self.sides for use in scope.uses(side)):
            if meaning not in (None, parameter) or name.text == parameter.length_variable:
                return []
        return free

    def find_all(self, *kinds: Kind) -> list[Node]:
        return [*self.left.find_all(*kinds), *self.right.find_all(*kinds)]

    def find(self, *kinds: Kind) -> Node | None:
        return self.left.find(*kinds) or self.right.find(*kinds)

    def between(self, left: Node, right: Node) -> Assertion:
        return replace(self, left=left, right=right)
