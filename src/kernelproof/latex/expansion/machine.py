"""A stream of tokens that expands macros, and runs the commands that it is given."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from kernelproof.errors import LimitError
from kernelproof.latex.expansion.arguments import arguments_of, substituted
from kernelproof.latex.expansion.budget import MAX_STYLE_EXPANSION, MAX_TOTAL_EXPANSION
from kernelproof.latex.expansion.installation import Installation, is_standard
from kernelproof.latex.expansion.scopes import OpenFile, Scopes
from kernelproof.latex.macros import AMBIGUOUS, Macro
from kernelproof.latex.symbols import for_commands
from kernelproof.latex.tokens import Token, placed, spell

MAX_PROBLEMS = 20
_MAX_NESTING = 20
# Stands in for a macro that ran past the limit, and makes its formula unreadable.
RUNAWAY = "\\runaway macro"
# With a name after them, these mark where an environment that the paper defines starts and ends.
ENTER, LEAVE = "\\enter ", "\\leave "
# The keys of `commands` for a test that has no entry, a macro of unknown meaning, and a register.
OTHER_TEST, OTHER_MACRO, REGISTER = "\\other test", "\\other macro", "\\any register"
_TESTS = ("\\if", "\\If", "\\@if")
# Commands of LaTeX's own whose arguments are code for later, and no groups.
_HOOKS = ("\\At", "\\After", "\\Before", "\\Declare", "\\every", "\\forcsv", "\\forlist", "\\docsv")


Run = Callable[["Machine", Token], Token | None]


class Command(NamedTuple):
    """`run` takes the command's arguments, and may return a token for the reader."""

    run: Run
    # Whether TeX runs it inside \edef and in the midst of a number.
    expands: bool = False
    # Whether later formulas may depend on it.
    assigns: bool = False


def expandable(names: str, run: Run) -> dict[str, Command]:
    return for_commands(names, Command(run, expands=True))


def assignment(names: str, run: Run) -> dict[str, Command]:
    return for_commands(names, Command(run, assigns=True))


class Machine(Scopes):
    def __init__(
        self,
        tokens: list[Token],
        macros: Mapping[str, Macro],
        commands: Mapping[str, Command],
        built_in: Mapping[str, Macro],
    ) -> None:
        super().__init__(tokens, macros)
        self.commands, self.built_in = commands, built_in
        self.installation = Installation()
        self.in_mathematics = self.is_expanding = False
        # \global, \long and \protected, as far as they stand before the next assignment.
        self.prefixes: set[str] = set()
        # The tokens that wait for the \begin of an environment, by its name.
        self.hooks: dict[str, list[Token]] = {}
        # The files that the paper writes: the place of each one's text, and whether it overwrites.
        self.written_files: dict[str, tuple[Token, bool]] = {}
        self._nesting = 0

    def next(self) -> Token | None:
        """The next token that TeX would print, or that is a command we do not run."""
        pending = self.pending
        while pending:
            self.last = token = pending.pop()
            text = token.text
            if text[0] != "\\":
                if text in "{}&":
                    self.punctuate(token)
                return token
            if text in self.table.macros or text in self.commands or text in self.built_in:
                if (found := self._obey(token)) is not None:
                    return found
            elif text.startswith(_TESTS) and text != "\\iff":
                if (found := self.commands[OTHER_TEST].run(self, token)) is not None:
                    return found
            else:
                if not self.in_mathematics and (not is_standard(text) or text.startswith(_HOOKS)):
                    self.await_argument(token)
                return token
        return None

    def _obey(self, token: Token) -> Token | None:
        macro = self.meaning(token.text)
        if macro is not None and macro.is_character:
            return self._character(token, macro)
        if macro is not None and macro.register:
            return self._run(self.commands[REGISTER], token)
        if macro is not None and not macro.primitive:
            return self.expand(token, macro)
        if macro is not None:
            token = self._through_alias(token, macro)
            if token.text in self.built_in:
                return self.expand(token, self.built_in[token.text])
        if (command := self.command_of(token.text)) is not None:
            return self._run(command, token)
        return token

    def _character(self, token: Token, macro: Macro) -> Token:
        """Only the letters have the same codes in every font."""
        code = int(macro.body[0]) if macro.body and not macro.doubt else 0
        is_letter = 0 < code < 128 and chr(code).isalpha()
        return token._replace(text=chr(code)) if is_letter else token

    def _through_alias(self, token: Token, macro: Macro) -> Token:
        if macro.doubt:
            self.note_doubt(token, macro.doubt)
        return token._replace(text=macro.body[0])

    def _run(self, command: Command, token: Token) -> Token | None:
        found = command.run(self, token)
        if command.assigns:
            self.definitions.append((token, self.last or token))
            self.prefixes.clear()
        return found

    def command_of(self, text: str) -> Command | None:
        if text not in self.commands and text.startswith(_TESTS) and text != "\\iff":
            return self.commands[OTHER_TEST]
        return self.commands.get(text)

    def meaning(self, name: str) -> Macro | None:
        return self.table.macros.get(name) or self.built_in.get(name)

    def primitive_of(self, name: str) -> str | None:
        """The character or the command of LaTeX's own that it stands for, unless it is a macro."""
        macro = self.meaning(name)
        return name if macro is None else macro.body[0] if macro.primitive else None

    def is_defined(self, name: str) -> bool | None:
        macro = self.table.macros.get(name)
        if macro is not None and not macro.primitive:
            return None if macro.doubt else True
        if macro is not None:
            if macro.doubt:
                return None
            name = macro.body[0]
        return self.is_own(name)

    def is_own(self, name: str) -> bool | None:
        """Whether it has a meaning apart from the paper's definitions."""
        if name[:1] != "\\" or ("@" in name and (name in self.built_in or name in self.commands)):
            return True
        return self.installation.defines(name)

    def expand_next(self, protected: bool = True) -> Token | None:
        """The next token that does not expand. Nothing is assigned, and no group opens."""
        if self._nesting >= 3 * _MAX_NESTING:
            return self.take()
        outer, self.is_expanding = self.is_expanding, True
        self._nesting += 1
        try:
            while (token := self.take()) is not None:
                if (found := self.expand_once(token, protected)) is not None:
                    return found
            return None
        finally:
            self.is_expanding, self._nesting = outer, self._nesting - 1

    def expand_once(self, token: Token, protected: bool = True) -> Token | None:
        """Expand a token that has been taken, or return it if it does not expand."""
        if token.text[0] != "\\":
            return token
        macro = self.meaning(token.text)
        name = macro.body[0] if macro is not None and macro.primitive else token.text
        if macro is not None and macro.primitive and macro.doubt:
            self.note_doubt(token, macro.doubt)
        if macro is not None and macro.primitive:
            macro = self.built_in.get(name)
        if macro is not None:
            is_kept = macro.register or (not protected and macro.protected)
            return token if is_kept else self.expand(token, macro)
        command = self.command_of(name)
        if command is None or not command.expands:
            return token
        return command.run(self, token._replace(text=name))

    @contextmanager
    def reading(self, tokens: list[Token]) -> Iterator[None]:
        """Read these tokens and no others. What they leave open is closed."""
        outer, last = self.pending, self.last
        depths, hidden = (len(self.table.groups), len(self.conditionals)), self.hidden_conditionals
        self.hidden_conditionals = depths[1]
        too_deep = self._nesting >= _MAX_NESTING
        self.pending = placed(tokens[0], RUNAWAY) if tokens and too_deep else tokens[::-1]
        self._nesting += 1
        try:
            yield
        finally:
            self.unwind(*depths)
            self.hidden_conditionals = hidden
            self.pending, self.last, self._nesting = outer, last, self._nesting - 1

    def expanded(self, tokens: list[Token]) -> list[Token]:
        """What the tokens print, in a group of their own."""
        if all(token.text[0] != "\\" for token in tokens):
            return tokens
        with self.reading(tokens):
            self.open_group("\\begingroup", tokens[0])
            return [t for t in iter(self.next, None) if not t.text.startswith((ENTER, LEAVE))]

    def obey_silently(self, tokens: list[Token]) -> None:
        """Make the definitions among these tokens in the group that is open, and print nothing."""
        with self.reading(tokens):
            while self.next() is not None:
                continue

    def fully_expanded(self, tokens: list[Token], protected: bool = False) -> list[Token]:
        """What \\edef makes of the tokens."""
        if all(token.text[0] != "\\" for token in tokens):
            return tokens
        with self.reading(tokens):
            return list(iter(lambda: self.expand_next(protected), None))

    def name(self) -> str:
        """Take an argument that names something, such as a counter or a file."""
        return spell(self.fully_expanded(self.argument(), protected=True)).strip()

    def insert(self, call: Token, *parts: str | list[Token]) -> Token | None:
        """Read on with these, in the place of a command and its arguments."""
        call = self.covering(call)
        return self._afford(call, placed(call, *parts))

    def expand(self, call: Token, macro: Macro) -> Token | None:
        if macro.body == AMBIGUOUS.body:
            self.note_doubt(call, macro.doubt or self.describe(call))
            return self.commands[OTHER_MACRO].run(self, call)
        if len(macro.delimiters) > 1 or macro.signature:
            self.end_name(call)
        arguments = arguments_of(self, call, macro)
        if arguments is None:
            return call._replace(text="\\misused macro")
        call = self.covering(call)
        if macro.doubt:
            self.note_doubt(call, macro.doubt)
        self.budget.open(call, len(self.table.groups), len(self.conditionals))
        return self._afford(call, substituted(macro.body, arguments, call, MAX_TOTAL_EXPANSION))

    def _afford(self, call: Token, tokens: list[Token]) -> Token | None:
        """Read on with an expansion, or else drop all that is left of its outermost call."""
        if self.files and self._is_past_its_share(self.files[-1]):
            return call._replace(text=RUNAWAY)
        if self.budget.allows(call, len(tokens), len(self.conditionals)):
            self.push(tokens)
            return None
        while self.pending and self.budget.is_in_call(self.pending[-1]):
            self.pending.pop()
        self.unwind(*self.budget.depths)
        if not self._nesting:
            self.budget.close()
        return call._replace(text=RUNAWAY)

    def _is_past_its_share(self, file: OpenFile) -> bool:
        """A style that we cannot run to its end is given up, and the paper is read without it."""
        if file.source not in self.styles or self.budget.total - file.spent <= MAX_STYLE_EXPANSION:
            return False
        problem = f"{file.source.name} expands to too many tokens, so not all its macros are read"
        start = Token("", 0, 0, self.files[0].source), problem
        self.problems += [start] * (start not in self.problems)
        self.installation.lacks_files = True
        self.skip_file()
        return True

    def _unclosed(
        self, first: Token | None, stop: tuple[str, ...], found: list[Token]
    ) -> list[Token]:
        """Go on after an argument that never ends, and do not lose the rest of the paper in it."""
        if first is None or self._nesting:
            return found
        if len(self.problems) >= MAX_PROBLEMS and first.source not in self.styles:
            raise LimitError(f"{first.place}: more than {MAX_PROBLEMS} arguments are never closed")
        self.problems.append((first, f"this argument is never closed by {''.join(stop)}"))
        if len(self.problems) <= MAX_PROBLEMS:
            self.push(found)
        self.last = first
        return [first._replace(text="\\unclosed argument")]
