"""Groups and environments, and the environments whose content TeX does not read as text."""

import re
from functools import partial

from kernelproof.latex.expansion import verbatim
from kernelproof.latex.expansion.arguments import body_of
from kernelproof.latex.expansion.definitions import define, define_environment
from kernelproof.latex.expansion.machine import ENTER, LEAVE, Command, Machine, assignment
from kernelproof.latex.expansion.scopes import CELL
from kernelproof.latex.macros import AMBIGUOUS, Macro
from kernelproof.latex.symbols import DISPLAYS, for_commands
from kernelproof.latex.tokens import Token, placed, spell

# Under these names, the table of macros has the characters that start inline code, and those
# that the paper has given another category.
SHORT_VERBS, RECODED = "\\short verbs", "\\recoded characters"
_CLOSE, _UNGROUP = "\\close environment", "\\no group"
_ALIGNMENT = re.compile(r"align|array|matrix|cases|tabular|longtable|split|gather|multline")
_FILE = re.compile(r"\s*(?:\[([^\]]*)\])?\s*\{([^{}]*)\}")
_HIDDEN = Macro(("\\verbatim",))
_NOTHING = Macro(())


def _own_environment(machine: Machine, name: str) -> Macro | None:
    """A paper may undefine an environment, so that a package or \\newtheorem can define it."""
    is_cleared = machine.primitive_of(f"\\{name}") in ("\\relax", "\\undefined")
    is_cleared |= name in verbatim.ENVIRONMENTS and f"\\end{name}" not in machine.table.macros
    return None if is_cleared else machine.table.macros.get(f"\\{name}")


def _begin(machine: Machine, call: Token) -> Token | None:
    name = machine.name()
    call = machine.covering(call)
    macro = _own_environment(machine, name)
    if macro is None and name in verbatim.ENVIRONMENTS:
        _skip_environment(machine, call, name)
        return None
    if name != "document":
        group = machine.open_group(name, call)
        if macro is not None and macro.doubt and macro == AMBIGUOUS:
            group.journal = machine.table.watch(macro.doubt)
        elif name == "lrbox":
            group.journal = machine.table.watch(machine.describe(call))
    if name != "document" and (hook := machine.hooks.get(name)):
        machine.obey_silently(hook)
    if macro is not None:
        machine.push(placed(call, f"\\{name}"))
    elif _ALIGNMENT.search(name):
        machine.open_group(CELL, call)
    return call._replace(text=f"\\begin{{{name}}}" if macro is None else ENTER + name)


def _end(machine: Machine, call: Token) -> Token | None:
    name = machine.name()
    call = machine.covering(call)
    if _own_environment(machine, name) is not None:
        closing = [f"\\end{name}"] * (f"\\end{name}" in machine.table.macros)
        return machine.insert(call, *closing, _CLOSE, LEAVE + name)
    machine.close_innermost(name, call)
    return call._replace(text=f"\\end{{{name}}}")


def _close(machine: Machine, call: Token) -> Token | None:
    if (marker := machine.raw()) is not None:
        machine.close_innermost(marker.text.removeprefix(LEAVE), call)
    return marker


def _as_environment(machine: Machine, call: Token) -> Token | None:
    """\\equation and \\endequation are what \\begin and \\end run."""
    command = "\\end" if call.text.startswith("\\end") else "\\begin"
    return machine.insert(call, command, "{", *call.text[1:].removeprefix("end"), "}")


def _skip_environment(machine: Machine, call: Token, name: str) -> None:
    """Where the paper's own environment has opened this one, skip to the end of the former."""
    written = verbatim.written_environment(call) or name
    span = verbatim.end_of_environment(call, written)
    if span is None:
        machine.problems.append((call, "this verbatim text is never closed"))
        machine.skip_file()
        return
    if name.startswith("filecontents") and (file := _FILE.match(call.source.text, call.end)):
        is_forced = "overwrite" in (file[1] or "") or "force" in (file[1] or "")
        content = Token("", file.end(), span[0], call.source)
        machine.written_files[file[2].strip()] = content, is_forced
    verbatim.skip_source(machine, call.source, call.end, span[written == name])


def _verbatim(machine: Machine, call: Token) -> Token | None:
    if verbatim.written_environment(call) is None:
        return call
    _skip_environment(machine, call, "")
    return None


def _declare(machine: Machine, call: Token) -> None:
    """Declare an environment for code, or one that a version of the paper leaves out."""
    kind = call.text[1:]
    chosen = spell(machine.optional() or [])
    name = machine.name()
    if kind == "newminted":
        name = chosen or f"{name}code"
        define_environment(machine, f"{name}*", _HIDDEN, _NOTHING)
    machine.optional()
    machine.optional()
    for _ in range(_HIDING[kind]):
        machine.argument()
    if name in DISPLAYS:
        machine.table.define(f"\\end{name}", _NOTHING)
        machine.table.define(f"\\{name}", _HIDDEN)
    define_environment(machine, name, _HIDDEN, _NOTHING)


def _include(machine: Machine, call: Token) -> None:
    """The comment package makes no group of an environment that it prints."""
    name, has_ends = machine.name(), call.text in ("\\specialcomment", "\\generalcomment")
    before, after = (body_of(machine.argument()) if has_ends else () for _ in range(2))
    opening = (_UNGROUP,) * call.text.endswith("comment") + before
    machine.table.define(f"\\{name}", Macro(opening))
    machine.table.define(f"\\end{name}", Macro(after))


def _no_group(machine: Machine, _: Token) -> None:
    if machine.table.groups:
        machine.close_group()


def _declare_inline(machine: Machine, call: Token) -> None:
    if call.text.startswith("\\newmint"):
        chosen, language = spell(machine.optional() or []), machine.name()
        name = "\\" + (chosen or language + call.text.removeprefix("\\newmint"))
    else:
        name = spell(machine.argument()).strip()
        machine.argument()
    machine.argument()
    define(machine, name, Macro(("\\lstinline",)))


def _short_verb(machine: Machine, call: Token) -> None:
    machine.accept("*")
    machine.optional()
    character = spell(machine.argument()).strip()[-1:]
    old = machine.table.macros.get(SHORT_VERBS, _NOTHING).body
    new = tuple(known for known in old if known != character)
    is_added = "Delete" not in call.text and "Undefine" not in call.text and bool(character)
    machine.table.define(SHORT_VERBS, Macro(new + (character,) * is_added), is_global=True)


def _group(machine: Machine, token: Token) -> Token | None:
    kind = {"\\bgroup": "{", "\\egroup": "{", "\\right": "\\left", "\\endgroup": "\\begingroup"}
    if token.text in ("\\begingroup", "\\bgroup", "\\left"):
        machine.open_group(kind.get(token.text, token.text), token)
    else:
        machine.close_innermost(kind[token.text], token, past=("\\left", CELL))
    return None if token.text in ("\\begingroup", "\\endgroup") else token


def _row_end(machine: Machine, token: Token) -> Token:
    machine.next_cell(token)
    return token


def _after_group(machine: Machine, _: Token) -> None:
    machine.skip_spaces()
    if (token := machine.take()) is not None and machine.table.groups:
        machine.table.groups[-1].after += (token,)


def _saved_box(machine: Machine, call: Token) -> Token | None:
    """What is put in a box may never be printed."""
    ahead = machine.ahead(20)
    opening = next((k for k, text in enumerate(ahead) if text in ("{", "\\bgroup")), None)
    has_content = call.text != "\\setbox" or {"\\hbox", "\\vbox", "\\vtop"} & {*ahead[:opening]}
    if machine.in_mathematics or opening is None or not has_content:
        return call
    for _ in range(opening):
        machine.argument()
    if call.text != "\\setbox" and machine.ahead(3)[::2] == ["{", "}"]:
        machine.argument()
        machine.optional()
        machine.optional()
    if machine.accept("{") or machine.accept("\\bgroup"):
        group = machine.open_group("{", machine.last or call)
        group.journal = machine.table.watch(machine.describe(call))
    return None


def _inline(pattern: re.Pattern[str], machine: Machine, call: Token) -> None:
    verbatim.skip_inline(machine, call, pattern)


# The commands that declare an environment which is skipped, with their arguments after its name.
_HIDING = {
    **dict.fromkeys(("excludecomment", "excludeversion"), 0),
    **dict.fromkeys(("newminted", "newtcblisting", "renewtcblisting"), 1),
    **dict.fromkeys(("lstnewenvironment", "NewTCBListing", "DeclareTCBListing"), 2),
    **{f"{verb}VerbatimEnvironment": 2 for verb in ("Define", "Custom", "Recustom")},
}
COMMANDS: dict[str, Command] = {
    "\\begin": Command(_begin),
    "\\end": Command(_end),
    _CLOSE: Command(_close),
    _UNGROUP: Command(_no_group),
    verbatim.END_OF_FILE: Command(Machine.leave_file),
    **{f"\\{end}{name}": Command(_as_environment) for name in DISPLAYS for end in ("", "end")},
    **for_commands("begingroup endgroup bgroup egroup left right", Command(_group)),
    **for_commands("\\ cr tabularnewline", Command(_row_end)),
    "\\aftergroup": Command(_after_group),
    **for_commands("setbox sbox savebox", Command(_saved_box)),
    **for_commands("verbatim comment Verbatim alltt lstlisting", Command(_verbatim)),
    **for_commands("lstinline Verb spverb verb pyv", Command(partial(_inline, verbatim.INLINE))),
    **for_commands("mintinline mint", Command(partial(_inline, verbatim.INLINE_WITH_LANGUAGE))),
    **assignment(" ".join(_HIDING), _declare),
    **assignment(
        "includecomment specialcomment generalcomment includeversion markversion", _include
    ),
    **assignment("newmintinline newmint CustomVerbatimCommand", _declare_inline),
    **assignment("MakeShortVerb DefineShortVerb lstMakeShortInline", _short_verb),
    **assignment("DeleteShortVerb UndefineShortVerb lstDeleteShortInline", _short_verb),
}
