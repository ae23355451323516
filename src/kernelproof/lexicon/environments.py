"""The names of environments in lower case, in the languages that we have met."""

from kernelproof.lexicon.phrases import phrase

# Document classes define these without a \newtheorem.
THEOREMS = ("theorem", "lemma", "proposition", "corollary")
STATEMENT = phrase("lemma", r"^(?:theo|thm|lem|prop|cor|sats|satz|claim|fact|conj|defin|defn)")
EXAMPLE = phrase(
    "exercise",
    r"^(?:ex(?:am|er|em|o|mp|$)|prob|beisp|aufg|ejem|uppg|item|remar[kq]|rem$|bemerk|anmerk|observaci|esemp)",
)
PROOF_OR_SOLUTION = phrase("sketch of proof", r"proof|solution|bevis|beweis|preuve|answer|hint")
