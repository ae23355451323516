"""TeX's conditionals, as far as their outcome is plain without running TeX."""

import re

from kernelproof.latex.tokens import Stream, Token

_NUMBERS = re.compile(r"(\d{1,9})([<=>])(\d{1,9})")
_TAKES_ARGUMENTS = re.compile(
    r"\\if(?:thenelse$|toggle|bool|def$|undef|cs(?!name)|str|blank|numcomp|language)"
)


class Conditionals:
    """A conditional that we cannot decide passes through, with both of its branches."""

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.in_mathematics = False
        # For each open conditional, whether we decided it.
        self._open: list[bool] = []
        self.undecided = 0

    def obey(self, token: Token) -> bool:
        """Tell whether the token was used up."""
        text = token.text
        if self._is_conditional(text):
            value = self._value(text)
            if value is not False or self._skip_branch(token) == "\\else":
                self._open.append(value is not None)
                self.undecided += value is None
            return value is not None
        if text == "\\else" and self._open[-1:] == [True]:
            self._skip_branch(token)
            return self._open.pop()
        if text == "\\fi" and self._open:
            self.undecided -= not self._open[-1]
            return self._open.pop()
        return False

    def _is_conditional(self, text: str) -> bool:
        """Commands such as \\ifthenelse take their branches in braces, and have no \\fi."""
        return text.startswith("\\if") and text != "\\iff" and not _TAKES_ARGUMENTS.match(text)

    def _value(self, text: str) -> bool | None:
        stream = self.stream
        if text == "\\ifmmode":
            return self.in_mathematics
        if text == "\\if" and stream.peek() == "0":
            stream.raw()
            return (token := stream.raw()) is not None and token.text == "0"
        if text == "\\ifnum" and (numbers := _NUMBERS.match("".join(stream.ahead(3)))):
            if stream.ahead(4)[3:] and stream.ahead(4)[3].isdigit():
                return None
            for _ in range(3):
                stream.argument()
            gap = int(numbers[1]) - int(numbers[3])
            return {"<": gap < 0, "=": gap == 0, ">": gap > 0}[numbers[2]]
        # What these compare must not be expanded.
        for _ in range({"\\ifx": 2, "\\ifdefined": 1}.get(text, 0)):
            stream.skip_spaces()
            stream.raw()
        return {"\\iftrue": True, "\\iffalse": False}.get(text)

    def _skip_branch(self, first: Token) -> str:
        depth, previous = 0, ""
        while (token := self.stream.raw()) is not None:
            if depth == 0 and token.text in ("\\else", "\\fi"):
                return token.text
            opens = self._is_conditional(token.text) and previous != "\\newif"
            depth, previous = depth + opens - (token.text == "\\fi"), token.text
        self.stream.problems.append((first, f"{first.text} has no \\fi, so the rest is not read"))
        return ""
