"""The provers, in the order in which they are asked."""

from __future__ import annotations

from functools import partial
from importlib import import_module

from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.judge.claims import Outcome, Relation
from kernelproof.prove import Decide, all_indices, asymptotic, identity, printed_series, sampling


def _late(module: str, **arguments: Decide) -> Decide:
    """A prover that few claims reach. It is imported when one does."""

    def prove(relation: Relation) -> Outcome | None:
        prover: Decide = partial(import_module(f"{__package__}.{module}").prove, **arguments)
        return prover(relation)

    return prove


def _dots(relation: Relation) -> Outcome | None:
    sides = (relation.left, relation.right)
    if not any(side.find("dots") for side in sides):
        return None
    if not relation.domain.indices and any(map(printed_series.is_truncated, sides)):
        return None
    return _late("dots", decide=_again)(relation)


def _listed_terms(relation: Relation) -> Outcome | None:
    # A list that a spec has tied to a function carries the name of its variable.
    if relation.right.kind != "sequence" or relation.right.text or relation.sign != "=":
        return None
    return _late("listed_terms")(relation) if relation.domain.indices else None


def _limits(relation: Relation) -> Outcome | None:
    is_limit = "limit" in (relation.left.kind, relation.right.kind)
    return _late("limits")(relation) if is_limit else None


def _late_start(relation: Relation) -> Outcome | None:
    domain = relation.domain
    if (
        relation.scope.declared
        or domain.stated
        or len(domain.indices) != 1
        or relation.sign == "\\sim"
    ):
        return None
    return _late("late_start", decide=_again)(relation) if relation.explained else None


def _puiseux(relation: Relation) -> Outcome | None:
    return None if relation.domain.indices else _late("puiseux")(relation)


def _other_roots(relation: Relation) -> Outcome | None:
    return None if relation.domain.indices else _late("other_roots")(relation)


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


PROVERS: tuple[Decide, ...] = (
    _listed_terms,
    _dots,
    _limits,
    printed_series.prove,
    identity.prove,
    _puiseux,
    _other_roots,
    asymptotic.prove,
    _late_start,
    sampling.screen,
    all_indices.prove,
    partial(sampling.screen, count=12),
    _late("hypergeometric"),
    _late("power_series"),
    _late("free_powers", decide=_again),
    _late("fractions", decide=_again),
    _late("closed_sums", decide=_again),
    _late("induction", decide=_again),
    _late("termwise", decide=_again),
    sampling.check,
)
