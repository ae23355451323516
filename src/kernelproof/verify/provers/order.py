"""The provers, in the order in which they are asked."""

from __future__ import annotations

from collections.abc import Callable

from kernelproof.verify.claims import Outcome, Relation
from kernelproof.verify.provers import (
    all_indices,
    asymptotic,
    hypergeometric,
    identity,
    power_series,
    printed_series,
    sampling,
)

PROVERS: tuple[Callable[[Relation], Outcome | None], ...] = (
    printed_series.prove,
    identity.prove,
    asymptotic.prove,
    sampling.screen,
    all_indices.prove,
    hypergeometric.prove,
    power_series.prove,
    sampling.check,
)
