"""The MODEL flags, which each command that takes a model shares."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from kernelproof.cli.console import warn

if TYPE_CHECKING:
    from kernelproof.models.classes import CombinatorialClass

_REPEATED = {
    "step": (
        "NAME=[LENGTH,]RISE[:MARKER]",
        "A step, named by one letter: U=1, R=-1:w, H=2,0. D=-1.. falls by 1 or more, and "
        "C=to0 from any level above 0 down to 0.",
    ),
    "forbid": (
        "WORD[@CONDITION]",
        "No path contains these consecutive steps, or none that start at such a level: "
        "level=0, level>=2, level<=1, level%2=1.",
    ),
    "mark": ("WORD[@CONDITION]:MARKER", "The marker counts the word, overlaps too."),
    "recursion": ("LATEX", "In place of steps, a rule such as 'f_{i+1}=zf_i+zg_i, i>=0'."),
    "grammar": (
        "NAME=EXPRESSION",
        "In place of steps, a rule such as 'T=Z*Seq(T)'. The first one is counted. It may have Z, "
        "1, markers, +, *, and Seq, MSet, PSet, Set and Cyc with min= and max=.",
    ),
}
_SINGLE = {
    "start-after": ("WORD", "The patterns see this word before the first step."),
    "floor": ("N|none", "The lowest level allowed.  [default: 0]"),
    "ceiling": ("N|h", "The highest level allowed; `solve` takes the symbol h.  [default: none]"),
    "area": ("MARKER", "The marker counts the sum of the levels that the steps reach."),
    "end": ("N|any", "The last level, or several with commas between them.  [default: 0]"),
    "last": ("STEPS", "The last step is one of these."),
    "layer": ("LETTERS", "With --recursion, the layers to add up.  [default: all]"),
}
_FOR_RECURSIONS = ("recursion", "end", "layer")
_FOR_GRAMMARS = ("grammar", "labelled")


def model_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets the model as its first argument."""

    @wraps(command)
    def with_model(**arguments: Any) -> None:
        names = (*_REPEATED, *_SINGLE, "labelled")
        flags = {name: arguments.pop(name.replace("-", "_")) for name in names}
        given = {name: value for name, value in flags.items() if value not in (None, (), False)}
        command(_problem(given), **arguments)

    click.option("--labelled", is_flag=True, help="The grammar's atoms are labelled.")(with_model)
    for name, (metavar, text) in reversed((_REPEATED | _SINGLE).items()):
        option = click.option(f"--{name}", metavar=metavar, help=text, multiple=name in _REPEATED)
        option(with_model)
    return with_model


def _problem(given: dict[str, Any]) -> CombinatorialClass:
    from kernelproof.models.model import ModelError, parse_model
    from kernelproof.models.problem import Problem

    if "grammar" in given:
        from kernelproof.models.grammars.parsing import parse_grammar
        from kernelproof.models.grammars.solving import GrammarClass

        if stray := [name for name in given if name not in _FOR_GRAMMARS]:
            raise ModelError(stray[0], "it goes with paths, and not with --grammar")
        return GrammarClass(
            parse_grammar(given["grammar"], labelled="labelled" in given, own_u=True)
        )
    if "labelled" in given:
        raise ModelError("labelled", "it goes with --grammar")
    if "recursion" in given:
        from kernelproof.meaning.typed_recursions import read_problem

        if stray := [name for name in given if name not in _FOR_RECURSIONS]:
            raise ModelError(stray[0], "it goes with steps, and not with --recursion")
        return read_problem(given["recursion"], given.get("end", 0), given.get("layer"))
    if "layer" in given:
        raise ModelError("layer", "it goes with --recursion; with steps, take --last")
    settings = {name.replace("-", "_"): value for name, value in given.items()}
    model = parse_model(settings.pop("step", ()), **settings, own_u=True)
    if not model.allows(0):
        flag = "floor" if (model.floor or 0) > 0 else "ceiling"
        warn([f"--{flag}: paths start at level 0, which it rules out, so there are none"])
    elif model.ends and not any(map(model.allows, model.ends)):
        warn(["--end: it lies beyond --floor or --ceiling, so no path ends there"])
    return Problem(model)
