"""A stream of tokens that knows which groups, conditionals and files are open."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from kernelproof.latex.expansion.budget import Budget
from kernelproof.latex.expansion.installation import is_standard
from kernelproof.latex.expansion.verbatim import END_OF_FILE
from kernelproof.latex.macros import MAX_GROUPS, Group, Journal, Macro, MacroTable
from kernelproof.latex.source import Source
from kernelproof.latex.tokens import SPACE, Stream, Token, is_word

# The kind of group that each cell of an alignment is.
CELL = "&"
_BRANCH_ENDS = ("\\else", "\\or", "\\fi")
_WRITTEN = re.compile(r"\\begin\{[A-Za-z*]{1,40}\}|\\[A-Za-z@]{1,40}")
_STYLES = (".sty", ".cls", ".clo", ".def", ".cfg")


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


class Scopes(Stream):
    def __init__(self, tokens: list[Token], macros: Mapping[str, Macro]) -> None:
        super().__init__(tokens)
        self.table, self.budget = MacroTable(macros, is_standard), Budget()
        self.awaits_document = False
        self.conditionals: list[Conditional] = []
        # How many of them were opened outside the tokens that are being read.
        self.hidden_conditionals = 0
        self.files: list[OpenFile] = []
        # A style, and whatever it reads, gives definitions and has no text or formulas of its own.
        self.styles: set[Source] = set()
        # The first and last token of each definition, and of each group's ends that undo one.
        self.definitions: list[tuple[Token, Token]] = []
        # How often a meaning that is in doubt was used; the last such call, and the doubt.
        self.doubted_uses = 0
        self.doubted_call: tuple[Token, str] | None = None
        # The brace that would start an argument of a command that we do not know, and that command.
        self._awaited: tuple[Token, Token] | None = None

    @property
    def macros(self) -> Mapping[str, Macro]:
        return self.table.snapshot()

    @property
    def doubt(self) -> str | None:
        """The conditional on which it hangs whether TeX reads this far."""
        return next((j.doubt for j in self.table.journals[:MAX_GROUPS] if j.is_branch), None)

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

    def characters(self, but: str) -> list[Token]:
        """Take the characters that come next, up to a command or one of these."""
        pending, found = self.pending, []
        for token in reversed(pending):
            if len(text := token[0]) > 1 or text in but:
                break
            found.append(token)
        del pending[len(pending) - len(found) :]
        return found

    def covering(self, first: Token) -> Token:
        """The token, at the place from its start to the last token that was taken."""
        last = self.last or first
        if last.source is first.source and last.end > first.end:
            return Token(first.text, first.start, last.end, first.source)
        return first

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

    def punctuate(self, token: Token) -> None:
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
        file = OpenFile(source, *depths, self.budget.total, folders)
        is_in_style = self.files and self.files[-1].source in self.styles
        if source.name.endswith(_STYLES) or (is_in_style and self.awaits_document):
            self.styles.add(source)
        self.files.append(file)
        self.budget.close()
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
