"""Words that call a formula, §, by the NAME of a standard sequence."""

import re
from functools import cache

_NOUN = r"(?: (?:numbers?|sequences?|polynomials?|functions?))"
_NTH = r"(?:\$[a-z](?:\^\{?[^$]{0,14})?\$-?(?:th)? |[a-z]-?th )"
_PLAIN = r"(?:(?:usual|classical|well[- ]known|famous|ordinary|familiar|standard) )"
# Any other word before a name may make it another sequence: generalised, q-, Fuss-, weighted.
_ARTICLE = (
    r"(?:^|(?<=[ (])(?:(?<!of )the|a|sequence of(?: the)?|and|for|by|with|is|are|be|denotes?"
    rf"|involves?|using) |^the ){_NTH}?{_PLAIN}?"
)
_COUNT = r"(?:(?:number|sequence) of (?:the |all )?)?"
# "The number of partitions of n into odd parts" is another sequence.
_END = (
    r"(?: of (?:the integer )?\$[a-z]\$(?: (?:elements|objects|letters))?)?"
    r"(?=\s*(?:[.,;:)(]|$|and\b|\$|as\b|then\b|we\b|defined\b|given\b|satisf|are\b|is\b))"
)
_FORMULAS = r"(?:(?:,| and|, and) \$[^$]*\$)*"
_IS = (
    r"(?:is|are|be|denotes?|for|to denote|stands? for|represents?|being|the|,|\(|will denote"
    r"|(?:is|are) used for)"
)
_BEFORE = rf"{_ARTICLE}NAME{_NOUN}?,?(?: (?:are|is|denoted|written|by|as|given|defined))* \(?§"
_AFTER = rf"§{_FORMULAS} ?{_IS} ?(?:(?:the|a) )?{_NTH}?{_PLAIN}?{_COUNT}NAME{_NOUN}?{_END}"
# With its customary letter, a name may stand anywhere in the sentence.
_NEARBY = rf"{_ARTICLE}(?:[A-Z][a-z]+(?:,| and) )*NAME(?:(?:,| and) [A-Z][a-z]+)*" + (
    rf"(?:{_NOUN}|(?<=kind)|(?<=kinds))\b(?! (?:of|mod|modulo)\b)"
)
# The paper says itself what the formula means.
INTRODUCED = re.compile(r"§ (?:be|is|denotes?|counts?|stands? for|to be) (?:the|an?) |number § of ")

LEADS_TO_VALUES = re.compile(
    r"(?i)(?:§|(?:this|the) (?:sequence|series)|first (?:few )?(?:terms|values|coefficients))"
    r" (?:are|is|begins?|starts?)(?: with| as follows)?:?$"
)
NAMES_A_TRIANGLE = re.compile(rf"{_ARTICLE}(?:Stirling|Eulerian) numbers?(?! of type)", re.I)
IN_A_LIST = re.compile(r"\$(?:,| and) §|§(?:,| and) \$")
RIORDAN = re.compile(r"Riordan (?:array|group|matri)")
# These put more than g·f^k into a column.
OTHER_RIORDAN = re.compile(r"(?i)(?:exponential|generali[sz]ed|double|almost)[ -]Riordan")
EULERS_CONSTANT = re.compile(r"Euler(?:'s|-+Mascheroni|–Mascheroni) constant")


@cache
def names_it(name: str) -> re.Pattern[str]:
    """
    >>> pattern = names_it("Lucas")
    >>> [bool(pattern.search(f"let § be the {word} numbers.")) for word in ("Lucas", "q-Lucas")]
    [True, False]
    """
    return re.compile(f"{_BEFORE}|{_AFTER}".replace("NAME", f"(?:{name})"), re.IGNORECASE)


@cache
def mentions_it(name: str) -> re.Pattern[str]:
    return re.compile(_NEARBY.replace("NAME", f"(?:{name})"), re.IGNORECASE)
