"""What stands beside a formula and may restrict it, though we cannot read it."""

from dataclasses import dataclass
from enum import Enum


class CaveatKind(Enum):
    """Each value is the wording of its kind, with a place for what the caveat quotes."""

    WORDS = "the words {!r}"
    WORDS_AT_FORMULA = "the words at ${}$"
    UNREAD_RANGE = "a range in its sentence that we cannot read"
    TAG = "its tag"
    EQUIVALENCE = "an equivalence, which need not assert its sides"
    IMPLICATION = "an implication, which need not assert its sides"
    QUESTION_MARK = "a question mark"
    MODULUS = "a modulus"
    HEADING = "a heading before it"
    VALUES_IN_HEADING = "the heading ${}$"
    ALTERNATIVES = "a formula beside it with the same left side"
    NOTE = "its place in the margin"
    REMARK = "a remark beside it"
    CONDITIONS_BELOW = "the conditions below it"
    CONDITION_OF_CASE = "the condition of its case"
    ROW_OF_DOTS = "a row of dots, which may continue it"
    ROW_WITHOUT_SIGN = "a row that starts with no sign, and may not be a factor"
    GAP = "a gap before its last factor"


@dataclass(frozen=True)
class Caveat:
    """A caveat is of one kind, and may quote the paper.

    >>> print(Caveat(CaveatKind.WORDS, "for odd n"))
    the words 'for odd n'
    """

    kind: CaveatKind
    quoted: str = ""

    def __str__(self) -> str:
        return self.kind.value.format(self.quoted)
