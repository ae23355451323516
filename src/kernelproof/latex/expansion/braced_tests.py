"""The tests that take their branches in braces: LaTeX's own, and those of ifthen and etoolbox."""

from collections.abc import Callable
from functools import partial

from kernelproof.latex.expansion import numbers
from kernelproof.latex.expansion.arguments import (
    FALSE,
    NO_VALUE,
    TRUE,
    stripped,
    without_idle_spaces,
)
from kernelproof.latex.expansion.conditionals import choose, same_meaning
from kernelproof.latex.expansion.machine import Command, Machine, expandable
from kernelproof.latex.macros import AMBIGUOUS, Macro
from kernelproof.latex.symbols import is_symbol
from kernelproof.latex.tokens import Token, placed, spell

# It takes the arguments of a test but for its branches. None is the answer where we cannot tell.
Test = Callable[[Machine], bool | None]
_MAX_DEPTH = 40
_CONNECTIVES = {
    **{f"\\{word}": word.lower() for word in ("and", "or", "not", "AND", "OR", "NOT")},
    "\\(": "(",
    "\\)": ")",
}


def toggle_name(name: str) -> str:
    """A toggle is kept as a switch, under a name that no paper can use."""
    return f"\\iftoggle {name}"


def _not(value: bool | None) -> bool | None:
    return None if value is None else not value


def _negated(test: Test) -> Test:
    return lambda machine: _not(test(machine))


def _texts(tokens: list[Token]) -> tuple[str, ...]:
    return without_idle_spaces(tuple(token.text for token in tokens))


def _command(machine: Machine) -> str:
    return "".join(token.text for token in stripped(machine.argument())[:1]) or "\\relax"


def _named(machine: Machine) -> str:
    return f"\\{machine.name()}"


def _switch(machine: Machine, name: str) -> bool | None:
    macro = machine.meaning(name)
    if macro is not None and macro.doubt:
        return None
    known = {"\\iftrue": True, "\\iffalse": False, "\\ifmmode": machine.in_mathematics}
    return known.get(machine.primitive_of(name) or "")


def _boolean(machine: Machine) -> bool | None:
    return _switch(machine, f"\\if{machine.name()}")


def _toggle(machine: Machine) -> bool | None:
    return _switch(machine, toggle_name(machine.name()))


def is_undefined(machine: Machine, name: str) -> bool | None:
    """To LaTeX, a command that means \\relax is undefined too."""
    defined = machine.is_defined(name)
    return True if defined and machine.primitive_of(name) == "\\relax" else _not(defined)


def _macro(machine: Machine, name: str) -> Macro | bool | None:
    """The macro that a command is, or False if it is none."""
    macro = machine.meaning(name)
    if macro is not None and (macro.doubt or macro == AMBIGUOUS):
        return None
    if macro is not None and not macro.primitive:
        return not macro.register and macro
    return False if is_undefined(machine, name) else None


def _of_macro(machine: Machine, name: str, test: Callable[[Macro], bool]) -> bool | None:
    macro = _macro(machine, name)
    return test(macro) if isinstance(macro, Macro) else macro


def _is_empty(machine: Machine, name: str) -> bool | None:
    return _of_macro(machine, name, lambda macro: not macro.body and len(macro.delimiters) == 1)


def _is_string(machine: Machine, name: str) -> bool | None:
    text = _texts(machine.argument())
    return _of_macro(machine, name, lambda macro: without_idle_spaces(macro.body) == text)


def _same_string(machine: Machine, first: str, second: str) -> bool | None:
    a, b = _macro(machine, first), _macro(machine, second)
    if isinstance(a, Macro) and isinstance(b, Macro):
        return without_idle_spaces(a.body) == without_idle_spaces(b.body)
    return None if a is None or b is None else False


def _equal(machine: Machine) -> bool | None:
    """Compare two arguments once they are expanded. A command that is left may expand further."""
    first, second = (_texts(machine.fully_expanded(machine.argument())) for _ in range(2))
    unknown = [text for text in (*first, *second) if len(text) > 1]
    if first == second:
        return not any(" " in text for text in unknown) or None
    is_one_plain = any(all(len(text) == 1 for text in side) for side in (first, second))
    return False if is_one_plain and all(map(is_symbol, unknown)) else None


def _integer(machine: Machine) -> int | None:
    return numbers.evaluated(machine, machine.argument())


def _length(machine: Machine) -> int | None:
    with machine.reading(machine.argument()):
        value = numbers.dimension(machine)
        return value if numbers.next_shown(machine) is None else None


def _comparison(value: Callable[[Machine], int | None], sign: str, machine: Machine) -> bool | None:
    left = value(machine)
    return numbers.holds(left, sign or spell(machine.argument()).strip(), value(machine))


def _is_odd(machine: Machine) -> bool | None:
    value = _integer(machine)
    return None if value is None else value % 2 == 1


def _starts_odd(machine: Machine) -> bool | None:
    """ifthen looks at the digits that its argument starts with, and a bare register has none."""
    tokens = machine.argument()
    macro = machine.meaning(tokens[0].text) if tokens else None
    with machine.reading(tokens):
        value = None if macro and macro.register else numbers.integer(machine)
    return None if value is None else value % 2 == 1


def _length_test(machine: Machine) -> bool | None:
    with machine.reading(machine.argument()):
        return numbers.compared(machine, numbers.dimension)


def _inner_test(machine: Machine) -> bool | None:
    test = machine.argument()
    tokens = placed(test[0], test, "1", "0") if test else []
    return {"1": True, "0": False}.get(spell(machine.expanded(tokens)).strip())


def _is_blank(machine: Machine) -> bool:
    return not stripped(machine.argument())


def _has_no_value(machine: Machine) -> bool:
    return _texts(stripped(machine.argument())) == (NO_VALUE,)


_ATOMS: dict[str, Test] = {
    **dict.fromkeys(("\\boolean", "bool"), _boolean),
    "togl": _toggle,
    "test": _inner_test,
    "\\equal": _equal,
    "\\isodd": _starts_odd,
    "\\isundefined": lambda machine: _not(machine.is_defined(_command(machine))),
    "\\isnamedefined": lambda machine: machine.is_defined(_named(machine)),
    "\\isempty": _is_blank,
    "\\lengthtest": _length_test,
    "\\cnttest": partial(_comparison, _integer, ""),
}


def _word(machine: Machine) -> str:
    """Take the next word of a condition, if one comes next: a connective, or the name of a test."""
    machine.skip_spaces()
    while (macro := machine.meaning(machine.peek())) and not (macro.primitive or macro.register):
        if (token := machine.take()) is None or machine.expand(token, macro) is not None:
            return "?"
        machine.skip_spaces()
    ahead = machine.ahead(4)
    for size in range(1, 5):
        word = "".join(ahead[:size])
        if word in _ATOMS or word in _CONNECTIVES.values():
            for _ in range(size):
                machine.skip_spaces()
                machine.take()
            return word
    return ""


def _operand(machine: Machine, depth: int) -> bool | None:
    word = _word(machine) if depth < _MAX_DEPTH else "?"
    if word == "not":
        return _not(_operand(machine, depth + 1))
    if word == "(":
        return _chain(machine, depth + 1)
    if word:
        return _ATOMS[word](machine) if word in _ATOMS else None
    return numbers.compared(machine, numbers.integer)


def _chain(machine: Machine, depth: int) -> bool | None:
    """Both packages work from left to right, and give "and" no precedence."""
    value = _operand(machine, depth)
    while (word := _word(machine)) in ("and", "or"):
        pair, decisive = (value, _operand(machine, depth)), word == "or"
        value = decisive if decisive in pair else None if None in pair else not decisive
    return value if word == (")" if depth else "") or (word == "" and not machine.peek()) else None


def _condition(machine: Machine) -> bool | None:
    tokens = [t._replace(text=_CONNECTIVES.get(t.text, t.text)) for t in machine.argument()]
    with machine.reading(tokens):
        value = _chain(machine, 0)
        return None if machine.peek() else value


def _has_loaded(ending: str, machine: Machine) -> bool | None:
    return machine.installation.has_loaded(machine.name() + ending)


def _has_options(ending: str, machine: Machine) -> bool | None:
    given = machine.installation.options.get(machine.name() + ending)
    wanted = {option.strip() for option in machine.name().split(",")}
    return None if given is None else wanted <= set(given)


def _branch(test: Test, branches: str, machine: Machine, call: Token) -> Token | None:
    uses = machine.doubted_uses
    value = test(machine)
    yes, no = (machine.argument() if letter in branches else [] for letter in "TF")
    return choose(machine, call, value if machine.doubted_uses == uses else None, yes, no)


def two_branches(names: str, test: Test) -> dict[str, Command]:
    return expandable(names, partial(_branch, test, "TF"))


def _with_endings(name: str, test: Test) -> dict[str, Command]:
    ends = ("TF", "T", "F")
    return {f"\\{name}{end}": Command(partial(_branch, test, end), expands=True) for end in ends}


def _of_command_or_name(
    name: str, test: Callable[[Machine, str], bool | None]
) -> dict[str, Command]:
    """etoolbox has each test twice: for a command, and for its name."""
    return {
        **two_branches(f"ifdef{name}", lambda machine: test(machine, _command(machine))),
        **two_branches(f"ifcs{name or 'def'}", lambda machine: test(machine, _named(machine))),
    }


def _next_character(machine: Machine, call: Token) -> Token | None:
    wanted = "*" if call.text == "\\@ifstar" else _command(machine)
    yes, no = machine.argument(), machine.argument()
    machine.skip_spaces()
    found = machine.peek() == {"\\bgroup": "{"}.get(wanted, wanted)
    if found and call.text == "\\@ifstar":
        machine.raw()
    return machine.insert(call, yes if found else no)


COMMANDS: dict[str, Command] = {
    **two_branches("ifthenelse ifboolexpr ifboolexpe", _condition),
    **two_branches("ifbool", _boolean),
    **two_branches("notbool", _negated(_boolean)),
    **two_branches("iftoggle", _toggle),
    **two_branches("nottoggle", _negated(_toggle)),
    **two_branches("ifundef", lambda machine: is_undefined(machine, _command(machine))),
    **two_branches("ifcsundef @ifundefined", lambda m: is_undefined(m, _named(m))),
    **_of_command_or_name("", Machine.is_defined),
    **_of_command_or_name("macro", lambda m, name: _of_macro(m, name, lambda _: True)),
    **_of_command_or_name(
        "param", lambda m, name: _of_macro(m, name, lambda x: x.delimiters[1:] > ())
    ),
    **_of_command_or_name("empty", _is_empty),
    **_of_command_or_name("void", lambda m, name: is_undefined(m, name) or _is_empty(m, name)),
    **_of_command_or_name("string", _is_string),
    **two_branches("ifdefequal", lambda m: same_meaning(m, _command(m), _command(m))),
    **two_branches("ifcsequal", lambda m: same_meaning(m, _named(m), _named(m))),
    **two_branches("ifdefstrequal", lambda m: _same_string(m, _command(m), _command(m))),
    **two_branches("ifcsstrequal", lambda m: _same_string(m, _named(m), _named(m))),
    **two_branches("ifstrequal", lambda m: _texts(m.argument()) == _texts(m.argument())),
    **two_branches("IfStrEq", _equal),
    **two_branches("ifstrempty", lambda machine: not machine.argument()),
    **two_branches("ifblank @ifempty", _is_blank),
    **two_branches("notblank", _negated(_is_blank)),
    **two_branches("ifnumodd", _is_odd),
    **{
        f"\\if{kind}{word}": Command(
            partial(_branch, partial(_comparison, value, sign), "TF"), True
        )
        for kind, value in (("num", _integer), ("dim", _length))
        for word, sign in (("comp", ""), ("equal", "="), ("less", "<"), ("greater", ">"))
    },
    **_with_endings("IfBoolean", lambda m: {TRUE: True, FALSE: False}.get(_command(m))),
    **_with_endings("IfNoValue", _has_no_value),
    **_with_endings("IfValue", _negated(_has_no_value)),
    **_with_endings("IfBlank", _is_blank),
    **_with_endings("IfPackageLoaded", partial(_has_loaded, ".sty")),
    **_with_endings("IfClassLoaded", partial(_has_loaded, ".cls")),
    **two_branches("@ifpackageloaded", partial(_has_loaded, ".sty")),
    **two_branches("@ifclassloaded", partial(_has_loaded, ".cls")),
    **two_branches("@ifpackagewith", partial(_has_options, ".sty")),
    **two_branches("@ifclasswith", partial(_has_options, ".cls")),
    **expandable("@ifstar @ifnextchar kernel@ifnextchar new@ifnextchar", _next_character),
}
