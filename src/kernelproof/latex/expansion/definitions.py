"""The commands that define commands and environments."""

import re
from dataclasses import replace

from kernelproof.latex.expansion.arguments import (
    body_of,
    signature_of,
    stripped,
    without_idle_spaces,
)
from kernelproof.latex.expansion.braced_tests import is_undefined, toggle_name
from kernelproof.latex.expansion.installation import is_standard
from kernelproof.latex.expansion.machine import Command, Machine, assignment
from kernelproof.latex.expansion.packages import PACKAGES
from kernelproof.latex.macros import AMBIGUOUS, UNDECIDED, Macro, Parameter, alias
from kernelproof.latex.symbols import DISPLAYS, FUNCTIONS, GREEK, commands, for_commands
from kernelproof.latex.tokens import PAR, SPACE, Token, spell
from kernelproof.lexicon.environments import THEOREMS

_DIGITS = tuple("123456789")
# We read these ourselves, however a paper or its style restyles them.
_STRUCTURE = commands(
    "begin end section subsection subsubsection chapter title author maketitle label item input "
    "include appendix ref eqref cite par left right documentclass usepackage newtheorem document "
    "\\ enddocument newcommand renewcommand newenvironment relax DIFdel DIFdelFL DIFadd DIFaddFL"
)
_DISPLAYS = {f"\\{end}{name}" for name in DISPLAYS for end in ("", "end")}
_THEOREMS = {f"\\{end}{name}" for name in (*THEOREMS, "proof") for end in ("", "end")}
# \providecommand leaves these as they are, even in a chapter that has no preamble.
_STANDARD = GREEK | FUNCTIONS | commands("binom frac dfrac tfrac text dots operatorname")
_BRACKET_OR_DISPLAY = re.compile(
    r"^[^@{}]*(?:[][]|brack)[^@{}]*$|^\\(?:begin|end)\{(?:eq|al|ga|mu)"
)
_INTERNAL = re.compile(r"\\.*[@:].")


def _is_kept(machine: Machine, name: str, *bodies: tuple[str, ...]) -> bool:
    """One of LaTeX's own commands keeps its meaning if it is rebuilt from a package's internals."""
    if len(name) < 2 or name[0] != "\\":
        return True
    if not machine.built_in or (
        machine.files and machine.files[-1].source.text in PACKAGES.values()
    ):
        return False
    if name in _STRUCTURE or (name in _DISPLAYS and is_standard(name.rstrip("*"))):
        return True
    if name in ("\\[", "\\]"):
        return not _BRACKET_OR_DISPLAY.search("".join(bodies[0]))
    if name in machine.table.macros:
        return False
    if "@" in name:
        return name in machine.commands
    is_own = name in _THEOREMS | _STANDARD or machine.is_own(name) or not name[1].isalpha()
    is_own = is_own or name in machine.commands or name in machine.built_in
    # A class may be a copy of a standard one.
    is_in_class = machine.files and machine.files[-1].source.name.endswith(".cls")
    if is_in_class and name in _THEOREMS:
        return True
    is_own = is_own or (bool(is_in_class) and is_standard(name))
    return bool(is_own) and any(_INTERNAL.match(text + " ") for body in bodies for text in body)


def define(machine: Machine, name: str, macro: Macro, is_global: bool = False) -> None:
    if not _is_kept(machine, name, macro.body):
        machine.table.define(name, macro, is_global or "\\global" in machine.prefixes)


def _name(machine: Machine) -> str:
    name = stripped(machine.argument())
    if name and name[0].text == "\\csname":
        with machine.reading(name):
            machine.expand_once(machine.take() or name[0])
            name = machine.rest()
    if name:
        machine.end_name(name[0])
    return name[0].text if len(name) == 1 else ""


def _prefix(machine: Machine, token: Token) -> None:
    """It applies to the assignment that the next tokens expand to."""
    machine.end_name(token)
    while (following := machine.expand_next()) and following.text in (SPACE, "\\relax"):
        continue
    if following is None:
        return
    macro = machine.meaning(following.text)
    command = machine.commands.get(machine.primitive_of(following.text) or "")
    if (macro and macro.register) or (command and (command.assigns or command.run is _prefix)):
        machine.prefixes.add(token.text)
        machine.definitions.append((token, token))
    else:
        machine.prefixes.clear()
    machine.push([following])


def _def(machine: Machine, call: Token) -> None:
    name, parts = _name(machine), [list[str]()]
    while (token := machine.take()) is not None and token.text not in ("{", "}"):
        if token.text == "#" and machine.peek() in _DIGITS:
            machine.raw()
            parts.append([])
        elif token.text == PAR and len(parts) == 1:
            break
        else:
            parts[-1].append("{" if token.text == "#" else token.text)
    body = machine.until(("}",)) if token and token.text == "{" else []
    long, protected = ("\\long" in machine.prefixes), ("\\protected" in machine.prefixes)
    uses = machine.doubted_uses
    if call.text.endswith(("edef", "xdef")):
        body = machine.fully_expanded(body)
    macro = Macro(body_of(body), tuple(map(tuple, parts)), long=long, protected=protected)
    if machine.doubted_uses > uses and machine.doubted_call:
        macro = replace(macro, doubt=machine.doubted_call[1])
    define(machine, name, macro, call.text.endswith(("gdef", "xdef")))


def meaning_of(machine: Machine, name: str) -> Macro:
    if name not in machine.table.macros and machine.is_own(name) is False:
        name = name if name in machine.built_in or name in machine.commands else "\\undefined"
    return machine.meaning(name) or alias(name)


def _let(machine: Machine, call: Token) -> None:
    if call.text == "\\let":
        machine.end_name(call)
        name = machine.take()
        machine.accept("=")
        machine.skip_spaces()
        meaning = machine.take()
        names = (name.text, meaning.text) if name and meaning else ("", "")
    else:
        names = _name(machine), _name(machine)
    if names[1]:
        define(machine, names[0], meaning_of(machine, names[1]))


def _classic(machine: Machine, long: bool) -> Macro:
    """Take the [2][default]{body} of \\newcommand."""
    count, default = spell(machine.optional() or []).strip(), machine.optional()
    parameters = int(count) if count in _DIGITS else 0
    texts = None if default is None else tuple(token.text for token in default)
    body, delimiters = body_of(machine.argument()), ((),) * (parameters + 1)
    return Macro(body, delimiters, texts, long=long, protected=texts is not None)


def _provide(machine: Machine, call: Token, name: str, macro: Macro) -> None:
    """Define it, unless the call only provides what is there already."""
    old = machine.table.macros.get(name)
    if not call.text.lower().startswith("\\provide"):
        define(machine, name, macro)
    elif old is not None and old.doubt:
        same = old.body == macro.body
        define(machine, name, macro if same else replace(AMBIGUOUS, doubt=old.doubt))
    elif is_undefined(machine, name) or (
        old is None and name not in _STANDARD and not machine.is_own(name)
    ):
        define(machine, name, macro)


def _newcommand(machine: Machine, call: Token) -> None:
    long = not machine.accept("*")
    name, macro = _name(machine), _classic(machine, long)
    if "robust" in call.text.lower():
        macro = replace(macro, protected=True)
    _provide(machine, call, name, macro)


def _document_macro(machine: Machine, call: Token) -> Macro:
    signature, body = signature_of(machine.argument()), body_of(machine.argument())
    if signature is None:
        return AMBIGUOUS
    return Macro(body, signature=signature, protected="Expandable" not in call.text)


def _document_command(machine: Machine, call: Token) -> None:
    _provide(machine, call, _name(machine), _document_macro(machine, call))


def define_environment(machine: Machine, name: str, opening: Macro, closing: Macro) -> None:
    # One half alone would leave a formula open.
    if name and not _is_kept(machine, f"\\{name}", opening.body, closing.body):
        machine.table.define(f"\\{name}", opening)
        machine.table.define(f"\\end{name}", closing)


def _newenvironment(machine: Machine, call: Token) -> None:
    machine.accept("*")
    name, opening = machine.name(), _classic(machine, True)
    closing = Macro(body_of(machine.argument()))
    if not call.text.startswith("\\provide") or f"\\{name}" not in machine.table.macros:
        define_environment(machine, name, opening, closing)


def _document_environment(machine: Machine, call: Token) -> None:
    """Its end may use the arguments too, so the beginning defines the end."""
    name, opening = machine.name(), _document_macro(machine, call)
    closing = body_of(machine.argument())
    if opening.signature and any(text[0] == "#" for text in closing):
        opening = replace(
            opening, body=("\\def", f"\\end{name}", "{", *closing, "}", *opening.body)
        )
    if not call.text.startswith("\\Provide") or f"\\{name}" not in machine.table.macros:
        define_environment(machine, name, opening, Macro(closing))


def _environ(machine: Machine, _: Token) -> None:
    """The environ package hands the content over as \\BODY."""
    name, macro = machine.name(), _classic(machine, True)
    closing = Macro(body_of(machine.optional() or []))
    signature = [Parameter("m")] * (len(macro.delimiters) - 1) + [Parameter("b")]
    if macro.default is not None and signature[1:]:
        signature[0] = Parameter("o", ("[", "]"), macro.default)
    # Put in directly, the content keeps its place in the source.
    body = tuple(f"#{len(signature)}" if text == "\\BODY" else text for text in macro.body)
    define_environment(machine, name, Macro(body, signature=tuple(signature)), closing)


def _operator(machine: Machine, _: Token) -> None:
    machine.accept("*")
    name, words = _name(machine), body_of(machine.argument())
    define(machine, name, Macro(("\\operatorname", "{", *words, "}"), protected=True))


def _paired_delimiter(machine: Machine, call: Token) -> None:
    """A star or a size comes before the arguments, which so start at #3."""
    name, count = _name(machine), spell(machine.optional() or []).strip()
    is_plain, is_framed = call.text.endswith("Delimiter"), call.text.endswith("XPP")
    before = body_of(machine.argument()) if is_framed else ()
    left, right = (without_idle_spaces(body_of(stripped(machine.argument()))) for _ in range(2))
    after = body_of(machine.argument()) if is_framed else ()
    inside = ("#1",) if is_plain else body_of(machine.argument())
    if len(left) == len(right) == 1:
        left, right = ("\\left", *left), ("\\right", *right)
    shifted = {f"#{k}": f"#{k + 2}" for k in range(1, 8)}
    body = tuple(shifted.get(text, text) for text in (*before, *left, *inside, *right, *after))
    own = [Parameter("m")] * (int(count) if count in _DIGITS else is_plain)
    signature = (Parameter("s", ("*",)), Parameter("o", ("[", "]")), *own)
    define(machine, name, Macro(body, signature=signature, protected=True))


def _new_switch(machine: Machine, name: str) -> None:
    define(machine, name, alias("\\iffalse"))
    for value in ("true", "false"):
        define(machine, f"\\{name[3:]}{value}", Macro(("\\let", name, f"\\if{value}")))


def _switch_name(machine: Machine, call: Token) -> str:
    return toggle_name(machine.name()) if "toggle" in call.text else f"\\if{machine.name()}"


def _new_boolean(machine: Machine, call: Token) -> None:
    name = _switch_name(machine, call)
    if not call.text.startswith("\\provide") or name not in machine.table.macros:
        _new_switch(machine, name)


def _set_boolean(machine: Machine, call: Token) -> None:
    name = _switch_name(machine, call)
    word = machine.name().lower() if call.text.startswith("\\set") else call.text
    known = (f"\\if{value}" for value in ("true", "false") if word.endswith(value))
    define(machine, name, alias(next(known, UNDECIDED)))


def _new_length(machine: Machine, _: Token) -> None:
    """We keep no lengths. Each stands for one command, whose value a formula drops."""
    define(machine, _name(machine), alias("\\paperslength"), is_global=True)


def _extend(machine: Machine, call: Token) -> None:
    """Add to the end of a macro, or to its start."""
    name, added = _name(machine), machine.argument()
    kind = call.text[1:].removesuffix("cmd")
    added = machine.fully_expanded(added) if kind[0] in "ex" and kind == call.text[1:] else added
    old = machine.meaning(name)
    if old is None and machine.is_own(name) is False:
        old = Macro(())
    if old is not None and not old.primitive and not old.register:
        new = body_of(added)
        body = (*new, *old.body) if "pre" in kind else (*old.body, *new)
        define(machine, name, replace(old, body=body), kind[0] in "gx" and kind == call.text[1:])
    if call.text.endswith("cmd"):
        success, _ = machine.argument(), machine.argument()
        machine.push(success)


def _computed(machine: Machine, call: Token) -> Token | None:
    """It gives a command a meaning that we do not work out."""
    machine.optional()
    name = _name(machine)
    if name in machine.table.macros or "patch" not in call.text:
        define(machine, name, replace(AMBIGUOUS, doubt=machine.describe(call)))
    for _ in range(4 if "patch" in call.text else 0):
        machine.argument()
    return call


COMMANDS: dict[str, Command] = {
    **for_commands("global long protected outer", Command(_prefix)),
    **assignment("def gdef edef xdef protected@edef protected@xdef", _def),
    **assignment("let LetLtxMacro NewCommandCopy RenewCommandCopy DeclareCommandCopy", _let),
    **assignment("newcommand renewcommand providecommand DeclareRobustCommand", _newcommand),
    **assignment("newrobustcmd renewrobustcmd providerobustcmd", _newcommand),
    **assignment("newenvironment renewenvironment provideenvironment", _newenvironment),
    **{
        f"\\{verb}{kind}": Command(run, assigns=True)
        for verb in ("New", "Renew", "Provide", "Declare")
        for kind, run in (
            ("DocumentCommand", _document_command),
            ("ExpandableDocumentCommand", _document_command),
            ("DocumentEnvironment", _document_environment),
        )
    },
    **assignment("NewEnviron RenewEnviron", _environ),
    **assignment("DeclareMathOperator", _operator),
    **assignment(
        "DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP",
        _paired_delimiter,
    ),
    **assignment("newlength newdimen newskip newmuskip", _new_length),
    **assignment("newif", lambda machine, _: _new_switch(machine, _name(machine))),
    **assignment("newboolean provideboolean newbool providebool", _new_boolean),
    **assignment("newtoggle providetoggle", _new_boolean),
    **assignment("setboolean setbool booltrue boolfalse", _set_boolean),
    **assignment("settoggle toggletrue togglefalse", _set_boolean),
    **assignment("appto gappto eappto xappto preto gpreto epreto xpreto g@addto@macro", _extend),
    **assignment("apptocmd pretocmd xapptocmd xpretocmd", _extend),
    **assignment("@for @tfor patchcmd xpatchcmd futurelet CatchFileDef CatchFileEdef", _computed),
    **assignment("pgfmathsetmacro pgfmathtruncatemacro FPeval FPset newcommandx", _computed),
}
