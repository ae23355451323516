"""LaTeX's counters, so that a report can cite what the reader sees in the PDF."""

from collections import Counter
from string import ascii_uppercase

from kernelproof.latex.rows import split
from kernelproof.latex.tokens import Stream, Token, spell

_ONE_NUMBER = ("equation", "multline", "dmath", "dseries", "subeqnarray")
_ROW_NUMBERS = ("align", "gather", "eqnarray", "alignat", "flalign", "xalignat", "IEEEeqnarray")
_NUMBERED = _ONE_NUMBER + _ROW_NUMBERS


class Numbering:
    def __init__(self) -> None:
        self.values: Counter[str] = Counter()
        self.within = {"subsection": "section", "subsubsection": "subsection"}
        self._theorems: dict[str, str | None] = {}
        self._lettered: str | None = None

    def _chain(self, counter: str) -> list[str]:
        chain = [counter]
        while (parent := self.within.get(chain[0])) and parent not in chain:
            chain.insert(0, parent)
        return chain

    def step(self, counter: str) -> str:
        self.values[counter] += 1
        for other in self.within:
            if counter in self._chain(other)[:-1]:
                self.values[other] = 0
        return ".".join(map(self._shown, self._chain(counter)))

    def _shown(self, counter: str) -> str:
        value = self.values[counter]
        is_letter = counter == self._lettered and 1 <= value <= 26
        return ascii_uppercase[value - 1] if is_letter else str(value)

    def number_heading(self, level: str) -> str:
        if level == "chapter":
            for counter in ("section", "equation", "figure"):
                self.within.setdefault(counter, "chapter")
        return self.step(level)

    def start_appendix(self) -> None:
        self._lettered = self._chain("section")[0]
        self.values[self._lettered] = 0

    def declare_theorem(self, name: str, counter: str | None, within: str | None) -> None:
        self._theorems[name] = counter
        if within:
            self.within[name] = within

    def number_theorem(self, name: str) -> str:
        counter = self._theorems.get(name, name)
        return self.step(counter) if counter else ""

    def number_rows(self, environment: str, tokens: list[Token]) -> tuple[tuple[int, str], ...]:
        """Return each numbered row's number, with the offset at which the row ends."""
        rows = [tokens]
        if environment.rstrip("*") in _ROW_NUMBERS:
            parts, cuts = split(tokens, ("\\\\",), brackets=False)
            rows = [part + cuts[i : i + 1] for i, part in enumerate(parts)]
        found = []
        for row in rows:
            texts = [token.text for token in row]
            if "\\tag" in texts:
                stream = Stream(row[texts.index("\\tag") + 1 :])
                stream.accept("*")
                found.append((row[-1].end, spell(stream.argument())))
            elif environment in _NUMBERED and {"\\notag", "\\nonumber"}.isdisjoint(texts):
                found.append((row[-1].end if row else 0, self.step("equation")))
        return tuple(found)
