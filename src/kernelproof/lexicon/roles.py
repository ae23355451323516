"""Words in lower case that open a scope for a name, or make a formula a mere hypothesis.

They never make an accusation, and those for scopes excuse no formula that is one slip from true.
"""

from kernelproof.lexicon.phrases import phrase

INTRODUCES = phrase(
    "we denote by",
    r"\b(?:let(?! us)|set(?:ting)?|put(?:ting)?|(?:re)?defin(?:e|ed|ing)|denot\w+|abbreviat\w+"
    r"|introduc\w+)\b",
)
# "Let" governs each equation of a list, and none beyond its end.
LAST_EQUATION_OF_LIST = phrase("let $a=1$, so that", r"\$[^$]*=[^$]*\$(?!\s*(?:,|and)\s*$)")

_ANEW = r"now|instead|another|new|this time"
_LIKEWISE = r"similarly|likewise|analogous\w*|restrict\w*"
RENAMES = phrase("this time", rf"\b(?:{_ANEW}|redefin\w+)\b")
MOVES_ON = phrase(
    "next we consider",
    rf"\b(?:{_ANEW}|{_LIKEWISE}|consider\w*|next|respectively|choos\w+|take|for|while|whereas"
    r"|also|same|chang\w+|variant|modif\w+|bound\w*)\b",
)
TURNS_TO_ANOTHER = phrase(
    "for motzkin paths,",
    r"^for (?:[a-z-]+ ){0,3}(?:paths|walks|trees|words|excursions|meanders|bridges)\b"
    rf"|\b(?:same (?:argument|method|way|reasoning|approach)|{_LIKEWISE}"
    r"|instead|iterat\w+|starting from"
    r"|(?:with|for) (?:the |other )*(?:initial|starting) (?:val|cond)\w+"
    r"|confin\w+|(?:are|is) (?:also |now )?(?:allowed|forbidden)|we (?:also |now )?(?:allow|forbid)"
    r"|look(?:ing)? for|homogeneous|(?:replac|rescal|renam|halv)\w+)\b|^over\s*,",
)
SAME_START = phrase("with the same initial values", r"\bsame (?:initial|start)")
RECALLS = phrase(
    "recall from section 2 that",
    r"\b(?:recall(?:ing)?|remember|saw|seen|showed)(?: (?:from|in) [^,]{1,30})? that\s*$",
)
SUPPOSES = phrase("assume that", r"\b(?:if|suppos\w+|assum\w+|case|unless|whether|provided|iff)\b")
DENIES = phrase(
    "it is tempting to write",
    r"\b(?:false(?:ly)?|wrong(?:ly)?|incorrect(?:ly)?|erroneous(?:ly)?|tempt(?:ed|ing)|mistaken(?:ly)?"
    r"|misprint\w*|not (?:true|hold|the case)|ansatz"
    r"|falsch\w*|faux|fausses?|fals[oa]s?|erron[ée]\w*|errat[oa]|sbagliat[oa]|onjuist|falskt?)\b",
)
OTHER_ARITHMETIC = phrase(
    "in base two",
    r"(?i)\b(?:base[ ~-](?:\$|\d|two|three|eight|sixteen)|binary (?:notation|arithmetic|addition)"
    r"|in (?:binary|ternary|octal|characteristic)|(?:field|ring) (?:with|of)|nim-"
    r"|mod(?:ulo)? ?(?:\$|\d|two|three|four|five|(?:a|the|this|any|each) (?:prime|ideal|power))"
    r"|tropical|Boolean)|\\mathbb ?\{?(?:F\}?_|Z\}? ?[/_](?!\{?(?:\\ge|>|\+)))",
)
