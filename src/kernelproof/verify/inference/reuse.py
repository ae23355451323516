"""Tell a new formula for a known name from a new use of its letter."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from kernelproof.latex.document import Block
from kernelproof.latex.statements import Statement
from kernelproof.latex.tree import Node
from kernelproof.verify.claims import Relation
from kernelproof.verify.inference import cues
from kernelproof.verify.inference.bindings import Binding
from kernelproof.verify.inference.evidence import is_near_miss, share_a_radical, value_of
from kernelproof.verify.inference.forms import is_equation
from kernelproof.verify.inference.homes import Home
from kernelproof.verify.judge import judge
from kernelproof.verify.meanings import Fixed, Levels, Meaning, Numbers
from kernelproof.verify.scope import Scope, letters_in, pattern_of, plain_letters

# "doubtful" rebinds the name too, but the formula may as well be a faulty claim.
Role = Literal["claim", "definition", "doubtful"]


def relation_of(statement: Statement, left: Node, right: Node, scope: Scope) -> Relation:
    plain = plain_letters(*statement.nodes)
    sides = scope.resolve(left, plain), scope.resolve(right, plain)
    return Relation(sides[0], "=", sides[1], scope, statement.conditions, explained=False)


def agrees(statement: Statement, scope: Scope) -> bool:
    """Whether the first member of a chain equals one of the others."""
    first, *others = statement.nodes
    return any(judge(relation_of(statement, first, other, scope)).holds for other in others)


def role_of(
    block: Block,
    statement: Statement,
    reading: Node,
    old: Binding,
    home: Home,
    scopes: tuple[Scope, Scope],
    later: Iterable[Statement],
) -> Role:
    """`scopes` have the old meaning and the new. `later` are the formulas that follow."""
    relation = relation_of(statement, statement.nodes[0], reading, scopes[0])
    if agrees(statement, scopes[0]):
        return "claim"
    near = old.home.covers(home) and (old.home == home or not home.is_example)
    vague = scopes[0].unknown(relation.left) or _is_open(relation)
    if statement.relations[0] == ":=" or (
        vague and not (near and scopes[0].unknown(relation.right))
    ):
        return "definition"
    if judge(relation).verdict != "refuted":
        return "definition" if cues.introduces(block) and not (near and old.strong) else "claim"
    slip = is_near_miss(relation) or share_a_radical(relation)
    if near and old.strong and (slip or not cues.introduces(block)):
        return "claim"
    if cues.introduces(block):
        return "definition"
    favoured = _favoured(statement.nodes[0], later, scopes)
    if favoured is scopes[0] and (near or slip):
        return "claim"
    if not near:
        counted = any(map(_counts_by_level, scopes[0].meanings(relation.left)))
        carries_on = old.strong and not home.is_example and not cues.moves_on(block)
        return (
            "claim" if carries_on and slip and (counted or is_near_miss(relation)) else "definition"
        )
    if block.kind == "inline" or not _names_a_series(statement.nodes[0], relation):
        return "definition"
    return "doubtful" if not slip and (favoured is scopes[1] or cues.moves_on(block)) else "claim"


def _counts_by_level(meaning: Meaning) -> bool:
    return isinstance(meaning, Levels) or (isinstance(meaning, Fixed) and meaning.kind == "levels")


def _is_open(relation: Relation) -> bool:
    return any(isinstance(m, Numbers) and m.free for m in relation.scope.meanings(relation.left))


def _names_a_series(name: Node, relation: Relation) -> bool:
    """C(z) and a_n do. W, r_1 and a polynomial K(z,u) are abbreviations."""
    pattern, value = pattern_of(name), value_of(relation.left, relation)
    if pattern is None or value is None or pattern.indices:
        return pattern is not None
    return bool(pattern.arguments) and bool(value.roots or len(value.den) > 1)


def _favoured(name: Node, later: Iterable[Statement], scopes: tuple[Scope, Scope]) -> Scope | None:
    """The meaning under which alone the next formula that tells them apart is true."""
    pattern = pattern_of(name)
    for statement in filter(is_equation, later):
        if pattern and any(pattern.key.letter in letters_in(node) for node in statement.nodes[:2]):
            left, right = statement.nodes[:2]
            held = [s for s in scopes if judge(relation_of(statement, left, right, s)).holds]
            if len(held) == 1:
                return held[0]
    return None
