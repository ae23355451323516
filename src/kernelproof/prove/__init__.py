"""Each prover takes a relation and gives an outcome, or None for "not mine".

It raises UnsupportedError where the relation is of its kind but beyond it; the message then
serves as the reason, unless a later prover settles the claim.
"""

from collections.abc import Callable
from typing import TypeAlias

from kernelproof.judge.claims import Outcome, Relation

# A prover, or all of them in turn. One that rewrites a claim is handed the latter.
Decide: TypeAlias = Callable[[Relation], Outcome | None]
