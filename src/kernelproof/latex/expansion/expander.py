"""The machine with all of its commands."""

from collections.abc import Mapping
from functools import cache

from kernelproof.latex.expansion import (
    braced_tests,
    conditionals,
    definitions,
    environments,
    numbers,
    primitives,
)
from kernelproof.latex.expansion.machine import Command, Machine
from kernelproof.latex.expansion.packages import BUILT_IN
from kernelproof.latex.macros import Macro
from kernelproof.latex.source import Source
from kernelproof.latex.tokens import Token, tokenize

_COMMANDS = {
    **numbers.COMMANDS,
    **conditionals.COMMANDS,
    **braced_tests.COMMANDS,
    **definitions.COMMANDS,
    **environments.COMMANDS,
    **primitives.COMMANDS,
}


@cache
def _built_in() -> dict[str, Macro]:
    machine = Machine([], {}, _COMMANDS, {})
    machine.obey_silently(tokenize(Source("latex.sty", BUILT_IN)))
    return machine.table.macros


class Expander(Machine):
    """A stream of tokens that obeys definitions and conditionals as it goes.

    >>> tokens = tokenize(Source("", r"\\def\\a{1}{\\def\\a{2}\\a}\\ifnum\\a<2 \\a\\fi"))
    >>> "".join(token.text for token in Expander([]).expanded(tokens))
    '{2}1'
    """

    def __init__(
        self,
        tokens: list[Token],
        macros: Mapping[str, Macro] | None = None,
        commands: Mapping[str, Command] | None = None,
    ) -> None:
        known = {**_COMMANDS, **commands} if commands else _COMMANDS
        super().__init__(tokens, macros or {}, known, _built_in())
        # With no text of its own, it is asked about parts of a formula.
        self.in_mathematics = not tokens and not commands
