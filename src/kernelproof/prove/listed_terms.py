"""a_n = 1, 1, 2, 5, ...: the first values of a formula in one index."""

from dataclasses import dataclass

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.errors import UnsupportedError
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.expr import nodes as e
from kernelproof.expr.relations import Relation
from kernelproof.prove.evidence import Decide, Disproof, Evidence, Phrase, Proof, Setting

# The list does not say at which index it starts.
_STARTS = (0, 1, 2)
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

    def finding(self) -> Phrase:
        at = Setting(self.relation.indices[0], self.place)
        return "at ", at, " the value is ", self.value, ", and ", self.printed, " as printed"


def prove(relation: Relation, _: Decide) -> Evidence | None:
    listing = relation.right
    if not isinstance(listing, e.Listing) or listing.variable or relation.is_asymptotic:
        return None
    if len(relation.indices) != 1 or relation.conditions or relation.has(e.Unknown):
        raise UnsupportedError("nothing says what it lists the values of")
    listed = (item for item in listing.items if not isinstance(item, e.Dots))
    printed = list(map(NormalForm(relation.roles).function, listed))
    values = [_value(relation, n) for n in range(_STARTS[-1] + len(printed))]
    misfits = {k: [i for i, term in enumerate(printed) if values[k + i] != term] for k in _STARTS}
    start = min(_STARTS, key=lambda k: len(misfits[k]))
    if not (wrong := misfits[start]):
        return ListedValues(relation, start)
    value = values[start + wrong[0]]
    if len(wrong) > 1 or len(printed) <= _AGREEING or value is None:
        raise UnsupportedError("the list differs from its values, but may start or step otherwise")
    return WrongEntry(relation, start, start + wrong[0], value, printed[wrong[0]])


def _value(relation: Relation, n: int) -> Algebraic | None:
    try:
        return NormalForm.at_point(relation.roles, {relation.indices[0]: n}).function(relation.left)
    except (ZeroDivisionError, UnsupportedError):
        return None
