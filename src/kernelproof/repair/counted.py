"""Faults in what the paths count: the paths behind a witness, and the model that was meant."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from kernelproof.algebra.fields.algebraic import Algebraic, polynomial
from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import InputError
from kernelproof.evaluate.domains.normal_form import NO_VALUE
from kernelproof.evaluate.witness import Witness
from kernelproof.expr.definitions import Definition, Fixed, Levels
from kernelproof.judge.claims import Claim
from kernelproof.judge.relations import holds
from kernelproof.judge.wording import witness_words
from kernelproof.latex.tree import Node
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.parts import Region, part_scope
from kernelproof.meaning.scope import Key, Scope
from kernelproof.meaning.syntax import atom
from kernelproof.models.counting import count_paths
from kernelproof.models.model import PathModel
from kernelproof.models.paths import PathSet, word
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.process.limits import limited

MAX_WITNESS_PATHS = 12
MAX_NAMED_PATHS = 3
MAX_COUNTED_LENGTH = 100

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
    own = tuple(argument.text for argument in arguments) == meaning.calls.get(len(arguments), ())
    if meaning.kind == "level" and own:
        return [(meaning.level, meaning.last)]
    point = arguments[0].text if len(arguments) == 1 and meaning.kind == "levels" else ""
    if point == "0" and (meaning.direction or solved.model.floor == 0):
        return [(0, meaning.last)]
    return [(None, meaning.last)] if point == "1" and not meaning.direction else None


def explain(claims: list[Claim], region: Region) -> None:
    """Name the paths behind each witness, and the neighbouring model that a result fits."""
    if (solved := region.solved) is None:
        return
    nearby = _Neighbourhood(region, solved)
    for claim in claims:
        assertion, witness = claim.assertion, claim.outcome.witness
        if assertion is None or witness is None or claim.chain.judge is not None:
            continue
        if not witness.indices and (counted := endings(assertion.left, assertion.scope, solved)):
            _name_paths(claim, witness, counted, solved)
        # The first member is what the result is about, and the links up to here are true.
        if not any(other.outcome.is_fault for other in claim.chain.claims[: claim.index]):
            with suppress(*NO_VALUE), limited():
                claim.true_of = nearby.find(claim.chain.link(0, claim.index + 1), witness)


def _name_paths(claim: Claim, witness: Witness, counted: list[Ending], solved: SolvedModel) -> None:
    length, number = dict(witness.monomial).get(LENGTH, 0), witness.left.integer() or 0
    if solved.markers or not 0 < length <= 40 or not 0 < number <= MAX_WITNESS_PATHS:
        return
    sets = (PathSet(replace(solved.model, end=end, last=last), length) for end, last in counted)
    claim.paths = tuple(word(path) for paths in sets for path in paths)
    if len(claim.paths) <= MAX_NAMED_PATHS:
        link = claim.chain.link(claim.index, claim.index + 1)
        claim.outcome = replace(claim.outcome, finding=witness_words(witness, link, claim.paths))


class _Neighbourhood:
    """The models next to a part's own. Counting picks one, and a proof confirms it."""

    def __init__(self, region: Region, solved: SolvedModel) -> None:
        self.region, self.solved = region, solved
        self._models = cache(lambda: list(neighbours(solved.model)))
        self._names: dict[PathModel, Mapping[Key, Definition]] = {}

    def find(self, assertion: Assertion, witness: Witness) -> str | None:
        sample = _at_one_level(assertion, witness)
        counted = endings(sample.left, sample.scope, self.solved)
        if not counted or assertion.right.find("call") or self.region.part is None:
            return None
        length = dict(witness.monomial).get(LENGTH, 0)
        given, complete = _first_counts(sample, min(max(length, 6) + 5, 30), sample is assertion)
        for description, other in self._models() if given else ():
            # Most models differ early, and a short count is far cheaper.
            agrees = _counts(other, counted, given[: length + 1]) and _counts(other, counted, given)
            if agrees and (complete or self._proves(assertion, other)):
                return description
        return None

    def _proves(self, assertion: Assertion, model: PathModel) -> bool:
        part = self.region.part
        assert part is not None
        if model not in self._names:
            models = {**self.region.models, part.model or "": SolvedModel(model, by_last_step=True)}
            self._names[model] = part_scope(part, models).names
        return holds(replace(assertion, scope=assertion.scope.with_names(self._names[model])))


def _at_one_level(assertion: Assertion, witness: Witness) -> Assertion:
    """The case j = 1 of a formula for f_j, and the case u = 0 of one for F(u)."""
    left, values = assertion.left, {atom(index): atom(1) for index in witness.indices}
    if left.kind == "call" and left.children[1:] == (atom(LEVEL),):
        values[atom(LEVEL)] = atom(0)
    if not values:
        return assertion
    return assertion.between(left.replaced(values), assertion.right.replaced(values))


def _first_counts(assertion: Assertion, terms: int, whole: bool) -> tuple[list[Algebraic], bool]:
    """The printed numbers of paths, if they can be such, and whether the claim has no others."""
    evaluate, node = Calculator(assertion.scope), assertion.right
    true, complete = evaluate.function(assertion.left), False
    if evaluate.is_series(node, true):
        series = evaluate.read_series(node, true)
        # A short list agrees with too many models by chance.
        if len(series.terms) < 5 or series.name != LENGTH or series.last > MAX_COUNTED_LENGTH:
            return [], False
        printed, terms, complete = series.value, series.last + 1, whole
    else:
        printed = evaluate.function(node)
    if not printed or (wanted := expand(printed, LENGTH)).valuation() < 0:
        return [], False
    given = []
    for n in range(terms):
        given.append(wanted[n])
        if not given[n].den.is_one() or any(k < 0 or k.q != 1 for k in given[n].num.coeffs()):
            return [], False
    return given, complete


def _counts(model: PathModel, counted: list[Ending], given: list[Algebraic]) -> bool:
    streams = [count_paths(replace(model, end=end, last=last), len(given)) for end, last in counted]
    rows = zip(given, *streams, strict=True)
    return all(term == polynomial(sum(counts[1:], counts[0])) for term, *counts in rows)


def neighbours(model: PathModel) -> Iterator[tuple[str, PathModel]]:
    """The models that differ in one floor, start or pattern, each with what it counts."""
    names, floor = [step.name for step in model.steps], model.floor or 0
    changes: dict[str, dict[str, Any]] = {"with no floor": {"floor": None}}
    for level in (floor - 1, floor - 2, 0, floor + 1):
        changes[f"that stay at or above level ${level}$"] = {"floor": level}
    changes["with a free first step"] = {"start_after": ""}
    for name in names:
        changes[f"that start as if after {name}"] = {"start_after": name}
    for pattern in model.forbid:
        others = tuple(other for other in model.forbid if other != pattern)
        changes[f"that may contain {pattern}"] = {"forbid": others}
    for pattern in map("".join, product(names, repeat=2)):
        if pattern not in model.forbid:
            changes[f"that also avoid {pattern}"] = {"forbid": (*model.forbid, pattern)}
    for description, change in changes.items():
        with suppress(InputError):
            if (other := replace(model, **change)) != model:
                yield f"the paths {description}", other
