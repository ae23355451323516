"""What a rule may ask for while it lowers one node."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from kernelproof.expr import nodes as e
from kernelproof.expr.nodes import Expr
from kernelproof.latex.tree import DESCRIPTIONS, Kind, Node
from kernelproof.meaning.scope import Defined, Key, Scope

# It gives None for a node of its kind that is not its notation.
Rule: TypeAlias = Callable[[Node, "Lowering"], Expr | None]
_MAX_NESTED_NAMES = 60


@dataclass
class Lowering:
    rules: Mapping[Kind, Sequence[Rule]]
    scope: Scope
    # The formulas of the abbreviations so far. One that is being lowered has None.
    formulas: dict[Defined, e.Formula | None]
    # The letters whose meaning is hidden here, as that of an index is inside its sum.
    hidden: frozenset[str] = frozenset()
    depth: int = 0

    def __call__(self, node: Node) -> Expr:
        key = (node.shape, self.hidden & node.letters) if self.hidden else node.shape
        if (found := self.scope.lowered.get(key)) is None:
            found = self.scope.lowered[key] = self._lowered(node)
        return found

    def _lowered(self, node: Node) -> Expr:
        for rule in self.rules.get(node.kind, ()):
            if (found := rule(node, self)) is not None:
                return found
        if node.kind in ("malformed", "unreadable"):
            return e.Obstacle(
                "malformed" if node.kind == "malformed" else "unreadable", node.text, ()
            )
        what = DESCRIPTIONS.get(node.kind, "notation that we cannot evaluate")
        return e.Obstacle("notation", f"it has {what}", self.each(node.children))

    def each(self, nodes: Iterable[Node]) -> tuple[Expr, ...]:
        return tuple([self(node) for node in nodes])

    def ambiguous(self, reason: str, node: Node) -> Expr:
        return e.Obstacle("ambiguous", reason, self.each(node.children))

    def hiding(self, letters: Iterable[str]) -> Lowering:
        scope = self.scope
        named = {x for x in letters if Key(x) in scope.names or x in scope.values_set}
        return replace(self, hidden=self.hidden | named) if named else self

    def formula(self, name: Defined) -> e.Formula | None:
        """What an abbreviation stands for, unless it rests on itself or on too many others."""
        if name in self.formulas or self.depth > _MAX_NESTED_NAMES:
            return self.formulas.get(name)
        home, assumed, readings = name.scope(), self.scope.assumed, self.scope.readings
        if readings or assumed:
            home = replace(home.with_names(assumed), readings=readings, assumed=assumed)
        inside = Lowering(self.rules, home, self.formulas, depth=self.depth + 1)
        self.formulas[name] = None
        try:
            body = inside.hiding(name.indices)(name.readings[readings.get(name, 0)])
        finally:
            del self.formulas[name]
        self.formulas[name] = e.Formula(body, name.indices, name.variables, home.roles)
        return self.formulas[name]
