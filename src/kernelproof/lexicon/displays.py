"""Words that stand inside a display, between its formulas."""

from kernelproof.lexicon.phrases import phrase

# These join formulas, or announce a side condition, and restrict nothing by themselves.
NEUTRAL = phrase(
    "and hence, for all",
    r"(?:(?:and|then|so|thus|hence|therefore|whence|that is|for|every|each|any|all|with|where|if"
    r"|when|whenever|as|etc|c)\b|i\.e\.|[ ,.;()])*"
    r"|\(?by [a-z' -]*(?:\(?\\(?:eq)?ref.*|\(\d+\))?\)?",
)
# How a note starts that only says why a step holds, and words after which it may say more.
REASON = phrase(
    "solving for",
    r"[(\[ ]*(?:(?:solv|substitut)(?:e|ing) for|by|using|from|expand(?:ing)?|simplify(?:ing)?"
    r"|(?:divid|rearrang|differentiat)(?:e|ing)|(?:multiply|factor|collect|reindex)(?:ing)?"
    r"|(?:the )?definition|substitution of|(?:induction|inductive) hypothesis)\b",
)
# A step with such a note need not be an equality.
APPROXIMATES = phrase(
    "dropping", r"\b(?:drop|ignor|neglect|truncat|approximat|discard|omit|setting|up to)"
)
MAY_RESTRICT = phrase(
    "when",
    r"\b(?:if|for|when|whenever|since|as|assum\w*|provided|case|even|odd|prime|mod|modulo)\b",
)
NAMES_ANEW = phrase("let", r"let|set|put|setting|letting")
ANNOUNCES_CONDITION = phrase("whenever", r"\b(?:if|for|when|whenever)\b")
ANOTHER_CONDITION, ALTERNATIVE = "and", "or"
# After these, the conditions of a row need not be what its formulas are asserted under.
UPSETS_CONDITIONS = phrase("unless", r"\b(?:or|unless|except|not|but|only)\b")
LAST_CASE = phrase("otherwise.", r"(?:otherwise|else|o/?w)[ ,.;]*")
OPENS_A_CASE = phrase("if", r"if|for|when")
OPENS_A_HEADING = phrase("case", r"(?:if|for|when|at|with|case)")
ALL_OTHER_INDICES = phrase(
    "for all other", r"(?:for|all|each|every|other|remaining|otherwise|else|[ ,.])+"
)
# How the token of a modulus starts.
MODULI = ("\\bmod", "\\text{mod", "\\text{(mod")
# In an upright font, anything else is the name of an operator.
NO_OPERATOR = phrase("odd", r"and|or|for|if|when|where|with|otherwise|else|odd|even|mod|.*[ ~].*")
# Over an equals sign, these make it a definition.
DEFINING_LABELS = ("def", "\\delta", "\\triangle")
