"""Words that call a formula, §, by the NAME of a standard sequence."""

import re
from functools import cache

# Some names end in a noun of their own.
_NOUN = (
    r"(?: NOUN|(?<=kind)|(?<=kinds)|(?<=totient)|(?<=of the divisors)|(?<=of divisors)"
    r"|(?<=positive divisors))"
)
_NTH = r"(?:\$[a-z](?:\^\{?[^$]{0,14})?\$-?(?:th)? |[a-z]-?th )"
_PLAIN = r"(?:(?:usual|classical|well[- ]known|famous|ordinary|familiar|standard) )"
# Any other word before a name may make it another sequence: generalised, q-, Fuss-, weighted.
_ARTICLE = (
    r"(?:^|(?<=[ (])(?:(?<!of )the|a|sequence of(?: the)?|and|for|by|with|is|are|be|denotes?"
    rf"|involves?|using) |^the ){_NTH}?{_PLAIN}?"
)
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
_BEFORE = rf"{_ARTICLE}NAME{_NOUN},?(?: (?:are|is|denoted|written|by|as|given|defined))* \(?§"
_AFTER = (
    rf"§{_FORMULAS} ?{_IS} ?(?:(?:the|a) )?{_NTH}?{_PLAIN}?"
    rf"(?:number of (?:all )?NAME|(?:sequence of (?:the )?)?NAME{_NOUN}){_END}"
)
# With its customary letter, a name may stand anywhere in the sentence.
_NEARBY = rf"{_ARTICLE}(?:[A-Z][a-z]+(?:,| and) )*NAME(?:(?:,| and) [A-Z][a-z]+)*" + (
    rf"{_NOUN}\b(?! (?:of|mod|modulo)\b)"
)
# The paper says itself what the formula means.
INTRODUCED = re.compile(r"§ (?:be|is|denotes?|counts?|stands? for|to be) (?:the|an?) |number § of ")

# After the name of a sequence. A comma may lead to a restriction, so the clause must end here.
COUNTS_A_FAMILY = re.compile(
    r"\s*(?:(?:be|is|denotes?|for) the number of|counts?) (?:all |the )?(?P<family>[^$]{5,40}?)"
    r" (?:of|with|on) (?:(?P<before>(?:semi)?length) )?\$(?P<twice>2)?(?P<index>[a-z])\$"
    r"(?: (?P<after>steps|vertices|edges|(?:internal )?nodes))?(?:[.;]|$|,? and let\b)"
)
EXPONENTIAL = re.compile(r"(?i)\bexponential")
ENDS_A_CLAUSE = re.compile(r"\s*(?:[.,;]|$|and\b|then\b)")
# Between the name of a series and that of its coefficients.
GENERATING_FUNCTION = re.compile(
    r"\s*(?:be|is|denotes?|for) the (?:(?P<ogf>ordinary )|(?P<egf>exponential ))?"
    r"generating (?:function|series) (?:of|for) (?:the (?:sequence|numbers) )?"
)
LIST_IN_TEXT = re.compile(
    r"\b(?:are|is|begins?|starts?|with|follows):?\s+((?:-?\d+,\s+){4,}-?\d+)"
    # A number may go on in groups of three digits, or with an exponent.
    r"(?![\d/$^{]|[.,~\s]\d|\\[,;! ]\d)"
)
NAMES_A_TRIANGLE = re.compile(rf"{_ARTICLE}(?:Stirling|Eulerian) numbers?(?! of type)", re.I)
IN_A_LIST = re.compile(r"\$(?:,| and) §|§(?:,| and) \$")
RIORDAN = re.compile(r"Riordan (?:array|group|matri)")
# These put more than g·f^k into a column.
OTHER_RIORDAN = re.compile(r"(?i)(?:exponential|generali[sz]ed|double|almost)[ -]Riordan")
# Each with its two shifts, in halves.
KINDS_OF_DIFFERENCE = {"forward": (2, 0), "backward": (0, -2), "central": (1, -1)}
DIFFERENCE = re.compile(rf"(?i)\b({'|'.join(KINDS_OF_DIFFERENCE)}) (?:finite )?difference")
# What each sign usually is, and the words that show a paper to speak of it.
CUSTOMARY_DIFFERENCES = {
    "\\Delta": ("forward", re.compile(r"(?i)\b(?:forward|finite) difference|difference operator")),
    "\\nabla": ("backward", re.compile(r"(?i)\bbackward (?:finite )?difference")),
    "\\delta": ("central", re.compile(r"(?i)\bcentral (?:finite )?difference")),
}
NAMES_A_DIFFERENCE = re.compile(
    r"(?i)§ ?(?:(?:be|is|denotes?|for) )?the (forward|backward|central) (?:finite )?difference"
    r"|(forward|backward|central) (?:finite )?difference(?: operator)? ?§"
)
OTHER_DIFFERENCE = re.compile(
    r"(?i)\b(?:step|spacing|increment|with respect to|acting on|in the variable|divided"
    r"|Kronecker|Dirac|discriminant|Laplac)|q\$-|differences?(?: operator)? in \$"
)
POCHHAMMER = re.compile(
    r"(?i)(?P<rising>(?:rising|ascending|(?<!-)shifted)(?=(?: and \w+)? factorial)"
    r"|(?<!-)Pochhammer)"
    r"|(?P<falling>(?:falling|descending|lower)(?=(?: and \w+)? (?:factorial|Pochhammer)))"
)
DIVISORS = re.compile(
    r"(?i)\b(?:sums?|powers?)[ -]of(?: all)?(?: the| its)?(?: positive)?[ -]divisors"
    r"(?! (?:of \S+ )?(?:that|which|less|greater|other|not|congruent))"
    r"|\b(?:the|usual|standard|classical) divisor[ -](?:sum|function|power)"
)
EULERS_CONSTANT = re.compile(r"Euler(?:'s|-+Mascheroni|–Mascheroni) constant")


NUMBERS, POLYNOMIALS = "(?:numbers?|sequences?)", "polynomials?"
# A partition function or a harmonic function is often something else, so it needs the usual letter.
NUMBERS_OR_FUNCTION = "(?:numbers?|sequences?|functions?)"


@cache
def names_it(name: str, noun: str) -> re.Pattern[str]:
    """
    >>> pattern = names_it("Lucas", NUMBERS)
    >>> [bool(pattern.search(f"let § be the {word} numbers.")) for word in ("Lucas", "q-Lucas")]
    [True, False]
    """
    return _filled(f"{_BEFORE}|{_AFTER}", name, noun)


@cache
def mentions_it(name: str, noun: str) -> re.Pattern[str]:
    return _filled(_NEARBY, name, noun)


def _filled(pattern: str, name: str, noun: str) -> re.Pattern[str]:
    return re.compile(pattern.replace("NAME", f"(?:{name})").replace("NOUN", noun), re.IGNORECASE)
