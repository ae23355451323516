"""Find the formulas, sections, theorems and figures of a LaTeX document."""

import posixpath
from collections.abc import Callable, Mapping, Sequence

from kernelproof.errors import InputError, LimitError
from kernelproof.latex.document import Block, BlockKind, Document, Environment, Section, Theorem
from kernelproof.latex.macros import ENTER, LEAVE, RUNAWAY, Expander, Macro
from kernelproof.latex.numbering import Numbering
from kernelproof.latex.prose import Prose
from kernelproof.latex.source import Source
from kernelproof.latex.surroundings import BESIDE, STYLES, alters_figure, restyles
from kernelproof.latex.symbols import DISPLAYS, for_commands
from kernelproof.latex.tabular import TABULARS, is_table_of_numbers
from kernelproof.latex.tokens import ENDLESS, NESTING, PAR, Stream, Token, spell, tokenize
from kernelproof.lexicon.environments import THEOREMS

# A style gives its definitions, and has no text or formulas of its own.
_IN_STYLES = ("\\RequirePackage", "\\usepackage", "\\input", "\\endinput", "\\newtheorem")
MAX_INPUTS = 1000
MAX_CHARACTERS = 5_000_000
MAX_ENVIRONMENTS = 100

# Given the names to try, the first file that exists. An InputError says why there is none.
Resolver = Callable[[list[str]], Source]


class MissingFileError(InputError):
    """The paper asks for a file that is not there."""


def read_document(
    source: Source,
    resolve: Resolver | None = None,
    macros: Mapping[str, Macro] | None = None,
    *,
    further: Sequence[str] = (),
) -> Document:
    """Read a source and the files that it includes, and then the `further` files.

    >>> [block.text for block in read_document(Source("", "$a$$b$ and $$c$$")).blocks]
    ['$a$', '$b$', '$$c$$']
    """
    return _Reader(source, resolve, macros).read(further)


class _Reader:
    def __init__(
        self, source: Source, resolve: Resolver | None, macros: Mapping[str, Macro] | None
    ) -> None:
        if len(source.text) > MAX_CHARACTERS:
            raise LimitError(f"{source.name}: longer than the limit of {MAX_CHARACTERS} characters")
        self.document = Document([source])
        self.stream = Expander(tokenize(source), macros)
        self.resolve = resolve
        self.included = {source.name: len(source.text)}
        self.numbering = Numbering()
        self.theorem: Theorem | None = None
        self.theorem_names = {name: name.title() for name in THEOREMS}
        self.figure: tuple[Token, list[Token]] | None = None
        self.finished = self.in_caption = False
        # The commands that change how later pictures look.
        self.styles: list[Token] = []
        # The tokens of each tabular that is open.
        self.tables: list[list[Token]] = []
        self.prose = Prose()
        self.environments: tuple[Environment, ...] = ()
        self.commands: dict[str, Callable[[Token], None]] = {
            "$": self._dollar,
            "\\[": lambda token: self._mathematics(token, "display", "\\[", "\\]"),
            "\\(": lambda token: self._mathematics(token, "inline", "\\(", "\\)"),
            "\\begin": self._begin,
            "\\end": self._end,
            "\\label": self._label,
            "\\item": self._item,
            **for_commands("ref eqref cref Cref autoref cite", self._reference),
            **for_commands("index hspace vspace refstepcounter stepcounter", self._unprinted),
            "\\setcounter": self._setcounter,
            ENDLESS: lambda token: self._warn(token, "this verbatim text is never closed"),
            "\\caption": self._caption,
            **dict.fromkeys(STYLES, self._style),
            "\\title": self._title,
            "\\author": self._author,
            "\\newtheorem": self._newtheorem,
            "\\documentclass": self._class,
            "\\numberwithin": self._numberwithin,
            "\\appendix": lambda _: self.numbering.start_appendix(),
            "\\maketitle": self._keep,
            **for_commands("usepackage RequirePackage", self._package),
            **for_commands("input include subfile", self._input),
            **for_commands("import subimport", self._import),
            "\\endinput": lambda token: self.stream.end_file(token.source),
            **for_commands("chapter section subsection subsubsection", self._heading),
        }

    def read(self, further: Sequence[str]) -> Document:
        self._run()
        for name in further:
            self.finished, self.environments = False, ()
            self._include(Token("", 0, 0, self.document.main), name, [name])
            self._run()
        for token, problem in self.stream.problems:
            self._warn(token, problem)
        self.document.skeleton += [
            (first.start, last.end)
            for first, last in self.stream.definitions
            if first.source is last.source is self.document.main
        ]
        return self.document

    def _run(self) -> None:
        stream, pieces = self.stream, self.prose.pieces
        while not self.finished and (token := stream.next()) is not None:
            if token.source.name.endswith(".sty") and token.text not in _IN_STYLES:
                continue
            if command := self.commands.get(token.text):
                command(token)
            elif token.text.startswith(ENTER):
                self._enter(token.text.removeprefix(ENTER))
            elif token.text.startswith(LEAVE):
                self._leave(token.text.removeprefix(LEAVE))
            elif token.text == RUNAWAY:
                self._warn(token, "a macro expands without end, and is left out")
            elif self.figure is not None and self._beside_pictures(token):
                continue
            elif self.tables:
                self.tables[-1].append(token)
            else:
                pieces.append(token.text)
                pieces += stream.characters()

    def _end_of(self, first: Token) -> int:
        last = self.stream.last or first
        return max(last.end, first.end) if last.source is first.source else first.end

    def _keep(self, first: Token) -> None:
        if first.source is self.document.main:
            self.document.skeleton.append((first.start, self._end_of(first)))

    def _warn(self, token: Token, message: str) -> None:
        self.document.warnings.append(f"{token.place}: {message}")

    def _text(self) -> str:
        return " ".join(spell(self.stream.expanded(self.stream.argument())).split())

    def _add(self, kind: BlockKind, environment: str, first: Token, tokens: list[Token]) -> None:
        blocks, sections = self.document.blocks, self.document.sections
        if kind != "figure" and any(token.source is not first.source for token in tokens):
            tokens = [first._replace(text="\\unclosed formula")]
        numbers = self.numbering.number_rows(environment, tokens) if kind == "display" else ()
        for i, token in enumerate(tokens):
            if token.text == "\\label":
                label = spell(Stream(tokens[i + 1 : i + 200]).argument())
                self.document.labels[label] = len(blocks)
        place = first.source, first.start, self._end_of(first), len(blocks)
        context = sections[-1] if sections else None, self.theorem, self.stream.macros
        around = self.environments, (self.prose, len(self.prose.pieces))
        blocks.append(Block(kind, environment, tokens, *place, *context, numbers, *around))
        self.prose.add_formula(blocks[-1].text if kind == "inline" else None, tokens)

    def _enter(self, name: str) -> None:
        if name != "document" and len(self.environments) < MAX_ENVIRONMENTS:
            title = self.theorem_names.get(name, name)
            self.environments += (Environment(name, title),)
        self.prose.pieces.append(PAR)

    def _leave(self, name: str) -> None:
        for i in reversed(range(len(self.environments))):
            if self.environments[i].name == name:
                self.environments = self.environments[:i]
                self.prose.pieces.append(PAR)
                return

    def _item(self, _: Token) -> None:
        if self.environments and self.environments[-1].name == "item":
            self._leave("item")
        self._enter("item")

    def _reference(self, first: Token) -> None:
        self.stream.optional()
        name = spell(self.stream.argument())
        self.prose.pieces.append(f"{first.text}{{{name}}}")
        if self.tables:
            self.tables[-1].append(first)

    def _unprinted(self, _: Token) -> None:
        self.stream.accept("*")
        self.stream.argument()

    def _beside_pictures(self, token: Token) -> bool:
        if self.figure is None or not alters_figure(token.text, self.in_caption):
            return False
        self.figure[1].append(token._replace(text=f"{BESIDE}{token.text} "))
        return True

    def _caption(self, first: Token) -> None:
        self.in_caption = True
        self.prose.pieces.append(PAR)
        if self.tables:
            self.tables[-1].append(first)

    def _style(self, first: Token) -> None:
        if restyles(first.text, spell(self.stream.argument())):
            self.styles = [first._replace(text=f"{BESIDE}{first.text} ")]

    def _setcounter(self, _: Token) -> None:
        counter, value = self._text(), self._text()
        if value.isascii() and value.isdigit() and len(value) < 9:
            self.numbering.values[counter] = int(value)

    def _dollar(self, first: Token) -> None:
        if self.stream.peek() == "$":
            self.stream.raw()
            self._mathematics(first, "display", "$$", "$")
        else:
            self._mathematics(first, "inline", "$", "$")

    def _mathematics(self, first: Token, kind: BlockKind, environment: str, closer: str) -> None:
        tokens, drawn, depth = list[Token](), False, 0
        self.stream.conditionals.in_mathematics = True
        while (token := self.stream.next()) is not None and token.text != PAR:
            if len(token.text) == 1 and token.text not in "${}":
                tokens.append(token)
                continue
            if token.text in ("\\begin", "\\end"):
                name = self._text()
                token = token._replace(text=f"{token.text}{{{name}}}", end=self._end_of(token))
                if token.text == "\\begin{tikzpicture}":
                    self._picture(token)
                    drawn = True
                    continue
            if token.text == closer and (depth <= 0 or closer != "$"):
                if environment == "$$":
                    self.stream.accept("$")
                break
            depth += NESTING.get(token.text, 0)
            if not token.text.startswith((ENTER, LEAVE)):
                tokens.append(token)
        else:
            self._warn(first, f"this formula is never closed by {closer}")
            tokens.append(first._replace(text="\\unclosed formula"))
        self.stream.conditionals.in_mathematics = False
        if self.tables:
            self.tables[-1] += tokens
        for token in tokens if self.figure else ():
            self._beside_pictures(token)
        if not drawn:
            self._add(kind, environment, first, tokens)
        elif any(token.text == "=" for token in tokens):
            self._add(kind, environment, first, [*tokens, first._replace(text="\\tikz")])

    def _picture(self, first: Token) -> None:
        tokens = [first]
        while (token := self.stream.next()) is not None:
            if token.text == "\\end" and self._text() == "tikzpicture":
                break
            tokens.append(token)
        else:
            self._warn(first, "this picture is never closed, so the rest is not read")
        if self.figure is not None:
            self.figure[1].extend([*self.styles, *tokens])
            self.in_caption = False

    def _begin(self, first: Token) -> None:
        name = self._text()
        if name not in DISPLAYS and name not in ("math", "tikzpicture", "subequations"):
            self._enter(name)
        if name in DISPLAYS or name == "math":
            if name.startswith(("alignat", "xalignat", "IEEE", "empheq")):
                self.stream.optional()
                self.stream.argument()
            kind: BlockKind = "inline" if name == "math" else "display"
            self._mathematics(first, kind, name, f"\\end{{{name}}}")
        elif name == "tikzpicture":
            self._picture(first._replace(text="\\begin{tikzpicture}"))
        elif name in TABULARS:
            self.stream.optional()
            for _ in range(TABULARS[name]):
                self.stream.argument()
            self.tables.append([first._replace(text="\\begin{matrix}")])
        elif name in ("figure", "figure*"):
            self.figure, self.in_caption = (first, []), False
        elif name in self.theorem_names:
            number = self.numbering.number_theorem(name)
            self.theorem = Theorem(self.theorem_names[name], number, first.source, first.start)
            self.document.theorems.append(self.theorem)
            self._keep(first)
        elif name == "document" and first.source is self.document.main:
            self.document.body = first.start, len(first.source.text)
            self._keep(first)

    def _end(self, first: Token) -> None:
        name = self._text()
        self._leave(name)
        if name in ("figure", "figure*") and self.figure is not None:
            number = self.numbering.step("figure")
            if any(token.text == "\\begin{tikzpicture}" for token in self.figure[1]):
                self._add("figure", f"Figure {number}", *self.figure)
            self.figure = None
        elif name in TABULARS and self.tables:
            closing = first._replace(text="\\end{matrix}", end=self._end_of(first))
            tokens = [*self.tables.pop(), closing]
            if self.tables:
                self.tables[-1].append(first._replace(text="\\inner table"))
            elif tokens[0].source is first.source and is_table_of_numbers(tokens):
                self._add("display", "tabular", tokens[0], tokens)
        elif name in self.theorem_names:
            self.theorem = None
            self._keep(first)
        elif name == "document" and first.source is self.document.main:
            self.document.body = (self.document.body or (0, 0))[0], first.start
            self.finished = True
            self._keep(first)

    def _heading(self, first: Token) -> None:
        self.prose.pieces.append(PAR)
        starred = self.stream.accept("*")
        self.stream.optional()
        number = "" if starred else self.numbering.number_heading(first.text[1:])
        self.document.sections.append(Section(self._text(), number, len(self.document.blocks)))
        self._keep(first)

    def _label(self, first: Token) -> None:
        self.document.labels[self._text()] = len(self.document.blocks)
        if self.figure is None:
            self._keep(first)

    def _title(self, first: Token) -> None:
        self.stream.optional()
        self.document.title = self._text()
        self._keep(first)

    def _author(self, first: Token) -> None:
        self.stream.optional()
        self.document.authors += [name.strip() for name in self._text().split("\\and")]
        self._keep(first)

    def _newtheorem(self, first: Token) -> None:
        starred, name = self.stream.accept("*"), self._text()
        shared = self.stream.optional()
        self.theorem_names[name] = self._text()
        within = self.stream.optional()
        counter = None if starred else spell(shared) if shared else name
        self.numbering.declare_theorem(name, counter, spell(within) if within else None)
        self._keep(first)

    def _numberwithin(self, first: Token) -> None:
        counter, parent = self._text(), self._text()
        self.numbering.within[counter] = parent
        self._keep(first)

    def _class(self, first: Token) -> None:
        self.stream.optional()
        self.stream.argument()
        self._keep(first)

    def _package(self, first: Token) -> None:
        self.stream.optional()
        names = self._text().split(",")
        self._keep(first)
        for name in reversed(names):
            self._include(first, None, [f"{name.strip()}.sty"])

    def _input(self, first: Token) -> None:
        self.stream.skip_spaces()
        if self.stream.peek() == "{":
            name = self._text()
        else:
            name = ""
            while len(self.stream.peek().strip()) == 1 and (token := self.stream.raw()):
                name += token.text
        self._include_text(first, name.strip('"'))

    def _import(self, first: Token) -> None:
        self.stream.accept("*")
        self._include_text(first, posixpath.join(self._text(), self._text()))

    def _include_text(self, first: Token, name: str) -> None:
        """A subfile names its own files from where it lies."""
        nearby = posixpath.join(posixpath.dirname(first.source.name), name)
        self._include(first, name, [f"{name}.tex", name, f"{nearby}.tex", nearby])

    def _include(self, first: Token, shown: str | None, names: list[str]) -> None:
        """Read on in one of these files. Where there is none, a warning names it as `shown`."""
        try:
            source = self._open(names)
        except InputError as error:
            if shown is None:
                return
            if isinstance(error, MissingFileError) and self.document.body is not None:
                name = shown.removesuffix(".tex") + ".tex"
                self.document.missing.append(posixpath.normpath(name))
            self._warn(first, f"{shown[:200]} {error}; the rest is checked without it")
        else:
            self.document.sources.append(source)
            self.included[source.name] = len(source.text)
            self.stream.push(tokenize(source))

    def _open(self, names: list[str]) -> Source:
        if len(self.document.sources) >= MAX_INPUTS:
            raise InputError(f"is past the limit of {MAX_INPUTS} files")
        if posixpath.normpath(names[0]) in self.included:
            raise InputError("has been read already")
        if self.resolve is None:
            raise InputError("is not here")
        source = self.resolve(names)
        if source.name in self.included:
            raise InputError("has been read already")
        if sum(self.included.values()) + len(source.text) > MAX_CHARACTERS:
            raise InputError(f"is past the limit of {MAX_CHARACTERS} characters in all")
        return source
