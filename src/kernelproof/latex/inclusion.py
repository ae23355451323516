"""The ways in which a paper reads other files: chapters, subfiles, classes and packages."""

import posixpath
import re
from collections.abc import Callable
from functools import partial

from kernelproof.errors import InputError
from kernelproof.latex.document import Document
from kernelproof.latex.expansion.conditionals import choose
from kernelproof.latex.expansion.installation import is_standard
from kernelproof.latex.expansion.machine import Command, Machine, assignment
from kernelproof.latex.expansion.packages import KNOWN, PACKAGES
from kernelproof.latex.macros import UNDECIDED
from kernelproof.latex.source import Source
from kernelproof.latex.symbols import for_commands
from kernelproof.latex.tokens import SPACE, Token, placed, spell, tokenize

MAX_INPUTS = 1000
MAX_CHARACTERS = 5_000_000
# Files of TeX's own, which papers read and which hold no formulas.
_INSTALLED = re.compile(r".*\.(?:sty|cls|clo|def|cfg|fd|ldf)|glyphtounicode(?:\.tex)?")
_BEGIN_OR_COMMENT = re.compile(r"(\\begin\s*\{document\})|\\%|%[^\r\n]*")
_TEX_FILE = re.compile(r"\{([^{}\\]+\.tex)\}")
# The commands that bring in what we do not read.
_UNREAD = "includepdf ExecuteMetaData loadglsentries inputfromfile InputBody includeexternal"

# Given the names to try, the first file that exists. An InputError says why there is none.
Resolver = Callable[[list[str]], Source]


class MissingFileError(InputError):
    """The paper asks for a file that is not there."""


class UnreadFileError(InputError):
    """The file is there, but is damaged or past a limit."""


def _listed(machine: Machine, tokens: list[Token] | None) -> list[str]:
    items = spell(machine.fully_expanded(tokens or [])).replace("\\par", "").split(",")
    return [item.strip() for item in items if item.strip()]


class Inclusion:
    def __init__(self, document: Document, resolve: Resolver | None) -> None:
        self.document, self.resolve = document, resolve
        self.count, self.characters = 1, len(document.main.text)
        self.only: list[str] | None = None
        self.class_options: list[str] = []
        self.passed: dict[str, list[str]] = {}
        # For each style, the code of each option that it declares.
        self.declared: dict[Source, dict[str, list[Token]]] = {}
        # The files whose own \begin{document} and \end{document} are not the paper's.
        self.subfiles: set[Source] = set()
        self.lends_preamble: Source | None = None
        self.commands: dict[str, Command] = {
            **for_commands("input @input @@input includestandalone", Command(self._input)),
            **for_commands("include subfile subfileinclude", Command(self._input)),
            **for_commands("import inputfrom includefrom", Command(self._import)),
            **for_commands("subimport subinputfrom subincludefrom", Command(self._import)),
            **for_commands("IfFileExists InputIfFileExists", Command(self._if_exists)),
            **for_commands(_UNREAD, Command(self._unread)),
            **assignment("includeonly", self._include_only),
            **assignment("documentclass documentstyle", self._class),
            **assignment("LoadClass LoadClassWithOptions", partial(self._styles, ".cls")),
            **assignment(
                "usepackage RequirePackage RequirePackageWithOptions", partial(self._styles, ".sty")
            ),
            **assignment("PassOptionsToPackage PassOptionsToClass", self._pass_options),
            **assignment("DeclareOption", self._declare_option),
            **assignment("ProcessOptions ExecuteOptions", self._run_options),
            "\\load style": Command(self._load),
        }

    def _warn(self, token: Token, message: str) -> None:
        self.document.warnings.append(f"{token.place}: {message}")

    def _candidates(self, machine: Machine, name: str) -> list[str]:
        """A subfile names its own files from where it lies."""
        job = posixpath.splitext(posixpath.basename(self.document.main.name))[0]
        name = job.join(re.split(r"\\jobname(?![A-Za-z]) ?", name))
        file, path = machine.files[-1], machine.table.macros.get("\\input@path")
        searched = re.findall(r"\{([^{}]*)\}", "".join(path.body)) if path else []
        folders = (*file.folders, "", *searched, posixpath.dirname(file.source.name))
        paths = dict.fromkeys(posixpath.join(folder, name) for folder in folders)
        endings = ("",) if _INSTALLED.fullmatch(name) else (".tex", "")
        return [path + ending for path in paths for ending in endings]

    def _find(self, machine: Machine, names: list[str]) -> Token:
        """Return the place of a file's text."""
        written = next(filter(None, map(machine.written_files.get, names)), None)
        if written and written[1]:
            return written[0]
        try:
            if self.resolve is None:
                raise MissingFileError("is not here")
            source = self.resolve(names)
        except MissingFileError:
            if written:
                return written[0]
            raise
        source = next((s for s in self.document.sources if s.name == source.name), source)
        return Token("file", 0, len(source.text), source)

    def _open(self, machine: Machine, names: list[str]) -> tuple[Source, list[Token]]:
        if self.count >= MAX_INPUTS:
            raise UnreadFileError(f"is past the limit of {MAX_INPUTS} files")
        is_whole, start, end, source = self._find(machine, names)
        if is_whole and any(file.source is source for file in machine.files):
            raise InputError("is being read already")
        if self.characters + end - start > MAX_CHARACTERS:
            raise UnreadFileError(f"is past the limit of {MAX_CHARACTERS} characters in all")
        self.count, self.characters = self.count + 1, self.characters + end - start
        if source not in self.document.sources:
            self.document.sources.append(source)
        return source, tokenize(source, start, end)

    def include(
        self, machine: Machine, call: Token, name: str, folders: tuple[str, ...] | None = None
    ) -> None:
        """Read on in a file. Where it cannot be read, a warning names it."""
        try:
            source, tokens = self._open(machine, self._candidates(machine, name))
        except InputError as error:
            machine.installation.lacks_files = True
            is_missing = isinstance(error, MissingFileError)
            if is_missing and (_INSTALLED.fullmatch(name) or call.source in machine.styles):
                return
            if is_missing and self.resolve and self.document.body is not None:
                self.document.missing.append(posixpath.normpath(name.removesuffix(".tex") + ".tex"))
            self._warn(call, f"{name[:200]} {error}; the rest is checked without it")
            machine.push(placed(call, *["\\unread file"] * machine.in_mathematics))
            return
        if machine.in_mathematics:
            # A formula lies in one file, so this part of it has the place of the command.
            machine.insert(call, *(token.text for token in tokens if token.text != "\\par"))
        else:
            inherited = machine.files[-1].folders
            machine.enter_file(source, tokens, inherited if folders is None else folders)

    def include_by_stranger(self, machine: Machine, call: Token) -> None:
        """In a preamble, a class that we lack may have its own \\input{macros.tex}."""
        found = _TEX_FILE.match("".join(machine.ahead(100)))
        if found and not is_standard(call.text):
            machine.argument()
            self.include(machine, call, found[1])

    def _is_left_out(self, call: Token, name: str) -> bool:
        if "include" not in call.text or "standalone" in call.text or self.only is None:
            return False
        if posixpath.normpath(name.removesuffix(".tex")) in self.only:
            return False
        self._warn(call, f"{name[:200]} is left out by \\includeonly, and is not checked")
        return True

    def _include_only(self, machine: Machine, _: Token) -> None:
        names = _listed(machine, machine.argument())
        if machine.doubt is None:
            self.only = [posixpath.normpath(name.removesuffix(".tex")) for name in names]

    def _input(self, machine: Machine, call: Token) -> None:
        if call.text == "\\includestandalone":
            machine.optional()
        machine.skip_spaces()
        name = (machine.name() if machine.peek() == "{" else _bare_name(machine)).replace('"', "")
        if self._is_left_out(call, name):
            return
        folders = None
        if call.text.startswith("\\subfile"):
            outer = machine.files[-1].folders
            folders = (posixpath.join(*outer[:1], posixpath.dirname(name)), *outer)
        if call.text.startswith(("\\subfile", "\\includestandalone")):
            machine.open_group("\\begingroup", call)
            machine.push(placed(call, "\\endgroup"))
        self.include(machine, call, name, folders)

    def _import(self, machine: Machine, call: Token) -> None:
        machine.accept("*")
        outer, folder, name = machine.files[-1].folders, machine.name(), machine.name()
        if call.text.startswith("\\sub"):
            folder = posixpath.join(*outer[:1], folder)
        name = posixpath.join(folder, name)
        if not self._is_left_out(call, name):
            # The name is complete, so no folder of an outer import comes before it.
            machine.files[-1].folders = ()
            file = machine.files[-1]
            self.include(machine, call, name, (folder, *outer))
            file.folders = outer

    def _if_exists(self, machine: Machine, call: Token) -> Token | None:
        name, yes, no = machine.name(), machine.argument(), machine.argument()
        try:
            exists: bool | None = bool(self._find(machine, self._candidates(machine, name)))
        except InputError as error:
            is_absent = isinstance(error, MissingFileError) and not _INSTALLED.fullmatch(name)
            # TeX writes such files as it goes, so the next run may find them.
            exists = False if is_absent and not name.endswith((".aux", ".bbl", ".toc")) else None
        if call.text == "\\InputIfFileExists" and exists:
            yes = placed(call, yes, "\\input", "{", *name, "}")
        return choose(machine, call, exists, yes, no)

    def _unread(self, machine: Machine, call: Token) -> None:
        machine.optional()
        self._warn(call, f"what {call.text}{{{machine.name()[:200]}}} brings in is not checked")

    def _class(self, machine: Machine, call: Token) -> None:
        options, name = _listed(machine, machine.optional()), machine.name()
        if machine.installation.has_class and call.source is not self.lends_preamble:
            self._skip_preamble(machine, call)
            return
        self.class_options, machine.awaits_document = options, True
        if name == "subfiles" and options and self.lends_preamble is None:
            depth = len(machine.files)
            self.include(machine, call, options[0])
            self.lends_preamble = machine.files[-1].source if machine.files[depth:] else None
            return
        machine.installation.has_class = True
        styles = [f"{option}.sty" for option in options if call.text == "\\documentstyle"]
        self.passed.setdefault(f"{name}.cls", []).extend(options)
        self._queue(machine, call, [f"{name}.cls", *styles])

    def _skip_preamble(self, machine: Machine, call: Token) -> None:
        """The preamble of a file that can also be set by itself is not read."""
        starts = _BEGIN_OR_COMMENT.finditer(call.source.text, call.end)
        begin = next((found for found in starts if found[1]), None)
        if begin and not machine.awaits_document and call.source is not self.document.main:
            self.subfiles.add(call.source)
            machine.open_group("document", call)
            while machine.pending[-1].start < begin.end() and machine.raw():
                continue

    def _styles(self, ending: str, machine: Machine, call: Token) -> None:
        options, names = _listed(machine, machine.optional()), _listed(machine, machine.argument())
        if call.text.endswith("WithOptions"):
            options = machine.installation.options.get(call.source.name, [])
        for name in names:
            self.passed.setdefault(name + ending, []).extend(options)
        self._queue(machine, call, [name + ending for name in names])

    def _queue(self, machine: Machine, call: Token, files: list[str]) -> None:
        """Each is loaded once the one before it has been read."""
        for file in reversed(files):
            machine.push(placed(call, "\\load style", file))

    def _load(self, machine: Machine, call: Token) -> None:
        token, installation = machine.raw(), machine.installation
        if token is None or (file := token.text) in installation.options:
            return
        installation.options[file] = self.passed.get(file, [])
        try:
            if file in KNOWN and KNOWN[file] in self._find(machine, [file]).source.text:
                raise MissingFileError("is installed")
            source, tokens = self._open(machine, self._candidates(machine, file))
        except InputError as error:
            if isinstance(error, UnreadFileError):
                self._warn(call, f"{file[:200]} {error}; the rest is checked without it")
            installation.installed.append(file)
            source = Source(file, PACKAGES.get(file, ""))
            tokens = tokenize(source)
        installation.options[source.name] = installation.options[file]
        machine.enter_file(source, tokens, ())

    def _pass_options(self, machine: Machine, call: Token) -> None:
        options = _listed(machine, machine.argument())
        for name in _listed(machine, machine.argument()):
            ending = ".cls" if call.text.endswith("Class") else ".sty"
            self.passed.setdefault(name + ending, []).extend(options)

    def _declare_option(self, machine: Machine, call: Token) -> None:
        name = "*" if machine.accept("*") else machine.name()
        code = machine.argument()
        code = placed(call, UNDECIDED, code, "\\fi") if machine.doubt else code
        self.declared.setdefault(call.source, {})[name] = code

    def _run_options(self, machine: Machine, call: Token) -> None:
        declared = self.declared.get(call.source, {})
        if call.text == "\\ExecuteOptions":
            chosen = [name for name in _listed(machine, machine.argument()) if name in declared]
        else:
            own = machine.installation.options.get(call.source.name, [])
            shared = self.class_options if not call.source.name.endswith(".cls") else []
            chosen = [*(name for name in shared if name in declared), *own]
            if not machine.accept("*"):
                unknown = [name for name in own if name not in declared]
                chosen = [name for name in declared if name in chosen] + unknown
        parts: list[str | list[Token]] = []
        for name in chosen:
            code = declared.get(name, declared.get("*", []))
            parts += ["\\def", "\\CurrentOption", "{", *name, "}", code]
        machine.insert(call, *parts)


def _bare_name(machine: Machine) -> str:
    """A name without braces ends at a space or a command, unless it stands in quotes."""
    name = ""
    while len(name) < 1000 and (token := machine.expand_next()) is not None:
        if token.text == SPACE and name.count('"') % 2 == 0:
            break
        if len(token.text) > 1 or token.text == "}":
            machine.push([token])
            break
        name += token.text
    return name
