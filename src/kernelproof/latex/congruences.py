"""A congruence that restricts a formula, as in "if n ≡ 1 (mod 3)", spelt as a plain condition."""

import re

from kernelproof.latex.symbols import is_digit, is_letter, words_of
from kernelproof.latex.tokens import Token, placed
from kernelproof.lexicon import displays

_SHAPES = {
    "\\equiv": "E",
    "\\not\\equiv": "N",
    "\\pmod": "M",
    "\\bmod": "M",
    "\\quad": " ",
    "\\\\": "/",
    "\\begin{cases}": "C",
    "\\begin{dcases}": "C",
}
_CONGRUENCE = re.compile(
    r"(?P<left>x[x0+-]{0,8})(?P<sign>[EN])(?P<right>[x0+-]{1,8}) ?"
    r"(?:\(M(?P<a>[x0]{1,4})\)|M\{(?P<b>[x0]{1,4})\}|M(?P<c>x|0{1,4}))(?=[,.;/ $WI]|\Z)"
)
# What leads to a condition: a word such as "if", the & of a case, or an equation and a gap.
_LEAD = re.compile(r"(?:I|C[^$]*&|=[^/ENW]*[, ]) *\Z")
_REACH = 400
_PARITIES = ("\\operatorname{even}", "\\operatorname{odd}")


def with_plain_conditions(tokens: list[Token]) -> list[Token]:
    if all(_SHAPES.get(token.text) != "M" for token in tokens):
        return tokens
    shape, found, done = "".join(map(_shape, tokens)), list[Token](), 0
    for match in _CONGRUENCE.finditer(shape):
        lead = _LEAD.search(shape, max(0, match.start() - _REACH), match.start())
        if lead is not None:
            left, right, modulus = (
                tokens[slice(*match.span(name))] for name in ("left", "right", match.lastgroup or 0)
            )
            word = placed(left[0], "\\text{if}") if lead[0][0] == "=" else []
            condition = _condition(left, right, modulus, is_denied=match["sign"] == "N")
            found += [*tokens[done : match.start()], *word, *condition]
            done = match.end()
    return found + tokens[done:]


def _shape(token: Token) -> str:
    text = token.text
    if (words := words_of(text)) is not None:
        return "I" if displays.ANNOUNCES_CONDITION.search(words.lower()) else "W"
    if is_letter(text) or is_digit(text):
        return "0" if is_digit(text) else "x"
    return _SHAPES.get(text) or ("$" if text.startswith("\\end{") else text[0].replace("/", "?"))


def _condition(
    left: list[Token], right: list[Token], modulus: list[Token], is_denied: bool
) -> list[Token]:
    match [[token.text for token in part] for part in (left, right, modulus)]:
        case [[_], ["0" | "1" as rest], ["2"]]:
            return placed(modulus[-1], left, "\\in", _PARITIES[(int(rest) + is_denied) % 2])
    divisor = placed(left[0], *(token.text for token in modulus))
    sign = "\\nmid" if is_denied else "\\mid"
    return placed(left[0], divisor, sign, left) + placed(right[-1], "-", "(", right, ")")
