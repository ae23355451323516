"""Words that give a formula its range, or tell whose range it is."""

from kernelproof.lexicon.phrases import phrase

LEADS_TO_RANGE = phrase(
    "for all integers ",
    r"(?i)(?:\b(?:for|all|every|each|any|if|when|whenever|where|with|provided|that|integers?|let"
    r"|fix|suppose|assume|and|even|odd|numbers?)|[(,])[\s~]*$",
)
SETS_THE_SCENE = phrase(
    "Fix ",
    r"(?i)^\W*(?:let|fix|suppose|assume|throughout|here"
    r"|in this (?:(?:sub)?section|chapter|paper|note|article|proof))\b",
)
TRAILS_A_FORMULA = phrase(
    "$a=b$, where ", r"\$[\s~,(]*(?:for|if|when|where|with)?(?: all| every| each| any)?[\s~]*$"
)
TRAILS_A_DEFINITION = phrase(
    "$a_n=0$ for all ",
    r"[_(][^$]*=[^$]*\$[\s~,]*(?:\(|for|if|when)(?: all| every| each)?[\s~]*$",
)
NEW_CLAUSE = phrase(", and hence", r"\b(?:and|but|while|whereas|so|hence|thus|then|which)\b")
UNDOES_RANGE = phrase("except for ", r"\b(?:or|unless|except|not)\b[^$]{0,20}$")
EITHER_CASE = phrase(
    " if $k<0$ or $k>n$,",
    r"[\s~,]*(?:if|when|whenever|for)[\s~]*\$[^$]*\$[\s~,]*or (?:if )?\$[^$]*\$[\s~]*(?:[,.;]|$)",
)
FOR_ALL = phrase("for every ", r"(?i)\bfor(?: all| every)?[\s~]*$")
IN_THE_CASE = phrase("since §", r"(?i)\b(?:if|when|for|suppose|assume|since|because) ?§")

_KIND = r"(?:odd )?prime|even|odd"
# Of its two groups, one has the kind.
KIND_OF_NUMBER = phrase(
    "for an odd prime §",
    r"(?:(?:[Ii]f|[Ff]or|[Ww]hen(?:ever)?|where|with|[Ll]et|and) )?"
    r"(?:(?:all|every|any|each|an?) )?"
    rf"(?:(?P<before>{_KIND})s? (?:(?:numbers?|integers?) )?§"
    rf"|§ (?:is |be )?(?:an? )?(?P<after>{_KIND})\b(?: (?:number|integer))?[ ,.;]*)",
)
ONLY_A_PARITY = phrase(
    "for all even", r"(?:for|if|when|all|each|every|is|and|[ ,.()])*(even|odd)[ ,.()]*"
)
OPENS_A_PHRASE = phrase("for odd", r"(?i)(?:if|for|when|whenever|let|all|every|any|each)\b")
ENDS_A_PHRASE = phrase(", we have", r"(?<=[,.;] )|(?<=[,.;])| ?(?:$|[,.;:]|then\b|we\b|one\b|\$\$)")
INTEGER = phrase("an integer §", r"integer")
ALL_INTEGERS = phrase("for any integer §", r"\b(?:all|every|any|each) integers? ?§")
POSITIVE = phrase(
    "for positive §", r"(?<![\w-])positive(?: integers?)? ?§|§ (?:is|be) a positive integer"
)
NON_NEGATIVE = phrase(
    "let § be a nonnegative integer",
    r"\bnon-?negative(?: integers?)? ?§|§ (?:is|be) a non-?negative integer",
)
BEYOND_NATURAL_NUMBERS = phrase(
    "for real §", r"\b(?:real|complex|(?<!non-)negative)(?: numbers?)? ?§"
)
SET_BEYOND_NATURAL_NUMBERS = phrase(
    r"\Reals",
    r"(?:\\[A-Za-z]+\{[ZQRC]\}|\b([ZQRC])\1?\b|\\(?:[Ii]nteger|[Rr]eal)s?\b)"
    r"(?![_^]\{?(?:\+|>|\\ge))",
)
