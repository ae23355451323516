"""Under a spec, tell an equation to solve or a substitution from a false identity."""

from __future__ import annotations

import re
from contextlib import suppress

from kernelproof.errors import LimitError
from kernelproof.judge.claims import Claim, Outcome, Relation
from kernelproof.judge.witness import is_model_name
from kernelproof.latex.tree import Node
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.experiments import is_near_miss, value_of
from kernelproof.process.limits import limited
from kernelproof.prove.printed_series import is_truncated

TO_SOLVE = "it is no identity, and may be an equation to solve or a substitution"


def spare_if_condition(claim: Claim) -> None:
    relation = claim.relation
    if claim.outcome.verdict == "refuted" and relation is not None:
        with suppress(LimitError), limited():
            if _may_be_condition(claim, relation) and not is_near_miss(relation):
                claim.outcome = Outcome("unchecked", TO_SOLVE)


def _may_be_condition(claim: Claim, relation: Relation) -> bool:
    sides, block = (relation.left, relation.right), claim.block
    if relation.domain.indices or any(map(is_truncated, sides)) or relation.sign != "=":
        return False
    # The length is never set to a formula. That is a substitution with a mistyped name.
    if any(
        side.kind == "letter" and side.text in relation.scope.variables - {"z"} for side in sides
    ):
        return True
    if not all(side.letters for side in sides):
        if re.search(r"\$[uwxz] ?=", block.before.rpartition("$$")[2]):
            return True
        other = next((side for side in sides if side.letters), None)
        if other is None or not _is_to_solve(other, relation):
            return False
        # With no sign of an unknown, zr² - r + z = 0 is an identity of the model.
        named = relation.scope.meanings(other) and "u" not in other.letters
        return not named or cues.may_be_solved(block)
    asked = cues.supposes(block) or (block.kind == "inline" and cues.may_be_solved(block))
    return (
        asked
        and (block.kind == "inline" or not is_model_name(sides[0], relation.scope))
        and all(not side.find("root", "fraction") for side in sides)
    )


def _is_to_solve(side: Node, relation: Relation) -> bool:
    """As the kernel is in K(u) = 0. A level or a coefficient that is set to a number is not."""
    if side.find("extraction") or (is_model_name(side, relation.scope) and side.kind != "letter"):
        return False
    value = value_of(side, relation)
    return value is not None and bool(value.variables)
