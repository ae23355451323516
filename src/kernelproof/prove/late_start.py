"""A claim that states no range and fails at its first index: find out whether it holds after."""

from __future__ import annotations

from dataclasses import replace

from kernelproof.judge.claims import Outcome, Relation, Witness
from kernelproof.judge.witness import refutation
from kernelproof.latex.statements import Member, Statement
from kernelproof.latex.tree import Node
from kernelproof.prove import Decide, sampling


def prove(relation: Relation, decide: Decide) -> Outcome | None:
    (index,) = relation.domain.indices
    if relation.domain.contains({index: -1}):
        return None
    first = [sampling.try_point(relation, {index: n}) for n in range(3)]
    failing = [(n, result) for n, result in enumerate(first) if isinstance(result, Witness)]
    if not failing or first[-1] != "holds":
        return None
    nodes = (Node("letter", index), Node("number", str(failing[-1][0] + 1)))
    condition = Statement(tuple(Member(node, (0, 0)) for node in nodes), ("\\ge",))
    later = decide(replace(relation, conditions=(*relation.conditions, condition)))
    if later is None or later.verdict != "proved":
        return later if later is not None and later.is_fault else None
    extent, start = later.reason.partition(":")[0], refutation(relation, failing[0][1]).reason
    return Outcome("unchecked", f"it states no range; it is proved {extent}, but {start}")
