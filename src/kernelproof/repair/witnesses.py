"""Make a witness easy to redo: with small numbers, and among the first terms of both sides.

The verdicts are made by now, and nothing here changes one.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.algebra.series.laurent import Series, expand
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.evaluate.cases import try_point
from kernelproof.evaluate.domains.lazy_series import LazySeries, exact_value
from kernelproof.evaluate.domains.normal_form import NO_VALUE, NormalForm
from kernelproof.evaluate.witness import Witness
from kernelproof.expr import nodes as e
from kernelproof.expr.ranges import Point
from kernelproof.judge.claims import Claim, TermTable
from kernelproof.judge.wording import has_model_on_the_left, witness_words, write_monomial
from kernelproof.meaning.assertions import Assertion
from kernelproof.notation.functions import write
from kernelproof.notation.long_numbers import is_long
from kernelproof.process.limits import limited
from kernelproof.prove.evidence import Counterexample
from kernelproof.prove.listed_terms import WrongEntry
from kernelproof.prove.printed_series import WrongTerm

# A table has so many terms, unless it needs more to reach one past the witness.
_FEWEST, _USUAL, _MOST = 3, 6, 9
# The room for its terms, in characters.
_ROOM = 64
# How far from its least value each index goes in search of small numbers, by the number of indices.
_REACH = {1: 30, 2: 6}


class _Term(NamedTuple):
    place: str
    left: Algebraic
    right: Algebraic


def illustrate(claims: Iterable[Claim]) -> None:
    for claim in claims:
        # A link that only comes back to the truth has the same terms as the one that left it.
        is_echo = any(cause.chain is claim.chain for cause in claim.follows_from)
        if claim.outcome.verdict != "refuted" or is_echo or not (assertion := claim.assertion):
            continue
        with suppress(LimitError, *NO_VALUE), limited():
            _shrink(claim, assertion)
            claim.terms = _first_terms(claim, assertion)


def _has_long_numbers(witness: Witness) -> bool:
    return is_long(witness.left) or is_long(witness.right)


def _is_exact(witness: Witness) -> bool:
    return witness.places is None and not witness.is_estimate


def _shrink(claim: Claim, assertion: Assertion) -> None:
    """Trade a witness with long numbers for the nearest case that fails with short ones."""
    outcome, old = claim.outcome, claim.outcome.witness
    if old is None or len(old.indices) not in _REACH or not _has_long_numbers(old):
        return
    relation = outcome.evidence[0].relation
    if relation.sign != "=" or outcome.finding != witness_words(old, assertion):
        return
    for point in relation.range.points(_REACH[len(old.indices)]):
        case = try_point(relation, point)
        if isinstance(case, Witness) and _is_exact(case):
            new = case.narrowed(relation.roles)
            if not _has_long_numbers(new):
                evidence = (Counterexample(relation, new),)
                finding = witness_words(new, assertion)
                claim.outcome = replace(outcome, finding=finding, evidence=evidence)
                return


def _first_terms(claim: Claim, assertion: Assertion) -> TermTable | None:
    labels = ("model", "printed") if has_model_on_the_left(assertion) else ("left", "right")
    match claim.outcome.evidence:
        case (WrongEntry() as wrong,):
            heading, shown = (
                f"${wrong.relation.indices[0]}$",
                _Term(str(wrong.place), wrong.value, wrong.printed),
            )
            return _table((heading, "value", "printed"), _entries(wrong), shown)
        case (Counterexample(relation=relation, witness=witness) as found,):
            is_plain = relation.sign == "=" and not relation.is_asymptotic and found.scale == 1
            if not is_plain or not _is_exact(witness) or witness.entry:
                return None
            if len(witness.monomial) == 1:
                place = write_monomial(witness.monomial, assertion)
                heads = (_heading("term", witness.indices), *labels)
                shown = _Term(place, witness.left, witness.right)
                return _table(heads, _coefficients(found, assertion), shown)
            if not witness.monomial:
                tables = (_along(index, found, labels) for index in witness.indices)
                return max(filter(None, tables), key=lambda t: len(set(t.rows[1])), default=None)
    return None


def _heading(subject: str, held: Point) -> str:
    settings = ", ".join(f"${name}={value}$" for name, value in held.items())
    return f"{subject}, at {settings}" if held else subject


def _along(index: str, found: Counterexample, labels: Sequence[str]) -> TermTable | None:
    """One index runs, and the others keep the witness's values."""
    relation, witness = found.relation, found.witness
    held = {name: value for name, value in witness.indices.items() if name != index}
    here = witness.indices[index]

    def terms() -> Iterator[_Term]:
        # An index with no least value starts at 0, or at the witness.
        for n in range(max(here - _MOST, min(here, 0)), here + _MOST):
            if not relation.range.contains(point := {**held, index: n}):
                continue
            # A case that the judge takes as undefined must not look like a further fault.
            if try_point(relation, point) != "undefined":
                exact = NormalForm.at_point(relation.roles, point)
                left, right = (exact_value(side, exact) for side in relation.sides)
                yield _Term(str(n), left, right)

    heads = (_heading(f"${index}$", held), *labels)
    return _table(heads, terms(), _Term(str(here), witness.left, witness.right))


def _entries(wrong: WrongEntry) -> Iterator[_Term]:
    relation = wrong.relation
    member = relation.left.items[0] if isinstance(relation.left, e.Listing) else relation.left
    assert isinstance(relation.right, e.Listing)
    for n, item in enumerate(relation.right.items, wrong.start):
        exact = NormalForm.at_point(relation.roles, {relation.indices[0]: n})
        yield _Term(str(n), exact_value(member, exact), exact.function(item))


def _coefficients(found: Counterexample, assertion: Assertion) -> Iterator[_Term]:
    """The powers at which a side has a term. A printed series says nothing past its last."""
    relation, ((name, power),) = found.relation, found.witness.monomial
    exact, last = NormalForm.at_point(relation.roles, found.witness.indices), power + 2 * _MOST
    if isinstance(found, WrongTerm):
        last = min(last, found.printed.last)

    def series(side: e.Expr) -> Series:
        if isinstance(found, WrongTerm) and side is not found.function:
            return expand(found.printed.value, name)
        try:
            return expand(exact.function(side), name)
        except UnsupportedError:
            return LazySeries(name, exact)(side)

    left, right = map(series, relation.sides)
    for k in range(max(min(left.start, right.start), power - 3 * _MOST), last + 1):
        if left[k] or right[k]:
            yield _Term(write_monomial([(name, k)], assertion), left[k], right[k])


def _table(heads: Sequence[str], terms: Iterable[_Term], witness: _Term) -> TermTable | None:
    """There is none unless the witness is among the terms, and they are short numbers."""
    kept: list[_Term] = []
    with suppress(*NO_VALUE):
        for term in terms:
            if any(value.rational() is None or is_long(value) for value in (term.left, term.right)):
                break
            kept.append(term)
            if len(kept) >= _USUAL and witness in kept[:-1]:
                break
    if witness not in kept:
        return None
    while len(kept) > _MOST or sum(map(_width, kept)) > _ROOM:
        kept.pop(0 if witness in kept[-2:] and kept[0] != witness else -1)
    if len(kept) < _FEWEST:
        return None
    columns = [(f"${t.place}$", f"${write(t.left)}$", f"${write(t.right)}$") for t in kept]
    rows = tuple(zip(heads, *columns, strict=True))
    return TermTable(rows, tuple(term.left != term.right for term in kept))


def _width(term: _Term) -> int:
    return 2 + max(len(term.place), len(str(term.left.rational())), len(str(term.right.rational())))
