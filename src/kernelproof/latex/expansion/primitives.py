"""The commands that steer expansion itself, and those that put it off to a later moment."""

import re
from dataclasses import replace

from kernelproof.latex.expansion import numbers
from kernelproof.latex.expansion.conditionals import built_name, doubt_arguments
from kernelproof.latex.expansion.definitions import define
from kernelproof.latex.expansion.environments import RECODED
from kernelproof.latex.expansion.machine import Command, Machine, assignment, expandable
from kernelproof.latex.macros import AMBIGUOUS, Macro, alias
from kernelproof.latex.source import NEWLINE
from kernelproof.latex.symbols import for_commands
from kernelproof.latex.tokens import PAR, SPACE, Token, placed, spell

# Characters that have lost their powers are kept as their look-alikes.
_INERT = str.maketrans("\\{}$&#", "＼｛｝＄＆＃")
_HOOK = re.compile(r"env/(.+)/(?:begin|before)|begin(document)(?:/.*)?")
_ASSIGNS = ("@set", "@gset", "@new", "@put", "@gput")
_MAX_CHAIN = 64
_PROGRAMMED = "\\programming layer"


def _expandafter(machine: Machine, call: Token) -> None:
    held, token = list[Token](), None
    machine.end_name(call)
    # A chain of them is one loop, and no recursion.
    while len(held) < _MAX_CHAIN and (first := machine.take()) is not None:
        held.append(first)
        token = machine.take()
        if token is None or machine.primitive_of(token.text) != "\\expandafter":
            break
        token = None
    if token is not None:
        is_undecided = bool(machine.conditionals) and machine.conditionals[-1].journal is not None
        if token.text in ("\\else", "\\or", "\\fi") and is_undecided:
            machine.push([token])
        elif (found := machine.expand_once(token)) is not None:
            machine.push([found])
    machine.push(held)


def _noexpand(machine: Machine, call: Token) -> Token | None:
    machine.end_name(call)
    return machine.raw() if machine.is_expanding else None


def _unexpanded(machine: Machine, call: Token) -> Token | None:
    if numbers.keyword(machine, "{"):
        tokens = machine.until(("}",))
        if call.text == "\\detokenize":
            return machine.insert(call, *spell(tokens).translate(_INERT))
        if call.text == "\\expanded":
            return machine.insert(call, machine.fully_expanded(tokens))
        guard = ["\\noexpand"] * machine.is_expanding
        parts = (placed(t, *guard * (t.text[0] == "\\"), [t]) for t in tokens)
        return machine.insert(call, [token for part in parts for token in part])
    return None


def _string(machine: Machine, call: Token) -> Token | None:
    machine.end_name(call)
    token = machine.take()
    return machine.insert(call, *token.text.translate(_INERT)) if token else None


def _csname(machine: Machine, call: Token) -> Token | None:
    machine.end_name(call)
    if (name := built_name(machine)) is None:
        return machine.insert(call, "\\unknown command")
    is_ours = name in machine.commands or name in machine.built_in
    if not is_ours and machine.is_defined(name) is False:
        machine.table.define(name, alias("\\relax"))
    return machine.insert(call, name)


def _endinput(machine: Machine, call: Token) -> None:
    """TeX still reads the rest of the line."""
    if not machine.files:
        return
    file = machine.files[-1]
    undecided = [c.journal for c in machine.conditionals[file.conditionals :] if c.journal]
    if undecided:
        file.journals.append(machine.table.watch(undecided[-1].doubt))
    else:
        end = NEWLINE.search(call.source.text, call.end)
        machine.skip_file(end.start() if end else len(call.source.text))
        # The \fi of a conditional round it may stand on a later line.
        unclosed = len(machine.conditionals) - file.conditionals
        rest = machine.rest()
        missing = unclosed - sum(token.text == "\\fi" for token in rest)
        machine.push(placed(call, rest, *["\\fi"] * missing))


def _hook(machine: Machine, call: Token) -> None:
    name: str | None = "document"
    if call.text == "\\AddToHook":
        found = _HOOK.fullmatch(machine.name())
        name = found and (found[1] or found[2])
    elif call.text.endswith("Environment"):
        name = machine.name()
    elif call.text == "\\AtEndDocument":
        name = "end of document"
    machine.optional()
    tokens = machine.argument()
    if machine.doubt:
        tokens = placed(call, "\\ifundecided", tokens, "\\fi")
    if name is None or (name == "document" and not machine.awaits_document):
        machine.push(tokens if name else placed(call, "\\ifundecided", tokens, "\\fi"))
    else:
        machine.hooks.setdefault(name, []).extend(tokens)


def _catcode(machine: Machine, call: Token) -> Token | None:
    """We do not follow a new category. A formula that has such a character is not read."""
    machine.end_name(call)
    code = numbers.integer(machine)
    machine.accept("=")
    category = numbers.integer(machine)
    if (
        code is not None
        and 32 < code < 127
        and chr(code) != "@"
        and call.source not in machine.styles
    ):
        character = chr(code)
        usual = {"$": 3, "&": 4, "^": 7, "_": 8, "~": 13}.get(character, 12 - character.isalpha())
        old = machine.table.macros.get(RECODED, Macro(())).body
        new = tuple(c for c in old if c != character) + (character,) * (category != usual)
        define(machine, RECODED, Macro(new))
    return None


def _foreach(machine: Machine, call: Token) -> Token:
    """The loop's variables hide the macros of their names, and its body may run many times."""
    head = list[Token]()
    while len(head) < 60 and machine.peek() != "{" and (token := machine.raw()) is not None:
        head.append(token)
    names = spell(head).partition(" in")[0]
    for name in re.findall(r"\\[A-Za-z]+", names):
        if name in machine.table.macros:
            define(machine, name, replace(AMBIGUOUS, doubt=machine.describe(call)))
    machine.await_argument(call)
    machine.push(head)
    return call


def _programming_layer(machine: Machine, call: Token) -> None:
    """Join the names of expl3, which we do not run, so that each is one unknown command."""
    found: list[Token] = []
    while (token := machine.raw()) is not None and token.text != "\\ExplSyntaxOff":
        text = token.text
        while text[0] == "\\" and (machine.peek() in ("_", ":") or text[-1] in "_:"):
            letters = machine.characters("\\{}$&#~ ()[]=,.;<>+-*/!|^0123456789")
            text += spell(letters)
            if not letters or text[-1] in "_:":
                break
        if text != token.text:
            found += placed(token, _PROGRAMMED, text.replace("_", "@") + "@")
        elif text not in (SPACE, PAR):
            found.append(token)
    machine.push(found)


def _programmed(machine: Machine, call: Token) -> Token | None:
    """A function of expl3 may define the command after it, and may skip its arguments."""
    if (function := machine.raw()) is None or machine.is_expanding:
        return function
    signature = function.text.partition(":")[2]
    for k in range(len(signature) - len(signature.lstrip("NV"))):
        machine.accept(_PROGRAMMED)
        name = machine.raw() if machine.peek().startswith("\\") else None
        if name and not k and any(verb in function.text for verb in _ASSIGNS):
            define(machine, name.text, replace(AMBIGUOUS, doubt=machine.describe(call)))
    if signature.startswith("Np"):
        machine.characters("{")
        machine.argument()
    elif not machine.in_mathematics:
        doubt_arguments(machine, call)
    return function


COMMANDS: dict[str, Command] = {
    **expandable("expandafter", _expandafter),
    **expandable("noexpand", _noexpand),
    **expandable("unexpanded detokenize expanded", _unexpanded),
    **expandable("string", _string),
    **expandable("csname", _csname),
    "\\endinput": Command(_endinput),
    **assignment(
        "AtBeginDocument AtEndPreamble AfterPreamble AfterEndPreamble AtEndDocument", _hook
    ),
    **assignment("AddToHook AtBeginEnvironment BeforeBeginEnvironment", _hook),
    **assignment("catcode", _catcode),
    **for_commands("foreach", Command(_foreach)),
    "\\ExplSyntaxOn": Command(_programming_layer),
    _PROGRAMMED: Command(_programmed),
}
