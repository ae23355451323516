"""A stream of tokens that expands macros, keeps groups, and runs the commands that it is given."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from kernelproof.errors import LimitError
from kernelproof.latex.expansion.arguments import arguments_of, substituted
from kernelproof.latex.expansion.installation import Installation, is_standard
from kernelproof.latex.expansion.verbatim import END_OF_FILE
from kernelproof.latex.macros import AMBIGUOUS, MAX_GROUPS, Group, Journal, Macro, MacroTable
from kernelproof.latex.source import Source
from kernelproof.latex.symbols import for_commands
from kernelproof.latex.tokens import SPACE, Stream, Token, is_word, placed, spell

MAX_EXPANSION = 50_000
MAX_TOTAL_EXPANSION = 2_000_000
MAX_STYLE_EXPANSION = 400_000
MAX_PROBLEMS = 20
_MAX_NESTING = 20
# Stands in for a macro that ran past the limit, and makes its formula unreadable.
RUNAWAY = "\\runaway macro"
# With a name after them, these mark where an environment that the paper defines starts and ends.
ENTER, LEAVE = "\\enter ", "\\leave "
# The keys of `commands` for a test that has no entry, a macro of unknown meaning, and a register.
OTHER_TEST, OTHER_MACRO, REGISTER = "\\other test", "\\other macro", "\\any register"
# The kind of group that each cell of an alignment is.
CELL = "&"
_TESTS = ("\\if", "\\If", "\\@if")
# Commands of LaTeX's own whose arguments are code for later, and no groups.
_HOOKS = ("\\At", "\\After", "\\Before", "\\Declare", "\\every", "\\forcsv", "\\forlist", "\\docsv")
_BRANCH_ENDS = ("\\else", "\\or", "\\fi")
_WRITTEN = re.compile(r"\\begin\{[A-Za-z*]{1,40}\}|\\[A-Za-z@]{1,40}")
_STYLES = (".sty", ".cls", ".clo", ".def", ".cfg")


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


@dataclass(eq=False)
class Conditional:
    """One that is open. It has a journal if we read all of its branches."""

    opener: Token
    is_tested: bool = False
    journal: Journal | None = None
    has_else: bool = False
    # Whether a macro in a branch has asked for arguments that stand after the \fi.
    reaches_beyond: bool = False


@dataclass(eq=False)
class OpenFile:
    source: Source
    groups: int
    conditionals: int
    # How many tokens had been expanded when it was opened.
    spent: int
    # Where \input looks first, as the import package has it.
    folders: tuple[str, ...] = ()
    journals: list[Journal] = field(default_factory=list)


class Machine(Stream):
    def __init__(
        self,
        tokens: list[Token],
        macros: Mapping[str, Macro],
        commands: Mapping[str, Command],
        built_in: Mapping[str, Macro],
    ) -> None:
        super().__init__(tokens)
        self.commands, self.built_in = commands, built_in
        self.table, self.installation = MacroTable(macros, is_standard), Installation()
        self.conditionals: list[Conditional] = []
        # How many of them were opened outside the tokens that are being read.
        self.hidden_conditionals = 0
        self.files: list[OpenFile] = []
        # A style, and whatever it reads, gives definitions and has no text or formulas of its own.
        self.styles: set[Source] = set()
        self.in_mathematics = self.awaits_document = False
        # \global, \long and \protected, as far as they stand before the next assignment.
        self.prefixes: set[str] = set()
        # The tokens that wait for the \begin of an environment, by its name.
        self.hooks: dict[str, list[Token]] = {}
        # The files that the paper writes: the place of each one's text, and whether it overwrites.
        self.written_files: dict[str, tuple[Token, bool]] = {}
        # The first and last token of each definition, and of each group's ends that undo one.
        self.definitions: list[tuple[Token, Token]] = []
        # How often a meaning that is in doubt was used; the last such call, and the doubt.
        self.doubted_uses = 0
        self.doubted_call: tuple[Token, str] | None = None
        # The brace that would start an argument of a command that we do not know, and that command.
        self._awaited: tuple[Token, Token] | None = None
        self._call: tuple[Source | None, int, int] = (None, -1, 0)
        self._depths = 0, 0
        self._spent = self._spent_in_all = self._nesting = 0
        self.is_expanding = False

    @property
    def macros(self) -> Mapping[str, Macro]:
        return self.table.snapshot()

    @property
    def doubt(self) -> str | None:
        """The conditional on which it hangs whether TeX reads this far."""
        return next((j.doubt for j in self.table.journals[:MAX_GROUPS] if j.is_branch), None)

    def next(self) -> Token | None:
        """The next token that TeX would print, or that is a command we do not run."""
        pending = self.pending
        while pending:
            self.last = token = pending.pop()
            text = token.text
            if text[0] != "\\":
                if text in "{}&":
                    self._punctuate(token)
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

    def raw(self) -> Token | None:
        """No argument reaches past the end of its file."""
        pending = self.pending
        if not pending or pending[-1].text == END_OF_FILE:
            return None
        self.last = pending.pop()
        return self.last

    def take(self) -> Token | None:
        """The next token as it stands, without the space that only ends its name."""
        if (token := self.raw()) is not None:
            self.end_name(token)
        return token

    def end_name(self, token: Token) -> None:
        if self.peek() == SPACE and is_word(token.text):
            space = self.pending[-1]
            if token.start <= space.start <= token.end and space.end >= token.end:
                self.pending.pop()

    def argument(self) -> list[Token]:
        self.skip_spaces()
        if self.peek() in _BRANCH_ENDS and self.conditionals and self.conditionals[-1].journal:
            self.conditionals[-1].reaches_beyond = True
            return []
        return super().argument()

    def characters(self, but: str) -> list[str]:
        """Take the characters that come next, up to a command or one of these."""
        pending, found = self.pending, []
        while pending and len(text := pending[-1].text) == 1 and text not in but:
            found.append(text)
            pending.pop()
        return found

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

    def covering(self, first: Token) -> Token:
        """The token, at the place from its start to the last token that was taken."""
        last = self.last or first
        if last.source is first.source and last.end > first.end:
            return Token(first.text, first.start, last.end, first.source)
        return first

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
        return self._afford(call, substituted(macro.body, arguments, call, MAX_TOTAL_EXPANSION))

    def describe(self, command: Token) -> str:
        """Name a command as it stands in the source, for a reason."""
        written = _WRITTEN.match(command.source.text, command.start)
        return f"{written[0] if written else command.text} at {command.place}"

    def note_doubt(self, call: Token, doubt: str) -> None:
        self.doubted_uses += 1
        known = self.doubted_call[0] if self.doubted_call else None
        if (
            not known
            or known.source is not call.source
            or not known.start <= call.start < known.end
        ):
            self.doubted_call = call, doubt

    def _afford(self, call: Token, tokens: list[Token]) -> Token | None:
        """Charge an expansion to the outermost call in the source that it comes from."""
        if not self._is_in_call(call):
            self._call, self._spent = (call.source, call.start, call.end), 0
            self._depths = len(self.table.groups), len(self.conditionals)
        self._spent += len(tokens) + 1
        self._spent_in_all += len(tokens) + 1
        if self.files and self._is_past_its_share(self.files[-1]):
            return call._replace(text=RUNAWAY)
        if self._spent_in_all > MAX_TOTAL_EXPANSION:
            cause = f"macros expand to more than {MAX_TOTAL_EXPANSION} tokens"
            raise LimitError(f"{call.place}: {cause}")
        # A long argument may pass through a few macros. A loop on an undecided test has no end.
        allowed = MAX_EXPANSION + 4 * (self._call[2] - self._call[1])
        if self._spent <= allowed and len(self.conditionals) - self._depths[1] < _MAX_NESTING * 2:
            self.push(tokens)
            return None
        while self.pending and self._is_in_call(self.pending[-1]):
            self.pending.pop()
        self.unwind(*self._depths)
        self._call = (None, -1, 0)
        return call._replace(text=RUNAWAY)

    def _is_past_its_share(self, file: OpenFile) -> bool:
        """A style that we cannot run to its end is given up, and the paper is read without it."""
        if file.source not in self.styles or self._spent_in_all - file.spent <= MAX_STYLE_EXPANSION:
            return False
        problem = f"{file.source.name} expands to too many tokens, so not all its macros are read"
        start = Token("", 0, 0, self.files[0].source), problem
        self.problems += [start] * (start not in self.problems)
        self.installation.lacks_files = True
        self.skip_file()
        return True

    def _is_in_call(self, token: Token) -> bool:
        return token.source is self._call[0] and self._call[1] <= token.start < self._call[2]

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

    def await_argument(self, caller: Token) -> None:
        """Note the brace that comes next, after any space and any option."""
        inside = False
        for token in self.pending[:-60:-1] if self.peek() in "{[< *" else ():
            if token.text == "{" and not inside:
                self._awaited = token, caller
                return
            if token.text in ("[", "]", "<", ">"):
                inside = token.text in "[<"
            elif not inside and token.text not in " *":
                return

    def _punctuate(self, token: Token) -> None:
        groups = self.table.groups
        if token.text == "{":
            groups.append(group := Group("{", token))
            if self._awaited is not None and self._awaited[0] is token:
                group.caller = self._awaited[1]
                group.journal = self.table.watch(self.describe(group.caller), is_branch=False)
        elif token.text == CELL:
            self.next_cell(token)
        elif groups and groups[-1].kind == "{":
            group = self.close_group(token)
            if group.caller is not None:
                self.await_argument(group.caller)
        else:
            self.close_innermost("{", token, past=("\\left", CELL))

    def next_cell(self, token: Token) -> None:
        groups = self.table.groups
        if groups and groups[-1].kind == CELL and groups[-1].saved:
            self.table.close_group()
            self.open_group(CELL, token)

    def open_group(self, kind: str, opener: Token) -> Group:
        self.table.groups.append(Group(kind, opener))
        return self.table.groups[-1]

    def close_group(self, closer: Token | None = None) -> Group:
        group = self.table.close_group()
        if group.saved and closer is not None:
            self.definitions += [(group.opener, group.opener), (closer, closer)]
        if group.after:
            self.push(list(group.after))
        return group

    def close_innermost(
        self, kind: str, closer: Token, past: tuple[str, ...] | None = None
    ) -> None:
        """Close a group of this kind, with those left open in it if their kinds are `past`."""
        groups = self.table.groups
        for depth in range(len(groups) - 1, max(-1, len(groups) - MAX_GROUPS), -1):
            if groups[depth].kind == kind:
                self.unwind(depth + 1)
                self.close_group(closer)
                return
            if past is not None and groups[depth].kind not in past:
                return

    def close_conditional(self) -> Conditional:
        conditional = self.conditionals.pop()
        if conditional.journal is not None:
            self.table.merge(conditional.journal, conditional.has_else)
        return conditional

    def unwind(self, groups: int, conditionals: int | None = None) -> None:
        while conditionals is not None and len(self.conditionals) > conditionals:
            self.close_conditional()
        while len(self.table.groups) > groups:
            self.close_group()

    def enter_file(self, source: Source, tokens: list[Token], folders: tuple[str, ...]) -> None:
        depths = len(self.table.groups), len(self.conditionals)
        file = OpenFile(source, *depths, self._spent_in_all, folders)
        is_in_style = self.files and self.files[-1].source in self.styles
        if source.name.endswith(_STYLES) or (is_in_style and self.awaits_document):
            self.styles.add(source)
        self.files.append(file)
        self._call = (None, -1, 0)
        self.push([*tokens, Token(END_OF_FILE, len(source.text), len(source.text), source)])

    def leave_file(self, _: Token) -> None:
        """Whatever we have misread in a style ends with it."""
        file = self.files.pop()
        for conditional in self.conditionals[file.conditionals :]:
            if conditional.journal is not None:
                self.problems.append((conditional.opener, "this conditional has no \\fi"))
                self.unwind(len(self.table.groups), file.conditionals)
                break
        if file.source in self.styles:
            self.unwind(file.groups, file.conditionals)
        for journal in reversed(file.journals):
            self.table.merge(journal)

    def skip_file(self, after: int = 0) -> None:
        """Drop the rest of the file that is open, from this offset on."""
        kept = []
        while (token := self.raw()) is not None:
            if token.start < after:
                kept.append(token)
        self.push(kept)
