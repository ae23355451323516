"""Words that suppose something, so that a formula may hold in fewer cases than it shows."""

from kernelproof.lexicon.phrases import phrase

_PROPERTIES = r"even|odd|prime|large|at least"
# In a formula's own sentence, these also keep it from defining a name.
_OWN_PROPERTY = rf"(?:{_PROPERTIES}|divisible|multiple|non-?zero|greater|larger)"
# From further off, these only excuse a witness.
_NEARBY_PROPERTY = (
    rf"(?:{_PROPERTIES}|distinct|different|unequal|coprime|big|sufficiently (?:large|big)"
    r"|(?:small|great|larg|bigg)er than|less than|at most|not exceed\w*)"
)
_LINK = r"(?:is|are|be|to|does|must|has|an?|[a-z]+ly|(?:non-?)?negative|positive)"

RESTRICTS_IN_SENTENCE = phrase(
    "where § is even",
    rf"\b{_OWN_PROPERTY}\b(?: [a-z]+){{0,2}} ?§"
    rf"|§ (?:is |be )?(?:an? )?{_OWN_PROPERTY}\b|parity",
)
RESTRICTS_NEARBY = phrase(
    "let § and $m$ be coprime",
    rf"(?i)\b(?:for|given|any|all|two) {_NEARBY_PROPERTY} (?:[a-z-]+ )?(?:§|\$[^$]*\$ and §)"
    rf"|§ (?:and \$[^$]*\$ )?(?:{_LINK} ){{0,4}}{_NEARBY_PROPERTY}\b",
)
FROM_NOW_ON = phrase(
    "Throughout this section",
    r"(?i)\b(?:from (?:now|here) on|throughout|henceforth|hereafter|in what follows|in the sequel"
    r"|(?:in|of) this (?:sub)?section)\b",
)
PICKS_A_CASE = phrase(
    "Taking ", r"(?i)\b(?:let|case|tak(?:e|ing)|set(?:ting)?|put(?:ting)?|fix|suppose|assume)\b"
)
SETTLES_A_CASE = phrase(
    " is trivial", r"^(?:\s*(?:is|was|being|gives|holds|follows)\b|\s*(?:\S+\s+){3})"
)
PROVISO = phrase(", provided that ", r"\b(?:where|with|for|if|when|provided)\b")
APPROXIMATELY = phrase(
    "To leading order, we have",
    r"(?i)\b(?:(?:to|at) (?:the )?(?:leading|first|second) order|asymptotically|approximately"
    r"|roughly|heuristically),?(?: (?:we|one|this|it) [a-z]+(?: that)?| as \$[^$]*\$,?)?$",
)
# Beside a binomial coefficient that is said to be 0.
NEGATIVE_TOP = phrase("if the top is negative", r"negative|unless|otherwise")
# The groups are the variable and its value.
SPECIAL_VALUE = phrase(
    "For $w=1$ we get",
    r"(?i:\b(?:for|with|at|when|if|setting|putting|case))[\s~]\$([a-hp-z]) ?:?= ?(-?\d{1,6})\$"
    r"(?![^$]*\.\s)",
)
BEYOND_SPECIAL_VALUE = phrase(
    "This extends the case $w=1$",
    r"(?i)\b(?:general|extend|reduc|special[i]|recover|unlike|beyond|not\b|every|all\b|any\b|arbitr"
    r"|now\b|above|before|already|earlier|previous|as for|or \$)",
)
CEILING = phrase(
    "paths of height at most",
    r"\b(?:(?:height|altitude|level)s? (?:[a-z]+ ){0,5}(?:at most|bounded by|exceeds?)"
    r"|bounded (?:height|altitude|above|from above)|(?<!no )(?<!without a )ceiling|corridor"
    r"|(?:an?|the|this|horizontal) strip|between (?:the )?(?:two )?(?:horizontal )?lines"
    r"|(?:never|not) (?:[a-z]+ )?(?:above|higher than|exceeds?))\b",
)
# What a formula that starts with ≤ or < says, for CEILING to find.
AT_MOST = "at most"
EXCEPTION = phrase(
    ", except that",
    r"\b(?:except (?:that|for|at|on|in|when)|apart from|with the exception|save (?:for|that))\b",
)
