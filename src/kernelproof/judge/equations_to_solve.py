"""Under a spec, tell an equation to solve or a substitution from a false identity."""

import re
from contextlib import suppress

from kernelproof.errors import LimitError
from kernelproof.evaluate.series_shapes import needs_series
from kernelproof.judge.claims import Claim
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.inference import cues
from kernelproof.meaning.inference.experiments import value_of
from kernelproof.meaning.inference.slips import is_near_miss
from kernelproof.meaning.lowering import lower
from kernelproof.meaning.shapes import is_model_name, is_truncated
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.process.limits import limited

TO_SOLVE = "it is no identity, and may be an equation to solve or a substitution"


def spare_if_condition(claim: Claim) -> None:
    assertion = claim.assertion
    if claim.outcome.verdict == "refuted" and assertion is not None:
        with suppress(LimitError), limited():
            if _may_be_condition(claim, assertion) and not is_near_miss(assertion):
                claim.outcome = claim.outcome.withdrawn(TO_SOLVE)


def _may_be_condition(claim: Claim, assertion: Assertion) -> bool:
    sides, block = assertion.sides, claim.block
    if assertion.range.indices or any(map(is_truncated, sides)) or assertion.sign != "=":
        return False
    # The length is never set to a formula. That is a substitution with a mistyped name.
    unknowns = assertion.scope.variables - {LENGTH}
    if any(side.kind == "letter" and side.text in unknowns for side in sides):
        return True
    if not all(side.letters for side in sides):
        if re.search(r"\$[uwxz] ?=", block.before.rpartition("$$")[2]):
            return True
        other = next((side for side in sides if side.letters), None)
        if other is None or not _is_to_solve(other, assertion):
            return False
        # With no sign of an unknown, zr² - r + z = 0 is an identity of the model.
        named = assertion.scope.meanings(other) and LEVEL not in other.letters
        return not named or cues.supposes(block)
    asked = cues.supposes(block) or block.kind == "inline"
    left, right = (is_model_name(side, assertion.scope) for side in sides)
    # Between two names of the model there is nothing to solve for.
    is_result = left and (block.kind != "inline" or (right and not cues.supposes(block)))
    return asked and not is_result and not assertion.find("root", "fraction")


def _is_to_solve(side: Node, assertion: Assertion) -> bool:
    """As the kernel is in K(u) = 0. A level or a coefficient that is set to a number is not."""
    if side.find("extraction") or (is_model_name(side, assertion.scope) and side.kind != "letter"):
        return False
    value = value_of(side, assertion)
    if value is None:
        return needs_series(lower(side, assertion.scope), assertion.scope.roles)
    return bool(value.variables)
