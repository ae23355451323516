"""Evaluate first, then ask the provers in turn."""

from contextlib import nullcontext
from functools import cache, lru_cache, partial
from importlib import import_module

from kernelproof.algebra.summation.family import CaseSplit
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.process.limits import share_of_time
from kernelproof.prove.evidence import Doubt, Evidence, Prover

# These only compare values. No prover is asked about a relation whose first cases fail.
EVALUATIONS = (
    "earlier_terms.prove",
    "comparisons.digits",
    "continued_fractions.prove",
    "printed_series.prove",
    "first_cases.screen",
)
# Each is imported when a claim first reaches it.
PROVERS = (
    "listed_terms.prove",
    "bands.prove",
    "entrywise.prove",
    "riordan.prove",
    "strips.prove",
    "limits.prove",
    "identity.prove",
    "q_differences.prove",
    "puiseux.prove",
    "complex_roots.prove",
    "asymptotic.prove",
    "all_indices.prove",
    "first_cases.screen_further",
    "hypergeometric.prove",
    "power_series.prove",
    "free_powers.prove",
    "q_hypergeometric.prove",
    "fractions.prove",
    "closed_sums.prove",
    "induction.prove",
    "c_finite.prove",
    "elementary.prove",
    "holonomic.prove",
    "quotients.prove",
    "euler_products.prove",
    "unfolding.prove",
    "exponential_sums.prove",
    "catalytic.prove",
    "differentiation.prove",
    "termwise.prove",
    "comparisons.values",
)
# These may search for long, so each gets only a share of the time that is left.
_SEARCHES, _SHARE = PROVERS[PROVERS.index("hypergeometric.prove") :], 0.6
# These give no proof.
LAST_RESORTS = ("extrapolated_growth.prove", "first_cases.check")
_NO_CASES = (e.Limit, e.Listing, e.Order, e.Dots, e.Infinity)
# These ask about other relations, and have no use for an answer that is no proof.
_NEED_PROOFS = (
    *("entrywise", "induction", "termwise", "sieves", "strips", "quotients", "bands"),
    *("unfolding", "exponential_sums", "catalytic", "differentiation", "q_differences"),
)


@cache
def _prover(name: str) -> Prover:
    module, function = name.split(".")
    prover: Prover = getattr(import_module(f"{__package__}.{module}"), function)
    return prover


def _steps(relation: Relation) -> tuple[str, ...]:
    if relation.sign != "=":
        return "comparisons.digits", "comparisons.prove"
    if relation.range.sieves:
        return "first_cases.screen", "sieves.prove", *LAST_RESORTS
    return *EVALUATIONS, *PROVERS, *LAST_RESORTS


@lru_cache(maxsize=512)
def decide(relation: Relation, *, with_trials: bool = True) -> Evidence:
    """The first evidence that is found, or else the first obstacle.

    A paper's reader, its judge and its repairs often ask the same, so answers are kept.
    It raises LimitError past a limit, and ZeroDivisionError where a side is undefined.
    """
    obstacles, limits = list[str](), list[LimitError]()
    for name in _steps(relation):
        if name in LAST_RESORTS and not with_trials:
            break
        module, is_search = name.split(".")[0], name in _SEARCHES
        ask = partial(decide, with_trials=False) if module in _NEED_PROOFS else decide
        try:
            with share_of_time(_SHARE) if is_search else nullcontext():
                evidence = None if is_search and limits else _prover(name)(relation, ask)
            if evidence is not None:
                return evidence
        except LimitError as limit:
            # The first cases can still be checked.
            if not is_search:
                raise
            limits.append(limit)
        except UnsupportedError as obstacle:
            # Where plain cases have no value, that is the cause of all other obstacles.
            is_cause = name == "first_cases.check" and (
                relation.has(e.Matrix) or not relation.has(*_NO_CASES)
            )
            obstacles.insert(0 if is_cause else len(obstacles), obstacle.args[0])
        except CaseSplit:
            obstacles.append("a part of it changes its form with an index")
    if limits:
        raise limits[0]
    return Doubt(relation, (obstacles[0] if obstacles else "no prover takes this kind of claim",))
