"""What the words before a formula say about its role. They only ever make us more careful."""

import re

from kernelproof.latex.document import Block
from kernelproof.lexicon import hypotheses, roles
from kernelproof.meaning.sentences import rest_of_sentence

_UPPER_BOUND = re.compile(r"\$\s*(?:\\leq?(?![a-z])|<)[^$]*\$")


def _words(text: str) -> str:
    return re.sub(r"\$[^$]*\$", " ", text.replace("$$…$$", ". ")).lower()


def _lead_in(block: Block) -> str:
    """The part of its sentence that stands before a formula."""
    return _last_sentence(block.before)


def _last_sentence(text: str) -> str:
    return re.split(r"[.?!]\s+(?=\w)", _words(text))[-1]


def _follow_up(block: Block) -> str:
    return re.split(r"[.?!](?:\s|$)", _words(block.after).lstrip(" .,"))[0]


def _sentence(block: Block) -> str:
    return f"{_lead_in(block)} {_follow_up(block)}"


def introduces(block: Block) -> bool:
    """Whether a word like "let" governs this formula, and not an equation before it."""
    own = roles.LAST_EQUATION_OF_LIST.split(block.before)[-1]
    return bool(roles.INTRODUCES.search(" ".join(_last_sentence(own).split()[-8:])))


def moves_on(block: Block) -> bool:
    """Whether the sentence may have turned to another object."""
    return bool(roles.MOVES_ON.search(_lead_in(block)))


def names_a_case(block: Block) -> bool:
    """In any language: its sentence has a number or a value, as "for the pattern 121" does."""
    words = re.sub(r"\\[A-Za-z]*(?:ref|cite)\S*", "", block.before.rpartition("$$")[2])
    return not block.before.endswith(".") and bool(re.search(r"\d", words))


def turns_to_another(block: Block) -> bool:
    """As in "For Motzkin paths," or "In the same way", which are stronger signs than `moves_on`."""
    return bool(roles.TURNS_TO_ANOTHER.search(_lead_in(block).strip()))


def renames(words: str) -> bool:
    return bool(roles.RENAMES.search(_words(words)))


def announces(block: Block) -> bool:
    """Whether the words say that a letter gets a new meaning here."""
    return introduces(block) or turns_to_another(block) or renames(block.before)


def supposes(block: Block) -> bool:
    return bool(roles.SUPPOSES.search(" ".join(_lead_in(block).split()[-6:])))


def recalls(block: Block) -> bool:
    """Whether the formula itself is recalled, and not some fact that leads to it."""
    return bool(roles.RECALLS.search(_lead_in(block))) and not announces(block)


def repeats(block: Block) -> bool:
    return bool(roles.SAME_START.search(_sentence(block)))


def denial(block: Block) -> str | None:
    """A word by which the author may call the formula false."""
    found = roles.DENIES.search(_sentence(block))
    is_question = rest_of_sentence(block).rstrip().endswith("?")
    return found[0] if found else "?" if is_question else None


def other_arithmetic(block: Block) -> str | None:
    """Words by which its numbers may be written in another base, or lie in another ring."""
    found = roles.OTHER_ARITHMETIC.search(f"{block.before} {rest_of_sentence(block)}")
    return found[0] if found else None


def ceiling(block: Block) -> str | None:
    """Words of its paragraph that may bound the levels from above."""
    before = _UPPER_BOUND.sub(hypotheses.AT_MOST, block.paragraph_before)
    found = hypotheses.CEILING.search(f"{_words(before)} {_follow_up(block)}")
    return found[0] if found else None


def exception(block: Block) -> str | None:
    """A word of its sentence that makes an exception, if no equation then spells that out."""
    found = hypotheses.EXCEPTION.search(block.after) if rest_of_sentence(block) else None
    return found[0] if found and not re.search(r"=|\$\$", block.after[found.end() :]) else None
