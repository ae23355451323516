"""Words in lower case that tell what a formula is for: to define, to solve, or to be denied."""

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
    r"|look(?:ing)? for)\b|^over\s*,",
)
RESCALES = phrase("after rescaling", r"\b(?:replac|rescal|renam|halv)\w+")
SAME_START = phrase("with the same initial values", r"\bsame (?:initial|start)")
RECALLS = phrase(
    "recall from section 2 that",
    r"\b(?:recall(?:ing)?|remember|saw|seen|showed)(?: (?:from|in) [^,]{1,30})? that\s*$",
)
CONCLUDES = phrase(
    "and hence",
    r"\b(?:so|hence|thus|therefore|whence|that is|i\.e\.|forces|gives|yields|means)[ ,]*$",
)
SATISFIES = phrase("it satisfies", r"\b(?:satisf|fulfil|obey)\w+")
SUPPOSES = phrase("assume that", r"\b(?:if|suppos\w+|assum\w+|case|unless|whether|provided|iff)\b")
TO_BE_SOLVED = phrase(
    "the roots of",
    r"\b(?:solv\w+|solutions?|roots?|zeros?|when\w*|where|such that|so that|conditions?|requir\w+"
    r"|find|seek\w*|equations?|singular\w*|poles?|either|substitut\w+|setting|want|need"
    r"|look(?:ing)? for|(?:at|for) which|intersect\w*"
    r"|equating|critical|stationary|threshold|(?:fixed|saddle|branch|turning)[ -]points?"
    r"|(?:is|are) determined by|at the (?:points?|values?))\b",
)
DENIES = phrase(
    "it is tempting to write",
    r"\b(?:false\w*|wrong\w*|incorrect\w*|erroneous\w*|contradict\w*|absurd\w*|tempt\w+|mistaken\w*"
    r"|misprint\w*|modulo|mod|congruen\w+|homogeneous|ansatz|"
    r"not (?:true|hold|the case)|naive\w*|fails?|reject\w*|discard\w*|spurious)\b",
)
# What is said of the homogeneous equation goes on after its display.
STILL_HOMOGENEOUS = phrase(
    "the homogeneous equation $$…$$ has", r"\bhomogeneous(?=[^.]*\$\$[^.$]*$)"
)
OTHER_ARITHMETIC = phrase(
    "in base two",
    r"(?i)\b(?:base[ ~-](?:\$|\d|two|three|eight|sixteen)|binary (?:notation|arithmetic|addition)"
    r"|in (?:binary|ternary|octal|characteristic)|modulo|mod|(?:field|ring) (?:with|of)|nim-"
    r"|tropical|Boolean)|\\mathbb ?\{?(?:F\}?_|Z\}? ?[/_](?!\{?(?:\\ge|>|\+)))",
)
