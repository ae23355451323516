"""a_n = 1, 1, 2, 5, ...: the first values of a formula in one index."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.lazy_series import exact_value, rests_on_a_cut
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase, Proof, Setting, Trials

# How many terms must agree before we trust that we have found its start.
_AGREEING = 4


@dataclass(frozen=True)
class ListedValues(Proof):
    start: int

    def extent(self) -> Phrase:
        return ()

    def method(self) -> Phrase:
        return "these are its values from ", Setting(self.relation.indices[0], self.start), " on"


@dataclass(frozen=True)
class WrongEntry(Disproof):
    """The list starts at index `start`, and is wrong at index `place`."""

    start: int
    place: int
    value: Algebraic
    printed: Algebraic
    # Whether a later entry, of two digits or more, is right again.
    is_followed: bool

    @property
    def is_one_term(self) -> bool:
        return True

    def finding(self) -> Phrase:
        at = Setting(self.relation.indices[0], self.place)
        return "at ", at, " the value is ", self.value, ", and ", self.printed, " as printed"


def prove(relation: Relation, _: Decide) -> Evidence | None:
    listing = relation.right
    if not isinstance(listing, e.Listing) or listing.variable or relation.is_asymptotic:
        return None
    if len(relation.indices) != 1 or relation.has(e.Unknown) or len(listing.items) < 2:
        raise UnsupportedError("nothing says what it lists the values of")
    listed = listing.items[:-1] if isinstance(listing.items[-1], e.Dots) else listing.items
    printed = list(map(NormalForm(relation.roles).function, listed))
    starts = [n for point in relation.range.points(2) for n in point.values()] or [0]
    starts = starts[:1] if relation.conditions else starts
    values = {n: _value(relation, n) for n in range(min(starts), max(starts) + len(printed))}
    misfits = {k: [i for i, term in enumerate(printed) if values[k + i] != term] for k in starts}
    start = min(starts, key=lambda k: len(misfits[k]))
    if not (wrong := misfits[start]):
        points = tuple({relation.indices[0]: start + k} for k in range(len(printed)))
        if rests_on_a_cut(_member(relation), NormalForm.at_point(relation.roles, points[-1])):
            return Trials(relation, points, (), None)
        return ListedValues(relation, start)
    value, place = values[start + wrong[0]], wrong[0]
    if len(wrong) > 1 or len(printed) <= _AGREEING or value is None:
        raise UnsupportedError("the list differs from its values, but may start or step otherwise")
    is_followed = any(abs(term.integer() or 10) >= 10 for term in printed[place + 1 :] if term)
    return WrongEntry(relation, start, start + place, value, printed[place], is_followed)


def _member(relation: Relation) -> e.Expr:
    return relation.left.items[0] if isinstance(relation.left, e.Listing) else relation.left


def _value(relation: Relation, n: int) -> Algebraic | None:
    try:
        return exact_value(
            _member(relation), NormalForm.at_point(relation.roles, {relation.indices[0]: n})
        )
    except (ZeroDivisionError, UnsupportedError):
        return None
