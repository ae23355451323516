"""Numbers and lengths as TeX scans them, and the registers and counters that hold numbers."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from kernelproof.latex.expansion.machine import REGISTER, Command, Machine, assignment, expandable
from kernelproof.latex.macros import Macro, register
from kernelproof.latex.symbols import is_digit
from kernelproof.latex.tokens import SPACE, Token

UNKNOWN = "\\unknown number"
_LARGEST = 2**31 - 1
_MAX_BRACKETS = 40
_DIGITS = {"'": "01234567", '"': "0123456789ABCDEF"}
_POINTS = {
    "pt": Fraction(1),
    "pc": Fraction(12),
    "in": Fraction(7227, 100),
    "bp": Fraction(7227, 7200),
    "cm": Fraction(7227, 254),
    "mm": Fraction(7227, 2540),
    "sp": Fraction(1, 65536),
}
_ROMAN = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)


def next_shown(machine: Machine) -> Token | None:
    """The next token that does not expand, and is no space."""
    while (token := machine.expand_next()) is not None and token.text == SPACE:
        continue
    return token


def keyword(machine: Machine, *texts: str) -> str:
    """Take the next token if it expands to one of these."""
    token = next_shown(machine)
    if token is not None and token.text not in texts:
        machine.push([token])
    return token.text if token is not None and token.text in texts else ""


def _run_of(machine: Machine, digits: str) -> str:
    """Take digits, and the one space that may end them."""
    found, last = [], machine.last
    while (token := machine.expand_next()) is not None and token.text in tuple(digits):
        found.append(token.text)
        last = machine.last
    if token is not None and token.text != SPACE:
        machine.push([token])
    machine.last = last
    return "".join(found)


def _sign(machine: Machine) -> int:
    return -1 if list(iter(lambda: keyword(machine, "+", "-"), "")).count("-") % 2 else 1


def integer(machine: Machine, depth: int = 0) -> int | None:
    """Take a number. Return None if it is one that we cannot know, such as the page's."""
    uses, sign, token = machine.doubted_uses, _sign(machine), next_shown(machine)
    if token is None or depth > _MAX_BRACKETS:
        return None
    value = _unsigned(machine, token, depth)
    known = value is not None and machine.doubted_uses == uses
    return sign * value if value is not None and known and abs(value) <= _LARGEST else None


def _unsigned(machine: Machine, token: Token, depth: int) -> int | None:
    text, macro = token.text, machine.meaning(token.text)
    if is_digit(text) or text in _DIGITS:
        allowed = _DIGITS.get(text, "0123456789")
        digits = text * is_digit(text) + _run_of(machine, allowed)
        return int(digits, len(allowed)) if 0 < len(digits) < 20 else None
    if text == "`":
        character = machine.take()
        _run_of(machine, "")
        return ord(character.text[-1]) if character and len(character.text) <= 2 else None
    if macro is not None and macro.register:
        return _value(macro)
    if text == "\\value":
        return _value(machine.meaning(f"\\c@{machine.name()}"))
    if machine.primitive_of(text) == "\\numexpr":
        value = _sum(machine, depth + 1)
        keyword(machine, "\\relax")
        return value
    if not text.startswith("\\") or text == "\\relax":
        machine.push([token])
    return None


def _value(macro: Macro | None) -> int | None:
    is_known = macro is not None and macro.register and macro.body and not macro.doubt
    return int(macro.body[0]) if macro is not None and is_known else None


def _sum(machine: Machine, depth: int) -> int | None:
    total = _product(machine, depth)
    while sign := keyword(machine, "+", "-"):
        term = _product(machine, depth)
        total = None if total is None or term is None else total + (term if sign == "+" else -term)
    return total


def _product(machine: Machine, depth: int) -> int | None:
    total = _factor(machine, depth)
    while sign := keyword(machine, "*", "/"):
        factor = _factor(machine, depth)
        if (
            total is None
            or factor is None
            or abs(total) > _LARGEST**2
            or (sign, factor) == ("/", 0)
        ):
            total = None
        elif sign == "*":
            total *= factor
        else:
            # \numexpr rounds, and takes a half away from 0.
            size = (2 * abs(total) + abs(factor)) // (2 * abs(factor))
            total = size if (total < 0) == (factor < 0) else -size
    return total


def _factor(machine: Machine, depth: int) -> int | None:
    if depth > _MAX_BRACKETS or not keyword(machine, "("):
        return integer(machine, depth)
    value = _sum(machine, depth + 1)
    return value if keyword(machine, ")") else None


def evaluated(machine: Machine, tokens: list[Token]) -> int | None:
    """The value of an argument that is a number, or a sum such as the calc package allows."""
    with machine.reading(tokens):
        value = _sum(machine, 0)
        keyword(machine, "\\relax")
        return value if next_shown(machine) is None else None


def dimension(machine: Machine) -> int | None:
    """Take a length, and return it in TeX's smallest unit, if it is written in a fixed unit."""
    sign = _sign(machine)
    digits = _run_of(machine, "0123456789.")
    if keyword(machine, "\\z@"):
        return 0
    unit = keyword(machine, *"pibcms")
    unit += keyword(machine, *"tcnpm") if unit else ""
    if unit not in _POINTS or digits.count(".") > 1 or not 0 < len(digits.strip(".")) < 20:
        return None
    _run_of(machine, "")
    return sign * int(Fraction(round(Fraction(digits) * 65536)) * _POINTS[unit])


def compared(machine: Machine, scan: Callable[[Machine], int | None]) -> bool | None:
    left = scan(machine)
    if not (sign := keyword(machine, "<", "=", ">")):
        return None
    return holds(left, sign, scan(machine))


def holds(left: int | None, sign: str, right: int | None) -> bool | None:
    if left is None or right is None:
        return None
    return {"<": left < right, "=": left == right, ">": left > right}.get(sign)


def digits_of(value: int | None) -> list[str]:
    return [UNKNOWN] if value is None else list(str(value))


def _number(machine: Machine, call: Token) -> Token | None:
    return machine.insert(call, *digits_of(integer(machine)))


def _roman(machine: Machine, call: Token) -> Token | None:
    value, letters = integer(machine), ""
    if value is None or value > 100_000:
        return machine.insert(call, UNKNOWN)
    for size, numeral in _ROMAN if value > 0 else ():
        count, value = divmod(value, size)
        letters += numeral * count
    return machine.insert(call, *letters)


def _set(machine: Machine, name: str, value: int | None, is_global: bool = False) -> None:
    value = value if value is None or abs(value) <= _LARGEST else None
    machine.table.define(name, register(value), is_global or "\\global" in machine.prefixes)


def _new_register(machine: Machine, _: Token) -> None:
    if name := machine.argument():
        _set(machine, name[0].text, 0, is_global=True)


def _constant(machine: Machine, _: Token) -> None:
    name = machine.argument()
    machine.accept("=")
    if name:
        constant = replace(register(integer(machine)), is_character=True)
        machine.table.define(name[0].text, constant, "\\global" in machine.prefixes)


def _assign(machine: Machine, name: Token) -> Token | None:
    machine.end_name(name)
    following = "".join(machine.ahead(1))
    if following == "=" or is_digit(following) or following == "-" or machine.meaning(following):
        machine.accept("=")
        _set(machine, name.text, integer(machine))
        return None
    return name


def _arithmetic(machine: Machine, call: Token) -> Token | None:
    name = next_shown(machine)
    if name is not None and name.text == "\\value":
        name = name._replace(text=f"\\c@{machine.name()}")
    macro = machine.meaning(name.text) if name else None
    if name is None or macro is None or not macro.register:
        machine.push([name] if name else [])
        return call
    if keyword(machine, "b"):
        keyword(machine, "y")
    old, operand, new = _value(macro), integer(machine), None
    if old is not None and operand is not None and (operand or call.text != "\\divide"):
        quotient = int(Fraction(old, operand or 1))
        new = {"\\advance": old + operand, "\\multiply": old * operand}.get(call.text, quotient)
    _set(machine, name.text, new)
    return None


def _new_counter(machine: Machine, call: Token) -> None:
    name = machine.name()
    # We do not follow a counter that another one resets.
    if machine.optional() is None:
        _set(machine, f"\\c@{name}", 0, is_global=True)
    machine.table.define(f"\\the{name}", Macro(("\\arabic", "{", *name, "}")), is_global=True)


def _change_counter(machine: Machine, call: Token) -> Token | None:
    """LaTeX's own counters are left to the reader, which numbers the paper."""
    written = machine.argument()
    name = "\\c@" + "".join(token.text for token in machine.fully_expanded(written)).strip()
    old = machine.table.macros.get(name)
    if old is None or not old.register:
        machine.push([call._replace(text="{"), *written, call._replace(text="}")])
        return call
    change = evaluated(machine, machine.argument()) if "step" not in call.text else 1
    start = 0 if call.text == "\\setcounter" else _value(old)
    _set(machine, name, None if change is None or start is None else start + change, True)
    return None


def release_counter(machine: Machine, name: str) -> None:
    """Stop following a counter that LaTeX itself steps or resets."""
    if f"\\c@{name}" in machine.table.macros:
        machine.table.define(f"\\c@{name}", Macro((UNKNOWN,)), is_global=True)


def _release(machine: Machine, _: Token) -> None:
    machine.optional()
    release_counter(machine, machine.name())


COMMANDS: dict[str, Command] = {
    **expandable("the number", _number),
    **expandable("romannumeral", _roman),
    **assignment("newcount", _new_register),
    **assignment("chardef", _constant),
    REGISTER: Command(_assign, assigns=True),
    **assignment("advance multiply divide", _arithmetic),
    **assignment("newcounter", _new_counter),
    **assignment("setcounter addtocounter stepcounter refstepcounter", _change_counter),
    **assignment("usecounter @addtoreset forloop setcounterref setcounterpageref", _release),
}
