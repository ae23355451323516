"""Find the formulas, sections, theorems and figures of a LaTeX document."""

from collections.abc import Callable, Mapping, Sequence

from kernelproof.errors import LimitError, because
from kernelproof.latex.breqn import BREQN, breqn_options
from kernelproof.latex.document import Block, BlockKind, Document, Environment, Section, Theorem
from kernelproof.latex.expansion import verbatim
from kernelproof.latex.expansion.environments import RECODED, SHORT_VERBS
from kernelproof.latex.expansion.expander import Expander
from kernelproof.latex.expansion.machine import ENTER, LEAVE, RUNAWAY
from kernelproof.latex.expansion.numbers import release_counter
from kernelproof.latex.foreign_names import foreign_name, name_unknown_commands
from kernelproof.latex.inclusion import MAX_CHARACTERS, Inclusion, Resolver
from kernelproof.latex.macros import Macro
from kernelproof.latex.numbering import Numbering
from kernelproof.latex.prose import Prose
from kernelproof.latex.source import Source
from kernelproof.latex.surroundings import BESIDE, STYLES, alters_figure, restyles
from kernelproof.latex.symbols import DISPLAYS, RELATIONS, for_commands, spelling
from kernelproof.latex.tabular import TABULARS, is_table_of_numbers
from kernelproof.latex.tokens import NESTING, PAR, Stream, Token, placed, spell, tokenize
from kernelproof.lexicon.environments import THEOREMS
from kernelproof.lexicon.naming import LIST_IN_TEXT

MAX_ENVIRONMENTS = 100
_PICTURES = ("tikzpicture", "picture", "pspicture", "pspicture*")
# Stands for a drawing in a table.
_DRAWING = "\\tikz"
# How the name of a drawing in a formula starts. Its number follows.
_PICTURE = foreign_name("picture").removesuffix("}")
# Their braces hold running text, which may have paragraphs.
_BOXES = ("\\parbox", "\\intertext", "\\shortintertext", "\\vbox", "\\footnote", "\\text")
_BOX_ENVIRONMENTS = ("minipage", "varwidth", "adjustbox")
# These only wrap displays, and do not part the text round them.
_WRAPPERS = ("math", "tikzpicture", "subequations")
_IN_BRANCH = "it hangs on {}, and we cannot tell whether TeX prints it"
_BY_MACRO = "it uses a macro that hangs on {}, which we cannot follow"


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
        self.inclusion = Inclusion(self.document, resolve)
        self.stream = Expander([], macros, self.inclusion.commands)
        self.numbering = Numbering()
        self.theorem: Theorem | None = None
        self.theorem_names = {name: name.title() for name in THEOREMS}
        self.figure: tuple[Token, list[Token]] | None = None
        self.has_begun = self.finished = self.in_caption = False
        # The commands that change how later pictures look.
        self.styles: list[Token] = []
        # The tokens of each tabular that is open.
        self.tables: list[list[Token]] = []
        self.prose, self.pictures = Prose(), 0
        # The name of each drawing in a formula, by its code.
        self.drawings: dict[str, str] = {}
        self.environments: tuple[Environment, ...] = ()
        self.commands: dict[str, Callable[[Token], None]] = {
            "$": self._dollar,
            "\\[": lambda token: self._mathematics(token, "display", "\\[", "\\]"),
            "\\(": lambda token: self._mathematics(token, "inline", "\\(", "\\)"),
            "\\ensuremath": self._ensured,
            "\\tikz": self._inline_picture,
            "\\label": self._label,
            "\\item": self._item,
            **for_commands("ref eqref cref Cref autoref cite", self._reference),
            **for_commands(
                "index hspace vspace refstepcounter stepcounter phantom", self._unprinted
            ),
            "\\setcounter": self._setcounter,
            "\\caption": self._caption,
            **dict.fromkeys(STYLES, self._style),
            "\\title": self._title,
            "\\author": self._author,
            "\\newtheorem": self._newtheorem,
            **for_commands("numberwithin counterwithin", self._numberwithin),
            "\\appendix": lambda _: self.numbering.start_appendix(),
            "\\maketitle": self._keep,
            **for_commands("chapter section subsection subsubsection", self._heading),
        }

    def read(self, further: Sequence[str]) -> Document:
        main, stream = self.document.main, self.stream
        stream.enter_file(main, tokenize(main), ())
        self._run()
        for name in further:
            self.finished, self.environments = False, ()
            stream.pending.clear()
            stream.unwind(0, 0)
            stream.enter_file(Source("", ""), [], ())
            self.inclusion.include(stream, Token("", 0, 0, main), name)
            self._run()
        for token, problem in stream.problems:
            if token.source not in stream.styles:
                self._warn(token, problem)
        name_unknown_commands(self.document.blocks)
        self.document.skeleton += [
            (first.start, last.end)
            for first, last in self.stream.definitions
            if first.source is last.source is self.document.main
        ]
        return self.document

    def _run(self) -> None:
        stream, pieces = self.stream, self.prose.pieces
        source, is_silent = None, False
        while not self.finished and (token := stream.next()) is not None:
            if token.source is not source:
                source, is_silent = token.source, token.source in stream.styles
            if is_silent and token.text != "\\newtheorem":
                continue
            fences = stream.table.macros.get(SHORT_VERBS)
            if fences and token.text in fences.body:
                verbatim.skip_inline(stream, token._replace(end=token.start), verbatim.BARE)
            elif command := self.commands.get(token.text):
                command(token)
            elif token.text.startswith("\\begin{"):
                self._begin(token, token.text[7:-1])
            elif token.text.startswith("\\end{"):
                self._end(token, token.text[5:-1])
            elif token.text.startswith(ENTER):
                self._enter(token.text.removeprefix(ENTER))
            elif token.text.startswith(LEAVE):
                self._leave(token.text.removeprefix(LEAVE))
            elif token.text == RUNAWAY:
                self._warn(token, "a macro expands without end, and is left out")
            elif stream.awaits_document and token.text.lower().startswith("\\input"):
                self.inclusion.include_by_stranger(stream, token)
            elif self.figure is not None and self._beside_pictures(token):
                continue
            elif self.tables:
                self.tables[-1].append(token)
            else:
                stops = "${}&" + "".join(fences.body) if fences else "${}&"
                run = [character.text for character in stream.characters(stops)]
                pieces += [token.text, *run]
                if run.count(",") > 3:
                    self._list_in_text(token, len(run) + 1)

    def _list_in_text(self, first: Token, count: int) -> None:
        """The numbers of "it begins 1, 1, 2, 5, 14" are a formula, though no dollar says so."""
        pieces, last = self.prose.pieces, self.stream.last
        text = "".join(pieces[-count:])
        printed = LIST_IN_TEXT.search(text)
        written = LIST_IN_TEXT.search(first.source.text, first.start, first.start + 2 * count)
        if printed is None or written is None or printed[1].split() != written[1].split():
            return
        places = enumerate(written[1], written.start(1))
        tokens = [Token(c, k, k + 1, first.source) for k, c in places if not c.isspace()]
        pieces[-count:] = text[: printed.start(1)]
        self.stream.last = tokens[-1]
        self._add("inline", "text", tokens[0], tokens)
        self.stream.last = last
        pieces += text[printed.end(1) :]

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

    def _doubt(self, first: Token) -> str | None:
        """Why TeX may print something else than the formula that starts here and has just ended."""
        if self.stream.doubted_call is not None:
            call, doubt = self.stream.doubted_call
            overlaps = first.start < call.end and call.start < self._end_of(first)
            if call.source is first.source and overlaps:
                return because(_BY_MACRO, doubt)
        return None if (branch := self.stream.doubt) is None else because(_IN_BRANCH, branch)

    def _add(
        self,
        kind: BlockKind,
        environment: str,
        first: Token,
        tokens: list[Token],
        macros: Mapping[str, Macro] | None = None,
        doubt: str | None = None,
    ) -> None:
        blocks, sections = self.document.blocks, self.document.sections
        if kind != "figure" and any(token.source is not first.source for token in tokens):
            tokens = [first._replace(text="\\unclosed formula")]
        if recoded := self.stream.table.macros.get(RECODED):
            marked = first._replace(text="\\character with a new category")
            tokens = [marked if token.text in recoded.body else token for token in tokens]
            tokens += [marked] * (environment[0] in recoded.body)
        numbers = self.numbering.number_rows(environment, tokens) if kind == "display" else ()
        for i, token in enumerate(tokens):
            if token.text == "\\label":
                label = spell(Stream(tokens[i + 1 : i + 200]).argument())
                self.document.labels[label] = len(blocks)
        place = first.source, first.start, self._end_of(first), len(blocks)
        context = sections[-1] if sections else None, self.theorem, macros or self.stream.macros
        around = self.environments, (self.prose, len(self.prose.pieces))
        doubt = doubt or self._doubt(first)
        blocks.append(Block(kind, environment, tokens, *place, *context, numbers, *around, doubt))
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

    def _ensured(self, first: Token) -> None:
        """In running text it is a formula. Unless it has a relation, it counts as a word."""
        content = self.stream.argument()
        call = self.stream.covering(first)
        ends = ("\\(", "\\)") if _has_relation(content) else ("{", "}")
        self.stream.push(placed(call, ends[0], content, ends[1]))

    def _mathematics(self, first: Token, kind: BlockKind, environment: str, closer: str) -> None:
        stream, branch = self.stream, self.stream.doubt
        groups, problems, pictures = len(stream.table.groups), len(stream.problems), self.pictures
        if not closer.startswith("\\end"):
            stream.open_group("$", first)
        stream.in_mathematics = True
        tokens, macros, is_closed = self._formula(first, closer)
        stream.in_mathematics = False
        if not closer.startswith("\\end"):
            stream.unwind(groups)
        if not is_closed:
            if len(stream.problems) == problems:
                self._warn(first, f"this formula is never closed by {closer}")
            tokens.append(first._replace(text="\\unclosed formula"))
        elif environment == "$$":
            stream.accept("$")
        if self.tables:
            self.tables[-1] += tokens
        for token in tokens if self.figure else ():
            self._beside_pictures(token)
        if self.pictures > pictures:
            unnamed = [t._replace(text=_DRAWING) if _PICTURE in t.text else t for t in tokens]
            if is_table_of_numbers(unnamed):
                tokens = unnamed
            elif all(token.text != "=" for token in tokens):
                return
        self._add(kind, environment, first, tokens, macros, branch and because(_IN_BRANCH, branch))

    def _formula(self, first: Token, closer: str) -> tuple[list[Token], Mapping[str, Macro], bool]:
        """Read up to the closer. Also return the macros in force inside, and whether it came."""
        stream, tokens, depth = self.stream, list[Token](), 0
        inner: list[str] = []
        macros, has_box = stream.macros, False
        while (token := stream.next()) is not None:
            text = token.text
            if len(text) == 1 and text not in "${}=":
                tokens.append(token)
                tokens += stream.characters("${}=&")
                continue
            is_in_box = inner and inner[-1] in _BOX_ENVIRONMENTS
            if text == closer and (depth <= 0 or closer != "$") and not is_in_box:
                return tokens, macros, True
            if text == "=":
                macros = stream.macros
            elif text == PAR:
                # An array takes no notice of a blank line, and a box may hold paragraphs.
                ending = f"\\end{{{inner[-1]}}}" if inner else closer
                is_allowed = inner or (has_box and depth > 0)
                if is_allowed and token.source.text.find(ending, token.end, token.end + 20_000) > 0:
                    continue
                break
            elif text.startswith("\\begin{"):
                if text[7:-1] in _PICTURES:
                    code, fresh = self._picture(token), f"{_PICTURE}{len(self.drawings) + 1}}}"
                    name = self.drawings.setdefault(code, fresh)
                    token = token._replace(text=name, end=self._end_of(token))
                else:
                    inner.append(text[7:-1])
            elif text.startswith("\\end{"):
                del inner[-1:]
            elif text.startswith((ENTER, LEAVE)):
                continue
            has_box = has_box or text in _BOXES
            depth += NESTING.get(text, 0)
            tokens.append(token)
        return tokens, macros, False

    def _picture(self, first: Token) -> str:
        """Take a picture, and return its code."""
        self.pictures += 1
        tokens, closer, depth = [first], first.text.replace("begin", "end", 1), 1
        while (token := self.stream.next()) is not None:
            depth += (token.text == first.text) - (token.text == closer)
            if not depth:
                break
            tokens.append(token)
            tokens += self.stream.characters("{}&")
        else:
            self._warn(first, "this picture is never closed, so the rest is not read")
        if self.figure is not None and first.text == "\\begin{tikzpicture}":
            self.figure[1].extend([*self.styles, *tokens])
            self.in_caption = False
        return spell(tokens)

    def _inline_picture(self, first: Token) -> None:
        """In a table, the rows and cells of a drawing are not those of the table."""
        self._beside_pictures(first)
        if not self.tables:
            self.prose.pieces.append(first.text)
            return
        self.stream.optional()
        self.stream.until(("}",) if self.stream.accept("{") else (";",))
        self.tables[-1].append(first._replace(end=self._end_of(first)))

    def _begin(self, first: Token, name: str) -> None:
        is_picture = name == "tikzpicture" or (name in _PICTURES and bool(self.tables))
        if name not in DISPLAYS and name not in _WRAPPERS and not is_picture:
            self._enter(name)
        if name in DISPLAYS or name == "math":
            self._options_of(name)
            kind: BlockKind = "inline" if name == "math" else "display"
            self._mathematics(first, kind, name, f"\\end{{{name}}}")
        elif is_picture:
            self._picture(first)
            if self.tables:
                self.tables[-1].append(first._replace(text=_DRAWING, end=self._end_of(first)))
        elif name.rstrip("*") == "dgroup":
            self.stream.optional()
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
        elif name == "document":
            self._begin_document(first)

    def _options_of(self, display: str) -> None:
        """Take the arguments that only say how a display is set. breqn's may label it."""
        stream = self.stream
        if display.startswith(("alignat", "xalignat", "xxalignat", "IEEE", "empheq")):
            stream.optional()
            stream.argument()
        elif display.rstrip("*") in BREQN and (options := stream.optional()):
            stream.push(breqn_options(options))

    def _begin_document(self, first: Token) -> None:
        stream = self.stream
        if first.source is self.inclusion.lends_preamble:
            stream.skip_file()
            return
        if first.source is self.document.main:
            self.document.body = first.start, len(first.source.text)
            self._keep(first)
        elif self.has_begun:
            self.inclusion.subfiles.add(first.source)
        self.has_begun, stream.awaits_document = True, False
        # As in a style, whatever we misread there ends with it.
        stream.enter_file(Source("hooks.sty", ""), stream.hooks.pop("document", []), ())

    def _end_document(self, first: Token) -> None:
        stream = self.stream
        if first.source in self.inclusion.subfiles:
            stream.skip_file()
        elif hook := stream.hooks.pop("end of document", None):
            stream.push(placed(first, hook, first.text))
        else:
            if first.source is self.document.main:
                self.document.body = (self.document.body or (0, 0))[0], first.start
                self._keep(first)
            self.finished = stream.doubt is None
            if doubt := stream.doubt:
                # TeX may stop here, or read on.
                stream.files[0].journals.append(stream.table.watch(doubt))

    def _end(self, first: Token, name: str) -> None:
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
            elif any(token.source is not first.source for token in tokens):
                if is_table_of_numbers([token._replace(source=first.source) for token in tokens]):
                    self._warn(first, "this table lies in several files, and is not checked")
            elif is_table_of_numbers(tokens):
                self._add("display", "tabular", tokens[0], tokens)
        elif name in self.theorem_names:
            self.theorem = None
            self._keep(first)
        elif name == "document":
            self._end_document(first)

    def _headline(self, first: Token) -> str:
        """Take a title. If it states a relation, it is read again as a paragraph."""
        written = self.stream.argument()
        self._keep(first)
        shown = self.stream.expanded(written)
        if _has_relation(shown):
            self.stream.push(placed(first, PAR, "{", written, "}", PAR))
        return " ".join(spell(shown).split())

    def _heading(self, first: Token) -> None:
        self.prose.pieces.append(PAR)
        starred = self.stream.accept("*")
        self.stream.optional()
        number = "" if starred else self.numbering.number_heading(first.text[1:])
        position = len(self.document.blocks)
        self.document.sections.append(Section(self._headline(first), number, position))

    def _label(self, first: Token) -> None:
        self.document.labels[self._text()] = len(self.document.blocks)
        if self.figure is None:
            self._keep(first)

    def _title(self, first: Token) -> None:
        self.stream.optional()
        self.document.title = self._headline(first)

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
        release_counter(self.stream, counter or "")
        self.numbering.declare_theorem(name, counter, spell(within) if within else None)
        self._keep(first)

    def _numberwithin(self, first: Token) -> None:
        self.stream.accept("*")
        counter, parent = self._text(), self._text()
        release_counter(self.stream, counter)
        self.numbering.within[counter] = parent
        self._keep(first)


def _has_relation(tokens: list[Token]) -> bool:
    return any(spelling(token.text) in RELATIONS for token in tokens)
