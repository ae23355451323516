"""What `solve` found as LaTeX: a theorem's text, or a whole note with its derivation."""

from collections.abc import Sequence
from typing import Any

from kernelproof.algebra.fields.algebraic import Algebraic, number, variable
from kernelproof.algebra.recurrences.holonomic import Y
from kernelproof.algebra.series.calculus import substitute
from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.latex.printer import to_latex
from kernelproof.latex.statements import parse_formula
from kernelproof.latex.tree import Node
from kernelproof.meaning.calculator import Calculator
from kernelproof.meaning.scope import Scope
from kernelproof.models.results import ModelResults
from kernelproof.models.variables import LEVEL
from kernelproof.notation.account import Account, description
from kernelproof.notation.results import Stage, result_stages
from kernelproof.output.escape import Tex
from kernelproof.output.layout import Row, lay_out
from kernelproof.output.templates import Templates

_ROOM = 38.0
_READ_BACK = 5


def _display(row: str) -> Tex:
    statements = parse_formula(row)
    nodes = (node for statement in statements for node in statement.nodes)
    if any(s.caveat for s in statements) or any(n.find("malformed", "unreadable") for n in nodes):
        return Tex(row)
    return Tex(lay_out([Row.of(statement) for statement in statements], _ROOM))


def _context(stages: Sequence[Stage]) -> list[dict[str, Any]]:
    return [{"text": Tex(s.text), "displays": [_display(row) for row in s.rows]} for s in stages]


def _value(node: Node, n: int = 0) -> Algebraic:
    letters = frozenset(to_latex(n) for n in node.walk() if n.kind in ("letter", "subscript"))
    scope = Scope(variables=letters)
    value = Calculator(scope, {"n": number(n)}).function(scope.resolve(node, letters))
    inner = {name: "".join(filter(str.isalnum, name)) for name in value.variables}
    inner |= {"y": Y}
    return substitute(value, {old: variable(new) for old, new in inner.items() if old != new})


def _read_back(results: ModelResults, stage: Stage) -> None:
    """Parse the printed results again, so that a printer's bug cannot publish a false one."""
    function = results.function
    for k, row in enumerate(stage.rows):
        nodes = parse_formula(row)[0].nodes
        if stage.name == "minimal polynomial":
            pairs = [(_value(nodes[0]), function.minimal)]
        elif stage.name == "generating function" and function.closed_form is not None:
            whole = k == 0 and not nodes[1].find("dots")
            pairs = [(_value(nodes[1]), function.closed_form)] if whole else []
        elif stage.name == "coefficients":
            places = [_value(nodes[0].children[1], n).integer() or 0 for n in range(_READ_BACK)]
            pairs = [(_value(nodes[-1], n), function.series[k]) for n, k in enumerate(places)]
        else:
            return
        own_u = {f"_{LEVEL}": variable(LEVEL)}
        if any(printed != substitute(true, own_u) for printed, true in pairs):
            raise InternalError(f"this is a bug in kernelproof: it misprinted the {stage.name}")


def checked_results(results: ModelResults) -> list[Stage]:
    stages = result_stages(results)
    for stage in stages:
        try:
            _read_back(results, stage)
        except UnsupportedError as error:
            raise UnsupportedError(f"the {stage.name} cannot be read back: {error}") from None
    return stages


def _statement(results: ModelResults) -> dict[str, Any]:
    stages = checked_results(results)
    return {"description": Tex(description(results.problem)), "results": _context(stages)}


def theorem(results: ModelResults) -> str:
    """Sentences and displays that need only amsmath."""
    return Templates().render("solution.tex.j2", {**_statement(results), "fitted": False})


def derivation_note(results: ModelResults) -> str:
    stages = list(Account(results.problem).stages())
    context = {**_statement(results), "derivation": _context(stages), "fitted": True}
    return Templates().render("derivation.tex.j2", context)
