"""The provers, in the order in which they are asked."""

from __future__ import annotations

from functools import partial

from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.verify.claims import Outcome, Relation
from kernelproof.verify.provers import (
    all_indices,
    asymptotic,
    closed_sums,
    dots,
    fractions,
    free_powers,
    hypergeometric,
    identity,
    induction,
    power_series,
    printed_series,
    puiseux,
    sampling,
    termwise,
)


def _again(relation: Relation) -> Outcome | None:
    """Ask all provers about a claim that one of them has rewritten."""
    obstacle = None
    for prover in PROVERS:
        try:
            if (outcome := prover(relation)) is not None:
                return outcome
        except LimitError:
            raise
        except UnsupportedError as error:
            obstacle = obstacle or error
    return None if obstacle is None else Outcome("unchecked", str(obstacle))


PROVERS: tuple[dots.Decide, ...] = (
    partial(dots.prove, decide=_again),
    printed_series.prove,
    identity.prove,
    puiseux.prove,
    asymptotic.prove,
    sampling.screen,
    all_indices.prove,
    partial(sampling.screen, count=12),
    hypergeometric.prove,
    power_series.prove,
    partial(free_powers.prove, decide=_again),
    partial(fractions.prove, decide=_again),
    partial(closed_sums.prove, decide=_again),
    partial(induction.prove, decide=_again),
    partial(termwise.prove, decide=_again),
    sampling.check,
)
