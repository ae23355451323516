"""A heading such as "t = 0:", which says at what values its row is meant."""

import re

from kernelproof.latex.rows import LAYOUT, split
from kernelproof.latex.symbols import RELATIONS, is_letter, words_of
from kernelproof.latex.tokens import Token, placed
from kernelproof.lexicon.displays import OPENS_A_HEADING

Setting = tuple[tuple[str, int], ...]
_VALUE = re.compile(r"=(-?\d{1,6})")
_RANGE = re.compile(r"[-+x\d]+(?:(?:[<>]|\\[lg]e)[-+x\d]+){1,2}")
_MAX_HEADING = 40


def headed(row: list[Token]) -> tuple[Setting | None, list[Token]]:
    """Return the values that a heading gives, and the rest of the row.

    A range such as "n ≥ 2:" gives no values, and stays as a condition.
    """
    colons = (at for at, token in enumerate(row[:_MAX_HEADING]) if token.text in (":", "\\text{:}"))
    if (colon := next(colons, None)) is None:
        return None, row
    rest = row[colon + 1 :]
    if not split(rest, RELATIONS)[1] and len(split(rest, (",",))[1]) < 3:
        return None, row
    head = [token for token in row[:colon] if token.text not in (*LAYOUT, "(", ")")]
    if head and OPENS_A_HEADING.fullmatch((words_of(head[0].text) or "").lower()):
        del head[0]
    if _RANGE.fullmatch("".join("x" if is_letter(token.text) else token.text for token in head)):
        return (), placed(row[colon], head, ",", rest)
    values: dict[str, int] = {}
    for part in split(head, (",",))[0]:
        value = _VALUE.fullmatch("".join(token.text for token in part[1:]))
        if value is None or not is_letter(part[0].text) or part[0].text in values:
            return None, row
        values[part[0].text] = int(value[1])
    return tuple(values.items()), rest


def written(setting: Setting) -> str:
    return ",".join(f"{letter}={value}" for letter, value in setting)
