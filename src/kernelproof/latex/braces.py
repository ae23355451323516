"""Which braces of a cleaned formula are arguments, and which group nothing that can be seen."""

import re

from kernelproof.latex.symbols import INTEGRALS, LIMITS, RANGED, commands, is_letter
from kernelproof.latex.tokens import NESTING, Token

LARGE_OPERATORS = RANGED | INTEGRALS | LIMITS
_TAKE_ARGUMENTS = {"_", "^"} | commands("frac sqrt binom underbrace overbrace underline pmod")
_ORDER = r"(?:\^(?:\w|\{\w\}))?"
# The arguments of \frac in {\frac{d}{dx}}, and the last brace. Each token is one character.
_DERIVATIVE = re.compile(
    rf"(?:d|\{{(?:d|\{{d\}}){_ORDER}\}})\{{(?:d|\{{d\}})(?:x|\{{x\}}){_ORDER}\}}\}}"
)
_MAX_GROUP = 2000


def start_of_last(tokens: list[Token], stop: int) -> int:
    """Return where the token or the group starts that ends before `stop`."""
    depth = 0
    for at in range(stop - 1, max(-1, stop - _MAX_GROUP), -1):
        if (depth := depth + NESTING.get(tokens[at].text, 0)) >= 0:
            return at
    return 0


def is_argument(tokens: list[Token], at: int) -> bool:
    """Tell whether what stands at this place may be the argument of a command before it."""
    if not at or tokens[at - 1].text in _TAKE_ARGUMENTS:
        return bool(at)
    if tokens[at - 1].text == "]":
        return any(token.text == "\\sqrt" for token in tokens[max(0, at - 8) : at])
    start = start_of_last(tokens, at)
    return start > 0 and tokens[start - 1].text in ("\\frac", "\\binom")


def without_idle_braces(tokens: list[Token]) -> list[Token]:
    """{\\textstyle\\sum}_k is a sum, and Maple's {\\frac{d}{dz}}f(z) is a derivative."""
    texts, idle = [token.text for token in tokens], set[int]()
    if "d" not in texts and "\\partial" not in texts and LARGE_OPERATORS.isdisjoint(texts):
        return tokens
    for at in (at for at, text in enumerate(texts[:-2]) if text == "{"):
        closing = None
        if texts[at + 1] in LARGE_OPERATORS and texts[at + 2] == "}":
            closing = at + 2
        elif texts[at + 1] == "\\frac":
            found = _DERIVATIVE.match("".join(map(_shape, texts[at + 2 : at + 24])))
            closing = at + 1 + found.end() if found else None
        if closing is not None and not is_argument(tokens, at):
            idle |= {at, closing}
    return [token for at, token in enumerate(tokens) if at not in idle] if idle else tokens


def _shape(text: str) -> str:
    if text in ("d", "\\partial"):
        return "d"
    return "x" if is_letter(text) else text[0]
