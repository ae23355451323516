"""Faults in what the paths count: the paths behind a witness, and the model that was meant."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from kernelproof.algebra.algebraic import ZERO, Algebraic, polynomial
from kernelproof.algebra.series import expand
from kernelproof.errors import InputError, UnsupportedError
from kernelproof.kernel.counting import count_paths
from kernelproof.kernel.model import PathModel
from kernelproof.kernel.paths import PathSet, word
from kernelproof.kernel.solution import SolvedModel
from kernelproof.latex.tree import Node
from kernelproof.verify.claims import Claim, Relation
from kernelproof.verify.evaluate import Evaluator
from kernelproof.verify.judge import holds
from kernelproof.verify.meanings import Fixed, Levels
from kernelproof.verify.parts import Region, part_scope
from kernelproof.verify.provers.printed_series import is_series, read_series
from kernelproof.verify.scope import Scope

MAX_WITNESS_PATHS = 12
MAX_NAMED_PATHS = 3

# An end level (None for any) and the last steps (None for any).
Ending = tuple[int | None, str | None]


def endings(node: Node, scope: Scope, solved: SolvedModel) -> list[Ending] | None:
    """The sets of paths that a side counts, if it is a plain sum of such names."""
    if node.kind == "sum" or (node.kind, node.text) == ("signed", "+"):
        parts = [endings(child, scope, solved) for child in node.children]
        return None if None in parts else [ending for part in parts for ending in part or ()]
    name, *arguments = node.children if node.kind == "call" else (node,)
    meaning, indices = scope.lookup(name) or (None, ())
    if not isinstance(meaning, Levels | Fixed) or meaning.solved is not solved:
        return None
    if isinstance(meaning, Levels):
        known = indices[0].text.isdigit() and not arguments
        return [(int(indices[0].text) * meaning.direction, meaning.last)] if known else None
    if meaning.kind == "level" and not arguments:
        return [(meaning.level, meaning.last)]
    point = arguments[0].text if len(arguments) == 1 and meaning.kind == "levels" else ""
    if point == "0" and (meaning.direction or solved.model.floor == 0):
        return [(0, meaning.last)]
    return [(None, meaning.last)] if point == "1" and not meaning.direction else None


def explain(claim: Claim, region: Region) -> None:
    relation, solved, witness = claim.relation, region.solved, claim.outcome.witness
    if relation is None or solved is None or witness is None or witness.indices:
        return
    if (counted := endings(relation.left, relation.scope, solved)) is None:
        return
    length = dict(witness.monomial).get("z", 0)
    if (
        not solved.markers
        and 0 < length <= 40
        and 0 < (witness.left.integer() or 0) <= MAX_WITNESS_PATHS
    ):
        sets = (PathSet(replace(solved.model, end=end, last=last), length) for end, last in counted)
        claim.paths = tuple(word(path) for paths in sets for path in paths)
        if len(claim.paths) <= MAX_NAMED_PATHS:
            named = f" (the path{'s' * (len(claim.paths) > 1)} {', '.join(claim.paths)})"
            reason = claim.outcome.reason.replace(" in the model", f" in the model{named}", 1)
            claim.outcome = replace(claim.outcome, reason=reason)
    try:
        claim.true_of = _neighbour(relation, counted, region, solved.model, length)
    except (UnsupportedError, ZeroDivisionError):
        claim.true_of = None


def _neighbour(
    relation: Relation, counted: list[Ending], region: Region, model: PathModel, length: int
) -> str | None:
    evaluate, node = Evaluator(relation.scope), relation.right
    true, terms = evaluate.function(relation.left), min(max(length, 6) + 5, 30)
    if is_series(node, true, evaluate):
        series = read_series(node, true, evaluate)
        printed, terms = series.value, min(terms, series.last + 1)
        # A short list agrees with too many models by chance.
        if len(series.terms) < 5:
            return None
    else:
        printed = evaluate.function(node)
    wanted = expand(printed, "z")
    if not printed or wanted.valuation() < 0 or region.part is None:
        return None
    given = wanted.terms(0, terms)
    if not all(c.den.is_one() and all(k > 0 and k.q == 1 for k in c.num.coeffs()) for c in given):
        return None
    for description, other in neighbours(model):
        if _counts(other, counted, given):
            models = {
                **region.models,
                region.part.model or "": SolvedModel(other, by_last_step=True),
            }
            scope = relation.scope.with_names(part_scope(region.part, models).names)
            if holds(replace(relation, scope=scope)):
                return description
    return None


def _counts(model: PathModel, counted: list[Ending], given: list[Algebraic]) -> bool:
    streams = [count_paths(replace(model, end=end, last=last), len(given)) for end, last in counted]
    rows = zip(given, *streams, strict=True)
    return all(term == sum(map(polynomial, counts), ZERO) for term, *counts in rows)


def neighbours(model: PathModel) -> Iterator[tuple[str, PathModel]]:
    """The models that differ in one floor, start or pattern, each with what it counts."""
    names, floor = [step.name for step in model.steps], model.floor or 0
    changes: list[tuple[str, dict[str, object]]] = [
        (f"the paths that stay at or above level ${level}$", {"floor": level})
        for level in dict.fromkeys((floor - 1, floor - 2, 0, floor + 1))
    ]
    changes.append(("the paths with no floor", {"floor": None}))
    changes += [
        (
            f"the paths that start as if after {name}"
            if name
            else "the paths with a free first step",
            {"start_after": name},
        )
        for name in ("", *names)
    ]
    changes += [
        (f"the paths that may contain {w}", {"forbid": tuple(x for x in model.forbid if x != w)})
        for w in model.forbid
    ]
    pairs = ("".join(pair) for pair in product(names, repeat=2))
    changes += [
        (f"the paths that also avoid {w}", {"forbid": (*model.forbid, w)})
        for w in pairs
        if w not in model.forbid
    ]
    for description, change in changes:
        try:
            if (other := replace(model, **change)) != model:  # type: ignore[arg-type]
                yield description, other
        except InputError:
            continue
