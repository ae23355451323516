"""Macro expansion, so that later steps see only the commands that LaTeX itself defines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from kernelproof.errors import LimitError
from kernelproof.latex.tokens import PAR, Stream, Token, spell

MAX_EXPANSION = 50_000
MAX_TOTAL_EXPANSION = 3_000_000
# Stands in for a macro that ran past the limit, and makes its formula unreadable.
RUNAWAY = "\\runaway macro"
# With a name after them, these mark where an environment that the paper defines starts and ends.
ENTER, LEAVE = "\\enter ", "\\leave "


@dataclass(frozen=True)
class Macro:
    """`delimiters` has what follows the name, then what follows each parameter."""

    body: tuple[str, ...]
    delimiters: tuple[tuple[str, ...], ...] = ((),)
    default: tuple[str, ...] | None = None
    # \let to one of LaTeX's own commands, which a later redefinition must not change.
    primitive: bool = False


class Expander(Stream):
    """A stream of tokens that obeys definitions and conditionals as it goes."""

    def __init__(self, tokens: list[Token], macros: dict[str, Macro] | None = None) -> None:
        super().__init__(tokens)
        # Replaced and never changed, so that each formula can keep the table of its day.
        self.macros = macros or {}
        self.definitions: list[tuple[Token, Token]] = []
        self._call: tuple[int, int] = (-1, 0)
        self._spent = self._spent_in_all = 0
        self._conditionals: list[bool] = []
        self._commands: dict[str, Callable[[str], None]] = {
            **dict.fromkeys(("\\def", "\\gdef", "\\edef", "\\xdef"), self._def),
            **dict.fromkeys(
                ("\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand"),
                self._newcommand,
            ),
            **dict.fromkeys(("\\newenvironment", "\\renewenvironment"), self._newenvironment),
            "\\DeclareMathOperator": self._operator,
            "\\DeclarePairedDelimiter": self._paired,
            "\\let": self._let,
            "\\newif": self._newif,
        }

    def next(self) -> Token | None:
        while self._pending:
            self.last = token = self._pending.pop()
            text = token.text
            if text[0] != "\\":
                return token
            if text in ("\\begin", "\\end") and (marker := self._environment(token)):
                return marker
            if (macro := self.macros.get(text)) is not None:
                if macro.primitive and not macro.body[0].startswith("\\if"):
                    return token._replace(text=macro.body[0])
                if not self._expand(token, macro):
                    return token._replace(text=RUNAWAY)
            elif text in self._commands:
                self._commands[text](text)
                self.definitions.append((token, self.last))
            elif not self._conditional(text):
                return token
        return None

    def expanded(self, tokens: list[Token]) -> list[Token]:
        found = iter(Expander(tokens, self.macros).next, None)
        return [token for token in found if not token.text.startswith((ENTER, LEAVE))]

    def _environment(self, call: Token) -> Token | None:
        """Expand the \\begin or \\end of one of the paper's own environments."""
        name = "".join(self.ahead(40)).partition("}")[0]
        if (macro := self.macros.get(f"{call.text}{name}}}")) is None:
            return None
        self.argument()
        if call.text == "\\end":
            self.push([call._replace(text=LEAVE + name[1:])])
        if not self._expand(call, macro):
            return call._replace(text=RUNAWAY)
        return call._replace(text=ENTER + name[1:] if call.text == "\\begin" else LEAVE)

    def _expand(self, call: Token, macro: Macro) -> bool:
        before, *delimiters = macro.delimiters
        for text in before:
            self.accept(text)
        arguments: list[list[Token]] = []
        for stop in delimiters:
            if macro.default is not None and not arguments:
                given = self.optional()
                default = [call._replace(text=text) for text in macro.default]
                arguments.append(default if given is None else given)
            else:
                arguments.append(self.until(stop) if stop else self.argument())
        last = self.last or call
        end = max(call.end, last.end) if last.source is call.source else call.end
        body: list[Token] = []
        for text in macro.body:
            if text[0] == "#" and text[1:].isdigit() and 0 < int(text[1]) <= len(arguments):
                body += arguments[int(text[1]) - 1]
            else:
                body.append(Token("#" if text == "##" else text, call.start, end, call.source))
        if not self._afford(call, end, len(body) + 1):
            return False
        self.push(body)
        return True

    def _afford(self, call: Token, end: int, cost: int) -> bool:
        """Charge an expansion to the outermost call in the source that it comes from."""
        if not self._call[0] <= call.start < self._call[1]:
            self._call, self._spent = (call.start, end), 0
        self._spent += cost
        self._spent_in_all += cost
        if self._spent_in_all > MAX_TOTAL_EXPANSION:
            raise LimitError(
                f"{call.source.name}:{call.source.line_at(call.start)}: "
                f"macros expand to more than {MAX_TOTAL_EXPANSION} tokens"
            )
        if self._spent <= MAX_EXPANSION:
            return True
        while self._pending and self._call[0] <= self._pending[-1].start < self._call[1]:
            self._pending.pop()
        return False

    def _conditional(self, text: str) -> bool:
        """Obey \\iftrue and \\iffalse. Any other conditional passes through, with both branches."""
        if _is_conditional(text):
            known = text in ("\\iftrue", "\\iffalse")
            if text != "\\iffalse" or self._skip_branch() == "\\else":
                self._conditionals.append(known)
            return known
        if text == "\\else" and self._conditionals[-1:] == [True]:
            self._skip_branch()
            return self._conditionals.pop()
        return text == "\\fi" and bool(self._conditionals) and self._conditionals.pop()

    def _skip_branch(self) -> str:
        depth = 0
        while (token := self.raw()) is not None:
            if depth == 0 and token.text in ("\\else", "\\fi"):
                return token.text
            depth += _is_conditional(token.text) - (token.text == "\\fi")
        return ""

    def _define(self, name: str, macro: Macro) -> None:
        if name.startswith("\\"):
            self.macros = {**self.macros, name: macro}

    def _name(self) -> str:
        self.accept("*")
        name = spell(self.argument()).strip()
        # Packages put @ in private names, which our tokens cut in two. No formula uses those.
        while self.peek() == "@" or (name.endswith("@") and self.peek().isalpha()):
            self.raw()
            name = "@"
        return "" if "@" in name else name

    def _def(self, _: str) -> None:
        name, delimiters = self._name(), [list[str]()]
        self.skip_spaces()
        while (token := self.raw()) is not None and token.text not in ("{", PAR):
            if token.text == "#" and self.peek().isdigit():
                self.raw()
                delimiters.append([])
            else:
                delimiters[-1].append(token.text)
        body = _body(self.until(("}",))) if token and token.text == "{" else ()
        self._define(name, Macro(body, tuple(map(tuple, delimiters))))

    def _signature(self) -> Macro:
        count, default = spell(self.optional() or []).strip(), self.optional()
        parameters = int(count) if count in tuple("123456789") else 0
        texts = None if default is None else tuple(token.text for token in default)
        return Macro(_body(self.argument()), ((),) * (parameters + 1), texts)

    def _newcommand(self, command: str) -> None:
        name, macro = self._name(), self._signature()
        if command != "\\providecommand" or name not in self.macros:
            self._define(name, macro)

    def _newenvironment(self, _: str) -> None:
        name = self._name()
        self._define(f"\\begin{{{name}}}", self._signature())
        self._define(f"\\end{{{name}}}", Macro(_body(self.argument())))

    def _operator(self, _: str) -> None:
        self._define(self._name(), Macro(("\\operatorname", "{", *_body(self.argument()), "}")))

    def _paired(self, _: str) -> None:
        name, left, right = self._name(), _body(self.argument()), _body(self.argument())
        self._define(name, Macro((*left, "#1", *right), (("*",), ())))

    def _let(self, _: str) -> None:
        name = self._name()
        self.accept("=")
        if meaning := self._name():
            self._define(name, self.macros.get(meaning) or Macro((meaning,), primitive=True))

    def _newif(self, _: str) -> None:
        name = self._name()
        self._define(name, Macro(("\\iffalse",)))
        for value in ("true", "false"):
            self._define(f"\\{name[3:]}{value}", Macro(("\\let", name, f"\\if{value}")))


def _is_conditional(text: str) -> bool:
    return text.startswith("\\if") and text not in ("\\iff", "\\ifthenelse")


def _body(tokens: list[Token]) -> tuple[str, ...]:
    texts: list[str] = []
    for token in tokens:
        if texts[-1:] == ["#"] and token.text in tuple("#123456789"):
            texts[-1] += token.text
        else:
            texts.append(token.text)
    return tuple(texts)
