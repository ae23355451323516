"""TeX's conditionals. Where we cannot decide one, all its branches are read, and in doubt."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

from kernelproof.latex.expansion import numbers
from kernelproof.latex.expansion.arguments import without_idle_spaces
from kernelproof.latex.expansion.installation import is_standard
from kernelproof.latex.expansion.machine import (
    OTHER_MACRO,
    OTHER_TEST,
    Command,
    Machine,
    expandable,
)
from kernelproof.latex.expansion.scopes import CELL, Conditional
from kernelproof.latex.macros import AMBIGUOUS, UNDECIDED, Macro
from kernelproof.latex.symbols import is_symbol
from kernelproof.latex.tokens import NESTING, SPACE, Token, is_word

# Stands at each end of an undecided branch in a formula or a cell, and makes that side unreadable.
EDGE = "\\undecided conditional"
# The switches of packages, which end with \fi even where a brace follows them.
_SWITCH = re.compile(r"\\if(?:.*@.*|pdf|(?:pdf|xe|lua|p|v|tu)tex|[A-Za-z]*TeX)")
_CATEGORIES = {"{": 1, "}": 2, "$": 3, "&": 4, "#": 6, "^": 7, "_": 8, SPACE: 10, "~": 13}
_ENDS_OF_NAME = ("\\endcsname", "\\par", "\\relax")
_FI = re.compile(r"\\fi(?![A-Za-z])")
_MAX_BRANCHES = 9
_LOOK_AHEAD = 3000


def _characters(machine: Machine) -> tuple[str, str] | None:
    """The two tokens that \\if compares. Commands that do not expand are all alike to it."""
    found = []
    for _ in range(2):
        token = machine.expand_next()
        found.append((machine.primitive_of(token.text) or "\\relax") if token else "\\relax")
    commands = [text for text in found if len(text) > 1 and text not in ("\\relax", "\\par")]
    # One of LaTeX's commands may be a macro, though hardly one that starts with a plain character.
    is_plain = all(
        (is_standard(text) or not is_word(text)) and not text.startswith("\\the")
        for text in commands
    )
    if commands and (not is_plain or all(len(text) > 1 for text in found)):
        return None
    first, second = ("\\relax" if len(text) > 1 else text for text in found)
    return first, second


def _if(machine: Machine) -> bool | None:
    pair = _characters(machine)
    return None if pair is None else pair[0] == pair[1]


def _ifcat(machine: Machine) -> bool | None:
    pair = _characters(machine)
    if pair is None:
        return None
    return (
        len({16 if text[1:] else _CATEGORIES.get(text, 12 - text.isalpha()) for text in pair}) < 2
    )


def same_meaning(machine: Machine, first: str, second: str) -> bool | None:
    if first == second:
        return True
    macros = [machine.meaning(name) for name in (first, second)]
    if any(macro and (macro.doubt or macro == AMBIGUOUS) for macro in macros):
        return None
    names = [name for name in map(machine.primitive_of, (first, second)) if name is not None]
    if not names:
        return _same_macro(*filter(None, macros))
    if names[1:] and names[0] == names[1]:
        return True
    defined = [machine.is_own(name) for name in names]
    if any(len(name) == 1 for name in names) or {*names} == {"\\iftrue", "\\iffalse"}:
        return False
    if not names[1:]:
        is_no_macro = names[0] in ("\\relax", "\\par") or is_symbol(names[0])
        return False if defined[0] is False or is_no_macro else None
    if None in defined:
        return None
    if all(defined):
        # LaTeX has synonyms, such as \le and \leq.
        return False if "\\relax" in names else None
    return not any(defined)


def _same_macro(first: Macro, second: Macro) -> bool:
    # A register, or a command with an optional argument, has its own name in its meaning.
    if first is not second and (first.register or first.default is not None or first.signature):
        return False
    a, b = (replace(macro, body=without_idle_spaces(macro.body)) for macro in (first, second))
    return a == b


def _ifx(machine: Machine) -> bool | None:
    first, second = machine.take(), machine.take()
    return same_meaning(machine, first.text, second.text) if first and second else None


def _ifdefined(machine: Machine) -> bool | None:
    token = machine.take()
    return machine.is_defined(token.text) if token else None


def built_name(machine: Machine) -> str | None:
    """Take the letters up to \\endcsname, and return the command that they spell."""
    letters = list[str]()
    while (token := machine.expand_next()) is not None and token.text not in _ENDS_OF_NAME:
        letters.append(token.text)
    is_plain = token and token.text == "\\endcsname" and all(len(text) == 1 for text in letters)
    return "\\" + ("".join(letters) or "csname@endcsname") if is_plain else None


def _ifcsname(machine: Machine) -> bool | None:
    name = built_name(machine)
    return machine.is_defined(name) if name else None


def _ifodd(machine: Machine) -> bool | None:
    value = numbers.integer(machine)
    return None if value is None else value % 2 == 1


_TESTS: dict[str, Callable[[Machine], bool | int | None]] = {
    "\\iftrue": lambda _: True,
    "\\iffalse": lambda _: False,
    "\\ifmmode": lambda machine: machine.in_mathematics,
    "\\if": _if,
    "\\ifcat": _ifcat,
    "\\ifx": _ifx,
    "\\ifdefined": _ifdefined,
    "\\ifcsname": _ifcsname,
    "\\ifnum": lambda machine: numbers.compared(machine, numbers.integer),
    "\\ifdim": lambda machine: numbers.compared(machine, numbers.dimension),
    "\\ifodd": _ifodd,
    "\\ifcase": numbers.integer,
    **dict.fromkeys(
        (UNDECIDED, "\\ifvmode", "\\ifhmode", "\\ifinner", "\\ifvoid", "\\ifhbox", "\\ifvbox"),
        lambda _: None,
    ),
    **dict.fromkeys(("\\ifeof", "\\iffontchar", "\\ifincsname"), lambda _: None),
}


def _takes_fi(machine: Machine, token: Token, name: str) -> bool:
    """Tell of the command just taken whether a \\fi ends it. Others have braced branches."""
    if name in _TESTS:
        return True
    if name in machine.commands or not name.startswith("\\if") or name == "\\iff":
        return False
    if _SWITCH.fullmatch(name):
        return True
    texts = [ahead.text for ahead in machine.pending[:-_LOOK_AHEAD:-1] if ahead.text != SPACE]
    if texts[:1] not in (["{"], ["["], ["*"]):
        return "\\fi" in texts or bool(_FI.search(token.source.text, token.end))
    # A second group is a second branch. After one alone, a \fi may still come.
    depths = accumulate(NESTING.get(text, 0) for text in texts)
    end = next((at for at, depth in enumerate(depths) if not depth), len(texts))
    return texts[0] == "{" and texts[end + 1 : end + 2] != ["{"] and "\\fi" in texts


def _conditional(machine: Machine, token: Token, negated: bool = False) -> Token | None:
    machine.end_name(token)
    conditional, uses = Conditional(token), machine.doubted_uses
    machine.conditionals.append(conditional)
    depth = len(machine.conditionals)
    value = _TESTS.get(token.text, _TESTS[UNDECIDED])(machine)
    conditional.is_tested = True
    if machine.conditionals[depth - 1 : depth] != [conditional]:
        return None
    if value is None or machine.doubted_uses > uses:
        conditional.journal = machine.table.watch(machine.describe(token))
        return _edge(machine, conditional, token)
    # A test may itself leave conditionals open, whose \fi comes first.
    inner = len(machine.conditionals) - depth
    to_skip = value if token.text == "\\ifcase" else int(value == negated)
    if to_skip:
        machine.unwind(len(machine.table.groups), depth)
    while to_skip:
        end, inner = _skip_branch(machine, token, inner), 0
        if end != "\\or":
            if end != "\\else":
                machine.close_conditional()
            break
        to_skip -= token.text == "\\ifcase"
    return None


def _edge(machine: Machine, conditional: Conditional, token: Token) -> Token | None:
    groups = machine.table.groups
    is_inside = (
        machine.in_mathematics or machine.is_expanding or (groups and groups[-1].kind == CELL)
    )
    if conditional.journal is None or not is_inside:
        return None
    machine.note_doubt(token, conditional.journal.doubt)
    return token._replace(text=EDGE)


def _skip_branch(machine: Machine, first: Token, depth: int = 0) -> str:
    previous = ""
    while (token := machine.raw()) is not None:
        if token.text[0] != "\\":
            continue
        name = machine.primitive_of(token.text) or ""
        if depth == 0 and name in ("\\else", "\\or", "\\fi"):
            machine.end_name(token)
            return name
        if name.startswith("\\if") and previous != "\\newif":
            depth += _takes_fi(machine, token, name)
        depth, previous = depth - (name == "\\fi"), name
    machine.problems.append((first, f"{first.text} has no \\fi, so the rest is not read"))
    return ""


def _end_of_branch(machine: Machine, token: Token) -> Token | None:
    machine.end_name(token)
    if len(machine.conditionals) <= machine.hidden_conditionals:
        if token.text == "\\else":
            # So what stood before it was a conditional, though we took it for none.
            return _conditional(machine, token._replace(text=UNDECIDED))
        return None
    conditional = machine.conditionals[-1]
    if not conditional.is_tested:
        # It ends the number that is being scanned.
        machine.push([token])
        return token._replace(text="\\relax")
    if token.text == "\\fi":
        machine.close_conditional()
        if conditional.reaches_beyond:
            doubt_arguments(machine, conditional.opener)
    elif conditional.journal is not None:
        conditional.has_else |= token.text == "\\else"
        machine.table.next_branch(conditional.journal)
    else:
        while _skip_branch(machine, conditional.opener) not in ("\\fi", ""):
            continue
        machine.close_conditional()
    return _edge(machine, conditional, token)


def _unless(machine: Machine, call: Token) -> Token | None:
    machine.skip_spaces()
    if (token := machine.take()) is None:
        return None
    name = machine.primitive_of(token.text) or UNDECIDED
    return _conditional(machine, token._replace(text=name), negated=True)


def choose(
    machine: Machine, call: Token, value: bool | None, yes: list[Token], no: list[Token]
) -> Token | None:
    """Read on with one of two branches that stood in braces, or with both."""
    if value is None:
        return machine.insert(call, UNDECIDED, yes, "\\else", no, "\\fi")
    return machine.insert(call, yes if value else no)


def doubt_arguments(machine: Machine, call: Token) -> None:
    """Read each group that follows as a branch that TeX may skip."""
    parts: list[str | list[Token]] = []
    while len(parts) < 3 * _MAX_BRANCHES and machine.ahead(1) in (["{"], ["["]):
        parts += [UNDECIDED, machine.optional() or machine.argument(), "\\fi"]
    if parts and (runaway := machine.insert(call, *parts)):
        machine.push([runaway])


def _other_test(machine: Machine, token: Token) -> Token | None:
    if _takes_fi(machine, token, token.text):
        return _conditional(machine, token)
    return _other_macro(machine, token)


def _other_macro(machine: Machine, token: Token) -> Token:
    if not machine.in_mathematics and not machine.is_expanding:
        doubt_arguments(machine, token)
    is_ambiguous = token.text in machine.table.macros
    return token._replace(text=AMBIGUOUS.body[0]) if is_ambiguous else token


COMMANDS: dict[str, Command] = {
    **dict.fromkeys(_TESTS, Command(_conditional, expands=True)),
    **expandable("else or fi", _end_of_branch),
    **expandable("unless", _unless),
    OTHER_TEST: Command(_other_test, expands=True),
    OTHER_MACRO: Command(_other_macro),
}
