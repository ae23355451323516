"""Words by which a paper may give a notation another meaning than the one that we read."""

from kernelproof.lexicon.phrases import phrase

ROUGH_GROWTH = phrase(
    "up to a constant factor",
    r"(?i)\b(?:(?:up to|ignoring|neglecting|apart from) (?:an? )?(?:[a-z-]+ ){0,2}"
    r"(?:factors?|constants?)|same (?:exponential )?order)\b",
)
OTHER_CIRCLE = phrase("Hadamard", r"(?i)\b(?:Hadamard|left to right|umbral|plethy\w+)\b")
OTHER_BRANCH = phrase(
    "the other branch", r"(?i)\b(?:(?:an)?other|second|lower) (?:branch|solution|inverse)\b"
)
OTHER_FRACTION = phrase(
    "negative continued fraction",
    r"(?i)\b(?:(?:negative|minus|backward|reduced) continued fraction|Hirzebruch)",
)
OTHER_PARTS = phrase(
    "parts equal to",
    r"(?i)\b(?:parts (?:equal to|of size)|multiplicit\w+|(?:distinct|odd|even) parts"
    r"|(?:set|strict|ordered) partitions?|compositions?)\b",
)
DERIVATIVE = phrase("derivative", r"(?i)\b(?:derivative|differentia|Taylor|Maclaurin|Leibniz)")
