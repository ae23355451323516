"""The options of breqn's displays."""

from kernelproof.latex.expansion.arguments import stripped, unbraced
from kernelproof.latex.rows import split
from kernelproof.latex.tokens import Token, placed, spell

BREQN = ("dmath", "dseries", "darray")
_COMMANDS = {"label": "\\label", "number": "\\tag"}


def breqn_options(options: list[Token]) -> list[Token]:
    """Return the commands that give the same label and number. The other options are layout."""
    found: list[Token] = []
    for option in split(options, (",",), brackets=False)[0]:
        key, *values = split(option, ("=",), brackets=False)[0]
        if values and (command := _COMMANDS.get(spell(key).strip())):
            found += placed(option[0], command, "{", unbraced(stripped(values[0])), "}")
    return found
