"""The notes in the margin of a derivation, which are no part of its chain."""

from kernelproof.latex.rows import LAYOUT, OPERATORS, REMARK, content, depths, split, trimmed
from kernelproof.latex.symbols import RELATIONS, words_of
from kernelproof.latex.tokens import Token, placed
from kernelproof.lexicon import displays
from kernelproof.lexicon.letters import WHOLE_NUMBERS


def with_notes_last(rows: list[list[Token]]) -> list[list[Token]]:
    """Move each note to the end of its chain, so that the next row goes on from the right member.

    A note that only gives the reason for a step is dropped.
    """
    found: list[list[Token]] = []
    waiting: list[Token] = []
    for row, following in zip(rows, [*rows[1:], []], strict=True):
        opener = next((token.text for token in following if token.text not in LAYOUT), "")
        goes_on = opener in RELATIONS
        row, note = _parted(row, goes_on)
        if note and (kept := _what_counts(note)):
            waiting += placed(note[0], ";", *[REMARK] * _may_bind_variables(kept), kept)
        if row and opener not in OPERATORS:
            row, waiting = _trimmed_end(row) + waiting if waiting else row, []
        found.append(row)
    return found


def _may_bind_variables(note: list[Token]) -> bool:
    """A step may hold only because x² = x + 1. An equation in named things is a claim."""
    texts = {token.text for token in note}
    has_names = any(len(text) == 1 and text.isupper() for text in texts - WHOLE_NUMBERS)
    return "=" in texts and not has_names


def _trimmed_end(row: list[Token]) -> list[Token]:
    """Its indent stays, since that tells whether it continues the row above."""
    shown = trimmed(row)
    last = next((at for at, token in enumerate(row) if shown and token is shown[-1]), len(row))
    return row[: last + 1]


def _parted(row: list[Token], goes_on: bool) -> tuple[list[Token], list[Token]]:
    """Return a row without its note, and the note."""
    shown = content(row)
    if goes_on and len(shown) > 1 and shown[0].text == "=" and _is_hint(shown[1]):
        return [], [token for token in shown[1:] if token.text not in ("\\{", "\\}")]
    texts = [token.text for token in row]
    if "\\quad" not in texts and texts.count("&") < 2:
        return row, []
    for at in _margins(row):
        head, note = row[:at], trimmed(row[at:])
        if not note or note[0].text in OPERATORS or any(token.text == "&" for token in note):
            continue
        is_worded = _opening_words(note) is not None
        # With no & to align them, the next row may go on from an equation after "and".
        is_aligned = "&" in texts[:at] or all(token.text != "=" for token in note)
        is_margin = texts[at] == "&" and texts[at + 1] == "&" and bool(split(head, RELATIONS)[1])
        if goes_on and is_aligned and (is_worded or is_margin):
            return _trimmed_end(head), note
        if is_worded and not _what_counts(note):
            return head, note
    return row, []


def _margins(row: list[Token]) -> list[int]:
    """The places where a gap follows a whole formula."""
    levels = depths(row)
    last, found = "", []
    for at, token in enumerate(row[:-1]):
        if token.text not in LAYOUT:
            last = token.text
        elif last and last not in OPERATORS and words_of(last) is None and not levels[at]:
            found.append(at)
    # A note is short, and a long row is not searched again for each of its gaps.
    return found[-8:]


def _is_hint(token: Token) -> bool:
    words = (words_of(token.text) or "").lower()
    return bool(displays.REASON.match(words) or displays.NAMES_ANEW.fullmatch(words))


def _opening_words(note: list[Token]) -> str | None:
    first = note[1] if note[0].text in ("(", "[") and note[1:] else note[0]
    return words_of(first.text)


def _what_counts(note: list[Token]) -> list[Token]:
    """What may restrict a step. A formula that words merely mention claims nothing."""
    if _opening_words(note) is None or any(token.text in RELATIONS for token in note):
        return note
    worded = [token for token in note if words_of(token.text) is not None]
    words = " ".join(words_of(token.text) or "" for token in worded).lower()
    rest = displays.REASON.sub("", words, count=1)
    if displays.MAY_RESTRICT.search(rest):
        return note
    return (
        [] if displays.REASON.match(words) and not displays.APPROXIMATES.search(words) else worded
    )
