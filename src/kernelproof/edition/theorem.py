"""What `solve` found as LaTeX: a theorem's text, or a whole note with its derivation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from kernelproof.models.areas.total import TotalArea
from kernelproof.models.classes import CombinatorialClass
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.model import PathModel
from kernelproof.models.problem import Problem
from kernelproof.models.results import (
    AreaResults,
    GrammarResults,
    ModelResults,
    Results,
    StripResults,
    spare_letter,
)
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.notation.account import Account, description
from kernelproof.notation.areas import area_stages
from kernelproof.notation.functions import write_series
from kernelproof.notation.results import Stage, function_in_words, result_stages
from kernelproof.notation.strips import strip_stages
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


def typeset(stages: Sequence[Stage]) -> list[dict[str, Any]]:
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


def checked_results(results: Results) -> list[Stage]:
    if not isinstance(results, ModelResults):
        return list(_beyond_algebra(results))
    stages = result_stages(results)
    for stage in stages:
        try:
            _read_back(results, stage)
        except UnsupportedError as error:
            raise UnsupportedError(f"the {stage.name} cannot be read back: {error}") from None
    return stages


def _beyond_algebra(results: AreaResults | StripResults | GrammarResults) -> Iterator[Stage]:
    if isinstance(results, StripResults):
        yield from strip_stages(results)
        return
    a = spare_letter(results.problem, "ac")
    text = f"{function_in_words(results.problem, a)} starts so:"
    yield Stage("series", text, [f"y={write_series(results.first_terms, LENGTH)}"])
    if isinstance(results, GrammarResults):
        yield _translation(results.problem)
        yield Stage("not derived", "These equations are not polynomial, so we derive no more.")
        return
    yield from area_stages(results)
    if results.total:
        text = f"From here on, ${a}_n$ is the total area of the paths of length $n$."
        yield Stage("total area", text)
        yield from checked_results(results.total)


def _translation(problem: GrammarClass) -> Stage:
    from kernelproof.notation.grammar_equations import GrammarEquations

    rows = GrammarEquations(problem.grammar).rows
    return Stage("equations", "By the symbolic method, each rule becomes an equation:", rows)


def derivation_stages(problem: CombinatorialClass) -> list[Stage]:
    """Tell how the results are found."""
    if isinstance(problem, GrammarClass):
        return [_translation(problem)]
    if isinstance(problem, TotalArea):
        text = (
            "For the total area, weigh each path by its last level, and then by its area. Both "
            "sums obey recursions like those of the paths, since a step adds its rise to the "
            "level, and the level to the area. The kernel method solves the three sets together."
        )
        return [Stage("total area", text)]
    assert isinstance(problem, Problem)
    model = problem.source
    if isinstance(model, PathModel) and model.area:
        recursions = next(Account(Problem(replace(model, area=None))).stages())
        text = f"Leave out the area at first. {recursions.text}"
        return [replace(recursions, text=text), *derivation_stages(TotalArea(model))]
    is_strip = isinstance(model, PathModel) and model.is_strip_in_h
    return list(Account(problem).strip_stages() if is_strip else Account(problem).stages())


def _statement(results: Results) -> dict[str, Any]:
    stages = checked_results(results)
    return {"description": Tex(description(results.problem)), "results": typeset(stages)}


def theorem(results: Results) -> str:
    """Sentences and displays that need only amsmath."""
    return Templates().render("solution.tex.j2", {**_statement(results), "fitted": False})


def derivation_note(results: Results) -> str:
    is_told = isinstance(results, GrammarResults)
    context = _statement(results) | {
        "derivation": typeset([] if is_told else derivation_stages(results.problem)),
        "fitted": True,
        "method": "symbolic" if isinstance(results.problem, GrammarClass) else "kernel",
        "is_algebraic": isinstance(results, ModelResults),
    }
    return Templates().render("derivation.tex.j2", context)
