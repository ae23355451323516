"""Macro expansion, so that later steps see only the commands that LaTeX itself defines."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from kernelproof.errors import LimitError
from kernelproof.latex.conditionals import Conditionals
from kernelproof.latex.source import Source
from kernelproof.latex.symbols import DISPLAYS, FUNCTIONS, GREEK, commands, for_commands
from kernelproof.latex.tokens import PAR, Stream, Token, spell

MAX_EXPANSION = 50_000
MAX_TOTAL_EXPANSION = 2_000_000
MAX_PROBLEMS = 20
_MAX_NESTING = 20
_DIGITS = tuple("123456789")
_MAX_COPIED = 10_000_000
# Stands in for a macro that ran past the limit, and makes its formula unreadable.
RUNAWAY = "\\runaway macro"
# With a name after them, these mark where an environment that the paper defines starts and ends.
ENTER, LEAVE = "\\enter ", "\\leave "

# We read these ourselves, however a paper or its style restyles them.
_STRUCTURE = commands(
    "begin end section subsection subsubsection chapter title author maketitle label item input "
    "include appendix ref eqref cite par"
)
# \providecommand leaves these as they are.
_STANDARD = GREEK | FUNCTIONS | commands("binom frac dfrac tfrac text dots operatorname")


@dataclass(frozen=True)
class Macro:
    """`delimiters` has what follows the name, then what follows each parameter."""

    body: tuple[str, ...]
    delimiters: tuple[tuple[str, ...], ...] = ((),)
    default: tuple[str, ...] | None = None
    # \let to one of LaTeX's own commands, which a later redefinition must not change.
    primitive: bool = False


class _MacroTable:
    """The macros in force. A change to one of them ends with its group, as in TeX.

    A new macro outlives its group, since the braces round it may be a command's argument.
    """

    def __init__(self, macros: Mapping[str, Macro]) -> None:
        self.macros, self.copied = dict(macros), 0
        self._shared, self._depth = False, 0
        self._saved: list[tuple[int, str, Macro | None]] = []

    def snapshot(self) -> Mapping[str, Macro]:
        self._shared = True
        return self.macros

    def define(self, name: str, macro: Macro | None, local: bool) -> None:
        if self._shared:
            self.macros, self._shared = dict(self.macros), False
            self.copied += len(self.macros)
        if local and self._depth:
            self._saved.append((self._depth, name, self.macros.get(name)))
        if macro is None:
            self.macros.pop(name, None)
        else:
            self.macros[name] = macro

    def group(self, opens: bool) -> None:
        self._depth = self._depth + 1 if opens else max(0, self._depth - 1)
        while self._saved and self._saved[-1][0] > self._depth:
            self.define(*self._saved.pop()[1:], local=False)


class Expander(Stream):
    """A stream of tokens that obeys definitions and conditionals as it goes."""

    def __init__(self, tokens: list[Token], macros: Mapping[str, Macro] | None = None) -> None:
        super().__init__(tokens)
        self.conditionals = Conditionals(self)
        self.definitions: list[tuple[Token, Token]] = []
        self._table = _MacroTable(macros or {})
        self._call: tuple[Source | None, int, int] = (None, -1, 0)
        self._spent = self._spent_in_all = self._nesting = 0

    @property
    def macros(self) -> Mapping[str, Macro]:
        """The macros in force now. Later definitions do not change the result."""
        return self._table.snapshot()

    def next(self) -> Token | None:
        table = self._table
        while self._pending:
            self.last = token = self._pending.pop()
            text = token.text
            if text[0] != "\\":
                if text in "{}":
                    table.group(text == "{")
                return token
            if text in ("\\begin", "\\end"):
                if marker := self._environment(token):
                    return marker
                table.group(text == "\\begin")
            if (macro := table.macros.get(text)) is not None:
                if macro.primitive and not macro.body[0].startswith("\\if"):
                    return token._replace(text=macro.body[0])
                if not self._expand(token, macro):
                    return token._replace(text=RUNAWAY)
            elif text in _COMMANDS:
                _COMMANDS[text](self, text)
                self.definitions.append((token, self.last))
            elif not self.conditionals.obey(token):
                return token
        return None

    def characters(self) -> list[str]:
        """Take the characters that come next, up to a command, a brace or a dollar sign."""
        pending, found = self._pending, []
        while pending and len(text := pending[-1].text) == 1 and text not in "${}":
            found.append(text)
            pending.pop()
        return found

    def expanded(self, tokens: list[Token]) -> list[Token]:
        if self._nesting >= _MAX_NESTING:
            return [token._replace(text=RUNAWAY) for token in tokens[:1]]
        outer, last, self._pending = self._pending, self.last, tokens[::-1]
        self._nesting += 1
        found = [t for t in iter(self.next, None) if not t.text.startswith((ENTER, LEAVE))]
        self._pending, self.last, self._nesting = outer, last, self._nesting - 1
        return found

    def end_file(self, source: Source) -> None:
        while self._pending and self._pending[-1].source is source:
            self._pending.pop()

    def _unclosed(
        self, first: Token | None, stop: tuple[str, ...], found: list[Token]
    ) -> list[Token]:
        """Go on after an argument that never ends, and do not lose the rest of the paper in it."""
        if first is None or self._nesting:
            return found
        if len(self.problems) >= MAX_PROBLEMS:
            raise LimitError(f"{first.place}: more than {MAX_PROBLEMS} arguments are never closed")
        self.problems.append((first, f"this argument is never closed by {''.join(stop)}"))
        self.push(found)
        self.last = first
        return [first._replace(text="\\unclosed argument")]

    def _environment(self, call: Token) -> Token | None:
        """Expand the \\begin or \\end of one of the paper's own environments."""
        name = "".join(self.ahead(40)).partition("}")[0]
        if (macro := self._table.macros.get(f"{call.text}{name}}}")) is None:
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
            # The star of a paired delimiter is optional. Anything else must be there.
            if not self.accept(text) and text != "*":
                self.push([call._replace(text="\\misused macro")])
                return True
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
            if text[0] == "#" and text[1:] in _DIGITS and 0 < int(text[1]) <= len(arguments):
                body += arguments[int(text[1]) - 1] if len(body) <= MAX_TOTAL_EXPANSION else ()
            else:
                body.append(Token("#" if text == "##" else text, call.start, end, call.source))
        if not self._afford(call, end, len(body) + 1):
            return False
        self.push(body)
        return True

    def _afford(self, call: Token, end: int, cost: int) -> bool:
        """Charge an expansion to the outermost call in the source that it comes from."""
        if not self._is_in_call(call):
            self._call, self._spent = (call.source, call.start, end), 0
        self._spent += cost
        self._spent_in_all += cost
        if self._spent_in_all > MAX_TOTAL_EXPANSION:
            cause = f"macros expand to more than {MAX_TOTAL_EXPANSION} tokens"
            raise LimitError(f"{call.place}: {cause}")
        if self._spent <= MAX_EXPANSION:
            return True
        while self._pending and self._is_in_call(self._pending[-1]):
            self._pending.pop()
        return False

    def _is_in_call(self, token: Token) -> bool:
        return token.source is self._call[0] and self._call[1] <= token.start < self._call[2]

    def _define(self, name: str, macro: Macro, command: str = "") -> None:
        table = self._table
        if not name.startswith("\\") or name in _STRUCTURE:
            return
        if "\\@" in macro.body or any(b == "@" and a[0] == "\\" for a, b in pairwise(macro.body)):
            # It is made of a package's internals. LaTeX's own commands then keep their meaning.
            if name not in table.macros:
                return
            macro = Macro(("\\internal macro",))
        elif self.conditionals.undecided and table.macros.get(name, macro) != macro:
            macro = Macro(("\\ambiguous macro",))
        local = command.startswith("\\renew") or name in table.macros
        table.define(name, macro, local and command not in ("\\gdef", "\\xdef"))
        if table.copied > _MAX_COPIED and self.last:
            cause = "there are too many definitions among the formulas"
            raise LimitError(f"{self.last.place}: {cause}")

    def _name(self) -> str:
        self.accept("*")
        name = spell(self.argument()).strip()
        # Packages put @ in private names, which our tokens cut in two. No formula uses those.
        while self.peek() == "@" or (name.endswith("@") and self.peek().isalpha()):
            self.raw()
            name = "@"
        return "" if "@" in name else name

    def _def(self, command: str) -> None:
        name, delimiters = self._name(), [list[str]()]
        self.skip_spaces()
        while (token := self.raw()) is not None and token.text not in ("{", PAR):
            if token.text == "#" and self.peek() in _DIGITS:
                self.raw()
                delimiters.append([])
            else:
                delimiters[-1].append(token.text)
        body = self.until(("}",)) if token and token.text == "{" else []
        body = self.expanded(body) if command in ("\\edef", "\\xdef") else body
        self._define(name, Macro(_body(body), tuple(map(tuple, delimiters))), command)

    def _global(self, _: str) -> None:
        if self.accept("\\def"):
            self._def("\\gdef")
        elif self.accept("\\let"):
            self._let("\\gdef")

    def _at_begin_document(self, _: str) -> None:
        self.push(self.argument())

    def _document_command(self, command: str) -> None:
        """Of xparse's arguments we know the mandatory ones, after at most one with a default."""
        name, signature = self._name(), spell(self.argument()).replace(" ", "")
        body, known = _body(self.argument()), re.fullmatch(r"(?:O\{(\w*)\})?(m{0,8})", signature)
        if known:
            default = None if known[1] is None else tuple(known[1])
            count = len(known[2]) + (default is not None)
            self._define(name, Macro(body, ((),) * (count + 1), default), command.lower())

    def _signature(self) -> Macro:
        count, default = spell(self.optional() or []).strip(), self.optional()
        parameters = int(count) if count in _DIGITS else 0
        texts = None if default is None else tuple(token.text for token in default)
        return Macro(_body(self.argument()), ((),) * (parameters + 1), texts)

    def _newcommand(self, command: str) -> None:
        name, macro = self._name(), self._signature()
        if command != "\\providecommand" or not (name in self._table.macros or name in _STANDARD):
            self._define(name, macro, command)

    def _newenvironment(self, _: str) -> None:
        name, opening, closing = self._name(), self._signature(), Macro(_body(self.argument()))
        # One half alone would leave a formula open, and a display that is restyled is still one.
        if name not in DISPLAYS and not {"@", "\\@"} & {*opening.body, *closing.body}:
            self._define(f"\\begin{{{name}}}", opening)
            self._define(f"\\end{{{name}}}", closing)

    def _operator(self, _: str) -> None:
        self._define(self._name(), Macro(("\\operatorname", "{", *_body(self.argument()), "}")))

    def _paired_delimiter(self, _: str) -> None:
        name, left, right = self._name(), _body(self.argument()), _body(self.argument())
        self._define(name, Macro((*left, "#1", *right), (("*",), ())))

    def _let(self, command: str) -> None:
        name = self._name()
        self.accept("=")
        if meaning := self._name():
            macro = self._table.macros.get(meaning) or Macro((meaning,), primitive=True)
            self._define(name, macro, command)

    def _newif(self, _: str) -> None:
        name = self._name()
        self._define(name, Macro(("\\iffalse",)))
        for value in ("true", "false"):
            self._define(f"\\{name[3:]}{value}", Macro(("\\let", name, f"\\if{value}")))


_COMMANDS: dict[str, Callable[[Expander, str], None]] = {
    **for_commands("def gdef edef xdef", Expander._def),
    **for_commands("newcommand renewcommand providecommand", Expander._newcommand),
    **for_commands("newenvironment renewenvironment", Expander._newenvironment),
    **for_commands("NewDocumentCommand RenewDocumentCommand", Expander._document_command),
    "\\DeclareRobustCommand": Expander._newcommand,
    "\\DeclareDocumentCommand": Expander._document_command,
    "\\DeclareMathOperator": Expander._operator,
    "\\DeclarePairedDelimiter": Expander._paired_delimiter,
    "\\let": Expander._let,
    "\\newif": Expander._newif,
    "\\global": Expander._global,
    "\\AtBeginDocument": Expander._at_begin_document,
}


def _body(tokens: list[Token]) -> tuple[str, ...]:
    texts: list[str] = []
    for token in tokens:
        if texts[-1:] == ["#"] and token.text in tuple("#123456789"):
            texts[-1] += token.text
        else:
            texts.append(token.text)
    return tuple(texts)
