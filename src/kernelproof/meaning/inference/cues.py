"""What the words before a formula say about its role. They only ever make us more careful."""

from __future__ import annotations

import re

from kernelproof.latex.document import Block
from kernelproof.meaning.sentences import rest_of_sentence

_INTRODUCES = re.compile(
    r"\b(?:let(?! us)|set(?:ting)?|put(?:ting)?|(?:re)?defin(?:e|ed|ing)|denot\w+|abbreviat\w+"
    r"|introduc\w+)\b"
)
_MOVES_ON = re.compile(
    r"\b(?:consider\w*|instead|now|another|new|next|this time|similarly|likewise|analogous\w*"
    r"|respectively|choos\w+|take|for|while|whereas|also|same|chang\w+|variant|modif\w+"
    r"|restrict\w*|bound\w*)\b"
)
_TURNS = re.compile(
    r"^for (?:[a-z-]+ ){0,3}(?:paths|walks|trees|words|excursions|meanders|bridges)\b"
    r"|\b(?:same (?:argument|method|way|reasoning|approach)|similarly|likewise|analogous\w*"
    r"|instead|iterat\w+|starting from"
    r"|(?:with|for) (?:the |other )*(?:initial|starting) (?:val|cond)\w+"
    r"|confin\w+|(?:are|is) (?:also |now )?(?:allowed|forbidden)|we (?:also |now )?(?:allow|forbid)"
    r"|restrict\w*|look(?:ing)? for)\b|^over\s*,"
)
_SUPPOSES = re.compile(r"\b(?:if|suppos\w+|assum\w+|case|unless|whether|provided|iff)\b")
_SOLVES = re.compile(
    r"\b(?:solv\w+|solutions?|roots?|zeros?|when\w*|where|such that|so that|conditions?|requir\w+"
    r"|find|seek\w*|equations?|singular\w*|poles?|either|substitut\w+|setting|want|need"
    r"|look(?:ing)? for|(?:at|for) which|intersect\w*"
    r"|equating|critical|stationary|threshold|(?:fixed|saddle|branch|turning)[ -]points?"
    r"|(?:is|are) determined by|at the (?:points?|values?))\b"
)
_CEILING = re.compile(
    r"\b(?:(?:height|altitude|level)s? (?:[a-z]+ ){0,5}(?:at most|bounded by|exceeds?)"
    r"|bounded (?:height|altitude|above|from above)|(?<!no )(?<!without a )ceiling|corridor"
    r"|(?:an?|the|this|horizontal) strip|between (?:the )?(?:two )?(?:horizontal )?lines"
    r"|(?:never|not) (?:[a-z]+ )?(?:above|higher than|exceeds?))\b"
)
_EXCEPTS = re.compile(
    r"\b(?:except (?:that|for|at|on|in|when)|apart from|with the exception|save (?:for|that))\b"
)
_DENIES = re.compile(
    r"\b(?:false\w*|wrong\w*|incorrect\w*|erroneous\w*|contradict\w*|absurd\w*|tempt\w+|mistaken\w*"
    r"|misprint\w*|modulo|mod|congruen\w+|homogeneous|ansatz|"
    r"not (?:true|hold|the case)|naive\w*|fails?|reject\w*|discard\w*|spurious)\b"
)


def _words(text: str) -> str:
    return re.sub(r"\$[^$]*\$", " ", text.replace("$$…$$", ". ")).lower()


def _lead_in(block: Block) -> str:
    """The part of its sentence that stands before a formula."""
    return _last_sentence(block.before)


def _last_sentence(text: str) -> str:
    return re.split(r"[.?!]\s+(?=\w)", _words(text))[-1]


def _follow_up(block: Block) -> str:
    return re.split(r"[.?!](?:\s|$)", _words(block.after).lstrip(" .,"))[0]


def introduces(block: Block) -> bool:
    """Whether a word like "let" governs this formula, and not an equation before it."""
    own = re.split(r"\$[^$]*=[^$]*\$(?!\s*(?:,|and)\s*$)", block.before)[-1]
    return bool(_INTRODUCES.search(" ".join(_last_sentence(own).split()[-8:])))


def moves_on(block: Block) -> bool:
    """Whether the sentence may have turned to another object."""
    return bool(_MOVES_ON.search(_lead_in(block)))


def turns_to_another(block: Block) -> bool:
    """As in "For Motzkin paths," or "In the same way", which are stronger signs than `moves_on`."""
    return bool(_TURNS.search(_lead_in(block).strip()))


def renames(words: str) -> bool:
    return bool(re.search(r"\b(?:now|instead|another|new|this time|redefin\w+)\b", _words(words)))


def announces(block: Block) -> bool:
    """Whether the words say that a letter gets a new meaning here."""
    return introduces(block) or turns_to_another(block) or renames(block.before)


def supposes(block: Block) -> bool:
    return bool(_SUPPOSES.search(" ".join(_lead_in(block).split()[-6:])))


def concludes(block: Block) -> bool:
    words = r"\b(?:so|hence|thus|therefore|whence|that is|i\.e\.|forces|gives|yields|means)[ ,]*$"
    return bool(re.search(words, _words(block.before)))


def recalls(block: Block) -> bool:
    """Whether the formula itself is recalled, and not some fact that leads to it."""
    words = r"\b(?:recall(?:ing)?|remember|saw|seen|showed)(?: (?:from|in) [^,]{1,30})? that\s*$"
    return bool(re.search(words, _lead_in(block))) and not announces(block)


def repeats(block: Block) -> bool:
    return bool(re.search(r"\bsame (?:initial|start)", f"{_lead_in(block)} {_follow_up(block)}"))


def rescales(block: Block) -> bool:
    """Whether a variable may just have been given another meaning."""
    return bool(re.search(r"\b(?:replac|rescal|renam|halv)\w+", _lead_in(block)))


def vouches(block: Block) -> bool:
    return bool(re.search(r"\b(?:satisf|fulfil|obey)\w+", _lead_in(block)))


def may_be_solved(block: Block) -> bool:
    return bool(_SOLVES.search(f"{_lead_in(block)} {_follow_up(block)}")) or supposes(block)


def denial(block: Block) -> str | None:
    """A word by which the author may call the formula false."""
    found = _DENIES.search(f"{_lead_in(block)} {_follow_up(block)}")
    # What is said of the homogeneous equation goes on after its display.
    found = found or re.search(r"\bhomogeneous(?=[^.]*\$\$[^.$]*$)", block.before)
    return found[0] if found else None


def ceiling(block: Block) -> str | None:
    """Words of its paragraph that may bound the levels from above."""
    before = re.sub(r"\$\s*(?:\\leq?(?![a-z])|<)[^$]*\$", "at most", block.paragraph_before)
    found = _CEILING.search(f"{_words(before)} {_follow_up(block)}")
    return found[0] if found else None


def exception(block: Block) -> str | None:
    """A word of its sentence that makes an exception, if no equation then spells that out."""
    found = _EXCEPTS.search(block.after) if rest_of_sentence(block) else None
    return found[0] if found and not re.search(r"=|\$\$", block.after[found.end() :]) else None
