"""Where a sentence ends."""

from kernelproof.lexicon.phrases import phrase

# A full stop ends a sentence unless it follows an abbreviation or an initial.
END_OF_SENTENCE = phrase(
    "as claimed. Next",
    r"[.?!](?<!\bi\.e.)(?<!\be\.g.)(?<!\b[Cc]f.)(?<!\b[Ee]q.)(?<!\bresp.)(?<!\b[A-Z].)\$?(?= |$)",
)
