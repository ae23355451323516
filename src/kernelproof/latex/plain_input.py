"""A formula as one types it for a computer algebra system, turned into LaTeX.

The grammar is that of arithmetic. What people read in two ways, such as 1/2n, is refused.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from kernelproof.errors import InputError
from kernelproof.latex.plain_functions import (
    ATOM,
    POWER,
    PRODUCT,
    SUM,
    Piece,
    apply,
    bracketed,
    is_function,
    product,
)
from kernelproof.latex.symbols import GREEK
from kernelproof.lexicon.letters import NEVER_FUNCTIONS

MAX_DEPTH = 40
# In n!=1 the mark is a factorial. It is part of != only after a space.
_TOKEN = re.compile(
    r"[0-9]+(?:\.[0-9]+)?|[A-Za-z]+|\.\.\.?|\*\*|[<>=:]=|(?<=\s)!=|<>|!!|\S",
)
_PASTED = {"−": "-", "·": "*", "×": "*", "≤": "<=", "≥": ">=", "≠": "!=", "…": "...", "**": "^"}
_RELATIONS = {
    "=": "=",
    "==": "=",
    ":=": ":=",
    "<": "<",
    ">": ">",
    "~": "\\sim ",
    "<=": "\\le ",
    ">=": "\\ge ",
    "!=": "\\ne ",
    "<>": "\\ne ",
}
_CONSTANTS = {"oo": "\\infty ", "inf": "\\infty ", "infinity": "\\infty ", "Pi": "\\pi "}
_PARTNERS = {"(": ")", "[": "]", "{": "}"}
_BEFORE_CONDITION = ("for", "if")
# Letters that run together, as in zC(z) or xyz. Any other word is likelier a name that we lack.
_LETTERS = re.compile(r"(?!i[ns]|or)[A-Za-z]{1,2}|[abcnkmuvwxyz]{3}")


class _Token(NamedTuple):
    text: str
    start: int
    end: int


def plain_to_latex(text: str) -> str:
    r"""InputError says at which character the text cannot be read.

    >>> print(plain_to_latex("sum(binomial(n,k)^2, k=0..n) = (2n)!/n!^2"))
    \sum_{k=0}^{n}\binom{n}{k}^{2}=\frac{(2n)!}{(n!)^{2}}
    """
    return _Parser(text).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        found = _TOKEN.finditer(text)
        self.tokens = [_Token(_PASTED.get(m[0], m[0]), *m.span()) for m in found]
        self.tokens.append(_Token("", len(text), len(text)))
        self.at = self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.at].text

    @property
    def touches(self) -> bool:
        """Whether no space stands before the next token."""
        return self.tokens[self.at - 1].end == self.tokens[self.at].start

    def error(self, cause: str, at: int | None = None) -> InputError:
        start = self.tokens[self.at if at is None else at].start
        return InputError(f"at character {start + 1}: {cause}")

    def expected(self, what: str) -> InputError:
        return self.error(
            f"expected {what}, but found {repr(self.next) if self.next else 'the end'}"
        )

    def take(self, *texts: str) -> str:
        """The next token if it is one of these, and else nothing."""
        if (text := self.next) not in texts:
            return ""
        self.at += 1
        return text

    def require(self, text: str) -> None:
        if not self.take(text):
            raise self.expected(repr(text))

    def formula(self) -> str:
        latex, _ = self.chain()
        while self.next in (",", *_BEFORE_CONDITION):
            self.take(",")
            self.take(*_BEFORE_CONDITION)
            item, is_relation = self.chain()
            latex += (",\\quad " if is_relation else ", ") + item
        self.take(".", ";")
        if self.next:
            raise self.expected("an operator")
        return latex.strip()

    def chain(self) -> tuple[str, bool]:
        parts = [self.sum().latex]
        while sign := self.take(*_RELATIONS):
            parts += [_RELATIONS[sign], self.sum().latex]
        return "".join(parts), len(parts) > 1

    def sum(self) -> Piece:
        signs, terms = [self.take("+", "-")], [self.term()]
        while sign := self.take("+", "-"):
            signs.append(sign)
            terms.append(self.term())
        if signs == [""]:
            return terms[0]
        # A sum or a derivative would reach over the terms after it.
        shown = [bracketed(t).latex if t.is_open else t.within(PRODUCT) for t in terms[:-1]]
        shown.append(terms[-1].within(PRODUCT))
        latex = "".join(sign + term for sign, term in zip(signs, shown, strict=True))
        return Piece(latex, SUM, is_open=terms[-1].is_open)

    def term(self) -> Piece:
        found, operator = self.signed(self.power), ""
        while True:
            if self._starts_factor():
                if operator == "/":
                    raise self.error("a/bc has two readings; write a/(b*c) or a/b*c")
                # The LaTeX of a function may start with a digit or a bracket.
                has_dot = is_function(self.next)
                found = product(found, self.power(), has_dot=has_dot)
            elif not (operator := self.take("*", "/")):
                return found
            elif operator == "*":
                found = product(found, self.signed(self.power), has_dot=True)
            else:
                found = Piece(f"\\frac{{{found.bare}}}{{{self.signed(self.power).bare}}}", POWER)

    def _starts_factor(self) -> bool:
        is_word = self.next.isalpha() and self.next not in _BEFORE_CONDITION
        return is_word or self.next == "("

    def signed(self, operand: Callable[[], Piece]) -> Piece:
        if self.take("-"):
            return Piece("-" + operand().within(POWER), SUM)
        return operand()

    def power(self) -> Piece:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(f"it is nested deeper than the limit of {MAX_DEPTH}")
        found = self.atom()
        while marks := self.take("!", "!!"):
            found = Piece(found.within(ATOM) + marks, POWER)
        if self.take("^"):
            start, exponent = self.at, self.signed(self.power)
            if re.fullmatch(r"-?\\?\w+ ?\(.*", exponent.latex) and not self._is_function(start):
                raise self.error("x^a(b) has two readings; write x^(a(b)) or x^a*(b)", start)
            if exponent.latex[-1].isdigit() and self.touches and self.next in tuple("ijklmn"):
                raise self.error("x^2n has two readings; write x^(2n) or x^2*n")
            found = Piece(f"{found.within(ATOM)}^{{{exponent.bare}}}", POWER)
        self.depth -= 1
        return found

    def _is_function(self, at: int) -> bool:
        return is_function(self.tokens[at + (self.tokens[at].text == "-")].text)

    def atom(self) -> Piece:
        if opener := self.take("(", "{"):
            return bracketed(self.enclosed(opener))
        if self.take("..."):
            return Piece("\\cdots ", ATOM)
        if self.next.isascii() and self.next.isalpha():
            return self.word()
        number = self.number()
        if self.touches and re.fullmatch("[eE]", self.next):
            raise self.error("write a power of ten as 2*10^5, and a multiple of e as 2*e")
        return Piece(number, ATOM)

    def number(self) -> str:
        if not re.match("[0-9]", self.next):
            raise self.expected("a number, a name or a bracket")
        return self.take(self.next)

    def items(self, opener: str) -> list[Piece]:
        """One expression or several, after their opening bracket."""
        items = [self.sum()]
        while self.take(","):
            items.append(self.sum())
        self.require(_PARTNERS[opener])
        return items

    def enclosed(self, opener: str) -> Piece:
        items = self.items(opener)
        if len(items) == 1:
            return items[0]
        return Piece(",".join(item.latex for item in items), SUM)

    def word(self) -> Piece:
        token = self.tokens[self.at]
        word, after = token.text, self.tokens[self.at + 1].text
        if is_function(word) and after in ("(", "["):
            return self.call()
        if word in _CONSTANTS:
            return Piece(_CONSTANTS[self.take(word)], ATOM)
        if f"\\{word}" in GREEK:
            return self.name(f"\\{self.take(word)} ")
        if len(word) == 1:
            return self.name(self.take(word))
        if is_function(word):
            raise self.error(f"{word} needs brackets round its argument")
        if not _LETTERS.fullmatch(word) or (word[2:] and after == "("):
            raise self.error(f"we do not know {word!r}; a name is one letter, and * multiplies")
        letters = (_Token(letter, k, k + 1) for k, letter in enumerate(word, token.start))
        self.tokens[self.at : self.at + 1] = letters
        return self.word()

    def name(self, latex: str) -> Piece:
        """A letter with its subscript, its primes, and a bracket that may hold its arguments."""
        if self.touches and self.next.isdigit():
            latex += f"_{{{self.number()}}}"
        elif self.take("["):
            latex += f"_{{{self.enclosed('[').latex}}}"
        elif self.take("_"):
            latex += f"_{{{self.subscript()}}}"
        while self.take("'"):
            latex += "'"
        if latex.strip() not in NEVER_FUNCTIONS and self.take("("):
            # Whether it is a call or a product hangs on the meaning of the name, as in a paper.
            return Piece(latex + bracketed(self.enclosed("(")).latex, ATOM)
        return Piece(latex, ATOM)

    def subscript(self) -> str:
        if opener := self.take("(", "{"):
            return self.enclosed(opener).latex
        if re.fullmatch("[A-Za-z]", self.next):
            return self.take(self.next)
        if self.next.isalpha():
            raise self.error("write a long subscript in brackets, and a product with *")
        number = self.number()
        if self.touches and self.next in tuple("ijklmn"):
            raise self.error("a_2n has two readings; write a_(2n) or a_2*n")
        return number

    def call(self) -> Piece:
        start, word, opener = self.at, self.take(self.next), self.take("(", "[")
        arguments = self.argument()
        while self.take(","):
            arguments += self.argument()
        self.require(_PARTNERS[opener])
        try:
            return apply(word, arguments)
        except InputError as error:
            raise self.error(str(error), start) from None

    def argument(self) -> list[Piece]:
        """A range counts as three, whether it is k=0..n, (k,0,n) or {k,0,n}."""
        first, letter, comma = (self.tokens[self.at : self.at + 3] + self.tokens[-1:] * 2)[:3]
        if first.text in ("(", "{") and letter.text.isalpha() and comma.text == ",":
            return self.items(self.take(first.text))
        items = [self.sum()]
        if self.take("="):
            items.append(self.sum())
            self.require("..")
            items.append(self.sum())
        return items
